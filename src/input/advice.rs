//! What to tell a user whose file cannot be read as it is.

use super::error::{Result, refusal};

/// The programs that people build their matrices in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tool {
    Matlab,
    Python,
    Julia,
    R,
    Mathematica,
    Unknown,
}

/// How to get the matrices out of a program, with every digit.
pub fn save(tool: Tool) -> &'static str {
    match tool {
        Tool::Matlab => "save the matrices with save('family.mat', 'A', 'B', '-v7')",
        Tool::Python => "save the matrices with np.savez('family.npz', A=A, B=B)",
        Tool::Julia => "save each matrix with writedlm(\"A.txt\", A), from DelimitedFiles",
        Tool::R => "save the matrices with dput(list(A, B), \"family.R\", control = c(\"all\", \"digits17\"))",
        Tool::Mathematica => "save the matrices with Put[{A, B}, \"family.wl\"]",
        Tool::Unknown => "save the matrices to a file, as with save -v7 or np.savez, or write them out as JSON",
    }
}

/// The refusal of something that only running the program would tell.
pub fn program<T>(what: &str, tool: Tool) -> Result<T> {
    let way = match tool {
        Tool::Matlab => "call jsrprove({A, B}) from the program, with jsrprove.m on the path, or",
        Tool::Python => "call prove([A, B]) of the Python package jsr_prove from the program, or",
        Tool::Unknown => "call the Python package jsr_prove or jsrprove.m from the program, or",
        Tool::Julia | Tool::R | Tool::Mathematica => "run it, and",
    };
    refusal!("cannot follow {what}: scripts are read, not run; {way} {}", save(tool))
}

/// The refusal of a display with `...` in place of entries.
pub fn abridged<T>(tool: Tool) -> Result<T> {
    refusal!("the display leaves entries out; {}", save(tool))
}
