use crate::common::random::{assert_contains, assert_narrow, cases, exact, power_of_two, whole};
use jsr_verify::arithmetic::interval::Interval;
use num_traits::{Pow, Signed};
use std::num::NonZeroU64;

#[test]
fn operations_on_two_intervals_contain_the_result() {
    cases(600, |random| {
        let ((a, x), (b, y)) = (random.interval(), random.interval());
        assert_contains(&(&a + &b), &(&x + &y));
        assert_contains(&(&a - &b), &(&x - &y));
        assert_contains(&(&a * &b), &(&x * &y));
        assert_contains(&a.max(&b), (&x).max(&y));
        match a.over(&b) {
            Some(quotient) => assert_contains(&quotient, &(&x / &y)),
            None => assert_contains(&b, &whole(0)),
        }
        assert!(!a.at_most(&b) || x <= y);
    });
}

#[test]
fn operations_on_one_interval_contain_the_result() {
    cases(400, |random| {
        let ((a, x), k, radius) = (random.interval(), random.within(0..6usize), random.interval().0.abs().hi);
        let divisor = NonZeroU64::new(random.within(1..u64::MAX)).unwrap();
        assert_contains(&-&a, &-&x);
        assert_contains(&a.abs(), &x.abs());
        assert_contains(&a.square(), &(&x * &x));
        assert_contains(&a.pow(k), &Pow::pow(&x, k));
        assert_contains(&a.shifted(-9), &(&x * power_of_two(-9)));
        assert_contains(&a.divided(divisor), &(&x / whole(divisor.get())));
        assert_contains(&a.widened(&radius), &(&x + exact(&radius)));
        assert_contains(&a.widened(&radius), &(&x - exact(&radius)));
        match a.sqrt() {
            Some(root) => assert!(exact(&root.lo.times(&root.lo)) <= x && x <= exact(&root.hi.times(&root.hi))),
            None => assert!(a.lo.is_negative()),
        }
    });
}

#[test]
fn a_rational_is_enclosed_tightly() {
    cases(400, |random| {
        let (x, p) = (random.rational(400), random.precision());
        assert_contains(&Interval::rational(&x, p), &x);
        assert_narrow(&Interval::rational(&x, p), p - 2);
    });
}

#[test]
fn overlap_is_not_order() {
    let third = Interval::rational(&(whole(1) / whole(3)), 64);
    assert!(!third.at_most(&third));
    assert!(third.over(&(&third - &third)).is_none());
}
