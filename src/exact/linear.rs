//! Gaussian elimination over any exact field.

use crate::work::Work;
use rug::Rational;

pub trait Field {
    type Element: Clone;
    fn integer(&self, value: i64) -> Self::Element;
    fn is_zero(&self, x: &Self::Element) -> bool;
    fn multiply(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// x −= a·b.
    fn subtract_product(&self, x: &mut Self::Element, a: &Self::Element, b: &Self::Element);
    /// For an element that is not zero.
    fn invert(&self, x: &Self::Element) -> Self::Element;

    fn negate(&self, x: &Self::Element) -> Self::Element {
        self.multiply(x, &self.integer(-1))
    }

    /// y −= factor·x.
    fn subtract_multiple(&self, y: &mut [Self::Element], factor: &Self::Element, x: &[Self::Element]) {
        if !self.is_zero(factor) {
            y.iter_mut()
                .zip(x)
                .filter(|(_, x)| !self.is_zero(x))
                .for_each(|(y, x)| self.subtract_product(y, factor, x));
        }
    }

    fn scaled(&self, x: &[Self::Element], factor: &Self::Element) -> Vec<Self::Element> {
        x.iter().map(|x| self.multiply(x, factor)).collect()
    }

    fn unit(&self, n: usize, index: usize) -> Vec<Self::Element> {
        (0..n).map(|i| self.integer((i == index).into())).collect()
    }
}

pub struct Rationals;

/// The work of one multiplication and subtraction on numbers like these. The gcd is most of it.
pub fn step_cost<'a>(numbers: impl IntoIterator<Item = &'a Rational>) -> Work {
    const ONE_WORD: Work = Work::nanoseconds(100);
    /// Between linear and quadratic, for the sizes that occur.
    const GROWTH: f64 = 1.4;
    let bits = numbers.into_iter().map(|x| x.numer().significant_bits() + x.denom().significant_bits()).max();
    ONE_WORD.scaled(1.0 + (f64::from(bits.unwrap_or(0)) / 64.0).powf(GROWTH))
}

impl Field for Rationals {
    type Element = Rational;

    fn integer(&self, value: i64) -> Rational {
        value.into()
    }

    fn is_zero(&self, x: &Rational) -> bool {
        x.is_zero()
    }

    fn multiply(&self, a: &Rational, b: &Rational) -> Rational {
        (a * b).into()
    }

    fn subtract_product(&self, x: &mut Rational, a: &Rational, b: &Rational) {
        *x -= Rational::from(a * b);
    }

    fn invert(&self, x: &Rational) -> Rational {
        x.clone().recip()
    }
}

/// The span of some rows, in reduced echelon form.
pub struct Echelon<'a, F: Field> {
    field: &'a F,
    /// Pivots lie in the first `width` columns; any others are carried along.
    width: usize,
    /// Each row with its pivot column.
    pub rows: Vec<(usize, Vec<F::Element>)>,
}

impl<'a, F: Field> Echelon<'a, F> {
    pub fn new(field: &'a F, width: usize) -> Self {
        Self { field, width, rows: Vec::new() }
    }

    pub fn is_full(&self) -> bool {
        self.rows.len() == self.width
    }

    /// False if the row, in its first columns, is in the span already.
    pub fn insert(&mut self, mut row: Vec<F::Element>) -> bool {
        let field = self.field;
        for (pivot, other) in &self.rows {
            let factor = row[*pivot].clone();
            field.subtract_multiple(&mut row, &factor, other);
        }
        let Some(pivot) = row[..self.width].iter().position(|x| !field.is_zero(x)) else { return false };
        let row = field.scaled(&row, &field.invert(&row[pivot]));
        for (_, other) in &mut self.rows {
            let factor = other[pivot].clone();
            field.subtract_multiple(other, &factor, &row);
        }
        self.rows.push((pivot, row));
        true
    }

    pub fn free_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.width).filter(|&column| self.rows.iter().all(|(pivot, _)| *pivot != column))
    }

    /// A basis of the vectors that every row annihilates, one for each free column.
    pub fn kernel(&self) -> Vec<Vec<F::Element>> {
        let vector = |free: usize| {
            let mut x = self.field.unit(self.width, free);
            self.rows.iter().for_each(|(pivot, row)| x[*pivot] = self.field.negate(&row[free]));
            x
        };
        self.free_columns().map(vector).collect()
    }

    /// For rows that end in their right-hand side: the solution with every free unknown zero.
    pub fn solution(&self) -> Vec<F::Element> {
        let mut x = vec![self.field.integer(0); self.width];
        self.rows.iter().for_each(|(pivot, row)| x[*pivot] = row[self.width].clone());
        x
    }

    /// For the rows of a square matrix, each followed by the same row of the identity. None if it is singular.
    pub fn into_inverse(mut self) -> Option<Vec<Vec<F::Element>>> {
        self.rows.sort_by_key(|(pivot, _)| *pivot);
        self.is_full().then(|| self.rows.into_iter().map(|(_, mut row)| row.split_off(self.width)).collect())
    }
}

pub fn inverse<F: Field>(field: &F, rows: &[Vec<F::Element>]) -> Option<Vec<Vec<F::Element>>> {
    let mut echelon = Echelon::new(field, rows.len());
    for (i, row) in rows.iter().enumerate() {
        echelon.insert([row.clone(), field.unit(rows.len(), i)].concat());
    }
    echelon.into_inverse()
}

/// For the rows of a square matrix.
pub fn transposed<T: Clone>(rows: &[Vec<T>]) -> Vec<Vec<T>> {
    (0..rows.len()).map(|column| rows.iter().map(|row| row[column].clone()).collect()).collect()
}
