//! Files as users have them, read as an exact family. `docs/input.md` describes the formats.
//!
//! ```
//! use jsr_prove::input::{InputOptions, parse};
//!
//! let input = parse("A = [1 1; 0 1]; B = [1 0; 1 1]/2", &InputOptions::default())?;
//! assert_eq!(input.matrix_names, ["A", "B"]);
//! assert_eq!(input.family.tables()[1].get(1, 0).to_string(), "0.5");
//! # Ok::<(), jsr_prove::input::InputError>(())
//! ```

mod binary;
mod encoding;
mod entry;
mod error;
mod json;
mod literal;
mod market;
mod matrix;
mod options;
mod rationalize;
mod table;
mod text;
mod variables;

pub use encoding::decode;
pub use entry::number;
pub use error::{InputError, Place};
pub use options::{Axis, InputOptions};

use error::{Locate, Result, ensure};
use jsr_verify::{Family, Meter, escape};
use matrix::{Contents, Matrix};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Debug, Clone)]
pub struct Input {
    pub family: Family,
    /// The `name` in a family file, as written there.
    pub name: Option<String>,
    /// One for each matrix, as written in the input, or none at all.
    pub matrix_names: Vec<String>,
    /// What the user should know about how the input was read, safe to print.
    pub notes: Vec<String>,
}

/// Reads the matrices of all the files, in order. `-` is standard input.
pub fn read(paths: &[PathBuf], options: &InputOptions) -> Result<Input> {
    if let [path] = paths {
        return read_file(path, options).and_then(|contents| assemble(contents, options)).in_file(path);
    }
    let mut all = Contents::default();
    for path in paths {
        let Contents { mut matrices, notes, has_variables, .. } =
            read_file(path, options).after_matrices(all.matrices.len()).in_file(path)?;
        if let ([only], Some(stem)) = (&mut matrices[..], path.file_stem()) {
            only.name = Some(stem.to_string_lossy().into_owned());
        }
        all.matrices.append(&mut matrices);
        matrix::require_one_size(&all.matrices).in_file(path)?;
        all.notes.extend(notes.iter().map(|note| format!("{}: {note}", escape(&path.to_string_lossy(), 200))));
        all.has_variables |= has_variables;
    }
    assemble(all, options)
}

/// Reads a family in any of the text formats.
pub fn parse(text: &str, options: &InputOptions) -> Result<Input> {
    assemble(text::read(text, options)?, options)
}

fn read_file(path: &Path, options: &InputOptions) -> Result<Contents> {
    let bytes = load(path).map_err(|error| InputError::new(format!("cannot be read: {error}")))?;
    let bytes = encoding::decompress(bytes)?;
    let contents = match binary::read(&bytes, options) {
        Some(contents) => contents?,
        None => text::read(&decode(bytes)?, options)?,
    };
    ensure!(!contents.matrices.is_empty(), "the family has no matrices");
    Ok(contents)
}

fn load(path: &Path) -> io::Result<Vec<u8>> {
    if path != Path::new("-") {
        return std::fs::read(path);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).map(|_| bytes)
}

fn assemble(contents: Contents, options: &InputOptions) -> Result<Input> {
    let Contents { mut matrices, name, mut notes, has_variables } = contents;
    ensure!(has_variables || options.variables.is_empty(), "has no named variables for --variables to choose from");
    matrix::require_one_size(&matrices)?;
    notes.extend(if options.rationalize { Some(rationalize::apply(&mut matrices)) } else { float_note(&matrices) });
    let matrix_names = matrices.iter().map(|matrix| matrix.name.clone()).collect::<Option<_>>().unwrap_or_default();
    let tables = matrices.into_iter().map(|matrix| Arc::new(matrix.table)).collect();
    Ok(Input { family: Family::new(tables, &Meter::trusting())?, name, matrix_names, notes })
}

fn float_note(matrices: &[Matrix]) -> Option<String> {
    let note = "binary floating-point entries (doubles or singles) are taken at their exact value; \
                --rationalize recovers fractions such as 1/3 from them";
    matrices.iter().any(|matrix| matrix.float.is_some()).then(|| note.into())
}
