//! What every run promises, on seeded families. The runs end on a budget of work, so they can be repeated.

use super::outcome::{Outcome, Problem};
use super::prove::prove_until;
use super::schedule::HEAD_START;
use super::shortfall::Shortfall;
use crate::control::Control;
use crate::deadline::Deadline;
use crate::numeric::convert::rational;
use crate::settings::{Goal, Settings};
use crate::testing::family;
use crate::work::Work;
use nalgebra::DMatrix;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::Rational;

type Matrices = Vec<DMatrix<f64>>;

/// Integer matrices, in turn dense, sparse, non-negative, sheared and badly scaled, and their greatest spectral radius.
fn draw(seed: u64, most_dimension: usize) -> (Matrices, f64) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let n = random.random_range(2..=most_dimension);
    let (density, least) = [(1.0, -9), (2.0 / n as f64, -9), (0.5, 0), (1.0, -3), (0.7, -9)][seed as usize % 5];
    let mut basis = DMatrix::<f64>::identity(n, n);
    let mut inverse = basis.clone();
    if seed % 5 == 3 {
        (basis[(0, n - 1)], inverse[(0, n - 1)]) = (1e4, -1e4);
    } else if seed % 5 == 4 {
        (basis[(0, 0)], inverse) = (1e6, inverse * 1e6);
        inverse[(0, 0)] = 1.0;
    }
    let matrix = |_| {
        let entry = |_, _| if random.random_bool(density) { f64::from(random.random_range(least..=9)) } else { 0.0 };
        DMatrix::from_fn(n, n, entry)
    };
    let plain: Matrices = (0..2 + seed % 2).map(matrix).collect();
    let values = plain.iter().flat_map(|matrix| crate::numeric::eigen::eigenvalues(matrix).unwrap());
    let radius = values.map(|value| value.norm()).fold(0.0, f64::max);
    // The eigenvalues of a nilpotent matrix come out of doubles as small numbers, and no others are below 1.
    let radius = if radius < 0.9 { 0.0 } else { radius * (&inverse * &basis)[(0, 0)] };
    (plain.iter().map(|matrix| &inverse * matrix * &basis).collect(), radius)
}

fn problem(matrices: &Matrices) -> Problem {
    let rows = |matrix: &DMatrix<f64>| -> Vec<Vec<i64>> {
        matrix.row_iter().map(|row| row.iter().map(|&x| x as i64).collect()).collect()
    };
    family(&serde_json::to_string(&matrices.iter().map(rows).collect::<Vec<_>>()).unwrap()).into()
}

fn run(problem: &Problem, goal: Goal, budget: Work) -> Outcome {
    let settings = Settings { goal, ..Settings::default() };
    prove_until(problem, &settings, &Control::default(), Deadline::never().or_after_work(budget)).unwrap()
}

fn bounds(outcome: &Outcome) -> [Rational; 2] {
    let theorem = &outcome.certificate.verdict().theorem;
    [rational(&theorem.lower), rational(&theorem.upper)]
}

#[test]
fn bounds_start_at_the_single_matrices_and_only_improve() {
    for seed in 0..20 {
        let (matrices, radius) = draw(seed, 24);
        let mut lower = 0.0;
        let mut upper = matrices.iter().map(|matrix| matrix.abs().row_sum().max()).fold(0.0, f64::max);
        for milliseconds in [0, 1, 4, 16, 64] {
            let outcome = run(&problem(&matrices), Goal::Exact, Work::milliseconds(milliseconds));
            let [own_lower, own_upper] = bounds(&outcome).map(|bound| bound.to_f64());
            let is_no_worse = own_lower >= lower * (1.0 - 1e-15) && own_upper <= upper * (1.0 + 1e-15);
            assert!(is_no_worse, "seed {seed}, {milliseconds} ms: [{own_lower}, {own_upper}] after [{lower}, {upper}]");
            (lower, upper) = (own_lower, own_upper);
            assert!(milliseconds < 64 || lower >= 0.98 * radius, "seed {seed}: {lower} for {radius}");
        }
    }
}

#[test]
fn a_lesser_goal_is_met_in_twice_the_work_that_a_plain_run_needs() {
    for seed in 0..15 {
        let problem = problem(&draw(seed, 8).0);
        let budgets = (0..8).map(|power| Work::milliseconds(1 << power));
        let mut plain = budgets.map(|budget| (budget, run(&problem, Goal::Exact, budget)));
        let (budget, outcome) = plain.find(|(_, outcome)| outcome.shortfall.is_none()).expect("a generic family");
        let [lower, upper] = bounds(&outcome);
        let share = |digits: u32| Rational::from((1, 10u64.pow(digits)));
        // No shortcut reaches within 14 digits, so those goals are left to the main table.
        let goals = [2, 14].into_iter().flat_map(|digits| {
            let above = Goal::Below(&upper * (1 + share(digits)) + share(18));
            let beneath = Goal::Below(&lower * (1 - share(digits)));
            [(above, Some(true)), (beneath, Some(false)), (Goal::Accuracy(1 - share(digits)), None)]
        });
        for (goal, answer) in goals {
            let outcome = run(&problem, goal.clone(), budget * 2 + HEAD_START);
            assert_eq!((outcome.shortfall, outcome.below), (None, answer), "seed {seed}, {goal:?}");
        }
    }
}

/// No quadratic norm is resolved for it in doubles, and its polytope at δ = 1 does not close.
#[test]
fn a_wavelet_without_an_exact_value_gets_close_bounds() {
    let outcome = run(&crate::applications::daubechies(43).unwrap(), Goal::Exact, Work::milliseconds(2500));
    let [lower, upper] = bounds(&outcome).map(|bound| bound.to_f64());
    assert!(upper < 1.001 * lower, "[{lower}, {upper}]");
}

#[test]
fn a_run_that_is_cut_short_blames_the_limit() {
    let problem = problem(&draw(5, 30).0);
    let outcome = run(&problem, Goal::Exact, Work::milliseconds(2));
    assert_eq!(outcome.shortfall, Some(Shortfall::TimeLimit));
    assert!(outcome.advice.unwrap().contains("--time-limit"));
}
