//! Condition `prefix-code`: every infinite word starts with exactly one of the listed words.

use crate::error::{Result, require};
use crate::family::Family;
use crate::format::Word;
use crate::limits::Meter;

/// The words must come in dictionary order, so each is the successor of the one before, followed by first letters.
pub fn check<'a>(family: &Family, words: impl Iterator<Item = &'a Word>, meter: &Meter) -> Result<Vec<Vec<usize>>> {
    /// The allocation of a word, and its place in the list.
    const WORD_BYTES: usize = 56;
    let letters = |word: &Word| {
        meter.stop.poll_seldom()?;
        meter.memory(&[WORD_BYTES + word.len() * size_of::<usize>()])?;
        family.letters(word, meter)
    };
    let code: Vec<Vec<usize>> = words.map(letters).collect::<Result<_>>()?;
    let mut uncovered = Some(Vec::new());
    for (position, word) in code.iter().enumerate() {
        let tail = uncovered.as_deref().and_then(|start| word.strip_prefix(start));
        let follows = tail.is_some_and(|tail| tail.iter().all(|&letter| letter == 0));
        require!(follows, PrefixCode, "word {} leaves a gap after the one before, or overlaps it", position + 1);
        let last_below_top = word.iter().rposition(|&letter| letter + 1 < family.count());
        uncovered = last_below_top.map(|end| [&word[..end], &[word[end] + 1]].concat());
    }
    require!(uncovered.is_none(), PrefixCode, "the words end before they cover every product");
    Ok(code)
}

/// Such as `2 1 1`.
pub fn spelling(word: &[usize]) -> String {
    word.iter().map(|j| (j + 1).to_string()).collect::<Vec<_>>().join(" ")
}
