//! A call with its arguments, and the matrices that the functions of several languages build.

use crate::input::error::{Result, ensure};
use crate::input::matrix::Allowance;
use crate::input::script::value::{Grid, Value};

pub struct Argument<'a> {
    pub keyword: Option<&'a str>,
    pub value: Value,
}

pub struct Call<'a> {
    pub name: &'a str,
    /// Whether a name that NumPy and SymPy share is SymPy's.
    pub is_sympy: bool,
    pub arguments: Vec<Argument<'a>>,
}

impl Call<'_> {
    /// Removes the argument with this keyword.
    pub fn take(&mut self, keyword: &str) -> Option<Value> {
        let position = self.arguments.iter().position(|argument| argument.keyword == Some(keyword))?;
        Some(self.arguments.remove(position).value)
    }

    /// The arguments, unless one has a keyword.
    pub fn positional(self) -> Option<Vec<Value>> {
        self.arguments.into_iter().map(|argument| argument.keyword.is_none().then_some(argument.value)).collect()
    }
}

pub fn filled(entry: &Value, rows: usize, columns: usize, allowance: &mut Allowance) -> Result<Value> {
    allowance.spend(&[rows, columns + 1, entry.weight()])?;
    Ok(vec![vec![entry.clone(); columns]; rows].into())
}

/// What `zeros` or `ones` fills with.
pub fn filling(function: &str) -> Value {
    Value::atom(if function == "ones" { "1" } else { "0" })
}

/// `zeros(d, d)` or `zeros(d, d, J)`, with the matrices counted last.
pub fn filled_pages(function: &str, sizes: &[Value], allowance: &mut Allowance) -> Result<Option<Value>> {
    let (rows, columns, count) = match sizes {
        [rows, columns] => (rows, columns, None),
        [rows, columns, count] => (rows, columns, Some(count.count()?)),
        _ => return Ok(None),
    };
    let page = filled(&filling(function), rows.count()?, columns.count()?, allowance)?;
    let Some(count) = count else { return Ok(Some(page)) };
    allowance.spend(&[page.weight(), count])?;
    Ok(Some(Value::Array(vec![page; count])))
}

pub fn diagonal(entries: Vec<Value>, allowance: &mut Allowance) -> Result<Value> {
    allowance.spend(&[entries.len(), entries.len()])?;
    let mut rows = vec![vec![Value::atom("0"); entries.len()]; entries.len()];
    for (k, entry) in entries.into_iter().enumerate() {
        rows[k][k] = entry;
    }
    Ok(rows.into())
}

pub fn identity(size: &Value, allowance: &mut Allowance) -> Result<Value> {
    let size = size.count()?;
    allowance.spend(&[size])?;
    diagonal(vec![Value::atom("1"); size], allowance)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fill {
    ByRow,
    ByColumn,
}

pub fn reshape(entries: &[Value], rows: usize, columns: usize, fill: Fill) -> Result<Value> {
    let fills = !entries.is_empty() && rows.checked_mul(columns) == Some(entries.len());
    ensure!(fills, "{} entries do not fill a {rows}×{columns} matrix", entries.len());
    let entry = |row: usize, column: usize| match fill {
        Fill::ByRow => entries[row * columns + column].clone(),
        Fill::ByColumn => entries[column * rows + row].clone(),
    };
    Ok((0..rows).map(|row| (0..columns).map(|column| entry(row, column)).collect()).collect::<Grid>().into())
}

/// The `Matrix` of SymPy, Sage and Maple: rows, or a size and then rows or all entries by row.
pub fn sized_matrix(arguments: &[Value]) -> Result<Option<Value>> {
    let Some((data, sizes)) = arguments.split_last() else { return Ok(None) };
    let Some(items) = data.items() else { return Ok(None) };
    let (rows, columns) = match (sizes, data.depth()) {
        ([], 2) => return Ok(Some(data.clone().into_array())),
        ([size], 1 | 2) => (size.count()?, size.count()?),
        ([rows, columns], 1 | 2) => (rows.count()?, columns.count()?),
        _ => return Ok(None),
    };
    if data.depth() == 1 {
        return reshape(items, rows, columns, Fill::ByRow).map(Some);
    }
    let fits = items.len() == rows && items.iter().all(|row| row.items().is_some_and(|row| row.len() == columns));
    ensure!(fits, "the rows do not fill a {rows}×{columns} matrix");
    Ok(Some(data.clone().into_array()))
}
