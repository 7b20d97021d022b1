//! Quadratic norms on the leaves of Gripenberg's tree.

pub mod exact;

use crate::candidates::beam::foresight;
use crate::numeric::radius::product_cost;
use crate::numeric::{Doubles, convert};
use jsr_verify::format::{Number, Quadratic};
use nalgebra::DMatrix;
use rayon::prelude::*;
use rug::float::Round;
use std::collections::{BTreeSet, BinaryHeap};

/// Squarings of the Gram matrix. More would sharpen a norm by little and cost the verifier as much again.
const SQUARINGS: u32 = 3;
const LONGEST_WORD: usize = 200;

/// The verifier's bound on ‖M‖₂, which is ‖(MᵀM)^(2^k)‖₁^(1/2^(k+1)).
pub fn two_norm(matrix: &DMatrix<f64>, squarings: u32) -> f64 {
    let norm =
        |matrix: &DMatrix<f64>| matrix.column_iter().map(|column| column.lp_norm(1)).fold(f64::MIN_POSITIVE, f64::max);
    let (mut power, mut log_norm, mut weight) = (matrix.transpose() * matrix, 0.0, 0.5);
    for _ in 0..squarings {
        let size = norm(&power);
        power /= size;
        (power, log_norm, weight) = (&power * &power, log_norm + weight * size.ln(), weight / 2.0);
    }
    (log_norm + weight * norm(&power).ln()).exp()
}

/// A complete prefix code that grows at the leaf with the greatest averaged norm.
pub struct Tree {
    basis: Vec<Vec<Number>>,
    inverse: Vec<Vec<Number>>,
    /// T·A_j·T⁻¹, divided by the candidate's radius.
    matrices: Vec<DMatrix<f64>>,
    radius: f64,
    /// Norms are positive, so their bits order them.
    leaves: BinaryHeap<(u64, Vec<usize>)>,
    /// The words that were split, each with the bound that held before.
    splits: Vec<(Vec<usize>, f64)>,
    pub work: u64,
    leaf_work: u64,
}

impl Tree {
    pub fn new(family: &Doubles, radius: f64) -> Option<Self> {
        let (n, identity) = (family.n, DMatrix::identity(family.n, family.n));
        let planted = |basis: DMatrix<f64>| {
            let rows = convert::hint_rows(&basis, 7);
            let basis = DMatrix::from_fn(n, n, |i, k| convert::double(&rows[i][k]));
            let inverse = basis.clone().lu().try_inverse()?;
            let matrices: Vec<_> = (0..family.count()).map(|j| &basis * family.times(j, &inverse) / radius).collect();
            let leaves = matrices
                .iter()
                .enumerate()
                .map(|(j, matrix)| (two_norm(matrix, SQUARINGS).to_bits(), vec![j]))
                .collect();
            let (inverse, leaf_work) = (convert::hint_rows(&inverse, 17), 10 * product_cost(family) + 500);
            Some(Self {
                basis: rows,
                inverse,
                matrices,
                radius,
                leaves,
                splits: Vec::new(),
                work: 10 * leaf_work,
                leaf_work,
            })
        };
        let trees = [Some(identity), foresight(family, if n <= 200 { 30 } else { 4 })]
            .into_iter()
            .flatten()
            .filter_map(planted);
        trees.min_by(|a, b| a.current().total_cmp(&b.current())).filter(|tree| tree.current().is_finite())
    }

    fn current(&self) -> f64 {
        self.leaves.peek().map_or(f64::INFINITY, |leaf| f64::from_bits(leaf.0) * self.radius)
    }

    pub fn leaves(&self) -> usize {
        self.leaves.len()
    }

    /// Splits the worst leaves. False if they are too long for that.
    pub fn grow(&mut self) -> bool {
        let mut words = Vec::new();
        for _ in 0..(self.leaves.len() / 16).clamp(1, 16) {
            let bound = self.current();
            match self.leaves.peek() {
                Some(leaf) if leaf.1.len() < LONGEST_WORD => {
                    words.extend(self.leaves.pop().map(|leaf| (leaf.1, bound)))
                }
                _ => break,
            }
        }
        let children = |(word, _): &(Vec<usize>, f64)| {
            let product =
                word[1..].iter().fold(self.matrices[word[0]].clone(), |product, &j| product * &self.matrices[j]);
            let child = |(j, matrix): (usize, &DMatrix<f64>)| {
                let norm = two_norm(&(&product * matrix), SQUARINGS).powf(1.0 / (word.len() + 1) as f64);
                (norm.to_bits(), [&word[..], &[j]].concat())
            };
            self.matrices.iter().enumerate().map(child).collect::<Vec<_>>()
        };
        let fresh: Vec<_> = words.par_iter().flat_map_iter(children).collect();
        self.work += fresh.len() as u64 * self.leaf_work;
        // Within a round the bound is only known to be that of its first word.
        let first = words.first().map_or(0.0, |word| word.1);
        self.splits.extend(
            words.into_iter().enumerate().map(|(k, (word, _))| (word, if k == 0 { first } else { f64::INFINITY })),
        );
        let grew = !fresh.is_empty();
        self.leaves.extend(fresh);
        grew
    }

    /// The best bound with at most this many leaves, and the splits that give it.
    pub fn best(&self, most_leaves: usize) -> (f64, usize) {
        let most_splits = most_leaves / (self.matrices.len() - 1).max(1);
        let bounds = self.splits.iter().map(|split| split.1).chain([self.current()]).zip(0..=most_splits);
        bounds.fold((f64::INFINITY, 0), |best, next| if next.0 < best.0 { next } else { best })
    }

    /// `room` is the share by which the stated bound exceeds the one found in doubles.
    pub fn describe(&self, family: &Doubles, most_leaves: usize, room: f64) -> Quadratic {
        let (bound, splits) = self.best(most_leaves);
        let mut words: BTreeSet<Vec<usize>> = (0..self.matrices.len()).map(|j| vec![j]).collect();
        for (word, _) in &self.splits[..splits] {
            words.remove(word);
            words.extend((0..self.matrices.len()).map(|j| [&word[..], &[j]].concat()));
        }
        let widening = (0..family.count()).map(|j| (family.norm(j) / bound).log2()).fold(0.0, f64::max);
        let longest = words.iter().map(Vec::len).max().unwrap_or(1);
        Quadratic {
            inverse: self.inverse.clone(),
            matrix: self.basis.clone(),
            precision: (50 + ((widening + 0.2) * longest as f64) as u32).next_multiple_of(56).max(112),
            products: words.iter().map(|word| convert::word(word)).collect(),
            squarings: SQUARINGS,
            upper: convert::rounded(&family.true_value(bound * (1.0 + room)), 9, Round::Up),
        }
    }
}
