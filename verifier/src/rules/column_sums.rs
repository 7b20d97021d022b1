//! The upper bound that needs no evidence, and so serves at any size: JSR ≤ max ‖A_j‖₁.

use super::{Finding, Method};
use crate::arithmetic::interval::COARSE;
use crate::error::Result;
use crate::family::Family;
use crate::limits::Meter;

pub fn check(family: &Family, meter: &Meter) -> Result<Finding> {
    let matrices = family.enclose(family.real_dimension(), COARSE, meter)?;
    let cap = matrices.iter().map(|matrix| matrix.norm()).max().unwrap_or_default();
    Ok(Finding::new(Method::ColumnSums, Vec::new(), cap.to_rational()))
}
