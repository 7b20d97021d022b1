//! Families that a definition gives, and the quantity that their JSR determines.

pub mod capacity;
pub mod daubechies;
pub mod subdivision;

use crate::error::{Condition, Result};
use crate::family::Family;
use crate::format::{Construction, Table};
use crate::limits::Meter;
use std::sync::Arc;

/// The matrices that a construction defines, once its own conditions hold.
pub fn matrices(construction: &Construction, meter: &Meter) -> Result<Vec<Arc<Table>>> {
    let tables = match construction {
        Construction::Capacity { patterns } => capacity::matrices(patterns, meter)?,
        Construction::Subdivision { dilation, mask, order } => subdivision::matrices(mask, *dilation, *order, meter)?,
        Construction::Daubechies { factor, precision, radius } => {
            daubechies::matrices(factor, radius, *precision, meter)?
        }
    };
    Ok(tables.into_iter().map(Arc::new).collect())
}

pub(crate) fn confirm(construction: &Construction, family: &Family, meter: &Meter) -> Result<()> {
    let condition = match construction {
        Construction::Capacity { .. } => Condition::Capacity,
        Construction::Subdivision { .. } => Condition::Subdivision,
        Construction::Daubechies { .. } => Condition::Daubechies,
    };
    family.require_same(&matrices(construction, meter)?, condition, meter)
}
