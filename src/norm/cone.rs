//! The cone hull: the estimates that spare most LPs, and the vertices in the forms that the simplex reads.

use super::covering::Tableau;
use super::lanes::{Blocks, Strip, accumulate};
use super::{COMFORTABLE, Place, Solved, Term};
use crate::numeric::{argmax, generic, largest};
use pulp::Simd;

/// What a witness may leave uncovered in each scaled coordinate. It hides rounding noise and breaks ties.
const UNCOVERED: f64 = 2e-15;
/// The dual simplex is used above this dimension, up to this many vertices for each coordinate.
const DUAL_ABOVE: usize = 64;
const DUAL_VERTICES: usize = 8;

pub struct Cone {
    pub n: usize,
    /// The reciprocal of the hull's reach in each coordinate when it was last fitted.
    weights: Vec<f64>,
    /// The reach in each scaled coordinate, and the vertex that has it.
    reach: Vec<(f64, usize)>,
    vertices: Vec<f64>,
    /// The same by coordinates, while the vertices are few enough for the dual simplex.
    pub rows: Option<Vec<Vec<f64>>>,
    pub blocks: Blocks,
    reciprocals: Blocks,
}

impl Cone {
    pub fn new(n: usize, coordinates: &[f64]) -> Option<Self> {
        let mut reach = vec![0.0f64; n];
        coordinates.chunks(n).for_each(|x| reach.iter_mut().zip(x).for_each(|(reach, &x)| *reach = reach.max(x)));
        let weights: Vec<f64> = reach.iter().map(|reach| 1.0 / reach).collect();
        weights.iter().all(|weight| weight.is_finite()).then(|| {
            let (blocks, reciprocals) = (Blocks::new(n, 0.0), Blocks::new(n, f32::MAX));
            let rows = (n > DUAL_ABOVE && coordinates.len() < DUAL_VERTICES * n * n).then(|| vec![Vec::new(); n]);
            let mut cone =
                Self { n, weights, reach: vec![(0.0, 0); n], vertices: Vec::new(), rows, blocks, reciprocals };
            coordinates.chunks(n).for_each(|x| cone.push(x));
            cone
        })
    }

    pub fn scale(&self, x: &[f64]) -> Vec<f64> {
        x.iter().zip(&self.weights).map(|(x, weight)| x * weight).collect()
    }

    pub fn push(&mut self, x: &[f64]) {
        let (x, v) = (self.scale(x), self.count());
        self.reach.iter_mut().zip(&x).filter(|(reach, x)| **x > reach.0).for_each(|(reach, &x)| *reach = (x, v));
        self.rows.iter_mut().flatten().zip(&x).for_each(|(row, &x)| row.push(x));
        self.blocks.push(x.iter().copied());
        self.reciprocals.push(x.iter().map(|x| 1.0 / x.max(1e-30)));
        self.vertices.extend(x);
    }

    pub fn count(&self) -> usize {
        self.vertices.len() / self.n
    }

    #[inline(always)]
    pub fn vertex(&self, v: usize) -> &[f64] {
        &self.vertices[v * self.n..][..self.n]
    }

    pub fn spanning(&self) -> Vec<Term> {
        let owners: std::collections::BTreeSet<usize> = self.reach.iter().map(|reach| reach.1).collect();
        owners.into_iter().map(|v| Term::real(v, 1.0)).collect()
    }

    pub fn locate(&self, x: &[f64], slack: f64) -> Solved {
        let x: Vec<f64> =
            self.scale(x).iter().enumerate().map(|(i, x)| (x - UNCOVERED * generic(i)).max(0.0)).collect();
        pulp::Arch::new().dispatch(Problem { cone: self, x: &x, slack })
    }

    /// The vertex of which the smallest multiple dominates x.
    #[inline(always)]
    fn most_dominant<S: Simd>(&self, simd: S, x: &[f64]) -> usize {
        let x: Vec<f32> = x.iter().map(|&x| -x as f32).collect();
        let leaders = self.reciprocals.best(
            simd,
            0..self.blocks.len(),
            #[inline(always)]
            |strips: &[Strip], part| {
                let mut least = [simd.splat_f32s(0.0); 2];
                for (strip, &x) in strips.iter().zip(&x) {
                    for (least, reciprocal) in least.iter_mut().zip(strip.part::<S>(part)) {
                        *least = simd.min_f32s(*least, simd.mul_f32s(simd.splat_f32s(x), reciprocal));
                    }
                }
                least
            },
        );
        leaders.from(leaders.top).find(|&v| v < self.count()).unwrap_or(0)
    }

    /// The vertices with the greatest prices under a sparse dual vector, as single precision ranks them.
    #[inline(always)]
    pub fn leading<S: Simd>(&self, simd: S, y: &[(usize, f64)]) -> Vec<usize> {
        let y: Vec<(usize, f32)> = y.iter().map(|&(row, y)| (row, y as f32)).collect();
        let leaders = self.blocks.best(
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
        leaders.from((0.7 + 0.3 * leaders.top).min(leaders.top)).filter(|&v| v < self.count()).collect()
    }
}

struct Problem<'a> {
    cone: &'a Cone,
    x: &'a [f64],
    slack: f64,
}

impl pulp::WithSimd for Problem<'_> {
    type Output = Solved;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Solved {
        let Self { cone, x, slack } = self;
        let mut work = 200 + 8 * cone.n;
        if x.iter().zip(&cone.reach).any(|(x, reach)| *x > reach.0 * (1.0 + slack)) {
            return (Some(Place::Outside), work as u64);
        }
        if largest(x) == 0.0 {
            return (Some(Place::Inside(Vec::new())), work as u64);
        }
        work += cone.blocks.len() * cone.n / 2;
        let vertex = cone.most_dominant(simd, x);
        let ratios = || x.iter().zip(cone.vertex(vertex)).map(|(x, v)| x / v.max(1e-300));
        let (row, ratio) = (argmax(ratios()), ratios().fold(0.0, f64::max));
        if ratio < COMFORTABLE.min(1.0 - slack) {
            return (Some(Place::Inside(vec![Term::real(vertex, ratio)])), work as u64);
        }
        let mut place = None;
        if let Some(rows) = &cone.rows {
            place = Tableau::new(simd, cone, x).dual(rows, slack, &mut work);
        }
        if place.is_none() && cone.vertex(vertex)[row] > 1e-30 {
            place = Tableau::new(simd, cone, x).primal((vertex, row), slack, &mut work);
        }
        (place, work as u64)
    }
}
