//! Turns a form that a product nearly keeps into one that it keeps exactly, on its leading eigenvectors.

use super::{Form, constant};
use crate::exact::field::{Element, NumberField};
use crate::exact::linear::{Field, transposed};
use crate::exact::matrix::ExactMatrix;
use crate::report::coq::balls::{Doubling, Matrix, table};
use crate::report::coq::boxes::Boxes;
use crate::report::coq::eigen::{add, eigenform, matrix_product};
use crate::report::coq::rate::Rate;
use crate::report::coq::rate::{fixed, float};
use rug::Float;

/// The kernel of a tight leaf takes divisions in the field, and Coq multiplies entries of eight times this length.
const MOST_DEGREE: usize = 40;
const MOST_POLYNOMIAL_BITS: u32 = 4000;

/// The line or plane on which Π/α^l is ±1 or a rotation.
pub struct Eigenspace<'a> {
    field: &'a NumberField,
    /// A form that Π/α^l keeps. It vanishes on the other eigenvectors.
    kept: Form,
    /// A form on rows that Π/α^l keeps. Its columns span the eigenspace.
    spanning: Form,
    /// The projection along the eigenspace onto the other eigenvectors, times a number close to 1.
    projection: Form,
}

impl<'a> Eigenspace<'a> {
    pub fn of(word: &[usize], boxes: &Boxes, rate: &'a Rate) -> Option<Self> {
        let field = rate.field().filter(|field| field.degree() <= MOST_DEGREE)?;
        if rate.polynomial().iter().map(rug::Integer::significant_bits).sum::<u32>() > MOST_POLYNOMIAL_BITS {
            return None;
        }
        let product = ExactMatrix::product(&boxes.exact()?, word);
        let square = field.power_of_generator(2 * word.len());
        let kept = eigenform(field, &product, &square)?;
        let spanning = eigenform(field, &product.transposed(), &square)?;
        // This is κ times the projection onto the eigenspace, so tr(M²)·I − tr(M)·M is a multiple of the other one.
        let m = matrix_product(field, &spanning, &kept);
        let first = field.negate(&trace(field, &m));
        let second = trace(field, &matrix_product(field, &m, &m));
        let scale = rational_near(field.value(&second).recip())?;
        let entry = |i: usize, j: usize| {
            let off_diagonal = field.multiply(&first, &m[i][j]);
            field.multiply(&scale, &if i == j { add(field, &second, &off_diagonal) } else { off_diagonal })
        };
        Some(Self { field, projection: table(boxes.n, entry), kept, spanning })
    }

    /// The matrix on the other eigenvectors alone, in the fixed point of [`Doubling`].
    pub fn removed_from(&self, matrix: &Matrix) -> Matrix {
        let entry = |i: usize, j: usize| fixed(&self.field.value(&self.projection[i][j]), Doubling::BITS);
        Doubling::times(matrix, &table(matrix.len(), entry))
    }

    /// The given form on the other eigenvectors, plus the multiple of the kept one that is as large on the eigenspace.
    pub fn tightened(&self, form: &Form) -> Form {
        let field = self.field;
        let size = |form: &Form| field.value(&trace(field, &matrix_product(field, form, &self.spanning)));
        let multiple = rational_near(size(form) / size(&self.kept)).unwrap_or_default();
        let rest = matrix_product(field, &transposed(&self.projection), &matrix_product(field, form, &self.projection));
        table(form.len(), |i, j| add(field, &rest[i][j], &field.multiply(&multiple, &self.kept[i][j])))
    }
}

fn trace(field: &NumberField, matrix: &Form) -> Element {
    (0..matrix.len()).fold(Element::new(), |sum, i| add(field, &sum, &matrix[i][i]))
}

/// As close as the doubles that the form came from.
fn rational_near(value: Float) -> Option<Element> {
    Float::with_val(f64::MANTISSA_DIGITS, float(value)).to_rational().map(constant)
}
