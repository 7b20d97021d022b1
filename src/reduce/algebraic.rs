//! Invariant subspaces over the field Q(γ) of a family's entries.
//!
//! They are the rational subspaces of Q(γ)^n that the family and the multiplication by γ leave invariant, so the search
//! for rational ones finds them.

use super::subspaces::flag;
use crate::deadline::Deadline;
use crate::exact::entries::{EntryField, field_of_entries};
use crate::exact::field::{Element, NumberField, coefficient_list};
use crate::exact::linear::{Echelon, Field, Rationals, inverse, transposed};
use crate::exact::matrix::ExactMatrix;
use crate::exact::polynomial::trimmed;
use jsr_verify::format::Table;
use jsr_verify::format::v2::AlgebraicChange;
use jsr_verify::{Family, Meter};
use std::sync::Arc;

type Vectors = Vec<Vec<Element>>;

/// A change of basis after which a permutation shows the blocks. None if there is only one.
pub fn triangularise(family: &Family, deadline: &Deadline) -> Option<AlgebraicChange> {
    let matrices = ExactMatrix::algebraic_family(family)?;
    let over = matrices[0].over.clone()?;
    let field = &over.field;
    let columns = basis(&matrices, field, deadline)?;
    let matrix = transposed(&columns);
    let inverse = inverse(field, &matrix)?;
    let in_basis = |member: &ExactMatrix| {
        deadline.charge(field.take_work());
        (!deadline.has_passed()).then(|| Arc::new(table_in_basis(member, &columns, &inverse, &over)))
    };
    let tables: Vec<_> = matrices.iter().map(in_basis).collect::<Option<_>>()?;

    // The new entries have only radicals of this field, so reading them adds hints and leaves the field as it is.
    let changed = Family::new(tables.clone(), &Meter::trusting()).ok()?;
    let extension = field_of_entries(&[family, &changed])?.extension();
    let written = |rows: &Vectors| rows.iter().map(|row| coefficient_list(row)).collect();
    Some(AlgebraicChange::new(extension, written(&matrix), written(&inverse), tables))
}

/// Vectors over the field, of which the first few span each subspace of a chain.
fn basis(matrices: &[ExactMatrix], field: &NumberField, deadline: &Deadline) -> Option<Vectors> {
    let degree = field.degree();
    let n = matrices[0].n;
    let block = field.multiplication(&field.generator()).entries;
    let on_diagonal = |start: usize| block.iter().map(move |(i, k, x)| (start + i, start + k, x.clone()));
    let times_generator =
        ExactMatrix { n, entries: (0..n).step_by(degree).flat_map(on_diagonal).collect(), over: None };
    let rational = matrices.iter().map(|matrix| ExactMatrix { over: None, ..matrix.clone() });
    let rational: Vec<_> = rational.chain([times_generator]).collect();

    let mut span = Echelon::new(field, n / degree);
    let mut basis = Vec::new();
    for coefficients in flag(&rational, deadline)? {
        let vector: Vec<Element> = coefficients.chunks(degree).map(|it| trimmed(&Rationals, it.to_vec())).collect();
        if span.insert(vector.clone()) {
            basis.push(vector);
        }
        deadline.charge(field.take_work());
        if deadline.has_passed() {
            return None;
        }
    }
    Some(basis)
}

/// T⁻¹AT, for the columns of T and the rows of its inverse.
fn table_in_basis(member: &ExactMatrix, columns: &Vectors, inverse: &Vectors, over: &EntryField) -> Table {
    let field = &over.field;
    let powers = field.powers(&field.generator(), field.degree());
    let images: Vectors = columns.iter().map(|column| field.apply_over(&powers, member, column)).collect();
    let entry = |row: &[Element], image: &[Element]| {
        let mut opposite = Element::new();
        row.iter().zip(image).for_each(|(x, y)| field.subtract_product(&mut opposite, x, y));
        over.spelling.of(&field.negate(&opposite))
    };
    Table::from_rows(inverse.iter().map(|row| images.iter().map(|image| entry(row, image)).collect()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reduce::blocks::permutation_blocks;
    use crate::testing::family;
    use jsr_verify::lemma::Reduction;

    fn blocks(text: &str) -> Option<usize> {
        let family = family(text);
        let never = Deadline::never();
        let reduction = Reduction::algebraic_basis(&family, triangularise(&family, &never)?, &never.stop()).unwrap();
        Some(permutation_blocks(&reduction.families()[0]).len())
    }

    #[test]
    fn an_eigenvector_with_a_root_in_it_is_found_and_none_is_invented() {
        assert_eq!(blocks(r#"[[[0, 2], [1, 0]], [["1+sqrt(2)", 2], [0, "1+2*sqrt(2)"]]]"#), Some(2));
        assert_eq!(blocks(r#"[[[1, "sqrt(2)"], [0, 1]], [[1, 0], ["sqrt(3)", 1]]]"#), None);
    }
}
