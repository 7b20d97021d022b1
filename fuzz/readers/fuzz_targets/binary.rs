//! Any bytes as a file. The seeds lead into the binary formats.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| jsr_readers_fuzz::check(&Default::default(), bytes, ""));
