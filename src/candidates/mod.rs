//! The search for products of greatest averaged spectral radius.

pub mod beam;
pub mod gripenberg;

use crate::numeric::Doubles;
use crate::numeric::radius::{self, Normalised};
use jsr_verify::rules::representative;
use rayon::prelude::*;
use std::collections::HashSet;

/// Radii this close cannot be told apart in doubles.
pub const INDISTINCT: f64 = 1e-12;
/// The longest word that is offered as a candidate.
pub const LONGEST: usize = 2000;
const MOST_KEPT: usize = 48;

#[derive(Debug, Clone, PartialEq)]
pub struct Candidate {
    /// Positions of the factors, leftmost first.
    pub word: Vec<usize>,
    pub radius: f64,
}

/// The best words found so far, and those that come near them.
#[derive(Debug, Clone)]
pub struct Candidates {
    /// Words that tie with the best come first, from the shortest up; then the others, from the best down.
    list: Vec<Candidate>,
    /// A word is kept if its radius is at least this share of the best.
    nearly: f64,
    seen: HashSet<Vec<usize>>,
    searched: bool,
    /// The best single matrix, whose radius is the cheapest to certify.
    pub best_letter: Option<Candidate>,
    /// Nanoseconds that the searches are reckoned at.
    pub work: u64,
}

impl Candidates {
    pub fn new(nearly: f64) -> Self {
        Self {
            list: Vec::new(),
            nearly: nearly.min(1.0 - 1e-6),
            seen: HashSet::new(),
            searched: false,
            best_letter: None,
            work: 0,
        }
    }

    pub fn list(&self) -> &[Candidate] {
        &self.list
    }

    /// The greatest radius, or 0 before any word is known.
    pub fn radius(&self) -> f64 {
        self.list.first().map_or(0.0, |best| best.radius)
    }

    pub fn ties(&self) -> impl Iterator<Item = &Candidate> {
        self.list.iter().take_while(|candidate| candidate.radius >= self.radius() * (1.0 - 2.0 * INDISTINCT))
    }

    fn floor(&self) -> f64 {
        self.radius() * self.nearly
    }

    fn insert(&mut self, word: Vec<usize>, radius: f64) {
        if !radius.is_finite() || radius < self.floor() {
            return;
        }
        if word.len() == 1 && self.best_letter.as_ref().is_none_or(|best| radius > best.radius) {
            self.best_letter = Some(Candidate { word: word.clone(), radius });
        }
        self.list.push(Candidate { word, radius });
        let top = self.list.iter().map(|candidate| candidate.radius).fold(0.0, f64::max);
        let rank = |it: &Candidate| if it.radius >= top * (1.0 - INDISTINCT) { -top } else { -it.radius };
        self.list.sort_by(|a, b| {
            rank(a).total_cmp(&rank(b)).then(a.word.len().cmp(&b.word.len())).then(a.word.cmp(&b.word))
        });
        self.list.retain(|candidate| candidate.radius >= top * self.nearly);
        self.list.truncate(MOST_KEPT);
    }

    /// Evaluates the words that have not been seen, up to rotation and repetition.
    pub fn offer(&mut self, family: &Doubles, words: impl IntoIterator<Item = Vec<usize>>) {
        let words =
            words.into_iter().filter(|word| (1..=LONGEST).contains(&word.len())).map(|word| representative(&word));
        let fresh: Vec<Vec<usize>> = words.filter(|word| self.seen.insert(word.clone())).collect();
        let grain = (40_000 / (20 * radius::product_cost(family)) as usize).max(1);
        // In groups, so that the floor rises as better words turn up.
        for group in fresh.chunks(if radius::forms_products(family) { 16 } else { 2 }) {
            let floor = self.floor();
            let radii: Vec<_> =
                group.par_iter().with_min_len(grain).map(|word| radius::of_word(family, word, floor)).collect();
            for (word, (radius, work)) in group.iter().zip(radii) {
                self.work += work;
                if let Some(radius) = radius {
                    self.insert(word.clone(), radius);
                }
            }
        }
    }

    /// Like `offer`, for a word whose product is at hand.
    fn offer_product(&mut self, family: &Doubles, word: &[usize], product: &Normalised) {
        let word_length = word.len();
        let word = representative(word);
        if word.len() == word_length && self.seen.insert(word.clone()) {
            let (radius, steps) = product.radius(word.len(), self.floor());
            self.work += steps * radius::product_cost(family);
            if let Some(radius) = radius {
                self.insert(word, radius);
            }
        }
    }

    /// Searches for about `effort` nanoseconds. In higher dimensions the modified Gripenberg algorithm takes part
    /// only the first time, when it covers the short words; the beams find the long ones sooner.
    pub fn search(&mut self, family: &Doubles, effort: u64, selection: gripenberg::Selection) {
        self.offer(family, (0..family.count()).map(|j| vec![j]));
        if radius::forms_products(family) && (!std::mem::replace(&mut self.searched, true) || family.n <= 12) {
            let products = effort / 4 / (6 * radius::product_cost(family) + 500) / family.count() as u64;
            let depth = ((products as f64).sqrt() as usize).min(100);
            if depth >= 2 {
                gripenberg::modified(self, family, (products as usize / depth / 2).max(1), depth, selection);
            }
        }
        beam::search(self, family, effort * 3 / 4);
    }
}
