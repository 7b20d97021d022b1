//! Factoring a polynomial modulo a small prime, after Cantor and Zassenhaus.

use super::linear::Field;
use super::polynomial::{divide, gcd, product, subtract_product};
use rand::{Rng, SeedableRng};
use rug::{Integer, Rational};

/// The integers modulo an odd prime below 2^31.
pub struct Prime(pub u64);

impl Field for Prime {
    type Element = u64;

    fn integer(&self, value: i64) -> u64 {
        value.rem_euclid(self.0 as i64) as u64
    }

    fn is_zero(&self, x: &u64) -> bool {
        *x == 0
    }

    fn multiply(&self, a: &u64, b: &u64) -> u64 {
        a * b % self.0
    }

    fn subtract_product(&self, x: &mut u64, a: &u64, b: &u64) {
        *x = (*x + (self.0 - a) * b) % self.0;
    }

    fn invert(&self, x: &u64) -> u64 {
        let exponent = self.0 - 2;
        (0..=exponent.ilog2())
            .rev()
            .fold(1, |power, bit| power * power % self.0 * if exponent >> bit & 1 == 1 { *x } else { 1 } % self.0)
    }
}

impl Prime {
    /// None if the prime divides the denominator.
    pub fn residue(&self, x: &Rational) -> Option<u64> {
        let [top, bottom] = [x.numer(), x.denom()].map(|part| u64::from(part.mod_u(self.0 as u32)));
        match bottom {
            0 => None,
            1 => Some(top),
            _ => Some(self.multiply(&top, &self.invert(&bottom))),
        }
    }

    pub fn reduce(&self, p: &[Integer]) -> Vec<u64> {
        super::polynomial::trimmed(self, p.iter().map(|c| c.mod_u(self.0 as u32).into()).collect())
    }

    fn power(&self, base: &[u64], exponent: &Integer, modulus: &[u64]) -> Vec<u64> {
        let times = |a: &[u64], b: &[u64]| divide(self, &product(self, a, b), modulus).1;
        (0..exponent.significant_bits()).rev().fold(vec![1], |power, bit| {
            let square = times(&power, &power);
            if exponent.get_bit(bit) { times(&square, base) } else { square }
        })
    }

    /// The monic irreducible factors of a monic polynomial with no repeated factor.
    pub fn factors(&self, polynomial: &[u64]) -> Vec<Vec<u64>> {
        let mut rest = polynomial.to_vec();
        let mut frobenius = vec![0, 1];
        let mut factors = Vec::new();
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(self.0);
        let mut degree = 1;
        while 2 * degree < rest.len() {
            frobenius = self.power(&frobenius, &self.0.into(), &rest);
            let part = gcd(self, &rest, &subtract_product(self, &frobenius, &[0, 1], &[1]));
            rest = divide(self, &rest, &part).0;
            let half = Integer::from(Integer::u_pow_u(self.0 as u32, degree as u32)) >> 1;
            let mut unsplit = vec![part];
            while let Some(part) = unsplit.pop() {
                if part.len() <= degree + 1 {
                    factors.extend((part.len() > 1).then_some(part));
                    continue;
                }
                let probe: Vec<u64> = (1..part.len()).map(|_| random.random_range(1..self.0)).collect();
                let divisor = gcd(self, &part, &subtract_product(self, &self.power(&probe, &half, &part), &[1], &[1]));
                unsplit.extend([divide(self, &part, &divisor).0, divisor]);
            }
            degree += 1;
        }
        factors.extend((rest.len() > 1).then_some(rest));
        factors
    }
}
