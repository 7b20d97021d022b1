//! Where a point lies with respect to the hull of a set of vertices: the norm LP, and the estimates before it.

mod cone;
mod covering;
#[cfg(feature = "highs")]
mod highs;
mod lanes;
mod pricing;
mod simplex;
mod symmetric;
#[cfg(all(test, feature = "highs"))]
mod tests;

use cone::Cone;
use jsr_verify::format::Hull;
use serde::{Deserialize, Serialize};
use symmetric::Symmetric;

/// The solver of the norm LP.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Backend {
    /// The built-in dense simplex
    #[default]
    Simplex,
    /// HiGHS, as a slower reference
    Highs,
}

/// The kind of hull, and the vectors that it is made of.
#[derive(Debug, Clone, Copy)]
pub struct Space {
    pub hull: Hull,
    /// The length of a vertex as a real vector.
    pub n: usize,
    /// Whether the conjugate of each vertex is one too.
    pub conjugates: bool,
}

impl Space {
    pub fn is_complex(&self) -> bool {
        self.hull == Hull::Complex
    }
}

/// A multiple of a vertex or of its conjugate.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Term {
    pub vertex: u32,
    pub conjugate: bool,
    pub re: f64,
    pub im: f64,
}

impl Term {
    pub fn real(vertex: usize, re: f64) -> Self {
        Self { vertex: vertex as u32, conjugate: false, re, im: 0.0 }
    }

    pub fn modulus(&self) -> f64 {
        (self.re * self.re + self.im * self.im).sqrt()
    }
}

pub fn weight(terms: &[Term]) -> f64 {
    terms.iter().map(Term::modulus).sum()
}

#[derive(Debug, Clone, PartialEq)]
pub enum Place {
    /// The norm is below 1 − ε, as these terms show.
    Inside(Vec<Term>),
    /// The norm is within ε of 1.
    Boundary(Vec<Term>),
    Outside,
}

impl Place {
    fn of(terms: Vec<Term>, slack: f64) -> Self {
        match weight(&terms) {
            norm if norm < 1.0 - slack => Self::Inside(terms),
            norm if norm <= 1.0 + slack => Self::Boundary(terms),
            _ => Self::Outside,
        }
    }
}

/// A solver's answer, which is None if it stalled, and the nanoseconds that its steps are reckoned at.
type Solved = (Option<Place>, u64);

/// A solver stops at once below this norm; nearer to 1 it looks for more room.
const COMFORTABLE: f64 = 1.0 - 1e-4;

enum Shape {
    Symmetric(Symmetric),
    Cone(Cone),
}

pub struct Body {
    pub space: Space,
    coordinates: Vec<f64>,
    shape: Shape,
}

impl Body {
    /// None unless the vertices span a body with interior.
    pub fn new(space: Space, coordinates: Vec<f64>) -> Option<Self> {
        let shape = Self::shape(space, &coordinates)?;
        Some(Self { space, coordinates, shape })
    }

    fn shape(space: Space, coordinates: &[f64]) -> Option<Shape> {
        coordinates.iter().all(|x| x.is_finite()).then_some(())?;
        match space.hull {
            Hull::Cone => Cone::new(space.n, coordinates).map(Shape::Cone),
            _ => Symmetric::new(space, coordinates).map(Shape::Symmetric),
        }
    }

    pub fn count(&self) -> usize {
        self.coordinates.len() / self.space.n
    }

    pub fn vertex(&self, v: usize) -> &[f64] {
        &self.coordinates[v * self.space.n..][..self.space.n]
    }

    pub fn push(&mut self, x: &[f64]) {
        self.coordinates.extend(x);
        match &mut self.shape {
            Shape::Symmetric(shape) => shape.push(x),
            Shape::Cone(shape) => shape.push(x),
        }
    }

    /// The body of some of the vertices, if they span one.
    pub fn subset(&self, keep: &[bool]) -> Option<Self> {
        let kept = self.coordinates.chunks(self.space.n).zip(keep).filter(|(_, keep)| **keep);
        Self::new(self.space, kept.flat_map(|(x, _)| x).copied().collect())
    }

    /// Fits the solver's coordinates to the vertices that there are now.
    pub fn refit(&mut self) {
        if let Some(shape) = Self::shape(self.space, &self.coordinates) {
            self.shape = shape;
        }
    }

    /// The point in coordinates that make the body round, so that its length estimates its norm.
    pub fn rounded(&self, x: &[f64]) -> Vec<f64> {
        match &self.shape {
            Shape::Symmetric(shape) => shape.whiten(x),
            Shape::Cone(shape) => shape.scale(x),
        }
    }

    /// Vertices that show the interior: a well-conditioned basis, or in a cone those that reach furthest.
    pub fn spanning(&self) -> Vec<Term> {
        match &self.shape {
            Shape::Symmetric(shape) => shape.spanning(),
            Shape::Cone(shape) => shape.spanning(),
        }
    }

    /// The place of x with the slack ε, and the work that it took. A point that no solver places is outside,
    /// which costs a vertex and never the proof.
    pub fn locate(&self, x: &[f64], slack: f64, backend: Backend) -> (Place, u64) {
        let simplex = || match &self.shape {
            Shape::Symmetric(shape) => shape.locate(x, slack),
            Shape::Cone(shape) => shape.locate(x, slack),
        };
        let ((place, work), second): (Solved, &dyn Fn() -> Solved) = match backend {
            Backend::Simplex => (simplex(), &|| self.reference(x, slack)),
            Backend::Highs => (self.reference(x, slack), &simplex),
        };
        let (place, more) = if place.is_some() { (place, 0) } else { second() };
        (place.unwrap_or(Place::Outside), work + more)
    }

    #[cfg(feature = "highs")]
    fn reference(&self, x: &[f64], slack: f64) -> Solved {
        (highs::locate(self, x, slack), 300_000 + 300 * self.coordinates.len() as u64)
    }

    #[cfg(not(feature = "highs"))]
    fn reference(&self, _: &[f64], _: f64) -> Solved {
        (None, 0)
    }

    /// The vector that a term multiplies.
    pub fn point(&self, term: &Term) -> Vec<f64> {
        let vertex = self.vertex(term.vertex as usize);
        if term.conjugate { crate::numeric::conjugate(vertex) } else { vertex.to_vec() }
    }

    /// x − Σ t_i·v_i.
    pub fn residual(&self, x: &[f64], terms: &[Term]) -> Vec<f64> {
        use crate::numeric::add_multiple;
        let mut residual = x.to_vec();
        for term in terms {
            let vertex = self.vertex(term.vertex as usize);
            if self.space.is_complex() {
                let ((re, im), (a, b)) = (residual.split_at_mut(x.len() / 2), vertex.split_at(x.len() / 2));
                let sign = if term.conjugate { -1.0 } else { 1.0 };
                add_multiple(re, -term.re, a);
                add_multiple(re, sign * term.im, b);
                add_multiple(im, -term.im, a);
                add_multiple(im, -sign * term.re, b);
            } else {
                add_multiple(&mut residual, -term.re, vertex);
            }
        }
        residual
    }
}
