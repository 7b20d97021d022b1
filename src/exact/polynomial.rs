//! Polynomials as coefficients from the constant term up, with no leading zero.

use super::linear::{Field, Rationals};
use rug::{Float, Integer, Rational};

pub fn trimmed<F: Field>(field: &F, mut p: Vec<F::Element>) -> Vec<F::Element> {
    while p.last().is_some_and(|c| field.is_zero(c)) {
        p.pop();
    }
    p
}

pub fn product<F: Field>(field: &F, a: &[F::Element], b: &[F::Element]) -> Vec<F::Element> {
    subtract_product(field, &[], a, b).iter().map(|c| field.negate(c)).collect()
}

/// c − a·b.
pub fn subtract_product<F: Field>(field: &F, c: &[F::Element], a: &[F::Element], b: &[F::Element]) -> Vec<F::Element> {
    let mut result = c.to_vec();
    result.resize(c.len().max((a.len() + b.len()).saturating_sub(1)), field.integer(0));
    for (i, x) in a.iter().enumerate().filter(|(_, x)| !field.is_zero(x)) {
        result[i..].iter_mut().zip(b).for_each(|(cell, y)| field.subtract_product(cell, x, y));
    }
    trimmed(field, result)
}

/// Quotient and remainder, for a divisor that is not zero.
pub fn divide<F: Field>(field: &F, a: &[F::Element], b: &[F::Element]) -> (Vec<F::Element>, Vec<F::Element>) {
    let mut rest = a.to_vec();
    let mut quotient = Vec::new();
    let inverse = field.invert(&b[b.len() - 1]);
    for shift in (0..(a.len() + 1).saturating_sub(b.len())).rev() {
        let factor = field.multiply(&rest[shift + b.len() - 1], &inverse);
        rest.pop();
        if !field.is_zero(&factor) {
            rest[shift..].iter_mut().zip(b).for_each(|(cell, y)| field.subtract_product(cell, &factor, y));
        }
        quotient.push(factor);
    }
    quotient.reverse();
    (quotient, trimmed(field, rest))
}

pub fn monic<F: Field>(field: &F, p: &[F::Element]) -> Vec<F::Element> {
    p.last().map_or(Vec::new(), |lead| product(field, p, &[field.invert(lead)]))
}

/// The monic greatest common divisor.
pub fn gcd<F: Field>(field: &F, a: &[F::Element], b: &[F::Element]) -> Vec<F::Element> {
    let mut a = monic(field, a);
    let mut b = monic(field, b);
    while !b.is_empty() {
        (a, b) = (b.clone(), monic(field, &divide(field, &a, &b).1));
    }
    a
}

/// The inverse of a modulo a polynomial that it is coprime to.
pub fn inverse_modulo<F: Field>(field: &F, a: &[F::Element], modulus: &[F::Element]) -> Vec<F::Element> {
    let mut older = (modulus.to_vec(), Vec::new());
    let mut newer = (divide(field, a, modulus).1, vec![field.integer(1)]);
    while newer.0.len() > 1 {
        let (quotient, rest) = divide(field, &older.0, &newer.0);
        let cofactor = subtract_product(field, &older.1, &quotient, &newer.1);
        // Monic remainders keep the coefficients short.
        let unit = [rest.last().map_or(field.integer(1), |lead| field.invert(lead))];
        older = std::mem::replace(&mut newer, (product(field, &rest, &unit), product(field, &cofactor, &unit)));
    }
    newer.0.first().map_or(Vec::new(), |unit| product(field, &newer.1, &[field.invert(unit)]))
}

pub fn derivative<F: Field>(field: &F, p: &[F::Element]) -> Vec<F::Element> {
    trimmed(field, (1..).zip(p.iter().skip(1)).map(|(power, c)| field.multiply(c, &field.integer(power))).collect())
}

pub fn over_one_denominator(p: &[Rational]) -> (Vec<Integer>, Integer) {
    let denominator =
        p.iter().fold(Integer::from(1), |all, c| if all.is_divisible(c.denom()) { all } else { all.lcm(c.denom()) });
    (p.iter().map(|c| Integer::from(&denominator / c.denom()) * c.numer()).collect(), denominator)
}

/// The multiple with coprime integer coefficients and a positive leading one.
pub fn primitive(p: &[Rational]) -> Vec<Integer> {
    let (whole, _) = over_one_denominator(p);
    let content =
        whole.iter().fold(Integer::new(), |all, c| all.gcd(c)) * whole.last().map_or(1, |lead| lead.cmp0() as i32);
    whole.into_iter().map(|c| c / &content).collect()
}

pub fn to_rationals(p: &[Integer]) -> Vec<Rational> {
    p.iter().map(Rational::from).collect()
}

/// p(sign·x^step).
pub fn substituted(p: &[Integer], negate: bool, step: usize) -> Vec<Rational> {
    let mut result = vec![Rational::new(); (p.len() - 1) * step + 1];
    for (power, c) in p.iter().enumerate() {
        result[power * step] = Rational::from(c) * if negate && power % 2 == 1 { -1 } else { 1 };
    }
    result
}

pub fn evaluate(p: &[Rational], x: &Float) -> Float {
    p.iter().rev().fold(Float::new(x.prec()), |value, c| value * x + c)
}

/// p(x)/p′(x), which for a simple root nearby is the distance to it.
pub fn newton_step(p: &[Integer], x: &Float) -> Float {
    let p = to_rationals(p);
    evaluate(&p, x) / evaluate(&derivative(&Rationals, &p), x)
}

/// The monic polynomial whose roots have these power sums.
pub fn from_power_sums(sums: &[Rational]) -> Vec<Rational> {
    let mut descending = vec![Rational::from(1)];
    for k in 1..=sums.len() {
        let total: Rational = descending.iter().rev().zip(sums).map(|(c, sum)| Rational::from(c * sum)).sum();
        descending.push(-total / k as u32);
    }
    descending.into_iter().rev().collect()
}
