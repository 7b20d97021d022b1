//! What a caller sees of a run and can do to it: progress, interruption and a checkpoint.

use crate::checkpoint::Checkpoint;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// The state of a run. Its bounds come from doubles and are **not** certified.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Progress {
    pub phase: &'static str,
    pub vertices: usize,
    pub queue: usize,
    pub lower: rug::Float,
    pub upper: rug::Float,
}

pub type Observer = Box<dyn Fn(&Progress) + Send + Sync>;

#[derive(Default)]
#[non_exhaustive]
pub struct Control {
    /// Set it to end the run with the best certified bounds.
    pub interrupt: Arc<AtomicBool>,
    pub observer: Option<Observer>,
    pub checkpoint: Option<Checkpoint>,
}

/// The time that a part of a run may take.
#[derive(Clone, Copy)]
pub(crate) struct Clock<'a> {
    end: Instant,
    interrupt: Option<&'a AtomicBool>,
}

impl<'a> Clock<'a> {
    pub fn new(limit: Duration, control: &'a Control) -> Self {
        Self { interrupt: Some(&control.interrupt), ..Self::grace(limit) }
    }

    /// Time for finishing, which an interrupt does not cut short.
    pub fn grace(limit: Duration) -> Self {
        Self { end: Instant::now() + limit.min(Duration::from_secs(1 << 30)), interrupt: None }
    }

    pub fn interrupted(&self) -> bool {
        self.interrupt.is_some_and(|flag| flag.load(Relaxed))
    }

    pub fn remaining(&self) -> Duration {
        if self.interrupted() { Duration::ZERO } else { self.end.saturating_duration_since(Instant::now()) }
    }

    pub fn expired(&self) -> bool {
        self.remaining().is_zero()
    }

    /// A clock that ends after this share of what remains.
    pub fn share(&self, share: f64) -> Self {
        Self { end: Instant::now() + self.remaining().mul_f64(share), ..*self }
    }
}
