//! The JSR equals α, by a quadratic form that no product of a prefix code increases.

use super::algebraic::{ExactFamily, ExactMatrix};
use super::{Finding, Method, prefix_code, read};
use crate::arithmetic::field::Element;
use crate::error::{At, Condition, Result, require};
use crate::family::Family;
use crate::format::{ExactQuadratic, Factorisation};
use crate::limits::Meter;
use num_rational::BigRational;
use num_traits::Zero;
use std::cmp::Ordering;

/// Condition `definite`: L·D·Lᵀ, where each entry of D compares with zero as `least` or greater.
fn expand(exact: &ExactFamily, factors: &Factorisation, n: usize, least: Ordering) -> Result<ExactMatrix> {
    read::shape(factors, n, "a factorisation")?;
    exact.fits_square()?;
    let rows: ExactMatrix =
        factors.iter().enumerate().map(|(i, row)| exact.vector(row, i + 1)).collect::<Result<_>>()?;
    let (field, one) = (&exact.field, Element::integer(1));
    let lower = |i: usize, k: usize| if i == k { &one } else { &rows[i][k] };
    for (k, row) in rows.iter().enumerate() {
        require!(field.sign(&row[k], Condition::Definite)? >= least, Definite, "diagonal entry {} is too small", k + 1);
    }
    let entry = |i: usize, j: usize| {
        let term = |k| field.multiply(&field.multiply(lower(i, k), lower(j, k))?, &rows[k][k]);
        let sum = (0..=i.min(j)).try_fold(Element::integer(0), |sum, k| field.add(&sum, &term(k)?))?;
        field.one_of(n * n, field.lowest_terms(sum)?)
    };
    (0..n).map(|j| (0..n).map(|i| entry(i, j)).collect()).collect()
}

pub fn check(family: &Family, proof: &ExactQuadratic, meter: &Meter) -> Result<Finding> {
    let (n, exact) = (family.real_dimension(), ExactFamily::new(family, &proof.algebraic, meter)?);
    let code = prefix_code::check(family, proof.leaves.iter().map(|leaf| &leaf.product), meter)?;
    let form = expand(&exact, &proof.form, n, Ordering::Greater).at(|| "the form".into())?;
    for (position, (word, leaf)) in code.iter().zip(&proof.leaves).enumerate() {
        let slack = expand(&exact, &leaf.slack, n, Ordering::Equal).at(|| format!("leaf {}", position + 1))?.concat();
        let moved = exact.congruence(word, form.clone())?.concat();
        let total: Vec<Element> =
            moved.iter().zip(&slack).map(|(a, b)| exact.field.add(a, b)).collect::<Result<_>>()?;
        require!(
            exact.equal(&total, &form.concat())?,
            Contraction,
            "leaf {} has another slack than stated",
            position + 1
        );
    }
    Ok(Finding::new(Method::QuadraticNorm, exact.products, BigRational::zero()))
}
