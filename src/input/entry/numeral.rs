//! Numerals such as `1.5e-3`, `1d-3`, `1.5*^-3`, `2j` and `3L`.

use std::borrow::Cow;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Numeral<'a> {
    /// In the verifier's grammar.
    pub spelling: Cow<'a, str>,
    /// The `i`, `j` or `im` of an imaginary numeral.
    pub unit: Option<&'a str>,
}

pub fn is_name_letter(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

fn after_digits(text: &str) -> &str {
    text.trim_start_matches(|letter: char| letter.is_ascii_digit())
}

impl<'a> Numeral<'a> {
    /// The numeral that the text starts with, and the rest. An exponent may follow any of the markers.
    pub fn split(text: &'a str, markers: &[&str]) -> Option<(Self, &'a str)> {
        if !text.strip_prefix('.').unwrap_or(text).starts_with(|first: char| first.is_ascii_digit()) {
            return None;
        }
        let mut rest = after_digits(text);
        if let Some(fraction) = rest.strip_prefix('.').filter(|fraction| !fraction.starts_with("..")) {
            rest = after_digits(fraction);
        }
        let mut spelling = Cow::from(&text[..text.len() - rest.len()]);
        // Mathematica's mark of precision, as in 1.5`20.
        if let Some(precision) = rest.strip_prefix('`') {
            rest = precision.trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == '.');
        }
        if let Some(signed) = markers.iter().find_map(|marker| rest.strip_prefix(marker)) {
            let unsigned = signed.strip_prefix(['+', '-']).unwrap_or(signed);
            if after_digits(unsigned).len() < unsigned.len() {
                rest = after_digits(unsigned);
                spelling = format!("{spelling}e{}", &signed[..signed.len() - rest.len()]).into();
            }
        }
        let after_suffix = rest.trim_start_matches(is_name_letter);
        Some(match &rest[..rest.len() - after_suffix.len()] {
            unit @ ("i" | "j" | "J" | "im") => (Self { spelling: spelling + "i", unit: Some(unit) }, after_suffix),
            "L" => (Self { spelling, unit: None }, after_suffix),
            _ => (Self { spelling, unit: None }, rest),
        })
    }
}
