//! The inverse of the Jacobian of Bv − μv, in which μ takes the place of the pivot among the unknowns.

use super::floats::{exponent, floats};
use crate::deadline::Deadline;
use crate::numeric::eigen::Eigenpair;
use crate::numeric::{Doubles, dense, scaled, times_i};
use nalgebra::DMatrix;
use rug::Float;
use std::f64::consts::LOG10_2;

/// Beyond this condition number the inverse is not computed in doubles.
const ILL_CONDITIONED: f64 = 1e11;
/// Digits of the inverse beyond those that its condition uses up, so that each Newton step gains as many.
const SPARE_DIGITS: usize = 4;
/// An inverse at high precision must leave this many bits after its condition.
const LEAST_BITS_LEFT: u32 = 32;
/// The error of the guess grows with the condition, and is multiplied by it again: so this is under half of a double.
const SENSITIVE_BITS: u32 = 22;

#[derive(Clone)]
pub struct InverseJacobian {
    pub rows: Vec<Vec<Float>>,
    /// Bits that its condition costs.
    pub lost_bits: u32,
}

impl InverseJacobian {
    /// `slots` are the positions of the parts of μ.
    pub fn in_doubles(family: &Doubles, pair: &Eigenpair, slots: &[usize]) -> Option<Self> {
        let n = pair.vector.len();
        let product = family.product(&pair.word, 1.0 / pair.radius);
        let mut jacobian = DMatrix::from_diagonal_element(n, n, -pair.eigenvalue.re);
        for start in (0..n).step_by(family.n) {
            let mut block = jacobian.view_mut((start, start), product.shape());
            block += &product;
        }
        if pair.complex {
            for i in 0..n / 2 {
                jacobian[(i + n / 2, i)] -= pair.eigenvalue.im;
                jacobian[(i, i + n / 2)] += pair.eigenvalue.im;
            }
        }
        for (part, &slot) in slots.iter().enumerate() {
            let column = if part == 0 { pair.vector.clone() } else { times_i(&pair.vector) };
            jacobian.column_mut(slot).copy_from_slice(&scaled(&column, -1.0));
        }
        let inverse = dense::inverse(&jacobian)?;
        let condition = inverse.amax() * jacobian.amax().max(1.0) * (n * n) as f64;
        (condition < ILL_CONDITIONED).then(|| Self {
            rows: inverse.transpose().as_slice().chunks(n).map(floats).collect(),
            lost_bits: condition.log2() as u32,
        })
    }

    /// Gauss–Jordan elimination at this many bits, for a Jacobian that doubles do not resolve.
    pub fn precisely(columns: &[Vec<Float>], bits: u32, deadline: &Deadline) -> Option<Self> {
        let n = columns.len();
        let size = columns.iter().filter_map(|column| exponent(column)).max()?.max(0);
        let augmented = |i: usize| {
            let unit = (0..n).map(|k| Float::with_val(bits, u8::from(i == k)));
            columns.iter().map(|column| column[i].clone()).chain(unit).collect()
        };
        let mut rows: Vec<Vec<Float>> = (0..n).map(augmented).collect();
        for k in 0..n {
            if deadline.has_passed() {
                return None;
            }
            let pivot = (k..n).max_by_key(|&i| rows[i][k].get_exp()).filter(|&i| rows[i][k].is_normal())?;
            rows.swap(k, pivot);
            let own: Vec<Float> = rows[k].iter().map(|x| x.clone() / &rows[k][k]).collect();
            for row in &mut rows {
                let factor = row[k].clone();
                row.iter_mut().zip(&own).skip(k).for_each(|(x, y)| *x -= &factor * y);
            }
            rows[k] = own;
        }
        let rows: Vec<Vec<Float>> = rows.into_iter().map(|mut row| row.split_off(n)).collect();
        let inverse_size = rows.iter().filter_map(|row| exponent(row)).max()?;
        let lost_bits = (inverse_size + size + 2 * (n.ilog2() as i32 + 1)).max(0) as u32;
        (lost_bits + LEAST_BITS_LEFT < bits).then_some(Self { rows, lost_bits })
    }

    /// Whether it was computed at more bits than doubles have.
    pub fn is_precise(&self) -> bool {
        self.rows[0][0].prec() > f64::MANTISSA_DIGITS
    }

    /// Whether a guess in doubles is so far from the eigenvector that the Jacobians at the two have different inverses.
    pub fn is_sensitive(&self) -> bool {
        self.lost_bits > SENSITIVE_BITS
    }

    /// Becomes the inverse of the Jacobian with another column in this place.
    pub fn replace_column(&mut self, place: usize, column: &[Float]) {
        let weights = self.apply(column);
        let own: Vec<Float> = self.rows[place].iter().map(|y| y.clone() / &weights[place]).collect();
        for (row, weight) in self.rows.iter_mut().zip(&weights) {
            row.iter_mut().zip(&own).for_each(|(x, y)| *x -= weight * y);
        }
        self.rows[place] = own;
    }

    /// The digits of it that matter.
    pub fn digits(&self) -> usize {
        (f64::from(self.lost_bits) * LOG10_2).ceil() as usize + SPARE_DIGITS
    }

    pub fn apply(&self, x: &[Float]) -> Vec<Float> {
        self.rows.iter().map(|row| Float::with_val(row[0].prec(), Float::dot(row.iter().zip(x)))).collect()
    }
}
