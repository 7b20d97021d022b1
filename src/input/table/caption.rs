//! The lines that MATLAB, Octave, R and Julia print around a matrix.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Caption {
    /// Names one matrix of several: `[[1]]`, `$A`, `, , 1`, `[1,1] =`, `M{1} =`, `ans(:,:,1) =`.
    Item,
    /// The braces around Octave's display of a cell array.
    Brace,
    /// `Columns 1 through 8:`, counted from 1.
    Columns { first: usize, last: usize },
    /// Julia's `2×2 Matrix{Int64}:`, or the `A = 2×2` of MATLAB's live scripts.
    Shape { rows: usize, columns: usize, pages: usize },
    /// `1.0e+03 *`, by which MATLAB scales what follows.
    ScaleFactor,
}

impl Caption {
    /// The line is trimmed, and has `*` for `×`.
    pub fn of(line: &str) -> Option<Self> {
        if line == "{" || line == "}" {
            Some(Self::Brace)
        } else if is_item(line) {
            Some(Self::Item)
        } else if line.strip_suffix(" *").is_some_and(|factor| factor.trim().parse::<f64>().is_ok()) {
            Some(Self::ScaleFactor)
        } else {
            columns(line).or_else(|| shape(line))
        }
    }
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_name(text: &str) -> bool {
    text.chars().all(|letter| letter.is_alphanumeric() || "_.".contains(letter))
}

fn is_item(line: &str) -> bool {
    if let Some(index) = line.strip_prefix("[[").and_then(|rest| rest.strip_suffix("]]")) {
        return is_number(index);
    }
    if let Some(name) = line.strip_prefix('$') {
        let is_quoted = name.len() > 2 && name.starts_with('`') && name.ends_with('`');
        return is_quoted || name.starts_with(char::is_alphabetic) && is_name(name);
    }
    // With the spaces, it is no row of a CSV file.
    if let Some(page) = line.strip_prefix(", , ") {
        return is_name(page) && !page.contains('.');
    }
    let Some(target) = line.strip_suffix('=').map(str::trim_end) else { return false };
    let Some((name, index)) = target.split_once(['(', '[', '{']) else { return false };
    let is_index = |index: &str| index.split(',').map(str::trim).all(|part| part == ":" || is_number(part));
    is_name(name) && index.strip_suffix([')', ']', '}']).is_some_and(is_index)
}

fn columns(line: &str) -> Option<Caption> {
    let range = line.strip_prefix("Column")?.trim_start_matches('s').trim_end_matches(':');
    let (first, last) = match range.split_whitespace().collect::<Vec<_>>()[..] {
        [only] => (only, only),
        [first, "through" | "and", last] => (first, last),
        _ => return None,
    };
    Some(Caption::Columns { first: first.parse().ok()?, last: last.parse().ok()? })
}

fn shape(line: &str) -> Option<Caption> {
    let by_julia =
        || line.strip_suffix(':')?.split_once(' ').filter(|(_, kind)| kind.contains('{') || kind.starts_with("Bit"));
    let sizes = match line.split_once(" = ") {
        Some((name, sizes)) if is_name(name) => sizes.trim_end_matches(" complex"),
        _ => by_julia()?.0,
    };
    let sizes: Vec<usize> = sizes.split(['*', '×']).map(|size| size.parse().ok()).collect::<Option<_>>()?;
    let ([rows, columns] | [rows, columns, _]) = sizes[..] else { return None };
    Some(Caption::Shape { rows, columns, pages: sizes.get(2).copied().unwrap_or(1) })
}

/// The 3 of `[,3]`, which R prints above a column.
pub fn r_column(cell: &str) -> Option<usize> {
    cell.strip_prefix("[,")?.strip_suffix(']')?.parse().ok()
}

/// Whether it is like `[3,]`, which R prints before a row.
pub fn is_r_row(cell: &str) -> bool {
    cell.strip_prefix('[').and_then(|rest| rest.strip_suffix(",]")).is_some_and(is_number)
}
