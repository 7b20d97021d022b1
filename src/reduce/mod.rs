//! Ways to replace a family by smaller or better-scaled ones with the same JSR.

mod algebraic;
mod approximate;
mod attempt;
mod blocks;
mod components;
mod conditioning;
mod copies;
mod scaling;
mod subspaces;

pub use approximate::suits as has_approximate_basis;
pub use attempt::{ChangeOfBasis, Purpose};
pub use blocks::permutation_blocks;
pub use components::ranks;
pub use conditioning::MOST_EXACT_DIMENSION;
pub use copies::fates;
pub use scaling::scaling;
