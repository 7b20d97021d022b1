//! The main loop: place images, and add those outside as vertices, until none is left.

use super::limits::Projector;
use super::queue::{Pair, Queue};
use super::seed::{Seed, Source};
use crate::checkpoint::Checkpoint;
use crate::control::Clock;
use crate::norm::{Backend, Body, Place, Term};
use crate::numeric::eigen::{alignment, reach};
use crate::numeric::{Doubles, dot, largest, length};
use jsr_verify::format::{Hull, Number};
use rayon::prelude::*;

/// A vertex this long shows that the scale is below the JSR, or that the family is defective.
const OVERFLOW: f64 = 1e9;
/// Nanoseconds of work that are worth handing to another thread.
const PARALLEL_WORK: u64 = 10_000;
/// The matrices from which pruning pays: testing a vertex costs one LP, and dropping it saves one for each matrix.
const PRUNE_FROM: usize = 4;

#[derive(Debug, Clone)]
pub enum Origin {
    /// An eigenvector of the candidate at this position.
    Root(usize),
    /// The same, with exact coordinates.
    Eigenvector(usize),
    /// `exact` says that it is on the cycle of a root.
    Image {
        parent: usize,
        letter: usize,
        exact: bool,
    },
    Explicit(Vec<Number>),
    /// The limit of a vertex under the powers of an s.m.p.
    Limit {
        parent: usize,
        projector: usize,
    },
}

/// What is known of the image of a vertex under a matrix.
#[derive(Debug, Clone)]
pub enum Image {
    Pending,
    Vertex(usize),
    Cycle,
    Inside(Vec<Term>),
    /// Within the slack of the boundary, when the polytope had this many vertices.
    Boundary(Vec<Term>, usize),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Event {
    /// The work or the time ran out.
    Paused,
    /// Every image is a vertex, inside, or on the boundary.
    Drained,
    /// The polytope has grown by half, so the spectral radius criterion is due.
    Grown,
    /// A vertex lies beyond the eigenplane of a root, by this factor.
    Crossed {
        vertex: usize,
        root: usize,
        by: f64,
    },
    Overflow,
}

/// What the loop borrows from its caller.
#[derive(Clone, Copy)]
pub struct Tools<'a> {
    pub backend: Backend,
    pub selection: f64,
    pub clock: Clock<'a>,
    pub checkpoint: Option<&'a Checkpoint>,
}

pub struct Growth {
    pub family: Doubles,
    pub factor: f64,
    /// The slack ε.
    pub slack: f64,
    /// A vertex off the cycles is its image times 1 + stretch.
    pub stretch: f64,
    pub body: Body,
    pub origins: Vec<Origin>,
    pub sources: Vec<Source>,
    /// For each vertex, for each matrix.
    pub images: Vec<Image>,
    pub planes: Vec<(usize, Vec<f64>)>,
    /// Nanoseconds that the steps so far are reckoned at. It does not depend on the machine.
    pub work: u64,
    pub met_boundary: bool,
    projectors: Vec<Projector>,
    /// How often vertices have been dropped, and the others renumbered.
    pub prunings: usize,
    pub(super) seeds: usize,
    pub(super) queue: Queue,
    /// The images to place in the next round.
    round: usize,
    /// The length of the longest seed, which sets the level of rounding noise.
    longest: f64,
    fitted: usize,
    last_point_work: u64,
    fingerprint: u64,
}

fn mix(hash: u64, value: u64) -> u64 {
    (hash.rotate_left(23) ^ value).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Growth {
    /// None if the seed has no interior.
    pub fn new(family: &Doubles, seed: Seed, slack: f64, stretch: f64) -> Option<Self> {
        let Seed { space, factor, vertices, closings, planes, projectors, .. } = seed;
        let coordinates: Vec<f64> = vertices.iter().flat_map(|vertex| &vertex.2).copied().collect();
        let fingerprint = coordinates.iter().chain([&factor, &slack, &stretch]).map(|x| x.to_bits()).fold(0, mix);
        let longest = vertices.iter().map(|vertex| length(&vertex.2)).fold(0.0, f64::max);
        let (count, letters) = (vertices.len(), family.count());
        let (origins, sources): (Vec<_>, Vec<_>) =
            vertices.into_iter().map(|(origin, source, _)| (origin, source)).unzip();
        let mut images = vec![Image::Pending; count * letters];
        for (v, origin) in origins.iter().enumerate() {
            if let Origin::Image { parent, letter, .. } = *origin {
                images[parent * letters + letter] = Image::Vertex(v);
            }
        }
        closings.into_iter().for_each(|(v, j)| images[v * letters + j] = Image::Cycle);
        let (body, family, queue) =
            (Body::new(space, coordinates)?, family.clone(), Queue::new(letters + projectors.len()));
        let mut growth = Self {
            family,
            factor,
            slack,
            stretch,
            body,
            origins,
            sources,
            images,
            planes,
            projectors,
            queue,
            fingerprint,
            work: 0,
            met_boundary: false,
            longest,
            fitted: count,
            prunings: 0,
            seeds: count,
            round: 4,
            last_point_work: 0,
        };
        let pending = (0..count * letters).filter(|&k| matches!(growth.images[k], Image::Pending));
        growth.enqueue(pending.map(|k| (k / letters, k % letters)).collect());
        (0..count).for_each(|v| growth.enqueue_limits(v));
        Some(growth)
    }

    pub fn queue_length(&self) -> usize {
        self.queue.len()
    }

    /// The image of a vertex under a matrix, or past those under a projector.
    pub fn point(&self, (v, letter): Pair) -> Vec<f64> {
        match letter.checked_sub(self.family.count()) {
            None => self.family.image(letter, self.body.vertex(v), self.factor),
            Some(projector) => self.projectors[projector].apply(self.body.vertex(v)),
        }
    }

    /// ‖V⁺x‖₂², which estimates how far x sticks out.
    fn priority(&self, x: &[f64]) -> f64 {
        let rounded = self.body.rounded(x);
        dot(&rounded, &rounded)
    }

    fn grain(&self, work: u64) -> usize {
        (PARALLEL_WORK / work.max(1)).max(1) as usize
    }

    fn enqueue(&mut self, pairs: Vec<Pair>) {
        let priority =
            |&pair: &Pair| if pair.1 < self.family.count() { self.priority(&self.point(pair)) } else { f64::MAX };
        let cost = self.family.image_cost() / 2 + 60;
        let priorities: Vec<f64> = pairs.par_iter().with_min_len(4 * self.grain(cost)).map(priority).collect();
        self.work += pairs.len() as u64 * cost;
        pairs.into_iter().zip(priorities).for_each(|(pair, priority)| self.queue.push(pair, priority));
    }

    fn enqueue_limits(&mut self, v: usize) {
        for (k, projector) in self.projectors.iter_mut().enumerate() {
            if projector.reaches_further(self.body.vertex(v), self.slack) {
                self.queue.push((v, self.family.count() + k), f64::MAX);
            }
        }
    }

    /// Runs rounds until something happens, or for about this much work.
    pub fn advance(&mut self, work: u64, tools: Tools) -> Event {
        let end = self.work + work;
        loop {
            if 2 * self.body.count() >= 3 * self.fitted + 16 {
                self.refit(tools);
                return Event::Grown;
            }
            let mut round = self.queue.select(self.round);
            if round.is_empty() {
                round = self.boundary(|seen| seen < self.body.count());
            }
            if round.is_empty() {
                return Event::Drained;
            }
            let (places, before) = (self.locate(&round, tools), self.body.count());
            // Points of one round do not see each other, so a round should add only a small share of the vertices.
            let outside = places.iter().filter(|place| **place == Place::Outside).count();
            let wanted = (before as f64 * tools.selection).clamp(2.0, 128.0) as usize;
            self.round = (round.len() * wanted / outside.max(1)).clamp(4, (2 * self.round).min(4096));
            self.settle(&round, places, 2 * wanted + 2);
            if let Some(event) = (before..self.body.count()).find_map(|v| self.inspect(v)) {
                return event;
            }
            if self.work >= end || tools.clock.expired() {
                return Event::Paused;
            }
        }
    }

    fn refit(&mut self, tools: Tools) {
        if self.family.count() >= PRUNE_FROM {
            self.prune(tools);
        }
        self.body.refit();
        self.fitted = self.body.count();
        let n = self.body.space.n as u64;
        self.work += self.fitted as u64 * n * if self.body.space.hull == Hull::Cone { 4 } else { n / 2 + 4 };
        let waiting = self.queue.drain();
        self.enqueue(waiting);
    }

    /// The pairs on the boundary whose polytope's size then passes the test.
    pub fn boundary(&self, test: impl Fn(usize) -> bool) -> Vec<Pair> {
        let (letters, images) = (self.family.count(), self.images.iter().enumerate());
        images
            .filter(|(_, image)| matches!(image, Image::Boundary(_, seen) if test(*seen)))
            .map(|(k, _)| (k / letters, k % letters))
            .collect()
    }

    /// Places every point against the same polytope, so that threads cannot change the outcome.
    pub(super) fn locate(&mut self, round: &[Pair], tools: Tools) -> Vec<Place> {
        let start = mix(self.fingerprint, self.prunings as u64) ^ tools.backend as u64;
        let key = round.iter().flat_map(|&(v, j)| [v as u64, j as u64]).fold(start, mix);
        let solve = || {
            let locate = |&pair: &Pair| self.body.locate(&self.point(pair), self.slack, tools.backend);
            let solved: Vec<_> = round.par_iter().with_min_len(self.grain(self.last_point_work)).map(locate).collect();
            tools.checkpoint.inspect(|checkpoint| checkpoint.record(key, &solved));
            solved
        };
        let known = tools.checkpoint.and_then(|checkpoint| checkpoint.recall(key, round.len(), self.body.count()));
        let (places, works): (Vec<Place>, Vec<u64>) = known.map_or_else(solve, <[_]>::to_vec).into_iter().unzip();
        let work = works.iter().sum::<u64>() + round.len() as u64 * (self.family.image_cost() / 2 + 200);
        (self.work, self.last_point_work) = (self.work + work, work / round.len().max(1) as u64);
        places
    }

    /// Whether a vertex of this round, in rounded coordinates, is so like x that it may have taken it in.
    fn may_cover(&self, vertex: &[f64], x: &[f64]) -> bool {
        let space = self.body.space;
        match space.hull {
            Hull::Cone => x.iter().zip(vertex).all(|(x, v)| *x <= v * 1.01 + 1e-9),
            _ => alignment(space, vertex, x) > 0.99,
        }
    }

    /// Records the places, and makes vertices of at most this many of the points outside. The others wait.
    fn settle(&mut self, round: &[Pair], places: Vec<Place>, most: usize) {
        let (letters, count) = (self.family.count(), self.body.count());
        let mut added: Vec<Vec<f64>> = Vec::new();
        for (&(v, j), place) in round.iter().zip(places) {
            let image = match place {
                Place::Inside(terms) => Image::Inside(terms),
                Place::Boundary(terms) => Image::Boundary(terms, count),
                Place::Outside => {
                    let x = self.point((v, j));
                    let rounded = self.body.rounded(&x);
                    if added.len() >= most || added.iter().rev().take(16).any(|vertex| self.may_cover(vertex, &rounded))
                    {
                        self.queue.push((v, j), if j < letters { self.priority(&x) } else { f64::MAX });
                        Image::Pending
                    } else {
                        added.push(rounded);
                        Image::Vertex(self.add((v, j), x))
                    }
                }
            };
            if j < letters {
                self.met_boundary |= matches!(image, Image::Boundary(..));
                self.images[v * letters + j] = image;
            }
        }
        self.enqueue((count..self.body.count()).flat_map(|v| (0..letters).map(move |j| (v, j))).collect());
    }

    fn add(&mut self, (parent, letter): Pair, mut x: Vec<f64>) -> usize {
        let v = self.body.count();
        x.iter_mut().for_each(|x| *x *= 1.0 + self.stretch);
        self.body.push(&x);
        self.fingerprint = x.iter().map(|x| x.to_bits()).fold(self.fingerprint, mix);
        self.origins.push(match letter.checked_sub(self.family.count()) {
            None => Origin::Image { parent, letter, exact: false },
            Some(projector) => Origin::Limit { parent, projector },
        });
        self.sources.push(self.sources[parent]);
        self.images.resize(self.images.len() + self.family.count(), Image::Pending);
        self.enqueue_limits(v);
        v
    }

    /// Makes vertices of images that are too near the boundary to be shown inside.
    pub fn promote(&mut self, pairs: &[Pair]) {
        self.settle(pairs, vec![Place::Outside; pairs.len()], usize::MAX);
    }

    /// The eigenplane criterion.
    fn inspect(&self, vertex: usize) -> Option<Event> {
        let (x, space) = (self.body.vertex(vertex), self.body.space);
        let crossing = |(root, plane): &(usize, Vec<f64>)| {
            let by = reach(space, plane, x);
            (by > 1.0 + 10.0 * self.slack + 1e-14 * length(plane) * self.longest).then_some(Event::Crossed {
                vertex,
                root: *root,
                by,
            })
        };
        if largest(x) < OVERFLOW * self.longest { self.planes.iter().find_map(crossing) } else { Some(Event::Overflow) }
    }
}
