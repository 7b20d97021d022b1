//! Strict witnesses with as few digits as their margins allow.

use crate::norm::{Body, Term, weight};
use crate::numeric::convert::{decimal, decimal_value, hint_rows};
use crate::numeric::times_i;
use jsr_verify::format::{Hull, Index, Interior, Point, Reason};
use nalgebra::DMatrix;

/// The verifier's bound on the gauge of a residual, as doubles foresee it.
pub struct Gauge<'a> {
    body: &'a Body,
    kappa: f64,
    /// How far the verifier's vectors may be from the doubles, relative to their size.
    drift: f64,
}

fn point(term: &Term) -> Point {
    (term.vertex as Point + 1) * if term.conjugate { -1 } else { 1 }
}

fn size(x: &[f64]) -> f64 {
    x.iter().map(|x| x.abs()).sum()
}

impl<'a> Gauge<'a> {
    pub fn new(body: &'a Body, drift: f64) -> Option<(Self, Interior)> {
        let (n, spanning) = (body.space.n, body.spanning());
        let (points, mut columns): (Vec<Point>, Vec<Vec<f64>>) =
            spanning.iter().map(|term| (point(term), body.point(term))).unzip();
        if body.space.hull == Hull::Cone {
            let least = (0..n).map(|i| columns.iter().map(|x| x[i]).sum()).fold(f64::INFINITY, f64::min);
            return Some((
                Self { body, kappa: 1.01 * points.len() as f64 / least, drift },
                Interior { inverse: None, points },
            ));
        }
        if body.space.is_complex() {
            columns.extend(columns.iter().map(|x| times_i(x)).collect::<Vec<_>>());
        }
        let basis = DMatrix::from_vec(n, n, columns.concat());
        let inverse = basis.clone().lu().try_inverse()?;
        let norm = |matrix: &DMatrix<f64>| matrix.as_slice().chunks(n).map(size).fold(0.0, f64::max);
        let digits = (norm(&inverse) * norm(&basis) * n as f64).log10() + 5.0;
        Some((
            Self { body, kappa: 1.01 * norm(&inverse), drift },
            Interior { inverse: Some(hint_rows(&inverse, digits as u8)), points },
        ))
    }

    /// None if the margin is too thin for any rounding of these terms.
    pub fn witness(&self, x: &[f64], terms: &[Term]) -> Option<Reason> {
        let (cone, margin) = (self.body.space.hull == Hull::Cone, 1.0 - weight(terms));
        let scale = terms.iter().map(|term| size(self.body.vertex(term.vertex as usize))).fold(size(x), f64::max);
        let reserve = (self.kappa * scale * self.drift).max(0.1 * margin);
        let spread = if cone { terms.len() as f64 } else { 0.3 * self.kappa * scale * (terms.len() as f64).sqrt() };
        let first = (spread / margin).log10().clamp(1.0, 17.0) as u8;
        (first..=17).find_map(|places| {
            // In a cone, rounding up leaves no residual.
            let lift = if cone { 0.5 / 10f64.powi(places.into()) } else { 0.0 };
            let short: Vec<_> =
                terms.iter().map(|term| (term, decimal(term.re + lift, places), decimal(term.im, places))).collect();
            let read: Vec<Term> = short
                .iter()
                .map(|&(term, re, im)| Term { re: decimal_value(re), im: decimal_value(im), ..*term })
                .collect();
            let residual: f64 =
                self.body.residual(x, &read).iter().map(|&e| if cone { e.max(0.0) } else { e.abs() }).sum();
            // The verifier rounds each complex modulus up to the last place that the witness uses.
            let used = short.iter().map(|(_, re, im)| re.places.max(im.places)).max().unwrap_or(0);
            let moduli = if self.body.space.is_complex() { terms.len() as f64 / 10f64.powi(used.into()) } else { 0.0 };
            let short = short.into_iter().filter(|(_, re, im)| re.digits != 0 || im.digits != 0);
            let complex = read.iter().any(|term| term.conjugate || term.im != 0.0);
            (weight(&read) + if complex { moduli } else { 0.0 } + self.kappa * residual + reserve < 1.0).then(|| {
                match complex {
                    true => Reason::Complex(short.map(|(term, re, im)| (point(term), re, im)).collect()),
                    false => Reason::Strict(short.map(|(term, re, _)| (Index::of(term.vertex as usize), re)).collect()),
                }
            })
        })
    }
}
