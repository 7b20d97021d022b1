//! The cost of one LP, counted from its steps so that it depends on neither the machine nor the threads.

/// An LP that has cost this much is given up, because the deadline of a run is only looked at between LPs.
const LIMIT: usize = 50_000_000;

/// Nanoseconds on a current x86-64 core. The formulas that feed it are fitted to measurements.
#[derive(Debug, Default)]
pub struct LpCost(usize);

impl LpCost {
    #[inline(always)]
    pub fn add(&mut self, nanoseconds: usize) {
        self.0 += nanoseconds;
    }

    /// Whether a step of this cost stays within the limit of one LP.
    #[inline(always)]
    pub fn affords(&self, nanoseconds: usize) -> bool {
        self.0.saturating_add(nanoseconds) < LIMIT
    }

    #[inline(always)]
    pub fn is_spent(&self) -> bool {
        !self.affords(0)
    }

    pub fn nanoseconds(&self) -> u64 {
        self.0 as u64
    }
}
