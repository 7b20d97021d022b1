//! The Jacobian of a large non-negative product, solved by products with vectors alone.

use super::floats::exponent;
use crate::deadline::Deadline;
use crate::numeric::eigen::Eigenpair;
use crate::numeric::{Doubles, add_multiple, dot, largest};
use rug::Float;

/// Enough for a second eigenvalue at 0.99 of the first.
const MOST_STEPS: usize = 4000;
/// A series that has not converged by now is likely to be periodic, which averaging damps.
const PLAIN_STEPS: usize = 60;
const CONVERGED: f64 = 1e-14;

pub struct Perron<'a> {
    pub family: &'a Doubles,
    pub pair: &'a Eigenpair,
    pub pivot: usize,
    pub deadline: &'a Deadline,
}

impl Perron<'_> {
    /// The z with (μ − B)z = b − (y·b)v and z = 0 at the pivot, by the Neumann series.
    fn resolvent(&self, b: &[f64]) -> Option<Vec<f64>> {
        let Eigenpair { word, radius, vector, dual, .. } = self.pair;
        let mut z = b.to_vec();
        for step in (0..MOST_STEPS).take_while(|_| !self.deadline.has_passed()) {
            let mut next = self.family.word_image(word, &z, 1.0 / radius);
            add_multiple(&mut next, 1.0, b);
            if step > PLAIN_STEPS {
                next = next.iter().zip(&z).map(|(a, b)| (a + b) / 2.0).collect();
            }
            let along_root = dot(dual, &next);
            add_multiple(&mut next, -along_root, vector);
            add_multiple(&mut z, -1.0, &next);
            if largest(&z) <= CONVERGED * largest(&next).max(largest(b)) {
                let at_pivot = next[self.pivot] / vector[self.pivot];
                add_multiple(&mut next, -at_pivot, vector);
                next[self.pivot] = 0.0;
                return Some(next);
            }
            z = next;
        }
        None
    }

    /// The inverse of the Jacobian times a residual.
    pub fn correction(&self, residual: &[Float]) -> Option<Vec<Float>> {
        let shift = exponent(residual).unwrap_or(0);
        let residual: Vec<f64> = residual.iter().map(|x| (x.clone() >> shift).to_f64()).collect();
        let mut correction = self.resolvent(&residual)?;
        correction[self.pivot] = dot(&self.pair.dual, &residual);
        Some(correction.iter().map(|&x| Float::with_val(f64::MANTISSA_DIGITS, -x) << shift).collect())
    }

    /// The h of the verifier's evidence, for which (μ − B)h is 1 off the pivot.
    pub fn contracted_vector(&self) -> Option<Vec<f64>> {
        let dual = &self.pair.dual;
        let mut b = vec![1.0; dual.len()];
        b[self.pivot] -= dual.iter().sum::<f64>() / dual[self.pivot];
        Some(self.resolvent(&b)?.iter().map(|h| h.max(0.0)).collect())
    }
}
