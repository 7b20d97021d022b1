//! Certificates from JSON values, hashed without the verifier's own serialiser.

use flate2::{Compression, write::GzEncoder};
use jsr_verify::format::envelope::sha256;
use jsr_verify::{Error, Limits, Result, Verdict};
use serde_json::{Value, json};
use std::io::Write;
use std::process::{Command, Output, Stdio};

pub fn seal(mut body: Value) -> Vec<u8> {
    body.sort_all_objects();
    let body = body.to_string();
    let hash = sha256(&[body.as_bytes()]);
    let newer = [
        r#""ellipsoid":"#,
        r#""eigenvalue":{"#,
        r#""edges":"#,
        r#""constraint":"#,
        r#""components":"#,
        r#""multipolytope":"#,
        r#""scheme":"#,
        r#""extension":"#,
        r#"-basis":"#,
    ];
    let version = if newer.iter().any(|key| body.contains(key)) { 2 } else { 1 };
    format!(r#"{{"format":"jsr-certificate","version":{version},"sha256":"{hash}","body":{body}}}"#).into_bytes()
}

pub fn verify(body: Value) -> Result<Verdict> {
    jsr_verify::verify(&seal(body), &Limits::default())
}

pub fn is_undecided(error: &Error) -> bool {
    matches!(error, Error::Unreadable(message) if message.starts_with("condition `"))
}

/// A body whose claim is so weak that any valid proof gives it.
pub fn body(matrices: Value, proof: Value) -> Value {
    let claim = json!({"lower": "0", "products": [], "status": "bounds", "upper": "1e100"});
    json!({"claim": claim, "family": {"matrices": matrices}, "proof": proof})
}

pub fn normal(precision: u32, squarings: u32) -> Value {
    json!({"normal": {"precision": precision, "squarings": squarings, "traces": 1}})
}

pub fn zero_matrices(count: usize, size: usize) -> Value {
    json!(vec![json!({"entries": [], "size": size}); count])
}

pub fn gzip(text: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

/// Runs the program on a file given on standard input.
pub fn run(file: &[u8], options: &[&str]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_jsr-verify"));
    command.arg("-").args(options).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(file).unwrap();
    child.wait_with_output().unwrap()
}
