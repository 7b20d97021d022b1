//! What a pass over JSON text shows before any memory is spent on parsing it.

use super::Decimal;
use crate::error::Result;
use crate::limits::{Limit, Meter};

/// Bytes of parsed data that each byte of text may take before the limit on memory counts them.
const FREE_GROWTH: usize = 4;
/// About the bytes of a value in its list, and of an allocation of its own.
const SLOT: usize = 24;
const ALLOCATION: usize = 96;

/// Each string with its quotes, and each other byte that is not a space.
fn tokens(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        text = text.trim_ascii_start();
        let mut rest = text.iter();
        if *rest.next()? == b'"' {
            while let Some(b'\\') = rest.find(|byte| matches!(byte, b'"' | b'\\')) {
                rest.next();
            }
        }
        text.split_off(..text.len() - rest.len())
    })
}

/// The number of keys in all objects.
pub fn members(text: &[u8]) -> usize {
    tokens(text).filter(|token| token[0] == b':').count()
}

#[derive(Default)]
pub struct Outline {
    pub members: usize,
    pub nulls: bool,
}

impl Outline {
    /// Holds the text to the limits on nesting and on memory. Short strings and lists grow thirtyfold when parsed.
    pub fn within_limits(text: &[u8], meter: &Meter) -> Result<Self> {
        let (mut outline, mut depth, mut bytes, mut tokens) = (Self::default(), 0u64, 0, tokens(text).peekable());
        while let Some(token) = tokens.next() {
            match (token, tokens.peek().map(|next| next[0])) {
                ([b'[' | b'{'], next) => {
                    depth += 1;
                    meter.within(Limit::Nesting, depth)?;
                    // A list that starts with an integer is a tuple, or a word that is small in any case.
                    let allocates = token == b"[" && matches!(next, Some(b'"' | b'[' | b'{'));
                    bytes += SLOT + if allocates { ALLOCATION } else { 8 };
                }
                ([b']' | b'}'], _) => depth = depth.saturating_sub(1),
                ([b':'], _) => outline.members += 1,
                ([b'n'], _) => outline.nulls = true,
                ([b'"', ..], Some(b':')) | (b"\"0\"", _) => {}
                ([b'"', number @ .., _], _) => {
                    let plain = str::from_utf8(number).ok().and_then(Decimal::parse).is_some();
                    bytes += SLOT + if plain { 0 } else { ALLOCATION };
                }
                _ => {}
            }
        }
        meter.within(Limit::Memory, bytes.saturating_sub(text.len().saturating_mul(FREE_GROWTH)))?;
        Ok(outline)
    }
}
