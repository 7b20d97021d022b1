//! The Daubechies mask from its defining equations, by Schur's algorithm for spectral factors.

use crate::numeric::convert;
use jsr_verify::Meter;
use jsr_verify::constructions::daubechies::spectrum;
use jsr_verify::format::{Construction, Number};
use rug::Float;
use rug::float::Round;

pub const MOST: usize = 128;

pub fn construction(n: usize) -> jsr_verify::Result<Construction> {
    // The eigenvectors lose about a digit for each N, and the verifier's bound on the factor another 1.2.
    let certain = 48 + n;
    let digits = certain + 5 * n / 4 + 10;
    let bits = (digits * 10 / 3 + 6 * n + 32) as u32;
    let lags = spectrum(n, &Meter::trusting())?.split_off(n - 1);
    let mut forward: Vec<Float> =
        lags.iter().map(|c| Float::with_val(bits, convert::integer(c)) >> (4 * (n as u32 - 1))).collect();
    let mut backward = forward.clone();
    loop {
        backward.rotate_left(1);
        backward[n - 1] = Float::new(bits);
        let size = backward.iter().filter_map(Float::get_exp).max().zip(forward[0].get_exp());
        if size.is_none_or(|(size, first)| 2 * (first - size) > bits as i32) {
            break;
        }
        let reflection = backward[0].clone() / &forward[0];
        for (f, b) in forward.iter_mut().zip(&mut backward) {
            let before = f.clone();
            *f -= &reflection * &*b;
            *b -= &reflection * &before;
        }
    }
    // The forward generator tends to q₀·q.
    let first = forward[0].clone().sqrt();
    let factor = forward.iter().map(|c| convert::rounded(&(c.clone() / &first), digits, Round::Nearest)).collect();
    Ok(Construction::Daubechies { factor, precision: bits, radius: Number::from_text(&format!("1e-{certain}")) })
}
