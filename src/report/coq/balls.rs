//! Matrices of integers and of integer balls, with the operations of `Forms.v` and `Definite.v`.

use crate::exact::linear::transposed;
use rug::ops::DivRounding;
use rug::{Integer, Rational};

pub type Matrix = Vec<Vec<Integer>>;

pub fn table<T>(n: usize, entry: impl Fn(usize, usize) -> T) -> Vec<Vec<T>> {
    (0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect()
}

pub fn diagonal(n: usize, value: &Integer) -> Matrix {
    table(n, |i, j| if i == j { value.clone() } else { Integer::new() })
}

pub fn mapped(a: &Matrix, change: impl Fn(Integer) -> Integer) -> Matrix {
    table(a.len(), |i, j| change(a[i][j].clone()))
}

pub fn sum(a: &Matrix, b: &Matrix) -> Matrix {
    table(a.len(), |i, j| (&a[i][j] + &b[i][j]).into())
}

pub fn difference(a: &Matrix, b: &Matrix) -> Matrix {
    table(a.len(), |i, j| (&a[i][j] - &b[i][j]).into())
}

pub fn product(a: &Matrix, b: &Matrix) -> Matrix {
    let mut result = diagonal(a.len(), &Integer::ZERO);
    for (target, row) in result.iter_mut().zip(a) {
        for (factor, other) in row.iter().zip(b).filter(|(factor, _)| !factor.is_zero()) {
            target.iter_mut().zip(other).for_each(|(cell, entry)| *cell += factor * entry);
        }
    }
    result
}

/// The greatest modulus of an entry.
pub fn greatest(a: &Matrix) -> Integer {
    a.iter().flatten().max_by(|x, y| x.cmp_abs(y)).cloned().unwrap_or_default().abs()
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Balls {
    pub centre: Matrix,
    pub radius: Matrix,
}

impl Balls {
    pub fn points(centre: Matrix) -> Self {
        let radius = diagonal(centre.len(), &Integer::ZERO);
        Self { centre, radius }
    }

    pub fn size(&self) -> usize {
        self.centre.len()
    }

    pub fn is_exact(&self) -> bool {
        greatest(&self.radius).is_zero()
    }

    pub fn is_zero(&self) -> bool {
        self.is_exact() && greatest(&self.centre).is_zero()
    }

    /// The same selection of entries from the centres and the radii.
    pub fn rearranged(&self, select: impl Fn(&Matrix) -> Matrix) -> Self {
        Self { centre: select(&self.centre), radius: select(&self.radius) }
    }

    pub fn transposed(&self) -> Self {
        self.rearranged(|matrix| transposed(matrix))
    }

    pub fn magnitudes(&self) -> Matrix {
        sum(&mapped(&self.centre, Integer::abs), &self.radius)
    }

    pub fn minus(&self, other: &Self) -> Self {
        Self { centre: difference(&self.centre, &other.centre), radius: sum(&self.radius, &other.radius) }
    }

    pub fn times(&self, other: &Self) -> Self {
        let own = product(&mapped(&self.centre, Integer::abs), &other.radius);
        let radius = sum(&own, &product(&self.radius, &other.magnitudes()));
        Self { centre: product(&self.centre, &other.centre), radius }
    }

    /// AᵀXA/divisor², for this form X.
    pub fn pulled(&self, a: &Self, divisor: &Rational) -> Self {
        let (bottom, top) = divisor.clone().square().into_numer_denom();
        let Self { centre, radius } = a.transposed().times(&self.times(a));
        // Two units, since Coq may round either way.
        Self { centre: mapped(&centre, |x| x * &top / &bottom), radius: mapped(&radius, |x| x * &top / &bottom + 2) }
    }

    /// Whether Coq will find every form in these balls positive definite, with room for its own rounding.
    pub fn is_definite(&self) -> bool {
        let n = self.size();
        let multiple: Integer = 4 * greatest(&self.centre) + 4;
        let shift = (greatest(&self.radius) + 3) * n;
        let shifted = mapped(&difference(&self.centre, &diagonal(n, &shift)), |x| x * &multiple);
        let mut factor: Matrix = Vec::new();
        for (i, entries) in shifted.into_iter().enumerate() {
            let mut row: Vec<Integer> = Vec::new();
            for (j, mut rest) in entries.into_iter().enumerate().take(i + 1) {
                row.iter().zip(factor.get(j).unwrap_or(&row)).for_each(|(a, b)| rest -= a * b);
                if j == i && !rest.is_positive() {
                    return false;
                }
                row.push(if j < i { rest.div_floor(&factor[j][j]) } else { rest.sqrt() });
            }
            factor.push(row);
        }
        true
    }
}

/// B^N and the form Σ (B^k)ᵀB^k over k < N, for N = 1, 2, 4, …, in fixed point.
pub struct Doubling {
    pub power: Matrix,
    pub gramian: Matrix,
}

impl Doubling {
    /// Bits after the point. A transient of 2^k loses about 2k of them.
    pub const BITS: u32 = 256;
    /// N = 2^56 separates eigenvalues that differ by 10⁻¹⁵.
    pub const MOST_STEPS: usize = 56;

    pub fn new(b: Matrix) -> Self {
        Self { gramian: diagonal(b.len(), &(Integer::from(1) << Self::BITS)), power: b }
    }

    pub fn times(a: &Matrix, b: &Matrix) -> Matrix {
        mapped(&product(a, b), |x| x >> Self::BITS)
    }

    /// Doubles N, and returns the N terms that this adds to the form.
    pub fn step(&mut self) -> Matrix {
        let added = Self::times(&transposed(&self.power), &Self::times(&self.gramian, &self.power));
        let added = table(added.len(), |i, j| added[i.min(j)][i.max(j)].clone());
        self.gramian = sum(&self.gramian, &added);
        self.power = Self::times(&self.power, &self.power);
        added
    }

    /// Whether the power has grown so far that no correct bit is left.
    pub fn has_overflowed(&self) -> bool {
        greatest(&self.power).significant_bits() > 2 * Self::BITS
    }
}
