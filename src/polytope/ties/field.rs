//! The field of the tied candidates' radius, with their exact roots and projectors.

use super::limits::{ExactProjector, Rank};
use super::overshoot::Overshoot;
use crate::candidates::Candidate;
use crate::deadline::Deadline;
use crate::exact::field::{Element, NumberField, coefficient_list};
use crate::exact::linear::{Field, Rationals};
use crate::exact::matrix::ExactMatrix;
use crate::exact::radius::field_of;
use crate::exact::scaled::ScaledField;
use crate::numeric::eigen::{self, Eigenpair};
use crate::numeric::projector::Projector;
use crate::numeric::{Doubles, argmax, convert, scaled};
use crate::polytope::seed::{Planting, Sizing, distinct, real_space};
use crate::polytope::shape::{Origin, Seed};
use crate::settings::Tuning;
use jsr_verify::format::{Attained, Decimal, Number};
use rayon::prelude::*;
use rug::float::Round;
use rug::{Float, Rational};
use std::sync::Arc;

/// Digits of a balancing factor, which every exact coordinate of its orbit carries.
const SIZE_DIGITS: usize = 6;

/// Each projector costs a characteristic polynomial, which takes n⁴ steps.
pub fn most_projectors(n: usize) -> usize {
    const STEPS: usize = 10_000_000;
    const LEAST: usize = 4;
    const MOST: usize = 20;
    (STEPS / n.saturating_pow(4)).clamp(LEAST, MOST)
}

pub struct ExactRoot {
    /// The power of the s.m.p. whose eigenvalue is ±α^l.
    word: Vec<usize>,
    /// At the size at which it was planted.
    pub vector: Vec<Element>,
    /// The same in doubles, before balancing.
    pair: Eigenpair,
}

impl ExactRoot {
    /// With its largest entry 1 a root has the shortest coefficients.
    fn normalised(field: &NumberField, word: Vec<usize>, vector: &[Element], mut pair: Eigenpair) -> Self {
        let top = argmax(pair.vector.iter().map(|x| x.abs()));
        let vector = field.scaled(vector, &field.invert(&vector[top]));
        pair.dual = scaled(&pair.dual, pair.vector[top]);
        pair.vector = vector.iter().map(|x| field.value(x).to_f64()).collect();
        Self { word, vector, pair }
    }
}

pub struct Ties {
    pub field: ScaledField,
    pub family: Arc<[ExactMatrix]>,
    pub projectors: Vec<(Projector, ExactProjector)>,
    pub roots: Vec<ExactRoot>,
}

/// The projectors of those tied candidates that have one, with an eigenvector of their own.
pub fn distinct_projectors(doubles: &Doubles, tied: &[Candidate], deadline: &Deadline) -> Vec<Projector> {
    let Some(&Candidate { radius, .. }) = tied.first() else { return Vec::new() };
    let in_time = |it: &&Candidate| deadline.allows(eigen::cost(doubles, it.word.len()));
    let mut projectors: Vec<Projector> =
        tied.par_iter().filter(in_time).filter_map(|it| Projector::new(doubles, &it.word, radius)).collect();
    let pairs = projectors.iter().map(|projector| projector.root(radius).1).collect();
    let roots = distinct(doubles, real_space(doubles), 1.0 / radius, pairs);
    projectors.retain(|projector| roots.iter().any(|root| root.word == projector.word));
    projectors
}

impl Ties {
    /// For candidates that doubles cannot tell apart. They are compared exactly, and only the greatest are kept.
    pub fn new(family: Arc<[ExactMatrix]>, doubles: &Doubles, tied: &[Candidate], deadline: &Deadline) -> Option<Self> {
        let radius = tied.first().filter(|it| ExactMatrix::is_affordable(&family, &it.word, deadline))?.radius;
        let value = doubles.true_value(radius);
        let mut projectors = distinct_projectors(doubles, tied, deadline);
        projectors.retain(|projector| ExactMatrix::is_affordable(&family, &projector.full_word(), deadline));
        projectors.truncate(most_projectors(doubles.n));
        'leader: loop {
            let leader = projectors.first()?;
            let field = field_of(&family, &leader.word, &value, deadline)
                .or_else(|| field_of(&family, &leader.full_word(), &value, deadline))?;
            let mut kept = Vec::new();
            let mut roots = Vec::new();
            for (k, projector) in projectors.iter().enumerate() {
                let word = projector.full_word();
                if !ExactMatrix::is_affordable(&family, &word, deadline) {
                    return None;
                }
                match ExactProjector::rank(&field, &family, &word) {
                    Rank::Tied(exact) => {
                        let (axis, pair) = projector.root(radius);
                        let vector = exact.apply(&field, &field.unit(doubles.n, axis));
                        roots.push(ExactRoot::normalised(&field, word, &vector, pair));
                        kept.push((projector.clone(), exact));
                    }
                    Rank::Less if k > 0 => {}
                    // This one leads from now on, or if it is the leader itself, the next one.
                    Rank::Greater | Rank::Less => {
                        projectors.drain(..k.max(1));
                        continue 'leader;
                    }
                }
            }
            return Some(Self { field, family, projectors: kept, roots });
        }
    }

    /// For one matrix with a simple rational eigenvalue and eigenvector, such as a stochastic one. That needs no
    /// characteristic polynomial, so it works in any dimension, but it gives no limit points.
    pub fn rational(
        family: Arc<[ExactMatrix]>,
        doubles: &Doubles,
        leader: &Candidate,
        deadline: &Deadline,
    ) -> Option<Self> {
        let [j] = leader.word[..] else { return None };
        if family[j].over.is_some() {
            return None;
        }
        let value = doubles.true_value(leader.radius);
        let radius = convert::simple_fraction(value.to_f64()).filter(Rational::is_positive)?;
        let pair = eigen::leading(doubles, &leader.word, leader.radius, deadline).into_iter().find(|it| !it.complex)?;
        let vector: Vec<Rational> = pair.vector.iter().map(|&x| convert::simple_fraction(x)).collect::<Option<_>>()?;
        let eigenvalue = Rational::from(&radius * pair.eigenvalue.re.signum() as i32);
        if family[j].apply(&vector) != Rationals.scaled(&vector, &eigenvalue) {
            return None;
        }
        let field =
            ScaledField::rational(NumberField::new(vec![-radius.numer().clone(), radius.denom().clone()], &value));
        let vector: Vec<Element> = vector.iter().map(|x| field.rational(x)).collect();
        let roots = vec![ExactRoot::normalised(&field, vec![j], &vector, pair)];
        Some(Self { field, family, projectors: Vec::new(), roots })
    }

    /// A seed whose roots have exact coordinates. A root that another one fixes arrives as its limit point.
    pub fn seed(&mut self, doubles: &Doubles, sizing: &Sizing, tuning: &Tuning) -> Seed {
        let field = &self.field;
        let factor = 1.0 / (field.alpha().clone() >> doubles.unit).to_f64();
        let pairs: Vec<Eigenpair> = self.roots.iter().map(|root| root.pair.clone()).collect();
        let planting = Planting { family: doubles, space: real_space(doubles), factor, sizing, tuning };
        let mut seed = planting.plant(&pairs, |r, size| {
            let short = convert::value_of(&convert::rounded(&Float::with_val(53, size), SIZE_DIGITS, Round::Nearest));
            self.roots[r].vector = field.scaled(&self.roots[r].vector, &field.rational(&short));
            (Origin::Eigenvector(r), scaled(&pairs[r].vector, short.to_f64()))
        });
        seed.projectors = self.projectors.iter().map(|(projector, _)| projector.clone()).collect();
        seed
    }

    /// The exact point that overshoots the orbit of x.
    pub fn overshoot(&self, by: &Overshoot, x: &[Element]) -> Vec<Element> {
        let field = &self.field;
        let number =
            |Decimal { digits, places }| field.rational(&convert::value_of(&Number::Decimal { digits, places }));
        let (projector, exact) = &self.projectors[by.projector];
        let mut point = exact.apply(field, x);
        let mut offset = x.to_vec();
        field.subtract_multiple(&mut offset, &field.integer(1), &point);
        let word = projector.full_word().repeat(2);
        let mut step = word.iter().rev().fold(offset.clone(), |x, &j| field.image(&self.family[j], &x));
        field.subtract_multiple(&mut step, &number(by.cut), &offset);
        field.subtract_multiple(&mut point, &field.negate(&number(by.gain)), &step);
        point
    }

    pub fn attained(&self) -> Vec<Attained> {
        let evidence = |root: &ExactRoot| Attained::Eigenvector {
            product: convert::word(&root.word),
            vector: coefficient_list(&root.vector),
        };
        self.roots.iter().map(evidence).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::attempt::testing::Bench;

    #[test]
    fn of_candidates_that_doubles_confuse_only_the_greatest_is_a_root() {
        let bench = Bench::new("{[1 0; 1/2 1/4], [1/4 1/2; 0 1.0000000000000000001]}", &[&[0], &[1]]);
        let side = &bench.subject.plain;
        let ties =
            Ties::new(side.exact().unwrap(), &side.doubles, bench.candidates.list(), &Deadline::never()).unwrap();
        assert_eq!(ties.roots.iter().map(|root| root.word.clone()).collect::<Vec<_>>(), [[1]]);
    }
}
