//! The value of an expression in the verifier's grammar.

use super::normal;
use crate::input::error::{Result, ensure, quote};
use jsr_verify::Meter;
use jsr_verify::arithmetic::expression::Value;
use jsr_verify::format::Number;
use num_traits::Zero;

/// Reads an expression that a reader put together, so has no spelling to keep.
pub fn evaluate(expression: &str) -> Result<Number> {
    if let Some(number) = normal::short_decimal(expression) {
        return Ok(number);
    }
    require_present(expression)?;
    let spelled = Number::from_text(expression);
    Ok(match spelled.survey(&Meter::trusting())? {
        Value::Exact(parts) => normal::gaussian(&parts),
        enclosed => real_rational(&enclosed).unwrap_or(spelled),
    })
}

pub fn real_rational(value: &Value) -> Option<Number> {
    match value {
        Value::Exact([re, im]) => im.is_zero().then(|| normal::rational(re)),
        Value::Enclosed(parts) => parts.iter().all(|part| part.is_zero()).then_some(Number::ZERO),
    }
}

pub fn negated(number: &Number) -> Result<Number> {
    match *number {
        Number::Decimal { digits, places } => Ok(Number::Decimal { digits: -digits, places }),
        _ => evaluate(&format!("-({number})")),
    }
}

pub fn require_present(text: &str) -> Result<()> {
    ensure!(!is_missing(text), "{} is not a finite number", quote(text));
    Ok(())
}

/// Whether it is how some program writes a missing or infinite value.
pub fn is_missing(text: &str) -> bool {
    const WORDS: [&str; 11] =
        ["nan", "inf", "infinity", "∞", "na", "<na>", "n/a", "null", "none", "missing", "indeterminate"];
    const SPREADSHEET_ERRORS: [&str; 7] = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"];
    // Other languages have their own words, and a column that is too narrow shows ####.
    let first_cell = text.split([',', ';', '\t']).next().unwrap_or(text);
    let is_error = first_cell.strip_prefix('#').is_some_and(|word| {
        let is_shouted =
            word.len() > 3 && word.ends_with(['!', '?']) && !word.contains(|it: char| it == ' ' || it.is_lowercase());
        let is_hidden = word.len() > 1 && first_cell.len() < text.len() && word.trim_matches('#').is_empty();
        is_shouted || is_hidden || ["NV", "N/D", "N/B"].contains(&word)
    });
    let unsigned = text.trim_start_matches(['+', '-']);
    is_error
        || WORDS.iter().any(|word| unsigned.eq_ignore_ascii_case(word))
        || SPREADSHEET_ERRORS.iter().any(|error| text.starts_with(error))
}
