//! Samples of an orbit, from which the sizes of roots and extra vertices are chosen.

use crate::numeric::{Doubles, dot};
use crate::work::Work;

/// The work for one sample, unless the bounds on its width and depth say otherwise.
const SAMPLE_WORK: Work = Work::milliseconds(3);
/// Sorting and copying the images of one point costs at least this.
const LEAST_POINT_WORK: Work = Work::microseconds(2);
/// An orbit's reach is mostly found within this many steps, by a few fast-growing paths.
const LEAST_DEPTH: usize = 3;
const MOST_DEPTH: usize = 24;
const MOST_WIDTH: usize = 16;
/// A sample is made deep before it is made wide.
const POINTS_FOR_EACH_PATH: usize = 40;
const SAME_POINT: f64 = 1e-12;

/// The first points themselves, then the largest images at each depth.
pub fn sample(family: &Doubles, factor: f64, mut points: Vec<Vec<f64>>, size: impl Fn(&[f64]) -> f64) -> Vec<Vec<f64>> {
    let affordable = SAMPLE_WORK / (family.image_cost() * family.count()).max(LEAST_POINT_WORK);
    let width = (affordable / POINTS_FOR_EACH_PATH).clamp(1, MOST_WIDTH).min(2 * family.n);
    let depth = affordable.clamp(LEAST_DEPTH, MOST_DEPTH);
    let mut level_start = 0;
    for _ in 1..depth {
        let level = &points[level_start..];
        let images = level.iter().flat_map(|x| (0..family.count()).map(|j| family.image(j, x, factor)));
        let mut images: Vec<(f64, Vec<f64>)> = images.map(|x| (size(&x), x)).collect();
        images.sort_by(|a, b| b.0.total_cmp(&a.0));
        images.dedup_by(|(_, next), (_, kept)| (dot(next, kept).abs() / dot(kept, kept) - 1.0).abs() < SAME_POINT);
        level_start = points.len();
        points.extend(images.into_iter().take(width).map(|(_, x)| x));
    }
    points
}

/// The cyclic root of x: x and its images under all but the leftmost factor of the word.
pub fn cycle(family: &Doubles, factor: f64, word: &[usize], x: &[f64]) -> Vec<Vec<f64>> {
    let mut points = vec![x.to_vec()];
    for &j in word[1..].iter().rev() {
        points.push(family.image(j, &points[points.len() - 1], factor));
    }
    points
}
