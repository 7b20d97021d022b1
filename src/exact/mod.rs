//! Exact algebra for the prover: polynomials, their factors, number fields and linear systems.

mod adjoin;
pub mod entries;
pub mod factor;
pub mod field;
pub mod linear;
pub mod matrix;
pub mod modular;
pub mod polynomial;
pub mod radius;
pub mod scaled;
mod spelling;
