//! The columns of the LP min ‖t‖₁ with Vt = x, for a real or complex hull.
//!
//! A complex vector is stored as its real part and then its imaginary part. A vertex of a complex hull stands for a
//! circle of columns, one for each phase.

use crate::norm::lanes::add_multiple;
use crate::norm::place::Term;
use num_complex::Complex64;
use pulp::Simd;

/// Whether the LP has equations for the imaginary part of x.
///
/// A hull that holds the conjugates of its vertices needs none for a real x. For if x = Σ t_i·v_i, then also
/// x = Σ Re(t_i·v_i), and Re(t·v) = (t·v + t̄·v̄)/2 has the same weight as t·v. So the LP has half the rows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Field {
    Real,
    Complex,
}

/// A vertex or its conjugate, times a number of modulus 1. Over the real field, the real part of that.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Column {
    pub vertex: u32,
    pub conjugate: bool,
    pub phase: Complex64,
}

impl Column {
    pub fn plain(vertex: usize) -> Self {
        Self { vertex: vertex as u32, conjugate: false, phase: Complex64::ONE }
    }

    pub fn term(&self, t: f64) -> Term {
        Term { vertex: self.vertex, conjugate: self.conjugate, re: t * self.phase.re, im: t * self.phase.im }
    }

    /// Writes the column, given the real part a and the imaginary part b of its vertex.
    #[inline(always)]
    pub fn write<S: Simd>(&self, simd: S, field: Field, (a, b): (&[f64], &[f64]), out: &mut [f64]) {
        let sign = if self.conjugate { -1.0 } else { 1.0 };
        out.fill(0.0);
        let (re, rest) = out.split_at_mut(a.len());
        add_multiple(simd, re, self.phase.re, a);
        add_multiple(simd, re, -sign * self.phase.im, b);
        if field == Field::Complex {
            let im = &mut rest[..a.len()];
            add_multiple(simd, im, self.phase.im, a);
            add_multiple(simd, im, sign * self.phase.re, b);
        }
    }
}

/// Σ t_k·column_k with the terms of each vertex added up, which can only lower their weight.
pub fn merged_terms(columns: &[Column], t: &[f64]) -> Vec<Term> {
    let mut terms: Vec<Term> = columns.iter().zip(t).map(|(column, &t)| column.term(t)).collect();
    terms.sort_unstable_by_key(|term| (term.vertex, term.conjugate));
    terms.dedup_by(|next, kept| {
        let same = next.vertex == kept.vertex && next.conjugate == kept.conjugate;
        if same {
            kept.re += next.re;
            kept.im += next.im;
        }
        same
    });
    terms
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_is_the_phase_times_the_vertex_or_its_conjugate() {
        let written = |conjugate, field| {
            let mut out = [9.0; 2];
            let column = Column { vertex: 0, conjugate, phase: Complex64::I };
            column.write(pulp::Scalar::new(), field, (&[2.0], &[3.0]), &mut out);
            out
        };
        assert_eq!(written(false, Field::Complex), [-3.0, 2.0]);
        assert_eq!(written(true, Field::Complex), [3.0, 2.0]);
        assert_eq!(written(false, Field::Real), [-3.0, 0.0]);
    }

    #[test]
    fn merging_keeps_a_vertex_apart_from_its_conjugate() {
        let plain = Column::plain(1);
        let columns = [plain, Column { conjugate: true, ..plain }, Column { phase: Complex64::I, ..plain }];
        let expected = [Term { im: 4.0, ..Term::real(1, 3.0) }, Term { conjugate: true, ..Term::real(1, 5.0) }];
        assert_eq!(merged_terms(&columns, &[3.0, 5.0, 4.0]), expected);
    }
}
