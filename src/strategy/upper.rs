//! The best upper bound that a race has, and the certified bounds that it ends in.

use super::context::Context;
use super::ladder::Ladder;
use super::run::Step;
use super::{Shortfall, Solved, fallback};
use crate::control::Clock;
use crate::quadratic::Forest;
use jsr_verify::Result;
use jsr_verify::format::Proof;
use std::time::Duration;

/// The share by which a quadratic bound is stated above the one found in doubles.
const ROOM: f64 = 1e-6;

pub struct Upper {
    /// The best that has passed the verifier.
    certified: Option<Solved>,
    /// The bound from column sums, which needs no search.
    crude: f64,
    /// A tree is checked only when it is needed, since that costs more than growing it.
    forest: Option<Forest>,
    /// The time that the race was given.
    time: Duration,
}

impl Upper {
    pub fn new(context: &Context) -> Self {
        Self {
            certified: None,
            crude: context.doubles().greatest_norm(),
            forest: None,
            time: context.job.clock.remaining(),
        }
    }

    pub fn is_crude(&self) -> bool {
        self.certified.is_none()
    }

    pub fn offer(&mut self, solved: Solved) {
        self.certified = self.certified.take().into_iter().chain([solved]).min_by(|a, b| a.upper.cmp(&b.upper));
    }

    fn certified(&self, context: &Context) -> f64 {
        self.certified.as_ref().map_or(self.crude, |solved| context.in_units(&solved.upper).min(self.crude))
    }

    /// The best tree's bound and leaves, if it beats what is certified.
    fn leading_tree(&self, context: &Context) -> Option<(f64, usize)> {
        let most = self.most_leaves(context);
        let (bound, _, leaves) = self.forest.as_ref()?.best(most).0.best(most);
        (bound * (1.0 + 2.0 * ROOM) < self.certified(context)).then_some((bound, leaves))
    }

    pub fn known(&self, context: &Context) -> f64 {
        self.leading_tree(context).map_or_else(|| self.certified(context), |(bound, _)| bound)
    }

    /// Seconds that the verifier takes for a leaf of a tree.
    fn leaf_seconds(context: &Context) -> f64 {
        7e-9 * (context.doubles().n as f64 + 12.0).powi(3)
    }

    /// As many as can be verified in a third of the time, and within the verifier's default limit on work.
    fn most_leaves(&self, context: &Context) -> usize {
        let (n, seconds) =
            (context.doubles().n, if context.job.clock.interrupted() { 2.0 } else { self.time.as_secs_f64() / 3.0 });
        ((seconds / Self::leaf_seconds(context)) as usize).min(if n <= 32 { 120_000 } else { 400_000 / n })
    }

    /// The time to set aside for writing and checking the bounds.
    pub fn reserve(&self, context: &Context) -> Duration {
        let leaves = self.leading_tree(context).map_or(0, |(_, leaves)| leaves);
        Duration::from_secs_f64(leaves as f64 * Self::leaf_seconds(context))
            + self.time / if context.doubles().n > 30 { 8 } else { 25 }
    }

    /// What the trees are scaled by: the best candidate's radius, kept away from zero.
    fn tree_radius(&self, context: &Context) -> f64 {
        context.candidates.radius().max(self.crude * 1e-6)
    }

    /// `Proved` is a bound that meets the aim's target.
    pub fn grow_tree(&mut self, context: &Context, work: u64, spent: &mut u64) -> Step {
        let (most, doubles, target) = (self.most_leaves(context), context.doubles(), context.target());
        let radius = self.tree_radius(context);
        let before = self.forest.as_ref().map_or(0, |forest| forest.work);
        self.forest = self.forest.take().or_else(|| Forest::new(doubles, radius));
        let Some(forest) = &mut self.forest else { return Step::Abandoned(Shortfall::TooLarge) };
        let enough = |forest: &Forest| target.is_some_and(|target| forest.best(most).1 * (1.0 + 2.0 * ROOM) < target);
        while forest.work < before + work && !enough(forest) && !context.job.clock.expired() {
            if !forest.grow(doubles, radius, most) {
                return Step::Abandoned(Shortfall::TooLarge);
            }
        }
        *spent += forest.work - before + 1000;
        if !enough(forest) {
            return Step::Working;
        }
        *spent += 100 * forest.work;
        let proof = Proof::Quadratic(Box::new(forest.best(most).0.describe(doubles, most, ROOM)));
        fallback::with_lower_bound(context, proof).map_or(Step::Abandoned(Shortfall::TooLarge), Step::Proved)
    }

    /// Spends at most this much more time and work on an upper bound.
    pub fn hurry<'a>(&mut self, context: &mut Context<'a>, grace: Clock<'a>, work: u64) {
        let clock = std::mem::replace(&mut context.job.clock, grace);
        let (mut ladder, mut spent, n) = (Ladder::new(false, false), 0, context.doubles().n);
        let polytopes = context.doubles().nonnegative || n <= 40;
        if !polytopes && n <= 200 && self.forest.is_none() {
            self.forest = Forest::new(context.doubles(), self.tree_radius(context));
        }
        while polytopes && !grace.expired() && spent < work {
            match ladder.advance(context, self.known(context), 1_000_000, &mut spent) {
                Step::Working => {}
                Step::Proved(solved) => self.offer(solved),
                Step::Abandoned(_) => break,
            }
        }
        context.job.clock = clock;
    }

    /// The best upper bound that passes the verifier, with the best lower one.
    pub fn bounds(&self, context: &Context) -> Result<Solved> {
        let (most, doubles) = (self.most_leaves(context), context.doubles());
        let forest = self.forest.as_ref().filter(|_| self.leading_tree(context).is_some());
        let tree = |forest: &Forest, (leaves, room)| {
            Proof::Quadratic(Box::new(forest.best(leaves).0.describe(doubles, leaves, room)))
        };
        let widths = 20.0 * doubles.n as f64 * doubles.width / self.known(context);
        let trees = forest.into_iter().flat_map(|forest| {
            [(most, ROOM + widths), (most / 8, 1e-2 + 30.0 * widths)].map(|plan| tree(forest, plan))
        });
        let mut proofs = trees.chain(self.certified.iter().map(|solved| solved.proof.clone()));
        let solved = proofs.find_map(|proof| fallback::with_lower_bound(context, proof).ok());
        solved.map_or_else(|| fallback::with_lower_bound(context, Proof::ColumnSums), Ok)
    }
}
