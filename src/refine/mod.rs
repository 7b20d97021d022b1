//! An eigenpair refined to high precision, with the evidence from which the verifier encloses it.

mod floats;
mod jacobian;
mod perron;
mod root;

pub use root::{Root, VALUE_BITS};
