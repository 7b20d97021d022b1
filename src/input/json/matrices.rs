//! Matrices and lists of them in JSON.

use super::document::Document;
use crate::input::entry;
use crate::input::error::{Locate, Result, ensure, quote, refusal};
use crate::input::matrix::{Entries, Matrix, Rows, position};
use crate::input::options::Axis;
use jsr_verify::format::Number;

pub fn list(json: &mut Document, axis: Option<Axis>) -> Result<Vec<Matrix>> {
    ensure!(json.peek() == b'[', "\"matrices\" is not a list");
    if axis == Some(Axis::Last) {
        return by_last_axis(json);
    }
    let mut start = *json;
    let mut matrices = Vec::new();
    let read = json.items(|json| matrix(json).in_matrix(matrices.len()).map(|matrix| matrices.push(matrix)));
    match read {
        Err(mut error) if axis.is_none() && by_last_axis(&mut start).is_ok() => {
            error.cause += "; if the last index counts the matrices, as from jsonencode, give --axis last";
            Err(error)
        }
        _ => read.map(|()| matrices),
    }
}

/// Matrix k has the entries `A[row][column][k]`.
fn by_last_axis(json: &mut Document) -> Result<Vec<Matrix>> {
    const FORM: &str = "with --axis last, each row and column has a list with one entry for each matrix";
    let mut matrices: Vec<Rows> = Vec::new();
    json.items(|json| {
        ensure!(json.peek() == b'[', "{FORM}");
        json.items(|json| {
            ensure!(json.peek() == b'[', "{FORM}");
            let mut entries = Vec::new();
            json.items(|json| {
                ensure!(!matches!(json.peek(), b'[' | b'{'), "{FORM}");
                entries.push(entry(json));
                Ok(())
            })?;
            if matrices.is_empty() {
                matrices.resize_with(entries.len(), Rows::default);
            }
            ensure!(!entries.is_empty() && entries.len() == matrices.len(), "{FORM}");
            matrices
                .iter_mut()
                .zip(entries)
                .enumerate()
                .try_for_each(|(j, (rows, entry))| rows.push(entry).in_matrix(j))
        })?;
        ensure!(!matrices.is_empty(), "{FORM}");
        matrices.iter_mut().try_for_each(Rows::end_row)
    })?;
    matrices.into_iter().enumerate().map(|(j, rows)| rows.finish().in_matrix(j)).collect()
}

pub fn matrix(json: &mut Document) -> Result<Matrix> {
    if json.peek() == b'{' {
        return sparse(json);
    }
    ensure!(json.peek() == b'[', "is not a list of rows");
    let mut rows = Rows::default();
    json.items(|json| {
        if json.peek() != b'[' {
            return rows.not_a_row();
        }
        json.items(|json| rows.push(entry(json)))?;
        rows.end_row()
    })?;
    rows.finish()
}

fn sparse(json: &mut Document) -> Result<Matrix> {
    const FORM: &str = "a sparse matrix is {\"size\": d, \"entries\": [[row, column, value], …]}";
    let mut size = None;
    let mut list = None;
    json.members(|json, key| match key {
        "size" if size.is_none() => json.scalar().map(|text| size = Some(text.parse::<usize>())),
        "entries" if list.is_none() && json.peek() == b'[' => {
            list = Some(*json);
            json.skip().map(drop)
        }
        _ => refusal!("unexpected {}; a matrix is a list of rows, and {FORM}", quote(key)),
    })?;
    let (Some(Ok(size)), Some(mut list)) = (size, list) else { return refusal!("{FORM}") };
    let mut entries = Entries::new(size, size)?;
    list.items(|json| {
        let mut index = |before| {
            ensure!(json.eat(before), "{FORM}");
            position(&json.scalar()?)
        };
        let (row, column) = (index(b'[')?, index(b',')?);
        ensure!(json.eat(b','), "{FORM}");
        entries.insert(row, column, entry(json))?;
        ensure!(json.eat(b']'), "{FORM}");
        Ok(())
    })?;
    entries.finish()
}

#[inline]
fn entry(json: &mut Document) -> Result<Number> {
    if let Some(number) = json.short_decimal() {
        return Ok(number);
    }
    match &*json.scalar()? {
        "true" => Ok(Number::integer(1)),
        "false" => Ok(Number::ZERO),
        text => {
            ensure!(!entry::divides_by_imaginary(text), "{} is ambiguous; write i/2 or 1/(2i)", quote(text));
            entry::number(text)
        }
    }
}
