//! The functions of NumPy, SymPy and Sage.

use super::call::{Call, diagonal, filled, filling, identity, sized_matrix};
use crate::input::entry::scalar::Scalar;
use crate::input::error::{Result, ensure, quote, refusal};
use crate::input::matrix::Allowance;
use crate::input::script::value::Value;
use std::ops::RangeInclusive;

/// Entries are meant exactly, whatever precision these would store them in.
const FRACTIONAL_TYPES: [&str; 15] = [
    "float",
    "float_",
    "float32",
    "float64",
    "double",
    "longdouble",
    "complex",
    "complex64",
    "complex128",
    "cdouble",
    "complex_",
    "f8",
    "c16",
    "object",
    "Fraction",
];

/// The whole numbers that a type holds.
fn integer_range(dtype: &str) -> Option<RangeInclusive<i64>> {
    Some(match dtype {
        "bool" | "bool_" => 0..=1,
        "int8" => i8::MIN.into()..=i8::MAX.into(),
        "int16" => i16::MIN.into()..=i16::MAX.into(),
        "int32" => i32::MIN.into()..=i32::MAX.into(),
        "int" | "int_" | "int64" => i64::MIN..=i64::MAX,
        "uint8" => 0..=u8::MAX.into(),
        "uint16" => 0..=u16::MAX.into(),
        "uint32" => 0..=u32::MAX.into(),
        "uint" | "uint64" => 0..=i64::MAX,
        _ => return None,
    })
}

pub fn is_dtype(name: &str) -> bool {
    FRACTIONAL_TYPES.contains(&name) || integer_range(name).is_some()
}

/// Refuses a type that would change an entry.
fn require_to_fit(array: &Value, dtype: &Value) -> Result<()> {
    let Value::Text(dtype) = dtype else { return refusal!("cannot follow this dtype") };
    ensure!(is_dtype(dtype), "cannot follow the dtype {}", quote(dtype));
    if let Some(range) = integer_range(dtype) {
        let fits = |entry: &Scalar| entry.integer().is_some_and(|integer| range.contains(&integer));
        ensure!(array.all(&fits), "the dtype {dtype} would change some entries; write them as they are meant");
    }
    Ok(())
}

pub fn call(mut call: Call, allowance: &mut Allowance) -> Result<Option<Value>> {
    let Call { name, is_sympy, .. } = call;
    let mut dtype = call.take("dtype");
    let Some(mut arguments) = call.positional() else { return Ok(None) };
    if matches!(arguments[..], [_, Value::Text(_)]) && dtype.is_none() {
        dtype = arguments.pop();
    }
    let value = match (name, &arguments[..]) {
        ("array" | "asarray" | "tensor", [data]) if data.depth() > 0 => data.clone().into_array(),
        ("matrix" | "mat" | "asmatrix", [data]) if data.depth() == 2 => data.clone().into_array(),
        ("matrix" | "mat", [Value::Text(_)]) => {
            return refusal!("cannot follow a matrix in a string; write lists of rows");
        }
        ("Matrix" | "ImmutableMatrix", _) => return sized_matrix(&arguments),
        ("stack", [matrices]) if matrices.depth() == 3 => matrices.clone().into_array(),
        ("transpose", [matrix]) if matrix.depth() == 2 => matrix.clone().transposed()?,
        ("eye" | "identity", [size]) => identity(size, allowance)?,
        ("diag", [Value::List(entries) | Value::Array(entries)]) if arguments[0].depth() == 1 && !is_sympy => {
            diagonal(entries.clone(), allowance)?
        }
        ("diag", entries) if is_sympy && entries.iter().all(|entry| entry.depth() == 0) => {
            diagonal(arguments, allowance)?
        }
        ("zeros" | "ones", sizes) => match (sizes, sizes.first().and_then(Value::items)) {
            (_, Some([rows, columns])) | ([rows, columns], None) => {
                filled(&filling(name), rows.count()?, columns.count()?, allowance)?
            }
            ([size], None) if is_sympy => filled(&filling(name), size.count()?, size.count()?, allowance)?,
            ([length], None) => Value::Array(filled(&filling(name), 1, length.count()?, allowance)?.grid()?.concat()),
            _ => return Ok(None),
        },
        _ => return Ok(None),
    };
    if let Some(dtype) = dtype {
        require_to_fit(&value, &dtype)?;
    }
    Ok(Some(value))
}

pub fn sage(call: Call, allowance: &mut Allowance) -> Result<Option<Value>> {
    let name = call.name;
    let Some(arguments) = call.positional() else { return Ok(None) };
    let without_ring = match &arguments[..] {
        [Value::Text(_), rest @ ..] | rest => rest,
    };
    Ok(Some(match (name, without_ring) {
        ("matrix" | "Matrix", _) => return sized_matrix(without_ring),
        ("identity_matrix", [size]) => identity(size, allowance)?,
        ("diagonal_matrix", [vector @ Value::List(entries)]) if vector.depth() == 1 => {
            diagonal(entries.clone(), allowance)?
        }
        _ => return Ok(None),
    }))
}
