//! A row of the schedule.

use super::facts::Facts;
use crate::attempt::Attempt;
use crate::work::Work;

pub struct Row {
    /// For the log and the progress line.
    pub name: &'static str,
    pub role: Role,
    pub start: fn() -> Box<dyn Attempt>,
    /// None while the attempt does not suit the family.
    pub timing: fn(&Facts) -> Option<Timing>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Proves that the best candidate is an s.m.p., and so starts afresh with a better one.
    Exact,
    /// Certifies the best candidate's radius, and also starts afresh.
    LowerBound,
    /// Gives upper bounds. It goes on with a better candidate, and one brings it back if it has retired.
    Bounds,
    /// May prove the value, whatever the candidates.
    Independent,
    Search,
}

impl Role {
    pub fn restarts(self, has_retired: bool) -> bool {
        matches!(self, Self::Exact | Self::LowerBound) || (self == Self::Bounds && has_retired)
    }

    pub fn seeks_the_value(self) -> bool {
        matches!(self, Self::Exact | Self::Independent)
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Timing {
    /// Its first turn, on the lane's clock. For [`Role::Exact`] that counts from when the best candidate was found.
    pub joins: Work,
    pub share: f64,
}
