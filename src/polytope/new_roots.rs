//! Whether a product that ties with the best has turned up with an eigenvector that is not yet a root.

use super::seed::{self, MOST_ROOTS};
use crate::candidates::{Candidate, Candidates};

/// The tied candidates when they were last looked at.
#[derive(Default)]
pub struct Tied {
    pub candidates: Vec<Candidate>,
    /// Their distinct roots, once those have been counted.
    roots: Option<usize>,
}

impl Tied {
    pub fn among(candidates: &Candidates, slack: f64) -> Self {
        let tied = candidates.list().iter().filter(|it| seed::is_tied(it, candidates.radius(), slack));
        Self { candidates: tied.take(MOST_ROOTS).cloned().collect(), roots: None }
    }

    /// Becomes `now`, and returns the number of its roots if that has risen.
    pub fn gains_roots(&mut self, now: Self, count_roots: impl Fn(&[Candidate]) -> usize) -> Option<usize> {
        if now.candidates == self.candidates {
            return None;
        }
        let known = self.roots.unwrap_or_else(|| count_roots(&self.candidates));
        let all = count_roots(&now.candidates);
        *self = Self { roots: Some(all), ..now };
        (all > known).then_some(all)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::attempt::testing::Bench;

    #[test]
    fn a_new_word_counts_although_it_goes_before_the_known_ones() {
        let tied = |words: &[&[usize]]| {
            Tied::among(&Bench::new("{[0 1; 0 0], [0 0; 1 0], [1 0; 0 0]}", words).candidates, 1e-9)
        };
        let letters = |list: &[Candidate]| list.iter().map(|it| it.word.len()).sum();
        let mut known = tied(&[&[2, 2, 0, 1]]);
        let before = letters(&known.candidates);
        assert_eq!(known.gains_roots(tied(&[&[2, 2, 0, 1], &[0, 1]]), letters), Some(before + 2));
        assert_eq!(known.gains_roots(tied(&[&[2, 2, 0, 1], &[0, 1]]), letters), None);
    }
}
