//! Arrays of up to three axes, as matrices.

use super::error::{Locate, Result, ensure, refusal};
use super::matrix::{Matrix, Rows, square};
use super::options::Axis;
use super::variables::Kind;
use jsr_verify::format::Number;
use jsr_verify::{Limit, Meter};

/// Whether the entries are stored row by row, as in C, or column by column, as in Fortran.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Major {
    Row,
    Column,
}

/// One axis of an array.
#[derive(Clone, Copy)]
struct Extent {
    length: usize,
    /// The distance in storage between neighbours.
    stride: usize,
}

const SINGLE: Extent = Extent { length: 1, stride: 0 };

/// The role that an array of this shape can have in a family.
pub fn kind(shape: &[usize]) -> Kind {
    match shape {
        [] | [1] | [1, 1] => Kind::Scalar,
        [(2..), (2..)] => Kind::Matrix,
        [_, _, _] => Kind::Collection,
        _ => Kind::Other,
    }
}

/// The matrices of an array whose k-th stored entry is `entry(k)`. The array must hold all that its shape calls for.
pub fn matrices(
    shape: &[usize],
    major: Major,
    axis: Option<Axis>,
    entry: impl Fn(usize) -> Result<Number>,
) -> Result<Vec<Matrix>> {
    ensure!(!shape.contains(&0), "is an empty array");
    ensure!(shape.len() <= 3, "has {} axes; a family needs two or three", shape.len());
    let extent = |(axis, &length): (usize, &usize)| match major {
        Major::Row => Extent { length, stride: shape[axis + 1..].iter().product() },
        Major::Column => Extent { length, stride: shape[..axis].iter().product() },
    };
    let [matrices, rows, columns] = match shape.iter().enumerate().map(extent).collect::<Vec<_>>()[..] {
        [] | [Extent { length: 1, .. }] => [SINGLE; 3],
        [rows, columns] => [SINGLE, rows, columns],
        [a, b, c] => match axis.map_or_else(|| evident_axis([a.length, b.length, c.length]), Ok)? {
            Axis::First => [a, b, c],
            Axis::Last => [c, a, b],
        },
        _ => return refusal!("is an array of shape {shape:?}; a family needs two or three axes"),
    };
    Meter::trusting().within(Limit::Matrices, matrices.length)?;
    let matrix = |j: usize| {
        square(rows.length, columns.length)?;
        let mut matrix = Rows::default();
        for row in 0..rows.length {
            let start = j * matrices.stride + row * rows.stride;
            (0..columns.length).try_for_each(|column| matrix.push(entry(start + column * columns.stride)))?;
            matrix.end_row()?;
        }
        matrix.finish()
    };
    (0..matrices.length).map(|j| matrix(j).in_matrix(j)).collect()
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
