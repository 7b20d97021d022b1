//! Work on other threads. Python's thread only waits for it, in short spells between which it can answer Ctrl-C.

use crate::answer::Answer;
use crate::log::Log;
use crate::workers::Workers;
use jsr_prove::{Control, Progress};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

#[pyclass(module = "jsr_prove._native")]
pub struct Run {
    workers: Option<Workers>,
    /// The lock is only there because Python may move an object between threads.
    ending: Mutex<Receiver<PyResult<Answer>>>,
    answer: Option<Py<Answer>>,
    interrupt: Arc<AtomicBool>,
    latest: Arc<Mutex<Option<Progress>>>,
    log: Log,
}

impl Run {
    pub fn start(
        threads: Option<u16>,
        verbosity: u8,
        work: impl FnOnce(Control) -> PyResult<Answer> + Send + 'static,
    ) -> PyResult<Self> {
        let log = Log::default();
        let workers = Workers::hire(threads, log.dispatch(verbosity))?;

        let latest = Arc::new(Mutex::new(None));
        let observed = Arc::clone(&latest);
        let mut control = Control::default();
        control.observer = Some(Box::new(move |progress| {
            *observed.lock().unwrap_or_else(PoisonError::into_inner) = Some(progress.clone());
        }));
        let interrupt = control.interrupt.clone();

        let (sender, ending) = channel();
        workers.spawn(move || {
            // A panic must not reach the pool, which would abort Python. It drops the sender, which `wait` reports.
            if let Ok(answer) = catch_unwind(AssertUnwindSafe(|| work(control))) {
                // Nobody listens to a run that was abandoned.
                let _ = sender.send(answer);
            }
        });
        Ok(Self { workers: Some(workers), ending: Mutex::new(ending), answer: None, interrupt, latest, log })
    }
}

#[pymethods]
impl Run {
    /// It keeps the answer, since Ctrl-C may strike before Python has stored it.
    fn wait(&mut self, py: Python, seconds: f64) -> PyResult<Option<Py<Answer>>> {
        if self.answer.is_none() {
            let ending = self.ending.get_mut().unwrap_or_else(PoisonError::into_inner);
            let answer = match py.detach(move || ending.recv_timeout(Duration::from_secs_f64(seconds))) {
                Ok(answer) => answer,
                Err(RecvTimeoutError::Timeout) => return Ok(None),
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("the run failed through a fault in jsr_prove"));
                }
            };
            if let Some(workers) = self.workers.take() {
                workers.release();
            }
            self.answer = Some(Py::new(py, answer?)?);
        }
        Ok(self.answer.as_ref().map(|answer| answer.clone_ref(py)))
    }

    fn interrupt(&self) {
        self.interrupt.store(true, Relaxed);
    }

    fn progress(&self) -> Option<(&'static str, usize, usize, f64, f64)> {
        let latest = self.latest.lock().ok()?;
        latest.as_ref().map(|it| (it.phase, it.vertices, it.queue, it.lower.to_f64(), it.upper.to_f64()))
    }

    fn take_log(&self) -> String {
        self.log.take()
    }
}
