//! Matrices that a program holds in memory. Their entries mean what the same ones mean in a file.

use super::entry::{self, normal};
use super::error::{Locate, Result, ensure, refusal};
use super::matrix::{Entries, Float, Matrix, Rows, square};
use super::{Input, InputOptions};
use jsr_verify::format::Number;
use num_complex::{Complex32, Complex64};

/// An entry, which is taken at its exact value.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Entry<'a> {
    Integer(i128),
    Single(Complex32),
    Double(Complex64),
    /// As for [`number`](super::number).
    Text(&'a str),
}

/// Gathers a family, matrix by matrix.
///
/// ```
/// use jsr_prove::input::{Builder, Entry};
///
/// let mut builder = Builder::default();
/// builder.dense([1, 1], [Entry::Double(0.1.into())])?;
/// builder.sparse([1, 1], [([0, 0], Entry::Text("0.1"))])?;
/// let family = builder.finish(&Default::default())?.family;
/// assert_eq!(family.tables()[0].get(0, 0).to_string(), "3602879701896397/2^55");
/// assert_eq!(family.tables()[1].get(0, 0).to_string(), "0.1");
/// # Ok::<(), jsr_prove::input::InputError>(())
/// ```
#[derive(Debug, Default)]
pub struct Builder {
    matrices: Vec<Matrix>,
}

impl Builder {
    /// Adds a matrix from all its entries, row by row.
    pub fn dense<'a>(&mut self, shape: [usize; 2], entries: impl IntoIterator<Item = Entry<'a>>) -> Result<()> {
        self.add(|types| {
            let size = square(shape[0], shape[1])? as usize;
            let mut rows = Rows::default();
            let mut count = 0;
            for entry in entries {
                rows.push(types.number(entry))?;
                count += 1;
                if count % size == 0 {
                    rows.end_row()?;
                }
            }
            ensure!(count == size * size, "is {size}×{size}, but has {count} entries");
            rows.finish()
        })
    }

    /// Adds a matrix from some entries, each with its row and column counted from 0.
    pub fn sparse<'a>(
        &mut self,
        shape: [usize; 2],
        entries: impl IntoIterator<Item = ([usize; 2], Entry<'a>)>,
    ) -> Result<()> {
        self.add(|types| {
            let mut matrix = Entries::new(shape[0], shape[1])?;
            for ([row, column], entry) in entries {
                matrix.insert(row, column, types.number(entry))?;
            }
            matrix.finish()
        })
    }

    pub fn finish(self, options: &InputOptions) -> Result<Input> {
        super::assemble(self.matrices.into(), options)
    }

    fn add(&mut self, build: impl FnOnce(&mut Types) -> Result<Matrix>) -> Result<()> {
        let mut types = Types::default();
        let matrix = build(&mut types).in_matrix(self.matrices.len())?;
        self.matrices.push(Matrix { float: types.float(), ..matrix });
        Ok(())
    }
}

/// What the entries of one matrix have been.
#[derive(Default)]
struct Types {
    has_floats: bool,
    has_other_than_singles: bool,
}

impl Types {
    fn number(&mut self, entry: Entry) -> Result<Number> {
        self.has_floats |= matches!(entry, Entry::Single(_) | Entry::Double(_));
        self.has_other_than_singles |= !matches!(entry, Entry::Single(_));
        match entry {
            Entry::Integer(value) => Ok(normal::integer(value)),
            Entry::Single(value) => complex(value.re.into(), value.im.into()),
            Entry::Double(value) => complex(value.re, value.im),
            Entry::Text(text) => entry::number(text),
        }
    }

    /// `--rationalize` moves singles further than other entries, so a mixed matrix counts as doubles.
    fn float(&self) -> Option<Float> {
        self.has_floats.then_some(if self.has_other_than_singles { Float::Double } else { Float::Single })
    }
}

fn complex(re: f64, im: f64) -> Result<Number> {
    let part = |value| normal::double(value).map_or_else(|| refusal!("{value} is not a finite number"), Ok);
    Ok(normal::complex(part(re)?, &part(im)?))
}
