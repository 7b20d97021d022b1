//! Why a certificate is not accepted.

use crate::limits::Limit;
use std::fmt;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The verdict is "invalid". Every other variant means that there is no verdict.
    #[error("condition `{condition}` fails: {detail}")]
    Invalid { condition: Condition, detail: String },
    #[error("{0}")]
    Unreadable(String),
    #[error(
        "the certificate has format version {0}, and this jsr-verify reads versions 1 and 2; install a newer release"
    )]
    Version(String),
    #[error("over the limit on {} ({allowed}); raise it with {}", limit.name(), limit.flag())]
    Limit { limit: Limit, allowed: u64 },
}

/// The conditions of the specification, under the same names.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Condition {
    Hash,
    Number,
    Family,
    Shape,
    Index,
    Word,
    Rational,
    Nonnegative,
    Subfamily,
    Permutation,
    Triangular,
    Inverse,
    Normal,
    SignChange,
    Attained,
    Eigenpair,
    Perron,
    Scale,
    Range,
    Interior,
    Definition,
    Rounding,
    Cycle,
    Strict,
    Tie,
    PrefixCode,
    Contraction,
    Definite,
    Claim,
    Polynomial,
    Capacity,
    Subdivision,
    Daubechies,
    SameFamily,
}

impl Condition {
    pub fn fail(self, detail: impl Into<String>) -> Error {
        Error::Invalid { condition: self, detail: detail.into() }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for (position, letter) in format!("{self:?}").chars().enumerate() {
            let dash = if position > 0 && letter.is_uppercase() { "-" } else { "" };
            write!(out, "{dash}{}", letter.to_ascii_lowercase())?;
        }
        Ok(())
    }
}

/// Adds the place to a failed condition.
pub(crate) trait At {
    fn at(self, place: impl FnOnce() -> String) -> Self;
}

impl<T> At for Result<T> {
    fn at(self, place: impl FnOnce() -> String) -> Self {
        self.map_err(|error| match error {
            Error::Invalid { condition, detail } => condition.fail(format!("{}: {detail}", place())),
            other => other,
        })
    }
}

/// Returns from the enclosing function unless the test holds.
macro_rules! require {
    ($test:expr, $condition:ident, $($detail:tt)+) => {
        let holds: bool = $test;
        if !holds {
            return Err($crate::error::Condition::$condition.fail(format!($($detail)+)));
        }
    };
}
pub(crate) use require;

/// Text from a stranger's file, made safe for a terminal and cut to a readable length.
pub fn escape(text: &str, most: usize) -> String {
    let mut safe = String::new();
    for letter in text.chars().take(most) {
        match letter {
            '"' | '\'' | '\\' => safe.push(letter),
            _ => safe.extend(letter.escape_debug()),
        }
    }
    if text.chars().nth(most).is_some() {
        safe.push('…');
    }
    safe
}
