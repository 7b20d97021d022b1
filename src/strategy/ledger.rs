//! The best certified bounds of one family, each with its proof. It starts at the column sums and only improves.

use crate::attempt::Bounds;
use crate::numeric::Doubles;
use crate::numeric::convert::rational;
use jsr_verify::Family;
use jsr_verify::format::Proof;
use jsr_verify::lemma::{Lemma, LowerBound, Stop};
use rug::Rational;

/// A proof in another basis brings a lower bound of its own, which cannot be combined with any other proof. It is
/// given up for a better upper bound only once the same has been shown here, to within this share.
const SAME_LOWER_BOUND: f64 = 1e-9;

pub struct Ledger {
    family: Family,
    bounds: Bounds,
    /// The proof of the upper bound. None stands for the column sums, which are known from doubles, with room for
    /// their rounding. They are put to the verifier only if they are still the best at the end.
    upper: Option<Lemma>,
    evidence: Option<LowerBound>,
    /// The two together.
    combined: Option<Lemma>,
    /// A better upper bound, which waits for evidence that makes up for the lower bound that it would displace.
    waiting: Option<Lemma>,
}

impl Ledger {
    pub fn new(family: &Family, doubles: &Doubles) -> Self {
        let bounds = Bounds { lower: Rational::new(), upper: doubles.column_sums(), exact: false };
        Self { family: family.clone(), bounds, upper: None, evidence: None, combined: None, waiting: None }
    }

    pub fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    /// The lower bound from evidence, without any that a proof in another basis has brought.
    pub fn own_lower_bound(&self) -> Rational {
        self.evidence.as_ref().map_or_else(Rational::new, |bound| rational(&bound.value()))
    }

    /// True if the bounds have improved.
    pub fn offer_lower_bound(&mut self, bound: LowerBound) -> bool {
        let value = rational(&bound.value());
        if self.bounds.exact || self.evidence.as_ref().is_some_and(|known| rational(&known.value()) >= value) {
            return false;
        }
        let before = self.bounds.clone();
        let previous = self.evidence.replace(bound);
        match self.upper.clone() {
            None => self.bounds.lower = value,
            Some(upper) if self.take(upper.clone()) => {}
            Some(_) => self.evidence = previous,
        }
        if let Some(waiting) = self.waiting.take() {
            self.offer(waiting);
        }
        self.bounds != before
    }

    /// True if the bounds have improved.
    pub fn offer(&mut self, lemma: Lemma) -> bool {
        let offered = Bounds::of(lemma.finding());
        let is_better = offered.upper < self.bounds.upper
            || (offered.upper == self.bounds.upper && offered.lower > self.bounds.lower);
        if self.bounds.exact || !(offered.exact || is_better) {
            return false;
        }
        let lower_if_taken = self.own_lower_bound().max(offered.lower);
        let loss = Rational::from(&self.bounds.lower - &lower_if_taken);
        if !offered.exact && loss > 0 && (loss / &self.bounds.lower).to_f64() > SAME_LOWER_BOUND {
            self.waiting =
                self.waiting.take().into_iter().chain([lemma]).min_by_key(|it| rational(&it.finding().upper()));
            return false;
        }
        self.take(lemma)
    }

    /// Makes a lemma the proof of the upper bound. False if it does not fit the verifier's limits with the evidence.
    fn take(&mut self, lemma: Lemma) -> bool {
        let Ok(combined) = self.with_evidence(&lemma) else { return false };
        self.bounds = Bounds::of(combined.finding());
        self.upper = Some(lemma);
        self.combined = Some(combined);
        true
    }

    fn with_evidence(&self, lemma: &Lemma) -> jsr_verify::Result<Lemma> {
        let finding = lemma.finding();
        let adds = |bound: &&LowerBound| !finding.is_exact() && rational(&bound.value()) > rational(&finding.lower());
        self.evidence.as_ref().filter(adds).map_or_else(|| Ok(lemma.clone()), |bound| lemma.with_lower_bound(bound))
    }

    /// The proof of the bounds.
    pub fn lemma(&mut self) -> jsr_verify::Result<Lemma> {
        if let Some(lemma) = &self.combined {
            return Ok(lemma.clone());
        }
        let column_sums = Lemma::check(&self.family, Proof::ColumnSums, &Stop::never())?;
        self.take(column_sums.clone());
        Ok(self.combined.clone().unwrap_or(column_sums))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::family;
    use jsr_verify::format::{Index, Lower, Number, Powers, Quadratic};

    /// The Euclidean norm of each matrix is the golden ratio, and the column sums are 2.
    fn ledger() -> Ledger {
        let family = family("{[1 1; 0 1], [1 0; 1 1]}");
        Ledger::new(&family, &Doubles::new(&family))
    }

    fn upper(ledger: &Ledger, bound: &str) -> Lemma {
        let identity = || [[1, 0], [0, 1]].map(|row| row.map(Number::integer).to_vec()).to_vec();
        let products = vec![vec![Index(1)], vec![Index(2)]];
        let upper = Number::from_text(bound);
        let proof =
            Quadratic { inverse: identity(), matrix: identity(), precision: 112, products, squarings: 8, upper };
        Lemma::check(&ledger.family, Proof::Quadratic(Box::new(proof)), &Stop::never()).unwrap()
    }

    fn lower(ledger: &Ledger, word: &[u32]) -> LowerBound {
        let powers = Powers { precision: 224, squarings: 40, traces: 1 };
        let evidence = Lower::Trace { powers, product: word.iter().copied().map(Index).collect() };
        LowerBound::check(&ledger.family, evidence, &Stop::never()).unwrap()
    }

    #[test]
    fn nothing_worse_than_the_column_sums_or_than_before_is_taken() {
        let mut ledger = ledger();
        assert!(!ledger.offer(upper(&ledger, "74")));
        assert!((ledger.lemma().map(|it| Bounds::of(it.finding())).unwrap().upper.to_f64() - 2.0).abs() < 1e-15);
        assert!(ledger.offer(upper(&ledger, "1.7")) && !ledger.offer(upper(&ledger, "1.8")));
        assert!(ledger.offer_lower_bound(lower(&ledger, &[2, 1])) && !ledger.offer_lower_bound(lower(&ledger, &[1])));
        assert_eq!(&Bounds::of(ledger.lemma().unwrap().finding()), ledger.bounds());
        assert!(ledger.bounds().upper == Rational::from((17, 10)) && ledger.bounds().lower > 1.618);
    }

    #[test]
    fn an_upper_bound_waits_rather_than_displace_a_lower_one() {
        let mut ledger = ledger();
        assert!(ledger.offer(upper(&ledger, "1.8").with_lower_bound(&lower(&ledger, &[2, 1])).unwrap()));
        assert!(!ledger.offer(upper(&ledger, "1.7")));
        assert!(ledger.bounds().lower > 1.618);
        assert!(ledger.offer_lower_bound(lower(&ledger, &[2, 1])));
        assert_eq!(ledger.bounds().upper, Rational::from((17, 10)));
    }
}
