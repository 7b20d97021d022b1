//! The first vertices of a polytope: balanced cyclic roots and extra vertices.

use super::balance::{self, Crossing};
use super::limits::Projector;
use super::{Origin, extra};
use crate::candidates::Candidate;
use crate::norm::Space;
use crate::numeric::eigen::{self, Eigenpair};
use crate::numeric::{Doubles, scaled};
use crate::settings::Tuning;
use jsr_verify::format::Hull;
use rayon::prelude::*;

const MOST_ROOTS: usize = 24;

/// Where an orbit started.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Source {
    Root(usize),
    Extra,
}

pub struct Seed {
    pub space: Space,
    /// The matrices are multiplied by this.
    pub factor: f64,
    pub vertices: Vec<(Origin, Source, Vec<f64>)>,
    /// The pairs (vertex, matrix) whose image closes a cycle.
    pub closings: Vec<(usize, usize)>,
    /// Each s.m.p.'s eigenplane, as a functional that is 1 on its root.
    pub planes: Vec<(usize, Vec<f64>)>,
    pub projectors: Vec<Projector>,
    /// Whether some roots leave each other no slack.
    pub tied_roots: bool,
}

/// What earlier runs have shown about the sizes of roots and extra vertices.
#[derive(Debug, Clone)]
pub struct Sizing {
    pub crossings: Vec<Crossing>,
    pub extra_size: f64,
}

/// The leading eigenpairs of the candidates, in the narrowest hull that holds those that matter.
pub fn eigenpairs(family: &Doubles, candidates: &[Candidate], slack: f64) -> (Space, Vec<Eigenpair>) {
    let best = &candidates[0];
    let loss = |it: &Candidate| 1.0 - (it.radius / best.radius).powi(it.word.len() as i32);
    // A longer word that is not as good as tied is mostly the best one with a flaw, and adds nothing.
    let helps = |it: &&Candidate| loss(it) <= 10.0 * slack || (it.word.len() < best.word.len() && family.n <= 200);
    let chosen: Vec<&Candidate> = candidates.iter().filter(helps).take(MOST_ROOTS).collect();
    let own = |it: &&Candidate| {
        let mut pairs = eigen::leading(family, &it.word, it.radius);
        pairs.retain(|pair| {
            (family.complex || !pair.complex || loss(it) < 1e-4) && (!family.nonnegative || pair.eigenvalue.re > 0.999)
        });
        pairs
    };
    let mut pairs: Vec<Eigenpair> = chosen.par_iter().flat_map_iter(own).collect();
    if family.nonnegative {
        pairs.retain(|pair| !pair.complex);
    }
    let complex = pairs.iter().any(|pair| pair.complex);
    let space = match complex {
        true => Space {
            hull: Hull::Complex,
            n: if family.complex { family.n } else { 2 * family.n },
            conjugates: !family.complex,
        },
        false => real_space(family),
    };
    let pairs =
        pairs.into_iter().map(|pair| if complex { pair.into_complex() } else { pair }).take(MOST_ROOTS).collect();
    (space, balance::distinct(family, space, 1.0 / best.radius, pairs))
}

pub fn real_space(family: &Doubles) -> Space {
    Space { hull: if family.nonnegative { Hull::Cone } else { Hull::Real }, n: family.n, conjugates: false }
}

impl Seed {
    /// Plants the cycle of each pair that has a size. `origin` says what its first vertex is, given the pair's
    /// position and size, and may adjust its coordinates.
    pub fn new(
        family: &Doubles,
        (space, factor): (Space, f64),
        pairs: &[Eigenpair],
        (sizing, tuning): (&Sizing, &Tuning),
        mut origin: impl FnMut(usize, f64, &mut Vec<f64>) -> Origin,
    ) -> Self {
        let balanced = balance::balance(family, space, factor, pairs, &sizing.crossings, tuning.nearly_size);
        let mut seed = Self {
            space,
            factor,
            vertices: Vec::new(),
            closings: Vec::new(),
            planes: Vec::new(),
            projectors: Vec::new(),
            tied_roots: false,
        };
        for (r, (pair, size)) in pairs.iter().zip(&balanced.sizes).enumerate() {
            let Some(size) = *size else { continue };
            let mut root = scaled(&pair.vector, size);
            let first = origin(r, size, &mut root);
            let closes = matches!(first, Origin::Root(_));
            let mut points = balance::cycle(family, factor, &pair.word, &root).into_iter();
            seed.vertices.extend(points.next().map(|x| (first, Source::Root(r), x)));
            for (&letter, x) in pair.word[1..].iter().rev().zip(points) {
                let origin = Origin::Image { parent: seed.vertices.len() - 1, letter, exact: closes };
                seed.vertices.push((origin, Source::Root(r), x));
            }
            if closes {
                seed.closings.push((seed.vertices.len() - 1, pair.word[0]));
                seed.planes.extend(balanced.strong[r].then(|| (r, scaled(&pair.dual, 1.0 / size))));
            }
        }
        seed.tied_roots = balanced.sizes.contains(&None);
        let extras = extra::vertices(family, &seed, balanced, tuning.extra_threshold, sizing.extra_size);
        seed.vertices.extend(extras.into_iter().map(|(numbers, x)| (Origin::Explicit(numbers), Source::Extra, x)));
        seed
    }
}
