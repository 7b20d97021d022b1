//! Whose turn it is, among the attempts of one table.
//!
//! A lane has a clock that runs on work. A turn moves an attempt's next one later by its work over its share, and the
//! attempt that is due first goes next. So an attempt with share 0.1 gets a tenth of what one with share 1 gets.

use super::facts::Facts;
use super::row::{Role, Row, Timing};
use crate::attempt::{Attempt, Obstacle};
use crate::work::Work;

/// A turn is a quarter of what the attempt has had, so that changing turns costs little, within these bounds.
const SHORTEST_SLICE: Work = Work::microseconds(200);
const LONGEST_SLICE: Work = Work::milliseconds(50);

pub struct Entry {
    pub row: &'static Row,
    /// None until its first turn, and once it has retired.
    attempt: Option<Box<dyn Attempt>>,
    /// None until its first turn.
    due: Option<Work>,
    /// It joins no sooner than this.
    not_before: Work,
    pub retired: Option<Obstacle>,
    pub spent: Work,
}

impl Entry {
    fn new(row: &'static Row) -> Self {
        Self { row, attempt: None, due: None, not_before: Work::ZERO, retired: None, spent: Work::ZERO }
    }

    pub fn is_new(&self) -> bool {
        self.due.is_none()
    }

    pub fn attempt(&mut self) -> &mut dyn Attempt {
        self.attempt.get_or_insert_with(self.row.start).as_mut()
    }

    pub fn slice(&self) -> Work {
        (self.spent / 4).clamp(SHORTEST_SLICE, LONGEST_SLICE)
    }

    pub fn retire(&mut self, obstacle: Obstacle) {
        self.attempt = None;
        self.retired = Some(obstacle);
    }

    /// None if it has retired, or does not suit the family as it is known now.
    pub fn timing(&self, facts: &Facts) -> Option<Timing> {
        if self.retired.is_some() { None } else { (self.row.timing)(facts) }
    }
}

pub struct Lane {
    pub entries: Vec<Entry>,
    now: Work,
    /// When the best candidate was found.
    epoch: Work,
    pub spent: Work,
}

impl Lane {
    pub fn new(table: &'static [Row]) -> Self {
        Self { entries: table.iter().map(Entry::new).collect(), now: Work::ZERO, epoch: Work::ZERO, spent: Work::ZERO }
    }

    /// The time since the best candidate was found.
    pub fn age(&self) -> Work {
        self.now - self.epoch
    }

    /// An attempt that has been waiting for the family to suit it has no turns to make up.
    fn due(&self, entry: &Entry, timing: Timing) -> Work {
        let start = if entry.row.role == Role::Exact { self.epoch } else { Work::ZERO };
        entry.due.unwrap_or(entry.not_before.max(start + timing.joins)).max(self.now)
    }

    /// The entry that is due first. Among equals it is the first of the table.
    pub fn next(&self, facts: &Facts) -> Option<usize> {
        let dues =
            self.entries.iter().enumerate().filter_map(|(k, entry)| Some((self.due(entry, entry.timing(facts)?), k)));
        dues.min().map(|(_, k)| k)
    }

    /// Books the turn of an entry, with the facts by which it was picked.
    pub fn charge(&mut self, k: usize, work: Work, facts: &Facts) {
        let Some(timing) = self.entries[k].timing(facts) else { return };
        self.now = self.due(&self.entries[k], timing);
        self.spent += work;
        let entry = &mut self.entries[k];
        entry.spent += work;
        entry.due = Some(self.now + work.scaled(1.0 / timing.share));
    }

    /// A better candidate has been found.
    pub fn restart(&mut self) {
        self.epoch = self.now;
        for entry in self.entries.iter_mut().filter(|entry| entry.row.role.restarts(entry.retired.is_some())) {
            // Its last turn is still to be paid for, or a stream of better candidates would leave the others no turn.
            let not_before = entry.due.unwrap_or(entry.not_before);
            *entry = Entry { not_before, ..Entry::new(entry.row) };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::attempt::testing::Bench;
    use crate::search::FirstSearch;

    const fn row(role: Role, timing: fn(&Facts) -> Option<Timing>) -> Row {
        Row { name: "test", role, start: || Box::new(FirstSearch), timing }
    }

    const STEP: Work = Work::milliseconds(1);
    static TABLE: [Row; 3] = [
        row(Role::Exact, |_| Some(Timing { joins: Work::ZERO, share: 1.0 })),
        row(Role::Bounds, |_| Some(Timing { joins: STEP * 60, share: 0.25 })),
        row(Role::Exact, |_| None),
    ];

    #[test]
    fn work_is_shared_from_the_time_of_joining_and_a_restart_spares_the_bounds() {
        let facts = Facts::new(&Bench::new("{[1]}", &[]).subject);
        let mut lane = Lane::new(&TABLE);
        while lane.entries[0].spent < STEP * 100 {
            lane.charge(lane.next(&facts).unwrap(), STEP, &facts);
        }
        let steps = |lane: &Lane| lane.entries.iter().map(|entry| entry.spent / STEP).collect::<Vec<_>>();
        assert_eq!(steps(&lane), [100, 10, 0]);
        lane.restart();
        assert_eq!(steps(&lane), [0, 10, 0]);
    }

    #[test]
    fn a_better_candidate_at_every_turn_does_not_starve_the_bounds() {
        let facts = Facts::new(&Bench::new("{[1]}", &[]).subject);
        let mut lane = Lane::new(&TABLE);
        for _ in 0..110 {
            lane.charge(lane.next(&facts).unwrap(), STEP, &facts);
            lane.restart();
        }
        assert_eq!(lane.entries[1].spent / STEP, 10);
    }
}
