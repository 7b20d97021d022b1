//! A family to be solved, and what the attempts on it share.

use super::{Aim, Problem, Solved};
use crate::candidates::{Candidate, Candidates};
use crate::control::{Clock, Control};
use crate::exact::matrix::ExactMatrix;
use crate::numeric::Doubles;
use crate::polytope::Tools;
use crate::settings::Settings;
use jsr_verify::format::Proof;
use jsr_verify::rules::derived;
use jsr_verify::{Checked, Family, Limits, Meter};
use std::cell::OnceCell;
use std::sync::Arc;

/// Exact arithmetic is not tried on a family with more entries.
const MOST_EXACT_ENTRIES: usize = 200_000;

#[derive(Clone)]
pub struct Job<'a> {
    pub family: Family,
    /// The caller's problem, while `family` is still its family.
    pub whole: Option<&'a Problem>,
    /// The caller's candidates.
    pub hints: Vec<Vec<usize>>,
    pub aim: Aim,
    pub clock: Clock<'a>,
    pub settings: &'a Settings,
    pub control: &'a Control,
    /// False once the blocks have been made as small as a rational basis can make them.
    pub may_change_basis: bool,
    /// How many more times the basis may be changed for a better-conditioned one.
    pub conditionings: u32,
}

impl<'a> Job<'a> {
    /// The same job for a family derived from this one.
    pub fn on(&self, family: Family) -> Self {
        Self { family, whole: None, ..self.clone() }
    }

    /// Puts a proof to the verifier.
    pub fn check(&self, proof: Proof) -> jsr_verify::Result<Solved> {
        let Some(Problem { construction, .. }) = self.whole else { return self.try_out(proof) };
        let checked = Box::new(Checked::new(&self.family, construction.as_ref(), &proof, &Limits::DEFAULT)?);
        let solved = Solved::new(proof, checked.finding());
        Ok(Solved { checked: Some(checked), ..solved })
    }

    /// The same, for a proof that will be checked again as part of another.
    pub fn try_out(&self, proof: Proof) -> jsr_verify::Result<Solved> {
        // It may use no more work than its own bytes will earn, and a small part of what every file gets.
        let cells: usize = self.family.tables().iter().map(|table| table.cells.len()).sum();
        let bytes = 4 * cells + serde_json::to_vec(&proof).map_or(0, |text| text.len());
        let work = Limits::DEFAULT.work_for(bytes) - Limits::DEFAULT.work_for(0) / 8 * 7;
        let meter = Meter::new(&Limits { max_work: Some(work), ..Limits::DEFAULT }, 0);
        let finding = jsr_verify::rules::check(&self.family, &proof, &meter)?;
        Ok(Solved::new(proof, &finding))
    }

    pub fn tools(&self) -> Tools<'a> {
        let Self { settings, clock, control, .. } = *self;
        Tools {
            backend: settings.backend,
            selection: settings.tuning.selection,
            clock,
            checkpoint: control.checkpoint.as_ref(),
        }
    }
}

/// The family or its transpose, in each form that is computed with.
pub struct Side {
    pub family: Family,
    pub doubles: Doubles,
    transposed: bool,
    exact: OnceCell<Option<Arc<[ExactMatrix]>>>,
}

impl Side {
    fn new(family: Family, transposed: bool) -> Self {
        Self { doubles: Doubles::new(&family), family, transposed, exact: OnceCell::new() }
    }

    pub fn has_exact(&self) -> bool {
        self.family.is_exact()
            && self.family.tables().iter().map(|table| table.cells.len() + self.doubles.n).sum::<usize>()
                <= MOST_EXACT_ENTRIES
    }

    pub fn exact(&self) -> Option<Arc<[ExactMatrix]>> {
        self.exact.get_or_init(|| self.has_exact().then(|| ExactMatrix::family(&self.family))?.map(Arc::from)).clone()
    }

    /// A word of the family as one of this side, or the reverse.
    pub fn oriented(&self, mut word: Vec<usize>) -> Vec<usize> {
        if self.transposed {
            word.reverse();
        }
        word
    }

    pub fn candidates<'a>(&self, list: impl IntoIterator<Item = &'a Candidate>) -> Vec<Candidate> {
        list.into_iter().map(|it| Candidate { word: self.oriented(it.word.clone()), radius: it.radius }).collect()
    }

    /// A proof for this side, as one for the family.
    pub fn for_family(&self, proof: Proof) -> Proof {
        if self.transposed { Proof::Transpose(Box::new(proof)) } else { proof }
    }
}

pub struct Sides {
    pub plain: Side,
    transposed: OnceCell<Option<Side>>,
}

impl Sides {
    pub fn get(&self, transposed: bool) -> Option<&Side> {
        let make = || Some(Side::new(derived::transposed(&self.plain.family, &Meter::trusting()).ok()?, true));
        if transposed { self.transposed.get_or_init(make).as_ref() } else { Some(&self.plain) }
    }
}

pub struct Context<'a> {
    pub job: Job<'a>,
    pub sides: Sides,
    pub candidates: Candidates,
}

impl<'a> Context<'a> {
    pub fn new(job: Job<'a>) -> Self {
        let sides = Sides { plain: Side::new(job.family.clone(), false), transposed: OnceCell::new() };
        Self { candidates: Candidates::new(job.settings.tuning.nearly), job, sides }
    }

    pub fn doubles(&self) -> &Doubles {
        &self.sides.plain.doubles
    }

    /// A number of the family's own scale, in the unit of the doubles.
    pub fn in_units(&self, value: &rug::Rational) -> f64 {
        (rug::Float::with_val(53, value) >> self.doubles().unit).to_f64()
    }

    pub fn search(&mut self, effort: u64) {
        self.candidates.search(&self.sides.plain.doubles, effort, self.job.settings.tuning.search_selection());
    }

    /// An upper bound that would meet the aim, with a little room, if there is one above the best candidate.
    pub fn target(&self) -> Option<f64> {
        let (aim, radius) = (&self.job.aim, self.candidates.radius());
        let limits =
            [aim.ceiling.as_ref().map(|it| self.in_units(it)), aim.delta.as_ref().map(|delta| radius / delta.to_f64())];
        let limit = limits.into_iter().flatten().reduce(f64::max).filter(|&limit| limit > radius * (1.0 + 1e-11))?;
        Some((limit - (limit - radius) * 0.02).min(1e30))
    }
}
