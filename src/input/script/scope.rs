//! The variables of a script.

use super::value::Value;
use crate::input::error::{Result, ensure, quote, refusal};

/// A dictionary of lists of matrices has four levels.
const DEEPEST_VALUE: usize = 8;

pub struct Binding {
    /// Empty for an expression that is not assigned.
    pub name: String,
    pub value: Value,
    pub line: usize,
    pub is_used: bool,
}

#[derive(Default)]
pub struct Scope {
    pub bindings: Vec<Binding>,
}

impl Scope {
    fn position(&self, name: &str) -> Option<usize> {
        self.bindings.iter().rposition(|binding| binding.name == name && !name.is_empty())
    }

    pub fn has(&self, name: &str) -> bool {
        self.position(name).is_some()
    }

    /// The value of a variable, which from now on counts as an ingredient of another.
    pub fn consult(&mut self, name: &str) -> Option<&Value> {
        let position = self.position(name)?;
        self.bindings[position].is_used = true;
        Some(&self.bindings[position].value)
    }

    pub fn assign(&mut self, name: &str, value: Value, line: usize) -> Result<()> {
        ensure!(!value.nests_deeper_than(DEEPEST_VALUE), "lists nest more than {DEEPEST_VALUE} deep");
        let binding = Binding { name: name.into(), value, line, is_used: false };
        let Some(position) = self.position(name) else {
            self.bindings.push(binding);
            return Ok(());
        };
        let old = &mut self.bindings[position];
        let is_lost = !old.is_used && old.value.depth() > 1 && !old.value.is_zero();
        ensure!(!is_lost, "{} replaces the matrix on line {}; give each its own name", quote(name), old.line);
        *old = binding;
        Ok(())
    }

    pub fn length(&self, name: &str) -> usize {
        self.position(name).and_then(|position| self.bindings[position].value.items()).map_or(0, <[Value]>::len)
    }

    /// `M{k} = A`, counted from 1: the next matrix of a list, or one in place of zeros that only made room for it.
    pub fn assign_item(&mut self, name: &str, index: usize, value: Value, line: usize) -> Result<()> {
        const IN_ORDER: &str = "cannot follow this assignment; fill a list of whole matrices in order, from 1";
        let position = self.position(name).unwrap_or(self.bindings.len());
        if position == self.bindings.len() {
            self.assign(name, Value::Array(Vec::new()), line)?;
        }
        ensure!(!value.nests_deeper_than(2), "{IN_ORDER}");
        let binding = &mut self.bindings[position];
        let (Value::Array(items) | Value::List(items)) = &mut binding.value else { return refusal!("{IN_ORDER}") };
        // Where lists are shared and not copied, an earlier use would change too.
        ensure!(!binding.is_used && items.iter().all(|item| item.depth() == 2), "{IN_ORDER}");
        let rows = value.grid()?;
        if index == items.len() + 1 {
            items.push(rows.into());
            return Ok(());
        }
        let Some(old) = index.checked_sub(1).and_then(|k| items.get_mut(k)) else { return refusal!("{IN_ORDER}") };
        let is_room = old.items().is_some_and(|old| old.len() == rows.len()) && old.is_zero();
        ensure!(is_room, "{IN_ORDER}");
        *old = rows.into();
        Ok(())
    }
}
