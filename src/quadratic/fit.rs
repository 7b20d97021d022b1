//! Fitting a quadratic norm to some products.
//!
//! F(S) = Σ weight·(log σ(S·M·S⁻¹))₊², over the singular values σ of each product M, is zero exactly when the basis S·T
//! contracts them all. It is smooth, and convex along the geodesics of the forms, so a descent finds that S if there is
//! one, and otherwise a good compromise. No semidefinite programme is needed.

use super::descent::{Descent, Slope};
use crate::attempt::Turn;
use crate::deadline::Deadline;
use crate::numeric::{Doubles, dense};
use crate::work::Work;
use nalgebra::DMatrix;
use rayon::prelude::*;

/// Products whose terms are summed on one thread, in order, so that the sum does not depend on the threads.
const MOST_IN_A_GROUP: usize = 8;
const LEAST_GROUPS: usize = 4;
const PARALLEL_WORK: Work = Work::microseconds(30);

/// A product divided by the norm that it may have, and the weight of its terms.
pub struct Product {
    pub matrix: DMatrix<f64>,
    pub weight: f64,
}

/// F for some products.
struct Objective {
    products: Vec<Product>,
    /// S leaves this many first coordinates as they are.
    fixed: usize,
}

/// Terms of F, their gradient under S ↦ (I + E)·S, and the products that had one.
struct Terms {
    slope: Slope,
    active: usize,
}

impl Terms {
    fn zero(n: usize) -> Self {
        Self { slope: Slope { value: 0.0, gradient: DMatrix::zeros(n, n) }, active: 0 }
    }

    /// A singular triple (σ, u, v) with excess e = log σ > 0 adds e² and 2e·(uuᵀ − vvᵀ).
    fn add(&mut self, product: &DMatrix<f64>, weight: f64) -> Option<()> {
        let gram = dense::transpose_times(product, product);
        if dense::is_below(&gram, 1.0) {
            return Some(());
        }
        let (squares, vectors) = dense::symmetric_eigen(&gram)?;
        let first = squares.partition_point(|&square| square <= 1.0);
        let mut right = vectors.columns_range(first..).into_owned();
        let mut left = dense::product(product, &right);
        for (k, &square) in squares[first..].iter().enumerate() {
            let excess = square.ln() / 2.0;
            self.slope.value += weight * excess * excess;
            right.column_mut(k).scale_mut((2.0 * weight * excess).sqrt());
            left.column_mut(k).scale_mut((2.0 * weight * excess / square).sqrt());
        }
        self.slope.gradient += dense::times_transpose(&left, &left) - dense::times_transpose(&right, &right);
        self.active += 1;
        Some(())
    }

    fn merged(mut self, other: Self) -> Self {
        self.slope.value += other.slope.value;
        self.slope.gradient += other.slope.gradient;
        self.active += other.active;
        self
    }
}

/// The work for a product that is contracted, and the further work for one that is not. Both are fits to measured times.
fn test_cost(family: &Doubles) -> Work {
    family.product_cost() * 4 + Work::microseconds(1)
}

fn term_cost(family: &Doubles) -> Work {
    let n = family.n as u64;
    Work::nanoseconds(n * n * n / 3 + 70 * n * n + 2000)
}

/// The products that a fit may hold: as many as take 100 MB.
pub fn most_products(family: &Doubles) -> usize {
    const MOST_ENTRIES: usize = 12_000_000;
    /// A matrix's allocation, in entries.
    const OVERHEAD: usize = 64;
    MOST_ENTRIES / (family.n.pow(2) + OVERHEAD)
}

impl Objective {
    fn evaluate(&self, step: &DMatrix<f64>, family: &Doubles, deadline: &Deadline, work: &mut Work) -> Option<Slope> {
        let n = step.nrows();
        let inverse = dense::inverse(step)?;
        let group_terms = |group: &[Product]| {
            let mut terms = Terms::zero(n);
            for product in group {
                if deadline.has_passed() {
                    return None;
                }
                terms.add(&dense::product(step, &dense::product(&product.matrix, &inverse)), product.weight)?;
            }
            Some(terms)
        };
        let size = (self.products.len() / LEAST_GROUPS).clamp(1, MOST_IN_A_GROUP);
        let grain = (PARALLEL_WORK / (term_cost(family) * size)).max(1);
        let groups: Option<Vec<Terms>> = self.products.par_chunks(size).with_min_len(grain).map(group_terms).collect();
        let Terms { slope, active } = groups?.into_iter().reduce(Terms::merged)?;
        *work += test_cost(family) * (self.products.len() + 2) + term_cost(family) * active;

        let mut gradient = dense::times_transpose(&slope.gradient, &inverse);
        gradient.rows_mut(0, self.fixed).fill(0.0);
        gradient.columns_mut(0, self.fixed).fill(0.0);
        slope.value.is_finite().then_some(Slope { value: slope.value, gradient })
    }
}

/// One descent from S = I.
pub struct Fit {
    objective: Objective,
    descent: Descent,
    /// F at the start, and after each step.
    values: Vec<f64>,
    work: Work,
}

impl Fit {
    /// None if there are no products, or they are out of the range of doubles, or the deadline passes.
    pub fn new(products: Vec<Product>, fixed: usize, turn: &mut Turn) -> Option<Self> {
        let family = turn.doubles();
        let objective = Objective { products, fixed };
        let identity = DMatrix::identity(family.n, family.n);
        let slope = objective.evaluate(&identity, family, turn.deadline(), &mut turn.spent)?;
        Some(Self { values: vec![slope.value], descent: Descent::new(identity, slope), objective, work: Work::ZERO })
    }

    /// Takes steps for the rest of the turn. True once it has ended.
    pub fn advance(&mut self, turn: &mut Turn) -> bool {
        let family = turn.doubles();
        let deadline = turn.deadline();
        loop {
            let mut work = Work::ZERO;
            let has_moved = self.descent.step(|step| self.objective.evaluate(step, family, deadline, &mut work));
            self.values.push(self.descent.slope.value);
            self.work += work;
            turn.spent += work;
            if !has_moved || self.is_over() {
                return true;
            }
            if !turn.goes_on() {
                return false;
            }
        }
    }

    fn is_over(&self) -> bool {
        /// L-BFGS needs about this many steps to learn the curvature. It has stalled if as many leave this share of F.
        const WINDOW: usize = 12;
        const STALLED: f64 = 0.9;
        /// A descent often crosses a plateau, so a cheap one is not given up before this much work.
        const PATIENCE: Work = Work::milliseconds(2);
        /// F is well scaled only near S = I, so a descent ends this far away, and the next one starts afresh.
        const FARTHEST: f64 = 2.0;
        /// A longer descent is seldom worth more than a look at its tree.
        const MOST_WORK: Work = Work::milliseconds(30);
        const MOST_STEPS: usize = 150;
        let steps = self.values.len() - 1;
        if steps < WINDOW {
            return false;
        }
        let step = self.step();
        let distance = (step.norm_squared() - 2.0 * step.trace() + step.nrows() as f64).max(0.0).sqrt();
        (self.work > PATIENCE && self.values[steps] > STALLED * self.values[steps - WINDOW])
            || distance > FARTHEST
            || self.work > MOST_WORK
            || steps >= MOST_STEPS
    }

    pub fn work(&self) -> Work {
        self.work
    }

    /// S.
    pub fn step(&self) -> &DMatrix<f64> {
        &self.descent.point
    }

    /// The share of F that is left.
    pub fn remaining_share(&self) -> f64 {
        if self.values[0] > 0.0 { self.descent.slope.value / self.values[0] } else { 1.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::generic;
    use crate::testing::family;

    #[test]
    fn the_gradient_is_that_of_the_value_and_spares_the_fixed_coordinates() {
        let family = Doubles::new(&family("{[1 0 0; 0 1 0; 0 0 1]}"));
        let sample = |seed: usize| DMatrix::from_fn(3, 3, |i, k| generic(seed + 3 * i + k) - 1.0);
        let products =
            vec![Product { matrix: sample(0) * 4.0, weight: 1.0 }, Product { matrix: sample(9) * 5.0, weight: 3.0 }];
        let objective = Objective { products, fixed: 1 };
        let slope =
            |step: &DMatrix<f64>| objective.evaluate(step, &family, &Deadline::never(), &mut Work::default()).unwrap();
        let step = DMatrix::identity(3, 3) + sample(20) * 0.3;
        let mut moved = step.clone();
        moved[(2, 1)] += 1e-7;
        let gradient = slope(&step).gradient;
        assert!(((slope(&moved).value - slope(&step).value) / 1e-7 / gradient[(2, 1)] - 1.0).abs() < 1e-5);
        assert_eq!((gradient[(0, 1)], gradient[(2, 0)]), (0.0, 0.0));
    }
}
