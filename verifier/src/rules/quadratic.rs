//! An upper bound from a Euclidean norm on the leaves of Gripenberg's tree.

use super::basis::defect_of_inverse;
use super::{Conclusion, Method, prefix_code};
use crate::arithmetic::interval::Interval;
use crate::error::{Result, require};
use crate::family::Family;
use crate::format::Quadratic;
use crate::metered::{Calculator, Matrix};
use crate::truth::Truth;

/// One machine digit, which is plenty for the norm of a leaf.
const GRAM_PRECISION: u32 = 54;

/// Whether ‖(MᵀM)^(2^k)‖₁ ≤ bound^(2^k) for some k up to `squarings`, so that ‖M‖₂² ≤ bound.
fn is_within(matrix: &Matrix, mut bound: Interval, squarings: u32, calc: Calculator) -> Result<Truth> {
    let mut power = matrix.gram(calc.working(GRAM_PRECISION))?;
    let mut truth = power.norm().is_at_most(&bound);
    for _ in 0..squarings {
        if truth == Truth::True {
            break;
        }
        power = power.squared()?;
        bound = bound.square();
        truth = truth.or(power.norm().is_at_most(&bound));
    }
    Ok(truth)
}

/// Conditions `inverse`, `prefix-code` and `contraction`: ‖TΠT⁻¹‖₂ ≤ u^l for each word of the code.
pub fn check(family: &Family, proof: &Quadratic, calc: Calculator) -> Result<Conclusion> {
    let n = family.real_dimension();
    let precision = calc.precision(proof.precision)?;
    let upper = calc.positive(&proof.upper)?;
    require!(proof.squarings <= 8, Shape, "there are more than 8 squarings");
    let code = prefix_code::check(family, proof.products.iter(), calc)?;
    let words: Vec<&[usize]> = code.iter().map(Vec::as_slice).collect();

    let basis = calc.matrix(&proof.matrix, n, precision)?;
    let stated_inverse = calc.matrix(&proof.inverse, n, precision)?;
    let defect = defect_of_inverse(&stated_inverse, &basis)?;
    let inverse = stated_inverse.corrected(&defect);

    let square = calc.coarse(Interval::rational(&upper, precision)).square();
    calc.letters(family, n, precision)?.check_products([&basis, &inverse], &words, |word, product| {
        let contracts = is_within(product, square.pow(word.len()), proof.squarings, calc)?;
        require!(contracts, Contraction, "the norm of product {} is too large", prefix_code::spelling(word));
        Ok(())
    })?;
    Ok(Conclusion::new(Method::QuadraticNorm, Vec::new()).with_cap(upper))
}
