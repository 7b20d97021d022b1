//! The vertices of a cone hull, scaled to reach about 1 in each coordinate, in the layouts that the solvers read.

use crate::norm::blocks::{Blocks, Strip, accumulate};
use crate::norm::place::Term;
use pulp::Simd;
use std::collections::BTreeSet;

/// The dual simplex is the faster one above this dimension, while there are fewer than so many vertices for each
/// coordinate.
const DUAL_ABOVE_DIMENSION: usize = 64;
const DUAL_VERTICES_PER_COORDINATE: usize = 8;
/// Stands for an entry of zero, and has a reciprocal in single precision.
pub const NEGLIGIBLE: f64 = 1e-30;
/// A vertex is worth keeping at hand if its price is this share of the way from 1 to the greatest price.
const LEADING_SHARE: f32 = 0.3;

/// The greatest value of one coordinate, and a vertex that has it.
#[derive(Clone, Copy, Default)]
struct Extreme {
    value: f64,
    vertex: usize,
}

pub struct Vertices {
    pub n: usize,
    /// The reciprocal of the greatest value of each coordinate, at the time of construction.
    scales: Vec<f64>,
    extremes: Vec<Extreme>,
    coordinates: Vec<f64>,
    /// The same by coordinates, if the dual simplex is the first choice.
    pub rows: Option<Vec<Vec<f64>>>,
    pub blocks: Blocks,
    reciprocals: Blocks,
}

impl Vertices {
    /// None if some coordinate is zero in every vertex.
    pub fn new(n: usize, coordinates: &[f64]) -> Option<Self> {
        let mut greatest = vec![0.0f64; n];
        for vertex in coordinates.chunks(n) {
            greatest.iter_mut().zip(vertex).for_each(|(greatest, &x)| *greatest = greatest.max(x));
        }
        let scales: Vec<f64> = greatest.iter().map(|greatest| 1.0 / greatest).collect();
        if !scales.iter().all(|scale| scale.is_finite()) {
            return None;
        }
        let suits_dual = n > DUAL_ABOVE_DIMENSION && coordinates.len() / n < DUAL_VERTICES_PER_COORDINATE * n;
        let mut vertices = Self {
            n,
            scales,
            extremes: vec![Extreme::default(); n],
            coordinates: Vec::new(),
            rows: suits_dual.then(|| vec![Vec::new(); n]),
            blocks: Blocks::new(n, 0.0),
            reciprocals: Blocks::new(n, f32::MAX),
        };
        coordinates.chunks(n).for_each(|x| vertices.push(x));
        Some(vertices)
    }

    pub fn scale(&self, x: &[f64]) -> Vec<f64> {
        x.iter().zip(&self.scales).map(|(x, scale)| x * scale).collect()
    }

    pub fn push(&mut self, x: &[f64]) {
        let x = self.scale(x);
        let vertex = self.count();
        for (extreme, &value) in self.extremes.iter_mut().zip(&x) {
            if value > extreme.value {
                *extreme = Extreme { value, vertex };
            }
        }
        self.rows.iter_mut().flatten().zip(&x).for_each(|(row, &x)| row.push(x));
        self.blocks.push(x.iter().copied());
        self.reciprocals.push(x.iter().map(|x| 1.0 / x.max(NEGLIGIBLE)));
        self.coordinates.extend(x);
    }

    pub fn count(&self) -> usize {
        self.coordinates.len() / self.n
    }

    #[inline(always)]
    pub fn vertex(&self, v: usize) -> &[f64] {
        &self.coordinates[v * self.n..][..self.n]
    }

    /// The vertices by coordinates.
    pub fn transposed(&self) -> Vec<Vec<f64>> {
        (0..self.n).map(|i| self.coordinates.iter().skip(i).step_by(self.n).copied().collect()).collect()
    }

    /// The vertices that are greatest in some coordinate.
    pub fn spanning(&self) -> Vec<Term> {
        let vertices: BTreeSet<usize> = self.extremes.iter().map(|extreme| extreme.vertex).collect();
        vertices.into_iter().map(|v| Term::real(v, 1.0)).collect()
    }

    /// Whether some coordinate of x exceeds this multiple of that coordinate in every vertex.
    #[inline(always)]
    pub fn is_exceeded_by(&self, x: &[f64], multiple: f64) -> bool {
        x.iter().zip(&self.extremes).any(|(x, extreme)| *x > extreme.value * multiple)
    }

    /// The vertex of which the smallest multiple dominates x, as single precision ranks them.
    #[inline(always)]
    pub fn most_dominant<S: Simd>(&self, simd: S, x: &[f64]) -> usize {
        // The score is minus that multiple.
        let negated: Vec<f32> = x.iter().map(|&x| -x as f32).collect();
        let leaders = self.reciprocals.leaders(
            simd,
            0..self.reciprocals.len(),
            #[inline(always)]
            |strips: &[Strip], part| {
                let mut least = [simd.splat_f32s(0.0); 2];
                for (strip, &x) in strips.iter().zip(&negated) {
                    for (least, reciprocal) in least.iter_mut().zip(strip.part::<S>(part)) {
                        *least = simd.min_f32s(*least, simd.mul_f32s(simd.splat_f32s(x), reciprocal));
                    }
                }
                least
            },
        );
        leaders.best().unwrap_or(0)
    }

    /// The vertices with the greatest prices under a sparse dual vector, as single precision ranks them.
    #[inline(always)]
    pub fn leading<S: Simd>(&self, simd: S, y: &[(usize, f64)]) -> Vec<usize> {
        let y: Vec<(usize, f32)> = y.iter().map(|&(row, y)| (row, y as f32)).collect();
        let leaders = self.blocks.leaders(
            simd,
            0..self.blocks.len(),
            #[inline(always)]
            |strips: &[Strip], part| {
                let mut sum = [simd.splat_f32s(0.0); 2];
                for &(row, y) in &y {
                    sum = accumulate(simd, sum, y, strips[row].part::<S>(part));
                }
                sum
            },
        );
        let floor = 1.0 - LEADING_SHARE + LEADING_SHARE * leaders.top;
        leaders.at_least(floor.min(leaders.top)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const THREE: [f64; 6] = [4.0, 0.0, 3.0, 1.5, 0.0, 2.0];

    #[test]
    fn a_coordinate_that_no_vertex_reaches_leaves_no_interior() {
        assert!(Vertices::new(2, &[1.0, 0.0, 2.0, 0.0]).is_none());
    }

    #[test]
    fn the_extremes_follow_new_vertices() {
        let mut vertices = Vertices::new(2, &THREE).unwrap();
        assert_eq!(vertices.spanning(), [Term::real(0, 1.0), Term::real(2, 1.0)]);
        assert!(vertices.is_exceeded_by(&vertices.scale(&[5.0, 0.0]), 1.0));
        vertices.push(&[6.0, 0.0]);
        assert_eq!(vertices.spanning(), [Term::real(2, 1.0), Term::real(3, 1.0)]);
        assert!(!vertices.is_exceeded_by(&vertices.scale(&[5.0, 0.0]), 1.0));
    }

    #[test]
    fn the_most_dominant_vertex_needs_the_least_multiple() {
        let vertices = Vertices::new(2, &THREE).unwrap();
        for (x, best) in [([1.0, 0.0], 0), ([1.0, 0.1], 1), ([0.0, 1.0], 2)] {
            assert_eq!(vertices.most_dominant(pulp::Scalar::new(), &vertices.scale(&x)), best);
        }
    }
}
