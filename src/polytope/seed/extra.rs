//! Extra vertices, which give the polytope interior and keep it from being flat.

use super::balance::Balanced;
use super::orbit::{Located, by_node, sample};
use crate::numeric::{Doubles, Space, convert, dense, scaled};
use crate::polytope::shape::{Origin, SeedVertex, Source};
use jsr_verify::format::{Hull, Number};
use nalgebra::DMatrix;

/// In a cone one positive vertex is enough for interior, and a large one only starts a second orbit.
const CONE_SHARE: f64 = 0.02;
/// An extra vertex need not be anywhere exactly.
const DIGITS: u8 = 5;

/// Short decimals, and their values in doubles.
pub fn explicit(x: &[f64], digits: u8) -> (Vec<Number>, Vec<f64>) {
    let numbers = convert::hints(x, digits);
    let values = numbers.iter().map(convert::double).collect();
    (numbers, values)
}

pub fn extra_vertex(node: usize, x: &[f64], digits: u8) -> SeedVertex {
    let (numbers, x) = explicit(x, digits);
    SeedVertex { origin: Origin::Explicit(numbers), source: Source::Extra, node, x }
}

/// Σ x·xᵀ over the real and imaginary parts of the points.
fn gramian(d: usize, points: &[&[f64]]) -> DMatrix<f64> {
    if points.is_empty() {
        return DMatrix::zeros(d, d);
    }
    let all = points.concat();
    let points = DMatrix::from_vec(d, all.len() / d, all);
    dense::times_transpose(&points, &points)
}

fn principal_axes(form: DMatrix<f64>) -> Option<(Vec<f64>, DMatrix<f64>)> {
    dense::symmetric_eigen(&(&form / form.trace().max(f64::MIN_POSITIVE)))
}

/// What one node has of the cyclic roots, of their orbits and of the eigenplanes' orbits.
struct Samples<'a> {
    roots: &'a [&'a [f64]],
    points: &'a [&'a [f64]],
    planes: &'a [&'a [f64]],
}

/// The roots of a polytope, which the extra vertices complete.
pub struct Cycles<'a> {
    pub family: &'a Doubles,
    pub space: Space,
    pub factor: f64,
    pub points: Vec<Located>,
    /// The paper's T.
    pub threshold: f64,
    /// The greatest length of an extra vertex.
    pub longest: f64,
}

impl Cycles<'_> {
    /// The axes along which the roots reach further than the threshold. `form` is their Gramian on the axes.
    fn covered_axes(&self, form: &DMatrix<f64>) -> Vec<usize> {
        let d = form.nrows();
        let mut covered: Vec<usize> = Vec::new();
        // Without conjugates a complex root does not cover its real and imaginary part.
        if self.space.is_complex() && !self.space.conjugates {
            return covered;
        }
        for k in 0..d {
            // Dropping axes keeps the span whole while the roots' form on them is diagonally dominant.
            let is_apart = |&i: &usize| (form[(i, k)] * d as f64).powi(2) <= form[(i, i)] * form[(k, k)];
            if form[(k, k)] > self.threshold.powi(2) * form.trace() && covered.iter().all(is_apart) {
                covered.push(k);
            }
        }
        covered
    }

    /// Axes that are principal both for the orbit and for the eigenplanes, less those that the roots cover. Vertices
    /// on them fill the most of the room that the eigenplanes leave.
    fn directions(&self, samples: &Samples) -> Option<Vec<Vec<f64>>> {
        let n = self.space.n;
        if self.space.hull == Hull::Cone {
            return Some(vec![vec![1.0; n]]);
        }
        let d = if self.space.is_complex() { n / 2 } else { n };
        let (weights, plane_axes) = principal_axes(gramian(d, samples.planes))?;
        let least_weight = self.longest.powi(-2);
        let weighted = DMatrix::from_fn(d, d, |i, k| plane_axes[(i, k)] * (weights[k].max(0.0) + least_weight).sqrt());
        let metric = dense::times_transpose(&weighted, &plane_axes);
        let in_metric = |points| dense::product(&dense::product(&metric, &gramian(d, points)), &metric);
        let (_, axes) = principal_axes(in_metric(samples.points))?;

        let covered =
            self.covered_axes(&dense::transpose_times(&axes, &dense::product(&in_metric(samples.roots), &axes)));
        let axes = dense::product(&dense::inverse(&metric)?, &axes);
        let direction = |k: usize| [axes.column(k).normalize().as_slice(), &vec![0.0; n - d]].concat();
        Some((0..d).rev().filter(|k| !covered.contains(k)).map(direction).collect())
    }

    /// On each axis, the point whose orbit would just reach an eigenplane.
    fn longest_at_node(&self, samples: &Samples) -> Vec<Vec<f64>> {
        let stretched = |direction: Vec<f64>| {
            let reaches = samples.planes.iter().map(|y| self.space.reach(y, &direction));
            scaled(&direction, 1.0 / reaches.fold(1.0 / self.longest, f64::max))
        };
        self.directions(samples).unwrap_or_default().into_iter().map(stretched).collect()
    }

    /// The same for each node.
    fn longest(&self, balanced: &Balanced) -> Vec<Vec<Vec<f64>>> {
        let nodes = self.family.paths.nodes();
        let [roots, points, planes] = [&self.points, &balanced.points, &balanced.planes].map(|it| by_node(nodes, it));
        let samples = |node: usize| Samples { roots: &roots[node], points: &points[node], planes: &planes[node] };
        (0..nodes).map(|node| self.longest_at_node(&samples(node))).collect()
    }

    /// Each at the share `size` of that length, which is the paper's B_extra.
    pub fn extra_vertices(&self, mut balanced: Balanced, size: f64) -> Vec<SeedVertex> {
        let mut vertices = self.longest(&balanced);
        if self.space.hull != Hull::Cone {
            // Long vertices lie where the planes so far are weak, so look again for the planes that they reach.
            let reach = |y: &Located| vertices[y.node].iter().map(|x| self.space.reach(&y.x, x)).fold(0.0, f64::max);
            let root_planes = std::mem::take(&mut balanced.root_planes);
            balanced.planes.extend(sample(&self.family.transposed(), self.factor, root_planes, reach));
            vertices = self.longest(&balanced);
        }
        let size = if self.space.hull == Hull::Cone { size * CONE_SHARE } else { size };
        let all = vertices.iter().enumerate().flat_map(|(node, own)| own.iter().map(move |x| (node, x)));
        all.map(|(node, x)| extra_vertex(node, &scaled(x, size), DIGITS)).collect()
    }
}
