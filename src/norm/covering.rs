//! The simplex method for min Σt with Vt ≥ x and t ≥ 0.
//!
//! Few rows are tight, so of the inverse only their columns are kept, and a pivot is linear in the dimension. The
//! primal method suits many vertices in few dimensions, and the dual one few vertices in many.

use super::cone::Cone;
use super::lanes::{add_multiple, dot};
use super::{COMFORTABLE, Place, Term, weight};
use crate::numeric::{argmax, largest, scaled};
use pulp::Simd;

const FINE_PRICE: f64 = 1e-12;
const SMALLEST_PIVOT: f64 = 1e-10;

#[derive(Clone, Copy, PartialEq)]
enum Variable {
    Vertex(usize),
    /// The surplus of a row.
    Surplus(usize),
}

pub struct Tableau<'a, S: Simd> {
    simd: S,
    cone: &'a Cone,
    x: &'a [f64],
    basis: Vec<Variable>,
    values: Vec<f64>,
    /// The basic vertices, with their positions.
    support: Vec<(usize, usize)>,
    /// The tight rows, each with its column of the inverse. Any other row's column is minus a unit vector.
    tight: Vec<(usize, Vec<f64>)>,
}

impl<'a, S: Simd> Tableau<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, cone: &'a Cone, x: &'a [f64]) -> Self {
        let basis = (0..cone.n).map(Variable::Surplus).collect();
        Self { simd, cone, x, basis, values: scaled(x, -1.0), support: Vec::new(), tight: Vec::new() }
    }

    fn most_pivots(&self) -> usize {
        40 * self.cone.n.min(self.cone.count()) + 100
    }

    /// B⁻¹·column.
    #[inline(always)]
    fn solve(&self, column: &[f64]) -> Vec<f64> {
        let own = |variable: &Variable| if let Variable::Surplus(row) = *variable { -column[row] } else { 0.0 };
        let mut solution: Vec<f64> = self.basis.iter().map(own).collect();
        for (row, inverse) in &self.tight {
            add_multiple(self.simd, &mut solution, column[*row], inverse);
        }
        solution
    }

    #[inline(always)]
    fn direction(&self, entering: Variable) -> Vec<f64> {
        match entering {
            Variable::Vertex(v) => self.solve(self.cone.vertex(v)),
            Variable::Surplus(row) => {
                self.tight.iter().find(|tight| tight.0 == row).map_or(Vec::new(), |tight| scaled(&tight.1, -1.0))
            }
        }
    }

    #[inline(always)]
    fn exchange(&mut self, entering: Variable, direction: &[f64], position: usize) {
        self.support.retain(|basic| basic.0 != position);
        match entering {
            Variable::Vertex(v) => self.support.push((position, v)),
            Variable::Surplus(row) => self.tight.retain(|tight| tight.0 != row),
        }
        if let Variable::Surplus(row) = std::mem::replace(&mut self.basis[position], entering) {
            let mut column = vec![0.0; direction.len()];
            column[position] = -1.0;
            self.tight.push((row, column));
        }
        for column in self.tight.iter_mut().map(|(_, column)| column).chain([&mut self.values]) {
            let step = column[position] / direction[position];
            add_multiple(self.simd, column, -step, direction);
            column[position] = step;
        }
    }

    /// The cost of a column of the tableau.
    fn total(&self, column: &[f64]) -> f64 {
        self.support.iter().map(|&(position, _)| column[position]).sum()
    }

    /// The dual vector on the tight rows.
    fn prices(&self) -> Vec<(usize, f64)> {
        self.tight.iter().map(|(row, column)| (*row, self.total(column))).collect()
    }

    /// From the multiple of one vertex that covers x and is tight in this row.
    #[inline(always)]
    pub fn primal(&mut self, (vertex, row): (usize, usize), slack: f64, work: &mut usize) -> Option<Place> {
        let (cone, mut working) = (self.cone, Vec::new());
        self.exchange(Variable::Vertex(vertex), &self.direction(Variable::Vertex(vertex)), row);
        for _ in 0..self.most_pivots() {
            let (objective, y) = (self.total(&self.values), self.prices());
            if objective < COMFORTABLE.min(1.0 - slack) {
                return self.finish(slack);
            }
            *work += 200 + 4 * cone.n + (cone.n / 4 + working.len() + y.len()) * y.len();
            let price = |v: usize| y.iter().map(|&(row, y)| y * cone.vertex(v)[row]).sum::<f64>();
            let best = |vertices: &mut dyn Iterator<Item = usize>| {
                vertices.map(|v| (v, price(v))).fold((0, 0.0), |best, next| if next.1 > best.1 { next } else { best })
            };
            let (loosest, loose) = y.get(argmax(y.iter().map(|(_, y)| -y))).map_or((0, 0.0), |&(row, y)| (row, -y));
            let (mut vertex, mut reach) = best(&mut working.iter().copied());
            if reach < 1.0 + 1e-3 && loose <= FINE_PRICE {
                let leaders = cone.leading(self.simd, &y);
                *work += cone.blocks.len() * (y.len() + 4);
                (vertex, reach) = best(&mut leaders.iter().copied());
                working.drain(..working.len().saturating_sub(32));
                working.extend(leaders);
                if objective > reach * (1.0 + 1e-5 + slack) {
                    return Some(Place::Outside);
                }
                if objective < 1.0 - 1e-6 - slack && reach < 1.0 + 1e-5 {
                    return self.finish(slack);
                }
                if reach <= 1.0 + FINE_PRICE {
                    *work += cone.count() * y.len();
                    (vertex, reach) = best(&mut (0..cone.count()));
                }
                if reach <= 1.0 + FINE_PRICE {
                    return self.finish(slack);
                }
            }
            let entering =
                if loose > FINE_PRICE.max(reach - 1.0) { Variable::Surplus(loosest) } else { Variable::Vertex(vertex) };
            let direction = self.direction(entering);
            let Some(position) = self.leaving(&direction) else { break };
            self.values[position] = self.values[position].max(0.0);
            self.exchange(entering, &direction, position);
        }
        self.finish(slack).filter(|place| *place != Place::Outside)
    }

    /// Harris's ratio test: the largest pivot among the rows that block at almost the same step.
    fn leaving(&self, direction: &[f64]) -> Option<usize> {
        let floor = SMALLEST_PIVOT * largest(direction).min(1.0);
        let blocking = || (0..direction.len()).filter(|&k| direction[k] > floor);
        let limit = blocking().map(|k| (self.values[k].max(0.0) + 1e-16) / direction[k]).fold(f64::INFINITY, f64::min);
        let tied = blocking().filter(|&k| self.values[k] <= limit * direction[k] * (1.0 + 1e-15));
        tied.max_by(|&a, &b| direction[a].total_cmp(&direction[b]))
    }

    /// From t = 0. The objective only rises, so a point outside shows early. `rows` has the vertices by coordinates.
    #[inline(always)]
    pub fn dual(&mut self, rows: &[Vec<f64>], slack: f64, work: &mut usize) -> Option<Place> {
        let (simd, cone) = (self.simd, self.cone);
        let mut reduced_costs = vec![1.0; cone.count()];
        for _ in 0..self.most_pivots() {
            let (objective, position) = (self.total(&self.values), argmax(self.values.iter().map(|value| -value)));
            if objective > 1.0 + slack {
                return Some(Place::Outside);
            }
            if self.values[position] > -1e-14 {
                return self.finish(slack);
            }
            if objective - self.values[position] < COMFORTABLE
                && let Some(terms) = self.stretched().filter(|terms| weight(terms) < COMFORTABLE.min(1.0 - slack))
            {
                return Some(Place::Inside(terms));
            }
            *work += 200 + 4 * (cone.n + cone.count()) + (cone.n + cone.count() / 2) * self.tight.len() / 3;
            // The tableau's row, with the sign that makes an eligible entry positive.
            let mut row = if let Variable::Surplus(own) = self.basis[position] {
                rows[own].clone()
            } else {
                vec![0.0; cone.count()]
            };
            for (tight, column) in &self.tight {
                add_multiple(simd, &mut row, -column[position], &rows[*tight]);
            }
            self.support.iter().filter(|basic| basic.0 != position).for_each(|basic| row[basic.1] = 0.0);
            let vertices = row
                .iter()
                .zip(&reduced_costs)
                .enumerate()
                .map(|(v, (&entry, &cost))| (Variable::Vertex(v), entry, cost));
            let surpluses = self
                .tight
                .iter()
                .map(|(tight, column)| (Variable::Surplus(*tight), column[position], self.total(column)));
            // The least ratio of cost to entry, where a tiny cost is rounded up so that larger entries win ties.
            let (mut entering, mut best) = (None, (0.0, 1.0));
            for (variable, entry, cost) in vertices.chain(surpluses) {
                let cost = cost.max(0.0) + 1e-15;
                if entry * best.1 > best.0 * cost && entry > SMALLEST_PIVOT {
                    (entering, best) = (Some(variable), (entry, cost));
                }
            }
            add_multiple(simd, &mut reduced_costs, -best.1 / best.0, &row);
            self.exchange(entering?, &self.direction(entering?), position);
        }
        None
    }

    #[inline(always)]
    fn uncovered(&self, values: &[f64]) -> Vec<f64> {
        let mut rest = self.x.to_vec();
        for &(position, v) in &self.support {
            add_multiple(self.simd, &mut rest, -values[position].max(0.0), self.cone.vertex(v));
        }
        rest
    }

    fn terms(&self, values: &[f64], factor: f64) -> Vec<Term> {
        self.support.iter().map(|&(position, v)| Term::real(v, factor * values[position].max(0.0))).collect()
    }

    /// The multiple of the present t that covers x.
    #[inline(always)]
    fn stretched(&self) -> Option<Vec<Term>> {
        let rest = self.uncovered(&self.values);
        let factor = self.x.iter().zip(&rest).map(|(x, rest)| x / (x - rest).max(1e-300)).fold(1.0, f64::max);
        (factor < 1e6).then(|| self.terms(&self.values, factor))
    }

    /// Refines the solution, and checks that it covers x. None if it does not.
    #[inline(always)]
    fn finish(&self, slack: f64) -> Option<Place> {
        let mut values = self.values.clone();
        add_multiple(self.simd, &mut values, 1.0, &self.solve(&self.uncovered(&self.values)));
        let terms = self.terms(&values, 1.0);
        let rest: Vec<f64> = self.uncovered(&values).iter().map(|x| x.max(0.0)).collect();
        let room = (1.0 - weight(&terms)).max(0.0);
        (dot(self.simd, &rest, &rest).sqrt() < 1e-12 + 1e-6 * room).then(|| Place::of(terms, slack))
    }
}
