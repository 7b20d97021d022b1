//! The tokens of LaTeX, without comments and without the commands that only adjust the look.

use crate::input::error::{Locate, Result, quote, refusal};

const INVISIBLE: [&str; 23] = [
    ",",
    ";",
    ":",
    "!",
    " ",
    "left",
    "right",
    "big",
    "Big",
    "bigl",
    "bigr",
    "Bigl",
    "Bigr",
    "biggl",
    "biggr",
    "displaystyle",
    "textstyle",
    "hline",
    "medskip",
    "nonumber",
    "notag",
    "noindent",
    "centering",
];
/// These vanish together with their argument.
const INVISIBLE_WITH_ARGUMENT: [&str; 11] =
    ["phantom", "hphantom", "vphantom", "hspace", "vspace", "noalign", "label", "tag", "cite", "ref", "eqref"];
/// These vanish, and leave their argument.
const FONTS: [&str; 15] = [
    "mathrm",
    "mathbf",
    "mathit",
    "mathsf",
    "mathcal",
    "mathscr",
    "mathbb",
    "boldsymbol",
    "bm",
    "operatorname",
    "emph",
    "textbf",
    "textit",
    "section",
    "subsection",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Lexeme<'a> {
    /// Without its backslash.
    Command(&'a str),
    Begin(&'a str),
    End(&'a str),
    Character(char),
    /// An empty line.
    Paragraph,
    /// The end of the file.
    Stop,
}

#[derive(Debug, Clone, Copy)]
pub struct Token<'a> {
    pub lexeme: Lexeme<'a>,
    pub line: usize,
    pub is_spaced: bool,
}

pub struct Cursor<'a> {
    tokens: Vec<Token<'a>>,
    at: usize,
}

/// The text between the braces that it starts with, and the rest.
fn braced(text: &str) -> Option<(&str, &str)> {
    text.trim_start().strip_prefix('{')?.split_once('}').filter(|(inner, _)| !inner.contains('{'))
}

/// The first lexeme of a text that starts with a backslash, unless it is invisible, and the rest.
fn command(text: &str) -> (Option<Lexeme<'_>>, &str) {
    let text = &text[1..];
    let letters = text.bytes().take_while(u8::is_ascii_alphabetic).count();
    let (name, rest) = text.split_at(if letters > 0 { letters } else { text.chars().next().map_or(0, char::len_utf8) });
    match (name, braced(rest)) {
        ("begin", Some((environment, rest))) => (Some(Lexeme::Begin(environment.trim_end_matches('*'))), rest),
        ("end", Some((environment, rest))) => (Some(Lexeme::End(environment.trim_end_matches('*'))), rest),
        ("documentclass" | "usepackage", _) => (None, rest.split_once('}').map_or("", |(_, rest)| rest)),
        (_, Some((_, rest))) if INVISIBLE_WITH_ARGUMENT.contains(&name) => (None, rest),
        ("cr", _) => (Some(Lexeme::Command("\\")), rest),
        ("left" | "right", _) if rest.starts_with('.') => (None, &rest[1..]),
        _ if name.is_empty() || INVISIBLE.contains(&name) || FONTS.contains(&name) => (None, rest),
        _ => (Some(Lexeme::Command(name)), rest),
    }
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut tokens = Vec::new();
        let mut last_line = 1;
        for (line, mut rest) in (1..).zip(text.lines()) {
            if rest.trim().is_empty() {
                tokens.push(Token { lexeme: Lexeme::Paragraph, line, is_spaced: true });
            }
            let mut is_spaced = true;
            while let Some(first) = rest.chars().next().filter(|&first| first != '%') {
                let (lexeme, after) = match first {
                    '\\' => command(rest),
                    _ if first.is_whitespace() || first == '~' => (None, &rest[first.len_utf8()..]),
                    _ => (Some(Lexeme::Character(first)), &rest[first.len_utf8()..]),
                };
                tokens.extend(lexeme.map(|lexeme| Token { lexeme, line, is_spaced }));
                is_spaced = lexeme.is_none();
                rest = after;
            }
            last_line = line;
        }
        tokens.push(Token { lexeme: Lexeme::Stop, line: last_line, is_spaced: true });
        Self { tokens, at: 0 }
    }

    pub fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens[(self.at + distance).min(self.tokens.len() - 1)]
    }

    pub fn peek(&self) -> Lexeme<'a> {
        self.ahead(0).lexeme
    }

    pub fn line(&self) -> usize {
        self.ahead(0).line
    }

    pub fn skip(&mut self, count: usize) {
        self.at += count;
    }

    pub fn eat_lexeme(&mut self, lexeme: Lexeme) -> bool {
        let found = self.peek() == lexeme;
        self.skip(found.into());
        found
    }

    pub fn eat(&mut self, character: char) -> bool {
        self.eat_lexeme(Lexeme::Character(character))
    }

    pub fn expect(&mut self, character: char) -> Result<()> {
        if self.eat(character) { Ok(()) } else { self.unexpected() }
    }

    /// The number of tokens in the argument that starts at this distance: one, or a group in braces.
    pub fn argument_length(&self, start: usize) -> usize {
        let mut depth = 0;
        for length in 1.. {
            match self.ahead(start + length - 1).lexeme {
                Lexeme::Character('{') => depth += 1,
                Lexeme::Character('}') => depth -= 1,
                Lexeme::Stop => depth = 0,
                _ => {}
            }
            if depth <= 0 {
                return length;
            }
        }
        unreachable!("the tokens end with Stop")
    }

    /// The next tokens, spelled without spaces.
    pub fn spelling(&self, count: usize) -> String {
        let spell = |distance| match self.ahead(distance).lexeme {
            Lexeme::Command(name) => format!("\\{name}"),
            Lexeme::Begin(environment) => format!("\\begin{{{environment}}}"),
            Lexeme::End(environment) => format!("\\end{{{environment}}}"),
            Lexeme::Character(character) => character.into(),
            Lexeme::Paragraph | Lexeme::Stop => String::new(),
        };
        (0..count).map(spell).collect()
    }

    pub fn unexpected<T>(&self) -> Result<T> {
        match self.peek() {
            Lexeme::Stop | Lexeme::Paragraph => refusal!("the formula ends before it is complete"),
            Lexeme::Command("dots" | "cdots" | "ldots" | "vdots" | "ddots") => {
                refusal!("the dots leave entries out; write them all")
            }
            _ => refusal!("cannot follow {} here; write each matrix with numbers only", quote(&self.spelling(1))),
        }
        .on_line(self.line())
    }
}
