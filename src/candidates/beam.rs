//! A beam search on vectors, whose fastest-growing paths have the good products as sub-words.
//!
//! A step costs a product with a vector rather than with a matrix, so the beam can be far wider and deeper than
//! that of the modified Gripenberg algorithm.

use super::Candidates;
use crate::numeric::radius::{forms_products, product_cost};
use crate::numeric::{Doubles, dot, generic, length, scaled};
use nalgebra::DMatrix;
use std::collections::HashSet;

/// T with ‖Tx‖₂² proportional to the mean of ‖Πx‖₂² over long products Π: a norm that foresees growth.
pub fn foresight(family: &Doubles, steps: usize) -> Option<DMatrix<f64>> {
    let (n, adjoint) = (family.n, family.transposed());
    let mut form = DMatrix::<f64>::identity(n, n);
    for _ in 0..steps {
        let pulled = (0..family.count()).map(|j| adjoint.times(j, &adjoint.times(j, &form).transpose()));
        let sum = pulled.fold(DMatrix::zeros(n, n), |sum, term| sum + term);
        // Keeping some of the old form damps periodic families, and keeps the form definite.
        form = &sum * (0.8 * n as f64 / sum.trace()) + form * 0.2;
    }
    form.iter().all(|x| x.is_finite()).then_some(())?;
    Some((form + DMatrix::identity(n, n) * 1e-9).cholesky()?.l().transpose())
}

/// A point of an orbit: the letter that led to it, its direction, and the logarithm of its size.
#[derive(Clone)]
pub struct Visit {
    pub letter: usize,
    pub direction: Vec<f64>,
    pub log_size: f64,
}

impl Visit {
    /// `x` is in coordinates where lengths are meaningful, and is to be multiplied by exp(`log_factor`).
    pub fn new(letter: usize, x: &[f64], log_factor: f64) -> Self {
        let size = length(x);
        Self { letter, direction: scaled(x, 1.0 / size), log_size: log_factor + size.ln() }
    }
}

/// The sub-words of a path that most nearly stretch a point along itself, best first.
pub fn promising_subwords(path: &[Visit], most: usize, longest: usize) -> Vec<Vec<usize>> {
    let mut scored = Vec::new();
    for (end, last) in path.iter().enumerate() {
        for (start, first) in path.iter().enumerate().take(end).skip(end.saturating_sub(longest)) {
            // A complex eigenvalue turns the point, so a poor overlap is penalised only mildly.
            let overlap = dot(&first.direction, &last.direction).abs();
            let rate = (last.log_size - first.log_size - 0.5 * (1.0 - overlap)) / (end - start) as f64;
            if rate.is_finite() {
                scored.push((rate - 0.02 * (1.0 - overlap), start, end));
            }
        }
    }
    let keep = scored.len().min(20 * most);
    if keep < scored.len() {
        scored.select_nth_unstable_by(keep, |a, b| b.0.total_cmp(&a.0));
    }
    scored.truncate(keep);
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut seen = HashSet::new();
    let words = scored
        .iter()
        .map(|&(_, start, end)| path[start + 1..=end].iter().rev().map(|visit| visit.letter).collect::<Vec<_>>());
    words
        .map(|word| jsr_verify::rules::representative(&word))
        .filter(|word| seen.insert(word.clone()))
        .take(most)
        .collect()
}

/// The letters, first applied first, of the fastest-growing path from x.
fn best_path(family: &Doubles, metric: Option<&DMatrix<f64>>, x: &[f64], width: usize, depth: usize) -> Vec<usize> {
    let (n, count) = (family.n, family.count() as u64);
    // Paths with the same recent letters point the same way, so only the best of them is kept.
    let memory =
        (0..).map(|power| count.max(2).saturating_pow(power)).find(|&states| states >= 8 * width as u64).unwrap_or(1);
    let (mut level, mut recent) = (DMatrix::from_column_slice(n, 1, x), vec![0u64]);
    let mut history: Vec<Vec<(usize, usize)>> = Vec::new();
    for _ in 0..depth {
        let images: Vec<DMatrix<f64>> = (0..family.count()).map(|j| family.times(j, &level)).collect();
        let mut children = Vec::new();
        for (j, image) in images.iter().enumerate() {
            let measured = metric.map(|metric| metric * image);
            let sizes = measured.as_ref().unwrap_or(image).as_slice().chunks(n).map(|x| dot(x, x));
            children.extend(sizes.enumerate().filter(|(_, size)| *size > 0.0).map(|(parent, size)| (size, parent, j)));
        }
        children.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then((a.1, a.2).cmp(&(b.1, b.2))));
        children.dedup_by(|next, kept| next.0 > kept.0 * (1.0 - 1e-13));
        let state = |&(_, parent, j): &(f64, usize, usize)| (recent[parent] * count + j as u64) % memory;
        let mut taken = vec![false; memory as usize];
        children.retain(|child| !std::mem::replace(&mut taken[state(child) as usize], true));
        children.truncate(width);
        let Some(&(top, ..)) = children.first() else { break };
        let columns = children.iter().flat_map(|&(_, parent, j)| &images[j].as_slice()[parent * n..][..n]);
        level = DMatrix::from_iterator(n, children.len(), columns.copied()) / top.sqrt();
        recent = children.iter().map(state).collect();
        history.push(children.iter().map(|&(_, parent, j)| (parent, j)).collect());
    }
    let back = |position: &mut usize, level: &Vec<(usize, usize)>| {
        let letter;
        (*position, letter) = level[*position];
        Some(letter)
    };
    history.iter().rev().scan(0, back).collect::<Vec<_>>().into_iter().rev().collect()
}

/// The most promising sub-words of the best path of one beam, which may take this many steps in all.
fn words(family: &Doubles, metric: Option<&DMatrix<f64>>, images: u64, slimness: f64, effort: u64) -> Vec<Vec<usize>> {
    let depth = ((slimness * (images as f64).sqrt()) as usize).clamp(6, 600);
    let start: Vec<f64> =
        (0..family.n).map(|i| generic(i + depth) - if family.nonnegative { 0.0 } else { 1.0 }).collect();
    let (mut x, mut log_factor, mut path) = (start.clone(), 0.0, Vec::new());
    for letter in best_path(family, metric, &start, (images as usize / depth).max(2), depth) {
        let image = family.image(letter, &x, 1.0);
        let size = length(&image);
        (x, log_factor) = (scaled(&image, 1.0 / size), log_factor + size.ln());
        let measured = metric.map(|metric| metric * nalgebra::DVector::from_column_slice(&x));
        path.push(Visit::new(letter, measured.as_ref().map_or(&x, |x| x.as_slice()), log_factor));
    }
    let dense = forms_products(family);
    let word_cost = if dense { (depth as u64 / 4 + 8) * product_cost(family) + 1000 } else { 20 * family.image_cost() };
    promising_subwords(&path, (effort / word_cost).clamp(2, 200) as usize, if dense { depth } else { depth / 2 })
}

/// Runs a wide beam and a deep one, for about `effort` nanoseconds.
pub fn search(candidates: &mut Candidates, family: &Doubles, effort: u64) {
    let count = family.count() as u64;
    let steps = if forms_products(family) { (effort / 8 / (4 * count * product_cost(family))).min(12) } else { 0 };
    let metric = if steps > 0 { foresight(family, steps as usize) } else { None };
    let images = effort / 4 / (count * (family.image_cost() / 6 + 40));
    let beam = |slimness| words(family, metric.as_ref(), images, slimness, effort / 6);
    let (wide, deep) = rayon::join(|| beam(1.5), || beam(3.0));
    candidates.work += effort * 5 / 8;
    candidates.offer(family, wide.into_iter().chain(deep));
}
