//! A subdivision scheme as a construction, of the lowest version that can hold it.

use super::{ConstructionError, problem, support};
use crate::Problem;
use crate::input::Scheme;
use jsr_verify::constructions::scheme::lattice::Point;
use jsr_verify::constructions::scheme::{self, Mask};
use jsr_verify::constructions::subdivision::difference_mask;
use jsr_verify::format::{Construction, Number, v2};
use jsr_verify::{Family, Limits, Meter};
use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Instant;

/// In all the matrices together, counting the zeros. Writing out more would take seconds.
const MOST_ENTRIES: usize = 4_000_000;
/// Of a point and of the dilation. With these no image of a point overflows.
const LARGEST_COORDINATE: u32 = 1_000_000;
const LARGEST_DILATION_ENTRY: u32 = 1000;
/// A decimal with this many places may well be a rounded fraction.
const ROUNDED_PLACES: u8 = 4;

pub fn rational_univariate(mask: Vec<Number>, dilation: i32, order: Option<u32>) -> Result<Problem, ConstructionError> {
    let highest = || difference_mask(&mask, dilation, u32::MAX, &Meter::trusting()).map(|(_, order)| order);
    let order = order.map_or_else(highest, Ok)?;
    problem(Construction::Subdivision { dilation, mask, order })
}

pub fn any(scheme: &Scheme) -> Result<Problem, ConstructionError> {
    let stated = &scheme.stated;
    let built = match as_list(stated) {
        Some(mask) => rational_univariate(mask, stated.dilation[0][0], scheme.order),
        None => general(stated.clone(), scheme.order),
    };
    built.map_err(|ConstructionError(cause)| match hint(stated).filter(|_| cause.contains("sum rule")) {
        Some(hint) => ConstructionError(format!("{cause}; {hint}")),
        None => ConstructionError(cause),
    })
}

/// Why a mask that is right on paper may break the sum rules.
fn hint(stated: &v2::Scheme) -> Option<&'static str> {
    let is_rounded = |(_, number): &(_, Number)| match *number {
        Number::Decimal { digits, places } => places >= ROUNDED_PLACES && digits % 5 != 0,
        Number::Binary { .. } => true,
        Number::Text(_) => false,
    };
    if stated.parameters.iter().any(|parameter| parameter.value.is_interval()) {
        Some("it must hold throughout the intervals, so write the coefficients with a named parameter, as in 1/2+w")
    } else if !stated.parameters.is_empty() {
        Some("irrational terms cancel only if they are square roots of fractions or are written alike")
    } else {
        stated.mask.iter().any(is_rounded).then_some("if the coefficients are rounded, write them as fractions")
    }
}

/// The coefficients in a row, if version 1 can hold the scheme.
fn as_list(stated: &v2::Scheme) -> Option<Vec<Number>> {
    if stated.dilation.len() > 1 || !stated.parameters.is_empty() {
        return None;
    }
    let first = stated.mask.iter().map(|(point, _)| point[0]).min()?;
    let position = |point: &[i32]| point[0].abs_diff(first) as usize;
    let length = 1 + stated.mask.iter().map(|(point, _)| position(point)).max()?;
    if length > stated.mask.len().max(Limits::DEFAULT.max_degree as usize) {
        return None;
    }
    let mut list = vec![Number::ZERO; length];
    stated.mask.iter().for_each(|(point, number)| list[position(point)] = number.clone());
    Some(list)
}

fn too_large(cause: String) -> ConstructionError {
    ConstructionError(format!("the scheme is too large: {cause}"))
}

fn require_modest(stated: &v2::Scheme) -> Result<(), ConstructionError> {
    let terms = || stated.mask.iter().chain(stated.parameters.iter().flat_map(|parameter| &parameter.mask));
    let count = terms().map(|(point, _)| point).collect::<BTreeSet<_>>().len();
    let most = Limits::DEFAULT.max_degree;
    if count as u64 > most {
        return Err(too_large(format!("its mask has {count} coefficients that are not zero, and the limit is {most}")));
    }
    if terms().map(|(point, _)| point).chain(&stated.digits).flatten().any(|x| x.unsigned_abs() > LARGEST_COORDINATE) {
        return Err(too_large(format!("a point has a coordinate beyond {LARGEST_COORDINATE}")));
    }
    if stated.dilation.iter().flatten().any(|entry| entry.unsigned_abs() > LARGEST_DILATION_ENTRY) {
        return Err(too_large(format!("the dilation has an entry beyond {LARGEST_DILATION_ENTRY}")));
    }
    Ok(())
}

fn general(mut stated: v2::Scheme, order: Option<u32>) -> Result<Problem, ConstructionError> {
    stated.mask.retain(|(_, number)| *number != Number::ZERO);
    stated.mask.sort_by(|(a, _), (b, _)| a.cmp(b));
    stated.parameters.iter_mut().for_each(|parameter| parameter.mask.sort_by(|(a, _), (b, _)| a.cmp(b)));
    require_modest(&stated)?;
    // The allowance that a certificate of a few hundred kilobytes earns, so that no scheme takes long to refuse.
    let meter = Meter::new(&Limits::DEFAULT, 200_000);
    let mask = Mask::new(&stated, &meter)?;
    let reached = mask.sum_rule_order(order.unwrap_or(u32::MAX), &meter)?;
    stated.order = order.unwrap_or(reached);
    if mask.dilation.variables() > 1 {
        choose_digits_and_points(&mut stated, &mask, reached)?;
    }
    let start = Instant::now();
    let family = Family::new(scheme::matrices(&stated, &mask, &meter)?, &Meter::trusting())?;
    Ok(Problem::of_scheme(family, Arc::new(stated), start.elapsed()))
}

fn choose_digits_and_points(stated: &mut v2::Scheme, mask: &Mask, order: u32) -> Result<(), ConstructionError> {
    let given: Vec<Point> = stated.digits.iter().map(|it| mask.dilation.point(it)).collect::<Result<_, _>>()?;
    let digits = if given.is_empty() { support::digits(mask) } else { given };
    let too_many = || too_large(format!("its matrices would act on more than {} points", support::MOST_POINTS));
    let points = support::points(mask, &digits, order)?.ok_or_else(too_many)?;
    if digits.len() * points.len().pow(2) > MOST_ENTRIES {
        let size = format!("{} matrices on {} points", digits.len(), points.len());
        return Err(too_large(format!("{size} would have more than {MOST_ENTRIES} entries")));
    }
    let coordinates = |point: &Point| -> Result<Vec<i32>, ConstructionError> {
        let narrow = point[..mask.dilation.variables()].iter().map(|&x| i32::try_from(x)).collect::<Result<_, _>>();
        narrow.map_err(|_| too_large("its matrices would act on points too far from the origin".into()))
    };
    stated.digits = digits.iter().map(coordinates).collect::<Result<_, _>>()?;
    stated.points = points.iter().map(coordinates).collect::<Result<_, _>>()?;
    Ok(())
}
