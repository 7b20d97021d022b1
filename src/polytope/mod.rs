//! The invariant polytope algorithm, in doubles.

pub mod balance;
pub mod extra;
mod growth;
pub mod limits;
mod prune;
mod queue;
mod restart;
pub mod seed;
pub mod ties;

pub use growth::{Event, Growth, Image, Origin, Tools};
pub use queue::Pair;
