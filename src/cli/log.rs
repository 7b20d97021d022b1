//! `-v` and `-vv`: the prover's log, on standard error.

use tracing::Level;
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::time::FormatTime;

struct Seconds(std::time::Instant);

impl FormatTime for Seconds {
    fn format_time(&self, out: &mut Writer) -> std::fmt::Result {
        write!(out, "{:8.3} s", self.0.elapsed().as_secs_f64())
    }
}

pub fn start(verbosity: u8) {
    let level = match verbosity {
        0 => return,
        1 => Level::INFO,
        _ => Level::DEBUG,
    };
    tracing_subscriber::fmt()
        .with_max_level(level)
        .with_writer(std::io::stderr)
        .log_internal_errors(false)
        .with_timer(Seconds(std::time::Instant::now()))
        .with_level(false)
        .with_target(false)
        .init();
}
