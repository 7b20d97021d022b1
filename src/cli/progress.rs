//! One line of progress on a terminal, and nothing in a pipe.

use jsr_prove::{Observer, Progress};
use rug::Float;
use std::io::{IsTerminal, Write, stderr};
use std::sync::Mutex;
use std::time::{Duration, Instant};

const FIRST_AFTER: Duration = Duration::from_millis(500);
const EVERY: Duration = Duration::from_millis(200);
/// Back to the start of the line, and clear it.
const CLEAR: &str = "\r\x1b[K";

/// About this many significant digits, with an exponent only where one is needed.
pub fn short(value: &Float, digits: usize) -> String {
    let scientific = format!("{value:.digits$e}");
    let plain = scientific.parse::<f64>().ok().filter(|size| (1e-5..1e15).contains(size) || value.is_zero());
    plain.map_or(scientific, |plain| plain.to_string())
}

pub fn observer() -> Option<Observer> {
    let start = Instant::now();
    let due = Mutex::new(start + FIRST_AFTER);
    let show = move |Progress { phase, vertices, queue, lower, upper, .. }: &Progress| {
        let Some(mut due) = due.lock().ok().filter(|due| Instant::now() >= **due) else { return };
        *due = Instant::now() + EVERY;
        let (seconds, lower, upper) = (start.elapsed().as_secs(), short(lower, 7), short(upper, 7));
        let sizes = if *vertices > 0 { format!(", {vertices} vertices, queue {queue}") } else { String::new() };
        // With wrapping off, a narrow terminal cuts the line rather than scrolling.
        let _ = write!(
            stderr(),
            "{CLEAR}\x1b[?7l{seconds} s  not yet certified: [{lower}, {upper}]  {phase}{sizes}\x1b[?7h"
        );
    };
    stderr().is_terminal().then(|| Box::new(show) as Observer)
}

pub fn clear() {
    if stderr().is_terminal() {
        let _ = write!(stderr(), "{CLEAR}");
    }
}
