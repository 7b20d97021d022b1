//! Accounts for the lines of a table that are not rows.

use super::block::Block;
use super::caption::Caption;
use super::cells::{could_be_label, is_number};
use super::line::{Line, Role, counts};
use crate::input::advice::{self, Tool};
use crate::input::error::{Locate, Result, ensure, quote, refusal};
use crate::input::words::{is_ellipsis, is_instruction_in_words, is_title, names_imaginary_part, parameter};

const SHOWN_IN_NOTE: usize = 6;

/// Refuses any line that could hold entries or change them, and returns a note on the rest.
pub fn check(blocks: &[Block]) -> Result<Option<String>> {
    let size = blocks.iter().map(Block::width).max().unwrap_or(0);
    let are_counted = are_counted(blocks);
    let are_named = blocks
        .iter()
        .all(|block| block.height() == 0 || block.above.last().is_some_and(|line| line.text.ends_with(" =")));
    // In MATLAB's display, where each matrix has its name, `h = 0.1` is only one more variable.
    let is_harmless =
        |(name, value): (&str, &str)| are_counted || are_named && is_title(&format!("({name} = {value})"));
    for block in blocks {
        for line in block.above.iter().filter(|line| !parameter(line.text).is_some_and(is_harmless)) {
            check_line(line, block).on_line(line.number)?;
        }
        let is_symbolic = |lines: &&[Line]| {
            lines.iter().all(|line| could_be_symbolic_row(line, size, block.height() == 0))
                || lines.len() == size && is_square_of_words(lines, block)
        };
        if let Some(lines) = block.above.windows(size.max(2)).find(is_symbolic) {
            return refusal!(
                "these lines look like a matrix of symbols; write numbers, or put # before them if they are a title"
            )
            .on_line(lines[0].number);
        }
    }
    let is_noted = |line: &&Line| !matches!(line.role, Role::Caption(_));
    let skipped: Vec<&Line> = blocks.iter().flat_map(|block| &block.above).filter(is_noted).collect();
    let describe = |line: &&Line| format!("line {} {}", line.number, quote(line.text));
    let mut note = skipped.iter().take(SHOWN_IN_NOTE).map(describe).collect::<Vec<_>>().join(", ");
    if skipped.len() > SHOWN_IN_NOTE {
        note += &format!(" and {} more", skipped.len() - SHOWN_IN_NOTE);
    }
    Ok((!skipped.is_empty()).then(|| format!("skipped as titles or headers: {note}")))
}

/// Whether the titles `k = 1`, `k = 2`, … number the matrices, and so are no factors.
fn are_counted(blocks: &[Block]) -> bool {
    let parameters: Vec<_> =
        blocks.iter().flat_map(|block| &block.above).filter_map(|line| parameter(line.text)).collect();
    parameters.len() > 1
        && parameters.iter().all(|(name, _)| *name == parameters[0].0)
        && counts(parameters.iter().map(|(_, value)| *value))
}

fn check_line(line: &Line, block: &Block) -> Result<()> {
    let announces_rows = match line.role {
        Role::Caption(Caption::ScaleFactor) => {
            return refusal!("MATLAB's display rounds and scales the entries; {}", advice::save(Tool::Matlab));
        }
        Role::Caption(Caption::Brace) => false,
        Role::Words => {
            check_words(line, block)?;
            line.text.ends_with('=') || line.cells.len() > 2 && line.cells[0].is_empty()
        }
        _ => true,
    };
    ensure!(block.height() > 0 || !announces_rows, "no rows of numbers follow {}", quote(line.text));
    Ok(())
}

fn check_words(line: &Line, block: &Block) -> Result<()> {
    if is_ellipsis(line.text) {
        return advice::abridged(Tool::Unknown);
    }
    ensure!(!line.text.starts_with("Compressed Column Sparse"), "is the display of a sparse matrix; show full(A)");
    ensure!(
        !line.text.ends_with(" cell array"),
        "MATLAB shows only the sizes in a cell array; {}",
        advice::save(Tool::Matlab)
    );
    let names: Vec<String> = line.cells.iter().map(|cell| cell.to_lowercase()).collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    ensure!(!lists_positions(&names), "lists positions and values; write the rows out, or use Matrix Market");
    ensure!(!names_entries(&names), "has a column for each entry; write each matrix as a block of rows");
    let is_margin = |label: &str| ["total", "totals", "sum", "all"].contains(&label.to_lowercase().as_str());
    let has_margins =
        names.last().is_some_and(|name| is_margin(name)) && block.labels.last().is_some_and(|it| is_margin(it));
    ensure!(!has_margins, "ends in a row and a column of totals; remove them");
    let is_setting = |cell: &str| parameter(cell).is_some_and(|(name, _)| name.starts_with(char::is_lowercase));
    let is_header = line.cells.len() > 1
        && !line.cells.iter().any(|cell| names_imaginary_part(cell))
        && !is_instruction_in_words(line.text)
        && (block.width()..=block.width() + 1).contains(&line.cells.len())
        && line.cells.iter().all(|cell| cell.is_empty() || could_be_label(cell) || is_setting(cell));
    ensure!(
        is_header || is_title(&line.wording()) || is_title(line.text),
        "{} is neither a row of numbers nor plain words, so it might change the entries; \
         write it into them, or put # before it if it is a remark",
        quote(line.text)
    );
    Ok(())
}

/// Whether a header is like `row, col, value`.
fn lists_positions(names: &[&str]) -> bool {
    match *names {
        ["i", "j", third] => third != "k",
        ["row" | "r", "col" | "column" | "c", _] | ["from", "to", _] | ["source", "target", _] => true,
        [_, _, "value" | "val" | "weight" | "entry"] => true,
        _ => false,
    }
}

/// Whether a header is like `a11, a12, a21, a22`.
fn names_entries(names: &[&str]) -> bool {
    let digits = |name: &&str| name.chars().filter(char::is_ascii_digit).collect::<String>();
    let indices: Vec<String> = names.iter().map(digits).collect();
    let has_all = |wanted: [&str; 4]| wanted.iter().all(|index| indices.iter().any(|own| own == index));
    let is_series = indices.iter().any(|index| index == "19");
    !is_series
        && (has_all(["11", "12", "21", "22"]) || has_all(["00", "01", "10", "11"]) && !indices.contains(&"09".into()))
}

/// Whether the lines stand as a square on their own, apart from any rows that they could be the title of.
fn is_square_of_words(lines: &[Line], block: &Block) -> bool {
    let is_row =
        |line: &Line| line.role == Role::Words && line.cells.len() == lines.len() && !line.text.contains([':', '=']);
    let [first, .., last] = lines else { return false };
    let touches_rows = block.rows.first().is_some_and(|row| row.number == last.number + 1);
    lines.iter().all(is_row) && last.number - first.number + 1 == lines.len() && !touches_rows
}

/// Whether it has as many cells as a row, each a number or a symbol such as `a`, `b12`, `sqrt2` or `tan(1)`.
/// Below the last matrix, where no title belongs, any word counts.
fn could_be_symbolic_row(line: &Line, size: usize, is_at_end: bool) -> bool {
    let is_symbol = |cell: &&str| {
        let is_function = cell.starts_with("sqrt") || cell.ends_with(')') && !cell.starts_with('(');
        cell.chars().filter(|letter| letter.is_alphabetic()).count() == 1 || is_function || is_number(cell)
    };
    let is_row = line.role == Role::Words && line.cells.len() == size && !line.text.ends_with(['=', ':']);
    is_row && (is_at_end && size > 1 || line.cells.iter().all(is_symbol))
}
