//! The proof tree. Each variant is a rule of the specification.

use super::{Decimal, Index, Number, Word};
use serde::{Deserialize, Serialize};

/// A square matrix of rationals, as a list of rows.
pub type Rows = Vec<Vec<Number>>;
/// An algebraic number, as the rational coefficients of 1, α, α², …
pub type Coefficients = Vec<Number>;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Proof {
    Subfamily { fates: Vec<Fate>, proof: Box<Proof> },
    Transpose(Box<Proof>),
    Rescale { exponents: Vec<i32>, proof: Box<Proof> },
    Basis { inverse: Rows, matrix: Rows, proof: Box<Proof> },
    Blocks(Vec<Block>),
    Normal(Powers),
    Lower { evidence: Lower, proof: Box<Proof> },
    ColumnSums,
    Polytope(Box<Polytope>),
    Quadratic(Box<Quadratic>),
    ExactQuadratic(Box<ExactQuadratic>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Fate {
    Keep,
    Zero,
    Same(Index),
    Opposite(Index),
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Block {
    pub coordinates: Vec<Index>,
    pub proof: Proof,
}

/// How to enclose a spectral radius from the norm and the traces of high powers.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Powers {
    pub precision: u32,
    pub squarings: u32,
    pub traces: u32,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub enum Lower {
    Trace { powers: Powers, product: Word },
    Positive { precision: u32, product: Word, vector: Vec<Number> },
    Algebraic(Box<Algebraic>),
}

/// A positive root α of a polynomial, and products that show JSR ≥ α.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Algebraic {
    pub attained: Vec<Attained>,
    pub interval: [Number; 2],
    pub polynomial: Vec<Number>,
    pub precision: u32,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub enum Attained {
    /// Πv = ±α^l·v.
    Eigenvector { product: Word, vector: Vec<Coefficients> },
    /// ΠᵀSΠ = α^(2l)·S.
    Form { matrix: Vec<Vec<Coefficients>>, product: Word },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Hull {
    Cone,
    Real,
    Complex,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Polytope {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub algebraic: Option<Algebraic>,
    pub hull: Hull,
    pub interior: Interior,
    pub precision: Precision,
    /// A rounded vertex is stretched by 1 + 2^-stretch.
    pub stretch: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub upper: Option<Number>,
    pub vertices: Vec<Vertex>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Precision {
    /// Bits for rounded vertices and strict witnesses.
    pub leaves: u32,
    /// Bits for roots and their exact images.
    pub roots: u32,
}

/// Vertex k, or for −k its complex conjugate.
pub type Point = i32;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Interior {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inverse: Option<Rows>,
    pub points: Vec<Point>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Vertex {
    pub definition: Definition,
    /// For each matrix, why the image lies in the body.
    pub images: Vec<Reason>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Definition {
    Root(Box<Root>),
    /// The image of an earlier vertex under a matrix.
    Image(Index, Index),
    /// A point on the verifier's grid, a little beyond that image.
    Rounded(Index, Index),
    Explicit(Vec<Number>),
    Algebraic(Vec<Coefficients>),
}

/// An eigenvector of Π/scale^l, near the given one.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Root {
    /// One number, or a real and an imaginary part in the complex hull.
    pub eigenvalue: Vec<Number>,
    pub evidence: Evidence,
    /// The coordinate that keeps its given value.
    pub pivot: Index,
    pub product: Word,
    pub scale: Number,
    pub vector: Vec<Number>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Evidence {
    /// An approximate inverse of the Jacobian.
    Newton(Rows),
    /// A vector that the product, less its pivot row and column, contracts.
    Perron(Vec<Number>),
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Reason {
    Vertex(Index),
    Cycle,
    Strict(Vec<(Index, Decimal)>),
    Complex(Vec<(Point, Decimal, Decimal)>),
    Tie(Vec<(Index, Coefficients)>),
}

/// The norm ‖Tx‖₂ for T = `matrix`, on the products of a complete prefix code.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Quadratic {
    pub inverse: Rows,
    pub matrix: Rows,
    pub precision: u32,
    pub products: Vec<Word>,
    pub squarings: u32,
    pub upper: Number,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ExactQuadratic {
    pub algebraic: Algebraic,
    pub form: Factorisation,
    pub leaves: Vec<Leaf>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Leaf {
    pub product: Word,
    pub slack: Factorisation,
}

/// L·D·Lᵀ with a unit lower triangular L. Row i lists the entries of L left of the diagonal, then that of D.
pub type Factorisation = Vec<Vec<Coefficients>>;
