//! The vertices of a real or complex hull, in coordinates that make it round, and the bases that the LPs start from.

use super::column::{Column, Field, merged_terms};
use super::prices::Group;
use super::whitening::Whitening;
use crate::norm::lanes::{self, Padded};
use crate::norm::place::Term;
use crate::numeric::Space;
use crate::numeric::{add_multiple, argmax, dot, length, scaled, times_i};
use nalgebra::DMatrix;
use num_complex::Complex64;
use pulp::Simd;

/// A starting basis is picked from so many of the longest vertices, and from the seeds.
const LONGEST_VERTICES: usize = 400;
/// Whitened vertices that reach no further than this in some direction span no interior.
const LEAST_THICKNESS: f64 = 1e-9;
/// A coefficient that is no greater is the rounding noise of a zero.
const NOISE: f64 = 1e-15;

/// A well-conditioned basis, and its inverse by columns.
pub struct Start {
    pub columns: Vec<Column>,
    pub inverse: Padded,
}

pub struct Vertices {
    pub space: Space,
    /// The length of a vertex over its own field.
    pub dimension: usize,
    whitening: Whitening,
    coordinates: Padded,
    /// Whether each vertex is real or complex, as an index of `groups`.
    group_of: Vec<u8>,
    /// The real vertices and the complex ones.
    pub groups: [Group; 2],
    real_start: Option<Start>,
    complex_start: Option<Start>,
}

impl Vertices {
    /// None if the vertices span no interior.
    pub fn new(space: Space, coordinates: &[f64]) -> Option<Self> {
        let dimension = if space.is_complex() { space.n / 2 } else { space.n };
        let whitening = Whitening::new(space, coordinates)?;
        let white = whitening.apply_to_all(coordinates);
        let mut vertices = Self {
            space,
            dimension,
            whitening,
            coordinates: Padded::zeros(space.n, 0),
            group_of: Vec::new(),
            groups: empty_groups(dimension),
            real_start: None,
            complex_start: None,
        };
        white.chunks(space.n).for_each(|x| vertices.push_whitened(x));
        if space.is_complex() {
            vertices.complex_start = Some(vertices.pick_start(Field::Complex)?);
        }
        if space.conjugates || !space.is_complex() {
            vertices.real_start = Some(vertices.pick_start(Field::Real)?);
        }
        Some(vertices)
    }

    pub fn whiten(&self, x: &[f64]) -> Vec<f64> {
        self.whitening.apply(x)
    }

    pub fn push(&mut self, x: &[f64]) {
        self.push_whitened(&self.whiten(x));
    }

    fn push_whitened(&mut self, x: &[f64]) {
        let group = u8::from(!self.is_real(x));
        self.groups[usize::from(group)].push(self.coordinates.count(), x);
        self.group_of.push(group);
        self.coordinates.push(x);
    }

    fn is_real(&self, x: &[f64]) -> bool {
        x[self.dimension..].iter().all(|&im| im == 0.0)
    }

    pub fn count(&self) -> usize {
        self.group_of.len()
    }

    #[inline(always)]
    pub fn group_of(&self, v: usize) -> usize {
        self.group_of[v].into()
    }

    #[inline(always)]
    fn is_real_vertex(&self, v: usize) -> bool {
        self.group_of[v] == 0
    }

    /// With its padding.
    #[inline(always)]
    pub fn vertex(&self, v: usize) -> &[f64] {
        self.coordinates.get(v)
    }

    /// The real and the imaginary part of a vertex of a complex hull.
    #[inline(always)]
    pub fn parts(&self, v: usize) -> (&[f64], &[f64]) {
        self.vertex(v)[..self.space.n].split_at(self.dimension)
    }

    /// The smallest field over which the LP of a whitened point can be solved, and the basis to start it from.
    pub fn start_for(&self, x: &[f64]) -> Option<(Field, &Start)> {
        match &self.real_start {
            Some(start) if self.is_real(x) => Some((Field::Real, start)),
            _ => Some((Field::Complex, self.complex_start.as_ref()?)),
        }
    }

    /// The number of equations of an LP.
    #[inline(always)]
    pub fn rows(&self, field: Field) -> usize {
        if field == Field::Complex { 2 * self.dimension } else { self.dimension }
    }

    /// Whether some vertex has more than one column, up to the sign.
    #[inline(always)]
    pub fn has_circles(&self, field: Field) -> bool {
        field == Field::Complex || !self.groups[1].is_empty()
    }

    /// A basis of the space over its own field.
    pub fn spanning(&self) -> Vec<Term> {
        let start = self.complex_start.as_ref().or(self.real_start.as_ref());
        let columns = start.iter().flat_map(|start| &start.columns);
        columns.filter(|column| column.phase == Complex64::ONE).map(|column| column.term(1.0)).collect()
    }

    /// `out` is padded.
    #[inline(always)]
    pub fn write_column<S: Simd>(&self, simd: S, field: Field, column: &Column, out: &mut [f64]) {
        let v = column.vertex as usize;
        if field == Field::Real && self.is_real_vertex(v) {
            // The imaginary part is zero, so it serves as padding.
            out.copy_from_slice(&self.vertex(v)[..out.len()]);
        } else {
            column.write(simd, field, self.parts(v), out);
        }
    }

    /// The column of a vertex with the greatest price under a padded y, and that price.
    #[inline(always)]
    pub fn best_column<S: Simd>(&self, simd: S, field: Field, y: &[f64], v: usize) -> (Column, f64) {
        if field == Field::Real && self.is_real_vertex(v) {
            return (Column::plain(v), lanes::dot(simd, y, &self.vertex(v)[..y.len()]).abs());
        }
        let (a, b) = self.parts(v);
        let (p, q) = y.split_at(self.dimension);
        let mut own = Complex64::new(lanes::dot(simd, p, a), -lanes::dot(simd, p, b));
        let mut conjugate = own.conj();
        if field == Field::Complex {
            let q = &q[..self.dimension];
            let qa = lanes::dot(simd, q, a);
            let qb = lanes::dot(simd, q, b);
            own += Complex64::new(qb, qa);
            conjugate += Complex64::new(-qb, qa);
        }
        let is_conjugate = self.space.conjugates && conjugate.norm_sqr() > own.norm_sqr();
        let product = if is_conjugate { conjugate } else { own };
        let price = product.norm_sqr().sqrt();
        let phase = if price > 0.0 { product / price } else { Complex64::ONE };
        (Column { vertex: v as u32, conjugate: is_conjugate, phase }, price)
    }

    /// Σ t_k·column_k as a combination of vertices and conjugates, each named at most once.
    pub fn terms(&self, field: Field, columns: &[Column], t: &[f64]) -> Vec<Term> {
        let terms = merged_terms(columns, t);
        if !self.space.is_complex() {
            return terms;
        }
        let mut complete = Vec::with_capacity(2 * terms.len());
        // A witness pays for rounding the modulus of each term, so zeros would spoil the one of a zero image.
        for term in terms.into_iter().filter(|term| term.modulus() > NOISE || term.modulus().is_nan()) {
            if field == Field::Real && !self.is_real_vertex(term.vertex as usize) {
                let half = Term { re: term.re / 2.0, im: term.im / 2.0, ..term };
                complete.extend([half, Term { conjugate: true, im: -half.im, ..half }]);
            } else {
                complete.push(term);
            }
        }
        complete
    }

    fn column(&self, field: Field, column: &Column) -> Vec<f64> {
        let mut coordinates = vec![0.0; self.rows(field)];
        self.write_column(pulp::Scalar::new(), field, column, &mut coordinates);
        coordinates
    }

    /// The inverse of a basis, by columns.
    pub fn invert(&self, field: Field, basis: &[Column]) -> Option<Padded> {
        let n = basis.len();
        let entries: Vec<f64> = basis.iter().flat_map(|column| self.column(field, column)).collect();
        let inverse = DMatrix::from_vec(n, n, entries).lu().try_inverse()?;
        Some(Padded::from_columns(n, inverse.as_slice()))
    }

    /// The columns that a starting basis is picked from, longest first.
    fn start_pool(&self, field: Field) -> Vec<Column> {
        let squared_lengths: Vec<f64> = (0..self.count()).map(|v| dot(self.vertex(v), self.vertex(v))).collect();
        let mut order: Vec<usize> = (0..self.count()).collect();
        order.sort_by(|&a, &b| squared_lengths[b].total_cmp(&squared_lengths[a]));
        // The first vertices are the seeds, which span the space by themselves. There are seldom more than this.
        let seeds = 4 * self.space.n + 64;
        let mut pool = Vec::new();
        for (rank, v) in order.into_iter().enumerate() {
            if rank >= LONGEST_VERTICES && v >= seeds {
                continue;
            }
            let plain = Column::plain(v);
            pool.push(plain);
            if self.space.conjugates && !self.is_real_vertex(v) {
                pool.push(match field {
                    Field::Real => Column { phase: Complex64::I, ..plain },
                    Field::Complex => Column { conjugate: true, ..plain },
                });
            }
        }
        pool
    }

    /// Gram–Schmidt, with the longest remaining vector first.
    fn pick_start(&self, field: Field) -> Option<Start> {
        let pool = self.start_pool(field);
        let mut remainders: Vec<Vec<f64>> = pool.iter().map(|column| self.column(field, column)).collect();
        let mut columns = Vec::new();
        while columns.len() < self.rows(field) {
            let longest = argmax(remainders.iter().map(|x| dot(x, x)));
            let thickness = length(remainders.get(longest)?);
            if thickness <= LEAST_THICKNESS || thickness.is_nan() {
                return None;
            }
            let unit = scaled(&remainders[longest], 1.0 / thickness);
            columns.push(pool[longest]);
            project_out(&mut remainders, &unit);
            if field == Field::Complex {
                columns.push(Column { phase: Complex64::I, ..pool[longest] });
                project_out(&mut remainders, &times_i(&unit));
            }
        }
        Some(Start { inverse: self.invert(field, &columns)?, columns })
    }
}

/// A group for real vertices and one for complex ones.
pub fn empty_groups(dimension: usize) -> [Group; 2] {
    [Group::new(Field::Real, dimension), Group::new(Field::Complex, dimension)]
}

fn project_out(vectors: &mut [Vec<f64>], unit: &[f64]) {
    for x in vectors {
        let overlap = dot(x, unit);
        add_multiple(x, -overlap, unit);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use jsr_verify::format::Hull;

    /// The one vertex (1, i).
    fn circle(conjugates: bool) -> Option<Vertices> {
        Vertices::new(Space { hull: Hull::Complex, n: 4, conjugates }, &[1.0, 0.0, 0.0, 1.0])
    }

    #[test]
    fn vertices_in_a_subspace_span_no_interior() {
        assert!(Vertices::new(Space { hull: Hull::Real, n: 2, conjugates: false }, &[1.0, 0.0, -2.0, 0.0]).is_none());
        assert!(Vertices::new(Space { hull: Hull::Real, n: 1, conjugates: false }, &[0.0]).is_none());
        assert_eq!(circle(true).unwrap().spanning().len(), 2);
    }

    #[test]
    fn a_real_point_has_a_real_lp_only_if_the_hull_has_conjugates() {
        let field = |conjugates, x: [f64; 2]| {
            let vertices = Vertices::new(Space { hull: Hull::Complex, n: 2, conjugates }, &[1.0, 1.0]).unwrap();
            vertices.start_for(&x).unwrap().0
        };
        assert_eq!(field(true, [1.0, 0.0]), Field::Real);
        assert_eq!(field(true, [1.0, 1e-300]), Field::Complex);
        assert_eq!(field(false, [1.0, 0.0]), Field::Complex);
    }

    #[test]
    fn the_real_part_of_a_vertex_is_half_of_it_and_half_of_its_conjugate() {
        let columns = [Column::plain(0), Column { phase: Complex64::I, ..Column::plain(0) }];
        let half = Term { im: 0.2, ..Term::real(0, 0.15) };
        let terms = circle(true).unwrap().terms(Field::Real, &columns, &[0.3, 0.4]);
        assert_eq!(terms, [half, Term { conjugate: true, im: -0.2, ..half }]);
    }
}
