//! The trait of an attempt, and what it is given for a turn.

use super::aim::{Aim, Bounds};
use super::report::Report;
use super::solver::Tools;
use super::subject::{Orientation, Side, Subject};
use crate::candidates::Candidates;
use crate::deadline::Deadline;
use crate::numeric::Doubles;
use crate::settings::Tuning;
use crate::work::Work;
use rug::Rational;

pub trait Attempt {
    /// Works for about `turn.slice`, and adds what it did to `turn.spent`. It returns promptly once the deadline has
    /// passed.
    fn work(&mut self, turn: &mut Turn) -> Report;

    /// The vertices of its polytope, and the images that wait to be placed.
    fn polytope_size(&self) -> (usize, usize) {
        (0, 0)
    }
}

pub struct Turn<'a> {
    pub subject: &'a Subject,
    /// An attempt may offer words that it comes across.
    pub candidates: &'a mut Candidates,
    /// What has been certified so far.
    pub bounds: &'a Bounds,
    /// The lower bound that has been shown in this very basis. Only that can be combined with any upper bound.
    pub own_lower_bound: Rational,
    pub aim: &'a Aim,
    pub tools: &'a Tools<'a>,
    pub slice: Work,
    pub spent: Work,
    pub signs: Signs,
}

/// What an attempt has learnt about the family, for the schedule to go by.
#[derive(Debug, Clone, Copy, Default)]
pub struct Signs {
    /// The family is not generic: products tie, or images land on the boundary.
    pub ties: bool,
    /// The best candidate has a complex leading eigenvalue.
    pub complex: bool,
    /// Whether one ellipsoid comes near the best candidate on the single matrices.
    pub is_round: Option<bool>,
}

impl<'a> Turn<'a> {
    pub fn doubles(&self) -> &'a Doubles {
        self.subject.doubles()
    }

    pub fn deadline(&self) -> &'a Deadline {
        &self.tools.deadline
    }

    pub fn tuning(&self) -> &'a Tuning {
        &self.tools.settings.tuning
    }

    pub fn side(&self, orientation: Orientation) -> Option<&'a Side> {
        self.subject.side(orientation, self.deadline())
    }

    /// Whether the slice and the deadline leave room for another step.
    pub fn goes_on(&self) -> bool {
        self.spent < self.slice && !self.deadline().has_passed()
    }

    /// Offers words of the family as candidates, at the attempt's expense.
    pub fn offer(&mut self, words: impl IntoIterator<Item = Vec<usize>>) {
        self.spent += self.candidates.offer(self.subject.doubles(), words, &self.tools.deadline);
    }

    /// The certified upper bound, in the unit of the doubles.
    pub fn upper_bound(&self) -> f64 {
        self.doubles().in_units(&self.bounds.upper)
    }

    /// An upper bound that would meet the aim, in the same unit.
    pub fn target(&self) -> Option<f64> {
        self.aim.target(self.doubles(), self.candidates.radius())
    }
}
