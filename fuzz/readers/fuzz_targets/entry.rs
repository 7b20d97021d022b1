//! Any text as one entry.

#![no_main]

use jsr_readers_fuzz::input::number;
use jsr_verify::Meter;

libfuzzer_sys::fuzz_target!(|text: &str| {
    match number(text) {
        Ok(entry) => {
            let again = number(&entry.to_string()).unwrap();
            assert!(entry.is_same(&again, &Meter::trusting()).unwrap_or(true), "{entry} became {again}");
        }
        Err(error) => assert!(!error.to_string().contains(char::is_control), "{error:?}"),
    }
});
