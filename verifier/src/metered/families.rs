//! Facts about the entries of a family, and the families that are derived from it.

use super::Calculator;
use crate::error::Result;
use crate::family::{Family, as_read, first_difference};
use crate::format::{Cell, Number, Rows, Table};
use crate::graph::Edge;
use crate::truth::Truth;
use std::sync::Arc;

/// The bytes that a number's text takes beside its characters.
const ALLOCATION: usize = 48;

impl Calculator<'_> {
    /// For a rule that passes over them a few times.
    pub fn edges(self, family: &Family) -> Result<&[Edge]> {
        self.meter.work(&[family.graph().edges().len(), 256])?;
        Ok(family.graph().edges())
    }

    pub fn is_nonnegative(self, family: &Family) -> Result<Truth> {
        family.nonnegativity(self.meter)
    }

    pub fn is_zero(self, number: &Number) -> Result<Truth> {
        number.equals(&Number::ZERO, self.meter)
    }

    pub fn are_equal(self, a: &Table, b: &Table) -> Result<Truth> {
        Ok(first_difference(a, b, self.meter)?.map_or(Truth::True, |(_, truth)| truth))
    }

    pub fn equals_its_transpose(self, table: &Table) -> Result<Truth> {
        self.are_equal(table, &table.transposed_until(&self.meter.stop)?)
    }

    pub fn negated(self, table: &Table) -> Result<Table> {
        self.meter.work(&[table.cells.len(), 64])?;
        self.mapped(table, |cell| cell.number.scaled(true, 0, self.meter))
    }

    fn mapped(self, table: &Table, change: impl Fn(&Cell) -> Result<Number>) -> Result<Table> {
        let cells = table.cells.iter().map(|cell| {
            self.meter.stop.poll_seldom()?;
            Ok(Cell { number: change(cell)?, ..*cell })
        });
        Ok(Table::new(table.size, cells.collect::<Result<_>>()?))
    }

    fn charge_copy(self, family: &Family) -> Result<()> {
        let cells = family.tables().iter().map(|table| table.cells.len() + 4).sum();
        self.meter.memory(&[cells, size_of::<Cell>()])?;
        self.meter.work(&[cells, 64])
    }

    /// The family with the matrix `replace(j)` in the place of each matrix j, on the same graph.
    pub fn with_matrices(self, family: &Family, replace: impl Fn(usize) -> Result<Table>) -> Result<Family> {
        family.with_tables((0..family.count()).map(|j| replace(j).map(Arc::new)).collect::<Result<_>>()?, self.meter)
    }

    /// Condition `family`, for matrices that a proof states in the place of the family's.
    pub fn with_stated_matrices(self, family: &Family, matrices: &[Arc<Table>]) -> Result<Family> {
        family.with_tables(as_read(matrices.to_vec()), self.meter)
    }

    /// The family of the intervals `centre±radius` on the same graph, for centres of the right shape.
    pub fn with_intervals(self, family: &Family, centres: &[Rows], radius: &Number) -> Result<Family> {
        // The radius is written once, but copied and read again for each entry.
        let n = family.real_dimension();
        self.meter.work(&[family.count(), n, n, radius.length(), 64])?;
        let entry = |centre: &Number| {
            self.meter.stop.poll_seldom()?;
            self.meter.memory(&[size_of::<Cell>() + ALLOCATION + centre.length() + radius.length()])?;
            Ok(Number::from_text(&format!("{centre}±{radius}")))
        };
        self.with_matrices(family, |j| {
            let rows = centres[j].iter().map(|row| row.iter().map(entry).collect());
            Ok(Table::from_rows(rows.collect::<Result<Vec<_>>>()?))
        })
    }

    /// The matrices at these positions, on edges that number them afresh.
    pub fn restricted(self, family: &Family, matrices: &[usize], edges: Vec<Edge>) -> Result<Family> {
        family.restricted(matrices, edges, self.meter)
    }

    /// The transposes, with every edge turned round.
    pub fn transposed(self, family: &Family) -> Result<Family> {
        self.charge_copy(family)?;
        let tables = family.tables().iter().map(|table| table.transposed_until(&self.meter.stop).map(Arc::new));
        family.with_tables_reversed(tables.collect::<Result<_>>()?, self.meter)
    }

    /// Each entry times 2^exponent(row, column).
    pub fn shifted(self, family: &Family, exponent: impl Fn(usize, usize) -> i64) -> Result<Family> {
        self.charge_copy(family)?;
        let shift = |cell: &Cell| {
            let number = cell.number.scaled(false, exponent(cell.row as usize, cell.column as usize), self.meter)?;
            self.meter.memory(&[number.length() + ALLOCATION]).map(|()| number)
        };
        self.with_matrices(family, |j| self.mapped(&family.tables()[j], shift))
    }

    /// A family for each of the sizes. For each entry of each matrix j, `deal` names the family that gets it and its
    /// cell there, or drops it.
    pub fn dealt_out(
        self,
        family: &Family,
        sizes: &[u32],
        deal: impl Fn(usize, &Cell) -> Result<Option<(usize, Cell)>>,
    ) -> Result<Vec<Family>> {
        /// A table without cells, and its place in a family.
        const TABLE_BYTES: usize = 96;
        self.charge_copy(family)?;
        self.meter.memory(&[sizes.len(), family.count(), TABLE_BYTES])?;
        let mut parts = vec![vec![Vec::new(); family.count()]; sizes.len()];
        for (j, table) in family.tables().iter().enumerate() {
            for cell in &table.cells {
                self.meter.stop.poll_seldom()?;
                if let Some((part, cell)) = deal(j, cell)? {
                    parts[part][j].push(cell);
                }
            }
        }
        let part = |(cells, &size): (Vec<Vec<Cell>>, &u32)| {
            family.with_tables(cells.into_iter().map(|cells| Arc::new(Table::new(size, cells))).collect(), self.meter)
        };
        parts.into_iter().zip(sizes).map(part).collect()
    }
}
