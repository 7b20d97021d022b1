//! Natural selection of vertices: the images that stick out furthest go first, and none waits for ever.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// One in this many of those selected is the image that has waited longest.
const OLDEST_SHARE: usize = 16;

/// A vertex and the matrix, or past those the projector, to apply to it.
pub type Pair = (usize, usize);

pub struct Queue {
    /// Matrices and projectors. A pair is held as vertex × letters + letter.
    letters: usize,
    /// Priorities are not negative, so their bits order them.
    by_priority: BinaryHeap<(u32, Reverse<u32>)>,
    by_age: VecDeque<u32>,
    waiting: Vec<bool>,
    count: usize,
    selected: usize,
}

impl Queue {
    pub fn new(letters: usize) -> Self {
        Self {
            letters,
            by_priority: BinaryHeap::new(),
            by_age: VecDeque::new(),
            waiting: Vec::new(),
            count: 0,
            selected: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn push(&mut self, (v, letter): Pair, priority: f64) {
        let key = v * self.letters + letter;
        self.waiting.resize(self.waiting.len().max(key + 1), false);
        self.count += usize::from(!std::mem::replace(&mut self.waiting[key], true));
        self.by_priority.push(((priority as f32).to_bits(), Reverse(key as u32)));
        self.by_age.push_back(key as u32);
    }

    fn take(&mut self, key: u32) -> Option<Pair> {
        let key = key as usize;
        std::mem::take(&mut self.waiting[key]).then(|| {
            self.count -= 1;
            (key / self.letters, key % self.letters)
        })
    }

    /// Removes every pair, oldest first.
    pub fn drain(&mut self) -> Vec<Pair> {
        self.by_priority.clear();
        std::mem::take(&mut self.by_age).into_iter().filter_map(|key| self.take(key)).collect()
    }

    pub fn select(&mut self, count: usize) -> Vec<Pair> {
        let mut round = Vec::with_capacity(count);
        while round.len() < count && self.count > 0 {
            let next = match (self.selected + 1).is_multiple_of(OLDEST_SHARE) {
                true => self.by_age.pop_front(),
                false => self.by_priority.pop().map(|(_, Reverse(key))| key),
            };
            if let Some(pair) = next.and_then(|key| self.take(key)) {
                round.push(pair);
                self.selected += 1;
            }
        }
        round
    }
}
