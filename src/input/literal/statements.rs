//! Scripts: assignments, bare expressions, and lines that do not bear on the matrices.

use super::parser::{Binding, Parser, Within};
use super::token::{Gap, Lexeme, Token};
use super::value::Value;
use crate::input::error::{Locate, Result, ensure, quote, refusal};

/// Commands that neither define nor change a matrix.
const HARMLESS: [&str; 15] = [
    "import", "from", "using", "library", "clear", "clc", "close", "format", "print", "println", "disp", "display",
    "Print", "Clear", "ClearAll",
];
const CONTROL_FLOW: [&str; 10] = ["if", "else", "elseif", "for", "while", "switch", "try", "function", "def", "load"];

impl Parser<'_> {
    /// Runs the script into `bindings`, and returns the lines that were skipped as titles.
    pub fn script(&mut self) -> Result<Vec<usize>> {
        let mut titles = Vec::new();
        loop {
            while self.eat(";") || self.eat(",") {}
            let Token { lexeme, line, .. } = self.peek().clone();
            match lexeme {
                Lexeme::End => return Ok(titles),
                Lexeme::Name("const") => self.skip(1),
                Lexeme::Name(word) if HARMLESS.contains(&word) && !self.ahead(1).is("=") => self.skip_command(),
                Lexeme::Name(word) if CONTROL_FLOW.contains(&word) => {
                    return refusal!("cannot follow {}; only assignments are read", quote(word)).on_line(line);
                }
                Lexeme::Name(word) if self.is_title(word) => {
                    titles.push(line);
                    self.skip_command();
                }
                // A name alone only displays its variable.
                Lexeme::Name(_) if self.rest_of_command().next().is_none() => self.skip(1),
                _ => self.statement(line).on_line(line)?,
            }
        }
    }

    /// The tokens after the current one, up to the end of the line or a semicolon.
    fn rest_of_command(&self) -> impl Iterator<Item = &Token<'_>> {
        (1..).map(|distance| self.ahead(distance)).take_while(|token| token.gap != Gap::Newline && !token.is(";"))
    }

    fn skip_command(&mut self) {
        let (length, is_call) = (self.rest_of_command().count(), self.ahead(1).is("("));
        // MATLAB allows `clear, A = …`.
        let comma = (1..=length).find(|&k| !is_call && self.ahead(k).is(",") && self.ahead(k + 2).is("="));
        self.skip(comma.unwrap_or(length + 1));
    }

    fn is_title(&self, first_word: &str) -> bool {
        let is_code = |token: &Token| {
            ["=", "[", "{"].iter().any(|symbol| token.is(symbol)) || token.is("(") && token.gap == Gap::None
        };
        self.bindings.iter().all(|binding| binding.name != first_word) && !self.rest_of_command().any(is_code)
    }

    fn statement(&mut self, line: usize) -> Result<()> {
        let target = self.target();
        let value = self.expression(Within::Statement)?;
        if self.peek().is("=") {
            return refusal!("cannot follow this assignment; assign whole matrices, as A = … or A{{1}} = …");
        }
        if !(self.peek().gap == Gap::Newline || self.peek().is(";") || self.peek().is(",")) {
            return self.unexpected();
        }
        match target {
            Some((name, Some(index))) => self.assign_item(name, index, value, line)?,
            Some((name, None)) => self.assign(name, value, line)?,
            None => self.bindings.push(Binding { name: String::new(), value, line, is_used: false }),
        }
        Ok(())
    }

    /// Reads `A =`, or `A{k} =`, `A[k] =`, `A[[k]] =` or `A(:,:,k) =` with its index.
    fn target(&mut self) -> Option<(String, Option<usize>)> {
        const FORMS: [(&[&str], &[&str]); 4] = [
            (&["{"], &["}", "="]),
            (&["["], &["]", "="]),
            (&["[", "["], &["]", "]", "="]),
            (&["(", ":", ",", ":", ","], &[")", "="]),
        ];
        let Lexeme::Name(name) = self.peek().lexeme else { return None };
        let follow =
            |start: usize, symbols: &[&str]| (start..).zip(symbols).all(|(k, symbol)| self.ahead(k).is(symbol));
        let indexed = |(open, close): &(&[&str], &[&str])| {
            let Lexeme::Number(index) = &self.ahead(1 + open.len()).lexeme else { return None };
            let fits = follow(1, open) && follow(2 + open.len(), close);
            fits.then_some((Some(index.parse().ok()?), 2 + open.len() + close.len()))
        };
        let (index, length) = if follow(1, &["="]) { (None, 2) } else { FORMS.iter().find_map(indexed)? };
        let name = name.to_owned();
        self.skip(length);
        Some((name, index))
    }

    fn assign(&mut self, name: String, value: Value, line: usize) -> Result<()> {
        match self.bindings.iter_mut().find(|binding| binding.name == name) {
            Some(old) => {
                let is_lost = !old.is_used && old.value.depth() > 1;
                ensure!(!is_lost, "{} replaces the matrix on line {}; give each its own name", quote(&name), old.line);
                *old = Binding { name, value, line, is_used: false };
            }
            None => self.bindings.push(Binding { name, value, line, is_used: false }),
        }
        Ok(())
    }

    fn assign_item(&mut self, name: String, index: usize, value: Value, line: usize) -> Result<()> {
        let known = self.bindings.iter().position(|binding| binding.name == name).unwrap_or(self.bindings.len());
        if known == self.bindings.len() {
            self.bindings.push(Binding { name, value: Value::List(Vec::new()), line, is_used: false });
        }
        match &mut self.bindings[known].value {
            Value::List(items) if index == items.len() + 1 && items.iter().all(|item| item.depth() == 2) => {
                items.push(value.grid()?.into());
                Ok(())
            }
            _ => refusal!("cannot follow this assignment; fill a list of matrices in order, from 1"),
        }
    }
}
