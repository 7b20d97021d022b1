//! The body of each node of the graph, with one numbering for all their vertices.

use crate::norm::{Backend, Body, Place, Term};
use crate::numeric::Space;

pub struct Bodies {
    pub space: Space,
    bodies: Vec<Body>,
    /// For each vertex, its node and its position in that body.
    homes: Vec<(usize, u32)>,
    /// For each node, its vertices.
    members: Vec<Vec<u32>>,
}

impl Bodies {
    /// From vertices, each after its node. None unless every node gets a body with interior.
    pub fn new<'a>(space: Space, nodes: usize, vertices: impl Iterator<Item = (usize, &'a [f64])>) -> Option<Self> {
        let mut all = Self { space, bodies: Vec::new(), homes: Vec::new(), members: vec![Vec::new(); nodes] };
        let mut coordinates = vec![Vec::new(); nodes];
        for (node, x) in vertices {
            all.register(node);
            coordinates[node].extend(x);
        }
        let body = |own: Vec<f64>| if own.is_empty() { None } else { Body::new(space, own) };
        all.bodies = coordinates.into_iter().map(body).collect::<Option<_>>()?;
        Some(all)
    }

    fn register(&mut self, node: usize) {
        let v = self.count() as u32;
        self.homes.push((node, self.members[node].len() as u32));
        self.members[node].push(v);
    }

    pub fn count(&self) -> usize {
        self.homes.len()
    }

    pub fn node(&self, v: usize) -> usize {
        self.homes[v].0
    }

    pub fn vertex(&self, v: usize) -> &[f64] {
        let (node, position) = self.homes[v];
        self.bodies[node].vertex(position as usize)
    }

    pub fn push(&mut self, node: usize, x: &[f64]) {
        self.register(node);
        self.bodies[node].push(x);
    }

    /// The bodies of some of the vertices, if each still has interior.
    pub fn subset(&self, keep: &[bool]) -> Option<Self> {
        let kept = (0..self.count()).filter(|&v| keep[v]).map(|v| (self.node(v), self.vertex(v)));
        Self::new(self.space, self.bodies.len(), kept)
    }

    /// Fits the solvers' coordinates to the vertices that there are now.
    pub fn refit(&mut self) {
        self.bodies.iter_mut().for_each(Body::refit);
    }

    /// The point in coordinates that make the body of a node round, so that its length estimates its norm.
    pub fn rounded(&self, node: usize, x: &[f64]) -> Vec<f64> {
        self.bodies[node].rounded(x)
    }

    /// Of the angle between two points, in those coordinates.
    pub fn squared_sine(&self, node: usize, x: &[f64], y: &[f64]) -> f64 {
        1.0 - self.space.alignment(&self.rounded(node, x), &self.rounded(node, y))
    }

    fn renumber(&self, node: usize, terms: &mut [Term]) {
        terms.iter_mut().for_each(|term| term.vertex = self.members[node][term.vertex as usize]);
    }

    /// Vertices that show the interior of a node's body.
    pub fn spanning(&self, node: usize) -> Vec<Term> {
        let mut terms = self.bodies[node].spanning();
        self.renumber(node, &mut terms);
        terms
    }

    /// The place of x in the body of a node, and the work that it took in nanoseconds.
    pub fn locate(&self, node: usize, x: &[f64], slack: f64, backend: Backend) -> (Place, u64) {
        let (mut place, work) = self.bodies[node].locate(x, slack, backend);
        if let Place::Inside(terms) | Place::Boundary(terms) = &mut place {
            self.renumber(node, terms);
        }
        (place, work)
    }

    /// The body of a term's vertex, and the term as that body numbers it.
    fn at_home(&self, term: &Term) -> (&Body, Term) {
        let (node, vertex) = self.homes[term.vertex as usize];
        (&self.bodies[node], Term { vertex, ..*term })
    }

    /// The vector that a term multiplies.
    pub fn point(&self, term: &Term) -> Vec<f64> {
        let (body, term) = self.at_home(term);
        body.point(&term)
    }

    /// x − Σ t_i·v_i.
    pub fn residual(&self, x: &[f64], terms: &[Term]) -> Vec<f64> {
        let mut residual = x.to_vec();
        for (body, term) in terms.iter().map(|term| self.at_home(term)) {
            body.subtract(&term, &mut residual);
        }
        residual
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use jsr_verify::format::Hull;

    #[test]
    fn a_point_is_placed_in_the_body_of_its_node_by_the_common_numbers() {
        let space = Space { hull: Hull::Real, n: 1, conjugates: false };
        let bodies = Bodies::new(space, 2, [(0, &[1.0][..]), (1, &[4.0])].into_iter()).unwrap();
        let place = |node| bodies.locate(node, &[2.0], 1e-9, Backend::Simplex).0;
        let Place::Inside(terms) = place(1) else { panic!("2 lies in [−4, 4]") };
        assert_eq!((place(0), terms[0].vertex), (Place::Outside, 1));
        assert!(bodies.residual(&[2.0], &terms)[0].abs() < 1e-12 && bodies.subset(&[true, false]).is_none());
    }
}
