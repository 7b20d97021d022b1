//! Lower bounds: evidence from which the verifier confirms the averaged spectral radius of a candidate.

mod attempt;
mod eigenvalue;
mod positive;
pub mod powers;

pub use attempt::CertifyCandidate;
