//! The change of coordinates that makes a real or complex hull round.

use crate::numeric::Space;
use crate::numeric::dot;
use nalgebra::{DMatrix, SymmetricEigen};

/// Eigenvalues of the Gramian below this share of the greatest are rounding noise.
const NOISE: f64 = 1e-15;
/// Many times the iterations that the QR algorithm needs for each eigenvalue.
const MOST_ITERATIONS: usize = 100;

/// The inverse square root W of the vertices' Gramian, so that ‖Wx‖₂ = ‖V⁺x‖₂. It commutes with multiplication by
/// i, and with conjugation if the hull has conjugates.
pub struct Whitening {
    /// Symmetric. With conjugates W is real, and this acts on the real and the imaginary part alike.
    matrix: DMatrix<f64>,
}

impl Whitening {
    pub fn new(space: Space, coordinates: &[f64]) -> Option<Self> {
        let size = if space.conjugates { space.n / 2 } else { space.n };
        let vectors = DMatrix::from_column_slice(size, coordinates.len() / size, coordinates);
        let mut gramian = &vectors * vectors.transpose();
        let is_complex = space.is_complex() && !space.conjugates;
        if is_complex {
            gramian = plus_turned(&gramian);
        }
        let mut eigen = SymmetricEigen::try_new(gramian, NOISE, MOST_ITERATIONS * (size + 1))?;
        let floor = eigen.eigenvalues.max() * NOISE;
        eigen.eigenvalues.apply(|value| *value = 1.0 / value.max(floor).sqrt());
        let mut matrix = eigen.recompose();
        matrix.fill_upper_triangle_with_lower_triangle();
        if is_complex {
            // In a thin body the small eigenvalues have few right digits. A W that was complex-linear only to those
            // digits would bend the circle of each vertex.
            matrix = plus_turned(&matrix) / 2.0;
        }
        Some(Self { matrix })
    }

    pub fn apply(&self, x: &[f64]) -> Vec<f64> {
        let size = self.matrix.nrows();
        let mut image = Vec::with_capacity(x.len());
        for part in x.chunks_exact(size) {
            image.extend(self.matrix.as_slice().chunks_exact(size).map(|row| dot(row, part)));
        }
        image
    }

    /// The same for many vectors, one after the other.
    pub fn apply_to_all(&self, coordinates: &[f64]) -> Vec<f64> {
        let size = self.matrix.nrows();
        let vectors = DMatrix::from_column_slice(size, coordinates.len() / size, coordinates);
        (&self.matrix * vectors).data.into()
    }
}

/// M + JMJᵀ, where J is multiplication by i in real form. It commutes with J. From the Gramian of some vectors v it
/// makes that of all the v and i·v.
fn plus_turned(matrix: &DMatrix<f64>) -> DMatrix<f64> {
    let n = matrix.nrows();
    let d = n / 2;
    DMatrix::from_fn(n, n, |i, k| {
        let turned = matrix[((i + d) % n, (k + d) % n)];
        if (i < d) == (k < d) { matrix[(i, k)] + turned } else { matrix[(i, k)] - turned }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::{conjugate, generic, times_i};
    use jsr_verify::format::Hull;

    fn whitening(hull: Hull, conjugates: bool) -> (Whitening, Vec<f64>) {
        let coordinates: Vec<f64> = (0..4 * 9).map(|k| (generic(k) - 1.0) * 10f64.powi(k as i32 % 2)).collect();
        (Whitening::new(Space { hull, n: 4, conjugates }, &coordinates).unwrap(), coordinates)
    }

    #[test]
    fn whitened_vertices_have_the_identity_as_their_gramian() {
        let (whitening, coordinates) = whitening(Hull::Real, false);
        let white = DMatrix::from_vec(4, 9, whitening.apply_to_all(&coordinates));
        assert!((&white * white.transpose()).is_identity(1e-12));
    }

    #[test]
    fn whitening_keeps_the_symmetries_of_the_hull() {
        let x = [1.0, -2.0, 0.5, 3.0];
        for conjugates in [false, true] {
            let (whitening, _) = whitening(Hull::Complex, conjugates);
            let turned_first = whitening.apply(&times_i(&x));
            assert!(turned_first.iter().zip(times_i(&whitening.apply(&x))).all(|(a, b)| (a - b).abs() < 1e-12));
            assert_eq!(whitening.apply(&conjugate(&x)) == conjugate(&whitening.apply(&x)), conjugates);
        }
    }
}
