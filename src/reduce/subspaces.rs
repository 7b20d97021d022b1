//! Rational invariant subspaces, by the MeatAxe: a common invariant subspace meets the kernel of a factor of the
//! characteristic polynomial of any element of the algebra, or its annihilator does.

use crate::exact::factor::factors;
use crate::exact::linear::{Echelon, Field, Rationals, inverse};
use crate::exact::matrix::ExactMatrix;
use crate::numeric::convert::exact_number;
use jsr_verify::format::Rows;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::{Integer, Rational};

/// Elements of the algebra that are tried before the family is taken to be irreducible.
const TRIES: usize = 6;
/// Above this dimension only the difference subspace is looked for.
const MOST_DIMENSION: usize = 64;

type Vectors = Vec<Vec<Rational>>;

/// The smallest invariant subspace that contains x, unless that is the whole space.
fn spin(family: &[ExactMatrix], x: Vec<Rational>, most: usize) -> Option<Echelon<'static, Rationals>> {
    let (mut span, mut fresh) = (Echelon::new(&Rationals, x.len()), std::collections::VecDeque::from([x]));
    while let Some(x) = fresh.pop_front() {
        if span.insert(x.clone()) {
            (!span.is_full() && span.rows.len() <= most).then_some(())?;
            fresh.extend(family.iter().map(|matrix| matrix.apply(&x)));
        }
    }
    (!span.rows.is_empty()).then_some(span)
}

/// The subspace that x spins to, or the annihilator of the one that y spins to under the transposes.
fn from_seeds(family: &[ExactMatrix], xs: Vectors, ys: Vectors, most: usize) -> Option<Echelon<'static, Rationals>> {
    let transposes: Vec<ExactMatrix> = family.iter().map(ExactMatrix::transposed).collect();
    xs.into_iter().find_map(|x| spin(family, x, most)).or_else(|| {
        let (dual, mut span) =
            (ys.into_iter().find_map(|y| spin(&transposes, y, most))?, Echelon::new(&Rationals, family[0].n));
        for x in dual.kernel() {
            span.insert(x);
        }
        Some(span)
    })
}

/// The kernel of p(M).
fn kernel(matrix: &ExactMatrix, polynomial: &[Integer]) -> Vectors {
    let (n, transposed, mut rows) = (matrix.n, matrix.transposed(), Echelon::new(&Rationals, matrix.n));
    for i in 0..n {
        rows.insert(polynomial.iter().rev().fold(vec![Rational::new(); n], |row, c| {
            let mut row = transposed.apply(&row);
            row[i] += c;
            row
        }));
    }
    rows.kernel()
}

/// A member of the family at first, then small combinations of short products.
fn element(family: &[ExactMatrix], attempt: usize, random: &mut ChaCha8Rng) -> ExactMatrix {
    let mut sum = ExactMatrix { n: family[0].n, entries: Vec::new() };
    for term in 0..if attempt == 1 { 1 } else { 2 + attempt } {
        let word: Vec<usize> = (0..=(term / 2).min(2))
            .map(|k| (term + k * random.random_range(0..family.len() + 1) + attempt) % family.len())
            .collect();
        let factor = random.random_range(1..=4) * if random.random() { 1 } else { -1 };
        sum.entries.extend(ExactMatrix::product(family, &word).entries.into_iter().map(|(i, k, x)| (i, k, x * factor)));
    }
    ExactMatrix::from_rows(&sum.rows())
}

fn invariant_subspace(family: &[ExactMatrix]) -> Option<Echelon<'static, Rationals>> {
    let n = family[0].n;
    // Transition matrices of subdivision keep the differences: the vectors that (1, …, 1) annihilates.
    let ones = vec![vec![Rational::from(1); n]];
    let obvious = from_seeds(family, ones.clone(), ones, 1);
    if obvious.is_some() || n == 1 || n > MOST_DIMENSION {
        return obvious;
    }
    let mut random = ChaCha8Rng::seed_from_u64(n as u64);
    for attempt in 0..TRIES {
        let matrix = element(family, attempt, &mut random);
        ExactMatrix::is_affordable(std::slice::from_ref(&matrix), &[0]).then_some(())?;
        let characteristic = matrix.characteristic();
        let zero = characteristic[0].is_zero().then(|| vec![Integer::new(), 1.into()]);
        for factor in zero.into_iter().chain(factors(&characteristic)).take(3) {
            let degree = factor.len() - 1;
            (degree < n).then_some(())?;
            let (mut xs, mut ys) = (kernel(&matrix, &factor), kernel(&matrix.transposed(), &factor));
            // Norton's criterion: with the least possible kernel, one vector on each side settles the matter.
            let decisive = xs.len() == degree;
            [&mut xs, &mut ys].into_iter().for_each(|seeds| seeds.truncate(if decisive { 1 } else { 4 }));
            let found = from_seeds(family, xs, ys, n);
            if found.is_some() || decisive {
                return found;
            }
        }
    }
    None
}

/// Columns of a basis in which the family is block triangular, with blocks as small as were found.
fn flag(family: &[ExactMatrix]) -> Option<Vectors> {
    let (n, span) = (family[0].n, invariant_subspace(family)?);
    let (inside, outside): (Vectors, Vectors) = (
        span.rows.iter().map(|(_, x)| x.clone()).collect(),
        span.free_columns().map(|i| Rationals.unit(n, i)).collect(),
    );
    // In echelon form, a vector's pivot entries are its coordinates in the subspace.
    let within = |x: &Vec<Rational>| span.rows.iter().map(|(pivot, _)| x[*pivot].clone()).collect::<Vec<_>>();
    let beyond = |x: &Vec<Rational>| {
        let mut rest = x.clone();
        span.rows.iter().for_each(|(pivot, row)| Rationals.subtract_multiple(&mut rest, &x[*pivot], row));
        span.free_columns().map(|i| rest[i].clone()).collect::<Vec<_>>()
    };
    let refine = |basis: Vectors, coordinates: &dyn Fn(&Vec<Rational>) -> Vec<Rational>| {
        let block = |matrix: &ExactMatrix| {
            ExactMatrix::from_rows(&basis.iter().map(|x| coordinates(&matrix.apply(x))).collect::<Vec<_>>())
                .transposed()
        };
        let Some(finer) = flag(&family.iter().map(block).collect::<Vec<_>>()) else { return basis };
        let combine = |weights: &Vec<Rational>| {
            let mut x = vec![Rational::new(); n];
            weights
                .iter()
                .zip(&basis)
                .for_each(|(weight, vector)| Rationals.subtract_multiple(&mut x, &Rationals.negate(weight), vector));
            x
        };
        finer.iter().map(combine).collect()
    };
    Some([refine(inside, &within), refine(outside, &beyond)].concat())
}

/// A change of basis and its inverse, after which a permutation shows the blocks. None if there is only one.
pub fn triangularise(family: &[ExactMatrix]) -> Option<[Rows; 2]> {
    (family[0].n <= 4 * MOST_DIMENSION).then_some(())?;
    let matrix = ExactMatrix::from_rows(&flag(family)?).transposed().rows();
    let inverse = inverse(&Rationals, &matrix)?;
    Some([matrix, inverse].map(|rows| rows.iter().map(|row| row.iter().map(exact_number).collect()).collect()))
}
