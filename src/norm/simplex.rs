//! The primal simplex method for min ‖t‖₁ with Vt = x.
//!
//! Any basis is feasible, the inverse is explicit, and a step passes through sign changes for as long as that
//! pays. A complex vertex stands for a circle of columns, of which pricing picks the best.

use super::lanes::{self, Padded};
use super::pricing::Pricing;
use super::symmetric::{Column, Symmetric};
use super::{COMFORTABLE, Place, Solved, Term, weight};
use crate::numeric::generic;
use pulp::Simd;

/// Single precision tells prices apart down to this distance from 1.
const COARSE_PRICE: f64 = 2e-5;
const FINE_PRICE: f64 = 1e-12;
const SMALLEST_PIVOT: f64 = 1e-9;
/// A margin that is not worth a pass in double precision to improve.
const AMPLE: f64 = 1e-6;
/// The weight of the best separating direction so far in the one that is priced.
const DAMPING: f64 = 0.8;

/// One LP, for `pulp` to run on the best instructions of this machine.
pub struct Problem<'a> {
    pub shape: &'a Symmetric,
    /// In whitened coordinates.
    pub x: &'a [f64],
    pub slack: f64,
}

impl pulp::WithSimd for Problem<'_> {
    type Output = Solved;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Solved {
        let Self { shape, x, slack } = self;
        let mut vectors = Padded::zeros(x.len(), 6);
        let mut vectors = vectors.iter_mut();
        let [own_x, t, signs, y, column, direction] = std::array::from_fn(|_| vectors.next().unwrap_or_default());
        own_x[..x.len()].copy_from_slice(x);
        let (basis, inverse, pricing) = (shape.start.clone(), shape.start_inverse.clone(), Pricing::new(simd, shape));
        let mut simplex = Simplex { simd, shape, x: own_x, basis, inverse, t, signs, y, column, direction, pricing };
        (simplex.run(slack), simplex.pricing.work as u64 + 1000)
    }
}

struct Simplex<'a, S: Simd> {
    simd: S,
    shape: &'a Symmetric,
    x: &'a [f64],
    basis: Vec<Column>,
    /// By columns.
    inverse: Padded,
    t: &'a mut [f64],
    signs: &'a mut [f64],
    /// The dual vector B⁻ᵀ·signs.
    y: &'a mut [f64],
    column: &'a mut [f64],
    direction: &'a mut [f64],
    pricing: Pricing<'a, S>,
}

impl<S: Simd> Simplex<'_, S> {
    #[inline(always)]
    fn run(&mut self, slack: f64) -> Option<Place> {
        self.restart();
        self.price_basis();
        if self.objective() >= COMFORTABLE.min(1.0 - slack) && self.is_coarsely_outside(slack)? {
            return Some(Place::Outside);
        }
        let (n, mut refactored) = (self.shape.space.n, 0);
        for _ in 0..20 * n + 100 {
            let (objective, mut entering) = (self.objective(), None);
            if self.merged_objective() >= 1.0 - AMPLE - slack {
                let (vertex, reach, complete) = self.pricing.best_finely(self.y);
                if complete && objective > reach * (1.0 + slack) {
                    return Some(Place::Outside);
                }
                entering = (reach > 1.0 + FINE_PRICE).then(|| self.pricing.best_column(self.y, vertex).0);
            }
            if entering.is_none() || !self.pivot(entering?) {
                match self.finish(slack) {
                    None if refactored < 2 => refactored += 1,
                    place => return place,
                }
                self.refactor()?;
            }
        }
        // A degenerate optimum can be hard to confirm, but the point found so far may already decide.
        self.finish(slack).filter(|place| *place != Place::Outside || self.shape.space.is_complex())
    }

    /// Pivots for as long as single-precision prices can guide it, or until x is comfortably inside.
    ///
    /// The duals of successive bases swing widely, so prices are taken part of the way towards the best separating
    /// direction so far, `centre`. It is scaled to have prices at most 1 on the working set, and all the vertices are
    /// priced only when it would show x outside or has met the objective.
    #[inline(always)]
    fn is_coarsely_outside(&mut self, slack: f64) -> Option<bool> {
        let (simd, n, complex) = (self.simd, self.shape.space.n, self.shape.space.is_complex());
        let (comfortable, beyond) = (COMFORTABLE.min(1.0 - slack), 1.0 + COARSE_PRICE + slack);
        let mut vectors = Padded::zeros(n, 2);
        let mut vectors = vectors.iter_mut();
        let (mut centre, mut blend) = (vectors.next()?, vectors.next()?);
        // The point itself is the first direction to try.
        centre.copy_from_slice(self.x);
        let mut bound = lanes::dot(simd, self.x, self.x);
        for step in 1..60 * n + 200 {
            let objective = self.objective();
            if objective < comfortable || (complex && step % 8 == 0 && self.merged_objective() < comfortable) {
                break;
            }
            if step == 1 || bound > beyond || objective < bound + COARSE_PRICE {
                self.pricing.set_dual(centre);
                let reach = self.pricing.refill(if step == 1 { 0.0 } else { 1.0 });
                lanes::blend(simd, centre, 1.0 / reach, 0.0, self.x);
                bound /= reach;
                if bound > beyond || objective < bound + 2.0 * COARSE_PRICE {
                    return Some(bound > beyond);
                }
            }
            blend.copy_from_slice(centre);
            lanes::blend(simd, blend, DAMPING, 1.0 - DAMPING, self.y);
            self.pricing.set_dual(blend);
            let vertex = self.pricing.best_working()?;
            let (column, reach) = self.pricing.best_column(blend, vertex);
            let value = (DAMPING * bound + (1.0 - DAMPING) * objective) / reach.abs();
            if value > bound {
                lanes::blend(simd, blend, 1.0 / reach.abs(), 0.0, self.x);
                (centre, blend, bound) = (blend, centre, value);
            }
            if reach.abs() > 1.0 {
                self.pivot(column);
            }
            if step % (16 * n) == 0 {
                self.refactor()?;
            }
        }
        Some(false)
    }

    #[inline(always)]
    fn refactor(&mut self) -> Option<()> {
        self.inverse = self.shape.invert(&self.basis)?;
        self.pricing.work += self.shape.space.n.pow(3);
        self.restart();
        self.price_basis();
        Some(())
    }

    /// Two columns of one complex vertex weigh less together than apart.
    #[inline(always)]
    fn merged_objective(&self) -> f64 {
        if self.shape.space.is_complex() { weight(&self.terms()) } else { self.objective() }
    }

    /// Solves for t, moved off any degenerate corner by far less than the slack.
    #[inline(always)]
    fn restart(&mut self) {
        self.inverse.combine(self.simd, self.x, self.t);
        for i in 0..self.shape.space.n {
            self.t[i] += 1e-14 * generic(i);
            self.signs[i] = self.t[i].signum();
        }
    }

    #[inline(always)]
    fn objective(&self) -> f64 {
        lanes::dot(self.simd, self.t, self.signs)
    }

    #[inline(always)]
    fn price_basis(&mut self) {
        for k in 0..self.shape.space.n {
            self.y[k] = lanes::dot(self.simd, self.inverse.get(k), self.signs);
        }
    }

    /// Brings a column into the basis. False if that would gain nothing.
    #[inline(always)]
    fn pivot(&mut self, column: Column) -> bool {
        let (simd, n) = (self.simd, self.shape.space.n);
        self.shape.write_column(simd, &column, self.column);
        let price = lanes::dot(simd, self.y, self.column);
        if price.abs() <= 1.0 + FINE_PRICE || price.is_nan() {
            return false;
        }
        self.pricing.work += n * n / 8 + 100;
        self.inverse.combine(simd, self.column, self.direction);
        let sign = price.signum();
        let Some((leaving, step, slope)) = self.long_step(sign, 1.0 - price.abs()) else {
            self.restart();
            self.price_basis();
            return false;
        };
        lanes::add_multiple(simd, self.t, -sign * step, self.direction);
        (self.t[leaving], self.signs[leaving], self.basis[leaving]) = (sign * step, sign, column);
        let reciprocal = 1.0 / self.direction[leaving];
        self.direction[leaving] -= 1.0;
        for (own, y) in self.inverse.iter_mut().zip(self.y.iter_mut()) {
            let factor = own[leaving] * reciprocal;
            lanes::add_multiple(simd, own, -factor, self.direction);
            *y += sign * slope * factor;
        }
        true
    }

    /// Goes along −sign·direction. Each t_i that changes sign raises the slope, and the one that ends the descent
    /// leaves. Returns it, the step and the slope before it.
    #[inline(always)]
    fn long_step(&mut self, sign: f64, mut slope: f64) -> Option<(usize, f64, f64)> {
        let (simd, speeds) = (self.simd, &mut *self.column);
        let (t, signs, direction) =
            (S::as_simd_f64s(self.t).0, S::as_simd_f64s(self.signs).0, S::as_simd_f64s(self.direction).0);
        for (((speed, &t), &signs), &direction) in
            S::as_mut_simd_f64s(speeds).0.iter_mut().zip(t).zip(signs).zip(direction)
        {
            let rate = simd.mul_f64s(simd.mul_f64s(signs, direction), simd.splat_f64s(sign));
            let own = simd.div_f64s(rate, simd.max_f64s(simd.abs_f64s(t), simd.splat_f64s(1e-200)));
            *speed = simd.select_f64s(
                simd.greater_than_f64s(rate, simd.splat_f64s(SMALLEST_PIVOT)),
                own,
                simd.splat_f64s(0.0),
            );
        }
        loop {
            let (first, speed) = lanes::greatest(simd, speeds);
            if speed <= 0.0 {
                return None;
            }
            let raised = slope + 2.0 * self.direction[first].abs();
            if raised >= 0.0 {
                return Some((first, 1.0 / speed, slope));
            }
            (slope, speeds[first], self.signs[first]) = (raised, 0.0, -self.signs[first]);
            let change = 2.0 * self.signs[first];
            for (own, y) in self.inverse.iter_mut().zip(self.y.iter_mut()) {
                *y += change * own[first];
            }
        }
    }

    /// The solution, with the columns of one complex vertex merged.
    fn terms(&self) -> Vec<Term> {
        let mut terms: Vec<Term> = self.basis.iter().zip(&*self.t).map(|(column, &t)| column.term(t)).collect();
        terms.sort_unstable_by_key(|term| (term.vertex, term.conjugate));
        terms.dedup_by(|next, kept| {
            let same = (next.vertex, next.conjugate) == (kept.vertex, kept.conjugate);
            if same {
                (kept.re, kept.im) = (kept.re + next.re, kept.im + next.im);
            }
            same
        });
        terms
    }

    /// Refines t against the true columns. None if the inverse has decayed too far for that.
    #[inline(always)]
    fn finish(&mut self, slack: f64) -> Option<Place> {
        let (simd, residual) = (self.simd, &mut *self.y);
        for _ in 0..2 {
            residual.copy_from_slice(self.x);
            for (column, &t) in self.basis.iter().zip(&*self.t) {
                self.shape.write_column(simd, column, self.column);
                lanes::add_multiple(simd, residual, -t, self.column);
            }
            self.inverse.combine(simd, residual, self.direction);
            lanes::add_multiple(simd, self.t, 1.0, self.direction);
            if lanes::dot(simd, residual, residual) < 1e-24 {
                return Some(Place::of(self.terms(), slack));
            }
        }
        None
    }
}
