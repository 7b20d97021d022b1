//! The envelope around the body: its version, its canonical form and its hash.

use super::outline::{self, Outline};
use super::{Body, Claim, Construction, Matrices, Proof};
use crate::error::{Error, Result, escape, require};
use crate::limits::{Limit, Limits, Meter};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::io::{self, Write};

const FORMAT: &str = "jsr-certificate";
const VERSION: u32 = 1;
const ENVELOPE_MEMBERS: usize = 4;

fn canonical(value: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(value).expect("certificate types have no failing serialiser")
}

/// The SHA-256 of the pieces in a row, in lower-case hex.
pub fn sha256(pieces: &[&[u8]]) -> String {
    let digest = pieces.iter().fold(Sha256::new(), Sha256::chain_update).finalize();
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The canonical form of a body, a member at a time, so that large members are written once.
#[derive(Debug, Clone)]
pub struct Canonical {
    claim: Vec<u8>,
    construction: Vec<u8>,
    family: Vec<u8>,
    proof: Vec<u8>,
}

impl Canonical {
    /// A body that has no claim yet.
    pub(crate) fn new(construction: Option<&Construction>, family: &Matrices, proof: &Proof) -> Self {
        let construction = construction.map_or(Vec::new(), |it| [b",\"construction\":", &canonical(it)[..]].concat());
        let (family, proof) = rayon::join(|| canonical(family), || canonical(proof));
        Self { claim: Vec::new(), construction, family, proof }
    }

    pub(crate) fn with_claim(self, claim: &Claim) -> Self {
        Self { claim: canonical(claim), ..self }
    }

    fn pieces(&self) -> [&[u8]; 8] {
        [
            b"{\"claim\":",
            &self.claim,
            &self.construction,
            b",\"family\":",
            &self.family,
            b",\"proof\":",
            &self.proof,
            b"}",
        ]
    }

    pub fn bytes(&self) -> usize {
        self.pieces().iter().map(|piece| piece.len()).sum()
    }

    pub(crate) fn hash(&self) -> String {
        sha256(&self.pieces())
    }

    pub(crate) fn family_digest(&self) -> String {
        sha256(&[&self.family])
    }

    pub(crate) fn write(&self, hash: &str, mut out: impl Write) -> io::Result<()> {
        write!(out, "{{\"format\":\"{FORMAT}\",\"version\":{VERSION},\"sha256\":\"{hash}\",\"body\":")?;
        self.pieces().iter().try_for_each(|piece| out.write_all(piece))?;
        out.write_all(b"}\n")
    }
}

fn check_header(format: &str, version: &str) -> Result<()> {
    if format != FORMAT {
        return Err(Error::Unreadable(format!("not a certificate: its format is \"{}\"", escape(format, 40))));
    }
    if version == VERSION.to_string() { Ok(()) } else { Err(Error::Version(escape(version, 20))) }
}

/// Reads a certificate and checks condition `hash`. Returns the body, its canonical form and its hash.
pub(crate) fn open(text: &[u8], limits: &Limits) -> Result<(Body, Canonical, String)> {
    #[derive(Deserialize)]
    struct Header<'a> {
        format: String,
        #[serde(borrow)]
        version: &'a serde_json::value::RawValue,
    }
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Envelope {
        body: Body,
        format: String,
        sha256: String,
        version: u32,
    }
    let meter = Meter::new(limits, 0);
    meter.within(Limit::Bytes, text.len())?;
    let written = Outline::within_limits(text, &meter)?;
    let Envelope { body, format, sha256, version } = match serde_json::from_slice(text) {
        Ok(envelope) => envelope,
        Err(error) => {
            // Another version may have another shape, and should be named as such.
            if let Ok(Header { format, version }) = serde_json::from_slice(text) {
                check_header(&format, version.get())?;
            }
            return Err(Error::Unreadable(format!("not a readable certificate: {}", escape(&error.to_string(), 300))));
        }
    };
    check_header(&format, &version.to_string())?;
    let canonical = Canonical::new(body.construction.as_ref(), &body.family, &body.proof).with_claim(&body.claim);
    // Serde also reads null for an absent member, and a list for an object. Refusing both makes the form that
    // was just written the canonical form of this very text.
    let members = ENVELOPE_MEMBERS + canonical.pieces().iter().map(|piece| outline::members(piece)).sum::<usize>();
    if written.nulls || written.members != members {
        return Err(Error::Unreadable(
            "not a readable certificate: it has a null, or a list in place of an object".into(),
        ));
    }
    let hash = canonical.hash();
    require!(hash == sha256, Hash, "the body hashes to {hash}, not to the stated value");
    Ok((body, canonical, hash))
}
