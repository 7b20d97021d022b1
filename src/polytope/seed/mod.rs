//! The first vertices of a polytope: balanced cyclic roots and extra vertices.

mod balance;
mod extra;
mod orbit;
mod plant;
mod roots;

pub use balance::{Crossing, STRONG};
pub use extra::explicit;
pub use plant::{Planting, Sizing, axes};
pub use roots::{MOST_ROOTS, cost, distinct, eigenpairs, is_tied, real_space};
