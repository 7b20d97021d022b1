//! Ties, decided exactly over Q(ρ): roots and limit points with exact coordinates, and exact witnesses for images on
//! the boundary.

mod combination;
mod coordinates;
mod field;
mod limits;
mod overshoot;

pub use coordinates::Coordinates;
pub use field::{Ties, distinct_projectors, most_projectors};
pub use overshoot::Overshoot;
