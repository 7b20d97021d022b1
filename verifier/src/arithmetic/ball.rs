//! Vectors and matrices as an integer midpoint and a radius in the 1-norm, both in units of a power of two.

use super::digits::{Digits, Rows, Sum, digits_for, split, split_word};
use super::dot::BLOCK;
use super::dyadic::{Dyadic, NO_MAGNITUDE, Round};
use super::interval::Interval;
use super::short::Short;
use super::signed;
use crate::error::Result;
use crate::limits::Meter;
use crate::stop::{Stop, to_the_end};
use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};
use rayon::prelude::*;
use std::borrow::Cow;
use std::iter::once;

/// Work below this many columns is not worth handing to another thread.
const PARALLEL_GRAIN: usize = 32;

/// A term of a dot product takes about this many times less time than one of a sum of columns, which skips zeros.
const DOT_ADVANTAGE: usize = 3;

/// For a smaller matrix, laying out the rows takes longer than dot products save.
const FEWEST_DOTS: usize = 6;

/// An entry of a vector that is still to be enclosed. Either form of one number gives the same vector.
pub(crate) enum Entry<'a> {
    Short(Short),
    Enclosed(Cow<'a, Interval>),
}

impl Entry<'_> {
    fn magnitude(&self) -> i64 {
        match self {
            Self::Short(x) => x.magnitude(),
            Self::Enclosed(x) => x.lo.magnitude().max(x.hi.magnitude()),
        }
    }
}

/// Every x with ‖x/2^grid − mid‖₁ ≤ radius.
#[derive(Debug, Clone)]
pub struct Vector {
    mid: Digits,
    radius: BigInt,
    grid: i64,
}

impl Vector {
    pub fn enclosing(entries: &[Interval], precision: u32) -> Self {
        Self::from_entries(&entries.iter().map(|x| Entry::Enclosed(Cow::Borrowed(x))).collect::<Vec<_>>(), precision)
    }

    /// With short entries, the precision is at least 64 bits.
    pub(crate) fn from_entries(entries: &[Entry], precision: u32) -> Self {
        let top = entries.iter().map(Entry::magnitude).max().unwrap_or(NO_MAGNITUDE);
        let grid = if top == NO_MAGNITUDE { 0 } else { top - i64::from(precision) };
        let mut sum = Sum::new(entries.len());
        let mut radius = BigInt::ZERO;
        let mut inexact = 0usize;
        for (index, entry) in entries.iter().enumerate() {
            match entry {
                Entry::Short(x) => inexact += usize::from(!x.place(grid, &mut sum, index)),
                Entry::Enclosed(x) => {
                    let (lo, hi) = (x.lo.on_grid(grid, Round::Down), x.hi.on_grid(grid, Round::Up));
                    let mid = (lo + &hi) >> 1;
                    radius += hi - &mid;
                    sum.set(index, split(&mid).into_iter());
                }
            }
        }
        Self { mid: sum.finish(), radius: radius + inexact, grid }
    }

    pub fn from_integers(values: &[i128]) -> Self {
        Self { mid: Digits::from_words(values), radius: BigInt::ZERO, grid: 0 }
    }

    pub fn unit(len: usize, index: usize) -> Self {
        let mut sum = Sum::new(len);
        sum.set(index, once(1));
        Self { mid: sum.finish(), radius: BigInt::ZERO, grid: 0 }
    }

    pub fn length(&self) -> usize {
        self.mid.length()
    }

    pub fn radius(&self) -> Dyadic {
        Dyadic::new(self.radius.clone(), self.grid)
    }

    /// The one point at the centre.
    pub fn midpoint(self) -> Self {
        Self { radius: BigInt::ZERO, ..self }
    }

    pub fn widened(self, radius: &Dyadic, precision: u32) -> Self {
        let grid = self.magnitude().max(radius.magnitude()) - i64::from(precision);
        let near = self.on_grid(grid);
        Self { radius: near.radius + radius.on_grid(grid, Round::Up), ..near }
    }

    pub fn entry(&self, index: usize, precision: u32) -> Interval {
        let mid = self.mid.entry(index);
        Interval::new(
            Dyadic::new(&mid - &self.radius, self.grid),
            Dyadic::new(mid + &self.radius, self.grid),
            precision,
        )
    }

    /// At least ‖x‖₁.
    pub fn norm(&self) -> Dyadic {
        Dyadic::new(self.mid.norm() + &self.radius, self.grid)
    }

    /// At least the sum of the positive entries.
    pub fn positive_norm(&self) -> Dyadic {
        Dyadic::new(self.mid.positive_norm() + &self.radius, self.grid)
    }

    /// Midpoint entries and the radius are at most 2^magnitude in modulus.
    pub fn magnitude(&self) -> i64 {
        let bits = self.mid.bits().max(self.radius.bits());
        let zero = bits == 0 && self.mid.norm().is_zero();
        // Only zero may be moved to another grid as it is, so nothing else may pass for it.
        if zero { NO_MAGNITUDE } else { (self.grid + signed(bits)).max(NO_MAGNITUDE + 1) }
    }

    /// The caller keeps `grid` within a precision of the magnitude, since a finer one takes more digits.
    pub fn on_grid(self, grid: i64) -> Self {
        let distance = grid.abs_diff(self.grid);
        if distance == 0 || self.magnitude() == NO_MAGNITUDE {
            Self { grid, ..self }
        } else if grid > self.grid {
            let radius = (self.radius >> distance) + 1 + self.mid.length();
            Self { mid: self.mid.shifted_down(distance), radius, grid }
        } else {
            let mut sum = Sum::new(self.length());
            sum.add(split(&(BigInt::one() << distance)).into_iter(), &self.mid, None);
            Self { mid: sum.finish(), radius: self.radius << distance, grid }
        }
    }

    pub fn rounded(self, precision: u32) -> Self {
        match self.magnitude() {
            NO_MAGNITUDE => self.on_grid(0),
            top => {
                let grid = self.grid.max(top - i64::from(precision));
                self.on_grid(grid)
            }
        }
    }

    /// The product with a vector of length one, unrounded.
    pub fn scaled(&self, scalar: &Self) -> Self {
        let mut sum = Sum::new(self.length());
        sum.add(scalar.mid.digits_of(0), &self.mid, None);
        let radius = &self.radius * scalar.mid.norm() + (self.mid.norm() + &self.radius) * &scalar.radius;
        Self { mid: sum.finish(), radius, grid: self.grid + scalar.grid }
    }

    pub fn times(&self, scalar: &Interval, precision: u32) -> Self {
        self.scaled(&Self::enclosing(std::slice::from_ref(scalar), precision)).rounded(precision)
    }

    /// The sum of multiples of vectors of length `len` that all lie on `grid`, unrounded.
    pub fn combination<'a>(len: usize, grid: i64, terms: impl IntoIterator<Item = (i64, &'a Self)>) -> Self {
        let (mut sum, mut weight, mut widest) = (Sum::new(len), 0u128, &BigInt::ZERO);
        for (factor, vector) in terms {
            assert_eq!(vector.grid, grid, "the terms of a combination share a grid");
            sum.add(split_word(factor).into_iter(), &vector.mid, None);
            weight += u128::from(factor.unsigned_abs());
            widest = widest.max(&vector.radius);
        }
        Self { mid: sum.finish(), radius: widest * weight, grid }
    }

    pub fn minus(&self, other: &Self, precision: u32) -> Self {
        let (a, b) = self.aligned_with(other, precision);
        Self::combination(self.length(), a.grid, [(1, &a), (-1, &b)]).rounded(precision)
    }

    /// self + sign·other. Its radius is the sum of the two, where that of `minus` is twice the greater.
    pub(crate) fn plus(&self, sign: i8, other: &Self, precision: u32) -> Self {
        let (a, b) = self.aligned_with(other, precision);
        let sum = Self::combination(self.length(), a.grid, [(1, &a), (sign.into(), &b)]);
        Self { radius: a.radius + b.radius * sign.unsigned_abs(), ..sum }.rounded(precision)
    }

    fn aligned_with(&self, other: &Self, precision: u32) -> (Self, Self) {
        let grid = self.magnitude().max(other.magnitude()) - i64::from(precision);
        (self.clone().on_grid(grid), other.clone().on_grid(grid))
    }

    /// For a complex vector, stored as its real and then its imaginary part: i·x, or the conjugate of x.
    pub fn turned(&self, conjugate: bool) -> Self {
        let (mut sum, half) = (Sum::new(self.length()), self.length() / 2);
        for index in 0..self.length() {
            let target = if conjugate { index } else { (index + half) % self.length() };
            sum.set(target, self.mid.digits_of(index).map(|digit| if index < half { digit } else { -digit }));
        }
        Self { mid: sum.finish(), radius: self.radius.clone(), grid: self.grid }
    }
}

/// The non-zero part of a column, with its rows unless it has them all.
pub type Column = (Option<Vec<u32>>, Vector);

/// Every square matrix whose columns lie within `radius` of these, in units of 2^grid.
#[derive(Debug, Clone)]
pub struct Matrix {
    columns: Vec<(Option<Vec<u32>>, Digits)>,
    radius: BigInt,
    /// The 1-norm of the midpoint.
    norm: BigInt,
    grid: i64,
}

impl Matrix {
    pub fn from_sparse(columns: Vec<Column>, precision: u32) -> Self {
        let top = columns.iter().map(|(_, column)| column.magnitude()).max().unwrap_or(NO_MAGNITUDE);
        let grid = if top == NO_MAGNITUDE { 0 } else { top - i64::from(precision) };
        let mut matrix = Self { columns: Vec::new(), radius: BigInt::ZERO, norm: BigInt::ZERO, grid };
        for (rows, column) in columns {
            let Vector { mid, radius, .. } = column.on_grid(grid);
            matrix.norm = matrix.norm.max(mid.norm());
            matrix.radius = matrix.radius.max(radius);
            matrix.columns.push((rows, mid));
        }
        matrix
    }

    pub fn from_columns(columns: Vec<Vector>, precision: u32) -> Self {
        Self::from_sparse(columns.into_iter().map(|column| (None, column)).collect(), precision)
    }

    /// Charges for `count` products of n×n matrices, of which `held` are in memory at once.
    pub fn charge(n: usize, precision: u32, count: usize, held: usize, meter: &Meter) -> Result<()> {
        let digits = digits_for(precision);
        meter.memory(&[held, n, n + 16, digits + 1, 8])?;
        meter.work(&[count, n + 8, n + 8, n + 8, digits, digits])
    }

    /// Charges for `count` products of this matrix with a vector.
    pub fn charge_images(&self, precision: u32, count: usize, meter: &Meter) -> Result<()> {
        let entries: usize = self.columns.iter().map(|(_, mid)| mid.length() + 16).sum();
        meter.work(&[count, entries + 256, digits_for(precision), digits_for(precision)])
    }

    pub fn size(&self) -> usize {
        self.columns.len()
    }

    /// At least the 1-norm.
    pub fn norm(&self) -> Dyadic {
        Dyadic::new(&self.norm + &self.radius, self.grid)
    }

    pub fn column(&self, index: usize) -> Vector {
        Vector { mid: self.full_column(index).into_owned(), radius: self.radius.clone(), grid: self.grid }
    }

    fn full_column(&self, index: usize) -> Cow<'_, Digits> {
        match &self.columns[index] {
            (None, mid) => Cow::Borrowed(mid),
            (Some(rows), mid) => {
                let mut sum = Sum::new(self.size());
                sum.add(once(1), mid, Some(rows));
                Cow::Owned(sum.finish())
            }
        }
    }

    /// The columns in a row, their radius and their grid, which keeps the 1-norm below 2^110.
    pub(super) fn in_double_words(&self, stop: &Stop) -> Result<(Vec<i128>, u128, i64)> {
        let shift = (&self.norm + &self.radius).bits().saturating_sub(108);
        let mut entries = Vec::with_capacity(self.size() * self.size());
        for index in 0..self.size() {
            stop.poll_seldom()?;
            entries.extend(self.full_column(index).shifted_down(shift).double_words());
        }
        let radius = (&self.radius >> shift) + if shift > 0 { self.size() + 1 } else { 0 };
        Ok((entries, radius.to_u128().expect("it was shifted down to fit"), self.grid + signed(shift)))
    }

    pub fn rounded(&self, precision: u32) -> Self {
        let part = |mid: &Digits| Vector { mid: mid.clone(), radius: self.radius.clone(), grid: self.grid };
        let columns = self.columns.iter().map(|(rows, mid)| (rows.clone(), part(mid).rounded(precision)));
        Self::from_sparse(columns.collect(), precision)
    }

    pub fn shifted(self, bits: i64) -> Self {
        Self { grid: self.grid + bits, ..self }
    }

    /// The product with a vector, unrounded.
    pub fn apply(&self, x: &Vector) -> Vector {
        assert_eq!(x.length(), self.size(), "lengths are checked when a vector is read");
        let mut sum = Sum::new(self.size());
        for (index, (rows, column)) in self.columns.iter().enumerate() {
            sum.add(x.mid.digits_of(index), column, rows.as_deref());
        }
        self.image(sum.finish(), &x.mid, &x.radius, x.grid)
    }

    /// The ball around `product`, which is that of the two midpoints.
    fn image(&self, product: Digits, mid: &Digits, radius: &BigInt, grid: i64) -> Vector {
        let mut radius = (&self.norm + &self.radius) * radius;
        radius += mid.norm() * &self.radius;
        Vector { mid: product, radius, grid: self.grid + grid }
    }

    pub fn times(&self, other: &Self, precision: u32) -> Self {
        to_the_end(|stop| self.times_until(other, precision, stop))
    }

    pub(crate) fn times_until(&self, other: &Self, precision: u32, stop: &Stop) -> Result<Self> {
        Ok(Self::from_columns(self.map_product(other, stop, |_, column| column.rounded(precision))?, precision))
    }

    /// Applies `finish` to the index and the unrounded value of each column of self·other.
    fn map_product<T: Send>(
        &self,
        other: &Self,
        stop: &Stop,
        finish: impl Fn(usize, Vector) -> T + Sync,
    ) -> Result<Vec<T>> {
        assert_eq!(other.size(), self.size(), "sizes are checked when a matrix is read");
        let n = self.size();
        let Some(rows) = self.has_dense_product_with(other).then(|| Rows::new(&self.columns)).flatten() else {
            let column = |index| stop.poll().map(|()| finish(index, self.apply(&other.column(index))));
            return (0..n).into_par_iter().with_min_len(PARALLEL_GRAIN).map(column).collect();
        };
        let multiply = rows.multiplier();
        let block = |block: usize| {
            stop.poll()?;
            let indices = block * BLOCK..n.min((block + 1) * BLOCK);
            let columns: Vec<Cow<Digits>> = indices.clone().map(|index| other.full_column(index)).collect();
            let products = multiply(&columns.iter().map(|column| &**column).collect::<Vec<_>>(), stop)?;
            let images = products.into_iter().zip(&columns).map(|(it, x)| self.image(it, x, &other.radius, other.grid));
            Ok(indices.zip(images).map(|(index, image)| finish(index, image)).collect())
        };
        let blocks = (0..n.div_ceil(BLOCK)).into_par_iter().with_min_len(PARALLEL_GRAIN / BLOCK).map(block);
        Ok(blocks.collect::<Result<Vec<Vec<T>>>>()?.into_iter().flatten().collect())
    }

    /// Whether so few terms of self·other are zero that dot products are the quicker way. Both ways are exact.
    fn has_dense_product_with(&self, other: &Self) -> bool {
        let own: usize = self.columns.iter().map(|(_, mid)| mid.length()).sum();
        let others: usize = other.columns.iter().map(|(_, mid)| mid.nonzero_entries()).sum();
        self.size() >= FEWEST_DOTS
            && own.saturating_mul(others).saturating_mul(DOT_ADVANTAGE) >= self.size().saturating_pow(4)
    }

    pub fn transposed(&self, precision: u32) -> Self {
        let columns: Vec<Vector> = (0..self.size()).map(|index| self.column(index)).collect();
        let row = |row| {
            let mut sum = Sum::new(self.size());
            columns.iter().enumerate().for_each(|(index, column)| sum.set(index, column.mid.digits_of(row)));
            Vector { mid: sum.finish(), radius: &self.radius * self.size(), grid: self.grid }
        };
        Self::from_columns((0..self.size()).map(row).collect(), precision)
    }

    pub fn trace(&self, precision: u32) -> Interval {
        let diagonal = (0..self.size()).map(|index| self.column(index).entry(index, precision));
        diagonal.fold(Interval::integer(0, precision), |sum, entry| &sum + &entry)
    }

    /// At least ‖I − self·other‖₁.
    pub fn inverse_defect(&self, other: &Self, precision: u32) -> Dyadic {
        to_the_end(|stop| self.inverse_defect_until(other, precision, stop))
    }

    pub(crate) fn inverse_defect_until(&self, other: &Self, precision: u32, stop: &Stop) -> Result<Dyadic> {
        let defect = |k, column: Vector| column.minus(&Vector::unit(self.size(), k), precision).norm();
        Ok(self.map_product(other, stop, defect)?.into_iter().max().unwrap_or_default())
    }

    /// Encloses the inverse of `other`, of which this is an approximation. None if that cannot be shown to exist.
    pub fn as_inverse_of(&self, other: &Self, precision: u32) -> Option<Self> {
        to_the_end(|stop| self.as_inverse_until(other, precision, stop))
    }

    pub(crate) fn as_inverse_until(&self, other: &Self, precision: u32, stop: &Stop) -> Result<Option<Self>> {
        let defect = self.inverse_defect_until(other, precision, stop)?;
        if defect > Dyadic::new(1, -1) {
            return Ok(None);
        }
        // With θ ≤ 1/2, the inverse is within θ/(1 − θ)·‖self‖ ≤ 2θ‖self‖.
        let distance = defect.times(&self.norm()).shifted(1).on_grid(self.grid, Round::Up);
        Ok(Some(Self { radius: &self.radius + distance, ..self.clone() }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    #[test]
    fn a_sum_contains_its_ends_and_little_more() {
        let random = &mut ChaCha8Rng::seed_from_u64(1);
        for sign in [1, -1].repeat(500) {
            let [x, y] = [(); 2].map(|()| {
                let lo = Dyadic::new(random.random::<i128>(), random.random_range(-40..40));
                let width = Dyadic::new(random.random_range(0..2), random.random_range(0..160));
                Interval::new(lo.clone(), lo.plus(&width, 1000, Round::Up), 1000)
            });
            let [a, b] = [&x, &y].map(|it| Vector::enclosing(std::slice::from_ref(it), 100));
            let (found, exact) = (a.plus(sign, &b, 100).entry(0, 1000), &x + &(&y * &Interval::integer(sign, 1000)));
            assert!(found.lo <= exact.lo && exact.hi <= found.hi);
            let outer = exact.widened(&x.abs().max(&y.abs()).hi.shifted(-90));
            assert!(outer.lo <= found.lo && found.hi <= outer.hi);
        }
    }
}
