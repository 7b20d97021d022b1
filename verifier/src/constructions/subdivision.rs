//! Condition `subdivision`: the transition matrices of a mask's difference scheme.

use crate::arithmetic::polynomial::quotient;
use crate::arithmetic::rational::{charge, common_denominator};
use crate::arithmetic::{signed, size};
use crate::error::{Condition, Result, require};
use crate::format::{Number, Table};
use crate::limits::{Limit, Meter};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

/// T_e[i][j] = q[M·i − j + e], on the unit cells that meet the support of the limit function.
pub fn transition_matrices(q: &[Number], dilation: i32, meter: &Meter) -> Result<Vec<Table>> {
    // A constant q has the one point 0 as its support, and a negative dilation swaps the cells on either side of it.
    let (dilation, degree) = (i64::from(dilation), (signed(q.len()) - 1).max(1));
    let m = dilation.abs();
    let ceiling = |a: i64, b: i64| (a + b - 1) / b;
    let (first, end, digits) = if dilation > 0 {
        (0, ceiling(degree, m - 1), 0..m)
    } else {
        (-ceiling(degree * m, m * m - 1), ceiling(degree, m * m - 1), -m..0)
    };
    let cells = first..end;
    meter.memory(&[size(m), cells.clone().count(), cells.clone().count(), 24])?;
    let at = |k: i64| usize::try_from(k).ok().and_then(|k| q.get(k)).cloned().unwrap_or(Number::ZERO);
    let table = |e| Table::from_rows(cells.clone().map(|i| cells.clone().map(|j| at(dilation * i - j + e)).collect()));
    Ok(digits.map(table).collect())
}

/// The mask, scaled to sum |M| and without zeros at its ends, divided as often as possible, up to `most` times,
/// by 1 + z + … + z^(|M|−1). Returns the quotient and the number of divisions.
pub fn difference_mask(mask: &[Number], dilation: i32, most: u32, meter: &Meter) -> Result<(Vec<Number>, u32)> {
    let m = dilation.unsigned_abs();
    require!(m >= 2, Subdivision, "the dilation must be at least 2 in modulus");
    meter.within(Limit::Degree, mask.len())?;
    meter.within(Limit::Matrices, m)?;
    let values: Vec<BigRational> = mask.iter().map(|number| number.rational(meter)).collect::<Result<_>>()?;
    let (mut q, _) = common_denominator(&values, meter)?;
    let total: BigInt = q.iter().sum();
    require!(!total.is_zero(), Subdivision, "the mask sums to zero");
    q.drain(..q.iter().take_while(|c| c.is_zero()).count());
    q.truncate(q.len() - q.iter().rev().take_while(|c| c.is_zero()).count());
    let (divisor, mut order) = (vec![BigInt::from(1); m as usize], 0);
    while order < most
        && let Some(smaller) = quotient(&q, &divisor, meter)?
    {
        (q, order) = (smaller, order + 1);
    }
    let scaled = |c: BigInt| {
        [&c, &total].into_iter().try_for_each(|part| charge(part, meter))?;
        Ok(Number::from_rational(&BigRational::new(c * m, total.clone())))
    };
    Ok((q.into_iter().map(scaled).collect::<Result<_>>()?, order))
}

pub fn matrices(mask: &[Number], dilation: i32, order: u32, meter: &Meter) -> Result<Vec<Table>> {
    let (q, reached) = difference_mask(mask, dilation, order.max(1), meter)?;
    let m = dilation.unsigned_abs();
    match reached {
        0 => Err(Condition::Subdivision.fail(format!(
            "the mask breaks the sum rule: its coefficients must have the same sum in each of the {m} residue classes"
        ))),
        _ if reached == order => transition_matrices(&q, dilation, meter),
        _ if order == 0 => Err(Condition::Subdivision.fail("the order must be at least 1")),
        _ => Err(Condition::Subdivision.fail(format!("the mask meets the sum rules of order {reached}, not {order}"))),
    }
}
