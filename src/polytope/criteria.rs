//! The stopping criteria, which show that a polytope will not close with these roots at this scale.

use super::shape::{Plane, Polytope, SeedVertex};
use crate::attempt::{Orientation, Turn};
use crate::numeric::radius::forms_products;
use crate::numeric::{Space, argmax, largest, length};
use crate::search::subwords::{Visit, promising_subwords};
use crate::work::Work;

/// A vertex this much longer than the seeds shows that the scale is below the JSR, or that the family is defective.
const OVERFLOW: f64 = 1e9;
/// Steps of a path that are looked at.
const LONGEST_PATH: usize = 600;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Violation {
    /// A vertex lies beyond the eigenplane of a root, by this factor.
    Crossed {
        vertex: usize,
        root: usize,
        by: f64,
    },
    Overflow,
}

/// The eigenplane criterion.
pub struct Eigenplanes {
    planes: Vec<Plane>,
    /// The length of the longest seed, which sets the level of rounding noise.
    longest_seed: f64,
}

impl Eigenplanes {
    pub fn new(planes: Vec<Plane>, seeds: &[SeedVertex]) -> Self {
        Self { planes, longest_seed: seeds.iter().map(|vertex| length(&vertex.x)).fold(0.0, f64::max) }
    }

    /// From now on only an overflow is a violation.
    pub fn clear(&mut self) {
        self.planes.clear();
    }

    /// Whether a point at this node is on the inner side of every plane.
    pub fn admit(&self, space: Space, node: usize, x: &[f64]) -> bool {
        self.planes.iter().all(|plane| plane.node != node || space.reach(&plane.functional, x) < 1.0)
    }

    /// Among the vertices from this one on.
    pub fn first_violation(&self, polytope: &Polytope, first: usize) -> Option<Violation> {
        (first..polytope.count()).find_map(|vertex| self.violation(polytope, vertex))
    }

    fn violation(&self, polytope: &Polytope, vertex: usize) -> Option<Violation> {
        /// A tied product's orbit may pass a plane by a few slacks, and rounding by a few dozen units.
        const SLACKS: f64 = 10.0;
        const ROUNDING: f64 = 1e-14;
        let x = polytope.body.vertex(vertex);
        if largest(x) >= OVERFLOW * self.longest_seed {
            return Some(Violation::Overflow);
        }
        let mut planes = self.planes.iter().filter(|plane| plane.node == polytope.body.node(vertex));
        planes.find_map(|Plane { root, functional, .. }| {
            let by = polytope.body.space.reach(functional, x);
            let noise = SLACKS * polytope.margins.slack + ROUNDING * length(functional) * self.longest_seed;
            (by > 1.0 + noise).then_some(Violation::Crossed { vertex, root: *root, by })
        })
    }
}

/// v, its parent, and so on to a seed.
pub fn ancestors(polytope: &Polytope, v: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(v), |&v| polytope.preimage(v).map(|(parent, _)| parent))
}

/// The word that takes its seed to a vertex.
pub fn word_to(polytope: &Polytope, v: usize) -> Vec<usize> {
    ancestors(polytope, v).filter_map(|v| polytope.preimage(v)).map(|(_, letter)| letter).collect()
}

/// The ends of the paths that keep growing: the deepest vertex, and of the newest third the one that sticks out most.
pub fn suspects(polytope: &Polytope) -> Vec<usize> {
    let mut depths: Vec<f64> = Vec::new();
    for v in 0..polytope.count() {
        depths.push(polytope.preimage(v).map_or(0.0, |(parent, _)| depths[parent] + 1.0));
    }
    let first_new = polytope.count() * 2 / 3;
    let sizes =
        (first_new..polytope.count()).map(|v| polytope.estimated_norm(polytope.body.node(v), polytope.body.vertex(v)));
    let mut suspects = vec![argmax(depths), first_new + argmax(sizes)];
    suspects.dedup();
    suspects
}

fn subwords(polytope: &Polytope, v: usize, most: usize) -> Vec<Vec<usize>> {
    let visit = |v| {
        let letter = polytope.preimage(v).map_or(0, |(_, letter)| letter);
        let node = polytope.body.node(v);
        Visit::new(letter, node, &polytope.body.rounded(node, polytope.body.vertex(v)), 0.0)
    };
    let mut path: Vec<Visit> = ancestors(polytope, v).take(LONGEST_PATH).map(visit).collect();
    path.reverse();
    promising_subwords(&path, most, LONGEST_PATH)
}

/// The spectral radius criterion: offers sub-words of the paths to some vertices as candidates. `work` is what the
/// polytope has cost so far.
pub fn offer_subwords(polytope: &Polytope, vertices: &[usize], work: Work, orientation: Orientation, turn: &mut Turn) {
    /// The criterion may cost this part of the polytope's work, each time.
    const PARTS: usize = 40;
    /// A polytope with a vertex this long is sure to hold a better product, so that gets a thorough look.
    const BLOWN_UP: f64 = 1e6;
    const THOROUGH: Work = Work::milliseconds(20);
    const LEAST_WORDS: usize = 2;
    const MOST_WORDS: usize = 400;
    /// Factors and squarings for a typical sub-word.
    const STEPS: usize = 60;
    let Some(side) = turn.side(orientation) else { return };
    let family = &side.doubles;
    let step = if forms_products(family) { family.product_cost() } else { family.image_cost() };
    let blown_up = vertices.iter().any(|&v| largest(polytope.body.vertex(v)) > BLOWN_UP);
    let effort = if blown_up { THOROUGH } else { work / PARTS };
    let most = (effort / (step * STEPS)).clamp(LEAST_WORDS, MOST_WORDS);
    turn.offer(vertices.iter().flat_map(|&v| subwords(polytope, v, most)).map(|word| side.oriented(word)));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::Doubles;
    use crate::polytope::margins::Margins;
    use crate::polytope::seed;
    use crate::testing::family;

    #[test]
    fn a_vertex_beyond_a_plane_is_found_with_its_word() {
        let family = Doubles::new(&family("{[0 1; -1 0], [1 3; 0 1]}"));
        let seed = seed::axes(&family, family.true_value(1.0).to_f64());
        let planes = Eigenplanes::new(vec![Plane { root: 0, node: 0, functional: vec![1.0, 0.0] }], &seed.vertices);
        let mut polytope = Polytope::new(&family, seed, Margins { slack: 1e-9, stretch: 0.0 }).unwrap();
        polytope.add((0, 0), &polytope.point((0, 0)));
        assert_eq!(planes.first_violation(&polytope, 0), None);
        polytope.add((2, 1), &polytope.point((2, 1)));
        assert_eq!(planes.first_violation(&polytope, 0), Some(Violation::Crossed { vertex: 3, root: 0, by: 3.0 }));
        assert_eq!(word_to(&polytope, 3), [1, 0]);
    }
}
