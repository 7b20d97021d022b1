//! The certificate as data. Fields are declared in alphabetical order, so serialising gives the canonical form.

mod change;
pub mod envelope;
pub mod file;
mod number;
pub(crate) mod outline;
pub(crate) mod profile;
mod proof;
mod scheme;
mod table;
pub mod v2;
pub(crate) mod written;

pub(crate) use number::SURVEY_PRECISION;
pub use number::{Decimal, Index, Number, Word};
pub use proof::*;
pub use table::{Cell, Table};

use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Body {
    pub claim: Claim,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub construction: Option<Construction>,
    pub family: Matrices,
    pub proof: Proof,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Matrices {
    pub matrices: Vec<Arc<Table>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Exact,
    Bounds,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Claim {
    pub lower: Number,
    /// Integer coefficients, from the constant term up, of a polynomial that vanishes at the JSR.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub polynomial: Option<Vec<Number>>,
    pub products: Vec<Word>,
    pub status: Status,
    pub upper: Number,
}

/// The definition that the family is claimed to follow.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub enum Construction {
    Capacity {
        patterns: Vec<String>,
    },
    Subdivision {
        dilation: i32,
        mask: Vec<Number>,
        order: u32,
    },
    /// `factor` has N coefficients, each within `radius` of the mask's quotient by (1 + z)^N.
    Daubechies {
        factor: Vec<Number>,
        precision: u32,
        radius: Number,
    },
}
