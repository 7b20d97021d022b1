//! Leading eigenvalues and eigenvectors of a product, in doubles.

use super::radius::{dominant, forms_products};
use super::{Doubles, argmax, dot, generic, scaled};
use crate::deadline::Deadline;
use crate::work::Work;
use nalgebra::{ComplexField, DMatrix, DVector, Schur};
use num_complex::Complex64;

/// An eigenvalue counts as leading within this distance of the greatest modulus.
const LEADING: f64 = 1e-9;
/// An eigenvalue counts as real when its imaginary part is below this share of its modulus.
const REAL: f64 = 1e-10;
/// The left and right unit eigenvectors of a defective eigenvalue are orthogonal, up to this rounding.
const DEFECTIVE: f64 = 1e-14;
/// Above this dimension the QR iteration takes more than a second.
const MOST_DIMENSION: usize = 300;

/// An eigenvalue of a product divided by the power of its own radius, with its right and left vector.
#[derive(Debug, Clone)]
pub struct Eigenpair {
    pub word: Vec<usize>,
    pub radius: f64,
    pub eigenvalue: Complex64,
    /// A real vector, or a real part followed by an imaginary part.
    pub vector: Vec<f64>,
    /// The real part of the functional that is 1 on the vector and 0 on the other eigenspaces.
    pub dual: Vec<f64>,
    pub complex: bool,
}

impl Eigenpair {
    /// The same pair among complex vectors.
    pub fn into_complex(mut self) -> Self {
        if !self.complex {
            [&mut self.vector, &mut self.dual].into_iter().for_each(|x| x.resize(2 * x.len(), 0.0));
        }
        Self { complex: true, ..self }
    }
}

/// The QR iteration can stall on symmetric patterns such as permutations; a generic reflection breaks them.
fn schur<T: ComplexField<RealField = f64>>(matrix: &DMatrix<T>) -> Option<Schur<T, nalgebra::Dyn>> {
    /// Each further attempt has another reflection and a looser tolerance.
    const ATTEMPTS: usize = 4;
    /// An eigenvalue takes two or three steps, unless the iteration has stalled.
    const MOST_STEPS_FOR_EACH: usize = 100;
    let n = matrix.nrows();
    (0..ATTEMPTS).find_map(|attempt| {
        let mut matrix = matrix.clone();
        if attempt > 0 {
            let axis = DVector::from_fn(n, |i, _| T::from_real(generic(i + attempt * n) - 1.0)).normalize();
            let mirror = DMatrix::identity(n, n) - &axis * axis.transpose() * T::from_real(2.0);
            matrix = &mirror * matrix * &mirror;
        }
        Schur::try_new(matrix, f64::EPSILON * 4f64.powi(attempt as i32), MOST_STEPS_FOR_EACH * (n + 1))
    })
}

pub fn eigenvalues(matrix: &DMatrix<f64>) -> Option<Vec<Complex64>> {
    let (_, form) = matrix.iter().all(|x| x.is_finite()).then(|| schur(matrix))??.unpack();
    let n = form.nrows();
    let mut values = Vec::new();
    while values.len() < n {
        let k = values.len();
        if k + 1 < n && form[(k + 1, k)] != 0.0 {
            let mean = (form[(k, k)] + form[(k + 1, k + 1)]) / 2.0;
            let half = (form[(k, k)] - form[(k + 1, k + 1)]) / 2.0;
            let offset = Complex64::from(half * half + form[(k, k + 1)] * form[(k + 1, k)]).sqrt();
            values.extend([mean + offset, mean - offset]);
        } else {
            values.push(form[(k, k)].into());
        }
    }
    Some(values)
}

/// By inverse iteration, with its largest entry 1.
pub fn eigenvector(matrix: &DMatrix<Complex64>, value: Complex64) -> Option<DVector<Complex64>> {
    let n = matrix.nrows();
    let factors = (matrix - DMatrix::identity(n, n) * (value * (1.0 + 2e-13))).lu();
    (0..3).try_fold(DVector::from_fn(n, |i, _| generic(i).into()), |x, _| {
        let x = factors.solve(&x).filter(|x| x.iter().all(|x| x.is_finite()))?;
        let top = x[argmax(x.iter().map(|x| x.norm()))];
        Some(x / top)
    })
}

/// The work of `leading` on a word of this length, where it forms the product.
pub fn cost(family: &Doubles, length: usize) -> Work {
    /// The QR iteration and two complex factorisations, none of them blocked, as products.
    const PRODUCTS: usize = 300;
    family.product_cost() * (length + PRODUCTS)
}

/// The eigenpairs of greatest modulus, one of each conjugate pair. Empty if they cannot be computed.
pub fn leading(family: &Doubles, word: &[usize], radius: f64, deadline: &Deadline) -> Vec<Eigenpair> {
    if family.nonnegative
        && !forms_products(family)
        && let Some(pair) = by_iteration(family, word, radius, deadline)
    {
        return vec![pair];
    }
    if family.n > MOST_DIMENSION || !deadline.allows(cost(family, word.len())) {
        return Vec::new();
    }
    let product = family.product(word, 1.0 / radius);
    let d = if family.complex { family.n / 2 } else { family.n };
    let entry = |i, k| Complex64::new(product[(i, k)], if family.complex { product[(i + d, k)] } else { 0.0 });
    let matrix = DMatrix::from_fn(d, d, entry);
    let values = match family.complex {
        true if product.iter().all(|x| x.is_finite()) => {
            schur(&matrix).map(|it| it.unpack().1.diagonal().as_slice().to_vec())
        }
        _ => eigenvalues(&product),
    };
    let mut values = values.unwrap_or_default();
    values.sort_by(|a, b| b.norm().total_cmp(&a.norm()));
    let top = values.first().map_or(0.0, |value| value.norm());
    values.retain(|value| value.norm() > top * (1.0 - LEADING) && (family.complex || value.im > -REAL * top));
    let pair = |value: Complex64| {
        let complex = family.complex || value.im > REAL * top;
        let value = if complex { value } else { value.re.into() };
        let right = eigenvector(&matrix, value)?;
        let left = eigenvector(&matrix.transpose(), value)?;
        let overlap = left.dot(&right);
        // A defective eigenvalue has no such functional; a bounded stand-in still serves for sizing vertices.
        let left = left / if overlap.norm() < DEFECTIVE { Complex64::ONE } else { overlap };
        let stack = |x: &DVector<Complex64>, sign: f64| -> Vec<f64> {
            x.iter().map(|x| x.re).chain(x.iter().map(|x| sign * x.im).filter(|_| complex)).collect()
        };
        Some(Eigenpair {
            word: word.to_vec(),
            radius,
            eigenvalue: value,
            vector: stack(&right, 1.0),
            dual: stack(&left, -1.0),
            complex,
        })
    };
    values.into_iter().filter_map(pair).collect()
}

/// The Perron vectors of a non-negative product.
fn by_iteration(family: &Doubles, word: &[usize], radius: f64, deadline: &Deadline) -> Option<Eigenpair> {
    let reversed: Vec<usize> = word.iter().rev().copied().collect();
    let adjoint = family.transposed();
    let (right, left) =
        rayon::join(|| dominant(family, word, 0.0, deadline), || dominant(&adjoint, &reversed, 0.0, deadline));
    let right = right?;
    let left = left?;
    let overlap = dot(&left.vector, &right.vector);
    (right.converged && left.converged && overlap > 0.0).then(|| Eigenpair {
        word: word.to_vec(),
        radius,
        eigenvalue: Complex64::ONE,
        dual: scaled(&left.vector, 1.0 / overlap),
        vector: right.vector,
        complex: false,
    })
}
