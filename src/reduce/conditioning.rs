//! A basis in which no product has a large transient, so that rounding errors in doubles stay small.

use crate::exact::linear::{Rationals, inverse};
use crate::numeric::{Doubles, convert};
use jsr_verify::format::Rows;
use nalgebra::DMatrix;

/// The exact inverse has about n times the digits of the triangle.
const MOST_DIMENSION: usize = 32;
/// The transient that is worth those digits.
const WORTH: f64 = 1e3;
/// A well-conditioned family has column sums of up to about √n times its radius. This many times that are suspect.
const SUSPECT: f64 = 4.0;
/// Doubles resolve neither a radius below this share of the norm nor a triangle with larger entries than the second
/// number, so a worse basis takes several rounds.
const LEAST_RADIUS: f64 = 1e-6;
const LARGEST_ENTRY: f64 = 1e12;
/// A nilpotent transient lasts n steps, and these show whether anything outlasts it.
const FURTHER_STEPS: usize = 10;
/// Digits of the triangle's smallest entries.
const DIGITS: f64 = 4.0;

/// R⁻¹ and R, for a triangular R with RᵀR = I + Σ ÃᵀRᵀRÃ/J. In the norm ‖Rx‖₂ each matrix is then at most about
/// √J times the radius. None if the present basis will do.
pub fn basis(family: &Doubles, radius: f64) -> Option<[Rows; 2]> {
    let n = family.n;
    let count = family.count();
    if family.nonnegative || n > MOST_DIMENSION || family.greatest_norm() <= SUSPECT * (n as f64).sqrt() * radius {
        return None;
    }
    let adjoint = family.transposed();
    let factor = 1.0 / (radius.max(LEAST_RADIUS * family.greatest_norm()) * (count as f64).sqrt());
    let mut triangle = DMatrix::<f64>::identity(n, n);
    // The factor is updated by QR, since the form itself has the square of its condition number.
    for _ in 0..n + FURTHER_STEPS {
        let mut stacked = DMatrix::identity((count + 1) * n, n);
        for j in 0..count {
            stacked.rows_mut((j + 1) * n, n).tr_copy_from(&(adjoint.times(j, &triangle.transpose()) * factor));
        }
        triangle = stacked.qr().r();
        if triangle.amax() > LARGEST_ENTRY {
            break;
        }
    }
    if triangle.amax() <= WORTH * triangle.diagonal().amin() {
        return None;
    }
    let rows = convert::hint_rows(&triangle, (triangle.amax().log10() + DIGITS) as u8);
    let values: Vec<Vec<_>> = rows.iter().map(|row| row.iter().map(convert::value_of).collect()).collect();
    Some([convert::exact_rows(&inverse(&Rationals, &values)?), rows])
}
