//! Products of a family's matrices with vectors, at any precision.

use super::doubles::long_entries;
use crate::deadline::Deadline;
use jsr_verify::Family;
use jsr_verify::format::{Cell, Number};
use rayon::prelude::*;
use rug::{Float, Integer};

pub struct Precise<'a> {
    family: &'a Family,
    pub bits: u32,
    /// For each matrix, the entries (row, column, value) that are not short fractions.
    long: Vec<Vec<(u32, usize, [Float; 2])>>,
}

impl<'a> Precise<'a> {
    pub fn new(family: &'a Family, bits: u32) -> Self {
        let values = long_entries(family, bits);
        let long = |cell: &Cell| {
            matches!(cell.number, Number::Text(_))
                .then(|| (cell.row, cell.column as usize, values[&cell.number].0.clone()))
        };
        let long = family.tables().iter().map(|table| table.cells.iter().filter_map(long).collect()).collect();
        Self { family, bits, long }
    }

    /// A_j·x, for the letter j and a real vector or a real part followed by an imaginary part.
    pub fn image(&self, j: usize, x: &[Float]) -> Vec<Float> {
        self.image_under_matrix(self.family.graph().edge(j).matrix, x)
    }

    /// The same for the matrix at this position, whether or not an edge has it.
    pub fn image_under_matrix(&self, matrix: usize, x: &[Float]) -> Vec<Float> {
        let d = self.family.dimension();
        let cells = &self.family.tables()[matrix].cells;
        let grid = x.iter().filter_map(Float::get_exp).max().unwrap_or(0) - self.bits as i32;
        let fixed: Vec<Integer> = x.iter().map(|x| (x.clone() >> grid).to_integer().unwrap_or_default()).collect();
        let entry = |index: usize| {
            let row = (index % d) as u32;
            let half = index / d * d;
            let long = &self.long[matrix];
            let own =
                &cells[cells.partition_point(|cell| cell.row < row)..cells.partition_point(|cell| cell.row <= row)];
            let mut sum = self.short_sum(own, &fixed[half..]) << grid;
            for &(_, column, [ref re, ref im]) in
                &long[long.partition_point(|it| it.0 < row)..long.partition_point(|it| it.0 <= row)]
            {
                sum += re * &x[half + column];
                match half {
                    _ if im.is_zero() => {}
                    0 => sum -= im * &x[d + column],
                    _ => sum += im * &x[column],
                }
            }
            sum
        };
        (0..x.len()).into_par_iter().with_min_len(128).map(entry).collect()
    }

    /// The short fractions of a row, summed in integers for each denominator.
    fn short_sum(&self, row: &[Cell], x: &[Integer]) -> Float {
        let mut sums: Vec<((u32, u8), Integer)> = Vec::new();
        for cell in row {
            let (digits, denominator) = match cell.number {
                Number::Decimal { digits, places } => (digits, (10, places)),
                Number::Binary { digits, places } => (digits, (2, places)),
                Number::Text(_) => continue,
            };
            let slot = sums.iter().position(|sum| sum.0 == denominator).unwrap_or_else(|| {
                sums.push((denominator, Integer::new()));
                sums.len() - 1
            });
            sums[slot].1 += &x[cell.column as usize] * digits;
        }
        let divide = |((base, places), sum): ((u32, u8), Integer)| {
            Float::with_val(self.bits, sum) / Integer::from(Integer::u_pow_u(base, places.into()))
        };
        sums.into_iter().map(divide).fold(Float::new(self.bits), |total, part| total + part)
    }

    /// The product of a word with each factor divided by `scale`, applied to x. None if the deadline passes first.
    pub fn word_image(&self, word: &[usize], x: &[Float], scale: &Float, deadline: &Deadline) -> Option<Vec<Float>> {
        let mut image = x.to_vec();
        for &j in word.iter().rev() {
            if deadline.has_passed() {
                return None;
            }
            image = self.image(j, &image);
        }
        let divisor = rug::ops::Pow::pow(Float::with_val(self.bits, scale), word.len() as u32);
        Some(image.into_iter().map(|x| x / &divisor).collect())
    }
}
