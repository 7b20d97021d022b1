//! Proofs that need no polytope: normal families, and the bounds that a race ends in.

use super::Solved;
use super::context::Context;
use crate::candidates::Candidate;
use crate::numeric::{Doubles, add_multiple, generic, length};
use crate::quadratic::exact;
use crate::witness::lower;
use jsr_verify::Result;
use jsr_verify::format::{Lower, Powers, Proof};
use rug::Rational;

/// Whether AᵀAx = AAᵀx in doubles, for a generic x.
fn looks_normal(doubles: &Doubles) -> bool {
    let (adjoint, x) = (doubles.transposed(), (0..doubles.n).map(generic).collect::<Vec<_>>());
    (0..doubles.count()).all(|j| {
        let mut difference = adjoint.image(j, &doubles.image(j, &x, 1.0), 1.0);
        let size = length(&difference);
        add_multiple(&mut difference, -1.0, &doubles.image(j, &adjoint.image(j, &x, 1.0), 1.0));
        length(&difference) <= 1e-10 * size + 1e-13 * length(&x)
    })
}

fn relative_width(solved: &Solved) -> f64 {
    if solved.upper.is_zero() { 0.0 } else { (Rational::from(&solved.upper - &solved.lower) / &solved.upper).to_f64() }
}

/// The exact value for one matrix or normal ones, unless a polytope would give it more cheaply or more sharply.
pub fn normal(context: &Context) -> Option<Solved> {
    let (doubles, job) = (context.doubles(), &context.job);
    let n = doubles.n;
    let scalar = job.family.dimension() == 1;
    (scalar || ((n <= 64 || !doubles.nonnegative) && (doubles.count() == 1 || looks_normal(doubles)))).then_some(())?;
    let (squarings, wanted) = if n <= 32 { (112, 1e-31) } else { (48, 1e-12) };
    let plans = (n == 1)
        .then_some(Powers { precision: 160, squarings: 0, traces: 1 })
        .into_iter()
        .chain(lower::powers(n, 0, squarings, (10 * lower::affordable(job.settings.time_limit)).min(3e10 as u64)));
    let mut best: Option<Solved> = None;
    for powers in plans {
        let Ok(solved) = job.check(Proof::Normal(powers)) else { break };
        best =
            [best, Some(solved)].into_iter().flatten().min_by(|a, b| relative_width(a).total_cmp(&relative_width(b)));
        if n == 1 || best.as_ref().is_some_and(|best| relative_width(best) < wanted) || doubles.width > 1e-40 {
            break;
        }
    }
    best.filter(|best| n == 1 || relative_width(best) < 1e-10)
}

/// The best lower bound that the verifier confirms for a candidate.
fn best_evidence(context: &Context, candidate: &Candidate) -> Option<(Rational, Lower)> {
    let (job, doubles) = (&context.job, context.doubles());
    // Only exact arithmetic can show that the JSR reaches a number that it equals.
    let on_the_line = job
        .aim
        .ceiling
        .as_ref()
        .is_some_and(|ceiling| (context.in_units(ceiling) / candidate.radius - 1.0).abs() < 1e-9);
    let family = context.sides.plain.exact().filter(|_| on_the_line && doubles.n <= exact::MOST_DIMENSION);
    let algebraic =
        family.and_then(|family| exact::attained(&family, doubles, candidate)).map(|it| Lower::Algebraic(Box::new(it)));
    let mut best: Option<(Rational, Lower)> = None;
    for evidence in
        algebraic.into_iter().chain(lower::evidence(doubles, candidate, lower::affordable(job.settings.time_limit)))
    {
        let Ok(Solved { lower, .. }) =
            job.try_out(Proof::Lower { evidence: evidence.clone(), proof: Box::new(Proof::ColumnSums) })
        else {
            continue;
        };
        let enough = context.in_units(&lower) > candidate.radius * (1.0 - if doubles.n <= 30 { 1e-12 } else { 1e-5 });
        if best.as_ref().is_none_or(|best| lower > best.0) {
            best = Some((lower, evidence));
        }
        if enough || (doubles.n > 30 && !doubles.nonnegative && doubles.width < 1e-30) {
            break;
        }
    }
    best
}

/// An upper bound with the best lower bound. Candidates that doubles cannot tell apart are compared by the
/// verifier's enclosures.
pub fn with_lower_bound(context: &Context, upper: Proof) -> Result<Solved> {
    let (doubles, candidates) = (context.doubles(), &context.candidates);
    let rivals = candidates.ties().take(if doubles.n <= 8 { 8 } else { 1 });
    let mut best = rivals
        .filter_map(|it| best_evidence(context, it))
        .reduce(|best, next| if next.0 > best.0 { next } else { best });
    // A long product may be too dear to certify well.
    let reached = best.as_ref().map_or(0.0, |best| context.in_units(&best.0));
    let letter = candidates
        .best_letter
        .as_ref()
        .filter(|it| it.radius > reached * (1.0 + 1e-6) && candidates.list()[0].word.len() > 1);
    if let Some(own) = letter.and_then(|it| best_evidence(context, it)).filter(|own| context.in_units(&own.0) > reached)
    {
        best = Some(own);
    }
    context.job.check(match best {
        Some((_, evidence)) => Proof::Lower { evidence, proof: Box::new(upper) },
        None => upper,
    })
}
