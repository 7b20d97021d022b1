//! Statements that define nothing: those that print, save, import or clear, and those that steer a program.

use super::language::{ARROW, Language};
use super::parser::Parser;
use super::token::{Gap, Lexeme};
use crate::input::entry::scalar::{MODULES, Scalar};
use crate::input::error::{Result, quote, refusal};

/// Words that steer a program, or bring in variables from elsewhere.
const KEYWORDS: [&str; 32] = [
    "if",
    "else",
    "elseif",
    "elif",
    "for",
    "while",
    "do",
    "switch",
    "try",
    "begin",
    "let",
    "end",
    "endif",
    "endfor",
    "break",
    "return",
    "exit",
    "quit",
    "function",
    "def",
    "class",
    "global",
    "syms",
    "load",
    "run",
    "source",
    "include",
    "del",
    "clear",
    "clearvars",
    "restart",
    "with",
];
/// Methods of Python's lists and arrays that change them.
const CHANGING_METHODS: [&str; 12] = [
    "append",
    "clear",
    "extend",
    "fill",
    "fill_diagonal",
    "insert",
    "pop",
    "put",
    "remove",
    "resize",
    "reverse",
    "sort",
];
/// Commands that forget variables.
const CLEARING: [&str; 6] = ["clear", "clearvars", "Clear", "ClearAll", "rm", "restart"];

/// Whether it is the name of a constant or of a function of numbers.
fn has_meaning(name: &str) -> bool {
    Scalar::constant(name).is_some() || ["sqrt", "exp", "log", "sin", "cos"].contains(&name)
}

impl Parser<'_> {
    pub fn is_command(&self, word: &str) -> bool {
        KEYWORDS.contains(&word) || self.language.syntax().harmless.contains(&word)
    }

    /// Reads a statement that defines nothing, and says whether there was one.
    pub fn command(&mut self) -> Result<bool> {
        let Lexeme::Name(mut word) = self.peek().lexeme else { return Ok(false) };
        if self.scope.has(word) {
            if self.ahead(2).touches_as("=") {
                return self.program(&format!("the assignment {}", quote(self.source(3))));
            }
            let is_alone = self.ahead(1).gap == Gap::Newline || self.ahead(1).is(";");
            let is_formatted = self.ahead(1).is("//") && self.ahead(2).lexeme == Lexeme::Name("MatrixForm");
            // A variable on its own is only displayed.
            let length = if is_formatted && self.ahead(3).gap == Gap::Newline { 3 } else { usize::from(is_alone) };
            self.skip(length);
            return Ok(length > 0);
        }
        if let ("np" | "numpy", &Lexeme::Name(member)) = (word, &self.ahead(2).lexeme) {
            word = member;
        }
        if self.language.syntax().harmless.contains(&word) {
            self.skip(self.command_length()?);
        } else if CLEARING.contains(&word) {
            self.clear(word)?;
        } else if KEYWORDS.contains(&word) {
            return self.program(&quote(word));
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// The number of tokens from here to the end of the statement.
    fn command_length(&self) -> Result<usize> {
        let mut depth = 0;
        let mut length = 1;
        loop {
            let token = self.ahead(length);
            let ends = token.gap == Gap::Newline || token.is(";") || token.is(",") && self.language == Language::Matlab;
            match token.lexeme {
                _ if ends && depth == 0 => return Ok(length),
                Lexeme::Symbol("(" | "[" | "{") => depth += 1,
                Lexeme::Symbol(")" | "]" | "}") => depth -= 1,
                Lexeme::Name(name) if has_meaning(name) && self.imports_anew(length) => {
                    return self.program(&format!("a new meaning of {}", quote(name)));
                }
                Lexeme::Name(name) if self.changes_in_place(name, length) => {
                    return self.program(&format!("{}, which may change a matrix", quote(name)));
                }
                Lexeme::Symbol(ARROW | "->") => return self.program("an assignment inside a command"),
                Lexeme::Symbol("=") if depth == 0 || self.language == Language::Mathematica => {
                    return self.program("an assignment inside a command");
                }
                Lexeme::End | Lexeme::UnclosedComment => return refusal!("a bracket in this command never closes"),
                _ => {}
            }
            length += 1;
        }
    }

    /// Whether the name at this distance is an alias, or comes from a module that is not known.
    fn imports_anew(&self, distance: usize) -> bool {
        let Lexeme::Name(module) = self.ahead(1).lexeme else { return false };
        let is_known = MODULES.contains(&module) || ["scipy", "mpmath", "sage"].contains(&module);
        self.ahead(distance - 1).lexeme == Lexeme::Name("as") || self.peek().lexeme == Lexeme::Name("from") && !is_known
    }

    /// Whether the name at this distance is like Julia's `rmul!`, or Python's `.fill` or `out=`.
    fn changes_in_place(&self, name: &str, distance: usize) -> bool {
        let next = self.ahead(distance + 1);
        // Unlike A.sort(), np.sort(A) makes a copy.
        if name == "sort" && distance > 1 && matches!(self.ahead(distance - 2).lexeme, Lexeme::Name("np" | "numpy")) {
            return false;
        }
        if self.language.is_python() {
            return self.ahead(distance - 1).is(".") && CHANGING_METHODS.contains(&name)
                || name == "out" && next.is("=");
        }
        self.language == Language::Julia && next.touches_as("!")
    }

    /// Any clearing is harmless at the start. Later only MATLAB's plain forms are followed.
    fn clear(&mut self, word: &str) -> Result<()> {
        let length = self.command_length()?;
        if !self.scope.bindings.is_empty() {
            let names: Vec<&str> = self.source(length).split_whitespace().skip(1).collect();
            let is_all = matches!(names[..], [] | ["all"]);
            let is_plain = self.language == Language::Matlab && self.source(length).split(' ').next() == Some(word);
            if !is_plain || !is_all && !names.iter().all(|name| self.scope.has(name)) {
                return self.program(&quote(word));
            }
            self.scope.bindings.retain(|binding| !is_all && !names.contains(&binding.name.as_str()));
        }
        self.skip(length);
        Ok(())
    }
}
