//! A picture of the body behind the upper bound. It is computed in doubles and proves nothing.

mod body;
mod leading;
mod outline;
mod projection;
mod svg;

use super::ReportError;
use super::text::{file_word, is_visible};
use crate::numeric::convert;
use body::{Body, Kind};
use jsr_verify::Verdict;
use jsr_verify::format::Hull;
use jsr_verify::format::v2::Proof;
use leading::Leading;
use outline::Ellipse;
use projection::Projection;

/// More images than this cannot be told apart, so the rest share one outline.
const MOST_IMAGES: usize = 6;

/// A body in the plane: the hull of some ellipses, which are segments for the vertices of a real polytope.
struct Layer {
    label: String,
    ellipses: Vec<Ellipse>,
}

pub fn draw(verdict: &Verdict, proof: &Proof, name: &str) -> Result<String, ReportError> {
    let leading = Leading::find(&verdict.family, proof)?;
    let body = Body::new(&leading.family, leading.proof)?;
    let projection = Projection::new(&body, &leading.family);
    let letter = if matches!(body.kind, Kind::Polytope(_)) { 'P' } else { 'E' };
    let image = |j| body.parts.iter().map(|part| projection.ellipse(&body.image(j, part))).collect::<Vec<_>>();

    let ellipses = body.parts.iter().map(|part| projection.ellipse(part)).collect();
    let mut layers = vec![Layer { label: letter.into(), ellipses }];
    let count = leading.letters.len();
    let single = if count <= MOST_IMAGES { count } else { MOST_IMAGES - 1 };
    let label = |j: usize| format!("Ã{}{letter}", subscript(leading.letters[j] + 1));
    layers.extend((0..single).map(|j| Layer { label: label(j), ellipses: image(j) }));
    if single < count {
        let ellipses = (single..count).flat_map(image).collect();
        layers.push(Layer { label: "the rest".into(), ellipses });
    }
    if !layers.iter().flat_map(|layer| &layer.ellipses).all(Ellipse::is_finite) {
        return Err(ReportError("the body's coordinates span more than floating point holds".into()));
    }

    let (title, mut caption) = describe(&body, &leading);
    caption.extend(projection.note);
    if single < count {
        caption.push(format!("One outline encloses the other {} images.", count - single));
    }
    if leading.family.has_intervals() {
        caption.push("Interval entries are taken at their midpoints.".into());
    }
    let source = format!(
        "Illustration in floating point. The proof is the certificate {} (SHA-256 {}…).",
        file_word(name, is_visible),
        &verdict.sha256[..16]
    );
    Ok(svg::render(svg::Figure { kind: body.kind, layers, axes: projection.labels, title, caption, source }))
}

fn describe(body: &Body, leading: &Leading) -> (String, Vec<String>) {
    let vertices = if body.parts.len() == 1 { "1 vertex".into() } else { format!("{} vertices", body.parts.len()) };
    let (title, shape) = match body.kind {
        Kind::Polytope(Hull::Real) => ("Invariant polytope", format!("P is the hull of {vertices} v and of each −v.")),
        Kind::Polytope(Hull::Cone) => (
            "Invariant polytope (cone hull)",
            format!(
                "P is the part of the positive orthant below the hull of {vertices}, and its images are filled in downwards too."
            ),
        ),
        Kind::Polytope(Hull::Complex) => (
            "Invariant polytope (complex hull)",
            format!(
                "P is the complex hull of {vertices} v, each drawn as the ellipse of its multiples zv with |z| = 1."
            ),
        ),
        Kind::Ellipsoid { .. } => ("Unit ball of the quadratic norm", "E is the unit ball of the proof's norm.".into()),
    };
    let scale = convert::rounded(&body.scale, 10, rug::float::Round::Nearest).to_string();
    // The certificate's spelling has no point before an exponent, which is hard to read.
    let scale = if scale.contains('e') { format!("{:.10e}", body.scale) } else { scale };
    let matrices = if leading.steps.is_empty() { 'A' } else { 'B' };
    let images = format!("Ã = {matrices}/s for each matrix {matrices}, with s\u{a0}≈\u{a0}{scale}.");
    let mut caption = vec![shape, images];
    if !leading.steps.is_empty() {
        caption.push(format!("The matrices B come from the family by {}.", leading.steps.join(", then ")));
    }
    if let Kind::Ellipsoid { longest: longest @ 2.. } = body.kind {
        caption.push(format!("The proof bounds products of up to {longest} factors, so a single image may leave E."));
    }
    (title.into(), caption)
}

fn subscript(number: usize) -> String {
    let lowered = |digit: u8| char::from_u32(u32::from('₀') + u32::from(digit - b'0'));
    number.to_string().bytes().filter_map(lowered).collect()
}
