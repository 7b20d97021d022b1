//! The state of reading one script in one language. The grammar is in the modules beside this one.

use super::language::Language;
use super::scope::Scope;
use super::token::{self, Lexeme, Token};
use crate::input::advice::{self, Tool};
use crate::input::entry::look_alike;
use crate::input::error::{Locate, Result, quote, refusal};
use crate::input::matrix::Allowance;

/// How the language came to be tried.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// `--format` or the file's extension names it.
    Named,
    /// The text could be in another language, and may have titles between its statements.
    Pasted,
    /// The commands of a session.
    Session,
}

/// The innermost enclosure, which decides what spaces and line ends mean.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Within {
    /// A line end ends the expression.
    Statement,
    /// Neither matters.
    Enclosure,
    /// Both part the entries, as in `[1 -2]`.
    Row,
}

pub struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token<'a>>,
    at: usize,
    pub language: Language,
    pub origin: Origin,
    pub scope: Scope,
    pub allowance: Allowance,
    /// Of the brackets that are open.
    pub depth: usize,
    /// Whether a bare `zeros(2)` is a matrix, as in SymPy, and not a vector, as in NumPy.
    pub has_sympy_names: bool,
    /// Whether some array could be of truth values or small integers, whose arithmetic is not that of numbers.
    pub has_narrow_types: bool,
}

/// Whether the second token is such a type, or a truth value that is no option's.
fn names_narrow_type(pair: &[Token]) -> bool {
    match pair[1].lexeme {
        Lexeme::Name("True" | "False") => !pair[0].is("="),
        Lexeme::Name(name) | Lexeme::Text(name) => {
            ["bool", "bool_", "int8", "int16"].contains(&name) || name.starts_with("uint")
        }
        _ => false,
    }
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, language: Language, origin: Origin) -> Self {
        let tokens = token::tokens(text, language, origin != Origin::Named);
        Self {
            text,
            has_narrow_types: language == Language::Python && tokens.windows(2).any(names_narrow_type),
            tokens,
            at: 0,
            language,
            origin,
            scope: Scope::default(),
            allowance: Allowance::default(),
            depth: 0,
            has_sympy_names: text.contains("from sympy import") && !text.contains("from numpy import"),
        }
    }

    pub fn ahead(&self, distance: usize) -> &Token<'a> {
        &self.tokens[(self.at + distance).min(self.tokens.len() - 1)]
    }

    pub fn peek(&self) -> &Token<'a> {
        self.ahead(0)
    }

    /// The next tokens as they were written. There must be at least one.
    pub fn source(&self, count: usize) -> &'a str {
        &self.text[self.peek().start..self.ahead(count - 1).end]
    }

    /// The rest of the line after the next token, with any comment.
    pub fn after_next_token(&self) -> &'a str {
        self.text[self.peek().end..].lines().next().unwrap_or_default().trim()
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

    /// Whether the text might be in another language after all.
    pub fn is_guess(&self) -> bool {
        self.origin != Origin::Named
    }

    pub fn has_delayed_definitions(&self) -> bool {
        self.language == Language::Mathematica && self.text.contains(":=")
    }

    /// Refuses what only running the script would tell.
    pub fn program<T>(&self, what: &str) -> Result<T> {
        advice::program(what, self.language.tool())
    }

    pub fn unexpected<T>(&self) -> Result<T> {
        const OPERATORS: [&str; 8] = ["%", "@", "\\", ".", ":", "//", "^", "++"];
        let written = self.source(1);
        match self.peek().lexeme {
            Lexeme::End => refusal!("the text ends before the last bracket or expression is complete"),
            Lexeme::UnclosedComment => refusal!("a comment opens here and never closes"),
            // Whichever language got this far, it is NumPy that abridges nested brackets.
            Lexeme::Symbol("…") if self.is_guess() && self.text.contains("[[") => advice::abridged(Tool::Python),
            Lexeme::Symbol("…" | "⋮" | "⋱") => advice::abridged(self.language.tool()),
            Lexeme::Symbol(meant) if OPERATORS.iter().any(|operator| meant.starts_with(operator)) => {
                self.program(&format!("the operator {meant}"))
            }
            _ => match look_alike(written) {
                Some(cause) => refusal!("the number with {} {cause}", quote(written)),
                None => refusal!("unexpected {}", quote(written)),
            },
        }
        .on_line(self.peek().line)
    }
}
