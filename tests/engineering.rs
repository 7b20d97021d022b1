//! Families that oscillate or are badly scaled.

mod support;

use jsr_prove::{Goal, Settings};
use nalgebra::DMatrix;
use serde_json::json;
use support::*;

/// Two coupled, damped oscillators, sampled at three periods.
const SAMPLED: &str = include_str!("../examples/sampled-oscillators.json");

fn sampled_oscillators() -> Vec<DMatrix<f64>> {
    let file: serde_json::Value = serde_json::from_str(SAMPLED).unwrap();
    let matrix = |rows: &serde_json::Value| DMatrix::from_fn(4, 4, |i, k| rows[i][k].as_f64().unwrap());
    file["matrices"].as_array().unwrap().iter().map(matrix).collect()
}

fn text(matrices: &[DMatrix<f64>]) -> String {
    let rows = |matrix: &DMatrix<f64>| matrix.row_iter().map(|row| row.iter().copied().collect()).collect();
    json!(matrices.iter().map(rows).collect::<Vec<Vec<Vec<f64>>>>()).to_string()
}

#[test]
fn an_ellipsoid_proves_a_sampled_system_in_any_units_order_and_orientation() {
    let plain = sampled_oscillators();
    let radius = plain[0].complex_eigenvalues().map(|value| value.norm()).max();
    let units = [1e-3, 7.0, 1e4, 0.2];
    let in_units = |matrix: &DMatrix<f64>| DMatrix::from_fn(4, 4, |i, k| matrix[(3 - i, 3 - k)] * units[i] / units[k]);
    let transposed = plain.iter().map(DMatrix::transpose).collect();
    let reordered = plain.iter().rev().map(in_units).collect();
    for family in [plain, transposed, reordered] {
        let verdict = exact(&problem(&text(&family)));
        assert_encloses(&verdict, radius);
        assert_eq!(verdict.to_json()["norms"], json!(["ellipsoid"]));
    }
}

#[test]
fn an_ellipsoid_does_not_depend_on_the_threads() {
    let family = problem(SAMPLED);
    let bytes = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| prove(&family, &Settings::default()).1.certificate.to_bytes())
    };
    assert_eq!(bytes(1), bytes(3));
}

/// After Guglielmi and Zennaro 2009.
#[test]
fn a_rotation_beside_a_nilpotent_matrix_is_stable() {
    let mut settings = Settings::default();
    settings.goal = Goal::Below(1.into());
    let (_, outcome) = prove(&problem("{[-0.475 -0.8227; 0.8227 -0.475], [0 1.045; 0 0]}"), &settings);
    assert_eq!(outcome.below, Some(true));
}

/// Their complex hulls have real vertices and zero images.
#[test]
fn small_integer_pairs_with_degenerate_orbits() {
    for (text, value) in [
        ("{[-1 -1 -1; 0 -1 1; -1 0 0], [-1 -1 1; 1 1 -1; 0 0 0]}", 1.543_689_012_692_076),
        ("{[-1 0 0 0; -1 0 0 0; 0 0 0 0; 0 0 0 0], [1 -1 -1 0; 0 0 0 0; 1 1 1 1; 0 0 1 0]}", 1.465_571_231_876_768),
    ] {
        assert_encloses(&exact(&problem(text)), value);
    }
}
