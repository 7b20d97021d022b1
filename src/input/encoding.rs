//! From the bytes of a file to text.

use super::error::{InputError, Result, ensure};
use flate2::read::MultiGzDecoder;
use std::borrow::Cow;
use std::io::Read;

const MOST_INFLATED_BYTES: u64 = 4 << 30;

/// Undoes gzip, if that is what the bytes are.
pub fn decompress(bytes: Vec<u8>) -> Result<Vec<u8>> {
    if bytes.starts_with(&[0x1f, 0x8b]) { inflate(MultiGzDecoder::new(&bytes[..])) } else { Ok(bytes) }
}

/// All that a decompressor yields.
pub fn inflate(stream: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let size = stream.take(MOST_INFLATED_BYTES).read_to_end(&mut bytes).map_err(InputError::damaged)?;
    ensure!((size as u64) < MOST_INFLATED_BYTES, "holds 4 GiB or more once decompressed");
    Ok(bytes)
}

/// The text in UTF-8 or UTF-16 bytes, gzipped or not, without its byte-order mark.
///
/// Bytes of a legacy code page become U+FFFD: harmless in a title or a comment, and refused in a number.
pub fn decode(bytes: Vec<u8>) -> Result<String> {
    let bytes = decompress(bytes)?;
    let mut text = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0, ..] => utf16(&bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=127, ..] => utf16(&bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned()),
    };
    ensure!(
        !text.contains('\0'),
        "is neither text in UTF-8 or UTF-16 nor a .npy, .npz or .mat file of version 5 to 7; \
         in MATLAB or Octave, save it with -v7"
    );
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    Ok(text)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (pairs, rest) = bytes.as_chunks();
    ensure!(rest.is_empty(), "is UTF-16 text that ends in the middle of a character");
    let letters = char::decode_utf16(pairs.iter().map(|&pair| unit(pair)));
    letters.collect::<std::result::Result<_, _>>().map_err(InputError::damaged)
}

/// Replaces the look-alikes that word processors and PDF files put in place of ASCII.
pub fn plain_characters(text: &str) -> Cow<'_, str> {
    let plain = |letter: char| match letter {
        '\u{2212}' | '\u{2010}'..='\u{2013}' => Some('-'),
        '×' | '·' | '⋅' => Some('*'),
        '\u{2044}' | '\u{2215}' => Some('/'),
        '‘' | '’' => Some('\''),
        '“' | '”' => Some('"'),
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => None,
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(letter) - 0xfee0),
        _ if !letter.is_ascii() && letter.is_whitespace() => Some(' '),
        _ => Some(letter),
    };
    if text.is_ascii() { text.into() } else { Cow::Owned(text.chars().filter_map(plain).collect()) }
}

/// Makes every line end a line feed. Python's `csv` module doubles the carriage return on Windows.
pub fn plain_line_ends(text: &str) -> Cow<'_, str> {
    if !text.contains('\r') {
        return text.into();
    }
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into()
}
