//! Cuts a script into tokens by the rules of one language.

use super::language::Language;
use crate::input::entry::numeral::{Numeral, is_name_letter};
use crate::input::words::is_title;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Lexeme<'a> {
    Number(Numeral<'a>),
    Name(&'a str),
    Text(&'a str),
    Symbol(&'a str),
    UnclosedComment,
    End,
}

/// What stands before a token. In brackets it tells `[1 -2]` from `[1 - 2]`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    None,
    Space,
    Newline,
}

#[derive(Debug, Clone)]
pub struct Token<'a> {
    pub lexeme: Lexeme<'a>,
    pub gap: Gap,
    pub line: usize,
    /// Its bytes in the script.
    pub start: usize,
    pub end: usize,
}

impl Token<'_> {
    pub fn is(&self, symbol: &str) -> bool {
        self.lexeme == Lexeme::Symbol(symbol)
    }

    /// Whether it is this symbol, with no space before it.
    pub fn touches_as(&self, symbol: &str) -> bool {
        self.is(symbol) && self.gap == Gap::None
    }

    fn ends_operand(&self) -> bool {
        !matches!(self.lexeme, Lexeme::Symbol(symbol) if ![")", "]", "}", "'", ".'"].contains(&symbol))
    }
}

/// The tokens of a script. The last is `End` or `UnclosedComment`.
pub fn tokens(text: &str, language: Language, is_guess: bool) -> Vec<Token<'_>> {
    let mut lexer = Lexer { text, at: 0, line: 1, language, is_guess, tokens: Vec::new() };
    loop {
        let Some(gap) = lexer.gap() else { return lexer.finish(Lexeme::UnclosedComment) };
        let Some(first) = lexer.rest().chars().next() else { return lexer.finish(Lexeme::End) };
        let start = lexer.at;
        let lexeme = lexer.lexeme(first, gap);
        lexer.tokens.push(Token { lexeme, gap, line: lexer.line, start, end: lexer.at });
    }
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    line: usize,
    language: Language,
    /// Whether the text might be in another language.
    is_guess: bool,
    tokens: Vec<Token<'a>>,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken = &self.rest()[..length];
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        self.at += length;
        taken
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest().find(|letter| !wanted(letter)).unwrap_or(self.rest().len()))
    }

    fn finish(mut self, lexeme: Lexeme<'a>) -> Vec<Token<'a>> {
        let line = self.tokens.last().filter(|_| lexeme == Lexeme::End).map_or(self.line, |token| token.line);
        self.tokens.push(Token { lexeme, gap: Gap::Newline, line, start: self.at, end: self.at });
        self.tokens
    }

    fn is_after_operand(&self) -> bool {
        self.tokens.last().is_some_and(Token::ends_operand)
    }

    /// Passes white space, comments and continuations. `None` if a comment never ends.
    fn gap(&mut self) -> Option<Gap> {
        let syntax = self.language.syntax();
        let mut gap = if self.tokens.is_empty() { Gap::Newline } else { Gap::None };
        loop {
            let space = self.take_while(char::is_whitespace);
            if !space.is_empty() {
                gap = gap.max(if space.contains('\n') { Gap::Newline } else { Gap::Space });
            }
            let rest = self.rest();
            if self.opens_matlab_block() {
                self.take(matlab_block_length(rest)?);
            } else if self.is_disputed_block() {
                return Some(gap);
            } else if self.language.is_python() && ["r\"\"\"", "r'''"].iter().any(|raw| rest.starts_with(raw)) {
                self.take(1);
            } else if let Some((open, close)) = syntax.block_comments.iter().find(|(open, _)| rest.starts_with(open)) {
                self.take(block_length(rest, open, close)?);
            } else if syntax.line_comments.iter().any(|mark| rest.starts_with(mark)) || self.opens_scilab_comment(gap) {
                self.take_while(|letter| letter != '\n');
            } else if let Some(length) = self.continuation_length(gap) {
                self.take(length);
            } else {
                return Some(gap);
            }
            gap = gap.max(Gap::Space);
        }
    }

    /// `%{` opens a block only on a line of its own.
    fn opens_matlab_block(&self) -> bool {
        let is_alone = || {
            let line_start = self.text[..self.at].rfind('\n').map_or(0, |end| end + 1);
            self.text[line_start..].lines().next().is_some_and(|line| line.trim().len() == 2)
        };
        self.language == Language::Matlab && ["%{", "#{"].iter().any(|open| self.rest().starts_with(open)) && is_alone()
    }

    /// After code, `%{` opens a block in Octave and is a plain comment in MATLAB.
    fn is_disputed_block(&self) -> bool {
        let Some(after) = self.rest().strip_prefix("%{").filter(|_| self.language == Language::Matlab) else {
            return false;
        };
        after.trim_start_matches([' ', '\t']).starts_with('\n') && after.contains("%}")
    }

    /// Scilab writes matrices as MATLAB does. After an operand, `//` could be Julia's division.
    fn opens_scilab_comment(&self, gap: Gap) -> bool {
        self.language == Language::Matlab
            && self.rest().starts_with("//")
            && (gap == Gap::Newline || !self.is_after_operand())
    }

    fn continuation_length(&self, gap: Gap) -> Option<usize> {
        let mark = self.language.syntax().continuation.filter(|mark| self.rest().starts_with(mark))?;
        let line = self.rest().split_inclusive('\n').next()?;
        let remark = line[mark.len()..].trim();
        let continues = match self.language {
            // Displays leave entries out with the same dots: on a line of their own, or before more entries.
            Language::Matlab if self.is_guess => {
                gap != Gap::Newline && (remark.is_empty() || remark.starts_with(['%', '#']) || is_title(remark))
            }
            Language::Matlab => true,
            _ => remark.is_empty(),
        };
        continues.then_some(line.len())
    }

    fn lexeme(&mut self, first: char, gap: Gap) -> Lexeme<'a> {
        let syntax = self.language.syntax();
        let rest = self.rest();
        if let Some((numeral, after)) = Numeral::split(rest, syntax.exponent_markers) {
            self.take(rest.len() - after.len());
            return Lexeme::Number(numeral);
        }
        let is_r_dot = |letter| letter == '.' && self.language == Language::R;
        if first.is_alphabetic() || first == '_' || is_r_dot(first) {
            let length = rest.find(|letter| !is_name_letter(letter) && !is_r_dot(letter)).unwrap_or(rest.len());
            return Lexeme::Name(self.take(length));
        }
        if first == '`'
            && self.language == Language::R
            && let Some(length) = self.string_length(first)
        {
            return Lexeme::Name(&self.take(length)[1..length - 1]);
        }
        let is_adjoint = first == '\'' && self.language.has_adjoint() && gap == Gap::None && self.is_after_operand();
        if matches!(first, '"' | '\'')
            && !is_adjoint
            && let Some(length) = self.string_length(first)
        {
            return Lexeme::Text(&self.take(length)[1..length - 1]);
        }
        let everywhere = [("+/-", "±"), ("...", "…"), ("==", "=="), ("⋅", "*")];
        match syntax.symbols.iter().chain(&everywhere).find(|(written, _)| rest.starts_with(written)) {
            Some(&(written, meant)) => {
                self.take(written.len());
                Lexeme::Symbol(meant)
            }
            None => Lexeme::Symbol(self.take(first.len_utf8())),
        }
    }

    /// The length, with both quotes, of a string that closes on its line.
    fn string_length(&self, quote: char) -> Option<usize> {
        let has_escapes = self.language != Language::Matlab || quote == '"';
        let mut letters = self.rest().char_indices().skip(1).take_while(|&(_, letter)| letter != '\n').peekable();
        while let Some((at, letter)) = letters.next() {
            if letter == '\\' && has_escapes {
                letters.next();
            } else if letter == quote {
                // MATLAB doubles a quote inside a string.
                let is_doubled = !has_escapes && letters.next_if(|&(_, next)| next == quote).is_some();
                if !is_doubled {
                    return Some(at + 1);
                }
            }
        }
        None
    }
}

fn matlab_block_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    let mut length = 0;
    for line in text.split_inclusive('\n') {
        match line.trim() {
            "%{" | "#{" => depth += 1,
            "%}" | "#}" if depth == 1 => return Some(length + line.trim_end().len()),
            "%}" | "#}" => depth -= 1,
            _ => {}
        }
        length += line.len();
    }
    None
}

fn block_length(text: &str, open: &str, close: &str) -> Option<usize> {
    let mut depth = 1;
    let mut rest = &text[open.len()..];
    while depth > 0 {
        if let Some(after) = rest.strip_prefix(close) {
            depth -= 1;
            rest = after;
        } else if let Some(after) = rest.strip_prefix(open) {
            depth += 1;
            rest = after;
        } else {
            rest = &rest[rest.chars().next()?.len_utf8()..];
        }
    }
    Some(text.len() - rest.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(text: &str, language: Language) -> String {
        tokens(text, language, false).iter().map(|token| &text[token.start..token.end]).collect()
    }

    #[test]
    fn each_language_has_only_its_own_comments() {
        assert_eq!(written("a % b # c", Language::Matlab), "a");
        assert_eq!(written("a % b # c", Language::Python), "a%b");
        assert_eq!(written("a #= b #= c =# d =# e", Language::Julia), "ae");
        assert_eq!(written("a (* b (* c *) d *) # e", Language::Mathematica), "a#e");
    }

    #[test]
    fn matlab_blocks_take_whole_lines_and_nest() {
        assert_eq!(written("a\n %{ \nb\n%{\nc\n%}\nd\n%}\ne", Language::Matlab), "ae");
        assert_eq!(written("a %{ remark\nb\n%}", Language::Matlab), "ab");
        assert_eq!(tokens("%{\nb", Language::Matlab, false)[0].lexeme, Lexeme::UnclosedComment);
    }
}
