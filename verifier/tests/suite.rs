//! All tests of the verifier, in one binary because linking takes longer than most of them run.

mod arithmetic;
mod common;
mod conditions;
mod files;
mod properties;
