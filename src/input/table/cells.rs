//! Cells as spreadsheets write them: decimal commas, and look-alikes that are no arithmetic.

use super::caption::{is_r_row, r_column};
use crate::input::advice::{self, Tool};
use crate::input::entry::normal::short_decimal;
use crate::input::entry::{self, divides_by_imaginary, has_decimal_comma, is_missing};
use crate::input::error::{Result, ensure, quote};
use crate::input::words::{is_ellipsis, is_letter};
use jsr_verify::format::Number;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

/// Whether its comma marks decimals, and could not as well group thousands.
pub fn shows_decimal_comma(cell: &str) -> bool {
    let (head, tail) = cell.trim_start_matches(['+', '-']).split_once(',').unwrap_or_default();
    let could_group =
        head.len() <= 3 && !head.starts_with('0') && tail.bytes().take_while(u8::is_ascii_digit).count() == 3;
    has_decimal_comma(cell) && !could_group
}

pub fn number(cell: &str, mark: DecimalMark) -> Result<Number> {
    if mark == DecimalMark::Comma && !cell.contains('[') {
        ensure!(
            !cell.contains('.'),
            "{} has a point where commas mark decimals; write no thousands separators",
            quote(cell)
        );
        return number(&cell.replace(',', "."), DecimalMark::Point);
    }
    if let Some(number) = short_decimal(cell) {
        return Ok(number);
    }
    if is_ellipsis(cell) {
        return advice::abridged(Tool::Unknown);
    }
    ensure!(!has_several_lists(cell), "{} holds lists, and is no entry of a table", quote(cell));
    ensure!(!cell.ends_with([',', ';']), "{} ends in a separator; use one separator throughout", quote(cell));
    ensure!(
        !is_position(cell),
        "{} is a position in the display of a sparse matrix; show full(A) or A.toarray()",
        quote(cell)
    );
    ensure!(
        !has_decimal_comma(cell),
        "the comma in {} could mark decimals, group thousands or part two entries; for decimals, give --decimal-comma",
        quote(cell)
    );
    ensure!(!is_bracketed_amount(cell), "{} could be negative, as in accounts; write it without brackets", quote(cell));
    ensure!(!has_trailing_minus(cell), "{} could be negative, as in accounts; write the minus first", quote(cell));
    ensure!(!is_date(cell), "{} looks like a date, which a spreadsheet may have made of a fraction", quote(cell));
    ensure!(!is_two_entries(cell), "{} could be one entry or two; use one separator throughout", quote(cell));
    ensure!(
        !has_lost_exponent(cell),
        "{} could be a sum, or have lost the mark of its exponent; write it as in 1.5e-3",
        quote(cell)
    );
    ensure!(!is_range(cell), "{} could be a range or a difference; write an interval as 1±0.1", quote(cell));
    if let Some(amount) = imaginary_fraction(cell) {
        return entry::number(&format!("{amount}*i"));
    }
    ensure!(!divides_by_imaginary(cell), "{} is ambiguous; write i/2 or 1/(2i)", quote(cell));
    entry::number(cell)
}

/// The `1/2 + 1/3` of `1/2 + 1/3i`, which is how `format rat` shows 1/2 + i/3.
fn imaginary_fraction(cell: &str) -> Option<&str> {
    let amount = cell.strip_suffix('i')?;
    let is_fraction = |part: &str| part.trim_start_matches('-').split('/').all(is_digits);
    match amount.split_whitespace().collect::<Vec<_>>()[..] {
        [re, "+" | "-", im] if is_fraction(re) && is_fraction(im) && im.contains('/') => Some(amount),
        _ => None,
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn in_parentheses(cell: &str) -> Option<&str> {
    cell.strip_prefix('(')?.strip_suffix(')').map(str::trim)
}

/// As entries, `[[1, 2], [3, 4]]` and `[1, 2]*[3, 4]` would be made of intervals.
fn has_several_lists(cell: &str) -> bool {
    cell.match_indices('[').filter(|&(at, _)| !cell[..at].ends_with(char::is_alphabetic)).count() > 1
}

fn is_position(cell: &str) -> bool {
    in_parentheses(cell)
        .and_then(|inner| inner.split_once(','))
        .is_some_and(|(i, j)| is_digits(i) && is_digits(j.trim()))
}

fn is_bracketed_amount(cell: &str) -> bool {
    in_parentheses(cell).is_some_and(|inner| !inner.starts_with('-') && short_decimal(inner).is_some())
}

fn has_trailing_minus(cell: &str) -> bool {
    cell.strip_suffix('-').and_then(short_decimal).is_some()
}

fn is_date(cell: &str) -> bool {
    ['-', '/'].iter().any(|&mark| cell.split(mark).count() == 3 && cell.split(mark).all(is_digits))
}

/// As in `1 -2`, but not `1 - 2` or `1 -2i`.
fn is_two_entries(cell: &str) -> bool {
    let signed = |three: &[u8]| three[0].is_ascii_whitespace() && b"+-".contains(&three[1]) && three[2] != b' ';
    cell.as_bytes().windows(3).any(signed) && !cell.ends_with(['i', 'j', ')', ']'])
}

/// As in `1.5*10-3`, `10-3`, or Fortran's `0.25+100` for 0.25e+100.
fn has_lost_exponent(cell: &str) -> bool {
    let Some((base, exponent)) = cell.trim_start_matches(['+', '-']).rsplit_once(['+', '-']) else { return false };
    let ends_in_ten = base.rsplit('*').next().is_some_and(|last| last.trim() == "10");
    let is_fortran = short_decimal(base).is_some() && (exponent.len() == 3 || base.contains('.'));
    is_digits(exponent.trim()) && (ends_in_ten || is_fortran)
}

/// As in `0.9-1.1` and `1/2-3/4`. What is taken from a larger whole number, as in `1-0.1`, is a difference.
fn is_range(cell: &str) -> bool {
    let size = |text: &str| match text.split_once('/') {
        Some((p, q)) => Some(p.trim().parse::<f64>().ok()? / q.trim().parse::<f64>().ok()?),
        None => text.trim().parse::<f64>().ok(),
    };
    cell.match_indices('-').any(|(at, _)| {
        let (start, end) = (cell[..at].trim(), &cell[at + 1..]);
        let Some((from, to)) = size(start).zip(size(end)) else { return false };
        from <= to || start.contains('.') || is_digits(end.trim())
    })
}

/// Whether it is a number with either decimal mark.
pub fn is_number(cell: &str) -> bool {
    number(cell, DecimalMark::Point).is_ok() || has_decimal_comma(cell) && number(cell, DecimalMark::Comma).is_ok()
}

/// Whether it could name a row or a column, as opposed to a number or a failed attempt at one.
pub fn is_label(cell: &str) -> bool {
    if !cell.trim_start_matches(['(', '[', '<', '#', '*', '$', '\\', '\'', '`']).starts_with(is_letter) {
        return r_column(cell).is_some() || is_r_row(cell) || cell.strip_prefix('#').is_some_and(is_digits);
    }
    let is_formula = ["sqrt(", "exp(", "log(", "sin(", "cos("].iter().any(|call| cell.contains(call));
    !(is_formula || cell.contains('=') || is_missing(cell) || is_number(cell))
}

/// Beside other labels, `E`, `I` and `i` are labels too, and no constants.
pub fn could_be_label(cell: &str) -> bool {
    is_label(cell) || cell.len() == 1 && cell.starts_with(is_letter)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn look_alikes_are_no_arithmetic() {
        for cell in
            ["0.9-1.1", "1 - 2", "0.25-100", "0.25+100", "1.23(4)", "1 1/2", "1/2i", "1.5 E-3", "(2)", "5%", "1'"]
        {
            assert!(number(cell, DecimalMark::Point).is_err(), "{cell}");
        }
        for (cell, meant) in [
            ("1-1e-3", "0.999"),
            ("1-1/4", "0.75"),
            ("1-0.1", "0.9"),
            ("1/2-1/4", "0.25"),
            ("1/2 -   1/4i", "1/2 -   1/4*i"),
        ] {
            assert_eq!(number(cell, DecimalMark::Point), Ok(Number::from_text(meant)));
        }
    }
}
