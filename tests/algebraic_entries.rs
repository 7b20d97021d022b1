//! Families whose entries are spelt with radicals, sines and cosines.

mod support;

use jsr_prove::{Goal, Settings};
use support::*;

const ROTATION_AND_REFLECTION: &str = "{[sqrt(2)/2, -sqrt(2)/2; sqrt(2)/2, sqrt(2)/2], [1 0; 0 -1]}";

/// The value, and its polynomial from the constant term up.
#[track_caller]
fn assert_exact(text: &str, value: f64, polynomial: &[i32]) {
    let verdict = exact(&problem(text));
    assert_encloses(&verdict, value);
    assert_eq!(verdict.theorem.polynomial, Some(polynomial.iter().map(|&c| c.into()).collect()), "{text}");
}

#[test]
fn ties_are_decided() {
    for text in [
        ROTATION_AND_REFLECTION,
        "{[-1/2, -sqrt(3)/2; sqrt(3)/2, -1/2], [0 1; 0 0]}",
        "{[cos(pi/5), -sin(pi/5); sin(pi/5), cos(pi/5)], [1 0; 0 0]}",
        "{[sqrt(2)/2, -sqrt(2); sqrt(2)/4, sqrt(2)/2], [1 0; 0 -1]}",
        "{[1/sqrt(2), 1/sqrt(2); 1/sqrt(2), -1/sqrt(2)], [1, 0; 0, (1+1i)/sqrt(2)]}",
        "{[sqrt(2)-1, 1/2; 2-sqrt(2), 1/2], [1/3, sqrt(3)/2; 2/3, 1-sqrt(3)/2]}",
    ] {
        assert_exact(text, 1.0, &[-1, 1]);
    }
}

#[test]
fn the_value_may_be_irrational() {
    assert_exact("{[0 1 0; 0 0 1; 2 0 0], [2^(1/3), 0, 0; 0 0 0; 0 0 0]}", 2f64.cbrt(), &[-2, 0, 0, 1]);
    // Here it lies outside the field of the entries.
    assert_exact("{[1, -sqrt(2); sqrt(2), 1], [1, sqrt(2); sqrt(2), -1]}", 3f64.sqrt(), &[-3, 0, 1]);
}

#[test]
fn a_family_without_ties_gets_its_polynomial() {
    assert_exact("{[1, sqrt(2); 0, 1], [1, 0; sqrt(2), 1]}", (2.0 + 3f64.sqrt()).sqrt(), &[1, 0, -4, 0, 1]);
    assert_exact("{[2*cos(pi/5)]}", (1.0 + 5f64.sqrt()) / 2.0, &[-1, -1, 1]);
}

/// In another basis these are [1 1; 0 1] and [1 0; 0 -1], whose products grow, so that no body is invariant.
#[test]
fn a_hidden_invariant_subspace_is_found() {
    assert_exact("{[1-sqrt(2), 1; -2, 1+sqrt(2)], [1, 0; 2*sqrt(2), -1]}", 1.0, &[-1, 1]);
    assert_exact("{[1-1i*sqrt(3), 1; 3, 1+1i*sqrt(3)], [1, 0; 2i*sqrt(3), -1]}", 1.0, &[-1, 1]);
}

/// These are [1, √2; 0, 1] and [1, 0; √2, 1] in the basis [1, 1; 1, 1 + 10⁻⁹].
#[test]
fn a_basis_that_doubles_do_not_survive_is_changed() {
    let text = "{[1-1e9*sqrt(2), 1e9*sqrt(2); -1e9*sqrt(2), 1+1e9*sqrt(2)], \
                 [1+(1e9+1)*sqrt(2), -1e9*sqrt(2); (1e9+2+1e-9)*sqrt(2), 1-(1e9+1)*sqrt(2)]}";
    assert_encloses(&exact(&problem(text)), (2.0 + 3f64.sqrt()).sqrt());
}

#[test]
fn a_radius_of_one_is_not_below_one() {
    let mut settings = Settings::default();
    settings.goal = Goal::Below(1.into());
    let (verdict, outcome) = prove(&problem(ROTATION_AND_REFLECTION), &settings);
    assert_eq!(outcome.below, Some(false));
    assert_eq!(bounds(&verdict), [1.0, 1.0]);
}
