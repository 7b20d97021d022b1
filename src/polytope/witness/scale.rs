//! What sets the scale of a polytope.

use crate::polytope::ties::Coordinates;
use crate::refine::Root;
use jsr_verify::format::Number;

pub enum Scale {
    /// The greatest of these enclosed eigenvalues.
    Roots(Vec<Root>),
    /// An algebraic number, with exact coordinates over its field.
    Algebraic(Box<Coordinates>),
    /// A rational upper bound.
    Given(Number),
}
