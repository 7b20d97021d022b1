//! Exact arithmetic with a real algebraic number α, as polynomials in α modulo a polynomial m with m(α) = 0.
//! An identity modulo m holds at α whether or not m is irreducible. Under the rule `extension`, θ and its polynomial take
//! their places.

use super::interval::Interval;
use super::polynomial::{self, height};
use super::rational::{at_most, charge, common_denominator, gcd, words};
use crate::error::{Condition, Result, require};
use crate::limits::{Limit, Meter};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use std::cmp::Ordering;

/// p(α)/denominator, where p has degree below that of m and no leading zero, and the denominator is positive.
#[derive(Debug, Clone)]
pub struct Element {
    numerator: Vec<BigInt>,
    denominator: BigInt,
}

impl Element {
    pub fn rational(value: &BigRational) -> Self {
        Self::new(vec![value.numer().clone()], value.denom().clone())
    }

    pub fn integer(value: i64) -> Self {
        Self::new(vec![value.into()], BigInt::one())
    }

    fn new(mut numerator: Vec<BigInt>, denominator: BigInt) -> Self {
        while numerator.last().is_some_and(Zero::is_zero) {
            numerator.pop();
        }
        Self { numerator, denominator }
    }

    /// Its value, if it is a constant polynomial.
    pub(crate) fn as_rational(&self) -> Option<BigRational> {
        let constant = self.numerator.first().cloned().unwrap_or_default();
        (self.numerator.len() <= 1).then(|| BigRational::new_raw(constant, self.denominator.clone()))
    }

    /// Its coefficients of 1, α, α², …
    pub(crate) fn coefficients(&self) -> impl Iterator<Item = BigRational> {
        self.numerator.iter().map(|x| BigRational::new_raw(x.clone(), self.denominator.clone()))
    }

    /// Zero modulo m, and so at α.
    pub fn is_zero(&self) -> bool {
        self.numerator.is_empty()
    }

    /// About the memory that it takes.
    pub fn bytes(&self) -> usize {
        96 + self.numerator.iter().map(|x| 48 + 8 * words(x)).sum::<usize>() + 8 * words(&self.denominator)
    }

    pub fn negated(&self) -> Self {
        Self::new(self.numerator.iter().map(|x| -x).collect(), self.denominator.clone())
    }
}

pub struct Field<'a> {
    modulus: Vec<BigInt>,
    alpha: Interval,
    meter: &'a Meter,
}

impl<'a> Field<'a> {
    /// Condition `sign-change`: m has a positive root between the two ends.
    pub fn new(modulus: Vec<BigInt>, [lo, hi]: &[BigRational; 2], precision: u32, meter: &'a Meter) -> Result<Self> {
        meter.within(Limit::Degree, modulus.len().saturating_sub(1))?;
        require!(
            modulus.len() >= 2 && !modulus[0].is_zero() && modulus[modulus.len() - 1].is_positive(),
            SignChange,
            "the polynomial needs degree 1 or more, a non-zero constant term and a positive leading term"
        );
        require!(lo.is_positive() && at_most(lo, hi), SignChange, "the interval is empty or not positive");
        let sign_at = |x| polynomial::scaled_value(&modulus, x, meter).map(|value| value.signum());
        require!(!(sign_at(lo)? * sign_at(hi)?).is_positive(), SignChange, "the polynomial has one sign at both ends");
        let alpha =
            Interval::new(Interval::rational(lo, precision).lo, Interval::rational(hi, precision).hi, precision);
        Ok(Self { modulus, alpha, meter })
    }

    pub fn alpha(&self) -> &Interval {
        &self.alpha
    }

    pub fn modulus(&self) -> &[BigInt] {
        &self.modulus
    }

    /// Condition `shape`, for an element with this many coefficients.
    pub(crate) fn has_room_for(&self, coefficients: usize) -> Result<()> {
        require!(coefficients < self.modulus.len(), Shape, "an element has more coefficients than the degree");
        Ok(())
    }

    pub fn element(&self, coefficients: &[BigRational]) -> Result<Element> {
        self.has_room_for(coefficients.len())?;
        let (numerator, denominator) = common_denominator(coefficients, self.meter)?;
        Ok(Element::new(numerator, denominator))
    }

    pub fn add(&self, a: &Element, b: &Element) -> Result<Element> {
        self.meter.work(&[a.bytes() + b.bytes()])?;
        if a.is_zero() || b.is_zero() {
            return Ok(if a.is_zero() { b.clone() } else { a.clone() });
        }
        let size = height(&a.numerator).max(height(&b.numerator));
        self.meter.work(&[self.modulus.len(), size + 8, words(&a.denominator) + words(&b.denominator) + 8])?;
        let shared = if a.denominator == b.denominator {
            a.denominator.clone()
        } else {
            charge((&a.denominator).max(&b.denominator), self.meter)?;
            gcd(&a.denominator, &b.denominator)
        };
        let factors = [&b.denominator / &shared, &a.denominator / &shared];
        let mut sum = vec![BigInt::ZERO; a.numerator.len().max(b.numerator.len())];
        for (term, factor) in [a, b].into_iter().zip(&factors) {
            sum.iter_mut().zip(&term.numerator).for_each(|(cell, x)| *cell += x * factor);
        }
        Ok(Element::new(sum, &a.denominator * &factors[0]))
    }

    pub fn subtract(&self, a: &Element, b: &Element) -> Result<Element> {
        self.add(a, &b.negated())
    }

    pub fn multiply(&self, a: &Element, b: &Element) -> Result<Element> {
        self.meter.work(&[words(&a.denominator) + 12, words(&b.denominator) + 12])?;
        let mut rest = polynomial::product(&a.numerator, &b.numerator, self.meter)?;
        let mut denominator = &a.denominator * &b.denominator;
        let degree = self.modulus.len() - 1;
        let lead = &self.modulus[degree];
        while rest.len() > degree {
            let top = rest.pop().unwrap_or_default();
            self.meter.work(&[rest.len(), height(&rest) + words(&top) + 6, height(&self.modulus) + 6])?;
            if !lead.is_one() {
                rest.iter_mut().chain([&mut denominator]).for_each(|x| *x *= lead);
            }
            let start = rest.len() - degree;
            rest[start..].iter_mut().zip(&self.modulus).for_each(|(cell, m)| *cell -= &top * m);
        }
        Ok(Element::new(rest, denominator))
    }

    /// 1/α, from m(α) = 0.
    pub fn inverse_alpha(&self) -> Element {
        let sign = -self.modulus[0].signum();
        Element::new(self.modulus[1..].iter().map(|x| x * &sign).collect(), self.modulus[0].abs())
    }

    /// The same number in lowest terms, for one that is kept.
    pub fn lowest_terms(&self, x: Element) -> Result<Element> {
        let mut shared = x.denominator.clone();
        for coefficient in x.numerator.iter().chain([&x.denominator]) {
            if !shared.is_one() {
                charge(&shared, self.meter)?;
                shared = gcd(coefficient, &shared);
            }
        }
        self.meter.within(Limit::Digits, height(&x.numerator).saturating_sub(words(&shared)) * 19)?;
        Ok(Element::new(x.numerator.into_iter().map(|c| c / &shared).collect(), x.denominator / &shared))
    }

    /// Modulo the polynomial, for lists of the same length.
    pub(crate) fn are_equal(&self, a: &[Element], b: &[Element]) -> Result<bool> {
        for (x, y) in a.iter().zip(b) {
            if !self.subtract(x, y)?.is_zero() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Charges for keeping a vector in memory.
    pub fn keep(&self, vector: &[Element]) -> Result<()> {
        self.meter.memory(&[vector.iter().map(Element::bytes).sum()])
    }

    /// Passes on one of `count` entries of a table that is soon dropped, if a few such tables would fit in memory.
    pub fn one_of(&self, count: usize, x: Element) -> Result<Element> {
        self.meter.within(Limit::Memory, x.bytes().saturating_mul(count).saturating_mul(6)).map(|()| x)
    }

    pub fn enclose(&self, x: &Element) -> Result<Interval> {
        let inverse = BigRational::new_raw(BigInt::one(), x.denominator.clone());
        Ok(&polynomial::enclose(&x.numerator, &self.alpha, self.meter)?
            * &Interval::rational(&inverse, self.alpha.precision))
    }

    /// The sign at α. One that the enclosure of α leaves open leaves the given condition undecided.
    pub fn sign(&self, x: &Element, condition: Condition) -> Result<Ordering> {
        if x.is_zero() {
            return Ok(Ordering::Equal);
        }
        match polynomial::enclose(&x.numerator, &self.alpha, self.meter)? {
            value if value.lo.is_positive() => Ok(Ordering::Greater),
            value if value.hi.is_negative() => Ok(Ordering::Less),
            _ => Err(condition.undecided("a sign is wrong, for which the interval around α or θ is too wide")),
        }
    }
}
