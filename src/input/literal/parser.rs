//! Expressions, evaluated as they are read.

use super::functions::{self, Argument};
use super::scalar::{Operator, Scalar};
use super::token::{Gap, Lexeme, Token};
use super::value::Value;
use crate::input::error::{Locate, Result, ensure, quote, refusal};

const DEEPEST_NESTING: usize = 64;
/// Variables can double the size of a value with each line.
const MOST_COPIED_VALUES: usize = 4_000_000;
const MODULES: [&str; 8] = ["np", "numpy", "sp", "sympy", "math", "cmath", "fractions", "LinearAlgebra"];
const JULIA_TYPES: [&str; 9] =
    ["Int", "Int64", "Float64", "BigInt", "BigFloat", "Rational", "Complex", "ComplexF64", "Matrix"];

/// The innermost enclosure, which decides what spaces and line ends mean.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Within {
    Statement,
    Parentheses,
    Brackets,
    Braces,
}

pub struct Binding {
    pub name: String,
    pub value: Value,
    pub line: usize,
    pub is_used: bool,
}

pub struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    at: usize,
    depth: usize,
    copied: usize,
    pub bindings: Vec<Binding>,
}

/// Moving through the tokens.
impl<'a> Parser<'a> {
    /// The last token must be `End`.
    pub fn new(tokens: Vec<Token<'a>>) -> Self {
        Self { tokens, at: 0, depth: 0, copied: 0, bindings: Vec::new() }
    }

    pub fn ahead(&self, distance: usize) -> &Token<'a> {
        &self.tokens[(self.at + distance).min(self.tokens.len() - 1)]
    }

    pub fn peek(&self) -> &Token<'a> {
        self.ahead(0)
    }

    pub fn skip(&mut self, count: usize) {
        self.at += count;
    }

    pub fn eat(&mut self, symbol: &str) -> bool {
        let found = self.peek().is(symbol);
        self.skip(found.into());
        found
    }

    pub fn expect(&mut self, symbol: &str) -> Result<()> {
        if self.eat(symbol) { Ok(()) } else { self.unexpected() }
    }

    pub fn unexpected<T>(&self) -> Result<T> {
        match &self.peek().lexeme {
            Lexeme::End => refusal!("the text ends before the last bracket or expression is complete"),
            Lexeme::Number(text) => refusal!("unexpected {}", quote(text)),
            Lexeme::Name(text) | Lexeme::Text(text) | Lexeme::Symbol(text) => refusal!("unexpected {}", quote(text)),
        }
        .on_line(self.peek().line)
    }
}

/// The grammar.
impl<'a> Parser<'a> {
    pub fn expression(&mut self, within: Within) -> Result<Value> {
        let line = self.peek().line;
        let centre = self.sum(within).on_line(line)?;
        if self.eat("±") { centre.combine(Operator::PlusMinus, &self.sum(within)?).on_line(line) } else { Ok(centre) }
    }

    /// Whether a space after this value can part it from the next item, as in MATLAB's `[a b]` and `{A B}`.
    fn spaces_part(within: Within, left: &Value) -> bool {
        within == Within::Brackets || within == Within::Braces && left.depth() > 0
    }

    fn line_ends_expression(&self, within: Within, left: &Value) -> bool {
        self.peek().gap == Gap::Newline && (within == Within::Statement || Self::spaces_part(within, left))
    }

    fn sum(&mut self, within: Within) -> Result<Value> {
        let mut value = self.product(within)?;
        loop {
            let signs_next_item =
                Self::spaces_part(within, &value) && self.peek().gap == Gap::Space && self.ahead(1).gap == Gap::None;
            let operator = match self.peek().lexeme {
                _ if signs_next_item || self.line_ends_expression(within, &value) => return Ok(value),
                Lexeme::Symbol("+") => Operator::Plus,
                Lexeme::Symbol("-") => Operator::Minus,
                _ => return Ok(value),
            };
            self.skip(1);
            value = value.combine(operator, &self.product(within)?)?;
        }
    }

    fn product(&mut self, within: Within) -> Result<Value> {
        let is_power = |value: &Value| matches!(value, Value::Scalar(scalar) if scalar.is_power());
        let mut value = self.factor(within)?;
        let (mut after_slash, mut after_power) = (false, is_power(&value));
        while !self.line_ends_expression(within, &value) {
            let token = self.peek().clone();
            let operator = if self.eat("*") {
                Operator::Times
            } else if self.eat("/") || self.eat("//") {
                ensure!(!(after_slash && token.is("//")), "the languages differ on a/b//c; add parentheses");
                Operator::Over
            } else if self.implies_product(within, &value) {
                let is_ambiguous = token.gap == Gap::None && (after_slash || after_power);
                ensure!(!is_ambiguous, "the languages differ on 1/2x and 2^3x; write the * and add parentheses");
                Operator::Times
            } else {
                break;
            };
            let factor = self.factor(within)?;
            (after_slash, after_power) = (operator == Operator::Over, is_power(&factor));
            value = value.combine(operator, &factor)?;
        }
        Ok(value)
    }

    /// Julia's `2pi` and Mathematica's `2 Sqrt[3]`.
    fn implies_product(&self, within: Within, left: &Value) -> bool {
        let Token { lexeme, gap, .. } = self.peek();
        let opens_factor = match lexeme {
            // 1E is an exponent cut short, and no multiple of Euler's number.
            Lexeme::Name(name) => *name != "E" || *gap != Gap::None,
            Lexeme::Symbol("(" | "{" | "√") => true,
            Lexeme::Symbol("[") => *gap == Gap::None,
            _ => false,
        };
        opens_factor && matches!(left, Value::Scalar(_)) && (*gap == Gap::None || within != Within::Brackets)
    }

    fn factor(&mut self, within: Within) -> Result<Value> {
        self.signed(|parser| {
            let base = parser.postfixed(within)?;
            if !parser.eat("^") {
                return Ok(base);
            }
            let exponent = parser.signed(|parser| parser.postfixed(within))?;
            ensure!(!parser.peek().is("^"), "the languages differ on a^b^c; add parentheses");
            base.combine(Operator::Power, &exponent)
        })
    }

    fn signed(&mut self, operand: impl FnOnce(&mut Self) -> Result<Value>) -> Result<Value> {
        let mut negative = false;
        while self.peek().is("-") || self.peek().is("+") {
            negative ^= self.peek().is("-");
            self.skip(1);
        }
        let value = operand(self)?;
        if negative { value.map(&|entry| Ok(entry.negated())) } else { Ok(value) }
    }

    fn postfixed(&mut self, within: Within) -> Result<Value> {
        self.depth += 1;
        ensure!(self.depth <= DEEPEST_NESTING, "brackets nest more than {DEEPEST_NESTING} deep");
        let mut value = self.atom(within)?;
        self.depth -= 1;
        loop {
            if self.eat("'") {
                value = value.map(&Scalar::conjugate)?.transposed()?;
            } else if self.eat(".'") {
                value = value.transposed()?;
            } else if self.peek().is(".") && self.ahead(1).lexeme == Lexeme::Name("T") {
                self.skip(2);
                value = value.transposed()?;
            } else {
                return Ok(value);
            }
        }
    }

    fn atom(&mut self, within: Within) -> Result<Value> {
        let Token { lexeme, line, .. } = self.peek().clone();
        if !matches!(
            lexeme,
            Lexeme::Number(_) | Lexeme::Text(_) | Lexeme::Name(_) | Lexeme::Symbol("(" | "[" | "{" | "√")
        ) {
            return self.unexpected();
        }
        self.skip(1);
        match lexeme {
            Lexeme::Number(spelling) => Ok(Value::Scalar(Scalar::atom(spelling))),
            Lexeme::Text(text) => Ok(Value::Text(text.into())),
            Lexeme::Name(name) => self.named(name, within),
            Lexeme::Symbol("(") => self.parentheses(),
            Lexeme::Symbol("[") => self.brackets(within),
            Lexeme::Symbol("{") => self.braces(),
            _ => Ok(Value::Scalar(self.postfixed(within)?.scalar()?.apply("sqrt"))),
        }
        .on_line(line)
    }

    fn named(&mut self, mut name: &'a str, within: Within) -> Result<Value> {
        let is_qualified = MODULES.contains(&name) && self.peek().is(".");
        if let (true, &Lexeme::Name(member)) = (is_qualified, &self.ahead(1).lexeme) {
            self.skip(2);
            name = if member == "e" { "E" } else { member };
        }
        // Without parameters, Rational[…] and Complex[…] are Mathematica's.
        let is_type =
            JULIA_TYPES.contains(&name) && (self.skip_type_parameters() || !["Rational", "Complex"].contains(&name));
        let opens = |symbol| self.peek().is(symbol) && self.peek().gap == Gap::None;
        let (is_call, is_bracketed) = (opens("("), opens("["));
        let binding = self.bindings.iter_mut().rfind(|binding| binding.name == name && !is_qualified);
        // R users name a variable c or t, and still call the function.
        if let Some(binding) = binding.filter(|_| !(is_call && ["c", "t"].contains(&name))) {
            binding.is_used = true;
            let value = binding.value.clone();
            ensure!(!(is_call || is_bracketed), "cannot follow an index into {}; write the entries out", quote(name));
            self.copied += value.weight();
            ensure!(self.copied <= MOST_COPIED_VALUES, "the variables grow too large");
            return Ok(value);
        }
        if is_bracketed && is_type {
            self.skip(1);
            return self.brackets(within);
        }
        if let Some(constant) = Scalar::constant(name).filter(|_| !is_call) {
            return Ok(Value::Scalar(constant));
        }
        ensure!(is_call || is_bracketed, "{} has no value", quote(name));
        self.skip(1);
        functions::call(name, self.arguments(if is_call { ")" } else { "]" })?)
    }

    /// Skips the `{Int}` of `Rational{Int}`, and says whether there was such.
    fn skip_type_parameters(&mut self) -> bool {
        let found = self.peek().is("{");
        let mut open = 0;
        while found && self.peek().lexeme != Lexeme::End && (open > 0 || self.peek().is("{")) {
            open += i32::from(self.peek().is("{")) - i32::from(self.peek().is("}"));
            self.skip(1);
        }
        found
    }

    fn arguments(&mut self, close: &str) -> Result<Vec<Argument<'a>>> {
        let mut arguments = Vec::new();
        while !self.eat(close) {
            let keyword = match self.peek().lexeme {
                Lexeme::Name(keyword) if self.ahead(1).is("=") => Some(keyword),
                _ => None,
            };
            self.skip(if keyword.is_some() { 2 } else { 0 });
            match (keyword, &self.peek().lexeme) {
                // Entries are meant exactly, whatever type NumPy would store them in.
                (Some("dtype"), _) => self.skip(if self.ahead(1).is(".") { 3 } else { 1 }),
                (Some("byrow"), &Lexeme::Name(flag @ ("T" | "F"))) => {
                    self.skip(1);
                    arguments.push(Argument {
                        keyword,
                        value: Value::Scalar(Scalar::atom(if flag == "T" { "1" } else { "0" })),
                    });
                }
                _ => arguments.push(Argument { keyword, value: self.expression(Within::Parentheses)? }),
            }
            if !self.peek().is(close) {
                self.expect(",")?;
            }
        }
        Ok(arguments)
    }

    /// A grouped expression, or a tuple.
    fn parentheses(&mut self) -> Result<Value> {
        let first = self.expression(Within::Parentheses)?;
        if self.eat(")") {
            return Ok(if let Value::Scalar(scalar) = first { Value::Scalar(scalar.parenthesised()) } else { first });
        }
        self.expect(",")?;
        let rest = self.arguments(")")?.into_iter().map(|argument| argument.value);
        Ok(Value::List(std::iter::once(first).chain(rest).collect()))
    }
}
