//! A basis in which no product has a large transient, so that rounding errors in doubles stay small.

use crate::exact::linear::{Rationals, inverse};
use crate::numeric::{Doubles, convert};
use crate::work::Work;
use jsr_verify::format::Rows;
use nalgebra::DMatrix;

/// The exact inverse has about n times the digits of the triangle.
pub const MOST_EXACT_DIMENSION: usize = 32;
/// The condition that is worth a change of basis.
const WORTH: f64 = 1e3;
/// A well-conditioned family has column sums of up to about √n times its radius. This many times that are suspect.
const SUSPECT: f64 = 4.0;
/// Doubles resolve neither a radius below this share of the norm nor a triangle with a greater condition than the second
/// number, so a worse basis takes several rounds.
const LEAST_RADIUS: f64 = 1e-6;
const WORST_CONDITION: f64 = 1e12;
/// A nilpotent transient lasts n steps, and these show whether anything outlasts it.
const FURTHER_STEPS: usize = 10;
/// The weight of a mode that dies out and hardly feeds the slow ones. With less, the orbits of the extra vertices grow
/// faster than those of the roots shrink.
const FAST_WEIGHT: f64 = 1e-6;
/// Digits of the triangle's smallest entries.
const DIGITS: f64 = 4.0;

/// A triangular R with RᵀR = I + Σ ÃᵀRᵀRÃ/J. In the norm ‖Rx‖₂ each matrix is then at most about √J times the radius.
/// None if the present basis will do.
pub fn without_transient(family: &Doubles, radius: f64, spent: &mut Work) -> Option<DMatrix<f64>> {
    let n = family.n;
    if family.nonnegative || family.greatest_norm() <= SUSPECT * (n as f64).sqrt() * radius {
        return None;
    }
    *spent += cost(family);
    Some(iterated(family, radius, DMatrix::identity(n, n), 1.0)).filter(is_worthwhile)
}

/// The same, but ‖Rx‖₂ counts the fast modes only as far as they feed the slow ones. Its ball is then nearly the
/// largest invariant body, and a polytope of that shape has the fewest vertices.
pub fn for_slow_modes(family: &Doubles, radius: f64, spent: &mut Work) -> Option<DMatrix<f64>> {
    /// A mode that halves at each step falls to the least weight in this many.
    const HALVINGS: usize = 20;
    let rounds = HALVINGS.div_ceil(family.n + FURTHER_STEPS);
    *spent += cost(family) * (1 + rounds);
    let mut triangle = iterated(family, radius, DMatrix::identity(family.n, family.n), 1.0);
    for _ in 0..rounds {
        triangle = iterated(family, radius, triangle, FAST_WEIGHT);
    }
    Some(triangle).filter(is_worthwhile)
}

/// The work of one round of the steps below.
pub fn cost(family: &Doubles) -> Work {
    /// An unblocked QR factorisation, for each square of its matrix.
    const PRODUCTS: usize = 10;
    family.product_cost() * (PRODUCTS * (family.count() + 1) * (family.n + FURTHER_STEPS))
}

/// Steps of RᵀR ↦ weight²·I + Σ ÃᵀRᵀRÃ/J. R is updated by QR, since the form itself has the square of its condition.
fn iterated(family: &Doubles, radius: f64, mut triangle: DMatrix<f64>, weight: f64) -> DMatrix<f64> {
    let n = family.n;
    let count = family.count();
    let adjoint = family.transposed();
    let factor = 1.0 / (radius.max(LEAST_RADIUS * family.greatest_norm()) * (count as f64).sqrt());
    for _ in 0..n + FURTHER_STEPS {
        let mut stacked = DMatrix::identity((count + 1) * n, n) * weight;
        for j in 0..count {
            stacked.rows_mut((j + 1) * n, n).tr_copy_from(&(adjoint.times(j, &triangle.transpose()) * factor));
        }
        triangle = stacked.qr().r();
        if condition(&triangle) > WORST_CONDITION {
            break;
        }
    }
    triangle
}

/// An estimate from below.
fn condition(triangle: &DMatrix<f64>) -> f64 {
    triangle.amax() / triangle.diagonal().amin()
}

fn is_worthwhile(triangle: &DMatrix<f64>) -> bool {
    condition(triangle) > WORTH
}

/// R⁻¹ and R exactly, for a rounding of R.
pub fn exact_basis(triangle: &DMatrix<f64>) -> Option<[Rows; 2]> {
    let rows = convert::hint_rows(triangle, (triangle.amax().log10() + DIGITS) as u8);
    let values: Vec<Vec<_>> = rows.iter().map(|row| row.iter().map(convert::value_of).collect()).collect();
    Some([convert::exact_rows(&inverse(&Rationals, &values)?), rows])
}
