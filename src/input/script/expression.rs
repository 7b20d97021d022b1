//! Operators, evaluated as they are read.

use super::language::Language;
use super::parser::{Origin, Parser, Within};
use super::token::{Gap, Lexeme, Token};
use super::value::Value;
use crate::input::entry::scalar::{Operator, Scalar};
use crate::input::error::{Locate, Result, ensure};

const DEEPEST_NESTING: usize = 64;
/// An entry that is computed takes about so many times the memory and time of one that is copied.
const COST_OF_ARITHMETIC: usize = 2;

impl Parser<'_> {
    pub fn expression(&mut self, within: Within) -> Result<Value> {
        let line = self.peek().line;
        let mut value = self.sum(within).on_line(line)?;
        if self.eat("±") {
            let radius = self.sum(within)?;
            value = self.combine(&value, Operator::PlusMinus, &radius).on_line(line)?;
        }
        if self.language == Language::Mathematica && self.eat("//") {
            match self.peek().lexeme {
                Lexeme::Name("MatrixForm") => self.skip(1),
                _ => return self.program(&format!("// {}", jsr_verify::escape(self.source(1), 60))),
            }
        }
        Ok(value)
    }

    /// Whether a line end stands here and ends the expression.
    fn is_at_end(&self, within: Within) -> bool {
        self.peek().gap == Gap::Newline && within != Within::Enclosure
    }

    /// Whether the sign here belongs to the next entry, as in `[1 -2]`. NumPy prints one entry as `1. -2.j`.
    fn signs_next_entry(&self, within: Within) -> bool {
        let is_imaginary = matches!(&self.ahead(1).lexeme, Lexeme::Number(numeral) if numeral.unit.is_some());
        let completes_entry = self.language == Language::NumpyPrint && is_imaginary;
        within == Within::Row && self.peek().gap == Gap::Space && self.ahead(1).gap == Gap::None && !completes_entry
    }

    fn sum(&mut self, within: Within) -> Result<Value> {
        let mut value = self.product(within)?;
        while !self.is_at_end(within) && !self.signs_next_entry(within) {
            let operator = match self.peek().lexeme {
                Lexeme::Symbol("+") => Operator::Plus,
                Lexeme::Symbol("-") => Operator::Minus,
                _ => break,
            };
            self.skip(1);
            let term = self.product(within)?;
            value = self.combine(&value, operator, &term)?;
        }
        Ok(value)
    }

    fn product(&mut self, within: Within) -> Result<Value> {
        let is_power = |value: &Value| matches!(value, Value::Scalar(scalar) if scalar.is_power());
        let mut value = self.range(within)?;
        let mut after_slash = false;
        let mut after_power = is_power(&value);
        while !self.is_at_end(within) {
            let operator = if self.eat("*") {
                Operator::Times
            } else if self.eat("/") {
                Operator::Over
            } else if self.language == Language::Julia && self.eat("//") {
                ensure!(!after_slash, "a/b//c is easily misread; add parentheses");
                Operator::Over
            } else if self.implies_product(within, &value) {
                let is_ambiguous = self.peek().gap == Gap::None && (after_slash || after_power);
                ensure!(!is_ambiguous, "the languages differ on 1/2x and 2^3x; write the * and add parentheses");
                Operator::Times
            } else {
                break;
            };
            let factor = self.range(within)?;
            after_slash = operator == Operator::Over;
            after_power = is_power(&factor);
            value = self.combine(&value, operator, &factor)?;
        }
        Ok(value)
    }

    /// `2pi` and `2√3` anywhere, Julia's `2(1 + x)`, and Mathematica's `2 Sqrt[3]`.
    fn implies_product(&self, within: Within, left: &Value) -> bool {
        let Token { lexeme, gap, .. } = self.peek();
        let is_mathematica = self.language == Language::Mathematica;
        let opens_factor = match lexeme {
            // 1E is an exponent cut short, and no multiple of Euler's number.
            Lexeme::Name("E" | "e") => *gap != Gap::None,
            Lexeme::Name(_) | Lexeme::Symbol("√") => true,
            // In pasted text, 1.23(4) is as likely to be a measurement.
            Lexeme::Symbol("(") if self.origin == Origin::Pasted && self.ahead(2).is(")") => false,
            Lexeme::Symbol("(") => is_mathematica || self.language == Language::Julia,
            Lexeme::Symbol("[") => self.language == Language::Julia,
            Lexeme::Symbol("{") => is_mathematica,
            _ => false,
        };
        let may_be_spaced = is_mathematica && within != Within::Row;
        opens_factor && matches!(left, Value::Scalar(_)) && (*gap == Gap::None || may_be_spaced)
    }

    /// R's `1:4`.
    fn range(&mut self, within: Within) -> Result<Value> {
        let first = self.factor(within)?;
        if self.language != Language::R || !self.eat(":") {
            return Ok(first);
        }
        let last = self.factor(within)?;
        let (Some(first), Some(last)) = (first.scalar()?.integer(), last.scalar()?.integer()) else {
            return self.program("a range between numbers that are not whole");
        };
        self.allowance.spend(&[usize::try_from(first.abs_diff(last)).unwrap_or(usize::MAX), COST_OF_ARITHMETIC])?;
        let mut entries: Vec<Value> =
            (first.min(last)..=first.max(last)).map(|k| Value::Scalar(Scalar::of_integer(k))).collect();
        if first > last {
            entries.reverse();
        }
        Ok(Value::Array(entries))
    }

    fn factor(&mut self, within: Within) -> Result<Value> {
        self.signed(|parser| {
            let is_julia_imaginary = matches!(&parser.peek().lexeme, Lexeme::Number(it) if it.unit == Some("im"));
            let base = parser.postfixed(within)?;
            if parser.is_at_end(within) || !parser.eat("^") {
                return Ok(base);
            }
            let exponent = parser.signed(|parser| parser.postfixed(within))?;
            let is_ambiguous = parser.peek().is("^") || is_julia_imaginary;
            ensure!(!is_ambiguous, "the languages differ on a^b^c and 2im^2; add parentheses");
            parser.combine(&base, Operator::Power, &exponent)
        })
    }

    fn signed(&mut self, operand: impl FnOnce(&mut Self) -> Result<Value>) -> Result<Value> {
        let mut is_negative = false;
        while self.peek().is("-") || self.peek().is("+") {
            is_negative ^= self.peek().is("-");
            self.skip(1);
        }
        let value = operand(self)?;
        if !is_negative {
            return Ok(value);
        }
        if self.has_narrow_types && value.depth() > 0 {
            return self.program("the negative of an array that may hold truth values or unsigned integers");
        }
        self.pay_for_pass(&value)?;
        value.map(&|entry| Ok(entry.negated()))
    }

    pub fn postfixed(&mut self, within: Within) -> Result<Value> {
        ensure!(self.depth < DEEPEST_NESTING, "brackets nest more than {DEEPEST_NESTING} deep");
        self.depth += 1;
        let mut value = self.atom(within)?;
        self.depth -= 1;
        loop {
            if self.language.has_adjoint() && self.peek().touches_as("'") {
                self.skip(1);
                self.pay_for_pass(&value)?;
                value = value.map(&Scalar::conjugate)?;
            } else if self.language.is_python() && self.peek().is(".") && self.ahead(1).lexeme == Lexeme::Name("T") {
                self.skip(2);
                // NumPy leaves a vector as it is, and SymPy makes a row of it.
                if value.depth() == 1 {
                    return self.program("the transpose of a vector");
                }
            } else if !self.eat(".'") {
                return Ok(value);
            }
            self.pay_for_pass(&value)?;
            value = if self.language == Language::Julia { value.upright()? } else { value }.transposed()?;
        }
    }

    /// Charges the allowance for going over all entries of a matrix.
    fn pay_for_pass(&mut self, value: &Value) -> Result<()> {
        if value.depth() == 0 { Ok(()) } else { self.allowance.spend(&[value.weight()]) }
    }

    /// Scalars have all of arithmetic. Matrices are only scaled, and added to each other.
    fn combine(&mut self, left: &Value, operator: Operator, right: &Value) -> Result<Value> {
        use Operator::{Minus, Over, Plus, Times};
        let scalars = |a: &Scalar, b: &Scalar| a.combine(operator, b);
        if matches!(left, Value::Text(_)) || matches!(right, Value::Text(_)) {
            return self.program("arithmetic on a string");
        }
        if left.depth() + right.depth() == 0 {
            return left.zip(right, &scalars);
        }
        self.refuse_list_arithmetic(left, operator, right)?;
        if self.has_narrow_types && matches!(operator, Plus | Minus) {
            return self.program("a sum of arrays that may hold truth values or small integers");
        }
        match (left.depth(), operator, right.depth()) {
            (1 | 2, Plus | Minus, depth) if depth == left.depth() => {
                self.allowance.spend(&[left.weight().max(right.weight()), COST_OF_ARITHMETIC])?;
                left.zip(right, &scalars)
            }
            (_, Times | Over, 0) => {
                self.allowance.spend(&[left.weight(), right.weight(), COST_OF_ARITHMETIC])?;
                let factor = right.scalar()?;
                left.map(&|entry| scalars(entry, &factor))
            }
            (0, Times, _) => {
                self.allowance.spend(&[left.weight(), right.weight(), COST_OF_ARITHMETIC])?;
                let factor = left.scalar()?;
                right.map(&|entry| scalars(&factor, entry))
            }
            (_, Times, _) => self.program("a product of matrices"),
            (_, Plus | Minus, _) => self.program("this sum, whose terms are not two matrices"),
            _ => self.program("a power or a quotient of matrices"),
        }
    }

    /// In Python, `[A] * 2` is `[A, A]`.
    fn refuse_list_arithmetic(&self, left: &Value, operator: Operator, right: &Value) -> Result<()> {
        let could_be_python = |list: &Value| self.language.is_python() || self.is_guess() && list.depth() > 2;
        match (left, operator, right) {
            (Value::List(_), Operator::Plus, Value::List(_)) if could_be_python(left) => {
                self.program("a sum of lists, which joins them in Python")
            }
            (list @ Value::List(_), Operator::Times, Value::Scalar(count))
            | (Value::Scalar(count), Operator::Times, list @ Value::List(_))
                if could_be_python(list) && count.integer().is_some() =>
            {
                self.program("a list times a whole number, which repeats it in Python")
            }
            _ => Ok(()),
        }
    }
}
