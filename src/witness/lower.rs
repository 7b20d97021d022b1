//! Evidence for a lower bound from a product, whatever the multiplicity of its eigenvalues.

use crate::candidates::Candidate;
use crate::numeric::radius::dominant;
use crate::numeric::{Doubles, convert};
use jsr_verify::format::{Lower, Powers};
use std::time::Duration;

/// Multiplications of machine digits that the verifier may be asked for: about a tenth of the time limit's worth.
pub fn affordable(limit: Duration) -> u64 {
    (limit.as_secs_f64() * 1e8).clamp(1e8, 2e10) as u64
}

/// Ever more precise ways to enclose a spectral radius in dimension n, as far as they are affordable.
pub fn powers(n: usize, factors: usize, most_squarings: u32, work: u64) -> impl Iterator<Item = Powers> {
    let cost = move |powers: &Powers| {
        let digits = u64::from(powers.precision.div_ceil(56));
        (n as u64)
            .pow(3)
            .saturating_mul((u64::from(powers.squarings + powers.traces) + factors as u64) * digits * digits)
    };
    (0..6).filter_map(move |effort| {
        let traces = if effort == 0 { 3 } else { n.min(12) as u32 }.min(n as u32);
        let sized = |squarings: u32| {
            let bits = (if n > 32 { 60 } else { 136 } + 2 * factors as u32 + squarings * (2 + n.ilog2() / 2)) << effort;
            Powers { precision: bits.clamp(112, 16_000), squarings, traces }
        };
        (0..=most_squarings)
            .rev()
            .map(sized)
            .find(|powers| cost(powers) <= work.max((n as u64).saturating_pow(3).saturating_mul(40).min(4_000_000_000)))
    })
}

/// Evidence to try, in order, until one gives about the candidate's radius.
pub fn evidence(family: &Doubles, candidate: &Candidate, work: u64) -> Vec<Lower> {
    let (product, length) = (convert::word(&candidate.word), candidate.word.len());
    let mut all = Vec::new();
    if family.nonnegative && (family.n > 8 || family.width > 1e-30) {
        let vector = dominant(family, &candidate.word, 0.0).vector;
        // The ratio at a tiny entry is unreliable, and a zero is exempt.
        for floor in [1e-9, 1e-4] {
            let vector =
                convert::hints(&vector.iter().map(|&x| if x > floor { x } else { 0.0 }).collect::<Vec<_>>(), 17);
            all.push(Lower::Positive {
                precision: 112 + 4 * length.min(1000) as u32,
                product: product.clone(),
                vector,
            });
        }
    }
    // Each squaring also widens an interval entry, so there fewer can give more.
    let squarings: &[u32] = match family.n {
        _ if family.width > 1e-30 => &[24, 16, 12, 8, 5, 3, 1, 0],
        0..=8 => &[100, 40, 0],
        9..=30 => &[48, 16, 0],
        _ => &[28, 0],
    };
    let efforts = if family.width > 1e-30 || family.n > 30 { 1 } else { 3 };
    let plans = squarings.iter().flat_map(|&most| powers(family.n, length, most, work).take(efforts));
    all.extend(plans.map(|powers| Lower::Trace { powers, product: product.clone() }));
    all
}
