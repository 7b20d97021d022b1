//! Small certificates written out in the tests, so that no prover is needed.

mod capacity;
mod costs;
mod example;
mod limits;
mod subdivision;
mod support;
