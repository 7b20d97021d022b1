//! Extra vertices, which give the polytope interior and keep it from being flat.

use super::balance::Balanced;
use crate::norm::{Space, tune};
use crate::numeric::eigen::reach;
use crate::numeric::{convert, scaled};
use jsr_verify::format::{Hull, Number};
use nalgebra::DMatrix;

/// However little the eigenplanes notice a direction, its vertex is no longer than this.
const LONGEST: f64 = 30.0;

/// Σ x·xᵀ over the real and imaginary parts of the points.
fn gramian(d: usize, points: &[Vec<f64>]) -> DMatrix<f64> {
    let all = points.concat();
    let points = DMatrix::from_vec(d, all.len() / d, all);
    &points * points.transpose()
}

/// The principal axes of the orbit along which the roots reach less far than `threshold`.
fn directions(space: Space, roots: &[Vec<f64>], orbit: &[Vec<f64>], threshold: f64) -> Vec<Vec<f64>> {
    if space.hull == Hull::Cone {
        return vec![vec![1.0; space.n]];
    }
    let d = if space.is_complex() { space.n / 2 } else { space.n };
    let (roots, orbit) = (gramian(d, roots), gramian(d, orbit));
    let floor = threshold * threshold * roots.diagonal().max();
    let blend = &roots + &orbit * (1e-2 * floor / orbit.trace().max(f64::MIN_POSITIVE));
    let axes = nalgebra::SymmetricEigen::try_new(blend, 1e-15, 100 * d + 100)
        .map_or(DMatrix::identity(d, d), |it| it.eigenvectors);
    // Without conjugates a complex root does not cover its real and imaginary part.
    let covered =
        |axis: &DMatrix<f64>| (space.conjugates || d == space.n) && (axis.transpose() * &roots * axis)[0] > floor;
    let axes = axes.as_slice().chunks(d).filter(|axis| !covered(&DMatrix::from_column_slice(d, 1, axis)));
    axes.map(|axis| [axis, &vec![0.0; space.n - d]].concat()).collect()
}

/// Short decimals, and their values in doubles.
pub fn explicit(x: &[f64], digits: u8) -> (Vec<Number>, Vec<f64>) {
    let numbers = convert::hints(x, digits);
    let values = numbers.iter().map(convert::double).collect();
    (numbers, values)
}

/// Each at the share `size` of the length at which its orbit would reach an eigenplane.
pub fn vertices(
    space: Space,
    roots: &[Vec<f64>],
    balanced: &Balanced,
    threshold: f64,
    size: f64,
) -> Vec<(Vec<Number>, Vec<f64>)> {
    let sized = |direction: Vec<f64>| {
        let reach = balanced.planes.iter().map(|y| reach(space, y, &direction));
        explicit(&scaled(&direction, size / reach.fold(1.0 / tune(3, LONGEST), f64::max)), 5)
    };
    (if tune(14, 0.0) > 0.0 && space.hull != Hull::Cone { experiment(space, balanced) } else { directions(space, roots, &balanced.planes, threshold) }).into_iter().map(sized).collect()
}

fn experiment(space: Space, balanced: &Balanced) -> Vec<Vec<f64>> {
    let d = if space.is_complex() { space.n / 2 } else { space.n };
    let (p, q) = (gramian(d, &balanced.points), gramian(d, &balanced.planes));
    let mut e = (&q / q.trace()).symmetric_eigen();
    let axes = if tune(14, 0.0) == 1.0 { e.eigenvectors } else {
        e.eigenvalues.apply(|x| *x = (x.max(0.0) + tune(15, 1e-4)).sqrt());
        let root = e.recompose();
        let inner = (&root * p * &root).symmetric_eigen().eigenvectors;
        root.try_inverse().unwrap() * inner
    };
    axes.column_iter().map(|x| [x.normalize().as_slice(), &vec![0.0; space.n - d]].concat()).collect()
}
