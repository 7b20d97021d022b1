//! A drained polytope, written as a proof.

use super::root::Root;
use super::strict::Gauge;
use crate::exact::field::{coefficient_list, coefficients};
use crate::numeric::precise::Precise;
use crate::polytope::ties::Ties;
use crate::polytope::{Growth, Image, Origin, Pair};
use jsr_verify::Family;
use jsr_verify::format::{Definition, Index, Number, Polytope, Precision, Reason, Vertex};
use rayon::prelude::*;

/// Two of the verifier's machine digits.
const LEAF_BITS: u32 = 112;
/// Bits for a value of 30 digits, with some to spare.
const VALUE_BITS: u32 = 124;
/// Above this dimension a root gets no more bits than a leaf unless a check fails, and its value fewer digits.
const LARGE: usize = 500;
/// The stretch when the entries are points: far below any margin, and far above the verifier's rounding.
const SLIGHT_STRETCH: u32 = 62;

/// What sets the scale of a polytope.
pub enum Scale {
    Roots(Vec<Root>),
    Algebraic(Box<Ties>),
    Given(Number),
}

pub enum Draft {
    Ready(Box<Polytope>),
    /// These images have no witness, and must become vertices.
    Tight(Vec<Pair>),
    Failed,
}

/// `caution` counts the checks that have failed; each buys more precision and wider margins.
pub fn draft(family: &Family, growth: &mut Growth, scale: &mut Scale, caution: u32) -> Draft {
    growth.body.refit();
    let (growth, letters) = (&*growth, growth.family.count());
    let drift = 2e-16 * 100f64.powi(caution as i32) + growth.family.width * growth.factor * growth.body.space.n as f64;
    let Some((gauge, interior)) = Gauge::new(&growth.body, drift) else { return Draft::Failed };
    let reason = |(k, image): (usize, &Image)| match image {
        Image::Vertex(v) => Some(Reason::Vertex(Index::of(*v))),
        Image::Cycle => Some(Reason::Cycle),
        Image::Inside(terms) => gauge.witness(&growth.point((k / letters, k % letters)), terms),
        Image::Boundary(..) | Image::Pending => None,
    };
    let mut reasons: Vec<Option<Reason>> = growth.images.par_iter().enumerate().with_min_len(64).map(reason).collect();
    let mut exact: Vec<bool> =
        growth.origins.iter().map(|origin| matches!(origin, Origin::Image { exact: true, .. })).collect();
    let mut tight: Vec<Pair> =
        (0..reasons.len()).filter(|&k| reasons[k].is_none()).map(|k| (k / letters, k % letters)).collect();
    if let Scale::Algebraic(ties) = scale {
        let terms = |&(v, j): &Pair| match &growth.images[v * letters + j] {
            Image::Inside(terms) | Image::Boundary(terms, _) => Some(((v, j), &terms[..])),
            _ => None,
        };
        ties.resolve(growth, &tight.iter().filter_map(terms).collect::<Vec<_>>());
        tight.retain(|&(v, j)| {
            let Some(witness) = ties.witnesses.get(&(v, j)) else { return true };
            witness.iter().map(|term| term.0).chain([v]).for_each(|v| exact[v] = true);
            reasons[v * letters + j] =
                Some(Reason::Tie(witness.iter().map(|(v, t)| (Index::of(*v), coefficients(t))).collect()));
            false
        });
    }
    if !tight.is_empty() {
        return Draft::Tight(tight);
    }
    for v in (0..exact.len()).rev() {
        if let Origin::Image { parent, .. } = growth.origins[v] {
            exact[parent] |= exact[v];
        }
    }
    let precision = precision(family, growth, scale, &exact, caution);
    let Some(definitions) = definitions(family, growth, scale, &exact, precision.roots) else { return Draft::Failed };
    let mut reasons = reasons.into_iter().flatten();
    let vertex = |definition| Vertex { definition, images: reasons.by_ref().take(letters).collect() };
    let algebraic = if let Scale::Algebraic(ties) = scale {
        Some(ties.field.describe(ties.attained(), precision.roots))
    } else {
        None
    };
    Draft::Ready(Box::new(Polytope {
        precision: Precision { roots: algebraic.as_ref().map_or(precision.roots, |it| it.precision), ..precision },
        algebraic,
        hull: growth.body.space.hull,
        interior,
        stretch: if growth.stretch > 0.0 { -growth.stretch.log2().round() as u32 } else { SLIGHT_STRETCH },
        upper: if let Scale::Given(upper) = scale { Some(upper.clone()) } else { None },
        vertices: definitions.into_iter().map(vertex).collect(),
    }))
}

/// The least precision that serves: an enclosure widens by the norm of each matrix that it passes through.
fn precision(family: &Family, growth: &Growth, scale: &Scale, exact: &[bool], caution: u32) -> Precision {
    let widening: Vec<f64> =
        (0..family.count()).map(|j| (growth.family.norm(j) * growth.factor).log2().max(0.0)).collect();
    let mut along = vec![0.0; exact.len()];
    for (v, origin) in growth.origins.iter().enumerate() {
        if let Origin::Image { parent, letter, .. } = *origin {
            along[v] = if exact[v] { along[parent] + widening[letter] } else { 0.0 };
        }
    }
    let (chain, widest) = (crate::numeric::largest(&along), crate::numeric::largest(&widening));
    let leaves = LEAF_BITS + if caution > 0 || widest > 16.0 { 56 } else { 0 };
    let roots = match scale {
        Scale::Roots(_) if family.dimension() > LARGE => leaves,
        Scale::Roots(roots) => {
            let cycle = |root: &Root| root.pair.word.iter().map(|&j| widening[j]).sum::<f64>() as u32;
            let own = |root: &Root| {
                cycle(root) + root.lost_bits + 3 * growth.family.n.ilog2() + VALUE_BITS.max(chain as u32 + 100)
            };
            // Products that doubles cannot tell apart may still differ in the last digits of the entries.
            let digits =
                family.tables().iter().flat_map(|table| &table.cells).filter(|cell| !cell.number.is_interval());
            let digits =
                if roots.len() > 1 { digits.map(|cell| spelt_bits(&cell.number)).max().unwrap_or(0) } else { 0 };
            roots.iter().map(own).max().unwrap_or(0) + digits.min(2000)
        }
        _ => VALUE_BITS + chain as u32 + 16,
    };
    Precision { leaves, roots: (roots + 100 * caution * (1 + caution)).max(leaves).next_multiple_of(56) }
}

fn spelt_bits(number: &Number) -> u32 {
    match number {
        Number::Text(text) => text.len() as u32 * 10 / 3,
        Number::Decimal { places, .. } | Number::Binary { places, .. } => {
            u32::from(*places).saturating_sub(20) * 10 / 3
        }
    }
}

fn definitions(
    family: &Family,
    growth: &Growth,
    scale: &mut Scale,
    exact: &[bool],
    bits: u32,
) -> Option<Vec<Definition>> {
    let precise = matches!(scale, Scale::Roots(_)).then(|| Precise::new(family, bits + 8));
    let define = |(v, origin): (usize, &Origin)| match (origin, &mut *scale) {
        (Origin::Image { parent, letter, .. }, _) if exact[v] => {
            Some(Definition::Image(Index::of(*parent), Index::of(*letter)))
        }
        (Origin::Image { parent, letter, .. }, _) => Some(Definition::Rounded(Index::of(*parent), Index::of(*letter))),
        (Origin::Explicit(numbers), _) => Some(Definition::Explicit(numbers.clone())),
        (Origin::Root(r), Scale::Roots(roots)) => {
            roots[*r].refine(&growth.family, precise.as_ref()?)?;
            Some(Definition::Root(Box::new(roots[*r].describe(&growth.family)?)))
        }
        (_, Scale::Algebraic(ties)) => {
            let x = ties.coordinates(growth, v).to_vec();
            // Evaluating them tells the field how many bits of α the verifier will need.
            x.iter().for_each(|entry| drop(ties.field.value(entry)));
            Some(Definition::Algebraic(coefficient_list(&x)))
        }
        _ => None,
    };
    growth.origins.iter().enumerate().map(define).collect()
}
