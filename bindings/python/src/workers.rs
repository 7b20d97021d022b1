//! The threads of a run. Each run has its own, so that calls from several Python threads do not wait for each other.

use pyo3::PyResult;
use pyo3::exceptions::PyRuntimeError;
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};
use std::sync::Mutex;
use tracing::Dispatch;

/// As much as the main thread of a program has.
const STACK_BYTES: usize = 8 << 20;

/// Those of a finished run, kept since starting many threads takes longer than a small proof. Only a thread that holds
/// the GIL locks this, so it is never locked at a fork.
static IDLE: Mutex<Option<Workers>> = Mutex::new(None);

pub struct Workers {
    pool: ThreadPool,
    threads: Option<u16>,
    process: u32,
    have_log: bool,
}

impl Workers {
    /// By default there is a thread for each core.
    pub fn hire(threads: Option<u16>, log: Option<Dispatch>) -> PyResult<Self> {
        let process = std::process::id();
        match IDLE.lock().ok().and_then(|mut idle| idle.take()) {
            // After a fork the threads are gone, and may have left their locks held.
            Some(idle) if idle.process != process => std::mem::forget(idle),
            Some(idle) if idle.threads == threads && log.is_none() => return Ok(idle),
            _ => {}
        }
        let have_log = log.is_some();
        let spawn = |worker: ThreadBuilder| {
            let log = log.clone();
            let work = move || {
                let _logging = log.as_ref().map(tracing::dispatcher::set_default);
                worker.run();
            };
            std::thread::Builder::new().name("jsr-prove".into()).stack_size(STACK_BYTES).spawn(work).map(drop)
        };
        let pool = ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from)).spawn_handler(spawn).build();
        let pool = pool.map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
        Ok(Self { pool, threads, process, have_log })
    }

    pub fn spawn(&self, work: impl FnOnce() + Send + 'static) {
        self.pool.spawn(work);
    }

    /// Keeps them for the next run. They must have no work left.
    pub fn release(self) {
        if !self.have_log
            && let Ok(mut idle) = IDLE.lock()
        {
            *idle = Some(self);
        }
    }
}
