//! The norm whose square is the mean of ‖Πx‖₂² over long products Π. It shows which vectors are about to grow.
//!
//! Its form is the leading eigenvector of X ↦ Σ AᵀXA, as in Blondel and Nesterov's bound on the JSR.

use super::{Doubles, dense};
use crate::work::Work;
use nalgebra::DMatrix;

/// The share of the old form that a step keeps. It damps periodic families, and keeps the form definite.
const DAMPING: f64 = 0.2;
/// Added to a form of trace n before it is factored, for families whose products are all singular.
const RIDGE: f64 = 1e-9;

/// T with that norm ‖Tx‖₂, after this many steps of power iteration. `pulled_back` gives Σ AᵀXA.
pub fn iterate(n: usize, steps: usize, pulled_back: impl Fn(&DMatrix<f64>) -> DMatrix<f64>) -> Option<DMatrix<f64>> {
    let mut form = DMatrix::<f64>::identity(n, n);
    for _ in 0..steps {
        let sum = pulled_back(&form);
        form = &sum * ((1.0 - DAMPING) * n as f64 / sum.trace()) + form * DAMPING;
    }
    dense::cholesky(&(form + DMatrix::identity(n, n) * RIDGE))
}

pub fn basis(family: &Doubles, steps: usize) -> Option<DMatrix<f64>> {
    let adjoint = family.transposed();
    iterate(family.n, steps, |form| {
        let terms = (0..family.count()).map(|j| adjoint.times(j, &adjoint.times(j, form).transpose()));
        terms.fold(DMatrix::zeros(family.n, family.n), |sum, term| sum + term)
    })
}

/// Two products for each matrix, and as much again for transposing and adding.
pub fn step_cost(family: &Doubles) -> Work {
    family.product_cost() * (4 * family.count())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_the_ellipse_that_a_skewed_rotation_keeps() {
        let family = Doubles::new(&crate::testing::family("{[3/5 -8; 2/25 3/5]}"));
        let basis = basis(&family, 200).unwrap();
        assert!((basis[(1, 1)] / basis[(0, 0)] - 10.0).abs() < 1e-5 && basis[(0, 1)].abs() < 1e-5);
    }
}
