//! The 2-norm of a matrix: estimated by Lanczos's method, and confirmed by a Cholesky factorisation. Together they take
//! a fifth of the time of all the singular values.

use super::{add_multiple, dense, dot, generic, length, scaled};
use crate::work::Work;
use nalgebra::DMatrix;

/// These resolve the greatest singular value to six digits if the next is 2% below it, as in most products.
const LANCZOS_STEPS: usize = 20;
/// The share by which the square of the norm may be overestimated: if the steps span the whole space, and if not.
const ROOM: f64 = 2e-12;
const WIDE_ROOM: f64 = 1e-6;

/// Not less than the norm, and infinite if the matrix is out of the range of doubles.
pub fn of(matrix: &DMatrix<f64>) -> f64 {
    let mut gram = dense::transpose_times(matrix, matrix);
    let trace = gram.trace();
    if !trace.is_normal() {
        return if trace.is_finite() { trace.sqrt() } else { f64::INFINITY };
    }
    gram /= trace;
    let room = if gram.nrows() <= LANCZOS_STEPS { ROOM } else { WIDE_ROOM };
    let estimate = Tridiagonal::of(&gram).greatest_eigenvalue().map(|value| value * (1.0 + room));
    let share = estimate.filter(|&bound| dense::is_below(&gram, bound)).or_else(|| dense::greatest_eigenvalue(&gram));
    (share.unwrap_or(1.0) * trace).sqrt()
}

/// A fit to measured times.
pub fn cost(n: usize) -> Work {
    Work::nanoseconds((n * n * n / 16 + 6 * n * n + 200 * n.min(LANCZOS_STEPS) + 500) as u64)
}

/// A symmetric matrix of trace 1 on a Krylov space.
struct Tridiagonal {
    diagonal: Vec<f64>,
    /// The squares of the entries beside it, after a zero.
    squares: Vec<f64>,
}

impl Tridiagonal {
    fn of(symmetric: &DMatrix<f64>) -> Self {
        let n = symmetric.nrows();
        let start: Vec<f64> = (0..n).map(|i| generic(i) - 1.0).collect();
        let mut current = scaled(&start, 1.0 / length(&start));
        let mut previous = vec![0.0; n];
        let mut beside = 0.0;
        let mut result = Self { diagonal: Vec::new(), squares: Vec::new() };
        for _ in 0..LANCZOS_STEPS.min(n) {
            previous.iter_mut().for_each(|x| *x *= -beside);
            let mut next = previous;
            dense::add_image(symmetric.as_slice(), &current, &mut next);
            let along = dot(&next, &current);
            add_multiple(&mut next, -along, &current);
            result.diagonal.push(along);
            result.squares.push(beside * beside);
            beside = length(&next);
            if beside < f64::EPSILON {
                break;
            }
            next.iter_mut().for_each(|x| *x /= beside);
            previous = std::mem::replace(&mut current, next);
        }
        result
    }

    /// The characteristic polynomial at x, and its first two derivatives, by the recurrence of the leading minors.
    fn characteristic(&self, x: f64) -> [f64; 3] {
        let mut last = [1.0, 0.0, 0.0];
        let mut before = [0.0; 3];
        for (entry, square) in self.diagonal.iter().zip(&self.squares) {
            let from_the_factor = [0.0, last[0], 2.0 * last[1]];
            let next = std::array::from_fn(|k| (x - entry) * last[k] + from_the_factor[k] - square * before[k]);
            before = std::mem::replace(&mut last, next);
        }
        last
    }

    /// By Laguerre's method, which descends to it from the trace. None if that is slow, as it is for a multiple one.
    fn greatest_eigenvalue(&self) -> Option<f64> {
        const MOST_STEPS: usize = 12;
        let degree = self.diagonal.len() as f64;
        let mut x = 1.0 + ROOM;
        for _ in 0..MOST_STEPS {
            let [value, slope, curvature] = self.characteristic(x);
            let spread = (degree - 1.0) * ((degree - 1.0) * slope * slope - degree * value * curvature);
            let step = degree * value / (slope + spread.max(0.0).sqrt());
            x -= step;
            if step.abs() < x * ROOM / 8.0 {
                return Some(x);
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_the_greatest_singular_value_or_barely_more() {
        for n in [1, 2, 7, 60] {
            let random = DMatrix::from_fn(n, n, |i, k| generic(i * n + k) - 1.0);
            let orthogonal = random.clone().qr().q();
            let rank_one = random.column(0) * random.row(0);
            for matrix in [random.pow(5), random, orthogonal, rank_one] {
                let ratio = of(&matrix) / matrix.singular_values().max();
                let room = if n <= LANCZOS_STEPS { ROOM } else { WIDE_ROOM };
                assert!((1.0 - 1e-14..1.0 + room).contains(&ratio), "{ratio} in dimension {n}");
            }
        }
    }

    #[test]
    fn extremes_are_not_lost() {
        assert_eq!(of(&DMatrix::zeros(2, 2)), 0.0);
        assert_eq!(of(&DMatrix::repeat(2, 2, 1e200)), f64::INFINITY);
    }
}
