//! A run: search until the goal is met or the deadline passes, then seal whatever has been certified.

use super::advice::advice;
use super::outcome::{Error, Outcome, Problem, judge};
use super::polynomial::{Stated, polynomial};
use super::shortfall::Shortfall;
use super::start::start_solver;
use crate::attempt::{Aim, Bounds, Solver, Task, Tools};
use crate::control::Control;
use crate::deadline::Deadline;
use crate::norm::Backend;
use crate::settings::{Goal, Settings};
use crate::verifier_cost;
use crate::work::Work;
use jsr_verify::format::Proof;
use jsr_verify::lemma::{Lemma, Stop};
use jsr_verify::{Certificate, Checked, Family};
use std::time::Duration;
use tracing::info;

/// What each of the two last steps may take beyond the deadline: certifying the best candidate, and finding the
/// polynomial of an exact value.
const GRACE: Duration = Duration::from_millis(120);
/// A run that needed no lower bound still gives one, for this much work and half of what it has done.
const LEAST_CATCHING_UP: Work = Work::milliseconds(5);

/// Proves what the settings ask, or as much of it as time allows. Runs on the current rayon pool.
///
/// It tells what it does through [`tracing`]: at the level `INFO` what each attempt finds, and at `DEBUG` each turn.
pub fn prove(problem: &Problem, settings: &Settings, control: &Control) -> Result<Outcome, Error> {
    // Sealing builds the matrices of a scheme again, and then compares them.
    let sealing = Duration::from(verifier_cost::sealing(&problem.family)) + 2 * problem.building;
    let searching = settings.time_limit.saturating_sub(sealing);
    prove_until(problem, settings, control, Deadline::after(searching).or_when_set(&control.interrupt))
}

pub(super) fn prove_until(
    problem: &Problem,
    settings: &Settings,
    control: &Control,
    deadline: Deadline,
) -> Result<Outcome, Error> {
    if settings.backend == Backend::Highs && !cfg!(feature = "highs") {
        return Err(Error::NoHighs);
    }
    let aim = Aim::new(&settings.goal);
    let tools = Tools { settings, control, deadline, start_solver };
    let mut solver = start_solver(Task::new(problem.family.clone(), hints(problem, settings)?), &tools);
    let spent = search(solver.as_mut(), &problem.family, &aim, &tools);
    let cause = cause(solver.as_ref(), &settings.goal, &tools.deadline);
    let ran_out = tools.deadline.has_passed();
    info!("the search ends after {spent}");

    let overtime = || if tools.deadline.allows(GRACE.into()) { tools.deadline.clone() } else { Deadline::after(GRACE) };
    let catching_up = overtime().or_after_work(LEAST_CATCHING_UP + spent / 2);
    solver.catch_up(&aim, &Tools { deadline: catching_up, ..tools.clone() });
    // Parts that each fit the verifier's limits may not fit them together.
    let lemma = solver.lemma().or_else(|error| {
        info!("only the column sums are sealed, since the whole proof is {error}");
        Lemma::check(&problem.family, Proof::ColumnSums, &Stop::never())
    })?;
    let certificate = seal(problem, &lemma, &settings.goal, &overtime())?;

    let (is_reached, below) = judge(certificate.verdict(), &settings.goal);
    let shortfall = (!is_reached).then_some(cause);
    let advice = shortfall.map(|shortfall| advice(shortfall, ran_out, problem, settings, &Bounds::of(lemma.finding())));
    Ok(Outcome { certificate, shortfall, advice, below })
}

/// The caller's candidates, with matrices counted from 0.
fn hints(problem: &Problem, settings: &Settings) -> Result<Vec<Vec<usize>>, Error> {
    let count = problem.family.count();
    let is_word = |word: &Vec<usize>| !word.is_empty() && word.iter().all(|j| (1..=count).contains(j));
    if !settings.candidates.iter().all(is_word) {
        return Err(Error::Candidate(count));
    }
    Ok(settings.candidates.iter().map(|word| word.iter().map(|j| j - 1).collect()).collect())
}

/// Returns the work that it took.
fn search(solver: &mut dyn Solver, family: &Family, aim: &Aim, tools: &Tools) -> Work {
    // On a graph the radius 0 needs no product, since there may be no cycle.
    let is_settled = |bounds: Bounds| aim.is_met(&bounds) || (family.is_constrained() && bounds.upper.is_zero());
    let mut spent = Work::ZERO;
    while !is_settled(solver.bounds()) && !tools.deadline.has_passed() {
        let Some(work) = solver.step(aim, tools) else { break };
        tools.deadline.charge(work);
        spent += work;
    }
    spent
}

/// What to blame if the goal turns out not to be met.
fn cause(solver: &dyn Solver, goal: &Goal, deadline: &Deadline) -> Shortfall {
    let obstacle = solver.obstacle().map(Shortfall::of);
    if solver.bounds().exact {
        Shortfall::TooClose
    } else if deadline.was_interrupted() {
        Shortfall::Interrupted
    } else if deadline.has_passed() && *goal != Goal::Exact {
        // More time may still give the bounds that were asked for, though no exact value.
        Shortfall::TimeLimit
    } else {
        obstacle.unwrap_or(Shortfall::TimeLimit)
    }
}

fn seal(problem: &Problem, lemma: &Lemma, goal: &Goal, deadline: &Deadline) -> jsr_verify::Result<Certificate> {
    /// A claim has 30 digits, so it may not tell the value from a number within this share of it.
    const CLAIM_ERROR: f64 = 1e-28;
    let Bounds { lower, upper, .. } = Bounds::of(lemma.finding());
    let error = &upper * rug::Rational::from_f64(CLAIM_ERROR).unwrap_or_default();
    let is_open = matches!(goal, Goal::Below(bound) if lower - &error <= *bound && *bound <= upper + error);
    let check = |lemma: &Lemma| Checked::from_lemma_v2(lemma, problem.stated_construction());
    let (checked, polynomial) =
        rayon::join(|| check(lemma), || polynomial(&problem.family, lemma.finding(), is_open, deadline));
    let Some(Stated { coefficients, extension }) = polynomial else { return checked?.seal(None) };
    let extended = extension.and_then(|field| lemma.with_extension(field, &deadline.stop()).ok());
    extended.map_or(checked, |extended| check(&extended))?.seal(Some(&coefficients))
}
