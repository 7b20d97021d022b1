//! Closed intervals with dyadic ends. A result has the larger precision of its operands.

use super::dyadic::{Dyadic, Round::Down, Round::Up};
use num_bigint::BigInt;
use num_rational::BigRational;
use std::ops::{Add, Mul, Neg, Sub};

#[derive(Debug, Clone)]
pub struct Interval {
    pub lo: Dyadic,
    pub hi: Dyadic,
    pub precision: u32,
}

/// The precision of error bounds, and the least of any operation.
pub const COARSE: u32 = 64;

impl Interval {
    pub fn new(lo: Dyadic, hi: Dyadic, precision: u32) -> Self {
        let precision = precision.max(COARSE);
        Self { lo: lo.rounded(precision, Down), hi: hi.rounded(precision, Up), precision }
    }

    pub fn point(value: Dyadic, precision: u32) -> Self {
        Self::new(value.clone(), value, precision)
    }

    pub fn integer(value: impl Into<BigInt>, precision: u32) -> Self {
        Self::point(Dyadic::new(value, 0), precision)
    }

    pub fn rational(value: &BigRational, precision: u32) -> Self {
        let (top, bottom) = (Dyadic::new(value.numer().clone(), 0), Dyadic::new(value.denom().clone(), 0));
        let precision = precision.max(COARSE);
        Self::new(top.over(&bottom, precision, Down), top.over(&bottom, precision, Up), precision)
    }

    pub fn is_zero(&self) -> bool {
        self.lo.is_zero() && self.hi.is_zero()
    }

    pub fn excludes_zero(&self) -> bool {
        self.lo.is_positive() || self.hi.is_negative()
    }

    pub fn at_most(&self, other: &Self) -> bool {
        self.hi <= other.lo
    }

    /// Every point within `radius` of the interval.
    pub fn widened(&self, radius: &Dyadic) -> Self {
        self + &Self::new(radius.negated(), radius.clone(), self.precision)
    }

    pub fn shifted(&self, bits: i64) -> Self {
        Self { lo: self.lo.shifted(bits), hi: self.hi.shifted(bits), precision: self.precision }
    }

    pub fn abs(&self) -> Self {
        let lo = self.lo.clone().max(self.hi.negated()).max(Dyadic::default());
        Self { lo, hi: self.hi.clone().max(self.lo.negated()), precision: self.precision }
    }

    /// Encloses the greater of two numbers.
    pub fn max(&self, other: &Self) -> Self {
        let (lo, hi) = ((&self.lo).max(&other.lo), (&self.hi).max(&other.hi));
        Self::new(lo.clone(), hi.clone(), self.precision.max(other.precision))
    }

    /// None if the divisor may be zero.
    pub fn over(&self, divisor: &Self) -> Option<Self> {
        let (one, precision) = (Dyadic::from(1), self.precision.max(divisor.precision));
        divisor.excludes_zero().then(|| {
            let (lo, hi) = (one.over(&divisor.hi, precision, Down), one.over(&divisor.lo, precision, Up));
            self * &Self::new(lo, hi, precision)
        })
    }

    pub fn divided(&self, divisor: std::num::NonZeroU64) -> Self {
        let divisor = Dyadic::new(divisor.get(), 0);
        let precision = self.precision;
        Self::new(self.lo.over(&divisor, precision, Down), self.hi.over(&divisor, precision, Up), precision)
    }

    /// None if the argument may be negative.
    pub fn sqrt(&self) -> Option<Self> {
        let precision = self.precision;
        (!self.lo.is_negative())
            .then(|| Self::new(self.lo.sqrt(precision, Down), self.hi.sqrt(precision, Up), precision))
    }

    pub fn square(&self) -> Self {
        let size = self.abs();
        &size * &size
    }

    /// The Euclidean length of a vector, or the modulus of a number with these parts.
    pub(crate) fn length(parts: &[Self]) -> Self {
        match parts {
            [real] => real.abs(),
            _ => {
                let square = parts.iter().fold(Self::integer(0, COARSE), |sum, part| &sum + &part.square());
                square.sqrt().expect("a sum of squares is not negative")
            }
        }
    }

    pub fn pow(&self, exponent: usize) -> Self {
        match exponent {
            0 => Self::integer(1, self.precision),
            _ if exponent.is_multiple_of(2) => self.pow(exponent / 2).square(),
            _ => &self.pow(exponent - 1) * self,
        }
    }
}

impl From<Dyadic> for Interval {
    fn from(value: Dyadic) -> Self {
        Self::point(value, COARSE)
    }
}

impl Neg for &Interval {
    type Output = Interval;
    fn neg(self) -> Interval {
        Interval { lo: self.hi.negated(), hi: self.lo.negated(), precision: self.precision }
    }
}

impl Add for &Interval {
    type Output = Interval;
    fn add(self, other: Self) -> Interval {
        let precision = self.precision.max(other.precision);
        Interval::new(self.lo.plus(&other.lo, precision, Down), self.hi.plus(&other.hi, precision, Up), precision)
    }
}

impl Sub for &Interval {
    type Output = Interval;
    fn sub(self, other: Self) -> Interval {
        self + &-other
    }
}

impl Mul for &Interval {
    type Output = Interval;
    fn mul(self, other: Self) -> Interval {
        let precision = self.precision.max(other.precision);
        let mut corners =
            [self.lo.times(&other.lo), self.lo.times(&other.hi), self.hi.times(&other.lo), self.hi.times(&other.hi)];
        corners.sort();
        let [lo, _, _, hi] = corners;
        Interval::new(lo, hi, precision)
    }
}
