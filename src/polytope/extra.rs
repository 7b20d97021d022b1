//! Extra vertices, which give the polytope interior and keep it from being flat.

use super::balance::{Balanced, orbit};
use super::seed::Seed;
use crate::norm::Space;
use crate::numeric::eigen::reach;
use crate::numeric::{Doubles, convert, scaled};
use jsr_verify::format::{Hull, Number};
use nalgebra::{DMatrix, SymmetricEigen};

/// However little the eigenplanes notice a direction, its vertex is no longer than this.
const LONGEST: f64 = 1e3;
/// The least weight of a direction in the eigenplanes' form, which keeps the axes from being too oblique.
const FLATTEST: f64 = 1e-6;
/// In a cone one positive vertex is enough for interior, and a large one only starts a second orbit.
const CONE_SHARE: f64 = 0.02;

/// Σ x·xᵀ over the real and imaginary parts of the points.
fn gramian(d: usize, points: &[Vec<f64>]) -> DMatrix<f64> {
    let all = points.concat();
    let points = DMatrix::from_vec(d, all.len() / d, all);
    &points * points.transpose()
}

/// Axes that are principal both for the orbit and for the eigenplanes, less those along which the roots reach
/// further than `threshold`. Vertices on them fill the most of the room that the eigenplanes leave.
fn directions(space: Space, roots: &[Vec<f64>], balanced: &Balanced, threshold: f64) -> Option<Vec<Vec<f64>>> {
    if space.hull == Hull::Cone {
        return Some(vec![vec![1.0; space.n]]);
    }
    let d = if space.is_complex() { space.n / 2 } else { space.n };
    let axes_of = |form: DMatrix<f64>| SymmetricEigen::try_new(&form / form.trace().max(1e-300), 1e-15, 100 * d + 100);
    let mut planes = axes_of(gramian(d, &balanced.planes))?;
    planes.eigenvalues.apply(|value| *value = (value.max(0.0) + FLATTEST).sqrt());
    let metric = planes.recompose();
    let [roots, orbit] = [roots, &balanced.points].map(|points| &metric * gramian(d, points) * &metric);
    let axes = axes_of(orbit)?.eigenvectors;
    let reach = axes.transpose() * &roots * &axes;
    // Dropping axes keeps the span whole while the roots' form on them is diagonally dominant. Without
    // conjugates a complex root does not cover its real and imaginary part.
    let mut dropped: Vec<usize> = Vec::new();
    for k in (0..d).filter(|_| space.conjugates || d == space.n) {
        let apart = dropped.iter().all(|&i| reach[(i, k)].powi(2) * (d * d) as f64 <= reach[(i, i)] * reach[(k, k)]);
        dropped.extend((apart && reach[(k, k)] > threshold * threshold * reach.trace()).then_some(k));
    }
    let axes = metric.try_inverse()? * axes;
    let kept = (0..d).filter(|k| !dropped.contains(k));
    Some(kept.map(|k| [axes.column(k).normalize().as_slice(), &vec![0.0; space.n - d]].concat()).collect())
}

/// Short decimals, and their values in doubles.
pub fn explicit(x: &[f64], digits: u8) -> (Vec<Number>, Vec<f64>) {
    let numbers = convert::hints(x, digits);
    let values = numbers.iter().map(convert::double).collect();
    (numbers, values)
}

/// Each at the share `size` of the length at which its orbit would reach an eigenplane.
pub fn vertices(
    family: &Doubles,
    seed: &Seed,
    mut balanced: Balanced,
    threshold: f64,
    size: f64,
) -> Vec<(Vec<Number>, Vec<f64>)> {
    let (space, roots) = (seed.space, seed.vertices.iter().map(|vertex| vertex.2.clone()).collect::<Vec<_>>());
    let longest = |balanced: &Balanced| -> Vec<Vec<f64>> {
        let stretch = |direction: Vec<f64>| {
            let reach = balanced.planes.iter().map(|y| reach(space, y, &direction));
            scaled(&direction, 1.0 / reach.fold(1.0 / LONGEST, f64::max))
        };
        directions(space, &roots, balanced, threshold).unwrap_or_default().into_iter().map(stretch).collect()
    };
    let mut vertices = longest(&balanced);
    if space.hull != Hull::Cone {
        // Long vertices lie where the planes so far are weak, so look again for the planes that they reach.
        let size = |y: &[f64]| vertices.iter().map(|x| reach(space, y, x)).fold(0.0, f64::max);
        let planes = orbit(&family.transposed(), seed.factor, std::mem::take(&mut balanced.root_planes), size);
        balanced.planes.extend(planes);
        vertices = longest(&balanced);
    }
    let size = if space.hull == Hull::Cone { size * CONE_SHARE } else { size };
    vertices.iter().map(|x| explicit(&scaled(x, size), 5)).collect()
}
