//! Balancing: sizes for the roots at which no root's orbit crosses another root's eigenplane.
//!
//! The conditions α_i·q_ij < α_j are differences of logarithms, so longest paths solve this LP exactly. They
//! also show which roots leave no slack between them, and so can only be tied.

use crate::norm::Space;
use crate::numeric::eigen::{self, Eigenpair, alignment};
use crate::numeric::{Doubles, dot, scaled};
use rayon::prelude::*;

/// A root whose cycle loses less than this share is balanced like an s.m.p.
pub const STRONG: f64 = 1e-6;
const NO_SLACK: f64 = 1e-9;

/// Points of the orbit of some first points: those themselves, then the largest images at each depth.
pub fn orbit(family: &Doubles, factor: f64, mut points: Vec<Vec<f64>>, size: impl Fn(&[f64]) -> f64) -> Vec<Vec<f64>> {
    let images = (6_000_000 / (family.count() as u64 * family.image_cost()).max(4000)) as usize;
    let (width, depth) = ((images / 40).clamp(1, 16).min(2 * family.n), images.clamp(3, 24));
    let mut level = 0..points.len();
    for _ in 1..depth {
        let images = points[level].iter().flat_map(|x| (0..family.count()).map(|j| family.image(j, x, factor)));
        let mut images: Vec<(f64, Vec<f64>)> = images.map(|x| (size(&x), x)).collect();
        images.sort_by(|a, b| b.0.total_cmp(&a.0));
        images.dedup_by(|(_, next), (_, kept)| (dot(next, kept).abs() / dot(kept, kept) - 1.0).abs() < 1e-12);
        level = points.len()..points.len() + images.len().min(width);
        points.extend(images.into_iter().take(width).map(|(_, x)| x));
    }
    points
}

/// x and its images under all but the leftmost factor of the word.
pub fn cycle(family: &Doubles, factor: f64, word: &[usize], x: &[f64]) -> Vec<Vec<f64>> {
    let mut points = vec![x.to_vec()];
    for &j in word[1..].iter().rev() {
        points.push(family.image(j, &points[points.len() - 1], factor));
    }
    points
}

/// Drops each pair whose vector lies on the cycle of an earlier one.
pub fn distinct(family: &Doubles, space: Space, factor: f64, pairs: Vec<Eigenpair>) -> Vec<Eigenpair> {
    let (mut known, mut kept): (Vec<Vec<f64>>, _) = (Vec::new(), Vec::new());
    for pair in pairs {
        if !known.iter().any(|x| alignment(space, x, &pair.vector) > 1.0 - 1e-14) {
            known.extend(cycle(family, factor, &pair.word, &pair.vector));
            kept.push(pair);
        }
    }
    kept
}

/// q_ij was seen to be at least this.
#[derive(Debug, Clone, Copy)]
pub struct Crossing {
    pub from: usize,
    pub to: usize,
    pub reach: f64,
}

pub struct Balanced {
    /// None for a root whose size another one fixes.
    pub sizes: Vec<Option<f64>>,
    pub strong: Vec<bool>,
    /// Points of the roots' orbits, and functionals that must stay below 1 on the polytope.
    pub points: Vec<Vec<f64>>,
    pub planes: Vec<Vec<f64>>,
    /// Those of the functionals that belong to the points of the cycles.
    pub root_planes: Vec<Vec<f64>>,
}

pub fn balance(
    family: &Doubles,
    space: Space,
    factor: f64,
    pairs: &[Eigenpair],
    seen: &[Crossing],
    nearly_size: f64,
) -> Balanced {
    let (count, adjoint) = (pairs.len(), family.transposed());
    let orbits = |pair: &Eigenpair| {
        let reversed: Vec<usize> = pair.word.iter().rev().copied().collect();
        let own = |family, word, x| orbit(family, factor, cycle(family, factor, word, x), |x| dot(x, x));
        rayon::join(|| own(family, &pair.word, &pair.vector), || own(&adjoint, &reversed, &pair.dual))
    };
    let (points, planes): (Vec<_>, Vec<_>) = pairs.par_iter().map(orbits).unzip();
    // The deep part of either orbit meets the shallow part of the other.
    let shallow = (400 / count).max(8);
    let reach = |i: usize, j: usize| {
        let most = |xs: &[Vec<f64>], ys: &[Vec<f64>]| {
            let values = xs.iter().flat_map(|x| ys.iter().map(|y| eigen::reach(space, y, x)));
            values.fold(0.0, f64::max)
        };
        let (xs, ys) = (&points[i], &planes[j]);
        let sampled = most(xs, &ys[..ys.len().min(shallow / 4)]).max(most(&xs[..xs.len().min(shallow / 4)], ys));
        seen.iter().filter(|it| (it.from, it.to) == (i, j)).fold(sampled, |most, it| most.max(it.reach))
    };
    let q: Vec<Vec<f64>> =
        (0..count).map(|i| (0..count).map(|j| if i == j { 1.0 } else { reach(i, j) }).collect()).collect();
    let top = pairs.iter().map(|pair| pair.radius).fold(0.0, f64::max);
    let strong: Vec<bool> =
        pairs.iter().map(|pair| (pair.radius / top).powi(pair.word.len() as i32) > 1.0 - STRONG).collect();
    let mut sizes = strong_sizes(&q, &strong);
    for weak in (0..count).filter(|&i| !strong[i]) {
        let placed = || (0..count).filter(|&j| strong[j]).filter_map(|j| Some((j, sizes[j]?)));
        let allowed = placed().map(|(j, size)| size / q[weak][j]).fold(1e3, f64::min);
        let needed = placed().map(|(j, size)| size * q[j][weak]).fold(0.0, f64::max);
        sizes[weak] = Some(allowed * (needed / allowed).sqrt().max(0.5).min(nearly_size));
    }
    let sized = |sets: &[Vec<Vec<f64>>], power: i32| {
        let each = (0..count).filter(|&i| strong[i]).filter_map(|i| Some((&sets[i], sizes[i]?.powi(power))));
        each.flat_map(|(set, size)| set.iter().map(move |x| scaled(x, size))).collect()
    };
    let cycles = (0..count).filter(|&i| strong[i]).filter_map(|i| Some((&planes[i][..pairs[i].word.len()], sizes[i]?)));
    let root_planes = cycles.flat_map(|(cycle, size)| cycle.iter().map(move |y| scaled(y, 1.0 / size))).collect();
    Balanced { root_planes, points: sized(&points, 1), planes: sized(&planes, -1), sizes, strong }
}

/// Sizes in the middle of what the longest paths allow, so that each condition that can have slack has some.
fn strong_sizes(q: &[Vec<f64>], strong: &[bool]) -> Vec<Option<f64>> {
    let members: Vec<usize> = (0..q.len()).filter(|&i| strong[i]).collect();
    let floor = 1e-2 / q.iter().flatten().fold(1.0, |most: f64, &q| most.max(q)).powi(2);
    let mut paths: Vec<Vec<f64>> = q.iter().map(|row| row.iter().map(|q| q.max(floor).ln()).collect()).collect();
    for &via in &members {
        for (&i, &j) in members.iter().flat_map(|i| members.iter().map(move |j| (i, j))) {
            if i != j && i != via && j != via {
                paths[i][j] = paths[i][j].max(paths[i][via] + paths[via][j]);
            }
        }
    }
    let mut free: Vec<usize> = Vec::new();
    for &j in &members {
        if free.iter().all(|&i| paths[i][j] + paths[j][i] < -NO_SLACK) {
            free.push(j);
        }
    }
    let middle = |j: usize| free.iter().map(|&i| paths[i][j] - paths[j][i]).sum::<f64>() / (2 * free.len()) as f64;
    let top = free.iter().map(|&j| middle(j)).fold(f64::NEG_INFINITY, f64::max);
    (0..q.len()).map(|j| free.contains(&j).then(|| (middle(j) - top).exp())).collect()
}
