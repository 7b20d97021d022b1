//! Parentheses, brackets and braces: tuples, lists, matrices, cell arrays and dictionaries.

use super::language::Language;
use super::parser::{Parser, Within};
use super::token::{Gap, Lexeme};
use super::value::{Grid, Value};
use crate::input::error::{Result, ensure, quote, refusal};

/// The items between the brackets of MATLAB or Julia, and how they were written.
#[derive(Default)]
struct Layout {
    rows: Grid,
    has_semicolons: bool,
    /// Whether anything but a comma parts two items.
    has_gaps: bool,
    has_commas: bool,
    /// Whether some item does not start with a bracket of its own.
    has_bare_items: bool,
}

fn height(value: &Value) -> usize {
    value.items().map_or(1, <[Value]>::len)
}

impl Parser<'_> {
    /// A grouped expression, or a tuple.
    pub fn parentheses(&mut self) -> Result<Value> {
        self.expect("(")?;
        let first = self.expression(Within::Enclosure)?;
        if self.has_tuples() && self.eat(",") {
            return Ok(Value::List([vec![first], self.items(")")?].concat()));
        }
        self.expect(")")?;
        Ok(if let Value::Scalar(scalar) = first { Value::Scalar(scalar.parenthesised()) } else { first })
    }

    pub fn has_tuples(&self) -> bool {
        self.language.is_python() || self.language == Language::Julia
    }

    pub fn brackets(&mut self) -> Result<Value> {
        if matches!(self.language, Language::R | Language::Mathematica) {
            return self.unexpected();
        }
        self.expect("[")?;
        match self.language {
            Language::Matlab => self.matlab_matrix(),
            Language::Julia => self.julia_array(),
            Language::NumpyPrint => self.printed_array(),
            _ => {
                let items = self.items("]")?;
                // Sage shows a row as [1 -2], which is no difference.
                let could_be_row = self.is_guess() && self.depth == 1 && matches!(items[..], [Value::Scalar(_)]);
                ensure!(!could_be_row, "a list of one number is no matrix");
                Ok(Value::List(items))
            }
        }
    }

    pub fn braces(&mut self) -> Result<Value> {
        match self.language {
            Language::Matlab => self.cell_array(),
            Language::Mathematica => self.expect("{").and_then(|()| self.items("}")).map(Value::Array),
            Language::Json | Language::Python | Language::Sage => self.dictionary(),
            _ => self.unexpected(),
        }
    }

    /// Items with commas between them, up to the closing symbol.
    fn items(&mut self, close: &str) -> Result<Vec<Value>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(self.expression(Within::Enclosure)?);
            if !self.peek().is(close) {
                self.expect(",")?;
            }
        }
        Ok(items)
    }

    /// NumPy closes every row with a bracket, and wraps long rows anywhere.
    fn printed_array(&mut self) -> Result<Value> {
        if self.depth == 1 && !self.peek().is("[") {
            return self.unexpected();
        }
        let mut items = Vec::new();
        while !self.eat("]") {
            if !items.is_empty() && self.peek().gap == Gap::None {
                return self.unexpected();
            }
            items.push(self.expression(Within::Row)?);
        }
        Ok(Value::Array(items))
    }

    fn matlab_matrix(&mut self) -> Result<Value> {
        let layout = self.layout()?;
        // MATLAB would join [[1, 2], [3, 4]] into one row, which nobody who types it means.
        let is_nested_list = layout.has_commas && !layout.has_bare_items && !layout.has_semicolons;
        if is_nested_list && layout.rows.iter().any(|row| row.len() > 1 && height(&row[0]) == 1) {
            return refusal!(
                "MATLAB joins nested lists into one row; part rows with semicolons, or give --format python"
            );
        }
        let has_remainder =
            || self.after_next_token().strip_prefix('%').is_some_and(|rest| rest.trim().parse::<u32>().is_ok());
        ensure!(
            !(is_nested_list && self.depth == 1 && self.is_guess() && has_remainder()),
            "the % could start a comment or take a remainder; if it is a comment, give --format matlab"
        );
        self.expect("]")?;
        self.concatenate(layout)
    }

    fn julia_array(&mut self) -> Result<Value> {
        let mut pages = vec![self.layout()?];
        while self.eat(";;;") {
            pages.push(self.layout()?);
        }
        self.expect("]")?;
        if pages.len() > 1 {
            return pages.into_iter().map(|page| self.concatenate(page)).collect::<Result<_>>().map(Value::Array);
        }
        let mut layout = pages.remove(0);
        if !layout.has_gaps && !layout.has_semicolons {
            return Ok(Value::List(layout.rows.concat()));
        }
        for item in layout.rows.iter_mut().flatten().filter(|item| matches!(item, Value::List(_))) {
            let is_column = item.depth() == 1 && !self.is_guess();
            ensure!(is_column, "a comma is missing between lists; if they are Julia's columns, give --format julia");
            *item = item.clone().upright()?;
        }
        self.concatenate(layout)
    }

    fn concatenate(&self, layout: Layout) -> Result<Value> {
        // Displays put brackets into brackets without joining them.
        let is_printed = self.is_guess() && !layout.has_semicolons && !layout.has_bare_items && layout.rows.len() > 1;
        ensure!(
            !(is_printed && layout.rows.iter().any(|row| row.len() == 1 && height(&row[0]) > 1)),
            "matrices below each other could be a list or one taller matrix; part them with commas or semicolons"
        );
        ensure!(
            !(is_printed && layout.rows.iter().any(|row| row.len() > 1)),
            "brackets side by side could be blocks, or Sage's display of a list; put the matrices below each other"
        );
        Value::from_blocks(layout.rows)
    }

    fn cell_array(&mut self) -> Result<Value> {
        self.expect("{")?;
        let Layout { rows, has_semicolons, .. } = self.layout()?;
        self.expect("}")?;
        let is_grid = has_semicolons && rows.len() > 1 && rows.iter().any(|row| row.len() > 1);
        ensure!(!is_grid, "a cell array with both rows and columns leaves the order open; write it as one row");
        Ok(Value::Array(rows.into_iter().flatten().collect()))
    }

    fn layout(&mut self) -> Result<Layout> {
        let mut layout = Layout::default();
        let mut row = Vec::new();
        let mut after_comma = false;
        while !["]", "}", ";;;"].iter().any(|close| self.peek().is(close)) {
            if self.eat(";") {
                layout.has_semicolons = true;
                layout.rows.extend((!row.is_empty()).then(|| std::mem::take(&mut row)));
                continue;
            }
            // How Julia shows a matrix of one column.
            if self.peek().is(";;") && self.ahead(1).is("]") {
                layout.has_semicolons = true;
                self.skip(1);
                break;
            }
            if !row.is_empty() {
                layout.has_gaps |= !after_comma;
                layout.has_commas |= after_comma;
                match self.peek().gap {
                    // Julia goes on with a list after a comma, where MATLAB starts a row.
                    Gap::Newline if !after_comma || self.language == Language::Matlab => {
                        layout.rows.push(std::mem::take(&mut row));
                    }
                    Gap::None if !after_comma => return self.unexpected(),
                    _ => {}
                }
            }
            layout.has_bare_items |= !self.peek().is("[");
            row.push(self.expression(Within::Row)?);
            after_comma = self.eat(",");
        }
        layout.rows.extend((!row.is_empty()).then_some(row));
        Ok(layout)
    }

    fn dictionary(&mut self) -> Result<Value> {
        self.expect("{")?;
        let mut members: Vec<(String, Value)> = Vec::new();
        while !self.eat("}") {
            let key = match self.peek().lexeme {
                Lexeme::Text(key) | Lexeme::Name(key) => key,
                Lexeme::Number(_) if self.ahead(1).is(":") => self.source(1),
                _ => return self.unexpected(),
            };
            ensure!(members.iter().all(|(known, _)| known != key), "gives {} twice", quote(key));
            self.skip(1);
            self.expect(":")?;
            members.push((key.into(), self.expression(Within::Enclosure)?));
            if !self.peek().is("}") {
                self.expect(",")?;
            }
        }
        // An empty one is there to be filled by number.
        Ok(if members.is_empty() { Value::List(Vec::new()) } else { Value::Dictionary(members) })
    }
}
