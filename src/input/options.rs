//! The flags that settle what a file leaves open.

#[derive(clap::Args, Default, Clone, Debug)]
#[command(next_help_heading = "Input", about = None, long_about = None)]
pub struct InputOptions {
    /// Replace entries that are rounded simple fractions, such as the double nearest 1/3, by the fraction
    #[arg(long)]
    pub rationalize: bool,
    /// The variables that make up the family, in order (.mat, .npz, scripts, JSON objects, sheets)
    #[arg(long, value_name = "A,B,…", value_delimiter = ',')]
    pub variables: Vec<String>,
    /// The axis that counts the matrices of a three-dimensional array
    #[arg(long, value_enum)]
    pub axis: Option<Axis>,
    /// In a table, read 1,5 as 1.5
    #[arg(long)]
    pub decimal_comma: bool,
    /// In a table, the first row of numbers of each matrix only labels the columns
    #[arg(long)]
    pub header: bool,
    /// In a table of d columns, ignore blank rows and start a new matrix every d rows
    #[arg(long, conflicts_with = "header")]
    pub stacked: bool,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    /// Matrix k is A[k, :, :], as usual in NumPy
    First,
    /// Matrix k is A(:, :, k), as usual in MATLAB
    Last,
}

/// The language or layout of a text. Binary files say themselves what they are.
#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    Json,
    #[value(alias = "octave")]
    Matlab,
    #[value(aliases = ["numpy", "sympy"])]
    Python,
    NumpyPrint,
    Julia,
    R,
    Mathematica,
    Sage,
    Maple,
    #[value(alias = "tex")]
    Latex,
    #[value(aliases = ["csv", "tsv", "markdown"])]
    Table,
    #[value(alias = "mtx")]
    MatrixMarket,
    OctaveText,
}
