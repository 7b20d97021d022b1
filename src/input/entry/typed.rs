//! One entry on its own, as people type it: `2pi/3`, `Sqrt[2]`, `1//3`, `np.sqrt(2)`, `1+/-0.1`.
//!
//! No language is known here, so whatever the languages read differently is no entry.

use super::numeral::{Numeral, is_name_letter};
use super::scalar::{MODULES, Operator, Scalar};

const DEEPEST_NESTING: usize = 64;

/// The entry in the verifier's grammar.
pub fn translate(text: &str) -> Option<String> {
    let mut reader = Reader { rest: text, depth: 0 };
    let spelling = if reader.eat("[") {
        let lower = reader.ended_by(",")?;
        let upper = reader.ended_by("]")?;
        format!("[{},{}]", lower.spelling(), upper.spelling())
    } else {
        reader.spread()?.spelling().into()
    };
    reader.rest.trim().is_empty().then_some(spelling)
}

struct Reader<'a> {
    rest: &'a str,
    depth: usize,
}

impl<'a> Reader<'a> {
    fn sees(&self, symbol: &str) -> bool {
        self.rest.trim_start().starts_with(symbol)
    }

    fn eat(&mut self, symbol: &str) -> bool {
        let found = self.sees(symbol);
        if found {
            self.rest = &self.rest.trim_start()[symbol.len()..];
        }
        found
    }

    fn ended_by(&mut self, close: &str) -> Option<Scalar> {
        self.spread().filter(|_| self.eat(close))
    }

    fn spread(&mut self) -> Option<Scalar> {
        let centre = self.sum()?;
        if self.eat("±") || self.eat("+/-") {
            return centre.combine(Operator::PlusMinus, &self.sum()?).ok();
        }
        Some(centre)
    }

    fn sum(&mut self) -> Option<Scalar> {
        let mut value = self.product()?;
        loop {
            let operator = if !self.sees("+/-") && self.eat("+") {
                Operator::Plus
            } else if self.eat("-") {
                Operator::Minus
            } else {
                return Some(value);
            };
            value = value.combine(operator, &self.product()?).ok()?;
        }
    }

    fn product(&mut self) -> Option<Scalar> {
        let mut value = self.factor()?;
        let mut after_slash = false;
        let mut after_power = value.is_power();
        loop {
            let operator = if self.eat("*") || self.eat("⋅") {
                Operator::Times
            } else if !after_slash && self.eat("//") || self.eat("/") {
                Operator::Over
            } else if self.implies_product(after_slash || after_power) {
                Operator::Times
            } else {
                return Some(value);
            };
            let factor = self.factor()?;
            after_slash = operator == Operator::Over;
            after_power = factor.is_power();
            value = value.combine(operator, &factor).ok()?;
        }
    }

    /// `2pi`, `2√3` and `1/2 Sqrt[3]`, but not `1/2pi`, `1.23(4)` or the broken exponent of `1.5 E-3`.
    fn implies_product(&self, needs_space: bool) -> bool {
        let next = self.rest.trim_start();
        let is_spaced = next.len() < self.rest.len();
        let is_euler = next.starts_with('E') && !next.starts_with("Exp") && !next.starts_with("E^");
        next.starts_with(|first: char| first.is_alphabetic() || first == '√')
            && !is_euler
            && (is_spaced || !needs_space)
    }

    fn factor(&mut self) -> Option<Scalar> {
        let is_negative = self.signs();
        let mut value = self.atom()?;
        if self.eat("^") || self.eat("**") {
            let is_reciprocal = self.signs();
            let exponent = self.atom()?;
            value = value.combine(Operator::Power, &if is_reciprocal { exponent.negated() } else { exponent }).ok()?;
        }
        Some(if is_negative { value.negated() } else { value })
    }

    /// Reads any signs, and says whether they negate.
    fn signs(&mut self) -> bool {
        let mut is_negative = false;
        loop {
            if self.eat("-") {
                is_negative = !is_negative;
            } else if !self.eat("+") {
                return is_negative;
            }
        }
    }

    fn atom(&mut self) -> Option<Scalar> {
        if let Some((numeral, rest)) = Numeral::split(self.rest.trim_start(), &["e", "E", "d", "D", "f", "*^"]) {
            self.rest = rest;
            return Some(Scalar::atom(&numeral.spelling));
        }
        if self.depth == DEEPEST_NESTING {
            return None;
        }
        self.depth += 1;
        let value = if self.eat("(") {
            self.ended_by(")")?.parenthesised()
        } else if self.eat("√") {
            self.atom()?.apply("sqrt")
        } else {
            self.named()?
        };
        self.depth -= 1;
        Some(value)
    }

    fn name(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        self.rest = text.trim_start_matches(is_name_letter);
        &text[..text.len() - self.rest.len()]
    }

    fn named(&mut self) -> Option<Scalar> {
        let mut name = self.name();
        if MODULES.contains(&name) && self.eat(".") {
            name = match self.name() {
                "e" => "E",
                member => member,
            };
        }
        let close = if self.eat("(") {
            ")"
        } else if self.eat("[") {
            "]"
        } else {
            return Scalar::constant(name);
        };
        let mut arguments = vec![self.spread()?];
        while self.eat(",") {
            arguments.push(self.spread()?);
        }
        if self.eat(close) { Scalar::call(name, &arguments)?.ok() } else { None }
    }
}
