//! The functions that people write matrices with.

use super::scalar::{Operator, Scalar};
use super::value::{Grid, Value};
use crate::input::error::{Result, ensure, quote, refusal};

pub struct Argument<'a> {
    pub keyword: Option<&'a str>,
    pub value: Value,
}

/// Calls that only change the type of their argument.
const WRAPPERS: [&str; 16] = [
    "array",
    "asarray",
    "matrix",
    "Matrix",
    "mat",
    "asmatrix",
    "sparse",
    "full",
    "sym",
    "double",
    "float",
    "big",
    "S",
    "Rational",
    "Fraction",
    "MatrixForm",
];

pub fn call(name: &str, arguments: Vec<Argument>) -> Result<Value> {
    match name {
        "matrix" if arguments.len() > 1 => return r_matrix(arguments),
        "array" if arguments.len() > 1 => return r_array(arguments),
        _ => {}
    }
    if let Some(keyword) = arguments.iter().find_map(|argument| argument.keyword).filter(|_| name != "list") {
        return refusal!("cannot follow the argument {} of {}", quote(keyword), quote(name));
    }
    let values: Vec<Value> = arguments.into_iter().map(|argument| argument.value).collect();
    let constant = |spelling| Value::Scalar(Scalar::atom(spelling));
    match (name, &values[..]) {
        ("sqrt" | "exp" | "log" | "sin" | "cos" | "Sqrt" | "Exp" | "Log" | "Sin" | "Cos", [x]) => {
            Ok(Value::Scalar(x.scalar()?.apply(&name.to_ascii_lowercase())))
        }
        ("Rational" | "Fraction", [p, q]) => p.combine(Operator::Over, q),
        ("complex" | "Complex", [re, im]) => re.combine(Operator::Plus, &im.combine(Operator::Times, &constant("i"))?),
        ("transpose" | "Transpose" | "t", [matrix]) => matrix.clone().transposed(),
        ("eye" | "identity" | "IdentityMatrix", [size]) => Ok(diagonal(&vec![constant("1"); size.count()?])),
        ("diag" | "diagm" | "Diagonal" | "DiagonalMatrix", [vector @ Value::List(entries)]) if vector.depth() == 1 => {
            Ok(diagonal(entries))
        }
        ("zeros", sizes) => filled(constant("0"), sizes),
        ("ones", sizes) => filled(constant("1"), sizes),
        ("cat", [axis, matrices @ ..]) if axis.count() == Ok(3) => Ok(Value::List(matrices.to_vec())),
        ("cell", _) => Ok(Value::List(Vec::new())),
        ("list", [Value::List(_), ..] | []) => Ok(Value::List(values)),
        ("stack", [matrices]) if matrices.depth() == 3 => Ok(matrices.clone()),
        ("c", _) => r_vector(values),
        ("rbind", _) => Value::from_blocks(values.into_iter().map(|row| vec![row]).collect()),
        ("cbind", _) if values.iter().all(|column| column.depth() == 1) => Value::List(values).transposed(),
        ("cbind", _) => Value::from_blocks(vec![values]),
        (_, [value]) if WRAPPERS.contains(&name) => Ok(value.clone()),
        _ => refusal!("cannot follow this call of {}; write its result out", quote(name)),
    }
}

fn diagonal(entries: &[Value]) -> Value {
    let mut rows = vec![vec![Value::Scalar(Scalar::atom("0")); entries.len()]; entries.len()];
    entries.iter().enumerate().for_each(|(k, entry)| rows[k][k] = entry.clone());
    rows.into()
}

fn filled(entry: Value, sizes: &[Value]) -> Result<Value> {
    let sizes = if let [Value::List(tuple)] = sizes { tuple } else { sizes };
    let ([rows @ columns] | [rows, columns]) = sizes else { return refusal!("zeros and ones take one or two sizes") };
    Ok(vec![vec![entry; columns.count()?]; rows.count()?].into())
}

/// Matches arguments to parameters as R does: by name first, and the rest in order.
fn bind<const N: usize>(parameters: [&str; N], arguments: Vec<Argument>) -> Result<[Option<Value>; N]> {
    let mut bound = [const { None }; N];
    let (named, positional): (Vec<_>, Vec<_>) = arguments.into_iter().partition(|argument| argument.keyword.is_some());
    for Argument { keyword, value } in named.into_iter().chain(positional) {
        let is_free_match =
            |&k: &usize| bound[k].is_none() && keyword.is_none_or(|word| parameters[k].starts_with(word));
        let Some(k) = (0..N).find(is_free_match) else {
            return refusal!("expected the arguments {}", parameters.join(", "));
        };
        bound[k] = Some(value);
    }
    Ok(bound)
}

/// R flattens a matrix column by column.
fn r_vector(parts: Vec<Value>) -> Result<Value> {
    let columns = parts.into_iter().map(|part| part.transposed()?.grid()).collect::<Result<Vec<Grid>>>()?;
    Ok(Value::List(columns.into_iter().flatten().flatten().collect()))
}

fn r_matrix(arguments: Vec<Argument>) -> Result<Value> {
    let [data, rows, columns, by_row] = bind(["data", "nrow", "ncol", "byrow"], arguments)?;
    let count = |value: Option<Value>| value.map(|value| value.count()).transpose();
    let (rows, columns, by_row) = (count(rows)?, count(columns)?, count(by_row)?.is_some_and(|flag| flag > 0));
    let entries = match (data, rows, columns) {
        (Some(Value::List(entries)), ..) => entries,
        (Some(entry), ..) => vec![entry; rows.unwrap_or(1) * columns.unwrap_or(1)],
        _ => Vec::new(),
    };
    let rows = rows.unwrap_or(entries.len() / columns.unwrap_or(1).max(1));
    reshape(&entries, rows, columns.unwrap_or(entries.len() / rows.max(1)), by_row)
}

fn r_array(arguments: Vec<Argument>) -> Result<Value> {
    let [Some(Value::List(entries)), Some(Value::List(sizes))] = bind(["data", "dim"], arguments)? else {
        return refusal!("expected array(c(…), dim = c(d, d, J))");
    };
    let [rows @ (1..), columns @ (1..), count] = sizes.iter().map(Value::count).collect::<Result<Vec<_>>>()?[..] else {
        return refusal!("expected dim = c(d, d, J)");
    };
    ensure!(entries.len() == rows * columns * count, "{} entries do not fill {rows}×{columns}×{count}", entries.len());
    entries
        .chunks(rows * columns)
        .map(|page| reshape(page, rows, columns, false))
        .collect::<Result<_>>()
        .map(Value::List)
}

fn reshape(entries: &[Value], rows: usize, columns: usize, by_row: bool) -> Result<Value> {
    ensure!(entries.len() == rows * columns, "{} entries do not fill a {rows}×{columns} matrix", entries.len());
    let entry =
        |row: usize, column: usize| entries[if by_row { row * columns + column } else { column * rows + row }].clone();
    Ok((0..rows).map(|row| (0..columns).map(|column| entry(row, column)).collect()).collect::<Grid>().into())
}
