//! Rational invariant subspaces, by the MeatAxe: a common invariant subspace meets the kernel of a factor of the
//! characteristic polynomial of any element of the algebra, or its annihilator does.
//!
//! Rational numbers can grow without warning, so every step is charged to the deadline, and gives None once it passes.

use crate::deadline::Deadline;
use crate::exact::factor::affordable_factors;
use crate::exact::linear::{Echelon, Field, Rationals, step_cost};
use crate::exact::matrix::ExactMatrix;
use crate::exact::modular::Prime;
use crate::numeric::convert::exact_rows;
use crate::work::Work;
use jsr_verify::format::Rows;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::{Integer, Rational};
use std::collections::VecDeque;

/// Elements of the algebra that are tried before the family is taken to be irreducible.
const TRIES: usize = 6;
/// For each, the factors of the lowest degrees that are tried, and the vectors of each kernel.
const FACTORS: usize = 3;
const SEEDS: usize = 4;
/// Above this dimension only the difference subspace is looked for, and above the second not even that.
const MOST_DIMENSION: usize = 64;
const MOST_DIMENSION_FOR_DIFFERENCES: usize = 256;
/// Large enough that a subspace seldom appears only modulo it.
const PRIME: Prime = Prime((1 << 31) - 1);

type Vectors = Vec<Vec<Rational>>;
type Span = Echelon<'static, Rationals>;

/// Whether x was new to the span.
fn insert(span: &mut Span, x: Vec<Rational>, deadline: &Deadline) -> Option<bool> {
    let own = span.rows.last().map_or(Work::ZERO, |(_, row)| step_cost(row)).max(step_cost(&x));
    let cost = own * (2 * span.rows.len() + 1) * x.len();
    let is_allowed = deadline.allows(cost);
    deadline.charge(cost);
    is_allowed.then(|| span.insert(x))
}

/// Whether x and its images span the whole space modulo a prime. Then they do over the rationals.
fn spans_everything(family: &[ExactMatrix], x: &[Rational]) -> Option<bool> {
    let reduced = |matrix: &ExactMatrix| {
        matrix.entries.iter().map(|(i, k, entry)| Some((*i, *k, PRIME.residue(entry)?))).collect::<Option<Vec<_>>>()
    };
    let matrices: Vec<_> = family.iter().map(reduced).collect::<Option<_>>()?;
    let mut span = Echelon::new(&PRIME, x.len());
    let mut fresh = VecDeque::from([x.iter().map(|x| PRIME.residue(x)).collect::<Option<Vec<u64>>>()?]);
    while let Some(x) = fresh.pop_front().filter(|_| !span.is_full()) {
        if span.insert(x.clone()) {
            for entries in &matrices {
                let mut image = vec![0; x.len()];
                entries.iter().for_each(|(i, k, entry)| PRIME.subtract_product(&mut image[*i], entry, &x[*k]));
                fresh.push_back(image);
            }
        }
    }
    Some(span.is_full())
}

/// The smallest invariant subspace that contains x, unless that is the whole space or has more than `most` dimensions.
fn spin(family: &[ExactMatrix], x: Vec<Rational>, most: usize, deadline: &Deadline) -> Option<Span> {
    if most > 1 && spans_everything(family, &x) == Some(true) {
        return None;
    }
    let mut span = Echelon::new(&Rationals, x.len());
    let mut fresh = VecDeque::from([x]);
    while let Some(x) = fresh.pop_front() {
        if insert(&mut span, x.clone(), deadline)? {
            if span.is_full() || span.rows.len() > most {
                return None;
            }
            fresh.extend(family.iter().map(|matrix| matrix.apply(&x)));
        }
    }
    (!span.rows.is_empty()).then_some(span)
}

/// The subspace that an x spins to, or the annihilator of the one that a y spins to under the transposes.
fn from_seeds(family: &[ExactMatrix], xs: Vectors, ys: Vectors, most: usize, deadline: &Deadline) -> Option<Span> {
    if let Some(span) = xs.into_iter().find_map(|x| spin(family, x, most, deadline)) {
        return Some(span);
    }
    let transposes: Vec<ExactMatrix> = family.iter().map(ExactMatrix::transposed).collect();
    let dual = ys.into_iter().find_map(|y| spin(&transposes, y, most, deadline))?;
    let mut span = Echelon::new(&Rationals, family[0].n);
    for x in dual.kernel() {
        insert(&mut span, x, deadline)?;
    }
    Some(span)
}

/// The kernel of p(M).
fn kernel(matrix: &ExactMatrix, polynomial: &[Integer], deadline: &Deadline) -> Option<Vectors> {
    let transposed = matrix.transposed();
    let mut rows = Echelon::new(&Rationals, matrix.n);
    for i in 0..matrix.n {
        let mut row = vec![Rational::new(); matrix.n];
        for coefficient in polynomial.iter().rev() {
            row = transposed.apply(&row);
            row[i] += coefficient;
        }
        deadline.charge(step_cost(&row) * (polynomial.len() * matrix.entries.len() / 2));
        insert(&mut rows, row, deadline)?;
    }
    Some(rows.kernel())
}

/// Small combinations of ever more short products, and at the second try a multiple of one member.
fn element(family: &[ExactMatrix], attempt: usize, random: &mut ChaCha8Rng) -> ExactMatrix {
    const LONGEST_WORD: usize = 3;
    const LARGEST_FACTOR: i32 = 4;
    let terms = if attempt == 1 { 1 } else { 2 + attempt };
    let mut sum = ExactMatrix { n: family[0].n, entries: Vec::new(), over: None };
    for term in 0..terms {
        let letter = |k: usize| (term + k * random.random_range(0..family.len() + 1) + attempt) % family.len();
        let word: Vec<usize> = (0..LONGEST_WORD.min(1 + term / 2)).map(letter).collect();
        let factor = random.random_range(1..=LARGEST_FACTOR) * if random.random() { 1 } else { -1 };
        sum.entries.extend(ExactMatrix::product(family, &word).entries.into_iter().map(|(i, k, x)| (i, k, x * factor)));
    }
    ExactMatrix::from_rows(&sum.rows())
}

fn invariant_subspace(family: &[ExactMatrix], deadline: &Deadline) -> Option<Span> {
    let n = family[0].n;
    // Transition matrices of subdivision keep the differences: the vectors that (1, …, 1) annihilates.
    let ones = vec![vec![Rational::from(1); n]];
    let obvious = from_seeds(family, ones.clone(), ones, 1, deadline);
    if obvious.is_some() || n == 1 || n > MOST_DIMENSION {
        return obvious;
    }
    let mut random = ChaCha8Rng::seed_from_u64(n as u64);
    for attempt in 0..TRIES {
        let matrix = element(family, attempt, &mut random);
        let cost = ExactMatrix::characteristic_cost(std::slice::from_ref(&matrix), &[0])?;
        let is_allowed = deadline.allows(cost);
        deadline.charge(cost);
        if !is_allowed {
            return None;
        }
        let characteristic = matrix.characteristic();
        let x = characteristic[0].is_zero().then(|| vec![Integer::new(), 1.into()]);
        for factor in
            x.into_iter().chain(affordable_factors(&characteristic, deadline).unwrap_or_default()).take(FACTORS)
        {
            let degree = factor.len() - 1;
            if degree == n {
                return None;
            }
            let mut xs = kernel(&matrix, &factor, deadline)?;
            let mut ys = kernel(&matrix.transposed(), &factor, deadline)?;
            // Norton's criterion: with the least possible kernel, one vector on each side settles the matter.
            let is_decisive = xs.len() == degree;
            let seeds = if is_decisive { 1 } else { SEEDS };
            xs.truncate(seeds);
            ys.truncate(seeds);
            let found = from_seeds(family, xs, ys, n, deadline);
            if found.is_some() || is_decisive {
                return found;
            }
        }
    }
    None
}

/// A basis of a subspace or of a quotient, reordered so that the family is block triangular on it where possible.
fn refined(
    family: &[ExactMatrix],
    basis: Vectors,
    coordinates: impl Fn(&Vec<Rational>) -> Vec<Rational>,
    deadline: &Deadline,
) -> Vectors {
    let block = |matrix: &ExactMatrix| {
        let column = |x: &Vec<Rational>| (!deadline.has_passed()).then(|| coordinates(&matrix.apply(x)));
        Some(ExactMatrix::from_rows(&basis.iter().map(column).collect::<Option<Vec<_>>>()?).transposed())
    };
    let blocks: Option<Vec<ExactMatrix>> = family.iter().map(block).collect();
    let Some(finer) = blocks.and_then(|blocks| flag(&blocks, deadline)) else { return basis };
    let combination = |weights: &Vec<Rational>| {
        let mut x = vec![Rational::new(); family[0].n];
        for (weight, vector) in weights.iter().zip(&basis) {
            Rationals.subtract_multiple(&mut x, &Rationals.negate(weight), vector);
        }
        x
    };
    finer.iter().map(combination).collect()
}

/// Columns of a basis in which the family is block triangular, with blocks as small as were found.
pub fn flag(family: &[ExactMatrix], deadline: &Deadline) -> Option<Vectors> {
    let span = invariant_subspace(family, deadline)?;
    let inside = span.rows.iter().map(|(_, x)| x.clone()).collect();
    let outside = span.free_columns().map(|i| Rationals.unit(family[0].n, i)).collect();
    // In echelon form, a vector's pivot entries are its coordinates in the subspace.
    let within = |x: &Vec<Rational>| span.rows.iter().map(|(pivot, _)| x[*pivot].clone()).collect();
    let beyond = |x: &Vec<Rational>| {
        let mut rest = x.clone();
        span.rows.iter().for_each(|(pivot, row)| Rationals.subtract_multiple(&mut rest, &x[*pivot], row));
        span.free_columns().map(|i| rest[i].clone()).collect()
    };
    Some([refined(family, inside, within, deadline), refined(family, outside, beyond, deadline)].concat())
}

/// A change of basis and its inverse, after which a permutation shows the blocks. None if there is only one.
pub fn triangularise(family: &[ExactMatrix], deadline: &Deadline) -> Option<[Rows; 2]> {
    let n = family[0].n;
    if n > MOST_DIMENSION_FOR_DIFFERENCES {
        return None;
    }
    let matrix = ExactMatrix::from_rows(&flag(family, deadline)?).transposed().rows();
    let mut system = Echelon::new(&Rationals, n);
    for (i, row) in matrix.iter().enumerate() {
        insert(&mut system, [row.clone(), Rationals.unit(n, i)].concat(), deadline)?;
    }
    Some([exact_rows(&matrix), exact_rows(&system.into_inverse()?)])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reduce::blocks::permutation_blocks;
    use crate::testing::family;
    use jsr_verify::Meter;
    use jsr_verify::rules::derived;

    fn blocks(text: &str, deadline: &Deadline) -> Option<usize> {
        let family = family(text);
        let [matrix, inverse] = triangularise(&ExactMatrix::rational_family(&family).unwrap(), deadline)?;
        Some(permutation_blocks(&derived::in_basis(&family, &matrix, &inverse, &Meter::trusting()).unwrap()).len())
    }

    const HIDDEN: &str = "{[3 -4; 1 -1], [4 -2; 1 1]}";

    #[test]
    fn a_hidden_common_eigenvector_is_found_and_none_is_invented() {
        assert_eq!(blocks(HIDDEN, &Deadline::never()), Some(2));
        assert_eq!(blocks("{[1 1; 0 1], [1 0; 1 1]}", &Deadline::never()), None);
    }

    #[test]
    fn it_stops_when_its_budget_is_spent() {
        let deadline = Deadline::never().or_after_work(Work::nanoseconds(500));
        assert_eq!(blocks(HIDDEN, &deadline), None);
        assert!(deadline.has_passed());
    }
}
