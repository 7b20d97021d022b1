//! The race between the ways to solve one block.
//!
//! Attempts take turns by reckoned work rather than by the clock, so the same one wins at any speed and any thread
//! count. The clock only ends the race.

use super::context::{Context, Job};
use super::lineup::{self, Entry, MILLISECOND, Task, first_effort};
use super::run::Step;
use super::upper::Upper;
use super::{Shortfall, Solved, split};
use crate::candidates::INDISTINCT;
use crate::control::{Clock, Progress};
use crate::polytope::Growth;
use crate::quadratic;
use crate::reduce::subspaces::triangularise;
use jsr_verify::Result;
use jsr_verify::format::Proof;
use std::time::Duration;

/// The share of the time at the end that goes to upper bounds alone.
const LAST_SHARE: f64 = 0.12;

struct Race<'a> {
    context: Context<'a>,
    entries: Vec<Entry>,
    upper: Upper,
    /// Whether the attempts for ties have been entered.
    structured: bool,
    /// What stopped the last attempt at the exact value.
    obstacle: Shortfall,
}

pub fn run(context: Context) -> Result<Solved> {
    let (clock, time) = (context.job.clock, context.job.clock.remaining());
    let (entries, upper) = (lineup::for_candidate(&context, Vec::new()), Upper::new(&context));
    let obstacle = if lineup::has_polytopes(context.doubles()) { Shortfall::Ties } else { Shortfall::TooLarge };
    let (mut race, mut tried_at) = (Race { context, entries, upper, structured: false, obstacle }, -1.0);
    while let Some(spare) =
        clock.remaining().checked_sub(race.upper.reserve(&race.context)).filter(|spare| !spare.is_zero())
    {
        let radius = race.context.candidates.radius();
        if race.needs_no_search() && radius > tried_at * (1.0 + INDISTINCT) {
            tried_at = radius;
            race.upper.hurry(&mut race.context, Clock::grace(Duration::from_secs(1)), 2 * MILLISECOND);
            if let Some(solved) = race.bounds_if_enough()? {
                return Ok(solved);
            }
        }
        let Some(k) = race.next(spare < time.mul_f64(LAST_SHARE)).or_else(|| race.next(false)) else { break };
        if let Some(solved) = race.step(k)? {
            return Ok(solved);
        }
        if race.context.candidates.radius() > radius * (1.0 + INDISTINCT) {
            (race.entries, race.structured) =
                (lineup::for_candidate(&race.context, std::mem::take(&mut race.entries)), false);
        }
    }
    let shortfall = match race.entries.iter().any(|entry| matches!(entry.task, Task::Exact(_))) {
        _ if clock.interrupted() => Shortfall::Interrupted,
        true => Shortfall::TimeLimit,
        false => race.obstacle,
    };
    if race.upper.is_crude() {
        race.upper.hurry(&mut race.context, Clock::grace(time.min(Duration::from_secs(2)) / 4), u64::MAX);
    }
    race.show("verifying bounds", None);
    Ok(Solved { shortfall: Some(shortfall), ..race.upper.bounds(&race.context)? })
}

impl Race<'_> {
    /// The entry whose turn it is. The search alone keeps a race going only for a while, and only while the
    /// bounds leave room for a better product.
    fn next(&self, bounds_only: bool) -> Option<usize> {
        let room = self.upper.known(&self.context) > self.context.candidates.radius() * (1.0 + 1e-8);
        let drives = |entry: &Entry| !matches!(entry.task, Task::Search) || (room && entry.spent < 1000 * MILLISECOND);
        let eligible = || self.entries.iter().enumerate().filter(|(_, entry)| !bounds_only || entry.gives_bounds());
        eligible().any(|(_, entry)| drives(entry)).then_some(())?;
        eligible().min_by_key(|(_, entry)| entry.due()).map(|(k, _)| k)
    }

    /// Whether the best candidate, with any upper bound that is at hand, seems to meet the aim.
    fn needs_no_search(&self) -> bool {
        let (aim, radius) = (&self.context.job.aim, self.context.candidates.radius());
        let reached = |ceiling| aim.either_side && radius > self.context.in_units(ceiling) * (1.0 - 1e-11);
        aim.anything
            || aim.ceiling.as_ref().is_some_and(reached)
            || self.context.target().is_some_and(|target| self.upper.known(&self.context) < target)
    }

    fn bounds_if_enough(&self) -> Result<Option<Solved>> {
        Ok(Some(self.upper.bounds(&self.context)?).filter(|solved| self.context.job.aim.is_met(solved)))
    }

    /// Gives an entry its turn. Returns a proof that meets the aim.
    fn step(&mut self, k: usize) -> Result<Option<Solved>> {
        let (known, mut entry) = (self.upper.known(&self.context), self.entries.remove(k));
        let (work, now) = ((entry.spent / 4).clamp(MILLISECOND / 5, 50 * MILLISECOND), entry.due());
        let done = Step::Abandoned(Shortfall::TooLarge);
        let step = match &mut entry.task {
            Task::Exact(run) => run.advance(&mut self.context, work, &mut entry.spent),
            Task::Ladder(ladder) => ladder.advance(&mut self.context, known, work, &mut entry.spent),
            Task::Search => self.search(&mut entry.spent),
            Task::Tree => self.upper.grow_tree(&self.context, work, &mut entry.spent),
            Task::Ellipsoid => self.ellipsoid().map_or(done, Step::Proved),
            Task::Subspaces => self.subspaces().map_or(done, Step::Proved),
        };
        self.report(&entry.task);
        let saw_ties = matches!(&entry.task, Task::Exact(run) if run.saw_ties);
        match step {
            Step::Proved(solved)
                if !entry.gives_bounds() || self.context.job.aim.is_met(&solved) && !solved.lower.is_zero() =>
            {
                return Ok(Some(solved));
            }
            Step::Proved(solved) => {
                let enough = self
                    .context
                    .target()
                    .is_some_and(|target| self.context.in_units(&solved.upper) <= target * (1.0 + 1e-14));
                self.upper.offer(solved);
                self.entries.insert(k, entry);
                if enough {
                    return self.bounds_if_enough();
                }
            }
            Step::Working => self.entries.insert(k, entry),
            Step::Abandoned(obstacle) if matches!(&entry.task, Task::Exact(run) if run.mode != super::run::Mode::Nearly) =>
            {
                self.obstacle = obstacle;
            }
            Step::Abandoned(_) => {}
        }
        // A small family that takes this long is not generic, whether or not it has shown a tie.
        if !self.structured && (saw_ties || (self.context.doubles().n <= 8 && now > 100 * MILLISECOND)) {
            lineup::add_for_ties(&self.context, &mut self.entries, now);
            self.structured = true;
        }
        Ok(None)
    }

    /// Each search is about as large as all before it together, up to a size at which it only varies.
    fn search(&mut self, spent: &mut u64) -> Step {
        let (wanted, before) = ((*spent).max(first_effort(self.context.doubles())), self.context.candidates.work);
        let effort = wanted.min(500 * MILLISECOND + wanted % 1000 * 100_000);
        self.context.search(effort);
        *spent += (self.context.candidates.work - before).max(effort / 2);
        Step::Working
    }

    fn ellipsoid(&self) -> Option<Solved> {
        let (side, tied) = (&self.context.sides.plain, self.context.candidates.ties().collect::<Vec<_>>());
        let proof = quadratic::exact::prove(&side.exact()?, &side.doubles, &tied)?;
        self.context.job.check(Proof::ExactQuadratic(Box::new(proof))).ok()
    }

    /// Solves the blocks of a rational change of basis. That loses the cone, so a non-negative family only tries it.
    fn subspaces(&mut self) -> Option<Solved> {
        self.context.job.may_change_basis = false;
        let (job, cone) = (&self.context.job, self.context.doubles().nonnegative);
        let basis = triangularise(&self.context.sides.plain.exact()?)?;
        let solved =
            split::in_basis(&Job { clock: job.clock.share(if cone { 0.3 } else { 1.0 }), ..job.clone() }, basis);
        solved.ok().filter(|solved| !cone || job.aim.is_met(solved))
    }

    fn report(&self, task: &Task) {
        match task {
            Task::Exact(run) => match (run.mode.is_exact(), run.transposed) {
                (false, false) => self.show("polytope", run.growth()),
                (false, true) => self.show("polytope, transposed", run.growth()),
                (true, false) => self.show("exact ties", run.growth()),
                (true, true) => self.show("exact ties, transposed", run.growth()),
            },
            Task::Ladder(ladder) if ladder.transposed => self.show("upper bound, transposed", ladder.growth()),
            Task::Ladder(ladder) => self.show("upper bound", ladder.growth()),
            Task::Tree | Task::Ellipsoid => self.show("quadratic norm", None),
            Task::Search | Task::Subspaces => self.show("candidates", None),
        }
    }

    fn show(&self, phase: &'static str, growth: Option<&Growth>) {
        let context = &self.context;
        if let Some(observer) = &context.job.control.observer {
            let (vertices, queue) = growth.map_or((0, 0), |growth| (growth.body.count(), growth.queue_length()));
            let [lower, upper] = [context.candidates.radius(), self.upper.known(context)]
                .map(|bound| context.doubles().true_value(bound));
            observer(&Progress { phase, vertices, queue, lower, upper });
        }
    }
}
