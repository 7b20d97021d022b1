//! Certifying the best candidate: quickly at first, and then to as many digits as are cheap.

use super::{eigenvalue, positive, powers};
use crate::attempt::{Attempt, Obstacle, Report, Turn};
use crate::candidates::{Candidate, INDISTINCT};
use crate::numeric::Doubles;
use crate::numeric::convert::{self, rational};
use crate::quadratic::algebraic;
use crate::work::Work;
use jsr_verify::format::{Lower, Powers, v2};
use jsr_verify::lemma::LowerBound;
use std::collections::VecDeque;

/// Relative errors: a last resort, one that no gap notices, that of doubles, and that of a certificate's digits.
const COARSE: f64 = 5e-3;
const ROUGH: f64 = 1e-7;
const SHARP: f64 = 1e-13;
const EVERY_DIGIT: f64 = 1e-30;
/// Up to this dimension every digit costs about a millisecond, so the verifier also ranks the tied candidates.
const TINY: usize = 8;
const MOST_RIVALS: usize = 8;
/// Traces keep a certificate in version 1 and need no simple eigenvalue, so they come first up to this cost.
const CHEAP_TRACE: Work = Work::milliseconds(40);
/// A longer product may need many times the least precision, and so the least cost says little.
const LONG_WORD: usize = 32;
/// Digits beyond the rough ones are not worth more than this, nor those beyond a double's more than the second.
const MOST_SHARPENING: Work = Work::milliseconds(200);
const MOST_POLISHING: Work = Work::milliseconds(10);
/// Dearer evidence must narrow the gap by this share.
const NOTICED_SHARE: f64 = 0.02;
/// Each squaring also widens an interval entry, so there fewer can give more.
const SQUARINGS_FOR_INTERVALS: [u32; 9] = [24, 16, 12, 8, 5, 3, 2, 1, 0];
/// The least entries of a Perron vector that are kept. The second is for nearly reducible products.
const PERRON_FLOORS: [f64; 2] = [1e-9, 1e-4];
/// A rehearsal in doubles misses the losses of a Jordan block, which have needed up to four times the precision.
const MOST_DOUBLINGS: u32 = 2;
/// A candidate this close to the number of `--below` may equal it, which only exact arithmetic can show.
const ON_THE_LINE: f64 = 1e-9;

#[derive(Clone, Copy)]
enum Evidence {
    Algebraic,
    Positive {
        floor: f64,
    },
    Eigenvalue,
    Trace {
        squarings: u32,
    },
    /// Powers that fell short, at a higher precision.
    TraceAgain {
        powers: Powers,
        doublings: u32,
    },
}

#[derive(Clone)]
struct Plan {
    candidate: Candidate,
    evidence: Evidence,
}

#[derive(Default)]
pub struct CertifyCandidate {
    /// None before the first turn.
    plans: Option<VecDeque<Plan>>,
}

fn least_trace_cost(error: f64, family: &Doubles, candidate: &Candidate) -> Work {
    let length = candidate.word.len();
    powers::least_cost(powers::squarings_for(error, family.n, length), family.n, length)
}

/// The evidence to try for one candidate, in order.
fn evidence_for(family: &Doubles, candidate: &Candidate) -> Vec<Evidence> {
    let mut all = Vec::new();
    let traces_are_cheap = least_trace_cost(ROUGH, family, candidate) <= CHEAP_TRACE;
    if family.nonnegative && (family.n > TINY || family.has_wide_entries()) {
        all.extend(PERRON_FLOORS.map(|floor| Evidence::Positive { floor }));
    }
    if !traces_are_cheap && family.n <= eigenvalue::MOST_DIMENSION {
        all.push(Evidence::Eigenvalue);
    }
    if family.has_wide_entries() {
        all.extend(SQUARINGS_FOR_INTERVALS.map(|squarings| Evidence::Trace { squarings }));
        return all;
    }
    // Each is passed over if an earlier one has given as much.
    let errors = if family.n <= TINY { [EVERY_DIGIT, SHARP, COARSE] } else { [ROUGH, COARSE, SHARP] };
    all.extend(
        errors.map(|error| Evidence::Trace { squarings: powers::squarings_for(error, family.n, candidate.word.len()) }),
    );
    all
}

fn plans(turn: &Turn) -> VecDeque<Plan> {
    let family = turn.doubles();
    let mut plans = VecDeque::new();
    let Some(best) = turn.candidates.best().filter(|best| best.radius > 0.0) else { return plans };
    let is_on_the_line = |bound| (family.in_units(bound) / best.radius - 1.0).abs() < ON_THE_LINE;
    if family.n <= algebraic::MOST_DIMENSION && turn.aim.at_least.as_ref().is_some_and(is_on_the_line) {
        plans.push_back(Plan { candidate: best.clone(), evidence: Evidence::Algebraic });
    }
    // A long product may turn out too dear or too ill-conditioned, and a single matrix is the least to be shown.
    let letter = turn.candidates.best_letter().filter(|letter| *letter != best && letter.radius > 0.0);
    let letter_first = best.word.len() > LONG_WORD || least_trace_cost(ROUGH, family, best) > CHEAP_TRACE;
    let rivals = turn.candidates.ties().take(if family.n <= TINY { MOST_RIVALS } else { 1 });
    let in_order = letter.filter(|_| letter_first).into_iter().chain(rivals).chain(letter.filter(|_| !letter_first));
    for candidate in in_order {
        let plan = |evidence| Plan { candidate: candidate.clone(), evidence };
        plans.extend(evidence_for(family, candidate).into_iter().map(plan));
    }
    plans
}

fn is_beyond_doubles(error: f64) -> bool {
    error < f64::EPSILON
}

impl Plan {
    /// Whether evidence with this relative error could raise the certified bound.
    fn may_gain(&self, error: f64, turn: &Turn) -> bool {
        let known = turn.doubles().in_units(&turn.own_lower_bound);
        if is_beyond_doubles(error) {
            return known < self.candidate.radius * (1.0 + INDISTINCT);
        }
        // The error is that of the logarithm, so even one above 1 leaves a bound.
        known < self.candidate.radius * (-error.max(INDISTINCT)).exp()
    }

    /// The most work that a bound with this error is worth.
    fn worth(&self, error: f64, turn: &Turn) -> Work {
        if is_beyond_doubles(error) {
            MOST_POLISHING
        } else if error > SHARP && self.may_gain(NOTICED_SHARE * turn.bounds.gap(), turn) {
            Work::MAX
        } else {
            MOST_SHARPENING
        }
    }

    /// As many of the squarings as would end in time, rehearsed. None if they are not worth their work.
    fn affordable_powers(&self, most_squarings: u32, turn: &Turn) -> Option<Powers> {
        let family = turn.doubles();
        let word = &self.candidate.word;
        let error = |squarings| powers::error_after(squarings, family.n, word.len());
        let least_cost = |squarings| powers::least_cost(squarings, family.n, word.len());
        let worth = self.worth(error(most_squarings), turn);
        let is_in_time = |cost| turn.deadline().allows_in_parallel(cost);

        let is_useful = |&squarings: &u32| self.may_gain(error(squarings), turn) && least_cost(squarings) <= worth;
        let useful = (0..=most_squarings).rev().take_while(is_useful);
        for squarings in useful.filter(|&squarings| is_in_time(least_cost(squarings))) {
            let powers = powers::rehearse(family, word, squarings, turn.deadline());
            let cost = powers::cost(powers, family.n, word.len());
            // Rehearsing one squaring fewer is worth its time only if this is a near miss.
            let is_near_miss = cost <= worth && !is_in_time(cost) && is_in_time(cost / 2);
            if !is_near_miss {
                return (cost <= worth && is_in_time(cost)).then_some(powers);
            }
        }
        None
    }

    /// None if it is of no use by now, or cannot be had in time.
    fn evidence(&self, turn: &mut Turn) -> Option<v2::Lower> {
        let family = turn.doubles();
        let deadline = turn.deadline();
        let word = &self.candidate.word;
        let powers = match self.evidence {
            Evidence::Algebraic => {
                let algebraic = algebraic::attained(&turn.subject.plain, &self.candidate, deadline)?;
                return Some(Lower::Algebraic(Box::new(algebraic)).into());
            }
            Evidence::Positive { floor } if self.may_gain(INDISTINCT, turn) => {
                let (evidence, work) = positive::evidence(family, word, floor, deadline)?;
                turn.spent += work;
                return Some(evidence.into());
            }
            Evidence::Eigenvalue if self.may_gain(ROUGH, turn) => {
                let cost = eigenvalue::cost(family, &self.candidate);
                let is_worth_it = cost <= MOST_SHARPENING || self.may_gain(NOTICED_SHARE * turn.bounds.gap(), turn);
                if !is_worth_it || !deadline.allows_in_parallel(cost) {
                    return None;
                }
                turn.spent += cost;
                return eigenvalue::evidence(family, &self.candidate, deadline);
            }
            Evidence::Positive { .. } | Evidence::Eigenvalue => return None,
            Evidence::Trace { squarings } => self.affordable_powers(squarings, turn)?,
            Evidence::TraceAgain { powers, .. } => powers,
        };
        turn.spent += powers::cost(powers, family.n, word.len());
        Some(Lower::Trace { powers, product: convert::word(word) }.into())
    }

    /// The same at twice the precision, if these powers gave less than their squarings should.
    fn again(&self, powers: Powers, value: f64, family: &Doubles) -> Option<Self> {
        /// The estimate of the error is good to within this factor.
        const ROOM: f64 = 10.0;
        let doublings = if let Evidence::TraceAgain { doublings, .. } = self.evidence { doublings } else { 0 };
        let error = powers::error_after(powers.squarings, family.n, self.candidate.word.len());
        let fell_short = value < self.candidate.radius * (1.0 - (ROOM * error).max(INDISTINCT));
        let evidence =
            Evidence::TraceAgain { powers: powers::with_twice_the_precision(powers), doublings: doublings + 1 };
        (fell_short && doublings < MOST_DOUBLINGS && !family.has_wide_entries())
            .then(|| Self { evidence, ..self.clone() })
    }
}

impl Attempt for CertifyCandidate {
    fn work(&mut self, turn: &mut Turn) -> Report {
        let family = turn.doubles();
        if turn.candidates.best().is_none() {
            turn.spent += turn.candidates.offer_letters(family, turn.deadline());
        }
        let plans = self.plans.get_or_insert_with(|| plans(turn));
        while let Some(plan) = plans.pop_front() {
            let Some(evidence) = plan.evidence(turn) else { continue };
            let powers = if let v2::Lower::Trace { powers, .. } = evidence { Some(powers) } else { None };
            let bound = match LowerBound::check(&turn.subject.plain.family, evidence, &turn.deadline().stop()) {
                Ok(bound) => bound,
                Err(error) if Obstacle::of(&error) == Obstacle::OutOfTime => {
                    return Report::Retired(Obstacle::OutOfTime);
                }
                Err(_) => return Report::Working,
            };
            let value = family.in_units(&rational(&bound.value()));
            if let Evidence::Eigenvalue = plan.evidence {
                // In these dimensions the candidate's radius is only an estimate, so no trace should chase it.
                plans.retain(|other| other.candidate != plan.candidate);
            }
            if let Some(again) = powers.and_then(|powers| plan.again(powers, value, family)) {
                plans.push_front(again);
            }
            return Report::LowerBound(bound);
        }
        Report::Retired(Obstacle::Done)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::attempt::testing::Bench;

    /// The share of the best candidate's radius that is certified in the end.
    fn certified_share(text: &str) -> f64 {
        let mut bench = Bench::new(text, &[]);
        let mut attempt = CertifyCandidate::default();
        let mut best = 0.0f64;
        while let Report::LowerBound(_) = bench.next_report(&mut attempt) {
            best = best.max(bench.subject.doubles().in_units(&bench.bounds.lower));
        }
        best / bench.candidates.radius()
    }

    fn matrix(n: usize, entry: impl Fn(usize, usize) -> i64) -> String {
        serde_json::json!([(0..n).map(|i| (0..n).map(|k| entry(i, k)).collect()).collect::<Vec<Vec<i64>>>()])
            .to_string()
    }

    #[test]
    fn a_jordan_block_is_certified_as_sharply_as_doubles_know_it() {
        assert!((certified_share("{[2 1 0; 0 2 1; 0 0 2]}") - 1.0).abs() < 1e-12);
    }

    #[test]
    fn wide_intervals_still_give_the_bound_of_a_trace() {
        let text = r#"[[["1±0.2", "0±0.1", 0], ["-1±0.1", "1±0.2", "0±0.1"], [0, "1±0.1", "1±0.2"]]]"#;
        assert!(certified_share(text) > 0.5);
    }

    /// The traces of its powers 2^s·k vanish unless 7 divides k.
    #[test]
    fn a_sparse_matrix_of_odd_period_gets_its_radius() {
        let shift =
            matrix(
                98,
                |i, k| if (i + 1) % 7 == k % 7 && (i * k) % 5 == 1 { (i % 3) as i64 - 2 * (k % 2) as i64 } else { 0 },
            );
        assert!((certified_share(&shift) - 1.0).abs() < 1e-6);
    }

    #[test]
    fn a_large_signed_matrix_gets_its_radius_from_an_eigenpair() {
        let dense = matrix(150, |i, k| (1000.0 * (crate::numeric::generic(150 * i + k) - 1.0)) as i64);
        assert!((certified_share(&dense) - 1.0).abs() < 1e-6);
    }
}
