//! The evidence `eigenvalue`: condition `eigenpair`, and the bound that it gives.

use crate::common::draft::{Draft, diagonal, lower, rational, scalars};
use jsr_verify::Condition::*;
use serde_json::{Value, json};

fn evidence(matrices: Value, eigenvalue: &[&str], vector: &[&str], inverse: Value) -> Draft {
    let evidence = json!({"eigenvalue": eigenvalue, "inverse": inverse, "pivot": 1, "precision": 112, "product": [1],
        "scale": "1", "vector": vector});
    lower(matrices, json!({"eigenvalue": evidence}))
}

fn scalar(entry: &str, eigenvalue: &str, inverse: &str) -> Draft {
    evidence(scalars(&[entry]), &[eigenvalue], &["1"], json!([[[inverse]]]))
}

/// The eigenvalue 3 + 4i has the vector (1, −i), so G = [[−1, −4], [i, −4i]].
fn rotation() -> Draft {
    let inverse = json!([[["-0.5", "0"], ["-0.125", "0"]], [["0", "-0.5"], ["0", "0.125"]]]);
    evidence(json!([[["3", "-4"], ["4", "3"]]]), &["3", "4"], &["1", "0", "0", "-1"], inverse)
}

#[track_caller]
fn assert_gives(draft: &Draft, expected: &str) {
    let gap = rational(expected) - draft.finding().lower();
    assert!(rational("0") <= gap && gap < rational("1e-12"), "{gap}");
}

#[test]
fn the_bound_is_the_modulus_less_the_radius() {
    assert_gives(&scalar("-2", "-2", "-1"), "2");
    assert_gives(&scalar("-2", "-2.1", "-1"), "1.9");
    assert_gives(&scalar("[1.9,2.1]", "2", "-1"), "1.8");
    assert_gives(&scalar("0", "0.1", "-1"), "0");
    assert_gives(&rotation(), "5");
    // F = (−0.01, 0.01i), and YF = (0.01, 0).
    assert_gives(&rotation().with("evidence/eigenvalue/eigenvalue/0", "3.01"), "5.00600639232512366955-0.02");
}

#[test]
fn the_product_is_scaled_and_multiplied_from_the_left() {
    assert_gives(&scalar("-6", "-8", "-1").with("product", [1, 1, 1]).with("scale", "3"), "6");
    // A1·A2 = diag(4, 0), and A2·A1 = diag(0, 4).
    let pair = json!([[["0", "4"], ["0", "0"]], [["0", "0"], ["1", "0"]]]);
    let draft = evidence(pair, &["4"], &["1", "0"], json!([diagonal("-1", "-0.25")]));
    assert_gives(&draft.with("product", [1, 2]), "2");
    draft.with("product", [2, 1]).assert_fails(Eigenpair, "Newton");
    assert_gives(
        &draft
            .with("product", [1, 2].repeat(50))
            .with("scale", "2")
            .with("evidence/eigenvalue/eigenvalue", ["1"])
            .with("inverse/0/1/1", "-1"),
        "2",
    );
}

#[test]
fn the_map_of_newton_keeps_the_ball() {
    scalar("2", "2.249", "-1").assert_valid();
    scalar("2", "2.251", "-1").assert_fails(Eigenpair, "Newton");
    scalar("2", "2", "-0.501").assert_valid();
    scalar("2", "2", "-0.499").assert_fails(Eigenpair, "Newton");
    let second = |entry| evidence(json!([diagonal("2", "1")]), &["2"], &["1", "0"], json!([diagonal("-1", entry)]));
    second("-1.499").assert_valid();
    second("-1.501").assert_fails(Eigenpair, "Newton");
    // An error δ in Y[2][2] gives the entries iδ and −4iδ of YG, whether δ is real or imaginary.
    for (place, passes, fails) in [("inverse/0/1/1", "0.124", "0.126"), ("inverse/1/1/1", "0.249", "0.251")] {
        rotation().with(place, passes).assert_valid();
        rotation().with(place, fails).assert_fails(Eigenpair, "Newton");
    }
    rotation().with("evidence/eigenvalue/eigenvalue/1", "-4").assert_fails(Eigenpair, "Newton");
}

#[test]
fn the_guess_is_complete_and_not_zero() {
    scalar("1", "2", "-1").with("vector", ["0"]).assert_fails(Eigenpair, "pivot");
    rotation().with("pivot", 2).assert_fails(Eigenpair, "pivot");
    rotation().with("pivot", 4).assert_fails(Index, "coordinate 4");
    rotation().with("scale", "0").assert_fails(Scale, "not positive");
    rotation().without("inverse/1").assert_fails(Shape, "parts of the inverse");
    rotation().with("vector", ["1", "0"]).assert_fails(Shape, "a vector");
    rotation().with("evidence/eigenvalue/eigenvalue/-", "0").assert_fails(Shape, "the eigenvalue");
    rotation().with("precision", 63).assert_fails(Shape, "precision");
}

#[test]
fn a_long_word_of_large_factors_keeps_its_digits() {
    // The matrix has norm 3 and its square is diag(4, 1, 1)/4, so factor by factor a machine word would be lost.
    let matrix = json!([["1", "0", "0"], ["0", "0", "3"], ["0", "1/12", "0"]]);
    let inverse = json!([[["-1", "0", "0"], ["0", "-1", "0"], ["0", "0", "-1"]]]);
    let draft = evidence(json!([matrix]), &["1"], &["1", "0", "0"], inverse).with("product", vec![1; 100]);
    assert_gives(&draft, "1");
}

#[test]
fn a_complex_family_acts_in_real_form() {
    let draft = rotation().with("matrices", scalars(&["3+4i"]));
    assert_gives(&draft, "5");
    draft.with("matrices", scalars(&["3-4i"])).assert_fails(Eigenpair, "Newton");
    draft.with("inverse/1/0", ["0"]).assert_fails(Shape, "a row");
}
