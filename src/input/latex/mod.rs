//! Matrices in LaTeX, each as `A_1 = \frac12 \begin{pmatrix} … \end{pmatrix}^T` or any part of that.
//!
//! Between them stand only punctuation, the ends of formulas, and plain words outside formulas.

mod formula;
mod token;

use super::entry::scalar::{Operator, Scalar};
use super::error::{Locate, Result, ensure, quote, refusal};
use super::matrix::{Contents, Matrix, Rows};
use super::options::InputOptions;
use super::variables::{self, Kind, Variable};
use super::words::is_title;
use Lexeme::{Begin, Character, Command, End};
use token::{Cursor, Lexeme};

/// Not `vmatrix`, which is a determinant.
const MATRICES: [&str; 8] =
    ["matrix", "pmatrix", "bmatrix", "Bmatrix", "smallmatrix", "psmallmatrix", "bsmallmatrix", "array"];
const FORMULAS: [&str; 7] = ["equation", "align", "gather", "eqnarray", "multline", "displaymath", "math"];
const WRAPPERS: [&str; 7] = ["document", "aligned", "gathered", "split", "center", "subequations", "example"];

pub fn is_latex(text: &str) -> bool {
    text.lines().any(|line| {
        line.split(['%', '#', '"']).next().is_some_and(|code| code.contains("\\begin{") || code.contains("\\begin {"))
    })
}

pub fn read(text: &str, options: &InputOptions) -> Result<Contents> {
    let has_formula_marks = text.contains('$')
        || text.replace("\\\\", "").contains("\\[")
        || text.contains("\\(")
        || FORMULAS.iter().any(|name| text.contains(&format!("\\begin{{{name}")));
    let mut reader = Reader {
        cursor: Cursor::new(text),
        has_formula_marks,
        is_in_formula: false,
        is_in_list: false,
        prose: Vec::new(),
    };
    let mut found: Vec<Variable> = Vec::new();
    reader.separators(true)?;
    while reader.cursor.peek() != Lexeme::Stop {
        let line = reader.cursor.line();
        let name = reader.name();
        // The name of the whole set.
        if !name.is_empty() && reader.cursor.peek() == Command("{") {
            reader.separators(true)?;
            continue;
        }
        let is_new = name.is_empty() || found.iter().all(|variable| variable.name != name);
        ensure!(is_new, "line {line}: {} is defined twice", quote(&name));
        let matrix = reader.scaled_matrix().on_line(line).in_variable(&name).in_matrix(found.len())?;
        found.push(Variable::single(&name, Kind::Matrix, Ok(matrix)));
        // A formula with a name may well go on after a line break.
        if !reader.separators(name.is_empty())? && reader.cursor.peek() != Lexeme::Stop && reader.name_length() == 0 {
            return refusal!(
                "cannot follow {} after a matrix; part matrices with commas, and write products and sums out",
                quote(&reader.cursor.spelling(1))
            )
            .on_line(reader.cursor.line());
        }
    }
    let mut contents = variables::choose(found, options)?;
    reader.prose.dedup();
    contents.notes.extend(reader.prose.iter().map(|line| format!("skipped the words on line {line}")));
    Ok(contents)
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    /// Without any, the whole text is one formula.
    has_formula_marks: bool,
    is_in_formula: bool,
    is_in_list: bool,
    /// The lines that have words.
    prose: Vec<usize>,
}

impl Reader<'_> {
    /// Passes what stands between matrices, and says whether it parts them.
    fn separators(&mut self, space_parts: bool) -> Result<bool> {
        let mut parts = false;
        let mut is_spaced = false;
        loop {
            if matches!(self.cursor.peek(), Character('&') | Command("\\" | "quad" | "qquad")) {
                self.cursor.skip(1);
                is_spaced = true;
            } else if self.punctuation() || self.prose()? {
                parts = true;
            } else {
                // After mere space, a minus continues a sum.
                return Ok(parts || is_spaced && space_parts && self.cursor.peek() != Character('-'));
            }
        }
    }

    /// Passes a comma or the like, or an end of a formula, and says whether there was one.
    fn punctuation(&mut self) -> bool {
        match self.cursor.peek() {
            Character('$') => {
                let next = self.cursor.ahead(1);
                self.cursor.skip(usize::from(next.lexeme == Character('$') && !next.is_spaced));
                self.is_in_formula = !self.is_in_formula;
            }
            Command("[" | "(") => self.is_in_formula = true,
            Command("]" | ")") => self.is_in_formula = false,
            Begin(name) if FORMULAS.contains(&name) => self.is_in_formula = true,
            End(name) if FORMULAS.contains(&name) => self.is_in_formula = false,
            Begin(name) | End(name) if WRAPPERS.contains(&name) => {}
            // Before a digit, a point begins a factor.
            Character('.') if matches!(self.cursor.ahead(1).lexeme, Character('0'..='9')) => return false,
            // Before a matrix, it multiplies.
            Character('.') if self.opens_matrix(1) && self.cursor.ahead(1).line == self.cursor.line() => return false,
            // The brackets around a list of matrices in brackets, as SymPy sets it.
            Character('[') if self.cursor.ahead(1).lexeme == Character('[') && self.opens_matrix(1) => {
                self.is_in_list = true
            }
            Character(']') if self.is_in_list => self.is_in_list = false,
            Character(',' | ';' | '.') | Command("{" | "}") | Lexeme::Paragraph => {}
            _ => return false,
        }
        self.cursor.skip(1);
        true
    }

    /// Passes running text, and says whether there was any.
    fn prose(&mut self) -> Result<bool> {
        let (start, end) = match self.cursor.peek() {
            Command("text" | "mbox" | "textrm") => (1, 1 + self.cursor.argument_length(1)),
            _ => (0, self.prose_length()),
        };
        if end > 0 {
            self.words(start, end)?;
        }
        Ok(end > 0)
    }

    /// The number of tokens from here that are running text.
    fn prose_length(&self) -> usize {
        let is_text = |&distance: &usize| matches!(self.cursor.ahead(distance).lexeme, Character(it) if it != '$');
        if self.has_formula_marks {
            return if self.is_in_formula { 0 } else { (0..).take_while(is_text).count() };
        }
        if self.cursor.spelling(3) == "and" { 3 } else { 0 }
    }

    /// Skips the tokens up to `end`, of which those from `start` must be plain words.
    fn words(&mut self, start: usize, end: usize) -> Result<()> {
        let mut words = String::new();
        for token in (start..end).map(|distance| self.cursor.ahead(distance)) {
            let Character(character) = token.lexeme else { return self.cursor.unexpected() };
            words.extend(token.is_spaced.then_some(' '));
            words.extend((!"{}".contains(character)).then_some(character));
        }
        let line = self.cursor.line();
        if !words.trim().is_empty() && !is_title(&words) {
            return refusal!("{} is not plain words, so it might change the entries; remove it", quote(words.trim()))
                .on_line(line);
        }
        self.prose.extend((words.trim() != "and").then_some(line));
        self.cursor.skip(end);
        Ok(())
    }

    /// The number of tokens in `A =`, `A_{12} &=` or `A^{(1)} :=`, or 0 if no such thing follows.
    fn name_length(&self) -> usize {
        let at = |distance| self.cursor.ahead(distance).lexeme;
        let mut length = match at(0) {
            Command("tilde" | "hat" | "bar" | "widetilde" | "widehat") => 1 + self.cursor.argument_length(1),
            Character('{') => self.cursor.argument_length(0),
            Character(letter) if letter.is_alphabetic() => 1,
            Command("Sigma" | "Phi" | "Psi" | "Lambda" | "Gamma" | "Omega" | "Pi") => 1,
            _ => return 0,
        };
        if !self.cursor.spelling(length).chars().all(|letter| letter.is_alphabetic() || "{}\\".contains(letter)) {
            return 0;
        }
        while at(length) == Character('_') || at(length) == Character('^') && at(length + 2) == Character('(') {
            length += 1 + self.cursor.argument_length(length + 1);
        }
        // A mode's number, as in A(1).
        if at(length) == Character('(')
            && matches!(at(length + 1), Character('0'..='9'))
            && at(length + 2) == Character(')')
        {
            length += 3;
        }
        length += (length..).take_while(|&distance| matches!(at(distance), Character('&' | ':'))).count();
        if !matches!(at(length), Character('=') | Command("coloneqq")) {
            return 0;
        }
        length + 1 + usize::from(at(length + 1) == Character('&'))
    }

    fn name(&mut self) -> String {
        let length = self.name_length();
        let spelled = self.cursor.spelling(length).replace("\\coloneqq", "");
        self.cursor.skip(length);
        spelled.chars().filter(|letter| letter.is_alphanumeric()).collect()
    }

    fn opens_matrix(&self, distance: usize) -> bool {
        let is_enclosed = matches!(self.cursor.ahead(distance).lexeme, Character('(' | '['));
        matches!(self.cursor.ahead(distance + usize::from(is_enclosed)).lexeme, Begin(_))
    }

    fn scaled_matrix(&mut self) -> Result<Matrix> {
        let mut factor = Scalar::atom("1");
        if !self.opens_matrix(0) {
            factor = formula::read_factor(&mut self.cursor)?;
            self.cursor.skip(matches!(self.cursor.peek(), Command("cdot" | "times") | Character('*' | '⋅')).into());
        }
        let close = [('(', ')'), ('[', ']')].into_iter().find(|&(open, _)| self.cursor.eat(open));
        let mut matrix = self.environment(&factor)?;
        if let Some((_, close)) = close {
            self.cursor.expect(close)?;
        }
        if self.cursor.eat('^') {
            let length = self.cursor.argument_length(0);
            let is_transpose =
                ["T", "\\top", "\\intercal"].contains(&self.cursor.spelling(length).trim_matches(['{', '}']));
            ensure!(is_transpose, "cannot follow a power of a matrix; write the result out");
            self.cursor.skip(length);
            matrix.table = matrix.table.transposed();
        }
        Ok(matrix)
    }

    fn environment(&mut self, factor: &Scalar) -> Result<Matrix> {
        let name = match self.cursor.peek() {
            Begin(name) if MATRICES.contains(&name) => name,
            Begin(name) => return refusal!("{} is not read as a matrix; use pmatrix, bmatrix or array", quote(name)),
            _ => return self.cursor.unexpected(),
        };
        self.cursor.skip(1);
        // The alignment of the columns.
        if name == "array" {
            self.cursor.skip(self.cursor.argument_length(0));
        }
        self.skip_option();
        let mut rows = Rows::default();
        while !self.cursor.eat_lexeme(End(name)) {
            let line = self.cursor.line();
            loop {
                let entry = formula::read(&mut self.cursor).and_then(|entry| factor.combine(Operator::Times, &entry));
                rows.push(entry.and_then(|entry| entry.number())).on_line(line)?;
                if !self.cursor.eat('&') {
                    break;
                }
            }
            if !self.cursor.eat_lexeme(Command("\\")) && self.cursor.peek() != End(name) {
                return self.cursor.unexpected();
            }
            self.skip_option();
            rows.end_row().on_line(line)?;
        }
        rows.finish()
    }

    /// Skips an alignment such as `[r]`, or a space between rows such as `[2pt]`.
    fn skip_option(&mut self) {
        const LONGEST: usize = 10;
        let spelled = self.cursor.spelling(LONGEST);
        if let Some((option, _)) = spelled.strip_prefix('[').and_then(|rest| rest.split_once(']'))
            && option.ends_with(char::is_alphabetic)
            && option.chars().all(|letter| letter.is_ascii_alphanumeric() || ".-".contains(letter))
        {
            self.cursor.skip(option.len() + 2);
        }
    }
}
