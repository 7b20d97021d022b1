//! JSON, read in place: a tree of values would take many times the memory of a large family.

use super::entry::{self, normal};
use super::error::{InputError, Locate, Result, ensure, quote, refusal};
use super::matrix::{Contents, Entries, Matrix, Rows, position};
use super::{InputOptions, literal};
use jsr_verify::format::Number;
use serde::de::IgnoredAny;
use std::borrow::Cow;

/// Text that is known to be valid JSON, and a position in it.
#[derive(Clone, Copy)]
pub struct Document<'a> {
    text: &'a str,
    at: usize,
}

/// The layout of a family file.
impl<'a> Document<'a> {
    pub fn validate(text: &'a str) -> serde_json::Result<Self> {
        serde_json::from_str::<IgnoredAny>(text).map(|_| Self { text, at: 0 })
    }

    pub fn read(mut self, options: &InputOptions) -> Result<Contents> {
        if self.is_matrix() {
            return Ok(vec![self.matrix().in_matrix(0)?].into());
        }
        if self.peek() == b'[' {
            return self.matrices().map(Contents::from);
        }
        match self.family_object(0)? {
            Some(contents) => Ok(contents),
            // Any other object names its matrices, as a Python dictionary does.
            None => literal::read(self.text, options),
        }
    }

    /// The object with the key `matrices`: this one, or `body.family` in a certificate.
    fn family_object(&mut self, depth: usize) -> Result<Option<Contents>> {
        let (mut found, mut name) = (None, None);
        self.members(|json, key| {
            let contents = match (key, json.peek(), depth) {
                ("matrices", ..) => Some(json.matrices()?.into()),
                ("body", b'{', 0) | ("family", b'{', 0 | 1) => json.family_object(depth + 1)?,
                ("name", b'"' | b'0'..=b'9', _) => return json.scalar().map(|text| name = Some(text.into_owned())),
                _ => return json.skip(),
            };
            ensure!(found.is_none() || contents.is_none(), "gives \"matrices\" twice");
            found = found.take().or(contents);
            Ok(())
        })?;
        Ok(found.map(|contents| Contents { name: name.or(contents.name), ..contents }))
    }

    /// Whether one matrix stands here, and not a list of matrices or a family file.
    fn is_matrix(mut self) -> bool {
        if self.eat(b'{') {
            let starts_sparse = self.peek() == b'"' && self.scalar().is_ok_and(|key| key == "entries" || key == "size");
            return starts_sparse && !self.text.contains("\"matrices\"");
        }
        self.eat(b'[') && self.eat(b'[') && self.peek() != b'['
    }

    fn matrices(&mut self) -> Result<Vec<Matrix>> {
        ensure!(self.peek() == b'[', "\"matrices\" is not a list");
        let mut matrices = Vec::new();
        self.items(|json| json.matrix().in_matrix(matrices.len()).map(|matrix| matrices.push(matrix)))?;
        Ok(matrices)
    }

    fn matrix(&mut self) -> Result<Matrix> {
        if self.peek() == b'{' {
            return self.sparse_matrix();
        }
        ensure!(self.peek() == b'[', "is not a list of rows");
        let mut rows = Rows::default();
        self.items(|json| {
            if json.peek() != b'[' {
                return rows.not_a_row();
            }
            json.items(|json| rows.push(json.entry()))?;
            rows.end_row()
        })?;
        rows.finish()
    }

    fn sparse_matrix(&mut self) -> Result<Matrix> {
        const FORM: &str = "a sparse matrix is {\"size\": d, \"entries\": [[row, column, value], …]}";
        let (mut size, mut list) = (None, None);
        self.members(|json, key| match key {
            "size" if size.is_none() => json.scalar().map(|text| size = Some(text.parse::<usize>())),
            "entries" if list.is_none() && json.peek() == b'[' => {
                list = Some(*json);
                json.skip()
            }
            _ => refusal!("unexpected {}; {FORM}", quote(key)),
        })?;
        let (Some(Ok(size)), Some(mut list)) = (size, list) else { return refusal!("{FORM}") };
        let mut entries = Entries::new(size, size)?;
        list.items(|json| {
            let mut index = |before| {
                ensure!(json.eat(before), "{FORM}");
                position(&json.scalar()?)
            };
            let (row, column) = (index(b'[')?, index(b',')?);
            ensure!(json.eat(b','), "{FORM}");
            entries.insert(row, column, json.entry())?;
            ensure!(json.eat(b']'), "{FORM}");
            Ok(())
        })?;
        entries.finish()
    }

    fn entry(&mut self) -> Result<Number> {
        self.peek();
        if let Some((number, length)) = normal::decimal_prefix(&self.text.as_bytes()[self.at..]) {
            self.at += length;
            return Ok(number);
        }
        match &*self.scalar()? {
            "true" => Ok(Number::integer(1)),
            "false" => Ok(Number::ZERO),
            text => entry::number(text),
        }
    }
}

/// The syntax.
impl<'a> Document<'a> {
    /// Moves to the next byte that is not white space, and returns it.
    fn peek(&mut self) -> u8 {
        loop {
            match self.text.as_bytes().get(self.at) {
                Some(byte) if byte.is_ascii_whitespace() => self.at += 1,
                byte => return byte.copied().unwrap_or(0),
            }
        }
    }

    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == byte;
        self.at += usize::from(found);
        found
    }

    /// Visits the items of the list that opens here. A visit must read its item, or fail.
    fn items(&mut self, mut visit: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.eat(b'[');
        while !self.eat(b']') {
            visit(self)?;
            self.eat(b',');
        }
        Ok(())
    }

    fn members(&mut self, mut visit: impl FnMut(&mut Self, &str) -> Result<()>) -> Result<()> {
        self.eat(b'{');
        while !self.eat(b'}') {
            let key = self.scalar()?;
            self.eat(b':');
            visit(self, &key)?;
            self.eat(b',');
        }
        Ok(())
    }

    fn skip(&mut self) -> Result<()> {
        let mut values = serde_json::Deserializer::from_str(&self.text[self.at..]).into_iter::<IgnoredAny>();
        values.next().transpose().map_err(InputError::damaged)?;
        self.at += values.byte_offset();
        Ok(())
    }

    /// The content of a string, or the spelling of a number or keyword.
    fn scalar(&mut self) -> Result<Cow<'a, str>> {
        ensure!(
            !matches!(self.peek(), b'[' | b'{' | b']'),
            "expected a number; complex numbers and intervals go in quotes, as \"1+2i\" and \"[0.9, 1.1]\""
        );
        let start = self.at;
        self.skip()?;
        let raw = &self.text[start..self.at];
        if raw.contains('\\') {
            return serde_json::from_str::<String>(raw).map(Cow::from).map_err(InputError::damaged);
        }
        Ok(raw.trim_matches('"').into())
    }
}
