//! Vectors of doubles and their kernels. Each kernel is inlined into a caller that has picked the instruction set.

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};
use pulp::Simd;

/// Doubles in the widest register.
const WIDE: usize = 8;
/// A square of vectors with so many lanes fits the first cache, and is faster to go through across the vectors.
const SHORT: usize = 7;

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct Lane([f64; WIDE]);

/// Vectors of one length, each aligned and padded with zeros to whole registers.
#[derive(Debug, Clone)]
pub struct Padded {
    lanes: Vec<Lane>,
    /// Lanes in one vector.
    stride: usize,
}

impl Padded {
    pub fn zeros(n: usize, count: usize) -> Self {
        Self { lanes: vec![Lane::zeroed(); n.div_ceil(WIDE) * count], stride: n.div_ceil(WIDE) }
    }

    pub fn from_columns(n: usize, columns: &[f64]) -> Self {
        let mut padded = Self::zeros(n, 0);
        columns.chunks(n).for_each(|x| padded.push(x));
        padded
    }

    pub fn push(&mut self, x: &[f64]) {
        self.lanes.resize(self.lanes.len() + self.stride, Lane::zeroed());
        let last = self.count() - 1;
        self.get_mut(last)[..x.len()].copy_from_slice(x);
    }

    pub fn count(&self) -> usize {
        self.lanes.len() / self.stride
    }

    #[inline(always)]
    pub fn get(&self, k: usize) -> &[f64] {
        cast_slice(&self.lanes[k * self.stride..][..self.stride])
    }

    #[inline(always)]
    pub fn get_mut(&mut self, k: usize) -> &mut [f64] {
        cast_slice_mut(&mut self.lanes[k * self.stride..][..self.stride])
    }

    #[inline(always)]
    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut [f64]> {
        self.lanes.chunks_exact_mut(self.stride).map(cast_slice_mut)
    }

    /// The first vectors, as separate scratch space.
    #[inline(always)]
    pub fn split<const COUNT: usize>(&mut self) -> [&mut [f64]; COUNT] {
        let mut vectors = self.iter_mut();
        std::array::from_fn(|_| vectors.next().unwrap_or_default())
    }

    /// (vector k) −= factors[k]·x for each k.
    #[inline(always)]
    pub fn subtract_multiples<S: Simd>(&mut self, simd: S, factors: &[f64], x: &[f64]) {
        if self.stride > SHORT {
            for (vector, &factor) in self.iter_mut().zip(factors) {
                add_multiple(simd, vector, -factor, x);
            }
            return;
        }
        let all: &mut [S::f64s] = cast_slice_mut(&mut self.lanes);
        let x: &[S::f64s] = cast_slice(x);
        for (i, &part) in x.iter().enumerate() {
            let negated = simd.neg_f64s(part);
            for (vector, &factor) in all.chunks_exact_mut(x.len()).zip(factors) {
                vector[i] = simd.mul_add_e_f64s(simd.splat_f64s(factor), negated, vector[i]);
            }
        }
    }

    /// out = Σ factors[k]·(vector k).
    #[inline(always)]
    pub fn combine<S: Simd>(&self, simd: S, factors: &[f64], out: &mut [f64]) {
        let all: &[S::f64s] = cast_slice(&self.lanes);
        let out: &mut [S::f64s] = cast_slice_mut(out);
        let stride = out.len();
        // Three registers at a time, so that the additions overlap. The last group may repeat one.
        for first in (0..stride).step_by(3) {
            let places = [first, (first + 1).min(stride - 1), (first + 2).min(stride - 1)];
            let mut sums = [simd.splat_f64s(0.0); 3];
            for (vector, &factor) in all.chunks_exact(stride).zip(factors) {
                for k in 0..3 {
                    sums[k] = simd.mul_add_e_f64s(simd.splat_f64s(factor), vector[places[k]], sums[k]);
                }
            }
            for k in 0..3 {
                out[places[k]] = sums[k];
            }
        }
    }
}

/// y += factor·x.
#[inline(always)]
pub fn add_multiple<S: Simd>(simd: S, y: &mut [f64], factor: f64, x: &[f64]) {
    let (y, y_rest) = S::as_mut_simd_f64s(y);
    let (x, x_rest) = S::as_simd_f64s(x);
    let factor = simd.splat_f64s(factor);
    for (y, &x) in y.iter_mut().zip(x) {
        *y = simd.mul_add_e_f64s(factor, x, *y);
    }
    if !y_rest.is_empty() {
        let sum = simd.mul_add_e_f64s(factor, simd.partial_load_f64s(x_rest), simd.partial_load_f64s(y_rest));
        simd.partial_store_f64s(y_rest, sum);
    }
}

/// y = factor·y, for a padded vector.
#[inline(always)]
pub fn scale<S: Simd>(simd: S, y: &mut [f64], factor: f64) {
    for y in S::as_mut_simd_f64s(y).0 {
        *y = simd.mul_f64s(simd.splat_f64s(factor), *y);
    }
}

/// y = keep·y + factor·x, for padded vectors.
#[inline(always)]
pub fn blend<S: Simd>(simd: S, y: &mut [f64], keep: f64, factor: f64, x: &[f64]) {
    for (y, &x) in S::as_mut_simd_f64s(y).0.iter_mut().zip(S::as_simd_f64s(x).0) {
        *y = simd.mul_add_e_f64s(simd.splat_f64s(factor), x, simd.mul_f64s(simd.splat_f64s(keep), *y));
    }
}

/// For vectors of the same length.
#[inline(always)]
pub fn dot<S: Simd>(simd: S, a: &[f64], b: &[f64]) -> f64 {
    let (a, a_rest) = S::as_simd_f64s(a);
    let (b, b_rest) = S::as_simd_f64s(b);
    let mut sum = simd.splat_f64s(0.0);
    for (&a, &b) in a.iter().zip(b) {
        sum = simd.mul_add_e_f64s(a, b, sum);
    }
    if !a_rest.is_empty() {
        sum = simd.mul_add_e_f64s(simd.partial_load_f64s(a_rest), simd.partial_load_f64s(b_rest), sum);
    }
    simd.reduce_sum_f64s(sum)
}

/// The greatest entry of a padded vector that has no NaN, and a position that holds it.
#[inline(always)]
pub fn greatest<S: Simd>(simd: S, x: &[f64]) -> (usize, f64) {
    const OFFSETS: Lane = Lane([0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
    let x: &[S::f64s] = cast_slice(x);
    let mut most = simd.splat_f64s(f64::MIN);
    for &x in x {
        most = simd.max_f64s(most, x);
    }
    let most = simd.reduce_max_f64s(most);
    let mut places = cast_slice::<_, S::f64s>(&[OFFSETS])[0];
    let mut found = simd.splat_f64s(0.0);
    for &x in x {
        found = simd.select_f64s(simd.equal_f64s(x, simd.splat_f64s(most)), places, found);
        places = simd.add_f64s(places, simd.splat_f64s(S::F64_LANES as f64));
    }
    (simd.reduce_max_f64s(found) as usize, most)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every kernel on small integers, for which the order of the sums does not matter.
    struct Kernels(usize);

    impl pulp::WithSimd for Kernels {
        type Output = ();

        fn with_simd<S: Simd>(self, simd: S) {
            let n = self.0;
            let a: Vec<f64> = (0..n).map(|i| (i * 7 % 11) as f64 - 5.0).collect();
            let b: Vec<f64> = (0..n).map(|i| i as f64 + 1.0).collect();
            let mixed = |p: f64, q: f64| -> Vec<f64> { a.iter().zip(&b).map(|(a, b)| p * a + q * b).collect() };
            assert_eq!(dot(simd, &a, &b), a.iter().zip(&b).map(|(a, b)| a * b).sum::<f64>());

            let mut sum = a.clone();
            add_multiple(simd, &mut sum, 3.0, &b);
            assert_eq!(sum, mixed(1.0, 3.0));

            let mut both = Padded::from_columns(n, &[a.clone(), b.clone()].concat());
            let mut scratch = Padded::zeros(n, 1);
            let [out] = scratch.split();
            both.combine(simd, &[2.0, -1.0], out);
            assert_eq!(out[..n], mixed(2.0, -1.0));
            blend(simd, out, 2.0, 1.0, both.get(1));
            scale(simd, out, -1.0);
            assert_eq!(out[..n], mixed(-4.0, 1.0));
            assert!(out[n..].iter().all(|&padding| padding == 0.0));
            assert_eq!(greatest(simd, both.get(1)), (n - 1, n as f64));
            both.subtract_multiples(simd, &[2.0, 0.0], out);
            assert_eq!(both.get(0)[..n], mixed(9.0, -2.0));
        }
    }

    #[test]
    fn kernels_agree_with_plain_loops_at_every_length() {
        for n in 1..70 {
            pulp::Arch::new().dispatch(Kernels(n));
            pulp::Arch::Scalar.dispatch(Kernels(n));
        }
    }
}
