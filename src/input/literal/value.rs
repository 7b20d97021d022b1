//! What an expression stands for. A matrix is a list of rows, and a family a list of matrices.

use super::scalar::{Operator, Scalar};
use crate::input::entry;
use crate::input::error::{Locate, Result, ensure, refusal};
use crate::input::matrix::{Matrix, Rows};
use jsr_verify::format::Number;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Value {
    Scalar(Scalar),
    Text(String),
    List(Vec<Value>),
    Dictionary(Vec<(String, Value)>),
}

/// Entries by row.
pub type Grid = Vec<Vec<Value>>;

impl From<Grid> for Value {
    fn from(rows: Grid) -> Self {
        Self::List(rows.into_iter().map(Self::List).collect())
    }
}

impl Value {
    /// 0 for an entry, 1 for a vector, 2 for a matrix, 3 for a list of matrices.
    pub fn depth(&self) -> usize {
        match self {
            Self::List(items) => 1 + items.first().map_or(0, Self::depth),
            _ => 0,
        }
    }

    /// The number of values in it, itself included.
    pub fn weight(&self) -> usize {
        1 + match self {
            Self::List(items) => items.iter().map(Self::weight).sum(),
            Self::Dictionary(members) => members.iter().map(|(_, value)| value.weight()).sum(),
            Self::Scalar(Scalar { spelling: text, .. }) | Self::Text(text) => text.len() / 32,
        }
    }

    pub fn scalar(&self) -> Result<Scalar> {
        match self {
            Self::Scalar(scalar) => Ok(scalar.clone()),
            _ => self.number().map(|number| Scalar::of(&number)),
        }
    }

    fn number(&self) -> Result<Number> {
        match self {
            Self::Scalar(scalar) => entry::evaluate(&scalar.spelling),
            Self::Text(text) => entry::number(text),
            _ => refusal!("expected a number, not a list"),
        }
    }

    /// A size or an index.
    pub fn count(&self) -> Result<usize> {
        match self.number()? {
            Number::Decimal { digits: count @ 0..=2000, places: 0 } => Ok(count as usize),
            other => refusal!("{other} is not a size or an index from 0 to 2000"),
        }
    }

    /// As MATLAB sees it, where a scalar and a vector are matrices of one row.
    pub fn grid(self) -> Result<Grid> {
        let row = |row| match row {
            Self::List(entries) => Ok(entries),
            _ => refusal!("a row of a matrix is not a list"),
        };
        match (self.depth(), self) {
            (1, Self::List(entries)) => Ok(vec![entries]),
            (2, Self::List(rows)) => rows.into_iter().map(row).collect(),
            (0, entry) => Ok(vec![vec![entry]]),
            _ => refusal!("expected a matrix, not a list of matrices"),
        }
    }

    pub fn map(&self, change: &impl Fn(&Scalar) -> Result<Scalar>) -> Result<Self> {
        match self {
            Self::List(items) => items.iter().map(|item| item.map(change)).collect::<Result<_>>().map(Self::List),
            _ => change(&self.scalar()?).map(Self::Scalar),
        }
    }

    /// Only the arithmetic that means the same in every language.
    pub fn combine(&self, operator: Operator, right: &Self) -> Result<Self> {
        use Operator::{Minus, Over, Plus, Times};
        match (self, operator, right) {
            (Self::List(left), Plus | Minus, Self::List(right)) if self.depth() < 3 => {
                ensure!(left.len() == right.len(), "the terms of a sum differ in size");
                left.iter().zip(right).map(|(a, b)| a.combine(operator, b)).collect::<Result<_>>().map(Self::List)
            }
            (_, Times | Over, _) if right.depth() == 0 => {
                let factor = right.scalar()?;
                self.map(&|entry| entry.combine(operator, &factor))
            }
            (_, Times, _) if self.depth() == 0 => {
                let factor = self.scalar()?;
                right.map(&|entry| factor.combine(operator, entry))
            }
            _ if self.depth() + right.depth() == 0 => {
                self.scalar()?.combine(operator, &right.scalar()?).map(Self::Scalar)
            }
            _ => refusal!("matrices can only be scaled, added to each other and transposed here; write the result out"),
        }
    }

    pub fn transposed(self) -> Result<Self> {
        if self.depth() == 0 {
            return Ok(self);
        }
        let rows = self.grid()?;
        let width = rows.first().map_or(0, Vec::len);
        ensure!(rows.iter().all(|row| row.len() == width), "a matrix to transpose has rows of different lengths");
        Ok((0..width).map(|column| rows.iter().map(|row| row[column].clone()).collect()).collect::<Grid>().into())
    }

    /// `[A B; C D]`, where each block may be a single entry.
    pub fn from_blocks(block_rows: Grid) -> Result<Self> {
        let mut rows = Grid::new();
        for blocks in block_rows {
            let mut band = Grid::new();
            for block in blocks {
                let block = block.grid()?;
                ensure!(band.is_empty() || band.len() == block.len(), "blocks side by side differ in height");
                band.resize(block.len(), Vec::new());
                band.iter_mut().zip(block).for_each(|(row, more)| row.extend(more));
            }
            rows.append(&mut band);
        }
        Ok(rows.into())
    }

    pub fn matrix(&self) -> Result<Matrix> {
        let mut matrix = Rows::default();
        let rows = match self {
            Self::List(rows) if self.depth() > 1 || rows.is_empty() => rows,
            Self::Dictionary(_) => return refusal!("is not a list of rows; the sparse form needs strict JSON"),
            _ => &vec![Self::List(self.clone().grid()?.concat())],
        };
        for row in rows {
            let Self::List(entries) = row else { return matrix.not_a_row().and_then(|()| matrix.finish()) };
            entries.iter().try_for_each(|entry| matrix.push(entry.number()))?;
            matrix.end_row()?;
        }
        matrix.finish()
    }

    pub fn matrices(&self) -> Result<Vec<Matrix>> {
        let Self::List(items) = self else { return refusal!("is not a list of matrices") };
        items.iter().enumerate().map(|(j, item)| item.matrix().in_matrix(j)).collect()
    }
}
