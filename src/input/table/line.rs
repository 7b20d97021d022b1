//! Tells rows of numbers from the other lines of a table.

use super::caption::{Caption, is_r_row};
use super::cells::{could_be_label, is_label, is_number};
use super::separator::Separator;
use super::source::Source;
use crate::input::entry::is_missing;
use crate::input::words::is_title;
use std::collections::HashSet;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Also a comment, or a line of dashes.
    Blank,
    Caption(Caption),
    /// Mostly words. It must turn out to be a header or a title.
    Words,
    /// Numbers that label the columns.
    NumberedHeader,
    /// A row that `--header` or Markdown declares to be none.
    GivenHeader,
    Row,
}

pub struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
    /// The bytes of white space before the text.
    pub indent: usize,
    pub cells: Vec<&'a str>,
    pub role: Role,
    /// Whether it ends in the backslash by which pandas says that more columns follow below.
    pub wraps: bool,
}

pub fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    (line.starts_with(['#', '%']) || line.starts_with("//")) && !is_missing(line)
}

/// Whether the cells are `first`, `first + 1`, …
fn count_from<'a>(first: usize, cells: impl IntoIterator<Item = &'a str>) -> bool {
    cells.into_iter().enumerate().all(|(k, cell)| cell.parse().ok() == first.checked_add(k))
}

/// Whether the cells are 0, 1, 2, … or 1, 2, 3, …
pub fn counts<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    count_from(0, cells.clone()) || count_from(1, cells)
}

pub fn classify<'a>(sources: &[Source<'a>], separator: Separator) -> Vec<Line<'a>> {
    let mut lines: Vec<Line> = Vec::new();
    let mut row_labels = HashSet::new();
    let mut above_rules = Vec::new();
    for &(number, text) in sources {
        let mut line = Line::new(number, text, separator, lines.last());
        match (line.role, &line.cells[..]) {
            (Role::Row, [first, ..]) if is_label(first) => {
                row_labels.insert(*first);
            }
            // The last piece of a wrapped display may have one column, and then looks like `Matrix 1`.
            (Role::Words, [first, entry]) if row_labels.contains(first) && is_number(entry) => line.role = Role::Row,
            _ => {}
        }
        if separator == Separator::Bar && is_markdown_rule(&line.cells) {
            above_rules.extend(lines.len().checked_sub(1));
        } else if !is_rule(&line.cells) {
            lines.push(line);
        } else if line.cells.len() == 1 && separator != Separator::Bar {
            // One long line parts two matrices. The rule under the columns of a header parts nothing.
            lines.push(Line { cells: Vec::new(), role: Role::Blank, ..line });
        }
    }
    drop_empty_margin(&mut lines);
    for k in 0..lines.len() {
        if is_numbered_header(&lines[k], &lines[k + 1..]) {
            lines[k].role = Role::NumberedHeader;
        }
    }
    // Markdown wants a header. Numbers in its place are one if the rows below are a square without them.
    for k in above_rules {
        let rows_below = lines[k + 1..].iter().take_while(|line| line.role == Role::Row).count();
        if lines[k].role == Role::Row && rows_below == lines[k].cells.len() && counts(lines[k].cells.iter().copied()) {
            lines[k].role = Role::GivenHeader;
        }
    }
    lines
}

impl<'a> Line<'a> {
    fn new(number: usize, source: &'a str, separator: Separator, above: Option<&Self>) -> Self {
        let text = source.trim();
        let indent = source.len() - source.trim_start().len();
        if let Some(caption) = Caption::of(text).filter(|_| separator != Separator::Comma || !text.starts_with(',')) {
            return Self { number, text, indent, cells: Vec::new(), role: Role::Caption(caption), wraps: false };
        }
        let mut cells = separator.cells(source);
        let wraps = cells.pop_if(|cell| *cell == "\\").is_some();
        // Under a header that leaves room for labels, #1 is one.
        let has_hash_label = |cells: &[&str]| cells.first().is_some_and(|it| it.starts_with('#') && is_label(it));
        let is_labelled = has_hash_label(&cells)
            && above.is_some_and(|above| {
                above.cells.len() == cells.len() && (above.cells[0].is_empty() || has_hash_label(&above.cells))
            });
        if is_comment(text) && !is_labelled {
            cells.clear();
        }
        Self { number, text, indent, role: role(&cells), cells, wraps }
    }

    /// The text, without the separators.
    pub fn wording(&self) -> String {
        self.cells.join(" ")
    }
}

fn role(cells: &[&str]) -> Role {
    let filled = || cells.iter().filter(|cell| !cell.is_empty());
    let (Some(first), Some(last)) = (filled().next(), cells.last()) else { return Role::Blank };
    let labels = filled().filter(|cell| is_label(cell)).count();
    let others = filled().count() - labels;
    let is_all_words = labels > 0 && filled().all(|cell| could_be_label(cell));
    let is_mostly_words = labels > others || labels == others && is_label(first) || is_all_words;
    let wording = || cells.join(" ");
    let is_decorated = !first.starts_with(char::is_alphanumeric) && labels > 0;
    let is_prose =
        (is_decorated || !cells.iter().any(|cell| is_number(cell))) && !is_missing(first) && is_title(&wording());
    let is_equation = first.starts_with(char::is_alphabetic) && cells.iter().any(|cell| cell.contains('='));
    let is_words = is_mostly_words || is_equation || is_prose || last.ends_with([':', '=']);
    if is_words && !is_r_row(first) { Role::Words } else { Role::Row }
}

/// `|---|--:|`, or `|-|-|`.
fn is_markdown_rule(cells: &[&str]) -> bool {
    !cells.is_empty() && cells.iter().all(|cell| cell.contains('-') && cell.trim_matches(['-', ':']).is_empty())
}

/// `-----`, or one run of dashes for each column.
fn is_rule(cells: &[&str]) -> bool {
    let is_dashes = |cell: &&str| cell.len() > 1 && cell.chars().all(|symbol| "-=_:+".contains(symbol));
    // Several runs of stars are Fortran's numbers that overflowed their fields.
    let is_stars = matches!(cells, [only] if only.len() > 2 && only.chars().all(|symbol| "*~".contains(symbol)));
    is_stars || !cells.is_empty() && cells.iter().all(is_dashes)
}

/// Drops the columns to the left of all rows, as a spreadsheet leaves them.
fn drop_empty_margin(lines: &mut [Line]) {
    let margin = |line: &Line| line.cells.iter().take_while(|cell| cell.is_empty()).count();
    let common = lines.iter().filter(|line| line.role == Role::Row).map(margin).min().unwrap_or(0);
    for line in lines {
        line.cells.drain(..margin(line).min(common));
    }
}

/// Whether the line numbers the columns of labelled rows, as pandas does. Its corner is empty, a word, or absent.
fn is_numbered_header(line: &Line, below: &[Line]) -> bool {
    let Some(&corner) = line.cells.first().filter(|_| line.role == Role::Row) else { return false };
    let has_corner = corner.is_empty() || is_label(corner);
    let columns = &line.cells[usize::from(has_corner)..];
    let is_labelled_row = |row: &&Line| {
        let is_next_header = has_corner && row.cells.first() == Some(&corner);
        row.role == Role::Row && row.cells.len() == columns.len() + 1 && !is_next_header
    };
    let Some(first) = columns.first().and_then(|first| first.parse().ok()) else { return false };
    if !count_from(first, columns.iter().copied()) {
        return false;
    }
    let below = below.iter().skip_while(|line| line.role == Role::Blank && corner.is_empty());
    let labels = below.take_while(is_labelled_row).map(|row| row.cells[0]);
    let are_words = !is_label(corner) && labels.clone().all(is_label);
    let are_alike = corner.is_empty() && labels.clone().eq(columns.iter().copied());
    let least_rows = if corner.is_empty() { 1 } else { 2 };
    (counts(labels.clone()) || are_words || are_alike) && labels.count() >= least_rows
}
