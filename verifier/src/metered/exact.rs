//! The family divided by an algebraic number α, and its products with vectors and forms, in exact arithmetic.

use super::hinted::Hinted;
use super::{Calculator, shape};
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::interval::Interval;
use crate::arithmetic::rational::fraction_words;
use crate::error::Result;
use crate::family::Family;
use crate::format::v2::Extension;
use crate::format::{Algebraic, Coefficients, Number};
use crate::graph::Graph;
use num_bigint::BigInt;
use num_rational::BigRational;

/// A list of columns.
pub type ExactMatrix = Vec<Vec<Element>>;

pub struct ExactLetters<'a> {
    /// Q(α), or the extension that also holds the entries.
    pub field: Field<'a>,
    /// The polynomial of α, the ends of its interval, and that interval at the working precision.
    polynomial: Vec<BigInt>,
    interval: [BigRational; 2],
    alpha: Interval,
    /// The entries (row, column, value) of each matrix, not yet divided by α.
    matrices: Vec<Vec<(usize, usize, Element)>>,
    inverse_alpha: Element,
    n: usize,
    graph: &'a Graph,
    calc: Calculator<'a>,
}

impl<'a> Calculator<'a> {
    /// Conditions `sign-change` and `rational` are checked as the field and the entries are made.
    pub fn exact_letters(
        self,
        family: &'a Family,
        algebraic: &Algebraic,
        extension: Option<&Extension>,
    ) -> Result<ExactLetters<'a>> {
        let (own, interval) = self.field(&algebraic.polynomial, &algebraic.interval, algebraic.precision)?;
        let polynomial = own.modulus().to_vec();
        let alpha = own.alpha().clone();
        let (matrices, inverse_alpha, field) = match extension {
            None => (self.rational_matrices(family)?, own.inverse_alpha(), own),
            Some(stated) => {
                let field = self.extension(stated)?;
                let hinted = Hinted::new(&field, stated, self);
                (hinted.matrices(family)?, hinted.inverse_alpha(&polynomial, &interval)?, field)
            }
        };
        let n = family.real_dimension();
        Ok(ExactLetters {
            field,
            polynomial,
            interval,
            alpha,
            matrices,
            inverse_alpha,
            n,
            graph: family.graph(),
            calc: self,
        })
    }

    pub(super) fn field(
        self,
        polynomial: &[Number],
        ends: &[Number; 2],
        precision: u32,
    ) -> Result<(Field<'a>, [BigRational; 2])> {
        let modulus = self.polynomial(polynomial)?.into_coefficients();
        let interval = [self.rational(&ends[0])?, self.rational(&ends[1])?];
        Ok((Field::new(modulus, &interval, self.precision(precision)?, self.meter)?, interval))
    }

    fn rational_matrices(self, family: &Family) -> Result<Vec<Vec<(usize, usize, Element)>>> {
        let matrix = |j| {
            let entries = family.exact_matrix(j, self.meter)?;
            Ok(entries.iter().map(|(row, column, x)| (*row, *column, Element::rational(x))).collect())
        };
        (0..family.count()).map(matrix).collect()
    }

    pub(super) fn element(self, field: &Field, coefficients: &Coefficients) -> Result<Element> {
        field.has_room_for(coefficients.len())?;
        field.element(&self.rationals(coefficients)?)
    }
}

impl ExactLetters<'_> {
    pub fn alpha(&self) -> &Interval {
        &self.alpha
    }

    pub fn polynomial(&self) -> &[BigInt] {
        &self.polynomial
    }

    /// The ends of the interval around α, for a finding to keep.
    pub fn ends(&self) -> Result<[BigRational; 2]> {
        self.calc.meter.memory(&[self.interval.iter().map(fraction_words).sum(), 8])?;
        Ok(self.interval.clone())
    }

    pub fn element(&self, coefficients: &Coefficients) -> Result<Element> {
        self.calc.element(&self.field, coefficients)
    }

    /// A vector for a passing use.
    pub fn vector(&self, entries: &[Coefficients], len: usize) -> Result<Vec<Element>> {
        shape(entries, len, "a vector")?;
        entries.iter().map(|entry| self.field.one_of(len, self.element(entry)?)).collect()
    }

    /// A vertex with algebraic coordinates. This and the next two are kept.
    pub fn vertex(&self, entries: &[Coefficients], len: usize) -> Result<Vec<Element>> {
        self.kept(self.vector(entries, len)?)
    }

    pub fn rational_vertex(&self, numbers: &[Number]) -> Result<Vec<Element>> {
        self.kept(self.calc.rationals(numbers)?.iter().map(Element::rational).collect())
    }

    pub fn image_vertex(&self, j: usize, parent: &[Element]) -> Result<Vec<Element>> {
        self.kept(self.image(j, parent)?)
    }

    fn kept(&self, vector: Vec<Element>) -> Result<Vec<Element>> {
        self.field.keep(&vector).map(|()| vector)
    }

    /// n rows, of which row i has length `len(i)`.
    pub fn rows(&self, rows: &[Vec<Coefficients>], what: &str, len: impl Fn(usize) -> usize) -> Result<ExactMatrix> {
        shape(rows, self.n, what)?;
        // There must be room for a square matrix, even if its entries are zero.
        self.in_matrix(Element::integer(0))?;
        rows.iter().enumerate().map(|(i, row)| self.vector(row, len(i))).collect()
    }

    /// The n×n matrix with these entries at (row, column).
    pub fn matrix(&self, entry: impl Fn(usize, usize) -> Result<Element>) -> Result<ExactMatrix> {
        let reduced = |row, column| self.in_matrix(self.field.lowest_terms(entry(row, column)?)?);
        (0..self.n).map(|column| (0..self.n).map(|row| reduced(row, column)).collect()).collect()
    }

    fn in_matrix(&self, entry: Element) -> Result<Element> {
        self.field.one_of(self.n.saturating_mul(self.n), entry)
    }

    /// Modulo m, for vectors of the same length.
    pub fn equal(&self, a: &[Element], b: &[Element]) -> Result<bool> {
        self.field.are_equal(a, b)
    }

    /// x − t·v.
    pub fn minus_multiple(&self, x: &[Element], t: &Element, v: &[Element]) -> Result<Vec<Element>> {
        let field = &self.field;
        x.iter().zip(v).map(|(a, b)| field.one_of(x.len(), field.subtract(a, &field.multiply(t, b)?)?)).collect()
    }

    /// Ã_j·x, for the letter j. A real matrix acts on each half of a complex vector.
    pub fn image(&self, j: usize, x: &[Element]) -> Result<Vec<Element>> {
        self.act(j, x, false)
    }

    fn act(&self, j: usize, x: &[Element], transpose: bool) -> Result<Vec<Element>> {
        let field = &self.field;
        let matrix = &self.matrices[self.graph.edge(j).matrix];
        self.calc.meter.work(&[x.len() + matrix.len(), 256])?;
        // Only a congruence transposes, and it holds the images of all the columns of a matrix.
        let held = if transpose { self.n.saturating_mul(self.n) } else { x.len() };
        let mut sums = vec![Element::integer(0); x.len()];
        for (sums, x) in sums.chunks_mut(self.n).zip(x.chunks(self.n)) {
            for (row, column, entry) in matrix {
                let (row, column) = if transpose { (*column, *row) } else { (*row, *column) };
                if !x[column].is_zero() {
                    sums[row] = field.one_of(held, field.add(&sums[row], &field.multiply(entry, &x[column])?)?)?;
                }
            }
        }
        sums.iter()
            .map(|sum| field.one_of(held, field.lowest_terms(field.multiply(sum, &self.inverse_alpha)?)?))
            .collect()
    }

    /// Π̃ᵀ·S·Π̃.
    pub fn congruence(&self, letters: &[usize], mut form: ExactMatrix) -> Result<ExactMatrix> {
        for &j in letters {
            // S ↦ (ÃᵀS)ᵀ, done twice, is ÃᵀSÃ.
            for _ in 0..2 {
                let columns: ExactMatrix =
                    form.iter().map(|column| self.act(j, column, true)).collect::<Result<_>>()?;
                form = (0..self.n).map(|row| columns.iter().map(|column| column[row].clone()).collect()).collect();
            }
        }
        Ok(form)
    }
}
