use crate::common::random::{Random, assert_contains, cases, whole};
use jsr_verify::Meter;
use jsr_verify::arithmetic::polynomial::{enclose, from_power_sums, product, quotient, scaled_value};
use jsr_verify::arithmetic::rational::{common_denominator, compare, gcd};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::Signed;

/// Of degree 1 to 4.
fn polynomial(random: &mut Random) -> Vec<BigInt> {
    let len = random.within(1..5);
    [random.list(len, |it| it.integer(80)), vec![random.integer(80) | BigInt::from(1)]].concat()
}

fn value(polynomial: &[BigInt], x: &BigRational) -> BigRational {
    (0..).zip(polynomial).map(|(k, c)| x.pow(k) * c).sum()
}

#[test]
fn products_and_quotients_are_exact() {
    cases(200, |random| {
        let (a, b, x, meter) = (polynomial(random), polynomial(random), random.rational(40), Meter::trusting());
        let mut both = product(&a, &b, &meter).unwrap();
        assert_eq!(value(&both, &x), value(&a, &x) * value(&b, &x));
        assert_eq!(quotient(&both, &b, &meter), Ok(Some(a)));
        both[0] += 1;
        assert_eq!(quotient(&both, &b, &meter), Ok(None));
    });
}

#[test]
fn values_are_enclosed_and_signs_exact() {
    cases(200, |random| {
        let (a, (interval, x), meter) = (polynomial(random), random.interval(), Meter::trusting());
        assert_contains(&enclose(&a, &interval, &meter).unwrap(), &value(&a, &x));
        assert_eq!(whole(scaled_value(&a, &x, &meter).unwrap().signum()), value(&a, &x).signum());
    });
}

#[test]
fn power_sums_give_back_the_roots() {
    cases(100, |random| {
        let (n, meter) = (random.within(1..7), Meter::trusting());
        let roots = random.list(n, |it| it.integer(40));
        let sums: Vec<BigInt> = (1..).take(n).map(|k| roots.iter().map(|root| root.pow(k)).sum()).collect();
        let extend = |all: Vec<BigInt>, root: &BigInt| product(&all, &[-root, 1.into()], &meter).unwrap();
        assert_eq!(from_power_sums(&sums, &meter), Ok(roots.iter().fold(vec![1.into()], extend)));
    });
}

#[test]
fn rational_helpers_agree_with_the_library() {
    cases(200, |random| {
        let (values, shared) = (random.list(4, |it| it.rational(130)), random.integer(100));
        let (numerators, denominator) = common_denominator(&values, &Meter::trusting()).unwrap();
        assert!(denominator.is_positive());
        assert!(numerators.into_iter().zip(&values).all(|(top, x)| whole(top) == x * &denominator));
        assert_eq!(compare(&values[0], &values[1]), values[0].cmp(&values[1]));
        let (a, b) = (values[0].numer() * &shared, values[1].numer() * &shared);
        assert_eq!(gcd(&a, &b), a.gcd(&b));
    });
}
