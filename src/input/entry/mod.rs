//! One entry of a matrix, from the way it was typed to its exact value.

pub mod normal;
pub mod numeral;
pub mod scalar;
mod typed;
mod value;

pub use value::{evaluate, is_missing, negated};

use super::encoding::plain_characters;
use super::error::{Result, ensure, quote, refusal};
use jsr_verify::Meter;
use jsr_verify::format::Number;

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
    value::require_present(text)?;
    let as_typed = Number::from_text(text);
    let error = match as_typed.survey(&Meter::trusting()) {
        Ok(value) => return Ok(value::real_rational(&value).unwrap_or(as_typed)),
        Err(error) => error,
    };
    if let Some(translated) = typed::translate(text) {
        return evaluate(&translated);
    }
    match look_alike(text) {
        Some(cause) => refusal!("{} {cause}", quote(text)),
        None => Err(error.into()),
    }
}

/// Reads an entry that a format allows to be rational only.
pub fn rational(text: &str) -> Result<Number> {
    let number = number(text)?;
    if matches!(number, Number::Text(_)) {
        number.rational(&Meter::trusting())?;
    }
    Ok(number)
}

/// What is wrong with text that a person would take for a number.
pub fn look_alike(text: &str) -> Option<&'static str> {
    let after_digit = |mark: char| {
        let mut before = text.match_indices(mark).map(|(at, _)| &text[..at]);
        before.any(|before| before.ends_with(|last: char| last.is_ascii_digit()))
    };
    Some(if has_decimal_comma(text) {
        "has a comma; write a decimal point"
    } else if text.contains('×') || text.contains(|symbol| "⁰¹²³⁴⁵⁶⁷⁸⁹".contains(symbol)) {
        "has a raised exponent, or has lost one; write it as in 1.5e-3 or 2^3"
    } else if text.contains(|symbol: char| symbol.is_numeric() && !symbol.is_ascii()) {
        "is not written in plain digits; write a fraction as 1/2"
    } else if text.contains('·') {
        "could be a decimal or a product; write 0.5 or 2*3"
    } else if text.contains('–') {
        "could be a range or a difference; write an interval as 1±0.1"
    } else if after_digit('(') {
        "could be a product or an uncertainty; write 2*(3) or 1.23±0.04"
    } else if after_digit(' ') && text.bytes().all(|byte| byte.is_ascii_digit() || b" -./".contains(&byte)) {
        "is more than one number; write 1 1/2 as 3/2, and no thousands separators"
    } else if after_digit('%') {
        "is a percentage; write 5% as 0.05"
    } else {
        return None;
    })
}

/// Whether it is like `1/2i`, which programs read as 1/(2i) and people often mean as i/2.
pub fn divides_by_imaginary(text: &str) -> bool {
    let is_imaginary = |divisor: &str| {
        numeral::Numeral::split(divisor.trim_start(), &["e", "E"]).is_some_and(|(numeral, _)| numeral.unit.is_some())
    };
    text.split('/').skip(1).any(is_imaginary)
}

/// Whether a comma stands between digits, and does not part the ends of an interval or two arguments.
pub fn has_decimal_comma(text: &str) -> bool {
    let between_digits = |three: &[u8]| three[0].is_ascii_digit() && three[1] == b',' && three[2].is_ascii_digit();
    text.as_bytes().windows(3).any(between_digits) && !text.contains('[')
}
