//! The norm LP of the real and the complex hull: min Σ|t_i| with Σ t_i·v_i = x.

mod basis;
mod column;
mod matrix;
mod prices;
mod pricing;
mod simplex;
mod splitting;
mod vertices;
mod whitening;

use super::place::Place;
use super::work::LpCost;
use column::Field;
pub use vertices::Vertices;

/// None if the simplex method stalls.
pub fn locate(vertices: &Vertices, x: &[f64], slack: f64, work: &mut LpCost) -> Option<Place> {
    let x = &vertices.whiten(x);
    let (field, start) = vertices.start_for(x)?;
    if field == Field::Complex
        && splitting::suits(vertices)
        && let Some(place) = pulp::Arch::new().dispatch(splitting::Problem { vertices, x, slack, work })
    {
        return Some(place);
    }
    pulp::Arch::new().dispatch(simplex::Problem { vertices, field, start, x, slack, work })
}
