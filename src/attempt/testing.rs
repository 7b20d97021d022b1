//! One attempt run by itself, for its unit tests.

use super::aim::{Aim, Bounds};
use super::report::Report;
use super::solver::{Task, Tools};
use super::subject::Subject;
use super::turn::{Attempt, Turn};
use crate::candidates::Candidates;
use crate::deadline::Deadline;
use crate::numeric::convert::rational;
use crate::testing::family;
use crate::work::Work;

const MOST_TURNS: usize = 2000;

pub struct Bench {
    pub subject: Subject,
    pub candidates: Candidates,
    pub bounds: Bounds,
    pub aim: Aim,
}

impl Bench {
    /// With these candidates, whose matrices count from 0, and the column sums as the upper bound.
    pub fn new(text: &str, words: &[&[usize]]) -> Self {
        let subject = Subject::new(Task::new(family(text), Vec::new()));
        let mut candidates = Candidates::new(crate::settings::Tuning::default().nearly);
        candidates.offer(subject.doubles(), words.iter().map(|word| word.to_vec()), &Deadline::never());
        let bounds = Bounds { upper: subject.doubles().column_sums(), ..Bounds::default() };
        Self { subject, candidates, bounds, aim: Aim::default() }
    }

    pub fn with_turn<T>(&mut self, act: impl FnOnce(&mut Turn) -> T) -> T {
        let tools = Tools {
            settings: &Default::default(),
            control: &Default::default(),
            deadline: Deadline::never(),
            start_solver: |_, _| panic!("this attempt derives no family"),
        };
        act(&mut Turn {
            subject: &self.subject,
            candidates: &mut self.candidates,
            bounds: &self.bounds,
            own_lower_bound: self.bounds.lower.clone(),
            aim: &self.aim,
            tools: &tools,
            slice: Work::milliseconds(1),
            spent: Work::ZERO,
            signs: Default::default(),
        })
    }

    /// Gives the attempt turns until it has something to report.
    pub fn next_report(&mut self, attempt: &mut dyn Attempt) -> Report {
        for _ in 0..MOST_TURNS {
            let report = self.with_turn(|turn| attempt.work(turn));
            match &report {
                Report::Working => continue,
                Report::LowerBound(bound) => self.bounds.lower = rational(&bound.value()),
                Report::UpperBound(lemma) | Report::Exact(lemma) => self.bounds = Bounds::of(lemma.finding()),
                Report::Retired(_) => {}
            }
            return report;
        }
        panic!("the attempt reports nothing");
    }
}
