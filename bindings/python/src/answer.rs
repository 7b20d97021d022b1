//! What a run gives back.

use jsr_verify::Verdict;
use num_rational::BigRational;
use pyo3::prelude::*;

#[pyclass(frozen, get_all, module = "jsr_prove._native")]
pub struct Answer {
    /// The result object of the command line, as JSON.
    pub fields: String,
    pub theorem: String,
    pub lower: BigRational,
    pub upper: BigRational,
    pub certificate: Vec<u8>,
    pub below: Option<bool>,
    pub stopped: Option<&'static str>,
    pub advice: Option<String>,
    pub notes: Vec<String>,
    pub picture: Option<String>,
}

impl Answer {
    pub fn new(verdict: &Verdict, certificate: Vec<u8>) -> Self {
        Self {
            fields: verdict.to_json().to_string(),
            theorem: verdict.to_string(),
            lower: verdict.theorem.lower.clone(),
            upper: verdict.theorem.upper.clone(),
            certificate,
            below: None,
            stopped: None,
            advice: None,
            notes: Vec::new(),
            picture: None,
        }
    }
}
