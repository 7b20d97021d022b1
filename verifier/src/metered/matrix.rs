//! A ball of square matrices at one precision. Norms are 1-norms.

use super::Calculator;
use crate::arithmetic::ball::{self, Vector};
use crate::arithmetic::digits::digits_for;
use crate::arithmetic::interval::Interval;
use crate::arithmetic::size;
use crate::error::Result;
use crate::format::Powers;
use crate::limits::{Limit, Meter};

/// A product needs the room of this many matrices for a while.
const SCRATCH: usize = 2;

#[derive(Clone)]
pub struct Matrix<'a> {
    pub(super) ball: ball::Matrix,
    pub(super) precision: u32,
    pub(super) meter: &'a Meter,
}

/// What is known of a high power N of a matrix. Each squaring comes after a division by 2^exponent.
pub struct HighPower {
    pub exponents: Vec<i64>,
    pub norm: Interval,
    /// tr N, tr N², …
    pub traces: Vec<Interval>,
}

/// Charges for this many products of n×n matrices, one after another.
pub(super) fn charge_products(n: usize, precision: u32, count: usize, meter: &Meter) -> Result<()> {
    meter.scratch(&[SCRATCH, n, n + 16, digits_for(precision) + 1, 8])?;
    ball::Matrix::charge_work(n, precision, count, meter)
}

impl<'a> Calculator<'a> {
    /// Each column may take a few operations on vectors.
    pub fn matrix_of_columns(self, n: usize, precision: u32, column: impl Fn(usize) -> Vector) -> Result<Matrix<'a>> {
        let meter = self.meter;
        charge_products(n, precision, 0, meter)?;
        meter.work(&[n, n + 16, digits_for(precision), digits_for(precision), 4])?;
        let columns = (0..n).map(|k| meter.stop.poll().map(|()| column(k))).collect::<Result<_>>()?;
        Ok(Matrix { ball: ball::Matrix::from_columns(columns, precision), precision, meter })
    }
}

impl Matrix<'_> {
    fn with(&self, ball: ball::Matrix) -> Self {
        Self { ball, ..*self }
    }

    fn charge_products(&self, count: usize) -> Result<()> {
        charge_products(self.size(), self.precision, count, self.meter)
    }

    fn product(&self, left: &ball::Matrix, right: &ball::Matrix) -> Result<ball::Matrix> {
        left.times_until(right, self.precision, &self.meter.stop)
    }

    pub fn size(&self) -> usize {
        self.ball.size()
    }

    pub fn norm(&self) -> Interval {
        self.ball.norm_bounds()
    }

    pub fn column(&self, index: usize) -> Vector {
        self.ball.column(index)
    }

    /// The product with a vector of this precision, unrounded.
    pub fn apply(&self, x: &Vector, precision: u32) -> Result<Vector> {
        self.ball.charge_images(self.precision.max(precision), 1, self.meter)?;
        Ok(self.ball.apply(x))
    }

    pub fn times(&self, other: &Self) -> Result<Self> {
        self.charge_products(1)?;
        Ok(self.with(self.product(&self.ball, &other.ball)?))
    }

    pub fn squared(&self) -> Result<Self> {
        self.times(self)
    }

    pub fn minus(&self, other: &Self) -> Result<Self> {
        let difference = |k| self.column(k).plus(-1, &other.column(k), self.precision);
        let ball = Calculator::new(self.meter).matrix_of_columns(self.size(), self.precision, difference)?.ball;
        Ok(self.with(ball))
    }

    /// MᵀM, at a precision of its own.
    pub fn gram(&self, precision: u32) -> Result<Self> {
        charge_products(self.size(), precision, 1, self.meter)?;
        let rounded = self.ball.rounded(precision);
        let ball = rounded.transposed(precision).times_until(&rounded, precision, &self.meter.stop)?;
        Ok(Self { ball, precision, meter: self.meter })
    }

    /// ‖MMᵀ − MᵀM‖.
    pub fn departure_from_normality(&self) -> Result<Interval> {
        self.charge_products(3)?;
        let transposed = self.ball.transposed(self.precision);
        let first = self.product(&self.ball, &transposed)?;
        let second = self.product(&transposed, &self.ball)?;
        let difference = |k| first.column(k).minus(&second.column(k), self.precision).norm_bounds();
        Ok(Interval::greatest((0..self.size()).map(difference)))
    }

    /// ‖I − self·other‖.
    pub fn defect_as_inverse_of(&self, other: &Self) -> Result<Interval> {
        self.charge_products(1)?;
        self.ball.inverse_defect_until(&other.ball, self.precision, &self.meter.stop)
    }

    /// The true inverse that this approximates, given a defect of at most ½.
    pub fn corrected(self, defect: &Interval) -> Self {
        assert!(defect.at_most(&Interval::half()), "the rule has required this");
        self.with(self.ball.as_inverse_with(&defect.hi))
    }

    /// For a positive multiple N of M^(2^squarings). The squaring ends early at zero.
    pub fn high_power(self, powers: Powers) -> Result<HighPower> {
        let n = self.size();
        let digits = digits_for(self.precision);
        self.meter.within(Limit::Word, powers.traces.max(powers.squarings))?;
        self.meter.scratch(&[size(powers.traces), 2, digits + 8, 8])?;
        self.charge_products(size(powers.squarings) + size(powers.traces.saturating_sub(1)))?;
        // A trace spreads out every column, even of a sparse matrix that is never multiplied.
        self.meter.work(&[size(powers.traces), n, n + 64, digits, 16])?;
        let Self { ball: mut matrix, precision, meter } = self;
        let mut exponents = Vec::new();
        while exponents.len() < size(powers.squarings) && !matrix.norm().is_zero() {
            let exponent = matrix.norm().magnitude();
            exponents.push(exponent);
            matrix = matrix.shifted(-exponent);
            matrix = matrix.times_until(&matrix, precision, &meter.stop)?;
        }
        let mut traces = Vec::new();
        let mut power = matrix.clone();
        for k in 1..=powers.traces {
            if k > 1 {
                power = matrix.times_until(&power, precision, &meter.stop)?;
            }
            traces.push(power.trace(precision));
        }
        Ok(HighPower { exponents, norm: matrix.norm_bounds(), traces })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arithmetic::dyadic::Dyadic;
    use crate::format::Number;

    #[test]
    fn an_inverse_is_corrected_for_the_greatest_defect() {
        let meter = Meter::trusting();
        let one = Calculator::new(&meter).matrix(&[vec![Number::integer(1)]], 1, 64).unwrap();
        let defect = Interval::new(0.into(), Dyadic::new(1, -1), 64);
        assert!(one.corrected(&defect).norm().hi >= 2.into());
    }
}
