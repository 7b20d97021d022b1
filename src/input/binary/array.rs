//! Dense and sparse arrays of binary files, as matrices.

use super::samples::Values;
use crate::input::Axis;
use crate::input::error::{InputError, Locate, Result, ensure, refusal};
use crate::input::matrix::{Entries, Float, Matrix, Rows, square};
use crate::input::variables::{Kind, Variable};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Major {
    Row,
    Column,
}

pub struct Array<'a> {
    pub shape: Vec<usize>,
    pub major: Major,
    pub values: Values<'a>,
    pub float: Option<Float>,
}

/// The role that an array of this shape can have in a family.
pub fn kind(shape: &[usize]) -> Kind {
    match shape {
        [] | [1] | [1, 1] => Kind::Scalar,
        [(2..), (2..)] => Kind::Matrix,
        [_, _, _] => Kind::Collection,
        _ => Kind::Other,
    }
}

impl Array<'_> {
    pub fn variable(&self, name: &str, axis: Option<Axis>) -> Result<Variable> {
        let count = self.shape.iter().try_fold(1usize, |count, &length| count.checked_mul(length));
        if count != Some(self.values.count()) {
            return Err(InputError::damaged("the size of an array differs from the number of its values"));
        }
        Ok(Variable::new(name, kind(&self.shape), self.matrices(axis)))
    }

    fn matrices(&self, axis: Option<Axis>) -> Result<Vec<Matrix>> {
        ensure!(self.values.count() > 0, "is an empty array");
        // Each of the three axes as (length, stride): matrices, rows, columns.
        let [matrices, rows, columns] = match self.axes()[..] {
            [] | [(1, _)] => [(1, 0); 3],
            [rows, columns] => [(1, 0), rows, columns],
            [a, b, c] => match axis.map_or_else(|| evident_axis([a.0, b.0, c.0]), Ok)? {
                Axis::First => [a, b, c],
                Axis::Last => [c, a, b],
            },
            _ => return refusal!("is an array of shape {:?}; a family needs two or three axes", self.shape),
        };
        let matrix = |j: usize| {
            square(rows.0, columns.0)?;
            let mut matrix = Rows::default();
            for row in 0..rows.0 {
                let start = j * matrices.1 + row * rows.1;
                (0..columns.0).try_for_each(|column| matrix.push(self.values.number(start + column * columns.1)))?;
                matrix.end_row()?;
            }
            Ok(Matrix { float: self.float, ..matrix.finish()? })
        };
        (0..matrices.0).map(|j| matrix(j).in_matrix(j)).collect()
    }

    fn axes(&self) -> Vec<(usize, usize)> {
        let stride = |axis: usize| match self.major {
            Major::Row => self.shape[axis + 1..].iter().product(),
            Major::Column => self.shape[..axis].iter().product(),
        };
        self.shape.iter().enumerate().map(|(axis, &length)| (length, stride(axis))).collect()
    }
}

fn evident_axis([a, b, c]: [usize; 3]) -> Result<Axis> {
    match (a == b, b == c) {
        (true, true) if a > 1 => refusal!(
            "the array is {a}×{b}×{c}, so either end could count the matrices; \
             give --axis first for A[k, :, :] or --axis last for A(:, :, k)"
        ),
        (_, true) => Ok(Axis::First),
        (true, false) => Ok(Axis::Last),
        (false, false) => refusal!("the array is {a}×{b}×{c}, so its matrices are not square"),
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
