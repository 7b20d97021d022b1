//! The lines of a table, without the frames that Sage and SymPy draw around them.

use crate::input::advice::{self, Tool};
use crate::input::error::{Locate, Result, refusal};

/// A line with its number.
pub type Source<'a> = (usize, &'a str);

pub fn lines(text: &str) -> Result<Vec<Source<'_>>> {
    // Excel's way to declare the separator.
    let declares_separator = |line: &str| line.trim_matches('"').strip_prefix("sep=").is_some_and(|it| it.len() == 1);
    let mut lines: Vec<Source> = (1..).zip(text.lines()).filter(|(_, line)| !declares_separator(line)).collect();
    if let Some(&(number, _)) = lines.iter().find(|(_, line)| opens_block_comment(line)) {
        return refusal!("a table has no block comments; put # before each line").on_line(number);
    }
    // How R's tibbles say that they leave entries out.
    let is_abridged =
        |line: &str| line.starts_with("# ") && [" more row", " more variable"].iter().any(|it| line.contains(it));
    if let Some(&(number, _)) = lines.iter().find(|(_, line)| is_abridged(line)) {
        return advice::abridged(Tool::R).on_line(number);
    }
    if lines.iter().filter(|(_, line)| inside_frame(line).is_some()).count() > 1 {
        require_one_line_rows(&lines)?;
        lines.retain(|(_, line)| !is_spacer(line));
        for (_, line) in &mut lines {
            *line = inside_frame(line).unwrap_or(line);
        }
    }
    Ok(lines)
}

fn opens_block_comment(line: &str) -> bool {
    ["%{", "#{", "#="].contains(&line.trim())
}

fn inside_frame(line: &str) -> Option<&str> {
    let frames = [('[', ']'), ('⎡', '⎤'), ('⎢', '⎥'), ('⎣', '⎦')];
    let inside = |&(left, right): &(char, char)| line.trim().strip_prefix(left)?.strip_suffix(right);
    frames.iter().find_map(inside).filter(|inside| !inside.contains(['[', ']', ';']))
}

/// Whether there are several lines, and each that is not blank has a frame of its own.
pub fn is_framed(text: &str) -> bool {
    let mut filled = text.lines().filter(|line| !line.trim().is_empty());
    filled.clone().count() > 1 && filled.all(|line| inside_frame(line).is_some())
}

/// SymPy's empty line between two rows.
fn is_spacer(line: &str) -> bool {
    inside_frame(line).is_some_and(|inside| inside.trim().is_empty())
}

/// SymPy draws fractions and powers over several lines, which must not pass for rows.
fn require_one_line_rows(lines: &[Source]) -> Result<()> {
    if !lines.iter().any(|(_, line)| is_spacer(line)) {
        return Ok(());
    }
    let is_row = |line: &str| inside_frame(line).is_some() && !is_spacer(line);
    let touch = |pair: &&[Source]| is_row(pair[0].1) && is_row(pair[1].1) && !pair[0].1.contains('⎣');
    match lines.windows(2).find(touch) {
        Some(pair) => refusal!(
            "cannot follow entries that are drawn over several lines; use print(A), or {}",
            advice::save(Tool::Python)
        )
        .on_line(pair[0].0),
        None => Ok(()),
    }
}
