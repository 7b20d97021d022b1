//! Condition `capacity`: the matrices of codes that avoid a set of difference patterns.

use crate::error::{Condition, Result, escape, require};
use crate::format::{Cell, Number, Table};
use crate::limits::{Limit, Meter};
use std::collections::BTreeSet;

/// The differences that each position of a pattern matches.
fn read(pattern: &str) -> Result<Vec<&'static [i8]>> {
    let shown = || escape(pattern, 40);
    let symbol = |(position, symbol): (usize, char)| -> Result<&'static [i8]> {
        match symbol {
            '0' => Ok(&[0]),
            '+' => Ok(&[1]),
            '-' => Ok(&[-1]),
            'x' => Ok(&[1, -1]),
            _ => Err(Condition::Capacity.fail(format!(
                "symbol {} of pattern \"{}\" is not 0, +, - or x",
                position + 1,
                shown()
            ))),
        }
    };
    let symbols = pattern.chars().enumerate().map(symbol).collect::<Result<_>>()?;
    require!(pattern.contains(['+', '-', 'x']), Capacity, "pattern \"{}\" has no symbol other than 0", shown());
    Ok(symbols)
}

/// For each binary word of length m, the words that it conflicts with. A shorter pattern is matched at the start.
fn conflicts(patterns: &[Vec<&[i8]>], m: usize, meter: &Meter) -> Result<Vec<BTreeSet<usize>>> {
    let mut graph = vec![BTreeSet::new(); 1 << m];
    for pattern in patterns {
        let mut pairs = vec![(0, 0)];
        for position in 0..m {
            let allowed = pattern.get(position).copied().unwrap_or(&[0, 1, -1]);
            let bits =
                [(0, 0, 0), (1, 1, 0), (1, 0, 1), (0, 1, -1)].into_iter().filter(|bits| allowed.contains(&bits.2));
            meter.memory(&[pairs.len(), bits.clone().count(), 64])?;
            meter.work(&[pairs.len(), 1024])?;
            pairs =
                pairs.iter().flat_map(|&(u, v)| bits.clone().map(move |(a, b, _)| (2 * u + a, 2 * v + b))).collect();
        }
        for (u, v) in pairs {
            graph[u].insert(v);
            graph[v].insert(u);
        }
    }
    Ok(graph)
}

/// The maximal conflict-free sets, by adding one word at a time. Their number never falls on the way, so a
/// family that is too large is refused as soon as that shows.
fn maximal_sets(graph: &[BTreeSet<usize>], meter: &Meter) -> Result<Vec<Vec<bool>>> {
    let mut sets = vec![vec![false; graph.len()]];
    for (word, rivals) in graph.iter().enumerate() {
        let mut fresh = BTreeSet::new();
        meter.work(&[sets.len(), rivals.len() + 1, 4])?;
        for set in &mut sets {
            let displaced: Vec<usize> = rivals.iter().copied().filter(|&rival| set[rival]).collect();
            if displaced.is_empty() {
                set[word] = true;
                continue;
            }
            let mut swapped = set.clone();
            displaced.iter().for_each(|&rival| swapped[rival] = false);
            swapped[word] = true;
            let freed: BTreeSet<usize> =
                displaced.iter().flat_map(|&rival| graph[rival].range(..word)).copied().collect();
            let visits: usize = displaced.iter().chain(&freed).map(|&other| graph[other].len()).sum();
            meter.work(&[graph.len() + visits + 16, 8])?;
            if freed.iter().all(|&other| graph[other].iter().any(|&rival| swapped[rival])) {
                meter.memory(&[graph.len()])?;
                fresh.insert(swapped);
            }
        }
        sets.extend(fresh);
        meter.within(Limit::Matrices, sets.len())?;
    }
    sets.sort_by(|a, b| b.cmp(a));
    Ok(sets)
}

pub fn matrices(patterns: &[String], meter: &Meter) -> Result<Vec<Table>> {
    require!(!patterns.is_empty(), Capacity, "there is no pattern");
    patterns.iter().try_for_each(|pattern| meter.memory(&[pattern.len() + 4, 32]))?;
    let patterns: Vec<_> = patterns.iter().map(|pattern| read(pattern)).collect::<Result<_>>()?;
    let m = patterns.iter().map(Vec::len).fold(2, usize::max);
    let size = if m <= 31 { 1u32 << (m - 1) } else { u32::MAX };
    meter.within(Limit::Dimension, if m <= 31 { size.into() } else { u64::MAX })?;
    meter.memory(&[size as usize, 64])?;
    let sets = maximal_sets(&conflicts(&patterns, m, meter)?, meter)?;
    meter.memory(&[sets.len(), 2 * size as usize, size_of::<Cell>()])?;
    let table = |set: &Vec<bool>| {
        let words = (0u32..).zip(set).filter(|(_, present)| **present);
        Table::new(
            size,
            words.map(|(word, _)| Cell { row: word % size, column: word / 2, number: Number::integer(1) }).collect(),
        )
    };
    Ok(sets.iter().map(table).collect())
}
