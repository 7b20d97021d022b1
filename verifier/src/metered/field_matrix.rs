//! Dense square matrices over a number field.

use super::Calculator;
use super::hinted::Hinted;
use super::read::square;
use crate::arithmetic::field::{Element, Field};
use crate::error::Result;
use crate::family::Family;
use crate::format::Coefficients;
use crate::format::v2::Extension;

pub struct FieldMatrix<'a> {
    n: usize,
    /// Row after row.
    cells: Vec<Element>,
    field: &'a Field<'a>,
    calc: Calculator<'a>,
}

impl<'a> Calculator<'a> {
    pub fn matrix_over(self, field: &'a Field<'a>, rows: &[Vec<Coefficients>], n: usize) -> Result<FieldMatrix<'a>> {
        square(rows, n)?;
        let matrix = FieldMatrix::from_entries(n, field, self, |row, column| self.element(field, &rows[row][column]))?;
        field.keep(&matrix.cells).map(|()| matrix)
    }

    /// The matrices of two families in real form, whose entries use up the hints in turn.
    pub fn members_over(
        self,
        field: &'a Field<'a>,
        stated: &'a Extension,
        [first, second]: [&Family; 2],
    ) -> Result<[Vec<FieldMatrix<'a>>; 2]> {
        let hinted = Hinted::new(field, stated, self);
        let members = |family: &Family| -> Result<Vec<FieldMatrix<'a>>> {
            let dense = |entries| FieldMatrix::from_sparse(family.real_dimension(), field, self, entries);
            hinted.read(family)?.into_iter().map(dense).collect()
        };
        let both = [members(first)?, members(second)?];
        hinted.require_used_up().map(|()| both)
    }
}

impl<'a> FieldMatrix<'a> {
    fn from_entries(
        n: usize,
        field: &'a Field<'a>,
        calc: Calculator<'a>,
        entry: impl Fn(usize, usize) -> Result<Element>,
    ) -> Result<Self> {
        /// A rule holds this many products at once.
        const HELD: usize = 2;
        let room = n.saturating_mul(n).saturating_mul(HELD);
        calc.meter.work(&[n, n, 256])?;
        let cell = |place: usize| field.one_of(room, entry(place / n, place % n)?);
        Ok(Self { n, cells: (0..n * n).map(cell).collect::<Result<_>>()?, field, calc })
    }

    fn from_sparse(
        n: usize,
        field: &'a Field<'a>,
        calc: Calculator<'a>,
        entries: Vec<(usize, usize, Element)>,
    ) -> Result<Self> {
        let mut matrix = Self::from_entries(n, field, calc, |_, _| Ok(Element::integer(0)))?;
        field.keep(&matrix.cells)?;
        for (row, column, entry) in entries {
            matrix.cells[row * n + column] = entry;
        }
        Ok(matrix)
    }

    pub fn times(&self, other: &Self) -> Result<Self> {
        let Self { n, field, calc, .. } = *self;
        calc.meter.work(&[n, n, n, 8])?;
        Self::from_entries(n, field, calc, |row, column| {
            let mut sum = Element::integer(0);
            for k in 0..n {
                let left = &self.cells[row * n + k];
                let right = &other.cells[k * n + column];
                if !left.is_zero() && !right.is_zero() {
                    sum = field.add(&sum, &field.multiply(left, right)?)?;
                }
            }
            field.lowest_terms(sum)
        })
    }

    pub fn equals(&self, other: &Self) -> Result<bool> {
        self.field.are_equal(&self.cells, &other.cells)
    }

    pub fn is_identity(&self) -> Result<bool> {
        let entry = |row, column| Ok(Element::integer((row == column).into()));
        self.equals(&Self::from_entries(self.n, self.field, self.calc, entry)?)
    }
}
