//! What the eigenvalues of a candidate say about the size of its polytope.

use crate::candidates::Candidate;
use crate::numeric::{Doubles, eigen};

/// A faster mode has died out within a few factors, and adds few vertices.
pub fn slow_modes(family: &Doubles, letter: &Candidate) -> Option<usize> {
    const SLOW: f64 = 0.1;
    let values = eigen::eigenvalues(&family.matrix(letter.word[0]))?;
    Some(values.iter().filter(|value| value.norm() >= SLOW * letter.radius).count())
}

/// Whether a product has two eigenvalues on or near the real axis that all but tie for the greatest modulus. Rounding
/// can make a Jordan block or a huge transient look the same, so no other attempt may give way to this for good.
pub fn creeps(family: &Doubles, best: &Candidate) -> bool {
    /// For each factor. With a wider gap, the orbits are short enough to be followed.
    const NEAR: f64 = 1e-4;
    /// Moduli that agree to this are equal, which is a matter for exact ties.
    const EQUAL: f64 = 1e-13;
    let near = NEAR * best.word.len() as f64;
    let values = eigen::eigenvalues(&family.product(&best.word, 1.0 / best.radius)).unwrap_or_default();
    let slow: Vec<_> = values.iter().filter(|value| value.norm() > 1.0 - near && value.im.abs() < near).collect();
    slow.iter().any(|value| value.im != 0.0 || (value.norm() - slow[0].norm()).abs() > EQUAL)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::attempt::testing::Bench;

    #[test]
    fn neither_equal_moduli_nor_a_clear_gap_nor_a_fast_rotation_creeps() {
        let of = |text| {
            let bench = Bench::new(text, &[&[0]]);
            creeps(bench.subject.doubles(), bench.candidates.best().unwrap())
        };
        assert!(of("{[1 0; 0 -0.999999]}") && of("{[1 0.000001; -0.000001 1]}"));
        assert!(!of("{[1 0; 0 -1]}") && !of("{[1 0; 0 0.99]}") && !of("{[3 4; -4 3]}"));
    }
}
