//! Exact coordinates over Q(ρ), and exact witnesses for images on the boundary.

use super::balance::distinct;
use super::limits::{ExactProjector, Projector, Rank};
use super::queue::Pair;
use super::seed::{Seed, Sizing, real_space};
use super::{Growth, Origin};
use crate::candidates::Candidate;
use crate::exact::field::{Element, NumberField, coefficient_list};
use crate::exact::linear::{Echelon, Field, Rationals};
use crate::exact::matrix::ExactMatrix;
use crate::exact::radius::minimal_polynomial;
use crate::norm::Term;
use crate::numeric::eigen::{self, Eigenpair};
use crate::numeric::{Doubles, argmax, convert, scaled};
use crate::settings::Tuning;
use jsr_verify::format::{Attained, Hull};
use rayon::prelude::*;
use rug::{Float, Rational};
use std::collections::HashMap;
use std::sync::Arc;

/// The highest degree of a field in which ties are decided.
const MOST_DEGREE: usize = 48;

/// Coefficients of vertices.
pub type Combination = Vec<(usize, Element)>;

pub struct Ties {
    pub field: NumberField,
    family: Arc<[ExactMatrix]>,
    projectors: Vec<(Projector, ExactProjector)>,
    /// Words, each with an eigenvector at the size at which it was planted.
    roots: Vec<(Vec<usize>, Vec<Element>)>,
    /// The same in doubles, before balancing.
    pairs: Vec<Eigenpair>,
    /// Both by the numbering of the vertices after this many prunings.
    coordinates: HashMap<usize, Vec<Element>>,
    pub witnesses: HashMap<Pair, Combination>,
    prunings: usize,
}

/// Q(ρ) for the averaged spectral radius of a word.
pub fn field_of(family: &[ExactMatrix], doubles: &Doubles, word: &[usize], radius: f64) -> Option<NumberField> {
    let value = doubles.true_value(radius);
    let polynomial = minimal_polynomial(family, word, &value, 1e-10)?;
    let bits = polynomial.iter().map(|c| c.significant_bits() as usize).max().unwrap_or(0);
    (polynomial.len() <= MOST_DEGREE + 1 && polynomial.len().pow(2) * bits < 200_000).then_some(())?;
    Some(NumberField::new(polynomial, &value))
}

/// Each projector costs a characteristic polynomial.
pub fn most_projectors(n: usize) -> usize {
    (10_000_000 / n.saturating_pow(4)).clamp(4, 20)
}

impl Ties {
    /// For candidates that doubles cannot tell apart. They are compared exactly, and only the greatest are kept.
    pub fn new(family: Arc<[ExactMatrix]>, doubles: &Doubles, tied: &[Candidate]) -> Option<Self> {
        let radius = Some(tied[0].radius).filter(|_| ExactMatrix::is_affordable(&family, &tied[0].word))?;
        let mut projectors: Vec<Projector> =
            tied.par_iter().filter_map(|it| Projector::new(doubles, &it.word, radius)).collect();
        let roots = distinct(
            doubles,
            real_space(doubles),
            1.0 / radius,
            projectors.iter().map(|it| it.root(radius).1).collect(),
        );
        projectors.retain(|projector| roots.iter().any(|root| root.word == projector.word));
        projectors.retain(|it| ExactMatrix::is_affordable(&family, &it.word.repeat(it.period)));
        projectors.truncate(most_projectors(doubles.n));
        'leader: loop {
            let leader = projectors.first()?;
            let field = field_of(&family, doubles, &leader.word, radius)
                .or_else(|| field_of(&family, doubles, &leader.word.repeat(leader.period), radius))?;
            let mut kept = Vec::new();
            for (k, projector) in projectors.iter().enumerate() {
                match ExactProjector::rank(&field, &family, projector) {
                    Rank::Tied(exact) => kept.push((projector.clone(), exact)),
                    Rank::Less if k > 0 => {}
                    _ => {
                        projectors.drain(..k.max(1));
                        continue 'leader;
                    }
                }
            }
            let root = |(projector, exact): &(Projector, ExactProjector)| {
                let (axis, pair) = projector.root(radius);
                (pair, projector.word.repeat(projector.period), exact.apply(&field, &field.unit(doubles.n, axis)))
            };
            let roots = kept.iter().map(root).collect();
            return Some(Self::with_roots(field, family, kept, roots));
        }
    }

    /// For one matrix with a simple rational eigenvalue and eigenvector, such as a stochastic one. That needs no
    /// characteristic polynomial, so it works in any dimension, but it gives no limit points.
    pub fn rational(family: Arc<[ExactMatrix]>, doubles: &Doubles, leader: &Candidate) -> Option<Self> {
        let ([j], value) = (<[usize; 1]>::try_from(&leader.word[..]).ok()?, doubles.true_value(leader.radius));
        let pair = eigen::leading(doubles, &leader.word, leader.radius).into_iter().find(|pair| !pair.complex)?;
        let (radius, vector) =
            (convert::simple_fraction(value.to_f64())?, pair.vector.iter().map(|&x| convert::simple_fraction(x)));
        let vector: Vec<Rational> = vector.collect::<Option<_>>()?;
        let eigenvalue = Rational::from(&radius * pair.eigenvalue.re.signum() as i32);
        (radius.is_positive() && family[j].apply(&vector) == Rationals.scaled(&vector, &eigenvalue)).then_some(())?;
        let field = NumberField::new(vec![-radius.numer().clone(), radius.denom().clone()], &value);
        let root = (pair, vec![j], vector.iter().map(|x| field.rational(x)).collect());
        Some(Self::with_roots(field, family, Vec::new(), vec![root]))
    }

    fn with_roots(
        field: NumberField,
        family: Arc<[ExactMatrix]>,
        projectors: Vec<(Projector, ExactProjector)>,
        roots: Vec<(Eigenpair, Vec<usize>, Vec<Element>)>,
    ) -> Self {
        let normalised = |(mut pair, word, root): (Eigenpair, _, Vec<Element>)| {
            // With its largest entry 1 a root has the shortest coefficients.
            let top = argmax(pair.vector.iter().map(|x| x.abs()));
            let root = field.scaled(&root, &field.invert(&root[top]));
            (pair.dual, pair.vector) =
                (scaled(&pair.dual, pair.vector[top]), root.iter().map(|x| field.value(x).to_f64()).collect());
            (pair, (word, root))
        };
        let (pairs, roots) = roots.into_iter().map(normalised).unzip();
        Self {
            field,
            family,
            projectors,
            roots,
            pairs,
            coordinates: HashMap::new(),
            witnesses: HashMap::new(),
            prunings: 0,
        }
    }

    /// A seed whose roots have exact coordinates. A root that another one fixes arrives as its limit point.
    pub fn seed(&mut self, doubles: &Doubles, sizing: &Sizing, tuning: &Tuning) -> Seed {
        let (field, pairs) = (&self.field, &self.pairs);
        let factor = 1.0 / (field.alpha().clone() >> doubles.unit).to_f64();
        let plant = |r: usize, size: f64, x: &mut Vec<f64>| {
            let short = convert::value_of(&convert::rounded(&Float::with_val(53, size), 6, rug::float::Round::Nearest));
            *x = scaled(&pairs[r].vector, short.to_f64());
            self.roots[r].1 = field.scaled(&self.roots[r].1, &field.rational(&short));
            Origin::Eigenvector(r)
        };
        let seed = Seed::new(doubles, (real_space(doubles), factor), pairs, (sizing, tuning), plant);
        Seed { projectors: self.projectors.iter().map(|(projector, _)| projector.clone()).collect(), ..seed }
    }

    pub fn attained(&self) -> Vec<Attained> {
        let evidence = |(word, root): &(Vec<usize>, Vec<Element>)| Attained::Eigenvector {
            product: convert::word(word),
            vector: coefficient_list(root),
        };
        self.roots.iter().map(evidence).collect()
    }

    pub fn coordinates(&mut self, growth: &Growth, v: usize) -> &[Element] {
        self.follow(growth);
        let parent = |&v: &usize| match growth.origins[v] {
            Origin::Image { parent, .. } | Origin::Limit { parent, .. } => Some(parent),
            _ => None,
        };
        let missing: Vec<usize> =
            std::iter::successors(Some(v), parent).take_while(|v| !self.coordinates.contains_key(v)).collect();
        for &v in missing.iter().rev() {
            let (field, known) = (&self.field, &self.coordinates);
            let own = match &growth.origins[v] {
                Origin::Root(r) | Origin::Eigenvector(r) => self.roots[*r].1.clone(),
                Origin::Explicit(numbers) => numbers.iter().map(|x| field.rational(&convert::value_of(x))).collect(),
                Origin::Image { parent, letter, .. } => field.image(&self.family[*letter], &known[parent]),
                Origin::Limit { parent, projector } => self.projectors[*projector].1.apply(field, &known[parent]),
            };
            self.coordinates.insert(v, own);
        }
        &self.coordinates[&v]
    }

    fn follow(&mut self, growth: &Growth) {
        if std::mem::replace(&mut self.prunings, growth.prunings) != growth.prunings {
            (self.coordinates, self.witnesses) = Default::default();
        }
    }

    /// Turns the LP's terms into exact witnesses, for those images that are in the hull of their vertices.
    pub fn resolve(&mut self, growth: &Growth, images: &[(Pair, &[Term])]) {
        self.follow(growth);
        let fresh: Vec<_> = images.iter().filter(|(pair, _)| !self.witnesses.contains_key(pair)).collect();
        for (pair, terms) in &fresh {
            for v in terms.iter().map(|term| term.vertex as usize).chain([pair.0]) {
                self.coordinates(growth, v);
            }
        }
        let witness = |&&(pair, terms): &&(Pair, &[Term])| Some((pair, self.witness(growth, pair, terms)?));
        let found: Vec<_> = fresh.par_iter().with_min_len(4).filter_map(witness).collect();
        self.witnesses.extend(found);
    }

    fn witness(&self, growth: &Growth, pair: Pair, terms: &[Term]) -> Option<Combination> {
        let (field, cone) = (&self.field, growth.body.space.hull == Hull::Cone);
        let image = field.image(&self.family[pair.1], &self.coordinates[&pair.0]);
        let residual = growth.body.rounded(&growth.body.residual(&growth.point(pair), terms));
        // In a cone only the tight rows are equations, and those with clear room need no exact check.
        let rows = |room: f64| {
            let mut rows: Vec<usize> = (0..image.len()).filter(|&i| !cone || residual[i] > -room).collect();
            rows.sort_by(|&a, &b| residual[a].abs().total_cmp(&residual[b].abs()));
            rows
        };
        let support = |floor: f64| terms.iter().filter(|term| term.re.abs() >= floor).collect::<Vec<_>>();
        [(1e-10, true), (1e-10, false), (0.0, false)].into_iter().find_map(|(floor, on_boundary)| {
            let support = support(floor);
            let columns: Vec<&Vec<Element>> =
                support.iter().map(|term| &self.coordinates[&(term.vertex as usize)]).collect();
            let row =
                |i: usize| columns.iter().map(|column| column[i].clone()).chain([image[i].clone()]).collect::<Vec<_>>();
            let norm: Vec<Element> =
                support.iter().map(|term| term.re.signum() as i64).chain([1]).map(|x| field.integer(x)).collect();
            let mut system = Echelon::new(field, columns.len());
            for equation in
                on_boundary.then(|| norm.clone()).into_iter().chain(rows(1e-9).into_iter().map(row)).chain([norm])
            {
                if system.is_full() {
                    break;
                }
                system.insert(equation);
            }
            let t = system.solution();
            let near = t.iter().zip(&support).all(|(t, term)| (field.value(t).to_f64() - term.re).abs() < 1e-6);
            let checked = rows(if near { 1e-4 } else { f64::INFINITY });
            self.covers(checked.into_iter().map(row), &t, cone).then(|| {
                support.iter().map(|term| term.vertex as usize).zip(t).filter(|(_, t)| !t.is_empty()).collect()
            })
        })
    }

    /// Whether ‖t‖₁ ≤ 1 and t meets the rows, each of which ends in its right-hand side.
    fn covers(&self, mut rows: impl Iterator<Item = Vec<Element>>, t: &[Element], cone: bool) -> bool {
        let (field, mut room) = (&self.field, self.field.integer(1));
        let signs: Vec<i64> = t.iter().map(|t| field.sign(t) as i64).collect();
        t.iter().zip(&signs).for_each(|(t, &sign)| field.subtract_product(&mut room, t, &field.integer(sign)));
        let is_met = |mut row: Vec<Element>| {
            let mut rest = row.pop().unwrap_or_default();
            t.iter().zip(&row).for_each(|(t, entry)| field.subtract_product(&mut rest, t, entry));
            rest.is_empty() || (cone && field.sign(&rest).is_lt())
        };
        !(cone && signs.contains(&-1)) && field.sign(&room).is_ge() && rows.all(is_met)
    }
}
