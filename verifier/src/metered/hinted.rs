//! Rule `extension`: the entries of a family and the number α as elements of Q(θ), from hints that are checked.

use super::{Calculator, IntegerMatrix};
use crate::arithmetic::elementary::{cos_sin, pi};
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::interval::Interval;
use crate::arithmetic::radicals::Reals;
use crate::error::{At, Condition, Result, require};
use crate::family::Family;
use crate::format::v2::Extension;
use crate::limits::Limit;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};
use std::cell::Cell;

/// Enough to tell the cosines of neighbouring multiples of π/q apart, for every q of 32 bits.
const ANGLE_PRECISION: u32 = 128;

/// Each as (row, column, value).
type Entries = Vec<(usize, usize, Element)>;

impl<'a> Calculator<'a> {
    /// Condition `sign-change`, and the field Q(θ).
    pub fn extension(self, stated: &Extension) -> Result<Field<'a>> {
        let (field, _) =
            self.field(&stated.polynomial, &stated.interval, stated.precision).at(|| "the extension".into())?;
        Ok(field)
    }

    /// The family with each entry replaced by the matrix that multiplies by it, in the basis 1, θ, θ², …
    pub fn over_the_rationals(self, family: &Family, stated: &Extension) -> Result<Family> {
        let field = self.extension(stated)?;
        let hinted = Hinted::new(&field, stated, self);
        let matrices = hinted.matrices(family)?;
        let degree = field.modulus().len() - 1;
        let n = family.real_dimension().saturating_mul(degree);
        self.meter.within(Limit::Degree, n)?;
        self.with_matrices(family, |j| {
            let mut cells = Vec::new();
            for (row, column, entry) in &matrices[j] {
                for (k, multiple) in hinted.multiples(entry, degree)?.iter().enumerate() {
                    let cell = |(i, coefficient)| (row * degree + i, column * degree + k, coefficient);
                    cells.extend(multiple.coefficients().enumerate().map(cell));
                }
            }
            IntegerMatrix::from_entries(n, cells, self.meter)?.to_table()
        })
    }
}

pub struct Hinted<'a> {
    field: &'a Field<'a>,
    stated: &'a Extension,
    /// How many hints have been read.
    used: Cell<usize>,
    calc: Calculator<'a>,
}

impl<'a> Hinted<'a> {
    pub fn new(field: &'a Field<'a>, stated: &'a Extension, calc: Calculator<'a>) -> Self {
        Self { field, stated, used: 0.into(), calc }
    }

    /// The entries of each matrix. They must use up the hints.
    pub fn matrices(&self, family: &Family) -> Result<Vec<Entries>> {
        let matrices = self.read(family)?;
        self.require_used_up().map(|()| matrices)
    }

    /// The same from the next hints, of which some may be left.
    pub fn read(&self, family: &Family) -> Result<Vec<Entries>> {
        let mut matrices = Vec::new();
        for j in 0..family.count() {
            let mut entries = family.algebraic_matrix(j, self, self.calc.meter)?;
            entries.retain(|(_, _, value)| !value.is_zero());
            matrices.push(entries);
        }
        Ok(matrices)
    }

    pub fn require_used_up(&self) -> Result<()> {
        require!(self.used.get() == self.stated.hints.len(), Shape, "there are more hints than the entries need");
        Ok(())
    }

    /// Condition `sign-change`: the stated α is a root of m between the two ends. Returns 1/α.
    pub fn inverse_alpha(&self, m: &[BigInt], [lo, hi]: &[BigRational; 2]) -> Result<Element> {
        let alpha = self.stated.alpha.as_ref().expect("only an extension with an α holds an algebraic number");
        let alpha = self.calc.element(self.field, alpha)?;
        for (less, greater) in [(&Element::rational(lo), &alpha), (&alpha, &Element::rational(hi))] {
            let sign = self.field.sign(&self.field.subtract(greater, less)?, Condition::SignChange)?;
            require!(sign.is_ge(), SignChange, "the extension's α is outside the interval");
        }
        // m(α) = m₀ + α·rest is zero just when −rest/m₀ is the inverse of α.
        let mut rest = Element::integer(0);
        for coefficient in m[1..].iter().rev() {
            rest = self.sum(&self.product(&rest, &alpha)?, &Element::rational(&coefficient.clone().into()))?;
        }
        let inverse = self.product(&rest, &Element::rational(&BigRational::new(-BigInt::one(), m[0].clone())))?;
        require!(self.is_one(&self.product(&alpha, &inverse)?)?, SignChange, "the extension's α is not a root");
        Ok(inverse)
    }

    /// x, xθ, xθ², …, each charged for a denominator beside every coefficient.
    fn multiples(&self, x: &Element, count: usize) -> Result<Vec<Element>> {
        let mut multiples = vec![x.clone()];
        while multiples.len() < count {
            let theta = self.field.element(&[BigRational::zero(), BigRational::one()])?;
            multiples.push(self.product(&multiples[multiples.len() - 1], &theta)?);
        }
        self.calc.meter.memory(&[count, multiples.iter().map(Element::bytes).sum()])?;
        Ok(multiples)
    }

    /// The next hint, and its number.
    fn hint(&self) -> Result<(Element, usize)> {
        let used = self.used.replace(self.used.get() + 1);
        let hint = self.stated.hints.get(used).ok_or_else(|| Condition::Shape.fail("a hint is missing"))?;
        Ok((self.kept(self.calc.element(self.field, hint)?)?, used + 1))
    }

    /// Every result is charged as if it were kept, with the three copies that the real form of a complex entry adds.
    fn kept(&self, x: Element) -> Result<Element> {
        let x = self.field.lowest_terms(x)?;
        self.calc.meter.memory(&[4, x.bytes()]).map(|()| x)
    }

    fn are_equal(&self, x: &Element, y: &Element) -> Result<bool> {
        Ok(self.field.subtract(x, y)?.is_zero())
    }

    fn is_one(&self, x: &Element) -> Result<bool> {
        self.are_equal(x, &Element::integer(1))
    }

    /// T_q(x), by T_(k+1) = 2x·T_k − T_(k−1).
    fn chebyshev(&self, q: u32, x: &Element) -> Result<Element> {
        let twice = self.sum(x, x)?;
        let mut previous = Element::integer(1);
        let mut value = x.clone();
        for _ in 1..q {
            let next = self.sum(&self.product(&twice, &value)?, &previous.negated())?;
            previous = std::mem::replace(&mut value, next);
        }
        Ok(value)
    }
}

impl Reals for Hinted<'_> {
    type Real = Element;

    fn rational(&self, value: &BigRational) -> Element {
        Element::rational(value)
    }

    fn as_rational(&self, x: &Element) -> Result<Option<BigRational>> {
        Ok(self.field.lowest_terms(x.clone())?.as_rational())
    }

    fn is_zero(&self, x: &Element) -> bool {
        x.is_zero()
    }

    fn is_negative(&self, x: &Element) -> Result<bool> {
        Ok(self.field.sign(x, Condition::Rational)?.is_lt())
    }

    fn negative(&self, x: &Element) -> Element {
        x.negated()
    }

    fn sum(&self, x: &Element, y: &Element) -> Result<Element> {
        self.kept(self.field.add(x, y)?)
    }

    fn product(&self, x: &Element, y: &Element) -> Result<Element> {
        self.kept(self.field.multiply(x, y)?)
    }

    fn inverse(&self, x: &Element) -> Result<Element> {
        let (hint, number) = self.hint()?;
        require!(self.is_one(&self.product(x, &hint)?)?, Rational, "hint {number} is not the inverse of |x|²");
        Ok(hint)
    }

    fn root(&self, x: &Element, q: u32) -> Result<Element> {
        let (hint, number) = self.hint()?;
        let power = (1..q).try_fold(hint.clone(), |power, _| self.product(&power, &hint))?;
        require!(self.are_equal(&power, x)?, Rational, "hint {number} is not a root");
        require!(!self.is_negative(&hint)?, Rational, "hint {number} is the negative root");
        Ok(hint)
    }

    /// T_q(x)² = 1 only for the cosines of the multiples of π/q, and those are at least 2/q² apart.
    fn cosine(&self, p: u32, q: u32) -> Result<Element> {
        let (hint, number) = self.hint()?;
        let value = self.chebyshev(q, &hint)?;
        require!(self.is_one(&self.product(&value, &value)?)?, Rational, "hint {number} is not a cosine");

        let meter = self.calc.meter;
        let enclosed =
            |top: u32, bottom: BigInt| Interval::rational(&BigRational::new(top.into(), bottom), ANGLE_PRECISION);
        let (cosine, _) = cos_sin(&(&pi(ANGLE_PRECISION, meter)? * &enclosed(p, q.into())), meter)?;
        let distance = (&self.field.enclose(&hint)? - &cosine).abs();
        let is_near = distance.is_at_most(&enclosed(1, BigInt::from(q).pow(2)));
        require!(is_near, Rational, "hint {number} is the cosine of another angle");
        Ok(hint)
    }
}
