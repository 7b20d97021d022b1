//! How much room a polytope leaves for rounding and for interval entries.

use crate::numeric::Doubles;

/// The verifier's own rounding covers entries that are narrower than this share of the radius.
const NEGLIGIBLE_WIDTH: f64 = 1e-24;
/// An entry's width reaches a vertex's gauge through n entries and the body's lack of roundness, guessed at this
/// factor. Each failed check multiplies it by the same again.
const OBLIQUENESS: f64 = 8.0;
/// Doubles would not see a smaller stretch.
const LEAST_STRETCH: f64 = 1e-15;
/// With more, the stretch alone makes most orbits grow.
const MOST_USEFUL_STRETCH: f64 = 0.05;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Margins {
    /// ε: a point with a norm above 1 − ε is not inside.
    pub slack: f64,
    /// A vertex off the cycles is its image times 1 + stretch. It is zero or a power of two.
    pub stretch: f64,
}

impl Margins {
    /// For a family that is divided by this scale, after the verifier has refused this many polytopes.
    pub fn new(family: &Doubles, scale: f64, epsilon: f64, refusals: u32) -> Self {
        let width = family.width / scale;
        if width < NEGLIGIBLE_WIDTH {
            return Self { slack: epsilon, stretch: 0.0 };
        }
        let needed = family.n as f64 * width * OBLIQUENESS.powi(1 + refusals as i32);
        let stretch = needed.max(LEAST_STRETCH).log2().ceil().exp2();
        Self { slack: epsilon.max(2.0 * stretch), stretch }
    }

    /// The same for a scale that is only this share above the best candidate, of which the cycles must keep some.
    pub fn within(self, gap: f64) -> Self {
        Self { slack: self.slack.min(gap / 4.0), stretch: self.stretch.min((gap / 2.0).log2().floor().exp2()) }
    }

    pub fn are_for_intervals(&self) -> bool {
        self.stretch > 0.0
    }

    pub fn are_too_wide(&self) -> bool {
        self.stretch >= MOST_USEFUL_STRETCH
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::family;

    #[test]
    fn only_intervals_are_stretched_and_more_after_a_refusal() {
        let margins = |text, refusals| Margins::new(&Doubles::new(&family(text)), 1.0, 1e-9, refusals);
        assert_eq!(margins(r#"[[["sqrt(2)"]]]"#, 0), Margins { slack: 1e-9, stretch: 0.0 });
        let [first, second] = [0, 1].map(|refusals| margins(r#"[[["0.75±1e-6"]]]"#, refusals));
        assert!(first.stretch > 1e-6 && first.slack > first.stretch && second.stretch == 8.0 * first.stretch);
    }
}
