//! The schedule: every attempt, with the function of [`timing`] that says when it runs.

use super::facts::Facts;
use super::row::{Role, Row};
use super::timing;
use crate::attempt::Orientation::{Plain, Transposed};
use crate::attempt::Scales::{Descending, Target};
use crate::lower::CertifyCandidate;
use crate::normal::SpectralRadii;
use crate::polytope::{BoundingPolytope, ExactPolytope, Roots};
use crate::quadratic::{AlgebraicForm, BoundingEllipsoid, InvariantEllipsoid};
use crate::reduce::{ChangeOfBasis, Purpose};
use crate::search::{FirstSearch, FurtherSearch};
use crate::work::Work;

macro_rules! row {
    ($name:literal, $role:ident, $timing:ident, $attempt:expr) => {
        Row { name: $name, role: Role::$role, timing: timing::$timing, start: || Box::new($attempt) }
    };
}

/// What every run does. Of attempts that are due at once, the first goes first.
pub static MAIN: &[Row] = &[
    row!("invariant subspaces", Independent, subspaces, ChangeOfBasis::new(Purpose::Triangular)),
    row!("spectral radii", Independent, spectral_radii, SpectralRadii),
    row!("first search", Search, first, FirstSearch),
    row!("better-conditioned basis", Independent, conditioning, ChangeOfBasis::new(Purpose::Conditioning)),
    row!("basis for slow modes", Independent, slow_basis, ChangeOfBasis::new(Purpose::SlowModes)),
    row!("candidates", Search, further_search, FurtherSearch::default()),
    row!("polytope", Exact, polytope, ExactPolytope::new(Plain, Roots::Best)),
    row!("polytope, nearly-s.m.p.s", Exact, nearly, ExactPolytope::new(Plain, Roots::WithNearly)),
    row!("polytope with leaps", Exact, leaps, ExactPolytope::new(Plain, Roots::Creeping)),
    row!("polytope, transposed", Exact, transposed_polytope, ExactPolytope::new(Transposed, Roots::Best)),
    row!("exact ties", Exact, all_ties, ExactPolytope::new(Plain, Roots::AllTied)),
    row!("exact ties, one root", Exact, first_tie, ExactPolytope::new(Plain, Roots::FirstTied)),
    row!("exact ties, transposed", Exact, all_ties, ExactPolytope::new(Transposed, Roots::AllTied)),
    row!("exact ties, one root, transposed", Exact, first_tie, ExactPolytope::new(Transposed, Roots::FirstTied)),
    row!("exact quadratic form", Exact, algebraic_form, AlgebraicForm(Plain)),
    row!("exact quadratic form, transposed", Exact, algebraic_form, AlgebraicForm(Transposed)),
    row!("ellipsoid", Exact, ellipsoid, InvariantEllipsoid::new(Plain)),
    row!("ellipsoid, transposed", Exact, transposed_ellipsoid, InvariantEllipsoid::new(Transposed)),
    row!("lower bound", LowerBound, lower_bound, CertifyCandidate::default()),
    row!("quadratic norm", Bounds, quadratic_norm, BoundingEllipsoid::new(Plain, Descending)),
    row!("quadratic norm, transposed", Bounds, transposed_norm, BoundingEllipsoid::new(Transposed, Descending)),
    row!("upper bound", Bounds, upper_bound, BoundingPolytope::new(Plain, Descending)),
    row!("upper bound, transposed", Bounds, transposed_bound, BoundingPolytope::new(Transposed, Descending)),
];

/// What goes straight for a bound that would do: that of `--below` or `--delta`, or of a block beside a greater one.
pub static SHORTCUTS: &[Row] = &[
    row!("deciding lower bound", LowerBound, deciding_lower_bound, CertifyCandidate::default()),
    row!("quadratic norm to the target", Bounds, norm_to_target, BoundingEllipsoid::new(Plain, Target)),
    row!("polytope at the target", Bounds, target, BoundingPolytope::new(Plain, Target)),
    row!("polytope at the target, transposed", Bounds, transposed_target, BoundingPolytope::new(Transposed, Target)),
];

/// The shortcuts usually win, so they get nearly all of this much work.
pub const HEAD_START: Work = Work::milliseconds(300);

/// After their head start they get less than the main table, so that whatever a plain run would settle is settled in
/// at most twice the time.
pub fn shortcuts_are_due(shortcuts: Work, main: Work) -> bool {
    const FIRST: Work = Work::milliseconds(20);
    const EARLY_SHARE: usize = 10;
    const LATER_SHARE: f64 = 0.7;
    shortcuts < HEAD_START.min(FIRST + main * EARLY_SHARE).max(main.scaled(LATER_SHARE))
}

/// When all else has retired, only a better candidate can help. That is looked for while the bounds leave room for one.
pub fn searches_alone(facts: &Facts, spent: Work) -> bool {
    const MOST_WORK: Work = Work::milliseconds(1000);
    const LEAST_ROOM: f64 = 1e-8;
    !facts.searched || (facts.room > LEAST_ROOM && spent < MOST_WORK)
}
