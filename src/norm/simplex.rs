//! The primal simplex method for min ‖t‖₁ with Vt = x.
//!
//! Any basis is feasible, the inverse is explicit, and a step passes through sign changes for as long as that
//! pays. Pivots are priced on a small working set, which one single-precision pass over all vertices refills.
//! A complex vertex stands for a circle of columns, of which pricing picks the best.

use super::lanes::{self, Blocks, Lane, Leaders, Strip, at, at_mut};
use super::symmetric::Symmetric;
use super::{COMFORTABLE, Place, Solved, Term, weight};
use crate::numeric::generic;
use std::array::from_fn;
use std::ops::Range;

/// Single precision tells prices apart down to this distance from 1.
const COARSE_PRICE: f32 = 2e-5;
const FINE_PRICE: f64 = 1e-12;
const SMALLEST_PIVOT: f64 = 1e-9;

/// A vertex or its conjugate, times a complex number of modulus 1.
#[derive(Debug, Clone, Copy)]
pub struct Column {
    pub vertex: u32,
    pub conjugate: bool,
    pub phase: [f64; 2],
}

impl Column {
    pub fn plain(vertex: usize, conjugate: bool) -> Self {
        Self { vertex: vertex as u32, conjugate, phase: [1.0, 0.0] }
    }

    pub fn term(&self, t: f64) -> Term {
        Term { vertex: self.vertex, conjugate: self.conjugate, re: t * self.phase[0], im: t * self.phase[1] }
    }
}

struct Simplex<'a> {
    shape: &'a Symmetric,
    x: &'a [Lane],
    basis: Vec<Column>,
    /// By columns.
    inverse: Vec<Lane>,
    t: Vec<Lane>,
    signs: Vec<Lane>,
    /// The dual vector, in both precisions.
    y: Vec<Lane>,
    coarse_y: Vec<f32>,
    column: Vec<Lane>,
    direction: Vec<Lane>,
    working: Blocks,
    working_vertices: Vec<usize>,
    work: usize,
}

#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
pub fn solve(shape: &Symmetric, x: &[Lane], slack: f64) -> Solved {
    let (n, zero) = (shape.space.n, vec![Lane::default(); shape.lanes()]);
    let mut simplex = Simplex {
        shape,
        x,
        basis: shape.start.clone(),
        inverse: shape.start_inverse.clone(),
        t: zero.clone(),
        signs: zero.clone(),
        y: x.to_vec(),
        coarse_y: (0..n).map(|i| at(x, i) as f32).collect(),
        column: zero.clone(),
        direction: zero,
        working: Blocks::new(n, 0.0),
        working_vertices: Vec::with_capacity(128),
        work: 1000,
    };
    (simplex.run(slack), simplex.work as u64)
}

impl Simplex<'_> {
    #[inline(always)]
    fn run(&mut self, slack: f64) -> Option<Place> {
        let n = self.shape.space.n;
        self.restart();
        if self.objective() < COMFORTABLE.min(1.0 - slack) {
            return self.finish(slack);
        }
        // The point itself is the first separating direction to try.
        let reach = self.refill(0.0);
        if lanes::dot(self.x, self.x) > reach * (1.0 + 1e-4 + slack) {
            return Some(Place::Outside);
        }
        self.price_basis();
        let (mut enough, mut refactored) = (1.0 + COARSE_PRICE, 0);
        for pivots in 1..40 * n + 100 {
            let objective = self.objective();
            let entering = match self.price_working(enough) {
                _ if objective < COMFORTABLE.min(1.0 - slack) => None,
                Some(vertex) => Some(vertex),
                None if self.shape.space.is_complex() && weight(&self.terms()) < 1.0 - 1e-6 - slack => None,
                None => {
                    let reach = self.refill(1.0 + COARSE_PRICE);
                    if objective > reach * (1.0 + 1e-4 + slack) {
                        return Some(Place::Outside);
                    }
                    enough = 1.0 + COARSE_PRICE.max(tune(0, 0.2) as f32 * (reach as f32 - 1.0));
                    self.price_working(1.0 + COARSE_PRICE)
                }
            };
            let moved = entering.is_some_and(|vertex| self.pivot(vertex));
            let settled = objective.min(if moved { 1.0 } else { weight(&self.terms()) }) < 1.0 - 1e-6 - slack;
            if !moved {
                let (vertex, reach) = if settled { (0, 0.0) } else { self.price_finely() };
                if !settled && objective > reach * (1.0 + slack) {
                    return Some(Place::Outside);
                }
                if reach <= 1.0 + FINE_PRICE || !self.pivot(vertex) {
                    match self.finish(slack) {
                        None if refactored < 2 => refactored += 1,
                        place => return place,
                    }
                    self.refactor()?;
                }
            } else if pivots % (8 * n) == 0 {
                self.refactor()?;
            }
        }
        // A degenerate optimum can be hard to confirm, but the point found so far may already decide.
        self.finish(slack).filter(|place| *place != Place::Outside || self.shape.space.is_complex())
    }

    /// direction = B⁻¹·column.
    #[inline(always)]
    fn solve_column(&mut self) {
        let (n, m) = (self.shape.space.n, self.t.len());
        for (lane, out) in self.direction.iter_mut().enumerate() {
            let mut sums = [[0.0; lanes::WIDE]; 2];
            for k in 0..n {
                let (factor, own) = (at(&self.column, k), &self.inverse[k * m + lane].0);
                sums = [sums[1], from_fn(|i| sums[0][i] + factor * own[i])];
            }
            out.0 = from_fn(|i| sums[0][i] + sums[1][i]);
        }
    }

    /// Solves for t, moved off any degenerate corner by far less than the slack.
    #[inline(always)]
    fn restart(&mut self) {
        self.column.copy_from_slice(self.x);
        self.solve_column();
        for i in 0..self.shape.space.n {
            let t = at(&self.direction, i) + 1e-14 * generic(i);
            (*at_mut(&mut self.t, i), *at_mut(&mut self.signs, i)) = (t, t.signum());
        }
    }

    #[inline(always)]
    fn refactor(&mut self) -> Option<()> {
        self.inverse = self.shape.invert(&self.basis)?;
        self.work += self.shape.space.n.pow(3);
        self.restart();
        self.price_basis();
        Some(())
    }

    #[inline(always)]
    fn objective(&self) -> f64 {
        lanes::dot(&self.t, &self.signs)
    }

    /// y = B⁻ᵀ·signs.
    #[inline(always)]
    fn price_basis(&mut self) {
        for (k, column) in self.inverse.chunks_exact(self.t.len()).enumerate() {
            let y = lanes::dot(column, &self.signs);
            (*at_mut(&mut self.y, k), self.coarse_y[k]) = (y, y as f32);
        }
    }

    /// The greatest prices in some blocks: |y·v|, or for complex vertices its square.
    #[inline(always)]
    fn leaders(&self, blocks: &Blocks, range: Range<usize>) -> Leaders {
        let y = &self.coarse_y[..];
        if !self.shape.space.is_complex() {
            return blocks.best(
                range,
                #[inline(always)]
                |strips: &[Strip]| {
                    let mut sums = [Strip::default(); 2];
                    for (strip, &y) in strips.iter().zip(y) {
                        sums = [sums[1], sums[0].plus_multiple(y, strip)];
                    }
                    Strip(from_fn(|k| (sums[0].0[k] + sums[1].0[k]).abs()))
                },
            );
        }
        let ((p, q), twin) = (y.split_at(y.len() / 2), if self.shape.space.conjugates { -1.0 } else { 1.0 });
        blocks.best(
            range,
            #[inline(always)]
            |strips: &[Strip]| {
                let [mut pa, mut qb, mut qa, mut pb] = [Strip::default(); 4];
                for (((a, b), &p), &q) in strips.iter().zip(&strips[p.len()..]).zip(p).zip(q) {
                    (pa, qb) = (pa.plus_multiple(p, a), qb.plus_multiple(q, b));
                    (qa, pb) = (qa.plus_multiple(q, a), pb.plus_multiple(p, b));
                }
                let square =
                    |k: usize, sign: f32| (pa.0[k] + sign * qb.0[k]).powi(2) + (qa.0[k] - sign * pb.0[k]).powi(2);
                Strip(from_fn(|k| if square(k, 1.0) > square(k, twin) { square(k, 1.0) } else { square(k, twin) }))
            },
        )
    }

    #[inline(always)]
    fn price_of(&self, score: f32) -> f32 {
        if self.shape.space.is_complex() { score.sqrt() } else { score }
    }

    #[inline(always)]
    fn pass_cost(&self, blocks: usize) -> usize {
        blocks * (self.shape.space.n + 6) / if self.shape.space.is_complex() { 2 } else { 3 }
    }

    /// The vertex of the working set with the greatest price, if that is above `floor`.
    #[inline(always)]
    fn price_working(&mut self, floor: f32) -> Option<usize> {
        self.work += self.pass_cost(self.working.len());
        let (position, score) = self.leaders(&self.working, 0..self.working.len()).top();
        self.working_vertices.get(position).copied().filter(|_| self.price_of(score) > floor)
    }

    /// Adds the leading vertices with a price above `floor` to the working set, and returns the greatest price.
    #[inline(always)]
    fn refill(&mut self, floor: f32) -> f64 {
        let (shape, mut reach) = (self.shape, 0.0f32);
        let (n, blocks) = (shape.space.n, shape.blocks.len());
        let parts = (blocks / tune(1, 24.0) as usize).clamp(1, tune(2, 4.0) as usize);
        for part in 0..parts {
            for (vertex, score) in
                self.leaders(&shape.blocks, blocks * part / parts..blocks * (part + 1) / parts).iter()
            {
                let price = self.price_of(score);
                reach = reach.max(price);
                if price > floor {
                    self.working.push(shape.vertex(vertex).iter().flat_map(|lane| lane.0));
                    self.working_vertices.push(vertex);
                    self.work += n;
                }
            }
        }
        self.work += self.pass_cost(blocks);
        reach.into()
    }

    /// The best column of a vertex and its price, in double precision.
    #[inline(always)]
    fn best_column(&self, v: usize) -> (Column, f64) {
        let (vertex, d) = (self.shape.vertex(v), self.shape.space.n / 2);
        if !self.shape.space.is_complex() {
            return (Column::plain(v, false), lanes::dot(&self.y, vertex));
        }
        let [mut pa, mut qb, mut qa, mut pb] = [0.0; 4];
        for i in 0..d {
            let (p, q, a, b) = (at(&self.y, i), at(&self.y, d + i), at(vertex, i), at(vertex, d + i));
            (pa, qb, qa, pb) = (pa + p * a, qb + q * b, qa + q * a, pb + p * b);
        }
        let conjugate = self.shape.space.conjugates && qa * pb > pa * qb;
        let [re, im] = if conjugate { [pa - qb, qa + pb] } else { [pa + qb, qa - pb] };
        let price = (re * re + im * im).sqrt();
        (Column { vertex: v as u32, conjugate, phase: [re / price, im / price] }, price)
    }

    #[inline(always)]
    fn price_finely(&mut self) -> (usize, f64) {
        let mut best = (0, 0.0);
        for v in 0..self.shape.count() {
            let price = self.best_column(v).1.abs();
            if price > best.1 {
                best = (v, price);
            }
        }
        self.work += 10 * self.pass_cost(self.shape.blocks.len());
        best
    }

    /// Brings a vertex into the basis. False if that would gain nothing.
    #[inline(always)]
    fn pivot(&mut self, vertex: usize) -> bool {
        let (n, (column, price)) = (self.shape.space.n, self.best_column(vertex));
        if price.abs() <= 1.0 + FINE_PRICE || price.is_nan() {
            return false;
        }
        self.work += n * n / 4 + 100;
        self.shape.write_column(&column, &mut self.column);
        self.solve_column();
        // Along the step, t_i changes sign at the time in `column`, and each change raises the slope.
        let sign = price.signum();
        for (((time, t), signs), direction) in self.column.iter_mut().zip(&self.t).zip(&self.signs).zip(&self.direction)
        {
            let rate: [f64; lanes::WIDE] = from_fn(|k| sign * signs.0[k] * direction.0[k]);
            time.0 = from_fn(|k| if rate[k] > SMALLEST_PIVOT { t.0[k].abs() / rate[k] } else { f64::INFINITY });
        }
        let mut slope = 1.0 - price.abs();
        let (leaving, step) = loop {
            let mut first = (0, f64::INFINITY);
            for i in 0..n {
                first = if at(&self.column, i) < first.1 { (i, at(&self.column, i)) } else { first };
            }
            if first.1 == f64::INFINITY {
                self.restart();
                self.price_basis();
                return false;
            }
            slope += 2.0 * at(&self.direction, first.0).abs();
            if slope >= 0.0 {
                break first;
            }
            *at_mut(&mut self.signs, first.0) *= -1.0;
            *at_mut(&mut self.column, first.0) = f64::INFINITY;
        };
        lanes::add_multiple(&mut self.t, -sign * step, &self.direction);
        (*at_mut(&mut self.t, leaving), *at_mut(&mut self.signs, leaving)) = (sign * step, sign);
        self.basis[leaving] = column;
        let reciprocal = 1.0 / at(&self.direction, leaving);
        *at_mut(&mut self.direction, leaving) -= 1.0;
        for own in self.inverse.chunks_exact_mut(self.t.len()) {
            lanes::add_multiple(own, -at(own, leaving) * reciprocal, &self.direction);
        }
        self.price_basis();
        true
    }

    /// The solution, with the columns of one complex vertex merged.
    fn terms(&self) -> Vec<Term> {
        let mut terms: Vec<Term> =
            self.basis.iter().enumerate().map(|(i, column)| column.term(at(&self.t, i))).collect();
        terms.sort_unstable_by_key(|term| (term.vertex, term.conjugate));
        terms.dedup_by(|next, kept| {
            let same = (next.vertex, next.conjugate) == (kept.vertex, kept.conjugate);
            if same {
                (kept.re, kept.im) = (kept.re + next.re, kept.im + next.im);
            }
            same
        });
        terms
    }

    /// Refines t against the true columns. None if the inverse has decayed too far for that.
    #[inline(always)]
    fn finish(&mut self, slack: f64) -> Option<Place> {
        for _ in 0..2 {
            let mut residual = self.x.to_vec();
            for (i, column) in self.basis.iter().enumerate() {
                self.shape.write_column(column, &mut self.column);
                lanes::add_multiple(&mut residual, -at(&self.t, i), &self.column);
            }
            let error = lanes::dot(&residual, &residual).sqrt();
            self.column = residual;
            self.solve_column();
            lanes::add_multiple(&mut self.t, 1.0, &self.direction);
            if error < 1e-12 {
                return Some(Place::of(self.terms(), slack));
            }
        }
        None
    }
}

pub fn tune(k: usize, default: f64) -> f64 {
    static VALUES: std::sync::LazyLock<Vec<Option<f64>>> = std::sync::LazyLock::new(|| {
        (0..32).map(|k| std::env::var(format!("T{k}")).ok().and_then(|v| v.parse().ok())).collect()
    });
    VALUES[k].unwrap_or(default)
}
