//! Choosing the method: reduce the family, race the ways to prove each block, and seal the best result.

mod context;
mod fallback;
mod ladder;
mod lineup;
mod race;
mod run;
mod split;
mod upper;

use crate::control::{Clock, Control};
use crate::exact::matrix::ExactMatrix;
use crate::exact::radius::minimal_polynomial;
use crate::numeric::convert::{big_integer, rational};
use crate::settings::{Goal, Settings};
use context::Job;
use jsr_verify::format::{Construction, Proof, Status};
use jsr_verify::rules::{Finding, Kind};
use jsr_verify::{Certificate, Checked, Family, Limits, Verdict};
use num_bigint::BigInt;
use rug::{Float, Rational};

/// A family has a polynomial in its certificate while degree × word length × bits of an entry is below this.
const MODEST: usize = 1200;

/// A family, and the construction that it follows if there is one.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Problem {
    pub family: Family,
    pub construction: Option<Construction>,
}

impl From<Family> for Problem {
    fn from(family: Family) -> Self {
        Self { family, construction: None }
    }
}

/// A certificate that the verifier has passed.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    pub certificate: Certificate,
    /// Why the certificate is weaker than the goal, if it is.
    pub shortfall: Option<Shortfall>,
    /// For [`Goal::Below`]: whether the JSR is below the number, once that is decided.
    pub below: Option<bool>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shortfall {
    TimeLimit,
    Interrupted,
    Ties,
    TooLarge,
    WideIntervals,
    TooClose,
}

impl Shortfall {
    pub fn cause(self) -> &'static str {
        match self {
            Self::TimeLimit => "the time limit ended the search",
            Self::Interrupted => "the search was interrupted",
            Self::Ties => "no polytope closed: products tie or nearly tie in a way that was not resolved",
            Self::TooLarge => "the polytope would be too large",
            Self::WideIntervals => "the intervals are too wide for one product to be shown the best in all of them",
            Self::TooClose => "the JSR agrees with the number to all the digits that were certified",
        }
    }

    pub fn advice(self) -> &'static str {
        match self {
            Self::TimeLimit | Self::Interrupted => {
                "allow more time with --time-limit, or ask for less with --delta or --below"
            }
            Self::Ties => {
                "name an s.m.p. with --smp, or settle for --delta; ties are decided only for rational entries, so write any rounded ones as fractions"
            }
            Self::TooLarge => "ask for less with --delta or --below",
            Self::WideIntervals => "narrow the intervals, or ask for less with --delta or --below",
            Self::TooClose => "compare with a number further away; equality is decided only for rational entries",
        }
    }
}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("a candidate has no factors, or names a matrix outside 1 to {0}")]
    Candidate(usize),
    #[error("this build has no HiGHS; install with the cargo feature `highs`, or use --lp simplex")]
    NoHighs,
    #[error("no certificate could be made: {0}")]
    Verifier(#[from] jsr_verify::Error),
}

/// A proof for one family, which has passed the verifier's rules.
struct Solved {
    proof: Proof,
    lower: Rational,
    upper: Rational,
    exact: bool,
    /// The check itself, while the proof has not been wrapped in another.
    checked: Option<Box<Checked>>,
    shortfall: Option<Shortfall>,
}

impl Solved {
    fn new(proof: Proof, finding: &Finding) -> Self {
        let (lower, upper) = (rational(&finding.lower()), rational(&finding.upper()));
        Self { proof, lower, upper, exact: finding.is_exact(), checked: None, shortfall: None }
    }

    fn wrapped(self, wrap: impl FnOnce(Box<Proof>) -> Proof) -> Self {
        Self { proof: wrap(Box::new(self.proof)), checked: None, ..self }
    }
}

/// What suffices for one block, short of its exact value.
#[derive(Debug, Clone, Default)]
struct Aim {
    /// An upper bound below this.
    ceiling: Option<Rational>,
    /// Also a lower bound that reaches the ceiling.
    either_side: bool,
    /// Bounds in this ratio.
    delta: Option<Rational>,
    /// Any bounds at all.
    anything: bool,
}

impl Aim {
    fn new(goal: &Goal) -> Self {
        match goal {
            Goal::Exact => Self::default(),
            Goal::Accuracy(delta) => Self { delta: Some(delta.clone()), ..Self::default() },
            Goal::Below(bound) => Self { ceiling: Some(bound.clone()), either_side: true, ..Self::default() },
        }
    }

    fn is_met(&self, solved: &Solved) -> bool {
        let decided = |ceiling: &Rational| solved.upper < *ceiling || (self.either_side && solved.lower >= *ceiling);
        let accurate = |delta: &Rational| solved.lower >= Rational::from(delta * &solved.upper);
        self.anything
            || solved.exact
            || self.ceiling.as_ref().is_some_and(decided)
            || self.delta.as_ref().is_some_and(accurate)
    }
}

/// Proves what the settings ask, or as much of it as time allows. Runs on the current rayon pool.
pub fn prove(problem: &Problem, settings: &Settings, control: &Control) -> Result<Outcome, Error> {
    let Problem { family, construction } = problem;
    if settings.backend == crate::Backend::Highs && !cfg!(feature = "highs") {
        return Err(Error::NoHighs);
    }
    let in_range = |word: &Vec<usize>| !word.is_empty() && word.iter().all(|j| (1..=family.count()).contains(j));
    if !settings.candidates.iter().all(in_range) {
        return Err(Error::Candidate(family.count()));
    }
    let hints = settings.candidates.iter().map(|word| word.iter().map(|j| j - 1).collect()).collect();
    let (aim, clock) = (Aim::new(&settings.goal), Clock::new(settings.time_limit, control));
    let job = Job {
        family: family.clone(),
        whole: Some(problem),
        hints,
        aim,
        clock,
        settings,
        control,
        may_change_basis: true,
        conditionings: 5,
    };
    let solved = split::solve(job)?;
    let checked = match solved.checked {
        Some(checked) => *checked,
        None => Checked::new(family, construction.as_ref(), &solved.proof, &Limits::DEFAULT)?,
    };
    let polynomial = polynomial(family, checked.finding(), matches!(settings.goal, Goal::Below(_)));
    let certificate = checked.seal(polynomial.as_deref())?;
    let (reached, below) = judge(certificate.verdict(), &settings.goal);
    let shortfall = (!reached).then(|| solved.shortfall.unwrap_or(Shortfall::TooClose));
    Ok(Outcome { certificate, shortfall, below })
}

/// Whether a verdict meets a goal, and its answer if the goal is a question.
pub fn judge(verdict: &Verdict, goal: &Goal) -> (bool, Option<bool>) {
    let theorem = &verdict.theorem;
    let (lower, upper, exact) = (rational(&theorem.lower), rational(&theorem.upper), theorem.status == Status::Exact);
    match goal {
        Goal::Exact => (exact, None),
        Goal::Accuracy(delta) => (exact || lower >= upper * delta, None),
        Goal::Below(bound) => {
            let below = (upper < *bound || lower >= *bound).then_some(upper < *bound);
            (below.is_some(), below)
        }
    }
}

/// The minimal polynomial of an exact value. `needed` lifts the limit on size where the answer may hang on it.
fn polynomial(family: &Family, finding: &Finding, needed: bool) -> Option<Vec<BigInt>> {
    let lower = rational(&finding.lower());
    let best = finding.products.iter().filter(|product| rational(&product.upper) >= lower);
    let best = best
        .min_by_key(|product| (!matches!(product.kind, Kind::Root(_)), product.word.len()))
        .filter(|_| finding.is_exact())?;
    let upper = rational(&best.upper);
    match &best.kind {
        _ if upper == lower => {
            return Some(vec![-big_integer(lower.numer()), big_integer(lower.denom())]).filter(|_| family.is_exact());
        }
        Kind::Root(polynomial) => return Some(polynomial.to_vec()),
        _ => {}
    }
    let n = Some(family.real_dimension()).filter(|&n| n <= 64)?;
    let matrices = ExactMatrix::family(family)?;
    let height = best.word.iter().map(|&j| matrices[j].height()).sum::<usize>();
    let degree = if matches!(best.kind, Kind::Modulus) { n * (n + 1) / 2 } else { n };
    (degree * height <= if needed || (n <= 2 && best.word.len() <= 32) { 20 * MODEST } else { MODEST }).then_some(())?;
    let width = (Rational::from(&upper - &rational(&best.lower)) / &upper).to_f64();
    let polynomial = minimal_polynomial(&matrices, &best.word, &Float::with_val(512, upper), 4.0 * width + 1e-100)?;
    Some(polynomial.iter().map(big_integer).collect())
}
