//! What a reader gave, as text that a test can compare.

use jsr_prove::input::{Input, InputError};
use jsr_verify::format::Number;

/// A family as `1 2; 3 4 | 0 1; 1 0`, or `refused: ` and the message.
pub fn spelled(outcome: Result<Input, InputError>) -> String {
    let input = match outcome {
        Ok(input) => input,
        Err(error) => return format!("refused: {error}"),
    };
    let row = |row: Vec<Number>| row.iter().map(Number::to_string).collect::<Vec<_>>().join(" ");
    let matrices = input.family.tables().iter().map(|table| table.rows().map(row).collect::<Vec<_>>().join("; "));
    matrices.collect::<Vec<_>>().join(" | ")
}
