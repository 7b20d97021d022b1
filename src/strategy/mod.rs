//! Choosing the method: reduce the family, let the attempts race on each block, and seal the best result.
//!
//! | Part | Job |
//! |---|---|
//! | [`prove`](mod@prove) | A run, from the problem to the certificate |
//! | [`start`], [`reduced`] | Reductions that cannot lose, and which block to work on |
//! | [`race`] | One block: gives the attempts their turns, and files their reports |
//! | [`schedule`], [`timing`], [`facts`] | Which attempt suits which family, when it joins, and its share |
//! | [`lane`] | Whose turn it is |
//! | [`ledger`] | The best certified bounds, with their proofs |
//! | [`outcome`], [`advice`], [`polynomial`] | What is said of the result |

mod advice;
mod facts;
mod lane;
mod ledger;
mod outcome;
mod polynomial;
#[cfg(test)]
mod properties;
mod prove;
mod race;
mod reduced;
mod row;
mod schedule;
mod shortfall;
mod spectrum;
mod start;
mod timing;

pub use outcome::{Error, Outcome, Problem, judge};
pub use prove::prove;
pub use shortfall::Shortfall;
