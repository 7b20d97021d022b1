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

/// The letters, first applied first, of the fastest-growing paths from x.
fn best_paths(
    family: &Doubles,
    metric: Option<&DMatrix<f64>>,
    x: &[f64],
    width: usize,
    depth: usize,
) -> Vec<Vec<usize>> {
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
    let trace = |mut position: usize| {
        let step = |level: &Vec<(usize, usize)>| {
            let letter;
            (position, letter) = level[position];
            letter
        };
        history.iter().rev().map(step).collect::<Vec<_>>().into_iter().rev().collect()
    };
    (0..history.last().map_or(0, Vec::len).min(1)).map(trace).collect()
}

/// Searches for about `effort` nanoseconds.
pub fn search(candidates: &mut Candidates, family: &Doubles, effort: u64) {
    let (count, dense) = (family.count() as u64, forms_products(family));
    let steps = if dense { (effort / 8 / (4 * count * product_cost(family))).min(12) } else { 0 };
    let metric = if steps > 0 { foresight(family, steps as usize) } else { None };
    let images = effort / 2 / (count * (family.image_cost() / 6 + 40));
    let depth = ((2.0 * (images as f64).sqrt()) as usize).clamp(6, 600);
    let width = (images as usize / depth).max(2);
    candidates.work += effort * 5 / 8;
    let start: Vec<f64> =
        (0..family.n).map(|i| generic(i + depth) - if family.nonnegative { 0.0 } else { 1.0 }).collect();
    for letters in best_paths(family, metric.as_ref(), &start, width, depth) {
        let (mut x, mut log_factor, mut path) = (start.clone(), 0.0, Vec::new());
        for letter in letters {
            let image = family.image(letter, &x, 1.0);
            let size = length(&image);
            (x, log_factor) = (scaled(&image, 1.0 / size), log_factor + size.ln());
            let measured = metric.as_ref().map(|metric| metric * nalgebra::DVector::from_column_slice(&x));
            path.push(Visit::new(letter, measured.as_ref().map_or(&x, |x| x.as_slice()), log_factor));
        }
        let word_cost =
            if dense { (depth as u64 / 4 + 8) * product_cost(family) + 1000 } else { 20 * family.image_cost() };
        let most = (effort / 3 / word_cost).clamp(3, 400) as usize;
        candidates.offer(family, promising_subwords(&path, most, if dense { depth } else { depth / 2 }));
    }
}
