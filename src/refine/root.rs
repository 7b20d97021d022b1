//! Newton's method on an eigenpair, with one inverse of the Jacobian for all the steps.

use super::floats::{exponent, floats, part_of_product};
use super::jacobian::InverseJacobian;
use super::perron::Perron;
use crate::deadline::Deadline;
use crate::numeric::eigen::Eigenpair;
use crate::numeric::precise::Precise;
use crate::numeric::radius::forms_products;
use crate::numeric::{Doubles, argmax, convert};
use crate::work::Work;
use jsr_verify::format::{self, Evidence, Index, Number};
use rug::Float;
use rug::float::Round;

/// Bits for a value of 30 digits, with some to spare.
pub const VALUE_BITS: u32 = 124;
/// Inverting a Jacobian at high precision takes over a second in a higher dimension.
const MOST_PRECISE_DIMENSION: usize = 200;
/// The contracted vector needs no more, since the Neumann series gives no more.
const CONTRACTED_DIGITS: u8 = 14;

#[derive(Clone)]
pub struct Root {
    pub pair: Eigenpair,
    /// The product is divided by this number to the power of its length.
    pub scale: Number,
    /// One part, or two if the pair is complex.
    pub eigenvalue: Vec<Float>,
    pub vector: Vec<Float>,
    /// The coordinate that keeps its value.
    pivot: usize,
    /// None for a large non-negative family, which needs only products with vectors.
    inverse: Option<InverseJacobian>,
    /// The balancing factor.
    pub size: f64,
    /// Bits that the Jacobian's condition costs.
    pub lost_bits: u32,
}

impl Root {
    /// Refines a pair until it is good to the last bit of a double. None if Newton's method fails, as it does for
    /// most multiple eigenvalues.
    pub fn new(pair: Eigenpair, doubles: &Doubles, precise: &Precise, deadline: &Deadline) -> Option<Self> {
        let parts = if pair.complex { 2 } else { 1 };
        let is_perron = doubles.nonnegative && !forms_products(doubles) && pair.eigenvalue == 1.0.into();
        let weight = |i: usize| pair.vector[i].abs() * if is_perron { pair.dual[i] } else { 1.0 };
        let guess = Self {
            scale: convert::rounded(&doubles.true_value(pair.radius), convert::DOUBLE_DIGITS.into(), Round::Nearest),
            eigenvalue: floats(&[pair.eigenvalue.re, pair.eigenvalue.im][..parts]),
            vector: floats(&pair.vector),
            pivot: argmax((0..pair.vector.len() / parts).map(weight)),
            inverse: None,
            size: 1.0,
            lost_bits: 0,
            pair,
        };
        if is_perron {
            return Some(guess);
        }
        let refined_with = |inverse: InverseJacobian| {
            let mut root = guess.clone();
            root.lost_bits = inverse.lost_bits;
            root.inverse = Some(inverse);
            root.refine(doubles, precise, deadline)?;
            root.follow_with_the_inverse();
            root.pair.vector = root.vector.iter().map(Float::to_f64).collect();
            // The pivot's row of the inverse is minus the left eigenvector.
            root.pair.dual = root.inverse.as_ref()?.rows[root.pivot].iter().map(|y| -y.to_f64()).collect();
            Some(root)
        };
        InverseJacobian::in_doubles(doubles, &guess.pair, &guess.slots())
            .and_then(refined_with)
            .or_else(|| refined_with(guess.precise_inverse(precise, deadline)?))
    }

    /// What it has cost beyond a root whose Jacobian doubles resolve.
    pub fn further_work(&self) -> Work {
        /// For each n³: a product with each unit vector, and the elimination.
        const STEP: Work = Work::nanoseconds(100);
        let is_precise = self.inverse.as_ref().is_some_and(InverseJacobian::is_precise);
        if is_precise { STEP * (self.vector.len().pow(3) * (self.pair.word.len() + 1)) } else { Work::ZERO }
    }

    /// The averaged modulus of the eigenvalue, in the unit of the doubles.
    pub fn radius(&self, doubles: &Doubles) -> f64 {
        let square = self.eigenvalue.iter().fold(Float::new(VALUE_BITS), |sum, part| sum + part.clone().square());
        ((square.root(2 * self.pair.word.len() as u32) * convert::value_of(&self.scale)) >> doubles.unit).to_f64()
    }

    /// The positions among the unknowns that the parts of the eigenvalue take.
    fn slots(&self) -> Vec<usize> {
        (self.pivot..self.vector.len()).step_by(self.vector.len() / self.eigenvalue.len()).collect()
    }

    fn precise_inverse(&self, precise: &Precise, deadline: &Deadline) -> Option<InverseJacobian> {
        let n = self.vector.len();
        if n > MOST_PRECISE_DIMENSION {
            return None;
        }
        let unit = |k: usize| (0..n).map(|i| Float::with_val(precise.bits, u8::from(i == k))).collect::<Vec<_>>();
        let mut columns: Vec<Vec<Float>> =
            (0..n).map(|k| self.shifted(precise, &unit(k), deadline)).collect::<Option<_>>()?;
        for (slot, column) in self.eigenvalue_columns(precise.bits) {
            columns[slot] = column;
        }
        InverseJacobian::precisely(&columns, precise.bits, deadline)
    }

    /// The columns −v and −iv of the Jacobian, each after its place.
    fn eigenvalue_columns(&self, bits: u32) -> Vec<(usize, Vec<Float>)> {
        let entry = |i, part| -Float::with_val(bits, part_of_product(&self.vector, i, part));
        let column = |(part, slot)| (slot, (0..self.vector.len()).map(|i| entry(i, part)).collect());
        self.slots().into_iter().enumerate().map(column).collect()
    }

    /// Moves the inverse from the guess to the refined vector, where that matters.
    fn follow_with_the_inverse(&mut self) {
        let Some(mut inverse) = self.inverse.take_if(|inverse| inverse.is_sensitive()) else { return };
        for (slot, column) in self.eigenvalue_columns(self.vector[0].prec()) {
            inverse.replace_column(slot, &column);
        }
        self.inverse = Some(inverse);
    }

    /// Bx − μx.
    fn shifted(&self, precise: &Precise, x: &[Float], deadline: &Deadline) -> Option<Vec<Float>> {
        let scale = Float::with_val(precise.bits, convert::value_of(&self.scale));
        let mut image = precise.word_image(&self.pair.word, x, &scale, deadline)?;
        for (part, factor) in self.eigenvalue.iter().enumerate() {
            image.iter_mut().enumerate().for_each(|(i, entry)| *entry -= factor * &part_of_product(x, i, part));
        }
        Some(image)
    }

    fn perron<'a>(&'a self, family: &'a Doubles, deadline: &'a Deadline) -> Perron<'a> {
        Perron { family, pair: &self.pair, pivot: self.pivot, deadline }
    }

    /// One step. Returns the correction.
    fn newton_step(&mut self, doubles: &Doubles, precise: &Precise, deadline: &Deadline) -> Option<Vec<Float>> {
        let residual = self.shifted(precise, &self.vector, deadline)?;
        let correction = match &self.inverse {
            Some(inverse) => inverse.apply(&residual),
            None => self.perron(doubles, deadline).correction(&residual)?,
        };
        let slots = self.slots();
        for (i, change) in correction.iter().enumerate() {
            match slots.iter().position(|&slot| slot == i) {
                Some(part) => self.eigenvalue[part] -= change,
                None => self.vector[i] -= change,
            }
        }
        Some(correction)
    }

    /// Iterates to the working precision. None if the corrections do not shrink quickly, or the deadline passes.
    pub fn refine(&mut self, doubles: &Doubles, precise: &Precise, deadline: &Deadline) -> Option<()> {
        /// All in bits. Rounding noise in a residual, beyond the Jacobian's condition.
        const NOISE: i32 = 12;
        /// The next step is expected to gain as much as the last, up to what an inverse in doubles can give.
        const MOST_GAIN: i32 = 40;
        /// With less the iteration has stalled, which is harmless if it is this near the target.
        const LEAST_GAIN: i32 = 6;
        const NEAR_ENOUGH: i32 = 48;
        self.vector.iter_mut().chain(&mut self.eigenvalue).for_each(|x| x.set_prec(precise.bits));
        let target = self.lost_bits as i32 + NOISE - precise.bits as i32;
        let mut previous = None;
        loop {
            let Some(size) = exponent(&self.newton_step(doubles, precise, deadline)?) else { return Some(()) };
            let gain = previous.unwrap_or(0) - size;
            let error = if previous.is_some() { size - gain.clamp(0, MOST_GAIN) } else { size };
            if error <= target {
                return Some(());
            }
            if gain < LEAST_GAIN {
                return (size < target + NEAR_ENOUGH).then_some(());
            }
            previous = Some(size);
        }
    }

    /// The root at its balanced size, as a certificate states it.
    pub fn describe(&self, doubles: &Doubles, deadline: &Deadline) -> Option<format::Root> {
        let mut vector: Vec<Float> = self.vector.iter().map(|x| x.clone() * self.size).collect();
        let evidence = match &self.inverse {
            Some(inverse) => {
                let slots = self.slots();
                let row = |(i, row): (usize, &Vec<Float>)| {
                    let divisor = if slots.contains(&i) { self.size } else { 1.0 };
                    row.iter()
                        .map(|y| convert::rounded(&(y.clone() / divisor), inverse.digits(), Round::Nearest))
                        .collect()
                };
                Evidence::Newton(inverse.rows.iter().enumerate().map(row).collect())
            }
            None => {
                vector.iter_mut().for_each(|x| x.max_mut(&Float::new(f64::MANTISSA_DIGITS)));
                Evidence::Perron(convert::hints(
                    &self.perron(doubles, deadline).contracted_vector()?,
                    CONTRACTED_DIGITS,
                ))
            }
        };
        let top = exponent(&vector)?;
        Some(format::Root {
            eigenvalue: self.eigenvalue.iter().map(|part| convert::above_noise(part, top)).collect(),
            evidence,
            pivot: Index::of(self.pivot),
            product: convert::word(&self.pair.word),
            scale: self.scale.clone(),
            vector: vector.iter().map(|x| convert::above_noise(x, top)).collect(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::attempt::testing::Bench;
    use crate::numeric::eigen;

    fn root(text: &str) -> Option<Root> {
        let bench = Bench::new(text, &[&[0]]);
        let (side, deadline) = (&bench.subject.plain, Deadline::never());
        let pair = eigen::leading(&side.doubles, &[0], bench.candidates.radius(), &deadline).pop()?;
        Root::new(pair, &side.doubles, &Precise::new(&side.family, 200), &deadline)
    }

    /// The eigenvalues are 2·10⁻⁹ apart, so doubles give the eigenvector to 10⁻⁷ only.
    #[test]
    fn the_left_eigenvector_belongs_to_the_refined_vector() {
        let pair = root("{[0.99999999928 0.00000000096; 0.00000000096 0.99999999872]}").unwrap().pair;
        assert!((pair.vector[1] / pair.vector[0] - 0.75).abs() < 1e-15);
        assert!((crate::numeric::dot(&pair.dual, &pair.vector) - 1.0).abs() < 1e-14);
    }

    #[test]
    fn a_complex_eigenvalue_gets_every_bit() {
        let root = root("{[1 -2; 1 1]}").unwrap();
        let imaginary = root.eigenvalue[1].clone() * convert::value_of(&root.scale);
        assert!((imaginary.square() - 2u8).abs() < 1e-50);
    }
}
