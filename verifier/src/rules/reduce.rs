//! Rules that hand the question to other families with the same JSR.

use super::{Conclusion, basis, components};
use crate::error::{Result, require};
use crate::family::Family;
use crate::format::v2::Proof;
use crate::format::{Cell, Fate, Index, Table};
use crate::graph::Edge;
use crate::metered::{Calculator, shape};
use crate::truth::Truth;
use std::collections::BTreeSet;

/// The families that a rule passes on, once its own conditions hold.
#[derive(Debug)]
pub struct Reduced {
    pub families: Vec<Family>,
    words: Words,
}

/// How a word of those families is spelt in the original one.
#[derive(Debug)]
enum Words {
    Same,
    Reversed,
    /// For each of the families, the position that each of its letters had.
    Renamed(Vec<Vec<usize>>),
}

/// The conditions of a reducing rule, without those of the proofs within it.
pub fn check(family: &Family, rule: &Proof, calc: Calculator) -> Result<Reduced> {
    let single = |family, words| Reduced { families: vec![family], words };
    Ok(match rule {
        Proof::Subfamily { fates, .. } => {
            let kept = kept_matrices(family, fates, calc)?;
            let (letters, edges) = kept_edges(calc.edges(family)?, fates, &kept).into_iter().unzip();
            single(calc.restricted(family, &kept, edges)?, Words::Renamed(vec![letters]))
        }
        Proof::Components { proofs, ranks } => {
            let parts = components::edges_by_rank(family, ranks, calc)?;
            shape(proofs, parts.len(), "the list of proofs")?;
            let families = parts.iter().map(|letters| components::part(family, letters, calc));
            Reduced { families: families.collect::<Result<_>>()?, words: Words::Renamed(parts) }
        }
        Proof::Transpose(_) => single(calc.transposed(family)?, Words::Reversed),
        Proof::Rescale { exponents, .. } => single(rescaled(family, exponents, calc)?, Words::Same),
        Proof::Basis { inverse, matrix, .. } => single(basis::rational(family, matrix, inverse, calc)?, Words::Same),
        Proof::ApproximateBasis { change, .. } => single(basis::approximate(family, change, calc)?, Words::Same),
        Proof::AlgebraicBasis { change, .. } => single(basis::algebraic(family, change, calc)?, Words::Same),
        Proof::Blocks(blocks) => {
            let coordinates: Vec<&[Index]> = blocks.iter().map(|block| &block.coordinates[..]).collect();
            Reduced { families: diagonal_blocks(family, &coordinates, calc)?, words: Words::Same }
        }
        _ => unreachable!("only a reducing rule is passed here"),
    })
}

impl Reduced {
    /// The conclusion about the original family, from one about each of `families`.
    pub fn conclude(&self, parts: impl IntoIterator<Item = Conclusion>) -> Conclusion {
        let mut whole = Conclusion::empty();
        for (k, mut part) in parts.into_iter().enumerate() {
            for product in &mut part.finding.products {
                product.word = self.original_word(k, &product.word);
            }
            whole = whole.joined(part);
        }
        whole
    }

    /// A word of one of `families`, as it is spelt in the original family.
    pub fn original_word(&self, part: usize, word: &[usize]) -> Vec<usize> {
        match &self.words {
            Words::Same => word.to_vec(),
            Words::Reversed => word.iter().rev().copied().collect(),
            Words::Renamed(letters) => word.iter().map(|&letter| letters[part][letter]).collect(),
        }
    }
}

/// Condition `subfamily`: each matrix that is left out is zero, or ± one that is kept.
fn kept_matrices(family: &Family, fates: &[Fate], calc: Calculator) -> Result<Vec<usize>> {
    shape(fates, family.count(), "the list of fates")?;
    let tables = family.tables();
    for (j, (table, fate)) in tables.iter().zip(fates).enumerate() {
        let kept = |source: Index| {
            let source = source.within(tables.len(), "matrix")?;
            require!(fates[source] == Fate::Keep, Subfamily, "matrix {} copies one that is not kept", j + 1);
            Ok(&tables[source])
        };
        let is_true = match *fate {
            Fate::Keep => continue,
            Fate::Zero => calc.are_equal(table, &Table::new(table.size, Vec::new()))?,
            Fate::Same(source) => calc.are_equal(table, kept(source)?)?,
            Fate::Opposite(source) => calc.are_equal(table, &calc.negated(kept(source)?)?)?,
        };
        // Two intervals with the same spelling still vary independently.
        let is_fixed = Truth::from(!table.cells.iter().any(|cell| cell.number.is_interval()));
        require!(is_true.and(is_fixed), Subfamily, "matrix {} is not what its fate says", j + 1);
    }
    Ok((0..tables.len()).filter(|&j| fates[j] == Fate::Keep).collect())
}

/// The edges that stay, each after its position. That of a copy takes the kept matrix, unless it then repeats an edge.
fn kept_edges(edges: &[Edge], fates: &[Fate], kept: &[usize]) -> Vec<(usize, Edge)> {
    let mut seen: BTreeSet<Edge> = edges.iter().copied().filter(|edge| fates[edge.matrix] == Fate::Keep).collect();
    let relabelled = |(letter, &edge): (usize, &Edge)| {
        let edge = match fates[edge.matrix] {
            Fate::Keep => edge,
            Fate::Zero => return None,
            Fate::Same(source) | Fate::Opposite(source) => {
                Some(Edge { matrix: source.0 as usize - 1, ..edge }).filter(|&edge| seen.insert(edge))?
            }
        };
        Some((letter, Edge { matrix: kept.partition_point(|&j| j < edge.matrix), ..edge }))
    };
    edges.iter().enumerate().filter_map(relabelled).collect()
}

/// D⁻¹AD for D = diag(2^exponents).
pub fn rescaled(family: &Family, exponents: &[i32], calc: Calculator) -> Result<Family> {
    shape(exponents, family.dimension(), "the list of exponents")?;
    calc.shifted(family, |row, column| i64::from(exponents[column]) - i64::from(exponents[row]))
}

/// Condition `permutation`: the block of each coordinate, and its position there.
fn homes(dimension: usize, blocks: &[&[Index]]) -> Result<Vec<(usize, u32)>> {
    let listed: usize = blocks.iter().map(|block| block.len()).sum();
    require!(listed == dimension, Permutation, "the blocks list {listed} coordinates");
    let mut homes = vec![None; listed];
    for (block, coordinates) in blocks.iter().enumerate() {
        for (position, coordinate) in (0u32..).zip(*coordinates) {
            let earlier = homes[coordinate.within(listed, "coordinate")?].replace((block, position));
            require!(earlier.is_none(), Permutation, "coordinate {} is listed twice", coordinate.0);
        }
    }
    // As many distinct coordinates as the dimension: every one has a home.
    Ok(homes.into_iter().flatten().collect())
}

/// Condition `triangular`, and the family of each diagonal block.
pub fn diagonal_blocks(family: &Family, blocks: &[&[Index]], calc: Calculator) -> Result<Vec<Family>> {
    let homes = homes(family.dimension(), blocks)?;
    let size = |block: &&[Index]| u32::try_from(block.len()).expect("it is at most the dimension");
    calc.dealt_out(family, &blocks.iter().map(size).collect::<Vec<_>>(), |j, cell| {
        let (block, row) = homes[cell.row as usize];
        let (other, column) = homes[cell.column as usize];
        if block > other {
            let place = || format!("matrix {}, row {}, column {}", j + 1, cell.row + 1, cell.column + 1);
            require!(calc.is_zero(&cell.number)?, Triangular, "{} lies below the blocks and is not zero", place());
        }
        Ok((block == other).then(|| (block, Cell { row, column, number: cell.number.clone() })))
    })
}
