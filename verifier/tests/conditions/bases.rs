//! Rules `approximate-basis` and `algebraic-basis`, which state the matrices that they pass on.

use crate::common::draft::{Draft, diagonal, scalars};
use jsr_verify::Condition::*;
use serde_json::{Value, json};

/// In the basis T = S = (1).
fn near(entries: &[&str], centres: &[&str], radius: &str) -> Draft {
    let change =
        json!({"inverse": [["1"]], "matrices": scalars(centres), "matrix": [["1"]], "precision": 64, "radius": radius});
    Draft::new(scalars(entries), json!({"approximate-basis": {"change": change, "proof": "column-sums"}}))
}

#[test]
fn an_approximate_basis_passes_on_intervals() {
    Draft::frozen("approximate-basis").assert_finds("0", "2.4144");
    near(&["1"], &["0"], "3").assert_finds("0", "3");
    // Each interval varies by itself, so equal centres are no copies.
    let copy = json!({"subfamily": {"fates": ["keep", {"same": 1}], "proof": "column-sums"}});
    near(&["1", "1"], &["1", "1"], "0.1").with("approximate-basis/proof", copy).assert_fails(Subfamily, "matrix 2");
}

#[test]
fn the_radius_is_twice_the_residual_of_each_matrix() {
    near(&["1", "2"], &["1", "1.9"], "0.2001").assert_finds("0", "2.1001");
    near(&["1", "2"], &["1", "1.9"], "0.1999").assert_fails(Inverse, "matrix 2 is further");
    near(&["1±0.1"], &["1"], "0.2001").assert_finds("0", "1.2001");
    near(&["1±0.1"], &["1"], "0.1999").assert_fails_for_a_prover(Inverse, "matrix 1 is further");
}

#[test]
fn the_residual_is_measured_in_the_new_basis() {
    // An error of 10⁻⁶ in the old lower corner is one of 10⁻³ in the new.
    let draft = Draft::frozen("approximate-basis");
    draft.with("/family/matrices/0/1/0", "0.001001").assert_fails(Inverse, "matrix 1 is further");
    draft.with("/family/matrices/0/0/1", "1000.001").assert_finds("0", "2.4144");
}

#[test]
fn the_basis_is_the_one_whose_columns_are_listed() {
    // In real form 3 + 4i is [[3, −4], [4, 3]], which this shear turns into [[−1, −8], [4, 7]].
    let sheared = |matrix: Value| {
        let draft = near(&["3+4i"], &["0"], "1e-9").with("change/matrices/0", matrix);
        draft.with("change/matrix", [["1", "1"], ["0", "1"]]).with("change/inverse", [["1", "-1"], ["0", "1"]])
    };
    sheared(json!([["-1", "-8"], ["4", "7"]])).assert_finds("0", "15.000000002");
    sheared(json!([["7", "-8"], ["4", "-1"]])).assert_fails(Inverse, "further");
}

#[test]
fn the_approximate_inverse_has_a_defect_of_at_most_a_half() {
    let draft = near(&["1"], &["1"], "0.1");
    draft.with("change/inverse", [["0.501"]]).assert_finds("0", "1.1");
    draft.with("change/inverse", [["0.499"]]).assert_fails(Inverse, "too far off");
}

#[test]
fn an_approximate_change_has_its_shape() {
    near(&["1", "5"], &["1"], "0.1").assert_fails(Shape, "list of matrices");
    near(&["1"], &["1", "1"], "0.1").assert_fails(Shape, "list of matrices");
    near(&["1"], &["1"], "0.1").with("change/matrices/0", diagonal("1", "1")).assert_fails(Shape, "a matrix");
    near(&["1"], &["1±0"], "0.1").assert_fails(Rational, "1±0");
    near(&["1"], &["1"], "0").assert_fails(Scale, "not positive");
}

#[test]
fn an_algebraic_basis_gives_exactly_the_stated_matrices() {
    let draft = Draft::frozen("algebraic-basis");
    draft.assert_valid();
    draft.with("change/matrices/0/1/0", "1e-100").assert_fails(Inverse, "matrix 1 is not the stated one");
    draft.with("change/matrices/1/0/0", "1+sqrt(2)").assert_fails(Inverse, "matrix 2 is not the stated one");
    draft.with("/family/matrices/1/1/0", "1e-100").assert_fails(Inverse, "matrix 2 is not the stated one");
    draft.with("change/inverse/0/0", ["1e-100"]).assert_fails(Inverse, "do not give I");
    draft.with("change/inverse/1/1", ["0", "1"]).assert_fails(Inverse, "do not give I");
}

#[test]
fn the_hints_of_the_new_matrices_are_checked_too() {
    let draft = Draft::frozen("algebraic-basis");
    draft.with("change/matrices/0/0/0", "sqrt(3)").assert_fails(Rational, "hint 3 is not a root");
    draft.with("change/matrices/0/0/1", "1±0").assert_fails(Rational, "algebraic number");
    draft.without("hints/5").assert_fails(Shape, "a hint is missing");
    draft.with("hints/-", ["0", "1"]).assert_fails(Shape, "more hints");
}

#[test]
fn an_algebraic_change_has_its_shape() {
    let draft = Draft::frozen("algebraic-basis");
    draft.without("change/matrices/1").assert_fails(Shape, "list of matrices");
    draft.with("change/matrices", scalars(&["1", "1"])).assert_fails(Shape, "not 2×2");
    draft.with("change/matrices/0/0/1", "1+i").assert_fails(Shape, "not real");
    draft.with("change/matrices/1", [["1"]]).assert_fails(Family, "in the new basis");
    draft.without("change/matrix/1/1").assert_fails(Shape, "a row");
    draft.with("field/alpha", ["1"]).assert_fails(Shape, "has an α");
}

#[test]
fn the_last_corner_of_a_larger_matrix_is_compared_too() {
    let rows = |corner: &str| json!([[["1", "0", "0"], ["0", "1", "0"], ["0", "0", corner]]]);
    let identity = json!([[["1"], [], []], [[], ["1"], []], [[], [], ["1"]]]);
    let draft = Draft::frozen("algebraic-basis").with("/family/matrices", rows("2")).with("hints", json!([]));
    let draft = draft.with("change/matrix", &identity).with("change/inverse", &identity);
    draft.with("change/matrices", rows("2")).assert_finds("0", "2");
    draft.with("change/matrices", rows("1")).assert_fails(Inverse, "matrix 1 is not the stated one");
}
