//! Quadratic norms ‖Tx‖₂ on the leaves of Gripenberg's tree. The norm and the tree are improved in turn.
//!
//! | Part | Job |
//! |---|---|
//! | [`basis`] | T, and the family as it looks in that basis |
//! | [`fit`], on [`descent`] | A better T for some products |
//! | [`tree`], on [`branch`] | The products that a T has to contract |
//! | [`bound`], on [`certify`] | Upper bounds |
//! | [`invariant`], on [`eigenplane`] | The exact value, from an ellipsoid that the s.m.p. touches in its eigenplane |
//! | [`algebraic`] | The exact value, from a form over Q(ρ) that tied products keep |
//! | [`witness`] | The proofs |

pub mod algebraic;
mod basis;
mod bound;
mod branch;
mod certify;
mod descent;
mod eigenplane;
mod fit;
mod invariant;
mod tree;
mod witness;

pub use algebraic::AlgebraicForm;
pub use bound::BoundingEllipsoid;
pub use invariant::InvariantEllipsoid;
