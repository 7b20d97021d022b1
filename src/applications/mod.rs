//! Problems that a construction defines. The verifier builds each family, so that it is the one it will confirm.

mod daubechies;

use crate::Problem;
use jsr_verify::constructions::{self, subdivision};
use jsr_verify::format::{Construction, Number};
use jsr_verify::{Family, Limit, Limits, Meter};

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct ConstructionError(String);

impl From<jsr_verify::Error> for ConstructionError {
    fn from(error: jsr_verify::Error) -> Self {
        Self(match error {
            jsr_verify::Error::Invalid { detail, .. } => detail,
            jsr_verify::Error::Limit { limit: Limit::Matrices, allowed } => {
                format!("the family would have more than {allowed} matrices, which is the limit")
            }
            jsr_verify::Error::Limit { limit, allowed } => {
                format!("the family would be too large: it is over the limit on {} ({allowed})", limit.name())
            }
            other => other.to_string(),
        })
    }
}

fn problem(construction: Construction) -> Result<Problem, ConstructionError> {
    let meter = Meter::new(&Limits::DEFAULT, 20_000);
    let family = Family::new(constructions::matrices(&construction, &meter)?, &Meter::trusting())?;
    Ok(Problem { family, construction: Some(construction) })
}

/// The capacity of codes that avoid these difference patterns, over `0`, `+`, `-` and `x` or `±`.
pub fn capacity(patterns: &[impl AsRef<str>]) -> Result<Problem, ConstructionError> {
    let plain = |pattern: &str| pattern.trim().replace(['±', 'X'], "x").replace(['−', '–'], "-");
    problem(Construction::Capacity { patterns: patterns.iter().map(|pattern| plain(pattern.as_ref())).collect() })
}

/// The regularity of a subdivision scheme, from its differences of this order, or else of the highest possible.
pub fn subdivision(mask: &[Number], dilation: i32, order: Option<u32>) -> Result<Problem, ConstructionError> {
    let meter = Meter::trusting();
    if let Some(position) = mask.iter().position(|coefficient| coefficient.rational(&meter).is_err()) {
        let cause =
            "is not rational, so the sum rules cannot be confirmed; give the transition matrices as a family instead";
        return Err(ConstructionError(format!("coefficient {} of the mask {cause}", position + 1)));
    }
    let order = order
        .map_or_else(|| subdivision::difference_mask(mask, dilation, u32::MAX, &meter).map(|(_, order)| order), Ok)?;
    problem(Construction::Subdivision { dilation, mask: mask.to_vec(), order })
}

/// The regularity of the Daubechies wavelet with this many vanishing moments.
pub fn daubechies(n: usize) -> Result<Problem, ConstructionError> {
    if !(2..=daubechies::MOST).contains(&n) {
        let haar = if n == 1 { "; N = 1 is the Haar wavelet, which is not continuous" } else { "" };
        return Err(ConstructionError(format!("N must be between 2 and {}{haar}", daubechies::MOST)));
    }
    problem(daubechies::construction(n)?)
}
