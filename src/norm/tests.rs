//! The simplex methods against HiGHS.

use super::*;
use crate::numeric::{largest, scaled};
use rand::{Rng, SeedableRng};

/// Finds each point's norm with HiGHS, and has the simplex place the point just inside and just outside.
fn agrees(space: Space, vertices: usize, lattice: bool, tolerance: f64) {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64((space.n * vertices) as u64);
    let least = if space.hull == Hull::Cone { 0.0 } else { -1.0 };
    let mut draw = |count| -> Vec<f64> {
        (0..count)
            .map(|_| random.random_range(least..1.0))
            .map(|x: f64| if lattice { (2.0 * x).round() } else { x })
            .collect()
    };
    let body = Body::new(space, draw(space.n * vertices)).expect("random vertices span the space");
    for _ in 0..12 {
        let x = scaled(&draw(space.n), 1e-2);
        let Some(Place::Inside(reference)) = highs::locate(&body, &x, 1e-9) else { panic!("a small point is inside") };
        if reference.is_empty() {
            continue;
        }
        let solve = |norm: f64| {
            let x = scaled(&x, norm / weight(&reference));
            let (place, _) = match &body.shape {
                Shape::Symmetric(shape) => shape.locate(&x, 1e-9),
                Shape::Cone(shape) => shape.locate(&x, 1e-9),
            };
            (place, x)
        };
        assert_eq!(solve(1.0 + tolerance).0, Some(Place::Outside));
        let (Some(Place::Inside(terms)), inner) = solve(1.0 - 1e-7) else {
            panic!("the simplex misses a point inside")
        };
        let residual: Vec<f64> = body
            .residual(&inner, &terms)
            .iter()
            .map(|&e| if space.hull == Hull::Cone { e.max(0.0) } else { e })
            .collect();
        assert!(weight(&terms) < 1.0 && largest(&residual) < 1e-11);
        if !space.is_complex() {
            assert!(matches!(solve(1.0).0, Some(Place::Boundary(_))));
        }
    }
}

#[test]
fn real_hulls() {
    for (n, vertices, lattice) in [(2, 5, false), (7, 100, false), (20, 300, false), (5, 60, true)] {
        agrees(Space { hull: Hull::Real, n, conjugates: false }, vertices, lattice, 1e-7);
    }
}

#[test]
fn cones_by_the_primal_and_the_dual_method() {
    for (n, vertices, lattice) in [(3, 9, false), (12, 200, false), (8, 50, true), (100, 30, false), (80, 40, true)] {
        agrees(Space { hull: Hull::Cone, n, conjugates: false }, vertices, lattice, 1e-7);
    }
}

#[test]
fn complex_hulls_to_within_the_polygon_that_highs_uses() {
    for conjugates in [false, true] {
        agrees(Space { hull: Hull::Complex, n: 8, conjugates }, 20, false, 6e-3);
    }
}
