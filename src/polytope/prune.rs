//! The simplified polytope: vertices that later ones have swallowed are dropped, and with them their images.

use super::{Growth, Image, Origin, Tools};
use crate::norm::{Place, Term};

impl Growth {
    /// Drops each vertex that is strictly inside and defines no vertex that stays. The hull is unchanged, so the
    /// images whose witnesses used one are only placed again.
    pub(super) fn prune(&mut self, tools: Tools) {
        let (count, letters) = (self.body.count(), self.family.count());
        let source = |v: usize| match self.origins[v] {
            Origin::Image { parent, letter, exact: false } if v >= self.seeds => Some((parent, letter)),
            _ => None,
        };
        let tested: Vec<(usize, (usize, usize))> = (0..count).filter_map(|v| Some((v, source(v)?))).collect();
        let pairs: Vec<_> = tested.iter().map(|(_, pair)| *pair).collect();
        let mut keep = vec![true; count];
        for ((v, _), place) in tested.iter().zip(self.locate(&pairs, tools)) {
            keep[*v] = !matches!(place, Place::Inside(_));
        }
        for v in (0..count).rev() {
            if let Origin::Image { parent, .. } | Origin::Limit { parent, .. } = self.origins[v] {
                keep[parent] |= keep[v];
            }
        }
        let Some(body) = keep.contains(&false).then(|| self.body.subset(&keep)).flatten() else { return };
        let number: Vec<usize> =
            keep.iter().scan(0, |next, &kept| Some(std::mem::replace(next, *next + usize::from(kept)))).collect();
        let renumber = |terms: &mut Vec<Term>| {
            terms.retain(|term| term.modulus() > 0.0);
            let valid = terms.iter().all(|term| keep[term.vertex as usize]);
            terms.iter_mut().for_each(|term| term.vertex = number[term.vertex as usize] as u32);
            valid
        };
        let waiting = self.queue.drain().into_iter().filter(|&(v, letter)| keep[v] && letter >= letters);
        let mut pending: Vec<_> = waiting.map(|(v, letter)| (number[v], letter)).collect();
        let images = std::mem::take(&mut self.images).into_iter().enumerate().filter(|(k, _)| keep[k / letters]);
        for (k, mut image) in images {
            let valid = match &mut image {
                Image::Pending => false,
                Image::Cycle => true,
                Image::Vertex(v) => {
                    let old = *v;
                    *v = number[old];
                    keep[old]
                }
                Image::Inside(terms) => renumber(terms),
                Image::Boundary(terms, seen) => {
                    *seen = 0;
                    renumber(terms)
                }
            };
            pending.extend((!valid).then_some((number[k / letters], k % letters)));
            self.images.push(if valid { image } else { Image::Pending });
        }
        for origin in &mut self.origins {
            if let Origin::Image { parent, .. } | Origin::Limit { parent, .. } = origin {
                *parent = number[*parent];
            }
        }
        retain(&mut self.origins, &keep);
        retain(&mut self.sources, &keep);
        (self.body, self.prunings) = (body, self.prunings + 1);
        pending.into_iter().for_each(|pair| self.queue.push(pair, 0.0));
    }
}

fn retain<T>(list: &mut Vec<T>, keep: &[bool]) {
    let mut keep = keep.iter();
    list.retain(|_| keep.next() == Some(&true));
}
