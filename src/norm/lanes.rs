//! Storage and kernels for vector instructions. Each is inlined into a caller that has picked the instruction set.

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};
use pulp::Simd;

/// Doubles in the widest register.
const WIDE: usize = 8;
/// Vertices in a block: two of the widest registers, in single precision.
const BLOCK: usize = 32;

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

    /// out = Σ factors[k]·(vector k).
    #[inline(always)]
    pub fn combine<S: Simd>(&self, simd: S, factors: &[f64], out: &mut [f64]) {
        let (all, out): (&[S::f64s], &mut [S::f64s]) = (cast_slice(&self.lanes), cast_slice_mut(out));
        let (stride, zero) = (out.len(), simd.splat_f64s(0.0));
        // Three registers at a time, so that the additions overlap. The last group may repeat one.
        for first in (0..stride).step_by(3) {
            let places = [first, (first + 1).min(stride - 1), (first + 2).min(stride - 1)];
            let mut sums = [zero; 3];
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
    let ((y, y_rest), (x, x_rest), factor) = (S::as_mut_simd_f64s(y), S::as_simd_f64s(x), simd.splat_f64s(factor));
    for (y, &x) in y.iter_mut().zip(x) {
        *y = simd.mul_add_e_f64s(factor, x, *y);
    }
    if !y_rest.is_empty() {
        let sum = simd.mul_add_e_f64s(factor, simd.partial_load_f64s(x_rest), simd.partial_load_f64s(y_rest));
        simd.partial_store_f64s(y_rest, sum);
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
    let ((a, a_rest), (b, b_rest), mut sum) = (S::as_simd_f64s(a), S::as_simd_f64s(b), simd.splat_f64s(0.0));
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
    let (x, mut most): (&[S::f64s], _) = (cast_slice(x), simd.splat_f64s(f64::MIN));
    for &x in x {
        most = simd.max_f64s(most, x);
    }
    let most = simd.reduce_max_f64s(most);
    let (mut places, mut found) = (cast_slice::<_, S::f64s>(&[OFFSETS])[0], simd.splat_f64s(0.0));
    for &x in x {
        found = simd.select_f64s(simd.equal_f64s(x, simd.splat_f64s(most)), places, found);
        places = simd.add_f64s(places, simd.splat_f64s(S::F64_LANES as f64));
    }
    (simd.reduce_max_f64s(found) as usize, most)
}

/// One coordinate of the vertices of a block.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Strip([f32; BLOCK]);

impl Strip {
    /// The part that two registers hold.
    #[inline(always)]
    pub fn part<S: Simd>(&self, part: usize) -> [S::f32s; 2] {
        let all: &[S::f32s] = cast_slice(std::slice::from_ref(self));
        [all[2 * part], all[2 * part + 1]]
    }
}

/// sum + factor·x.
#[inline(always)]
pub fn accumulate<S: Simd>(simd: S, sum: [S::f32s; 2], factor: f32, x: [S::f32s; 2]) -> [S::f32s; 2] {
    let factor = simd.splat_f32s(factor);
    [simd.mul_add_e_f32s(factor, x[0], sum[0]), simd.mul_add_e_f32s(factor, x[1], sum[1])]
}

/// Vertices in single precision, in blocks with one strip for each coordinate.
#[derive(Debug, Clone)]
pub struct Blocks {
    n: usize,
    count: usize,
    strips: Vec<Strip>,
    /// What the unused places of the last block hold.
    padding: f32,
}

impl Blocks {
    pub fn new(n: usize, padding: f32) -> Self {
        Self { n, count: 0, strips: Vec::with_capacity(4 * n), padding }
    }

    #[inline(always)]
    pub fn push(&mut self, x: impl Iterator<Item = f64>) {
        if self.count.is_multiple_of(BLOCK) {
            self.strips.resize(self.strips.len() + self.n, Strip([self.padding; BLOCK]));
        }
        let (last, place) = (self.strips.len() - self.n, self.count % BLOCK);
        for (strip, x) in self.strips[last..].iter_mut().zip(x) {
            strip.0[place] = x as f32;
        }
        self.count += 1;
    }

    pub fn clear(&mut self) {
        self.strips.clear();
        self.count = 0;
    }

    pub fn len(&self) -> usize {
        self.count.div_ceil(BLOCK)
    }

    /// For each place in a pair of registers, the greatest score over a range of blocks.
    #[inline(always)]
    pub fn best<S: Simd>(
        &self,
        simd: S,
        blocks: std::ops::Range<usize>,
        score: impl Fn(&[Strip], usize) -> [S::f32s; 2],
    ) -> Leaders {
        let (mut scores, mut owners) = ([simd.splat_f32s(f32::MIN); 2], [simd.splat_u32s(0); 2]);
        let (width, strips) = (2 * S::F32_LANES, &self.strips[blocks.start * self.n..blocks.end * self.n]);
        for (block, strips) in blocks.zip(strips.chunks_exact(self.n)) {
            for part in 0..BLOCK / width {
                let (own, first) = (score(strips, part), simd.splat_u32s((block * BLOCK + part * width) as u32));
                for k in 0..2 {
                    owners[k] = simd.select_u32s(simd.greater_than_f32s(own[k], scores[k]), first, owners[k]);
                    scores[k] = simd.max_f32s(own[k], scores[k]);
                }
            }
        }
        let top = simd.reduce_max_f32s(simd.max_f32s(scores[0], scores[1]));
        let mut leaders = Leaders { scores: [f32::MIN; BLOCK], owners: [0; BLOCK], top };
        leaders.scores[..width].copy_from_slice(cast_slice(&scores));
        leaders.owners[..width].copy_from_slice(cast_slice(&owners));
        leaders
    }
}

pub struct Leaders {
    scores: [f32; BLOCK],
    owners: [u32; BLOCK],
    pub top: f32,
}

impl Leaders {
    /// The vertices with at least this score. Unused places of the last block may be among them.
    #[inline(always)]
    pub fn from(&self, floor: f32) -> impl Iterator<Item = usize> {
        let mut chosen = 0u32;
        for k in 0..BLOCK {
            chosen |= u32::from(self.scores[k] >= floor) << k;
        }
        std::iter::from_fn(move || {
            let k = (chosen != 0).then(|| chosen.trailing_zeros() as usize)?;
            chosen &= chosen - 1;
            Some(self.owners[k] as usize + k)
        })
    }
}
