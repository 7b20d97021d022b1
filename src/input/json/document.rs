//! JSON, read in place: a tree of values would take many times the memory of a large family.

use crate::input::entry::normal;
use crate::input::error::{InputError, Result, ensure};
use jsr_verify::format::Number;
use serde::de::IgnoredAny;
use std::borrow::Cow;

/// Text that is known to be valid JSON, and a position in it.
#[derive(Clone, Copy)]
pub struct Document<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Document<'a> {
    pub fn validate(text: &'a str) -> serde_json::Result<Self> {
        serde_json::from_str::<IgnoredAny>(text).map(|_| Self { text, at: 0 })
    }

    /// Moves to the next byte that is not white space, and returns it.
    pub fn peek(&mut self) -> u8 {
        loop {
            match self.text.as_bytes().get(self.at) {
                Some(byte) if byte.is_ascii_whitespace() => self.at += 1,
                byte => return byte.copied().unwrap_or(0),
            }
        }
    }

    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == byte;
        self.at += usize::from(found);
        found
    }

    /// Visits the items of the list that opens here. A visit must read its item, or fail.
    pub fn items(&mut self, mut visit: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.eat(b'[');
        while !self.eat(b']') {
            visit(self)?;
            self.eat(b',');
        }
        Ok(())
    }

    pub fn members(&mut self, mut visit: impl FnMut(&mut Self, &str) -> Result<()>) -> Result<()> {
        self.eat(b'{');
        while !self.eat(b'}') {
            let key = self.scalar()?;
            self.eat(b':');
            visit(self, &key)?;
            self.eat(b',');
        }
        Ok(())
    }

    /// Passes one value, and returns it as written.
    pub fn skip(&mut self) -> Result<&'a str> {
        self.peek();
        let start = self.at;
        let mut values = serde_json::Deserializer::from_str(&self.text[self.at..]).into_iter::<IgnoredAny>();
        values.next().transpose().map_err(InputError::damaged)?;
        self.at += values.byte_offset();
        Ok(&self.text[start..self.at])
    }

    /// The content of a string, or the spelling of a number or keyword.
    pub fn scalar(&mut self) -> Result<Cow<'a, str>> {
        ensure!(
            !matches!(self.peek(), b'[' | b'{' | b']'),
            "expected a number; complex numbers and intervals go in quotes, as \"1+2i\" and \"[0.9, 1.1]\""
        );
        let raw = self.skip()?;
        if raw.contains('\\') {
            return serde_json::from_str::<String>(raw).map(Cow::from).map_err(InputError::damaged);
        }
        Ok(raw.trim_matches('"').into())
    }

    /// How many lists open here, one inside the other.
    pub fn depth(mut self) -> usize {
        let mut depth = 0;
        while self.eat(b'[') {
            depth += 1;
        }
        depth
    }

    /// Reads a number that is short enough to need no arithmetic, if one stands here.
    #[inline]
    pub fn short_decimal(&mut self) -> Option<Number> {
        self.peek();
        let (number, length) = normal::decimal_prefix(&self.text.as_bytes()[self.at..])?;
        self.at += length;
        Some(number)
    }
}
