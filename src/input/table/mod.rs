//! Tables: plain text, CSV and TSV, with blank rows or titles between the matrices.

mod block;
mod cells;
mod line;

pub use line::is_comment;

use super::InputOptions;
use super::error::{Locate, Result, ensure, quote, refusal};
use super::matrix::{Contents, Matrix, Rows};
use block::Block;
use cells::DecimalMark;
use line::{Line, Role, Separator};

pub fn read(text: &str, options: &InputOptions) -> Result<Contents> {
    refuse_other_octave_types(text)?;
    let separator = Separator::detect(text, options);
    let mut blocks = block::gather(line::split(text, separator));
    for block in &mut blocks {
        block.drop_labels(options.header);
    }
    let titles: Vec<&Line> = blocks.iter().flat_map(|block| &block.titles).collect();
    let mut notes = Vec::from_iter(skipped_note(&titles));
    notes.extend(blocks.iter().any(|block| block.had_row_labels).then(|| "the first column labels the rows".into()));
    blocks.retain(|block| !block.rows.is_empty());
    ensure!(!blocks.is_empty(), "has no rows of numbers: the family has no matrices");
    if options.stacked {
        blocks = block::restack(blocks);
    } else {
        notes.extend(block::join_fragments(&mut blocks).map(|line| format!("ignored a blank row before line {line}")));
    }
    let mark = DecimalMark::detect(blocks.iter().flat_map(|block| &block.rows), separator, options);
    let matrix = |(j, block)| matrix(block, mark, separator).in_matrix(j);
    let matrices = blocks.iter().enumerate().map(matrix).collect::<Result<_>>()?;
    Ok(Contents { matrices, notes, ..Contents::default() })
}

fn matrix(block: &Block, mark: DecimalMark, separator: Separator) -> Result<Matrix> {
    let mut rows = Rows::default();
    for line in &block.rows {
        if line.role == Role::ScaleFactor {
            return refusal!("MATLAB's display rounds and scales the entries; use mat2str or save")
                .on_line(line.number);
        }
        let entries = line.cells.iter().try_for_each(|cell| rows.push(cells::number(cell, mark)));
        entries.and_then(|()| rows.end_row()).on_line(line.number)?;
    }
    let advise = |error: super::InputError| refusal!("{}{}", error.cause, advice(block, separator));
    let matrix = rows.finish().or_else(advise).on_line(block.rows[0].number)?;
    Ok(Matrix { name: block.name(), ..matrix })
}

/// The flags that could make a square of the block.
fn advice(block: &Block, separator: Separator) -> String {
    let (height, width) = (block.rows.len(), block.width());
    let hints = [
        (separator == Separator::Comma && width == 2 * height, "if 1,5 means 1.5, give --decimal-comma"),
        (height == width + 1, "if the first row labels the columns, give --header"),
        (height > width && height.is_multiple_of(width), "if it is several matrices, give --stacked"),
        (height < width, "if blank rows do not part the matrices, give --stacked"),
    ];
    hints.iter().filter(|(applies, _)| *applies).flat_map(|(_, hint)| ["; ", hint]).collect()
}

fn skipped_note(titles: &[&Line]) -> Option<String> {
    const SHOWN: usize = 6;
    let shown: Vec<_> =
        titles.iter().take(SHOWN).map(|line| format!("line {} {}", line.number, quote(line.text))).collect();
    let more = if titles.len() > SHOWN { format!(" and {} more", titles.len() - SHOWN) } else { String::new() };
    (!titles.is_empty()).then(|| format!("skipped as titles or headers: {}{more}", shown.join(", ")))
}

/// Octave's text format holds a dense real matrix as a table, but a sparse one as triples that only look like one.
fn refuse_other_octave_types(text: &str) -> Result<()> {
    let is_other = |line: &str| {
        line.starts_with("# ndims: ")
            || line.strip_prefix("# type: ").is_some_and(|name| !["matrix", "cell"].contains(&name))
    };
    ensure!(
        !(text.contains("# name: ") && text.lines().any(is_other)),
        "is in Octave's text format and holds more than dense real matrices; write it again with save -v7"
    );
    Ok(())
}
