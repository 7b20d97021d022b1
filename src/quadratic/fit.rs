//! Fitting the norm ‖Tx‖₂ to a set of products, by gradient descent on a soft maximum of their averaged norms.

use crate::numeric::Doubles;
use crate::numeric::radius::product_cost;
use nalgebra::DMatrix;
use rayon::prelude::*;

const STEPS: i32 = 40;
/// The maximum over the products is sharpened from the first exponent to the second.
const SHARPNESS: [f64; 2] = [60.0, 300.0];
/// The step, in units of 1/sharpness. Five times as much already oscillates.
const STEP: f64 = 4.0;
const SQUARINGS: u64 = 5;

/// log ‖M‖ in a high Schatten norm, and its gradient under M ↦ exp(E)·M·exp(−E).
fn slope(matrix: &DMatrix<f64>) -> (f64, DMatrix<f64>) {
    let (mut power, mut log_norm, mut weight) = (matrix.transpose() * matrix, 0.0, 0.5);
    for step in 0..=SQUARINGS {
        let size = power.trace().max(1e-300);
        (log_norm, weight) = (log_norm + weight * size.ln(), weight / 2.0);
        power /= size;
        if step < SQUARINGS {
            power = &power * &power;
        }
    }
    let left = matrix * &power * matrix.transpose();
    (log_norm, &left / left.trace().max(1e-300) - power)
}

/// A better T for these words, and the work that it took.
pub fn refit(family: &Doubles, radius: f64, mut basis: DMatrix<f64>, words: &[Vec<usize>]) -> (DMatrix<f64>, u64) {
    let n = family.n;
    let products: Vec<DMatrix<f64>> = words.par_iter().map(|word| family.product(word, 1.0 / radius)).collect();
    let lengths: Vec<f64> = words.iter().map(|word| word.len() as f64).collect();
    let mean_length = lengths.iter().sum::<f64>() / lengths.len() as f64;
    for step in 0..STEPS {
        let Some(inverse) = basis.clone().lu().try_inverse().filter(|inverse| inverse.amax() * basis.amax() < 1e4)
        else {
            break;
        };
        let sharpness =
            SHARPNESS[0] * (SHARPNESS[1] / SHARPNESS[0]).powf(f64::from(step) / f64::from(STEPS)) * mean_length;
        let slopes: Vec<_> = products.par_iter().map(|product| slope(&(&basis * product * &inverse))).collect();
        let top = slopes.iter().zip(&lengths).map(|(slope, length)| slope.0 / length).fold(f64::MIN, f64::max);
        let (mut gradient, mut total) = (DMatrix::zeros(n, n), 0.0);
        for ((log_norm, own), length) in slopes.into_iter().zip(&lengths) {
            let weight = (sharpness * (log_norm / length - top)).exp();
            (gradient, total) = (gradient + own * (weight / length), total + weight);
        }
        let rate = (STEP * mean_length * mean_length / sharpness).min(mean_length) / total;
        let half = DMatrix::identity(n, n) - gradient * (rate / 2.0);
        basis = &half * &half * basis;
    }
    (&basis / basis.amax(), STEPS as u64 * (words.len() as u64 + 2) * (SQUARINGS + 5) * product_cost(family))
}
