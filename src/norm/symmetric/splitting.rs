//! A fast first try at a complex point: Douglas–Rachford splitting (ADMM) on a working set of vertices.
//!
//! The dual of the norm LP is max Re y*x with |a_j| ≤ 1, where a = V*y. The method alternates between a least-squares
//! problem for y and clipping a to the unit disc, and the multipliers converge to the coefficients t. So every phase
//! moves in every iteration, where the simplex method needs a pivot to move one. It runs in single precision and
//! converges slowly in the end, so it leaves the points near the boundary to the simplex method.

use super::basis::ACCURATE;
use super::column::{Column, Field};
use super::matrix::{Matrix, WIDE, entries, entry, set_entry, set_from_doubles};
use super::prices::Dual;
use super::simplex::COARSE_PRICE;
use super::vertices::Vertices;
use crate::norm::lanes::{self, Padded};
use crate::norm::place::{Place, Term, comfortably_inside, weight};
use crate::norm::work::LpCost;
use crate::numeric::{dot, length};
use num_complex::{Complex32, Complex64};
use pulp::Simd;
use std::ops::RangeInclusive;

// These numbers were tuned on the polytopes of random pairs. Each is for a point of length 1 in dimension d.

/// The simplex method is faster in fewer dimensions, or with fewer vertices for each. Above this range one round
/// would take much of the work that an LP may have.
const DIMENSIONS: RangeInclusive<usize> = 12..=128;
const LEAST_VERTICES_PER_DIMENSION: usize = 64;
/// Few points need more rounds, and those are so near the boundary that they would need many more.
const MOST_ROUNDS: usize = 24;
/// After so many iterations, new vertices gain more than further iterations do.
const ITERATIONS_PER_ROUND: usize = 8;
/// The penalty ρ times d. Coefficients are about 1/d, and the method is fastest if t/ρ is about the size of a price.
const PENALTY: f32 = 3.5;
/// Steps longer than 1 converge faster, and up to 2 they converge.
const RELAXATION: f32 = 1.8;
/// The shift stands for the vertices that are missing from the working set, so it falls as that fills. Its floor
/// keeps the least-squares problem within single precision.
const FIRST_SHIFT: f32 = 1.0;
const SHIFT_DECAY: f32 = 0.7;
const LEAST_SHIFT: f32 = 0.01;
/// The working set takes this many vertices for each dimension in a round, and holds this many. An optimum has at
/// most 2.
const NEWCOMERS_PER_DIMENSION: f32 = 1.5;
const CAPACITY_PER_DIMENSION: usize = 8;
/// A member with a price below this gives up its place to a newcomer.
const IDLE_PRICE: f32 = 0.85;
/// A pass has a set of leaders for every so many dimensions, so that it can find enough newcomers.
const DIMENSIONS_PER_RANGE: usize = 16;
/// The estimate leaves out terms of second order, so a witness is tried only with this much to spare.
const SPARE_MARGIN: f64 = 1e-3;
/// In a witness each term has at least this weight, times 1/d, so that the least-squares problem is regular.
const LEAST_WEIGHT: f32 = 0.1;
/// Each step of iterative refinement gains several digits, unless the support is nearly singular.
const MOST_REFINEMENTS: usize = 6;

/// Whether the method is worth trying on this body.
pub fn suits(vertices: &Vertices) -> bool {
    DIMENSIONS.contains(&vertices.dimension) && vertices.count() >= LEAST_VERTICES_PER_DIMENSION * vertices.dimension
}

/// One LP, for `pulp` to run on the best instructions of this machine.
pub struct Problem<'a> {
    pub vertices: &'a Vertices,
    /// In whitened coordinates.
    pub x: &'a [f64],
    pub slack: f64,
    pub work: &'a mut LpCost,
}

impl pulp::WithSimd for Problem<'_> {
    /// None if the point is too near the boundary.
    type Output = Option<Place>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Option<Place> {
        let Self { vertices, x, slack, work } = self;
        let inside = comfortably_inside(slack);
        let mut splitting = Splitting::new(simd, vertices, x, work)?;
        let mut shift = FIRST_SHIFT;
        for _ in 0..MOST_ROUNDS {
            let pass = splitting.price_all();
            if pass.lower > 1.0 + COARSE_PRICE + slack {
                return Some(Place::Outside);
            }
            if splitting.work.is_spent() {
                break;
            }
            splitting.admit(&pass);
            splitting.iterate(shift);
            if splitting.estimate() < inside - SPARE_MARGIN
                && let Some(terms) = splitting.witness(inside)
            {
                return Some(Place::Inside(terms));
            }
            shift = (shift * SHIFT_DECAY).max(LEAST_SHIFT);
        }
        None
    }
}

/// What a pass over all the vertices finds.
struct Pass {
    /// The dual vector that was priced, in real form.
    y: Vec<f64>,
    greatest_price: f32,
    /// The lower bound on the norm.
    lower: f64,
    /// Leading vertices with their squared prices, greatest first.
    leaders: Vec<(f32, usize)>,
}

// The columns of `Splitting::by_member`.
/// a = V*y.
const PRICES: usize = 0;
/// s = z + t/ρ, which holds the clipped price z in the unit disc and the coefficient t beyond it.
const STATE: usize = 1;
// The columns of `Splitting::by_coordinate`.
const POINT: usize = 0;
const DUAL: usize = 1;

struct Splitting<'a, S: Simd> {
    simd: S,
    vertices: &'a Vertices,
    d: usize,
    x: &'a [f64],
    /// The point and the working set are multiplied by this, which gives the point length 1.
    scale: f64,
    /// ρ.
    penalty: f32,
    /// The working set: vertices or conjugates, with phase 1.
    members: Vec<Column>,
    /// V, which has a column for each member, and V*.
    columns: Matrix,
    adjoint: Matrix,
    /// ρ·VV*.
    gramian: Matrix,
    /// Vectors with an entry for each member, and with one for each coordinate. The last of each is scratch space.
    by_member: Matrix,
    by_coordinate: Matrix,
    work: &'a mut LpCost,
}

impl<'a, S: Simd> Splitting<'a, S> {
    /// The point itself is the first dual vector. None if it is zero or not finite.
    #[inline(always)]
    fn new(simd: S, vertices: &'a Vertices, x: &'a [f64], work: &'a mut LpCost) -> Option<Self> {
        let d = vertices.dimension;
        let capacity = CAPACITY_PER_DIMENSION * d;
        let scale = Some(1.0 / length(x)).filter(|scale| scale.is_normal())?;
        let mut by_coordinate = Matrix::zeros(d, 3);
        set_from_doubles(by_coordinate.column_mut(POINT), scale, x);
        set_from_doubles(by_coordinate.column_mut(DUAL), scale, x);
        work.add(500 + d * capacity / 2);
        Some(Self {
            simd,
            vertices,
            d,
            x,
            scale,
            penalty: PENALTY / d as f32,
            members: Vec::with_capacity(capacity),
            columns: Matrix::zeros(d, capacity),
            adjoint: Matrix::zeros(capacity, d),
            gramian: Matrix::zeros(d, d),
            by_member: Matrix::zeros(capacity, 3),
            by_coordinate,
            work,
        })
    }

    #[inline(always)]
    fn price_all(&mut self) -> Pass {
        let own = entries(self.by_coordinate.column(DUAL), self.d);
        let parts = own.clone().map(|y| y.re).chain(own.map(|y| y.im));
        let y: Vec<f64> = parts.map(|part| self.scale * f64::from(part)).collect();
        let mut dual = Dual::zero(Field::Complex, self.d, self.vertices.space.conjugates);
        dual.set(&y);
        let mut leaders = Vec::new();
        for group in &self.vertices.groups {
            self.work.add(group.cost(&dual));
            let blocks = group.all_blocks().end;
            let range_length = blocks.div_ceil(self.d.div_ceil(DIMENSIONS_PER_RANGE)).max(1);
            for start in (0..blocks).step_by(range_length) {
                let own = group.leaders(self.simd, &dual, start..blocks.min(start + range_length));
                let floor = if self.members.is_empty() { 0.0 } else { own.top.min(1.0) };
                leaders.extend(own.scored(floor).map(|(score, member)| (score, group.vertex(member))));
            }
        }
        self.work.add(15 * leaders.len());
        leaders.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let greatest_price = leaders.first().map_or(f32::NAN, |leader| leader.0.sqrt());
        Pass { lower: dot(&y, self.x) / f64::from(greatest_price), y, greatest_price, leaders }
    }

    /// The leaders that are to join the working set, each with its slot: that of an idle member, or a new one.
    #[inline(always)]
    fn newcomers(&self, pass: &Pass) -> Vec<(usize, Column)> {
        let states = entries(self.by_member.column(STATE), self.members.len());
        let idle = states.enumerate().filter(|(_, state)| state.norm_sqr() < IDLE_PRICE * IDLE_PRICE);
        let slots = idle.map(|(slot, _)| slot).chain(self.members.len()..CAPACITY_PER_DIMENSION * self.d);
        let mut slots = slots.take((NEWCOMERS_PER_DIMENSION * self.d as f32) as usize);
        let name = |column: &Column| 2 * column.vertex + u32::from(column.conjugate);
        let known: Vec<u32> = self.members.iter().map(name).collect();
        let mut newcomers = Vec::new();
        for &(_, vertex) in &pass.leaders {
            let (column, _) = self.vertices.best_column(self.simd, Field::Complex, &pass.y, vertex);
            if !known.contains(&name(&column)) {
                let Some(slot) = slots.next() else { break };
                newcomers.push((slot, Column { phase: Complex64::ONE, ..column }));
            }
        }
        newcomers
    }

    /// Takes leaders into the working set, with coefficients of zero.
    #[inline(always)]
    fn admit(&mut self, pass: &Pass) {
        let d = self.d;
        if self.members.is_empty() {
            self.by_coordinate.column_mut(DUAL).iter_mut().for_each(|y| *y /= pass.greatest_price);
        }
        let newcomers = self.newcomers(pass);
        let entering: Vec<_> = newcomers.iter().map(|&(slot, _)| (slot, self.penalty)).collect();
        let occupied = newcomers.iter().filter(|(slot, _)| *slot < self.members.len());
        let leaving: Vec<_> = occupied.map(|&(slot, _)| (slot, -self.penalty)).collect();
        self.work.add((leaving.len() + entering.len()) * self.product_cost(d, d) + entering.len() * (60 + 3 * d));

        self.gramian.add_outer_products(self.simd, d, &self.columns, &leaving);
        for &(slot, column) in &newcomers {
            self.place_member(slot, column);
        }
        self.gramian.add_outer_products(self.simd, d, &self.columns, &entering);
        self.price_members();
        for &(slot, _) in &newcomers {
            let price = entry(self.by_member.column(PRICES), slot);
            set_entry(self.by_member.column_mut(STATE), slot, clipped(price));
        }
    }

    #[inline(always)]
    fn place_member(&mut self, slot: usize, member: Column) {
        if slot == self.members.len() {
            self.members.push(member);
        }
        self.members[slot] = member;
        let column = self.columns.column_mut(slot);
        set_from_doubles(column, self.scale, &self.vertices.vertex(member.vertex as usize)[..2 * self.d]);
        if member.conjugate {
            let half = column.len() / 2;
            column[half..].iter_mut().for_each(|im| *im = -*im);
        }
        for (i, value) in entries(column, self.d).enumerate() {
            set_entry(self.adjoint.column_mut(i), slot, value.conj());
        }
    }

    /// The nanoseconds of a product of a matrix of this size with a vector.
    #[inline(always)]
    fn product_cost(&self, rows: usize, columns: usize) -> usize {
        2 * rows.div_ceil(WIDE) * (columns + 4)
    }

    #[inline(always)]
    fn price_members(&mut self) {
        let prices = self.by_member.column_mut(PRICES);
        prices.fill(0.0);
        self.adjoint.add_product(self.simd, (self.members.len(), self.d), self.by_coordinate.column(DUAL), prices);
    }

    /// One round of iterations on the working set. The shift holds y back, and does not move the solution.
    #[inline(always)]
    fn iterate(&mut self, shift: f32) {
        let Self { simd, d, penalty, .. } = *self;
        let count = self.members.len();
        let inverse = self.gramian.shifted_inverse(simd, d, shift);
        let iteration_cost = self.product_cost(d, count + d) + self.product_cost(count, d) + count;
        self.work.add(2 * d * self.product_cost(d, d) + ITERATIONS_PER_ROUND * iteration_cost);
        for _ in 0..ITERATIONS_PER_ROUND {
            // The least-squares step: y += (ρVV* + shift)⁻¹·(x − V·(t + ρ(a − z))).
            let [prices, states, pulls] = self.by_member.split();
            update(pulls, prices, states, count, |_, a, s| (2.0 * clipped(s) - s - a) * penalty);
            let [x, y, residual] = self.by_coordinate.split();
            residual.copy_from_slice(x);
            self.columns.add_product(simd, (d, count), pulls, residual);
            inverse.add_product(simd, (d, d), residual, y);
            self.price_members();
            // The clipping step, over-relaxed.
            let [prices, states] = self.by_member.split();
            update(states, prices, prices, count, |s, a, _| s + (a - clipped(s)) * RELAXATION);
        }
    }

    /// The coefficient t of each member.
    #[inline(always)]
    fn coefficients(&self) -> impl Iterator<Item = Complex32> {
        entries(self.by_member.column(STATE), self.members.len()).map(|s| (s - clipped(s)) * self.penalty)
    }

    /// The weight of t, and to first order that of its residual x − Vt.
    #[inline(always)]
    fn estimate(&self) -> f64 {
        let prices = entries(self.by_member.column(PRICES), self.members.len());
        let unpriced: f32 = self.coefficients().zip(prices).map(|(t, a)| t.norm_sqr().sqrt() - (a.conj() * t).re).sum();
        let x = self.by_coordinate.column(POINT);
        let y = self.by_coordinate.column(DUAL);
        f64::from(unpriced + x.iter().zip(y).map(|(x, y)| x * y).sum::<f32>())
    }

    /// The members with a coefficient, and if these are too few to span the space those that are nearest to one.
    #[inline(always)]
    fn support(&self) -> Vec<usize> {
        let sizes: Vec<f32> = entries(self.by_member.column(STATE), self.members.len()).map(|s| s.norm_sqr()).collect();
        let mut support: Vec<usize> = (0..sizes.len()).filter(|&slot| sizes[slot] > 1.0).collect();
        let least = self.d + self.d / 4;
        if support.len() < least {
            support = (0..sizes.len()).collect();
            support.sort_by(|&a, &b| sizes[b].total_cmp(&sizes[a]));
            support.truncate(least);
        }
        support
    }

    /// Terms that give x in double precision and weigh less than the limit.
    ///
    /// The residual of t is spread over the support by least squares with the weights |t|, which changes Σ|t| least.
    #[inline(always)]
    fn witness(&mut self, limit: f64) -> Option<Vec<Term>> {
        let Self { simd, d, .. } = *self;
        let t: Vec<Complex32> = self.coefficients().collect();
        let least_weight = LEAST_WEIGHT / d as f32;
        let weights: Vec<(usize, f32)> =
            self.support().into_iter().map(|slot| (slot, t[slot].norm_sqr().sqrt() + least_weight)).collect();
        let mut gramian = Matrix::zeros(d, d);
        gramian.add_outer_products(simd, d, &self.columns, &weights);
        let inverse = gramian.shifted_inverse(simd, d, 0.0);
        self.work.add((weights.len() + 2 * d) * self.product_cost(d, d));

        let term = |slot: usize| Term { re: t[slot].re.into(), im: t[slot].im.into(), ..self.members[slot].term(0.0) };
        let mut terms: Vec<Term> = weights.iter().map(|&(slot, _)| term(slot)).collect();
        let mut scratch = Matrix::zeros(d, 2);
        let [single, multipliers] = scratch.split();
        for _ in 0..MOST_REFINEMENTS {
            self.work.add(terms.len() * (10 + d / 2) + self.product_cost(self.members.len() + d, d));
            let residual = self.residual(&terms);
            if length(&residual) < ACCURATE {
                return (weight(&terms) < limit).then_some(terms);
            }
            set_from_doubles(single, self.scale, &residual);
            multipliers.fill(0.0);
            inverse.add_product(simd, (d, d), single, multipliers);
            let [_, _, changes] = self.by_member.split();
            changes.fill(0.0);
            self.adjoint.add_product(simd, (self.members.len(), d), multipliers, changes);
            for (term, &(slot, weight)) in terms.iter_mut().zip(&weights) {
                let change = entry(changes, slot) * weight;
                term.re += f64::from(change.re);
                term.im += f64::from(change.im);
            }
            if weight(&terms) >= limit {
                break;
            }
        }
        None
    }

    /// x − Σ t_j·v_j, in double precision.
    #[inline(always)]
    fn residual(&self, terms: &[Term]) -> Vec<f64> {
        let d = self.d;
        // For the vertices and for the conjugates: Σ Re t_j·v_j and Σ Im t_j·v_j.
        let mut sums = Padded::zeros(2 * d, 4);
        for term in terms {
            let vertex = self.vertices.vertex(term.vertex as usize);
            let first = 2 * usize::from(term.conjugate);
            lanes::add_multiple(self.simd, sums.get_mut(first), term.re, vertex);
            lanes::add_multiple(self.simd, sums.get_mut(first + 1), term.im, vertex);
        }
        let mut residual = self.x.to_vec();
        for i in 0..d {
            let sum = |k: usize| Complex64::new(sums.get(k)[i], sums.get(k)[d + i]);
            let total = sum(0) + sum(2).conj() + Complex64::I * (sum(1) + sum(3).conj());
            residual[i] -= total.re;
            residual[d + i] -= total.im;
        }
        residual
    }
}

/// The nearest point of the unit disc.
#[inline(always)]
fn clipped(z: Complex32) -> Complex32 {
    z * z.norm_sqr().max(1.0).sqrt().recip()
}

/// out_j = rule(out_j, a_j, b_j) for the first entries, in a form that the compiler vectorises.
#[inline(always)]
fn update(
    out: &mut [f32],
    a: &[f32],
    b: &[f32],
    count: usize,
    rule: impl Fn(Complex32, Complex32, Complex32) -> Complex32,
) {
    // Whole registers are faster than a remainder, and the rules keep the padding zero.
    let count = count.next_multiple_of(WIDE);
    let (re, im) = out.split_at_mut(out.len() / 2);
    for ((re, im), (a, b)) in re.iter_mut().zip(im).zip(entries(a, count).zip(entries(b, count))) {
        let value = rule(Complex32::new(*re, *im), a, b);
        *re = value.re;
        *im = value.im;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::Space;
    use crate::numeric::{generic, scaled};
    use jsr_verify::format::Hull;

    /// The hull of the unit vectors has the norm Σ|x_i|, and shorter vertices leave it as it is.
    #[test]
    fn points_clear_of_the_boundary_are_placed_without_the_simplex_method() {
        const D: usize = 12;
        let norm = |x: &[f64]| (0..D).map(|i| x[i].hypot(x[D + i])).sum::<f64>();
        let direction = |k: usize| {
            let x: Vec<f64> = (0..2 * D).map(|i| generic(2 * D * k + i) - 1.0).collect();
            scaled(&x, 1.0 / norm(&x))
        };
        let mut coordinates: Vec<f64> = (0..2 * D * D).map(|k| f64::from(k / (2 * D) == k % (2 * D))).collect();
        coordinates.extend((0..200).flat_map(|k| scaled(&direction(k), 0.9)));
        for conjugates in [false, true] {
            let vertices = Vertices::new(Space { hull: Hull::Complex, n: 2 * D, conjugates }, &coordinates).unwrap();
            for k in 200..210 {
                let place = |size: f64| {
                    let x = &vertices.whiten(&scaled(&direction(k), size));
                    pulp::Arch::new().dispatch(Problem {
                        vertices: &vertices,
                        x,
                        slack: 1e-9,
                        work: &mut LpCost::default(),
                    })
                };
                assert!(matches!(place(0.9), Some(Place::Inside(terms)) if weight(&terms) > 0.9 - 1e-9));
                assert_eq!(place(1.1), Some(Place::Outside));
                assert_eq!(place(1.0), None);
            }
        }
    }
}
