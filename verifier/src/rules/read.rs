//! Conditions `shape` and `rational`: the prover's hints, as values of the size that a rule expects.

use crate::arithmetic::ball::{Matrix, Vector};
use crate::arithmetic::digits::digits_for;
use crate::arithmetic::interval::{COARSE, Interval};
use crate::error::{Result, require};
use crate::format::Number;
use crate::limits::{Limit, Meter};
use num_rational::BigRational;
use num_traits::Signed;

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

pub fn rationals(numbers: &[Number], meter: &Meter) -> Result<Vec<BigRational>> {
    numbers.iter().map(|number| number.rational(meter)).collect()
}

pub fn enclose(values: &[BigRational], precision: u32, meter: &Meter) -> Result<Vector> {
    meter.work(&[values.len(), digits_for(precision) + 16, digits_for(precision) + 16, 4])?;
    let entries: Vec<Interval> = values.iter().map(|value| Interval::rational(value, precision)).collect();
    Ok(Vector::enclosing(&entries, precision))
}

pub fn vector(numbers: &[Number], n: usize, precision: u32, meter: &Meter) -> Result<Vector> {
    shape(numbers, n, "a vector")?;
    enclose(&rationals(numbers, meter)?, precision, meter)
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
    let column = |k: usize| vector(&rows.iter().map(|row| row[k].clone()).collect::<Vec<_>>(), n, precision, meter);
    Ok(Matrix::from_columns((0..n).map(column).collect::<Result<_>>()?, precision))
}
