//! Gripenberg's algorithm, and Mejstrik's modification that keeps a fixed number of products at each length.

use super::Candidates;
use crate::numeric::Doubles;
use crate::numeric::radius::{Normalised, product_cost};
use rand::SeedableRng;
use rand::seq::SliceRandom;

/// Which products the modified algorithm keeps.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Selection {
    /// Those with the highest and the lowest norms.
    #[default]
    Extremes,
    /// A random subset, from this seed.
    Random(u64),
}

struct Node {
    word: Vec<usize>,
    product: Normalised,
}

/// Every product of the level times every matrix, each offered as a candidate.
fn extend(candidates: &mut Candidates, family: &Doubles, level: &[Node]) -> Vec<Node> {
    let mut next = Vec::with_capacity(level.len() * family.count());
    for (node, j) in level.iter().flat_map(|node| (0..family.count()).map(move |j| (node, j))) {
        let child = Node { word: [&[j], &node.word[..]].concat(), product: node.product.extended(family, j) };
        candidates.work += product_cost(family) + 300;
        if child.product.log_norm >= child.word.len() as f64 * candidates.floor().ln() {
            candidates.offer_product(family, &child.word, &child.product);
        }
        next.push(child);
    }
    next
}

/// Keeps 2·`keep` products at each length up to `depth`.
pub fn modified(candidates: &mut Candidates, family: &Doubles, keep: usize, depth: usize, selection: Selection) {
    let mut level = vec![Node { word: Vec::new(), product: Normalised::identity(family.n) }];
    for length in 1..=depth {
        level = extend(candidates, family, &level);
        let floor = length as f64 * (candidates.radius().ln() - 1e-12);
        level.retain(|node| node.product.log_norm >= floor && node.product.log_norm.is_finite());
        match selection {
            Selection::Extremes => level.sort_by(|a, b| b.product.log_norm.total_cmp(&a.product.log_norm)),
            Selection::Random(seed) => {
                level.shuffle(&mut rand_chacha::ChaCha8Rng::seed_from_u64(seed ^ (length as u64) << 32))
            }
        }
        if level.len() > 2 * keep {
            level.drain(keep..level.len() - keep);
        }
    }
}

/// Gripenberg's algorithm in the 2-norm with accuracy δ. Returns its uncertified upper bound when the tree ends,
/// or when `go_on`, given the size of the next level, says to stop.
pub fn classic(candidates: &mut Candidates, family: &Doubles, delta: f64, mut go_on: impl FnMut(usize) -> bool) -> f64 {
    let mut level = vec![Node { word: Vec::new(), product: Normalised::identity(family.n) }];
    let (mut upper, mut dismissed) = (f64::INFINITY, 0.0f64);
    while !level.is_empty()
        && level[0].word.len() < super::LONGEST
        && (upper.is_infinite() || go_on(level.len() * family.count()))
    {
        level = extend(candidates, family, &level);
        let mut open = 0.0f64;
        level.retain(|Node { word, product }| {
            let norm = ((product.log_norm + crate::quadratic::two_norm(&product.matrix, 8, 0.0).ln())
                / word.len() as f64)
                .exp();
            let keep = norm > candidates.radius() / delta;
            *if keep { &mut open } else { &mut dismissed } = norm.max(if keep { open } else { dismissed });
            keep
        });
        upper = upper.min(open.max(dismissed));
    }
    upper.max(candidates.radius())
}
