//! What the rules compute with. Each reader and each operation here charges for its work and its memory before it
//! starts, and heeds the stop.
//!
//! A rule gets a [`Calculator`], whose meter it cannot reach, and a lint keeps the bare matrix types out of `rules/`.
//! So all that a rule does unmetered is arithmetic on scalars and vectors that were paid for when they were made.

mod compact;
mod coordinates;
mod exact;
mod families;
mod field_matrix;
mod halves;
mod hinted;
mod integer_matrix;
mod letters;
mod matrix;
mod polynomial;
mod read;
mod tree;
mod vertex_table;

pub use compact::Compact;
pub use coordinates::Coordinates;
pub use exact::{ExactLetters, ExactMatrix};
pub use halves::Halves;
pub use integer_matrix::IntegerMatrix;
pub use letters::Letters;
pub use matrix::Matrix;
pub use polynomial::Polynomial;
pub use read::shape;
pub use vertex_table::VertexTable;

use crate::arithmetic::dyadic::Dyadic;
use crate::arithmetic::interval::{COARSE, Interval};
use crate::arithmetic::rational::{at_most, fraction_words};
use crate::arithmetic::{elementary, size};
use crate::error::Result;
use crate::limits::Meter;
use num_rational::BigRational;
use num_traits::Zero;

#[derive(Clone, Copy)]
pub struct Calculator<'a> {
    meter: &'a Meter,
}

impl<'a> Calculator<'a> {
    pub fn new(meter: &'a Meter) -> Self {
        Self { meter }
    }

    /// The precision to compute at where these bits should serve. It is higher in a second attempt.
    pub fn working(self, bits: u32) -> u32 {
        self.meter.working_precision(bits)
    }

    /// Rounded outward to the precision of error bounds.
    pub fn coarse(self, value: Interval) -> Interval {
        Interval::new(value.lo, value.hi, self.working(COARSE))
    }

    /// The n-th root of |x|.
    pub fn root(self, x: &Interval, n: usize) -> Result<Interval> {
        elementary::root(x, n, self.meter)
    }

    /// The two ends as fractions, for a finding to keep.
    pub fn ends(self, value: &Interval) -> Result<[BigRational; 2]> {
        /// The place of a product in its list, and the allocations of its integers.
        const OVERHEAD: usize = 416;
        let bytes = |end: &Dyadic| size(end.mantissa.bits().saturating_add(end.exponent.unsigned_abs()) / 8);
        self.meter.memory(&[bytes(&value.lo) + bytes(&value.hi) + OVERHEAD])?;
        Ok([value.lo.to_rational(), value.hi.to_rational()])
    }

    /// The greatest of the values and zero.
    pub fn greatest<'v>(self, values: impl IntoIterator<Item = &'v BigRational>) -> Result<BigRational> {
        let zero = BigRational::zero();
        let mut greatest = &zero;
        for value in values {
            self.meter.work(&[fraction_words(greatest) + 8, fraction_words(value) + 8, 4])?;
            if at_most(greatest, value) {
                greatest = value;
            }
        }
        Ok(greatest.clone())
    }
}
