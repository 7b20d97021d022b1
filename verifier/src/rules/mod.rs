//! The rules of the specification. Each takes a family and a proof, and returns what that proof shows.

// A rule computes only through `metered`. The types that would get round it are listed in clippy.toml.
#![deny(clippy::disallowed_types)]

mod algebraic;
pub(crate) mod basis;
pub(crate) mod claim;
mod column_sums;
pub(crate) mod components;
mod eigenvalue;
mod ellipsoid;
mod exact_quadratic;
mod finding;
pub(crate) mod lower;
mod newton;
pub(crate) mod normal;
pub(crate) mod polynomial;
mod polytope;
mod powers;
mod prefix_code;
mod quadratic;
pub(crate) mod reduce;

pub use crate::proving::rules::{check, check_v2, derived};
pub use claim::representative;
pub(crate) use finding::{Conclusion, LowerBounds};
pub use finding::{Finding, Kind, Method, Product};

use crate::error::{At, Result};
use crate::family::Family;
use crate::format::v2::{Extension, Proof};
use crate::metered::Calculator;

/// What a proof shows about a family, or the first condition that is not shown to hold.
pub(crate) fn conclude(family: &Family, proof: &Proof, calc: Calculator) -> Result<Conclusion> {
    match apply(family, proof, calc) {
        Err(error) if family.may_be_taken_either_way() => {
            Err(error.assuming(if family.is_complex() { "the family is complex" } else { "the family is real" }))
        }
        outcome => outcome,
    }
}

fn apply(family: &Family, proof: &Proof, calc: Calculator) -> Result<Conclusion> {
    let in_parts = |name: &str, proofs: Vec<&Proof>| {
        let reduced = reduce::check(family, proof, calc)?;
        let part = |k: usize| conclude(&reduced.families[k], proofs[k], calc).at(|| format!("{name} {}", k + 1));
        Ok(reduced.conclude((0..proofs.len()).map(part).collect::<Result<Vec<_>>>()?))
    };
    match proof {
        Proof::Subfamily { proof: inner, .. }
        | Proof::Transpose(inner)
        | Proof::Rescale { proof: inner, .. }
        | Proof::Basis { proof: inner, .. }
        | Proof::ApproximateBasis { proof: inner, .. }
        | Proof::AlgebraicBasis { proof: inner, .. } => {
            let reduced = reduce::check(family, proof, calc)?;
            Ok(reduced.conclude([conclude(&reduced.families[0], inner, calc)?]))
        }
        Proof::Blocks(blocks) => in_parts("block", blocks.iter().map(|block| &block.proof).collect()),
        Proof::Components { proofs, .. } => in_parts("component", proofs.iter().collect()),
        Proof::Normal(powers) => normal::check(family, *powers, calc),
        Proof::Lower { evidence, proof } => {
            let bounds = lower::check(family, evidence, calc)?;
            Ok(conclude(family, proof, calc)?.with_lower_bounds(bounds))
        }
        Proof::ColumnSums => column_sums::check(family, calc),
        Proof::Polytope(_) | Proof::Multipolytope(_) | Proof::ExactQuadratic(_) => in_field(family, proof, None, calc),
        Proof::Extension { field, proof } if field.alpha.is_some() => in_field(family, proof, Some(field), calc),
        Proof::Extension { field, proof } => {
            polynomial::over_extension(family, field, conclude(family, proof, calc)?, calc)
        }
        Proof::Quadratic(quadratic) => quadratic::check(family, quadratic, calc),

        Proof::Ellipsoid(ellipsoid) => ellipsoid::check(family, ellipsoid, calc),
    }
}

/// The rules that compute exactly: in Q(α), or in a larger field if there is one.
fn in_field(family: &Family, proof: &Proof, extension: Option<&Extension>, calc: Calculator) -> Result<Conclusion> {
    match proof {
        Proof::Polytope(polytope) => polytope::check(family, &polytope.as_ref().into(), extension, calc),
        Proof::Multipolytope(polytopes) => polytope::check(family, &polytopes.as_ref().into(), extension, calc),
        Proof::ExactQuadratic(quadratic) => exact_quadratic::check(family, quadratic, extension, calc),
        _ => Err(algebraic::unfit_for_extension()),
    }
}
