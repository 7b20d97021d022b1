//! Vectors of `rug` floats.

use rug::Float;

pub fn floats(x: &[f64]) -> Vec<Float> {
    x.iter().map(|&x| Float::with_val(f64::MANTISSA_DIGITS, x)).collect()
}

/// The binary exponent of the largest entry. None if all are zero.
pub fn exponent(x: &[Float]) -> Option<i32> {
    x.iter().filter_map(Float::get_exp).max()
}

/// Entry i of x for part 0, and of i·x for part 1.
pub fn part_of_product(x: &[Float], i: usize, part: usize) -> Float {
    match (part, i.checked_sub(x.len() / 2)) {
        (0, _) => x[i].clone(),
        (_, None) => -x[i + x.len() / 2].clone(),
        (_, Some(real)) => x[real].clone(),
    }
}
