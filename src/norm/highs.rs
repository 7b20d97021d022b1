//! The norm LP on HiGHS: the reference for the built-in solvers, and their stand-in on small bodies.

use super::place::{Place, Term, weight};
use crate::numeric::{add_multiple, scaled, times_i};
use good_lp::{Expression, ProblemVariables, Solution, SolutionStatus, SolverModel, Variable, constraint, variable};
use jsr_verify::format::Hull;
use num_complex::Complex64;
use std::f64::consts::{PI, TAU};

/// The corners of the polygon that stands for the circle of a complex vertex.
const CORNERS: usize = 32;
/// The least that HiGHS accepts for its tolerances, and for the entries that it does not take for zero.
const TOLERANCE: f64 = 1e-10;
const SMALLEST_ENTRY: f64 = 1e-12;

/// A vertex or a conjugate, in coordinates that make the body round.
pub struct Point {
    /// Names the point. Its coefficient is 0.
    pub term: Term,
    pub coordinates: Vec<f64>,
}

/// The numbers of modulus 1 by which the hull lets a point be multiplied. Each gives a column of the LP.
fn phases(hull: Hull) -> Vec<Complex64> {
    match hull {
        Hull::Cone => vec![Complex64::ONE],
        Hull::Real => vec![Complex64::ONE, -Complex64::ONE],
        Hull::Complex => (0..CORNERS).map(|k| Complex64::cis(TAU * k as f64 / CORNERS as f64)).collect(),
    }
}

/// Several times the iterations that an LP with n rows needs.
pub fn most_iterations(n: usize) -> usize {
    20 * n + 200
}

/// The nanoseconds of an LP.
#[derive(Clone, Copy)]
pub struct Cost {
    pub usual: usize,
    /// If it runs to the limit on its iterations.
    pub worst: usize,
}

/// For this many points with n coordinates.
pub fn cost(hull: Hull, n: usize, points: usize) -> Cost {
    let entries = n * points * phases(hull).len();
    let usual = 300_000 + 250 * entries;
    Cost { usual, worst: usual + most_iterations(n) * entries }
}

/// None if HiGHS does not reach the optimum, or if the polygon is too coarse to decide.
pub fn locate(hull: Hull, points: &[Point], x: &[f64], slack: f64) -> Option<Place> {
    let terms = minimise(hull, points, x, most_iterations(x.len()))?;
    // The circle reaches beyond the polygon by this factor, so the true norm may be less by as much.
    let excess = 1.0 / (PI / CORNERS as f64).cos();
    if hull == Hull::Complex && (1.0 - slack..=(1.0 + slack) * excess).contains(&weight(&terms)) {
        return None;
    }
    Some(Place::of(terms, slack))
}

/// The lightest combination of the points that gives x, or in a cone covers it.
pub fn minimise(hull: Hull, points: &[Point], x: &[f64], most_iterations: usize) -> Option<Vec<Term>> {
    let phases = phases(hull);
    let mut variables = ProblemVariables::new();
    let coefficients: Vec<Vec<Variable>> =
        points.iter().map(|_| variables.add_vector(variable().min(0), phases.len())).collect();
    let objective: Expression = coefficients.iter().flatten().sum();
    let mut rows = vec![Expression::default(); x.len()];
    for (point, own) in points.iter().zip(&coefficients) {
        for (&t, &phase) in own.iter().zip(&phases) {
            for (row, entry) in rows.iter_mut().zip(turned(&point.coordinates, phase)) {
                if entry != 0.0 {
                    row.add_mul(entry, t);
                }
            }
        }
    }

    let mut model = variables
        .minimise(objective)
        .using(good_lp::highs)
        .set_threads(1)
        .set_option("presolve", "off")
        .set_option("small_matrix_value", SMALLEST_ENTRY)
        .set_option("primal_feasibility_tolerance", TOLERANCE)
        .set_option("dual_feasibility_tolerance", TOLERANCE)
        .set_option("simplex_iteration_limit", most_iterations as i32);
    for (row, &target) in rows.into_iter().zip(x) {
        let relation = if hull == Hull::Cone { constraint::geq } else { constraint::eq };
        model.add_constraint(relation(row, target));
    }
    let solution = model.solve().ok()?;
    // At the iteration limit good_lp returns any feasible point as a solution, and only the status tells.
    if !matches!(solution.status(), SolutionStatus::Optimal) {
        return None;
    }

    let term = |(point, own): (&Point, &Vec<Variable>)| {
        let sum: Complex64 = own.iter().zip(&phases).map(|(&t, phase)| phase * solution.value(t).max(0.0)).sum();
        Term { re: sum.re, im: sum.im, ..point.term }
    };
    Some(points.iter().zip(&coefficients).map(term).filter(|term| term.modulus() > 0.0).collect())
}

/// phase·x.
fn turned(x: &[f64], phase: Complex64) -> Vec<f64> {
    let mut product = scaled(x, phase.re);
    if phase.im != 0.0 {
        add_multiple(&mut product, phase.im, &times_i(x));
    }
    product
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{Rng, SeedableRng};

    fn points(n: usize, coordinates: &[f64]) -> Vec<Point> {
        let point = |(v, x): (usize, &[f64])| Point { term: Term::real(v, 0.0), coordinates: x.to_vec() };
        coordinates.chunks(n).enumerate().map(point).collect()
    }

    #[test]
    fn an_lp_that_is_cut_short_gives_the_optimum_or_nothing() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for (hull, least) in [(Hull::Cone, 0.0), (Hull::Real, -1.0), (Hull::Complex, -1.0)] {
            let coordinates: Vec<f64> = (0..6 * 13).map(|_| random.random_range(least..1.0)).collect();
            let (x, vertices) = coordinates.split_at(6);
            let norm = |iterations| minimise(hull, &points(6, vertices), x, iterations).map(|terms| weight(&terms));
            let optimum = norm(most_iterations(6)).expect("the usual limit is enough");
            assert_eq!(norm(1), None);
            assert!((2..40).filter_map(norm).all(|norm| (norm - optimum).abs() < 1e-9));
        }
    }

    #[test]
    fn a_point_that_no_combination_gives_has_no_answer() {
        assert_eq!(locate(Hull::Real, &points(2, &[1.0, 0.0]), &[0.1, 0.1], 1e-9), None);
    }

    #[test]
    fn a_point_between_the_polygon_and_the_circle_is_left_undecided() {
        let between_corners = |modulus: f64| {
            let x = modulus * Complex64::cis(PI / CORNERS as f64);
            locate(Hull::Complex, &points(2, &[1.0, 0.0]), &[x.re, x.im], 1e-9)
        };
        assert!(matches!(between_corners(0.99), Some(Place::Inside(_))));
        assert_eq!(between_corners(1.0), None);
        assert_eq!(between_corners(1.01), Some(Place::Outside));
    }
}
