//! The primal simplex method on a cone, for many vertices in few dimensions.

use super::tableau::{SMALLEST_PIVOT, Tableau, Variable};
use super::vertices::Vertices;
use crate::norm::place::{Place, amply_inside, comfortably_inside};
use crate::norm::work::LpCost;
use crate::numeric::{argmax, largest};
use pulp::Simd;

/// Prices that are nearer to 1 than these cannot be told from it, in single and in double precision.
const COARSE_PRICE: f64 = 1e-5;
const FINE_PRICE: f64 = 1e-12;
/// When the working set has no greater price than this, a pass over all vertices gains more than a pivot.
const WORTHWHILE_PRICE: f64 = 1.0 + 1e-3;
/// The newest members of the working set, which stay when it is refilled.
const KEPT_WORKING: usize = 32;
/// How far below zero the ratio test lets a value fall, and the rounding error of its comparison.
const INFEASIBILITY: f64 = 1e-16;
const RATIO_ROUNDING: f64 = 1e-15;

/// A vertex with its price y·v.
#[derive(Clone, Copy, Default)]
struct Priced {
    vertex: usize,
    price: f64,
}

/// What pricing finds.
enum Choice {
    Enter(Variable),
    /// The dual vector separates x from the hull.
    Outside,
    /// The solution is optimal, or too nearly so to be worth another pivot.
    Finish,
}

/// Starts from the multiple of one vertex that covers x and is tight in this row. None if the method stalls.
#[inline(always)]
pub fn solve<S: Simd>(
    mut tableau: Tableau<S>,
    vertex: usize,
    row: usize,
    slack: f64,
    work: &mut LpCost,
) -> Option<Place> {
    let first = Variable::Vertex(vertex);
    tableau.pivot(first, &tableau.direction(first), row);
    let mut working = Vec::new();
    for _ in 0..tableau.most_pivots() {
        let entering = match choose_entering(&tableau, &mut working, slack, work) {
            Choice::Enter(variable) => variable,
            Choice::Outside => return Some(Place::Outside),
            Choice::Finish => return tableau.finish(slack),
        };
        let direction = tableau.direction(entering);
        let Some(position) = choose_leaving(&tableau.values, &direction) else { break };
        tableau.values[position] = tableau.values[position].max(0.0);
        tableau.pivot(entering, &direction, position);
        if work.is_spent() {
            break;
        }
    }
    // Short of the optimum, a solution can still show that x is not outside.
    tableau.finish(slack).filter(|place| *place != Place::Outside)
}

/// Prices the working set, then all vertices in single precision, then all in double precision, as far as needed.
#[inline(always)]
fn choose_entering<S: Simd>(tableau: &Tableau<S>, working: &mut Vec<usize>, slack: f64, work: &mut LpCost) -> Choice {
    let vertices = tableau.vertices;
    let objective = tableau.objective();
    if objective < comfortably_inside(slack) {
        return Choice::Finish;
    }
    let y = tableau.dual_vector();
    work.add(400 + 6 * vertices.n + (vertices.n / 3 + 3 * (working.len() + y.len()) / 2) * y.len());
    // A tight row with a negative dual value gains by getting a surplus.
    let (row, row_gain) = y.get(argmax(y.iter().map(|(_, y)| -y))).map_or((0, 0.0), |&(row, y)| (row, -y));
    let mut best = dearest(vertices, &y, working.iter().copied());
    if best.price < WORTHWHILE_PRICE && row_gain <= FINE_PRICE {
        let leaders = vertices.leading(tableau.simd, &y);
        work.add(2 * vertices.blocks.len() * (y.len() + 4));
        best = dearest(vertices, &y, leaders.iter().copied());
        working.drain(..working.len().saturating_sub(KEPT_WORKING));
        working.extend(leaders);
        if objective > best.price * (1.0 + COARSE_PRICE + slack) {
            return Choice::Outside;
        }
        if objective < amply_inside(slack) && best.price < 1.0 + COARSE_PRICE {
            return Choice::Finish;
        }
        if best.price <= 1.0 + FINE_PRICE {
            work.add(2 * vertices.count() * y.len());
            best = dearest(vertices, &y, 0..vertices.count());
        }
        if best.price <= 1.0 + FINE_PRICE {
            return Choice::Finish;
        }
    }
    if row_gain > FINE_PRICE.max(best.price - 1.0) {
        Choice::Enter(Variable::Surplus(row))
    } else {
        Choice::Enter(Variable::Vertex(best.vertex))
    }
}

/// The one of these vertices with the greatest price.
#[inline(always)]
fn dearest(vertices: &Vertices, y: &[(usize, f64)], among: impl Iterator<Item = usize>) -> Priced {
    let mut best = Priced::default();
    for vertex in among {
        let coordinates = vertices.vertex(vertex);
        let price = y.iter().map(|&(row, y)| y * coordinates[row]).sum();
        if price > best.price {
            best = Priced { vertex, price };
        }
    }
    best
}

/// Harris's ratio test: the largest pivot among the positions that block at almost the same step.
fn choose_leaving(values: &[f64], direction: &[f64]) -> Option<usize> {
    let smallest_pivot = SMALLEST_PIVOT * largest(direction).min(1.0);
    let blocking = || (0..direction.len()).filter(|&k| direction[k] > smallest_pivot);
    let step = blocking().map(|k| (values[k].max(0.0) + INFEASIBILITY) / direction[k]).fold(f64::INFINITY, f64::min);
    let tied = blocking().filter(|&k| values[k] <= step * direction[k] * (1.0 + RATIO_ROUNDING));
    tied.max_by(|&a, &b| direction[a].total_cmp(&direction[b]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_position_to_block_leaves_and_the_larger_pivot_wins_a_tie() {
        assert_eq!(choose_leaving(&[1.0, 1.0, 0.1], &[1.0, 2.0, -5.0]), Some(1));
        assert_eq!(choose_leaving(&[0.0, 0.0, 1.0], &[0.5, 0.001, 9.0]), Some(0));
        assert_eq!(choose_leaving(&[1.0, 0.0], &[-1.0, 1e-13]), None);
    }

    #[test]
    fn a_point_that_no_single_vertex_covers_is_found_inside() {
        let vertices = Vertices::new(2, &[1.0, 0.25, 0.25, 1.0]).unwrap();
        let place = |x: f64| {
            let x = [x, x];
            solve(Tableau::new(pulp::Scalar::new(), &vertices, &x), 0, 1, 1e-9, &mut LpCost::default())
        };
        assert!(matches!(place(0.62), Some(Place::Inside(terms)) if terms.len() == 2));
        assert!(matches!(place(0.625), Some(Place::Boundary(_))));
        assert_eq!(place(0.63), Some(Place::Outside));
    }
}
