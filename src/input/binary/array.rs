//! Dense and sparse arrays of binary files, as matrices.

use super::samples::Values;
use crate::input::error::{InputError, Result};
use crate::input::matrix::{Entries, Float, Matrix};
use crate::input::options::Axis;
use crate::input::stack::{self, Major};
use crate::input::variables::Variable;

pub struct Array<'a> {
    pub shape: Vec<usize>,
    pub major: Major,
    pub values: Values<'a>,
    pub float: Option<Float>,
}

impl Array<'_> {
    pub fn variable(&self, name: &str, axis: Option<Axis>) -> Result<Variable> {
        let count = self.shape.iter().try_fold(1usize, |count, &length| count.checked_mul(length));
        if count != Some(self.values.count()) {
            return Err(InputError::damaged("the size of an array differs from the number of its values"));
        }
        let mut matrices = stack::matrices(&self.shape, self.major, axis, |k| self.values.number(k));
        for matrix in matrices.iter_mut().flatten() {
            matrix.float = self.float;
        }
        Ok(Variable::new(name, stack::kind(&self.shape), matrices))
    }
}

/// A sparse matrix with the row and the column of each value.
pub fn sparse(
    shape: &[usize],
    rows: &[usize],
    columns: &[usize],
    values: Values,
    float: Option<Float>,
) -> Result<Matrix> {
    let (&[height, width], true) = (shape, rows.len() == columns.len()) else {
        return Err(InputError::damaged("the parts of a sparse matrix do not fit together"));
    };
    let mut entries = Entries::new(height, width)?;
    for (k, (&row, &column)) in rows.iter().zip(columns).enumerate() {
        entries.insert(row, column, values.number(k))?;
    }
    Ok(Matrix { float, ..entries.finish()? })
}

/// From where each row or column starts among at most so many values, the row or column of each value.
pub fn expand_starts(starts: &[usize], most: usize) -> Result<Vec<usize>> {
    if starts.first() != Some(&0) || !starts.is_sorted() || starts.last() > Some(&most) {
        return Err(InputError::damaged("the offsets of a sparse matrix are out of order"));
    }
    Ok(starts.windows(2).enumerate().flat_map(|(line, ends)| std::iter::repeat_n(line, ends[1] - ends[0])).collect())
}
