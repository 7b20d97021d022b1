//! Tells the text formats apart by their content.

use super::encoding::{plain_characters, plain_line_ends};
use super::error::{Result, ensure, refusal};
use super::matrix::Contents;
use super::{InputOptions, json, literal, market, table};
use std::borrow::Cow;

/// Broken JSON longer than this was cut short, not typed loosely, and is not worth a second reading.
const LONGEST_LOOSE_JSON: usize = 16 << 20;

pub fn read(text: &str, options: &InputOptions) -> Result<Contents> {
    let text = text.trim_start_matches('\u{feff}');
    ensure!(!text.trim_start().is_empty(), "is empty: the family has no matrices");
    if text.trim_ascii_start().starts_with(['[', '{']) {
        match json::Document::validate(text) {
            Ok(document) => return document.read(options),
            Err(error) if text.len() > LONGEST_LOOSE_JSON && (error.is_eof() || text.contains("\"matrices\"")) => {
                return refusal!("is not valid JSON: {error}");
            }
            Err(_) => {}
        }
    }
    let text = plain_characters(text);
    let text = plain_line_ends(&text);
    let text = without_fences(&text);
    if market::is_banner(text.trim_start()) {
        market::read(&text)
    } else if is_code(&text) {
        literal::read(&text, options)
    } else {
        table::read(&text, options)
    }
}

/// Blanks the lines that fence a block of code in Markdown.
fn without_fences(text: &str) -> Cow<'_, str> {
    if !text.contains("```") {
        return text.into();
    }
    let lines = text.lines().map(|line| if line.trim_start().starts_with("```") { "" } else { line });
    lines.collect::<Vec<_>>().join("\n").into()
}

/// Decided beforehand and not by trial: as a table, a script with a fault would lose lines as titles.
fn is_code(text: &str) -> bool {
    const BUILDERS: [&str; 7] = ["matrix(", "array(", "bind(", "list(", "eye(", "ones(", "diag("];
    let is_printed_by_r = text.contains(" [,1]") && text.contains("\n[1,]") || text.contains("\n [1,] ");
    let unquoted = text.lines().filter(|line| !table::is_comment(line)).flat_map(|line| line.split('"').step_by(2));
    let mut pieces = unquoted.filter(|piece| piece.contains(['[', '{', '(']));
    !is_printed_by_r && pieces.any(|piece| opens_list(piece) || BUILDERS.iter().any(|call| piece.contains(call)))
}

/// Whether it has a bracket that is not that of `Sqrt[2]`, of a unit such as `[kg]` or of `Matrix{Int64}:`.
fn opens_list(piece: &str) -> bool {
    const FUNCTIONS: [&str; 5] = ["Sqrt", "Exp", "Log", "Sin", "Cos"];
    piece.match_indices(['[', '{']).any(|(at, bracket)| {
        let (before, after) = (&piece[..at], &piece[at + 1..]);
        if bracket == "{" {
            return !before.ends_with(char::is_alphabetic);
        }
        let is_unit = after.starts_with(char::is_alphabetic)
            && after.trim_start_matches(char::is_alphabetic).starts_with(']')
            && !before.contains('=');
        !is_unit && !FUNCTIONS.iter().any(|name| before.ends_with(name))
    })
}
