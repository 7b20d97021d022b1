//! An exact quadratic norm, for families that touch an ellipsoid in more points than a polytope has.

use super::two_norm;
use crate::candidates::Candidate;
use crate::exact::field::{Element, NumberField, coefficient_list};
use crate::exact::linear::{Echelon, Field};
use crate::exact::matrix::ExactMatrix;
use crate::numeric::{Doubles, convert};
use crate::polytope::ties::field_of;
use jsr_verify::format::{Algebraic, Attained, ExactQuadratic, Factorisation, Leaf};
use nalgebra::DMatrix;

/// A form has n(n + 1)/2 unknowns, and finding it is cubic in those.
pub const MOST_DIMENSION: usize = 8;
const MOST_LEAVES: usize = 300;
const LONGEST_WORD: usize = 24;

type Form = Vec<Vec<Element>>;

struct Forms<'a> {
    field: NumberField,
    transposes: Vec<ExactMatrix>,
    doubles: &'a Doubles,
    /// The places (i, k) with i ≤ k.
    places: Vec<(usize, usize)>,
}

impl<'a> Forms<'a> {
    fn new(family: &[ExactMatrix], doubles: &'a Doubles, leader: &Candidate) -> Option<Self> {
        let field = field_of(family, doubles, &leader.word, leader.radius).filter(|field| field.degree() <= 16)?;
        let places = (0..doubles.n).flat_map(|k| (0..=k).map(move |i| (i, k))).collect();
        Some(Self { field, transposes: family.iter().map(ExactMatrix::transposed).collect(), doubles, places })
    }

    fn symmetric(&self, entries: &[Element]) -> Form {
        let mut form = vec![vec![Element::new(); self.doubles.n]; self.doubles.n];
        self.places.iter().zip(entries).for_each(|(&(i, k), x)| (form[i][k], form[k][i]) = (x.clone(), x.clone()));
        form
    }

    /// S − Π̃ᵀSΠ̃.
    fn loss(&self, word: &[usize], form: &Form) -> Form {
        let moved = word.iter().flat_map(|&j| [j, j]).fold(form.clone(), |form, j| {
            let columns: Form = form.iter().map(|column| self.field.image(&self.transposes[j], column)).collect();
            (0..form.len()).map(|i| columns.iter().map(|column| column[i].clone()).collect()).collect()
        });
        let mut loss = form.clone();
        loss.iter_mut()
            .zip(&moved)
            .for_each(|(row, moved)| self.field.subtract_multiple(row, &self.field.integer(1), moved));
        loss
    }

    /// A basis of the forms that every one of the words keeps.
    fn invariant(&self, words: &[&Candidate]) -> Vec<Vec<Element>> {
        let (count, mut system) = (self.places.len(), Echelon::new(&self.field, self.places.len()));
        for Candidate { word, .. } in words {
            let losses: Vec<Form> =
                (0..count).map(|k| self.loss(word, &self.symmetric(&self.field.unit(count, k)))).collect();
            for &(i, k) in &self.places {
                system.insert(losses.iter().map(|loss| loss[i][k].clone()).collect());
            }
        }
        system.kernel()
    }

    fn in_doubles(&self, form: &Form) -> DMatrix<f64> {
        DMatrix::from_fn(form.len(), form.len(), |i, k| self.field.value(&form[i][k]).to_f64())
    }

    /// The member of the span that is nearest to the mean of Π̃ᵀΠ̃ over many products of the words, which is
    /// definite if any is.
    fn definite_member(&self, basis: &[Vec<Element>], words: &[&Candidate]) -> Option<Form> {
        let products: Vec<_> = words.iter().map(|it| self.doubles.product(&it.word, 1.0 / it.radius)).collect();
        let average = |form: DMatrix<f64>, _| {
            products.iter().fold(form, |form, product| (product.transpose() * &form * product + form) / 2.0)
        };
        let mean = (0..400).fold(DMatrix::identity(self.doubles.n, self.doubles.n), average);
        let mut entries = vec![Element::new(); self.places.len()];
        for vector in basis {
            // Each basis vector is 1 at a place of its own, which is its last non-zero one.
            let place = self.places[vector.iter().rposition(|x| !x.is_empty())?];
            let share = convert::value_of(&convert::hints(&[mean[place] / mean.amax(), 1.0], 5)[0]);
            self.field.subtract_multiple(&mut entries, &self.field.rational(&-share), vector);
        }
        Some(self.symmetric(&entries))
    }

    /// L·D·Lᵀ with D ≥ 0, or None if the form is not positive semidefinite.
    fn factorise(&self, mut form: Form) -> Option<Form> {
        let (field, mut rows) = (&self.field, vec![Vec::new(); form.len()]);
        for k in 0..form.len() {
            let (own, pivot) = (form[k].clone(), form[k][k].clone());
            (field.sign(&pivot).is_gt() || own.iter().all(Vec::is_empty)).then_some(())?;
            let inverse = field.invert(&pivot);
            for i in k + 1..form.len() {
                let factor = field.multiply(&form[i][k], &inverse);
                field.subtract_multiple(&mut form[i], &factor, &own);
                rows[i].push(factor);
            }
            rows[k].push(pivot);
        }
        Some(rows)
    }

    /// The shortest words that do not increase the form, in dictionary order.
    fn code(&self, form: &Form, radius: f64) -> Option<Vec<Vec<usize>>> {
        let basis = self.in_doubles(form).cholesky()?.l().transpose();
        let inverse = basis.clone().try_inverse().filter(|inverse| inverse.amax() * basis.amax() < 1e6)?;
        let (mut open, mut code) = (vec![Vec::new()], Vec::new());
        while let Some(word) = open.pop() {
            if !word.is_empty()
                && two_norm(&(&basis * self.doubles.product(&word, 1.0 / radius) * &inverse), 40, 1.0) < 1.0 + 1e-10
            {
                code.push(word);
            } else if word.len() < LONGEST_WORD && code.len() + open.len() < MOST_LEAVES.max(2 * self.doubles.count()) {
                open.extend((0..self.doubles.count()).rev().map(|j| [&word[..], &[j]].concat()));
            } else {
                return None;
            }
        }
        Some(code)
    }

    fn attained(&self, leader: &Candidate, kept: &[Element]) -> Algebraic {
        kept.iter().for_each(|entry| drop(self.field.value(entry)));
        let matrix = self.symmetric(kept).iter().map(|row| coefficient_list(row)).collect();
        self.field.describe(vec![Attained::Form { matrix, product: convert::word(&leader.word) }], 128)
    }
}

fn written(factors: &Form) -> Factorisation {
    factors.iter().map(|row| coefficient_list(row)).collect()
}

/// Evidence that the JSR is at least the candidate's radius, exactly.
pub fn attained(family: &[ExactMatrix], doubles: &Doubles, leader: &Candidate) -> Option<Algebraic> {
    let forms = Forms::new(family, doubles, leader)?;
    Some(forms.attained(leader, forms.invariant(&[leader]).first()?))
}

/// Tries the Euclidean norm, a form that all the tied words keep, and one that each of the first few keeps.
pub fn prove(family: &[ExactMatrix], doubles: &Doubles, tied: &[&Candidate]) -> Option<ExactQuadratic> {
    let (leader, forms) = (tied[0], Forms::new(family, doubles, tied[0])?);
    let kept = forms.invariant(&[leader]);
    let identity = (0..doubles.n).map(|i| forms.field.unit(doubles.n, i)).collect();
    let groups = [&tied[..tied.len().min(6)]].into_iter().chain(tied.chunks(1).take(3));
    let mut candidates =
        [identity].into_iter().chain(groups.filter_map(|words| forms.definite_member(&forms.invariant(words), words)));
    candidates.find_map(|form: Form| {
        let leaf = |word: &Vec<usize>| {
            Some(Leaf { product: convert::word(word), slack: written(&forms.factorise(forms.loss(word, &form))?) })
        };
        let leaves = forms.code(&form, leader.radius)?.iter().map(leaf).collect::<Option<_>>()?;
        let form = written(&forms.factorise(form)?);
        Some(ExactQuadratic { algebraic: forms.attained(leader, kept.first()?), form, leaves })
    })
}
