//! Powers of two that even out the rows and columns of a badly scaled family, by Osborne's iteration on the
//! logarithms of the entries, which may be far outside the range of doubles.

use crate::deadline::Deadline;
use crate::numeric::convert::short_entry;
use crate::numeric::doubles::long_entries;
use crate::numeric::{add_multiple, largest};
use jsr_verify::Family;
use jsr_verify::format::Cell;

/// Rescaling must shrink the largest entry by this many bits to be worth a step in the proof.
const WORTH_RESCALING: f64 = 5.0;
/// Once it is under way, it goes on to this imbalance in bits.
const BALANCED: f64 = 0.05;
/// Half the imbalance would even out one coordinate. All move at once, so each goes half of that way.
const STEP: f64 = 0.25;
/// Entries that the sweeps may visit, which takes about 0.2 s, and the bounds on their number.
const MOST_VISITS: usize = 50_000_000;
const LEAST_SWEEPS: usize = 8;
const MOST_SWEEPS: usize = 2000;
/// Far below the exponent of any entry, for one that is zero.
const NO_BITS: f64 = -1e9;

struct Sweep {
    /// For each coordinate, by how many bits its row's largest entry exceeds its column's.
    imbalance: Vec<f64>,
    largest_entry: f64,
}

/// `entries` gives each cell with its binary exponent.
fn sweep<'a>(entries: impl Iterator<Item = (&'a Cell, f64)>, exponents: &[f64]) -> Sweep {
    let mut rows = vec![f64::MIN; exponents.len()];
    let mut columns = rows.clone();
    let mut largest_entry = f64::MIN;
    for (cell, bits) in entries {
        let i = cell.row as usize;
        let k = cell.column as usize;
        let size = bits + exponents[k] - exponents[i];
        largest_entry = largest_entry.max(size);
        if i != k {
            rows[i] = rows[i].max(size);
            columns[k] = columns[k].max(size);
        }
    }
    Sweep { imbalance: rows.iter().zip(&columns).map(|(row, column)| row - column).collect(), largest_entry }
}

/// For a family of one block. None if it is well enough scaled.
pub fn scaling(family: &Family, deadline: &Deadline) -> Option<Vec<i32>> {
    const EXPONENT_BIAS: f64 = 1022.0;
    let long = long_entries(family, u64::BITS);
    let cells = || family.tables().iter().flat_map(|table| &table.cells);
    let bits = |cell: &Cell| match short_entry(&cell.number) {
        Some(value) => (value.abs().to_bits() >> (f64::MANTISSA_DIGITS - 1)) as f64 - EXPONENT_BIAS,
        None => long[&cell.number].0.iter().filter_map(rug::Float::get_exp).max().map_or(NO_BITS, f64::from),
    };
    let mut exponents = vec![0.0; family.dimension()];
    let mut state = sweep(cells().map(|cell| (cell, bits(cell))), &exponents);
    if largest(&state.imbalance) <= 2.0 * WORTH_RESCALING {
        return None;
    }
    let before = state.largest_entry;
    let all_bits: Vec<f64> = cells().map(bits).collect();
    for _ in 0..(MOST_VISITS / all_bits.len().max(1)).clamp(LEAST_SWEEPS, MOST_SWEEPS) {
        if largest(&state.imbalance) <= BALANCED || deadline.has_passed() {
            break;
        }
        add_multiple(&mut exponents, STEP, &state.imbalance);
        state = sweep(cells().zip(all_bits.iter().copied()), &exponents);
    }
    let is_worth_it = state.largest_entry <= before - WORTH_RESCALING;
    is_worth_it.then(|| exponents.iter().map(|exponent| exponent.round() as i32).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::family;

    #[test]
    fn only_a_badly_scaled_family_is_rescaled() {
        let exponents = scaling(&family("{[2 1e200; -1e-200 2]}"), &Deadline::never()).unwrap();
        assert!((exponents[0] - exponents[1] - 664).abs() <= 1);
        assert_eq!(scaling(&family("{[2 10; -1 2]}"), &Deadline::never()), None);
    }
}
