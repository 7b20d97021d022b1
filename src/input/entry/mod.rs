//! One entry of a matrix, from the way it was typed to its exact value.

pub mod normal;

use super::encoding::plain_characters;
use super::error::{Result, ensure, quote, refusal};
use super::literal;
use jsr_verify::Meter;
use jsr_verify::arithmetic::expression::Value;
use jsr_verify::format::Number;
use num_traits::Zero;

/// Reads one entry, as typed in any of the supported languages.
///
/// Rationals get one spelling for each value. Anything else that the verifier can read keeps its own.
pub fn number(text: &str) -> Result<Number> {
    if let Some(number) = normal::short_decimal(text) {
        return Ok(number);
    }
    let text = plain_characters(text);
    let text = text.trim();
    ensure!(!text.is_empty(), "the entry is empty");
    ensure!(!is_missing(text), "{} is not a finite number", quote(text));
    let as_typed = Number::from_text(text);
    match as_typed.survey(&Meter::trusting()) {
        Ok(value) => Ok(real_rational(&value).unwrap_or(as_typed)),
        Err(error) => match literal::translate(text) {
            Ok(translated) => evaluate(&translated),
            Err(_) if has_decimal_comma(text) => refusal!("{} has a comma; write a decimal point", quote(text)),
            Err(_) => Err(error.into()),
        },
    }
}

/// Reads an expression that was put together in the verifier's grammar, so has no spelling to keep.
pub fn evaluate(expression: &str) -> Result<Number> {
    if let Some(number) = normal::short_decimal(expression) {
        return Ok(number);
    }
    ensure!(!is_missing(expression), "{} is not a finite number", quote(expression));
    let spelled = Number::from_text(expression);
    Ok(match spelled.survey(&Meter::trusting())? {
        Value::Exact(parts) => normal::gaussian(&parts),
        enclosed => real_rational(&enclosed).unwrap_or(spelled),
    })
}

fn real_rational(value: &Value) -> Option<Number> {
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

/// Whether it is how some program writes a missing or infinite value.
pub fn is_missing(text: &str) -> bool {
    const WORDS: [&str; 10] = ["nan", "inf", "infinity", "∞", "na", "n/a", "null", "none", "missing", "indeterminate"];
    const SPREADSHEET_ERRORS: [&str; 7] = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"];
    let unsigned = text.trim_start_matches(['+', '-']);
    WORDS.iter().any(|word| unsigned.eq_ignore_ascii_case(word))
        || SPREADSHEET_ERRORS.iter().any(|error| text.starts_with(error))
}

/// Whether a comma stands between digits, and does not part the ends of an interval or two arguments.
pub fn has_decimal_comma(text: &str) -> bool {
    let between_digits = |three: &[u8]| three[0].is_ascii_digit() && three[1] == b',' && three[2].is_ascii_digit();
    text.as_bytes().windows(3).any(between_digits) && !text.contains('[')
}
