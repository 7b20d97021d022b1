//! Reducing a family to blocks that the race can solve, and putting their proofs together.

use super::context::{Context, Job};
use super::lineup::first_effort;
use super::{Aim, Solved, fallback, race};
use crate::candidates::Candidates;
use crate::numeric::Doubles;
use crate::reduce;
use jsr_verify::format::{Block, Fate, Index, Proof, Rows};
use jsr_verify::rules::derived;
use jsr_verify::{Family, Meter, Result};
use rug::{Float, Rational};

pub fn solve(job: Job) -> Result<Solved> {
    let (family, meter) = (&job.family, Meter::trusting());
    if let Some(fates) = reduce::fates(family) {
        return subfamily(&job, fates);
    }
    let coordinates = reduce::permutation_blocks(family);
    if coordinates.len() > 1 {
        return blocks(&job, coordinates);
    }
    if let Some(exponents) = reduce::scaling(family)
        && let Ok(rescaled) = derived::rescaled(family, &exponents, &meter)
    {
        return Ok(irreducible(job.on(rescaled))?.wrapped(|proof| Proof::Rescale { exponents, proof }));
    }
    irreducible(job)
}

fn irreducible(job: Job) -> Result<Solved> {
    let mut context = Context::new(job);
    // Powers resolve a Jordan block slowly, and a rational basis takes it apart.
    if context.job.may_change_basis && context.job.family.count() == 1 && (2..=16).contains(&context.doubles().n) {
        context.job.may_change_basis = false;
        if let Some(basis) = context.sides.plain.exact().and_then(|family| reduce::subspaces::triangularise(&family)) {
            return in_basis(&context.job, basis);
        }
    }
    if let Some(solved) = fallback::normal(&context) {
        return Ok(solved);
    }
    context.candidates.offer(&context.sides.plain.doubles, context.job.hints.clone());
    if context.job.hints.is_empty() || context.candidates.radius() == 0.0 {
        context.search(first_effort(context.doubles()));
    }
    conditioned(&context).map_or_else(|| race::run(context), Ok)
}

/// Solves a badly conditioned rational family in a better basis.
fn conditioned(context: &Context) -> Option<Solved> {
    let job = &context.job;
    let job = Job { conditionings: job.conditionings.checked_sub(1).filter(|_| job.family.is_exact())?, ..job.clone() };
    in_basis(&job, reduce::conditioning::basis(context.doubles(), context.candidates.radius())?).ok()
}

pub fn in_basis(job: &Job, [matrix, inverse]: [Rows; 2]) -> Result<Solved> {
    let family = derived::in_basis(&job.family, &matrix, &inverse, &Meter::trusting())?;
    let solved = solve(job.on(family))?;
    Ok(solved.wrapped(|proof| Proof::Basis { inverse, matrix, proof }))
}

fn subfamily(job: &Job, fates: Vec<Fate>) -> Result<Solved> {
    let kept: Vec<usize> = (0..fates.len()).filter(|&j| fates[j] == Fate::Keep).collect();
    let family = Family::new(kept.iter().map(|&j| job.family.tables()[j].clone()).collect(), &Meter::trusting())?;
    let renumber = |&j: &usize| match fates[j] {
        Fate::Same(source) | Fate::Opposite(source) => kept.binary_search(&(source.0 as usize - 1)).ok(),
        _ => kept.binary_search(&j).ok(),
    };
    let hints = job.hints.iter().filter_map(|word| word.iter().map(renumber).collect()).collect();
    Ok(solve(Job { hints, ..job.on(family) })?.wrapped(|proof| Proof::Subfamily { fates, proof }))
}

fn estimate(family: &Family, job: &Job) -> Float {
    let (doubles, mut candidates) = (Doubles::new(family), Candidates::new(1.0));
    candidates.offer(&doubles, (0..family.count()).map(|j| vec![j]).chain(job.hints.iter().cloned()));
    if doubles.n > 1 {
        candidates.search(&doubles, first_effort(&doubles) / 4, Default::default());
    }
    doubles.true_value(candidates.radius())
}

/// The block that looks greatest goes first, and the others then only need to stay below it.
fn blocks(job: &Job, coordinates: Vec<Vec<Index>>) -> Result<Solved> {
    let slices: Vec<&[Index]> = coordinates.iter().map(Vec::as_slice).collect();
    let families = derived::diagonal_blocks(&job.family, &slices, &Meter::trusting())?;
    let mut order: Vec<(Float, usize)> = families.iter().map(|family| estimate(family, job)).zip(0..).collect();
    order.sort_by(|a, b| b.0.total_cmp(&a.0));
    let effort = |k: usize| (families[k].dimension() as f64 - 1.0).powi(2);
    let mut effort_left: f64 = (0..families.len()).map(effort).sum();
    let (mut proofs, mut lower, mut upper, mut cap, mut shortfall) =
        (Vec::new(), Rational::new(), Rational::new(), Rational::new(), None);
    for (rank, &(_, k)) in order.iter().enumerate() {
        let floor = if rank == 0 { 0.7 } else { 0.3 };
        let clock = job.clock.share((effort(k) / effort_left.max(1.0)).clamp(floor, 1.0));
        effort_left -= effort(k);
        let solved = solve(Job { aim: aim_beside(&job.aim, &lower), clock, ..job.on(families[k].clone()) })?;
        if !solved.exact {
            cap = cap.max(solved.upper.clone());
        }
        (lower, upper, shortfall) = (lower.max(solved.lower), upper.max(solved.upper), shortfall.or(solved.shortfall));
        proofs.push((k, solved.proof));
    }
    proofs.sort_by_key(|(k, _)| *k);
    let blocks = coordinates.into_iter().zip(proofs).map(|(coordinates, (_, proof))| Block { coordinates, proof });
    Ok(Solved { proof: Proof::Blocks(blocks.collect()), exact: cap <= lower, lower, upper, checked: None, shortfall })
}

/// What a block must show once others have given this lower bound.
fn aim_beside(aim: &Aim, lower: &Rational) -> Aim {
    if aim.either_side {
        return Aim {
            anything: aim.anything || aim.ceiling.as_ref().is_some_and(|bound| lower >= bound),
            ..aim.clone()
        };
    }
    let harmless = aim.delta.as_ref().map_or(lower.clone(), |delta| Rational::from(lower / delta));
    Aim { ceiling: aim.ceiling.clone().max(Some(harmless).filter(Rational::is_positive)), ..aim.clone() }
}
