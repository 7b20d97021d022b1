//! Rule `lower`, with a trace or a non-negative vector.

use crate::common::draft::{Draft, diagonal, lower, rational, scalars};
use jsr_verify::Condition::*;
use serde_json::{Value, json};

fn positive(matrices: Value, vector: &[&str]) -> Draft {
    lower(matrices, json!({"positive": {"precision": 64, "product": [1], "vector": vector}}))
}

fn trace(matrices: Value, product: &[u32]) -> Draft {
    lower(matrices, json!({"trace": {"powers": {"precision": 64, "squarings": 0, "traces": 1}, "product": product}}))
}

/// Each matrix is a step round a cycle, so A1·A2·A3 has the eigenvalue 8 and A3·A2·A1 is zero.
fn steps() -> Value {
    [(1, 2), (2, 3), (3, 1)].iter().map(|(i, k)| json!({"entries": [[i, k, "2"]], "size": 3})).collect()
}

#[test]
fn a_word_is_multiplied_from_the_left_and_its_root_taken() {
    let vector = positive(steps(), &["1", "0", "0"]);
    vector.with("product", [1, 2, 3]).assert_finds("2", "2");
    vector.with("product", [3, 2, 1]).assert_finds("0", "2");
    let powers = |word| trace(steps(), word).with("powers/squarings", 50);
    powers(&[1, 2, 3]).assert_finds("2", "2");
    powers(&[3, 2, 1]).assert_finds("0", "2");
}

#[test]
fn the_least_ratio_counts_where_the_vector_is_positive() {
    let matrices = json!([[["1", "2"], ["3", "4"]]]);
    positive(matrices.clone(), &["2", "1"]).assert_finds("2", "6");
    positive(matrices.clone(), &["1", "4"]).assert_finds("4.75", "6");
    positive(matrices, &["0", "1"]).assert_finds("4", "6");
}

#[test]
fn an_interval_counts_at_its_worst() {
    positive(scalars(&["[2,3]"]), &["1"]).assert_finds("2", "3");
    trace(scalars(&["[-3,-2]"]), &[1, 1]).finding().products.iter().for_each(|it| assert!(it.upper <= rational("2")));
    trace(scalars(&["[-3,2]"]), &[1]).assert_finds("0", "3");
    // The rounding error of the large entry exceeds the small one, and a negative ratio must not count by its size.
    positive(json!([diagonal("1", "0")]), &["1", "1e-100"]).assert_finds("0", "1");
}

#[test]
fn the_family_and_the_vector_are_non_negative() {
    for entry in ["-1", "-1/2^9", "-1e-100", "[-1e-100,1]", "1+i"] {
        positive(scalars(&["1", entry, "1"]), &["1"]).assert_fails(Nonnegative, "a matrix");
    }
    let draft = |vector| positive(json!([diagonal("1", "1")]), vector);
    draft(&["1", "-1e-100"]).assert_fails(Nonnegative, "negative entry");
    draft(&["0", "0"]).assert_fails(Nonnegative, "is zero");
    draft(&["1"]).assert_fails(Shape, "a vector");
    draft(&["1", "1", "1"]).assert_fails(Shape, "a vector");
    draft(&["1", "i"]).assert_fails(Rational, "not rational");
}

#[test]
fn evidence_has_a_word_and_a_precision() {
    for draft in [positive(scalars(&["1"]), &["1"]), trace(scalars(&["1"]), &[1])] {
        draft.with("product", json!([])).assert_fails(Word, "no factors");
        draft.with("product", [2]).assert_fails(Index, "matrix 2");
        draft.with("precision", 63).assert_fails(Shape, "below 64 bits");
    }
}
