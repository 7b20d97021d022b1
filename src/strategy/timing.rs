//! Which families an attempt suits, when it joins, and with what share of the work.
//!
//! Each function gives None while its attempt does not suit the family as it is known so far.

use super::facts::{Facts, MOST_DENSE_POLYTOPE, SMALL};
use super::row::Timing;
use crate::attempt::Obstacle;
use crate::reduce::MOST_EXACT_DIMENSION;
use crate::work::Work;

/// Shares, relative to the polytope on the best candidates, which proves most families. An attempt that has no special
/// reason to succeed gets a minor one at most, so that all of those together slow a large polytope by a quarter.
const FAVOURED: f64 = 2.5;
const EQUAL: f64 = 1.0;
const SECOND: f64 = 0.5;
const THIRD: f64 = 0.25;
const MINOR: f64 = 0.12;
const TRICKLE: f64 = 0.05;
const LONG_SHOT: f64 = 0.015;

/// Before everything that is further down its table, until it retires.
const FIRST: Timing = Timing { joins: Work::ZERO, share: f64::INFINITY };
const AT_ONCE: Timing = Timing { joins: Work::ZERO, share: EQUAL };

/// Above this dimension not even a sparse signed family has a polytope of a feasible size.
const MOST_SIGNED_POLYTOPE: usize = 200;
/// Above this dimension the transposed copy of a family costs more than it is likely to save.
const MOST_TRANSPOSED: usize = 500;
/// Above this dimension a change of basis, which cannot be interrupted, takes over a second.
const MOST_QUADRATIC: usize = 1200;

/// By now half of the polytopes have closed, and a run that is stopped should have decent bounds.
fn soon(facts: &Facts) -> Work {
    const LEAST: Work = Work::milliseconds(15);
    const FIRST_SEARCHES: usize = 8;
    LEAST + facts.effort * FIRST_SEARCHES
}

/// By now most polytopes that will close have closed.
fn late(facts: &Facts) -> Work {
    const LEAST: Work = Work::milliseconds(200);
    const FIRST_SEARCHES: usize = 20;
    LEAST + facts.effort * FIRST_SEARCHES
}

fn has_polytopes(facts: &Facts) -> bool {
    facts.nonnegative || facts.n <= MOST_SIGNED_POLYTOPE
}

fn is_beyond_polytopes(facts: &Facts) -> bool {
    !has_polytopes(facts) || (!facts.nonnegative && !facts.sparse && facts.slow_modes > MOST_DENSE_POLYTOPE)
}

fn is_round(facts: &Facts) -> bool {
    facts.is_round == Some(true)
}

/// When the family showed that it is not generic, if its ties can be decided.
fn decidable_ties_at(facts: &Facts) -> Option<Work> {
    facts.ties_at().filter(|_| facts.decides_ties && facts.has_candidate)
}

/// For an attempt at the exact value that is unlikely to succeed. It waits until its share has paid for its start.
fn long_shot(facts: &Facts) -> Timing {
    Timing { joins: late(facts) + facts.eigenvectors.scaled(1.0 / LONG_SHOT), share: LONG_SHOT }
}

/// The transposes are a second chance for a polytope, so they come later and get this part of its share.
fn second_side(facts: &Facts, first: Timing, part: f64) -> Option<Timing> {
    (facts.n <= MOST_TRANSPOSED).then(|| Timing { joins: first.joins + late(facts) * 2, share: first.share * part })
}

/// Why there is no exact value when no attempt at one has met an obstacle.
pub fn why_nothing_suits(facts: &Facts) -> Obstacle {
    if has_polytopes(facts) { Obstacle::NoProgress } else { Obstacle::TooLarge }
}

pub fn first(_: &Facts) -> Option<Timing> {
    Some(FIRST)
}

/// A reducible family usually ties or is defective. A change of basis loses the cone, so a non-negative family only tries
/// it late.
pub fn subspaces(facts: &Facts) -> Option<Timing> {
    const CHEAP_UP_TO: usize = 16;
    if !facts.decides_ties || facts.triangularised || facts.n == 1 {
        return None;
    }
    if !facts.rational {
        // Over a number field it costs more, and exact ties have usually closed by then.
        return Some(Timing { joins: soon(facts), share: EQUAL });
    }
    if facts.matrices == 1 && facts.n <= CHEAP_UP_TO {
        // Powers resolve a Jordan block slowly, and a rational basis takes it apart.
        return Some(FIRST);
    }
    Some(match facts.ties_at() {
        _ if facts.nonnegative => Timing { joins: late(facts), share: SECOND },
        Some(joins) => Timing { joins, share: FAVOURED },
        None if facts.n <= CHEAP_UP_TO => Timing { joins: soon(facts), share: SECOND },
        None => Timing { joins: late(facts), share: MINOR },
    })
}

/// Testing for normality is free. The powers of a large matrix are not, and a cone has a cheaper proof.
pub fn spectral_radii(facts: &Facts) -> Option<Timing> {
    const CHEAP_UP_TO: usize = 64;
    match facts.n {
        ..=CHEAP_UP_TO => Some(FIRST),
        _ if facts.nonnegative => None,
        _ => Some(Timing { joins: soon(facts), share: EQUAL }),
    }
}

/// It retires at once unless doubles are in trouble. Each round removes up to twelve digits of a transient.
pub fn conditioning(facts: &Facts) -> Option<Timing> {
    const MOST_ROUNDS: u32 = 5;
    if facts.nonnegative || facts.conditionings >= MOST_ROUNDS || facts.fits_slow_modes {
        return None;
    }
    if facts.rational && facts.n <= MOST_EXACT_DIMENSION {
        return Some(AT_ONCE);
    }
    // An approximate change makes a certificate long, so the family first gets its chance as it is.
    // Where orbits creep, the basis for slow modes removes the transient too, if doubles have seen them rightly.
    let share = if facts.creeps() { THIRD } else { EQUAL };
    facts.has_approximate_basis.then_some(Timing { joins: late(facts), share })
}

/// A basis for slow modes retires at once if it is like the present one. If not, only it resolves the margins.
pub fn slow_basis(facts: &Facts) -> Option<Timing> {
    let suits = facts.creeps() && facts.has_approximate_basis && !facts.fits_slow_modes && !facts.nonnegative;
    // Many polytopes close although their candidate could creep, so it waits for those.
    suits.then_some(Timing { joins: late(facts), share: FAVOURED })
}

/// A polytope on a wrong candidate usually finds a better one by itself, and a tree needs none, so the search gets little.
/// It gets less in a family that is not round, whose s.m.p. is short and stands out.
pub fn further_search(facts: &Facts) -> Option<Timing> {
    const FIRST_SEARCHES: usize = 3;
    let share = if facts.is_round == Some(false) && !is_beyond_polytopes(facts) { TRICKLE } else { MINOR };
    Some(Timing { joins: facts.effort * FIRST_SEARCHES, share })
}

pub fn polytope(facts: &Facts) -> Option<Timing> {
    let timing = if is_beyond_polytopes(facts) || facts.fits_slow_modes { long_shot(facts) } else { AT_ONCE };
    (facts.has_candidate && has_polytopes(facts)).then_some(timing)
}

/// Nearly-s.m.p.s decide some wavelets, and enlarge most other polytopes.
pub fn nearly(facts: &Facts) -> Option<Timing> {
    polytope(facts).map(|first| Timing { joins: first.joins + late(facts) / 4, ..first })
}

/// In a basis for slow modes, the polytope with leaps is the one that closes.
pub fn leaps(facts: &Facts) -> Option<Timing> {
    let first = polytope(facts)?;
    if facts.fits_slow_modes {
        return Some(Timing { joins: Work::ZERO, share: FAVOURED });
    }
    facts.creeps().then_some(Timing { joins: first.joins + late(facts), share: first.share * SECOND })
}

/// With ties, one side often has a polytope where the other has none.
pub fn transposed_polytope(facts: &Facts) -> Option<Timing> {
    let second = second_side(facts, polytope(facts)?, TRICKLE)?;
    Some(decidable_ties_at(facts).map_or(second, |joins| Timing { joins, share: SECOND }))
}

/// A characteristic polynomial for each tied product takes about n⁴ steps, so in high dimensions this waits.
pub fn all_ties(facts: &Facts) -> Option<Timing> {
    const STEP: Work = Work::nanoseconds(60);
    /// In a higher dimension it is only affordable for a sparse matrix, which costs no more.
    const DENSE_UP_TO: usize = 100;
    Some(Timing { joins: decidable_ties_at(facts)? + STEP * facts.n.min(DENSE_UP_TO).pow(4), share: FAVOURED })
}

pub fn first_tie(facts: &Facts) -> Option<Timing> {
    /// Most small families have closed on all their ties by then.
    const DELAY: Work = Work::milliseconds(2);
    Some(Timing { joins: decidable_ties_at(facts)? + DELAY, share: EQUAL })
}

/// It cannot pause, so it waits until the polytopes have had as much as it takes.
pub fn algebraic_form(facts: &Facts) -> Option<Timing> {
    Some(Timing { joins: decidable_ties_at(facts)? + facts.algebraic_form?, share: EQUAL })
}

/// Where the family is round and the s.m.p. short, it closes quickly or seldom. A longer s.m.p. needs a leaf for each of
/// its factors and each matrix, many of them nearly tight, and more often has a polytope.
pub fn ellipsoid(facts: &Facts) -> Option<Timing> {
    const SHORT: usize = 8;
    if !facts.has_candidate || facts.nonnegative || facts.n > MOST_SIGNED_POLYTOPE {
        return None;
    }
    Some(match facts.is_round? {
        _ if facts.length > SHORT || facts.fits_slow_modes => long_shot(facts),
        true => Timing { joins: Work::ZERO, share: if facts.age < late(facts) { FAVOURED } else { SECOND } },
        false if facts.sparse || facts.n <= SMALL => Timing { joins: late(facts), share: THIRD },
        false => long_shot(facts),
    })
}

/// Its tree grows on the other end of the words, and may be far smaller.
pub fn transposed_ellipsoid(facts: &Facts) -> Option<Timing> {
    ellipsoid(facts).map(|first| Timing { joins: first.joins + soon(facts), share: first.share * SECOND })
}

/// An exact proof brings its own lower bound, so this waits while one is likely.
pub fn lower_bound(facts: &Facts) -> Option<Timing> {
    let joins = if is_beyond_polytopes(facts) { Work::ZERO } else { soon(facts) };
    facts.has_candidate.then_some(Timing { joins, share: MINOR })
}

/// A quadratic norm does best where a polytope does worst: on round families, in high dimensions, and with many
/// matrices. Its first fits show whether the family is round, which is likely if the polytope needs the complex hull.
pub fn quadratic_norm(facts: &Facts) -> Option<Timing> {
    /// A cone serves a non-negative family better, unless it has this many matrices of at most this size.
    const CROWDED_FROM: usize = 16;
    const CROWDED_UP_TO: usize = 64;
    /// Once the bounds are this close, a real polytope that is still growing is worth more than a further digit.
    const CLOSE: f64 = 1e-3;
    let is_crowded = facts.matrices >= CROWDED_FROM && facts.n <= CROWDED_UP_TO;
    if !(2..=MOST_QUADRATIC).contains(&facts.n) || (facts.nonnegative && !is_crowded) {
        return None;
    }
    Some(match facts.is_round {
        _ if is_beyond_polytopes(facts) => AT_ONCE,
        _ if facts.nonnegative => Timing { joins: late(facts), share: EQUAL },
        None if facts.is_complex => Timing { joins: facts.effort, share: EQUAL },
        None => Timing { joins: soon(facts), share: THIRD },
        Some(true) if facts.room < CLOSE && !facts.is_complex && facts.ties_at().is_none() => {
            Timing { joins: Work::ZERO, share: MINOR }
        }
        Some(true) => AT_ONCE,
        Some(false) => Timing { joins: soon(facts), share: TRICKLE },
    })
}

/// In a round family either side may have the smaller tree. In a random one they are alike.
pub fn transposed_norm(facts: &Facts) -> Option<Timing> {
    let first = quadratic_norm(facts).filter(|_| is_round(facts) && !facts.nonnegative)?;
    Some(Timing { joins: late(facts), share: first.share * SECOND })
}

/// Bounds matter only if no exact proof closes, so they get little, unless ties make that likely, or nothing else has
/// given a decent one. A signed family usually has a quadratic norm in the meantime.
pub fn upper_bound(facts: &Facts) -> Option<Timing> {
    /// A bound of over twice the best candidate says next to nothing.
    const POOR_ROOM: f64 = 1.0;
    let share = match facts.ties_at() {
        Some(_) if !facts.decides_ties => EQUAL,
        _ if facts.room > POOR_ROOM && !facts.nonnegative => EQUAL,
        Some(_) if facts.n <= SMALL => THIRD,
        // Ties bring in half a dozen attempts. Once they have had their time, it must hold its own among them.
        Some(since) if facts.age > since + late(facts) && !facts.nonnegative => FAVOURED,
        _ => TRICKLE,
    };
    let joins = if facts.nonnegative || !facts.has_candidate { soon(facts) } else { late(facts) };
    (!is_beyond_polytopes(facts)).then_some(Timing { joins, share })
}

pub fn transposed_bound(facts: &Facts) -> Option<Timing> {
    second_side(facts, upper_bound(facts)?, THIRD)
}

pub fn deciding_lower_bound(facts: &Facts) -> Option<Timing> {
    facts.wants_lower_bound.then_some(FIRST)
}

/// It is favoured until it finds that the family is not round.
pub fn norm_to_target(facts: &Facts) -> Option<Timing> {
    quadratic_norm(facts).filter(|_| facts.wants_upper_bound)?;
    Some(match facts.is_round {
        _ if facts.nonnegative => Timing { joins: soon(facts), share: SECOND },
        Some(false) => Timing { joins: Work::ZERO, share: THIRD },
        Some(true) | None => Timing { joins: Work::ZERO, share: FAVOURED },
    })
}

pub fn target(facts: &Facts) -> Option<Timing> {
    (facts.wants_upper_bound && !is_beyond_polytopes(facts)).then_some(AT_ONCE)
}

pub fn transposed_target(facts: &Facts) -> Option<Timing> {
    second_side(facts, target(facts)?, THIRD)
}
