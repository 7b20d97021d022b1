//! From the bytes of a file to text.

use super::advice::{self, Tool};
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
        "is neither text in UTF-8 or UTF-16 nor a .npy, .npz, .mat or .xlsx file; {}",
        advice::save(Tool::Unknown)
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
///
/// Three are left to be refused, since arithmetic would misread them: the dash of a range such as `0.9–1.1`, the cross
/// or dot of `1.5×10−3`, whose exponent was raised before it was copied, and the raised decimal point of `0·5`.
pub fn plain_characters(text: &str) -> Cow<'_, str> {
    let is_digit = |letter: char| letter.is_ascii_digit();
    let is_range = |at: usize| {
        text[..at].ends_with(is_digit) && {
            let end = text[at + '–'.len_utf8()..].trim_start_matches(|letter| is_digit(letter) || letter == '.');
            end.len() + '–'.len_utf8() < text.len() - at && !end.starts_with(['i', 'j'])
        }
    };
    let lost_exponent = |after: &str| {
        let after_ten = after.trim_start_matches(' ').strip_prefix("10");
        after_ten.is_some_and(|rest| rest.starts_with(|next| is_digit(next) || "-−–+".contains(next)))
    };
    let is_decimal_point = |before: &str, after: &str| {
        before.ends_with(is_digit)
            && after.starts_with(is_digit)
            && !after.trim_start_matches(is_digit).starts_with('^')
    };
    let plain = |(at, letter): (usize, char)| match letter {
        '–' if is_range(at) => Some(letter),
        '×' | '·' | '⋅' if lost_exponent(&text[at + letter.len_utf8()..]) => Some('×'),
        '·' if is_decimal_point(&text[..at], &text[at + letter.len_utf8()..]) => Some(letter),
        '\u{2212}' | '\u{2010}'..='\u{2013}' => Some('-'),
        '×' | '·' => Some('*'),
        '\u{2044}' | '\u{2215}' => Some('/'),
        '‘' | '’' => Some('\''),
        '“' | '”' => Some('"'),
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => None,
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(letter) - 0xfee0),
        _ if !letter.is_ascii() && letter.is_whitespace() => Some(' '),
        _ => Some(letter),
    };
    if text.is_ascii() { text.into() } else { Cow::Owned(text.char_indices().filter_map(plain).collect()) }
}

/// Removes the codes by which a terminal colours its text, such as `ESC[32m`.
pub fn without_colours(text: &str) -> Cow<'_, str> {
    const START: &str = "\u{1b}[";
    let Some((plain, rest)) = text.split_once(START) else { return text.into() };
    let mut plain = plain.to_owned();
    for piece in rest.split(START) {
        match piece.trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == ';').strip_prefix('m') {
            Some(after) => plain += after,
            None => plain.extend([START, piece]),
        }
    }
    plain.into()
}

/// Makes every line end a line feed. Python's `csv` module doubles the carriage return on Windows.
pub fn plain_line_ends(text: &str) -> Cow<'_, str> {
    if !text.contains('\r') {
        return text.into();
    }
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into()
}
