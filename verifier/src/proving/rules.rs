//! The rules by themselves, under the caller's meter.

use crate::error::Result;
use crate::family::Family;
use crate::format::{self, v2};
use crate::limits::Meter;
use crate::metered::Calculator;
use crate::rules::{Finding, conclude};

/// What a proof shows about a family, or the first condition that is not shown to hold.
pub fn check(family: &Family, proof: &format::Proof, meter: &Meter) -> Result<Finding> {
    check_v2(family, &proof.clone().into(), meter)
}

/// Like [`check`], for a proof of either version.
pub fn check_v2(family: &Family, proof: &v2::Proof, meter: &Meter) -> Result<Finding> {
    Ok(conclude(family, proof, Calculator::new(meter))?.finding)
}

/// The families that the reducing rules pass on, for a prover to work with.
pub mod derived {
    use super::{Calculator, Family, Meter, Result};
    use crate::format::{Index, Number};
    use crate::rules::{basis, normal, reduce};

    /// Whether the family is one matrix, or every matrix certainly commutes with its transpose.
    pub fn is_normal(family: &Family, meter: &Meter) -> Result<bool> {
        normal::is_shown(family, Calculator::new(meter))
    }

    pub fn transposed(family: &Family, meter: &Meter) -> Result<Family> {
        Calculator::new(meter).transposed(family)
    }

    /// D⁻¹AD for D = diag(2^exponents).
    pub fn rescaled(family: &Family, exponents: &[i32], meter: &Meter) -> Result<Family> {
        reduce::rescaled(family, exponents, Calculator::new(meter))
    }

    /// Condition `inverse`, and the family T⁻¹AT over the reals.
    pub fn in_basis(family: &Family, matrix: &[Vec<Number>], inverse: &[Vec<Number>], meter: &Meter) -> Result<Family> {
        basis::rational(family, matrix, inverse, Calculator::new(meter))
    }

    /// Conditions `permutation` and `triangular`, and the family of each diagonal block.
    pub fn diagonal_blocks(family: &Family, blocks: &[&[Index]], meter: &Meter) -> Result<Vec<Family>> {
        reduce::diagonal_blocks(family, blocks, Calculator::new(meter))
    }
}
