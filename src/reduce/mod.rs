//! Ways to replace a family by smaller or better-scaled ones with the same JSR.

pub mod conditioning;
pub mod subspaces;

use crate::numeric::doubles::{long_entries, short_entry};
use jsr_verify::format::{Cell, Fate, Index, Table};
use jsr_verify::{Family, Meter};
use petgraph::graph::DiGraph;
use std::collections::HashMap;

/// Rescaling must shrink the largest entry by this many bits to be worth a step in the proof.
const WORTH_RESCALING: f64 = 5.0;

fn is_multiple(table: &Table, source: &Table, negate: bool, meter: &Meter) -> bool {
    let matches = |(own, other): (&Cell, &Cell)| {
        let expected = if negate { other.number.scaled(true, 0, meter) } else { Ok(other.number.clone()) };
        (own.row, own.column) == (other.row, other.column)
            && !own.number.is_interval()
            && expected.and_then(|expected| own.number.is_same(&expected, meter)).unwrap_or(false)
    };
    table.cells.len() == source.cells.len() && table.cells.iter().zip(&source.cells).all(matches)
}

/// Which matrices are zero or repeat an earlier one up to sign. None if none can be dropped.
pub fn fates(family: &Family) -> Option<Vec<Fate>> {
    let (tables, meter, mut fates) = (family.tables(), Meter::trusting(), Vec::new());
    let mut kept: HashMap<Vec<(u32, u32)>, Vec<usize>> = HashMap::new();
    for (j, table) in tables.iter().enumerate() {
        let alike =
            kept.entry(table.cells.iter().take(4096).map(|cell| (cell.row, cell.column)).collect()).or_default();
        let copy =
            |negate| alike.iter().find(|&&k| is_multiple(table, &tables[k], negate, &meter)).map(|&k| Index::of(k));
        let fate = table
            .cells
            .is_empty()
            .then_some(Fate::Zero)
            .or_else(|| copy(false).map(Fate::Same))
            .or_else(|| copy(true).map(Fate::Opposite));
        alike.extend(fate.is_none().then_some(j));
        fates.push(fate.unwrap_or(Fate::Keep));
    }
    if !fates.contains(&Fate::Keep) {
        fates[0] = Fate::Keep;
    }
    fates.iter().any(|&fate| fate != Fate::Keep).then_some(fates)
}

/// The coordinates of each diagonal block of the finest triangular form that a permutation gives.
pub fn permutation_blocks(family: &Family) -> Vec<Vec<Index>> {
    let d = family.dimension();
    // A reducible matrix has at least d − 1 zeros.
    if family.tables().iter().any(|table| table.cells.len() + d > d * d + 1) {
        return vec![(0..d).map(Index::of).collect()];
    }
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = (0..d).map(|_| graph.add_node(())).collect();
    for cell in family.tables().iter().flat_map(|table| &table.cells) {
        graph.add_edge(nodes[cell.row as usize], nodes[cell.column as usize], ());
    }
    let block = |mut nodes: Vec<petgraph::graph::NodeIndex>| {
        nodes.sort();
        nodes.iter().map(|node| Index::of(node.index())).collect()
    };
    petgraph::algo::kosaraju_scc(&graph).into_iter().rev().map(block).collect()
}

/// Powers of two that even out the rows and columns of a badly scaled family, by Osborne's iteration on the
/// logarithms of the entries. The family must have one block.
pub fn scaling(family: &Family) -> Option<Vec<i32>> {
    let (d, long) = (family.dimension(), long_entries(family, 64));
    let cells = || family.tables().iter().flat_map(|table| &table.cells);
    let bits = |cell: &Cell| match short_entry(&cell.number) {
        Some(value) => f64::from((value.abs().to_bits() >> 52) as u32) - 1022.0,
        None => long[&cell.number].0.iter().filter_map(rug::Float::get_exp).max().map_or(-1e9, f64::from),
    };
    let sweep = |exponents: &[f64]| {
        let (mut rows, mut columns, mut top) = (vec![f64::MIN; d], vec![f64::MIN; d], f64::MIN);
        for cell in cells() {
            let (i, k) = (cell.row as usize, cell.column as usize);
            let size = bits(cell) + exponents[k] - exponents[i];
            top = top.max(size);
            if i != k {
                (rows[i], columns[k]) = (rows[i].max(size), columns[k].max(size));
            }
        }
        (rows.iter().zip(&columns).map(|(row, column)| row - column).collect::<Vec<f64>>(), top)
    };
    let mut exponents = vec![0.0; d];
    let (mut imbalance, before) = sweep(&exponents);
    let mut top = before;
    for _ in 0..(100_000_000 / cells().count().max(1)).clamp(8, 2000) {
        if crate::numeric::largest(&imbalance) <= if top == before { 2.0 * WORTH_RESCALING } else { 0.05 } {
            break;
        }
        crate::numeric::add_multiple(&mut exponents, 0.25, &imbalance);
        (imbalance, top) = sweep(&exponents);
    }
    (top <= before - WORTH_RESCALING).then(|| exponents.iter().map(|exponent| exponent.round() as i32).collect())
}
