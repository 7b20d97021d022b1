//! One spelling for each rational value, so that a certificate does not depend on the format of the input.

use jsr_verify::format::Number;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

/// The verifier reads no longer decimal back as `Number::Decimal`.
const MOST_PLACES: i64 = 60;

/// A literal such as `-1.25e-3` whose normal form is a `Number::Decimal`. Allocates nothing.
pub fn short_decimal(text: &str) -> Option<Number> {
    decimal_prefix(text.as_bytes()).and_then(|(number, length)| (length == text.len()).then_some(number))
}

/// Like [`short_decimal`], for a literal at the start of the bytes. Also returns its length.
#[inline]
pub fn decimal_prefix(bytes: &[u8]) -> Option<(Number, usize)> {
    let (negative, start) = sign(bytes, 0);
    let (mut digits, mut end) = append_digits(0, bytes, start)?;
    let (whole_digits, mut places) = (end - start, 0);
    if bytes.get(end) == Some(&b'.') {
        let point = end;
        (digits, end) = append_digits(digits, bytes, point + 1)?;
        places = (end - point - 1) as i64;
    }
    if whole_digits == 0 && places == 0 {
        return None;
    }
    if matches!(bytes.get(end), Some(b'e' | b'E')) {
        let (downward, first) = sign(bytes, end + 1);
        let (exponent, after) = append_digits(0, bytes, first).filter(|&(_, after)| after > first)?;
        let exponent = i64::from(u16::try_from(exponent).ok()?);
        (places, end) = (places + if downward { exponent } else { -exponent }, after);
    }
    Some((decimal(negative, digits, places)?, end))
}

fn sign(bytes: &[u8], at: usize) -> (bool, usize) {
    let byte = bytes.get(at);
    (byte == Some(&b'-'), at + usize::from(matches!(byte, Some(b'-' | b'+'))))
}

fn append_digits(mut value: u64, bytes: &[u8], mut at: usize) -> Option<(u64, usize)> {
    while let Some(digit @ b'0'..=b'9') = bytes.get(at) {
        value = value.checked_mul(10)?.checked_add(u64::from(digit - b'0'))?;
        at += 1;
    }
    Some((value, at))
}

/// ±digits/10^places, if it fits.
fn decimal(negative: bool, mut digits: u64, mut places: i64) -> Option<Number> {
    if digits == 0 {
        return Some(Number::ZERO);
    }
    while places > 0 && digits.is_multiple_of(10) {
        (digits, places) = (digits / 10, places - 1);
    }
    if places < 0 {
        (digits, places) = (digits.checked_mul(10u64.checked_pow(u32::try_from(-places).ok()?)?)?, 0);
    }
    let digits = i64::try_from(digits).ok().filter(|_| places <= MOST_PLACES)?;
    Some(Number::Decimal { digits: if negative { -digits } else { digits }, places: places as u8 })
}

pub fn integer(value: i128) -> Number {
    let short = u64::try_from(value.unsigned_abs()).ok().and_then(|size| decimal(value < 0, size, 0));
    short.unwrap_or_else(|| rational(&BigInt::from(value).into()))
}

/// The exact value of a double, unless it is NaN or infinite.
pub fn double(value: f64) -> Option<Number> {
    if value == 0.0 || !value.is_finite() {
        return (value == 0.0).then_some(Number::ZERO);
    }
    let (mantissa, exponent, sign) = num_traits::Float::integer_decode(value);
    let (odd, exponent) =
        (mantissa >> mantissa.trailing_zeros(), i32::from(exponent) + mantissa.trailing_zeros() as i32);
    let short = if exponent >= 0 {
        2u64.checked_pow(exponent.unsigned_abs()).and_then(|scale| decimal(sign < 0, odd.checked_mul(scale)?, 0))
    } else {
        u8::try_from(-exponent).ok().map(|places| {
            let as_decimal = || decimal(sign < 0, odd.checked_mul(5u64.checked_pow(places.into())?)?, places.into());
            as_decimal().unwrap_or(Number::Binary { digits: i64::from(sign) * odd as i64, places })
        })
    };
    short.or_else(|| BigRational::from_float(value).as_ref().map(rational))
}

/// A `Decimal` if it fits, else a `Binary` if it fits, else the shortest of p/q and the spellings in base 10 and 2.
pub fn rational(value: &BigRational) -> Number {
    if value.is_zero() {
        return Number::ZERO;
    }
    let value = value.reduced();
    let (in_tens, in_twos) = (scientific(&value, 10), scientific(&value, 2));
    let as_decimal =
        |(digits, exponent): &(BigInt, i64)| decimal(value.is_negative(), digits.abs().to_u64()?, -exponent);
    let as_binary = |(digits, exponent): &(BigInt, i64)| {
        let (digits, places) = (digits.to_i64()?, u8::try_from(-exponent).ok().filter(|&places| places > 0)?);
        Some(Number::Binary { digits, places })
    };
    if let Some(short) = in_tens.as_ref().and_then(as_decimal).or_else(|| in_twos.as_ref().and_then(as_binary)) {
        return short;
    }
    let mut spellings = vec![value.to_string()];
    if let Some((digits, exponent)) = in_tens {
        spellings.extend(with_point(&digits, exponent));
        spellings.push(format!("{digits}e{exponent}"));
    }
    if let Some((digits, exponent)) = in_twos {
        spellings.push(format!("{digits}{}2^{}", if exponent < 0 { '/' } else { '*' }, exponent.abs()));
    }
    Number::from_text(&spellings.into_iter().min_by_key(String::len).unwrap_or_default())
}

/// (m, e) with value = m·base^e and m no multiple of the base, if there are such. The value is reduced and not 0.
fn scientific(value: &BigRational, base: u32) -> Option<(BigInt, i64)> {
    // No prime divides the denominator more often than it has bits.
    let places = u32::try_from(value.denom().bits()).ok()?;
    let scaled = value.numer() * BigInt::from(base).pow(places);
    if !(&scaled % value.denom()).is_zero() {
        return None;
    }
    let (mut digits, mut exponent) = (scaled / value.denom(), -i64::from(places));
    for step in [9, 1] {
        while (&digits % base.pow(step)).is_zero() {
            (digits, exponent) = (digits / base.pow(step), exponent + i64::from(step));
        }
    }
    Some((digits, exponent))
}

fn with_point(digits: &BigInt, exponent: i64) -> Option<String> {
    let places = usize::try_from(-exponent).ok().filter(|&places| places > 0)?;
    let size = digits.magnitude().to_string();
    let padded = "0".repeat((places + 1).saturating_sub(size.len())) + &size;
    let (whole, fraction) = padded.split_at(padded.len() - places);
    Some(format!("{}{whole}.{fraction}", if digits.is_negative() { "-" } else { "" }))
}

/// A complex number from its rational parts.
pub fn gaussian([re, im]: &[BigRational; 2]) -> Number {
    complex(rational(re), &rational(im))
}

/// A complex number from parts that are rational and in normal form.
pub fn complex(re: Number, im: &Number) -> Number {
    if *im == Number::ZERO {
        return re;
    }
    let im = im.to_string();
    // The verifier reads 1/3i as 1/(3i).
    let unit = if im.contains(['/', '^']) { "*i" } else { "i" };
    Number::from_text(&match (re == Number::ZERO, im.starts_with('-')) {
        (true, _) => format!("{im}{unit}"),
        (false, true) => format!("{re}{im}{unit}"),
        (false, false) => format!("{re}+{im}{unit}"),
    })
}
