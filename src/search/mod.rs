//! The search for products of greatest averaged spectral radius.

mod attempt;
pub mod beam;
pub mod gripenberg;
pub mod subwords;
mod turning;

pub use attempt::{FirstSearch, FurtherSearch, first_effort, search};
