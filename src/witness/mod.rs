//! From what the search found in doubles to a proof that the verifier can check.

pub mod lower;
pub mod polytope;
pub mod root;
mod strict;
