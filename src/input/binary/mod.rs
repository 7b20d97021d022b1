//! The binary formats, told apart by their first bytes.

mod array;
mod mat;
mod numpy;
mod samples;
mod sheet;

use super::advice::{self, Tool};
use super::error::{InputError, Result, refusal};
use super::matrix::Contents;
use super::options::InputOptions;
use std::io::Cursor;

/// Formats that are not read: how they start, what they are, and whose way of saving is to be advised.
const FOREIGN: [(&[u8], &str, Tool); 13] = [
    (b"X\n\0\0", "R's .rds format", Tool::R),
    (b"RDX", "R's .RData format", Tool::R),
    (b"RDA2\n", "R's .RData format", Tool::R),
    (b"RDA3\n", "R's .RData format", Tool::R),
    (b"Octave-1-", "Octave's binary format", Tool::Matlab),
    (b"HDF5-based Julia", "Julia's JLD2 format", Tool::Julia),
    (b"\x89HDF", "HDF5", Tool::Unknown),
    (b"\x80\x02", "Python's pickle format", Tool::Python),
    (b"\x80\x03", "Python's pickle format", Tool::Python),
    (b"\x80\x04", "Python's pickle format", Tool::Python),
    (b"\x80\x05", "Python's pickle format", Tool::Python),
    (b"PAR1", "the Parquet format", Tool::Python),
    (b"%PDF", "PDF", Tool::Unknown),
];

/// `None` if the bytes are in none of these formats.
pub fn read(bytes: &[u8], options: &InputOptions) -> Option<Result<Contents>> {
    Some(if bytes.starts_with(numpy::MAGIC) {
        numpy::read_arrays(bytes, options)
    } else if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06") {
        read_zip(bytes, options)
    } else if mat::has_header(bytes) {
        mat::read(bytes, options)
    } else if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        refusal!("is an old Office document, or one with a password; save the sheet as .xlsx or CSV")
    } else if [&b"\xfd7zXZ\0"[..], b"BZh91AY", b"\x28\xb5\x2f\xfd"].iter().any(|magic| bytes.starts_with(magic)) {
        refusal!("is compressed with xz, bzip2 or zstd; decompress it first")
    } else if mat::is_version_4(bytes) {
        refusal!("is a MAT-file of version 4; {}", advice::save(Tool::Matlab))
    } else {
        let (_, name, tool) = FOREIGN.iter().find(|(magic, ..)| bytes.starts_with(magic))?;
        refusal!("is in {name}, which is not read; {}", advice::save(*tool))
    })
}

fn read_zip(bytes: &[u8], options: &InputOptions) -> Result<Contents> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(InputError::damaged)?;
    if archive.index_for_name("xl/workbook.xml").is_some() {
        sheet::read(bytes, options)
    } else if archive.index_for_name("content.xml").is_some() || archive.index_for_name("[Content_Types].xml").is_some()
    {
        refusal!("is an office document, but no .xlsx file; save the table as .xlsx or CSV")
    } else {
        numpy::read_archive(&mut archive, options)
    }
}
