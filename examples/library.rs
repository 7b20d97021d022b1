//! Proves a JSR from Rust, and checks the certificate as a referee would: `cargo run --release --example library`.

use jsr_prove::input::{self, InputOptions};
use jsr_prove::jsr_verify::{self, Limits};
use jsr_prove::{Control, Settings};
use std::time::Duration;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let family = input::parse("{[1 1; 0 1], [1 0; 1 1]}", &InputOptions::default())?.family;
    let mut settings = Settings::default();
    settings.time_limit = Duration::from_secs(10);

    let outcome = jsr_prove::prove(&family.into(), &settings, &Control::default())?;
    if let Some(shortfall) = outcome.shortfall {
        eprintln!("bounds only: {}", shortfall.cause());
    }
    println!("{}", jsr_verify::verify(&outcome.certificate.to_bytes(), &Limits::default())?);
    Ok(())
}
