//! The invariant polytope algorithm, in doubles.
//!
//! | Step of the paper | Here |
//! |---|---|
//! | Cyclic roots, balancing and extra vertices | [`start`] and [`seed`] |
//! | The loop | [`growth`] |
//! | Natural selection of vertices | [`queue`] |
//! | The norm of an image | [`norms`], on [`crate::norm`] |
//! | The simplified polytope | [`prune`] |
//! | The eigenplane and the spectral radius criterion | [`criteria`] |
//! | δ = 1 and δ < 1 | [`exact`] and [`bound`] |
//!
//! [`ties`] adds limit points and exact coordinates, [`leaps`] cut short the orbits that creep, and [`witness`] writes
//! an invariant polytope as a proof. On a graph the polytope has one of its [`bodies`] at each node.

mod bodies;
mod bound;
mod criteria;
mod exact;
mod growth;
mod leaps;
mod margins;
mod new_roots;
mod norms;
mod prune;
mod queue;
mod seed;
mod shape;
mod start;
mod ties;
mod witness;

pub use bound::BoundingPolytope;
pub use exact::ExactPolytope;
pub use start::Roots;
