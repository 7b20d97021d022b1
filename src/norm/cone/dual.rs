//! The dual simplex method on a cone, for few vertices in many dimensions.
//!
//! It starts from t = 0 and the objective only rises, so a point outside shows early.

use super::tableau::{SMALLEST_PIVOT, Tableau, Variable};
use crate::norm::lanes::add_multiple;
use crate::norm::place::{Place, comfortably_inside, weight};
use crate::norm::work::LpCost;
use crate::numeric::argmax;
use pulp::Simd;

/// A value that is less negative than this is rounding noise.
const INFEASIBILITY: f64 = 1e-14;
/// Added to each reduced cost, so that among costs of zero the largest pivot wins.
const LEAST_COST: f64 = 1e-15;

/// `rows` has the vertices by coordinates. None if the method stalls.
#[inline(always)]
pub fn solve<S: Simd>(mut tableau: Tableau<S>, rows: &[Vec<f64>], slack: f64, work: &mut LpCost) -> Option<Place> {
    let n = tableau.vertices.n;
    let count = tableau.vertices.count();
    let mut reduced_costs = vec![1.0; count];
    for _ in 0..tableau.most_pivots() {
        let objective = tableau.objective();
        if objective > 1.0 + slack {
            return Some(Place::Outside);
        }
        let leaving = argmax(tableau.values.iter().map(|value| -value));
        let shortfall = -tableau.values[leaving];
        if shortfall < INFEASIBILITY {
            return tableau.finish(slack);
        }
        if objective + shortfall < comfortably_inside(slack)
            && let Some(terms) = tableau.stretched()
            && weight(&terms) < comfortably_inside(slack)
        {
            return Some(Place::Inside(terms));
        }
        if work.is_spent() {
            break;
        }
        work.add(400 + 5 * n + 7 * count + (n + count) * tableau.tight.len() / 3);
        let pivot_row = pivot_row(&tableau, rows, leaving);
        let (entering, step) = choose_entering(&tableau, leaving, &pivot_row, &reduced_costs)?;
        add_multiple(tableau.simd, &mut reduced_costs, -step, &pivot_row);
        tableau.pivot(entering, &tableau.direction(entering), leaving);
    }
    None
}

/// The entries of the vertices in one row of the tableau, with the sign that makes an eligible one positive.
#[inline(always)]
fn pivot_row<S: Simd>(tableau: &Tableau<S>, rows: &[Vec<f64>], leaving: usize) -> Vec<f64> {
    let mut entries = match tableau.basis[leaving] {
        Variable::Surplus(row) => rows[row].clone(),
        Variable::Vertex(_) => vec![0.0; tableau.vertices.count()],
    };
    for tight in &tableau.tight {
        add_multiple(tableau.simd, &mut entries, -tight.inverse[leaving], &rows[tight.row]);
    }
    for basic in tableau.support.iter().filter(|basic| basic.position != leaving) {
        entries[basic.vertex] = 0.0;
    }
    entries
}

/// The variable with the least ratio of reduced cost to entry in the pivot row, and that ratio.
#[inline(always)]
fn choose_entering<S: Simd>(
    tableau: &Tableau<S>,
    leaving: usize,
    pivot_row: &[f64],
    reduced_costs: &[f64],
) -> Option<(Variable, f64)> {
    let mut entering = None;
    let mut best_entry = 0.0;
    let mut best_cost = 1.0;
    let mut consider = |variable: Variable, entry: f64, cost: f64| {
        let cost = cost.max(0.0) + LEAST_COST;
        if entry * best_cost > best_entry * cost && entry > SMALLEST_PIVOT {
            entering = Some(variable);
            best_entry = entry;
            best_cost = cost;
        }
    };
    for (v, (&entry, &cost)) in pivot_row.iter().zip(reduced_costs).enumerate() {
        consider(Variable::Vertex(v), entry, cost);
    }
    for tight in &tableau.tight {
        consider(Variable::Surplus(tight.row), tight.inverse[leaving], tableau.cost(&tight.inverse));
    }
    Some((entering?, best_cost / best_entry))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::norm::cone::vertices::Vertices;

    #[test]
    fn the_hull_of_the_unit_vectors_has_the_sum_as_its_norm() {
        const N: usize = 80;
        let identity: Vec<f64> = (0..N * N).map(|k| f64::from(k / N == k % N)).collect();
        let vertices = Vertices::new(N, &identity).unwrap();
        let place = |sum: f64| {
            let x = [sum / N as f64; N];
            let rows = vertices.rows.as_ref().expect("few vertices in many dimensions");
            solve(Tableau::new(pulp::Scalar::new(), &vertices, &x), rows, 1e-9, &mut LpCost::default())
        };
        assert!(matches!(place(0.99), Some(Place::Inside(terms)) if (weight(&terms) - 0.99).abs() < 1e-12));
        assert!(matches!(place(1.0), Some(Place::Boundary(_))));
        assert_eq!(place(1.01), Some(Place::Outside));
    }
}
