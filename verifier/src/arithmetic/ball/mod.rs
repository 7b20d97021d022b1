//! Vectors and matrices as an integer midpoint and a radius in the 1-norm, both in units of a power of two.

mod matrix;
mod vector;

pub use matrix::{Column, Matrix};
pub(crate) use vector::Entry;
pub use vector::Vector;
