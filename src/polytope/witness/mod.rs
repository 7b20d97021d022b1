//! From an invariant polytope in doubles to a proof that the verifier can check.

mod draft;
mod precision;
mod scale;
mod strict;

pub use draft::{Draft, cost, draft};
pub use scale::Scale;
