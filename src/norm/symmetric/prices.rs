//! The prices |y*v| of many vertices at once, in single precision.

use super::column::Field;
use crate::norm::blocks::{Blocks, Leaders, Pair, Strip, accumulate};
use pulp::Simd;
use std::ops::Range;

/// A dual vector p + iq.
pub struct Dual {
    field: Field,
    /// Whether a vertex has the price of its conjugate, if that is greater.
    conjugates: bool,
    p: Vec<f32>,
    q: Vec<f32>,
}

impl Dual {
    pub fn zero(field: Field, dimension: usize, conjugates: bool) -> Self {
        let q = if field == Field::Complex { vec![0.0; dimension] } else { Vec::new() };
        Self { field, conjugates, p: vec![0.0; dimension], q }
    }

    #[inline(always)]
    pub fn set(&mut self, y: &[f64]) {
        let (p, q) = y.split_at(self.p.len());
        self.p.iter_mut().zip(p).for_each(|(own, &p)| *own = p as f32);
        self.q.iter_mut().zip(q).for_each(|(own, &q)| *own = q as f32);
    }
}

/// Vertices that are all real or all complex. In a complex hull a real vertex has half the cost of a complex one.
pub struct Group {
    field: Field,
    dimension: usize,
    blocks: Blocks,
    /// The number of each member among all vertices.
    vertices: Vec<u32>,
}

impl Group {
    pub fn new(field: Field, dimension: usize) -> Self {
        let n = if field == Field::Complex { 2 * dimension } else { dimension };
        Self { field, dimension, blocks: Blocks::new(n, 0.0), vertices: Vec::new() }
    }

    #[inline(always)]
    pub fn push(&mut self, vertex: usize, coordinates: &[f64]) {
        self.blocks.push(coordinates.iter().copied());
        self.vertices.push(vertex as u32);
    }

    pub fn clear(&mut self) {
        self.blocks.clear();
        self.vertices.clear();
    }

    pub fn count(&self) -> usize {
        self.vertices.len()
    }

    pub fn is_empty(&self) -> bool {
        self.vertices.is_empty()
    }

    #[inline(always)]
    pub fn vertex(&self, member: usize) -> usize {
        self.vertices[member] as usize
    }

    pub fn all_blocks(&self) -> Range<usize> {
        0..self.blocks.len()
    }

    /// The nanoseconds of pricing every member.
    #[inline(always)]
    pub fn cost(&self, y: &Dual) -> usize {
        let parts = |field| if field == Field::Complex { 2 } else { 1 };
        self.blocks.len() * (parts(self.field) * parts(y.field) * self.dimension + 6) * 5 / 4
    }

    /// The leading members of some blocks, scored by their squared prices.
    #[inline(always)]
    pub fn leaders<S: Simd>(&self, simd: S, y: &Dual, blocks: Range<usize>) -> Leaders {
        match (self.field, y.field) {
            (Field::Real, Field::Real) => self.blocks.leaders(
                simd,
                blocks,
                #[inline(always)]
                |a: &[Strip], part| real_by_real(simd, a, part, y),
            ),
            (Field::Real, Field::Complex) => self.blocks.leaders(
                simd,
                blocks,
                #[inline(always)]
                |a: &[Strip], part| real_by_complex(simd, a, part, y),
            ),
            (Field::Complex, Field::Real) => self.blocks.leaders(
                simd,
                blocks,
                #[inline(always)]
                |v: &[Strip], part| complex_by_real(simd, v.split_at(self.dimension), part, y),
            ),
            (Field::Complex, Field::Complex) => self.blocks.leaders(
                simd,
                blocks,
                #[inline(always)]
                |v: &[Strip], part| complex_by_complex(simd, v.split_at(self.dimension), part, y),
            ),
        }
    }
}

#[inline(always)]
fn squared_modulus<S: Simd>(simd: S, re: Pair<S>, im: Pair<S>) -> Pair<S> {
    [
        simd.mul_add_e_f32s(re[0], re[0], simd.mul_f32s(im[0], im[0])),
        simd.mul_add_e_f32s(re[1], re[1], simd.mul_f32s(im[1], im[1])),
    ]
}

/// (p·a)².
#[inline(always)]
fn real_by_real<S: Simd>(simd: S, a: &[Strip], part: usize, y: &Dual) -> Pair<S> {
    let mut pa = [simd.splat_f32s(0.0); 2];
    for (a, &p) in a.iter().zip(&y.p) {
        pa = accumulate(simd, pa, p, a.part::<S>(part));
    }
    [simd.mul_f32s(pa[0], pa[0]), simd.mul_f32s(pa[1], pa[1])]
}

/// |(p + iq)*a|².
#[inline(always)]
fn real_by_complex<S: Simd>(simd: S, a: &[Strip], part: usize, y: &Dual) -> Pair<S> {
    let [mut pa, mut qa] = [[simd.splat_f32s(0.0); 2]; 2];
    for ((a, &p), &q) in a.iter().zip(&y.p).zip(&y.q) {
        pa = accumulate(simd, pa, p, a.part::<S>(part));
        qa = accumulate(simd, qa, q, a.part::<S>(part));
    }
    squared_modulus(simd, pa, qa)
}

/// |p·(a + ib)|².
#[inline(always)]
fn complex_by_real<S: Simd>(simd: S, (a, b): (&[Strip], &[Strip]), part: usize, y: &Dual) -> Pair<S> {
    let [mut pa, mut pb] = [[simd.splat_f32s(0.0); 2]; 2];
    for ((a, b), &p) in a.iter().zip(b).zip(&y.p) {
        pa = accumulate(simd, pa, p, a.part::<S>(part));
        pb = accumulate(simd, pb, p, b.part::<S>(part));
    }
    squared_modulus(simd, pa, pb)
}

/// |(p + iq)*(a ± ib)|², with the better sign if the hull has conjugates.
#[inline(always)]
fn complex_by_complex<S: Simd>(simd: S, (a, b): (&[Strip], &[Strip]), part: usize, y: &Dual) -> Pair<S> {
    let [mut pa, mut qb, mut qa, mut pb] = [[simd.splat_f32s(0.0); 2]; 4];
    for (((a, b), &p), &q) in a.iter().zip(b).zip(&y.p).zip(&y.q) {
        pa = accumulate(simd, pa, p, a.part::<S>(part));
        qa = accumulate(simd, qa, q, a.part::<S>(part));
        pb = accumulate(simd, pb, p, b.part::<S>(part));
        qb = accumulate(simd, qb, q, b.part::<S>(part));
    }
    let own = squared_modulus(simd, accumulate(simd, pa, 1.0, qb), accumulate(simd, qa, -1.0, pb));
    if !y.conjugates {
        return own;
    }
    let conjugate = squared_modulus(simd, accumulate(simd, pa, -1.0, qb), accumulate(simd, qa, 1.0, pb));
    [simd.max_f32s(own[0], conjugate[0]), simd.max_f32s(own[1], conjugate[1])]
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The squared price of the vertex (1 + 2i, 3 − i), or its real part, under (2 + i, 1 − 3i), or its real part.
    fn squared_price(vertex_field: Field, dual_field: Field, conjugates: bool) -> f32 {
        let mut group = Group::new(vertex_field, 2);
        group.push(7, &[1.0, 3.0, 2.0, -1.0]);
        let mut y = Dual::zero(dual_field, 2, conjugates);
        y.set(&[2.0, 1.0, 1.0, -3.0]);
        let leaders = group.leaders(pulp::Scalar::new(), &y, group.all_blocks());
        assert_eq!(leaders.best().map(|member| group.vertex(member)), Some(7));
        leaders.top
    }

    #[test]
    fn each_kernel_gives_the_squared_modulus_of_the_inner_product() {
        assert_eq!(squared_price(Field::Real, Field::Real, true), 25.0);
        assert_eq!(squared_price(Field::Real, Field::Complex, true), 25.0 + 64.0);
        assert_eq!(squared_price(Field::Complex, Field::Real, true), 25.0 + 9.0);
        for conjugates in [false, true] {
            assert_eq!(squared_price(Field::Complex, Field::Complex, conjugates), 100.0 + 121.0);
        }
    }

    #[test]
    fn a_conjugate_counts_only_in_a_hull_that_has_it() {
        let mut group = Group::new(Field::Complex, 2);
        group.push(0, &[1.0, 0.0, 0.0, 1.0]);
        for (conjugates, squared_price) in [(false, 0.0), (true, 4.0)] {
            let mut y = Dual::zero(Field::Complex, 2, conjugates);
            y.set(&[1.0, 0.0, 0.0, -1.0]);
            assert_eq!(group.leaders(pulp::Scalar::new(), &y, 0..1).top, squared_price);
        }
    }
}
