//! `--rationalize`: the simple fraction that a rounded entry stands for.

use super::entry::normal;
use super::matrix::{Float, Matrix};
use jsr_verify::Meter;
use jsr_verify::arithmetic::expression::Value;
use jsr_verify::format::Number;
use num_rational::BigRational;
use num_traits::ToPrimitive;

/// What counts as near and as simple. The limits keep chance matches rare.
struct Rounding {
    relative_error: f64,
    /// Significant digits of a simple decimal.
    digits: u32,
    /// The largest p·q of a simple fraction p/q.
    complexity: f64,
}

/// Wide enough for doubles printed to 15 digits, as R and Excel print them.
const DOUBLE: Rounding = Rounding { relative_error: 5e-15, digits: 9, complexity: 1e10 };
const SINGLE: Rounding = Rounding { relative_error: 1.2e-7, digits: 4, complexity: 1e4 };

/// Replaces every entry that is near a simple fraction, and returns a note on what changed.
pub fn apply(matrices: &mut [Matrix]) -> String {
    let (meter, mut replaced, mut example) = (Meter::trusting(), 0, None);
    for (j, matrix) in matrices.iter_mut().enumerate() {
        let rounding = if matrix.float == Some(Float::Single) { &SINGLE } else { &DOUBLE };
        for cell in &mut matrix.table.cells {
            if matches!(cell.number, Number::Decimal { digits, .. } if digits.abs() < 10i64.pow(rounding.digits)) {
                continue;
            }
            let Ok(Value::Exact(parts)) = cell.number.survey(&meter) else { continue };
            let simple = parts.each_ref().map(|part| rounding.recover(part, &meter).unwrap_or_else(|| part.clone()));
            if simple != parts {
                cell.number = normal::gaussian(&simple);
                replaced += 1;
                example.get_or_insert_with(|| {
                    format!("matrix {}, row {}, column {} is {}", j + 1, cell.row + 1, cell.column + 1, cell.number)
                });
            }
        }
    }
    match example {
        Some(example) => format!(
            "--rationalize replaced {replaced} of the entries by simple fractions ({example}); \
             any others are taken at their exact value"
        ),
        None => "--rationalize changed nothing; every entry is taken at its exact value".into(),
    }
}

impl Rounding {
    fn recover(&self, exact: &BigRational, meter: &Meter) -> Option<BigRational> {
        let value = exact.to_f64().filter(|value| value.is_normal())?;
        let decimal = format!("{value:.*e}", self.digits as usize - 1);
        if self.is_near(decimal.parse().ok()?, value) {
            return Number::from_text(&decimal).rational(meter).ok();
        }
        let (p, q) = self.convergent(value.abs())?;
        Some(BigRational::new((p.copysign(value) as i64).into(), (q as i64).into()))
    }

    fn is_near(&self, candidate: f64, value: f64) -> bool {
        (candidate - value).abs() <= self.relative_error * value.abs()
    }

    /// A simple fraction this near is a convergent of the continued fraction, by Legendre's theorem.
    fn convergent(&self, value: f64) -> Option<(f64, f64)> {
        let (mut previous, mut current, mut rest) = ((0.0, 1.0), (1.0, 0.0), value);
        loop {
            let term = rest.floor();
            let (p, q): (f64, f64) = (term * current.0 + previous.0, term * current.1 + previous.1);
            if !term.is_finite() || p * q > self.complexity {
                return None;
            }
            if self.is_near(p / q, value) {
                return Some((p, q));
            }
            (previous, current, rest) = (current, (p, q), (rest - term).recip());
        }
    }
}
