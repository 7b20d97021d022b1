//! The functions of R, which fills and flattens a matrix column by column.

use super::call::{Argument, Call, Fill, diagonal, filled, identity, reshape};
use crate::input::error::{Result, ensure, refusal};
use crate::input::matrix::Allowance;
use crate::input::script::value::Value;

pub fn call(mut call: Call, allowance: &mut Allowance) -> Result<Option<Value>> {
    match call.name {
        "matrix" => return matrix(call.arguments, allowance).map(Some),
        "array" | "structure" => return array(call.arguments, allowance).map(Some),
        // Their keywords only name the parts.
        "list" | "c" | "rbind" | "cbind" => {
            for argument in &mut call.arguments {
                argument.keyword.take_if(|word| !["deparse.level", "recursive", "use.names"].contains(word));
            }
        }
        _ => {}
    }
    let name = call.name;
    let Some(arguments) = call.positional() else { return Ok(None) };
    Ok(Some(match (name, &arguments[..]) {
        ("list", _) => Value::List(arguments),
        ("c", _) => Value::Array(flattened(arguments)?),
        ("t", [matrix]) => matrix.clone().upright()?.transposed()?,
        ("as.matrix", [matrix]) if matrix.depth() == 2 => matrix.clone(),
        ("diag", [size]) if size.depth() == 0 => identity(size, allowance)?,
        ("diag", [Value::Scalar(entry), size]) => {
            let size = size.count()?;
            allowance.spend(&[size])?;
            diagonal(vec![Value::Scalar(entry.clone()); size], allowance)?
        }
        // With one entry it would be a size.
        ("diag", [vector @ Value::Array(entries)]) if vector.depth() == 1 && entries.len() > 1 => {
            diagonal(entries.clone(), allowance)?
        }
        ("rbind", _) => Value::from_blocks(arguments.into_iter().map(|row| vec![row]).collect())?,
        ("cbind", _) => Value::from_blocks(vec![arguments.into_iter().map(Value::upright).collect::<Result<_>>()?])?,
        _ => return Ok(None),
    }))
}

/// Matches arguments to parameters as R does: by name or its beginning first, and the rest in order.
fn bind<const N: usize>(parameters: [&str; N], arguments: Vec<Argument>) -> Result<[Option<Value>; N]> {
    let mut bound = [const { None }; N];
    let (named, positional): (Vec<_>, Vec<_>) = arguments.into_iter().partition(|argument| argument.keyword.is_some());
    for Argument { keyword, value } in named.into_iter().chain(positional) {
        // Before version 4, dput wrote .Dim and .Dimnames.
        let keyword = keyword.map(|word| word.trim_start_matches('.').to_lowercase());
        let is_free_match =
            |&k: &usize| bound[k].is_none() && keyword.as_ref().is_none_or(|word| parameters[k].starts_with(word));
        let Some(k) = (0..N).find(is_free_match) else {
            return refusal!("expected only the arguments {}", parameters.join(", "));
        };
        bound[k] = Some(value);
    }
    Ok(bound)
}

fn flattened(parts: Vec<Value>) -> Result<Vec<Value>> {
    let mut entries = Vec::new();
    for part in parts {
        ensure!(!matches!(part, Value::List(_)), "expected numbers, not a list");
        entries.extend(part.transposed()?.grid()?.into_iter().flatten());
    }
    Ok(entries)
}

fn matrix(arguments: Vec<Argument>, allowance: &mut Allowance) -> Result<Value> {
    let [data, rows, columns, by_row, _names] = bind(["data", "nrow", "ncol", "byrow", "dimnames"], arguments)?;
    let count = |value: Option<Value>| value.map(|value| value.count()).transpose();
    let (rows, columns) = (count(rows)?, count(columns)?);
    let fill = if count(by_row)?.is_some_and(|flag| flag > 0) { Fill::ByRow } else { Fill::ByColumn };
    let entries = flattened(Vec::from_iter(data))?;
    if let [entry] = &entries[..] {
        return filled(entry, rows.unwrap_or(1), columns.unwrap_or(1), allowance);
    }
    let rows = rows.unwrap_or(entries.len() / columns.unwrap_or(1).max(1));
    reshape(&entries, rows, columns.unwrap_or(entries.len() / rows.max(1)), fill)
}

fn array(arguments: Vec<Argument>, allowance: &mut Allowance) -> Result<Value> {
    const FORM: &str = "expected the entries, and dim = c(d, d) or dim = c(d, d, J)";
    let [Some(data), Some(Value::Array(sizes)), _names] = bind(["data", "dim", "dimnames"], arguments)? else {
        return refusal!("{FORM}");
    };
    let mut entries = flattened(vec![data])?;
    let (rows, columns, count) = match sizes.iter().map(Value::count).collect::<Result<Vec<_>>>()?[..] {
        [rows, columns] => return reshape(&entries, rows, columns, Fill::ByColumn),
        [rows @ (1..), columns @ (1..), count @ (1..)] => (rows, columns, count),
        _ => return refusal!("{FORM}"),
    };
    if let [entry] = &entries[..] {
        allowance.spend(&[rows, columns, count, 2 * entry.weight()])?;
        entries = vec![entry.clone(); rows * columns * count];
    }
    let fills = rows.saturating_mul(columns).saturating_mul(count) == entries.len();
    ensure!(fills, "{} entries do not fill {rows}×{columns}×{count}", entries.len());
    let pages = entries.chunks(rows * columns).map(|page| reshape(page, rows, columns, Fill::ByColumn));
    pages.collect::<Result<_>>().map(Value::Array)
}
