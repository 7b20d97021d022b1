//! Proofs that are checked once and then put together without being checked again, for a prover that keeps many.
//!
//! Each value here comes from a check under [`Limits::DEFAULT`], and is cheap to clone. A [`Lemma`] exists only if
//! the certificate that it gives is within those limits too: any step that would pass one ends with
//! [`Error::Limit`](crate::Error::Limit).

pub use super::stop::Stop;

use super::sealing::sharpest;
use super::written::{Frame, Written};
use crate::arithmetic::rational::greater;
use crate::error::{Result, require};
use crate::family::Family;
use crate::format::v2::{AlgebraicChange, ApproximateChange, Block, Extension, Lower, Proof};
use crate::format::{Fate, Index, Rows, envelope};
use crate::limits::{Cost, Limit, Limits, Meter};
use crate::metered::Calculator;
use crate::rules::reduce::{self, Reduced};
use crate::rules::{self, Conclusion, Finding, LowerBounds, claim, components, lower, polynomial};
use num_rational::BigRational;
use num_traits::Zero;
use std::sync::Arc;

/// A proof that has passed the rules for one family.
#[derive(Debug, Clone)]
pub struct Lemma(pub(crate) Arc<Proved>);

#[derive(Debug)]
pub(crate) struct Proved {
    pub family: Family,
    pub conclusion: Conclusion,
    pub text: Written,
    /// Of the rules, once the family has been read.
    pub cost: Cost,
}

impl Lemma {
    pub fn check(family: &Family, proof: impl Into<Proof>, stop: &Stop) -> Result<Self> {
        let proof = proof.into();
        let write = || {
            let text = Written::new(&proof, stop)?;
            // It is weighed here, beside the check, and remembers its weight.
            text.weight(stop)?;
            Ok((text.earning_bytes(), text))
        };
        let (text, conclusion, cost) =
            write_and_check(family, stop, write, |calc| rules::conclude(family, &proof, calc))?;
        Self::within_limits(Proved { family: family.clone(), conclusion, text, cost })
    }

    pub fn finding(&self) -> &Finding {
        &self.0.conclusion.finding
    }

    /// Rule `lower`.
    pub fn with_lower_bound(&self, bound: &LowerBound) -> Result<Self> {
        let proved = &self.0;
        let bound = &bound.0;
        require!(bound.family.shares_tables(&proved.family), SameFamily, "the lower bound is about another family");
        bound.around(&[self], proved.conclusion.clone().with_lower_bounds(bound.outcome.clone()))
    }

    /// Rule `extension` without an α, which lets the claim of a family with algebraic entries have a polynomial.
    pub fn with_extension(&self, field: Extension, stop: &Stop) -> Result<Self> {
        require!(field.alpha.is_none(), Shape, "an extension with an α is checked together with its proof");
        let Proved { family, conclusion, .. } = &*self.0;
        let rule = Proof::Extension { field: Box::new(field.clone()), proof: hole() };
        let check = |calc: Calculator| polynomial::over_extension(family, &field, conclusion.clone(), calc);
        let step = Step::check(family, &rule, stop, check)?;
        step.around(&[self], step.outcome.clone())
    }

    /// Holds the certificate to what the verifier will count: its text, the family, the rules and the claim.
    fn within_limits(proved: Proved) -> Result<Self> {
        let Proved { family, conclusion, .. } = &proved;
        let weight = family.weight() + proved.text.weight(&Stop::never())?;
        let meter = Meter::new(&Limits::DEFAULT, family.earning_bytes() + proved.text.earning_bytes());
        meter.within(Limit::Nesting, envelope::LEVELS + proved.text.profile.nesting)?;
        envelope::with_room_for_a_claim(weight).within_limits(&meter)?;
        family.charge_reading(&meter)?;
        meter.charge(proved.cost)?;
        claim::check(family, conclusion, &sharpest(family, &conclusion.finding, None), Calculator::new(&meter))?;
        Ok(Self(Arc::new(proved)))
    }
}

/// Runs a check beside the writing of its text. Only the bytes of that text tell what work the check may do.
fn write_and_check<W: Send, T: Send>(
    family: &Family,
    stop: &Stop,
    write: impl FnOnce() -> Result<(usize, W)> + Send,
    check: impl FnOnce(Calculator) -> Result<T> + Send,
) -> Result<(W, T, Cost)> {
    stop.poll()?;
    let meter = Meter::new(&Limits::DEFAULT, usize::MAX).with_stop(stop);
    family.charge_reading(&meter)?;
    let reading = meter.used();
    let write = || write().inspect(|(bytes, _)| meter.allow_work_for(family.earning_bytes() + bytes));
    let (written, outcome) = rayon::join(write, || check(Calculator::new(&meter)));
    let (_, written) = written?;
    meter.within(Limit::Work, meter.used().work)?;
    Ok((written, outcome?, meter.used() - reading))
}

/// A rule that holds other proofs, and whose own conditions have passed.
#[derive(Debug)]
struct Step<T> {
    family: Family,
    frame: Frame,
    cost: Cost,
    outcome: T,
}

impl<T: Send> Step<T> {
    fn check(
        family: &Family,
        rule: &Proof,
        stop: &Stop,
        check: impl FnOnce(Calculator) -> Result<T> + Send,
    ) -> Result<Self> {
        let write = || Frame::new(rule, stop).map(|frame| (frame.earning_bytes(), frame));
        let (frame, outcome, cost) = write_and_check(family, stop, write, check)?;
        Ok(Self { family: family.clone(), frame, cost, outcome })
    }

    fn around(&self, parts: &[&Lemma], conclusion: Conclusion) -> Result<Lemma> {
        let texts: Vec<&Written> = parts.iter().map(|part| &part.0.text).collect();
        Lemma::within_limits(Proved {
            family: self.family.clone(),
            conclusion,
            text: self.frame.filled(&texts),
            cost: parts.iter().fold(self.cost, |sum, part| sum + part.0.cost),
        })
    }
}

fn hole() -> Box<Proof> {
    Box::new(Frame::HOLE)
}

/// Evidence for a lower bound that has passed.
#[derive(Debug, Clone)]
pub struct LowerBound(Arc<Step<LowerBounds>>);

impl LowerBound {
    pub fn check(family: &Family, evidence: impl Into<Lower>, stop: &Stop) -> Result<Self> {
        let rule = Proof::Lower { evidence: evidence.into(), proof: hole() };
        let Proof::Lower { evidence, .. } = &rule else { unreachable!("it was just built") };
        let step = Step::check(family, &rule, stop, |calc| lower::check(family, evidence, calc))?;
        Ok(Self(Arc::new(step)))
    }

    /// The JSR is at least this.
    pub fn value(&self) -> BigRational {
        self.0.outcome.products.iter().map(|product| product.lower.clone()).fold(BigRational::zero(), greater)
    }
}

/// A reducing rule whose own conditions have passed.
#[derive(Debug, Clone)]
pub struct Reduction(Arc<Step<Reduced>>);

impl Reduction {
    pub fn subfamily(family: &Family, fates: Vec<Fate>, stop: &Stop) -> Result<Self> {
        Self::check(family, &Proof::Subfamily { fates, proof: hole() }, stop)
    }

    pub fn transpose(family: &Family, stop: &Stop) -> Result<Self> {
        Self::check(family, &Proof::Transpose(hole()), stop)
    }

    pub fn rescale(family: &Family, exponents: Vec<i32>, stop: &Stop) -> Result<Self> {
        Self::check(family, &Proof::Rescale { exponents, proof: hole() }, stop)
    }

    pub fn basis(family: &Family, matrix: Rows, inverse: Rows, stop: &Stop) -> Result<Self> {
        Self::check(family, &Proof::Basis { inverse, matrix, proof: hole() }, stop)
    }

    pub fn approximate_basis(family: &Family, change: ApproximateChange, stop: &Stop) -> Result<Self> {
        Self::check(family, &Proof::ApproximateBasis { change: Box::new(change), proof: hole() }, stop)
    }

    pub fn algebraic_basis(family: &Family, change: AlgebraicChange, stop: &Stop) -> Result<Self> {
        Self::check(family, &Proof::AlgebraicBasis { change: Box::new(change), proof: hole() }, stop)
    }

    pub fn blocks(family: &Family, coordinates: Vec<Vec<Index>>, stop: &Stop) -> Result<Self> {
        let blocks = coordinates.into_iter().map(|coordinates| Block { coordinates, proof: Frame::HOLE });
        Self::check(family, &Proof::Blocks(blocks.collect()), stop)
    }

    /// Takes a rank for each node of the graph.
    pub fn components(family: &Family, ranks: Vec<u32>, stop: &Stop) -> Result<Self> {
        let parts = components::edges_by_rank(family, &ranks, Calculator::new(&Meter::trusting()))?;
        let proofs = vec![Frame::HOLE; parts.len()];
        Self::check(family, &Proof::Components { proofs, ranks }, stop)
    }

    fn check(family: &Family, rule: &Proof, stop: &Stop) -> Result<Self> {
        let step = Step::check(family, rule, stop, |calc| reduce::check(family, rule, calc))?;
        Ok(Self(Arc::new(step)))
    }

    /// A word of one of [`families`](Self::families), as it is spelt in the original one.
    pub fn original_word(&self, part: usize, word: &[usize]) -> Vec<usize> {
        self.0.outcome.original_word(part, word)
    }

    /// The family that the rule passes on, or one for each block or component.
    pub fn families(&self) -> &[Family] {
        &self.0.outcome.families
    }

    /// Takes a lemma about each of [`families`](Self::families), in order. An equal copy of a family does not serve.
    pub fn conclude(&self, lemmas: &[Lemma]) -> Result<Lemma> {
        let families = self.families();
        require!(lemmas.len() == families.len(), Shape, "{} lemmas for {} families", lemmas.len(), families.len());
        for (position, (lemma, family)) in lemmas.iter().zip(families).enumerate() {
            require!(
                lemma.0.family.shares_tables(family),
                SameFamily,
                "lemma {} is about another family",
                position + 1
            );
        }
        let conclusion = self.0.outcome.conclude(lemmas.iter().map(|lemma| lemma.0.conclusion.clone()));
        self.0.around(&lemmas.iter().collect::<Vec<_>>(), conclusion)
    }
}
