//! The choice of a plane to look at a body in.

use super::body::{Body, Kind, Part};
use super::outline::Ellipse;
use super::subscript;
use crate::numeric::{add_multiple, argmax, dot, generic, length, scaled, times_i};
use jsr_verify::Family;
use jsr_verify::format::Hull;

/// Enough for a picture: any two orthonormal axes give a true projection.
const POWER_STEPS: usize = 60;

pub struct Projection {
    /// They may be shorter than the body's vectors, and then see only the real parts.
    axes: [Vec<f64>; 2],
    complex_hull: bool,
    pub labels: [String; 2],
    pub note: Option<String>,
}

impl Projection {
    pub fn new(body: &Body, family: &Family) -> Self {
        let (d, complex_hull) = (family.dimension(), body.kind == Kind::Polytope(Hull::Complex));
        let real_parts = complex_hull && (d > 1 || !family.is_complex());
        let n = if real_parts { d } else { family.real_dimension() };
        let vectors: Vec<&[f64]> = body.parts.iter().flatten().flat_map(|x| x.chunks(n)).collect();
        let unit = |k: usize| (0..n).map(|i| f64::from(i == k)).collect();
        let prefix = if real_parts && family.is_complex() { "Re " } else { "" };
        let name = |k: usize| format!("{prefix}x{}", subscript(k + 1));
        let space = match (family.is_complex(), real_parts) {
            (true, true) => format!("the real parts, in dimension {d},"),
            (true, false) => format!("the real form, of dimension {n},"),
            (false, _) => format!("dimension {d}"),
        };
        let (axes, labels, note) = match n {
            1 => ([0, 1].map(unit), [name(0), String::new()], None),
            2 if d == 1 => ([0, 1].map(unit), ["Re x", "Im x"].map(String::from), None),
            2 => ([0, 1].map(unit), [0, 1].map(name), family.is_complex().then(|| "Real parts are shown.".into())),
            // Dropping coordinates keeps a body closed downwards, which a rotation would not.
            _ if body.kind == Kind::Polytope(Hull::Cone) => {
                let pair = telling_coordinates(&vectors, n);
                let [x, y] = pair.map(name);
                let note = format!("Projection from {space} onto the coordinates {x} and {y}.");
                (pair.map(unit), [x, y], Some(note))
            }
            _ => {
                let first = principal_axis(&vectors, &vec![0.0; n], 0);
                let second = principal_axis(&vectors, &first, n);
                let note = format!("Projection from {space} onto the two principal axes u₁ and u₂.");
                ([first, second], ["u₁", "u₂"].map(String::from), Some(note))
            }
        };
        Self { axes, complex_hull, labels, note }
    }

    pub fn ellipse(&self, part: &Part) -> Ellipse {
        let point = |x: &[f64]| self.axes.each_ref().map(|axis| dot(axis, &x[..axis.len()]));
        match &part[..] {
            [x] if self.complex_hull => Ellipse([point(x), point(&times_i(x))]),
            [x] => Ellipse([point(x), [0.0; 2]]),
            _ => Ellipse::spanned(&part.iter().map(|x| point(x)).collect::<Vec<_>>()),
        }
    }
}

/// The largest coordinate, and the one that it predicts least.
fn telling_coordinates(vectors: &[&[f64]], n: usize) -> [usize; 2] {
    let moment = |i: usize, k: usize| vectors.iter().map(|x| x[i] * x[k]).sum::<f64>();
    let first = argmax((0..n).map(|k| moment(k, k)));
    let size = moment(first, first);
    let area = |k| if k == first { f64::NEG_INFINITY } else { size * moment(k, k) - moment(first, k).powi(2) };
    let second = argmax((0..n).map(area));
    [first.min(second), first.max(second)]
}

/// The unit vector orthogonal to `earlier` along which the vectors spread most, by the power method.
fn principal_axis(vectors: &[&[f64]], earlier: &[f64], seed: usize) -> Vec<f64> {
    let normalised = |mut x: Vec<f64>| {
        // The second pass removes what rounding left of a much longer first axis.
        for _ in 0..2 {
            let along = dot(&x, earlier);
            add_multiple(&mut x, -along, earlier);
        }
        let size = length(&x);
        (size > 0.0).then(|| scaled(&x, size.recip()))
    };
    let start: Vec<f64> = (0..earlier.len()).map(|k| generic(seed + k)).collect();
    (0..POWER_STEPS).fold(normalised(start.clone()).unwrap_or(start), |axis, _| {
        let mut next = vec![0.0; axis.len()];
        vectors.iter().for_each(|x| add_multiple(&mut next, dot(x, &axis), x));
        normalised(next).unwrap_or(axis)
    })
}
