//! Enclosures of the vertices, computed from their definitions.

use super::root::Eigenpair;
use super::{HEADROOM, Setting};
use crate::arithmetic::ball::Vector;
use crate::arithmetic::digits::digits_for;
use crate::arithmetic::dyadic::Dyadic;
use crate::arithmetic::field::Element;
use crate::arithmetic::interval::Interval;
use crate::error::{At, Condition, Result, require};
use crate::format::{Definition, Hull, Index, Point};
use crate::rules::read;

/// The vertex is exactly its root times all but the leftmost `remaining` factors of the root's product.
#[derive(Clone, Copy)]
pub struct Chain {
    pub root: usize,
    pub remaining: usize,
}

#[derive(Default)]
pub struct Vertices {
    /// On the common grid: v, then in the complex hull i·v, the conjugate of v and i times that.
    table: Vec<Vec<Vector>>,
    /// At the precision of roots, unless the vertex is rounded.
    fine: Vec<Option<Vector>>,
    pub exact: Vec<Option<Vec<Element>>>,
    pub chains: Vec<Option<Chain>>,
    /// The greatest distance of a rounded vertex from its stretched image, and that vertex.
    pub widest_rounding: Option<(Dyadic, usize)>,
}

/// What a definition gives.
struct Defined {
    enclosure: Vector,
    exact: Option<Vec<Element>>,
    chain: Option<Chain>,
}

impl Vertices {
    pub fn define(setting: &Setting, roots: &[Eigenpair], inverse_scale: &Interval) -> Result<Self> {
        let (precision, stretch) = (setting.proof.precision, i64::from(setting.proof.stretch));
        let stretched = inverse_scale + &inverse_scale.shifted(-stretch);
        let stretched = Vector::enclosing(&[stretched], precision.leaves);
        let (mut vertices, mut next_root) = (Self::default(), 0);
        for (v, vertex) in setting.proof.vertices.iter().enumerate() {
            setting.meter.stop.poll()?;
            let mut add = || {
                let defined = match &vertex.definition {
                    Definition::Rounded(parent, letter) => {
                        return vertices.add_rounded(setting, *parent, *letter, &stretched);
                    }
                    Definition::Image(parent, letter) => {
                        vertices.image(setting, roots, *parent, *letter, inverse_scale)?
                    }
                    Definition::Root(_) => {
                        let (root, pair) = (next_root, &roots[next_root]);
                        next_root += 1;
                        let chain = Some(Chain { root, remaining: pair.product.word.len() });
                        Defined { enclosure: pair.vector.clone(), exact: None, chain }
                    }
                    Definition::Explicit(numbers) => {
                        let enclosure = read::vector(numbers, setting.n, precision.roots, setting.meter)?;
                        let values =
                            setting.exact.as_ref().map(|_| read::rationals(numbers, setting.meter)).transpose()?;
                        let exact = values.map(|values| values.iter().map(Element::rational).collect());
                        Defined { enclosure, exact, chain: None }
                    }
                    Definition::Algebraic(entries) => {
                        let exact =
                            setting.exact.as_ref().ok_or_else(|| Condition::Definition.fail("there is no α"))?;
                        let entries = exact.vector(entries, setting.n)?;
                        let parts: Vec<Interval> =
                            entries.iter().map(|x| exact.field.enclose(x)).collect::<Result<_>>()?;
                        Defined {
                            enclosure: Vector::enclosing(&parts, precision.roots),
                            exact: Some(entries),
                            chain: None,
                        }
                    }
                };
                setting.meter.memory(&[setting.n, digits_for(precision.roots), 8])?;
                defined.exact.iter().zip(&setting.exact).try_for_each(|(entries, exact)| exact.field.keep(entries))?;
                let tabulated = setting.tabulated(defined.enclosure.clone())?;
                vertices.push(setting, tabulated, Some(defined.enclosure), defined.exact, defined.chain)
            };
            add().at(|| format!("vertex {}", v + 1))?;
        }
        Ok(vertices)
    }

    fn push(
        &mut self,
        setting: &Setting,
        v: Vector,
        fine: Option<Vector>,
        exact: Option<Vec<Element>>,
        chain: Option<Chain>,
    ) -> Result<()> {
        if v.magnitude() > HEADROOM {
            setting.charge_vertices(1, u32::try_from(v.magnitude() - HEADROOM).unwrap_or(u32::MAX))?;
        }
        self.table.push(match setting.proof.hull {
            Hull::Complex => {
                let (turned, conjugate) = (v.turned(false), v.turned(true));
                let turned_conjugate = conjugate.turned(false);
                vec![v, turned, conjugate, turned_conjugate]
            }
            _ => vec![v],
        });
        self.fine.push(fine);
        self.exact.push(exact);
        self.chains.push(chain);
        Ok(())
    }

    /// Only earlier vertices are in the table, so a definition cannot refer to itself or to a later one.
    fn source(&self, setting: &Setting, parent: Index, letter: Index) -> Result<(usize, usize)> {
        Ok((parent.within(self.table.len(), "earlier vertex")?, letter.within(setting.family.count(), "matrix")?))
    }

    fn add_rounded(&mut self, setting: &Setting, parent: Index, letter: Index, stretched: &Vector) -> Result<()> {
        let ((parent, j), precision) = (self.source(setting, parent, letter)?, setting.proof.precision.leaves);
        let image = setting.coarse[j].apply(&self.tabulated(parent).scaled(stretched).rounded(precision));
        let image = setting.tabulated(image)?;
        self.widest_rounding = self.widest_rounding.take().max(Some((image.radius(), self.table.len())));
        self.push(setting, image.midpoint(), None, None, None)
    }

    fn image(
        &self,
        setting: &Setting,
        roots: &[Eigenpair],
        parent: Index,
        letter: Index,
        factor: &Interval,
    ) -> Result<Defined> {
        let ((parent, j), precision) = (self.source(setting, parent, letter)?, setting.proof.precision.roots);
        setting.fine[j].charge_images(precision, 1, setting.meter)?;
        let source = self.fine[parent].as_ref().unwrap_or(self.tabulated(parent));
        let enclosure = setting.fine[j].apply(&source.times(factor, precision)).rounded(precision);
        let continues = |chain: &Chain| chain.remaining > 1 && roots[chain.root].product.word[chain.remaining - 1] == j;
        let chain =
            self.chains[parent].filter(continues).map(|chain| Chain { remaining: chain.remaining - 1, ..chain });
        let exact =
            setting.exact.as_ref().zip(self.exact[parent].as_ref()).map(|(family, source)| family.image(j, source));
        Ok(Defined { enclosure, exact: exact.transpose()?, chain })
    }

    pub fn count(&self) -> usize {
        self.table.len()
    }

    pub fn tabulated(&self, v: usize) -> &Vector {
        &self.table[v][0]
    }

    /// The point, followed in the complex hull by i times the point. Only a real family has conjugates.
    pub fn point(&self, setting: &Setting, point: Point) -> Result<&[Vector]> {
        let forms = &self.table[Index(point.unsigned_abs()).within(self.count(), "vertex")?];
        if point > 0 {
            return Ok(&forms[..forms.len().min(2)]);
        }
        let free = setting.proof.hull == Hull::Complex && !setting.family.is_complex();
        require!(free, Index, "a conjugate needs the complex hull and a real family");
        Ok(&forms[2..])
    }
}
