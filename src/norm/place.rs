//! The answer of the norm LP: inside, on the boundary or outside, with the combination of vertices that shows it.

use serde::{Deserialize, Serialize};

/// A multiple of a vertex or of its conjugate.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Term {
    pub vertex: u32,
    pub conjugate: bool,
    pub re: f64,
    pub im: f64,
}

impl Term {
    pub fn real(vertex: usize, re: f64) -> Self {
        Self { vertex: vertex as u32, conjugate: false, re, im: 0.0 }
    }

    pub fn modulus(&self) -> f64 {
        (self.re * self.re + self.im * self.im).sqrt()
    }
}

/// Σ|t_i|, which bounds the norm of Σ t_i·v_i from above.
pub fn weight(terms: &[Term]) -> f64 {
    terms.iter().map(Term::modulus).sum()
}

#[derive(Debug, Clone, PartialEq)]
pub enum Place {
    /// The norm is below 1 − ε, as these terms show.
    Inside(Vec<Term>),
    /// The norm is within ε of 1.
    Boundary(Vec<Term>),
    Outside,
}

impl Place {
    /// The place of a point of which these terms are the lightest combination.
    pub(super) fn of(terms: Vec<Term>, slack: f64) -> Self {
        match weight(&terms) {
            norm if norm < 1.0 - slack => Self::Inside(terms),
            norm if norm <= 1.0 + slack => Self::Boundary(terms),
            _ => Self::Outside,
        }
    }
}

/// A solver stops as soon as it has this margin, which is enough for a witness of few digits.
const COMFORTABLE_MARGIN: f64 = 1e-4;
/// A solver that has this margin does not go on to double precision for more.
const AMPLE_MARGIN: f64 = 1e-6;

/// The norm below which a point is inside with no need to look for a lighter combination.
pub fn comfortably_inside(slack: f64) -> f64 {
    1.0 - COMFORTABLE_MARGIN.max(slack)
}

/// The norm below which a point is inside with no need to find the very lightest combination.
pub fn amply_inside(slack: f64) -> f64 {
    1.0 - AMPLE_MARGIN - slack
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_slack_decides_between_the_three_places() {
        let terms = |norm: f64| vec![Term { im: 0.4 * norm, ..Term::real(0, 0.3 * norm) }, Term::real(1, -0.5 * norm)];
        assert_eq!(Place::of(terms(0.98), 0.01), Place::Inside(terms(0.98)));
        assert_eq!(Place::of(terms(0.995), 0.01), Place::Boundary(terms(0.995)));
        assert_eq!(Place::of(terms(1.005), 0.01), Place::Boundary(terms(1.005)));
        assert_eq!(Place::of(terms(1.02), 0.01), Place::Outside);
    }

    #[test]
    fn a_weight_that_is_not_a_number_is_outside() {
        assert_eq!(Place::of(vec![Term::real(0, f64::NAN)], 0.01), Place::Outside);
    }
}
