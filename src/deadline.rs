//! When a run must stop: at its time limit, at an interrupt, or when a budget of work is used up.
//!
//! A step that can take long either polls [`Deadline::has_passed`] or is sized by [`Deadline::allows`] first.

use crate::work::Work;
use jsr_verify::lemma::Stop;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// A longer limit could overflow the clock. This is 34 years.
const LONGEST_LIMIT: Duration = Duration::from_secs(1 << 30);

/// Clones share the interrupt and the budget.
#[derive(Debug, Clone)]
pub struct Deadline {
    end: Instant,
    interrupt: Arc<AtomicBool>,
    /// The work that is left, in nanoseconds.
    budget: Arc<AtomicU64>,
}

impl Deadline {
    pub fn after(limit: Duration) -> Self {
        let end = Instant::now() + limit.min(LONGEST_LIMIT);
        Self { end, interrupt: Arc::default(), budget: Arc::new(u64::MAX.into()) }
    }

    pub fn never() -> Self {
        Self::after(LONGEST_LIMIT)
    }

    pub fn or_when_set(self, interrupt: &Arc<AtomicBool>) -> Self {
        Self { interrupt: interrupt.clone(), ..self }
    }

    /// Also passes once this much work has been charged to it. Unlike the clock, that can be repeated.
    pub fn or_after_work(self, budget: Work) -> Self {
        Self { budget: Arc::new(budget.as_nanoseconds().into()), ..self }
    }

    pub fn charge(&self, work: Work) {
        self.budget.store((self.budget() - work).as_nanoseconds(), Relaxed);
    }

    pub fn budget(&self) -> Work {
        Work::nanoseconds(self.budget.load(Relaxed))
    }

    pub fn was_interrupted(&self) -> bool {
        self.interrupt.load(Relaxed)
    }

    fn time_left(&self) -> Duration {
        if self.was_interrupted() { Duration::ZERO } else { self.end.saturating_duration_since(Instant::now()) }
    }

    pub fn has_passed(&self) -> bool {
        self.budget() == Work::ZERO || self.time_left().is_zero()
    }

    /// The work that can still be done, if each nanosecond of it takes `pace` of the clock's.
    pub fn work_left(&self, pace: f64) -> Work {
        self.budget().min(Work::from(self.time_left()).scaled(1.0 / pace))
    }

    /// Whether a serial step of this cost would end in time.
    pub fn allows(&self, step: Work) -> bool {
        step <= self.work_left(1.0)
    }

    /// Whether a step of this cost would end in time if every thread took part.
    pub fn allows_in_parallel(&self, step: Work) -> bool {
        step <= self.work_left(1.0 / rayon::current_num_threads() as f64)
    }

    /// Makes the verifier abandon a check at the deadline. That gives no verdict, so it cannot affect soundness.
    pub fn stop(&self) -> Stop {
        let deadline = self.clone();
        Stop::when(move || deadline.has_passed())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_budget_is_shared_and_runs_out() {
        let deadline = Deadline::never().or_after_work(Work::milliseconds(5));
        deadline.clone().charge(Work::milliseconds(3));
        assert!(deadline.allows(Work::milliseconds(2)) && !deadline.allows(Work::milliseconds(3)));
        assert!(!deadline.has_passed());
        deadline.charge(Work::milliseconds(3));
        assert!(deadline.has_passed() && !deadline.was_interrupted());
    }

    #[test]
    fn an_interrupt_leaves_no_time() {
        let interrupt = Arc::default();
        let deadline = Deadline::never().or_when_set(&interrupt);
        assert!(!deadline.has_passed());
        interrupt.store(true, Relaxed);
        assert!(deadline.has_passed() && deadline.was_interrupted() && !deadline.allows(Work::nanoseconds(1)));
    }
}
