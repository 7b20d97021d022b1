//! Small complex matrices in single precision, for the splitting method.

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};
use num_complex::Complex32;
use pulp::Simd;

/// Singles in the widest register.
pub const WIDE: usize = 16;

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct Lane([f32; WIDE]);

/// By columns. A column is its real and then its imaginary part, each padded with zeros to whole registers.
#[derive(Clone)]
pub struct Matrix {
    lanes: Vec<Lane>,
    /// Lanes in one column.
    stride: usize,
}

impl Matrix {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        let stride = 2 * rows.div_ceil(WIDE);
        Self { lanes: vec![Lane::zeroed(); stride * columns], stride }
    }

    #[inline(always)]
    pub fn column(&self, k: usize) -> &[f32] {
        cast_slice(&self.lanes[k * self.stride..][..self.stride])
    }

    #[inline(always)]
    pub fn column_mut(&mut self, k: usize) -> &mut [f32] {
        cast_slice_mut(&mut self.lanes[k * self.stride..][..self.stride])
    }

    /// The first columns, as separate vectors.
    #[inline(always)]
    pub fn split<const COUNT: usize>(&mut self) -> [&mut [f32]; COUNT] {
        let mut columns = self.lanes.chunks_exact_mut(self.stride).map(cast_slice_mut);
        std::array::from_fn(|_| columns.next().unwrap_or_default())
    }

    /// out += Σ factor·(column k) over the pairs (k, factor), in at least the first `rows` entries.
    #[inline(always)]
    pub fn add_combination<S: Simd>(
        &self,
        simd: S,
        pairs: impl Iterator<Item = (usize, Complex32)> + Clone,
        rows: usize,
        out: &mut [f32],
    ) {
        let all: &[S::f32s] = cast_slice(&self.lanes);
        let out: &mut [S::f32s] = cast_slice_mut(out);
        let stride = out.len();
        let half = stride / 2;
        for i in 0..rows.div_ceil(S::F32_LANES) {
            // Four separate sums, so that the additions overlap.
            let [mut re_re, mut im_im, mut re_im, mut im_re] = [simd.splat_f32s(0.0); 4];
            for (k, factor) in pairs.clone() {
                let re = all[k * stride + i];
                let im = all[k * stride + half + i];
                re_re = simd.mul_add_e_f32s(simd.splat_f32s(factor.re), re, re_re);
                im_im = simd.mul_add_e_f32s(simd.splat_f32s(factor.im), im, im_im);
                re_im = simd.mul_add_e_f32s(simd.splat_f32s(factor.re), im, re_im);
                im_re = simd.mul_add_e_f32s(simd.splat_f32s(factor.im), re, im_re);
            }
            out[i] = simd.add_f32s(out[i], simd.sub_f32s(re_re, im_im));
            out[half + i] = simd.add_f32s(out[half + i], simd.add_f32s(re_im, im_re));
        }
    }

    /// out += self·x, for the top left corner of this size.
    #[inline(always)]
    pub fn add_product<S: Simd>(&self, simd: S, (rows, columns): (usize, usize), x: &[f32], out: &mut [f32]) {
        self.add_combination(simd, entries(x, columns).enumerate(), rows, out);
    }

    /// self += Σ weight·v·v* over the pairs (k, weight), where v is column k of `vectors` and has d entries.
    #[inline(always)]
    pub fn add_outer_products<S: Simd>(&mut self, simd: S, d: usize, vectors: &Self, weights: &[(usize, f32)]) {
        let mut pairs = Vec::with_capacity(weights.len());
        for i in 0..d {
            pairs.clear();
            pairs.extend(weights.iter().map(|&(k, weight)| (k, entry(vectors.column(k), i).conj() * weight)));
            vectors.add_combination(simd, pairs.iter().copied(), d, self.column_mut(i));
        }
    }

    /// The inverse of self + shift·I, which must be positive definite and d×d, by Gauss–Jordan elimination.
    #[inline(always)]
    pub fn shifted_inverse<S: Simd>(&self, simd: S, d: usize, shift: f32) -> Self {
        let mut inverse = self.clone();
        let mut scratch = Self::zeros(d, 1);
        let [pivot_column] = scratch.split();
        for k in 0..d {
            pivot_column.copy_from_slice(inverse.column(k));
            let pivot = pivot_column[k] + shift;
            // With this entry, the update that clears the other rows also divides row k by the pivot.
            set_entry(pivot_column, k, Complex32::from(pivot - 1.0));
            inverse.column_mut(k).fill(0.0);
            inverse.column_mut(k)[k] = 1.0;
            let factor = -1.0 / pivot;
            for column in inverse.lanes.chunks_exact_mut(self.stride).map(cast_slice_mut) {
                add_multiple(simd, column, entry(column, k) * factor, pivot_column);
            }
        }
        inverse
    }
}

#[inline(always)]
pub fn entry(x: &[f32], i: usize) -> Complex32 {
    Complex32::new(x[i], x[x.len() / 2 + i])
}

#[inline(always)]
pub fn set_entry(x: &mut [f32], i: usize, value: Complex32) {
    x[i] = value.re;
    x[x.len() / 2 + i] = value.im;
}

/// The first entries of a column.
#[inline(always)]
pub fn entries(x: &[f32], count: usize) -> impl Iterator<Item = Complex32> + Clone {
    let (re, im) = x.split_at(x.len() / 2);
    re[..count].iter().zip(&im[..count]).map(|(&re, &im)| Complex32::new(re, im))
}

/// Writes factor·x into a column, from a vector of doubles in real form.
#[inline(always)]
pub fn set_from_doubles(column: &mut [f32], factor: f64, x: &[f64]) {
    for (own, part) in column.chunks_exact_mut(column.len() / 2).zip(x.chunks_exact(x.len() / 2)) {
        own.iter_mut().zip(part).for_each(|(own, x)| *own = (factor * x) as f32);
    }
}

/// y += factor·x.
#[inline(always)]
fn add_multiple<S: Simd>(simd: S, y: &mut [f32], factor: Complex32, x: &[f32]) {
    let y: &mut [S::f32s] = cast_slice_mut(y);
    let x: &[S::f32s] = cast_slice(x);
    let (y_re, y_im) = y.split_at_mut(x.len() / 2);
    let (x_re, x_im) = x.split_at(x.len() / 2);
    let [re, im, minus_im] = [simd.splat_f32s(factor.re), simd.splat_f32s(factor.im), simd.splat_f32s(-factor.im)];
    for ((y_re, y_im), (&x_re, &x_im)) in y_re.iter_mut().zip(y_im).zip(x_re.iter().zip(x_im)) {
        *y_re = simd.mul_add_e_f32s(re, x_re, simd.mul_add_e_f32s(minus_im, x_im, *y_re));
        *y_im = simd.mul_add_e_f32s(re, x_im, simd.mul_add_e_f32s(im, x_re, *y_im));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::generic;

    #[test]
    fn the_shifted_inverse_undoes_a_sum_of_outer_products() {
        let simd = pulp::Scalar::new();
        for d in [1, 5, 16, 21] {
            let mut vectors = Matrix::zeros(d, 3);
            for k in 0..3 {
                let v: Vec<f64> = (0..2 * d).map(|i| generic(100 * k + i) - 1.0).collect();
                set_from_doubles(vectors.column_mut(k), 1.0, &v);
            }
            let mut gramian = Matrix::zeros(d, d);
            gramian.add_outer_products(simd, d, &vectors, &[(0, 2.0), (1, 0.5)]);

            // (2·v₀v₀* + 0.5·v₁v₁* + 0.25·I)·v₂, entry by entry.
            let v = |k: usize| entries(vectors.column(k), d);
            let overlap = |k: usize| v(k).zip(v(2)).map(|(a, b)| a.conj() * b).sum::<Complex32>();
            let mut scratch = Matrix::zeros(d, 2);
            let [image, back] = scratch.split();
            for (i, ((v0, v1), v2)) in v(0).zip(v(1)).zip(v(2)).enumerate() {
                set_entry(image, i, 2.0 * v0 * overlap(0) + 0.5 * v1 * overlap(1) + 0.25 * v2);
            }
            gramian.shifted_inverse(simd, d, 0.25).add_product(simd, (d, d), image, back);
            assert!(entries(back, d).zip(v(2)).all(|(back, v)| (back - v).norm() < 1e-4), "dimension {d}");
        }
    }
}
