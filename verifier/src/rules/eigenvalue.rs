//! The evidence `eigenvalue`: a lower bound from one eigenvalue of a product, at the cost of few matrix products.
//!
//! A real quantity has one part here, and a complex one a real and an imaginary part.

use super::halves::Halves;
use super::newton::Newton;
use super::read;
use crate::arithmetic::ball::{Matrix, Vector};
use crate::arithmetic::compact::Compact;
use crate::arithmetic::dyadic::{Dyadic, Round};
use crate::arithmetic::elementary::root;
use crate::arithmetic::interval::{COARSE, Interval};
use crate::error::{Result, require};
use crate::family::Family;
use crate::format::v2::Eigenvalue;
use crate::limits::Meter;
use num_traits::Zero;

/// The parts of Y and the terms of I − YG take the room of this many matrices.
const HELD: usize = 12;

/// A number that is at most ρ(Π)^(1/l), for the product of these letters.
pub fn lower_bound(family: &Family, letters: &[usize], evidence: &Eigenvalue, meter: &Meter) -> Result<Interval> {
    let (n, parts) = (family.real_dimension(), evidence.eigenvalue.len());
    let precision = read::precision(evidence.precision, meter)?;
    require!((1..=2).contains(&parts), Shape, "the eigenvalue has length {parts} where 1 or 2 is needed");
    read::shape(&evidence.vector, parts * n, "a vector")?;
    read::shape(&evidence.inverse, parts, "the list of parts of the inverse")?;
    let pivot = evidence.pivot.within(n, "coordinate")?;
    require!(!evidence.vector[pivot].rational(meter)?.is_zero(), Eigenpair, "the pivot coordinate is zero");
    let scale = Interval::rational(&read::positive(&evidence.scale, meter)?, precision);
    let eigenvalue = read::rationals(&evidence.eigenvalue, meter)?;
    let guess = Guess {
        letters,
        factor: Interval::integer(1, precision).over(&scale.pow(letters.len())).expect("the scale is positive"),
        eigenvalue: eigenvalue.iter().map(|part| Interval::rational(part, precision)).collect(),
        vector: evidence.vector.chunks(n).map(|part| read::vector(part, n, precision, meter)).collect::<Result<_>>()?,
        inverse: evidence.inverse.iter().map(|part| read::matrix(part, n, COARSE, meter)).collect::<Result<_>>()?,
        matrices: family.enclose(n, precision, meter)?,
        pivot,
        precision,
        meter,
    };
    let modulus = Interval::length(&guess.eigenvalue).widened(&guess.newton()?.radius()?);
    Ok(&root(&Interval::point(modulus.lo.max(Dyadic::default()), precision), letters.len(), meter)? * &scale)
}

/// The stated approximation to an eigenpair of B = Π/scale^l, and to the inverse Y of the Jacobian.
struct Guess<'a> {
    matrices: Vec<Matrix>,
    letters: &'a [usize],
    /// 1/scale^l.
    factor: Interval,
    eigenvalue: Vec<Interval>,
    vector: Vec<Vector>,
    inverse: Vec<Matrix>,
    pivot: usize,
    precision: u32,
    meter: &'a Meter,
}

/// The terms (p, q, sign) of part r of a complex product: the sum of sign·x_p·y_q.
fn terms(parts: usize, r: usize) -> impl Iterator<Item = (usize, usize, i8)> {
    (0..parts).map(move |p| (p, p ^ r, if p == 1 && r == 0 { -1 } else { 1 }))
}

fn sum(norms: impl IntoIterator<Item = Dyadic>) -> Dyadic {
    norms.into_iter().fold(Dyadic::default(), |sum, norm| sum.plus(&norm, COARSE, Round::Up))
}

/// At least the 1-norm of each column of a complex matrix.
fn column_norms(parts: &[Compact]) -> Vec<Dyadic> {
    let norms: Vec<Vec<Dyadic>> = parts.iter().map(Compact::column_norms).collect();
    (0..norms[0].len()).map(|column| sum(norms.iter().map(|part| part[column].clone()))).collect()
}

impl Guess<'_> {
    fn newton(&self) -> Result<Newton> {
        let (n, parts, stop) = (self.matrices[0].size(), self.eigenvalue.len(), &self.meter.stop);
        Compact::charge(n, parts, HELD, self.meter)?;
        let inverse: Vec<Compact> =
            self.inverse.iter().map(|it| Compact::enclosing(it, stop)).collect::<Result<_>>()?;
        let (product, halves) = Halves::multiply(&self.matrices, self.letters, self.meter)?;
        let product = product.scaled(&self.factor).factor();

        // Off the pivot's column, YG − I is YB − μY − I.
        let defect = |r: usize| {
            let mut part = inverse[r].times(&product, stop)?;
            for (p, q, sign) in terms(parts, r) {
                stop.poll()?;
                part = part.minus(&inverse[q].scaled(&(&self.eigenvalue[p] * &Interval::integer(sign, COARSE))));
            }
            Ok(if r == 0 { part.minus(&Compact::identity(n)) } else { part })
        };
        let mut defects = column_norms(&(0..parts).map(defect).collect::<Result<Vec<_>>>()?);
        // The pivot's column of G is −v, so that of YG − I is −Yv − e.
        let mut column = self.minus_inverse_times(&self.vector)?;
        column[0] = column[0].plus(-1, &Vector::unit(n, self.pivot), self.precision);
        defects[self.pivot] = sum(column.iter().map(Vector::norm));

        Ok(Newton {
            defect: defects.into_iter().max().unwrap_or_default(),
            inverse: column_norms(&inverse).into_iter().max().unwrap_or_default(),
            step: sum(self.minus_inverse_times(&self.residual(&halves)?)?.iter().map(Vector::norm)),
        })
    }

    /// Bv − μv.
    fn residual(&self, halves: &Halves) -> Result<Vec<Vector>> {
        let part = |r: usize| {
            let image =
                halves.apply(self.letters, &self.vector[r], self.precision)?.times(&self.factor, self.precision);
            Ok(self.less_product(image, r, |p, q| self.vector[q].times(&self.eigenvalue[p], self.precision)))
        };
        (0..self.eigenvalue.len()).map(part).collect()
    }

    /// −Yx.
    fn minus_inverse_times(&self, x: &[Vector]) -> Result<Vec<Vector>> {
        let zero = Vector::from_integers(&vec![0; x[0].length()]);
        let part = |r: usize| {
            self.inverse[r].charge_images(self.precision, x.len(), self.meter)?;
            Ok(self.less_product(zero.clone(), r, |p, q| self.inverse[p].apply(&x[q])))
        };
        (0..x.len()).map(part).collect()
    }

    /// x less part r of a complex product, given the products of its factors' parts.
    fn less_product(&self, x: Vector, r: usize, product: impl Fn(usize, usize) -> Vector) -> Vector {
        terms(self.eigenvalue.len(), r).fold(x, |x, (p, q, sign)| x.plus(-sign, &product(p, q), self.precision))
    }
}
