//! The binary formats, told apart by their first bytes.

mod array;
mod mat;
mod numpy;
mod samples;

use super::InputOptions;
use super::error::{Result, refusal};
use super::matrix::Contents;

/// `None` if the bytes are in none of these formats.
pub fn read(bytes: &[u8], options: &InputOptions) -> Option<Result<Contents>> {
    Some(if bytes.starts_with(b"\x93NUMPY") {
        numpy::read_array(bytes, options)
    } else if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06") {
        numpy::read_archive(bytes, options)
    } else if mat::has_header(bytes) {
        mat::read(bytes, options)
    } else if bytes.starts_with(b"\x89HDF") {
        refusal!("is an HDF5 file; save the matrices as .mat with -v7, as .npz or as text")
    } else if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        refusal!("is an Office document; save the sheet as CSV")
    } else {
        return None;
    })
}
