//! NumPy's .npy and .npz files, and SciPy's sparse matrices in .npz files.

use super::array::{self, Array};
use super::samples::{ByteOrder, SampleType, Samples, Values};
use crate::input::encoding::inflate;
use crate::input::error::{InputError, Locate, Result, ensure, quote, refusal};
use crate::input::matrix::{Contents, Float, Matrix};
use crate::input::options::InputOptions;
use crate::input::stack::Major;
use crate::input::variables::{self, Kind, Variable};
use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};
use std::io::Cursor;

pub const MAGIC: &[u8] = b"\x93NUMPY";
/// NumPy itself reads no longer header. That of an array of numbers has about 120 bytes.
const LONGEST_HEADER: usize = 10_000;
/// The decoder's time doubles with each level of brackets in a header. That of an array of numbers has two.
const DEEPEST_HEADER: usize = 8;

type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

/// An array file inside an archive.
struct Member {
    name: String,
    bytes: Vec<u8>,
}

/// One array, or several that `np.save` wrote to the same open file.
pub fn read_arrays(mut bytes: &[u8], options: &InputOptions) -> Result<Contents> {
    let mut matrices = Vec::new();
    while !bytes.is_empty() {
        let (header, rest) = split(bytes)?;
        let item_bytes = header.dtype().num_bytes().unwrap_or(usize::MAX);
        let length = header.shape().iter().fold(item_bytes as u64, |length, &size| length.saturating_mul(size));
        let data;
        (data, bytes) = rest.split_at(length.min(rest.len() as u64) as usize);
        let array = numeric(&header, data)?.variable("", options.axis)?;
        matrices.extend(array.matrices.after_matrices(matrices.len())?);
    }
    Ok(matrices.into())
}

pub fn read_archive(archive: &mut Archive, options: &InputOptions) -> Result<Contents> {
    let members = members(archive)?;
    if ["format", "shape", "data"].iter().all(|name| members.iter().any(|member| member.name == *name)) {
        return Ok(vec![scipy_sparse(&members).in_matrix(0)?].into());
    }
    let variable = |Member { name, bytes }: &Member| {
        let (header, data) = split(bytes).in_variable(name)?;
        match numeric(&header, data) {
            Ok(array) => array.variable(name, options.axis).in_variable(name),
            // Leaving out what may well be a matrix would change the family.
            Err(error) if header.shape().len() > 1 || header.uses_pickled_array() && header.len() > 1 => {
                Ok(Variable::new(name, Kind::Matrix, Err(error)))
            }
            Err(error) => Ok(Variable::new(name, Kind::Other, Err(error))),
        }
    };
    variables::choose(members.iter().map(variable).collect::<Result<_>>()?, options)
}

fn members(archive: &mut Archive) -> Result<Vec<Member>> {
    let count = archive.len();
    let member = |k| {
        let file = archive.by_index(k).map_err(InputError::damaged)?;
        let path = String::from_utf8_lossy(file.name_raw()).into_owned();
        match path.strip_suffix(".npy") {
            Some(name) => Ok(Member { name: name.into(), bytes: inflate(file)? }),
            None => refusal!("is a zip archive with {}, not a .npz file; unpack it first", quote(&path)),
        }
    };
    (0..count).map(member).collect()
}

fn split(mut bytes: &[u8]) -> Result<(NpyHeader, &[u8])> {
    // The decoder would allocate as much as the header says of itself.
    let declared = match *bytes.strip_prefix(MAGIC).unwrap_or_default() {
        [1, _, a, b, ..] => usize::from(u16::from_le_bytes([a, b])),
        [_, _, a, b, c, d, ..] => u32::from_le_bytes([a, b, c, d]) as usize,
        _ => 0,
    };
    ensure!(
        declared <= LONGEST_HEADER,
        "is damaged: its header declares {declared} bytes, over the limit of {LONGEST_HEADER}"
    );
    let start = MAGIC.len() + if bytes.get(MAGIC.len()) == Some(&1) { 4 } else { 6 };
    ensure!(
        nesting(bytes.get(start..start + declared).unwrap_or_default()) <= DEEPEST_HEADER,
        "is damaged: the brackets in its header nest more than {DEEPEST_HEADER} deep"
    );
    let header = NpyHeader::from_reader(&mut bytes).map_err(InputError::damaged)?;
    Ok((header, bytes))
}

/// How deep the brackets of a Python literal nest, outside its strings.
fn nesting(literal: &[u8]) -> usize {
    let mut depth: usize = 0;
    let mut deepest = 0;
    let mut open_quote = None;
    let mut bytes = literal.iter();
    while let Some(&byte) = bytes.next() {
        match (open_quote, byte) {
            (None, b'\'' | b'"') => open_quote = Some(byte),
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth = depth.saturating_sub(1),
            (Some(_), b'\\') => _ = bytes.next(),
            (Some(mark), _) if mark == byte => open_quote = None,
            _ => {}
        }
        deepest = deepest.max(depth);
    }
    deepest
}

fn numeric<'a>(header: &NpyHeader, bytes: &'a [u8]) -> Result<Array<'a>> {
    ensure!(!header.uses_pickled_array(), "holds pickled Python objects; save arrays of numbers, all of one size");
    let DType::Plain(dtype) = header.dtype() else { return refusal!("holds records, not numbers") };
    let sample_type = match (dtype.type_char(), dtype.size_field()) {
        (TypeChar::Bool | TypeChar::Uint, width @ 1..=8) => SampleType::Unsigned(width as usize),
        (TypeChar::Int, width @ 1..=8) => SampleType::Signed(width as usize),
        (TypeChar::Float, 4) | (TypeChar::Complex, 8) => SampleType::Float(Float::Single),
        (TypeChar::Float, 8) | (TypeChar::Complex, 16) => SampleType::Float(Float::Double),
        _ => return refusal!("has dtype {dtype}; convert it with astype(float) or astype(complex)"),
    };
    let order = if dtype.endianness() == Endianness::Big { ByteOrder::Big } else { ByteOrder::Little };
    let samples = Samples { bytes, sample_type, order };
    Ok(Array {
        shape: header.shape().iter().map(|&length| usize::try_from(length).unwrap_or(usize::MAX)).collect(),
        major: if header.order() == Order::Fortran { Major::Column } else { Major::Row },
        values: if dtype.type_char() == TypeChar::Complex {
            Values::Interleaved(samples)
        } else {
            Values::Real(samples)
        },
        float: if let SampleType::Float(float) = sample_type { Some(float) } else { None },
    })
}

/// What `scipy.sparse.save_npz` writes.
fn scipy_sparse(members: &[Member]) -> Result<Matrix> {
    let part = |name: &str| match members.iter().find(|member| member.name == name) {
        Some(member) => split(&member.bytes),
        None => Err(InputError::damaged(format!("a sparse matrix has no {name}"))),
    };
    let array = |name| part(name).and_then(|(header, bytes)| numeric(&header, bytes));
    let indices = |name| match array(name)?.values {
        Values::Real(samples) => samples.indices(),
        _ => Err(InputError::damaged("a sparse matrix has complex indices")),
    };
    let Array { values, float, .. } = array("data")?;
    let expanded = || array::expand_starts(&indices("indptr")?, values.count());
    let (rows, columns) = match part("format")?.1 {
        b"csr" => (expanded()?, indices("indices")?),
        b"csc" => (indices("indices")?, expanded()?),
        b"coo" => (indices("row")?, indices("col")?),
        _ => return refusal!("is in a sparse format other than CSR, CSC and COO; convert it with tocsr()"),
    };
    array::sparse(&indices("shape")?, &rows, &columns, values, float)
}
