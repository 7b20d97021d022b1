//! The extension module `jsr_prove._native`. `jsr_prove/_native.pyi` describes it as Python sees it.
//!
//! Python's objects are taken apart in Python. What an entry or an option means is decided by the code that decides it
//! for the command line.

mod answer;
mod family;
mod flags;
mod log;
mod proving;
mod run;
mod verifying;
mod workers;

use pyo3::prelude::*;
use std::ffi::OsString;
use std::panic::catch_unwind;

/// The verifier and the search make many small allocations from several threads.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The exit status of a Rust program that panics. Python's would be 1, which both programs use for a verdict.
const PANICKED: u8 = 101;

#[pyfunction]
fn run_prover(arguments: Vec<OsString>) -> u8 {
    catch_unwind(|| jsr_prove::cli::run(arguments)).unwrap_or(PANICKED)
}

#[pyfunction]
fn run_verifier(arguments: Vec<OsString>) -> u8 {
    catch_unwind(|| jsr_verify::cli::run(arguments)).unwrap_or(PANICKED)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        answer::Answer,
        proving::{capacity, daubechies, prove, subdivision},
        run::Run,
        run_prover, run_verifier,
        verifying::{InvalidCertificate, illustrate, verify},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
