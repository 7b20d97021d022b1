//! A basis in which no product has a large transient, so that rounding errors in doubles stay small.

use crate::exact::linear::{Rationals, inverse};
use crate::numeric::{Doubles, convert};
use jsr_verify::format::Rows;
use nalgebra::DMatrix;

/// The exact inverse has about n times the digits of the triangle.
const MOST_DIMENSION: usize = 32;
/// The transient that is worth those digits.
const WORTH: f64 = 1e3;

/// R⁻¹ and R, for a triangular R with RᵀR = I + Σ ÃᵀRᵀRÃ/J. In the norm ‖Rx‖₂ each matrix is then at most about
/// √J times the radius. None if the present basis will do.
pub fn basis(family: &Doubles, radius: f64) -> Option<[Rows; 2]> {
    let (n, count) = (family.n, family.count());
    let norm = family.greatest_norm();
    (!family.nonnegative && n <= MOST_DIMENSION && norm > 4.0 * (n as f64).sqrt() * radius).then_some(())?;
    // Doubles do not resolve a radius far below the norm, so a worse basis takes several rounds.
    let (adjoint, factor) = (family.transposed(), 1.0 / (radius.max(1e-6 * norm) * (count as f64).sqrt()));
    let mut triangle = DMatrix::<f64>::identity(n, n);
    // The factor is updated by QR, since the form itself has the square of its condition number.
    for _ in 0..n + 10 {
        let mut stacked = DMatrix::identity((count + 1) * n, n);
        for j in 0..count {
            stacked.rows_mut((j + 1) * n, n).tr_copy_from(&(adjoint.times(j, &triangle.transpose()) * factor));
        }
        triangle = stacked.qr().r();
        if triangle.amax() > 1e12 {
            break;
        }
    }
    (triangle.amax() > WORTH * triangle.diagonal().amin()).then_some(())?;
    let rows = convert::hint_rows(&triangle, (triangle.amax().log10() + 4.0) as u8);
    let values: Vec<Vec<_>> = rows.iter().map(|row| row.iter().map(convert::value_of).collect()).collect();
    Some([
        inverse(&Rationals, &values)?.iter().map(|row| row.iter().map(convert::exact_number).collect()).collect(),
        rows,
    ])
}
