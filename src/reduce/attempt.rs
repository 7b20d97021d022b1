//! A change of basis as an attempt: the family in the new basis gets a search of its own, whose proofs are reported
//! as proofs for the old one. So a bad basis can cost time, but never a bound.

use super::conditioning::{self, MOST_EXACT_DIMENSION};
use super::{algebraic, approximate, subspaces};
use crate::attempt::{Attempt, Bounds, Obstacle, Report, Solver, Task, Turn};
use crate::deadline::Deadline;
use crate::exact::matrix::ExactMatrix;
use crate::verifier_cost;
use crate::work::Work;
use jsr_verify::Family;
use jsr_verify::format::Rows;
use jsr_verify::format::v2::{AlgebraicChange, ApproximateChange};
use jsr_verify::lemma::Reduction;
use tracing::info_span;

/// The search for subspaces cannot pause, so it is given this much, and then again four times as much, up to the last.
const FIRST_ALLOWANCE: Work = Work::milliseconds(20);
const ALLOWANCE_GROWTH: usize = 4;
const LAST_ALLOWANCE: Work = Work::milliseconds(20_000);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// To show the blocks of invariant subspaces over the field of the entries.
    Triangular,
    /// To remove a transient that doubles would not survive.
    Conditioning,
    /// To make the polytope round where orbits creep, so that doubles resolve its thin margins.
    SlowModes,
}

enum Change {
    /// The basis and its inverse.
    Rational([Rows; 2]),
    Algebraic(AlgebraicChange),
    Approximate(ApproximateChange),
}

impl Change {
    fn check(self, family: &Family, deadline: &Deadline) -> jsr_verify::Result<Reduction> {
        let stop = &deadline.stop();
        match self {
            Self::Rational([matrix, inverse]) => Reduction::basis(family, matrix, inverse, stop),
            Self::Algebraic(change) => Reduction::algebraic_basis(family, change, stop),
            Self::Approximate(change) => Reduction::approximate_basis(family, change, stop),
        }
    }
}

struct Inner {
    reduction: Reduction,
    solver: Box<dyn Solver>,
    reported: Bounds,
}

pub struct ChangeOfBasis {
    purpose: Purpose,
    allowance: Work,
    inner: Option<Inner>,
}

impl ChangeOfBasis {
    pub fn new(purpose: Purpose) -> Self {
        Self { purpose, allowance: FIRST_ALLOWANCE, inner: None }
    }

    /// Ok(None) asks for another turn.
    fn triangular_basis(&mut self, turn: &mut Turn) -> Result<Option<Change>, Obstacle> {
        let family = &turn.subject.plain.family;
        let deadline = turn.deadline().clone().or_after_work(self.allowance);
        let change = match ExactMatrix::rational_family(family) {
            Some(matrices) => subspaces::triangularise(&matrices, &deadline).map(Change::Rational),
            None => algebraic::triangularise(family, &deadline).map(Change::Algebraic),
        };
        turn.spent += self.allowance - deadline.budget();
        match change {
            Some(change) => Ok(Some(change)),
            None if deadline.budget() > Work::ZERO => Err(Obstacle::NotApplicable),
            None if self.allowance >= LAST_ALLOWANCE => Err(Obstacle::NoProgress),
            None => {
                self.allowance = self.allowance * ALLOWANCE_GROWTH;
                Ok(None)
            }
        }
    }

    /// An exact change keeps a rational family rational, so that its ties can still be decided.
    fn round_basis(&self, turn: &mut Turn) -> Result<Change, Obstacle> {
        let side = &turn.subject.plain;
        let doubles = side.doubles.unconstrained();
        let radius = turn.candidates.radius();
        let is_exact = self.purpose == Purpose::Conditioning && side.is_rational() && doubles.n <= MOST_EXACT_DIMENSION;
        if !is_exact && !turn.deadline().allows(conditioning::cost(&doubles) + approximate::cost(&doubles)) {
            return Err(Obstacle::OutOfTime);
        }
        let triangle = match self.purpose {
            Purpose::SlowModes => conditioning::for_slow_modes(&doubles, radius, &mut turn.spent),
            _ => conditioning::without_transient(&doubles, radius, &mut turn.spent),
        };
        let triangle = triangle.ok_or(Obstacle::NotApplicable)?;
        if is_exact {
            return conditioning::exact_basis(&triangle).map(Change::Rational).ok_or(Obstacle::NotApplicable);
        }
        turn.spent += approximate::cost(&doubles);
        approximate::change(&side.family, &doubles, &triangle).map(Change::Approximate).ok_or(Obstacle::NotApplicable)
    }

    fn start(&mut self, turn: &mut Turn) -> Result<Report, Obstacle> {
        /// An entry of the new family is a fraction of long integers, which costs as much as this many short numbers.
        const LONG_ENTRY: usize = 50;
        let change = match self.purpose {
            Purpose::Triangular => self.triangular_basis(turn)?,
            _ => Some(self.round_basis(turn)?),
        };
        let Some(change) = change else { return Ok(Report::Working) };
        let task = &turn.subject.task;
        turn.spent += verifier_cost::numbers(LONG_ENTRY * task.family.count() * turn.doubles().n.pow(2));
        let reduction = change.check(&task.family, turn.deadline()).map_err(|error| Obstacle::of(&error))?;
        let task = task.on(&reduction.families()[0]);
        let task = match self.purpose {
            Purpose::Triangular => Task { triangularised: true, ..task },
            Purpose::Conditioning => Task { conditionings: task.conditionings + 1, ..task },
            Purpose::SlowModes => Task { fits_slow_modes: true, ..task },
        };
        let solver = (turn.tools.start_solver)(task, turn.tools);
        self.inner = Some(Inner { reduction, solver, reported: turn.bounds.clone() });
        Ok(Report::Working)
    }
}

impl Inner {
    fn advance(&mut self, turn: &mut Turn) -> Result<Report, Obstacle> {
        let mut is_alive = true;
        while is_alive && turn.goes_on() && !self.has_news(turn) {
            let work = self.solver.step(turn.aim, turn.tools);
            is_alive = work.is_some();
            turn.spent += work.unwrap_or_default();
        }
        turn.offer(self.solver.best_candidate().map(|(word, _)| word));
        if !self.has_news(turn) {
            return if is_alive { Ok(Report::Working) } else { Err(self.solver.obstacle().unwrap_or(Obstacle::Done)) };
        }
        let lemma = self.solver.lemma().and_then(|lemma| self.reduction.conclude(&[lemma]));
        let lemma = lemma.map_err(|error| Obstacle::of(&error))?;
        self.reported = self.solver.bounds();
        Ok(if self.reported.exact { Report::Exact(lemma) } else { Report::UpperBound(lemma) })
    }

    /// Whether its bounds have changed, and would not worsen the family's upper bound.
    fn has_news(&self, turn: &Turn) -> bool {
        let bounds = self.solver.bounds();
        bounds != self.reported && (bounds.exact || bounds.upper <= turn.bounds.upper)
    }
}

impl Attempt for ChangeOfBasis {
    fn work(&mut self, turn: &mut Turn) -> Report {
        let _span = info_span!("new basis").entered();
        let report = match &mut self.inner {
            Some(inner) => inner.advance(turn),
            None => self.start(turn),
        };
        report.unwrap_or_else(Report::Retired)
    }
}
