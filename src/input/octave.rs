//! The text files that Octave's `save` writes by default.

use super::entry::{self, normal};
use super::error::{InputError, Locate, Result, ensure, quote, refusal};
use super::matrix::{Contents, Entries, Matrix, position};
use super::options::{Axis, InputOptions};
use super::stack;
use super::variables::{self, Kind, Variable};
use jsr_verify::format::Number;

const DEEPEST_NESTING: usize = 8;

pub fn is_saved_by_octave(text: &str) -> bool {
    let mut comments = text.lines().take_while(|line| line.starts_with('#') || line.trim().is_empty());
    let is_first_variable = comments.any(|line| line.starts_with("# type: ")) && text.contains("# name: ");
    let has_sizes = || ["# rows: ", "# ndims: ", "# size: ", "# Created by Octave"].iter().any(|it| text.contains(it));
    is_first_variable && (has_sizes() || !text.contains("# type: matrix"))
}

pub fn read(text: &str, options: &InputOptions) -> Result<Contents> {
    let mut reader = Reader { rest: text, line: 1, axis: options.axis };
    let mut found = Vec::new();
    // A file that was appended to has a banner before each part.
    while reader.skip_remarks() {
        found.extend(reader.variable("", 0).on_line(reader.line)?);
    }
    variables::choose(found, options)
}

struct Reader<'a> {
    rest: &'a str,
    line: usize,
    axis: Option<Axis>,
}

/// Moving through the text.
impl<'a> Reader<'a> {
    fn take(&mut self, length: usize) -> Result<&'a str> {
        let Some((taken, rest)) = self.rest.split_at_checked(length) else { return refusal!("ends too early") };
        self.line += taken.matches('\n').count();
        self.rest = rest;
        Ok(taken)
    }

    fn skip_space(&mut self) {
        let content = self.rest.trim_start();
        self.line += self.rest[..self.rest.len() - content.len()].matches('\n').count();
        self.rest = content;
    }

    fn take_line(&mut self) -> &'a str {
        let (line, rest) = self.rest.split_at(self.rest.find('\n').unwrap_or(self.rest.len()));
        self.rest = rest;
        line
    }

    /// Moves to the next variable, and says whether anything is left.
    fn skip_remarks(&mut self) -> bool {
        self.skip_space();
        while self.rest.starts_with('#') && !self.rest.starts_with("# name: ") {
            self.take_line();
            self.skip_space();
        }
        !self.rest.is_empty()
    }

    /// The value of a line `# key: value`, if that is what comes next.
    fn optional(&mut self, key: &str) -> Option<&'a str> {
        self.skip_space();
        self.rest = self.rest.strip_prefix("# ")?.strip_prefix(key)?.strip_prefix(':')?;
        Some(self.take_line().trim())
    }

    fn field(&mut self, key: &str) -> Result<&'a str> {
        self.optional(key).map_or_else(|| refusal!("expected a line \"# {key}: …\" of Octave's text format"), Ok)
    }

    fn size(&mut self, key: &str) -> Result<usize> {
        natural(self.field(key)?)
    }

    fn word(&mut self) -> Result<&'a str> {
        self.skip_space();
        ensure!(!self.rest.is_empty() && !self.rest.starts_with('#'), "has fewer entries than its size calls for");
        self.take(self.rest.find(char::is_whitespace).unwrap_or(self.rest.len()))
    }

    /// As many words as the product of the sizes. Memory grows only with what the file holds.
    fn words(&mut self, sizes: &[usize]) -> Result<Vec<&'a str>> {
        (0..sizes.iter().fold(1usize, |count, &size| count.saturating_mul(size))).map(|_| self.word()).collect()
    }

    /// The sizes, and whether they came as `# ndims`, after which entries run by column.
    fn shape(&mut self) -> Result<(Vec<usize>, bool)> {
        let Some(axes) = self.optional("ndims") else {
            return Ok((vec![self.size("rows")?, self.size("columns")?], false));
        };
        Ok((self.words(&[natural(axes)?])?.into_iter().map(natural).collect::<Result<_>>()?, true))
    }
}

/// The types.
impl Reader<'_> {
    /// One variable, or one for each field of a struct. `outer` names the cell array or struct that it is in.
    fn variable(&mut self, outer: &str, depth: usize) -> Result<Vec<Variable>> {
        ensure!(depth <= DEEPEST_NESTING, "cells and structs nest more than {DEEPEST_NESTING} deep");
        let name = match (outer, self.field("name")?) {
            ("", own) => own.into(),
            (_, "<cell-element>") => outer.into(),
            (_, field) => format!("{outer}.{field}"),
        };
        let kind = self.field("type")?.trim_start_matches("global ");
        self.value(&name, kind, depth).locate(|place| place.variable = place.variable.take().or(Some(name)))
    }

    fn value(&mut self, name: &str, kind: &str, depth: usize) -> Result<Vec<Variable>> {
        Ok(vec![match kind {
            "cell" => {
                let count = self.shape()?.0.iter().fold(1usize, |count, &size| count.saturating_mul(size));
                let cells = (0..count).map(|_| self.variable(name, depth + 1)).collect::<Result<Vec<_>>>()?;
                return Ok(variables::gather(name, cells.into_iter().flatten()));
            }
            // Each field of a struct array is a cell array.
            "scalar struct" | "struct" => {
                self.shape()?;
                let fields = (0..self.size("length")?).map(|_| self.variable(name, depth + 1));
                return Ok(fields.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect());
            }
            "string" | "sq_string" | "null_string" | "null_sq_string" => {
                for _ in 0..self.size("elements")? {
                    let length = self.size("length")?;
                    self.take(length.saturating_add(1))?;
                }
                Variable::other(name)
            }
            "range" | "double_range" => {
                self.skip_space();
                self.take_line();
                self.words(&[3])?;
                Variable::other(name)
            }
            "permutation matrix" => self.permutation(name)?,
            _ if kind.starts_with("sparse") => self.sparse(name)?,
            _ if kind.ends_with("diagonal matrix") => self.diagonal(name)?,
            _ if kind.ends_with("matrix") => self.dense(name)?,
            _ if kind.ends_with("scalar") || kind == "bool" => {
                Variable::single(name, Kind::Scalar, matrix(1, 1, [(0, 0, self.word()?)]))
            }
            _ => return refusal!("has the type {}; save only the matrices", quote(kind)),
        }])
    }

    fn dense(&mut self, name: &str) -> Result<Variable> {
        let (shape, runs_by_column) = self.shape()?;
        let words = self.words(&shape)?;
        let major = if runs_by_column { stack::Major::Column } else { stack::Major::Row };
        // Unlike a .mat file, this one cannot have come from NumPy, so its pages are the matrices.
        let axis = self.axis.or(Some(Axis::Last));
        Ok(Variable::new(name, stack::kind(&shape), stack::matrices(&shape, major, axis, |k| number(words[k]))))
    }

    fn diagonal(&mut self, name: &str) -> Result<Variable> {
        let (rows, columns) = (self.size("rows")?, self.size("columns")?);
        let entries = self.words(&[rows.min(columns)])?.into_iter().enumerate().map(|(k, word)| (k, k, word));
        Ok(Variable::single(name, stack::kind(&[rows, columns]), matrix(rows, columns, entries)))
    }

    fn permutation(&mut self, name: &str) -> Result<Variable> {
        let size = self.size("size")?;
        let lists_rows = self.field("orient")? == "c";
        let images = self.words(&[size])?.into_iter().map(position).collect::<Result<Vec<_>>>()?;
        let one = |(k, image)| if lists_rows { (image, k, "1") } else { (k, image, "1") };
        Ok(Variable::single(
            name,
            stack::kind(&[size, size]),
            matrix(size, size, images.into_iter().enumerate().map(one)),
        ))
    }

    fn sparse(&mut self, name: &str) -> Result<Variable> {
        let count = self.size("nnz")?;
        let (rows, columns) = (self.size("rows")?, self.size("columns")?);
        let words = self.words(&[count, 3])?;
        let triples =
            words.as_chunks().0.iter().map(|&[row, column, word]| Ok((position(row)?, position(column)?, word)));
        Ok(Variable::single(
            name,
            stack::kind(&[rows, columns]),
            matrix(rows, columns, triples.collect::<Result<Vec<_>>>()?),
        ))
    }
}

fn natural(text: &str) -> Result<usize> {
    text.parse().map_err(|_| InputError::new(format!("{} is not a size", quote(text))))
}

/// A real number, or a complex one as `(1,2)`.
fn number(word: &str) -> Result<Number> {
    match word.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')?.split_once(',')) {
        Some((re, im)) => Ok(normal::complex(entry::rational(re)?, &entry::rational(im)?)),
        None => entry::rational(word),
    }
}

fn matrix<'a>(
    rows: usize,
    columns: usize,
    entries: impl IntoIterator<Item = (usize, usize, &'a str)>,
) -> Result<Matrix> {
    let mut matrix = Entries::new(rows, columns)?;
    entries.into_iter().try_for_each(|(row, column, word)| matrix.insert(row, column, number(word)))?;
    matrix.finish()
}
