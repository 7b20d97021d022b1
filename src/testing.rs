//! Families for unit tests.

use jsr_verify::Family;

pub fn family(text: &str) -> Family {
    crate::input::parse(text, &Default::default()).unwrap().family
}
