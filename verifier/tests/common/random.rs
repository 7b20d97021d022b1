//! Seeded numbers that favour the edges of words and digits, and comparison with exact rationals.

use jsr_verify::arithmetic::dyadic::Dyadic;
use jsr_verify::arithmetic::interval::Interval;
use jsr_verify::arithmetic::rational::at_most;
use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::ops::Range;

pub struct Random(ChaCha8Rng);

/// Runs the test once for each seed below `count`. A failure shows the last seed printed.
pub fn cases(count: u64, test: impl Fn(&mut Random)) {
    for seed in 0..count {
        println!("seed {seed}");
        test(&mut Random(ChaCha8Rng::seed_from_u64(seed)));
    }
}

impl Random {
    pub fn within<T: rand::distr::uniform::SampleUniform + PartialOrd>(&mut self, range: Range<T>) -> T {
        self.0.random_range(range)
    }

    pub fn coin(&mut self) -> bool {
        self.0.random()
    }

    pub fn list<T>(&mut self, len: usize, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..len).map(|_| item(self)).collect()
    }

    pub fn precision(&mut self) -> u32 {
        self.within(64..300)
    }

    pub fn integer(&mut self, most_bits: usize) -> BigInt {
        let bits = if self.coin() { self.within(0..most_bits + 1) } else { 56 * self.within(0..most_bits / 56 + 1) };
        let size = match self.within(0..10) {
            0 => BigInt::ZERO,
            1 => BigInt::from(1) << bits,
            2 => (BigInt::from(1) << bits) - 1,
            _ => {
                let bytes = self.list(most_bits / 8 + 1, |it| it.0.random());
                BigInt::from_bytes_le(Sign::Plus, &bytes) >> (8 * bytes.len() - bits.max(4))
            }
        };
        if self.coin() { -size } else { size }
    }

    pub fn dyadic(&mut self) -> Dyadic {
        let spread = if self.coin() { 4 } else { 400 };
        Dyadic::new(self.integer(300), self.within(-spread..spread))
    }

    pub fn rational(&mut self, most_bits: usize) -> BigRational {
        BigRational::new(self.integer(most_bits), BigInt::from(self.integer(most_bits).into_parts().1) + 1)
    }

    /// An interval, and a point of it that is often an end.
    pub fn interval(&mut self) -> (Interval, BigRational) {
        let a = self.dyadic();
        let b = if self.coin() { a.clone() } else { self.dyadic() };
        let point = match self.within(0..3) {
            0 => exact(&a),
            1 => exact(&b),
            _ => (exact(&a) + exact(&b)) / whole(2),
        };
        (Interval::new(a.clone().min(b.clone()), a.max(b), self.precision()), point)
    }
}

pub fn whole(value: impl Into<BigInt>) -> BigRational {
    BigRational::from_integer(value.into())
}

pub fn power_of_two(exponent: i64) -> BigRational {
    let size = whole(BigInt::from(1) << exponent.unsigned_abs());
    if exponent < 0 { size.recip() } else { size }
}

/// Does not use `Dyadic::to_rational`, which is under test.
pub fn exact(x: &Dyadic) -> BigRational {
    let scale = power_of_two(x.exponent);
    BigRational::new_raw(&x.mantissa * scale.numer(), scale.denom().clone())
}

#[track_caller]
pub fn assert_contains(interval: &Interval, value: &BigRational) {
    assert!(at_most(&exact(&interval.lo), value) && at_most(value, &exact(&interval.hi)), "{value} ∉ {interval:?}");
}

/// Containment alone would pass an interval of any width.
#[track_caller]
pub fn assert_narrow(interval: &Interval, bits: u32) {
    let allowed = power_of_two(interval.abs().hi.magnitude().max(0) - i64::from(bits));
    assert!(exact(&interval.hi) - exact(&interval.lo) <= allowed, "{interval:?} has fewer than {bits} bits");
}
