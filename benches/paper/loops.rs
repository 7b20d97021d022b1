//! Seeded families of the kinds that engineers and econometricians bring: oscillating, and in mixed units.

use crate::families::{file, gaussian, random};
use nalgebra::DMatrix;
use rand::Rng;
use rand_chacha::ChaCha8Rng;

type Matrix = DMatrix<f64>;
type Kind = (&'static str, fn(&mut ChaCha8Rng) -> Vec<Matrix>);

pub const KINDS: [Kind; 3] =
    [("Sampling jitter", jitter), ("Missed deadlines", missed_deadlines), ("Switching autoregression", autoregression)];

/// The period, in seconds, that a controller is designed for.
const PERIOD: f64 = 0.1;

/// A family of one kind, with each coordinate in a unit between 1/100 and 100.
pub fn family(kind: Kind, seed: u64) -> String {
    let mut random = random(0, seed);
    let mut matrices = kind.1(&mut random);
    for i in 0..matrices[0].nrows() {
        let unit = 10f64.powf(random.random_range(-2.0..2.0));
        for matrix in &mut matrices {
            matrix.row_mut(i).scale_mut(unit);
            matrix.column_mut(i).unscale_mut(unit);
        }
    }
    file(&matrices)
}

/// A chain of unit masses on springs, with a force on every third. The state has their positions, their speeds, and the
/// forces, which stay constant between samples.
struct Chain {
    generator: Matrix,
    states: usize,
}

impl Chain {
    fn new(random: &mut ChaCha8Rng) -> Self {
        let masses: usize = random.random_range(2..=10);
        let states = 2 * masses;
        let size = states + masses.div_ceil(3);
        let mut generator = Matrix::zeros(size, size);
        for i in 0..masses {
            let stiffness = random.random_range(2.0..20.0);
            generator[(i, masses + i)] = 1.0;
            generator[(masses + i, masses + i)] = -random.random_range(0.0..1.0);
            generator[(masses + i, i)] -= stiffness;
            if i > 0 {
                generator[(masses + i, i - 1)] += stiffness;
                generator[(masses + i - 1, i - 1)] -= stiffness;
                generator[(masses + i - 1, i)] += stiffness;
            }
            if i % 3 == 0 {
                generator[(masses + i, states + i / 3)] = 1.0;
            }
        }
        Self { generator, states }
    }

    /// The step of the whole state over a period.
    fn step(&self, period: f64) -> Matrix {
        (&self.generator * period).exp()
    }

    /// A and B of x′ = Ax + Bu.
    fn sampled(&self, period: f64) -> (Matrix, Matrix) {
        let step = self.step(period).rows(0, self.states).into_owned();
        (step.columns(0, self.states).into_owned(), step.columns_range(self.states..).into_owned())
    }
}

/// The gain of the linear-quadratic regulator with unit weights, by iterating Riccati's equation.
fn regulator(a: &Matrix, b: &Matrix) -> Matrix {
    let identity = |n| Matrix::identity(n, n);
    let mut cost = identity(a.nrows());
    let mut gain = Matrix::zeros(b.ncols(), a.nrows());
    for _ in 0..500 {
        let weight = identity(b.ncols()) + b.transpose() * &cost * b;
        gain = weight.try_inverse().expect("a definite weight") * b.transpose() * &cost * a;
        let closed = a - b * &gain;
        cost = identity(a.nrows()) + gain.transpose() * &gain + closed.transpose() * cost * closed;
    }
    gain
}

/// One regulator, run at periods from 0.6 to 1.6 times its own.
fn jitter(random: &mut ChaCha8Rng) -> Vec<Matrix> {
    let chain = Chain::new(random);
    let (a, b) = chain.sampled(PERIOD);
    let gain = regulator(&a, &b);
    let periods = random.random_range(3..=10);
    let closed = |k: i32| {
        let (a, b) = chain.sampled(PERIOD * (0.6 + f64::from(k) / f64::from(periods - 1)));
        a - b * &gain
    };
    (0..periods).map(closed).collect()
}

/// A regulator whose output comes a period late. It misses up to four deadlines in a row, and holds its output then.
fn missed_deadlines(random: &mut ChaCha8Rng) -> Vec<Matrix> {
    let chain = Chain::new(random);
    let miss = chain.step(PERIOD);
    let size = miss.nrows();
    let mut without_output = miss.clone();
    without_output.rows_range_mut(chain.states..).fill(0.0);
    let output = Matrix::identity(size, size).columns_range(chain.states..).into_owned();
    let hit = &without_output - &output * regulator(&without_output, &output);
    (0..random.random_range(2..=5)).map(|misses| &hit * miss.pow(misses)).collect()
}

/// Companion matrices of a vector autoregression, whose regimes differ by a third of their random part.
fn autoregression(random: &mut ChaCha8Rng) -> Vec<Matrix> {
    let variables = random.random_range(2..=5);
    let size = variables * random.random_range(2..=6);
    let regimes = random.random_range(2..=4);
    let mut coefficients =
        |spread: f64| Matrix::from_fn(variables, size, |_, k| spread * gaussian(random) / (1 + k / variables) as f64);
    let shared = Matrix::identity(variables, size) * 0.5 + coefficients(0.24);
    let regime = |_| {
        let mut companion = Matrix::from_fn(size, size, |i, k| f64::from(i == k + variables));
        companion.rows_mut(0, variables).copy_from(&(&shared + coefficients(0.08)));
        companion
    };
    (0..regimes).map(regime).collect()
}
