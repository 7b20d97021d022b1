//! The kinds of roots that a polytope with δ = 1 may start from, and the seed of each.

use super::new_roots::Tied;
use super::seed::{self, MOST_ROOTS, Planting, STRONG, Sizing};
use super::shape::{Origin, Seed};
use super::ties::{Coordinates, Ties};
use super::witness::Scale;
use crate::attempt::{Side, Turn};
use crate::candidates::{Candidate, Candidates};
use crate::numeric::precise::Precise;
use crate::numeric::scaled;
use crate::refine::Root;
use crate::settings::Tuning;
use crate::work::Work;
use rayon::prelude::*;
use tracing::debug;

/// The precision at which roots are refined before the loop, which resolves a condition of 10⁴⁰.
const SEED_BITS: u32 = 192;
/// Refining may lower a radius by this share, the error of doubles on a poorly conditioned eigenvalue.
const RADIUS_ERROR: f64 = 1e-7;
/// Above this dimension a rational eigenvector is tried before the characteristic polynomial.
const RATIONAL_FIRST_ABOVE: usize = 16;
/// The slack where orbits creep, and many products come within 10⁻⁹ of the best. The LP resolves no less.
const FINEST_SLACK: f64 = 1e-12;
/// Such thin margins survive the rounding of a witness only if all vertices have about the same length.
const LONGEST_BESIDE_THIN_MARGINS: f64 = 3.0;

/// Which roots a polytope starts from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Roots {
    /// Enclosed eigenvectors of the best candidates. Every image off their cycles needs a margin.
    Best,
    /// The same with the nearly-s.m.p.s, which cuts short the orbits that creep along them.
    WithNearly,
    /// Those of the very best alone, for a family whose orbits creep: with the finest margins of doubles, and leaps.
    Creeping,
    /// Eigenvectors over Q(ρ) of all the tied candidates, with limit points and exact ties.
    AllTied,
    /// The same for the first s.m.p. alone. Where others tie but its orbit stays clear of them, this is smaller.
    FirstTied,
}

impl Roots {
    pub(super) fn are_algebraic(self) -> bool {
        matches!(self, Self::AllTied | Self::FirstTied)
    }

    /// The user's, with a finer slack where orbits creep.
    pub(super) fn tuning(self, turn: &Turn) -> Tuning {
        let mut tuning = turn.tuning().clone();
        if self == Self::Creeping {
            tuning.epsilon = tuning.epsilon.min(FINEST_SLACK);
        }
        tuning
    }

    pub(super) fn first_sizing(self) -> Sizing {
        match self {
            Self::Creeping => Sizing { longest_extra: LONGEST_BESIDE_THIN_MARGINS, ..Sizing::default() },
            _ => Sizing::default(),
        }
    }

    /// None if the polytope would only repeat that of the best candidates.
    pub(super) fn candidates<'a>(self, found: &'a Candidates, tied: &'a Tied) -> Option<Vec<&'a Candidate>> {
        let all = found.list();
        let is_strong = |it: &&Candidate| it.radius > found.radius() * (1.0 - STRONG);
        match self {
            Self::Best => Some(all.iter().filter(is_strong).collect()),
            Self::WithNearly if all.iter().all(|it| is_strong(&it)) => None,
            Self::WithNearly => Some(all.iter().collect()),
            Self::Creeping => Some(tied.candidates.iter().collect()),
            Self::AllTied => Some(found.ties().take(MOST_ROOTS).collect()),
            Self::FirstTied => Some(found.ties().take(1).collect()),
        }
    }

    /// For candidates of this side.
    pub(super) fn seed(
        self,
        candidates: &[Candidate],
        sizing: &Sizing,
        side: &Side,
        turn: &mut Turn,
    ) -> Option<(Seed, Scale)> {
        if self.are_algebraic() {
            self.algebraic_seed(candidates, sizing, side, turn)
        } else {
            self.enclosed_seed(candidates, sizing, side, turn)
        }
    }

    fn enclosed_seed(
        self,
        candidates: &[Candidate],
        sizing: &Sizing,
        side: &Side,
        turn: &mut Turn,
    ) -> Option<(Seed, Scale)> {
        let family = &side.doubles;
        let deadline = turn.deadline();
        turn.spent += seed::cost(family, candidates);
        let tuning = &self.tuning(turn);
        let (space, pairs) = seed::eigenpairs(family, candidates, tuning.epsilon, deadline);
        let precise = Precise::new(&side.family, SEED_BITS);
        let eigenvectors = pairs.len();
        let mut roots: Vec<Root> =
            pairs.into_par_iter().filter_map(|pair| Root::new(pair, family, &precise, deadline)).collect();
        debug!(
            "{} candidates have {eigenvectors} eigenvectors, of which {} are resolved",
            candidates.len(),
            roots.len()
        );
        turn.spent += roots.iter().map(Root::further_work).sum();
        let radius = roots.iter().map(|root| root.radius(family)).reduce(f64::max)?;
        if radius <= turn.candidates.radius() * (1.0 - RADIUS_ERROR) || deadline.has_passed() {
            return None;
        }
        let pairs: Vec<_> = roots.iter().map(|root| root.pair.clone()).collect();
        let planting = Planting { family, space, factor: 1.0 / radius, sizing, tuning };
        let seed = planting.plant(&pairs, |r, size| {
            roots[r].size = size;
            (Origin::Root(r), scaled(&pairs[r].vector, size))
        });
        Some((seed, Scale::Roots(roots)))
    }

    fn algebraic_seed(
        self,
        tied: &[Candidate],
        sizing: &Sizing,
        side: &Side,
        turn: &mut Turn,
    ) -> Option<(Seed, Scale)> {
        /// Exact arithmetic against doubles, and one step of a characteristic polynomial, which takes n⁴.
        const EXACT_FACTOR: usize = 20;
        const POLYNOMIAL_STEP: Work = Work::nanoseconds(10);
        /// In a higher dimension it is only tried on a sparse matrix, which costs no more.
        const DENSE_UP_TO: usize = 64;
        let family = &side.doubles;
        let deadline = turn.deadline();
        turn.spent += seed::cost(family, tied) * EXACT_FACTOR + POLYNOMIAL_STEP * family.n.min(DENSE_UP_TO).pow(4);
        let mut ties = None;
        if self == Self::FirstTied && family.n > RATIONAL_FIRST_ABOVE {
            ties = Ties::rational(side.exact()?, family, tied.first()?, deadline);
        }
        let mut ties = ties.or_else(|| Ties::new(side.exact()?, family, tied, deadline))?;
        let seed = ties.seed(family, sizing, turn.tuning());
        Some((seed, Scale::Algebraic(Box::new(Coordinates::new(ties)))))
    }
}
