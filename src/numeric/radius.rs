//! The averaged spectral radius ρ(Π)^(1/l) of a word, in doubles.

use super::{Doubles, add_multiple, dense, generic, largest, length, scaled};
use crate::deadline::Deadline;
use crate::work::Work;
use nalgebra::DMatrix;

/// Above these dimensions a product is never formed, only applied to vectors. Power iteration converges quickly on a
/// non-negative matrix, so it takes over sooner there.
const DENSE_UP_TO: usize = 200;
const DENSE_NONNEGATIVE_UP_TO: usize = 64;

pub fn forms_products(family: &Doubles) -> bool {
    family.n <= if family.nonnegative { DENSE_NONNEGATIVE_UP_TO } else { DENSE_UP_TO }
}

/// The work of evaluating a word that turns out to be below the floor, as most do.
pub fn typical_cost(family: &Doubles, length: usize) -> Work {
    const SQUARINGS: usize = 8;
    const IMAGES: usize = 40;
    const OVERHEAD: Work = Work::microseconds(1);
    if forms_products(family) {
        family.product_cost() * (length + SQUARINGS) + OVERHEAD
    } else {
        family.image_cost() * IMAGES
    }
}

/// A matrix divided by its Frobenius norm, with the logarithm of that norm, so that long products stay in range.
#[derive(Clone)]
pub struct Normalised {
    pub matrix: DMatrix<f64>,
    pub log_norm: f64,
}

impl Normalised {
    /// For the matrix times exp(`log_factor`).
    pub fn new(mut matrix: DMatrix<f64>, log_factor: f64) -> Self {
        let norm = length(matrix.as_slice());
        if norm > 0.0 {
            matrix *= 1.0 / norm;
        }
        Self { matrix, log_norm: log_factor + norm.ln() }
    }

    pub fn identity(n: usize) -> Self {
        Self { matrix: DMatrix::identity(n, n), log_norm: 0.0 }
    }

    /// The product of a word that is not empty.
    pub fn of_word(family: &Doubles, word: &[usize]) -> Self {
        let last = Self::new(family.matrix(word[word.len() - 1]), 0.0);
        word.iter().rev().skip(1).fold(last, |product, &j| product.extended(family, j))
    }

    /// A_j times this.
    pub fn extended(&self, family: &Doubles, j: usize) -> Self {
        Self::new(family.times(j, &self.matrix), self.log_norm)
    }

    /// ρ^(1/length), by repeated squaring, which needs no simple eigenvalue. The norms of the powers bound it from
    /// above, so most words are dismissed as below `floor` after a few squarings. Also returns their number.
    pub fn radius(&self, length: usize, floor: f64) -> (Option<f64>, usize) {
        /// After this many, a further squaring changes no bit of the result.
        const MOST_SQUARINGS: usize = 56;
        /// Before this many, equal norms in a row may be an accident of integer entries.
        const LEAST_SQUARINGS: usize = 9;
        const SETTLED: f64 = 1e-15;
        /// The powers of a Jordan block also shrink steadily, but by more than this.
        const LARGEST_TAIL: f64 = 1e-9;
        let mut power = self.matrix.clone();
        let mut weight = 1.0 / length as f64;
        let mut log_radius = self.log_norm * weight;
        let mut previous = f64::NAN;
        let mut squarings = 0;
        while squarings < MOST_SQUARINGS {
            if log_radius < floor.ln() || log_radius == f64::NEG_INFINITY {
                return ((floor <= 0.0).then_some(0.0), squarings);
            }
            let Self { matrix, log_norm } = Self::new(dense::product(&power, &power), 0.0);
            power = matrix;
            weight /= 2.0;
            log_radius += weight * log_norm;
            squarings += 1;
            let has_settled = (log_norm - previous).abs() < SETTLED * (1.0 + log_norm.abs());
            if squarings > LEAST_SQUARINGS && has_settled && log_norm * weight > -LARGEST_TAIL {
                // The remaining steps form a geometric series.
                log_radius += weight * log_norm;
                break;
            }
            previous = log_norm;
        }
        (Some(log_radius.exp()).filter(|&radius| radius >= floor), squarings)
    }
}

/// The averaged spectral radius if it is at least `floor` and there was time to find it, and the work that it took.
pub fn of_word(family: &Doubles, word: &[usize], floor: f64, deadline: &Deadline) -> (Option<f64>, Work) {
    if deadline.has_passed() {
        return (None, Work::ZERO);
    }
    if forms_products(family) {
        let (radius, squarings) = Normalised::of_word(family, word).radius(word.len(), floor);
        return (radius, family.product_cost() * (squarings + word.len()));
    }
    match dominant(family, word, floor, deadline) {
        Some(Dominant { radius, work, .. }) => (Some(radius).filter(|&radius| radius >= floor), work),
        None => (None, Work::ZERO),
    }
}

/// The outcome of power iteration.
pub struct Dominant {
    pub radius: f64,
    /// With greatest entry 1.
    pub vector: Vec<f64>,
    pub converged: bool,
    pub work: Work,
}

/// The image of x under a word with greatest entry 1, and the averaged growth.
fn step(family: &Doubles, word: &[usize], x: &[f64]) -> (Vec<f64>, f64) {
    let mut x = x.to_vec();
    let mut log_growth = 0.0;
    for &j in word.iter().rev() {
        x = family.image(j, &x, 1.0);
        let size = largest(&x);
        if size == 0.0 {
            return (x, 0.0);
        }
        x = scaled(&x, 1.0 / size);
        log_growth += size.ln();
    }
    (x, (log_growth / word.len() as f64).exp())
}

/// The steps of power iteration on a word. A signed product seldom converges, and gets enough images for its mean
/// growth to be within a few tenths of a per cent.
fn most_steps(family: &Doubles, length: usize) -> usize {
    const SIGNED_IMAGES: usize = 240;
    const LEAST_SIGNED_STEPS: usize = 24;
    const NONNEGATIVE_WORK: Work = Work::milliseconds(2000);
    const NONNEGATIVE_STEPS: [usize; 2] = [40, 3000];
    if family.nonnegative {
        (NONNEGATIVE_WORK / (family.image_cost() * length)).clamp(NONNEGATIVE_STEPS[0], NONNEGATIVE_STEPS[1])
    } else {
        (SIGNED_IMAGES / length).max(LEAST_SIGNED_STEPS)
    }
}

/// Power iteration. It stops early once a non-negative product is shown to be below `floor`, and where it does not
/// converge the radius is the mean growth of the later steps. None if the deadline passes.
pub fn dominant(family: &Doubles, word: &[usize], floor: f64, deadline: &Deadline) -> Option<Dominant> {
    /// A non-negative product that has not converged by now is likely to be periodic.
    const PLAIN_STEPS: usize = 60;
    /// A few units in the last place.
    const CONVERGED: f64 = 4e-15;
    let most = most_steps(family, word.len());
    let work = |steps: usize| family.image_cost() * (steps * word.len());
    let mut vector: Vec<f64> = (0..family.n).map(|i| if family.nonnegative { 1.0 } else { generic(i) - 1.0 }).collect();
    let mut later_growth = Vec::new();
    for steps in 1..=most {
        if deadline.has_passed() {
            return None;
        }
        let (mut next, radius) = step(family, word, &vector);
        let converged = next.iter().zip(&vector).all(|(a, b)| (a - b).abs() < CONVERGED);
        // The Collatz–Wielandt bound.
        let ratio = next.iter().zip(&vector).filter(|(a, _)| **a > 0.0).map(|(a, b)| a / b).fold(0.0, f64::max);
        let is_below_floor = family.nonnegative && radius * ratio.powf(1.0 / word.len() as f64) < floor;
        if radius == 0.0 || converged || is_below_floor {
            return Some(Dominant { radius, vector: next, converged, work: work(steps) });
        }
        if family.nonnegative && steps > PLAIN_STEPS {
            // Averaging damps the other eigenvalues of the same modulus.
            add_multiple(&mut next, 1.0, &vector);
            next = scaled(&next, 1.0 / largest(&next));
        }
        if steps > most / 2 {
            later_growth.push(radius.ln());
        }
        vector = next;
    }
    let radius = (later_growth.iter().sum::<f64>() / later_growth.len() as f64).exp();
    Some(Dominant { radius, vector, converged: false, work: work(most) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::family;

    #[test]
    fn squaring_and_power_iteration_agree_and_respect_the_floor() {
        let family = Doubles::new(&family("{[1 1; 0 1], [1 0; 1 1]}"));
        let golden = family.in_units(&rug::Rational::from_f64(1.618_033_988_749_895).unwrap());
        let radius = |floor| of_word(&family, &[0, 1], floor, &Deadline::never()).0;
        assert!((radius(0.0).unwrap() / golden - 1.0).abs() < 1e-14);
        assert!((dominant(&family, &[0, 1], 0.0, &Deadline::never()).unwrap().radius / golden - 1.0).abs() < 1e-14);
        assert_eq!(radius(1.001 * golden), None);
    }
}
