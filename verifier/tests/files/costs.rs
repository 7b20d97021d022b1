//! Files that are small beside the memory or work that they ask for, each by another route.

use crate::common::files::{body, normal, seal, zero_matrices};
use jsr_verify::{Error, Limit, Limits};
use serde_json::{Value, json};

/// Limits far below the defaults keep the files small and the tests quick.
#[track_caller]
fn assert_stopped(body: Value, expected: Limit) {
    let limits = Limits { max_memory: 4 << 20, max_work: Some(1 << 32), ..Limits::default() };
    assert_stopped_by(&limits, body, expected);
}

#[track_caller]
fn assert_stopped_by(limits: &Limits, body: Value, expected: Limit) {
    let outcome = jsr_verify::verify(&seal(body), limits).map(|verdict| verdict.summary());
    assert!(matches!(outcome, Err(Error::Limit { limit, .. }) if limit == expected), "{outcome:?}");
}

fn algebraic(attained: Value, polynomial: Value) -> Value {
    let algebraic = json!({"attained": [attained], "interval": ["1", "1"], "polynomial": polynomial, "precision": 64});
    json!({"lower": {"evidence": {"algebraic": algebraic}, "proof": normal(64, 0)}})
}

fn diagonal(n: usize, entry: &str) -> Value {
    json!([{"entries": (1..=n).map(|i| json!([i, i, entry])).collect::<Vec<_>>(), "size": n}])
}

#[test]
fn short_lists_and_strings_are_weighed_before_they_are_parsed() {
    let proof = json!({"basis": {"inverse": vec![[""]; 30_000], "matrix": [], "proof": normal(64, 0)}});
    assert_stopped(body(json!([[["1"]]]), proof), Limit::Memory);
}

#[test]
fn numbers_with_exponents() {
    let rows = vec![vec!["1e5000"; 50]; 50];
    let proof = json!({"basis": {"inverse": [], "matrix": rows, "proof": normal(64, 0)}});
    assert_stopped(body(zero_matrices(1, 50), proof), Limit::Memory);
}

#[test]
fn traces_of_empty_matrices() {
    let limits = Limits { max_work: Some(100_000_000), ..Limits::default() };
    assert_stopped_by(&limits, body(zero_matrices(20, 1000), normal(64, 0)), Limit::Work);
}

#[test]
fn large_spectral_radii_of_many_matrices() {
    assert_stopped(body(json!(vec![[["1e5000"]]; 2000]), normal(64, 0)), Limit::Memory);
}

#[test]
fn a_form_that_grows_along_a_word() {
    let form = json!({"form": {"matrix": vec![vec![["1"]; 30]; 30], "product": [1, 1]}});
    assert_stopped(body(diagonal(30, "1e4000"), algebraic(form, json!(["-1", "1"]))), Limit::Memory);
}

#[test]
fn a_vector_that_fills_a_large_field() {
    let polynomial = [vec!["-99e1000"], vec!["1e1000"; 99]].concat();
    let vector = json!({"eigenvector": {"product": [1], "vector": vec![["1"]; 200]}});
    assert_stopped(body(diagonal(200, "1"), algebraic(vector, json!(polynomial))), Limit::Memory);
}

#[test]
fn a_long_radius_copied_into_every_daubechies_entry() {
    let mut file = body(json!([[["1"]]]), normal(64, 0));
    let (factor, radius) = (["0.6830127", "-0.1830127"], format!("0.001{}", " ".repeat(3 << 20)));
    file["construction"] = json!({"daubechies": {"factor": factor, "precision": 64, "radius": radius}});
    assert_stopped(file, Limit::Memory);
}

#[test]
fn vertices_far_larger_than_the_precision_allows_for() {
    let vertex = |definition| json!({"definition": definition, "images": ["cycle"]});
    let mut vertices = vec![vertex(json!({"rounded": [1, 1]})); 150];
    vertices[0] = vertex(json!({"explicit": vec!["1e300"; 100]}));
    let polytope = json!({"hull": "cone", "interior": {"points": [1]}, "precision": {"leaves": 1120, "roots": 1120},
        "stretch": 1, "upper": "1", "vertices": vertices});
    assert_stopped(body(diagonal(100, "1"), json!({"polytope": polytope})), Limit::Memory);
}
