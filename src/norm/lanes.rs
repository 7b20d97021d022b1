//! Fixed-width arrays that the compiler turns into vector instructions. Sums run in one order on every machine.

pub const WIDE: usize = 8;
pub const NARROW: usize = 16;

#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub struct Lane(pub [f64; WIDE]);

/// One coordinate of sixteen vertices.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub struct Strip(pub [f32; NARROW]);

impl Strip {
    #[inline(always)]
    pub fn plus_multiple(self, factor: f32, other: &Self) -> Self {
        Self(std::array::from_fn(|k| self.0[k] + factor * other.0[k]))
    }
}

pub fn to_lanes(x: &[f64]) -> Vec<Lane> {
    x.chunks(WIDE).map(|chunk| Lane(std::array::from_fn(|k| chunk.get(k).copied().unwrap_or(0.0)))).collect()
}

#[inline(always)]
pub fn at(lanes: &[Lane], index: usize) -> f64 {
    lanes[index / WIDE].0[index % WIDE]
}

#[inline(always)]
pub fn at_mut(lanes: &mut [Lane], index: usize) -> &mut f64 {
    &mut lanes[index / WIDE].0[index % WIDE]
}

#[inline(always)]
pub fn add_multiple(y: &mut [Lane], factor: f64, x: &[Lane]) {
    for (y, x) in y.iter_mut().zip(x) {
        y.0 = std::array::from_fn(|k| y.0[k] + factor * x.0[k]);
        // Keeps the compiler from also vectorising across lanes, with gathers.
        std::hint::black_box(());
    }
}

#[inline(always)]
pub fn dot(a: &[Lane], b: &[Lane]) -> f64 {
    let mut sums = [0.0; WIDE];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|k| sums[k] + a.0[k] * b.0[k]);
    }
    ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]))
}

/// Vertices in single precision, sixteen to a block, with one strip for each coordinate.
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
        Self { n, count: 0, strips: Vec::with_capacity(8 * n), padding }
    }

    #[inline(always)]
    pub fn push(&mut self, x: impl Iterator<Item = f64>) {
        if self.count.is_multiple_of(NARROW) {
            self.strips.resize(self.strips.len() + self.n, Strip([self.padding; NARROW]));
        }
        let last = self.strips.len() - self.n;
        self.strips[last..].iter_mut().zip(x).for_each(|(strip, x)| strip.0[self.count % NARROW] = x as f32);
        self.count += 1;
    }

    pub fn len(&self) -> usize {
        self.count.div_ceil(NARROW)
    }

    /// For each of the sixteen places in a block, the greatest score over a range of blocks and its vertex.
    #[inline(always)]
    pub fn best(&self, blocks: std::ops::Range<usize>, score: impl Fn(&[Strip]) -> Strip) -> Leaders {
        let (mut scores, mut owners) = ([f32::NEG_INFINITY; NARROW], [0u32; NARROW]);
        let strips = self.strips[blocks.start * self.n..blocks.end * self.n].chunks_exact(self.n);
        for (block, strips) in (blocks.start as u32..).zip(strips) {
            let Strip(own) = score(strips);
            owners = std::array::from_fn(|k| if own[k] > scores[k] { block } else { owners[k] });
            scores = std::array::from_fn(|k| if own[k] > scores[k] { own[k] } else { scores[k] });
        }
        Leaders { scores, owners }
    }
}

pub struct Leaders {
    scores: [f32; NARROW],
    owners: [u32; NARROW],
}

impl Leaders {
    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = (usize, f32)> {
        (0..NARROW).map(|k| (self.owners[k] as usize * NARROW + k, self.scores[k]))
    }

    #[inline(always)]
    pub fn top(&self) -> (usize, f32) {
        self.iter().fold((0, f32::NEG_INFINITY), |best, next| if next.1 > best.1 { next } else { best })
    }
}
