//! Convex hulls in the plane.

use crate::numeric::argmax;
use std::f64::consts::TAU;

pub type Point = [f64; 2];

/// The directions in which a curved outline is sampled.
const DIRECTIONS: u32 = 360;

/// The points a·cos t + b·sin t. For a vertex a of a real polytope, b is zero.
#[derive(Clone, Copy)]
pub struct Ellipse(pub [Point; 2]);

impl Ellipse {
    /// The image of the unit ball under the matrix with these columns, from the Cholesky factor of its Gram matrix.
    pub fn spanned(columns: &[Point]) -> Self {
        let moment = |i: usize, k: usize| columns.iter().map(|x| x[i] * x[k]).sum::<f64>();
        let width = moment(0, 0).sqrt();
        let shear = if width > 0.0 { moment(0, 1) / width } else { 0.0 };
        Self([[width, shear], [0.0, (moment(1, 1) - shear * shear).max(0.0).sqrt()]])
    }

    pub fn is_finite(&self) -> bool {
        self.0.as_flattened().iter().all(|x| x.is_finite())
    }

    /// How far it reaches along a coordinate axis.
    pub fn reach(&self, axis: usize) -> f64 {
        self.0[0][axis].hypot(self.0[1][axis])
    }

    fn along(&self, [x, y]: Point) -> Point {
        self.0.map(|axis| axis[0] * x + axis[1] * y)
    }

    fn farthest(&self, direction: Point) -> Point {
        let ([a, b], [s, t]) = (self.0, self.along(direction));
        let size = s.hypot(t).max(f64::MIN_POSITIVE);
        [0, 1].map(|k| (a[k] * s + b[k] * t) / size)
    }
}

/// For each direction, the ellipse that reaches farthest and the point where it does.
pub fn extremes(ellipses: &[Ellipse]) -> Vec<(usize, Point)> {
    let extreme = |step| {
        let (y, x) = (TAU * f64::from(step) / f64::from(DIRECTIONS)).sin_cos();
        let k = argmax(ellipses.iter().map(|ellipse| ellipse.along([x, y])).map(|[s, t]| s * s + t * t));
        (k, ellipses[k].farthest([x, y]))
    };
    (0..DIRECTIONS).map(extreme).collect()
}

/// The corners in order, by Andrew's monotone chain. Rounding to tenths first bounds their number.
pub fn hull(points: impl Iterator<Item = Point>) -> Vec<Point> {
    let mut points: Vec<[i64; 2]> = points.map(|point| point.map(|x| (x * 10.0).round() as i64)).collect();
    points.sort_unstable();
    points.dedup();
    let mut corners = Vec::new();
    for _ in 0..2 {
        let mut chain: Vec<[i64; 2]> = Vec::new();
        for &c in &points {
            while let [.., a, b] = chain[..]
                && (b[0] - a[0]) * (c[1] - a[1]) <= (b[1] - a[1]) * (c[0] - a[0])
            {
                chain.pop();
            }
            chain.push(c);
        }
        corners.extend(chain);
        points.reverse();
    }
    corners.dedup();
    corners.into_iter().map(|corner| corner.map(|x| x as f64 / 10.0)).collect()
}
