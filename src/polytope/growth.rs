//! The main loop: compute the norms of images, and add those outside as vertices, until none is left.

use super::criteria::{Eigenplanes, Violation};
use super::leaps::{Leaps, returning_words};
use super::margins::Margins;
use super::norms::{Norms, PARALLEL_WORK};
use super::prune;
use super::queue::Queue;
use super::seed::explicit;
use super::shape::{Image, Origin, Pair, Polytope, Seed};
use super::ties::Overshoot;
use crate::attempt::Turn;
use crate::norm::Place;
use crate::numeric::Doubles;
use crate::numeric::convert::DOUBLE_DIGITS;
use crate::work::Work;
use jsr_verify::format::Hull;
use rayon::prelude::*;

/// Points of one round do not see each other, so a round should add only a small share of the vertices, and between
/// these numbers of them.
const LEAST_NEW_VERTICES: f64 = 2.0;
const MOST_NEW_VERTICES: f64 = 128.0;
/// The images in a round: enough for a few threads, and few enough to answer the deadline.
const SMALLEST_ROUND: usize = 4;
const LARGEST_ROUND: usize = 4096;
/// A point waits for the next round if it is this like one of the round's latest vertices, which may take it in.
const LIKENESS: f64 = 0.99;
const LATEST_VERTICES: usize = 16;
/// The matrices from which pruning pays: testing a vertex costs one LP, and dropping it saves one for each matrix.
const PRUNE_FROM: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Event {
    /// The slice or the time ran out.
    Paused,
    /// Every image is a vertex, inside, or on the boundary.
    Invariant,
    /// The polytope has grown by half, so the spectral radius criterion is due.
    Grown,
    Violated(Violation),
}

pub struct Growth {
    pub polytope: Polytope,
    pub eigenplanes: Eigenplanes,
    /// All that this polytope has cost.
    pub work: Work,
    pub met_boundary: bool,
    /// None unless orbits are expected to creep.
    leaps: Option<Leaps>,
    queue: Queue,
    norms: Norms,
    round_size: usize,
    /// The number of vertices when the polytope was last simplified.
    simplified_at: usize,
}

impl Growth {
    /// None if the seed has no interior.
    pub fn new(family: &Doubles, mut seed: Seed, margins: Margins) -> Option<Self> {
        let eigenplanes = Eigenplanes::new(std::mem::take(&mut seed.planes), &seed.vertices);
        let polytope = Polytope::new(family, seed, margins)?;
        let mut growth = Self {
            eigenplanes,
            work: Work::ZERO,
            met_boundary: false,
            leaps: None,
            queue: Queue::new(polytope.slots()),
            norms: Norms::new(&polytope),
            round_size: SMALLEST_ROUND,
            simplified_at: polytope.count(),
            polytope,
        };
        growth.enqueue(growth.polytope.pairs_where(|image| matches!(image, Image::Pending)));
        (0..growth.polytope.count()).for_each(|v| growth.enqueue_limits(v));
        Some(growth)
    }

    /// From now on an orbit that creeps gets a vertex at its end, if the hull is not complex and nothing is stretched.
    pub fn allow_leaps(&mut self) {
        let is_plain = !self.polytope.body.space.is_complex() && !self.polytope.margins.are_for_intervals();
        self.leaps = is_plain.then(Leaps::default);
    }

    /// Its vertices, and the images that wait to be placed.
    pub fn size(&self) -> (usize, usize) {
        (self.polytope.count(), self.queue.len())
    }

    /// Runs rounds for about this much work, or until something happens, and charges the turn for them.
    pub fn advance(&mut self, work: Work, turn: &mut Turn) -> Event {
        let before = self.work;
        let event = self.run_until(before + work, turn);
        turn.spent += self.work - before;
        event
    }

    fn run_until(&mut self, end: Work, turn: &Turn) -> Event {
        loop {
            if self.has_grown_by_half() {
                self.simplify(turn);
                return Event::Grown;
            }
            let selected = self.select_images();
            if selected.is_empty() {
                return Event::Invariant;
            }
            let Some(places) = self.compute_norms(&selected, turn) else { return Event::Paused };
            let old_count = self.polytope.count();
            let allowed = self.plan_next_round(&places, turn.tuning().selection);
            self.add_vertices(&selected, places, allowed);
            (old_count..self.polytope.count()).for_each(|v| self.leap(v, turn));
            if let Some(violation) = self.eigenplanes.first_violation(&self.polytope, old_count) {
                return Event::Violated(violation);
            }
            if self.work >= end {
                return Event::Paused;
            }
        }
    }

    fn has_grown_by_half(&self) -> bool {
        /// So that the smallest polytopes are not simplified at every round.
        const LEAST_GROWTH: usize = 8;
        self.polytope.count() >= self.simplified_at + self.simplified_at.div_ceil(2) + LEAST_GROWTH
    }

    /// Drops the vertices that have been swallowed, and ranks the waiting images by the polytope as it is now.
    fn simplify(&mut self, turn: &Turn) {
        let waiting = self.queue.drain();
        let mut waiting = self.pairs_in(waiting);
        if self.polytope.family.paths.branching() >= PRUNE_FROM {
            let (vertices, preimages) = prune::droppable(&self.polytope);
            if let Some((places, work)) = self.norms.places(&self.polytope, &preimages, turn.tools) {
                self.work += work;
                let swallowed = vertices.into_iter().zip(places).filter(|(_, place)| matches!(place, Place::Inside(_)));
                prune::drop_vertices(&mut self.polytope, swallowed.map(|(v, _)| v), &mut waiting);
            }
        }
        self.polytope.body.refit();
        self.simplified_at = self.polytope.count();
        // A cone only rescales each coordinate, and the other hulls multiply each vertex by a matrix.
        let space = self.polytope.body.space;
        let for_each_entry = if space.hull == Hull::Cone { 4 } else { space.n / 2 + 4 };
        self.work += Work::nanoseconds(1) * (self.simplified_at * space.n * for_each_entry);
        self.enqueue(waiting);
    }

    /// Natural selection. Images on the boundary come last, and only if the polytope has grown since they were placed.
    fn select_images(&mut self) -> Vec<Pair> {
        let selected = self.queue.select(self.round_size);
        if !selected.is_empty() {
            return self.pairs_in(selected);
        }
        let count = self.polytope.count();
        self.polytope.pairs_where(|image| matches!(image, Image::Boundary(_, seen) if *seen < count))
    }

    fn pairs_in(&self, slots: Vec<(usize, usize)>) -> Vec<Pair> {
        slots.into_iter().map(|(v, slot)| self.polytope.pair_in_slot(v, slot)).collect()
    }

    /// None if the deadline passes first. The images then wait again.
    fn compute_norms(&mut self, selected: &[Pair], turn: &Turn) -> Option<Vec<Place>> {
        let Some((places, work)) = self.norms.places(&self.polytope, selected, turn.tools) else {
            self.enqueue(selected.to_vec());
            return None;
        };
        self.work += work;
        Some(places)
    }

    /// Sizes the next round so that about `selection` times the vertices will be outside. Returns the most vertices
    /// that this round may add: about twice that.
    fn plan_next_round(&mut self, places: &[Place], selection: f64) -> usize {
        let outside = places.iter().filter(|place| **place == Place::Outside).count();
        let wanted = (self.polytope.count() as f64 * selection).clamp(LEAST_NEW_VERTICES, MOST_NEW_VERTICES) as usize;
        let largest = LARGEST_ROUND.min(2 * self.round_size);
        self.round_size = (places.len() * wanted / outside.max(1)).clamp(SMALLEST_ROUND, largest);
        2 * (wanted + 1)
    }

    /// Records the places, and makes vertices of at most `allowed` of the points outside. The others wait.
    fn add_vertices(&mut self, round: &[Pair], places: Vec<Place>, allowed: usize) {
        let old_count = self.polytope.count();
        let mut added = Vec::new();
        for (&pair, place) in round.iter().zip(places) {
            let image = match place {
                Place::Inside(terms) => Image::Inside(terms),
                Place::Boundary(terms) => Image::Boundary(terms, old_count),
                Place::Outside => self.add_or_defer(pair, &mut added, allowed),
            };
            if self.polytope.is_matrix(pair.1) {
                self.met_boundary |= matches!(image, Image::Boundary(..));
                self.polytope.set_image(pair, image);
            }
        }
        self.enqueue(self.polytope.pairs_from(old_count).collect());
    }

    /// `added` has the vertices of this round so far, each after its node and in coordinates that make its body round.
    fn add_or_defer(&mut self, pair: Pair, added: &mut Vec<(usize, Vec<f64>)>, allowed: usize) -> Image {
        let x = self.polytope.point(pair);
        let node = self.polytope.node(pair);
        let rounded = self.polytope.body.rounded(node, &x);
        let mut latest = added.iter().rev().filter(|(own, _)| *own == node).take(LATEST_VERTICES);
        if added.len() >= allowed || latest.any(|(_, vertex)| self.may_cover(vertex, &rounded)) {
            self.push(pair, self.priority(pair));
            return Image::Pending;
        }
        added.push((node, rounded));
        let v = self.polytope.add(pair, &x);
        self.norms.note(self.polytope.body.vertex(v));
        self.enqueue_limits(v);
        Image::Vertex(v)
    }

    fn may_cover(&self, vertex: &[f64], x: &[f64]) -> bool {
        /// Coordinates this small are covered by any other vertex.
        const NEGLIGIBLE: f64 = 1e-9;
        let space = self.polytope.body.space;
        match space.hull {
            Hull::Cone => x.iter().zip(vertex).all(|(x, v)| LIKENESS * x <= v + NEGLIGIBLE),
            _ => space.alignment(vertex, x) > LIKENESS,
        }
    }

    /// Makes vertices of images that are too near the boundary to be shown inside.
    pub fn add_as_vertices(&mut self, pairs: &[Pair]) {
        self.add_vertices(pairs, vec![Place::Outside; pairs.len()], usize::MAX);
    }

    /// Adds a vertex beside the orbit that leads to v, if that creeps towards a limit. False if it does not.
    pub fn overshoot(&mut self, v: usize) -> bool {
        let Some((origin, x)) = Overshoot::find(&self.polytope, v) else { return false };
        let Some(parent) = origin.parent() else { return false };
        self.add_beside(parent, origin, &x);
        true
    }

    /// Adds the first limit of v that sticks out, if v is on an orbit that creeps.
    fn leap(&mut self, v: usize, turn: &Turn) {
        let Self { leaps: Some(leaps), polytope, eigenplanes, work, .. } = self else { return };
        let node = polytope.body.node(v);
        let mut words = returning_words(polytope, v, work).into_iter().take_while(|_| !turn.deadline().has_passed());
        let sticking_out = words.find_map(|word| {
            let limit = leaps.limit(polytope, v, &word, turn, work)?;
            let (place, cost) = polytope.body.locate(node, &limit, polytope.margins.slack, turn.tools.settings.backend);
            *work += Work::nanoseconds(cost);
            (place == Place::Outside && eigenplanes.admit(polytope.body.space, node, &limit)).then_some(limit)
        });
        if let Some(limit) = sticking_out {
            let (numbers, x) = explicit(&limit, DOUBLE_DIGITS);
            self.add_beside(v, Origin::Explicit(numbers), &x);
        }
    }

    /// Makes a vertex of a point that is no image, at the node of the vertex that it comes from.
    fn add_beside(&mut self, parent: usize, origin: Origin, x: &[f64]) {
        let added = self.polytope.add_from(parent, origin, self.polytope.body.node(parent), x);
        self.norms.note(x);
        self.enqueue(self.polytope.pairs_from(added).collect());
    }

    /// Limit points go first, since each ends an infinite chain of images.
    fn priority(&self, pair: Pair) -> f64 {
        let polytope = &self.polytope;
        if polytope.is_matrix(pair.1) {
            polytope.estimated_norm(polytope.node(pair), &polytope.point(pair))
        } else {
            f64::MAX
        }
    }

    fn enqueue(&mut self, pairs: Vec<Pair>) {
        const HEAP_PUSH: Work = Work::nanoseconds(60);
        let cost = self.polytope.family.image_cost() + HEAP_PUSH;
        let grain = (PARALLEL_WORK / cost).max(1);
        let priorities: Vec<f64> = pairs.par_iter().with_min_len(grain).map(|&pair| self.priority(pair)).collect();
        self.work += cost * pairs.len();
        for (pair, priority) in pairs.into_iter().zip(priorities) {
            self.push(pair, priority);
        }
    }

    fn push(&mut self, pair: Pair, priority: f64) {
        self.queue.push((pair.0, self.polytope.slot(pair)), priority);
    }

    fn enqueue_limits(&mut self, v: usize) {
        for k in 0..self.polytope.projectors.len() {
            let Polytope { projectors, body, margins, family, .. } = &mut self.polytope;
            let applies = family.paths.end_of(&projectors[k].word) == body.node(v);
            if applies && projectors[k].reaches_further(body.vertex(v), margins.slack) {
                let letter = family.count() + k;
                self.push((v, letter), f64::MAX);
            }
        }
    }
}
