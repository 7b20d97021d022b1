//! The race between the ways to solve one block.
//!
//! Attempts take turns by reckoned work rather than by the clock, so the same one wins on every machine and at
//! any thread count. The clock only ends the race.

use super::context::{Context, Job};
use super::ladder::Ladder;
use super::run::{Mode, Run, Step};
use super::{Shortfall, Solved, fallback, split};
use crate::candidates::INDISTINCT;
use crate::control::{Clock, Progress};
use crate::norm::tune;
use crate::numeric::Doubles;
use crate::quadratic::{self, Tree};
use crate::reduce::subspaces::triangularise;
use jsr_verify::Result;
use jsr_verify::format::Proof;
use std::time::Duration;

const MILLISECOND: u64 = 1_000_000;
/// Signed families above these dimensions get no polytope, and no quadratic norm.
const MOST_SIGNED_POLYTOPE: usize = 200;
const MOST_QUADRATIC: usize = 1000;
/// Above this dimension the transposed family is not tried.
const MOST_TRANSPOSED: usize = 500;
/// The share of the time at the end that goes to upper bounds alone.
const LAST_SHARE: f64 = 0.12;

enum Task {
    Search,
    Exact(Box<Run>),
    Ladder(Box<Ladder>),
    Tree,
    Ellipsoid,
    Subspaces,
}

struct Entry {
    task: Task,
    /// It joins when the leading attempt has done this much work, and then gets this share of that attempt's.
    start: u64,
    share: f64,
    spent: u64,
}

impl Entry {
    fn new(task: Task, start: u64, share: f64) -> Self {
        Self { task, start, share, spent: 0 }
    }

    fn due(&self) -> u64 {
        self.start + (self.spent as f64 / self.share) as u64
    }

    fn gives_bounds(&self) -> bool {
        matches!(self.task, Task::Ladder(_) | Task::Tree)
    }
}

struct Race<'a> {
    context: Context<'a>,
    entries: Vec<Entry>,
    /// The best upper bound that has passed the verifier.
    upper: Option<Solved>,
    /// The bound from column sums, which needs no search.
    crude: f64,
    tree: Option<Tree>,
    time: Duration,
    structured: bool,
    obstacle: Option<Shortfall>,
}

/// The work of the first candidate search.
pub fn first_effort(doubles: &Doubles) -> u64 {
    let n = doubles.n.min(32) as f64;
    ((tune(6, 1.0) * (150_000.0 + 0.1 * n.powi(6).min(3e8) + 1500.0 * n * n)) as u64)
        .max(60 * doubles.count() as u64 * doubles.image_cost() / 8)
}

pub fn run(context: Context) -> Result<Solved> {
    let crude = (0..context.doubles().count()).map(|j| context.doubles().norm(j)).fold(0.0, f64::max);
    let time = context.job.clock.remaining();
    let mut race =
        Race { context, entries: Vec::new(), upper: None, crude, tree: None, time, structured: false, obstacle: None };
    race.line_up();
    let (clock, mut decided_at) = (race.context.job.clock, 0.0);
    while clock.remaining() > race.reserve() {
        let radius = race.context.candidates.radius();
        if race.is_decided_from_below() && radius >= decided_at {
            decided_at = radius * (1.0 + INDISTINCT) + f64::MIN_POSITIVE;
            let solved = race.bounds(Clock::grace(Duration::from_secs(1)), 2 * MILLISECOND)?;
            if race.context.job.aim.is_met(&solved) {
                return Ok(solved);
            }
        }
        let bounds_only = clock.remaining() < race.reserve() + time.mul_f64(LAST_SHARE);
        let Some(k) = race.next(bounds_only).or_else(|| race.next(false)) else { break };
        if let Some(solved) = race.step(k)? {
            return Ok(solved);
        }
        if race.context.candidates.radius() > radius * (1.0 + INDISTINCT) {
            crate::trace!("better: {:?}", race.context.candidates.list()[0]);
            race.line_up();
        }
    }
    let shortfall = match race.obstacle {
        _ if clock.interrupted() => Shortfall::Interrupted,
        Some(obstacle) if !race.entries.iter().any(|entry| matches!(entry.task, Task::Exact(_))) => obstacle,
        _ => Shortfall::TimeLimit,
    };
    let grace = if race.upper.is_some() { Duration::ZERO } else { time.min(Duration::from_secs(2)) / 4 };
    Ok(Solved { shortfall: Some(shortfall), ..race.bounds(Clock::grace(grace), u64::MAX)? })
}

impl<'a> Race<'a> {
    /// Enters every attempt that suits the family afresh, keeping the ladders and the search as they are.
    fn line_up(&mut self) {
        let (doubles, job) = (self.context.doubles(), &self.context.job);
        let (n, effort, extra) = (doubles.n, first_effort(doubles), job.settings.tuning.extra_size);
        let polytopes = doubles.nonnegative || n <= MOST_SIGNED_POLYTOPE;
        let small = n <= 16 && self.context.sides.plain.has_exact();
        let (late, has_target) = (200 * MILLISECOND + 20 * effort, self.context.target().is_some());
        let mut fresh = vec![Entry::new(Task::Search, 3 * effort, tune(7, 0.15))];
        if polytopes {
            for transposed in [false, true].into_iter().take(if n <= MOST_TRANSPOSED { 2 } else { 1 }) {
                let ladder = |direct| Task::Ladder(Box::new(Ladder::new(direct, transposed)));
                let (start, share) = if transposed { (late * tune(23, 1.0) as u64, tune(24, 0.5)) } else { (0, 1.0) };
                fresh.extend(has_target.then(|| Entry::new(ladder(true), start, share)));
                fresh.push(Entry::new(ladder(false), late + start, 0.06 * share));
            }
        }
        if !doubles.nonnegative && (5..=MOST_QUADRATIC).contains(&n) {
            fresh.push(if n > 64 { Entry::new(Task::Tree, 0, 4.0) } else { Entry::new(Task::Tree, late, 0.02) });
        }
        if job.may_change_basis && self.context.sides.plain.has_exact() {
            fresh.push(Entry::new(
                Task::Subspaces,
                if small && !doubles.nonnegative { 10 * effort } else { late },
                1.0,
            ));
        }
        if polytopes && self.context.candidates.radius() > 0.0 && tune(26, 0.0) == 0.0 {
            let (start, share) = if has_target { (10 * late, 0.2) } else { (0, 1.0) };
            let run = |transposed, extra| Task::Exact(Box::new(Run::new(transposed, Mode::Generic, extra)));
            fresh.push(Entry::new(run(tune(8, 0.0) > 0.0, extra), start, share));
            fresh.extend(
                (n <= MOST_TRANSPOSED)
                    .then(|| Entry::new(run(true, extra), start + tune(9, 2.0) as u64 * late, tune(10, 0.2) * share)),
            );
        } else {
            self.obstacle = Some(if polytopes { Shortfall::Ties } else { Shortfall::TooLarge });
        }
        // A rung that still has room goes on, as the first of its ladder's new share.
        for entry in std::mem::replace(&mut self.entries, fresh) {
            if let Task::Ladder(ladder) = entry.task
                && let Some(slot) = self
                    .entries
                    .iter_mut()
                    .find(|slot| matches!(&slot.task, Task::Ladder(own) if (own.direct, own.transposed) == (ladder.direct, ladder.transposed)))
            {
                slot.task = Task::Ladder(ladder);
            }
        }
        self.structured = false;
    }

    /// Enters the attempts for a family that has shown ties.
    fn line_up_for_ties(&mut self, now: u64) {
        let (side, extra) = (&self.context.sides.plain, self.context.job.settings.tuning.extra_size);
        for entry in &mut self.entries {
            match &entry.task {
                Task::Subspaces if !side.doubles.nonnegative => entry.start = 0,
                Task::Exact(run) if run.transposed && entry.spent == 0 && side.has_exact() => (entry.start, entry.share) = (now, 0.5),
                Task::Ladder(_) if side.doubles.n <= 8 => entry.share = entry.share.max(0.3),
                _ => {}
            }
        }
        if side.has_exact() && self.context.candidates.radius() > 0.0 {
            // Exact seeds are dear in high dimensions, so the fuller ones wait.
            let (run, wait) = (|transposed, mode| Task::Exact(Box::new(Run::new(transposed, mode, extra))), (side.doubles.n as u64).pow(4));
            let share = if self.context.target().is_some() { 0.1 } else { 2.0 };
            for transposed in [false, true] {
                self.entries.push(Entry::new(run(transposed, Mode::Algebraic), now + 20 * wait, share));
                self.entries.push(Entry::new(run(transposed, Mode::OneRoot), now + 2 * MILLISECOND, share / 2.0));
            }
            if side.doubles.n <= quadratic::exact::MOST_DIMENSION {
                self.entries.push(Entry::new(Task::Ellipsoid, now + side.doubles.n.pow(4) as u64 * 20_000, 1.0));
            }
        }
        self.structured = true;
    }

    /// The entry whose turn it is. The search alone does not keep a race going.
    fn next(&self, bounds_only: bool) -> Option<usize> {
        let eligible = || self.entries.iter().enumerate().filter(|(_, entry)| !bounds_only || entry.gives_bounds());
        eligible().any(|(_, entry)| !matches!(entry.task, Task::Search)).then_some(())?;
        eligible().min_by_key(|(_, entry)| entry.due()).map(|(k, _)| k)
    }

    fn known_upper(&self) -> f64 {
        let tree = self.tree.as_ref().map(|tree| tree.best(self.most_leaves()).0);
        self.upper
            .as_ref()
            .map(|upper| self.context.in_units(&upper.upper))
            .into_iter()
            .chain(tree)
            .fold(self.crude, f64::min)
    }

    fn is_decided_from_below(&self) -> bool {
        let (aim, radius) = (&self.context.job.aim, self.context.candidates.radius());
        let reached = |ceiling| aim.either_side && radius > self.context.in_units(ceiling) * (1.0 - 1e-11);
        aim.anything
            || aim.ceiling.as_ref().is_some_and(reached)
            || self.context.target().is_some_and(|target| self.crude < target)
    }

    /// Seconds that the verifier takes for a leaf of the tree.
    fn leaf_seconds(&self) -> f64 {
        6e-9 * (self.context.doubles().n as f64 + 8.0).powi(3)
    }

    /// As many as can be verified in a third of the time, and within the verifier's default limit on work.
    fn most_leaves(&self) -> usize {
        let seconds = if self.context.job.clock.interrupted() { 2.0 } else { self.time.as_secs_f64() / 3.0 };
        ((seconds / self.leaf_seconds()) as usize).min(400_000 / self.context.doubles().n.max(8))
    }

    /// The time to set aside for writing and checking the bounds.
    fn reserve(&self) -> Duration {
        let leads = |tree: &&Tree| tree.best(self.most_leaves()).0 <= self.known_upper();
        let leaves = self.tree.as_ref().filter(leads).map_or(0, |tree| tree.leaves().min(self.most_leaves()));
        Duration::from_secs_f64(leaves as f64 * self.leaf_seconds()) + self.time / 25
    }

    /// Gives an entry its turn. Returns a proof that meets the aim.
    fn step(&mut self, k: usize) -> Result<Option<Solved>> {
        let (known, mut entry) = (self.known_upper(), self.entries.remove(k));
        let (work, now, bounds) =
            ((entry.spent / 4).clamp(MILLISECOND / 5, 50 * MILLISECOND), entry.due(), entry.gives_bounds());
        let done = Step::Abandoned(Shortfall::TooLarge);
        let step = match &mut entry.task {
            Task::Exact(run) => run.advance(&mut self.context, work, &mut entry.spent),
            Task::Ladder(ladder) => ladder.advance(&mut self.context, known, work, &mut entry.spent),
            Task::Search => {
                let (effort, before) =
                    (entry.spent.clamp(first_effort(self.context.doubles()), u64::MAX), self.context.candidates.work);
                self.context.search(effort.min(500 * MILLISECOND + effort % 1000 * 100_000));
                entry.spent += (self.context.candidates.work - before).max(effort / 2);
                Step::Working
            }
            Task::Tree => self.grow_tree(work, &mut entry.spent),
            Task::Ellipsoid => self.ellipsoid().map_or(done, Step::Proved),
            Task::Subspaces => self.subspaces()?.map_or(done, Step::Proved),
        };
        self.report(&entry, known);
        let saw_ties = matches!(&entry.task, Task::Exact(run) if run.saw_ties);
        match step {
            Step::Proved(solved) if !bounds => return Ok(Some(solved)),
            Step::Proved(solved) => {
                let enough = self
                    .context
                    .target()
                    .is_some_and(|target| self.context.in_units(&solved.upper) <= target * (1.0 + 1e-14));
                self.upper =
                    [self.upper.take(), Some(solved)].into_iter().flatten().min_by(|a, b| a.upper.cmp(&b.upper));
                self.entries.insert(k, entry);
                if enough {
                    let solved = self.bounds(Clock::grace(Duration::ZERO), 0)?;
                    return Ok(self.context.job.aim.is_met(&solved).then_some(solved));
                }
            }
            Step::Working => self.entries.insert(k, entry),
            Step::Abandoned(obstacle) if matches!(entry.task, Task::Exact(_)) => {
                crate::trace!("abandoned: {obstacle:?}");
                self.obstacle = Some(obstacle);
            }
            Step::Abandoned(_) => {}
        }
        if !self.structured && (saw_ties || (self.context.doubles().n <= 8 && now > 100 * MILLISECOND)) {
            self.line_up_for_ties(now);
        }
        Ok(None)
    }

    fn grow_tree(&mut self, work: u64, spent: &mut u64) -> Step {
        let (most, doubles, target) = (self.most_leaves(), self.context.doubles(), self.context.target());
        if self.tree.is_none() {
            self.tree = Tree::new(doubles, self.context.candidates.radius().max(self.crude * 1e-6));
        }
        let Some(tree) = &mut self.tree else { return Step::Abandoned(Shortfall::TooLarge) };
        let (before, enough) =
            (tree.work, |tree: &Tree| target.is_some_and(|target| tree.best(most).0 * (1.0 + 2e-6) < target));
        while tree.work < before + work && !enough(tree) {
            if tree.leaves() >= most || !tree.grow() {
                return Step::Abandoned(Shortfall::TooLarge);
            }
        }
        *spent += tree.work - before + 1000;
        if !enough(tree) {
            return Step::Working;
        }
        let solved = self.context.job.try_out(Proof::Quadratic(Box::new(tree.describe(doubles, most, 1e-6))));
        *spent += 100 * tree.work;
        solved.map_or(Step::Abandoned(Shortfall::TooLarge), Step::Proved)
    }

    fn ellipsoid(&self) -> Option<Solved> {
        let (side, tied) = (&self.context.sides.plain, self.context.candidates.ties().collect::<Vec<_>>());
        let proof = quadratic::exact::prove(&side.exact()?, &side.doubles, &tied)?;
        self.context
            .job
            .check(Proof::ExactQuadratic(Box::new(proof)))
            .inspect_err(|error| crate::trace!("ellipsoid failed: {error}"))
            .ok()
    }

    /// Solves the blocks of a rational change of basis. That loses the cone, so a non-negative family only tries it.
    fn subspaces(&mut self) -> Result<Option<Solved>> {
        self.context.job.may_change_basis = false;
        let job = &self.context.job;
        let Some(basis) = self.context.sides.plain.exact().and_then(|family| triangularise(&family)) else {
            return Ok(None);
        };
        let cone = self.context.doubles().nonnegative;
        let solved =
            split::in_basis(&Job { clock: job.clock.share(if cone { 0.3 } else { 1.0 }), ..job.clone() }, basis);
        Ok(solved.ok().filter(|solved| !cone || job.aim.is_met(solved)))
    }

    /// The best bounds so far, after at most this much more time and work on an upper bound.
    fn bounds(&mut self, grace: Clock<'a>, work: u64) -> Result<Solved> {
        let (clock, mut ladder, mut spent) =
            (std::mem::replace(&mut self.context.job.clock, grace), Ladder::new(false, false), 0);
        let doubles = self.context.doubles();
        let polytopes = doubles.nonnegative || doubles.n <= 40;
        if !polytopes && self.tree.is_none() && doubles.n <= MOST_SIGNED_POLYTOPE {
            self.grow_tree(0, &mut 0);
        }
        while polytopes && !grace.expired() && spent < work {
            let known = self.known_upper();
            match ladder.advance(&mut self.context, known, MILLISECOND, &mut spent) {
                Step::Working => {}
                Step::Proved(solved) => self.upper = Some(solved),
                Step::Abandoned(_) => break,
            }
        }
        self.context.job.clock = clock;
        self.show("verifying bounds", None, self.known_upper());
        let (most, context) = (self.most_leaves(), &self.context);
        let certified = self.upper.as_ref().map_or(self.crude, |upper| context.in_units(&upper.upper));
        let tree = self.tree.as_ref().filter(|tree| tree.best(most).0 * (1.0 + 2e-6) < certified);
        let rooms = [(most, 1e-6 + 1e3 * context.doubles().width), (most / 8, 1e-2)];
        let trees = tree.into_iter().flat_map(|tree| {
            rooms.map(|(leaves, room)| Proof::Quadratic(Box::new(tree.describe(context.doubles(), leaves, room))))
        });
        let mut proofs = trees.chain(self.upper.iter().map(|upper| upper.proof.clone()));
        let solved = proofs.find_map(|proof| {
            fallback::with_lower_bound(context, proof).inspect_err(|error| crate::trace!("bounds failed: {error}")).ok()
        });
        solved.map_or_else(|| fallback::with_lower_bound(context, Proof::ColumnSums), Ok)
    }

    fn report(&self, entry: &Entry, upper: f64) {
        match &entry.task {
            Task::Exact(run) if run.mode != Mode::Generic && run.transposed => self.show("exact ties, transposed", run.growth(), upper),
            Task::Exact(run) if run.mode != Mode::Generic => self.show("exact ties", run.growth(), upper),
            Task::Exact(run) if run.transposed => self.show("polytope, transposed", run.growth(), upper),
            Task::Exact(run) => self.show("polytope", run.growth(), upper),
            Task::Ladder(ladder) if ladder.transposed => self.show("upper bound, transposed", ladder.growth(), upper),
            Task::Ladder(ladder) => self.show("upper bound", ladder.growth(), upper),
            Task::Tree | Task::Ellipsoid => self.show("quadratic norm", None, upper),
            Task::Search | Task::Subspaces => self.show("candidates", None, upper),
        }
    }

    fn show(&self, phase: &'static str, growth: Option<&crate::polytope::Growth>, upper: f64) {
        crate::trace!(
            "{phase} {:?} {:?} upper {upper}",
            growth.map(|it| (it.body.count(), it.queue_length(), it.work / 1000)),
            self.context.candidates.radius()
        );
        if let Some(observer) = &self.context.job.control.observer {
            let (vertices, queue) = growth.map_or((0, 0), |growth| (growth.body.count(), growth.queue_length()));
            let [lower, upper] =
                [self.context.candidates.radius(), upper].map(|bound| self.context.doubles().true_value(bound));
            observer(&Progress { phase, vertices, queue, lower, upper });
        }
    }
}
