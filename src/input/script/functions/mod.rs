//! The functions that people write matrices with. A name has only the meaning that it has in the script's language.
//!
//! Each function here returns `None` for a call that it does not know.

mod call;
mod python;
mod r;

pub use call::{Argument, Call};
pub use python::is_dtype;

use super::language::Language;
use super::value::Value;
use crate::input::entry::scalar::Scalar;
use crate::input::error::Result;
use crate::input::matrix::Allowance;
use call::{diagonal, filled_pages, identity, sized_matrix};

pub fn call(language: Language, call: Call, allowance: &mut Allowance) -> Result<Option<Value>> {
    // MATLAB rounds whatever is computed from one of its integers.
    if language == Language::Matlab && call.name.starts_with("int") {
        return Ok(None);
    }
    if let Some(scalar) = of_numbers(&call) {
        return scalar.map(|scalar| Some(Value::Scalar(scalar)));
    }
    match language {
        Language::Python => python::call(call, allowance),
        Language::Sage => python::sage(call, allowance),
        Language::R => r::call(call, allowance),
        Language::Matlab => matlab(call, allowance),
        Language::Julia => julia(call, allowance),
        Language::Mathematica | Language::Maple => algebra_system(call, allowance),
        Language::Json | Language::NumpyPrint => Ok(None),
    }
}

fn of_numbers(call: &Call) -> Option<Result<Scalar>> {
    let number = |argument: &Argument| argument.value.scalar().ok().filter(|_| argument.keyword.is_none());
    Scalar::call(call.name, &call.arguments.iter().map(number).collect::<Option<Vec<_>>>()?)
}

fn matlab(call: Call, allowance: &mut Allowance) -> Result<Option<Value>> {
    let name = call.name;
    let Some(mut arguments) = call.positional() else { return Ok(None) };
    if let ("zeros" | "ones" | "eye", [only]) = (name, &arguments[..]) {
        arguments = only.vector().unwrap_or_else(|| vec![only.clone(); 2]);
    }
    Ok(Some(match (name, &arguments[..]) {
        ("zeros" | "ones", sizes) => return filled_pages(name, sizes, allowance),
        ("eye", [rows, columns]) if rows.count()? == columns.count()? => identity(rows, allowance)?,
        ("diag", [entries]) => return entries.vector().map(|entries| diagonal(entries, allowance)).transpose(),
        ("transpose", [matrix]) => matrix.clone().transposed()?,
        ("cat", [axis, pages @ ..]) if axis.count() == Ok(3) => Value::Array(pages.to_vec()),
        ("cell", _) => Value::Array(Vec::new()),
        ("sparse" | "full" | "sym" | "double", [matrix]) if matrix.depth() > 0 => matrix.clone(),
        _ => return Ok(None),
    }))
}

fn julia(mut call: Call, allowance: &mut Allowance) -> Result<Option<Value>> {
    let name = call.name;
    let is_paged = name == "cat" && call.take("dims").is_some_and(|axis| axis.count() == Ok(3));
    let Some(arguments) = call.positional() else { return Ok(None) };
    Ok(Some(match (name, &arguments[..]) {
        ("zeros" | "ones", sizes) => return filled_pages(name, sizes, allowance),
        ("eye" | "I", [size]) => identity(size, allowance)?,
        ("Diagonal" | "diagm", [Value::List(entries) | Value::Array(entries)]) if arguments[0].depth() == 1 => {
            diagonal(entries.clone(), allowance)?
        }
        ("transpose" | "permutedims", [matrix]) => matrix.clone().upright()?.transposed()?,
        ("cat", _) if is_paged => Value::Array(arguments),
        ("stack", [matrices]) if matrices.depth() == 3 => matrices.clone(),
        ("Matrix" | "sparse" | "float" | "big", [matrix]) if matrix.depth() == 2 => matrix.clone().into_array(),
        _ => return Ok(None),
    }))
}

/// Mathematica and Maple, which agree on the names that they share.
fn algebra_system(call: Call, allowance: &mut Allowance) -> Result<Option<Value>> {
    let name = call.name;
    let Some(arguments) = call.positional() else { return Ok(None) };
    Ok(Some(match (name, &arguments[..]) {
        ("Matrix" | "matrix", _) => return sized_matrix(&arguments),
        ("IdentityMatrix", [size]) => identity(size, allowance)?,
        ("DiagonalMatrix", [Value::List(entries) | Value::Array(entries)]) if arguments[0].depth() == 1 => {
            diagonal(entries.clone(), allowance)?
        }
        ("Transpose", [matrix]) if matrix.depth() == 2 => matrix.clone().transposed()?,
        ("MatrixForm", [matrix]) => matrix.clone(),
        _ => return Ok(None),
    }))
}
