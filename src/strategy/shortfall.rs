//! Why a run ended short of its goal.

use crate::attempt::Obstacle;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shortfall {
    TimeLimit,
    Interrupted,
    Ties,
    TooLarge,
    WideIntervals,
    TooClose,
    Unbounded,
    Imprecise,
    Stalled,
}

impl Shortfall {
    pub(super) fn of(obstacle: Obstacle) -> Self {
        match obstacle {
            Obstacle::OutOfTime => Self::TimeLimit,
            Obstacle::Ties => Self::Ties,
            Obstacle::TooLarge => Self::TooLarge,
            Obstacle::WideIntervals => Self::WideIntervals,
            Obstacle::Unbounded => Self::Unbounded,
            Obstacle::Imprecise => Self::Imprecise,
            Obstacle::Done | Obstacle::NotApplicable | Obstacle::NoProgress => Self::Stalled,
        }
    }

    pub fn cause(self) -> &'static str {
        match self {
            Self::TimeLimit => "the time limit ended the search",
            Self::Interrupted => "the search was interrupted",
            Self::Ties => "no polytope closed: products tie or nearly tie in a way that was not resolved",
            Self::TooLarge => "the polytope would be too large",
            Self::WideIntervals => "the intervals are too wide for one product to be shown the best in all of them",
            Self::TooClose => "the JSR agrees with the number to all the digits that were certified",
            Self::Unbounded => {
                "no polytope closed: products outgrow the powers of the best one found, so the family is defective or has a better product"
            }
            Self::Imprecise => "no proof closed: its margins are below the rounding errors of doubles",
            Self::Stalled => "every method has stopped making progress",
        }
    }

    /// Advice for any run that ends so. [`Outcome::advice`](crate::Outcome::advice) is for the run at hand.
    pub fn advice(self) -> &'static str {
        match self {
            Self::TimeLimit | Self::Interrupted => {
                "allow more time with --time-limit, or ask for less with --delta or --below"
            }
            Self::Ties => {
                "name an s.m.p. with --smp, or settle for --delta; ties are decided only for rational entries, so write any rounded ones as fractions"
            }
            Self::Unbounded => "name an s.m.p. with --smp, or settle for --delta",
            Self::TooLarge | Self::Imprecise | Self::Stalled => "ask for less with --delta or --below",
            Self::WideIntervals => "narrow the intervals, or ask for less with --delta or --below",
            Self::TooClose => "compare with a number further away; equality is decided only for rational entries",
        }
    }
}
