//! Matrices that add nothing to a family: zero, and those that repeat another up to sign.

use jsr_verify::format::{Cell, Fate, Index, Table};
use jsr_verify::{Family, Meter};
use std::collections::HashMap;

/// Matrices are compared only if this many of their first entries are in the same places.
const PATTERN_LENGTH: usize = 4096;

fn is_copy(table: &Table, source: &Table, negate: bool) -> bool {
    let meter = Meter::trusting();
    let matches = |(own, other): (&Cell, &Cell)| {
        let expected = if negate { other.number.scaled(true, 0, &meter) } else { Ok(other.number.clone()) };
        (own.row, own.column) == (other.row, other.column)
            && !own.number.is_interval()
            && expected.and_then(|expected| own.number.is_same(&expected, &meter)).unwrap_or(false)
    };
    table.cells.len() == source.cells.len() && table.cells.iter().zip(&source.cells).all(matches)
}

/// The places of the first entries, and the modulus of the first one in single precision, where copies agree.
fn pattern(table: &Table) -> (Vec<(u32, u32)>, Option<u32>) {
    let places = table.cells.iter().take(PATTERN_LENGTH).map(|cell| (cell.row, cell.column)).collect();
    let first = table.cells.first().map(|cell| crate::numeric::convert::double(&cell.number).abs() as f32);
    (places, first.map(f32::to_bits))
}

/// None if no matrix can be dropped.
pub fn fates(family: &Family) -> Option<Vec<Fate>> {
    let tables = family.tables();
    let mut kept: HashMap<_, Vec<usize>> = HashMap::new();
    let mut fates = Vec::new();
    for (j, table) in tables.iter().enumerate() {
        let alike = kept.entry(pattern(table)).or_default();
        let source = |negate| alike.iter().find(|&&k| is_copy(table, &tables[k], negate)).map(|&k| Index::of(k));
        let fate = match table.cells.is_empty() {
            true => Fate::Zero,
            false => source(false).map(Fate::Same).or_else(|| source(true).map(Fate::Opposite)).unwrap_or(Fate::Keep),
        };
        if fate == Fate::Keep {
            alike.push(j);
        }
        fates.push(fate);
    }
    if !fates.contains(&Fate::Keep) {
        fates[0] = Fate::Keep;
    }
    fates.iter().any(|&fate| fate != Fate::Keep).then_some(fates)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::family;

    #[test]
    fn copies_are_found_by_value() {
        let found =
            fates(&family(r#"[[["1/2", 1], [0, 1]], [[0, 0], [0, 0]], [[-0.5, -1], [0, -1]], [[0.5, 1], [0, 2]]]"#));
        assert_eq!(found, Some(vec![Fate::Keep, Fate::Zero, Fate::Opposite(Index(1)), Fate::Keep]));
    }
}
