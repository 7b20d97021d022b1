//! Scalar expressions, spelled in the verifier's grammar and evaluated only once they are entries.

use super::normal;
use super::value::{evaluate, is_missing};
use crate::input::error::{Result, ensure, quote, refusal};
use jsr_verify::Meter;
use jsr_verify::arithmetic::expression::Value;
use jsr_verify::format::Number;
use std::rc::Rc;

/// Variables can double the length of a spelling with each line.
const LONGEST_SPELLING: usize = 100_000;

/// Names that may stand before a function or a constant, as in `np.sqrt`.
pub const MODULES: [&str; 9] = ["np", "numpy", "sp", "sympy", "math", "cmath", "fractions", "torch", "LinearAlgebra"];

/// How tightly the outermost operator binds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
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
    spelling: Rc<str>,
    precedence: Precedence,
}

impl Scalar {
    pub fn atom(spelling: &str) -> Self {
        Self::new(spelling, Precedence::Atom)
    }

    fn new(spelling: &str, precedence: Precedence) -> Self {
        Self { spelling: spelling.into(), precedence }
    }

    pub fn of(number: &Number) -> Self {
        Self::new(&number.to_string(), Precedence::Spread)
    }

    pub fn of_integer(integer: i64) -> Self {
        Self::new(&integer.to_string(), if integer < 0 { Precedence::Product } else { Precedence::Atom })
    }

    pub fn constant(name: &str) -> Option<Self> {
        Some(Self::atom(match name {
            "pi" | "Pi" | "π" => "pi",
            "i" | "j" | "im" | "I" | "ⅈ" => "i",
            "E" | "ℯ" => "exp(1)",
            "true" | "True" | "TRUE" | "True_" => "1",
            "false" | "False" | "FALSE" | "False_" => "0",
            // Refused later, when the row and the column are known.
            _ if is_missing(name) => name,
            _ => return None,
        }))
    }

    /// The result of a function of numbers that means the same wherever it has this name.
    pub fn call(name: &str, arguments: &[Self]) -> Option<Result<Self>> {
        Some(match (name, arguments) {
            ("sqrt" | "exp" | "log" | "sin" | "cos" | "Sqrt" | "Exp" | "Log" | "Sin" | "Cos", [x]) => {
                Ok(x.apply(&name.to_ascii_lowercase()))
            }
            ("Rational" | "Fraction", [p, q]) => p.combine(Operator::Over, q),
            ("complex" | "Complex", [re, im]) => {
                im.combine(Operator::Times, &Self::atom("i")).and_then(|im| re.combine(Operator::Plus, &im))
            }
            ("Rational" | "Fraction" | "Decimal" | "S" | "sym" | "big" | "double" | "complex", [x]) => Ok(x.clone()),
            ("float" | "longdouble" | "float32" | "float64" | "complex64" | "complex128", [x]) => Ok(x.clone()),
            ("int" | "Integer" | "int8" | "int16" | "int32" | "int64" | "uint8", [x]) if x.integer().is_some() => {
                Ok(x.clone())
            }
            _ => return None,
        })
    }

    pub fn spelling(&self) -> &str {
        &self.spelling
    }

    pub fn number(&self) -> Result<Number> {
        evaluate(&self.spelling)
    }

    pub fn integer(&self) -> Option<i64> {
        match self.number() {
            Ok(Number::Decimal { digits, places: 0 }) => Some(digits),
            _ => None,
        }
    }

    pub fn is_power(&self) -> bool {
        self.precedence == Precedence::Power
    }

    fn is_imaginary_numeral(&self) -> bool {
        self.spelling.ends_with('i') && normal::short_decimal(&self.spelling[..self.spelling.len() - 1]).is_some()
    }

    fn operand(&self, least: Precedence) -> String {
        if self.precedence >= least { self.spelling.to_string() } else { format!("({})", self.spelling) }
    }

    pub fn negated(&self) -> Self {
        Self::new(&format!("-{}", self.operand(Precedence::Product)), Precedence::Product)
    }

    pub fn parenthesised(&self) -> Self {
        Self::atom(&self.operand(Precedence::Atom))
    }

    pub fn apply(&self, function: &str) -> Self {
        Self::atom(&format!("{function}({})", self.spelling))
    }

    pub fn combine(&self, operator: Operator, right: &Self) -> Result<Self> {
        use Precedence::{Atom, Power, Product, Spread, Sum};
        ensure!(self.spelling.len() + right.spelling.len() < LONGEST_SPELLING, "an expression grows too long");
        let (symbol, precedence, least_left, least_right) = match operator {
            Operator::Times if self.spelling() == "1" => return Ok(right.clone()),
            Operator::Times if right.spelling() == "1" => return Ok(self.clone()),
            Operator::Power if self.spelling() == "exp(1)" => return Ok(right.apply("exp")),
            // People read 1/2i in two ways.
            Operator::Over if right.is_imaginary_numeral() => {
                return self.combine(operator, &Self::atom(&format!("({})", right.spelling)));
            }
            Operator::PlusMinus => ('±', Spread, Sum, Sum),
            Operator::Plus => ('+', Sum, Sum, Product),
            Operator::Minus => ('-', Sum, Sum, Product),
            Operator::Times => ('*', Product, Product, Power),
            Operator::Over => ('/', Product, Product, Power),
            Operator::Power => ('^', Power, Atom, Atom),
        };
        Ok(Self::new(&format!("{}{symbol}{}", self.operand(least_left), right.operand(least_right)), precedence))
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
