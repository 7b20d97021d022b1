//! What the shape of a proof says, before any rule is checked.

use super::v2::{Lower, Proof, Scale};

/// No rule nests JSON values deeper than this, apart from the proofs within it.
const DEEPEST_RULE: u64 = 9;

/// What measures the products in an upper bound.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Norm {
    Polytope,
    /// A quadratic norm, with a rational or algebraic bound.
    Quadratic,
    /// A quadratic norm in which an s.m.p. is tight.
    InvariantEllipsoid,
    ColumnSums,
    SpectralRadii,
}

#[derive(Debug, Clone)]
pub struct Profile {
    /// The lowest version of the format that has all the rules.
    pub version: u32,
    /// At least the depth of its JSON values.
    pub nesting: u64,
    /// Each once, in the order of their first use.
    pub norms: Vec<Norm>,
    /// The words of all its prefix codes.
    pub leaves: usize,
}

impl Profile {
    pub fn of(proof: &Proof) -> Self {
        let single = |version, norm, leaves| Self { version, nesting: DEEPEST_RULE, norms: vec![norm], leaves };
        match proof {
            Proof::Subfamily { proof: inner, .. }
            | Proof::Transpose(inner)
            | Proof::Rescale { proof: inner, .. }
            | Proof::Basis { proof: inner, .. }
            | Proof::ApproximateBasis { proof: inner, .. }
            | Proof::AlgebraicBasis { proof: inner, .. }
            | Proof::Extension { proof: inner, .. }
            | Proof::Lower { proof: inner, .. } => Self::shell(proof).around([Self::of(inner)]),
            Proof::Blocks(blocks) => Self::shell(proof).around(blocks.iter().map(|block| Self::of(&block.proof))),
            Proof::Components { proofs, .. } => Self::shell(proof).around(proofs.iter().map(Self::of)),
            Proof::Multipolytope(_) => single(2, Norm::Polytope, 0),
            Proof::Normal(_) => single(1, Norm::SpectralRadii, 0),
            Proof::ColumnSums => single(1, Norm::ColumnSums, 0),
            Proof::Polytope(_) => single(1, Norm::Polytope, 0),
            Proof::Quadratic(quadratic) => single(1, Norm::Quadratic, quadratic.products.len()),
            Proof::ExactQuadratic(quadratic) => single(1, Norm::Quadratic, quadratic.leaves.len()),
            Proof::Ellipsoid(ellipsoid) => match ellipsoid.scale {
                Scale::Upper(_) => single(2, Norm::Quadratic, ellipsoid.products.len()),
                Scale::Smp(_) => single(2, Norm::InvariantEllipsoid, ellipsoid.products.len()),
            },
        }
    }

    /// For a rule that holds other proofs, without them. `nesting` is the depth at which they start.
    pub fn shell(rule: &Proof) -> Self {
        let is_new = matches!(
            rule,
            Proof::Lower { evidence: Lower::Eigenvalue(_), .. }
                | Proof::Components { .. }
                | Proof::Extension { .. }
                | Proof::ApproximateBasis { .. }
                | Proof::AlgebraicBasis { .. }
        );
        let version = if is_new { 2 } else { 1 };
        let nesting = match rule {
            Proof::Transpose(_) => 1,
            Proof::Blocks(_) | Proof::Components { .. } => 3,
            _ => 2,
        };
        Self { version, nesting, norms: Vec::new(), leaves: 0 }
    }

    /// A shell with its proofs.
    pub fn around(&self, parts: impl IntoIterator<Item = Self>) -> Self {
        let mut whole = self.clone();
        for part in parts {
            whole.version = whole.version.max(part.version);
            whole.nesting = whole.nesting.max(self.nesting + part.nesting);
            whole.leaves += part.leaves;
            for norm in part.norms {
                if !whole.norms.contains(&norm) {
                    whole.norms.push(norm);
                }
            }
        }
        whole
    }
}
