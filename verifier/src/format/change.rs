//! Changes of basis that state the new matrices, which the verifier could not spell by itself.

use super::v2::Extension;
use super::{Coefficients, Number, Rows, Table};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Each entry of T⁻¹AT, for T = `matrix`, is within `radius` of that in `matrices`.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ApproximateChange {
    /// An approximation to T⁻¹.
    pub inverse: Rows,
    pub matrices: Vec<Rows>,
    pub matrix: Rows,
    pub precision: u32,
    pub radius: Number,
}

impl ApproximateChange {
    pub fn new(matrix: Rows, inverse: Rows, matrices: Vec<Rows>, radius: Number, precision: u32) -> Self {
        Self { inverse, matrices, matrix, precision, radius }
    }
}

/// `matrices` are the T⁻¹AT, for a T = `matrix` whose entries are elements of the field.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct AlgebraicChange {
    /// Its hints are those of the family, and then those of `matrices`.
    pub field: Extension,
    pub inverse: Vec<Vec<Coefficients>>,
    pub matrices: Vec<Arc<Table>>,
    pub matrix: Vec<Vec<Coefficients>>,
}

impl AlgebraicChange {
    pub fn new(
        field: Extension,
        matrix: Vec<Vec<Coefficients>>,
        inverse: Vec<Vec<Coefficients>>,
        matrices: Vec<Arc<Table>>,
    ) -> Self {
        Self { field, inverse, matrices, matrix }
    }
}
