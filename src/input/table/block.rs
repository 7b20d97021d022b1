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
        let is_complete = block.rows.len() >= block.width();
        // A row of the right length that a matrix still lacks is a faulty row, however many words it has.
        let is_owed = !is_complete && line.cells.len() == block.width() && !block.could_have_row_labels();
        if matches!(line.role, Role::Row | Role::ScaleFactor) || is_owed {
            block.rows.push(line);
            continue;
        }
        if !block.rows.is_empty() && (is_complete || block.could_have_row_labels() || !is_comment(line.text)) {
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

    /// Whether the rows would be a square matrix if their first column held labels, and it can.
    fn could_have_row_labels(&self) -> bool {
        let labels = self.rows.iter().map(|row| row.cells.first().copied().unwrap_or_default());
        self.rows.len() + 1 == self.width() && self.rows.len() > 1 && (is_word(self.rows[0].cells[0]) || counts(labels))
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
        if !self.could_have_row_labels() {
            return false;
        }
        let words = self.rows.iter().filter(|row| row.cells.first().is_some_and(|cell| is_word(cell))).count();
        let leaves_corner = |header: &Line| {
            let columns = header.cells.strip_prefix(&[""]).unwrap_or(&header.cells);
            columns.len() == self.rows.len() && columns.iter().all(|cell| is_word(cell) == is_word(columns[0]))
        };
        2 * words > self.rows.len() || self.titles.last().is_some_and(leaves_corner)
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
