//! Scripts: assignments, bare expressions and titles.

use super::language::{ARROW, Language};
use super::parser::{Origin, Parser, Within};
use super::token::{Gap, Lexeme, Token};
use super::value::Value;
use crate::input::entry::scalar::MODULES;
use crate::input::error::{Locate, Result, ensure, quote};
use crate::input::words;

/// The left side of an assignment.
struct Target<'a> {
    name: &'a str,
    /// The k of `M{k} =`.
    index: Option<usize>,
}

impl<'a> Parser<'a> {
    /// Reads the script into the scope, and returns the lines that were skipped as titles.
    pub fn script(&mut self) -> Result<Vec<usize>> {
        let mut titles = Vec::new();
        loop {
            while self.eat(";") || self.eat(",") {}
            let line = self.peek().line;
            if self.peek().lexeme == Lexeme::End {
                return Ok(titles);
            }
            if let Some(length) = self.title_length() {
                titles.push(line);
                self.skip(length);
            } else {
                self.statement(line).on_line(line)?;
            }
        }
    }

    /// The number of tokens from here to the end of the line.
    fn line_length(&self) -> usize {
        1 + (1..).take_while(|&distance| self.ahead(distance).gap != Gap::Newline).count()
    }

    fn title_length(&self) -> Option<usize> {
        let Token { lexeme: Lexeme::Name(first), gap: Gap::Newline, .. } = *self.peek() else { return None };
        let is_command = self.is_command(first);
        let length = self.line_length();
        // In a script that is known to be one, a title can only head it, and a single word would run another script.
        let may_be_title = match self.origin {
            Origin::Pasted => true,
            Origin::Named => self.scope.bindings.is_empty() && self.source(length).contains(' '),
            Origin::Session => false,
        };
        if !may_be_title || is_command || self.scope.has(first) {
            return None;
        }
        let is_code =
            |token: &Token| ["=", ARROW, "[", "{"].iter().any(|symbol| token.is(symbol)) || token.touches_as("(");
        let has_code = (1..length).any(|distance| is_code(self.ahead(distance)));
        (!has_code && words::is_title(self.source(length))).then_some(length)
    }

    fn statement(&mut self, line: usize) -> Result<()> {
        if self.language == Language::Julia && self.peek().lexeme == Lexeme::Name("const") {
            self.skip(1);
        }
        if let Some(target) = self.target() {
            let value = self.whole_expression()?;
            let dangles = self.has_tuples() && self.peek().is(",") && !self.ahead(2).is("=");
            ensure!(!dangles, "a tuple that goes on in the next line needs brackets");
            // What := defines in Mathematica follows later changes of its ingredients.
            if self.has_delayed_definitions() && target.index.is_none() && self.scope.has(target.name) {
                return self.program(&format!("a second definition of {}", quote(target.name)));
            }
            return match target.index {
                // Python counts from 0, so only a dictionary can be filled from 1.
                Some(index) if self.language.is_python() && index != self.scope.length(target.name) + 1 => {
                    self.program("this assignment")
                }
                Some(index) => self.scope.assign_item(target.name, index, value, line),
                None => self.scope.assign(target.name, value, line),
            };
        }
        if self.command()? {
            return Ok(());
        }
        if self.assigns_otherwise() {
            return self.program("this assignment");
        }
        // Only a minus that touches its matrix can begin the next one of several that have no names.
        let follows_name = self.scope.bindings.last().map(|binding| !binding.name.is_empty());
        let is_bullet = self.peek().is("-") && self.ahead(1).gap != Gap::None;
        ensure!(
            !is_bullet || !self.is_guess(),
            "the dash could be a minus or mark an item of a list; remove it, or the space after it"
        );
        let could_subtract = is_bullet || self.peek().is("-") && follows_name == Some(true);
        ensure!(
            follows_name.is_none() || !(could_subtract || self.peek().is("+")),
            "a line that starts with a sign does not continue the one before; join the two"
        );
        let value = match self.julia_vector_length() {
            Some(length) => self.julia_vector(length)?,
            None => self.whole_expression()?,
        };
        // A string on its own is a remark, and a variable's value is only displayed.
        let is_remark = matches!(&value, Value::Text(text) if words::is_title(text));
        if is_remark || self.scope.bindings.iter().any(|it| it.is_used && it.value == value) {
            return Ok(());
        }
        ensure!(
            value.items().is_some() || matches!(value, Value::Dictionary(_)),
            "a number or a string stands alone, outside any matrix"
        );
        if let Some(above) = self.scope.bindings.last().filter(|_| self.origin == Origin::Pasted) {
            ensure!(
                above.is_used || words::describes_family(&above.name) || !matches!(above.value, Value::Scalar(_)),
                "{} is set just before this matrix and never used, so it might be a factor; write it with *, or remove it",
                quote(&above.name)
            );
        }
        self.scope.assign("", value, line)
    }

    /// An expression, or a tuple without parentheses, up to the end of the statement.
    fn whole_expression(&mut self) -> Result<Value> {
        let mut items = vec![self.expression(Within::Statement)?];
        while self.has_tuples() && self.peek().is(",") && self.ahead(1).gap != Gap::Newline && !self.ahead(2).is("=") {
            self.skip(1);
            items.push(self.expression(Within::Statement)?);
        }
        if self.peek().is("=") || self.peek().is(ARROW) {
            return self.program("this assignment");
        }
        // print(A, B) starts B on the last line of A.
        let is_next_array =
            self.language == Language::NumpyPrint && self.peek().is("[") && self.peek().gap == Gap::Space;
        if self.peek().gap != Gap::Newline && !self.peek().is(";") && !self.peek().is(",") && !is_next_array {
            return self.unexpected();
        }
        Ok(if items.len() == 1 { items.remove(0) } else { Value::List(items) })
    }

    /// Reads `A =`, or a form such as `M{k} =` or `M(:,:,k) =`.
    fn target(&mut self) -> Option<Target<'a>> {
        let Lexeme::Name(name) = self.peek().lexeme else { return None };
        if self.language == Language::NumpyPrint {
            return self.printed_label();
        }
        let assigns = |token: &Token| token.is(ARROW) || token.is("=") && self.language != Language::Maple;
        if assigns(self.ahead(1)) {
            self.skip(2);
            return Some(Target { name, index: None });
        }
        // The symbols before and after the index.
        let forms: &[(&str, &str)] = match self.language {
            Language::Matlab => &[("{", "}"), ("(:,:,", ")")],
            Language::Julia => &[("[", "]"), ("[:,:,", "]")],
            Language::R => &[("[[", "]]"), ("[,,", "]")],
            Language::Mathematica => &[("[", "]"), ("[[", "]]")],
            Language::Python | Language::Sage | Language::Maple => &[("[", "]")],
            Language::Json | Language::NumpyPrint => &[],
        };
        let spells = |start: usize, symbols: &str| {
            (0..symbols.len()).all(|offset| self.ahead(start + offset).is(&symbols[offset..=offset]))
        };
        let (index, length) = forms.iter().find_map(|(open, close)| {
            let Lexeme::Number(index) = &self.ahead(1 + open.len()).lexeme else { return None };
            let length = 2 + open.len() + close.len();
            let fits = spells(1, open) && spells(2 + open.len(), close) && assigns(self.ahead(length));
            Some((index.spelling.parse().ok().filter(|_| fits)?, length + 1))
        })?;
        self.skip(length);
        Some(Target { name, index: Some(index) })
    }

    /// Reads the `A =`, `A:` or `A[0] =` that a program prints before an array.
    fn printed_label(&mut self) -> Option<Target<'a>> {
        let has_index = self.ahead(1).touches_as("[") && self.ahead(3).is("]");
        let length = if has_index { 4 } else { 1 };
        if !self.ahead(length).is("=") && !self.ahead(length).is(":") {
            return None;
        }
        let name = self.source(length);
        self.skip(length + 1);
        Some(Target { name, index: None })
    }

    /// Whether the statement is like `A, B = …`, `A: Matrix = …` or `system.A = …`.
    fn assigns_otherwise(&self) -> bool {
        let Lexeme::Name(name) = self.peek().lexeme else { return false };
        let is_new = !self.scope.has(name) && !MODULES.contains(&name);
        let goes_on = [",", ":", "."].iter().any(|symbol| self.ahead(1).is(symbol));
        is_new && goes_on && (2..self.line_length()).any(|distance| self.ahead(distance).is("="))
    }

    /// The 2 of Julia's caption `2-element Vector{Matrix{Int64}}:`.
    fn julia_vector_length(&self) -> Option<usize> {
        if self.language != Language::Julia || self.ahead(2).lexeme != Lexeme::Name("element") {
            return None;
        }
        self.source(self.line_length()).strip_suffix("}:")?.split_once("-element ")?.0.parse().ok()
    }

    /// The caption, and one item a line.
    fn julia_vector(&mut self, length: usize) -> Result<Value> {
        self.skip(self.line_length());
        (0..length).map(|_| self.whole_expression()).collect::<Result<_>>().map(Value::List)
    }
}
