//! Factoring over the rationals by Zassenhaus's method: factor modulo a prime, lift, and recombine.

use super::linear::{Field, Rationals};
use super::modular::Prime;
use super::polynomial::{
    derivative, divide, gcd, inverse_modulo, monic, newton_step, primitive, product, subtract_product, to_rationals,
};
use crate::deadline::Deadline;
use crate::work::Work;
use rug::ops::RemRounding;
use rug::{Float, Integer, Rational};

/// Subsets tried before the rest is left as one factor, which is then not known to be irreducible.
const MOST_SUBSETS: usize = 20_000;

/// The integers modulo a prime power. Only units are ever inverted.
struct Residues(Integer);

impl Field for Residues {
    type Element = Integer;

    fn integer(&self, value: i64) -> Integer {
        Integer::from(value).rem_euc(&self.0)
    }

    fn is_zero(&self, x: &Integer) -> bool {
        x.is_zero()
    }

    fn multiply(&self, a: &Integer, b: &Integer) -> Integer {
        Integer::from(a * b).rem_euc(&self.0)
    }

    fn subtract_product(&self, x: &mut Integer, a: &Integer, b: &Integer) {
        *x -= a * b;
        x.modulo_mut(&self.0);
    }

    fn invert(&self, x: &Integer) -> Integer {
        x.clone().invert(&self.0).unwrap_or_default()
    }
}

/// The monic factor modulo a power of the prime above `bound` that agrees with `factor`, by Newton's method.
fn lift(prime: &Prime, f: &[Integer], factor: &[u64], bound: &Integer) -> (Vec<Integer>, Residues) {
    let widen = |p: &[u64]| p.iter().map(|&c| Integer::from(c)).collect::<Vec<_>>();
    let cofactor = divide(prime, &prime.reduce(f), factor).0;
    let mut g = widen(factor);
    let mut inverse = widen(&inverse_modulo(prime, &cofactor, factor));
    let mut ring = Residues(prime.0.into());
    while ring.0 <= *bound {
        ring = Residues(ring.0.square());
        let reduced: Vec<Integer> = f.iter().map(|c| c.clone().rem_euc(&ring.0)).collect();
        let times = |a: &[Integer], b: &[Integer], g: &[Integer]| divide(&ring, &product(&ring, a, b), g).1;
        let correction = times(&divide(&ring, &reduced, &g).1, &inverse, &g);
        g = subtract_product(&ring, &g, &correction, &[ring.integer(-1)]);
        let defect =
            subtract_product(&ring, &[2.into()], &times(&divide(&ring, &reduced, &g).0, &inverse, &g), &[1.into()]);
        inverse = times(&inverse, &defect, &g);
    }
    (g, ring)
}

/// Primes modulo which f keeps its degree and has no repeated factor, among the first few tried.
fn good_primes(f: &[Integer], tries: usize) -> impl Iterator<Item = (Prime, Vec<u64>)> {
    let primes = std::iter::successors(Some(Integer::from(101)), |p| Some(p.clone().next_prime())).take(tries);
    primes.map(|p| Prime(p.to_u64_wrapping())).filter_map(|prime| {
        let reduced = monic(&prime, &prime.reduce(f));
        (reduced.len() == f.len() && gcd(&prime, &reduced, &derivative(&prime, &reduced)).len() == 1)
            .then_some((prime, reduced))
    })
}

/// The same as `factors`, unless that would take long or not end in time.
pub fn affordable_factors(polynomial: &[Rational], deadline: &Deadline) -> Option<Vec<Vec<Integer>>> {
    const MOST_WORK: Work = Work::milliseconds(400);
    /// Lifting takes degree² multiplications, each about this times words^1.6. It is a fit to measured times.
    const STEP: Work = Work::nanoseconds(30);
    let bits = primitive(polynomial).iter().map(Integer::significant_bits).max().unwrap_or(0);
    let words = 1.0 + (f64::from(bits) + polynomial.len() as f64) / 64.0;
    let cost = STEP.scaled(words.powf(1.6)) * polynomial.len().pow(2);
    (cost < MOST_WORK && deadline.allows(cost)).then(|| factors(polynomial))
}

/// The factor with a root nearest to x, if that is within the relative tolerance.
pub fn factor_at(candidates: &[Vec<Integer>], x: &Float, tolerance: f64) -> Option<Vec<Integer>> {
    let distance = |factor: &Vec<Integer>| (newton_step(factor, x) / x).abs();
    let nearest = candidates.iter().map(|factor| (distance(factor), factor)).min_by(|a, b| a.0.total_cmp(&b.0))?;
    (nearest.0 < tolerance).then(|| nearest.1.clone())
}

/// The distinct irreducible factors of a polynomial, other than x, from the lowest degree up.
fn factors(polynomial: &[Rational]) -> Vec<Vec<Integer>> {
    let polynomial = &polynomial[polynomial.iter().take_while(|c| c.is_zero()).count()..];
    let mut f = primitive(polynomial);
    if f.len() > 2 && good_primes(&f, 3).next().is_none() {
        f = primitive(
            &divide(&Rationals, polynomial, &gcd(&Rationals, polynomial, &derivative(&Rationals, polynomial))).0,
        );
    }
    let splittings = good_primes(&f, if f.len() > 2 { 1000 } else { 0 }).take(1 + f.len().min(24) / 8);
    let fewest =
        splittings.map(|(prime, reduced)| (prime.factors(&reduced), prime)).min_by_key(|(factors, _)| factors.len());
    let Some((local, prime)) = fewest.filter(|(local, _)| local.len() > 1) else {
        return if f.len() > 1 { vec![f] } else { Vec::new() };
    };
    // Mignotte's bound on the sum of the coefficients of a factor times the leading coefficient, doubled for the sign.
    let bound = (f.iter().map(|c| c.clone().abs()).sum::<Integer>() * &f[f.len() - 1]) << f.len() as u32;
    let (mut lifted, mut rings): (Vec<_>, Vec<_>) = local.iter().map(|factor| lift(&prime, &f, factor, &bound)).unzip();
    let ring = rings.swap_remove(0);
    let mut found = Vec::new();
    let mut size = 1;
    let mut tried = 0;
    while 2 * size <= lifted.len() && tried < MOST_SUBSETS {
        let mut subsets = subsets(lifted.len(), size).take(MOST_SUBSETS).inspect(|_| tried += 1);
        match subsets.find_map(|subset| true_factor(&ring, &f, &lifted, &subset).map(|split| (subset, split))) {
            Some((subset, (factor, rest))) => {
                subset.iter().rev().for_each(|&k| drop(lifted.remove(k)));
                found.push(factor);
                f = rest;
            }
            None => size += 1,
        }
    }
    found.push(f);
    found.sort_by_key(Vec::len);
    found
}

/// The product of some lifted factors and its cofactor, if it divides f over the integers.
fn true_factor(
    ring: &Residues,
    f: &[Integer],
    lifted: &[Vec<Integer>],
    subset: &[usize],
) -> Option<(Vec<Integer>, Vec<Integer>)> {
    let lead = &f[f.len() - 1];
    let signed = |c: Integer| if Integer::from(&c << 1) > ring.0 { c - &ring.0 } else { c };
    // The value of a factor at an integer divides that of f, which is far quicker to refute than the division. The
    // value at 0 is not enough: for a polynomial in a power of x, thousands of subsets pass that test.
    let value_divides = |value: fn(&[Integer]) -> Integer| {
        let own = signed(subset.iter().fold(lead.clone(), |all, &k| ring.multiply(&all, &value(&lifted[k]))));
        (value(f) * lead).is_divisible(&own)
    };
    if !value_divides(|p| p[0].clone()) || !value_divides(|p| p.iter().sum()) {
        return None;
    }
    let all = subset.iter().fold(vec![lead.clone()], |all, &k| product(ring, &all, &lifted[k]));
    let factor: Vec<Rational> = all.into_iter().map(|c| signed(c).into()).collect();
    let (rest, remainder) = divide(&Rationals, &to_rationals(f), &factor);
    remainder.is_empty().then(|| (primitive(&factor), primitive(&rest)))
}

/// The increasing lists of `size` numbers below `count`.
fn subsets(count: usize, size: usize) -> impl Iterator<Item = Vec<usize>> {
    std::iter::successors(Some((0..size).collect::<Vec<_>>()), move |subset| {
        let position = (0..size).rfind(|&k| subset[k] + size < count + k)?;
        Some(subset[..position].iter().copied().chain(subset[position] + 1..).take(size).collect())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn polynomial(coefficients: &[i64]) -> Vec<Rational> {
        coefficients.iter().map(|&c| c.into()).collect()
    }

    #[test]
    fn recovers_the_factors_of_a_product() {
        // x⁴ − 10x² + 1 splits modulo every prime, and one factor is repeated.
        let parts = [&[-3, 2][..], &[-1, -1, 1], &[-7, 0, 0, 5], &[1, 0, -10, 0, 1]].map(polynomial);
        let all =
            parts.iter().chain(&parts[1..2]).fold(polynomial(&[0, 1]), |all, part| product(&Rationals, &all, part));
        assert_eq!(factors(&all), parts.map(|part| primitive(&part)));
    }

    /// Modulo a prime it has many factors whose constant terms multiply to ±1.
    #[test]
    fn a_unit_polynomial_in_a_high_power_of_x_is_irreducible() {
        let whole = super::super::polynomial::substituted(&[-1, 10252, -316, 1].map(Integer::from), false, 40);
        assert_eq!(factors(&whole), [primitive(&whole)]);
    }

    #[test]
    fn splits_x_to_the_24_minus_1_into_cyclotomic_polynomials() {
        let found = factors(&super::super::polynomial::substituted(&[(-1).into(), 1.into()], false, 24));
        assert_eq!(found.iter().map(|factor| factor.len() - 1).collect::<Vec<_>>(), [1, 1, 2, 2, 2, 4, 4, 8]);
    }
}
