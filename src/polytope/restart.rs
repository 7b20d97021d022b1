//! The spectral radius criterion: better products show as sub-words of the paths that keep growing.

use super::{Growth, Origin};
use crate::candidates::beam::{Visit, promising_subwords};
use crate::numeric::{argmax, dot};

/// Steps of a path that are looked at.
const LONGEST_PATH: usize = 600;

impl Growth {
    fn parent(&self, v: usize) -> Option<(usize, usize)> {
        if let Origin::Image { parent, letter, .. } = self.origins[v] { Some((parent, letter)) } else { None }
    }

    /// The word that takes its seed to a vertex.
    pub fn word_to(&self, v: usize) -> Vec<usize> {
        std::iter::successors(self.parent(v), |&(parent, _)| self.parent(parent)).map(|(_, letter)| letter).collect()
    }

    /// For each vertex, the number of images from its seed.
    pub fn depths(&self) -> Vec<usize> {
        (0..self.body.count()).fold(Vec::new(), |mut depths, v| {
            depths.push(self.parent(v).map_or(0, |(parent, _)| depths[parent] + 1));
            depths
        })
    }

    /// The deepest vertex, and the newer one that sticks out furthest.
    pub fn suspects(&self) -> Vec<usize> {
        let newer = self.body.count() * 2 / 3;
        let size = |v| Some(self.body.rounded(self.body.vertex(v))).map_or(0.0, |x| dot(&x, &x));
        let mut suspects = vec![
            argmax(self.depths().iter().map(|&depth| depth as f64)),
            newer + argmax((newer..self.body.count()).map(size)),
        ];
        suspects.dedup();
        suspects
    }

    /// The most promising sub-words of the path to a vertex.
    pub fn subwords(&self, v: usize, most: usize) -> Vec<Vec<usize>> {
        let chain = std::iter::successors(Some(v), |&v| self.parent(v).map(|(parent, _)| parent)).take(LONGEST_PATH);
        let visit = |v| {
            Visit::new(self.parent(v).map_or(0, |(_, letter)| letter), &self.body.rounded(self.body.vertex(v)), 0.0)
        };
        let mut path: Vec<Visit> = chain.map(visit).collect();
        path.reverse();
        promising_subwords(&path, most, LONGEST_PATH)
    }
}
