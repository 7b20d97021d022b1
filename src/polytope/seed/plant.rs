//! Putting a seed together.

use super::balance::{Crossing, balance};
use super::extra::{Cycles, extra_vertex};
use super::orbit::{Located, cycle};
use super::roots::real_space;
use crate::numeric::eigen::Eigenpair;
use crate::numeric::{Doubles, Space, scaled};
use crate::polytope::shape::{Origin, Plane, Seed, SeedVertex, Source};
use crate::settings::Tuning;
use jsr_verify::format::Hull;

/// What earlier polytopes have shown about the sizes of roots and extra vertices.
#[derive(Debug, Clone)]
pub struct Sizing {
    pub crossings: Vec<Crossing>,
    /// A factor on the paper's B_extra.
    pub extra_share: f64,
    /// However little the eigenplanes notice a direction, its vertex is no longer than this.
    pub longest_extra: f64,
}

impl Default for Sizing {
    fn default() -> Self {
        /// Longer ones make the axes too oblique.
        const LONGEST_EXTRA: f64 = 1e3;
        Self { crossings: Vec::new(), extra_share: 1.0, longest_extra: LONGEST_EXTRA }
    }
}

pub struct Planting<'a> {
    pub family: &'a Doubles,
    pub space: Space,
    /// The matrices are multiplied by this.
    pub factor: f64,
    pub sizing: &'a Sizing,
    pub tuning: &'a Tuning,
}

impl Planting<'_> {
    /// Balances the pairs, plants the cycle of each that has a size, and adds extra vertices. `root` gives the first
    /// vertex of a cycle, from the pair's position and size.
    pub fn plant(&self, pairs: &[Eigenpair], mut root: impl FnMut(usize, f64) -> (Origin, Vec<f64>)) -> Seed {
        let Self { family, space, factor, sizing, tuning } = *self;
        let balanced = balance(family, space, factor, pairs, &sizing.crossings, tuning);
        let mut seed = Seed::empty(space, factor);
        seed.tied_roots = balanced.sizes.contains(&None);
        for (r, pair) in pairs.iter().enumerate() {
            let Some(size) = balanced.sizes[r] else { continue };
            let (origin, x) = root(r, size);
            let node = family.paths.end_of(&pair.word);
            if matches!(origin, Origin::Root(_)) && balanced.strong[r] {
                seed.planes.push(Plane { root: r, node, functional: scaled(&pair.dual, 1.0 / size) });
            }
            self.plant_cycle(&mut seed, SeedVertex { origin, source: Source::Root(r), node, x }, &pair.word);
        }
        let points = seed.vertices.iter().map(|vertex| Located { node: vertex.node, x: vertex.x.clone() }).collect();
        let roots =
            Cycles { family, space, factor, points, threshold: tuning.extra_threshold, longest: sizing.longest_extra };
        // Where a product has several leading eigenvalues, such as ±ρ, a point's reaches into their planes add up.
        let roots_of = |pair: &Eigenpair| pairs.iter().filter(|other| other.word == pair.word).count();
        let shared_by = pairs.first().map_or(1, roots_of) as f64;
        seed.vertices.extend(roots.extra_vertices(balanced, tuning.extra_size * sizing.extra_share / shared_by));
        seed
    }

    /// Only the cycle of an enclosed eigenvector closes by itself. The last image of any other needs a witness.
    fn plant_cycle(&self, seed: &mut Seed, first: SeedVertex, word: &[usize]) {
        let closes = matches!(first.origin, Origin::Root(_));
        let source = first.source;
        let images = cycle(self.family, self.factor, word, &first.x).into_iter().skip(1);
        seed.vertices.push(first);
        for (&letter, Located { node, x }) in word.iter().rev().zip(images) {
            let origin = Origin::Image { parent: seed.vertices.len() - 1, letter, on_cycle: closes };
            seed.vertices.push(SeedVertex { origin, source, node, x });
        }
        if closes {
            seed.closings.push((seed.vertices.len() - 1, word[0]));
        }
    }
}

/// A seed that needs no eigenvector: at each node the unit vectors, or in a cone their sum.
pub fn axes(family: &Doubles, factor: f64) -> Seed {
    let space = real_space(family);
    let unit = |axis: usize| (0..space.n).map(|i| f64::from(i == axis)).collect();
    let points: Vec<Vec<f64>> =
        if space.hull == Hull::Cone { vec![vec![1.0; space.n]] } else { (0..space.n).map(unit).collect() };
    let mut seed = Seed::empty(space, factor);
    for node in 0..family.paths.nodes() {
        seed.vertices.extend(points.iter().map(|point| extra_vertex(node, point, 1)));
    }
    seed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::attempt::testing::Bench;
    use crate::deadline::Deadline;
    use crate::norm::Body;
    use crate::polytope::seed::roots::eigenpairs;

    #[test]
    fn a_seed_has_its_cycle_and_interior_and_stays_within_the_eigenplane() {
        let bench = Bench::new("{[2 1 0; -1 2 1; 0 1 -1], [2 0 1; 2 1 0; 0 -1 1]}", &[&[1, 0]]);
        let family = bench.subject.doubles();
        let (space, pairs) = eigenpairs(family, bench.candidates.list(), 1e-9, &Deadline::never());
        let factor = 1.0 / bench.candidates.radius();
        let planting = Planting { family, space, factor, sizing: &Sizing::default(), tuning: &Tuning::default() };
        let seed = planting.plant(&pairs, |r, size| (Origin::Root(r), scaled(&pairs[r].vector, size)));
        assert_eq!(seed.closings, [(1, 1)]);
        assert!(seed.vertices[2..].iter().all(|vertex| space.reach(&seed.planes[0].functional, &vertex.x) < 0.6));
        assert!(Body::new(space, seed.vertices.into_iter().flat_map(|vertex| vertex.x).collect()).is_some());
    }

    #[test]
    fn extra_vertices_tend_to_the_inside_of_the_roots_of_opposite_eigenvalues() {
        let bench =
            Bench::new("{[0 2 1 0; 2 0 0 1; 0 0 1 0; 0 0 0 -1], [0 0 0 1; 0 0 -1 0; 1 0 0 0; 0 1 0 0]}", &[&[0]]);
        let family = bench.subject.doubles();
        let (space, pairs) = eigenpairs(family, bench.candidates.list(), 1e-9, &Deadline::never());
        let factor = 1.0 / bench.candidates.radius();
        let planting = Planting { family, space, factor, sizing: &Sizing::default(), tuning: &Tuning::default() };
        let seed = planting.plant(&pairs, |r, size| (Origin::Root(r), scaled(&pairs[r].vector, size)));
        assert!(seed.planes.len() == 2 && seed.vertices.len() > 2);
        for vertex in &seed.vertices[2..] {
            assert!(seed.planes.iter().map(|plane| space.reach(&plane.functional, &vertex.x)).sum::<f64>() < 0.6);
        }
    }
}
