//! Condition `eigenpair` by Krawczyk's test: Newton's map keeps a ball around a guess at an eigenpair.

use crate::arithmetic::dyadic::Dyadic;
use crate::arithmetic::interval::Interval;
use crate::error::{Result, require};

/// Upper bounds on 1-norms, for the Jacobian G of F = Bv − μv and its approximate inverse Y.
pub struct Newton {
    /// ‖I − YG‖.
    pub defect: Dyadic,
    /// ‖Y‖.
    pub inverse: Dyadic,
    /// ‖YF‖ at the guess.
    pub step: Dyadic,
}

impl Newton {
    /// A distance from the guess within which there is an eigenpair.
    pub fn radius(self) -> Result<Dyadic> {
        let radius = Interval::from(self.step).shifted(1);
        let contraction = &Interval::from(self.defect) + &(&Interval::from(self.inverse) * &radius);
        let keeps = contraction.hi <= Dyadic::new(1, -1);
        require!(keeps, Eigenpair, "Newton's map is not shown to keep a ball around the guess");
        Ok(radius.hi)
    }
}
