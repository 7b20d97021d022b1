//! A basis of the LP min Σt with Vt − s = x, t ≥ 0 and s ≥ 0, which both simplex methods of the cone work on.
//!
//! Few rows are tight, so of the inverse only their columns are kept, and a pivot is linear in the dimension.

use super::vertices::Vertices;
use crate::norm::lanes::{add_multiple, dot};
use crate::norm::place::{Place, Term, weight};
use crate::numeric::scaled;
use pulp::Simd;

/// A smaller pivot would cost the inverse most of its digits.
pub const SMALLEST_PIVOT: f64 = 1e-10;
/// A solution may leave uncovered what rounding does, and a share of its margin that no witness will miss.
const ROUNDING_RESIDUAL: f64 = 1e-12;
const RESIDUAL_SHARE_OF_MARGIN: f64 = 1e-6;
/// A t that needs a greater factor to cover x leaves some row all but empty.
const GREATEST_STRETCH: f64 = 1e6;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Variable {
    /// The coefficient t of a vertex.
    Vertex(usize),
    /// The surplus s of a row.
    Surplus(usize),
}

/// A vertex in the basis.
#[derive(Clone, Copy)]
pub struct Basic {
    pub position: usize,
    pub vertex: usize,
}

/// A row without surplus, and its column of the inverse. Any other row's column is minus a unit vector.
pub struct Tight {
    pub row: usize,
    pub inverse: Vec<f64>,
}

pub struct Tableau<'a, S: Simd> {
    pub simd: S,
    pub vertices: &'a Vertices,
    x: &'a [f64],
    pub basis: Vec<Variable>,
    /// Of the variables of the basis.
    pub values: Vec<f64>,
    pub support: Vec<Basic>,
    pub tight: Vec<Tight>,
}

impl<'a, S: Simd> Tableau<'a, S> {
    /// The basis of all the surpluses, at which t = 0.
    #[inline(always)]
    pub fn new(simd: S, vertices: &'a Vertices, x: &'a [f64]) -> Self {
        let basis = (0..vertices.n).map(Variable::Surplus).collect();
        Self { simd, vertices, x, basis, values: scaled(x, -1.0), support: Vec::new(), tight: Vec::new() }
    }

    /// Many times what an LP needs, so that only a method that cycles gets there.
    pub fn most_pivots(&self) -> usize {
        40 * self.vertices.n.min(self.vertices.count()) + 100
    }

    /// B⁻¹·column.
    #[inline(always)]
    fn solve(&self, column: &[f64]) -> Vec<f64> {
        let own = |variable: &Variable| if let Variable::Surplus(row) = *variable { -column[row] } else { 0.0 };
        let mut solution: Vec<f64> = self.basis.iter().map(own).collect();
        for tight in &self.tight {
            add_multiple(self.simd, &mut solution, column[tight.row], &tight.inverse);
        }
        solution
    }

    /// How fast each basic variable falls as one outside the basis rises.
    #[inline(always)]
    pub fn direction(&self, entering: Variable) -> Vec<f64> {
        match entering {
            Variable::Vertex(v) => self.solve(self.vertices.vertex(v)),
            Variable::Surplus(row) => {
                let tight = self.tight.iter().find(|tight| tight.row == row);
                tight.map_or(Vec::new(), |tight| scaled(&tight.inverse, -1.0))
            }
        }
    }

    /// Puts a variable with this direction at a position of the basis.
    #[inline(always)]
    pub fn pivot(&mut self, entering: Variable, direction: &[f64], position: usize) {
        self.support.retain(|basic| basic.position != position);
        match entering {
            Variable::Vertex(vertex) => self.support.push(Basic { position, vertex }),
            Variable::Surplus(row) => self.tight.retain(|tight| tight.row != row),
        }
        let leaving = std::mem::replace(&mut self.basis[position], entering);
        if let Variable::Surplus(row) = leaving {
            let mut inverse = vec![0.0; direction.len()];
            inverse[position] = -1.0;
            self.tight.push(Tight { row, inverse });
        }
        for column in self.tight.iter_mut().map(|tight| &mut tight.inverse).chain([&mut self.values]) {
            let step = column[position] / direction[position];
            add_multiple(self.simd, column, -step, direction);
            column[position] = step;
        }
    }

    /// The cost of a column of the tableau: each vertex costs 1, and a surplus nothing.
    pub fn cost(&self, column: &[f64]) -> f64 {
        self.support.iter().map(|basic| column[basic.position]).sum()
    }

    /// Σt.
    pub fn objective(&self) -> f64 {
        self.cost(&self.values)
    }

    /// The dual vector, as its entries on the tight rows.
    pub fn dual_vector(&self) -> Vec<(usize, f64)> {
        self.tight.iter().map(|tight| (tight.row, self.cost(&tight.inverse))).collect()
    }

    /// x − Vt, with each negative t taken as 0.
    #[inline(always)]
    fn uncovered(&self, values: &[f64]) -> Vec<f64> {
        let mut rest = self.x.to_vec();
        for basic in &self.support {
            add_multiple(self.simd, &mut rest, -values[basic.position].max(0.0), self.vertices.vertex(basic.vertex));
        }
        rest
    }

    fn terms(&self, values: &[f64], factor: f64) -> Vec<Term> {
        self.support.iter().map(|basic| Term::real(basic.vertex, factor * values[basic.position].max(0.0))).collect()
    }

    /// The multiple of the present t that covers x.
    #[inline(always)]
    pub fn stretched(&self) -> Option<Vec<Term>> {
        let rest = self.uncovered(&self.values);
        let needed = self.x.iter().zip(&rest).map(|(x, rest)| x / (x - rest).max(f64::MIN_POSITIVE));
        let factor = needed.fold(1.0, f64::max);
        (factor < GREATEST_STRETCH).then(|| self.terms(&self.values, factor))
    }

    /// Refines the solution, and checks that it covers x. None if it does not.
    #[inline(always)]
    pub fn finish(&self, slack: f64) -> Option<Place> {
        let mut values = self.values.clone();
        let correction = self.solve(&self.uncovered(&values));
        add_multiple(self.simd, &mut values, 1.0, &correction);
        let terms = self.terms(&values, 1.0);
        let rest: Vec<f64> = self.uncovered(&values).iter().map(|x| x.max(0.0)).collect();
        let margin = (1.0 - weight(&terms)).max(0.0);
        let covers = dot(self.simd, &rest, &rest).sqrt() < ROUNDING_RESIDUAL + RESIDUAL_SHARE_OF_MARGIN * margin;
        covers.then(|| Place::of(terms, slack))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pivots_keep_the_values_and_the_dual_vector_of_the_basis() {
        let vertices = Vertices::new(2, &[1.0, 0.5, 0.5, 1.0]).unwrap();
        let mut tableau = Tableau::new(pulp::Scalar::new(), &vertices, &[0.625, 0.5]);
        assert_eq!(tableau.finish(1e-9), None, "t = 0 covers nothing");
        for k in 0..2 {
            tableau.pivot(Variable::Vertex(k), &tableau.direction(Variable::Vertex(k)), k);
        }
        assert_eq!(tableau.finish(1e-9), Some(Place::Inside(vec![Term::real(0, 0.5), Term::real(1, 0.25)])));
        assert!(tableau.dual_vector().iter().all(|(_, y)| (y - 2.0 / 3.0).abs() < 1e-15));

        tableau.pivot(Variable::Surplus(1), &tableau.direction(Variable::Surplus(1)), 1);
        assert!((tableau.objective() - 0.625).abs() < 1e-15);
        assert!((weight(&tableau.stretched().unwrap()) - 1.0).abs() < 1e-15);
    }
}
