//! What every method of the prover has in common: it takes turns on one family, and reports what it finds.
//!
//! An attempt reads the shared candidates and the bounds so far, and touches no other attempt. The schedule in
//! [`crate::strategy`] decides whose turn it is.

mod aim;
mod report;
mod solver;
mod subject;
#[cfg(test)]
pub mod testing;
mod turn;

pub use aim::{Aim, Bounds, Scales};
pub use report::{Obstacle, Report};
pub use solver::{Solver, Task, Tools};
pub use subject::{Orientation, Side, Subject};
pub use turn::{Attempt, Signs, Turn};
