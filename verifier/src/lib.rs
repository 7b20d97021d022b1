//! Checks certificates for the joint spectral radius (JSR) of a family of matrices.
//!
//! [`verify`] gives the verdict on a file. A prover hands its proof to [`Checked::new`], and gets a hashed
//! [`Certificate`] only from [`Checked::seal`]. The format and the proofs of its rules are in `docs/format.md`.
//!
//! ```
//! let text = br#"{"format": "jsr-certificate", "version": 7}"#;
//! let verdict = jsr_verify::verify(text, &jsr_verify::Limits::default());
//! assert!(matches!(verdict, Err(jsr_verify::Error::Version(_))));
//! ```

pub mod arithmetic;
pub mod constructions;
mod error;
mod family;
pub mod format;
mod limits;
pub mod rules;
pub mod verdict;

pub use error::{Condition, Error, Result, escape};
pub use family::Family;
pub use limits::{Limit, Limits, Meter};
pub use verdict::Verdict;

use format::envelope::{self, Canonical};
use format::{Body, Construction, Matrices, Proof};
use num_bigint::BigInt;
use rules::{Finding, claim};
use std::io::{self, Write};

/// Checks every condition on the JSON text of a certificate.
pub fn verify(text: &[u8], limits: &Limits) -> Result<Verdict> {
    open(text, limits).map(|(verdict, _)| verdict)
}

/// Like [`verify`], and also returns the proof that passed.
pub fn open(text: &[u8], limits: &Limits) -> Result<(Verdict, Proof)> {
    let (Body { claim, construction, family, proof }, canonical, hash) = envelope::open(text, limits)?;
    let (meter, family_digest) = (Meter::new(limits, canonical.bytes()), canonical.family_digest());
    drop(canonical);
    let family = Family::new(family.matrices, &meter)?;
    let finding = check(&family, construction.as_ref(), &proof, &meter)?;
    let theorem = claim::check(&family, &finding, &claim, &meter)?;
    Ok((Verdict::new(theorem, &finding, family, construction, [hash, family_digest])?, proof))
}

fn check(family: &Family, construction: Option<&Construction>, proof: &Proof, meter: &Meter) -> Result<Finding> {
    construction.map_or(Ok(()), |construction| constructions::confirm(construction, family, meter))?;
    rules::check(family, proof, meter)
}

/// A proof that has passed every rule, and waits for its claim.
#[derive(Debug)]
pub struct Checked {
    family: Family,
    construction: Option<Construction>,
    finding: Finding,
    canonical: Canonical,
    meter: Meter,
}

impl Checked {
    pub fn new(family: &Family, construction: Option<&Construction>, proof: &Proof, limits: &Limits) -> Result<Self> {
        let matrices = Matrices { matrices: family.tables().to_vec() };
        let canonical = Canonical::new(construction, &matrices, proof);
        let meter = Meter::new(limits, canonical.bytes());
        meter.within(Limit::Bytes, canonical.bytes())?;
        let family = Family::new(matrices.matrices, &meter)?;
        let finding = check(&family, construction, proof, &meter)?;
        Ok(Self { family, construction: construction.cloned(), finding, canonical, meter })
    }

    pub fn finding(&self) -> &Finding {
        &self.finding
    }

    /// States the sharpest claim and hashes the body. The claim has the polynomial only if that passes too.
    pub fn seal(self, polynomial: Option<&[BigInt]>) -> Result<Certificate> {
        let state = |polynomial, meter: &Meter| {
            let claim = claim::sharpest(&self.finding, polynomial);
            claim::check(&self.family, &self.finding, &claim, meter).map(|theorem| (theorem, claim))
        };
        // A failed attempt may have used up the meter, and is no part of the certificate.
        let without = |_| state(None, &Meter::new(&self.meter.limits, self.canonical.bytes()));
        let (theorem, claim) = state(polynomial, &self.meter).or_else(without)?;
        let canonical = self.canonical.with_claim(&claim);
        let digests = rayon::join(|| canonical.hash(), || canonical.family_digest()).into();
        let verdict = Verdict::new(theorem, &self.finding, self.family, self.construction, digests)?;
        Ok(Certificate { verdict, canonical })
    }
}

/// A hashed certificate, with the verdict on it.
#[derive(Debug, Clone)]
pub struct Certificate {
    verdict: Verdict,
    canonical: Canonical,
}

impl Certificate {
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    /// Writes the JSON text.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        self.canonical.write(&self.verdict.sha256, out)
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.write(&mut bytes).expect("writing to memory does not fail");
        bytes
    }
}
