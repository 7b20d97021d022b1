//! An eigenpair refined to high precision, with the evidence from which the verifier encloses it.

use crate::numeric::eigen::Eigenpair;
use crate::numeric::precise::Precise;
use crate::numeric::radius::forms_products;
use crate::numeric::{Doubles, add_multiple, argmax, convert, dot, largest, scaled, times_i};
use jsr_verify::format::{self, Evidence, Index, Number};
use nalgebra::DMatrix;
use rug::Float;
use rug::float::Round;

/// Beyond this condition number the inverse of the Jacobian is not computed in doubles.
const ILL_CONDITIONED: f64 = 1e11;

#[derive(Clone)]
enum Solver {
    /// The inverse of the Jacobian, by rows, and the digits of it that matter.
    Newton(Vec<Vec<Float>>, usize),
    /// Products with vectors only, for a large non-negative family.
    Perron,
}

#[derive(Clone)]
pub struct Root {
    pub pair: Eigenpair,
    scale: Number,
    /// One part, or two if the pair is complex.
    eigenvalue: Vec<Float>,
    vector: Vec<Float>,
    pivot: usize,
    solver: Solver,
    /// The balancing factor.
    pub size: f64,
    /// Bits that the Jacobian's condition costs.
    pub lost_bits: u32,
}

fn floats(x: &[f64]) -> Vec<Float> {
    x.iter().map(|&x| Float::with_val(53, x)).collect()
}

fn exponent(x: &[Float]) -> Option<i32> {
    x.iter().filter_map(Float::get_exp).max()
}

impl Root {
    /// Refines a pair until it is good to the last bit of a double. None unless its eigenvalue is simple.
    pub fn new(pair: Eigenpair, doubles: &Doubles, precise: &Precise) -> Option<Self> {
        let (n, parts) = (pair.vector.len(), 1 + usize::from(pair.complex));
        let by_vectors = doubles.nonnegative && !forms_products(doubles) && pair.eigenvalue == 1.0.into();
        let weight = |i: usize| pair.vector[i].abs() * if by_vectors { pair.dual[i] } else { 1.0 };
        let mut root = Self {
            scale: convert::rounded(&doubles.true_value(pair.radius), 17, Round::Nearest),
            eigenvalue: floats(&[pair.eigenvalue.re, pair.eigenvalue.im][..parts]),
            vector: floats(&pair.vector),
            pivot: argmax((0..n / parts).map(weight)),
            solver: Solver::Perron,
            size: 1.0,
            lost_bits: 0,
            pair,
        };
        if by_vectors {
            return Some(root);
        }
        let mut spare = root.clone();
        if root.invert_in_doubles(doubles).and_then(|()| root.refine(doubles, precise)).is_none() {
            spare.invert_precisely(precise).and_then(|()| spare.refine(doubles, precise))?;
            root = spare;
        }
        root.pair.vector = root.vector.iter().map(Float::to_f64).collect();
        if let Solver::Newton(rows, _) = &root.solver {
            // The pivot's row of the inverse is minus the left eigenvector.
            root.pair.dual = rows[root.pivot].iter().map(|y| -y.to_f64()).collect();
        }
        Some(root)
    }

    /// The averaged modulus of the eigenvalue, in the unit of the doubles.
    pub fn radius(&self, doubles: &Doubles) -> f64 {
        let square = self.eigenvalue.iter().fold(Float::new(128), |sum, part| sum + part.clone().square());
        ((square.root(2 * self.pair.word.len() as u32) * convert::value_of(&self.scale)) >> doubles.unit).to_f64()
    }

    /// The positions among the unknowns that the eigenvalue takes.
    fn slots(&self) -> impl Iterator<Item = usize> + use<> {
        (self.pivot..self.vector.len()).step_by(self.vector.len() / self.eigenvalue.len())
    }

    fn invert_in_doubles(&mut self, doubles: &Doubles) -> Option<()> {
        let Eigenpair { word, radius, eigenvalue, vector, complex, .. } = &self.pair;
        let (n, product) = (vector.len(), doubles.product(word, 1.0 / radius));
        let mut jacobian = DMatrix::from_diagonal_element(n, n, -eigenvalue.re);
        for start in (0..n).step_by(doubles.n) {
            let mut block = jacobian.view_mut((start, start), product.shape());
            block += &product;
        }
        for i in (0..n / 2).filter(|_| *complex) {
            jacobian[(i + n / 2, i)] -= eigenvalue.im;
            jacobian[(i, i + n / 2)] += eigenvalue.im;
        }
        for (part, slot) in self.slots().enumerate() {
            let column = if part == 0 { vector.clone() } else { times_i(vector) };
            jacobian.column_mut(slot).copy_from_slice(&scaled(&column, -1.0));
        }
        let inverse = jacobian.clone().lu().try_inverse()?;
        let condition =
            Some(inverse.amax() * jacobian.amax().max(1.0) * (n * n) as f64).filter(|&it| it < ILL_CONDITIONED)?;
        let rows = inverse.transpose().as_slice().chunks(n).map(floats).collect();
        (self.solver, self.lost_bits) = (Solver::Newton(rows, condition.log10() as usize + 4), condition.log2() as u32);
        Some(())
    }

    /// Gauss–Jordan elimination at the working precision, for a Jacobian that doubles do not resolve.
    pub fn invert_precisely(&mut self, precise: &Precise) -> Option<()> {
        let (n, bits) = (self.vector.len(), precise.bits);
        (n <= 200).then_some(())?;
        let unit = |k: usize| (0..n).map(|i| Float::with_val(bits, u8::from(i == k))).collect::<Vec<_>>();
        let mut columns: Vec<Vec<Float>> = (0..n).map(|k| self.shifted(precise, &unit(k))).collect();
        for (part, slot) in self.slots().enumerate() {
            columns[slot] = (0..n).map(|i| -Float::with_val(bits, part_of_product(&self.vector, i, part))).collect();
        }
        let size = columns.iter().filter_map(|column| exponent(column)).max()?.max(0);
        let mut rows: Vec<Vec<Float>> =
            (0..n).map(|i| columns.iter().map(|column| column[i].clone()).chain(unit(i)).collect()).collect();
        for k in 0..n {
            let pivot = (k..n).max_by_key(|&i| rows[i][k].get_exp()).filter(|&i| rows[i][k].is_normal())?;
            rows.swap(k, pivot);
            let own: Vec<Float> = rows[k].iter().map(|x| x.clone() / &rows[k][k]).collect();
            for row in &mut rows {
                let factor = row[k].clone();
                row.iter_mut().zip(&own).skip(k).for_each(|(x, y)| *x -= &factor * y);
            }
            rows[k] = own;
        }
        let rows: Vec<Vec<Float>> = rows.into_iter().map(|mut row| row.split_off(n)).collect();
        self.lost_bits =
            (rows.iter().filter_map(|row| exponent(row)).max()? + size + 2 * (n.ilog2() as i32 + 1)).max(0) as u32;
        self.solver = Solver::Newton(rows, self.lost_bits as usize * 31 / 100 + 5);
        (self.lost_bits + 32 < bits).then_some(())
    }

    /// Bx − μx.
    fn shifted(&self, precise: &Precise, x: &[Float]) -> Vec<Float> {
        let scale = Float::with_val(precise.bits, convert::value_of(&self.scale));
        let mut image = precise.word_image(&self.pair.word, x, &scale);
        for (part, factor) in self.eigenvalue.iter().enumerate() {
            image.iter_mut().enumerate().for_each(|(i, entry)| *entry -= factor * &part_of_product(x, i, part));
        }
        image
    }

    /// Iterates to the working precision. None if the corrections do not shrink quickly.
    pub fn refine(&mut self, doubles: &Doubles, precise: &Precise) -> Option<()> {
        self.vector.iter_mut().chain(&mut self.eigenvalue).for_each(|x| x.set_prec(precise.bits));
        let (target, mut previous) = (self.lost_bits as i32 + 12 - precise.bits as i32, 0);
        loop {
            let residual = self.shifted(precise, &self.vector);
            let correction = match &self.solver {
                Solver::Newton(rows, _) => {
                    let entry =
                        |row: &Vec<Float>| Float::with_val(row[0].prec(), Float::dot(row.iter().zip(&residual)));
                    rows.iter().map(entry).collect()
                }
                Solver::Perron => self.perron_correction(doubles, &residual)?,
            };
            let Some(size) = exponent(&correction) else { return Some(()) };
            let slots: Vec<usize> = self.slots().collect();
            for (i, change) in correction.iter().enumerate() {
                match slots.iter().position(|&slot| slot == i) {
                    Some(part) => self.eigenvalue[part] -= change,
                    None => self.vector[i] -= change,
                }
            }
            let gain = previous - size;
            if size - gain.clamp(0, 40) * i32::from(previous != 0) <= target {
                return Some(());
            }
            if gain < 6 {
                return (size < target + 48).then_some(());
            }
            previous = size;
        }
    }

    /// The z with (μ − B)z = b − (y·b)v and z = 0 at the pivot, by the Neumann series.
    fn resolvent(&self, doubles: &Doubles, b: &[f64]) -> Option<Vec<f64>> {
        let Eigenpair { word, radius, vector, dual, .. } = &self.pair;
        let mut z = b.to_vec();
        for step in 0..4000 {
            let mut next = doubles.word_image(word, &z, 1.0 / radius);
            add_multiple(&mut next, 1.0, b);
            if step > 60 {
                next = next.iter().zip(&z).map(|(a, b)| (a + b) / 2.0).collect();
            }
            let along = dot(dual, &next);
            add_multiple(&mut next, -along, vector);
            add_multiple(&mut z, -1.0, &next);
            if largest(&z) <= 1e-14 * largest(&next).max(largest(b)) {
                let along = next[self.pivot] / vector[self.pivot];
                add_multiple(&mut next, -along, vector);
                next[self.pivot] = 0.0;
                return Some(next);
            }
            z = next;
        }
        None
    }

    fn perron_correction(&self, doubles: &Doubles, residual: &[Float]) -> Option<Vec<Float>> {
        let shift = exponent(residual).unwrap_or(0);
        let residual: Vec<f64> = residual.iter().map(|x| (x.clone() >> shift).to_f64()).collect();
        let mut correction = self.resolvent(doubles, &residual)?;
        correction[self.pivot] = dot(&self.pair.dual, &residual);
        Some(correction.iter().map(|&x| Float::with_val(53, -x) << shift).collect())
    }

    pub fn describe(&self, doubles: &Doubles) -> Option<format::Root> {
        let slots: Vec<usize> = self.slots().collect();
        let mut vector: Vec<Float> = self.vector.iter().map(|x| x.clone() * self.size).collect();
        let evidence = match &self.solver {
            Solver::Newton(rows, digits) => {
                let entry = |i: usize, y: &Float| if slots.contains(&i) { y.clone() / self.size } else { y.clone() };
                let row = |(i, row): (usize, &Vec<Float>)| {
                    row.iter().map(|y| convert::rounded(&entry(i, y), *digits, Round::Nearest)).collect()
                };
                Evidence::Newton(rows.iter().enumerate().map(row).collect())
            }
            Solver::Perron => {
                // With this right-hand side, (μ − B)h is 1 off the pivot.
                let mut b = vec![1.0; vector.len()];
                b[self.pivot] -= self.pair.dual.iter().sum::<f64>() / self.pair.dual[self.pivot];
                vector.iter_mut().for_each(|x| x.max_mut(&Float::new(53)));
                Evidence::Perron(convert::hints(
                    &self.resolvent(doubles, &b)?.iter().map(|h| h.max(0.0)).collect::<Vec<_>>(),
                    14,
                ))
            }
        };
        // Entries below the precision are noise, and would only lengthen the certificate.
        let noise = exponent(&vector)? - vector[0].prec() as i32 - 8;
        let number =
            |x: &Float| if x.get_exp().is_some_and(|own| own > noise) { convert::full(x) } else { Number::ZERO };
        Some(format::Root {
            eigenvalue: self.eigenvalue.iter().map(number).collect(),
            evidence,
            pivot: Index::of(self.pivot),
            product: convert::word(&self.pair.word),
            scale: self.scale.clone(),
            vector: vector.iter().map(number).collect(),
        })
    }
}

/// Entry i of x for part 0, and of i·x for part 1.
fn part_of_product(x: &[Float], i: usize, part: usize) -> Float {
    match (part, i.checked_sub(x.len() / 2)) {
        (0, _) => x[i].clone(),
        (_, None) => -x[i + x.len() / 2].clone(),
        (_, Some(real)) => x[real].clone(),
    }
}
