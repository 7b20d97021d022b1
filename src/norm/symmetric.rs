//! A real or complex hull, held in coordinates that make it round.

use super::lanes::{self, Blocks, Padded};
use super::simplex::Problem;
use super::{Solved, Space, Term};
use crate::numeric::{add_multiple, argmax, conjugate, dot, scaled, times_i};
use nalgebra::DMatrix;

/// Vertices that the starting basis is picked from.
const BASIS_POOL: usize = 400;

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

pub struct Symmetric {
    pub space: Space,
    /// The inverse square root of the vertices' Gramian, so that ‖Wx‖₂ = ‖V⁺x‖₂.
    whitening: DMatrix<f64>,
    vertices: Padded,
    pub blocks: Blocks,
    /// The basis that every LP starts from, and its inverse by columns.
    pub start: Vec<Column>,
    pub start_inverse: Padded,
}

impl Symmetric {
    pub fn new(space: Space, coordinates: &[f64]) -> Option<Self> {
        let n = space.n;
        let vertices = DMatrix::from_column_slice(n, coordinates.len() / n, coordinates);
        let mut gramian = &vertices * vertices.transpose();
        if space.is_complex() {
            // With i·v and the conjugates counted, whitening commutes with both.
            let (d, own) = (n / 2, gramian.clone());
            let twisted = if space.conjugates { 0.0 } else { 1.0 };
            gramian = DMatrix::from_fn(n, n, |i, k| match (i < d, k < d) {
                (true, true) | (false, false) => own[(i, k)] + own[((i + d) % n, (k + d) % n)],
                _ => twisted * (own[(i, k)] - own[((i + d) % n, (k + d) % n)]),
            });
        }
        let mut eigen = nalgebra::SymmetricEigen::try_new(gramian, 1e-15, 100 * n + 100)?;
        let floor = eigen.eigenvalues.max() * 1e-15;
        eigen.eigenvalues.apply(|value| *value = 1.0 / value.max(floor).sqrt());
        let (whitening, blocks) = (eigen.recompose(), Blocks::new(n, 0.0));
        let mut shape = Self {
            space,
            whitening,
            vertices: Padded::zeros(n, 0),
            blocks,
            start: Vec::new(),
            start_inverse: Padded::zeros(n, 0),
        };
        let white = &shape.whitening * vertices;
        white.as_slice().chunks(n).for_each(|x| shape.push_white(x));
        shape.start = shape.pick_basis(white.as_slice())?;
        shape.start_inverse = shape.invert(&shape.start)?;
        Some(shape)
    }

    /// Gram–Schmidt, with the longest remaining vector first.
    fn pick_basis(&self, white: &[f64]) -> Option<Vec<Column>> {
        let Space { n, conjugates, .. } = self.space;
        let mut order: Vec<(f64, usize)> = white.chunks(n).map(|x| -dot(x, x)).zip(0..).collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        // The first vertices are the seeds, which span the space by themselves.
        let chosen =
            order.iter().map(|entry| entry.1).enumerate().filter(|&(rank, v)| rank < BASIS_POOL || v < 4 * n + 64);
        let mut pool: Vec<(Column, Vec<f64>)> = Vec::new();
        for (_, v) in chosen {
            let x = &white[v * n..][..n];
            pool.push((Column::plain(v, false), x.to_vec()));
            pool.extend(conjugates.then(|| (Column::plain(v, true), conjugate(x))));
        }
        let mut basis = Vec::new();
        while basis.len() < n {
            let (column, x) = pool[argmax(pool.iter().map(|(_, x)| dot(x, x)))].clone();
            let unit = Some(dot(&x, &x).sqrt()).filter(|&size| size > 1e-9).map(|size| scaled(&x, 1.0 / size))?;
            let turned = self.space.is_complex().then(|| (Column { phase: [0.0, 1.0], ..column }, times_i(&unit)));
            for (column, unit) in [(column, unit)].into_iter().chain(turned) {
                for (_, x) in &mut pool {
                    let overlap = dot(x, &unit);
                    add_multiple(x, -overlap, &unit);
                }
                basis.push(column);
            }
        }
        Some(basis)
    }

    /// The inverse of a basis, by columns.
    pub fn invert(&self, basis: &[Column]) -> Option<Padded> {
        let (n, mut buffer) = (self.space.n, self.vertex(0).to_vec());
        let mut matrix = DMatrix::zeros(n, n);
        for (k, column) in basis.iter().enumerate() {
            self.write_column(pulp::Scalar::new(), column, &mut buffer);
            matrix.column_mut(k).copy_from_slice(&buffer[..n]);
        }
        Some(Padded::from_columns(n, matrix.lu().try_inverse()?.as_slice()))
    }

    pub fn count(&self) -> usize {
        self.vertices.count()
    }

    /// With its padding.
    #[inline(always)]
    pub fn vertex(&self, v: usize) -> &[f64] {
        self.vertices.get(v)
    }

    #[inline(always)]
    pub fn write_column<S: pulp::Simd>(&self, simd: S, column: &Column, out: &mut [f64]) {
        let vertex = self.vertex(column.vertex as usize);
        if !self.space.is_complex() {
            return out.copy_from_slice(vertex);
        }
        let (d, [cos, sin], sign) = (self.space.n / 2, column.phase, if column.conjugate { -1.0 } else { 1.0 });
        out.fill(0.0);
        let ((re, im), (a, b)) = (out[..2 * d].split_at_mut(d), vertex[..2 * d].split_at(d));
        for (part, factors) in [(re, [cos, -sign * sin]), (im, [sin, sign * cos])] {
            lanes::add_multiple(simd, part, factors[0], a);
            lanes::add_multiple(simd, part, factors[1], b);
        }
    }

    pub fn whiten(&self, x: &[f64]) -> Vec<f64> {
        self.whitening.as_slice().chunks_exact(x.len()).map(|row| dot(row, x)).collect()
    }

    fn push_white(&mut self, x: &[f64]) {
        self.vertices.push(x);
        self.blocks.push(x.iter().copied());
    }

    pub fn push(&mut self, x: &[f64]) {
        self.push_white(&self.whiten(x));
    }

    pub fn spanning(&self) -> Vec<Term> {
        self.start.iter().filter(|column| column.phase[1] == 0.0).map(|column| column.term(1.0)).collect()
    }

    pub fn locate(&self, x: &[f64], slack: f64) -> Solved {
        pulp::Arch::new().dispatch(Problem { shape: self, x: &self.whiten(x), slack })
    }
}
