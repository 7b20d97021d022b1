//! Cuts lines into cells, and tells rows of numbers from titles.

use super::cells::{is_number, is_word};
use crate::input::InputOptions;
use crate::input::entry::is_missing;

/// The lines, and the bytes of each, that the separator is judged by.
const SAMPLE: (usize, usize) = (40, 2000);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    Tab,
    Semicolon,
    Comma,
    Spaces,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Blank,
    Title,
    Row,
    /// `1.0e+03 *`, above a matrix that MATLAB displays.
    ScaleFactor,
}

pub struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
    /// Trimmed, without quotes, and without the empty cells at the end.
    pub cells: Vec<&'a str>,
    pub role: Role,
}

pub fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    (line.starts_with(['#', '%']) || line.starts_with("//")) && !is_missing(line)
}

pub fn split(text: &str, separator: Separator) -> impl Iterator<Item = Line<'_>> {
    let lines = (1..).zip(text.lines()).filter(|(_, text)| !text.starts_with("sep="));
    lines.map(move |(number, text)| {
        let cells = if is_comment(text) { Vec::new() } else { separator.cells(text) };
        Line { number, text: text.trim(), role: role(&cells), cells }
    })
}

fn role(cells: &[&str]) -> Role {
    let filled = || cells.iter().filter(|cell| !cell.is_empty());
    let (Some(first), Some(last)) = (filled().next(), cells.last()) else { return Role::Blank };
    let words = filled().filter(|cell| is_word(cell)).count();
    let others = filled().count() - words;
    if last.ends_with([':', '=']) || words > others || words == others && is_word(first) {
        Role::Title
    } else if *last == "*" {
        Role::ScaleFactor
    } else {
        Role::Row
    }
}

impl Separator {
    /// The one that makes the most rows of numbers, and then the most numbers.
    pub fn detect(text: &str, options: &InputOptions) -> Self {
        let lines = text.lines().filter(|line| !line.trim().is_empty() && !is_comment(line)).take(SAMPLE.0);
        let sample: Vec<&str> = lines.map(|line| line.get(..SAMPLE.1).unwrap_or(line)).collect();
        let score = |separator: &Self| {
            let rows = sample.iter().map(|line| separator.cells(line)).filter(|cells| cells.len() > 1);
            rows.fold((0, 0), |(clean_rows, numbers), cells| {
                let is_clean = cells.iter().all(|cell| cell.is_empty() || is_number(cell));
                (clean_rows + usize::from(is_clean), numbers + cells.iter().filter(|cell| is_number(cell)).count())
            })
        };
        let commas_are_decimal = options.decimal_comma && !text.contains('"');
        // The last of equals wins.
        let candidates = [Self::Spaces, Self::Comma, Self::Semicolon, Self::Tab].into_iter();
        candidates.filter(|&it| it != Self::Comma || !commas_are_decimal).max_by_key(score).unwrap_or(Self::Spaces)
    }

    fn cells(self, line: &str) -> Vec<&str> {
        let line = line.split_once(" # ").map_or(line, |(content, _comment)| content);
        let (mut cells, mut start, mut quoted) = (Vec::new(), 0, false);
        for (at, byte) in line.bytes().enumerate() {
            quoted ^= byte == b'"';
            if !quoted && self.parts_at(line, start, at) {
                cells.push(unquote(&line[start..at]));
                start = at + 1;
            }
        }
        cells.push(unquote(&line[start..]));
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        cells
    }

    /// Whether the byte ends the cell that began at `start`.
    fn parts_at(self, line: &str, start: usize, at: usize) -> bool {
        match (self, line.as_bytes()[at]) {
            (Self::Tab, b'\t') | (Self::Semicolon, b';') | (Self::Comma, b',') => true,
            (Self::Spaces, b' ' | b'\t') if !line.as_bytes().get(at + 1).is_some_and(u8::is_ascii_whitespace) => {
                // A sign with a space on either side joins, as in 1 + 2i.
                let (cell, rest) = (line[start..at].trim(), &line[at + 1..]);
                let joins = ["+ ", "- "].iter().any(|sign| rest.starts_with(sign))
                    || cell.ends_with(" +")
                    || cell.ends_with(" -");
                !cell.is_empty() && !joins
            }
            _ => false,
        }
    }
}

fn unquote(cell: &str) -> &str {
    let cell = cell.trim();
    cell.strip_prefix('"').and_then(|inner| inner.strip_suffix('"')).map_or(cell, str::trim)
}
