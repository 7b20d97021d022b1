//! Which vertex enters the basis: a small working set, refilled by passes over all the vertices.

use super::column::{Column, Field};
use super::prices::{Dual, Group};
use super::vertices::{Vertices, empty_groups};
use crate::norm::work::LpCost;
use pulp::Simd;

/// Beyond this size the working set keeps only leaders whose squared price is still this high.
const MOST_WORKING: usize = 200;
const STILL_USEFUL: f32 = 0.8;
/// Near the optimum, only vertices with such a price are likely to enter. So many are kept for each row.
const SHORTLIST_PRICE: f64 = 0.999;
const SHORTLIST_PER_ROW: usize = 3;
/// The shortlist is renewed when it has no price above this, which is clear of rounding noise.
const WORTHWHILE_PRICE: f64 = 1.0 + 1e-11;

/// Pricing in single precision.
pub struct Coarse<'a, S: Simd> {
    simd: S,
    vertices: &'a Vertices,
    y: Dual,
    working: [Group; 2],
}

impl<'a, S: Simd> Coarse<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, vertices: &'a Vertices, field: Field) -> Self {
        let y = Dual::zero(field, vertices.dimension, vertices.space.conjugates);
        Self { simd, vertices, y, working: empty_groups(vertices.dimension) }
    }

    /// The vertex of the working set with the greatest price.
    #[inline(always)]
    pub fn best_working(&mut self, y: &[f64], work: &mut LpCost) -> Option<usize> {
        self.y.set(y);
        let mut best = None;
        let mut top = f32::MIN;
        for group in self.working.iter().filter(|group| !group.is_empty()) {
            work.add(group.cost(&self.y));
            let leaders = group.leaders(self.simd, &self.y, group.all_blocks());
            if leaders.top > top {
                top = leaders.top;
                best = leaders.best().map(|member| group.vertex(member));
            }
        }
        best
    }

    /// Prices all the vertices and returns the greatest price. The best vertex joins the working set, and so do the
    /// other leaders with a price above `floor`.
    #[inline(always)]
    pub fn refill(&mut self, y: &[f64], floor: f32, work: &mut LpCost) -> f64 {
        self.y.set(y);
        if self.working.iter().map(Group::count).sum::<usize>() > MOST_WORKING {
            self.prune(work);
        }
        let mut top = 0.0f32;
        for group in self.vertices.groups.iter().filter(|group| !group.is_empty()) {
            work.add(group.cost(&self.y));
            let leaders = group.leaders(self.simd, &self.y, group.all_blocks());
            top = top.max(leaders.top);
            for member in leaders.at_least((floor * floor).min(top)) {
                self.admit(group.vertex(member), work);
            }
        }
        top.sqrt().into()
    }

    #[inline(always)]
    pub fn admit(&mut self, vertex: usize, work: &mut LpCost) {
        self.working[self.vertices.group_of(vertex)].push(vertex, self.vertices.vertex(vertex));
        work.add(2 * self.vertices.space.n);
    }

    /// Keeps the leaders of each half of the working set.
    #[inline(always)]
    fn prune(&mut self, work: &mut LpCost) {
        let mut kept = Vec::new();
        for group in &mut self.working {
            let end = group.all_blocks().end;
            for half in [0..end / 2, end / 2..end] {
                let leaders = group.leaders(self.simd, &self.y, half);
                kept.extend(leaders.at_least(STILL_USEFUL).map(|member| group.vertex(member)));
            }
            group.clear();
        }
        for vertex in kept {
            self.admit(vertex, work);
        }
    }
}

/// A column and its price in double precision.
#[derive(Clone, Copy)]
pub struct Offer {
    pub column: Column,
    pub price: f64,
    /// Whether no column at all has a greater price.
    pub is_greatest: bool,
}

/// Pricing in double precision.
pub struct Fine<'a, S: Simd> {
    simd: S,
    vertices: &'a Vertices,
    field: Field,
    shortlist: Vec<usize>,
}

impl<'a, S: Simd> Fine<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, vertices: &'a Vertices, field: Field) -> Self {
        Self { simd, vertices, field, shortlist: Vec::new() }
    }

    /// The best column of the shortlist, or of all vertices if that one gains nothing.
    #[inline(always)]
    pub fn best(&mut self, y: &[f64], work: &mut LpCost) -> Offer {
        let rows = self.vertices.rows(self.field);
        let cost = if self.vertices.has_circles(self.field) { 20 + rows / 2 } else { 5 + rows / 4 };
        let mut best = Offer { column: Column::plain(0), price: 0.0, is_greatest: false };
        work.add(cost * self.shortlist.len());
        for &v in &self.shortlist {
            self.bid(y, v, &mut best);
        }
        if best.price > WORTHWHILE_PRICE {
            return best;
        }

        work.add(cost * self.vertices.count());
        let mut promising = Vec::new();
        for v in 0..self.vertices.count() {
            let price = self.bid(y, v, &mut best);
            if price > SHORTLIST_PRICE {
                promising.push((price, v));
            }
        }
        promising.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.shortlist = promising.iter().take(SHORTLIST_PER_ROW * rows).map(|&(_, v)| v).collect();
        Offer { is_greatest: true, ..best }
    }

    /// Returns the price of a vertex, and takes its column as the best if it is.
    #[inline(always)]
    fn bid(&self, y: &[f64], v: usize, best: &mut Offer) -> f64 {
        let (column, price) = self.vertices.best_column(self.simd, self.field, y, v);
        if price > best.price {
            best.column = column;
            best.price = price;
        }
        price
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::Space;
    use crate::numeric::generic;
    use jsr_verify::format::Hull;

    #[test]
    fn both_precisions_find_the_same_vertex_among_real_and_complex_ones() {
        let is_zero = |k: usize| k % 8 >= 4 && (k / 8).is_multiple_of(2);
        let coordinates: Vec<f64> = (0..8 * 150).map(|k| if is_zero(k) { 0.0 } else { generic(k) - 1.0 }).collect();
        let vertices = Vertices::new(Space { hull: Hull::Complex, n: 8, conjugates: true }, &coordinates).unwrap();
        let simd = pulp::Scalar::new();
        let work = &mut LpCost::default();
        for field in [Field::Real, Field::Complex] {
            let mut coarse = Coarse::new(simd, &vertices, field);
            // Enough refills for the working set to be pruned.
            for round in 0..200 {
                let y: Vec<f64> = (0..vertices.rows(field)).map(|i| 40.0 * (generic(8 * round + i) - 1.0)).collect();
                let offer = Fine::new(simd, &vertices, field).best(&y, work);
                assert!(offer.is_greatest);
                assert!((coarse.refill(&y, 1.0, work) / offer.price - 1.0).abs() < 1e-5);
                let best = coarse.best_working(&y, work).unwrap();
                assert!(vertices.best_column(simd, field, &y, best).1 > offer.price * (1.0 - 1e-5));
            }
        }
    }
}
