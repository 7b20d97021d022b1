//! What the fuzz targets share.

use jsr_verify::Limits;

/// Totals so small that a slow or large run shows a cost that the verifier does not meter.
pub const LIMITS: Limits =
    Limits { max_bytes: 1 << 20, max_memory: 32 << 20, max_work: Some(100_000_000), ..Limits::DEFAULT };
