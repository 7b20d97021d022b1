//! Pricing for the symmetric simplex: a small working set of vertices, refilled by single-precision passes.

use super::lanes::{self, Blocks, Leaders, Strip, accumulate};
use super::symmetric::{Column, Symmetric};
use pulp::Simd;

/// Beyond this size the working set keeps only leaders whose squared price is still this high.
const MOST_WORKING: usize = 200;
const STILL_USEFUL: f32 = 0.8;

pub struct Pricing<'a, S: Simd> {
    simd: S,
    shape: &'a Symmetric,
    /// The dual vector in single precision.
    y: Vec<f32>,
    working: Blocks,
    members: Vec<usize>,
    /// The same for prices in double precision.
    shortlist: Vec<usize>,
    pub work: usize,
}

impl<'a, S: Simd> Pricing<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, shape: &'a Symmetric) -> Self {
        let n = shape.space.n;
        Self {
            simd,
            shape,
            y: vec![0.0; n],
            working: Blocks::new(n, 0.0),
            members: Vec::with_capacity(128),
            shortlist: Vec::new(),
            work: 0,
        }
    }

    #[inline(always)]
    pub fn set_dual(&mut self, y: &[f64]) {
        for (own, &y) in self.y.iter_mut().zip(y) {
            *own = y as f32;
        }
    }

    /// The greatest squared prices |y·v|² in some blocks. A complex vertex is priced at its best phase.
    #[inline(always)]
    fn leaders(&self, blocks: &Blocks, range: std::ops::Range<usize>) -> Leaders {
        let (simd, y, zero) = (self.simd, &self.y[..], [self.simd.splat_f32s(0.0); 2]);
        if !self.shape.space.is_complex() {
            return blocks.best(
                simd,
                range,
                #[inline(always)]
                |strips: &[Strip], part| {
                    let mut sum = zero;
                    for (strip, &y) in strips.iter().zip(y) {
                        sum = accumulate(simd, sum, y, strip.part::<S>(part));
                    }
                    [simd.mul_f32s(sum[0], sum[0]), simd.mul_f32s(sum[1], sum[1])]
                },
            );
        }
        let ((p, q), conjugates) = (y.split_at(y.len() / 2), self.shape.space.conjugates);
        blocks.best(
            simd,
            range,
            #[inline(always)]
            |strips: &[Strip], part| {
                let [mut pa, mut qb, mut qa, mut pb] = [zero; 4];
                for (((a, b), &p), &q) in strips.iter().zip(&strips[p.len()..]).zip(p).zip(q) {
                    let (a, b) = (a.part::<S>(part), b.part::<S>(part));
                    (pa, qb) = (accumulate(simd, pa, p, a), accumulate(simd, qb, q, b));
                    (qa, pb) = (accumulate(simd, qa, q, a), accumulate(simd, pb, p, b));
                }
                let mut best = zero;
                for sign in [1.0, if conjugates { -1.0 } else { 1.0 }] {
                    let (re, im) = (accumulate(simd, pa, sign, qb), accumulate(simd, qa, -sign, pb));
                    for k in 0..2 {
                        best[k] =
                            simd.max_f32s(best[k], simd.mul_add_e_f32s(re[k], re[k], simd.mul_f32s(im[k], im[k])));
                    }
                }
                best
            },
        )
    }

    #[inline(always)]
    fn charge(&mut self, blocks: usize) {
        self.work += blocks * (self.shape.space.n + 6) * if self.shape.space.is_complex() { 3 } else { 2 } / 4;
    }

    /// The vertex of the working set with the greatest price.
    #[inline(always)]
    pub fn best_working(&mut self) -> Option<usize> {
        self.charge(self.working.len());
        let leaders = self.leaders(&self.working, 0..self.working.len());
        leaders.from(leaders.top).find_map(|position| self.members.get(position).copied())
    }

    /// Adds the leading vertices with a price above `floor` to the working set, and returns the greatest price.
    #[inline(always)]
    pub fn refill(&mut self, floor: f32) -> f64 {
        let shape = self.shape;
        let leaders = self.leaders(&shape.blocks, 0..shape.blocks.len());
        if self.members.len() > MOST_WORKING {
            self.prune();
        }
        let reach = leaders.top.sqrt();
        for vertex in leaders.from((floor * floor).min(leaders.top)) {
            if vertex < shape.count() {
                self.admit(vertex);
            }
        }
        self.charge(shape.blocks.len());
        reach.into()
    }

    #[inline(always)]
    fn admit(&mut self, vertex: usize) {
        self.working.push(self.shape.vertex(vertex).iter().copied());
        self.members.push(vertex);
        self.work += self.shape.space.n;
    }

    /// Keeps the leaders of each half of the working set.
    #[inline(always)]
    fn prune(&mut self) {
        let (count, mut kept) = (self.working.len(), Vec::new());
        for range in [0..count / 2, count / 2..count] {
            kept.extend(
                self.leaders(&self.working, range)
                    .from(STILL_USEFUL)
                    .filter_map(|position| self.members.get(position).copied()),
            );
        }
        self.working.clear();
        self.members.clear();
        for vertex in kept {
            self.admit(vertex);
        }
    }

    /// The best column of a vertex and its price, in double precision.
    #[inline(always)]
    pub fn best_column(&self, y: &[f64], v: usize) -> (Column, f64) {
        let (simd, vertex, d) = (self.simd, self.shape.vertex(v), self.shape.space.n / 2);
        if !self.shape.space.is_complex() {
            return (Column::plain(v, false), lanes::dot(simd, y, vertex));
        }
        let (p, q, a, b) = (&y[..d], &y[d..2 * d], &vertex[..d], &vertex[d..2 * d]);
        let (pa, qb, qa, pb) =
            (lanes::dot(simd, p, a), lanes::dot(simd, q, b), lanes::dot(simd, q, a), lanes::dot(simd, p, b));
        let conjugate = self.shape.space.conjugates && qa * pb > pa * qb;
        let [re, im] = if conjugate { [pa - qb, qa + pb] } else { [pa + qb, qa - pb] };
        let price = (re * re + im * im).sqrt();
        (Column { vertex: v as u32, conjugate, phase: [re / price, im / price] }, price)
    }

    /// A vertex with a high price in double precision, that price, and whether it is the greatest of all.
    #[inline(always)]
    pub fn best_finely(&mut self, y: &[f64]) -> (usize, f64, bool) {
        let (mut best, mut complete) = ((0, 0.0), false);
        for &v in &self.shortlist {
            let price = self.best_column(y, v).1.abs();
            best = if price > best.1 { (v, price) } else { best };
        }
        if best.1 <= 1.0 + 1e-11 {
            let mut prices = Vec::new();
            for v in 0..self.shape.count() {
                let price = self.best_column(y, v).1.abs();
                best = if price > best.1 { (v, price) } else { best };
                prices.extend((price > 0.999).then_some((price, v)));
            }
            prices.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            self.shortlist = prices.iter().take(3 * self.shape.space.n).map(|entry| entry.1).collect();
            self.charge(8 * self.shape.blocks.len());
            complete = true;
        }
        self.charge(self.shortlist.len() / 4);
        (best.0, best.1, complete)
    }
}
