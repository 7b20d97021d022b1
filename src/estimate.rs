//! Quick bounds in floating point. Nothing here is certified.

use crate::candidates::{Candidates, gripenberg};
use crate::numeric::Doubles;
use crate::numeric::radius::{forms_products, product_cost};
use crate::settings::Tuning;
use jsr_verify::rules::derived;
use jsr_verify::{Family, Meter};
use rug::Float;
use std::time::{Duration, Instant};

/// Nanoseconds for the candidate search, and for Gripenberg's tree.
const SEARCH_WORK: u64 = 100_000_000;
const TREE_WORK: u64 = 500_000_000;

/// **Uncertified** bounds on the JSR.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Estimate {
    pub lower: Float,
    pub upper: Float,
    /// The best products found, with matrices counted from 1 and the leftmost factor first.
    pub products: Vec<Vec<usize>>,
}

/// The search for the lower bound.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Method {
    /// All of the below
    #[default]
    All,
    /// Gripenberg's algorithm
    Gripenberg,
    /// The modified Gripenberg algorithm (random with --random-search)
    Modified,
    /// A beam search on vectors
    Beam,
}

/// The upper bound comes from Gripenberg's algorithm with accuracy δ, or with a method that has none from norms.
pub fn estimate(family: &Family, method: Method, delta: f64, limit: Duration, tuning: &Tuning) -> Estimate {
    let rescaled = || derived::rescaled(family, &crate::reduce::scaling(family)?, &Meter::trusting()).ok();
    let balanced = (crate::reduce::permutation_blocks(family).len() == 1).then(rescaled).flatten();
    let (start, doubles) = (Instant::now(), Doubles::new(balanced.as_ref().unwrap_or(family)));
    let mut candidates = Candidates::new(tuning.nearly);
    candidates.offer(&doubles, (0..doubles.count()).map(|j| vec![j]));
    let (dense, level_cost) = (forms_products(&doubles), 12 * product_cost(&doubles) + 1000);
    let work = SEARCH_WORK.min(limit.as_nanos().min(u64::MAX.into()) as u64 / 4);
    if matches!(method, Method::All | Method::Beam) || !dense {
        crate::candidates::beam::search(&mut candidates, &doubles, work / 4);
    }
    if dense && matches!(method, Method::All | Method::Modified) {
        let products = (work / level_cost) as usize / doubles.count();
        let depth = products.isqrt().clamp(2, 100);
        gripenberg::modified(
            &mut candidates,
            &doubles,
            (products / depth / 2).clamp(1, 50),
            depth,
            tuning.search_selection(),
        );
    }
    let mut upper = doubles.greatest_norm();
    if doubles.n <= 300 && matches!(method, Method::All | Method::Gripenberg) {
        let mut spent = 0;
        let go_on = |products: usize| {
            spent += products as u64 * level_cost;
            spent < TREE_WORK && start.elapsed() < limit
        };
        upper = upper.min(gripenberg::classic(&mut candidates, &doubles, delta, go_on));
    }
    Estimate {
        lower: doubles.true_value(candidates.radius()),
        upper: doubles.true_value(upper.max(candidates.radius())),
        products: candidates.ties().take(8).map(|it| it.word.iter().map(|j| j + 1).collect()).collect(),
    }
}
