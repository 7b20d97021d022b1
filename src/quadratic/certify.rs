//! Putting the bound of a tree to the verifier: with room for rounding, and with no more leaves than there is time for.

use super::tree::Tree;
use super::witness::{self, MOST_REFUSALS};
use crate::attempt::{Obstacle, Report, Scales, Side, Turn};
use crate::work::Work;
use std::time::Instant;

/// A check is worth its work only if the gap shrinks to this share.
const WORTH_CERTIFYING: f64 = 0.99;
/// The share of the time left that a check may be expected to take.
const SAFE_SHARE: f64 = 0.9;
/// A shorter check says little about the machine's speed.
const LEAST_TIMED_WORK: Work = Work::milliseconds(100);

pub struct Certifier {
    pub scales: Scales,
    refusals: i32,
    /// The clock's time for a unit of the verifier's work. It matters only to a tree that the deadline cuts short.
    pace: f64,
}

impl Certifier {
    pub fn new(scales: Scales) -> Self {
        Self { scales, refusals: 0, pace: 1.0 / rayon::current_num_threads() as f64 }
    }

    /// The leaves that can still be checked.
    pub fn most_leaves(&self, turn: &Turn) -> usize {
        let family = turn.doubles();
        let left = turn.deadline().work_left(self.pace).scaled(SAFE_SHARE);
        (left - witness::cost(family, 0)) / witness::leaf_cost(family)
    }

    /// The bound that the verifier should pass for a rate that the tree has reached.
    fn with_room(&self, tree: &Tree, rate: f64, turn: &Turn) -> f64 {
        tree.bound_at(rate)
            * (1.0 + witness::drift(&tree.basis, turn.doubles()) * witness::widening(turn.doubles(), self.refusals))
    }

    pub fn meets_target(&self, tree: &Tree, turn: &Turn) -> bool {
        target_above(self.with_room(tree, tree.best_rate(), turn), turn).is_some()
    }

    /// Reports nothing if the bound would neither meet the aim nor narrow the gap by enough.
    pub fn certify(&mut self, tree: &Tree, side: &Side, turn: &mut Turn) -> Result<Report, Obstacle> {
        loop {
            match self.try_to_certify(tree, side, turn) {
                Err(Obstacle::Imprecise) if self.refusals < MOST_REFUSALS => self.refusals += 1,
                result => return result,
            }
        }
    }

    fn try_to_certify(&mut self, tree: &Tree, side: &Side, turn: &mut Turn) -> Result<Report, Obstacle> {
        let family = &side.doubles;
        let rate = tree.rate_within(self.most_leaves(turn).max(family.count()));
        let bound = self.with_room(tree, rate, turn);
        let target = target_above(bound, turn);
        let radius = turn.candidates.radius();
        let narrows = bound - radius < WORTH_CERTIFYING * (turn.upper_bound() - radius);
        if target.is_none() && !(narrows && self.scales == Scales::Descending) {
            return Ok(Report::Working);
        }
        let code = tree.code(rate);
        let work = match tree.basis.is_identity() {
            true => witness::leaf_cost(family) * code.len(),
            false => witness::cost(family, code.len()),
        };
        turn.spent += work;
        if let Some(proof) = target.and_then(|target| witness::quadratic(tree, &code, family, target))
            && let Ok(lemma) = side.certify(proof, turn.deadline())
        {
            return Ok(Report::UpperBound(lemma));
        }
        let start = Instant::now();
        let lemma = side.certify(witness::ellipsoid(tree, &code, family, bound), turn.deadline());
        let lemma = lemma.map_err(|error| Obstacle::of(&error))?;
        if work > LEAST_TIMED_WORK {
            self.pace = start.elapsed().as_nanos() as f64 / work.as_nanoseconds() as f64;
        }
        Ok(Report::UpperBound(lemma))
    }
}

/// The target, if it is above this bound and is still to be reached.
fn target_above(bound: f64, turn: &Turn) -> Option<f64> {
    turn.target().filter(|&target| bound < target && target < turn.upper_bound())
}
