//! Proves the joint spectral radius of a family of matrices.

pub mod input;
