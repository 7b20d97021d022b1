//! `faer` against nalgebra, on the dense kernels that the prover uses.

use crate::families::{gaussian, random};
use crate::runner::{header, row};
use faer::linalg::solvers::DenseSolveCore;
use faer::{Mat, Side};
use nalgebra::DMatrix;
use std::hint::black_box;
use std::time::{Duration, Instant};

/// The least time of a call, over at least 30 ms of calls.
fn seconds<T>(call: impl Fn() -> T) -> f64 {
    let first = Instant::now();
    let mut least = f64::INFINITY;
    while first.elapsed() < Duration::from_millis(30) {
        let start = Instant::now();
        black_box(call());
        least = least.min(start.elapsed().as_secs_f64());
    }
    least
}

pub fn table() {
    header(&["Dimension", "Product", "Inverse", "Cholesky", "Symmetric eigenvalues", "With eigenvectors"]);
    for n in [4, 8, 16, 32, 100, 200] {
        let mut random = random(n, 0);
        let factor = DMatrix::from_fn(n, n, |_, _| gaussian(&mut random));
        let form = factor.transpose() * &factor;
        let same = Mat::from_fn(n, n, |i, k| form[(i, k)]);
        let pairs = [
            (seconds(|| &form * &form), seconds(|| &same * &same)),
            (seconds(|| form.clone().lu().try_inverse()), seconds(|| same.partial_piv_lu().inverse())),
            (seconds(|| form.clone().cholesky()), seconds(|| same.llt(Side::Lower))),
            (seconds(|| form.symmetric_eigenvalues()), seconds(|| same.self_adjoint_eigenvalues(Side::Lower))),
            (seconds(|| form.clone().symmetric_eigen()), seconds(|| same.self_adjoint_eigen(Side::Lower))),
        ];
        let cell = |(nalgebra, faer): (f64, f64)| format!("{:.1} µs, {:.1}", 1e6 * faer, nalgebra / faer);
        row([n.to_string()].into_iter().chain(pairs.map(cell)));
    }
}
