//! The kind of hull.

use jsr_verify::format::Hull;

/// The kind of hull, and the vectors that it is made of.
#[derive(Debug, Clone, Copy)]
pub struct Space {
    pub hull: Hull,
    /// The length of a vertex as a real vector.
    pub n: usize,
    /// Whether the conjugate of each vertex is one too.
    pub conjugates: bool,
}

impl Space {
    pub fn is_complex(&self) -> bool {
        self.hull == Hull::Complex
    }
}
