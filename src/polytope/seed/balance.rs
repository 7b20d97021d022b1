//! Balancing: sizes α for the roots at which no root's orbit crosses another root's eigenplane.
//!
//! The conditions α_i·q_ij < α_j are differences of logarithms, so longest paths solve this LP exactly. They
//! also show which roots leave no slack between them, and so can only be tied.

use super::orbit::{Located, cycle, sample};
use crate::candidates::cycle_gain;
use crate::numeric::eigen::Eigenpair;
use crate::numeric::{Doubles, Space, dot};
use crate::settings::Tuning;
use rayon::prelude::*;

/// A root whose cycle loses less than this share is balanced like an s.m.p.
pub const STRONG: f64 = 1e-6;

type Points = Vec<Located>;

/// q_ij was seen to be at least this.
#[derive(Debug, Clone, Copy)]
pub struct Crossing {
    pub from: usize,
    pub to: usize,
    pub reach: f64,
}

/// Samples of a root's orbit, and of its eigenplane's orbit under the transposes. Each starts with its cycle.
struct Orbits {
    points: Points,
    planes: Points,
}

impl Orbits {
    fn new(family: &Doubles, factor: f64, pair: &Eigenpair) -> Self {
        let reversed: Vec<usize> = pair.word.iter().rev().copied().collect();
        let adjoint = family.transposed();
        let orbit = |family, word, x| sample(family, factor, cycle(family, factor, word, x), |it| dot(&it.x, &it.x));
        let (points, planes) =
            rayon::join(|| orbit(family, &pair.word, &pair.vector), || orbit(&adjoint, &reversed, &pair.dual));
        Self { points, planes }
    }

    /// q_ij from this root to the other: the deep part of either orbit meets the first `shallow` of the other.
    fn reach(&self, other: &Self, space: Space, shallow: usize) -> f64 {
        let most = |points: &[Located], planes: &[Located]| {
            let pairs = points.iter().flat_map(|point| planes.iter().map(move |plane| (point, plane)));
            let at_one_node = pairs.filter(|(point, plane)| point.node == plane.node);
            at_one_node.map(|(point, plane)| space.reach(&plane.x, &point.x)).fold(0.0, f64::max)
        };
        let shallow_points = &self.points[..self.points.len().min(shallow)];
        let shallow_planes = &other.planes[..other.planes.len().min(shallow)];
        most(&self.points, shallow_planes).max(most(shallow_points, &other.planes))
    }
}

pub struct Balanced {
    /// None for a root whose size another one fixes.
    pub sizes: Vec<Option<f64>>,
    pub strong: Vec<bool>,
    /// Points of the strong roots' orbits, and functionals that must stay below 1 on the polytope.
    pub points: Points,
    pub planes: Points,
    /// Those of the functionals that belong to the points of the cycles.
    pub root_planes: Points,
}

/// `seen` has the crossings of earlier polytopes.
pub fn balance(
    family: &Doubles,
    space: Space,
    factor: f64,
    pairs: &[Eigenpair],
    seen: &[Crossing],
    tuning: &Tuning,
) -> Balanced {
    let orbits: Vec<Orbits> = pairs.par_iter().map(|pair| Orbits::new(family, factor, pair)).collect();
    let q = reaches(&orbits, space, seen);
    let best = pairs.iter().map(|pair| pair.radius).fold(0.0, f64::max);
    let strong: Vec<bool> = pairs.iter().map(|pair| cycle_gain(&pair.word, pair.radius, best) > 1.0 - STRONG).collect();
    let strong_sizes = strong_sizes(&q, &strong, tuning.epsilon);
    let size =
        |i: usize| if strong[i] { strong_sizes[i] } else { Some(weak_size(&q, i, &strong_sizes, tuning.nearly_size)) };
    let sizes = (0..pairs.len()).map(size).collect();

    let mut balanced = Balanced { sizes, strong, points: Vec::new(), planes: Vec::new(), root_planes: Vec::new() };
    for ((pair, own), size) in pairs.iter().zip(&orbits).zip(strong_sizes) {
        let Some(size) = size else { continue };
        balanced.points.extend(own.points.iter().map(|x| x.scaled(size)));
        balanced.planes.extend(own.planes.iter().map(|y| y.scaled(1.0 / size)));
        balanced.root_planes.extend(own.planes[..pair.word.len()].iter().map(|y| y.scaled(1.0 / size)));
    }
    balanced
}

/// The matrix q of the paper.
fn reaches(orbits: &[Orbits], space: Space, seen: &[Crossing]) -> Vec<Vec<f64>> {
    /// Shared among the roots, so that the cost is linear in their number.
    const SHALLOW_POINTS: usize = 100;
    let shallow = (SHALLOW_POINTS / orbits.len().max(1)).max(2);
    let entry = |i: usize, j: usize| if i == j { 1.0 } else { orbits[i].reach(&orbits[j], space, shallow) };
    let mut q: Vec<Vec<f64>> = (0..orbits.len()).map(|i| (0..orbits.len()).map(|j| entry(i, j)).collect()).collect();
    for crossing in seen {
        if let Some(own) = q.get_mut(crossing.from).and_then(|row| row.get_mut(crossing.to)) {
            *own = own.max(crossing.reach);
        }
    }
    q
}

/// Sizes in the middle of what the longest paths allow, so that each condition that can have slack has some. Two
/// roots are tied if the conditions between them leave less than `slack`.
fn strong_sizes(q: &[Vec<f64>], strong: &[bool], slack: f64) -> Vec<Option<f64>> {
    /// A reach of zero would allow any ratio. It is raised so far that two steps through it still leave this room.
    const ROOM: f64 = 1e-2;
    let members: Vec<usize> = (0..q.len()).filter(|&i| strong[i]).collect();
    let floor = ROOM / q.iter().flatten().copied().fold(1.0, f64::max).powi(2);
    let mut paths: Vec<Vec<f64>> = q.iter().map(|row| row.iter().map(|q| q.max(floor).ln()).collect()).collect();
    // Floyd and Warshall's algorithm.
    for &via in &members {
        for &i in members.iter().filter(|&&i| i != via) {
            for &j in members.iter().filter(|&&j| j != via && j != i) {
                paths[i][j] = paths[i][j].max(paths[i][via] + paths[via][j]);
            }
        }
    }
    let mut free: Vec<usize> = Vec::new();
    for &j in &members {
        if free.iter().all(|&i| paths[i][j] + paths[j][i] < -slack) {
            free.push(j);
        }
    }
    let middle = |j: usize| free.iter().map(|&i| paths[i][j] - paths[j][i]).sum::<f64>() / (2 * free.len()) as f64;
    let top = free.iter().map(|&j| middle(j)).fold(f64::NEG_INFINITY, f64::max);
    (0..q.len()).map(|j| free.contains(&j).then(|| (middle(j) - top).exp())).collect()
}

/// A nearly-s.m.p.'s root lies between the size that the strong orbits reach and the size at which its own orbit
/// would cross their planes.
fn weak_size(q: &[Vec<f64>], weak: usize, strong_sizes: &[Option<f64>], nearly_size: f64) -> f64 {
    /// For a root that no plane notices.
    const LARGEST: f64 = 1e3;
    /// A much smaller root would be swallowed, and so be of no use.
    const LEAST_SHARE: f64 = 0.5;
    let placed = || strong_sizes.iter().enumerate().filter_map(|(j, size)| Some((j, (*size)?)));
    let allowed = placed().map(|(j, size)| size / q[weak][j]).fold(LARGEST, f64::min);
    let reached = placed().map(|(j, size)| size * q[j][weak]).fold(0.0, f64::max);
    allowed * (reached / allowed).sqrt().max(LEAST_SHARE).min(nearly_size)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_leave_slack_in_every_condition() {
        let q = [vec![1.0, 4.0, 0.1], vec![0.2, 1.0, 0.5], vec![0.0, 1.5, 1.0]];
        let sizes: Vec<f64> = strong_sizes(&q, &[true; 3], 1e-9).into_iter().map(Option::unwrap).collect();
        for (i, j) in [(0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1)] {
            assert!(sizes[i] * q[i][j] < sizes[j], "from {i} to {j}");
        }
    }

    #[test]
    fn a_root_without_slack_gets_no_size_of_its_own() {
        assert_eq!(strong_sizes(&[vec![1.0, 4.0], vec![0.25, 1.0]], &[true; 2], 1e-9), [Some(1.0), None]);
    }
}
