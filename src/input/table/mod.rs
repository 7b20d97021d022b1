//! Tables: plain text, CSV, TSV and Markdown, and the matrices that MATLAB, Octave, R, Julia, Sage and pandas print.
//!
//! Every line is a row, a comment, a caption that one of those programs prints, a header, or plain words.

mod block;
mod caption;
mod cells;
mod line;
mod regroup;
mod separator;
mod skipped;
mod source;

pub use line::is_comment;
pub use separator::Separator;
pub use source::is_framed;

use super::error::{InputError, Locate, Result, ensure, refusal};
use super::matrix::{Contents, Matrix, Rows};
use super::options::InputOptions;
use block::Block;
use caption::Caption;
use cells::DecimalMark;
use jsr_verify::format::Number;

/// Whether some line is one that a program prints around a matrix.
pub fn is_display(text: &str) -> bool {
    let is_mark = |line: &str| {
        line.starts_with(['⎡', '|'])
            || line.starts_with("[1,] ")
            || line.ends_with(" cell array")
            || line.ends_with(" columns]")
            || line.starts_with("Compressed Column Sparse")
            || line.len() > 2 && line.strip_prefix('[').is_some_and(|rest| rest.trim_start() == "]")
            || Caption::of(line).is_some_and(|caption| caption != Caption::Brace)
    };
    text.lines().map(str::trim).any(is_mark) || text.contains(" [,1]")
}

/// Without a separator, the one that fits the text is taken.
pub fn read(text: &str, separator: Option<Separator>, options: &InputOptions) -> Result<Contents> {
    let sources = source::lines(text)?;
    let separator = separator.unwrap_or_else(|| {
        let content = sources.iter().map(|(_, line)| *line).filter(|line| could_be_row(line));
        Separator::detect(content, !options.decimal_comma || text.contains('"'))
    });
    let mut blocks = block::gather(line::classify(&sources, separator));
    if options.header {
        blocks = blocks.into_iter().flat_map(Block::split_at_headers).collect();
    }
    let mut is_wrapped = false;
    for block in &mut blocks {
        block.drop_labels(is_wrapped);
        is_wrapped = regroup::wraps(block);
    }
    let mut notes = Vec::from_iter(skipped::check(&blocks)?);
    if blocks.iter().any(|block| !block.labels.is_empty()) {
        notes.push("the first column labels the rows".into());
    }
    if blocks.iter().any(Block::has_shuffled_labels) {
        notes.push("the rows are labelled in another order than the columns; both are taken as they stand".into());
    }
    blocks.retain(|block| block.height() > 0);
    ensure!(!blocks.is_empty(), "has no rows of numbers: the family has no matrices");
    let mut blocks = regroup::join_columns(blocks)?;
    if options.stacked {
        blocks = regroup::restack(blocks);
    } else {
        regroup::join_fragments(&mut blocks);
    }
    if let Some(line) = blocks.iter().find_map(|block| block.gap) {
        notes.push(format!("ignored a blank row or a comment before line {line}"));
    }
    let mark = decimal_mark(&blocks, separator, options);
    let advice = |block: &Block| advice(block, &blocks, separator);
    let matrix = |(j, block)| matrix(block, mark, &advice).in_matrix(j);
    let matrices = blocks.iter().enumerate().map(matrix).collect::<Result<_>>()?;
    require_announced_shapes(&blocks)?;
    let is_printed = is_display(text) && separator != Separator::Bar || text.lines().any(|line| line.ends_with(" ="));
    Ok(Contents { matrices, notes, is_printed, ..Contents::default() })
}

fn could_be_row(line: &str) -> bool {
    let has_hash_label =
        line.strip_prefix('#').is_some_and(|rest| rest.starts_with(|first: char| first.is_ascii_digit()));
    (!is_comment(line) || has_hash_label) && Caption::of(line.trim()).is_none()
}

/// Semicolons announce decimal commas, unless each comma could as well group thousands.
fn decimal_mark(blocks: &[Block], separator: Separator, options: &InputOptions) -> DecimalMark {
    let mut cells = blocks.iter().flat_map(|block| &block.rows).flat_map(|row| &row.cells);
    if options.decimal_comma || separator == Separator::Semicolon && cells.any(|cell| cells::shows_decimal_comma(cell))
    {
        DecimalMark::Comma
    } else {
        DecimalMark::Point
    }
}

fn matrix(block: &Block, mark: DecimalMark, advice: &impl Fn(&Block) -> String) -> Result<Matrix> {
    let first_line = block.rows[0].number;
    let mut rows = Rows::default();
    // Julia shows the zeros that a matrix does not store as dots.
    let number = |cell: &str| if cell == "⋅" { Ok(Number::ZERO) } else { cells::number(cell, mark) };
    for line in &block.rows {
        let entries = line.cells.iter().try_for_each(|cell| rows.push(number(cell)));
        entries.and_then(|()| rows.end_row()).on_line(line.number)?;
    }
    let advise = |error: InputError| refusal!("{}{}", error.cause, advice(block));
    let matrix = rows.finish().or_else(advise).on_line(first_line)?;
    Ok(Matrix { name: block.name(), ..matrix })
}

/// A display that was copied only in part may still be square.
fn require_announced_shapes(blocks: &[Block]) -> Result<()> {
    for (k, block) in blocks.iter().enumerate() {
        for caption in block.captions() {
            let Caption::Shape { rows, columns, pages } = caption else { continue };
            let fits = |page: &&Block| page.height() == rows && page.width() == columns;
            if blocks[k..].iter().take(pages).filter(fits).count() < pages {
                let count = if pages > 1 { format!("×{pages}") } else { String::new() };
                return refusal!("is not {rows}×{columns}{count}, as its caption says").on_line(block.rows[0].number);
            }
        }
    }
    Ok(())
}

/// Whether `--stacked` would leave whole each block that is a square already.
fn keeps_squares(blocks: &[Block]) -> bool {
    let mut rows_before: usize = 0;
    blocks.iter().all(|block| {
        let is_cut = block.height() == block.width() && !rows_before.is_multiple_of(block.width());
        rows_before += block.height();
        !is_cut
    })
}

/// What could make squares of a block that is none. A flag is named only where nothing speaks against it.
fn advice(block: &Block, all: &[Block], separator: Separator) -> String {
    let (height, width) = (block.height(), block.width().max(1));
    let has_header = width > 1 && block.labels.is_empty() && (height == width + 1 || block.repeats_header());
    let has_index = block.labels.is_empty() && block.rows_are_numbered();
    let is_bare = all.iter().all(|other| other.width() == width) && all[1..].iter().all(|other| other.above.is_empty());
    let fills_squares = all.iter().map(Block::height).sum::<usize>().is_multiple_of(width);
    let has_running_index = block.labels.is_empty() && height > width && block.could_have_running_index();
    let could_be_stacked =
        is_bare && fills_squares && keeps_squares(all) && !has_header && !has_index && !has_running_index && width > 1;
    let could_have_decimals = separator == Separator::Comma && width == 2 * height && block.above.is_empty();
    let hints = [
        (could_have_decimals, "if 1,5 means 1.5, give --decimal-comma"),
        (has_header, "if the first row labels the columns, give --header"),
        (has_index && width == height + 1, "if the first column numbers the rows, write the table without it"),
        (has_running_index, "if the first column numbers the rows or the matrices, write the table without it"),
        (could_be_stacked && height > width, "if it is square matrices below each other, give --stacked"),
        (could_be_stacked && height < width, "if the blank rows part nothing, give --stacked"),
        (
            height > 1 && width > height && width.is_multiple_of(height),
            "if matrices stand side by side, put them below each other",
        ),
    ];
    hints.iter().filter(|(applies, _)| *applies).flat_map(|(_, hint)| ["; ", hint]).collect()
}
