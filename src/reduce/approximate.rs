//! A change of basis for any family whose entries are known to many digits: the new ones are narrow intervals.

use crate::numeric::convert::{self, DOUBLE_DIGITS};
use crate::numeric::precise::Precise;
use crate::numeric::{Doubles, dense};
use crate::verifier_cost::{self, DIGIT_BITS};
use crate::work::Work;
use jsr_verify::Family;
use jsr_verify::format::v2::ApproximateChange;
use jsr_verify::format::{Number, Rows};
use nalgebra::DMatrix;
use rayon::prelude::*;
use rug::Float;
use rug::float::Round;

/// The new matrices are dense, and with more entries they would dwarf the rest of a certificate.
const MOST_ENTRIES: usize = 40_000;
/// Of the new matrices. A value is printed to 30 digits, and a slow mode and the sums over a column cost the rest.
const DIGITS: i32 = 44;
/// For those digits, after the cancellation in a basis of the worst condition and a transient beside it.
const BITS: u32 = 5 * DIGIT_BITS;
/// The old intervals are widened by the condition of the basis. Beyond this share of the new matrices they would need
/// a stretch that the margins do not have.
const WIDEST: f64 = 1e-30;

/// Whether the family is small enough, and has no wide interval.
pub fn suits(family: &Doubles) -> bool {
    !family.has_wide_entries() && family.count() * family.n.pow(2) <= MOST_ENTRIES
}

/// The work of writing and checking a change.
pub fn cost(family: &Doubles) -> Work {
    /// For each n³ and each matrix, at high precision.
    const STEP: Work = Work::nanoseconds(150);
    (STEP * family.n.pow(3) + verifier_cost::product(family.n, BITS) * 3) * family.count()
}

/// The change to the norm ‖Rx‖₂, for a triangular R. `doubles` has one letter for each matrix. None if the intervals
/// of the family are too wide for it.
pub fn change(family: &Family, doubles: &Doubles, triangle: &DMatrix<f64>) -> Option<ApproximateChange> {
    let n = doubles.n;
    let basis = triangle.solve_upper_triangular(&DMatrix::identity(n, n))?;
    let written = convert::hint_rows(&basis, DOUBLE_DIGITS);
    let column = |k: usize| written.iter().map(|row| Float::with_val(BITS, convert::value_of(&row[k]))).collect();
    let columns: Vec<Vec<Float>> = (0..n).map(column).collect();

    let precise = Precise::new(family, BITS);
    let member = |j: usize| -> Vec<Vec<Float>> {
        columns.par_iter().map(|column| solved(&columns, precise.image_under_matrix(j, column))).collect()
    };
    let members: Vec<_> = (0..family.count()).map(member).collect();
    let largest = members.iter().flatten().flatten().map(|x| x.clone().abs()).reduce(|a, b| a.max(&b))?;
    let size = doubles.in_units(&largest.to_rational()?);

    // The verifier doubles its bound on the distance, and its balls around intervals are not tight.
    const ROOM: f64 = 8.0;
    let widened = doubles.width * dense::one_norm(&basis) * dense::one_norm(triangle) / size;
    let share = ROOM * n as f64 * (10f64.powi(1 - DIGITS) + widened);
    if share > WIDEST || share.is_nan() {
        return None;
    }
    let radius = convert::rounded(&(largest.clone() * share), 2, Round::Up);
    let matrices = members.iter().map(|member| rounded_rows(member, &largest)).collect();
    Some(ApproximateChange::new(written, convert::hint_rows(triangle, DOUBLE_DIGITS), matrices, radius, BITS))
}

/// T⁻¹x, for the columns of an upper triangular T.
fn solved(columns: &[Vec<Float>], mut x: Vec<Float>) -> Vec<Float> {
    for (k, column) in columns.iter().enumerate().rev() {
        let (above, rest) = x.split_at_mut(k);
        rest[0] /= &column[k];
        above.iter_mut().zip(column).for_each(|(entry, factor)| *entry -= factor * &rest[0]);
    }
    x
}

/// The rows of a matrix with these columns. Each entry ends at about the last digit of the largest.
fn rounded_rows(columns: &[Vec<Float>], largest: &Float) -> Rows {
    let number = |entry: &Float| {
        let fewer = (largest.clone() / entry).to_f64().abs().log10().floor();
        match f64::from(DIGITS) - fewer {
            digits if digits >= 1.0 => convert::rounded(entry, digits as usize, Round::Nearest),
            _ => Number::ZERO,
        }
    };
    (0..columns.len()).map(|i| columns.iter().map(|column| number(&column[i])).collect()).collect()
}
