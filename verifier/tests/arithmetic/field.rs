use crate::common::random::{assert_contains, assert_narrow, cases, power_of_two, whole};
use jsr_verify::arithmetic::field::{Element, Field};
use jsr_verify::arithmetic::polynomial::product;
use jsr_verify::{Condition, Error, Meter};
use num_bigint::BigInt;
use num_rational::BigRational;

fn integers(values: &[i32]) -> Vec<BigInt> {
    values.iter().map(|&value| value.into()).collect()
}

/// A reducible modulus with a rational root α lets every result be compared with an exact number.
#[test]
fn operations_hold_at_the_root() {
    cases(200, |random| {
        let (meter, p) = (Meter::trusting(), random.within(200..400));
        let alpha = whole(random.within(1..50)) / whole(random.within(1..50));
        let len = random.within(1..5);
        let cofactor = random.list(len, |it| BigInt::from(it.within(1..20)));
        let modulus = product(&cofactor, &[-alpha.numer(), alpha.denom().clone()], &meter).unwrap();
        let field = Field::new(modulus, &[&alpha - power_of_two(-190), alpha.clone()], p, &meter).unwrap();
        let [(a, x), (b, y)] = [(); 2].map(|()| {
            let count = random.within(0..len + 1);
            let coefficients = random.list(count, |it| it.rational(20));
            let value: BigRational = (0..).zip(&coefficients).map(|(k, c)| alpha.pow(k) * c).sum();
            (field.element(&coefficients).unwrap(), value)
        });
        let holds = |element: Element, value: BigRational| {
            assert_contains(&field.enclose(&element).unwrap(), &value);
            assert_narrow(&field.enclose(&element).unwrap(), 64);
            assert_eq!(field.sign(&element, Condition::Tie), Ok(value.cmp(&whole(0))));
        };
        holds(field.add(&a, &b).unwrap(), &x + &y);
        holds(field.subtract(&a, &b).unwrap(), &x - &y);
        holds(field.multiply(&a, &b).unwrap(), &x * &y);
        holds(field.lowest_terms(field.multiply(&a, &field.inverse_alpha()).unwrap()).unwrap(), &x / &alpha);
    });
}

#[test]
fn the_golden_ratio_exceeds_its_inverse_by_exactly_one() {
    let meter = Meter::trusting();
    let field = Field::new(integers(&[-1, -1, 1]), &[whole(1), whole(2)], 64, &meter).unwrap();
    let less_one = field.element(&[whole(-1), whole(1)]).unwrap();
    assert!(field.subtract(&less_one, &field.inverse_alpha()).unwrap().is_zero());
}

#[test]
fn a_factor_of_the_modulus_that_vanishes_at_the_root_has_no_sign() {
    let meter = Meter::trusting();
    let field = Field::new(integers(&[-2, -1, 1]), &[whole(1), whole(3)], 64, &meter).unwrap();
    let factor = field.element(&[whole(-2), whole(1)]).unwrap();
    assert!(matches!(field.sign(&factor, Condition::Tie), Err(Error::Invalid { condition: Condition::Tie, .. })));
}

#[test]
fn a_field_needs_a_positive_root_in_its_interval() {
    let meter = Meter::trusting();
    let cases: [(&[i32], _); 6] = [
        (&[-2, 0, 1], [2, 3]),
        (&[-2, 0, 1], [2, 1]),
        (&[-2, 0, 1], [-2, 1]),
        (&[0, -1, 1], [1, 1]),
        (&[1, -1], [1, 1]),
        (&[], [1, 2]),
    ];
    for (modulus, ends) in cases {
        let field = Field::new(integers(modulus), &ends.map(whole), 64, &meter);
        assert!(matches!(field, Err(Error::Invalid { condition: Condition::SignChange, .. })), "{modulus:?} {ends:?}");
    }
}

#[test]
fn the_enclosure_of_the_root_has_both_ends() {
    let (meter, third) = (Meter::trusting(), whole(1) / whole(3));
    let field = Field::new(integers(&[-1, 3]), &[third.clone(), third.clone()], 64, &meter).unwrap();
    assert_contains(field.alpha(), &third);
}
