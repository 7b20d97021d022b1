//! Evidence for `Upper.v`: a certificate's tree of rules, in the few that Coq's checker has.

mod edges;
mod extension;

pub use edges::from_node_one;

use super::balls::{Balls, Matrix, table};
use super::boxes::Boxes;
use super::rate::Rate;
use super::term::Term;
use super::{Evidence, Refusal, ellipsoid, letters, polytope};
use crate::exact::linear::{Echelon, Field, Rationals, inverse, transposed};
use crate::exact::polynomial::over_one_denominator;
use crate::numeric::convert::value_of;
use jsr_verify::format::v2::{Block, Multipolytope, Proof};
use jsr_verify::format::{Index, Rows};
use rug::{Integer, Rational};

type Outcome = Result<Evidence, Refusal>;

/// Shows that the JSR of the boxes is at most the rate.
pub fn bound(proof: &Proof, boxes: &Boxes, rate: &Rate) -> Outcome {
    if boxes.matrices.iter().all(Balls::is_zero) {
        return Ok(all_zero());
    }
    let n = boxes.n;
    match proof {
        Proof::Lower { proof, .. } => bound(proof, boxes, rate),
        Proof::Extension { field, proof } if field.alpha.is_none() => bound(proof, boxes, rate),
        Proof::Extension { field, proof } => bound(&extension::in_decimals(field, (**proof).clone()), boxes, rate),
        Proof::Subfamily { fates, proof } => edges::subfamily(fates, boxes, |kept| bound(proof, kept, rate)),
        Proof::Transpose(proof) => Ok(around("Transposes", [], bound(proof, &boxes.transposed(), rate)?)),
        Proof::Rescale { exponents, proof } => {
            let powers = |sign: i32| table(n, |i, j| Rational::from(u8::from(i == j)) << (sign * exponents[i]));
            in_basis(boxes, &powers(1), &powers(-1), |boxes| bound(proof, boxes, rate))
        }
        Proof::Basis { inverse, matrix, proof } => {
            in_basis(boxes, &rational_rows(matrix), &rational_rows(inverse), |boxes| bound(proof, boxes, rate))
        }
        Proof::ApproximateBasis { change, proof } => {
            let basis = rational_rows(&change.matrix);
            let inverse = inverse(&Rationals, &basis).expect("the verifier has shown that it is invertible");
            in_basis(boxes, &basis, &inverse, |boxes| bound(proof, boxes, rate))
        }
        Proof::Blocks(blocks) => {
            let order: Vec<usize> = blocks.iter().flat_map(|block| letters(&block.coordinates)).collect();
            if order.is_sorted() {
                return triangular(blocks, boxes, rate);
            }
            let basis = table(n, |i, j| Rational::from(u8::from(order[j] == i)));
            in_basis(boxes, &basis, &transposed(&basis), |boxes| triangular(blocks, boxes, rate))
        }
        Proof::Components { proofs, ranks } => edges::components(proofs, ranks, boxes, rate),
        _ if rate.value.is_zero() => nilpotent(boxes),
        Proof::ColumnSums => polytope::of_unit_vectors(boxes, rate, "column-sums"),
        Proof::Normal(_) if n == 1 => polytope::of_unit_vectors(boxes, rate, "normal"),
        Proof::Normal(_) => ellipsoid::for_normal(boxes, rate),
        Proof::Polytope(polytope) => {
            let nodes = vec![Index::of(0); polytope.vertices.len()];
            polytope::translate(&Multipolytope::new((**polytope).clone(), nodes, Vec::new()), boxes, rate)
        }
        Proof::Quadratic(quadratic) => ellipsoid::for_quadratic(quadratic, boxes, rate),
        Proof::ExactQuadratic(quadratic) => ellipsoid::for_exact_quadratic(quadratic, boxes, rate),
        Proof::Ellipsoid(ellipsoid) => ellipsoid::for_ellipsoid(ellipsoid, boxes, rate),
        Proof::Multipolytope(polytope) => polytope::translate(polytope, boxes, rate),
        _ => Err(Refusal::new(&rule_name(proof), "Coq's checker does not know that rule")),
    }
}

/// As a certificate spells it.
fn rule_name(proof: &Proof) -> String {
    let written = serde_json::to_value(proof).unwrap_or_default();
    written.as_object().and_then(|rule| rule.keys().next().cloned()).unwrap_or_else(|| "proof".into())
}

pub fn rational_rows(rows: &Rows) -> Vec<Vec<Rational>> {
    rows.iter().map(|row| row.iter().map(value_of).collect()).collect()
}

fn all_zero() -> Evidence {
    Evidence { term: Term::name("AllZero"), bits: 0 }
}

fn around<const N: usize>(rule: &'static str, arguments: [Term; N], inner: Evidence) -> Evidence {
    Evidence { term: Term::new(rule, arguments.into_iter().chain([inner.term])), bits: inner.bits }
}

fn in_basis(
    boxes: &Boxes,
    basis: &[Vec<Rational>],
    inverse: &[Vec<Rational>],
    rest: impl FnOnce(&Boxes) -> Outcome,
) -> Outcome {
    let whole = |rows: &[Vec<Rational>]| -> (Matrix, Integer) {
        let (entries, denominator) = over_one_denominator(&rows.concat());
        (entries.chunks(rows.len()).map(<[_]>::to_vec).collect(), denominator)
    };
    let (basis, first) = whole(basis);
    let (inverse, second) = whole(inverse);
    let multiple = first * second;
    let inner = rest(&boxes.in_basis(&basis, &inverse, &multiple))?;
    Ok(around("Basis", [Term::matrix(&basis), Term::matrix(&inverse), Term::integer(&multiple)], inner))
}

fn two_parts(rule: &'static str, division: Term, first: Evidence, second: Evidence) -> Evidence {
    let bits = first.bits.max(second.bits);
    Evidence { term: Term::new(rule, [division, first.term, second.term]), bits }
}

/// For coordinates that are in the order of the blocks. Halving them keeps Coq from copying a matrix for each.
fn triangular(blocks: &[Block], boxes: &Boxes, rate: &Rate) -> Outcome {
    if let [only] = blocks {
        return bound(&only.proof, boxes, rate);
    }
    let (early, late) = blocks.split_at(blocks.len() / 2);
    let size = early.iter().map(|block| block.coordinates.len()).sum();
    let has_zeros = |a: &Matrix| a[size..].iter().flat_map(|row| &row[..size]).all(Integer::is_zero);
    if !boxes.matrices.iter().all(|a| has_zeros(&a.centre) && has_zeros(&a.radius)) {
        return Err(Refusal::new("blocks", "the range of an entry below the blocks is not just 0"));
    }
    let first = triangular(early, &boxes.block(0, size), rate)?;
    Ok(two_parts("Blocks", Term::count(size), first, triangular(late, &boxes.block(size, boxes.n - size), rate)?))
}

/// No norm shows a JSR of 0. But then the matrices have a common kernel, which is a block of zeros.
fn nilpotent(boxes: &Boxes) -> Outcome {
    let refusal = || Refusal::new("normal", "it shows a JSR of 0 for matrices that are not exactly nilpotent");
    let n = boxes.n;
    let mut rows = Echelon::new(&Rationals, n);
    for row in boxes.exact().ok_or_else(refusal)?.iter().flat_map(|matrix| matrix.rows()) {
        rows.insert(row);
    }
    let mut columns = rows.kernel();
    let size = Some(columns.len()).filter(|&size| size > 0).ok_or_else(refusal)?;
    let zeros = all_zero();
    if size == n {
        return Ok(zeros);
    }
    columns.extend(rows.rows.iter().map(|(pivot, _)| Rationals.unit(n, *pivot)));
    let basis = transposed(&columns);
    let inverse = inverse(&Rationals, &basis).ok_or_else(refusal)?;
    in_basis(boxes, &basis, &inverse, |boxes| {
        Ok(two_parts("Blocks", Term::count(size), zeros, nilpotent(&boxes.block(size, n - size))?))
    })
}
