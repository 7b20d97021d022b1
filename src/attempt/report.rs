//! What an attempt has to say after a turn.

use jsr_verify::lemma::{Lemma, LowerBound};
use std::fmt;

/// Whatever is reported has passed the verifier. A better candidate needs no report, since the candidates are shared.
pub enum Report {
    /// Nothing yet.
    Working,
    LowerBound(LowerBound),
    /// A proof of bounds. The attempt goes on.
    UpperBound(Lemma),
    /// A proof of the value.
    Exact(Lemma),
    /// It can do no more, at least until a better candidate turns up.
    Retired(Obstacle),
}

/// Why an attempt retired. Where several have, the user is told of the one that comes last here.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    Done,
    NotApplicable,
    OutOfTime,
    NoProgress,
    Imprecise,
    Unbounded,
    TooLarge,
    Ties,
    WideIntervals,
}

impl Obstacle {
    /// Why the verifier did not pass a proof that looked right in doubles.
    pub fn of(error: &jsr_verify::Error) -> Self {
        tracing::debug!("the verifier did not pass a proof: {error}");
        match error {
            jsr_verify::Error::Invalid { .. } => Self::Imprecise,
            jsr_verify::Error::Limit { .. } => Self::TooLarge,
            _ => Self::OutOfTime,
        }
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Done => "it has done all that it can",
            Self::NotApplicable => "it does not apply to this family",
            Self::OutOfTime => "its next step would not end in time",
            Self::NoProgress => "it has stopped making progress",
            Self::Imprecise => "doubles are too coarse for the margins",
            Self::Unbounded => "the orbits grow without bound at the best candidate's radius",
            Self::TooLarge => "the proof would be too large",
            Self::Ties => "products tie, or images keep landing on the boundary",
            Self::WideIntervals => "the intervals are wider than the margins",
        })
    }
}
