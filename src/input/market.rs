//! Matrix Market files, one matrix each, possibly several in a row.

use super::entry::{self, normal};
use super::error::{Locate, Result, ensure, quote, refusal};
use super::matrix::{Contents, Entries, Matrix, position};
use jsr_verify::Meter;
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

pub fn is_banner(line: &str) -> bool {
    let word = line.strip_prefix("%%").and_then(|rest| rest.get(..12));
    word.is_some_and(|word| word.eq_ignore_ascii_case("MatrixMarket"))
}

pub fn read(text: &str) -> Result<Contents> {
    let is_content = |(_, line): &Line| is_banner(line) || !(line.is_empty() || line.starts_with('%'));
    let mut lines = (1..).zip(text.lines().map(str::trim)).filter(is_content).peekable();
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
        let lower = line.to_ascii_lowercase();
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
        let part =
            |k: usize, absent| fields.get(indices + k).map_or(Ok(absent), |field| rational(field)).in_cell(row, column);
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

fn rational(field: &str) -> Result<Number> {
    let number = entry::number(field)?;
    if matches!(number, Number::Text(_)) {
        number.rational(&Meter::trusting())?;
    }
    Ok(number)
}
