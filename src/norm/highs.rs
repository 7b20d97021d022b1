//! The norm LP on HiGHS: the reference for the simplex, and its stand-in where that stalls.

use super::{Body, Place, Term, weight};
use crate::numeric::{add_multiple, scaled, times_i};
use good_lp::{Expression, ProblemVariables, Solution, SolverModel, constraint, variable};
use jsr_verify::format::Hull;
use std::f64::consts::{PI, TAU};

/// The corners of the polygon that stands for the circle of a complex vertex.
const PHASES: usize = 32;

/// None if HiGHS fails, or if the polygon is too coarse to decide.
pub fn locate(body: &Body, x: &[f64], slack: f64) -> Option<Place> {
    let phases: Vec<(f64, f64)> = match body.space.hull {
        Hull::Cone => vec![(0.0, 1.0)],
        Hull::Real => vec![(0.0, 1.0), (0.0, -1.0)],
        Hull::Complex => (0..PHASES).map(|k| (TAU * k as f64 / PHASES as f64).sin_cos()).collect(),
    };
    let (mut variables, mut objective, mut points) = (ProblemVariables::new(), Expression::default(), Vec::new());
    let mut rows = vec![Expression::default(); x.len()];
    for v in 0..body.count() {
        for conjugate in [false, true].into_iter().take(1 + usize::from(body.space.conjugates)) {
            let term = Term { conjugate, ..Term::real(v, 0.0) };
            let (point, own) =
                (body.rounded(&body.point(&term)), variables.add_vector(variable().min(0), phases.len()));
            for (&t, &(im, re)) in own.iter().zip(&phases) {
                objective.add_mul(1.0, t);
                let mut column = scaled(&point, re);
                if body.space.is_complex() {
                    add_multiple(&mut column, im, &times_i(&point));
                }
                rows.iter_mut()
                    .zip(column)
                    .filter(|(_, entry)| *entry != 0.0)
                    .for_each(|(row, entry)| row.add_mul(entry, t));
            }
            points.push((term, own));
        }
    }
    let mut model = variables
        .minimise(objective)
        .using(good_lp::highs)
        .set_threads(1)
        .set_option("presolve", "off")
        .set_option("small_matrix_value", 1e-12)
        .set_option("primal_feasibility_tolerance", 1e-10)
        .set_option("dual_feasibility_tolerance", 1e-10)
        .set_option("simplex_iteration_limit", 20 * x.len() as i32 + 200);
    for (row, target) in rows.into_iter().zip(body.rounded(x)) {
        model.add_constraint(if body.space.hull == Hull::Cone {
            constraint::geq(row, target)
        } else {
            constraint::eq(row, target)
        });
    }
    let solution = model.solve().ok()?;
    let merge = |(term, own): (Term, Vec<good_lp::Variable>)| {
        let add = |sum: Term, (&t, &(im, re)): (_, &(f64, f64))| {
            let t = solution.value(t).max(0.0);
            Term { re: sum.re + t * re, im: sum.im + t * im, ..sum }
        };
        own.iter().zip(&phases).fold(term, add)
    };
    let terms: Vec<Term> = points.into_iter().map(merge).filter(|term| term.modulus() > 0.0).collect();
    let undecided =
        body.space.is_complex() && (1.0 - slack..1.0 / (PI / PHASES as f64).cos()).contains(&weight(&terms));
    (!undecided).then(|| Place::of(terms, slack))
}
