//! Elements of a field of radicals, written as a user would write them.

use super::field::{Element, NumberField};
use super::linear::{Field, Rationals, inverse};
use jsr_verify::format::Number;
use rug::Rational;

/// A basis of a field over the rationals, of products of radicals.
#[derive(Clone)]
pub struct Spelling {
    /// Each as an element, and as its factors with a `*` before each.
    monomials: Vec<(Element, String)>,
    /// Each power of the field's generator as a combination of them.
    powers: Vec<Vec<Rational>>,
}

impl Spelling {
    pub fn of_rationals() -> Self {
        Self { monomials: vec![(vec![1.into()], String::new())], powers: vec![vec![1.into()]] }
    }

    /// For the larger field that a radical generates with this one, whose generator is `below` there.
    pub fn extended(&self, field: &NumberField, below: &Element, radical: &Element, text: &str) -> Option<Self> {
        let mut monomials = Vec::new();
        for (exponent, power) in field.powers(radical, field.degree() / self.monomials.len()).iter().enumerate() {
            let factor = match exponent {
                0 => String::new(),
                1 => format!("*{text}"),
                _ => format!("*({text})^{exponent}"),
            };
            for (old, factors) in &self.monomials {
                monomials.push((field.multiply(&field.substitute(old, below), power), format!("{factors}{factor}")));
            }
        }
        let mut rows: Vec<Element> = monomials.iter().map(|(element, _)| element.clone()).collect();
        rows.iter_mut().for_each(|row| row.resize(field.degree(), Rational::new()));
        Some(Self { monomials, powers: inverse(&Rationals, &rows)? })
    }

    /// Such as `1/2-3*sqrt(2)`.
    pub fn of(&self, x: &Element) -> Number {
        let mut weights = vec![Rational::new(); self.monomials.len()];
        for (coefficient, power) in x.iter().zip(&self.powers) {
            Rationals.subtract_multiple(&mut weights, &-coefficient.clone(), power);
        }
        let mut text = String::new();
        for (weight, (_, factors)) in weights.iter().zip(&self.monomials).filter(|(weight, _)| !weight.is_zero()) {
            let sign = if text.is_empty() || weight.is_negative() { "" } else { "+" };
            text += &format!("{sign}{weight}{factors}");
        }
        if text.is_empty() { Number::ZERO } else { Number::from_text(&text) }
    }
}
