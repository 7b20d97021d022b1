//! What the schedule knows of a family and of the race so far.

use super::spectrum::{creeps, slow_modes};
use crate::attempt::{Aim, Bounds, Signs, Subject};
use crate::candidates::Candidates;
use crate::numeric::eigen;
use crate::quadratic::{AlgebraicForm, algebraic};
use crate::reduce::has_approximate_basis;
use crate::search::first_effort;
use crate::work::Work;
use tracing::info;

/// With more slow modes a signed family hardly ever has a polytope of a feasible size, unless it is sparse.
pub const MOST_DENSE_POLYTOPE: usize = 40;
/// Up to this dimension exact arithmetic is quick, and a generic family is proved within milliseconds.
pub const SMALL: usize = 8;
/// A small family that has not closed by then is probably not generic.
const TOO_LONG: Work = Work::milliseconds(100);

#[derive(Debug, Clone)]
pub struct Facts {
    /// The dimension over the reals.
    pub n: usize,
    /// The matrices that may follow one, on average.
    pub matrices: usize,
    pub nodes: usize,
    pub nonnegative: bool,
    pub sparse: bool,
    /// The eigenvalues of the best single matrix that are not far below its radius. They are counted only where the
    /// schedule asks, and are otherwise taken to be all.
    pub slow_modes: usize,
    /// Whether the entries are rational, and few enough for exact arithmetic.
    pub rational: bool,
    /// Whether ties can be decided. For other than rational entries that is found out when the first one shows.
    pub decides_ties: bool,
    pub triangularised: bool,
    pub conditionings: u32,
    pub fits_slow_modes: bool,
    /// Whether the entries are few and narrow enough for an approximate change of basis.
    pub has_approximate_basis: bool,
    /// Whether the powers of the best candidate creep, once it has been the best for long enough to ask.
    creeps: Option<bool>,
    /// The work of the first search, which is the unit of how hard the family is.
    pub effort: Work,
    /// The work of finding a product's eigenvectors, which an attempt at the exact value starts with.
    pub eigenvectors: Work,
    /// The work of an exact quadratic form, once ties in a small family make that matter.
    pub algebraic_form: Option<Work>,
    pub searched: bool,
    /// Whether some product has a positive radius.
    pub has_candidate: bool,
    /// Whether an upper bound above the best candidate would meet the aim, and is still to be found.
    pub wants_upper_bound: bool,
    /// Whether certifying the best candidate would meet the aim.
    pub wants_lower_bound: bool,
    /// The share by which the certified upper bound lies above the best candidate.
    pub room: f64,
    /// Whether one ellipsoid comes near the best candidate on the single matrices, once that is known.
    pub is_round: Option<bool>,
    /// Whether the best candidate has a complex leading eigenvalue, as far as is known.
    pub is_complex: bool,
    /// The factors of the best candidate.
    pub length: usize,
    /// The time since the best candidate was found, and how long after that the first sign of a tie came.
    pub age: Work,
    first_tie: Option<Work>,
}

impl Facts {
    pub fn new(subject: &Subject) -> Self {
        let family = subject.doubles();
        Self {
            n: family.n,
            matrices: family.paths.branching(),
            nodes: family.paths.nodes(),
            nonnegative: family.nonnegative,
            sparse: family.is_sparse(),
            slow_modes: family.n,
            rational: subject.plain.is_rational(),
            decides_ties: subject.plain.is_rational(),
            triangularised: subject.task.triangularised,
            conditionings: subject.task.conditionings,
            fits_slow_modes: subject.task.fits_slow_modes,
            has_approximate_basis: has_approximate_basis(&family.unconstrained()),
            creeps: None,
            effort: first_effort(family),
            eigenvectors: eigen::cost(family, 0),
            algebraic_form: None,
            searched: false,
            has_candidate: false,
            wants_upper_bound: false,
            wants_lower_bound: false,
            room: f64::INFINITY,
            is_round: None,
            is_complex: false,
            length: 0,
            age: Work::ZERO,
            first_tie: None,
        }
    }

    /// When the family showed that it is not generic. A small one also shows that by taking long for its nodes.
    pub fn ties_at(&self) -> Option<Work> {
        let too_long = TOO_LONG * self.nodes;
        self.first_tie.or((self.n <= SMALL && self.age > too_long).then_some(too_long))
    }

    pub fn creeps(&self) -> bool {
        self.creeps == Some(true)
    }

    /// The eigenvalues of a product are found when that adds little to the work so far.
    fn is_time_to_ask_for_creeping(&self) -> bool {
        /// Most small families have closed by then.
        const LEAST_AGE: Work = Work::milliseconds(10);
        /// In a higher dimension the polytope would be too large in any basis.
        const MOST_DIMENSION: usize = 128;
        const TIMES_THE_COST: usize = 10;
        self.creeps.is_none() && self.n <= MOST_DIMENSION && self.age > LEAST_AGE + self.eigenvectors * TIMES_THE_COST
    }

    /// In a higher dimension counting them would take over 20 ms.
    fn modes_matter(&self) -> bool {
        const MOST_DIMENSION: usize = 100;
        !self.nonnegative && !self.sparse && (MOST_DENSE_POLYTOPE + 1..=MOST_DIMENSION).contains(&self.n)
    }

    pub fn note(&mut self, signs: Signs, age: Work) {
        if signs.ties && self.first_tie.is_none() {
            info!("meets signs of a tie");
            self.first_tie = Some(age);
        }
        if let (None, Some(is_round)) = (self.is_round, signs.is_round) {
            info!(
                "finds that one ellipsoid {} near the best candidate",
                if is_round { "comes" } else { "does not come" }
            );
            self.is_round = Some(is_round);
        }
        self.is_complex |= signs.complex;
    }

    /// A better one has been found.
    pub fn forget_the_candidate(&mut self) {
        self.first_tie = None;
        self.is_complex = false;
        self.creeps = None;
    }

    pub fn update(&mut self, subject: &Subject, candidates: &Candidates, bounds: &Bounds, aim: &Aim) {
        let family = subject.doubles();
        let radius = candidates.radius();
        let upper = family.in_units(&bounds.upper);
        if let Some(letter) = candidates.best_letter().filter(|_| !self.searched && self.modes_matter()) {
            self.slow_modes = slow_modes(family, letter).unwrap_or(self.n);
        }
        if let Some(best) = candidates.best().filter(|best| best.radius > 0.0 && self.is_time_to_ask_for_creeping()) {
            self.creeps = Some(creeps(family, best));
        }
        if !self.decides_ties && self.ties_at().is_some() {
            self.decides_ties = subject.plain.exact().is_some();
        }
        if self.algebraic_form.is_none() && self.n <= algebraic::MOST_DIMENSION && self.ties_at().is_some() {
            self.algebraic_form = Some(AlgebraicForm::cost(&subject.plain));
        }
        self.searched = candidates.best().is_some();
        self.length = candidates.best().map_or(0, |best| best.word.len());
        self.has_candidate = radius > 0.0;
        self.wants_upper_bound = self.searched && aim.target(family, radius).is_some_and(|target| target < upper);
        self.wants_lower_bound = self.has_candidate && aim.hangs_on_lower_bound(family, radius, &bounds.upper);
        self.room = upper / radius - 1.0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::attempt::testing::Bench;

    #[test]
    fn a_dense_matrix_with_a_decaying_spectrum_has_few_slow_modes() {
        let entry = |i: i32, k: i32| if i > k { 0.0 } else { (-0.5f64).powi(k) };
        let rows: Vec<Vec<f64>> = (0..50).map(|i| (0..50).map(|k| entry(i, k)).collect()).collect();
        let bench = Bench::new(&serde_json::to_string(&[rows]).unwrap(), &[&[0]]);
        let mut facts = Facts::new(&bench.subject);
        facts.update(&bench.subject, &bench.candidates, &bench.bounds, &bench.aim);
        assert_eq!((facts.n, facts.slow_modes), (50, 4));
    }
}
