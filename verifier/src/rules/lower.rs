//! Lower bounds that need no simple eigenvalue.

use super::algebraic::ExactFamily;
use super::{Kind, Product, powers, read};
use crate::arithmetic::ball::{Matrix, Vector};
use crate::arithmetic::dyadic::Dyadic;
use crate::arithmetic::elementary::root;
use crate::arithmetic::interval::Interval;
use crate::error::{Condition, Result, require};
use crate::family::Family;
use crate::format::v2::Lower;
use crate::limits::Meter;
use num_traits::Signed;

/// Π·x, by one product with a vector for each factor.
pub fn apply(matrices: &[Matrix], letters: &[usize], x: &Vector, precision: u32, meter: &Meter) -> Result<Vector> {
    letters.iter().try_for_each(|&j| matrices[j].charge_images(precision, 1, meter))?;
    letters.iter().rev().try_fold(x.clone(), |x, &j| {
        meter.stop.poll()?;
        Ok(matrices[j].apply(&x).rounded(precision))
    })
}

pub fn check(family: &Family, evidence: &Lower, meter: &Meter) -> Result<Vec<Product>> {
    let n = family.real_dimension();
    let (letters, radius) = match evidence {
        Lower::Algebraic(algebraic) => return Ok(ExactFamily::new(family, algebraic, meter)?.products),
        Lower::Eigenvalue(_) => {
            return Err(crate::Error::Unreadable("this verifier cannot check the evidence `eigenvalue`".into()));
        }
        Lower::Trace { powers, product } => {
            let (letters, precision) = (family.letters(product, meter)?, read::precision(powers.precision, meter)?);
            let product = powers::product(&family.enclose(n, precision, meter)?, &letters, precision, meter)?;
            (letters, Interval::point(powers::spectral_radius(product, *powers, meter)?.lo, precision))
        }
        Lower::Positive { precision, product, vector } => {
            require!(family.is_nonnegative(), Nonnegative, "a matrix has an entry that may be negative");
            let (letters, precision) = (family.letters(product, meter)?, read::precision(*precision, meter)?);
            let (entries, matrices) = (read::nonnegative(vector, n, meter)?, family.enclose(n, precision, meter)?);
            let x = read::enclose(&entries, precision, meter)?;
            let image = apply(&matrices, &letters, &x, precision, meter)?;
            // Πx ≥ λx holds by itself where x is zero.
            let ratios = entries.iter().enumerate().filter(|(_, entry)| entry.is_positive()).map(|(i, entry)| {
                let ratio = image.entry(i, precision).over(&Interval::rational(entry, precision));
                ratio.map_or(Dyadic::default(), |ratio| ratio.lo.max(Dyadic::default()))
            });
            let least = ratios.min().ok_or_else(|| Condition::Nonnegative.fail("the vector is zero"))?;
            (letters, Interval::point(least, precision))
        }
    };
    let value = root(&radius, letters.len(), meter)?.lo;
    Ok(vec![Product::enclosed(letters, &Interval::point(value, radius.precision), Kind::Bound)])
}
