//! What parts the cells of a table. One separator holds for the whole file.

use super::cells::{is_label, is_number};

/// The separator is judged by so many lines, and so many bytes of each.
const SAMPLED_LINES: usize = 40;
const SAMPLED_BYTES: usize = 2000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    Tab,
    Semicolon,
    Comma,
    /// As in Markdown.
    Bar,
    Spaces,
}

impl Separator {
    /// The one that makes the most rows of numbers, and then the most numbers. With a wrong one, cells do not parse.
    pub fn detect<'a>(lines: impl Iterator<Item = &'a str>, commas_may_part: bool) -> Self {
        let lines = lines.filter(|line| !line.trim().is_empty()).take(SAMPLED_LINES);
        let sample: Vec<&str> = lines.map(|line| line.get(..SAMPLED_BYTES).unwrap_or(line)).collect();
        if sample.iter().any(|line| line.trim_start().starts_with('|')) {
            return Self::Bar;
        }
        let score = |separator: &Self| {
            let rows = sample.iter().map(|line| separator.cells(line)).filter(|cells| cells.len() > 1);
            let mut clean_rows = 0;
            let mut numbers = 0;
            for cells in rows {
                let own = cells.iter().filter(|cell| is_number(cell)).count();
                let labels = usize::from(own > 0 && is_label(cells[0]));
                clean_rows += usize::from(own + labels == cells.iter().filter(|cell| !cell.is_empty()).count());
                numbers += own;
            }
            // Spaces would find one more number in the label `state 1`.
            (clean_rows, *separator == Self::Tab && clean_rows > 0, numbers)
        };
        // The last of equals wins.
        let candidates = [Self::Bar, Self::Spaces, Self::Comma, Self::Semicolon, Self::Tab].into_iter();
        candidates.filter(|&it| it != Self::Comma || commas_may_part).max_by_key(score).unwrap_or(Self::Spaces)
    }

    /// Trimmed, without quotes, and without the empty cells at the end.
    pub fn cells(self, line: &str) -> Vec<&str> {
        let mut line = line.split_once(" # ").map_or(line, |(content, _comment)| content);
        if self == Self::Bar {
            line = line.trim_start().strip_prefix('|').unwrap_or(line);
        }
        let mut cells = Vec::new();
        let mut start = 0;
        let mut is_quoted = false;
        for (at, byte) in line.bytes().enumerate() {
            is_quoted ^= byte == b'"';
            if !is_quoted && self.parts_at(line, start, at) {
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
            (Self::Tab, b'\t') | (Self::Semicolon, b';') | (Self::Comma, b',') | (Self::Bar, b'|') => true,
            (Self::Spaces, b' ' | b'\t') if !line.as_bytes().get(at + 1).is_some_and(u8::is_ascii_whitespace) => {
                // A sign with a space after it joins, as in Octave's 1 + 2i and R's 1+ 2i.
                let cell = line[start..at].trim();
                let rest = &line[at + 1..];
                let is_open = cell.strip_suffix(['+', '-']).is_some_and(|it| !it.is_empty() && !it.ends_with('-'));
                !cell.is_empty() && !is_open && !rest.starts_with("+ ") && !rest.starts_with("- ")
            }
            _ => false,
        }
    }
}

fn unquote(cell: &str) -> &str {
    let cell = cell.trim();
    cell.strip_prefix('"').and_then(|inner| inner.strip_suffix('"')).map_or(cell, str::trim)
}
