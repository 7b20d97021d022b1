//! Which attempts enter a race, when, and with what share of the work.

use super::context::Context;
use super::ladder::Ladder;
use super::run::{Mode, Run};
use crate::numeric::Doubles;
use crate::quadratic;

pub const MILLISECOND: u64 = 1_000_000;
/// The greatest dimensions for a polytope of a signed family, for a quadratic norm, and for trying the transposes.
const MOST_SIGNED_POLYTOPE: usize = 200;
const MOST_QUADRATIC: usize = 1000;
const MOST_TRANSPOSED: usize = 500;

pub enum Task {
    Search,
    Exact(Box<Run>),
    Ladder(Box<Ladder>),
    Tree,
    Ellipsoid,
    Subspaces,
}

pub struct Entry {
    pub task: Task,
    /// It joins when the leading attempt has done this much work, and then gets this share of that attempt's.
    start: u64,
    share: f64,
    pub spent: u64,
}

impl Entry {
    fn new(task: Task, start: u64, share: f64) -> Self {
        Self { task, start, share, spent: 0 }
    }

    pub fn due(&self) -> u64 {
        self.start.saturating_add((self.spent as f64 / self.share) as u64)
    }

    pub fn gives_bounds(&self) -> bool {
        matches!(self.task, Task::Ladder(_) | Task::Tree)
    }
}

/// The work of the first candidate search, which grows with the cost of a polytope on a wrong candidate.
pub fn first_effort(doubles: &Doubles) -> u64 {
    let n = doubles.n.min(32) as f64;
    let effort = 150_000.0 + 1500.0 * n * n + 0.1 * n.powi(6).min(3e8);
    (effort as u64).max(8 * doubles.count() as u64 * doubles.image_cost())
}

pub fn has_polytopes(doubles: &Doubles) -> bool {
    doubles.nonnegative || doubles.n <= MOST_SIGNED_POLYTOPE
}

fn run(context: &Context, transposed: bool, mode: Mode) -> Task {
    Task::Exact(Box::new(Run::new(transposed, mode, context.job.settings.tuning.extra_size)))
}

/// Every attempt that suits the family, for the present best candidate. The ladders of `before` go on.
pub fn for_candidate(context: &Context, before: Vec<Entry>) -> Vec<Entry> {
    let (doubles, exact) = (context.doubles(), context.sides.plain.has_exact());
    let (n, effort, has_target) = (doubles.n, first_effort(doubles), context.target().is_some());
    let late = 200 * MILLISECOND + 20 * effort;
    let sides =
        [false, true].into_iter().take(if !has_polytopes(doubles) { 0 } else { 1 + usize::from(n <= MOST_TRANSPOSED) });
    let mut ladders: Vec<Box<Ladder>> = before
        .into_iter()
        .filter_map(|entry| if let Task::Ladder(it) = entry.task { Some(it) } else { None })
        .collect();
    let mut ladder = |direct, transposed| {
        let old = ladders.iter().position(|it| (it.direct, it.transposed) == (direct, transposed));
        Task::Ladder(old.map_or_else(|| Box::new(Ladder::new(direct, transposed)), |k| ladders.swap_remove(k)))
    };
    let mut entries = vec![Entry::new(Task::Search, 3 * effort, 0.12)];
    for transposed in sides.clone() {
        let (start, share) = if transposed { (2 * late, 0.25) } else { (0, 1.0) };
        entries.extend(has_target.then(|| Entry::new(ladder(true, transposed), start, share)));
        entries.push(Entry::new(ladder(false, transposed), late + start, 0.06 * share));
    }
    // A quadratic norm does best where a polytope does worst: in high dimensions, and with many matrices.
    let crowded = doubles.count() >= 16 && n <= 64;
    if (5..=MOST_QUADRATIC).contains(&n) && (crowded || !doubles.nonnegative) {
        entries.push(if n > 64 {
            Entry::new(Task::Tree, 0, 4.0)
        } else {
            Entry::new(Task::Tree, late, if crowded { 2.0 } else { 0.03 })
        });
    }
    if context.job.may_change_basis && exact {
        entries.push(Entry::new(
            Task::Subspaces,
            if n <= 16 && !doubles.nonnegative { 10 * effort } else { late },
            1.0,
        ));
    }
    for transposed in sides.filter(|_| context.candidates.radius() > 0.0) {
        let (start, share) = if has_target { (4 * late, 0.1) } else { (0, 1.0) };
        let (wait, part) = if transposed { (2 * late, 0.08) } else { (0, 1.0) };
        entries.push(Entry::new(run(context, transposed, Mode::Generic), start + wait, share * part));
        entries.extend((!transposed).then(|| Entry::new(run(context, false, Mode::Nearly), start + late / 4, share)));
    }
    entries
}

/// Adds the attempts for a family that has shown ties, once the race has come this far.
pub fn add_for_ties(context: &Context, entries: &mut Vec<Entry>, now: u64) {
    let (doubles, exact) = (context.doubles(), context.sides.plain.has_exact());
    for entry in entries.iter_mut() {
        match &entry.task {
            Task::Subspaces if !doubles.nonnegative => entry.start = 0,
            Task::Exact(run) if run.transposed && entry.spent == 0 && exact => (entry.start, entry.share) = (now, 0.5),
            Task::Ladder(_) if doubles.n <= 8 => entry.share = entry.share.max(0.3),
            _ => {}
        }
    }
    if !exact || context.candidates.radius() == 0.0 {
        return;
    }
    // Exact seeds are dear in high dimensions, so the fuller ones wait.
    let (seeding, share) = ((doubles.n as u64).min(100).pow(4), if context.target().is_some() { 0.1 } else { 2.0 });
    for transposed in [false, true] {
        entries.push(Entry::new(run(context, transposed, Mode::Algebraic), now + 20 * seeding, share));
        entries.push(Entry::new(run(context, transposed, Mode::OneRoot), now + 2 * MILLISECOND, share / 2.0));
    }
    if doubles.n <= quadratic::exact::MOST_DIMENSION {
        entries.push(Entry::new(Task::Ellipsoid, now + 20_000 * seeding, 1.0));
    }
}
