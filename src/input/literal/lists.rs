//! Brackets and braces: matrices, lists, cell arrays and dictionaries.

use super::parser::{Parser, Within};
use super::token::{Gap, Lexeme};
use super::value::{Grid, Value};
use crate::input::error::{Result, ensure, quote};

/// The items between brackets, and how they were parted.
#[derive(Default)]
struct Layout {
    rows: Grid,
    has_semicolons: bool,
    has_spaces: bool,
}

impl Parser<'_> {
    /// After `[`. Commas alone make a list, as in Python; anything else concatenates, as in MATLAB and Julia.
    pub fn brackets(&mut self, outer: Within) -> Result<Value> {
        let mut pages = vec![self.layout(Within::Brackets, outer)?];
        while self.eat(";;;") {
            pages.push(self.layout(Within::Brackets, outer)?);
        }
        self.expect("]")?;
        if pages.len() > 1 {
            return pages.into_iter().map(|page| Value::from_blocks(page.rows)).collect::<Result<_>>().map(Value::List);
        }
        let Layout { rows, has_semicolons, has_spaces } = pages.remove(0);
        let is_square = |item: &Value| matches!(item, Value::List(rows) if matches!(rows.first(), Some(Value::List(row)) if row.len() == rows.len()));
        // NumPy prints the matrices of an array below each other, with no commas.
        let is_printed_stack = rows.iter().all(|row| matches!(&row[..], [item] if is_square(item)));
        let is_vector = rows.len() == 1 && rows[0].iter().all(|item| item.depth() == 0);
        if !has_semicolons && (rows.len() == 1 && !has_spaces || is_vector || is_printed_stack) {
            return Ok(Value::List(rows.into_iter().flatten().collect()));
        }
        Value::from_blocks(rows)
    }

    /// After `{`: a Mathematica list, a MATLAB cell array or a dictionary.
    pub fn braces(&mut self) -> Result<Value> {
        if matches!(self.peek().lexeme, Lexeme::Text(_) | Lexeme::Name(_)) && self.ahead(1).is(":") {
            return self.dictionary();
        }
        let Layout { rows, has_semicolons, .. } = self.layout(Within::Braces, Within::Braces)?;
        self.expect("}")?;
        let is_grid = has_semicolons && rows.len() > 1 && rows.iter().any(|row| row.len() > 1);
        ensure!(!is_grid, "a cell array with both rows and columns leaves the order open; write it as one row");
        Ok(Value::List(rows.into_iter().flatten().collect()))
    }

    fn layout(&mut self, within: Within, outer: Within) -> Result<Layout> {
        let mut layout = Layout::default();
        let (mut row, mut after_comma) = (Vec::<Value>::new(), false);
        while !["]", "}", ";;;"].iter().any(|close| self.peek().is(close)) {
            if self.eat(";") {
                ensure!(!self.peek().is(";") || self.peek().gap != Gap::None, "cannot follow ;; so write the rows out");
                layout.has_semicolons = true;
                layout.rows.extend((!row.is_empty()).then(|| std::mem::take(&mut row)));
                continue;
            }
            if let Some(last) = row.last() {
                // After a comma, a line end starts a row in MATLAB and means nothing in a nested Python list.
                let may_be_matlab = last.depth() == 0 && within == Within::Brackets && outer != Within::Brackets;
                match self.peek().gap {
                    Gap::Newline if !after_comma || may_be_matlab => layout.rows.push(std::mem::take(&mut row)),
                    _ if after_comma => {}
                    Gap::Space => layout.has_spaces = true,
                    _ => return self.unexpected(),
                }
            }
            // In a cell array, [1 2] is a matrix of one row and not a row of a matrix.
            let is_cell = within == Within::Braces && self.peek().is("[");
            let item = self.expression(within)?;
            row.push(if is_cell && item.depth() == 1 { Value::List(vec![item]) } else { item });
            after_comma = self.eat(",");
        }
        layout.rows.extend((!row.is_empty()).then_some(row));
        Ok(layout)
    }

    fn dictionary(&mut self) -> Result<Value> {
        let mut members: Vec<(String, Value)> = Vec::new();
        while !self.eat("}") {
            let (Lexeme::Text(key) | Lexeme::Name(key)) = self.peek().lexeme else { return self.unexpected() };
            ensure!(members.iter().all(|(known, _)| known != key), "gives {} twice", quote(key));
            self.skip(1);
            self.expect(":")?;
            members.push((key.into(), self.expression(Within::Parentheses)?));
            if !self.peek().is("}") {
                self.expect(",")?;
            }
        }
        Ok(Value::Dictionary(members))
    }
}
