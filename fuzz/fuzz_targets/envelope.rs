//! Any bytes as a certificate file: compression, encoding, JSON and the hash.

#![no_main]

use jsr_verify::format::{envelope::sha256, file};
use jsr_verify_fuzz::LIMITS;
use serde_json::Value;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = file::decode(bytes.to_vec(), &LIMITS) else { return };
    let Ok(verdict) = jsr_verify::verify(&text, &LIMITS) else { return };
    // A reader that knows nothing of the format must find the same hash.
    let envelope: Value = serde_json::from_slice(&text).unwrap();
    assert_eq!(sha256(&[envelope["body"].to_string().as_bytes()]), verdict.sha256);
});
