//! The vectors that a hull is made of, and how to compare them at the best phase.

use super::dot;
use jsr_verify::format::Hull;

/// The kind of hull, and the vectors that it is made of.
#[derive(Debug, Clone, Copy)]
pub struct Space {
    pub hull: Hull,
    /// The length of a vertex as a real vector.
    pub n: usize,
    /// Whether the conjugate of each vertex is one too.
    pub conjugates: bool,
}

/// |y(x)| and |y(x̄)| for the complex functional with real part y.
fn moduli(y: &[f64], x: &[f64]) -> [f64; 2] {
    let (p, q) = y.split_at(y.len() / 2);
    let (a, b) = x.split_at(x.len() / 2);
    let pa = dot(p, a);
    let qb = dot(q, b);
    let qa = dot(q, a);
    let pb = dot(p, b);
    [(pa + qb, qa - pb), (pa - qb, qa + pb)].map(|(re, im)| (re * re + im * im).sqrt())
}

impl Space {
    pub fn is_complex(&self) -> bool {
        self.hull == Hull::Complex
    }

    /// The squared cosine of the angle between two vertices, at the best phase and conjugation.
    pub fn alignment(&self, a: &[f64], b: &[f64]) -> f64 {
        let overlap = if self.is_complex() {
            let [own, conjugate] = moduli(a, b);
            if self.conjugates { own.max(conjugate) } else { own }
        } else {
            dot(a, b)
        };
        overlap * overlap / (dot(a, a) * dot(b, b))
    }

    /// The size of the root that the limit points of x need, for the root's eigenplane y. The powers of a real product
    /// turn a complex eigenvector and its conjugate opposite ways, so their shares add up.
    pub fn reach(&self, y: &[f64], x: &[f64]) -> f64 {
        if !self.is_complex() {
            return dot(y, x).abs();
        }
        let [own, conjugate] = moduli(y, x);
        let root_is_complex = y[y.len() / 2..].iter().any(|&q| q != 0.0);
        if self.conjugates && root_is_complex { own + conjugate } else { own }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_vector_is_aligned_with_its_conjugate_only_where_that_is_a_vertex() {
        let (x, conjugate) = ([1.0, 0.0, 0.0, 1.0], [1.0, 0.0, 0.0, -1.0]);
        let space = |conjugates| Space { hull: Hull::Complex, n: 4, conjugates };
        assert_eq!(space(true).alignment(&x, &conjugate), 1.0);
        assert_eq!(space(false).alignment(&x, &conjugate), 0.0);
        assert_eq!(space(false).alignment(&x, &crate::numeric::times_i(&x)), 1.0);
    }
}
