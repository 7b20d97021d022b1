//! Options, read by the parser of the command line.

use clap::{Args, Command, FromArgMatches};
use pyo3::PyResult;
use pyo3::exceptions::PyValueError;

/// Each flag is one word, such as `--time-limit=10`.
pub fn parse<Options: Args + FromArgMatches>(flags: &[String]) -> PyResult<Options> {
    let command = Options::augment_args(Command::new("").no_binary_name(true).disable_help_flag(true));
    let options = command.try_get_matches_from(flags).and_then(|matches| Options::from_arg_matches(&matches));
    options.map_err(|error| {
        // The paragraphs after the first are about using a shell.
        let message = error.to_string();
        let cause = message.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        PyValueError::new_err(cause.trim_end().replace("\n  ", " "))
    })
}
