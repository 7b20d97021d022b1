//! Runs of machine numbers, read at their exact value.

use crate::input::entry::normal;
use crate::input::error::{InputError, Result, refusal};
use crate::input::matrix::Float;
use jsr_verify::format::Number;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    /// The unsigned integer in up to eight bytes.
    pub fn unsigned(self, bytes: &[u8]) -> u64 {
        if let (Self::Little, Ok(all_eight)) = (self, bytes.try_into()) {
            return u64::from_le_bytes(all_eight);
        }
        let append = |value: u64, byte: &u8| value << 8 | u64::from(*byte);
        match self {
            Self::Little => bytes.iter().rev().fold(0, append),
            Self::Big => bytes.iter().fold(0, append),
        }
    }
}

/// Integer types carry their width in bytes, from 1 to 8.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SampleType {
    Signed(usize),
    Unsigned(usize),
    Float(Float),
}

impl SampleType {
    pub fn width(self) -> usize {
        match self {
            Self::Signed(width) | Self::Unsigned(width) => width,
            Self::Float(Float::Single) => 4,
            Self::Float(Float::Double) => 8,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Samples<'a> {
    pub bytes: &'a [u8],
    pub sample_type: SampleType,
    pub order: ByteOrder,
}

impl Samples<'_> {
    pub fn count(&self) -> usize {
        self.bytes.len() / self.sample_type.width()
    }

    fn bits(&self, k: usize) -> Result<u64> {
        let width = self.sample_type.width();
        let bytes = self.bytes.get(k * width..(k + 1) * width);
        Ok(self.order.unsigned(bytes.ok_or_else(|| InputError::damaged("an array has too few values"))?))
    }

    pub fn number(&self, k: usize) -> Result<Number> {
        let bits = self.bits(k)?;
        let value = match self.sample_type {
            SampleType::Unsigned(_) => return Ok(normal::integer(bits.into())),
            SampleType::Signed(width) => {
                let spare = 64 - 8 * width;
                return Ok(normal::integer(((bits << spare) as i64 >> spare).into()));
            }
            SampleType::Float(Float::Single) => f32::from_bits(bits as u32).into(),
            SampleType::Float(Float::Double) => f64::from_bits(bits),
        };
        normal::double(value).map_or_else(|| refusal!("{value} is not a finite number"), Ok)
    }

    /// All values, as sizes or positions.
    pub fn indices(&self) -> Result<Vec<usize>> {
        let index = |k| match self.number(k)? {
            Number::Decimal { digits: index @ 0.., places: 0 } => usize::try_from(index).map_err(InputError::damaged),
            _ => Err(InputError::damaged("a size or an index is not a natural number")),
        };
        (0..self.count()).map(index).collect()
    }
}

/// Real or complex values.
#[derive(Debug, Clone, Copy)]
pub enum Values<'a> {
    Real(Samples<'a>),
    /// Real and imaginary parts in turn, as in NumPy.
    Interleaved(Samples<'a>),
    /// All real parts and then all imaginary parts, as in MATLAB.
    Split(Samples<'a>, Samples<'a>),
}

impl Values<'_> {
    pub fn count(&self) -> usize {
        match self {
            Self::Real(samples) | Self::Split(samples, _) => samples.count(),
            Self::Interleaved(samples) => samples.count() / 2,
        }
    }

    pub fn number(&self, k: usize) -> Result<Number> {
        match self {
            Self::Real(samples) => samples.number(k),
            Self::Interleaved(both) => Ok(normal::complex(both.number(2 * k)?, &both.number(2 * k + 1)?)),
            Self::Split(re, im) => Ok(normal::complex(re.number(k)?, &im.number(k)?)),
        }
    }
}
