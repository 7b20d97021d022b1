//! The canonical text of a proof, in shared pieces, so that a larger proof is put together without copying it.

use super::outline::{Outline, Weight};
use super::profile::Profile;
use super::v2::Proof;
use crate::error::Result;
use crate::stop::Stop;
use serde::Serialize;
use std::io::{self, Write};
use std::sync::{Arc, OnceLock};

/// The canonical form of a value, since fields are declared in alphabetical order.
pub fn canonical(value: &impl Serialize, stop: &Stop) -> Result<Vec<u8>> {
    let mut out = Output { bytes: Vec::with_capacity(128), stop };
    // No certificate type has a failing serialiser, so an error is that of the stop.
    serde_json::to_writer(&mut out, value).map_err(|_| Stop::error())?;
    Ok(out.bytes)
}

/// A buffer that heeds the stop each time that it has taken this many bytes.
struct Output<'a> {
    bytes: Vec<u8>,
    stop: &'a Stop,
}

const BYTES_BETWEEN_POLLS: usize = 1 << 16;

impl Write for Output<'_> {
    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.bytes.len() % BYTES_BETWEEN_POLLS + bytes.len() >= BYTES_BETWEEN_POLLS {
            self.stop.poll().map_err(io::Error::other)?;
        }
        self.bytes.extend_from_slice(bytes);
        Ok(())
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[derive(Debug)]
struct Piece {
    bytes: Vec<u8>,
    weight: OnceLock<Weight>,
}

impl Piece {
    fn new(bytes: Vec<u8>) -> Arc<Self> {
        Arc::new(Self { bytes, weight: OnceLock::new() })
    }

    fn weight(&self, stop: &Stop) -> Result<Weight> {
        if let Some(weight) = self.weight.get() {
            return Ok(*weight);
        }
        let weight = Outline::of(&self.bytes, stop)?.weight;
        Ok(*self.weight.get_or_init(|| weight))
    }
}

#[derive(Debug, Clone)]
pub struct Written {
    pieces: Vec<Arc<Piece>>,
    pub profile: Profile,
}

impl Written {
    pub fn new(proof: &Proof, stop: &Stop) -> Result<Self> {
        Ok(Self { pieces: vec![Piece::new(canonical(proof, stop)?)], profile: Profile::of(proof) })
    }

    pub fn pieces(&self) -> impl Iterator<Item = &[u8]> {
        self.pieces.iter().map(|piece| &piece.bytes[..])
    }

    /// The length of the text, and at least the size of its parsed form.
    pub fn weight(&self, stop: &Stop) -> Result<Weight> {
        /// Even at its heaviest, a shorter text takes little of the limit on memory, and is not worth reading.
        const SHORT: usize = 2 << 20;
        let bytes = self.pieces().map(<[u8]>::len).sum();
        if bytes < SHORT {
            return Ok(Weight::heaviest(bytes));
        }
        self.pieces.iter().try_fold(Weight::default(), |sum, piece| Ok(sum + piece.weight(stop)?))
    }
}

/// The text of a rule, with a hole for each proof within it.
#[derive(Debug)]
pub struct Frame {
    /// The text before each hole, and after the last.
    pieces: Vec<Arc<Piece>>,
    shell: Profile,
}

impl Frame {
    /// Stands for a proof that is still to come. No number or key of a rule is spelt like it.
    pub const HOLE: Proof = Proof::ColumnSums;

    pub fn new(rule: &Proof, stop: &Stop) -> Result<Self> {
        let [text, hole] = [rule, &Self::HOLE].map(|proof| canonical(proof, stop));
        let [text, hole] = [text?, hole?].map(|bytes| String::from_utf8(bytes).expect("JSON is text"));
        Ok(Self {
            pieces: text.split(&hole).map(|piece| Piece::new(piece.into())).collect(),
            shell: Profile::shell(rule),
        })
    }

    pub fn bytes(&self) -> usize {
        self.pieces.iter().map(|piece| piece.bytes.len()).sum()
    }

    pub fn filled(&self, parts: &[&Written]) -> Written {
        assert_eq!(parts.len() + 1, self.pieces.len(), "each hole has a proof");
        let mut pieces = vec![self.pieces[0].clone()];
        for (part, after) in parts.iter().zip(&self.pieces[1..]) {
            pieces.extend(part.pieces.iter().cloned());
            pieces.push(after.clone());
        }
        Written { pieces, profile: self.shell.around(parts.iter().map(|part| part.profile.clone())) }
    }
}
