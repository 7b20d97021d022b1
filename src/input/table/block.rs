//! Groups rows into matrices, and takes off their labels.

use super::cells::is_word;
use super::line::{Line, Role, is_comment};

/// Adjacent rows, with the titles above them.
#[derive(Default)]
pub struct Block<'a> {
    pub titles: Vec<Line<'a>>,
    pub rows: Vec<Line<'a>>,
    pub had_row_labels: bool,
}

pub fn gather<'a>(lines: impl Iterator<Item = Line<'a>>) -> Vec<Block<'a>> {
    let (mut blocks, mut block) = (Vec::new(), Block::default());
    for line in lines {
        let lacks_rows = block.lacks_rows();
        // A line as long as the row that a matrix still lacks is a faulty row, however many words it has.
        if matches!(line.role, Role::Row | Role::ScaleFactor) || lacks_rows && line.cells.len() == block.width() {
            block.rows.push(line);
            continue;
        }
        let is_interruption = lacks_rows && line.role == Role::Blank && (is_comment(line.text) || block.has_header());
        if !block.rows.is_empty() && !is_interruption {
            blocks.push(std::mem::take(&mut block));
        }
        if line.role == Role::Title {
            block.titles.push(line);
        }
    }
    blocks.push(block);
    blocks
}

/// Whether the cells are 0, 1, 2, … or 1, 2, 3, …
fn counts<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    (0..=1).any(|first| cells.clone().zip(first..).all(|(cell, expected)| cell.parse() == Ok(expected)))
}

impl Block<'_> {
    pub fn width(&self) -> usize {
        self.rows.first().map_or(0, |row| row.cells.len())
    }

    /// Whether there are too few rows for a square, even if the first column holds labels.
    fn lacks_rows(&self) -> bool {
        let could_be_labelled = || self.rows.len() > 1 && (is_word(self.rows[0].cells[0]) || self.rows_are_numbered());
        self.rows.len() < self.width() && !(self.rows.len() + 1 == self.width() && could_be_labelled())
    }

    fn has_header(&self) -> bool {
        self.titles.last().is_some_and(|title| title.cells.len() == self.width())
    }

    fn first_column(&self) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(|row| row.cells.first().copied().unwrap_or_default())
    }

    fn rows_are_numbered(&self) -> bool {
        self.rows.len() > 1 && counts(self.first_column())
    }

    /// The A of a title `A =` or `A:`.
    pub fn name(&self) -> Option<String> {
        let name = self.titles.last()?.text.strip_suffix(['=', ':'])?.trim();
        (!name.is_empty() && !name.contains(' ')).then(|| name.into())
    }

    pub fn drop_labels(&mut self, first_row_is_header: bool) {
        self.drop_empty_margin();
        if !self.rows.is_empty() && first_row_is_header || self.has_numbered_header() {
            self.titles.push(self.rows.remove(0));
        }
        if self.has_row_labels() {
            self.had_row_labels = true;
            self.drop_first_column();
        } else if self.rows.len() + 1 == self.width() {
            // What passed for a title may be a first row with a fault, and is better reported as that.
            let (width, below) = (self.width(), self.rows[0].number);
            let is_row = |title: &mut Line| {
                title.number + 1 == below && title.cells.len() == width && !title.cells.iter().all(|cell| is_word(cell))
            };
            self.rows.splice(0..0, self.titles.pop_if(is_row));
        }
    }

    fn drop_empty_margin(&mut self) {
        while !self.rows.is_empty() && self.rows.iter().all(|row| row.cells.first() == Some(&"")) {
            self.drop_first_column();
            for title in self.titles.iter_mut().filter(|title| title.cells.first() == Some(&"")) {
                title.cells.remove(0);
            }
        }
    }

    fn drop_first_column(&mut self) {
        for row in &mut self.rows {
            row.cells.drain(..row.cells.len().min(1));
        }
    }

    /// Rows and columns are both numbered, around an empty corner, as pandas writes them.
    fn has_numbered_header(&self) -> bool {
        let [header, rows @ ..] = &self.rows[..] else { return false };
        let columns = header.cells.strip_prefix(&[""]).unwrap_or(&header.cells);
        let fits = columns.len() == rows.len() && rows.iter().all(|row| row.cells.len() == rows.len() + 1);
        rows.len() > 1 && fits && counts(columns.iter().copied()) && counts(rows.iter().map(|row| row.cells[0]))
    }

    /// Words label rows by themselves. Numbers do so under a header that leaves their column without a name.
    fn has_row_labels(&self) -> bool {
        let is_one_column_over = self.rows.len() > 1 && self.rows.len() + 1 == self.width();
        let leaves_corner = |header: &Line| match header.cells.strip_prefix(&[""]) {
            Some(columns) => columns.len() + 1 >= self.width(),
            // R's write.table and pandas' display leave the corner out altogether.
            None => {
                let is_uniform = header.cells.iter().all(|cell| is_word(cell) == is_word(header.cells[0]));
                let is_quoted = header.text.matches('"').count() == 2 * header.cells.len();
                header.cells.len() + 1 == self.width() && is_uniform && (is_one_column_over || is_quoted)
            }
        };
        let words = self.first_column().filter(|cell| is_word(cell)).count();
        is_one_column_over && 2 * words > self.rows.len()
            || self.rows_are_numbered() && self.titles.iter().any(leaves_corner)
    }
}

/// Joins pieces that only blank rows part, if they make a square like another matrix of the file.
/// Returns the line after the first such gap.
pub fn join_fragments(blocks: &mut Vec<Block>) -> Option<usize> {
    let size = blocks.iter().find(|block| block.rows.len() == block.width())?.width();
    let mut first_gap = None;
    blocks.dedup_by(|next, block| {
        let fits = block.width() == size && next.width() == size && block.rows.len() + next.rows.len() <= size;
        let joins = fits && next.titles.is_empty();
        if joins {
            first_gap.get_or_insert(next.rows[0].number);
            block.rows.append(&mut next.rows);
        }
        joins
    });
    first_gap
}

/// Cuts all rows anew, into matrices as high as the first row is long.
pub fn restack(blocks: Vec<Block>) -> Vec<Block> {
    let size = blocks.first().map_or(1, Block::width).max(1);
    let mut rows = blocks.into_iter().flat_map(|block| block.rows);
    let next = || Some(Block { rows: rows.by_ref().take(size).collect(), ..Block::default() });
    std::iter::from_fn(next).take_while(|block| !block.rows.is_empty()).collect()
}
