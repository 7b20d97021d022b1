//! Where a point lies with respect to the hull of a set of vertices: the norm LP, and the estimates before it.
//!
//! `body` is the way in. It hands each LP to the solvers of `cone` or `symmetric`, or to `highs`.

mod blocks;
mod body;
mod cone;
#[cfg(feature = "highs")]
mod highs;
mod lanes;
mod place;
mod symmetric;
#[cfg(test)]
mod tests;
mod work;

pub use body::{Backend, Body};
pub use place::{Place, Term, weight};
