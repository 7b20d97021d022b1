//! The norm LP of the cone hull, min Σt with Vt ≥ x and t ≥ 0, and the estimates that spare most such LPs.

mod dual;
mod primal;
mod tableau;
mod vertices;

use super::place::{Place, Term, comfortably_inside};
use super::work::LpCost;
use crate::numeric::{argmax, generic, largest};
use pulp::Simd;
use tableau::Tableau;
use vertices::NEGLIGIBLE;
pub use vertices::Vertices;

/// What a witness may leave uncovered in each scaled coordinate. It hides rounding noise and breaks ties.
const UNCOVERED: f64 = 2e-15;

/// None if the simplex methods stall.
pub fn locate(vertices: &Vertices, x: &[f64], slack: f64, work: &mut LpCost) -> Option<Place> {
    let mut x = vertices.scale(x);
    for (i, x) in x.iter_mut().enumerate() {
        *x = (*x - UNCOVERED * generic(i)).max(0.0);
    }
    pulp::Arch::new().dispatch(Problem { vertices, x: &x, slack, work })
}

/// One LP, for `pulp` to run on the best instructions of this machine.
struct Problem<'a> {
    vertices: &'a Vertices,
    x: &'a [f64],
    slack: f64,
    work: &'a mut LpCost,
}

impl pulp::WithSimd for Problem<'_> {
    type Output = Option<Place>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Option<Place> {
        let Self { vertices, x, slack, work } = self;
        work.add(400 + 8 * vertices.n);
        if vertices.is_exceeded_by(x, 1.0 + slack) {
            return Some(Place::Outside);
        }
        if largest(x) == 0.0 {
            return Some(Place::Inside(Vec::new()));
        }

        work.add(vertices.blocks.len() * vertices.n);
        let vertex = vertices.most_dominant(simd, x);
        let ratios = || x.iter().zip(vertices.vertex(vertex)).map(|(x, v)| x / v.max(f64::MIN_POSITIVE));
        let multiple = ratios().fold(0.0, f64::max);
        if multiple < comfortably_inside(slack) {
            return Some(Place::Inside(vec![Term::real(vertex, multiple)]));
        }

        if let Some(rows) = &vertices.rows
            && let Some(place) = dual::solve(Tableau::new(simd, vertices, x), rows, slack, work)
        {
            return Some(place);
        }
        // The primal method starts from a multiple of one vertex that covers x, which sparse vertices may not offer.
        let tight_row = argmax(ratios());
        if vertices.vertex(vertex)[tight_row] > NEGLIGIBLE
            && let Some(place) = primal::solve(Tableau::new(simd, vertices, x), vertex, tight_row, slack, work)
        {
            return Some(place);
        }
        if vertices.rows.is_some() || work.is_spent() {
            return None;
        }
        work.add(2 * vertices.n * vertices.count());
        dual::solve(Tableau::new(simd, vertices, x), &vertices.transposed(), slack, work)
    }
}
