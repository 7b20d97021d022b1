//! Vertices in single precision, laid out so that one pass scores them all and keeps the leading ones.

use bytemuck::{Pod, Zeroable, cast_slice};
use pulp::Simd;
use std::ops::Range;

/// Vertices in a block: two of the widest registers.
pub const BLOCK: usize = 32;
/// Room for a usual working set, which is built anew in each LP.
const FIRST_BLOCKS: usize = 4;

/// One number for each of as many vertices as two registers hold. With two, consecutive additions overlap.
pub type Pair<S> = [<S as Simd>::f32s; 2];

/// One coordinate of the vertices of a block.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Strip(pub [f32; BLOCK]);

impl Strip {
    /// Narrower registers take a strip in several parts.
    #[inline(always)]
    pub fn part<S: Simd>(&self, part: usize) -> Pair<S> {
        let all: &[S::f32s] = cast_slice(std::slice::from_ref(self));
        [all[2 * part], all[2 * part + 1]]
    }
}

/// sum + factor·x.
#[inline(always)]
pub fn accumulate<S: Simd>(simd: S, sum: Pair<S>, factor: f32, x: Pair<S>) -> Pair<S> {
    let factor = simd.splat_f32s(factor);
    [simd.mul_add_e_f32s(factor, x[0], sum[0]), simd.mul_add_e_f32s(factor, x[1], sum[1])]
}

/// Vertices in blocks, each block with one strip for each coordinate.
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
        Self { n, count: 0, strips: Vec::new(), padding }
    }

    #[inline(always)]
    pub fn push(&mut self, x: impl Iterator<Item = f64>) {
        let place = self.count % BLOCK;
        if self.count == 0 {
            self.strips.reserve(FIRST_BLOCKS * self.n);
        }
        if place == 0 {
            self.strips.resize(self.strips.len() + self.n, Strip([self.padding; BLOCK]));
        }
        let last_block = self.strips.len() - self.n;
        for (strip, x) in self.strips[last_block..].iter_mut().zip(x) {
            strip.0[place] = x as f32;
        }
        self.count += 1;
    }

    pub fn clear(&mut self) {
        self.strips.clear();
        self.count = 0;
    }

    /// The number of blocks.
    pub fn len(&self) -> usize {
        self.count.div_ceil(BLOCK)
    }

    /// Scores the vertices of some blocks. `score` is given the strips of a block, and the part of them to score.
    #[inline(always)]
    pub fn leaders<S: Simd>(
        &self,
        simd: S,
        blocks: Range<usize>,
        score: impl Fn(&[Strip], usize) -> Pair<S>,
    ) -> Leaders {
        let width = 2 * S::F32_LANES;
        let strips = &self.strips[blocks.start * self.n..blocks.end * self.n];
        let mut scores = [simd.splat_f32s(f32::MIN); 2];
        let mut offsets = [simd.splat_u32s(0); 2];
        for (block, strips) in blocks.zip(strips.chunks_exact(self.n)) {
            for part in 0..BLOCK / width {
                let own = score(strips, part);
                let offset = simd.splat_u32s((block * BLOCK + part * width) as u32);
                for k in 0..2 {
                    offsets[k] = simd.select_u32s(simd.greater_than_f32s(own[k], scores[k]), offset, offsets[k]);
                    scores[k] = simd.max_f32s(own[k], scores[k]);
                }
            }
        }
        let top = simd.reduce_max_f32s(simd.max_f32s(scores[0], scores[1]));
        let mut leaders = Leaders { scores: [f32::MIN; BLOCK], offsets: [0; BLOCK], count: self.count, top };
        leaders.scores[..width].copy_from_slice(cast_slice(&scores));
        leaders.offsets[..width].copy_from_slice(cast_slice(&offsets));
        leaders
    }
}

/// For each place in a pair of registers, the best vertex that passed through it.
pub struct Leaders {
    scores: [f32; BLOCK],
    /// The leader in place k is the vertex `offsets[k] + k`.
    offsets: [u32; BLOCK],
    count: usize,
    /// The greatest score of all.
    pub top: f32,
}

impl Leaders {
    /// The leaders with at least this score.
    #[inline(always)]
    pub fn at_least(&self, floor: f32) -> impl Iterator<Item = usize> {
        self.scored(floor).map(|(_, vertex)| vertex)
    }

    /// The same, each after its score.
    #[inline(always)]
    pub fn scored(&self, floor: f32) -> impl Iterator<Item = (f32, usize)> {
        let mut chosen = 0u32;
        for k in 0..BLOCK {
            chosen |= u32::from(self.scores[k] >= floor) << k;
        }
        let vertices = std::iter::from_fn(move || {
            if chosen == 0 {
                return None;
            }
            let k = chosen.trailing_zeros() as usize;
            chosen &= chosen - 1;
            Some((self.scores[k], self.offsets[k] as usize + k))
        });
        vertices.filter(|&(_, vertex)| vertex < self.count)
    }

    /// A vertex with the greatest score.
    #[inline(always)]
    pub fn best(&self) -> Option<usize> {
        self.at_least(self.top).next()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Scores vertices of one coordinate by that coordinate.
    struct ByValue(Blocks);

    impl pulp::WithSimd for ByValue {
        type Output = Leaders;

        fn with_simd<S: Simd>(self, simd: S) -> Leaders {
            self.0.leaders(simd, 0..self.0.len(), |strips, part| strips[0].part::<S>(part))
        }
    }

    #[test]
    fn the_best_vertex_is_found_in_any_place_and_padding_is_never_a_leader() {
        const COUNT: usize = 2 * BLOCK + 5;
        for arch in [pulp::Arch::new(), pulp::Arch::Scalar] {
            for best in 0..COUNT {
                let mut blocks = Blocks::new(1, 2.0);
                (0..COUNT).for_each(|v| blocks.push([if v == best { 3.0 } else { 1.0 }].into_iter()));
                let leaders = arch.dispatch(ByValue(blocks));
                assert_eq!((leaders.best(), leaders.top), (Some(best), 3.0));
                assert_eq!(leaders.at_least(1.5).collect::<Vec<_>>(), [best]);
            }
        }
    }
}
