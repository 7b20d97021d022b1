//! Cells as spreadsheets write them: decimal commas, and look-alikes that are no arithmetic.

use super::line::{Line, Separator};
use crate::input::InputOptions;
use crate::input::entry::normal::short_decimal;
use crate::input::entry::{self, has_decimal_comma, is_missing};
use crate::input::error::{Result, ensure, quote};
use jsr_verify::format::Number;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    /// Semicolons announce decimal commas, unless each comma could as well group thousands.
    pub fn detect<'a>(rows: impl Iterator<Item = &'a Line<'a>>, separator: Separator, options: &InputOptions) -> Self {
        let mut cells = rows.flat_map(|row| &row.cells);
        let is_evident = |cell: &&str| has_decimal_comma(cell) && !could_group_thousands(cell);
        if options.decimal_comma || separator == Separator::Semicolon && cells.any(is_evident) {
            Self::Comma
        } else {
            Self::Point
        }
    }
}

fn could_group_thousands(cell: &str) -> bool {
    let (head, tail) = cell.trim_start_matches(['+', '-']).split_once(',').unwrap_or_default();
    head.len() <= 3 && !head.starts_with('0') && tail.bytes().take_while(u8::is_ascii_digit).count() == 3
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
    ensure!(
        !has_decimal_comma(cell),
        "the comma in {} could mark decimals, group thousands or part two entries; for decimals, give --decimal-comma",
        quote(cell)
    );
    ensure!(!is_bracketed_amount(cell), "{} could be negative, as in accounts; write it without brackets", quote(cell));
    ensure!(!is_date(cell), "{} looks like a date, which a spreadsheet may have made of a fraction", quote(cell));
    ensure!(!is_two_entries(cell), "{} could be one entry or two; use one separator throughout", quote(cell));
    entry::number(cell)
}

fn is_bracketed_amount(cell: &str) -> bool {
    let inner = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    inner.is_some_and(|inner| !inner.starts_with('-') && short_decimal(inner.trim()).is_some())
}

fn is_date(cell: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    ['-', '/'].iter().any(|&mark| cell.split(mark).count() == 3 && cell.split(mark).all(is_digits))
}

/// As in `1 -2`, but not `1 - 2` or `1 -2i`.
fn is_two_entries(cell: &str) -> bool {
    let signed = |three: &[u8]| three[0].is_ascii_whitespace() && b"+-".contains(&three[1]) && three[2] != b' ';
    cell.as_bytes().windows(3).any(signed) && !cell.ends_with(['i', 'j', ')', ']'])
}

/// Whether it is a number with either decimal mark.
pub fn is_number(cell: &str) -> bool {
    number(cell, DecimalMark::Point).is_ok() || has_decimal_comma(cell) && number(cell, DecimalMark::Comma).is_ok()
}

/// Whether it is text, as opposed to a number or a failed attempt at one.
pub fn is_word(cell: &str) -> bool {
    let starts_as_number =
        cell.trim_start_matches(['+', '-', '.', '(']).starts_with(|first: char| first.is_ascii_digit());
    let is_formula = ["sqrt(", "exp(", "log(", "sin(", "cos("].iter().any(|call| cell.contains(call));
    !(starts_as_number || cell.is_empty() || is_formula || is_missing(cell) || is_number(cell))
}
