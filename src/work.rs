//! Work: the prover's own measure of time, which is the same on every machine and at every thread count.

use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul, Sub};
use std::time::Duration;

/// A count of operations, weighted to be about the nanoseconds that they take on one core of a server.
///
/// The prover chooses by work, and asks the clock only whether a step would end in time. So a run that the deadline
/// does not touch can be repeated to the byte. The arithmetic saturates.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Work(u64);

impl Work {
    pub const ZERO: Self = Self(0);
    pub const MAX: Self = Self(u64::MAX);

    pub const fn nanoseconds(count: u64) -> Self {
        Self(count)
    }

    pub const fn microseconds(count: u64) -> Self {
        Self(count.saturating_mul(1_000))
    }

    pub const fn milliseconds(count: u64) -> Self {
        Self(count.saturating_mul(1_000_000))
    }

    pub const fn as_nanoseconds(self) -> u64 {
        self.0
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self((self.0 as f64 * factor) as u64)
    }
}

impl From<Duration> for Work {
    fn from(time: Duration) -> Self {
        Self(time.as_nanos().try_into().unwrap_or(u64::MAX))
    }
}

impl From<Work> for Duration {
    fn from(work: Work) -> Self {
        Self::from_nanos(work.0)
    }
}

impl Add for Work {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl AddAssign for Work {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Work {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl Mul<usize> for Work {
    type Output = Self;

    fn mul(self, count: usize) -> Self {
        Self(self.0.saturating_mul(count as u64))
    }
}

impl Div<usize> for Work {
    type Output = Self;

    fn div(self, parts: usize) -> Self {
        Self(self.0 / parts.max(1) as u64)
    }
}

/// How many steps of the given cost fit.
impl Div for Work {
    type Output = usize;

    fn div(self, step: Self) -> usize {
        (self.0 / step.0.max(1)).try_into().unwrap_or(usize::MAX)
    }
}

impl std::iter::Sum for Work {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::ZERO, Add::add)
    }
}

impl fmt::Display for Work {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:.1} ms of work", self.0 as f64 / 1e6)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_saturates() {
        let step = Work::milliseconds(3);
        assert_eq!(Work::MAX + step, Work::MAX);
        assert_eq!(Work::MAX * 2, Work::MAX);
        assert_eq!(step - Work::MAX, Work::ZERO);
        assert_eq!(step.scaled(f64::INFINITY), Work::MAX);
    }

    #[test]
    fn a_quotient_counts_whole_steps() {
        assert_eq!(Work::milliseconds(1) / Work::microseconds(300), 3);
    }
}
