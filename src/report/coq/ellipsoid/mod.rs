//! Evidence for `Ellipsoid.v`: the quadratic form of each rule that has one.

mod tight;
mod tree;

use super::balls::{Doubling, Matrix, greatest, table};
use super::boxes::Boxes;
use super::eigen::matrix_product;
use super::rate::{Rate, float};
use super::upper::rational_rows;
use super::{Evidence, Refusal, letters, position};
use crate::exact::field::Element;
use crate::exact::linear::{Field, Rationals, transposed};
use crate::exact::matrix::ExactMatrix;
use crate::exact::polynomial::{evaluate, trimmed};
use crate::numeric::convert::value_of;
use jsr_verify::format::v2::{Ellipsoid, Scale};
use jsr_verify::format::{ExactQuadratic, Quadratic, Word};
use rug::{Float, Rational};
use tight::Eigenspace;
use tree::Code;

/// Over Q(α).
type Form = Vec<Vec<Element>>;
type Outcome = Result<Evidence, Refusal>;

fn constant(value: Rational) -> Element {
    trimmed(&Rationals, vec![value])
}

fn identity(n: usize) -> Form {
    table(n, |i, j| constant(u8::from(i == j).into()))
}

/// TᵀT.
fn form_of(basis: &[Vec<Rational>]) -> Form {
    let transpose = ExactMatrix::from_rows(basis).transposed();
    transposed(basis).iter().map(|column| transpose.apply(column).into_iter().map(constant).collect()).collect()
}

fn words(products: &[Word]) -> Vec<Vec<usize>> {
    products.iter().map(|word| letters(word)).collect()
}

pub fn for_quadratic(quadratic: &Quadratic, boxes: &Boxes, rate: &Rate) -> Outcome {
    Code::new("quadratic", words(&quadratic.products), boxes, rate)?
        .with_one(&form_of(&rational_rows(&quadratic.matrix)))
}

pub fn for_ellipsoid(ellipsoid: &Ellipsoid, boxes: &Boxes, rate: &Rate) -> Outcome {
    let code = Code::new("ellipsoid", words(&ellipsoid.products), boxes, rate)?;
    let mut forms = match &ellipsoid.bases {
        Some(bases) => bases.iter().map(|basis| form_of(&rational_rows(&basis.matrix))).collect(),
        None => vec![identity(boxes.n); boxes.nodes()],
    };
    if let Scale::Smp(smp) = &ellipsoid.scale {
        let word = letters(&ellipsoid.products[position(smp.leaf)]);
        let node = boxes.edges[word[0]].to;
        if let Some(eigenspace) = Eigenspace::of(&word, boxes, rate) {
            forms[node] = eigenspace.tightened(&forms[node]);
        }
    }
    code.with(&forms)
}

pub fn for_exact_quadratic(quadratic: &ExactQuadratic, boxes: &Boxes, rate: &Rate) -> Outcome {
    /// Far more than the room that a rate above α leaves.
    const ROUNDED_BITS: u32 = 160;
    let leaves = quadratic.leaves.iter().map(|leaf| letters(&leaf.product)).collect();
    let code = Code::new("exact-quadratic", leaves, boxes, rate)?;
    let n = boxes.n;
    let listed = |i: usize, j: usize| -> Element { quadratic.form[i][j].iter().map(value_of).collect() };
    let lower = table(n, |i, j| if j < i { listed(i, j) } else { constant(u8::from(i == j).into()) });
    if let Some(field) = rate.field().filter(|_| rate.is_root_of(&quadratic.algebraic)) {
        let scaled = table(n, |i, j| field.multiply(&listed(i, i), &lower[j][i]));
        return code.with_one(&matrix_product(field, &lower, &scaled));
    }
    let alpha = super::rate::root_of(&quadratic.algebraic);
    let term = |i: usize, j: usize, k: usize| {
        evaluate(&lower[i][k], &alpha) * evaluate(&lower[j][k], &alpha) * evaluate(&listed(k, k), &alpha)
    };
    let entry = |i, j| Float::with_val(ROUNDED_BITS, (0..n).fold(float(0), |sum, k| sum + term(i, j, k)));
    code.with_one(&table(n, |i, j| constant(entry(i, j).to_rational().unwrap_or_default())))
}

/// The Euclidean norm serves for normal matrices. Any other matrix of this rule is alone, and gets a norm of its own.
pub fn for_normal(boxes: &Boxes, rate: &Rate) -> Outcome {
    let code = Code::new("normal", (0..boxes.matrices.len()).map(|j| vec![j]).collect(), boxes, rate)?;
    code.with_one(&identity(boxes.n)).or_else(|refusal| {
        let matrix = boxes.scaled_product(&[0], &rate.value);
        let form = match Eigenspace::of(&[0], boxes, rate) {
            Some(eigenspace) => lyapunov(eigenspace.removed_from(&matrix)).map(|form| eigenspace.tightened(&form)),
            None => lyapunov(matrix),
        };
        code.with_one(&form.ok_or(refusal)?)
    })
}

/// A form that a matrix contracts, if its powers die out.
fn lyapunov(matrix: Matrix) -> Option<Form> {
    let n = matrix.len();
    let mut doubling = Doubling::new(matrix);
    for _ in 0..Doubling::MOST_STEPS {
        // Now B^N has a norm below 1/2, so a step takes more from the form than it adds.
        if (greatest(&doubling.power) * n).significant_bits() < Doubling::BITS {
            let kept = |i: usize, j: usize| doubling.gramian[i][j].clone() >> (Doubling::BITS - n.ilog2() - 8);
            return Some(table(n, |i, j| constant(kept(i, j).into())));
        }
        if doubling.has_overflowed() {
            break;
        }
        doubling.step();
    }
    None
}
