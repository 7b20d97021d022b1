//! Matrix Market files, one matrix each, possibly several in a row.

use super::entry::{self, normal};
use super::error::{Locate, Result, ensure, quote, refusal};
use super::matrix::{Contents, Entries, Matrix, position};
use jsr_verify::format::Number;

/// A line with its number.
type Line<'a> = (usize, &'a str);

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
    Hermitian,
}

struct Banner {
    has_positions: bool,
    /// Numbers to a value: none in a pattern, two if it is complex.
    parts: usize,
    symmetry: Symmetry,
}

/// With one percent sign too, as C's `printf("%%MatrixMarket …")` writes it, or with the mark of another comment.
pub fn is_banner(line: &str) -> bool {
    let mut words = line.trim_start_matches(['%', '#', ' ']).split_whitespace();
    words.next().is_some_and(|word| word.eq_ignore_ascii_case("MatrixMarket"))
        && (line.starts_with("%%") || words.next().is_some_and(|word| word.eq_ignore_ascii_case("matrix")))
}

fn is_remark(line: &str) -> bool {
    (line.is_empty() || line.starts_with('%')) && !is_banner(line)
}

fn first_content(text: &str) -> &str {
    text.lines().map(str::trim).find(|line| !is_remark(line)).unwrap_or_default()
}

pub fn is_market(text: &str) -> bool {
    is_banner(first_content(text))
}

/// Whether the first line could be that of a sparse matrix whose banner was lost.
pub fn starts_with_sizes(text: &str) -> bool {
    let sizes: Option<Vec<usize>> = first_content(text).split_whitespace().map(|field| field.parse().ok()).collect();
    matches!(sizes.as_deref(), Some([rows, columns, (1..)]) if rows == columns && *rows > 0)
}

pub fn read(text: &str) -> Result<Contents> {
    let mut lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !is_remark(line)).peekable();
    let mut matrices = Vec::new();
    while let Some((number, banner)) = lines.next() {
        let body = std::iter::from_fn(|| lines.next_if(|(_, line)| !is_banner(line)));
        let banner = Banner::parse(banner).on_line(number)?;
        matrices.push(banner.matrix(body).in_matrix(matrices.len())?);
    }
    Ok(matrices.into())
}

impl Banner {
    fn parse(line: &str) -> Result<Self> {
        let lower = line.trim_start_matches(['%', '#', ' ']).to_ascii_lowercase();
        let unknown = || refusal!("{} is not the banner of a Matrix Market matrix", quote(line));
        let [_, "matrix", layout @ ("coordinate" | "array"), field, symmetry] =
            lower.split_whitespace().collect::<Vec<_>>()[..]
        else {
            return unknown();
        };
        let parts = match field {
            "pattern" if layout == "coordinate" => 0,
            "real" | "double" | "integer" | "unsigned-integer" => 1,
            "complex" => 2,
            _ => return unknown(),
        };
        let symmetry = match symmetry {
            "general" => Symmetry::General,
            "symmetric" => Symmetry::Symmetric,
            "skew-symmetric" => Symmetry::Skew,
            "hermitian" => Symmetry::Hermitian,
            _ => return unknown(),
        };
        Ok(Self { has_positions: layout == "coordinate", parts, symmetry })
    }

    fn matrix<'a>(&self, mut lines: impl Iterator<Item = Line<'a>>) -> Result<Matrix> {
        let Some((number, sizes)) = lines.next() else { return refusal!("the line with the size is missing") };
        let (mut entries, size, expected) = self.sizes(sizes).on_line(number)?;
        let mut stored =
            (0..size).flat_map(|column| (self.first_stored_row(column)..size).map(move |row| (row, column)));
        let (mut found, mut fields) = (0, Vec::new());
        for (number, line) in lines {
            fields.clear();
            fields.extend(line.split_ascii_whitespace());
            found += 1;
            if found <= expected {
                self.insert(&fields, stored.next().unwrap_or_default(), &mut entries).on_line(number)?;
            }
        }
        ensure!(found == expected, "has {found} entries, but its size line calls for {expected}");
        entries.finish()
    }

    /// The empty matrix, its size, and the number of lines to come.
    fn sizes(&self, line: &str) -> Result<(Entries, usize, usize)> {
        let sizes: Option<Vec<usize>> = line.split_whitespace().map(|field| field.parse().ok()).collect();
        let (rows, columns, count) = match (self.has_positions, sizes.as_deref()) {
            (true, Some(&[rows, columns, count])) => (rows, columns, Some(count)),
            (false, Some(&[rows, columns])) => (rows, columns, None),
            _ => return refusal!("{} is not a size line", quote(line)),
        };
        let entries = Entries::new(rows, columns)?;
        let all = || (0..columns).map(|column| rows - self.first_stored_row(column)).sum();
        Ok((entries, rows, count.unwrap_or_else(all)))
    }

    fn first_stored_row(&self, column: usize) -> usize {
        match self.symmetry {
            Symmetry::General => 0,
            Symmetry::Symmetric | Symmetry::Hermitian => column,
            Symmetry::Skew => column + 1,
        }
    }

    fn insert(&self, fields: &[&str], next_in_array: (usize, usize), entries: &mut Entries) -> Result<()> {
        let indices = if self.has_positions { 2 } else { 0 };
        let expected = indices + self.parts;
        ensure!(fields.len() == expected, "has {} fields, but the banner calls for {expected}", fields.len());
        let (row, column) =
            if self.has_positions { (position(fields[0])?, position(fields[1])?) } else { next_in_array };
        let part = |k: usize, absent| {
            fields.get(indices + k).map_or(Ok(absent), |field| entry::rational(field)).in_cell(row, column)
        };
        let (re, im) = (part(0, Number::integer(1))?, part(1, Number::ZERO)?);
        entries.insert(row, column, Ok(normal::complex(re.clone(), &im)))?;
        let mirrored = match self.symmetry {
            _ if row == column => return Ok(()),
            Symmetry::General => return Ok(()),
            Symmetry::Symmetric => normal::complex(re, &im),
            Symmetry::Hermitian => normal::complex(re, &entry::negated(&im)?),
            Symmetry::Skew => normal::complex(entry::negated(&re)?, &entry::negated(&im)?),
        };
        entries.insert(column, row, Ok(mirrored))
    }
}
