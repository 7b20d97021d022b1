//! Numbers m·2^e. All rounding of scalars happens here, in a stated direction.

use super::signed;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use std::cmp::Ordering;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Round {
    Down,
    Up,
}

#[derive(Debug, Clone, Default)]
pub struct Dyadic {
    pub mantissa: BigInt,
    pub exponent: i64,
}

/// The magnitude reported for zero: below that of any number in use, and safe to add to.
pub const NO_MAGNITUDE: i64 = -(1 << 48);

impl Dyadic {
    pub fn new(mantissa: impl Into<BigInt>, exponent: i64) -> Self {
        let mantissa = mantissa.into();
        Self { exponent: if mantissa.is_zero() { 0 } else { exponent }, mantissa }
    }

    pub fn is_zero(&self) -> bool {
        self.mantissa.is_zero()
    }

    pub fn is_positive(&self) -> bool {
        self.mantissa.is_positive()
    }

    pub fn is_negative(&self) -> bool {
        self.mantissa.is_negative()
    }

    /// The least k with |self| < 2^k.
    pub fn magnitude(&self) -> i64 {
        if self.is_zero() { NO_MAGNITUDE } else { self.exponent + signed(self.mantissa.bits()) }
    }

    pub fn negated(&self) -> Self {
        Self::new(-&self.mantissa, self.exponent)
    }

    pub fn shifted(&self, bits: i64) -> Self {
        Self::new(self.mantissa.clone(), self.exponent + bits)
    }

    pub fn times(&self, other: &Self) -> Self {
        Self::new(&self.mantissa * &other.mantissa, self.exponent + other.exponent)
    }

    /// self / 2^grid, rounded to an integer.
    pub fn on_grid(&self, grid: i64, round: Round) -> BigInt {
        let distance = self.exponent.abs_diff(grid);
        match round {
            _ if self.is_zero() => BigInt::zero(),
            _ if self.exponent >= grid => &self.mantissa << distance,
            Round::Down => &self.mantissa >> distance,
            Round::Up => -(-&self.mantissa >> distance),
        }
    }

    pub fn rounded(self, precision: u32, round: Round) -> Self {
        let grid = self.magnitude() - i64::from(precision);
        if grid <= self.exponent { self } else { Self::new(self.on_grid(grid, round), grid) }
    }

    pub fn plus(&self, other: &Self, precision: u32, round: Round) -> Self {
        let coarsest = self.magnitude().max(other.magnitude()) - i64::from(precision);
        let grid = self.exponent.min(other.exponent).max(coarsest);
        Self::new(self.on_grid(grid, round) + other.on_grid(grid, round), grid)
    }

    /// The divisor must not be zero.
    pub fn over(&self, divisor: &Self, precision: u32, round: Round) -> Self {
        let shift = (u64::from(precision) + divisor.mantissa.bits()).saturating_sub(self.mantissa.bits());
        let dividend = &self.mantissa << shift;
        let quotient = match round {
            Round::Down => dividend.div_floor(&divisor.mantissa),
            Round::Up => Integer::div_ceil(&dividend, &divisor.mantissa),
        };
        Self::new(quotient, self.exponent - divisor.exponent - signed(shift))
    }

    /// The argument must not be negative.
    pub fn sqrt(&self, precision: u32, round: Round) -> Self {
        let grid = self.magnitude().div_euclid(2) - i64::from(precision);
        let square = self.on_grid(2 * grid, round);
        let root = square.sqrt();
        let short = round == Round::Up && &root * &root < square;
        Self::new(root + u8::from(short), grid)
    }

    pub fn to_rational(&self) -> BigRational {
        let grid = self.exponent.min(0);
        BigRational::new_raw(self.on_grid(grid, Round::Down), BigInt::one() << grid.unsigned_abs())
    }
}

impl From<i64> for Dyadic {
    fn from(value: i64) -> Self {
        Self::new(value, 0)
    }
}

impl Ord for Dyadic {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_size = self.magnitude().cmp(&other.magnitude());
        let by_size = if self.is_negative() { by_size.reverse() } else { by_size };
        self.mantissa.sign().cmp(&other.mantissa.sign()).then(by_size).then_with(|| {
            let grid = self.exponent.min(other.exponent);
            self.on_grid(grid, Round::Down).cmp(&other.on_grid(grid, Round::Down))
        })
    }
}

impl PartialOrd for Dyadic {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Dyadic {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Dyadic {}
