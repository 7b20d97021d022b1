//! Follows a proof's reductions to the rule that bounds the leading block.

use super::ReportError;
use jsr_verify::format::v2::{Block, Proof};
use jsr_verify::format::{Fate, Index, Table};
use jsr_verify::rules::{check_v2, derived};
use jsr_verify::{Family, Meter};
use num_rational::BigRational;
use std::sync::Arc;

pub struct Leading<'a> {
    pub family: Family,
    pub proof: &'a Proof,
    /// The position of each matrix in the certificate's family.
    pub letters: Vec<usize>,
    /// The reductions on the way, in words.
    pub steps: Vec<String>,
}

impl<'a> Leading<'a> {
    pub fn find(family: &Family, proof: &'a Proof) -> Result<Self, ReportError> {
        let whole = Self { family: family.clone(), proof, letters: (0..family.count()).collect(), steps: Vec::new() };
        // The proof has passed within the user's limits, and this repeats only parts of that work.
        whole.descend(&Meter::trusting()).map_err(|error| ReportError(format!("a reduction failed: {error}")))
    }

    fn descend(mut self, meter: &Meter) -> jsr_verify::Result<Self> {
        let family = &self.family;
        let (family, proof, step) = match self.proof {
            Proof::Lower { proof, .. } => return Self { proof, ..self }.descend(meter),
            // With an α, its coordinates are in terms of θ, and it is the proof to draw.
            Proof::Extension { field, proof } if field.alpha.is_none() => return Self { proof, ..self }.descend(meter),
            Proof::Transpose(proof) => (derived::transposed(family, meter)?, proof, "transposing".into()),
            Proof::Rescale { exponents, proof } => {
                (derived::rescaled(family, exponents, meter)?, proof, "rescaling the coordinates".into())
            }
            Proof::Basis { inverse, matrix, proof } => {
                (derived::in_basis(family, matrix, inverse, meter)?, proof, "changing the basis".into())
            }
            Proof::AlgebraicBasis { change, proof } => {
                (Family::new(change.matrices.clone(), meter)?, proof, "changing the basis".into())
            }
            // The radius is far too small to show.
            Proof::ApproximateBasis { change, proof } => {
                let centres = change.matrices.iter().map(|rows| Arc::new(Table::from_rows(rows.clone())));
                (Family::new(centres.collect(), meter)?, proof, "changing the basis".into())
            }
            Proof::Subfamily { fates, proof } => {
                let kept = || (0..fates.len()).filter(|&j| fates[j] == Fate::Keep);
                self.letters = kept().map(|j| self.letters[j]).collect();
                let family = Family::new(kept().map(|j| family.tables()[j].clone()).collect(), meter)?;
                (family, proof, "dropping matrices that are zero or ± another".into())
            }
            Proof::Blocks(blocks) => return self.greatest(blocks, meter),
            _ => return Ok(self),
        };
        self.steps.push(step);
        Self { family, proof, ..self }.descend(meter)
    }

    /// The block with the greatest upper bound. Among equals, one that attains it and has a body comes first.
    fn greatest(self, blocks: &'a [Block], meter: &Meter) -> jsr_verify::Result<Self> {
        let coordinates: Vec<&[Index]> = blocks.iter().map(|block| &block.coordinates[..]).collect();
        let families = derived::diagonal_blocks(&self.family, &coordinates, meter)?;
        let findings = families.iter().zip(blocks).map(|(family, block)| check_v2(family, &block.proof, meter));
        let findings = findings.collect::<jsr_verify::Result<Vec<_>>>()?;
        // Equal values have enclosures of different widths.
        let nearly = BigRational::new(999_999_999_999u64.into(), 1_000_000_000_000u64.into());
        let level = findings.iter().map(|finding| finding.upper()).max().unwrap_or_default() * nearly;
        let rank = |&k: &usize| (findings[k].upper() >= level, findings[k].lower() >= level, findings[k].vertices);
        let Some(k) = (0..blocks.len()).rev().max_by_key(rank) else { return Ok(self) };

        let (d, mut steps) = (families[k].dimension(), self.steps);
        let listed: Vec<String> = coordinates[k].iter().map(|index| index.0.to_string()).collect();
        let place = if d <= 8 { format!(", coordinates {}", listed.join(", ")) } else { String::new() };
        steps.push(format!("taking the leading diagonal block (block {} of {}, {d}×{d}{place})", k + 1, blocks.len()));
        Self { family: families[k].clone(), proof: &blocks[k].proof, letters: self.letters, steps }.descend(meter)
    }
}
