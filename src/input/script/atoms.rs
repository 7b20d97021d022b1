//! Numerals, names and calls.

use super::functions::{self, Argument, Call};
use super::language::Language;
use super::parser::{Parser, Within};
use super::token::{Lexeme, Token};
use super::value::Value;
use crate::input::entry::scalar::{MODULES, Scalar};
use crate::input::error::{Locate, Result, ensure, quote, refusal};

/// Types that may stand before a bracket in Julia, as in `Float64[1 2; 3 4]`.
const JULIA_TYPES: [&str; 11] =
    ["Int", "Int64", "BigInt", "Float64", "BigFloat", "Rational", "Complex", "ComplexF64", "Matrix", "Bool", "Any"];
/// The rings of Sage that hold a number as it is written.
const SAGE_RINGS: [&str; 9] = ["ZZ", "QQ", "RR", "RDF", "CC", "CDF", "AA", "QQbar", "SR"];

impl<'a> Parser<'a> {
    pub fn atom(&mut self, within: Within) -> Result<Value> {
        let Token { lexeme, line, .. } = self.peek().clone();
        match lexeme {
            Lexeme::Number(numeral) => {
                let multiplies = matches!(self.language, Language::Julia | Language::Mathematica);
                if let Some(unit) = numeral.unit.filter(|unit| multiplies && self.scope.has(unit)) {
                    return refusal!("{unit} is both a variable and the imaginary unit; write the *");
                }
                self.skip(1);
                Ok(Value::atom(&numeral.spelling))
            }
            Lexeme::Text(text) => {
                self.skip(1);
                Ok(Value::Text(text.into()))
            }
            Lexeme::Name(name) => {
                self.skip(1);
                self.named(name, within)
            }
            Lexeme::Symbol("√") => {
                self.skip(1);
                Ok(Value::Scalar(self.postfixed(within)?.scalar()?.apply("sqrt")))
            }
            Lexeme::Symbol("(") => self.parentheses(),
            Lexeme::Symbol("[") => self.brackets(),
            Lexeme::Symbol("{") => self.braces(),
            Lexeme::Symbol("<") if self.language == Language::Maple => {
                refusal!("cannot follow angle brackets; write Matrix([[1, 2], [3, 4]])")
            }
            _ => self.unexpected(),
        }
        .on_line(line)
    }

    /// After a name.
    fn named(&mut self, name: &'a str, within: Within) -> Result<Value> {
        // R keeps functions apart from variables, so c and t can be both.
        let is_r_call = self.language == Language::R && self.peek().is("(");
        if !is_r_call && let Some(value) = self.scope.consult(name).cloned() {
            if ["(", "[", "{"].iter().any(|open| self.peek().touches_as(open)) {
                return self.program(&format!("an index into {}", quote(name)));
            }
            self.allowance.spend(&[value.weight()])?;
            return Ok(value);
        }
        let (module, name) = self.qualified(name);
        if self.language == Language::Julia && JULIA_TYPES.contains(&name) {
            self.skip_type_parameters();
            if self.peek().touches_as("[") {
                return self.brackets();
            }
        }
        let close = if self.peek().touches_as("(") || is_r_call {
            ")"
        } else if self.peek().touches_as("[") && (self.language == Language::Mathematica || name == "Sqrt") {
            "]"
        } else {
            return self.constant(module, name, within);
        };
        self.skip(1);
        let is_sympy = module.map_or(self.has_sympy_names, |module| ["sp", "sympy"].contains(&module));
        let call = Call { name, is_sympy, arguments: self.arguments(close)? };
        match functions::call(self.language, call, &mut self.allowance)? {
            Some(value) => Ok(value),
            None => self.program(&format!("this call of {}", quote(name))),
        }
    }

    /// Reads the `.sqrt` after `np`, if that is what follows.
    fn qualified(&mut self, name: &'a str) -> (Option<&'a str>, &'a str) {
        let has_modules = self.language.is_python() || self.language == Language::Julia;
        match self.ahead(1).lexeme {
            Lexeme::Name(member) if has_modules && MODULES.contains(&name) && self.peek().is(".") => {
                self.skip(2);
                (Some(name), member)
            }
            _ => (None, name),
        }
    }

    fn constant(&self, module: Option<&str>, name: &str, within: Within) -> Result<Value> {
        let name = match (self.language, name) {
            (_, "e") if module.is_some() => "E",
            (Language::R, "T") => "TRUE",
            (Language::R, "F") => "FALSE",
            (Language::Julia, "I") => return refusal!("cannot follow I, which has no size; write the identity out"),
            // Octave's imaginary unit, unless an identity matrix was meant.
            (Language::Matlab, "I") if within != Within::Row => return refusal!("\"I\" has no value"),
            (Language::Matlab | Language::Julia | Language::R, "E") if !self.is_guess() => {
                return refusal!("\"E\" has no value");
            }
            (Language::Sage, ring) if SAGE_RINGS.contains(&ring) => return Ok(Value::Text(ring.into())),
            (Language::Python | Language::Sage, dtype) if functions::is_dtype(dtype) => {
                return Ok(Value::Text(dtype.into()));
            }
            _ => name,
        };
        match Scalar::constant(name) {
            Some(constant) => Ok(Value::Scalar(constant)),
            None if module.is_some() || self.peek().touches_as(".") => {
                self.program(&format!("the use of {}", quote(name)))
            }
            None => refusal!("{} has no value", quote(name)),
        }
    }

    /// Skips the `{Int}` of `Rational{Int}`.
    fn skip_type_parameters(&mut self) {
        let mut open = 0;
        while self.peek().touches_as("{") || open > 0 && self.peek().start < self.peek().end {
            open += i32::from(self.peek().is("{")) - i32::from(self.peek().is("}"));
            self.skip(1);
        }
    }

    fn arguments(&mut self, close: &str) -> Result<Vec<Argument<'a>>> {
        let mut arguments = Vec::new();
        while !self.eat(close) {
            let mut keyword = None;
            if let Lexeme::Name(name) = self.peek().lexeme
                && self.ahead(1).is("=")
            {
                ensure!(self.language != Language::Mathematica, "cannot follow an assignment inside a call");
                keyword = Some(name);
                self.skip(2);
            }
            arguments.push(Argument { keyword, value: self.expression(Within::Enclosure)? });
            if !self.peek().is(close) {
                self.expect(",")?;
            }
        }
        Ok(arguments)
    }
}
