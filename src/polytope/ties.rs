//! Exact coordinates over Q(ρ), and exact witnesses for images on the boundary.

use super::balance::distinct;
use super::limits::{ExactProjector, Projector, Rank};
use super::queue::Pair;
use super::seed::{Seed, Sizing, real_space};
use super::{Growth, Origin};
use crate::candidates::Candidate;
use crate::exact::field::{Element, NumberField, coefficient_list};
use crate::exact::linear::{Echelon, Field};
use crate::exact::matrix::ExactMatrix;
use crate::exact::radius::minimal_polynomial;
use crate::norm::Term;
use crate::numeric::{Doubles, convert, largest, scaled};
use crate::settings::Tuning;
use jsr_verify::format::{Attained, Hull};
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
    /// For each projector, an eigenvector at the size at which it was planted.
    roots: Vec<Vec<Element>>,
    coordinates: HashMap<usize, Vec<Element>>,
    pub witnesses: HashMap<Pair, Combination>,
}

/// Q(ρ) for the averaged spectral radius of a word.
pub fn field_of(family: &[ExactMatrix], doubles: &Doubles, word: &[usize], radius: f64) -> Option<NumberField> {
    let value = doubles.true_value(radius);
    let polynomial = minimal_polynomial(family, word, &value, 1e-10).filter(|it| it.len() <= MOST_DEGREE + 1)?;
    Some(NumberField::new(polynomial, &value))
}

impl Ties {
    /// For candidates that doubles cannot tell apart. They are compared exactly, and only the greatest are kept.
    pub fn new(family: Arc<[ExactMatrix]>, doubles: &Doubles, tied: &[Candidate]) -> Option<Self> {
        let radius = tied[0].radius;
        let mut projectors: Vec<Projector> =
            tied.iter().filter_map(|it| Projector::new(doubles, &it.word, radius)).collect();
        let roots = distinct(doubles, real_space(doubles), 1.0 / radius, projectors.iter().map(|it| it.root(radius).1).collect());
        projectors.retain(|projector| roots.iter().any(|root| root.word == projector.word));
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
            let (roots, coordinates, witnesses) = Default::default();
            return Some(Self { field, family, projectors: kept, roots, coordinates, witnesses });
        }
    }

    /// A seed whose roots have exact coordinates. A root that another one fixes arrives as its limit point.
    pub fn seed(&mut self, doubles: &Doubles, sizing: &Sizing, tuning: &Tuning) -> Seed {
        let (field, n) = (&self.field, doubles.n);
        let radius = (self.field.alpha().clone() >> doubles.unit).to_f64();
        let mut pairs = Vec::new();
        for (projector, exact) in &self.projectors {
            let (axis, mut pair) = projector.root(radius);
            let root = exact.apply(field, &field.unit(n, axis));
            // With its largest entry 1 the root has the shortest coefficients.
            let top = crate::numeric::argmax(pair.vector.iter().map(|x| x.abs()));
            pair.dual = scaled(&pair.dual, pair.vector[top]);
            self.roots.push(field.scaled(&root, &field.invert(&root[top])));
            pair.vector = self.roots[pairs.len()].iter().map(|x| field.value(x).to_f64()).collect();
            pairs.push(pair);
        }
        let plant = |r: usize, size: f64, x: &mut Vec<f64>| {
            let short = convert::value_of(&convert::rounded(&Float::with_val(53, size), 6, rug::float::Round::Nearest));
            *x = scaled(&pairs[r].vector, short.to_f64());
            self.roots[r] = field.scaled(&self.roots[r], &field.rational(&short));
            Origin::Eigenvector(r)
        };
        let (seed, _) = Seed::new(doubles, (real_space(doubles), 1.0 / radius), &pairs, (sizing, tuning), plant);
        Seed { projectors: self.projectors.iter().map(|(projector, _)| projector.clone()).collect(), ..seed }
    }

    pub fn attained(&self) -> Vec<Attained> {
        let evidence = |((projector, _), root): (&(Projector, _), &Vec<Element>)| Attained::Eigenvector {
            product: convert::word(&projector.word.repeat(projector.period)),
            vector: coefficient_list(root),
        };
        self.projectors.iter().zip(&self.roots).map(evidence).collect()
    }

    pub fn coordinates(&mut self, growth: &Growth, v: usize) -> Vec<Element> {
        let parent = |&v: &usize| match growth.origins[v] {
            Origin::Image { parent, .. } | Origin::Limit { parent, .. } => Some(parent),
            _ => None,
        };
        let missing: Vec<usize> =
            std::iter::successors(Some(v), parent).take_while(|v| !self.coordinates.contains_key(v)).collect();
        for &v in missing.iter().rev() {
            let (field, known) = (&self.field, &self.coordinates);
            let own = match &growth.origins[v] {
                Origin::Root(r) | Origin::Eigenvector(r) => self.roots[*r].clone(),
                Origin::Explicit(numbers) => numbers.iter().map(|x| field.rational(&convert::value_of(x))).collect(),
                Origin::Image { parent, letter, .. } => field.image(&self.family[*letter], &known[parent]),
                Origin::Limit { parent, projector } => self.projectors[*projector].1.apply(field, &known[parent]),
            };
            self.coordinates.insert(v, own);
        }
        self.coordinates[&v].clone()
    }

    /// Turns the LP's terms into an exact witness. False if the image is not in the hull of those vertices.
    pub fn resolve(&mut self, growth: &Growth, pair: Pair, terms: &[Term]) -> bool {
        if self.witnesses.contains_key(&pair) {
            return true;
        }
        let source = self.coordinates(growth, pair.0);
        let image = self.field.image(&self.family[pair.1], &source);
        let residual = growth.body.rounded(&growth.body.residual(&growth.point(pair), terms));
        let mut rows: Vec<usize> = (0..image.len()).collect();
        let cone = growth.body.space.hull == Hull::Cone;
        if cone {
            // Only the rows that are tight are equations.
            rows.retain(|&i| residual[i].abs() < 1e-9 * largest(&residual).max(1.0));
            rows.sort_by(|&a, &b| residual[a].abs().total_cmp(&residual[b].abs()));
        }
        let mut supports: Vec<Vec<Term>> =
            [1e-10, 0.0].map(|floor| terms.iter().filter(|t| t.re.abs() >= floor).copied().collect()).into();
        supports.dedup();
        let witness = supports.iter().find_map(|support| {
            let columns: Vec<Vec<Element>> =
                support.iter().map(|t| self.coordinates(growth, t.vertex as usize)).collect();
            let t = self.solve(&columns, &image, &rows, support);
            self.covers(&columns, &t, &image, cone)
                .then(|| support.iter().map(|t| t.vertex as usize).zip(t).collect::<Combination>())
        });
        witness
            .map(|witness| self.witnesses.insert(pair, witness.into_iter().filter(|(_, t)| !t.is_empty()).collect()))
            .is_some()
    }

    /// From the given rows of Vt = x and, where they leave freedom, from ‖t‖₁ = 1.
    fn solve(&self, columns: &[Vec<Element>], x: &[Element], rows: &[usize], support: &[Term]) -> Vec<Element> {
        let (field, mut system) = (&self.field, Echelon::new(&self.field, columns.len()));
        let row = |&i: &usize| columns.iter().map(|column| column[i].clone()).chain([x[i].clone()]).collect();
        let norm = support.iter().map(|t| field.integer(t.re.signum() as i64)).chain([field.integer(1)]).collect();
        for equation in rows.iter().map(row).chain([norm]) {
            if system.is_full() {
                break;
            }
            system.insert(equation);
        }
        system.solution()
    }

    fn covers(&self, columns: &[Vec<Element>], t: &[Element], x: &[Element], cone: bool) -> bool {
        let (field, mut room, mut rest) = (&self.field, self.field.integer(1), x.to_vec());
        for (t, column) in t.iter().zip(columns) {
            let sign = field.sign(t) as i64;
            if cone && sign < 0 {
                return false;
            }
            field.subtract_product(&mut room, t, &field.rational(&Rational::from(sign)));
            field.subtract_multiple(&mut rest, t, column);
        }
        field.sign(&room).is_ge() && rest.iter().all(|x| x.is_empty() || (cone && field.sign(x).is_lt()))
    }
}
