//! Each kind of family ends in the right certificate.

mod support;

use jsr_prove::{Control, Goal, Rational, Settings, Shortfall, applications, input};
use jsr_verify::format::Status;
use serde_json::json;
use std::sync::atomic::Ordering::Relaxed;
use support::*;

const GOLDEN: &str = "{[1 1; 0 1], [1 0; 1 1]}";
const PHI: f64 = 1.618_033_988_749_895;

fn with_goal(goal: Goal) -> Settings {
    let mut settings = Settings::default();
    settings.goal = goal;
    settings
}

fn rational(text: &str) -> Rational {
    text.parse().unwrap()
}

/// From Mejstrik, Improved invariant polytope algorithm and applications.
#[test]
fn the_examples_of_the_paper() {
    for (text, value, length) in [
        (include_str!("../examples/figure-1.json"), 3f64.cbrt(), 3),
        (include_str!("../examples/nearly-smp.json"), 2.539_584_561_061_75, 2),
        (include_str!("../examples/balancing.json"), 0.355_550_484_932_901, 3),
        (include_str!("../examples/length-119.json"), 1.011_793_560_033_5, 119),
        (include_str!("../examples/long-smp-60.json"), (1f64 / 60.0).exp(), 61),
    ] {
        let verdict = exact(&problem(text));
        assert_encloses(&verdict, value);
        assert_eq!(verdict.theorem.products[0].len(), length);
    }
}

#[test]
fn published_families_that_are_not_generic() {
    for (text, value) in [
        // Parrilo and Jadbabaie 2008, example 2.8: images on the boundary.
        ("{[1 0; 1 0], [0 1; 0 -1]}", 1.0),
        // Jungers, Cicone and Guglielmi 2014, example 6.1: a complex leading eigenvalue.
        (
            "{[0 -1 1 1; 1 0 0 0; 0 -1 0 0; 1 -1 -1 0], [0 -1 1 0; -1 -1 1 1; -1 0 0 0; -1 -1 0 -1]}",
            1.777_919_122_033_08,
        ),
        // Dumas 2013, example 4: defective.
        ("{[1 1/2 0; 0 1/2 0; 0 1/2 1], [1/2 0 0; 1/2 1 0; 1/2 0 1]}", 1.0),
        // Kozyakin, arXiv 2407.10513: two s.m.p.s.
        ("{[0 -1000/1331; 1331/1000 -1], [0 -1331/1000; 1000/1331 -1]}", 1.21),
    ] {
        assert_encloses(&exact(&problem(text)), value);
    }
}

#[test]
fn degenerate_families_have_closed_forms() {
    for (text, form) in [
        ("{[0 0; 0 0], [0 0; 0 0]}", "0"),
        ("{[1 -1; 1 -1], [2 -2; 2 -2]}", "0"),
        ("{[-3], [2]}", "3"),
        ("{[3 1; -1 1]}", "2"),
        ("{[1 1; 0 1], [1 0; 1 1], [0 0; 0 0], [-1 -1; 0 -1], [1 0; 1 1]}", "(1+√5)/2"),
        ("{[3/5 -4/5; 4/5 3/5], [1 0; 0 -1]}", "1"),
        ("{[3/5 -8/5; 2/5 3/5], [1 0; 0 -1]}", "1"),
        ("{[2 1; 1 0], [0 1; 1 -1]}", "1+√2"),
        ("{[1/2 1/2; 1/3 2/3], [1/5 4/5; 1 0]}", "1"),
        ("{[1 1i; 0 1], [1 0; 1i 1]}", "(2+√3)^(1/4)"),
        ("{[0 0; 1 1], [1 1; 0 1]}", "3^(1/3)"),
    ] {
        assert_eq!(exact(&problem(text)).to_json()["closed_form"], form, "{text}");
    }
}

#[test]
fn extreme_scales_and_bases() {
    let digits = "2.53958456106";
    for (text, exponent) in [
        ("{[2e-400 1e-400; -1e-400 2e-400], [2e-400 0; 2e-400 1e-400]}", "e-400"),
        ("{[2e400 1e400; -1e400 2e400], [2e400 0; 2e400 1e400]}", "e400"),
        ("{[2 1e200; -1e-200 2], [2 0; 2e-200 1]}", ""),
        // The same pair after a shear by 10⁹.
        ("{[1000000002 1000000000000000001; -1 -999999998], [-1999999998 -1999999999000000000; 2 2000000001]}", ""),
    ] {
        let lower = exact(&problem(text)).lower();
        assert!(lower.starts_with(digits) && lower.ends_with(exponent), "{lower}");
    }
}

#[test]
fn candidates_that_doubles_cannot_tell_apart() {
    let near = format!("1.{}1", "0".repeat(39));
    let products = |first: &str, second: &str| {
        exact(&problem(&format!("{{[{first} 0; 0.5 0.25], [0.25 0.5; 0 {second}]}}"))).to_json()["products"].clone()
    };
    assert_eq!(products("1", &near), json!([[2]]));
    assert_eq!(products(&near, "1"), json!([[1]]));
}

#[test]
fn a_wrong_candidate_is_replaced() {
    let mut settings = Settings::default();
    settings.candidates = vec![vec![1]];
    assert_eq!(prove(&problem(GOLDEN), &settings).0.to_json()["products"], json!([[2, 1]]));
    settings.candidates = vec![vec![3]];
    assert!(jsr_prove::prove(&problem(GOLDEN), &settings, &Control::default()).is_err());
}

#[test]
fn an_interval_family_covers_its_corners() {
    let family = |entry: &str| problem(&format!(r#"[[["{entry}", 1], [-1, 2]], [[2, 0], [2, 1]]]"#));
    let verdict = exact(&family("[1.999999,2.000001]"));
    for corner in ["1.999999", "2.000001"] {
        assert_encloses(&verdict, bounds(&exact(&family(corner)))[0]);
    }
}

#[test]
fn wide_intervals_end_in_decent_bounds_and_are_named_as_the_cause() {
    let family = r#"[[["-1.289", 0, "-0.988"], ["-0.599", "0.143", "0.462"], ["0.042", "-0.223", "-1.121"]],
        [["0.595", "1.447", "-1.856±0.01"], ["-1.744", "0.398", "0.092"], ["0.694", "-0.597", "-2.214"]]]"#;
    let (verdict, outcome) = prove(&problem(family), &Settings::default());
    let [lower, upper] = bounds(&verdict);
    assert!(1.7 < lower && lower < 2.05 && 2.05 < upper && upper < 2.4, "{verdict}");
    assert_eq!(outcome.shortfall, Some(Shortfall::WideIntervals));
}

#[test]
fn below_is_decided_either_way_and_on_the_line() {
    for (text, bound, below) in
        [(GOLDEN, "162/100", true), (GOLDEN, "161/100", false), ("{[1/3 0; 1/3 0], [0 1/3; 0 -1/3]}", "1/3", false)]
    {
        let (_, outcome) = prove(&problem(text), &with_goal(Goal::Below(rational(bound))));
        assert_eq!((outcome.below, outcome.shortfall), (Some(below), None), "{text} against {bound}");
    }
}

#[test]
fn delta_stops_at_bounds() {
    let (verdict, outcome) = prove(&problem(GOLDEN), &with_goal(Goal::Accuracy(rational("99/100"))));
    let [lower, upper] = bounds(&verdict);
    assert_eq!((verdict.theorem.status, outcome.shortfall), (Status::Bounds, None));
    assert!(lower >= 0.99 * upper);
    assert_encloses(&verdict, PHI);
}

#[test]
fn an_interrupt_ends_in_certified_bounds() {
    let control = Control::default();
    control.interrupt.store(true, Relaxed);
    let outcome = jsr_prove::prove(&problem(GOLDEN), &Settings::default(), &control).unwrap();
    assert_eq!(outcome.shortfall, Some(Shortfall::Interrupted));
    assert_encloses(outcome.certificate.verdict(), PHI);
}

/// Blondel, Theys and Vladimirov's family at 4/5, whose s.m.p. is not dominant.
#[test]
fn a_family_without_a_polytope_gets_tight_bounds() {
    let (verdict, _) = prove(&problem("{[1 1; 0 1], [4/5 0; 4/5 4/5]}"), &Settings::default());
    let [lower, upper] = bounds(&verdict);
    assert_encloses(&verdict, 1.0 + 0.2f64.sqrt());
    assert!(upper - lower < 1e-8);
}

/// A pair of dimension d with entries from a fixed sequence, shifted to be signed or not.
fn large_pair(d: usize, shift: i64) -> String {
    let mut state = 1u64;
    let mut entry = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 40) as i64 % 19 - shift
    };
    json!((0..2).map(|_| (0..d).map(|_| (0..d).map(|_| entry()).collect()).collect()).collect::<Vec<Vec<Vec<i64>>>>())
        .to_string()
}

#[test]
fn a_large_nonnegative_pair_needs_only_products_with_vectors() {
    let (verdict, outcome) = prove(&problem(&large_pair(90, 0)), &Settings::default());
    assert_eq!(verdict.theorem.status, Status::Exact);
    assert!(String::from_utf8(outcome.certificate.to_bytes()).unwrap().contains("\"perron\""));
}

#[test]
fn a_large_signed_pair_gets_a_quadratic_norm() {
    let (verdict, outcome) = prove(&problem(&large_pair(70, 9)), &with_goal(Goal::Accuracy(rational("4/5"))));
    assert!(verdict.method_line().starts_with("quadratic norm") && outcome.shortfall.is_none(), "{verdict}");
}

#[cfg(feature = "highs")]
#[test]
fn both_back_ends_prove_the_same_value() {
    let (family, mut settings) = (problem(&large_pair(5, 9)), Settings::default());
    settings.backend = jsr_prove::Backend::Highs;
    assert_eq!(prove(&family, &settings).0.lower()[..25], exact(&family).lower()[..25]);
}

#[test]
fn constructions_give_their_quantities() {
    let mask = |text: &str| text.split(' ').map(|c| input::number(c).unwrap()).collect::<Vec<_>>();
    for (problem, field, start) in [
        (applications::capacity(&["0++"]), "capacity", "0.6942419"),
        (applications::capacity(&["0+0±"]), "capacity", "0.6666666"),
        // Forbidding ++ also forbids the longer pattern that contains it.
        (applications::capacity(&["++", "0++"]), "capacity", "0.6942419"),
        (applications::daubechies(2), "holder_exponent", "0.550015"),
        (applications::daubechies(10), "holder_exponent", "3.36139"),
        (applications::daubechies(22), "holder_exponent", "6.13778"),
        // Its orbits creep, and dozens of products come within 10⁻⁹ of the best.
        (applications::daubechies(48), "holder_exponent", "11.79252483357"),
        (applications::subdivision(&mask("-1 0 9 16 9 0 -1"), 2, None), "holder_exponent", "2"),
        (applications::subdivision(&mask("1 3 3 1"), 2, Some(1)), "holder_exponent", "1"),
    ] {
        let lower = exact(&problem.unwrap()).to_json()[field]["lower"].to_string();
        assert!(lower.starts_with(&format!("\"{start}")), "{lower} for {start}");
    }
}

/// A tied product of length 9 turns up only after longer ones, and no polytope closes without its limit points.
#[test]
fn the_order_of_the_coordinates_does_not_decide_a_tie() {
    for text in [
        "{[0 1 1; 1 -1 1; -1 -1 1], [0 -1 -1; 1 -1 0; -1 0 0]}",
        "{[-1 1 1; -1 1 -1; 1 1 0], [-1 0 1; 0 0 -1; -1 -1 0]}",
        "{[-1 0 -1; 0 0 -1; 1 -1 0], [-1 -1 1; 1 1 1; 1 -1 0]}",
    ] {
        assert_encloses(&exact(&problem(text)), 4f64.cbrt());
    }
}

#[test]
fn impossible_constructions_say_why() {
    let mask = ["1", "2", "2"].map(|c| input::number(c).unwrap());
    for (problem, cause) in [
        (applications::subdivision(&mask, 2, None), "sum rule"),
        (applications::subdivision(&mask, 1, None), "dilation"),
        (applications::capacity(&["0000+000"]), "more than 16384 matrices"),
        (applications::capacity(&["0+?"]), "symbol 3"),
        (applications::daubechies(1), "Haar"),
    ] {
        let message = problem.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
