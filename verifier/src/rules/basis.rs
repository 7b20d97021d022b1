//! Condition `inverse`, and the family T⁻¹AT over the reals, for the three kinds of basis T.

use crate::arithmetic::interval::Interval;
use crate::error::{At, Result, require};
use crate::family::Family;
use crate::format::Number;
use crate::format::v2::{AlgebraicChange, ApproximateChange};
use crate::metered::{Calculator, Matrix, shape};

/// Rule `basis`.
pub fn rational(family: &Family, matrix: &[Vec<Number>], inverse: &[Vec<Number>], calc: Calculator) -> Result<Family> {
    let [matrix, inverse] = calc.integer_matrices([matrix, inverse], family.real_dimension())?;
    require!(inverse.times(&matrix)?.is_identity(), Inverse, "the basis and its stated inverse do not give I");
    calc.with_matrices(family, |j| inverse.times(&calc.integer_member(family, j)?.times(&matrix)?)?.to_table())
}

/// ‖I − ST‖, which must be at most ½, so that T is invertible.
pub(super) fn defect_of_inverse(inverse: &Matrix, basis: &Matrix) -> Result<Interval> {
    let defect = inverse.defect_as_inverse_of(basis)?;
    let is_near = defect.is_at_most(&Interval::half());
    require!(is_near, Inverse, "the stated inverse is too far off to make the matrix invertible");
    Ok(defect)
}

/// Rule `approximate-basis`: T⁻¹AT − B = (ST)⁻¹·S(AT − TB), and the first factor has a norm of at most 2.
pub fn approximate(family: &Family, change: &ApproximateChange, calc: Calculator) -> Result<Family> {
    let n = family.real_dimension();
    let precision = calc.precision(change.precision)?;
    let radius = Interval::rational(&calc.positive(&change.radius)?, precision);
    shape(&change.matrices, family.count(), "the list of matrices")?;
    let basis = calc.matrix(&change.matrix, n, precision)?;
    let inverse = calc.matrix(&change.inverse, n, precision)?;
    defect_of_inverse(&inverse, &basis)?;

    for (j, old) in calc.letters(family, n, precision)?.into_members().enumerate() {
        let new = calc.matrix(&change.matrices[j], n, precision)?;
        let residual = old.times(&basis)?.minus(&basis.times(&new)?)?;
        let distance = inverse.times(&residual)?.norm().shifted(1);
        require!(
            distance.is_at_most(&radius),
            Inverse,
            "matrix {} is further from the stated one than the radius",
            j + 1
        );
    }
    calc.with_intervals(family, &change.matrices, &change.radius)
}

/// Rule `algebraic-basis`: ST = I and AT = TB.
pub fn algebraic(family: &Family, change: &AlgebraicChange, calc: Calculator) -> Result<Family> {
    let n = family.real_dimension();
    require!(change.field.alpha.is_none(), Shape, "the field of a basis has an α");
    shape(&change.matrices, family.count(), "the list of matrices")?;
    let changed = calc.with_stated_matrices(family, &change.matrices).at(|| "in the new basis".into())?;
    require!(changed.dimension() == n, Shape, "the new matrices are not {n}×{n}");
    require!(changed.is_real(), Shape, "a new matrix is not real");

    let field = calc.extension(&change.field)?;
    let basis = calc.matrix_over(&field, &change.matrix, n)?;
    let inverse = calc.matrix_over(&field, &change.inverse, n)?;
    require!(inverse.times(&basis)?.is_identity()?, Inverse, "the basis and its stated inverse do not give I");
    let [old, new] = calc.members_over(&field, &change.field, [family, &changed])?;
    for (j, (old, new)) in old.iter().zip(&new).enumerate() {
        let is_similar = old.times(&basis)?.equals(&basis.times(new)?)?;
        require!(is_similar, Inverse, "matrix {} is not the stated one in the new basis", j + 1);
    }
    Ok(changed)
}
