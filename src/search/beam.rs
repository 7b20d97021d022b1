//! A beam search on vectors, whose fastest-growing paths have the good products as sub-words.
//!
//! A step costs a product with a vector rather than with a matrix, so the beam can be far wider and deeper than
//! that of the modified Gripenberg algorithm.

use super::subwords::{Visit, promising_subwords};
use crate::candidates::Candidates;
use crate::deadline::Deadline;
use crate::numeric::radius::forms_products;
use crate::numeric::{Doubles, dense, dot, generic, length, mean_square, scaled};
use crate::work::Work;
use nalgebra::{DMatrix, DVector};

/// The depth of the wide beam and of the deep one, over the square root of the images that each may take.
const SLIMNESS: [f64; 2] = [1.5, 3.0];
/// Ranking the sub-words of a path is quadratic in its length.
const LEAST_DEPTH: usize = 6;
const MOST_DEPTH: usize = 600;
/// Sub-words of one path that are evaluated.
const LEAST_WORDS: usize = 2;
const MOST_WORDS: usize = 200;
/// The norm that ranks the vectors looks this many factors ahead. More do not change the ranking.
const MOST_FACTORS_AHEAD: usize = 12;
/// Endings that are told apart for each place in the beam, so that there are enough to fill it.
const ENDINGS_FOR_EACH_PLACE: usize = 8;
/// Images whose sizes agree this closely are taken for one vector, reached in two ways.
const SAME_SIZE: f64 = 1e-13;

/// An image of a vector of the beam.
#[derive(Clone, Copy)]
struct Child {
    squared_size: f64,
    parent: usize,
    letter: usize,
}

struct Beam<'a> {
    family: &'a Doubles,
    /// T, for the norm ‖Tx‖₂ that ranks the vectors.
    metric: Option<&'a DMatrix<f64>>,
    width: usize,
    depth: usize,
}

impl Beam<'_> {
    /// The images, longest first and without repeats.
    fn ranked(&self, images: &[DMatrix<f64>]) -> Vec<Child> {
        let mut children = Vec::new();
        for (letter, image) in images.iter().enumerate() {
            let measured = self.metric.map(|metric| dense::product(metric, image));
            for (parent, x) in measured.as_ref().unwrap_or(image).as_slice().chunks(self.family.n).enumerate() {
                children.push(Child { squared_size: dot(x, x), parent, letter });
            }
        }
        children.retain(|child| child.squared_size > 0.0);
        children.sort_unstable_by(|a, b| {
            b.squared_size.total_cmp(&a.squared_size).then((a.parent, a.letter).cmp(&(b.parent, b.letter)))
        });
        children.dedup_by(|next, kept| next.squared_size > kept.squared_size * (1.0 - SAME_SIZE));
        children
    }

    /// The letters, first applied first, of the fastest-growing path from x.
    fn best_path(&self, x: &[f64], deadline: &Deadline) -> Vec<usize> {
        let n = self.family.n;
        let count = self.family.count();
        // Paths with the same ending point the same way, so only the best of them is kept. An ending is the last few
        // letters, as the digits of a number.
        let mut distinct_endings = 1;
        while distinct_endings < ENDINGS_FOR_EACH_PLACE * self.width {
            distinct_endings *= count.max(2);
        }
        let mut vectors = DMatrix::from_column_slice(n, 1, x);
        let mut endings = vec![0];
        let mut levels: Vec<Vec<Child>> = Vec::new();
        while levels.len() < self.depth && !deadline.has_passed() {
            let images: Vec<DMatrix<f64>> = (0..count).map(|j| self.family.times(j, &vectors)).collect();
            let ending = |child: &Child| (endings[child.parent] * count + child.letter) % distinct_endings;
            let mut taken = vec![false; distinct_endings];
            let mut children = self.ranked(&images);
            children.retain(|child| !std::mem::replace(&mut taken[ending(child)], true));
            children.truncate(self.width);
            let Some(longest) = children.first() else { break };

            let columns = children.iter().flat_map(|child| &images[child.letter].as_slice()[child.parent * n..][..n]);
            vectors = DMatrix::from_iterator(n, children.len(), columns.copied()) / longest.squared_size.sqrt();
            endings = children.iter().map(ending).collect();
            levels.push(children);
        }
        let mut letters = Vec::new();
        let mut position = 0;
        for level in levels.iter().rev() {
            letters.push(level[position].letter);
            position = level[position].parent;
        }
        letters.reverse();
        letters
    }

    /// The most promising sub-words of the best path, as many as can be evaluated with this work.
    fn words(&self, evaluation: Work, deadline: &Deadline) -> Vec<Vec<usize>> {
        let family = self.family;
        let offset = if family.nonnegative { 0.0 } else { 1.0 };
        let mut x: Vec<f64> = (0..family.n).map(|i| generic(i + self.depth) - offset).collect();
        let mut log_factor = 0.0;
        let mut path = Vec::new();
        for letter in self.best_path(&x, deadline) {
            let image = family.image(letter, &x, 1.0);
            let size = length(&image);
            x = scaled(&image, 1.0 / size);
            log_factor += size.ln();
            let measured = self.metric.map(|metric| metric * DVector::from_column_slice(&x));
            path.push(Visit::new(letter, measured.as_ref().map_or(&x, |x| x.as_slice()), log_factor));
        }
        let longest = if forms_products(family) { self.depth } else { self.depth / 2 };
        let most = evaluation / crate::numeric::radius::typical_cost(family, self.depth / 4);
        promising_subwords(&path, most.clamp(LEAST_WORDS, MOST_WORDS), longest)
    }
}

/// Offers the words of [`words`].
pub fn search(candidates: &mut Candidates, family: &Doubles, effort: Work, deadline: &Deadline) -> Work {
    let (found, work) = words(family, effort, deadline);
    work + candidates.offer(family, found, deadline)
}

/// The words of a wide beam and a deep one, and their work. Each takes a quarter of the effort and the norm an eighth,
/// which leaves a sixth for evaluating the words of each.
pub fn words(family: &Doubles, effort: Work, deadline: &Deadline) -> (Vec<Vec<usize>>, Work) {
    let affordable = if forms_products(family) { effort / 8 / mean_square::step_cost(family) } else { 0 };
    let factors_ahead = affordable.min(MOST_FACTORS_AHEAD);
    let metric = if factors_ahead > 0 { mean_square::basis(family, factors_ahead) } else { None };
    let images = effort / 4 / (family.batched_image_cost() * family.count());
    let of_beam = |slimness: f64| {
        let depth = ((slimness * (images as f64).sqrt()) as usize).clamp(LEAST_DEPTH, MOST_DEPTH);
        Beam { family, metric: metric.as_ref(), width: (images / depth).max(2), depth }.words(effort / 6, deadline)
    };
    let (wide, deep) = rayon::join(|| of_beam(SLIMNESS[0]), || of_beam(SLIMNESS[1]));
    ([wide, deep].concat(), effort * 5 / 8)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The family of Mejstrik's paper whose s.m.p. is A1^15·A2.
    #[test]
    fn finds_a_long_product() {
        let family = Doubles::new(&crate::testing::family(include_str!("../../examples/long-smp-15.json")));
        let mut candidates = Candidates::new(1.0);
        search(&mut candidates, &family, Work::milliseconds(2), &Deadline::never());
        assert_eq!(candidates.best().unwrap().word.len(), 16);
    }
}
