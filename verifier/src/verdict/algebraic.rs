//! A checked polynomial in words, and its root in closed form where that is simple.

use super::Theorem;
use crate::arithmetic::interval::Interval;
use crate::arithmetic::rational::gcd;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use std::fmt;

/// Such as `x^2 - x - 1`.
pub fn polynomial_text(coefficients: &[BigInt]) -> String {
    let mut text = String::new();
    for (power, c) in coefficients.iter().enumerate().rev().filter(|(_, c)| !c.is_zero()) {
        text += match (text.is_empty(), c.is_negative()) {
            (true, negative) => &"-"[..usize::from(negative)],
            (false, true) => " - ",
            (false, false) => " + ",
        };
        if power == 0 || !c.abs().is_one() {
            text += &c.abs().to_string();
        }
        match power {
            0 => {}
            1 => text.push('x'),
            _ => text += &format!("x^{power}"),
        }
    }
    text
}

/// ((whole + multiple·√radicand)/denominator)^(1/root).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ClosedForm {
    pub whole: BigInt,
    pub multiple: BigInt,
    pub radicand: BigInt,
    pub denominator: BigInt,
    pub root: usize,
}

impl ClosedForm {
    const MOST_BITS: u64 = 64;

    /// For a polynomial that is linear or quadratic in a power of x. The JSR is not negative, which picks the
    /// root of that power, and the bounds pick the sign of the square root.
    pub(super) fn new(theorem: &Theorem) -> Option<Self> {
        let polynomial = theorem.polynomial.as_ref().filter(|it| it.iter().all(|c| c.bits() <= Self::MOST_BITS))?;
        let root = (0..polynomial.len()).filter(|&k| !polynomial[k].is_zero()).fold(0, |root: usize, k| root.gcd(&k));
        let sign = polynomial.last()?.signum();
        let reduced: Vec<BigInt> = polynomial.iter().step_by(root.max(1)).map(|c| c * &sign).collect();
        let (mut whole, mut multiple, mut radicand, denominator) = match &reduced[..] {
            [b, a] => (-b, BigInt::ZERO, BigInt::one(), a.clone()),
            [c, b, a] => {
                let ends = [&theorem.lower, &theorem.upper].map(|end| Interval::rational(end, 256));
                let power = Interval::new(ends[0].lo.clone(), ends[1].hi.clone(), 256).pow(root);
                let side = &(&power * &Interval::integer(a * 2, 256)) + &Interval::integer(b.clone(), 256);
                let sign = side.excludes_zero().then(|| side.lo.mantissa.signum())?;
                (-b, sign, b * b - a * c * 4, a * 2)
            }
            _ => return None,
        };
        for factor in 2..1000u32 {
            while radicand.is_positive() && (&radicand % (factor * factor)).is_zero() {
                (radicand, multiple) = (radicand / (factor * factor), multiple * factor);
            }
        }
        if radicand.is_one() {
            whole += std::mem::take(&mut multiple);
        }
        let shared = gcd(&gcd(&whole, &multiple), &denominator);
        Some(Self {
            whole: whole / &shared,
            multiple: multiple / &shared,
            radicand,
            denominator: denominator / &shared,
            root,
        })
    }
}

impl fmt::Display for ClosedForm {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { whole, multiple, radicand, denominator, root } = self;
        let mut text = whole.to_string();
        if !multiple.is_zero() {
            let size = if multiple.abs().is_one() { String::new() } else { multiple.abs().to_string() };
            text += &format!("{}{size}√{radicand}", if multiple.is_negative() { '-' } else { '+' });
        }
        if !denominator.is_one() {
            text = if multiple.is_zero() { format!("{text}/{denominator}") } else { format!("({text})/{denominator}") };
        }
        let base = if multiple.is_zero() && denominator.is_one() { text.clone() } else { format!("({text})") };
        match root {
            1 => write!(out, "{text}"),
            2 if multiple.is_zero() => write!(out, "√{base}"),
            _ => write!(out, "{base}^(1/{root})"),
        }
    }
}
