//! Seeded families of the paper's classes, as family files with seven significant digits.

use nalgebra::{DMatrix, DVector};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub fn random(dimension: usize, seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64((dimension as u64) << 32 | seed)
}

pub fn file(matrices: &[DMatrix<f64>]) -> String {
    let entry = |x: &f64| if x.fract() == 0.0 { x.to_string() } else { format!("{x:.6e}") };
    let list = |items: Vec<String>| format!("[{}]", items.join(","));
    let rows =
        |matrix: &DMatrix<f64>| list(matrix.row_iter().map(|row| list(row.iter().map(entry).collect())).collect());
    format!("{{\"matrices\":{}}}\n", list(matrices.iter().map(rows).collect()))
}

/// By Box and Muller's method.
pub fn gaussian(random: &mut ChaCha8Rng) -> f64 {
    (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt() * (std::f64::consts::TAU * random.random::<f64>()).cos()
}

/// Normal entries of variance 1/dimension, so that each radius is about 1.
pub fn gaussian_pair(dimension: usize, seed: u64) -> String {
    let mut random = random(dimension, seed);
    let spread = (dimension as f64).sqrt().recip();
    file(&[(); 2].map(|()| DMatrix::from_fn(dimension, dimension, |_, _| spread * gaussian(&mut random))))
}

/// Normal entries, scaled to the same 2-norm or the same spectral radius.
pub fn normal_pair(dimension: usize, seed: u64, equal_radius: bool) -> String {
    let mut random = random(dimension, seed);
    file(&[(); 2].map(|()| {
        let matrix = DMatrix::from_fn(dimension, dimension, |_, _| gaussian(&mut random));
        let size = if equal_radius {
            matrix.complex_eigenvalues().map(|value| value.norm()).max()
        } else {
            matrix.singular_values().max()
        };
        matrix / size
    }))
}

/// Uniform entries, of which this share is zero, scaled to the same spectral radius.
pub fn nonnegative_pair(dimension: usize, seed: u64, sparsity: f64) -> String {
    let mut random = random(dimension, seed);
    file(&[(); 2].map(|()| {
        let matrix = DMatrix::from_fn(dimension, dimension, |_, _| {
            if random.random::<f64>() < sparsity { 0.0 } else { random.random() }
        });
        let perron: DVector<f64> =
            (0..100).fold(DVector::repeat(dimension, 1.0), |x, _| (&matrix * &x + x).normalize());
        let radius = (&matrix * perron).norm();
        matrix / radius.max(1e-3)
    }))
}

/// `size` matrices of that size with entries uniform in [−5, 5].
pub fn uniform(size: usize, seed: u64) -> String {
    let mut random = random(size, seed);
    file(&(0..size).map(|_| DMatrix::from_fn(size, size, |_, _| random.random_range(-5.0..5.0))).collect::<Vec<_>>())
}

/// The pair whose entries are the digits of `code`, as positions in `values`.
pub fn small_pair(dimension: usize, values: &[f64], mut code: usize) -> String {
    file(&[(); 2].map(|()| {
        DMatrix::from_fn(dimension, dimension, |_, _| {
            let value = values[code % values.len()];
            code /= values.len();
            value
        })
    }))
}
