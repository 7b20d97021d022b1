use crate::common::random::{cases, whole};
use jsr_verify::Meter;
use jsr_verify::arithmetic::decimal::{power_of_ten, text};
use jsr_verify::arithmetic::dyadic::Round::{Down, Up};
use jsr_verify::format::Number;
use num_traits::Signed;

#[test]
fn text_lies_on_its_side_within_one_unit() {
    cases(1000, |random| {
        let (x, digits) = (random.rational(200), random.within(1..40));
        let read = |round| Number::from_text(&text(&x, digits, round)).rational(&Meter::trusting()).unwrap();
        let (lo, hi) = (read(Down), read(Up));
        assert!(lo <= x && x <= hi);
        assert!((hi - lo) * whole(power_of_ten((digits - 1).into())) <= x.abs());
    });
}

#[test]
fn text_has_the_expected_spelling() {
    let cases = [
        ("-1/3", "-0.334", "-0.333"),
        ("9999/10", "999", "1000"),
        ("5/4", "1.25", "1.25"),
        ("1+1e-100", "1", "1.01"),
        ("1e-7", "0.0000001", "0.0000001"),
        ("2/3e8", "6.66e-9", "6.67e-9"),
        ("1e21", "1e21", "1e21"),
    ];
    for (value, down, up) in cases {
        let value = Number::from_text(value).rational(&Meter::trusting()).unwrap();
        assert_eq!([Down, Up].map(|round| text(&value, 3, round)), [down, up]);
    }
}
