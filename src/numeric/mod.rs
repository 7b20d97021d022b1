//! A family in doubles and in higher precision. Nothing here is trusted by the verifier.

pub mod convert;
pub mod dense;
pub mod doubles;
pub mod eigen;
pub mod mean_square;
pub mod precise;
pub mod projector;
pub mod radius;
mod space;
pub mod spectral_norm;
mod vector;

pub use doubles::Doubles;
pub use space::Space;
pub use vector::{add_multiple, argmax, conjugate, dot, generic, largest, length, scaled, times_i};
