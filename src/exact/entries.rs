//! The field Q(γ) that the entries of a family generate, with the hints that the verifier needs to confirm them.

use super::adjoin::{TOLERANCE, adjoin};
use super::factor::{affordable_factors, factor_at};
use super::field::{Element, NumberField, coefficient_list};
use super::linear::{Field, Rationals};
use super::polynomial::{primitive, substituted, subtract_product};
use super::spelling::Spelling;
use crate::deadline::Deadline;
use crate::numeric::convert::{big_integer, rational};
use jsr_verify::format::v2::Extension;
use jsr_verify::{Condition, Error, Family, Meter, Reals, Result};
use num_rational::BigRational;
use rug::float::Constant;
use rug::{Float, Rational};
use std::cell::RefCell;
use std::collections::BTreeMap;

/// Enough for three square roots, or for a rotation by 2π/13. Exact matrices are this many times their dimension.
const MOST_DEGREE: usize = 12;
/// The equation of a root or a cosine is factored, up to this degree.
const MOST_EQUATION_DEGREE: usize = 120;
/// Each distinct one takes milliseconds, and no deadline is heeded.
const MOST_RADICALS: usize = 48;
/// Merely converting more takes 0.1 s.
const MOST_ENTRIES: usize = 2_000;
const VALUE_BITS: u32 = 256;

pub struct EntryField {
    pub field: NumberField,
    pub hints: Vec<Element>,
    pub spelling: Spelling,
}

impl EntryField {
    /// As a certificate states it, for the polynomial of its claim.
    pub fn extension(&self) -> Extension {
        self.field.reserve_bits_for(&self.hints);
        let (polynomial, interval, precision) = self.field.describe(0);
        Extension::new(polynomial, interval, precision, None, coefficient_list(&self.hints))
    }
}

/// The entries (row, column, value) of a matrix over the reals.
pub type Entries = Vec<(usize, usize, Element)>;

/// None unless each entry is spelt as an algebraic number, they are few, and together they have a modest degree.
pub fn algebraic_entries(family: &Family) -> Option<(EntryField, Vec<Entries>)> {
    if family.tables().iter().map(|table| table.cells.len()).sum::<usize>() > MOST_ENTRIES {
        return None;
    }
    let builder = Builder::new();
    let matrices = builder.read(family)?;
    let tower = builder.tower.into_inner();
    let lifted =
        |entries: &Vec<(usize, usize, Real)>| entries.iter().map(|(i, k, x)| (*i, *k, tower.lifted(x))).collect();
    Some((tower.entry_field(), matrices.iter().map(lifted).collect()))
}

/// The field of several families, with their hints in turn.
pub fn field_of_entries(families: &[&Family]) -> Option<EntryField> {
    let builder = Builder::new();
    for family in families {
        builder.read(family)?;
    }
    Some(builder.tower.into_inner().entry_field())
}

/// An element of the field that was the top of the tower when it was made.
#[derive(Clone)]
struct Real {
    level: usize,
    element: Element,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Radical {
    /// The level and the element of the radicand, and the degree.
    Root(usize, Element, u32),
    Cosine(u32, u32),
}

struct Level {
    field: NumberField,
    /// The generator of the level below, as an element of this one.
    below: Element,
}

/// Ever larger fields.
struct Tower {
    levels: Vec<Level>,
    known: BTreeMap<Radical, Real>,
    hints: Vec<Real>,
    /// Of the top field.
    spelling: Spelling,
}

impl Tower {
    fn over_the_rationals() -> Self {
        let rationals = NumberField::new(vec![(-1).into(), 1.into()], &Float::with_val(VALUE_BITS, 1));
        Self {
            levels: vec![Level { field: rationals, below: Element::new() }],
            known: BTreeMap::new(),
            hints: Vec::new(),
            spelling: Spelling::of_rationals(),
        }
    }

    fn entry_field(&self) -> EntryField {
        let hints = self.hints.iter().map(|hint| self.lifted(hint)).collect();
        EntryField { field: self.top().same(), hints, spelling: self.spelling.clone() }
    }

    fn top(&self) -> &NumberField {
        &self.levels[self.levels.len() - 1].field
    }

    fn on_top(&self, element: Element) -> Real {
        Real { level: self.levels.len() - 1, element }
    }

    fn lifted(&self, x: &Real) -> Element {
        self.levels[x.level + 1..]
            .iter()
            .fold(x.element.clone(), |x, Level { field, below }| field.substitute(&x, below))
    }

    /// The root of the equation at this positive value, which is spelt as `text`. The tower grows if it must.
    fn solve(&mut self, equation: &[Rational], value: &Float, text: &str) -> Option<Real> {
        let never = Deadline::never();
        let polynomial = factor_at(&affordable_factors(equation, &never)?, value, TOLERANCE)?;
        let joined = adjoin(self.top(), &NumberField::new(polynomial, value), MOST_DEGREE, &never)?;
        if joined.field.degree() > self.top().degree() {
            self.spelling = self.spelling.extended(&joined.field, &joined.gamma, &joined.beta, text)?;
            self.levels.push(Level { field: joined.field, below: joined.gamma });
        }
        Some(self.on_top(joined.beta))
    }

    fn root(&mut self, x: &Element, q: u32) -> Option<Real> {
        if x.is_empty() {
            return Some(self.on_top(Element::new()));
        }
        let field = self.top();
        let of_x = match &x[..] {
            [x] => vec![-x.clone(), 1.into()],
            _ => field.multiplication(x).characteristic(),
        };
        if (of_x.len() - 1) * q as usize > MOST_EQUATION_DEGREE {
            return None;
        }
        let value = field.value(x).root(q);
        let radicand = self.spelling.of(x);
        let text = if q == 2 { format!("sqrt({radicand})") } else { format!("({radicand})^(1/{q})") };
        self.solve(&substituted(&primitive(&of_x), false, q as usize), &value, &text)
    }

    /// cos(pπ/q) solves T_q(x) = (−1)^p.
    fn cosine(&mut self, p: u32, q: u32) -> Option<Real> {
        // The angle in [0, π] with the same cosine. Only a positive number is adjoined.
        let p = p.min(2 * q - p);
        if 2 * p == q {
            return Some(self.on_top(Element::new()));
        }
        if 2 * p > q {
            return self.cosine(q - p, q).map(|x| negative(&x));
        }
        if q as usize > MOST_EQUATION_DEGREE {
            return None;
        }
        let mut equation = chebyshev(q);
        equation[0] -= if p.is_multiple_of(2) { 1 } else { -1 };
        let value = (Float::with_val(VALUE_BITS, Constant::Pi) * p / q).cos();
        self.solve(&equation, &value, &format!("cos({p}*pi/{q})"))
    }

    /// Each radical is a hint, as often as it occurs.
    fn hint(&mut self, radical: Radical) -> Option<Real> {
        let value = match (self.known.get(&radical), &radical) {
            (Some(value), _) => value.clone(),
            _ if self.known.len() >= MOST_RADICALS => return None,
            (None, Radical::Root(_, x, q)) => self.root(x, *q)?,
            (None, Radical::Cosine(p, q)) => self.cosine(*p, *q)?,
        };
        self.known.insert(radical, value.clone());
        self.hints.push(value.clone());
        Some(value)
    }
}

fn negative(x: &Real) -> Real {
    Real { level: x.level, element: Rationals.scaled(&x.element, &(-1).into()) }
}

/// T_q, by T_(k+1) = 2x·T_k − T_(k−1).
fn chebyshev(q: u32) -> Vec<Rational> {
    let mut previous = vec![Rational::from(1)];
    let mut present = Rationals.unit(2, 1);
    for _ in 1..q {
        let negated = Rationals.scaled(&previous, &(-1).into());
        let next = subtract_product(&Rationals, &negated, &present, &[0.into(), (-2).into()]);
        previous = std::mem::replace(&mut present, next);
    }
    present
}

/// Computes each operation that the verifier's reading of an entry asks for.
struct Builder {
    tower: RefCell<Tower>,
}

impl Builder {
    fn new() -> Self {
        Self { tower: RefCell::new(Tower::over_the_rationals()) }
    }

    fn read(&self, family: &Family) -> Option<Vec<Vec<(usize, usize, Real)>>> {
        (0..family.count()).map(|j| family.algebraic_matrix(j, self, &Meter::trusting()).ok()).collect()
    }
}

fn beyond_the_limits() -> Error {
    Condition::Rational.fail("the entries have too high a degree or too many radicals")
}

impl Reals for Builder {
    type Real = Real;

    fn rational(&self, value: &BigRational) -> Real {
        let tower = self.tower.borrow();
        tower.on_top(tower.top().rational(&rational(value)))
    }

    fn as_rational(&self, x: &Real) -> Result<Option<BigRational>> {
        let (top, bottom) = x.element.first().cloned().unwrap_or_default().into_numer_denom();
        Ok((x.element.len() <= 1).then(|| BigRational::new_raw(big_integer(&top), big_integer(&bottom))))
    }

    fn is_zero(&self, x: &Real) -> bool {
        x.element.is_empty()
    }

    fn is_negative(&self, x: &Real) -> Result<bool> {
        Ok(self.tower.borrow().levels[x.level].field.sign(&x.element).is_lt())
    }

    fn negative(&self, x: &Real) -> Real {
        negative(x)
    }

    fn sum(&self, x: &Real, y: &Real) -> Result<Real> {
        let tower = self.tower.borrow();
        let mut sum = tower.lifted(x);
        tower.top().subtract_product(&mut sum, &tower.top().integer(-1), &tower.lifted(y));
        Ok(tower.on_top(sum))
    }

    fn product(&self, x: &Real, y: &Real) -> Result<Real> {
        let tower = self.tower.borrow();
        Ok(tower.on_top(tower.top().multiply(&tower.lifted(x), &tower.lifted(y))))
    }

    fn inverse(&self, x: &Real) -> Result<Real> {
        let mut tower = self.tower.borrow_mut();
        let inverse = Real { level: x.level, element: tower.levels[x.level].field.invert(&x.element) };
        tower.hints.push(inverse.clone());
        Ok(inverse)
    }

    fn root(&self, x: &Real, q: u32) -> Result<Real> {
        let mut tower = self.tower.borrow_mut();
        let Real { level, element } = tower.on_top(tower.lifted(x));
        tower.hint(Radical::Root(level, element, q)).ok_or_else(beyond_the_limits)
    }

    fn cosine(&self, p: u32, q: u32) -> Result<Real> {
        self.tower.borrow_mut().hint(Radical::Cosine(p, q)).ok_or_else(beyond_the_limits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::family;

    /// The degree of the field, and the entries of a diagonal matrix in doubles.
    fn read(text: &str) -> Option<(usize, Vec<f64>)> {
        let (over, matrices) = algebraic_entries(&family(text))?;
        Some((over.field.degree(), matrices[0].iter().map(|(_, _, x)| over.field.value(x).to_f64()).collect()))
    }

    #[test]
    fn the_field_is_the_least_that_holds_the_entries() {
        let golden = (1.0 + 5f64.sqrt()) / 2.0;
        for (first, second, degree, values) in [
            ("sqrt(2)/2", "1/sqrt(8)", 2, [0.5f64.sqrt(), 0.125f64.sqrt()]),
            ("2*cos(pi/5)", "2/(sqrt(5)-1)", 2, [golden, golden]),
            ("sqrt(3)", "sin(-3*pi/4)", 4, [3f64.sqrt(), -(0.5f64.sqrt())]),
            ("sqrt(3+2*sqrt(2))", "2^(-2/3)", 6, [1.0 + 2f64.sqrt(), 0.25f64.cbrt()]),
        ] {
            let (found, entries) = read(&format!(r#"[[["{first}", 0], [0, "{second}"]]]"#)).unwrap();
            assert_eq!(found, degree, "{first}");
            assert!(entries.iter().zip(values).all(|(entry, value)| (entry - value).abs() < 1e-15), "{first}");
        }
    }

    #[test]
    fn an_element_is_spelt_with_the_radicals_of_the_entries() {
        for (entry, spelt) in [
            ("1/(1+sqrt(2))", "-1+1*sqrt(2)"),
            ("(sqrt(2)+sqrt(3))^2/3", "5/3+2/3*sqrt(2)*sqrt(3)"),
            ("2^(-1/3)", "1/2*((2)^(1/3))^2"),
            ("sqrt(1+sqrt(2))^3", "1*sqrt(1+1*sqrt(2))+1*sqrt(2)*sqrt(1+1*sqrt(2))"),
            ("cos(4*pi/5)", "-1*cos(1*pi/5)"),
        ] {
            let (over, matrices) = algebraic_entries(&family(&format!(r#"[[["{entry}"]]]"#))).unwrap();
            assert_eq!(over.spelling.of(&matrices[0][0].2).to_string(), spelt);
        }
    }

    #[test]
    fn other_entries_have_no_field() {
        for entry in ["pi", "exp(1)", "cos(1)", "[1, 2]", "2^(1/13)", "sqrt(2)+sqrt(3)+sqrt(5)+sqrt(7)"] {
            assert!(read(&format!(r#"[[["{entry}"]]]"#)).is_none(), "{entry}");
        }
    }
}
