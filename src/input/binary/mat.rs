//! MAT-files of versions 5 to 7: a header, then tagged elements that may nest or be compressed.

use super::array::{self, Array};
use super::samples::{ByteOrder, SampleType, Samples, Values};
use crate::input::encoding::inflate;
use crate::input::error::{InputError, Locate, Result, ensure};
use crate::input::matrix::{Contents, Float, Matrix};
use crate::input::options::{Axis, InputOptions};
use crate::input::stack::{self, Major};
use crate::input::variables::{self, Variable};
use flate2::read::ZlibDecoder;

const HEADER_BYTES: usize = 128;
const VERSION_7_3: u64 = 0x0200;
const DEEPEST_NESTING: usize = 8;

mod tag {
    pub const ARRAY: u64 = 14;
    pub const COMPRESSED: u64 = 15;
}

mod class {
    pub const CELL: u8 = 1;
    pub const STRUCT: u8 = 2;
    pub const SPARSE: u8 = 5;
    pub const DOUBLE: u8 = 6;
    pub const SINGLE: u8 = 7;
    pub const UINT64: u8 = 15;
    pub const OPAQUE: u8 = 17;
}

mod flag {
    pub const LOGICAL: usize = 0x200;
    pub const COMPLEX: usize = 0x800;
}

pub fn has_header(bytes: &[u8]) -> bool {
    matches!(bytes.get(HEADER_BYTES - 4..HEADER_BYTES), Some([0, 1 | 2, b'I', b'M'] | [1 | 2, 0, b'M', b'I']))
}

/// Version 4 starts with five small integers: a type, two sizes, 0 or 1 for complex, and the length of the name.
pub fn is_version_4(bytes: &[u8]) -> bool {
    matches!(bytes, [0..=52, 0, 0, 0, _, _, _, 0, _, _, _, 0, 0 | 1, 0, 0, 0, (1..), 0, 0, 0, ..])
}

/// The bytes have passed [`has_header`].
pub fn read(bytes: &[u8], options: &InputOptions) -> Result<Contents> {
    let (header, rest) = bytes.split_at(HEADER_BYTES);
    let order = if header.ends_with(b"IM") { ByteOrder::Little } else { ByteOrder::Big };
    ensure!(
        order.unsigned(&header[HEADER_BYTES - 4..][..2]) != VERSION_7_3,
        "is a MAT-file of version 7.3 (HDF5); in MATLAB, load it and write it again with save('family.mat', '-v7')"
    );
    let (mut elements, mut found) = (Elements { rest, order }, Vec::new());
    while !elements.rest.is_empty() {
        let mut next = elements;
        let inflated;
        if let (tag::COMPRESSED, data) = elements.element()? {
            inflated = inflate(ZlibDecoder::new(data))?;
            next.rest = &inflated;
        }
        let array = next.array()?;
        // MATLAB keeps the data of its objects in an array without a name.
        if !array.name.is_empty() {
            let name = array.name.clone();
            found.extend(array.variables(&name, options.axis, 0).in_variable(&name)?);
        }
    }
    variables::choose(found, options)
}

#[derive(Clone, Copy)]
struct Elements<'a> {
    rest: &'a [u8],
    order: ByteOrder,
}

impl<'a> Elements<'a> {
    fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..length).ok_or_else(|| InputError::damaged("an element runs past the end"))
    }

    /// The next tag and its data.
    fn element(&mut self) -> Result<(u64, &'a [u8])> {
        let (first, second) = (self.order.unsigned(self.take(4)?), self.take(4)?);
        if let packed_length @ 1.. = (first >> 16) as usize {
            return Ok((first & 0xffff, Self { rest: second, ..*self }.take(packed_length)?));
        }
        let data = self.take(self.order.unsigned(second) as usize)?;
        if first != tag::COMPRESSED {
            self.take((data.len().next_multiple_of(8) - data.len()).min(self.rest.len()))?;
        }
        Ok((first, data))
    }

    fn samples(&mut self) -> Result<Samples<'a>> {
        let (tag, bytes) = self.element()?;
        let sample_type = match tag {
            1 => SampleType::Signed(1),
            2 => SampleType::Unsigned(1),
            3 => SampleType::Signed(2),
            4 => SampleType::Unsigned(2),
            5 => SampleType::Signed(4),
            6 => SampleType::Unsigned(4),
            7 => SampleType::Float(Float::Single),
            9 => SampleType::Float(Float::Double),
            12 => SampleType::Signed(8),
            13 => SampleType::Unsigned(8),
            _ => return Err(InputError::damaged("an element that should hold numbers does not")),
        };
        Ok(Samples { bytes, sample_type, order: self.order })
    }

    fn array(&mut self) -> Result<MatArray<'a>> {
        let (tag::ARRAY, rest) = self.element()? else { return Err(InputError::damaged("an element is no array")) };
        let mut body = Self { rest, ..*self };
        if rest.is_empty() {
            return Ok(MatArray { name: String::new(), flags: 0, shape: Vec::new(), body });
        }
        let flags = body.samples()?.indices()?.first().copied().unwrap_or(0);
        let shape = if flags as u8 == class::OPAQUE { Vec::new() } else { body.samples()?.indices()? };
        let name = String::from_utf8_lossy(body.element()?.1).into_owned();
        Ok(MatArray { name, flags, shape, body })
    }
}

struct MatArray<'a> {
    name: String,
    /// The class is in the lowest byte.
    flags: usize,
    shape: Vec<usize>,
    body: Elements<'a>,
}

impl<'a> MatArray<'a> {
    /// One variable, or one for each field of a struct.
    fn variables(mut self, name: &str, axis: Option<Axis>, depth: usize) -> Result<Vec<Variable>> {
        Ok(vec![match self.flags as u8 {
            _ if depth > DEEPEST_NESTING => Variable::other(name),
            class::STRUCT => return self.fields(name, axis, depth),
            class::CELL => return self.cells(name, axis, depth),
            class::SPARSE => Variable::single(name, stack::kind(&self.shape), self.sparse()),
            class::DOUBLE..=class::UINT64 => {
                let (values, float) = (self.values()?, self.float());
                Array { shape: self.shape, major: Major::Column, values, float }.variable(name, axis)?
            }
            _ => Variable::other(name),
        }])
    }

    /// By class and not by storage, since MATLAB stores whole doubles in integer types.
    fn float(&self) -> Option<Float> {
        match self.flags as u8 {
            class::DOUBLE | class::SPARSE if self.flags & flag::LOGICAL == 0 => Some(Float::Double),
            class::SINGLE => Some(Float::Single),
            _ => None,
        }
    }

    fn values(&mut self) -> Result<Values<'a>> {
        let re = self.body.samples()?;
        Ok(if self.flags & flag::COMPLEX == 0 { Values::Real(re) } else { Values::Split(re, self.body.samples()?) })
    }

    fn sparse(&mut self) -> Result<Matrix> {
        let (rows, starts) = (self.body.samples()?.indices()?, self.body.samples()?.indices()?);
        let columns = array::expand_starts(&starts, rows.len())?;
        let mut values = self.values()?;
        // MATLAB tags the bytes of a logical sparse matrix as doubles.
        if let Values::Real(samples) = &mut values
            && self.flags & flag::LOGICAL != 0
            && samples.count() < columns.len()
        {
            samples.sample_type = SampleType::Unsigned(1);
        }
        array::sparse(&self.shape, &rows[..columns.len()], &columns, values, self.float())
    }

    fn cells(mut self, name: &str, axis: Option<Axis>, depth: usize) -> Result<Vec<Variable>> {
        let mut cells = Vec::new();
        while !self.body.rest.is_empty() {
            cells.extend(self.body.array()?.variables(name, axis, depth + 1)?);
        }
        Ok(variables::gather(name, cells))
    }

    /// A struct array holds all fields of its first element, then all of its second, and so on.
    fn fields(mut self, name: &str, axis: Option<Axis>, depth: usize) -> Result<Vec<Variable>> {
        let name_bytes = self.body.samples()?.indices()?.first().copied().unwrap_or(0).max(1);
        let mut fields = self.body.element()?.1.chunks(name_bytes).cycle();
        let mut values = Vec::new();
        while let Some(padded) = fields.next().filter(|_| !self.body.rest.is_empty()) {
            let field = String::from_utf8_lossy(padded.split(|&byte| byte == 0).next().unwrap_or_default());
            values.extend(self.body.array()?.variables(&format!("{name}.{field}"), axis, depth + 1)?);
        }
        Ok(if self.shape == [1, 1] { values } else { variables::gather(name, values) })
    }
}
