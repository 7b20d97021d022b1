//! Files that are small beside the memory or work that they ask for, each by another route.

use crate::common::draft::{Draft, alpha_one, unit_body, vertex};
use crate::common::files::{body, normal, seal, zero_matrices};
use jsr_verify::arithmetic::polynomial::product;
use jsr_verify::{Condition, Error, Limit, Limits, Meter};
use serde_json::{Value, json};

/// Limits far below the defaults keep the files small and the tests quick.
#[track_caller]
fn assert_stopped(body: Value, expected: Limit) {
    let limits = Limits { max_memory: 4 << 20, ..work(1 << 32) };
    assert_stopped_by(&limits, body, expected);
}

#[track_caller]
fn assert_stopped_by(limits: &Limits, body: Value, expected: Limit) {
    let outcome = jsr_verify::verify(&seal(body), limits).map(|verdict| verdict.summary());
    assert!(matches!(outcome, Err(Error::Limit { limit, .. }) if limit == expected), "{outcome:?}");
}

fn work(allowed: u64) -> Limits {
    Limits { max_work: Some(allowed), ..Limits::default() }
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
    let proof = json!({"basis": {"inverse": rows, "matrix": rows, "proof": normal(64, 0)}});
    assert_stopped(body(zero_matrices(1, 50), proof), Limit::Memory);
}

#[test]
fn a_long_radius_for_every_entry() {
    let identity: Vec<Vec<&str>> = (0..20).map(|i| (0..20).map(|k| if i == k { "1" } else { "0" }).collect()).collect();
    let radius = format!("1{}", " ".repeat(10_000));
    let zero = vec![vec!["0"; 20]; 20];
    let change =
        json!({"inverse": identity, "matrices": [zero], "matrix": identity, "precision": 64, "radius": radius});
    let proof = json!({"approximate-basis": {"change": change, "proof": "column-sums"}});
    assert_stopped_by(&work(200_000_000), body(zero_matrices(1, 20), proof), Limit::Work);
}

#[test]
fn a_basis_is_measured_before_empty_matrices_are_spread_out() {
    let draft = Draft::frozen("algebraic-basis").with("/family/matrices", zero_matrices(2, 900));
    let file = seal(draft.with("change/matrices", zero_matrices(2, 900)).0);
    let outcome = jsr_verify::verify(&file, &Limits { max_memory: 4 << 20, ..Limits::default() });
    assert!(matches!(outcome, Err(Error::Invalid { condition: Condition::Shape, .. })));
}

#[test]
fn traces_of_empty_matrices() {
    assert_stopped_by(&work(100_000_000), body(zero_matrices(20, 1000), normal(64, 0)), Limit::Work);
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
    let vertex = |definition| vertex(definition, json!(["cycle"]));
    let mut vertices = vec![vertex(json!({"rounded": [1, 1]})); 150];
    vertices[0] = vertex(json!({"explicit": vec!["1e300"; 100]}));
    let polytope = json!({"hull": "cone", "interior": {"points": [1]}, "precision": {"leaves": 1120, "roots": 1120},
        "stretch": 1, "upper": "1", "vertices": vertices});
    assert_stopped(body(diagonal(100, "1"), json!({"polytope": polytope})), Limit::Memory);
}

#[test]
fn a_long_word_applied_to_a_vector() {
    let evidence = json!({"positive": {"precision": 1120, "product": vec![1; 1000], "vector": vec!["1"; 30]}});
    let proof = json!({"lower": {"evidence": evidence, "proof": "column-sums"}});
    assert_stopped_by(&work(200_000_000), body(diagonal(30, "1"), proof), Limit::Work);
}

#[test]
fn many_series_in_one_entry() {
    assert_stopped_by(&work(40_000_000), body(diagonal(1, &["pi"; 100].join("+")), json!("column-sums")), Limit::Work);
}

#[test]
fn a_family_copied_by_each_reduction() {
    let proof = (0..50).fold(json!("column-sums"), |proof, _| json!({"transpose": proof}));
    assert_stopped(body(diagonal(4000, "1"), proof), Limit::Memory);
}

#[test]
fn a_large_form_is_weighed_before_its_rows_are_read() {
    let form = json!({"form": {"matrix": vec![json!([]); 300], "product": [1]}});
    assert_stopped(body(zero_matrices(1, 300), algebraic(form, json!(["-1", "1"]))), Limit::Memory);
}

#[test]
fn exact_vertices_with_long_coordinates() {
    let mut vertices = vec![vertex(json!({"image": [1, 2]}), json!(["cycle", "cycle"])); 1000];
    vertices[0]["definition"] = json!({"explicit": ["1"]});
    let draft = unit_body("cone", &["1", "2^-16000"], json!([])).without("polytope/upper");
    let draft = draft.with("polytope/algebraic", alpha_one(json!([["1"]]))).with("vertices", vertices);
    assert_stopped_by(&Limits { max_memory: 1 << 20, ..work(1 << 40) }, draft.0, Limit::Memory);
}

#[test]
fn polynomials_with_long_coefficients() {
    let long = vec![num_bigint::BigInt::from(1) << 10_000; 10];
    let outcome = product(&long, &long, &Meter::new(&work(100_000), 0));
    assert!(matches!(outcome, Err(Error::Limit { limit: Limit::Work, .. })));
}

/// The first entry would fail condition `number`, so the refusal comes before any entry is evaluated.
#[test]
fn more_series_than_the_work_allows_are_counted_in_the_text() {
    let matrices = json!([[["1/0"]], [[(["log(3)"; 100].join("+"))]]]);
    assert_stopped_by(&work(40_000_000), body(matrices, json!("column-sums")), Limit::Work);
}

/// Its last coefficient is no number, so none has been converted.
#[test]
fn the_length_of_an_element_is_checked_before_its_coefficients() {
    let vector = json!({"eigenvector": {"product": [1], "vector": [["0", "0", "?"]]}});
    let draft = Draft::new(json!([[["1"]]]), algebraic(vector, json!(["-1", "1"])));
    draft.assert_fails(Condition::Shape, "more coefficients than the degree");
}

#[test]
fn a_basis_is_measured_and_weighed_before_it_is_converted() {
    let basis = |inverse: &[Vec<&str>]| json!({"basis": {"inverse": inverse, "matrix": vec![vec!["?"; 140]; 140], "proof": "column-sums"}});
    Draft::new(zero_matrices(1, 140), basis(&[])).assert_fails(Condition::Shape, "a matrix has length 0");
    assert_stopped(body(zero_matrices(1, 140), basis(&vec![vec!["0"; 140]; 140])), Limit::Memory);
}

#[test]
fn many_short_words_or_interior_points() {
    let limits = Limits { max_memory: 1 << 20, ..work(1 << 40) };
    let words = Draft::frozen("quadratic").with("quadratic/products", vec![[1]; 20_000]);
    assert_stopped_by(&limits, words.0, Limit::Memory);
    assert_stopped_by(&limits, Draft::frozen("cone").with("interior/points", vec![1; 70_000]).0, Limit::Memory);
}

/// Its last entry is no number, so none has been converted.
#[test]
fn a_list_of_fractions_is_weighed_before_it_is_converted() {
    let vector = [vec!["0"; 39_999], vec!["?"]].concat();
    let evidence = json!({"positive": {"precision": 64, "product": [1], "vector": vector}});
    let proof = json!({"lower": {"evidence": evidence, "proof": "column-sums"}});
    assert_stopped(body(zero_matrices(1, 40_000), proof), Limit::Memory);
}
