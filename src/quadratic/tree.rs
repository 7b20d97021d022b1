//! For one quadratic norm, a complete prefix code that grows at the leaf with the greatest averaged norm.

use super::two_norm;
use crate::numeric::radius::product_cost;
use crate::numeric::{Doubles, convert};
use jsr_verify::format::{Quadratic, Rows};
use nalgebra::DMatrix;
use rayon::prelude::*;
use rug::float::Round;
use std::collections::{BTreeSet, BinaryHeap};

const LONGEST_WORD: usize = 200;

pub struct Tree {
    basis: Rows,
    inverse: Rows,
    /// T·A_j·T⁻¹, divided by the candidate's radius.
    matrices: Vec<DMatrix<f64>>,
    radius: f64,
    /// Squarings of the Gram matrix in a norm. In high dimensions each costs more than it gains.
    squarings: u32,
    /// Norms are positive, so their bits order them.
    leaves: BinaryHeap<(u64, Vec<usize>)>,
    splits: Vec<Vec<usize>>,
    /// Each bound that improved on the ones before, with the number of splits that give it.
    records: Vec<(f64, usize)>,
    pub work: u64,
    leaf_work: u64,
}

fn read(rows: &Rows) -> DMatrix<f64> {
    DMatrix::from_fn(rows.len(), rows.len(), |i, k| convert::double(&rows[i][k]))
}

impl Tree {
    pub fn new(family: &Doubles, radius: f64, basis: &DMatrix<f64>) -> Option<Self> {
        let rows = basis.iter().all(|x| x.is_finite()).then(|| convert::hint_rows(basis, 8))?;
        let (basis, leaf_work) = (read(&rows), 8 * product_cost(family) + 500);
        let inverse = basis.clone().lu().try_inverse().filter(|inverse| inverse.amax() * basis.amax() < 1e6)?;
        let mut tree = Self {
            basis: rows,
            inverse: convert::hint_rows(&inverse, 17),
            matrices: (0..family.count()).map(|j| &basis * family.times(j, &inverse) / radius).collect(),
            radius,
            squarings: if family.n <= 40 { 8 } else { 4 },
            leaves: BinaryHeap::new(),
            splits: Vec::new(),
            records: Vec::new(),
            work: leaf_work,
            leaf_work,
        };
        tree.branch(&[Vec::new()]);
        tree.records.first().is_some_and(|record| record.0.is_finite()).then_some(tree)
    }

    pub fn basis(&self) -> DMatrix<f64> {
        read(&self.basis)
    }

    pub fn leaves(&self) -> usize {
        self.leaves_after(self.splits.len())
    }

    fn leaves_after(&self, splits: usize) -> usize {
        1 + (splits + 1) * (self.matrices.len() - 1)
    }

    /// Adds the children of these words as leaves.
    fn branch(&mut self, words: &[Vec<usize>]) {
        let children = |word: &Vec<usize>| {
            let product = word.iter().map(|&j| self.matrices[j].clone()).reduce(|product, factor| product * factor);
            let child = |(j, matrix): (usize, &DMatrix<f64>)| {
                let product = product.as_ref().map_or_else(|| matrix.clone(), |product| product * matrix);
                // No bound is below the radius, so a norm below that needs no sharpening.
                let norm = two_norm(&product, self.squarings, 1.0).powf(1.0 / (word.len() + 1) as f64);
                (norm.to_bits(), [&word[..], &[j]].concat())
            };
            self.matrices.iter().enumerate().map(child).collect::<Vec<_>>()
        };
        let fresh: Vec<_> = words.par_iter().flat_map_iter(children).collect();
        self.work += fresh.len() as u64 * self.leaf_work;
        self.leaves.extend(fresh);
        let bound = self.leaves.peek().map_or(f64::INFINITY, |leaf| f64::from_bits(leaf.0) * self.radius);
        if self.records.last().is_none_or(|record| bound < record.0) {
            self.records.push((bound, self.splits.len()));
        }
    }

    /// Splits the worst leaves. False if they are too long for that.
    pub fn grow(&mut self) -> bool {
        let (count, mut words) = ((self.splits.len() / 32).clamp(1, 64), Vec::new());
        while words.len() < count && self.leaves.peek().is_some_and(|leaf| leaf.1.len() < LONGEST_WORD) {
            words.extend(self.leaves.pop().map(|leaf| leaf.1));
        }
        self.splits.extend_from_slice(&words);
        self.branch(&words);
        !words.is_empty() && self.matrices.len() > 1
    }

    /// Frees what only growing needs.
    pub fn stop(&mut self) {
        self.leaves = BinaryHeap::new();
    }

    /// The worst leaves, and as many of the worst among some earlier words that are still leaves.
    pub fn worst(&self, count: usize, earlier: &[Vec<usize>]) -> Vec<Vec<usize>> {
        let (mut leaves, earlier) = (self.leaves.iter().collect::<Vec<_>>(), earlier.iter().collect::<BTreeSet<_>>());
        leaves.sort_unstable_by(|a, b| b.cmp(a));
        let kept = leaves.iter().skip(count).filter(|leaf| earlier.contains(&leaf.1)).take(4 * count);
        leaves.iter().take(count).chain(kept).map(|leaf| leaf.1.clone()).collect()
    }

    /// The best bound with at most this many leaves, or else with the fewest, and its splits and leaves.
    pub fn best(&self, most_leaves: usize) -> (f64, usize, usize) {
        let within = self.records.partition_point(|record| self.leaves_after(record.1) <= most_leaves);
        let (bound, splits) = self.records[within.saturating_sub(1)];
        (bound, splits, self.leaves_after(splits))
    }

    /// `room` is the share by which the stated bound exceeds the one found in doubles.
    pub fn describe(&self, family: &Doubles, most_leaves: usize, room: f64) -> Quadratic {
        let (bound, splits, _) = self.best(most_leaves);
        let mut words: BTreeSet<Vec<usize>> = (0..self.matrices.len()).map(|j| vec![j]).collect();
        for word in &self.splits[..splits] {
            words.remove(word);
            words.extend((0..self.matrices.len()).map(|j| [&word[..], &[j]].concat()));
        }
        let widening = (0..family.count()).map(|j| (family.norm(j) / bound).log2()).fold(0.0, f64::max);
        let longest = words.iter().map(Vec::len).max().unwrap_or(1);
        Quadratic {
            inverse: self.inverse.clone(),
            matrix: self.basis.clone(),
            precision: (60 + ((widening + 0.2) * longest as f64) as u32).next_multiple_of(56),
            products: words.iter().map(|word| convert::word(word)).collect(),
            squarings: self.squarings,
            upper: convert::rounded(&family.true_value(bound * (1.0 + room)), 9, Round::Up),
        }
    }
}
