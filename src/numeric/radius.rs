//! The averaged spectral radius ρ(Π)^(1/l) of a word, in doubles.

use super::{Doubles, add_multiple, generic, largest, scaled};
use nalgebra::DMatrix;

/// Above these dimensions a product is never formed, only applied to vectors.
const DENSE_UP_TO: usize = 200;
const DENSE_NONNEGATIVE_UP_TO: usize = 64;

pub fn forms_products(family: &Doubles) -> bool {
    family.n <= if family.nonnegative { DENSE_NONNEGATIVE_UP_TO } else { DENSE_UP_TO }
}

/// Nanoseconds, roughly, for a product of two matrices of the family's size.
pub fn product_cost(family: &Doubles) -> u64 {
    let n = family.n as u64;
    n * n * (n + 16) / 16 + 60
}

/// A matrix divided by its Frobenius norm, with the logarithm of that norm, so that long products stay in range.
#[derive(Clone)]
pub struct Normalised {
    pub matrix: DMatrix<f64>,
    pub log_norm: f64,
}

impl Normalised {
    fn new(mut matrix: DMatrix<f64>, log_factor: f64) -> Self {
        let norm = super::length(matrix.as_slice());
        if norm > 0.0 {
            matrix *= 1.0 / norm;
        }
        Self { matrix, log_norm: log_factor + norm.ln() }
    }

    pub fn identity(n: usize) -> Self {
        Self { matrix: DMatrix::identity(n, n), log_norm: 0.0 }
    }

    /// A_j times this.
    pub fn extended(&self, family: &Doubles, j: usize) -> Self {
        Self::new(family.times(j, &self.matrix), self.log_norm)
    }

    /// ρ^(1/length), by repeated squaring, which needs no simple eigenvalue. The norms of the powers bound it from
    /// above, so most words are dismissed as below `floor` after a few steps. Also returns the steps taken.
    pub fn radius(&self, length: usize, floor: f64) -> (Option<f64>, u64) {
        let (mut power, mut estimate, mut weight) =
            (self.matrix.clone(), self.log_norm / length as f64, 1.0 / length as f64);
        let (mut spare, mut previous) = (power.clone(), f64::NAN);
        for step in 0..56 {
            if estimate < floor.ln() || estimate == f64::NEG_INFINITY {
                return ((floor <= 0.0).then_some(0.0), step);
            }
            power.mul_to(&power, &mut spare);
            let Self { matrix, log_norm } = Self::new(spare, 0.0);
            (spare, power, weight) = (power, matrix, weight / 2.0);
            estimate += weight * log_norm;
            // Once the powers have settled, the remaining steps form a geometric series.
            if step > 8 && (log_norm - previous).abs() < 1e-15 * (1.0 + log_norm.abs()) && log_norm * weight > -1e-9 {
                estimate += weight * log_norm;
                return (Some(estimate.exp()).filter(|&radius| radius >= floor), step);
            }
            previous = log_norm;
        }
        (Some(estimate.exp()).filter(|&radius| radius >= floor), 56)
    }
}

/// The averaged spectral radius if it is at least `floor`, and the work that it took.
pub fn of_word(family: &Doubles, word: &[usize], floor: f64) -> (Option<f64>, u64) {
    if forms_products(family) {
        let product = word.iter().rev().fold(Normalised::identity(family.n), |product, &j| product.extended(family, j));
        let (radius, steps) = product.radius(word.len(), floor);
        return (radius, (steps + word.len() as u64) * product_cost(family));
    }
    let Dominant { radius, steps, .. } = dominant(family, word, floor);
    (Some(radius).filter(|&radius| radius >= floor), steps * word.len() as u64 * family.image_cost() / 2)
}

/// The outcome of power iteration.
pub struct Dominant {
    pub radius: f64,
    /// With greatest entry 1.
    pub vector: Vec<f64>,
    pub converged: bool,
    steps: u64,
}

/// The image of x under a word with greatest entry 1, and the averaged growth.
fn step(family: &Doubles, word: &[usize], x: &[f64]) -> (Vec<f64>, f64) {
    let (mut x, mut log_growth) = (x.to_vec(), 0.0);
    for &j in word.iter().rev() {
        x = family.image(j, &x, 1.0);
        let size = largest(&x);
        if size == 0.0 {
            return (x, 0.0);
        }
        (x, log_growth) = (scaled(&x, 1.0 / size), log_growth + size.ln());
    }
    (x, (log_growth / word.len() as f64).exp())
}

/// Power iteration. It stops early once a non-negative product is shown to be below `floor`, and where it does
/// not converge the radius is the mean growth of the later steps.
pub fn dominant(family: &Doubles, word: &[usize], floor: f64) -> Dominant {
    const PLAIN_STEPS: u64 = 60;
    let most = (4_000_000_000 / (word.len() as u64 * family.image_cost()))
        .clamp(40, if family.nonnegative { 3000 } else { 200 });
    let mut vector: Vec<f64> = (0..family.n).map(|i| if family.nonnegative { 1.0 } else { generic(i) - 1.0 }).collect();
    let mut later_growth = Vec::new();
    for steps in 1..=most {
        let (mut next, radius) = step(family, word, &vector);
        let change = next.iter().zip(&vector).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        let ratio = next.iter().zip(&vector).filter(|(a, _)| **a > 0.0).map(|(a, b)| a / b).fold(0.0, f64::max);
        let ceiling = radius * ratio.powf(1.0 / word.len() as f64);
        if radius == 0.0 || change < 4e-15 || (family.nonnegative && ceiling < floor) {
            return Dominant { radius, vector: next, converged: change < 4e-15, steps };
        }
        if family.nonnegative && steps > PLAIN_STEPS {
            // Averaging damps the other eigenvalues of the same modulus.
            add_multiple(&mut next, 1.0, &vector);
            next = scaled(&next, 1.0 / largest(&next));
        }
        later_growth.extend((steps > most / 2).then(|| radius.ln()));
        vector = next;
    }
    let radius = (later_growth.iter().sum::<f64>() / later_growth.len() as f64).exp();
    Dominant { radius, vector, converged: false, steps: most }
}
