//! Between the certificate's numbers and the prover's.

use jsr_verify::Meter;
use jsr_verify::arithmetic::dyadic::Dyadic;
use jsr_verify::arithmetic::expression::Value;
use jsr_verify::format::{Decimal, Index, Number, Word};
use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use rug::float::Round;
use rug::integer::Order;
use rug::{Float, Integer, Rational};

/// Decimal digits that determine a double.
pub const DOUBLE_DIGITS: u8 = 17;

pub fn integer(value: &BigInt) -> Integer {
    let (sign, digits) = value.to_u32_digits();
    let size = Integer::from_digits(&digits, Order::Lsf);
    if sign == Sign::Minus { -size } else { size }
}

pub fn big_integer(value: &Integer) -> BigInt {
    BigInt::new(if value.is_negative() { Sign::Minus } else { Sign::Plus }, value.to_digits(Order::Lsf))
}

pub fn rational(value: &BigRational) -> Rational {
    Rational::from((integer(value.numer()), integer(value.denom())))
}

/// An entry of a family, as the midpoint of its real and imaginary part and the radius around them.
pub fn midpoint(number: &Number, bits: u32) -> ([Float; 2], Float) {
    let float =
        |x: &Dyadic| Float::with_val(bits + 64, integer(&x.mantissa)) << x.exponent.clamp(-1 << 29, 1 << 29) as i32;
    // A family's entries have been evaluated once, so only a limit on precision could fail here.
    match number.value(bits + 32, &Meter::trusting()) {
        Ok(Value::Exact(parts)) => (parts.each_ref().map(|part| Float::with_val(bits, rational(part))), Float::new(53)),
        Ok(Value::Enclosed(parts)) => {
            let radius = parts.iter().fold(Float::new(53), |sum, part| sum + (float(&part.hi) - float(&part.lo)) / 2);
            (parts.each_ref().map(|part| Float::with_val(bits, float(&part.lo) + float(&part.hi)) / 2), radius)
        }
        Err(_) => ([0, 0].map(|zero| Float::with_val(bits, zero)), Float::new(53)),
    }
}

pub fn exact_number(value: &Rational) -> Number {
    Number::from_text(&value.to_string())
}

pub fn exact_rows(rows: &[Vec<Rational>]) -> Vec<Vec<Number>> {
    rows.iter().map(|row| row.iter().map(exact_number).collect()).collect()
}

/// The value to this many significant digits, in plain notation unless that would be long.
pub fn rounded(value: &Float, digits: usize, round: Round) -> Number {
    let (negative, figures, point) = value.to_sign_string_exp_round(10, Some(digits.max(2)), round);
    let (Some(point), figures) = (point, figures.trim_end_matches('0')) else { return Number::ZERO };
    let sign = if negative { "-" } else { "" };
    let count = figures.len() as i32;
    Number::from_text(&match point {
        -30..=0 => format!("{sign}0.{}{figures}", "0".repeat(-point as usize)),
        1..=18 if count <= point => format!("{sign}{figures}{}", "0".repeat((point - count) as usize)),
        1..=18 => format!("{sign}{}.{}", &figures[..point as usize], &figures[point as usize..]),
        _ => format!("{sign}{figures}e{}", point - count),
    })
}

/// A dozen digits, for the log.
pub fn short_text(value: &Float) -> String {
    const DIGITS: usize = 12;
    rounded(value, DIGITS, Round::Nearest).to_string()
}

/// All the digits that the value's precision holds, or zero if it is only noise beside a number of this binary exponent.
pub fn above_noise(value: &Float, exponent: i32) -> Number {
    const GUARD_BITS: i32 = 8;
    if value.get_exp().is_none_or(|own| own <= exponent - value.prec() as i32 - GUARD_BITS) {
        return Number::ZERO;
    }
    rounded(value, (f64::from(value.prec()) * std::f64::consts::LOG10_2) as usize + 2, Round::Nearest)
}

/// The nearest decimal with at most this many places, which must fit in 18 digits.
pub fn decimal(value: f64, places: u8) -> Decimal {
    let mut digits = (value * 10f64.powi(places.into())).round() as i64;
    let mut places = places;
    while places > 0 && digits % 10 == 0 {
        (digits, places) = (digits / 10, places - 1);
    }
    Decimal { digits, places }
}

pub fn decimal_value(value: Decimal) -> f64 {
    value.digits as f64 / 10f64.powi(value.places.into())
}

/// Doubles to a common number of places, at which the largest has `digits` significant digits.
pub fn hints(values: &[f64], digits: u8) -> Vec<Number> {
    let places =
        f64::from(digits.min(DOUBLE_DIGITS)) - super::largest(values).max(f64::MIN_POSITIVE).log10().floor() - 1.0;
    let number = |&value: &f64| match places {
        0.0..=50.0 => {
            let Decimal { digits, places } = decimal(value, places as u8);
            Number::Decimal { digits, places }
        }
        _ => rounded(&Float::with_val(53, value), digits.into(), Round::Nearest),
    };
    values.iter().map(number).collect()
}

pub fn hint_rows(matrix: &nalgebra::DMatrix<f64>, digits: u8) -> Vec<Vec<Number>> {
    hints(matrix.transpose().as_slice(), digits).chunks(matrix.ncols()).map(<[_]>::to_vec).collect()
}

/// A number that the prover wrote, as the verifier will read it.
pub fn value_of(number: &Number) -> Rational {
    number.rational(&Meter::trusting()).map(|value| rational(&value)).unwrap_or_default()
}

pub fn word(letters: &[usize]) -> Word {
    letters.iter().copied().map(Index::of).collect()
}

pub fn short_entry(number: &Number) -> Option<f64> {
    match *number {
        Number::Decimal { digits, places } => Some(digits as f64 / 10f64.powi(places.into())),
        Number::Binary { digits, places } => Some(digits as f64 / 2f64.powi(places.into())),
        Number::Text(_) => None,
    }
}

pub fn double(number: &Number) -> f64 {
    short_entry(number).unwrap_or_else(|| value_of(number).to_f64())
}

/// The fraction with a denominator of at most a million that a computed double is close to, by continued fractions.
pub fn simple_fraction(value: f64) -> Option<Rational> {
    /// Together they keep a numerator exact in a double.
    const GREATEST: f64 = 1e9;
    const GREATEST_DENOMINATOR: f64 = 1e6;
    const ROUNDING: f64 = 1e-13;
    let mut rest = Some(value).filter(|value| value.abs() < GREATEST)?;
    let mut older = (0.0, 1.0);
    let mut newer = (1.0, 0.0);
    while newer.1 <= GREATEST_DENOMINATOR {
        if (newer.0 - value * newer.1).abs() < ROUNDING * newer.1 * value.abs().max(1.0) {
            return Some(Rational::from((newer.0 as i64, newer.1 as i64)));
        }
        let whole = rest.floor();
        (older, newer) = (newer, (whole * newer.0 + older.0, whole * newer.1 + older.1));
        rest = 1.0 / (rest - whole);
    }
    None
}
