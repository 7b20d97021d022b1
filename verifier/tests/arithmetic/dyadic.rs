use crate::common::random::{cases, exact, power_of_two, whole};
use jsr_verify::arithmetic::dyadic::{Dyadic, Round, Round::Down, Round::Up};
use num_rational::BigRational;
use num_traits::Signed;

/// The two roundings lie on their sides of the value, and within a few units of the last place of `size`.
#[track_caller]
fn assert_brackets(result: impl Fn(Round) -> Dyadic, value: &BigRational, size: &BigRational, precision: u32) {
    let (lo, hi) = (exact(&result(Down)), exact(&result(Up)));
    assert!(&lo <= value && value <= &hi);
    assert!(hi - lo <= size.abs() * power_of_two(3 - i64::from(precision)));
}

#[test]
fn exact_operations_are_exact() {
    cases(500, |random| {
        let (a, b, bits) = (random.dyadic(), random.dyadic(), random.within(-100..100));
        let (x, y) = (exact(&a), exact(&b));
        assert_eq!(a.to_rational(), x);
        assert_eq!(exact(&a.times(&b)), &x * &y);
        assert_eq!(exact(&a.negated()), -&x);
        assert_eq!(exact(&a.shifted(bits)), &x * power_of_two(bits));
        assert_eq!((a.cmp(&b), a == b), (x.cmp(&y), x == y));
        assert_eq!(a, Dyadic::new(&a.mantissa << 7, a.exponent - 7));
        assert!(a.is_zero() || (power_of_two(a.magnitude() - 1)..power_of_two(a.magnitude())).contains(&x.abs()));
    });
}

#[test]
fn a_grid_gives_floor_and_ceiling() {
    cases(500, |random| {
        let (a, grid) = (random.dyadic(), random.within(-500..500));
        let value = exact(&a) / power_of_two(grid);
        assert_eq!([Down, Up].map(|round| whole(a.on_grid(grid, round))), [value.floor(), value.ceil()]);
    });
}

#[test]
fn rounding_sums_and_quotients_go_the_stated_way() {
    cases(500, |random| {
        let (a, b, p) = (random.dyadic(), random.dyadic(), random.precision());
        let (x, y) = (exact(&a), exact(&b));
        assert_brackets(|round| a.clone().rounded(p, round), &x, &x, p);
        assert!(a.clone().rounded(p, Up).mantissa.bits() <= u64::from(p) + 1);
        assert_brackets(|round| a.plus(&b, p, round), &(&x + &y), &(x.abs() + y.abs()), p);
        if !b.is_zero() {
            assert_brackets(|round| a.over(&b, p, round), &(&x / &y), &(&x / &y), p);
        }
    });
}

#[test]
fn square_roots_go_the_stated_way() {
    cases(500, |random| {
        let (a, p) = (random.dyadic(), random.precision());
        let a = a.negated().max(a);
        let squared = |round| a.sqrt(p, round).times(&a.sqrt(p, round));
        assert_brackets(squared, &exact(&a), &exact(&a), p - 1);
    });
}

#[test]
fn a_tiny_term_is_not_lost() {
    let (one, tiny) = (Dyadic::from(1), Dyadic::new(1, -(1 << 40)));
    assert!(one.plus(&tiny, 64, Up) > one);
    assert!(one.plus(&tiny.negated(), 64, Down) < one);
}
