//! The primal simplex method for min ‖t‖₁ with Vt = x.
//!
//! Every t bounds the norm of x from above, and every dual vector y bounds it from below by y·x / max |y·v|. The
//! method stops as soon as either bound decides, which for most points is long before the optimum.

use super::basis::{Basis, FINE_PRICE, SCRATCH_VECTORS};
use super::column::Field;
use super::pricing::{Coarse, Fine};
use super::vertices::{Start, Vertices};
use crate::norm::lanes::{self, Padded};
use crate::norm::place::{Place, Term, amply_inside, comfortably_inside, weight};
use crate::norm::work::LpCost;
use pulp::Simd;

/// Single precision tells prices apart down to this distance from 1.
pub const COARSE_PRICE: f64 = 2e-5;
/// The weight of the best separating direction so far in the one that is priced.
const DAMPING: f64 = 0.8;
/// Merging the columns of each vertex costs about a pivot, so it is tried at this interval.
const MERGE_INTERVAL: usize = 8;
/// Steps for each row after which the inverse has gathered enough rounding errors to be computed afresh.
const REFACTOR_INTERVAL: usize = 16;
/// How often the last phase may start again from a fresh inverse. On circles its bases tend to singular ones, so that
/// seldom helps.
const MOST_RECOVERIES: usize = 8;
const MOST_RECOVERIES_ON_CIRCLES: usize = 2;

/// Several times the steps that a phase needs, so that only one that cycles or crawls gets there.
fn most_steps(rows: usize) -> usize {
    60 * rows + 200
}

/// One LP, for `pulp` to run on the best instructions of this machine.
pub struct Problem<'a> {
    pub vertices: &'a Vertices,
    pub field: Field,
    pub start: &'a Start,
    /// In whitened coordinates.
    pub x: &'a [f64],
    pub slack: f64,
    pub work: &'a mut LpCost,
}

impl pulp::WithSimd for Problem<'_> {
    /// None if the method stalls.
    type Output = Option<Place>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Option<Place> {
        let Self { vertices, field, start, x, slack, work } = self;
        let rows = vertices.rows(field);
        work.add(700 + 2 * rows * rows);
        let mut scratch = Padded::zeros(rows, SCRATCH_VECTORS);
        let basis = Basis::new(simd, vertices, (field, start), x, &mut scratch);
        let mut simplex = Simplex { simd, vertices, field, basis, slack, work };
        if simplex.basis.objective() >= comfortably_inside(slack) && simplex.is_coarsely_outside()? {
            return Some(Place::Outside);
        }
        simplex.decide_finely()
    }
}

struct Simplex<'a, S: Simd> {
    simd: S,
    vertices: &'a Vertices,
    field: Field,
    basis: Basis<'a, S>,
    slack: f64,
    work: &'a mut LpCost,
}

impl<S: Simd> Simplex<'_, S> {
    /// Pivots for as long as single-precision prices can guide it, or until x is comfortably inside.
    ///
    /// The duals of successive bases swing widely, so prices are taken part of the way towards the best separating
    /// direction so far, `centre`. It is scaled to have prices at most 1 on the working set, and all the vertices are
    /// priced only when its lower bound would show x outside or has met the objective.
    #[inline(always)]
    fn is_coarsely_outside(&mut self) -> Option<bool> {
        let simd = self.simd;
        let inside = comfortably_inside(self.slack);
        let outside = 1.0 + COARSE_PRICE + self.slack;
        let mut pricing = Coarse::new(simd, self.vertices, self.field);
        let mut directions = Padded::zeros(self.basis.rows, 2);
        let [mut centre, mut damped] = directions.split();
        // The point itself is the first direction to try.
        centre.copy_from_slice(self.basis.x);
        let mut lower = 0.0;
        for step in 1..most_steps(self.basis.rows) {
            let upper = self.basis.objective();
            let is_inside = upper < inside || (step % MERGE_INTERVAL == 0 && self.basis.weight(self.work) < inside);
            if is_inside || self.work.is_spent() {
                break;
            }
            if step == 1 || lower > outside || upper < lower + COARSE_PRICE {
                let floor = if step == 1 { 0.0 } else { 1.0 };
                let greatest_price = pricing.refill(centre, floor, self.work);
                lanes::scale(simd, centre, 1.0 / greatest_price);
                lower = lanes::dot(simd, centre, self.basis.x);
                if lower > outside {
                    return Some(true);
                }
                if upper < lower + 2.0 * COARSE_PRICE {
                    break;
                }
            }

            damped.copy_from_slice(centre);
            lanes::blend(simd, damped, DAMPING, 1.0 - DAMPING, self.basis.y);
            let vertex = pricing.best_working(damped, self.work)?;
            let (column, price) = self.vertices.best_column(simd, self.field, damped, vertex);
            let damped_lower = (DAMPING * lower + (1.0 - DAMPING) * upper) / price;
            if damped_lower > lower {
                lanes::scale(simd, damped, 1.0 / price);
                std::mem::swap(&mut centre, &mut damped);
                lower = damped_lower;
            }
            if price > 1.0 {
                self.basis.pivot(column, self.work);
            }
            if step % (REFACTOR_INTERVAL * self.basis.rows) == 0 {
                self.basis.refactor(self.work)?;
            }
        }
        Some(false)
    }

    /// Pivots on double-precision prices until x is amply inside or surely outside, or to the optimum.
    ///
    /// On circles the method only converges, while its bases tend to singular ones. So the lightest solution is kept
    /// as it goes: whatever happens later, that one can show that x is not outside.
    #[inline(always)]
    fn decide_finely(&mut self) -> Option<Place> {
        let has_circles = self.vertices.has_circles(self.field);
        let mut pricing = Fine::new(self.simd, self.vertices, self.field);
        let mut lightest = Lightest::none();
        let most_recoveries = if has_circles { MOST_RECOVERIES_ON_CIRCLES } else { MOST_RECOVERIES };
        let mut recoveries = 0;
        for _ in 0..most_steps(self.basis.rows) {
            let upper = self.basis.weight(self.work);
            if upper < amply_inside(self.slack) || (has_circles && upper < lightest.weight.min(1.0 + self.slack)) {
                lightest.offer(self.basis.refined(self.work));
            }
            if lightest.weight < amply_inside(self.slack) || self.work.is_spent() {
                break;
            }

            let offer = pricing.best(self.basis.y, self.work);
            if offer.is_greatest {
                // Not the objective, from which y drifts when columns are nearly parallel.
                let lower = lanes::dot(self.simd, self.basis.y, self.basis.x) / offer.price;
                if lower > 1.0 + self.slack {
                    return Some(Place::Outside);
                }
                if offer.price <= 1.0 + FINE_PRICE {
                    lightest.offer(self.basis.refined(self.work));
                }
                if lightest.is_near_enough(lower, self.slack) {
                    break;
                }
            }
            if !self.basis.pivot(offer.column, self.work) {
                // The bounds have not met and yet no pivot gains, which shows that the inverse has decayed.
                recoveries += 1;
                if recoveries > most_recoveries || self.basis.refactor(self.work).is_none() {
                    break;
                }
            }
        }
        if lightest.weight > 1.0 + self.slack {
            lightest.offer(self.basis.refined(self.work));
        }
        lightest.place(self.slack)
    }
}

/// The lightest accurate solution so far.
struct Lightest {
    terms: Vec<Term>,
    weight: f64,
}

impl Lightest {
    fn none() -> Self {
        Self { terms: Vec::new(), weight: f64::INFINITY }
    }

    fn offer(&mut self, terms: Option<Vec<Term>>) {
        if let Some(terms) = terms
            && weight(&terms) < self.weight
        {
            *self = Self { weight: weight(&terms), terms };
        }
    }

    /// Whether, with the norm at least `lower`, no other solution has another place or twice the margin.
    fn is_near_enough(&self, lower: f64, slack: f64) -> bool {
        if self.weight < 1.0 - slack {
            self.weight - lower < 1.0 - self.weight
        } else {
            self.weight <= 1.0 + slack && lower >= 1.0 - slack
        }
    }

    /// None if it does not show x inside or on the boundary.
    fn place(self, slack: f64) -> Option<Place> {
        (self.weight <= 1.0 + slack).then(|| Place::of(self.terms, slack))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lightest(weights: &[f64]) -> Lightest {
        let mut lightest = Lightest::none();
        weights.iter().for_each(|&weight| lightest.offer(Some(vec![Term::real(0, weight)])));
        lightest
    }

    #[test]
    fn a_solution_that_is_too_heavy_does_not_show_a_point_outside() {
        assert_eq!(lightest(&[]).place(0.01), None);
        assert_eq!(lightest(&[1.5, f64::NAN]).place(0.01), None);
        assert_eq!(lightest(&[1.5, 0.5, 0.7]).place(0.01), Some(Place::Inside(vec![Term::real(0, 0.5)])));
    }

    #[test]
    fn the_search_goes_on_while_the_place_could_change() {
        assert!(lightest(&[1.0]).is_near_enough(0.995, 0.01));
        assert!(!lightest(&[1.0]).is_near_enough(0.985, 0.01));
        assert!(!lightest(&[1.02]).is_near_enough(1.0, 0.01));
        assert!(lightest(&[0.9]).is_near_enough(0.85, 0.01));
        assert!(!lightest(&[0.9]).is_near_enough(0.7, 0.01));
    }
}
