//! Dense rational matrices, as integers over one denominator.

use super::read;
use crate::arithmetic::polynomial::height;
use crate::arithmetic::rational::common_denominator;
use crate::error::Result;
use crate::family::Family;
use crate::format::Number;
use crate::limits::{Limit, Meter};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

/// An entry on its way into a matrix: as a fraction with its place, and again as a numerator.
const ENTRY_BYTES: usize = 2 * read::RATIONAL_BYTES;

#[derive(Debug, Clone)]
pub struct IntegerMatrix {
    n: usize,
    /// Row after row.
    pub cells: Vec<BigInt>,
    pub denominator: BigInt,
}

impl IntegerMatrix {
    fn from_entries(n: usize, entries: Vec<(usize, usize, BigRational)>, meter: &Meter) -> Result<Self> {
        meter.memory(&[n, n, 64])?;
        let (places, values): (Vec<_>, Vec<_>) = entries.into_iter().map(|(i, k, value)| (i * n + k, value)).unzip();
        let (numerators, denominator) = common_denominator(&values, meter)?;
        let mut cells = vec![BigInt::ZERO; n * n];
        places.into_iter().zip(numerators).for_each(|(place, value)| cells[place] = value);
        Ok(Self { n, cells, denominator })
    }

    pub fn member(family: &Family, j: usize, meter: &Meter) -> Result<Self> {
        Self::from_entries(family.real_dimension(), family.exact_matrix(j, meter)?, meter)
    }

    pub fn from_rows(rows: &[Vec<Number>], n: usize, meter: &Meter) -> Result<Self> {
        read::square(rows, n)?;
        let present = || rows.iter().flatten().enumerate().filter(|(_, number)| **number != Number::ZERO);
        meter.within(Limit::Memory, present().count().saturating_mul(ENTRY_BYTES))?;
        let entry = |(place, number): (usize, &Number)| Ok((place / n, place % n, number.rational(meter)?));
        Self::from_entries(n, present().map(entry).collect::<Result<_>>()?, meter)
    }

    pub fn times(&self, other: &Self, meter: &Meter) -> Result<Self> {
        let (n, sizes) = (self.n, [height(&self.cells), height(&other.cells)]);
        meter.within(Limit::Digits, (sizes[0] + sizes[1]).saturating_sub(2) * 19)?;
        meter.within(Limit::Digits, (self.denominator.bits() + other.denominator.bits()) * 3 / 10)?;
        // The callers hold up to four products at once.
        meter.within(Limit::Memory, (4 * n * n).saturating_mul(8 * (sizes[0] + sizes[1]) + 48))?;
        let present = self.cells.iter().filter(|cell| !cell.is_zero()).count();
        meter.work(&[present + n, n, sizes[0] + 6, sizes[1] + 6])?;
        let mut cells = vec![BigInt::ZERO; n * n];
        for (result, row) in cells.chunks_mut(n).zip(self.cells.chunks(n)) {
            meter.stop.poll()?;
            for (x, other_row) in row.iter().zip(other.cells.chunks(n)).filter(|(x, _)| !x.is_zero()) {
                result.iter_mut().zip(other_row).for_each(|(cell, y)| *cell += x * y);
            }
        }
        Ok(Self { n, cells, denominator: &self.denominator * &other.denominator })
    }

    pub fn transposed(&self) -> Self {
        let cells = (0..self.n * self.n).map(|place| self.cells[place % self.n * self.n + place / self.n].clone());
        Self { n: self.n, cells: cells.collect(), denominator: self.denominator.clone() }
    }

    /// The trace of the numerator.
    pub fn trace(&self) -> BigInt {
        self.cells.iter().step_by(self.n + 1).sum()
    }

    pub fn is_identity(&self) -> bool {
        let expected = |place: usize| if place.is_multiple_of(self.n + 1) { &self.denominator } else { &BigInt::ZERO };
        self.cells.iter().enumerate().all(|(place, cell)| cell == expected(place))
    }
}
