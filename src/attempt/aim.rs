//! Certified bounds, and which of them are good enough.

use crate::numeric::Doubles;
use crate::numeric::convert::rational;
use crate::settings::Goal;
use jsr_verify::rules::Finding;
use rug::Rational;

/// Doubles cannot show a bound that is closer than this to the best candidate.
const LEAST_ROOM: f64 = 1e-11;
/// A target stays below its limit by this share of the room, which pays for rounding both bounds.
const SPARE_ROOM: f64 = 0.02;
/// A greater target is as easily met, and this one keeps products in the range of doubles.
const GREATEST_TARGET: f64 = 1e30;

/// lower ≤ JSR ≤ upper.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Bounds {
    pub lower: Rational,
    pub upper: Rational,
    /// Whether the JSR is the value of a product, so that the bounds differ only by rounding.
    pub exact: bool,
}

impl Bounds {
    pub fn of(finding: &Finding) -> Self {
        Self { lower: rational(&finding.lower()), upper: rational(&finding.upper()), exact: finding.is_exact() }
    }

    /// (upper − lower)/upper.
    pub fn gap(&self) -> f64 {
        if self.upper.is_zero() { 0.0 } else { (Rational::from(&self.upper - &self.lower) / &self.upper).to_f64() }
    }
}

/// The upper bounds that an attempt is to certify.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scales {
    /// Ever nearer to the best candidate.
    Descending,
    /// Only one that meets the aim.
    Target,
}

/// What suffices for a family or a block, short of its exact value. Any one of the three is enough.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Aim {
    /// An upper bound below this.
    pub below: Option<Rational>,
    /// A lower bound that reaches this.
    pub at_least: Option<Rational>,
    /// Bounds with lower/upper at least this.
    pub delta: Option<Rational>,
}

impl Aim {
    pub fn new(goal: &Goal) -> Self {
        match goal {
            Goal::Exact => Self::default(),
            Goal::Accuracy(delta) => Self { delta: Some(delta.clone()), ..Self::default() },
            Goal::Below(bound) => Self { below: Some(bound.clone()), at_least: Some(bound.clone()), delta: None },
        }
    }

    pub fn is_met(&self, bounds: &Bounds) -> bool {
        let Bounds { lower, upper, exact } = bounds;
        *exact
            || self.below.as_ref().is_some_and(|bound| upper < bound)
            || self.at_least.as_ref().is_some_and(|bound| lower >= bound)
            || self.delta.as_ref().is_some_and(|delta| *lower >= Rational::from(delta * upper))
    }

    /// What one block must show once another has given this lower bound: only that it does not matter.
    pub fn beside(&self, lower: &Rational) -> Self {
        if self.at_least.is_some() && self.below == self.at_least {
            return self.clone();
        }
        let harmless = match &self.delta {
            Some(delta) => Rational::from(lower / delta),
            None => lower.clone(),
        };
        Self { below: self.below.clone().max(Some(harmless).filter(Rational::is_positive)), ..self.clone() }
    }

    /// An upper bound that would meet the aim, in the unit of the doubles, if the best candidate leaves room for one.
    pub fn target(&self, family: &Doubles, radius: f64) -> Option<f64> {
        let below = self.below.as_ref().map(|bound| family.in_units(bound));
        let accurate = self.delta.as_ref().map(|delta| radius / delta.to_f64());
        let limit = below.into_iter().chain(accurate).reduce(f64::max)?.min(GREATEST_TARGET);
        (limit > radius * (1.0 + LEAST_ROOM)).then_some(limit - (limit - radius) * SPARE_ROOM)
    }

    /// Whether the aim would be met if the best candidate's radius were certified.
    pub fn hangs_on_lower_bound(&self, family: &Doubles, radius: f64, upper: &Rational) -> bool {
        let reaches = |bound: &Rational| radius > family.in_units(bound) * (1.0 - LEAST_ROOM);
        self.at_least.as_ref().is_some_and(reaches)
            || self.delta.as_ref().is_some_and(|delta| reaches(&Rational::from(delta * upper)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bounds(lower: i32, upper: i32) -> Bounds {
        Bounds { lower: lower.into(), upper: upper.into(), exact: false }
    }

    #[test]
    fn below_is_strict_and_its_negation_is_not() {
        let aim = Aim::new(&Goal::Below(5.into()));
        assert!(aim.is_met(&bounds(1, 4)) && aim.is_met(&bounds(5, 9)));
        assert!(!aim.is_met(&bounds(4, 5)));
    }

    #[test]
    fn a_lesser_block_may_use_the_room_that_delta_leaves() {
        let aim = Aim::new(&Goal::Accuracy((1, 2).into())).beside(&10.into());
        assert!(aim.is_met(&bounds(0, 19)) && !aim.is_met(&bounds(0, 21)));
        assert!(!Aim::default().beside(&10.into()).is_met(&bounds(0, 11)));
    }
}
