//! Version 2: families with a graph, schemes in several variables, and a proof tree with further rules.

pub use super::change::{AlgebraicChange, ApproximateChange};
pub use super::scheme::{Coefficients, Construction, Parameter, Scheme};

use super::{Algebraic, ExactQuadratic, Fate, Hull, Index, Interior, Number, Polytope, Powers, Precision, Quadratic};
use super::{Rows, Table, Vertex, Word, proof as v1};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// `[from, to, matrix]`.
pub type WrittenEdge = [Index; 3];

/// A family as it is written.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Stated {
    /// Rules that the paths of the graph meet, and that no other sequence does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub constraint: Option<Vec<Constraint>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edges: Option<Vec<WrittenEdge>>,
    pub matrices: Vec<Arc<Table>>,
}

/// A rule on switching sequences. Matrix 1 is a hit and matrix 2 a miss. A third, if there is one, takes the place of
/// the first hit after a miss.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Constraint {
    /// (X, K): every K steps in a row have at most X misses.
    AnyMiss(u32, u32),
    /// No run of misses is longer than this.
    RowMiss(u32),
    /// (X, K): every K steps in a row have a run of X hits.
    RowHit(u32, u32),
    /// A matrix, once chosen, is applied at least this many times in a row.
    Dwell(u32),
    /// No product contains this word, whose leftmost factor acts last.
    Forbid(Word),
}

impl Constraint {
    pub(crate) fn is_about_misses(&self) -> bool {
        matches!(self, Self::AnyMiss(..) | Self::RowMiss(_) | Self::RowHit(..))
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Proof {
    Subfamily {
        fates: Vec<Fate>,
        proof: Box<Proof>,
    },
    Transpose(Box<Proof>),
    Rescale {
        exponents: Vec<i32>,
        proof: Box<Proof>,
    },
    Basis {
        inverse: Rows,
        matrix: Rows,
        proof: Box<Proof>,
    },
    Blocks(Vec<Block>),
    Normal(Powers),
    Lower {
        evidence: Lower,
        proof: Box<Proof>,
    },
    ColumnSums,
    Polytope(Box<Polytope>),
    Quadratic(Box<Quadratic>),
    ExactQuadratic(Box<ExactQuadratic>),
    Ellipsoid(Box<Ellipsoid>),
    /// A rank for each node, and a proof for each rank that has an edge within it.
    Components {
        proofs: Vec<Proof>,
        ranks: Vec<u32>,
    },
    Multipolytope(Box<Multipolytope>),
    /// A field that holds the entries of the family, for the exact numbers of a proof or for the claim's polynomial.
    Extension {
        field: Box<Extension>,
        proof: Box<Proof>,
    },
    ApproximateBasis {
        change: Box<ApproximateChange>,
        proof: Box<Proof>,
    },
    AlgebraicBasis {
        change: Box<AlgebraicChange>,
        proof: Box<Proof>,
    },
}

/// The field Q(θ), for the root θ of `polynomial` in `interval`.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Extension {
    /// The number α of the proof within, if that computes in this field.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alpha: Option<super::Coefficients>,
    /// The inverses, roots and cosines in the entries, in the order in which they are read.
    pub hints: Vec<super::Coefficients>,
    pub interval: [Number; 2],
    pub polynomial: Vec<Number>,
    pub precision: u32,
}

impl Extension {
    pub fn new(
        polynomial: Vec<Number>,
        interval: [Number; 2],
        precision: u32,
        alpha: Option<super::Coefficients>,
        hints: Vec<super::Coefficients>,
    ) -> Self {
        Self { alpha, hints, interval, polynomial, precision }
    }
}

/// A polytope at each node of a graph. Its letters are edges, and a vertex has an image for each that leaves its node.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Multipolytope {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub algebraic: Option<Algebraic>,
    pub hull: Hull,
    /// One for each node.
    pub interiors: Vec<Interior>,
    /// The node of each vertex.
    pub nodes: Vec<Index>,
    pub precision: Precision,
    pub stretch: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub upper: Option<Number>,
    pub vertices: Vec<Vertex>,
}

impl Multipolytope {
    /// `polytope` has the vertices of all the nodes, and the interior of the first.
    pub fn new(polytope: Polytope, nodes: Vec<Index>, further_interiors: Vec<Interior>) -> Self {
        let Polytope { algebraic, hull, interior, precision, stretch, upper, vertices } = polytope;
        let interiors = std::iter::once(interior).chain(further_interiors).collect();
        Self { algebraic, hull, interiors, nodes, precision, stretch, upper, vertices }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Block {
    pub coordinates: Vec<Index>,
    pub proof: Proof,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
#[non_exhaustive]
pub enum Lower {
    Trace { powers: Powers, product: Word },
    Positive { precision: u32, product: Word, vector: Vec<Number> },
    Algebraic(Box<Algebraic>),
    Eigenvalue(Box<Eigenvalue>),
}

/// An eigenpair of the real form of Π/scale^l, near the given one. Complex data list the real part first.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Eigenvalue {
    /// One number, or a real and an imaginary part.
    pub eigenvalue: Vec<Number>,
    /// An approximate inverse of the Jacobian, with as many parts.
    pub inverse: Vec<Rows>,
    /// The coordinate that keeps its given value.
    pub pivot: Index,
    pub precision: u32,
    pub product: Word,
    pub scale: Number,
    pub vector: Vec<Number>,
}

impl Eigenvalue {
    pub fn new(
        product: Word,
        scale: Number,
        eigenvalue: Vec<Number>,
        vector: Vec<Number>,
        pivot: Index,
        inverse: Vec<Rows>,
        precision: u32,
    ) -> Self {
        Self { eigenvalue, inverse, pivot, precision, product, scale, vector }
    }
}

/// The norm ‖Tx‖₂, on the products of a complete prefix code.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Ellipsoid {
    /// One for each node. Every T is the identity if this is absent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bases: Option<Vec<Basis>>,
    pub precision: u32,
    pub products: Vec<Word>,
    pub scale: Scale,
}

impl Ellipsoid {
    pub fn new(bases: Option<Vec<Basis>>, precision: u32, products: Vec<Word>, scale: Scale) -> Self {
        Self { bases, precision, products, scale }
    }
}

/// T = `matrix`, and an approximation to its inverse.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Basis {
    pub inverse: Rows,
    pub matrix: Rows,
}

impl Basis {
    pub fn new(matrix: Rows, inverse: Rows) -> Self {
        Self { inverse, matrix }
    }
}

/// The growth rate that no product of the code exceeds.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Scale {
    Upper(Number),
    Smp(Smp),
}

/// The product Π of one leaf gives the JSR. The first rows of T are nearly left eigenvectors of Π/scale^l.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Smp {
    /// A real number, or a real and an imaginary part.
    pub eigenvalue: Vec<Number>,
    /// On the other coordinates, the norm is at least this far below the eigenvalue's modulus.
    pub gap: Number,
    /// The position of the word in `products`.
    pub leaf: Index,
    pub scale: Number,
}

impl Smp {
    pub fn new(leaf: Index, scale: Number, eigenvalue: Vec<Number>, gap: Number) -> Self {
        Self { eigenvalue, gap, leaf, scale }
    }
}

impl From<v1::Proof> for Proof {
    fn from(proof: v1::Proof) -> Self {
        let inner = |proof: Box<v1::Proof>| Box::new(Self::from(*proof));
        let block = |block: v1::Block| Block { coordinates: block.coordinates, proof: block.proof.into() };
        match proof {
            v1::Proof::Subfamily { fates, proof } => Self::Subfamily { fates, proof: inner(proof) },
            v1::Proof::Transpose(proof) => Self::Transpose(inner(proof)),
            v1::Proof::Rescale { exponents, proof } => Self::Rescale { exponents, proof: inner(proof) },
            v1::Proof::Basis { inverse, matrix, proof } => Self::Basis { inverse, matrix, proof: inner(proof) },
            v1::Proof::Blocks(blocks) => Self::Blocks(blocks.into_iter().map(block).collect()),
            v1::Proof::Normal(powers) => Self::Normal(powers),
            v1::Proof::Lower { evidence, proof } => Self::Lower { evidence: evidence.into(), proof: inner(proof) },
            v1::Proof::ColumnSums => Self::ColumnSums,
            v1::Proof::Polytope(polytope) => Self::Polytope(polytope),
            v1::Proof::Quadratic(quadratic) => Self::Quadratic(quadratic),
            v1::Proof::ExactQuadratic(quadratic) => Self::ExactQuadratic(quadratic),
        }
    }
}

impl Proof {
    /// The same proof in the types of version 1, if it uses no other rule.
    pub(crate) fn into_v1(self) -> Option<v1::Proof> {
        let inner = |proof: Box<Self>| proof.into_v1().map(Box::new);
        let block = |block: Block| Some(v1::Block { coordinates: block.coordinates, proof: block.proof.into_v1()? });
        Some(match self {
            Self::Subfamily { fates, proof } => v1::Proof::Subfamily { fates, proof: inner(proof)? },
            Self::Transpose(proof) => v1::Proof::Transpose(inner(proof)?),
            Self::Rescale { exponents, proof } => v1::Proof::Rescale { exponents, proof: inner(proof)? },
            Self::Basis { inverse, matrix, proof } => v1::Proof::Basis { inverse, matrix, proof: inner(proof)? },
            Self::Blocks(blocks) => v1::Proof::Blocks(blocks.into_iter().map(block).collect::<Option<_>>()?),
            Self::Normal(powers) => v1::Proof::Normal(powers),
            Self::Lower { evidence, proof } => v1::Proof::Lower { evidence: evidence.into_v1()?, proof: inner(proof)? },
            Self::ColumnSums => v1::Proof::ColumnSums,
            Self::Polytope(polytope) => v1::Proof::Polytope(polytope),
            Self::Quadratic(quadratic) => v1::Proof::Quadratic(quadratic),
            Self::ExactQuadratic(quadratic) => v1::Proof::ExactQuadratic(quadratic),
            Self::Ellipsoid(_)
            | Self::Components { .. }
            | Self::Multipolytope(_)
            | Self::Extension { .. }
            | Self::ApproximateBasis { .. }
            | Self::AlgebraicBasis { .. } => return None,
        })
    }
}

impl From<v1::Lower> for Lower {
    fn from(evidence: v1::Lower) -> Self {
        match evidence {
            v1::Lower::Trace { powers, product } => Self::Trace { powers, product },
            v1::Lower::Positive { precision, product, vector } => Self::Positive { precision, product, vector },
            v1::Lower::Algebraic(algebraic) => Self::Algebraic(algebraic),
        }
    }
}

impl Lower {
    fn into_v1(self) -> Option<v1::Lower> {
        match self {
            Self::Trace { powers, product } => Some(v1::Lower::Trace { powers, product }),
            Self::Positive { precision, product, vector } => Some(v1::Lower::Positive { precision, product, vector }),
            Self::Algebraic(algebraic) => Some(v1::Lower::Algebraic(algebraic)),
            Self::Eigenvalue(_) => None,
        }
    }
}
