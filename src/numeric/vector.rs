//! Vectors as slices of doubles.

#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        sums = std::array::from_fn(|k| sums[k] + a[k] * b[k]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// y += factor·x.
#[inline(always)]
pub fn add_multiple(y: &mut [f64], factor: f64, x: &[f64]) {
    y.iter_mut().zip(x).for_each(|(y, x)| *y += factor * x);
}

pub fn scaled(x: &[f64], factor: f64) -> Vec<f64> {
    x.iter().map(|x| x * factor).collect()
}

pub fn length(x: &[f64]) -> f64 {
    dot(x, x).sqrt()
}

pub fn largest(x: &[f64]) -> f64 {
    x.iter().fold(0.0, |most, x| x.abs().max(most))
}

/// The position of the greatest value; the first one if several are equal.
pub fn argmax(values: impl IntoIterator<Item = f64>) -> usize {
    let keep = |best: (usize, f64), next: (usize, f64)| if next.1 > best.1 { next } else { best };
    values.into_iter().enumerate().fold((0, f64::NEG_INFINITY), keep).0
}

/// i·x, for a complex vector stored as its real and then its imaginary part.
pub fn times_i(x: &[f64]) -> Vec<f64> {
    let (re, im) = x.split_at(x.len() / 2);
    im.iter().map(|x| -x).chain(re.iter().copied()).collect()
}

pub fn conjugate(x: &[f64]) -> Vec<f64> {
    let (re, im) = x.split_at(x.len() / 2);
    re.iter().copied().chain(im.iter().map(|x| -x)).collect()
}

/// A fixed sequence in [0.5, 1.5) with no simple relations, for vectors that must be generic.
pub fn generic(index: usize) -> f64 {
    0.5 + ((index + 1) as f64 * (index + 2) as f64 * 0.618_033_988_749_895).fract()
}
