//! Limit points: where the powers of an s.m.p. take a vector. An orbit that only approaches such a point has
//! margins that shrink towards zero, and no finite polytope closes without it.

use crate::exact::field::{Element, NumberField};
use crate::exact::linear::Field;
use crate::exact::matrix::ExactMatrix;
use crate::exact::polynomial::divide;
use crate::numeric::eigen::{Eigenpair, eigenvalues};
use crate::numeric::{Doubles, add_multiple, argmax, dot, largest, length, scaled};
use nalgebra::DMatrix;

/// The highest order of a root of unity among the leading eigenvalues.
const LONGEST_PERIOD: usize = 60;

/// lim Π̃^k for a product whose leading eigenvalues are all 1, as right·left.
#[derive(Debug, Clone)]
pub struct Projector {
    /// The s.m.p., and the power of it that has only the leading eigenvalue 1.
    pub word: Vec<usize>,
    pub period: usize,
    right: Vec<Vec<f64>>,
    left: Vec<Vec<f64>>,
    /// For rank 1: the greatest coefficient that has been tried.
    reach: f64,
}

impl Projector {
    /// None if a leading eigenvalue is defective, or is not the radius times a root of unity.
    pub fn new(family: &Doubles, word: &[usize], radius: f64) -> Option<Self> {
        let (n, product) = (family.n, family.product(word, 1.0 / radius));
        let mut leading = eigenvalues(&product)?;
        leading.retain(|value| value.norm() > 1.0 - 1e-9);
        let period =
            (1..=LONGEST_PERIOD).find(|&k| leading.iter().all(|value| (value.powu(k as u32) - 1.0).norm() < 1e-8))?;
        let shifted = product.pow(period as u32) - DMatrix::identity(n, n);
        let svd = shifted.try_svd(true, true, 1e-15, 200 * n + 100)?;
        let rank = leading.len();
        (rank > 0 && svd.singular_values[n - rank] < 1e-10 * svd.singular_values[0].max(1.0)).then_some(())?;
        let (right, left) = (svd.v_t?.rows(n - rank, rank).transpose(), svd.u?.columns(n - rank, rank).transpose());
        let left = (&left * &right).try_inverse().filter(|inverse| inverse.amax() < 1e7)? * left;
        let split = |matrix: DMatrix<f64>| matrix.as_slice().chunks(n).map(<[f64]>::to_vec).collect();
        Some(Self { word: word.to_vec(), period, right: split(right), left: split(left.transpose()), reach: 0.0 })
    }

    pub fn apply(&self, x: &[f64]) -> Vec<f64> {
        let mut limit = vec![0.0; x.len()];
        self.right.iter().zip(&self.left).for_each(|(right, left)| add_multiple(&mut limit, dot(left, x), right));
        let noise = 1e-14 * largest(&limit);
        limit.iter().map(|&x| if x.abs() > noise { x } else { 0.0 }).collect()
    }

    /// False if the limit of x is no further out than one that has been tried.
    pub fn reaches_further(&mut self, x: &[f64], slack: f64) -> bool {
        let [left] = &self.left[..] else { return true };
        let (own, before) = (dot(left, x).abs(), self.reach);
        self.reach = before.max(own);
        own > before * (1.0 + slack)
    }

    /// The unit vector with the longest limit, and that limit as an eigenpair.
    pub fn root(&self, radius: f64) -> (usize, Eigenpair) {
        let n = self.right[0].len();
        let limit = |axis: usize| self.apply(&(0..n).map(|i| f64::from(i == axis)).collect::<Vec<_>>());
        let axis = argmax((0..n).map(|axis| length(&limit(axis))));
        let (vector, mut dual) = (limit(axis), vec![0.0; n]);
        self.right.iter().zip(&self.left).for_each(|(right, left)| add_multiple(&mut dual, dot(right, &vector), left));
        let dual = scaled(&dual, 1.0 / dot(&vector, &vector));
        (axis, Eigenpair { word: self.word.clone(), radius, eigenvalue: 1.0.into(), vector, dual, complex: false })
    }
}

/// The same projector over Q(ρ), as a polynomial in the product.
pub struct ExactProjector {
    product: ExactMatrix,
    polynomial: Vec<Element>,
}

/// How the radius of a product compares with that of the field.
pub enum Rank {
    Tied(ExactProjector),
    Greater,
    Less,
}

impl ExactProjector {
    pub fn rank(field: &NumberField, family: &[ExactMatrix], projector: &Projector) -> Rank {
        let word = projector.word.repeat(projector.period);
        let (product, eigenvalue) = (ExactMatrix::product(family, &word), field.power_of_alpha(word.len()));
        let characteristic = product.characteristic();
        let mut rest: Vec<Element> = characteristic.iter().map(|c| field.rational(c)).collect();
        let linear = [field.negate(&eigenvalue), field.integer(1)];
        let value = loop {
            match divide(field, &rest, &linear) {
                (quotient, remainder) if remainder.is_empty() => rest = quotient,
                (_, mut remainder) => break remainder.remove(0),
            }
        };
        match rest.len() < characteristic.len() {
            true => Rank::Tied(Self { product, polynomial: field.scaled(&rest, &field.invert(&value)) }),
            false if field.sign(&value).is_lt() => Rank::Greater,
            false => Rank::Less,
        }
    }

    pub fn apply(&self, field: &NumberField, x: &[Element]) -> Vec<Element> {
        self.polynomial.iter().rev().fold(vec![Element::new(); x.len()], |sum, coefficient| {
            let mut sum = field.apply(&self.product, &sum);
            field.subtract_multiple(&mut sum, &field.negate(coefficient), x);
            sum
        })
    }
}
