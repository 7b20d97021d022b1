//! Scalar expressions, spelled in the verifier's grammar and evaluated only once they are entries.

use crate::input::entry::{self, normal};
use crate::input::error::{Result, ensure, quote, refusal};
use jsr_verify::Meter;
use jsr_verify::arithmetic::expression::Value;
use jsr_verify::format::Number;

/// Variables can double the length of a spelling with each line.
const LONGEST_SPELLING: usize = 100_000;

/// How tightly the outermost operator binds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Spread,
    Sum,
    Product,
    Power,
    Atom,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    PlusMinus,
    Plus,
    Minus,
    Times,
    Over,
    Power,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Scalar {
    pub spelling: String,
    binding: Binding,
}

impl Scalar {
    pub fn atom(spelling: impl Into<String>) -> Self {
        Self { spelling: spelling.into(), binding: Binding::Atom }
    }

    pub fn of(number: &Number) -> Self {
        Self { spelling: number.to_string(), binding: Binding::Spread }
    }

    pub fn constant(name: &str) -> Option<Self> {
        Some(Self::atom(match name {
            "pi" | "Pi" | "π" => "pi",
            "i" | "j" | "im" | "I" => "i",
            "E" | "ℯ" => "exp(1)",
            "true" | "True" | "TRUE" => "1",
            "false" | "False" | "FALSE" => "0",
            // Refused later, when the row and the column are known.
            _ if entry::is_missing(name) => name,
            _ => return None,
        }))
    }

    pub fn is_power(&self) -> bool {
        self.binding == Binding::Power
    }

    fn operand(&self, least: Binding) -> String {
        if self.binding >= least { self.spelling.clone() } else { format!("({})", self.spelling) }
    }

    pub fn negated(&self) -> Self {
        Self { spelling: format!("-{}", self.operand(Binding::Product)), binding: Binding::Product }
    }

    pub fn parenthesised(&self) -> Self {
        Self::atom(self.operand(Binding::Atom))
    }

    pub fn apply(&self, function: &str) -> Self {
        Self::atom(format!("{function}({})", self.spelling))
    }

    pub fn combine(&self, operator: Operator, right: &Self) -> Result<Self> {
        ensure!(self.spelling.len() + right.spelling.len() < LONGEST_SPELLING, "an expression grows too long");
        let (symbol, binding, least_left, least_right) = match operator {
            Operator::Times if self.spelling == "1" => return Ok(right.clone()),
            Operator::Times if right.spelling == "1" => return Ok(self.clone()),
            Operator::Power if self.spelling == "exp(1)" => return Ok(right.apply("exp")),
            Operator::PlusMinus => ('±', Binding::Spread, Binding::Sum, Binding::Sum),
            Operator::Plus => ('+', Binding::Sum, Binding::Sum, Binding::Product),
            Operator::Minus => ('-', Binding::Sum, Binding::Sum, Binding::Product),
            Operator::Times => ('*', Binding::Product, Binding::Product, Binding::Power),
            Operator::Over => ('/', Binding::Product, Binding::Product, Binding::Power),
            Operator::Power => ('^', Binding::Power, Binding::Atom, Binding::Atom),
        };
        Ok(Self { spelling: format!("{}{symbol}{}", self.operand(least_left), right.operand(least_right)), binding })
    }

    pub fn conjugate(&self) -> Result<Self> {
        match Number::from_text(&self.spelling).survey(&Meter::trusting()) {
            Ok(Value::Exact([re, im])) => Ok(Self::of(&normal::gaussian(&[re, -im]))),
            Ok(Value::Enclosed([_, im])) if !im.is_zero() => {
                refusal!("cannot conjugate {}; write the transposed matrix out", quote(&self.spelling))
            }
            _ => Ok(self.clone()),
        }
    }
}
