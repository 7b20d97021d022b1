//! Natural selection of vertices: the images that stick out furthest go first, and none waits for ever.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet, VecDeque};

/// One in this many of a round goes to the image that has waited longest.
const OLDEST_SHARE: usize = 16;

/// A vertex and the matrix, or past those the projector, to apply to it.
pub type Pair = (usize, usize);

#[derive(Default)]
pub struct Queue {
    /// Priorities are not negative, so their bits order them.
    by_priority: BinaryHeap<(u64, Reverse<Pair>)>,
    by_age: VecDeque<Pair>,
    waiting: HashSet<Pair>,
}

impl Queue {
    pub fn len(&self) -> usize {
        self.waiting.len()
    }

    pub fn push(&mut self, pair: Pair, priority: f64) {
        self.by_priority.push((priority.to_bits(), Reverse(pair)));
        self.by_age.push_back(pair);
        self.waiting.insert(pair);
    }

    /// Removes every pair, oldest first.
    pub fn drain(&mut self) -> Vec<Pair> {
        let Self { by_age, mut waiting, .. } = std::mem::take(self);
        by_age.into_iter().filter(|pair| waiting.remove(pair)).collect()
    }

    pub fn select(&mut self, count: usize) -> Vec<Pair> {
        let mut round = Vec::with_capacity(count);
        while round.len() < count {
            let next = match round.len() + 1 == count || (round.len() + 1).is_multiple_of(OLDEST_SHARE) {
                true => self.by_age.pop_front(),
                false => self.by_priority.pop().map(|(_, Reverse(pair))| pair),
            };
            let Some(pair) = next else { break };
            round.extend(self.waiting.remove(&pair).then_some(pair));
        }
        round
    }
}
