//! Transition matrices must hold every coefficient of the iterated mask, or their JSR overstates the smoothness.

use crate::common::files::{body, normal, verify};
use jsr_verify::constructions::subdivision::transition_matrices;
use jsr_verify::format::Number;
use jsr_verify::{Condition, Error, Meter};
use serde_json::json;

/// If each column of the matrices together has all of q, no coefficient leaves the cells at any step.
#[test]
fn no_coefficient_falls_outside_the_cells() {
    for dilation in [-5, -4, -3, -2, 2, 3, 4, 5] {
        for len in 1..30 {
            let q: Vec<Number> = (1..=len).map(Number::integer).collect();
            let tables = transition_matrices(&q, dilation, &Meter::trusting()).unwrap();
            for column in 0..tables[0].size {
                let cells = tables.iter().flat_map(|table| &table.cells).filter(|cell| cell.column == column);
                let found: Vec<&Number> = cells.map(|cell| &cell.number).collect();
                assert!(q.iter().all(|c| found.contains(&c)), "dilation {dilation}, {len} coefficients");
            }
        }
    }
}

#[test]
fn a_step_function_is_not_smooth_with_a_negative_dilation() {
    let mut haar = body(json!([[["0"]], [["0"]]]), normal(64, 0));
    haar["construction"] = json!({"subdivision": {"dilation": -2, "mask": ["1", "1"], "order": 1}});
    haar["claim"]["upper"] = json!("1e-30");
    assert!(matches!(verify(haar), Err(Error::Invalid { condition: Condition::Subdivision, .. })));
}

#[test]
fn the_hat_function_has_exponent_one_with_a_negative_dilation() {
    let mut hat = body(
        json!([[["0", "0.5"], ["0", "0"]], [["0", "0"], ["0.5", "0"]]]),
        json!({"quadratic": {
        "inverse": [["1", "0"], ["0", "1"]], "matrix": [["1", "0"], ["0", "1"]], "precision": 64,
        "products": [[1], [2]], "squarings": 0, "upper": "0.5001"}}),
    );
    hat["construction"] = json!({"subdivision": {"dilation": -2, "mask": ["1", "2", "1"], "order": 2}});
    hat["claim"]["upper"] = json!("0.5001");
    assert!(verify(hat).unwrap().quantity.unwrap().lower.unwrap().starts_with("0.9997"));
}
