//! The prover's log, kept until Python prints it: a notebook does not show the process's standard error.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use tracing::{Dispatch, Level};
use tracing_subscriber::fmt::time::uptime;

#[derive(Clone, Default)]
pub struct Log(Arc<Mutex<Vec<u8>>>);

impl Log {
    /// What writes to this log, unless the verbosity is 0.
    pub fn dispatch(&self, verbosity: u8) -> Option<Dispatch> {
        let level = match verbosity {
            0 => return None,
            1 => Level::INFO,
            _ => Level::DEBUG,
        };
        let log = self.clone();
        let lines = tracing_subscriber::fmt().with_timer(uptime()).with_level(false).with_target(false);
        Some(lines.with_max_level(level).with_writer(move || log.clone()).finish().into())
    }

    /// The lines that were written since the last call.
    pub fn take(&self) -> String {
        String::from_utf8_lossy(&std::mem::take(&mut *self.bytes())).into()
    }

    fn bytes(&self) -> MutexGuard<'_, Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for Log {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
