//! Numbers and indices as a certificate writes them. Each keeps its spelling, which the hash covers.

use crate::arithmetic::decimal::power_of_ten;
use crate::arithmetic::expression::{Value, evaluate, evaluate_short};
use crate::arithmetic::rational::{self, compare, fraction_words};
use crate::arithmetic::short::Short;
use crate::error::{Condition, Result, escape, require};
use crate::limits::{Limit, Meter};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::fmt;
use std::sync::Arc;

/// The precision at which a number is sorted into real or complex, and non-negative or not.
const SURVEY_PRECISION: u32 = 256;

/// A position, counted from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Index(pub u32);

/// Matrix numbers, leftmost factor first.
pub type Word = Vec<Index>;

impl Index {
    /// The index of a position counted from 0.
    pub fn of(position: usize) -> Self {
        Self(u32::try_from(position + 1).unwrap_or(0))
    }

    /// Condition `index`: the position, counted from 0, in a list of this length.
    pub fn within(self, len: usize, what: &str) -> Result<usize> {
        require!((1..=len).contains(&(self.0 as usize)), Index, "{what} {} is not in the range 1 to {len}", self.0);
        Ok(self.0 as usize - 1)
    }
}

/// digits/10^places.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Decimal {
    pub digits: i64,
    pub places: u8,
}

impl Decimal {
    pub(super) const LONGEST: usize = 64;

    /// Reads exactly the spellings that `spell` writes.
    pub fn parse(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix('-').unwrap_or(text).as_bytes();
        let point = unsigned.iter().position(|&byte| byte == b'.').unwrap_or(unsigned.len());
        if point == 0 || (point > 1 && unsigned[0] == b'0') || point + 1 == unsigned.len() || text.len() > Self::LONGEST
        {
            return None;
        }
        let fraction = unsigned.get(point + 1..).unwrap_or_default();
        let append = |value: i64, byte: &u8| value.checked_mul(10)?.checked_add(char::from(*byte).to_digit(10)?.into());
        let size = unsigned[..point].iter().chain(fraction).try_fold(0, append)?;
        let negative = unsigned.len() < text.len();
        let places = u8::try_from(fraction.len()).ok()?;
        (size != 0 || !negative).then_some(Self { digits: if negative { -size } else { size }, places })
    }

    fn spell<T>(self, use_text: impl FnOnce(&str) -> T) -> T {
        let mut spelling = Spelling::new();
        spelling.prepend_decimal(self);
        use_text(spelling.text())
    }
}

/// The text of a short number, written from the right.
struct Spelling {
    /// Room for a sign, a point and the most places.
    buffer: [u8; 260],
    start: usize,
}

impl Spelling {
    fn new() -> Self {
        Self { buffer: [b'0'; 260], start: 260 }
    }

    fn prepend(&mut self, byte: u8) {
        self.start -= 1;
        self.buffer[self.start] = byte;
    }

    fn prepend_last_figure(&mut self, rest: &mut u64) {
        self.prepend(b'0' + (*rest % 10) as u8);
        *rest /= 10;
    }

    fn prepend_decimal(&mut self, Decimal { digits, places }: Decimal) {
        let mut rest = digits.unsigned_abs();
        if places > 0 {
            (0..places).for_each(|_| self.prepend_last_figure(&mut rest));
            self.prepend(b'.');
        }
        self.prepend_last_figure(&mut rest);
        while rest > 0 {
            self.prepend_last_figure(&mut rest);
        }
        if digits < 0 {
            self.prepend(b'-');
        }
    }

    fn text(&self) -> &str {
        str::from_utf8(&self.buffer[self.start..]).unwrap_or_default()
    }
}

/// A real or complex number, or an interval. The first two variants keep large families small in memory.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Number {
    /// digits/10^places.
    Decimal {
        digits: i64,
        places: u8,
    },
    /// digits/2^places, as a double is written.
    Binary {
        digits: i64,
        places: u8,
    },
    Text(Arc<String>),
}

impl Number {
    pub const ZERO: Self = Self::integer(0);

    pub const fn integer(digits: i64) -> Self {
        Self::Decimal { digits, places: 0 }
    }

    /// Takes the text as it is. Whether it is a number shows when it is evaluated.
    pub fn from_text(text: &str) -> Self {
        let binary = || {
            let (top, places) = text.split_once("/2^")?;
            let (top, places) = (Decimal::parse(top)?, Decimal::parse(places)?);
            let whole = top.places == 0 && places.places == 0;
            whole.then_some(Self::Binary { digits: top.digits, places: places.digits.try_into().ok()? })
        };
        let decimal = Decimal::parse(text).map(|Decimal { digits, places }| Self::Decimal { digits, places });
        decimal.or_else(binary).unwrap_or_else(|| Self::Text(Arc::new(text.into())))
    }

    pub fn from_rational(value: &BigRational) -> Self {
        Self::from_text(&value.to_string())
    }

    pub fn value(&self, precision: u32, meter: &Meter) -> Result<Value> {
        meter.stop.poll_seldom()?;
        let fraction = |digits: i64, denominator| Value::real(BigRational::new_raw(digits.into(), denominator));
        match *self {
            Self::Decimal { digits, places } => Ok(fraction(digits, power_of_ten(places.into()))),
            Self::Binary { digits, places } => Ok(fraction(digits, BigInt::one() << places)),
            Self::Text(ref text) => evaluate(text, precision, meter),
        }
    }

    /// The value at the precision that decides what kind of number it is.
    pub fn survey(&self, meter: &Meter) -> Result<Value> {
        self.value(SURVEY_PRECISION, meter)
    }

    /// Condition `rational`.
    pub fn rational(&self, meter: &Meter) -> Result<BigRational> {
        match self.survey(meter)? {
            Value::Exact([re, im]) if im.is_zero() => {
                // An exponent makes a number far larger than its text, and whole lists of them are kept.
                if let Self::Text(text) = self {
                    meter.memory(&[(8 * fraction_words(&re)).saturating_sub(text.len() + 64)])?;
                }
                Ok(re)
            }
            _ => Err(Condition::Rational.fail(format!("\"{}\" is not rational", escape(&self.to_string(), 60)))),
        }
    }

    /// Condition `rational`, for a coefficient of a polynomial.
    pub fn whole(&self, meter: &Meter) -> Result<BigInt> {
        let value = self.rational(meter)?;
        require!((value.numer() % value.denom()).is_zero(), Rational, "a coefficient is not an integer");
        Ok(value.to_integer())
    }

    fn spell<T>(&self, use_text: impl FnOnce(&str) -> T) -> T {
        match *self {
            Self::Decimal { digits, places } => Decimal { digits, places }.spell(use_text),
            Self::Binary { digits, places } => {
                let mut spelling = Spelling::new();
                spelling.prepend_decimal(Decimal { digits: places.into(), places: 0 });
                b"/2^".iter().rev().for_each(|&byte| spelling.prepend(byte));
                spelling.prepend_decimal(Decimal { digits, places: 0 });
                use_text(spelling.text())
            }
            Self::Text(ref text) => use_text(text),
        }
    }

    /// The value in machine words, if it fits them. It is then charged for as by `value`.
    pub(crate) fn short(&self, meter: &Meter) -> Result<Option<Short>> {
        match *self {
            Self::Decimal { digits, places } => Ok(Short::decimal(digits, places)),
            Self::Binary { digits, places } => Ok(Short::binary(digits, places)),
            Self::Text(ref text) => evaluate_short(text, meter),
        }
    }

    /// The bytes of its spelling.
    pub(crate) fn length(&self) -> usize {
        let figures = |size: u64| size.checked_ilog10().unwrap_or(0) as usize + 1;
        match *self {
            Self::Decimal { digits, places } => {
                let figures = figures(digits.unsigned_abs()).max(usize::from(places) + 1);
                usize::from(digits < 0) + figures + usize::from(places > 0)
            }
            Self::Binary { digits, places } => {
                usize::from(digits < 0) + figures(digits.unsigned_abs()) + "/2^".len() + figures(places.into())
            }
            Self::Text(ref text) => text.len(),
        }
    }

    /// Whether it stands for more than one value.
    pub fn is_interval(&self) -> bool {
        matches!(self, Self::Text(text) if text.contains(['[', '±']))
    }

    pub fn is_certainly_zero(&self, meter: &Meter) -> Result<bool> {
        match self {
            Self::Decimal { digits, .. } | Self::Binary { digits, .. } => Ok(*digits == 0),
            Self::Text(_) => Ok(self.survey(meter)?.enclosure(0).iter().all(|part| part.is_zero())),
        }
    }

    /// Whether it is the same number, or the same interval, as `other`: by exact value, or else by spelling.
    pub fn is_same(&self, other: &Self, meter: &Meter) -> Result<bool> {
        Ok(self == other
            || match (self.survey(meter)?, other.survey(meter)?) {
                (Value::Exact(a), Value::Exact(b)) => a.iter().zip(&b).all(|(a, b)| compare(a, b).is_eq()),
                _ => self.to_string().trim_ascii() == other.to_string().trim_ascii(),
            })
    }

    /// sign·2^exponent times the number.
    pub fn scaled(&self, negate: bool, exponent: i64, meter: &Meter) -> Result<Self> {
        Ok(match *self {
            Self::Decimal { digits, places } if exponent == 0 => {
                Self::Decimal { digits: if negate { -digits } else { digits }, places }
            }
            _ if let Some(scaled) = self.scaled_in_words(negate, exponent, meter)? => scaled,
            _ => self.scaled_as_text(negate, exponent, meter)?,
        })
    }

    fn scaled_as_text(&self, negate: bool, exponent: i64, meter: &Meter) -> Result<Self> {
        let scaled = Self::from_text(&format!("{}({self})*2^{exponent}", if negate { "-" } else { "" }));
        Ok(scaled.survey(meter)?.as_rational().map_or(scaled, Self::from_rational))
    }

    /// The same number as `scaled_as_text` gives and at least its charge, if all integers on the way fit two words.
    fn scaled_in_words(&self, negate: bool, exponent: i64, meter: &Meter) -> Result<Option<Self>> {
        let Some((top, bottom)) = self.short(meter)?.and_then(|short| short.shifted(exponent)) else { return Ok(None) };
        // Evaluating an expression charges for 12 integers in a product, and for 4 in an inverse.
        let power = |k: u64| 12 * (k.checked_ilog2().map_or(0, |bit| bit + 1) + k.count_ones()) + 4 + 12;
        let division = if let Self::Binary { places, .. } = *self { power(places.into()) } else { 0 };
        let integers = power(exponent.unsigned_abs()) + division;
        let largest = BigInt::from(top.unsigned_abs().max(bottom).max(1 << exponent.unsigned_abs()));
        meter.within(Limit::Exponent, exponent.unsigned_abs() / 4)?;
        rational::charge_many(&largest, integers as usize + 2, meter)?;
        meter.stop.poll_seldom()?;
        let (top, shared) = (if negate { -top } else { top }, top.unsigned_abs().gcd(&bottom));
        let size = top.unsigned_abs() / shared;
        let sign = if top < 0 { "-" } else { "" };
        Ok(Some(match bottom / shared {
            1 => Self::from_text(&format!("{sign}{size}")),
            bottom => Self::Text(Arc::new(format!("{sign}{size}/{bottom}"))),
        }))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.spell(|text| out.write_str(text))
    }
}

impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, out: S) -> std::result::Result<S::Ok, S::Error> {
        self.spell(|text| out.serialize_str(text))
    }
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, out: S) -> std::result::Result<S::Ok, S::Error> {
        self.spell(|text| out.serialize_str(text))
    }
}

struct NumberVisitor;

impl de::Visitor<'_> for NumberVisitor {
    type Value = Number;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a number written as a string")
    }

    fn visit_str<E>(self, text: &str) -> std::result::Result<Number, E> {
        Ok(Number::from_text(text))
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
        input.deserialize_str(NumberVisitor)
    }
}

impl<'de> Deserialize<'de> for Decimal {
    fn deserialize<D: Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
        match Number::deserialize(input)? {
            Number::Decimal { digits, places } => Ok(Self { digits, places }),
            _ => Err(de::Error::custom("a strict witness needs plain decimals of at most 18 digits")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arithmetic::ball::{Entry, Vector};
    use crate::arithmetic::interval::Interval;
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    /// Favours zero, powers of two and five, and their neighbours.
    fn short_number(random: &mut ChaCha8Rng) -> Number {
        let places = random.random_range(0..28);
        let size = match random.random_range(0..4) {
            0 => (1i64 << random.random_range(0..63)) - random.random_range(0..2),
            1 => 5i64.pow(places.into()) - random.random_range(0..2),
            _ => random.random_range(0..i64::MAX) >> random.random_range(0..63),
        };
        let digits = if random.random() { size } else { -size };
        if random.random() { Number::Decimal { digits, places } } else { Number::Binary { digits, places: 9 * places } }
    }

    /// The same, or now and then a fraction or a decimal with an exponent.
    fn short_text(random: &mut ChaCha8Rng) -> Number {
        let (number, other) = (short_number(random), random.random_range(1..1u128 << 62) >> random.random_range(0..62));
        match (random.random_range(0..3), &number) {
            (0, Number::Decimal { digits, .. }) => {
                Number::from_text(&format!("{digits}/{}", other.max(1) << (other % 60)))
            }
            (1, Number::Decimal { places, .. }) => {
                Number::from_text(&format!("{number}e{:+03}", i32::from(*places) - random.random_range(0..28)))
            }
            _ => number,
        }
    }

    #[test]
    fn a_short_text_has_the_value_and_the_charge_of_its_expression() {
        let random = &mut ChaCha8Rng::seed_from_u64(4);
        let mut texts: Vec<String> = (0..2000).map(|_| short_text(random).to_string()).collect();
        for _ in 0..50_000 {
            let letter = |_| char::from(b"0012599-+./eE "[random.random_range(0..14)]);
            texts.push((0..5).map(letter).collect());
        }
        let mut compared = 0;
        for text in texts {
            let [quick, slow] = [Meter::trusting(), Meter::trusting()];
            let Some(short) = evaluate_short(&text, &quick).unwrap() else { continue };
            let (top, bottom) = short.shifted(0).unwrap();
            let expected = BigRational::new(top.into(), bottom.into());
            assert_eq!(evaluate(&text, 64, &slow).unwrap().as_rational(), Some(&expected), "{text}");
            let (charged, before) = (quick.used().work, slow.used().work);
            assert!(before <= charged && charged <= before + before / 50, "{text}: {charged} against {before}");
            compared += 1;
        }
        assert!(compared > 2000);
    }

    #[test]
    fn the_length_is_that_of_the_spelling_which_reads_back() {
        let random = &mut ChaCha8Rng::seed_from_u64(1);
        for number in std::iter::repeat_with(|| short_number(random)).take(2000) {
            assert_eq!(number.length(), number.to_string().len(), "{number}");
            assert_eq!(Number::from_text(&number.to_string()), number);
        }
    }

    #[test]
    fn short_entries_give_the_same_vector_as_their_intervals() {
        let random = &mut ChaCha8Rng::seed_from_u64(2);
        for _ in 0..5000 {
            let precision = [64, 65, 112, 113, 168, 300][random.random_range(0..6)];
            let numbers: Vec<Number> = (0..random.random_range(1..4)).map(|_| short_text(random)).collect();
            let interval = |it: &Number| Interval::rational(&it.rational(&Meter::trusting()).unwrap(), precision);
            let expected = Vector::enclosing(&numbers.iter().map(interval).collect::<Vec<_>>(), precision);
            let entries: Vec<Entry> =
                numbers.iter().map(|it| Entry::Short(it.short(&Meter::trusting()).unwrap().unwrap())).collect();
            assert_eq!(
                format!("{:?}", Vector::from_entries(&entries, precision)),
                format!("{expected:?}"),
                "{numbers:?}"
            );
        }
    }

    #[test]
    fn scaling_in_words_gives_the_same_spelling_and_no_smaller_charge() {
        let (random, mut compared) = (&mut ChaCha8Rng::seed_from_u64(3), 0);
        for _ in 0..3000 {
            let (number, negate, exponent) = (short_text(random), random.random(), random.random_range(-70..70));
            let [quick, slow] = [Meter::trusting(), Meter::trusting()];
            let Some(scaled) = number.scaled_in_words(negate, exponent, &quick).unwrap() else { continue };
            assert_eq!(scaled, number.scaled_as_text(negate, exponent, &slow).unwrap());
            let (charged, before) = (quick.used().work, slow.used().work);
            assert!(before <= charged && charged <= 2 * before, "{number}·2^{exponent}: {charged} against {before}");
            compared += 1;
        }
        assert!(compared > 1000);
    }
}
