//! Groups rows into blocks, and takes off their labels.

use super::caption::{Caption, is_r_row};
use super::cells::{could_be_label, is_label};
use super::line::{Line, Role, counts, is_comment};
use std::collections::HashSet;

/// Names for a column that only numbers the rows.
const INDEX_NAMES: [&str; 5] = ["row", "index", "idx", "id", "unnamed: 0"];

/// Adjacent rows, with the lines above them.
#[derive(Default)]
pub struct Block<'a> {
    pub above: Vec<Line<'a>>,
    pub rows: Vec<Line<'a>>,
    /// Those that were taken off the rows.
    pub labels: Vec<&'a str>,
    /// The line after a blank row or a comment that stands between two of the rows.
    pub gap: Option<usize>,
}

/// The last block has no rows if words end the file.
pub fn gather(lines: Vec<Line>) -> Vec<Block> {
    let mut blocks = Vec::new();
    let mut block = Block::default();
    let mut is_interrupted = false;
    for line in lines {
        // A line as long as the row that a matrix still lacks is a faulty row, however many words it has.
        let is_faulty_row = line.role == Role::Words && line.cells.len() == block.width() && block.lacks_rows();
        if line.role == Role::Row || is_faulty_row {
            if is_interrupted && block.height() > 0 {
                block.gap.get_or_insert(line.number);
            }
            is_interrupted = false;
            block.rows.push(line);
            continue;
        }
        is_interrupted =
            line.role == Role::Blank && (is_comment(line.text) || block.has_header()) && block.lacks_rows();
        if !block.rows.is_empty() && !is_interrupted {
            blocks.push(std::mem::take(&mut block));
        }
        if line.role != Role::Blank {
            block.above.push(line);
        }
    }
    blocks.push(block);
    blocks
}

impl<'a> Block<'a> {
    pub fn width(&self) -> usize {
        self.rows.first().map_or(0, |row| row.cells.len())
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    pub fn captions(&self) -> impl Iterator<Item = Caption> {
        self.above.iter().filter_map(|line| if let Role::Caption(caption) = line.role { Some(caption) } else { None })
    }

    /// Whether there are too few rows for a square, even if the first column holds labels.
    fn lacks_rows(&self) -> bool {
        let could_be_labelled =
            || is_label(self.rows[0].cells[0]) || self.rows_are_numbered() || self.is_under_numbers();
        let is_square_with_labels = self.height() + 1 == self.width() && could_be_labelled();
        self.height() < self.width() && !is_square_with_labels
    }

    fn has_header(&self) -> bool {
        self.above.last().is_some_and(|line| line.cells.len() == self.width() && line.cells.len() > 1)
    }

    fn is_under_numbers(&self) -> bool {
        self.above.last().is_some_and(|line| line.role == Role::NumberedHeader)
    }

    fn first_column(&self) -> impl Iterator<Item = &'a str> + Clone {
        self.rows.iter().map(|row| row.cells.first().copied().unwrap_or_default())
    }

    pub fn rows_are_numbered(&self) -> bool {
        self.height() > 1 && counts(self.first_column())
    }

    /// Whether the first column could number the rows of matrices below each other, or the matrices themselves.
    pub fn could_have_running_index(&self) -> bool {
        let column: Vec<&str> = self.first_column().collect();
        let size = self.width().saturating_sub(1).max(1);
        let numbers_rows = size > 1 && column.chunks(size).all(|own| counts(own.iter().copied()));
        let is_constant = |own: &[&str]| own.iter().all(|cell| *cell == own[0]);
        let numbers_matrices = column.chunks(size).all(is_constant) && counts(column.iter().step_by(size).copied());
        self.height().is_multiple_of(size) && (numbers_rows || numbers_matrices)
    }

    /// Whether rows and columns have the same labels, but in another order.
    pub fn has_shuffled_labels(&self) -> bool {
        let header = self.above.last().map_or(&[][..], |line| &line.cells);
        let columns = &header[header.len().saturating_sub(self.labels.len())..];
        let is_same_set = HashSet::<&&str>::from_iter(columns) == HashSet::from_iter(&self.labels);
        is_same_set && columns != self.labels
    }

    /// The A of a title `A =` or `A:`.
    pub fn name(&self) -> Option<String> {
        let name = self.above.last()?.text.strip_suffix(['=', ':'])?.trim();
        (!name.is_empty() && !name.contains(' ')).then(|| name.into())
    }

    /// Whether a matrix follows each of several equal rows, as when pandas appends to a file.
    pub fn repeats_header(&self) -> bool {
        let period = self.width() + 1;
        let is_first = |row: &Line| row.cells == self.rows[0].cells;
        self.height() > 0 && self.height().is_multiple_of(period) && self.rows.iter().step_by(period).all(is_first)
    }

    /// For `--header`: the first row only labels the columns, and so does each repetition of it.
    pub fn split_at_headers(mut self) -> Vec<Self> {
        let period = if self.repeats_header() { self.width() + 1 } else { self.height() };
        let mut rows = std::mem::take(&mut self.rows).into_iter();
        let mut blocks = Vec::new();
        while let Some(header) = rows.next() {
            self.above.push(Line { role: Role::GivenHeader, ..header });
            self.rows = rows.by_ref().take(period - 1).collect();
            blocks.push(std::mem::take(&mut self));
        }
        if blocks.is_empty() { vec![self] } else { blocks }
    }

    /// `is_wrapped` says that pandas continues an earlier block in this one.
    pub fn drop_labels(&mut self, is_wrapped: bool) {
        while self.height() > 0 && self.rows.iter().all(|row| row.cells.first() == Some(&"")) {
            self.take_first_column();
            for line in self.above.iter_mut().filter(|line| line.cells.first() == Some(&"")) {
                line.cells.remove(0);
            }
        }
        if self.height() > 0 && self.has_row_labels(is_wrapped) {
            self.labels = self.take_first_column();
        } else if self.height() + 1 == self.width() {
            // What passed for a title may be a first row with a fault, and is better reported as that.
            let (width, below) = (self.width(), self.rows[0].number);
            let is_row = |line: &mut Line| {
                line.number + 1 == below && line.cells.len() == width && !line.cells.iter().all(|cell| is_label(cell))
            };
            self.rows.splice(0..0, self.above.pop_if(|line| line.role == Role::Words && is_row(line)));
        }
    }

    fn take_first_column(&mut self) -> Vec<&'a str> {
        self.rows.iter_mut().filter(|row| !row.cells.is_empty()).map(|row| row.cells.remove(0)).collect()
    }

    /// Words label rows by themselves. Numbers do so only under a header that sets their column apart.
    fn has_row_labels(&self, is_wrapped: bool) -> bool {
        if self.is_under_numbers() || self.first_column().all(is_r_row) {
            return true;
        }
        let is_one_column_over = self.height() > 1 && self.height() + 1 == self.width();
        let words = self.first_column().filter(|cell| could_be_label(cell)).count();
        if 2 * words > self.height() && self.first_column().any(is_label) {
            return is_one_column_over || words == self.height() && !self.above.is_empty() && self.height() > 1;
        }
        let sets_column_apart = |header: &Line| match header.cells[..] {
            ["", ..] => header.cells.len() >= self.width(),
            [corner, ref columns @ ..] if header.cells.len() == self.width() => {
                let names_index = INDEX_NAMES.contains(&corner.to_lowercase().as_str());
                (names_index || is_one_column_over) && !is_series(corner, columns)
            }
            // The last column is empty, so the index must not take its place.
            [corner, ref columns @ ..] if header.cells.len() > self.width() => {
                let is_name = |cell: &&str| could_be_label(cell) && !cell.contains(' ');
                header.text.contains([',', ';', '\t'])
                    && header.cells.iter().all(is_name)
                    && !is_series(corner, columns)
            }
            // R's write.table and pandas' display leave the corner out altogether.
            _ => {
                let is_uniform =
                    header.cells.iter().all(|cell| could_be_label(cell) == could_be_label(header.cells[0]));
                let is_quoted = header.text.matches('"').count() == 2 * header.cells.len();
                let is_aligned = header.indent > self.rows[0].indent || header.text.contains([',', ';', '\t']);
                let is_evident = is_one_column_over || is_quoted || is_aligned || is_wrapped || header.wraps;
                header.cells.len() + 1 == self.width() && is_uniform && is_evident
            }
        };
        // An index need not count, as after pandas has filtered or sorted a table.
        let heads_index = |header: &Line| {
            header.cells.len() >= self.width()
                && self.width() > 1
                && (header.cells[0].is_empty() || INDEX_NAMES.contains(&header.cells[0].to_lowercase().as_str()))
                && !is_series(header.cells[0], &header.cells[1..])
        };
        self.above.last().is_some_and(heads_index)
            || self.rows_are_numbered() && self.above.iter().any(sets_column_apart)
    }
}

/// Whether the first name is one like the others, as in `a, b, c` and `x1, x2, x3`.
fn is_series(first: &str, others: &[&str]) -> bool {
    let stem = |name: &str| name.trim_end_matches(|last: char| last.is_ascii_digit()).to_owned();
    let Some(&second) = others.first() else { return true };
    match (first.as_bytes(), second.as_bytes()) {
        (&[a], &[b]) if a.abs_diff(b) == 1 => true,
        _ => stem(first) == stem(second),
    }
}
