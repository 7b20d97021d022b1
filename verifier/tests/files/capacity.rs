//! The enumeration of maximal conflict-free sets, against a search through all sets.

use jsr_verify::Meter;
use jsr_verify::constructions::capacity::matrices;

fn starts_with(pattern: &str, u: usize, v: usize, m: usize) -> bool {
    pattern.chars().enumerate().all(|(position, symbol)| {
        let [a, b] = [u, v].map(|word| (word >> (m - 1 - position)) & 1);
        match symbol {
            '0' => a == b,
            '+' => a > b,
            '-' => a < b,
            _ => a != b,
        }
    })
}

/// The positions of the ones in each matrix.
fn brute_force(patterns: &[String]) -> Vec<Vec<(usize, usize)>> {
    let m = patterns.iter().map(String::len).fold(2, usize::max);
    let words = 1 << m;
    let conflict = |u, v| patterns.iter().any(|it| starts_with(it, u, v, m) || starts_with(it, v, u, m));
    // The least word has the highest bit, so counting down gives the order of the specification.
    let bit = |word: usize| 1usize << (words - 1 - word);
    let rivals: Vec<usize> = (0..words).map(|u| (0..words).filter(|&v| conflict(u, v)).map(bit).sum()).collect();
    let maximal = |set: &usize| (0..words).all(|u| (set & bit(u) != 0) == (set & rivals[u] == 0));
    let ones = |set: usize| {
        let mut ones: Vec<_> = (0..words).filter(|&u| set & bit(u) != 0).map(|u| (u % (words / 2), u >> 1)).collect();
        ones.sort_unstable();
        ones
    };
    (0..1 << words).rev().filter(maximal).map(ones).collect()
}

fn patterns_up_to(longest: u32) -> Vec<String> {
    let spell = |length, code: usize| (0..length).map(|k| ['0', '+', '-', 'x'][(code >> (2 * k)) & 3]).collect();
    (1..=longest).flat_map(|length| (1..4usize.pow(length)).map(move |code| spell(length, code))).collect()
}

fn assert_agrees(patterns: &[String]) {
    let tables = matrices(patterns, &Meter::trusting()).unwrap();
    let ones = tables.iter().map(|table| table.cells.iter().map(|it| (it.row as usize, it.column as usize)).collect());
    assert_eq!(ones.collect::<Vec<Vec<_>>>(), brute_force(patterns), "{patterns:?}");
}

#[test]
fn every_pattern_of_up_to_four_symbols() {
    patterns_up_to(4).chunks(1).for_each(assert_agrees);
}

#[test]
fn every_pair_of_patterns_of_up_to_three_symbols() {
    let patterns = patterns_up_to(3);
    for (position, first) in patterns.iter().enumerate() {
        patterns[..position].iter().for_each(|second| assert_agrees(&[first.clone(), second.clone()]));
    }
}
