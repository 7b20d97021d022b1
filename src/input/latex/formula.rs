//! A number as LaTeX sets it: `-\frac{1+\sqrt{3}}{4}`, `1.5 \times 10^{-3}`, `e^{i\pi/3}`.

use super::token::{Cursor, Lexeme};
use crate::input::entry::scalar::{Operator, Scalar};
use crate::input::error::{Result, ensure};
use Lexeme::{Character, Command};

const DEEPEST_NESTING: usize = 64;

pub fn read(cursor: &mut Cursor) -> Result<Scalar> {
    let mut reader = Reader { cursor, depth: 0 };
    let after_group = reader.cursor.ahead(reader.cursor.argument_length(0)).lexeme;
    if reader.cursor.peek() == Character('{') && matches!(after_group, Character('&') | Command("\\") | Lexeme::End(_))
    {
        return reader.argument();
    }
    reader.spread()
}

/// One term with its sign, as it may stand before a matrix.
pub fn read_factor(cursor: &mut Cursor) -> Result<Scalar> {
    let mut reader = Reader { cursor, depth: 0 };
    if reader.cursor.eat('-') {
        return Ok(if reader.opens_factor(0) { reader.product()? } else { Scalar::atom("1") }.negated());
    }
    reader.product()
}

struct Reader<'a, 'b> {
    cursor: &'b mut Cursor<'a>,
    depth: usize,
}

impl Reader<'_, '_> {
    fn spread(&mut self) -> Result<Scalar> {
        let centre = self.sum()?;
        if self.cursor.eat_lexeme(Command("pm")) {
            centre.combine(Operator::PlusMinus, &self.sum()?)
        } else {
            Ok(centre)
        }
    }

    fn sum(&mut self) -> Result<Scalar> {
        let is_negative = !self.cursor.eat('+') && self.cursor.eat('-');
        let first = self.product()?;
        let mut value = if is_negative { first.negated() } else { first };
        loop {
            let operator = match self.cursor.peek() {
                Character('+') => Operator::Plus,
                Character('-') => Operator::Minus,
                _ => return Ok(value),
            };
            self.cursor.skip(1);
            value = value.combine(operator, &self.product()?)?;
        }
    }

    /// Whether a number starts at this distance, and not a matrix in parentheses.
    fn opens_factor(&self, distance: usize) -> bool {
        match self.cursor.ahead(distance).lexeme {
            Character('(') => !matches!(self.cursor.ahead(distance + 1).lexeme, Lexeme::Begin(_)),
            Character(first) => first.is_ascii_digit() || "{eijπ".contains(first),
            Command(name) => {
                is_fraction(name) || ["sqrt", "pi", "imath", "exp", "log", "ln", "sin", "cos"].contains(&name)
            }
            _ => false,
        }
    }

    fn product(&mut self) -> Result<Scalar> {
        let mut after_numeral = matches!(self.cursor.peek(), Character('0'..='9'));
        let mut after_slash = false;
        let mut value = self.power()?;
        loop {
            let operator = match self.cursor.peek() {
                Command("cdot" | "times") | Character('*' | '⋅') if self.opens_factor(1) => Operator::Times,
                Character('/') => Operator::Over,
                // Two numerals in a row are no product.
                Character('0'..='9') => return self.cursor.unexpected(),
                Character('{')
                    if !matches!(self.cursor.ahead(1).lexeme, Character('e' | 'i' | 'j') | Command("pi" | "sqrt")) =>
                {
                    return self.cursor.unexpected();
                }
                next if self.opens_factor(0) => {
                    let is_mixed = after_numeral && matches!(next, Command(name) if is_fraction(name));
                    let is_uncertainty =
                        after_numeral && next == Character('(') && self.cursor.ahead(2).lexeme == Character(')');
                    ensure!(
                        !is_mixed && !is_uncertainty && !after_slash,
                        "1\\frac12, 1/2\\pi and 1.23(4) can be read in two ways; write \\cdot, or one fraction"
                    );
                    value = value.combine(Operator::Times, &self.power()?)?;
                    after_numeral = false;
                    continue;
                }
                _ => return Ok(value),
            };
            self.cursor.skip(1);
            after_slash = operator == Operator::Over;
            after_numeral = matches!(self.cursor.peek(), Character('0'..='9'));
            value = value.combine(operator, &self.power()?)?;
        }
    }

    fn power(&mut self) -> Result<Scalar> {
        let base = self.atom()?;
        if self.cursor.eat('^') { base.combine(Operator::Power, &self.argument()?) } else { Ok(base) }
    }

    /// A group in braces, or one token: `\frac12` is a half.
    fn argument(&mut self) -> Result<Scalar> {
        match self.cursor.peek() {
            Character(digit @ '0'..='9') => {
                self.cursor.skip(1);
                Ok(Scalar::atom(&digit.to_string()))
            }
            Character('{') => self.nested(|reader| reader.cursor.expect('{').and_then(|()| reader.ended_by('}'))),
            Command("pi") => self.atom(),
            _ => self.cursor.unexpected(),
        }
    }

    fn ended_by(&mut self, close: char) -> Result<Scalar> {
        let value = self.sum()?;
        self.cursor.expect(close).map(|()| value)
    }

    fn atom(&mut self) -> Result<Scalar> {
        let first = self.cursor.peek();
        if matches!(first, Character('0'..='9' | '.')) {
            return self.numeral();
        }
        if !self.opens_factor(0) {
            return self.cursor.unexpected();
        }
        self.cursor.skip(1);
        self.nested(|reader| reader.after(first))
    }

    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Result<Scalar>) -> Result<Scalar> {
        ensure!(self.depth < DEEPEST_NESTING, "groups nest more than {DEEPEST_NESTING} deep");
        self.depth += 1;
        let value = read(self)?;
        self.depth -= 1;
        Ok(value)
    }

    /// The rest of an atom.
    fn after(&mut self, first: Lexeme) -> Result<Scalar> {
        Ok(match first {
            // Braces do not show, so they must not group what a reader would see ungrouped.
            Character('{') => self.atom().and_then(|atom| self.cursor.expect('}').map(|()| atom))?,
            Character('(') => self.ended_by(')')?,
            Character('e') => Scalar::atom("exp(1)"),
            Character('i' | 'j') | Command("imath") => Scalar::atom("i"),
            Character('π') | Command("pi") => Scalar::atom("pi"),
            Command("sqrt") => self.argument()?.apply("sqrt"),
            Command(name) if is_fraction(name) => self.argument()?.combine(Operator::Over, &self.argument()?)?,
            Command(function) => self.function(if function == "ln" { "log" } else { function })?,
            _ => return self.cursor.unexpected(),
        })
    }

    /// Only with its argument enclosed, since `\cos \pi/3` and `\cos \pi i` leave its end open.
    fn function(&mut self, name: &str) -> Result<Scalar> {
        let is_enclosed = match self.cursor.peek() {
            Character('{' | '(') => true,
            Command(next) => is_fraction(next),
            _ => false,
        };
        ensure!(is_enclosed, "put the argument of \\{name} in parentheses");
        let argument = if self.cursor.peek() == Character('{') { self.argument() } else { self.atom() };
        Ok(argument?.apply(name))
    }

    fn numeral(&mut self) -> Result<Scalar> {
        let touches = |distance: usize, wanted: &str| {
            let token = self.cursor.ahead(distance);
            (distance == 0 || !token.is_spaced) && matches!(token.lexeme, Character(it) if wanted.contains(it))
        };
        let run = |start: usize, wanted| start + (start..).take_while(|&distance| touches(distance, wanted)).count();
        let mut length = run(0, "0123456789.");
        // Programs print 1e-03 into formulas too, and do not mean Euler's number.
        let digits = length + 1 + usize::from(touches(length + 1, "+-"));
        if touches(length, "eE") && touches(digits, "0123456789") {
            length = run(digits, "0123456789");
        }
        let numeral = Scalar::atom(&self.cursor.spelling(length));
        self.cursor.skip(length);
        Ok(numeral)
    }
}

fn is_fraction(command: &str) -> bool {
    ["frac", "tfrac", "dfrac", "nicefrac", "sfrac"].contains(&command)
}
