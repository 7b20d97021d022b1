//! What goes into a run, and what comes out.

use super::shortfall::Shortfall;
use crate::numeric::convert::rational;
use crate::settings::Goal;
use jsr_verify::format::{Construction, Status, v2};
use jsr_verify::{Certificate, Family, Verdict};
use std::sync::Arc;
use std::time::Duration;

/// A family, and the construction that it follows if there is one.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Problem {
    pub family: Family,
    pub construction: Option<Construction>,
    /// A construction that only version 2 of the format has.
    scheme: Option<Arc<v2::Scheme>>,
    /// How long its matrices took to build.
    pub(super) building: Duration,
}

impl Problem {
    pub(crate) fn of_scheme(family: Family, scheme: Arc<v2::Scheme>, building: Duration) -> Self {
        Self { family, construction: None, scheme: Some(scheme), building }
    }

    /// The construction, of either version.
    pub(super) fn stated_construction(&self) -> Option<v2::Construction> {
        self.construction.clone().map(Into::into).or(self.scheme.clone().map(v2::Construction::Scheme))
    }
}

impl From<Family> for Problem {
    fn from(family: Family) -> Self {
        Self { family, construction: None, scheme: None, building: Duration::ZERO }
    }
}

/// A certificate that the verifier has passed.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    pub certificate: Certificate,
    /// Why the certificate is weaker than the goal, if it is.
    pub shortfall: Option<Shortfall>,
    /// What to try then, given what this run was asked and told.
    pub advice: Option<String>,
    /// For [`Goal::Below`]: whether the JSR is below the number, once that is decided.
    pub below: Option<bool>,
}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("a candidate has no factors, or names a matrix outside 1 to {0}")]
    Candidate(usize),
    #[error("this build has no HiGHS; install with the cargo feature `highs`, or use --lp simplex")]
    NoHighs,
    #[error("no certificate could be made: {0}")]
    Verifier(#[from] jsr_verify::Error),
}

/// Whether a verdict meets a goal, and its answer if the goal is a question.
pub fn judge(verdict: &Verdict, goal: &Goal) -> (bool, Option<bool>) {
    let lower = rational(&verdict.theorem.lower);
    let upper = rational(&verdict.theorem.upper);
    let is_exact = verdict.theorem.status == Status::Exact;
    match goal {
        Goal::Exact => (is_exact, None),
        Goal::Accuracy(delta) => (is_exact || lower >= upper * delta, None),
        Goal::Below(bound) if upper < *bound => (true, Some(true)),
        Goal::Below(bound) if lower >= *bound => (true, Some(false)),
        Goal::Below(_) => (false, None),
    }
}
