//! Conditions `shape` and `rational`: the prover's hints, as values of the size that a rule expects.

use crate::arithmetic::ball::{Entry, Matrix, Vector};
use crate::arithmetic::digits::digits_for;
use crate::arithmetic::interval::{COARSE, Interval};
use crate::error::{Result, require};
use crate::format::Number;
use crate::limits::{Limit, Meter};
use num_rational::BigRational;
use num_traits::Signed;
use rayon::prelude::*;
use std::borrow::Cow;

/// Fewer columns are not worth handing to another thread.
const PARALLEL_GRAIN: usize = 32;

/// A short fraction in its list, with the allocations of its two integers.
pub const RATIONAL_BYTES: usize = 128;

pub fn shape<T>(list: &[T], expected: usize, what: &str) -> Result<()> {
    require!(list.len() == expected, Shape, "{what} has length {} where {expected} is needed", list.len());
    Ok(())
}

pub fn precision(bits: u32, meter: &Meter) -> Result<u32> {
    meter.within(Limit::Precision, bits)?;
    require!(bits >= COARSE, Shape, "a precision is below {COARSE} bits");
    Ok(bits)
}

/// Condition `scale`.
pub fn positive(number: &Number, meter: &Meter) -> Result<BigRational> {
    let value = number.rational(meter)?;
    require!(value.is_positive(), Scale, "a scale or an upper bound is not positive");
    Ok(value)
}

/// None is converted before the list is known to fit in memory.
pub fn rationals(numbers: &[Number], meter: &Meter) -> Result<Vec<BigRational>> {
    meter.within(Limit::Memory, numbers.len().saturating_mul(RATIONAL_BYTES))?;
    numbers.iter().map(|number| number.rational(meter)).collect()
}

fn charge_entries(count: usize, precision: u32, meter: &Meter) -> Result<()> {
    meter.work(&[count, digits_for(precision) + 16, digits_for(precision) + 16, 4])
}

pub fn enclose(values: &[BigRational], precision: u32, meter: &Meter) -> Result<Vector> {
    charge_entries(values.len(), precision, meter)?;
    let entries: Vec<Interval> = values.iter().map(|value| Interval::rational(value, precision)).collect();
    Ok(Vector::enclosing(&entries, precision))
}

pub fn vector(numbers: &[Number], n: usize, precision: u32, meter: &Meter) -> Result<Vector> {
    shape(numbers, n, "a vector")?;
    enclose_numbers(numbers.iter(), precision, meter)
}

fn enclose_numbers<'a>(
    numbers: impl ExactSizeIterator<Item = &'a Number>,
    precision: u32,
    meter: &Meter,
) -> Result<Vector> {
    charge_entries(numbers.len(), precision, meter)?;
    let mut entries = Vec::with_capacity(numbers.len());
    for number in numbers {
        entries.push(match number.short(meter)? {
            Some(short) => Entry::Short(short),
            None => Entry::Enclosed(Cow::Owned(Interval::rational(&number.rational(meter)?, precision))),
        });
    }
    Ok(Vector::from_entries(&entries, precision))
}

/// Condition `nonnegative`.
pub fn nonnegative(numbers: &[Number], n: usize, meter: &Meter) -> Result<Vec<BigRational>> {
    shape(numbers, n, "a vector")?;
    let values = rationals(numbers, meter)?;
    require!(!values.iter().any(Signed::is_negative), Nonnegative, "a vector has a negative entry");
    Ok(values)
}

pub fn square<T>(rows: &[Vec<T>], n: usize) -> Result<()> {
    shape(rows, n, "a matrix")?;
    rows.iter().try_for_each(|row| shape(row, n, "a row"))
}

pub fn matrix(rows: &[Vec<Number>], n: usize, precision: u32, meter: &Meter) -> Result<Matrix> {
    square(rows, n)?;
    Matrix::charge(n, precision, 0, 1, meter)?;
    let column = |k: usize| enclose_numbers(rows.iter().map(|row| &row[k]), precision, meter);
    let columns: Vec<Result<Vector>> = (0..n).into_par_iter().with_min_len(PARALLEL_GRAIN).map(column).collect();
    Ok(Matrix::from_columns(columns.into_iter().collect::<Result<_>>()?, precision))
}
