//! A family that has passed condition `family`, and its matrices in the forms that the rules compute with.

mod enclosing;
mod exact;
mod kind;
mod switching;

use crate::error::{At, Condition, Result, require};
use crate::format::outline::Weight;
use crate::format::v2::Constraint;
use crate::format::{Cell, Number, Table};
use crate::graph::Graph;
use crate::limits::{Cost, Limit, Meter};
use crate::truth::Truth;
use kind::Kind;
use std::sync::Arc;

#[derive(Debug, Clone)]
pub struct Family {
    tables: Vec<Arc<Table>>,
    graph: Arc<Graph>,
    constrained: bool,
    constraint: Option<Arc<[Constraint]>>,
    kind: Kind,
    weight: Weight,
    /// Those of its text, which earn no work.
    blanks: usize,
    /// The cost of condition `family`, if it was checked under limits no looser than the default ones.
    reading: Option<Cost>,
}

fn place(matrix: usize, cell: &Cell) -> String {
    format!("matrix {}, row {}, column {}", matrix + 1, cell.row.wrapping_add(1), cell.column.wrapping_add(1))
}

/// What is checked must be what a reader of the certificate will find.
pub(crate) fn as_read(tables: Vec<Arc<Table>>) -> Vec<Arc<Table>> {
    tables.into_iter().map(|table| table.reread().map_or(table, Arc::new)).collect()
}

impl Family {
    /// A plain family, in which any matrix may follow any other.
    pub fn new(tables: Vec<Arc<Table>>, meter: &Meter) -> Result<Self> {
        Self::plain(as_read(tables), meter)
    }

    fn plain(tables: Vec<Arc<Table>>, meter: &Meter) -> Result<Self> {
        meter.within(Limit::Matrices, tables.len())?;
        let graph = Arc::new(Graph::free(tables.len()));
        Self::on_graph(tables, graph, false, meter)
    }

    fn on_graph(tables: Vec<Arc<Table>>, graph: Arc<Graph>, constrained: bool, meter: &Meter) -> Result<Self> {
        let (family, cost) = meter.measure(|meter| Self::survey(tables, graph, meter))?;
        Ok(Self { constrained, reading: meter.limits.is_strict_on_families().then_some(cost), ..family })
    }

    fn survey(tables: Vec<Arc<Table>>, graph: Arc<Graph>, meter: &Meter) -> Result<Self> {
        let size = tables.first().ok_or_else(|| Condition::Family.fail("the family has no matrices"))?.size;
        meter.within(Limit::Dimension, size)?;
        require!(size > 0, Family, "matrix 1 has no rows");
        let mut kind = Kind::OF_ZERO;
        let mut weight = Weight::default();
        let mut blanks = 0;
        for (j, table) in tables.iter().enumerate() {
            let own = table.size;
            require!(own == size, Family, "matrix {} is {own}×{own}, but matrix 1 is {size}×{size}", j + 1);
            meter.work(&[table.cells.len() + 8, 16])?;
            weight = weight + Weight::of_table(table, &meter.stop)?;
            let mut previous = None;
            for cell in &table.cells {
                meter.stop.poll_seldom()?;
                require!(cell.row < size && cell.column < size, Family, "{} is outside the matrix", place(j, cell));
                let position = Some((cell.row, cell.column));
                require!(previous < position, Family, "{} is repeated or out of order", place(j, cell));
                previous = position;
                kind.include(&cell.number, meter).at(|| place(j, cell))?;
                if let Number::Text(text) = &cell.number {
                    blanks += text.bytes().filter(u8::is_ascii_whitespace).count();
                }
            }
        }
        Ok(Self { tables, graph, constrained: false, constraint: None, kind, weight, blanks, reading: None })
    }

    /// Charges a meter with the default limits as if the family were read again.
    pub(crate) fn charge_reading(&self, meter: &Meter) -> Result<()> {
        match self.reading {
            Some(cost) => meter.charge(cost),
            None => Self::read(self.stated(), meter).map(drop),
        }
    }

    pub(crate) fn weight(&self) -> Weight {
        self.weight
    }

    /// At most the bytes of its text that earn work.
    pub(crate) fn earning_bytes(&self) -> usize {
        self.weight.text - self.blanks
    }

    /// Whether both hold one graph and the very same tables, which nothing can change while they are shared.
    pub(crate) fn shares_tables(&self, other: &Self) -> bool {
        let same_tables = self.tables.iter().zip(&other.tables).all(|(a, b)| Arc::ptr_eq(a, b));
        self.count() == other.count() && same_tables && self.graph == other.graph
    }

    pub fn tables(&self) -> &[Arc<Table>] {
        &self.tables
    }

    pub fn count(&self) -> usize {
        self.tables.len()
    }

    pub fn dimension(&self) -> usize {
        self.tables[0].size as usize
    }

    /// The dimension over the reals. A complex matrix X + iY acts on it as [[X, −Y], [Y, X]].
    pub fn real_dimension(&self) -> usize {
        self.dimension() * if self.is_complex() { 2 } else { 1 }
    }

    /// Whether an entry may have an imaginary part.
    pub fn is_complex(&self) -> bool {
        self.kind.real != Truth::True
    }

    /// Whether every entry is real.
    pub(crate) fn is_real(&self) -> Truth {
        self.kind.real
    }

    pub fn is_nonnegative(&self) -> bool {
        self.kind.nonnegative
    }

    fn numbers(&self) -> impl Iterator<Item = &Number> {
        self.tables.iter().flat_map(|table| &table.cells).map(|cell| &cell.number)
    }

    /// Whether every value of every entry is real and not negative.
    pub(crate) fn nonnegativity(&self, meter: &Meter) -> Result<Truth> {
        if self.is_nonnegative() {
            return Ok(Truth::True);
        }
        for number in self.numbers() {
            if number.breaks_nonnegativity(meter)? {
                return Ok(Truth::False);
            }
        }
        Ok(Truth::Open)
    }

    /// Whether it may be real although an irrational entry has an imaginary part, as `exp(pi*i)` has.
    /// A proof may take such a family for real or for complex.
    pub(crate) fn may_be_taken_either_way(&self) -> bool {
        self.kind.has_disguised_entry && self.kind.real != Truth::False
    }

    /// Whether every entry has rational real and imaginary parts.
    pub fn is_exact(&self) -> bool {
        self.kind.exact
    }

    pub fn has_intervals(&self) -> bool {
        self.numbers().any(Number::is_interval)
    }

    /// Condition `same-family`, or the one that is given: the same matrices in the same order, and no graph.
    pub fn require_same(&self, other: &[Arc<Table>], condition: Condition, meter: &Meter) -> Result<()> {
        self.require_same_matrices(other, condition, meter)?;
        if self.constrained {
            return Err(
                condition.fail("the certificate is about switching along a graph, and the other family has none")
            );
        }
        Ok(())
    }

    /// Condition `same-family`, for a family that may have a graph.
    pub(crate) fn require_same_as(&self, other: &Self, meter: &Meter) -> Result<()> {
        if !other.constrained {
            return self.require_same(&other.tables, Condition::SameFamily, meter);
        }
        self.require_same_matrices(&other.tables, Condition::SameFamily, meter)?;
        require!(self.constrained, SameFamily, "the certificate is about free switching, and your family has a graph");
        let Some(edge) = self.graph.first_difference(&other.graph) else { return Ok(()) };
        let triple = [edge.from, edge.to, edge.matrix].map(|position| position + 1);
        Err(Condition::SameFamily.fail(format!("only one of the graphs has the edge {triple:?}")))
    }

    fn require_same_matrices(&self, other: &[Arc<Table>], condition: Condition, meter: &Meter) -> Result<()> {
        if self.count() != other.len() || other.iter().any(|table| table.size != self.tables[0].size) {
            return Err(condition.fail("the families differ in the number or the size of their matrices"));
        }
        for (j, (own, other)) in self.tables.iter().zip(other).enumerate() {
            if let Some((cell, truth)) = first_difference(own, other, meter)? {
                return Err(condition.unmet(truth, format!("the families differ in {}", place(j, cell))));
            }
        }
        Ok(())
    }
}

/// A cell of either table that the other does not certainly share, and what is known of their being equal there.
/// One in which they certainly differ comes first.
pub fn first_difference<'a>(a: &'a Table, b: &'a Table, meter: &Meter) -> Result<Option<(&'a Cell, Truth)>> {
    meter.work(&[a.cells.len() + b.cells.len(), 64])?;
    if a.cells == b.cells {
        return Ok(None);
    }
    let mut open = None;
    for (own, other) in [(a, b), (b, a)] {
        meter.work(&[own.cells.len(), 256])?;
        for cell in &own.cells {
            meter.stop.poll_seldom()?;
            match cell.number.equals(other.get(cell.row, cell.column), meter)? {
                Truth::True => {}
                Truth::False => return Ok(Some((cell, Truth::False))),
                Truth::Open => open = open.or(Some((cell, Truth::Open))),
            }
        }
    }
    Ok(open)
}
