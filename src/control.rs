//! What a caller sees of a run and can do to it: progress, interruption and a checkpoint.

use crate::checkpoint::Checkpoint;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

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
