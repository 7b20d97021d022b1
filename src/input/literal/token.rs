//! The tokens of MATLAB, Julia, Python, Mathematica and R, which are alike enough for one lexer.

use std::borrow::Cow;

/// Longer symbols come before their prefixes. Each is paired with the symbol that it means.
const SYMBOLS: [(&str, &str); 12] = [
    (";;;", ";;;"),
    ("%*%", "%*%"),
    ("**", "^"),
    (".^", "^"),
    (".*", "*"),
    ("./", "/"),
    (".'", ".'"),
    ("//", "//"),
    ("<-", "="),
    (":=", "="),
    ("+/-", "±"),
    ("==", "=="),
];
const BLOCK_COMMENTS: [(&str, &str); 6] =
    [("(*", "*)"), ("/*", "*/"), ("#=", "=#"), ("%{\n", "%}"), ("\"\"\"", "\"\"\""), ("'''", "'''")];

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Lexeme<'a> {
    /// In the verifier's spelling.
    Number(Cow<'a, str>),
    Name(&'a str),
    Text(&'a str),
    Symbol(&'a str),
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
}

impl Token<'_> {
    pub fn is(&self, symbol: &str) -> bool {
        self.lexeme == Lexeme::Symbol(symbol)
    }

    fn ends_operand(&self) -> bool {
        !matches!(self.lexeme, Lexeme::Symbol(symbol) if ![")", "]", "}", "'", ".'"].contains(&symbol))
    }
}

/// The tokens of a script, ending with `End`.
pub fn script(text: &str) -> Vec<Token<'_>> {
    Lexer { rest: text, line: 1, has_comments: true, tokens: Vec::new() }.run()
}

/// The tokens of one entry, where `5%` must not pass for a 5 and a comment.
pub fn entry(text: &str) -> Vec<Token<'_>> {
    Lexer { rest: text, line: 1, has_comments: false, tokens: Vec::new() }.run()
}

struct Lexer<'a> {
    rest: &'a str,
    line: usize,
    has_comments: bool,
    tokens: Vec<Token<'a>>,
}

impl<'a> Lexer<'a> {
    fn run(mut self) -> Vec<Token<'a>> {
        loop {
            let gap = self.gap();
            let Some(first) = self.rest.chars().next() else {
                let line = self.tokens.last().map_or(1, |token| token.line);
                self.tokens.push(Token { lexeme: Lexeme::End, gap: Gap::Newline, line });
                return self.tokens;
            };
            let (line, lexeme) = (self.line, self.lexeme(first, gap));
            self.tokens.push(Token { lexeme, gap, line });
        }
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
        taken
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|letter| !wanted(letter)).unwrap_or(self.rest.len()))
    }

    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    fn gap(&mut self) -> Gap {
        let mut gap = if self.tokens.is_empty() { Gap::Newline } else { Gap::None };
        loop {
            let space = self.take_while(char::is_whitespace);
            if !space.is_empty() {
                gap = gap.max(if space.contains('\n') { Gap::Newline } else { Gap::Space });
            }
            let Some(length) = self.comment_length(gap) else { return gap };
            self.take(length);
            gap = gap.max(Gap::Space);
        }
    }

    /// The length of the comment or line continuation that starts here.
    fn comment_length(&self, gap: Gap) -> Option<usize> {
        let rest = self.rest;
        if !self.has_comments || !rest.starts_with(['(', '/', '#', '%', '"', '\'', '.', '\\']) {
            return None;
        }
        let line = || rest.find('\n').unwrap_or(rest.len());
        let block =
            |(open, close): &(&str, &str)| Some(open.len() + rest.strip_prefix(open)?.find(close)? + close.len());
        // After an operand, // is Julia's division or Mathematica's postfix call.
        let slashes_comment = gap == Gap::Newline || !self.tokens.last().is_some_and(Token::ends_operand);
        if rest.starts_with("...") || rest.starts_with("\\\n") {
            Some((line() + 1).min(rest.len()))
        } else if let Some(length) = BLOCK_COMMENTS.iter().find_map(block).filter(|_| !rest.starts_with("#==")) {
            Some(length)
        } else {
            let is_comment = rest.starts_with(['#', '%']) && !rest.starts_with("%*%");
            (is_comment || rest.starts_with("//") && slashes_comment).then(line)
        }
    }

    fn lexeme(&mut self, first: char, gap: Gap) -> Lexeme<'a> {
        if self.rest.strip_prefix('.').unwrap_or(self.rest).starts_with(|letter: char| letter.is_ascii_digit()) {
            return Lexeme::Number(self.number());
        }
        if first.is_alphabetic() || first == '_' {
            return Lexeme::Name(self.take_while(is_name_letter));
        }
        let is_transpose = first == '\'' && gap == Gap::None && self.tokens.last().is_some_and(Token::ends_operand);
        if matches!(first, '"' | '\'')
            && !is_transpose
            && let Some(length) = string_length(self.rest, first)
        {
            return Lexeme::Text(&self.take(length)[1..length - 1]);
        }
        match SYMBOLS.iter().find(|(written, _)| self.eat(written)) {
            Some((_, meant)) => Lexeme::Symbol(meant),
            None => Lexeme::Symbol(self.take(first.len_utf8())),
        }
    }

    fn number(&mut self) -> Cow<'a, str> {
        let is_digit = |letter: char| letter.is_ascii_digit();
        let start = self.rest;
        self.take_while(is_digit);
        if !self.rest.starts_with("...") && self.eat(".") {
            self.take_while(is_digit);
        }
        let mut spelled = Cow::from(&start[..start.len() - self.rest.len()]);
        // Mathematica's mark of precision, as in 1.5`20.
        if self.eat("`") {
            self.take_while(|letter| is_digit(letter) || letter == '.');
        }
        for marker in ["e", "E", "d", "D", "*^"] {
            let Some(signed) = self.rest.strip_prefix(marker) else { continue };
            let unsigned = signed.strip_prefix(['+', '-']).unwrap_or(signed);
            if unsigned.starts_with(is_digit) {
                self.rest = unsigned.trim_start_matches(is_digit);
                spelled = format!("{spelled}e{}", &signed[..signed.len() - self.rest.len()]).into();
                break;
            }
        }
        let after = self.rest.trim_start_matches(is_name_letter);
        match &self.rest[..self.rest.len() - after.len()] {
            "i" | "j" | "J" | "im" => spelled.to_mut().push('i'),
            "L" => {}
            _ => return spelled,
        }
        self.rest = after;
        spelled
    }
}

fn is_name_letter(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// The length, with both quotes, of a string that closes on its line.
fn string_length(text: &str, quote: char) -> Option<usize> {
    let mut escaped = false;
    let mut letters = text.char_indices().skip(1).take_while(|&(_, letter)| letter != '\n');
    let closes = |&(_, letter): &(usize, char)| {
        let closes = letter == quote && !escaped;
        escaped = letter == '\\' && !escaped;
        closes
    };
    letters.find(closes).map(|(at, _)| at + 1)
}
