//! Proving through the library, with every certificate read back as a referee would.

use jsr_prove::input::{self, InputOptions};
use jsr_prove::{Control, Outcome, Problem, Settings};
use jsr_verify::format::Status;
use jsr_verify::{Limits, Verdict};

pub fn problem(text: &str) -> Problem {
    input::parse(text, &InputOptions::default()).unwrap().family.into()
}

pub fn prove(problem: &Problem, settings: &Settings) -> (Verdict, Outcome) {
    let outcome = jsr_prove::prove(problem, settings, &Control::default()).unwrap();
    let verdict = jsr_verify::verify(&outcome.certificate.to_bytes(), &Limits::default()).unwrap();
    assert_eq!(verdict.to_json(), outcome.certificate.verdict().to_json());
    (verdict, outcome)
}

pub fn exact(problem: &Problem) -> Verdict {
    let (verdict, outcome) = prove(problem, &Settings::default());
    assert_eq!((verdict.theorem.status, outcome.shortfall), (Status::Exact, None), "{verdict}");
    verdict
}

pub fn bounds(verdict: &Verdict) -> [f64; 2] {
    [verdict.lower(), verdict.upper()].map(|bound| bound.parse().unwrap())
}

/// The certified interval meets the value, up to the rounding of a reference of 13 digits.
pub fn assert_encloses(verdict: &Verdict, value: f64) {
    let [lower, upper] = bounds(verdict);
    assert!(lower <= value * (1.0 + 1e-12) && value * (1.0 - 1e-12) <= upper, "{value} is outside of\n{verdict}");
}
