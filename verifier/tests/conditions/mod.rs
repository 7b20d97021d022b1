//! Each condition of the specification, broken alone under a correct hash. Where a condition is an inequality,
//! a case on either side of a threshold worked out by hand pins the formula.

mod algebraic;
mod bases;
mod claim;
mod constructions;
mod eigenvalue;
mod ellipsoid;
mod extension;
mod family;
mod graphs;
mod images;
mod interior;
mod lower;
mod norms;
mod polynomial;
mod quadratic;
mod reductions;
mod roots;
mod schemes;
mod ties;
mod undecided;
mod vertices;
