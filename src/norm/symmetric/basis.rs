//! A basis of the LP min ‖t‖₁ with Vt = x, and its pivots.
//!
//! Any basis is feasible, since t may have either sign. The inverse is explicit, and a pivot passes through sign
//! changes for as long as that pays.

use super::column::{Column, Field, merged_terms};
use super::vertices::{Start, Vertices};
use crate::norm::lanes::{self, Padded};
use crate::norm::place::{Term, weight};
use crate::norm::work::LpCost;
use crate::numeric::generic;
use pulp::Simd;

/// Double precision tells prices apart down to this distance from 1.
pub const FINE_PRICE: f64 = 1e-12;
/// A smaller pivot would cost the inverse most of its digits.
const SMALLEST_PIVOT: f64 = 1e-9;
/// Moves t off any degenerate corner, by far less than the slack.
const PERTURBATION: f64 = 1e-14;
/// Stands for a t of zero where the ratio test divides by it.
const LEAST_DIVISOR: f64 = 1e-200;
/// A solution is accurate if its residual is no longer than this, in whitened coordinates.
pub const ACCURATE: f64 = 1e-12;
/// An inverse that needs more steps of iterative refinement has decayed.
const REFINEMENTS: usize = 2;

/// The number of vectors in the scratch space of a basis.
pub const SCRATCH_VECTORS: usize = 6;

pub struct Basis<'a, S: Simd> {
    simd: S,
    vertices: &'a Vertices,
    field: Field,
    pub rows: usize,
    pub x: &'a [f64],
    columns: Vec<Column>,
    /// By columns.
    inverse: Padded,
    t: &'a mut [f64],
    signs: &'a mut [f64],
    /// The dual vector B⁻ᵀ·signs.
    pub y: &'a mut [f64],
    /// The entering column, then the speeds of the ratio test, and then the pivot row.
    column: &'a mut [f64],
    /// B⁻¹·column.
    direction: &'a mut [f64],
}

/// Where a pivot ends.
struct Breakpoint {
    leaving: usize,
    step: f64,
    /// The slope of the objective just before it.
    slope: f64,
}

impl<'a, S: Simd> Basis<'a, S> {
    #[inline(always)]
    pub fn new(
        simd: S,
        vertices: &'a Vertices,
        (field, start): (Field, &Start),
        point: &[f64],
        scratch: &'a mut Padded,
    ) -> Self {
        let rows = vertices.rows(field);
        let [x, t, signs, y, column, direction] = scratch.split::<SCRATCH_VECTORS>();
        x[..rows].copy_from_slice(&point[..rows]);
        let columns = start.columns.clone();
        let inverse = start.inverse.clone();
        let mut basis = Self { simd, vertices, field, rows, x, columns, inverse, t, signs, y, column, direction };
        basis.solve();
        basis
    }

    /// Computes t and y afresh from the inverse.
    #[inline(always)]
    fn solve(&mut self) {
        self.inverse.combine(self.simd, self.x, self.t);
        for i in 0..self.rows {
            self.t[i] += PERTURBATION * generic(i);
            self.signs[i] = self.t[i].signum();
        }
        for k in 0..self.rows {
            self.y[k] = lanes::dot(self.simd, self.inverse.get(k), self.signs);
        }
    }

    /// Computes the inverse afresh. None if the basis is singular, or too large for the work that is left.
    #[inline(always)]
    pub fn refactor(&mut self, work: &mut LpCost) -> Option<()> {
        let cost = self.rows.pow(3) + 200 * self.rows;
        if !work.affords(cost) {
            return None;
        }
        work.add(cost);
        self.inverse = self.vertices.invert(self.field, &self.columns)?;
        self.solve();
        Some(())
    }

    /// ‖t‖₁, which equals y·x.
    #[inline(always)]
    pub fn objective(&self) -> f64 {
        lanes::dot(self.simd, self.t, self.signs)
    }

    /// The weight of the solution so far. It is below the objective if the basis has two columns of one vertex.
    #[inline(always)]
    pub fn weight(&self, work: &mut LpCost) -> f64 {
        if !self.vertices.has_circles(self.field) {
            return self.objective();
        }
        work.add(30 * self.rows);
        weight(&merged_terms(&self.columns, self.t))
    }

    /// Brings a column into the basis. False if that gains nothing, or if no pivot is large enough.
    #[inline(always)]
    pub fn pivot(&mut self, column: Column, work: &mut LpCost) -> bool {
        let simd = self.simd;
        self.vertices.write_column(simd, self.field, &column, self.column);
        let price = lanes::dot(simd, self.y, self.column);
        if price.abs() <= 1.0 + FINE_PRICE || price.is_nan() {
            return false;
        }
        work.add(self.rows * self.rows / 5 + 200);
        self.inverse.combine(simd, self.column, self.direction);
        let sign = price.signum();
        let Some(Breakpoint { leaving, step, slope }) = self.long_step(sign, 1.0 - price.abs()) else {
            self.solve();
            return false;
        };
        lanes::add_multiple(simd, self.t, -sign * step, self.direction);
        self.t[leaving] = sign * step;
        self.signs[leaving] = sign;
        self.columns[leaving] = column;

        let reciprocal = 1.0 / self.direction[leaving];
        self.direction[leaving] -= 1.0;
        let pivot_row = &mut *self.column;
        for (entry, own) in pivot_row.iter_mut().zip(self.inverse.iter_mut()) {
            *entry = own[leaving] * reciprocal;
        }
        self.inverse.subtract_multiples(simd, pivot_row, self.direction);
        lanes::blend(simd, self.y, 1.0, sign * slope, pivot_row);
        true
    }

    /// Moves t along −sign·direction. Each t_i that changes sign raises the slope of the objective, and the one that
    /// ends the descent leaves.
    #[inline(always)]
    fn long_step(&mut self, sign: f64, mut slope: f64) -> Option<Breakpoint> {
        self.write_speeds(sign);
        let speeds = &mut *self.column;
        loop {
            let (first, speed) = lanes::greatest(self.simd, speeds);
            if speed <= 0.0 {
                return None;
            }
            let raised = slope + 2.0 * self.direction[first].abs();
            if raised >= 0.0 {
                return Some(Breakpoint { leaving: first, step: 1.0 / speed, slope });
            }
            slope = raised;
            speeds[first] = 0.0;
            self.signs[first] = -self.signs[first];
            let change = 2.0 * self.signs[first];
            for (own, y) in self.inverse.iter_mut().zip(self.y.iter_mut()) {
                *y += change * own[first];
            }
        }
    }

    /// For each t_i the reciprocal of the step at which it reaches zero, or 0 if it does not.
    #[inline(always)]
    fn write_speeds(&mut self, sign: f64) {
        let simd = self.simd;
        let speeds = S::as_mut_simd_f64s(self.column).0;
        let t = S::as_simd_f64s(self.t).0;
        let signs = S::as_simd_f64s(self.signs).0;
        let direction = S::as_simd_f64s(self.direction).0;
        for (((speed, &t), &signs), &direction) in speeds.iter_mut().zip(t).zip(signs).zip(direction) {
            let rate = simd.mul_f64s(simd.mul_f64s(signs, direction), simd.splat_f64s(sign));
            let distance = simd.max_f64s(simd.abs_f64s(t), simd.splat_f64s(LEAST_DIVISOR));
            let is_falling = simd.greater_than_f64s(rate, simd.splat_f64s(SMALLEST_PIVOT));
            *speed = simd.select_f64s(is_falling, simd.div_f64s(rate, distance), simd.splat_f64s(0.0));
        }
    }

    /// The solution, refined against the true columns. None if the inverse has decayed too far for that.
    #[inline(always)]
    pub fn refined(&mut self, work: &mut LpCost) -> Option<Vec<Term>> {
        let simd = self.simd;
        let mut scratch = Padded::zeros(self.rows, 2);
        let [t, residual] = scratch.split();
        t.copy_from_slice(self.t);
        for _ in 0..REFINEMENTS {
            work.add(self.rows * self.rows / 2 + 20 * self.rows);
            residual.copy_from_slice(self.x);
            for (column, &t) in self.columns.iter().zip(&*t) {
                self.vertices.write_column(simd, self.field, column, self.column);
                lanes::add_multiple(simd, residual, -t, self.column);
            }
            self.inverse.combine(simd, residual, self.direction);
            lanes::add_multiple(simd, t, 1.0, self.direction);
            if lanes::dot(simd, residual, residual) < ACCURATE * ACCURATE {
                return Some(self.vertices.terms(self.field, &self.columns, t));
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::Space;
    use jsr_verify::format::Hull;

    #[test]
    fn each_pivot_lowers_the_objective_and_agrees_with_a_fresh_inverse() {
        let coordinates: Vec<f64> = (0..5 * 40).map(|k| generic(k) - 1.0).collect();
        let vertices = Vertices::new(Space { hull: Hull::Real, n: 5, conjugates: false }, &coordinates).unwrap();
        let x = [1.0, -2.0, 0.5, 0.25, 3.0];
        let mut scratch = Padded::zeros(5, SCRATCH_VECTORS);
        let mut basis = Basis::new(pulp::Scalar::new(), &vertices, vertices.start_for(&x).unwrap(), &x, &mut scratch);
        let mut pivots = 0;
        for v in 0..40 {
            let before = basis.objective();
            if basis.pivot(Column::plain(v), &mut LpCost::default()) {
                pivots += 1;
                assert!(basis.objective() < before);
                let updated = basis.y.to_vec();
                basis.refactor(&mut LpCost::default()).unwrap();
                assert!(updated.iter().zip(&*basis.y).all(|(updated, fresh)| (updated - fresh).abs() < 1e-10));
            }
        }
        assert!(pivots > 1);
    }
}
