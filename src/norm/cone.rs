//! The cone hull: min Σt with Vt ≥ x and t ≥ 0, by a primal simplex that starts from the best single vertex.
//!
//! Few rows are tight, so of the inverse only their columns are kept, and a pivot is linear in the dimension.

use super::lanes::{Blocks, Strip};
use super::{COMFORTABLE, Place, Solved, Term};
use crate::numeric::{add_multiple, argmax, dot, generic, largest};
use std::array::from_fn;

const FINE_PRICE: f64 = 1e-12;
const SMALLEST_PIVOT: f64 = 1e-10;
/// What a witness may leave uncovered in each scaled coordinate. It hides rounding noise and breaks ties.
const UNCOVERED: f64 = 2e-15;

pub struct Cone {
    n: usize,
    /// The reciprocal of the hull's reach in each coordinate when it was last fitted.
    weights: Vec<f64>,
    /// The reach in each scaled coordinate, and the vertex that has it.
    reach: Vec<(f64, usize)>,
    vertices: Vec<f64>,
    blocks: Blocks,
    reciprocals: Blocks,
}

impl Cone {
    pub fn new(n: usize, coordinates: &[f64]) -> Option<Self> {
        let reach = |i| coordinates.iter().skip(i).step_by(n).fold(0.0, |most: f64, &x| most.max(x));
        let weights: Vec<f64> = (0..n).map(|i| 1.0 / reach(i)).collect();
        weights.iter().all(|weight| weight.is_finite()).then(|| {
            let (blocks, reciprocals) = (Blocks::new(n, 0.0), Blocks::new(n, f32::MAX));
            let mut cone = Self { n, weights, reach: vec![(0.0, 0); n], vertices: Vec::new(), blocks, reciprocals };
            coordinates.chunks(n).for_each(|x| cone.push(x));
            cone
        })
    }

    pub fn scale(&self, x: &[f64]) -> Vec<f64> {
        x.iter().zip(&self.weights).map(|(x, weight)| x * weight).collect()
    }

    pub fn push(&mut self, x: &[f64]) {
        let (x, v) = (self.scale(x), self.count());
        self.reach.iter_mut().zip(&x).filter(|(reach, x)| **x > reach.0).for_each(|(reach, &x)| *reach = (x, v));
        self.blocks.push(x.iter().copied());
        self.reciprocals.push(x.iter().map(|x| 1.0 / x.max(1e-30)));
        self.vertices.extend(x);
    }

    fn count(&self) -> usize {
        self.vertices.len() / self.n
    }

    fn vertex(&self, v: usize) -> &[f64] {
        &self.vertices[v * self.n..][..self.n]
    }

    pub fn spanning(&self) -> Vec<Term> {
        let owners: std::collections::BTreeSet<usize> = self.reach.iter().map(|reach| reach.1).collect();
        owners.into_iter().map(|v| Term::real(v, 1.0)).collect()
    }

    pub fn locate(&self, x: &[f64], slack: f64) -> Solved {
        let x: Vec<f64> =
            self.scale(x).iter().enumerate().map(|(i, x)| (x - UNCOVERED * generic(i)).max(0.0)).collect();
        if x.iter().zip(&self.reach).any(|(x, reach)| *x > reach.0 * (1.0 + slack)) {
            return (Some(Place::Outside), self.n as u64);
        }
        let mut work = 300 + self.blocks.len() * self.n / 3;
        if largest(&x) == 0.0 {
            return (Some(Place::Inside(Vec::new())), work as u64);
        }
        let vertex = most_dominant(self, &x.iter().map(|&x| x as f32).collect::<Vec<_>>()).min(self.count() - 1);
        let ratios = || x.iter().zip(self.vertex(vertex)).map(|(x, v)| x / v.max(1e-300));
        let (row, ratio) = (argmax(ratios()), ratios().fold(0.0, f64::max));
        if ratio < COMFORTABLE.min(1.0 - slack) {
            return (Some(Place::Inside(vec![Term::real(vertex, ratio)])), work as u64);
        }
        let place = Tableau::new(self, &x, vertex, row).and_then(|mut tableau| tableau.run(slack, &mut work));
        (place, work as u64)
    }
}

/// The vertex of which the smallest multiple dominates x.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
fn most_dominant(cone: &Cone, x: &[f32]) -> usize {
    let leaders = cone.reciprocals.best(
        0..cone.blocks.len(),
        #[inline(always)]
        |strips: &[Strip]| {
            let mut least = [0.0f32; 16];
            for (strip, &x) in strips.iter().zip(x) {
                least = from_fn(|k| if -x * strip.0[k] < least[k] { -x * strip.0[k] } else { least[k] });
            }
            Strip(least)
        },
    );
    leaders.top().0
}

/// The vertices with the greatest prices under a sparse dual vector.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
fn leading(cone: &Cone, y: &[(usize, f32)]) -> Vec<(usize, f32)> {
    let leaders = cone.blocks.best(
        0..cone.blocks.len(),
        #[inline(always)]
        |strips: &[Strip]| {
            let mut sum = Strip::default();
            for &(row, y) in y {
                sum = sum.plus_multiple(y, &strips[row]);
            }
            sum
        },
    );
    leaders.iter().collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Variable {
    Vertex(usize),
    /// The surplus of a row.
    Surplus(usize),
}

struct Tableau<'a> {
    cone: &'a Cone,
    x: &'a [f64],
    basis: Vec<Variable>,
    values: Vec<f64>,
    /// The tight rows, each with its column of the inverse. Any other row's column is minus a unit vector.
    tight: Vec<(usize, Vec<f64>)>,
}

impl<'a> Tableau<'a> {
    fn new(cone: &'a Cone, x: &'a [f64], vertex: usize, row: usize) -> Option<Self> {
        let (basis, values) = ((0..cone.n).map(Variable::Surplus).collect(), x.iter().map(|x| -x).collect());
        let mut tableau = Self { cone, x, basis, values, tight: Vec::new() };
        (cone.vertex(vertex)[row] > 1e-30).then(|| {
            tableau.exchange(Variable::Vertex(vertex), &tableau.solve(cone.vertex(vertex)), row);
            tableau
        })
    }

    /// B⁻¹·column.
    fn solve(&self, column: &[f64]) -> Vec<f64> {
        let own = |variable: &Variable| if let Variable::Surplus(row) = *variable { -column[row] } else { 0.0 };
        let mut solution: Vec<f64> = self.basis.iter().map(own).collect();
        self.tight.iter().for_each(|(row, inverse)| add_multiple(&mut solution, column[*row], inverse));
        solution
    }

    fn exchange(&mut self, entering: Variable, direction: &[f64], position: usize) {
        self.tight.retain(|(row, _)| Variable::Surplus(*row) != entering);
        if let Variable::Surplus(row) = std::mem::replace(&mut self.basis[position], entering) {
            self.tight.push((row, (0..direction.len()).map(|k| if k == position { -1.0 } else { 0.0 }).collect()));
        }
        for column in self.tight.iter_mut().map(|(_, column)| column).chain([&mut self.values]) {
            let step = column[position] / direction[position];
            add_multiple(column, -step, direction);
            column[position] = step;
        }
    }

    /// The basic vertices, with their positions.
    fn support(&self) -> Vec<(usize, usize)> {
        let vertex = |(position, variable): (usize, &Variable)| {
            if let Variable::Vertex(v) = *variable { Some((position, v)) } else { None }
        };
        self.basis.iter().enumerate().filter_map(vertex).collect()
    }

    fn run(&mut self, slack: f64, work: &mut usize) -> Option<Place> {
        let (cone, mut working) = (self.cone, Vec::new());
        for _ in 0..40 * cone.n.min(cone.count()) + 100 {
            let support = self.support();
            let total = |column: &[f64]| support.iter().map(|&(position, _)| column[position]).sum::<f64>();
            let objective = total(&self.values);
            if objective < COMFORTABLE.min(1.0 - slack) {
                return self.finish(slack);
            }
            *work += 200 + (cone.n + working.len()) * (support.len() + 2);
            let y: Vec<(usize, f64)> = self.tight.iter().map(|(row, column)| (*row, total(column))).collect();
            let price = |v: usize| y.iter().map(|&(row, y)| y * cone.vertex(v)[row]).sum::<f64>();
            let best = |vertices: &mut dyn Iterator<Item = usize>| {
                vertices.map(|v| (v, price(v))).fold((0, 0.0), |best, next| if next.1 > best.1 { next } else { best })
            };
            let (loosest, (mut vertex, mut reach)) =
                (argmax(y.iter().map(|(_, y)| -y)), best(&mut working.iter().copied()));
            let loose = y.get(loosest).map_or(0.0, |(_, y)| -y);
            let entering = if loose > FINE_PRICE.max(reach - 1.0) {
                Variable::Surplus(y[loosest].0)
            } else {
                if reach < 1.0 + 1e-3 && loose <= FINE_PRICE {
                    let leaders = leading(cone, &y.iter().map(|&(row, y)| (row, y as f32)).collect::<Vec<_>>());
                    *work += cone.blocks.len() * (y.len() + 4) / 2;
                    working.extend(leaders.iter().filter(|leader| leader.1 > 1.0).map(|leader| leader.0));
                    (vertex, reach) = best(&mut leaders.iter().map(|leader| leader.0).filter(|&v| v < cone.count()));
                    if objective > reach * (1.0 + 1e-4 + slack) {
                        return Some(Place::Outside);
                    }
                    if objective < 1.0 - 1e-6 - slack && reach < 1.0 + 1e-5 {
                        return self.finish(slack);
                    }
                    if reach <= 1.0 + FINE_PRICE {
                        *work += cone.count() * y.len();
                        (vertex, reach) = best(&mut (0..cone.count()));
                    }
                }
                if reach <= 1.0 + FINE_PRICE {
                    return self.finish(slack);
                }
                Variable::Vertex(vertex)
            };
            let direction = match entering {
                Variable::Vertex(v) => self.solve(cone.vertex(v)),
                Variable::Surplus(_) => crate::numeric::scaled(&self.tight[loosest].1, -1.0),
            };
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
        blocking()
            .filter(|&k| self.values[k] <= limit * direction[k] * (1.0 + 1e-15))
            .max_by(|&a, &b| direction[a].total_cmp(&direction[b]))
    }

    /// Refines the solution, and checks that it covers x. None if it does not.
    fn finish(&mut self, slack: f64) -> Option<Place> {
        let support = self.support();
        let uncovered = |values: &[f64]| {
            let mut rest = self.x.to_vec();
            support
                .iter()
                .for_each(|&(position, v)| add_multiple(&mut rest, -values[position].max(0.0), self.cone.vertex(v)));
            rest
        };
        let mut values = self.values.clone();
        add_multiple(&mut values, 1.0, &self.solve(&uncovered(&self.values)));
        let terms: Vec<Term> = support.iter().map(|&(position, v)| Term::real(v, values[position].max(0.0))).collect();
        let rest: Vec<f64> = uncovered(&values).iter().map(|x| x.max(0.0)).collect();
        let room = (1.0 - super::weight(&terms)).max(0.0);
        (dot(&rest, &rest).sqrt() < 1e-12 + 1e-6 * room).then(|| Place::of(terms, slack))
    }
}
