//! Where blocks are not yet the matrices: columns that a display wraps, stray blank rows, and `--stacked`.

use super::block::Block;
use super::caption::{Caption, r_column};
use super::line::Line;
use crate::input::error::{Locate, Result, ensure, refusal};

/// The columns, counted from 1, that the lines above a block announce.
fn announced_columns(block: &Block) -> Option<(usize, usize)> {
    let by_caption = block.captions().find_map(|caption| match caption {
        Caption::Columns { first, last } => Some((first, last)),
        _ => None,
    });
    let by_r_header = |header: &Line| r_column(header.cells.first()?).zip(r_column(header.cells.last()?));
    by_caption.or_else(|| block.above.last().and_then(by_r_header))
}

pub fn wraps(block: &Block) -> bool {
    block.above.iter().any(|line| line.wraps)
}

/// Whether the same labelled rows go on under other names of columns.
fn goes_on(left: &Block, right: &Block) -> bool {
    let is_new_header = match (left.above.last(), &right.above[..]) {
        (Some(old), [new]) => new.cells.len() == right.width() && !new.cells.iter().any(|it| old.cells.contains(it)),
        _ => false,
    };
    !left.labels.is_empty() && left.labels == right.labels && left.width() < left.height() && is_new_header
}

/// Joins the pieces in which MATLAB, Octave, R and pandas print a wide matrix.
pub fn join_columns(blocks: Vec<Block>) -> Result<Vec<Block>> {
    let mut joined: Vec<Block> = Vec::new();
    let mut expects_more = false;
    for block in blocks {
        let line = block.rows[0].number;
        let announced = announced_columns(&block);
        let first = announced.map_or(1, |(first, _)| first);
        if announced.is_some_and(|(first, last)| first.checked_add(block.width()) != last.checked_add(1)) {
            return refusal!("has {} columns, unlike what the line above says", block.width()).on_line(line);
        }
        let continues = first > 1 || expects_more || joined.last().is_some_and(|left| goes_on(left, &block));
        expects_more = wraps(&block) || first == 1 && block.captions().any(|it| matches!(it, Caption::Columns { .. }));
        if !continues {
            joined.push(block);
            continue;
        }
        let fits = |left: &&mut Block| {
            left.height() == block.height()
                && left.labels == block.labels
                && (announced.is_none() || left.width() + 1 == first)
        };
        let Some(left) = joined.last_mut().filter(fits) else {
            return refusal!("these columns do not continue the ones before them").on_line(line);
        };
        for (row, more) in left.rows.iter_mut().zip(block.rows) {
            row.cells.extend(more.cells);
        }
    }
    ensure!(!expects_more, "ends before the last columns of a matrix");
    Ok(joined)
}

/// Joins pieces that only blank rows part, if they make a square like another matrix of the file.
pub fn join_fragments(blocks: &mut Vec<Block>) {
    let Some(size) = blocks.iter().find(|block| block.height() == block.width()).map(Block::width) else { return };
    blocks.dedup_by(|next, block| {
        let fits = block.width() == size && next.width() == size && block.height() + next.height() <= size;
        let joins = fits && next.above.is_empty();
        if joins {
            block.gap.get_or_insert(next.rows[0].number);
            block.rows.append(&mut next.rows);
        }
        joins
    });
}

/// Cuts all rows anew, into matrices as high as the first row is long.
pub fn restack(blocks: Vec<Block>) -> Vec<Block> {
    let size = blocks.first().map_or(1, Block::width).max(1);
    let mut rows = blocks.into_iter().flat_map(|block| block.rows);
    let next = || Some(Block { rows: rows.by_ref().take(size).collect(), ..Block::default() });
    std::iter::from_fn(next).take_while(|block| !block.rows.is_empty()).collect()
}
