//! Quadratic norms on the leaves of Gripenberg's tree. The tree and the norm are improved in turn.

pub mod exact;
mod fit;
mod tree;

pub use tree::Tree;

use crate::candidates::beam::foresight;
use crate::numeric::Doubles;
use nalgebra::DMatrix;

/// Times that the norm is fitted again once the tree may grow no larger.
const LAST_FITS: u32 = 12;

/// The verifier's bound on ‖M‖₂, which is ‖(MᵀM)^(2^k)‖₁^(1/2^(k+1)). It stops early once it is below `enough`.
pub fn two_norm(matrix: &DMatrix<f64>, squarings: u32, enough: f64) -> f64 {
    let column_sum = |column: &[f64]| column.iter().map(|x| x.abs()).sum();
    let norm = |matrix: &DMatrix<f64>| matrix.as_slice().chunks(matrix.nrows()).map(column_sum).fold(1e-300, f64::max);
    let (mut power, mut log_norm, mut weight) = (matrix.transpose() * matrix, 0.0, 0.5);
    for step in 0.. {
        let size = norm(&power);
        log_norm += weight * size.ln();
        if step == squarings || log_norm < enough.ln() {
            break;
        }
        power /= size;
        (power, weight) = (&power * &power, weight / 2.0);
    }
    log_norm.exp()
}

pub struct Forest {
    growing: Tree,
    /// Earlier trees that may still be the best of some size.
    grown: Vec<Tree>,
    /// The leaves that the growing tree may have, and the words that the norm was last fitted to.
    size: usize,
    focus: Vec<Vec<usize>>,
    last_fits: u32,
    pub work: u64,
}

impl Forest {
    pub fn new(family: &Doubles, radius: f64) -> Option<Self> {
        let bases =
            [Some(DMatrix::identity(family.n, family.n)), foresight(family, if family.n <= 200 { 30 } else { 4 })];
        let trees = bases.into_iter().flatten().filter_map(|basis| Tree::new(family, radius, &basis));
        let growing = trees.min_by(|a, b| a.best(0).0.total_cmp(&b.best(0).0))?;
        let (size, work) = (family.count().max(8), 8 * growing.work);
        Some(Self { growing, grown: Vec::new(), size, focus: Vec::new(), last_fits: 0, work })
    }

    /// The tree with the best bound on at most this many leaves, and that bound.
    pub fn best(&self, most_leaves: usize) -> (&Tree, f64) {
        let bounds = self.grown.iter().map(|tree| (tree, tree.best(most_leaves).0));
        bounds.fold(
            (&self.growing, self.growing.best(most_leaves).0),
            |best, next| if next.1 <= best.1 { next } else { best },
        )
    }

    /// One step. False when nothing more can be gained with this many leaves.
    pub fn grow(&mut self, family: &Doubles, radius: f64, most_leaves: usize) -> bool {
        let before = self.growing.work;
        if self.growing.leaves() < self.size.min(most_leaves) && self.growing.grow() {
            self.work += self.growing.work - before;
            return true;
        }
        self.last_fits += u32::from(self.size >= most_leaves || self.growing.leaves() < self.size);
        self.focus = self.growing.worst((self.size / 16).clamp(8, 400).max(family.count().min(400)), &self.focus);
        let (basis, work) = fit::refit(family, radius, self.growing.basis(), &self.focus);
        let Some(tree) = Tree::new(family, radius, &basis).filter(|_| self.last_fits <= LAST_FITS) else {
            return false;
        };
        (self.work, self.size) = (self.work + work + tree.work, (2 * self.size).min(most_leaves));
        let mut old = std::mem::replace(&mut self.growing, tree);
        if self.grown.last().is_none_or(|last| old.best(usize::MAX).0 < last.best(usize::MAX).0) {
            old.stop();
            self.grown.push(old);
        }
        true
    }
}
