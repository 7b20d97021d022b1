//! Evidence for `Lower.v`. It comes from the claim's products alone, whatever the certificate's own evidence is.

use super::Evidence;
use super::balls::{Balls, Doubling, Matrix, difference, greatest, mapped};
use super::boxes::Boxes;
use super::eigen::{add, eigenform, eigenvector};
use super::rate::{Rate, bits_above_one, bounds_below, float};
use super::term::Term;
use crate::exact::field::{Element, NumberField};
use crate::exact::linear::{Field, transposed};
use crate::exact::matrix::ExactMatrix;
use rug::{Integer, Rational};
use std::cmp::Ordering;

/// Bits beyond those that a sign or a test is expected to need.
const SPARE_BITS: u32 = 32;

/// A product with an eigenvalue of modulus α^l.
pub fn exact(family: &[ExactMatrix], words: &[Vec<usize>], rate: &Rate) -> Option<Evidence> {
    let field = rate.field()?;
    let products: Vec<ExactMatrix> = words.iter().map(|word| ExactMatrix::product(family, word)).collect();
    let real = |(word, product): (&Vec<usize>, _)| {
        let modulus = field.power_of_generator(word.len());
        // The square of the product turns a negative eigenvalue into a positive one.
        let (vector, repeats) = match eigenvector(field, product, &modulus) {
            Some(vector) => (vector, 1),
            None => (eigenvector(field, product, &field.negate(&modulus))?, 2),
        };
        let entry = vector.iter().find(|entry| field.sign(entry).is_ne())?;
        let numerators = Term::fractions(&field.scaled(&vector, &sign_of(field, entry))).1;
        let term = Term::new("Eigenvector", [Term::counts(&word.repeat(repeats)), Term::lines(numerators)]);
        Some(Evidence { term, bits: bits_for_sign(rate, field, entry) })
    };
    let complex = |(word, product): (&Vec<usize>, _)| {
        let form = eigenform(field, product, &field.power_of_generator(2 * word.len()))?;
        let (x, value) = point_off_the_cone(field, &form)?;
        let form: Vec<_> = form.iter().map(|row| field.scaled(row, &sign_of(field, &value))).collect();
        let numerators = Term::fraction_matrices(&[form]).1.pop()?;
        let term = Term::new("Eigenform", [Term::counts(word), numerators, Term::integers(&x)]);
        Some(Evidence { term, bits: bits_for_sign(rate, field, &value) })
    };
    words.iter().zip(&products).find_map(real).or_else(|| words.iter().zip(&products).find_map(complex))
}

fn sign_of(field: &NumberField, element: &Element) -> Element {
    field.integer(if field.sign(element) == Ordering::Less { -1 } else { 1 })
}

fn bits_for_sign(rate: &Rate, field: &NumberField, element: &Element) -> u32 {
    SPARE_BITS + rate.lost_bits(element) + bits_above_one(&field.value(element).recip())
}

/// A point where the form is not zero, and its value there. A unit vector or the sum of two is one.
fn point_off_the_cone(field: &NumberField, form: &[Vec<Element>]) -> Option<(Vec<Integer>, Element)> {
    let n = form.len();
    let diagonal = (0..n).map(|i| (i, i));
    let others = (0..n).flat_map(|i| (0..i).map(move |j| (i, j)));
    let (i, j) = diagonal.chain(others).find(|&(i, j)| field.sign(&form[i][j]).is_ne())?;
    let value = if i == j { form[i][i].clone() } else { add(field, &form[i][j], &form[j][i]) };
    Some(((0..n).map(|k| u8::from(k == i || k == j).into()).collect(), value))
}

/// The first of ever looser bounds that will pass. The last is 0.
pub fn near(boxes: &Boxes, words: &[Vec<usize>], claimed: &Rational) -> (Rational, Evidence) {
    let shown = |bound: Rational| words.iter().find_map(|word| cone(boxes, word, &bound)).map(|term| (bound, term));
    let (bound, term) = bounds_below(claimed).find_map(shown).unwrap_or((Rational::new(), Term::name("NotPositive")));
    (bound, Evidence { term, bits: 0 })
}

/// An indefinite form that B = Π/bound^l increases.
///
/// Let f(k) = ‖B^k·x‖². The form Q(x) = Σ_{N ≤ k < 2N} f(k) − Σ_{k < N} f(k) has Q(Bx) − Q(x) = f(0) − 2f(N) + f(2N).
/// That is positive for a large N if no eigenvalue of B has modulus 1, and Q is positive at a dominant eigenvector.
fn cone(boxes: &Boxes, word: &[usize], bound: &Rational) -> Option<Term> {
    let rate = float(bound);
    let widening = boxes.widening(&rate);
    let kept_bits = SPARE_BITS + (2.0 * word.iter().map(|&j| widening[j]).sum::<f64>()) as u32;
    let divisor = bound.clone() * &boxes.denominator;
    let mut doubling = Doubling::new(boxes.scaled_product(word, &rate));
    for _ in 0..Doubling::MOST_STEPS {
        let earlier_size = greatest(&doubling.power);
        let earlier = doubling.gramian.clone();
        let later = doubling.step();
        let size = greatest(&doubling.power);
        if doubling.has_overflowed() || size.significant_bits() < Doubling::BITS / 2 {
            return None;
        }
        // Until the powers grow, f(2N) cannot outweigh 2f(N).
        if 2 * size < 3 * earlier_size {
            continue;
        }
        let form = mapped(&difference(&later, &earlier), |x| (x << kept_bits) >> Doubling::BITS);
        let x = dominant_column(&doubling.power);
        let start = Balls::points(form);
        let pulled = || word.iter().fold(start.clone(), |form, &j| form.pulled(&boxes.matrices[j], &divisor));
        if value_at(&start.centre, &x).is_positive() && pulled().minus(&start).is_definite() {
            return Some(Term::new(
                "ExpandedCone",
                [Term::counts(word), Term::matrix(&start.centre), Term::integers(&x)],
            ));
        }
    }
    None
}

/// The longest column, cut to the bits that fix its direction well enough.
fn dominant_column(power: &Matrix) -> Vec<Integer> {
    const KEPT_BITS: u32 = 100;
    let excess = greatest(power).significant_bits().saturating_sub(KEPT_BITS);
    let length = |column: &Vec<Integer>| column.iter().map(|x| x.clone().abs()).sum::<Integer>();
    transposed(power).into_iter().max_by_key(length).unwrap_or_default().into_iter().map(|x| x >> excess).collect()
}

fn value_at(form: &Matrix, x: &[Integer]) -> Integer {
    let dot = |row: &[Integer]| row.iter().zip(x).map(|(a, b)| Integer::from(a * b)).sum::<Integer>();
    dot(&form.iter().map(|row| dot(row)).collect::<Vec<_>>())
}
