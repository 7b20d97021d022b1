//! Leaps along orbits that creep.
//!
//! If a product has a second eigenvalue very near its first, each of its powers turns a vector by about their
//! difference, and every one of them may stick out. A vertex at the end of that way covers them all.

use super::criteria::ancestors;
use super::shape::Polytope;
use crate::attempt::Turn;
use crate::numeric::eigen::{self, Eigenpair};
use crate::numeric::{dot, length, scaled};
use crate::work::Work;
use jsr_verify::rules::representative;
use std::collections::HashMap;

/// A leap over less than this squared sine would only double a vertex, which makes the LP singular.
const LEAST_TURN: f64 = 1e-8;
/// A projection shortens a vector by half the square of the angle. A leap gives most of that back, which covers the
/// limits of the words in between.
const RESTORED: f64 = 0.4;

#[derive(Default)]
pub struct Leaps {
    /// The leading eigenpair of each word that has been met, if it is real.
    eigenpairs: HashMap<Vec<usize>, Option<Eigenpair>>,
}

impl Leaps {
    /// Where the vertex v tends under the normalised powers of this word, unless it stays where it is.
    pub fn limit(
        &mut self,
        polytope: &Polytope,
        v: usize,
        word: &[usize],
        turn: &Turn,
        work: &mut Work,
    ) -> Option<Vec<f64>> {
        let family = &polytope.family;
        let pair = self.eigenpairs.entry(word.to_vec()).or_insert_with(|| {
            *work += eigen::cost(family, word.len());
            let leading = eigen::leading(family, word, 1.0 / polytope.factor, turn.deadline());
            leading.into_iter().next().filter(|pair| !pair.complex)
        });
        let Eigenpair { vector, dual, .. } = pair.as_ref()?;
        let x = polytope.body.vertex(v);
        let turned = polytope.body.squared_sine(polytope.body.node(v), x, vector);
        let limit = scaled(vector, dot(dual, x) * (1.0 + RESTORED * turned));
        (turned > LEAST_TURN && length(&limit).is_finite()).then_some(limit)
    }
}

/// The last stretches of the path to v that bring it back to where it was, from the shortest up. There are none unless
/// the path is long.
pub fn returning_words(polytope: &Polytope, v: usize, work: &mut Work) -> Vec<Vec<usize>> {
    /// After this many steps the fast modes have died out, and a path that still sticks out is creeping.
    const LEAST_DEPTH: usize = 12;
    /// Each step back costs a product with a vector.
    const LONGEST_WORD: usize = 64;
    /// Longer words are mostly mixtures of the shortest.
    const MOST_WORDS: usize = 6;
    /// A word takes a point back to ± itself if the squared sine of the angle between the two is below this.
    const RETURNING: f64 = 1e-4;
    let grown = ancestors(polytope, v).take_while(|&ancestor| ancestor >= polytope.seeds);
    let steps: Vec<_> = grown.map_while(|ancestor| polytope.preimage(ancestor)).take(LONGEST_WORD).collect();
    if steps.len() < LEAST_DEPTH {
        return Vec::new();
    }
    *work += polytope.family.image_cost() * (2 * steps.len());
    let body = &polytope.body;
    let node = body.node(v);
    let returns = |&count: &usize| {
        let (start, _) = steps[count - 1];
        body.node(start) == node && body.squared_sine(node, body.vertex(start), body.vertex(v)) < RETURNING
    };
    let word = |count: usize| steps[..count].iter().map(|&(_, letter)| letter).collect();
    let is_no_power = |word: &Vec<usize>| representative(word).len() == word.len();
    (1..=steps.len()).filter(returns).map(word).filter(is_no_power).take(MOST_WORDS).collect()
}
