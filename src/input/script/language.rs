//! The languages, and how each writes comments, continued lines and operators.

use crate::input::advice::Tool;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Language {
    /// JSON as typed by hand, with comments and trailing commas.
    Json,
    Python,
    /// What `print(A)` shows: nested brackets without commas.
    NumpyPrint,
    /// MATLAB and Octave.
    Matlab,
    Julia,
    R,
    Mathematica,
    Sage,
    Maple,
}

pub struct Syntax {
    pub line_comments: &'static [&'static str],
    /// Opening and closing marks. They nest if they differ.
    pub block_comments: &'static [(&'static str, &'static str)],
    /// Joins the next line to this one.
    pub continuation: Option<&'static str>,
    pub exponent_markers: &'static [&'static str],
    /// Symbols as written, longest first, each with the symbol that it means. Any other character means itself.
    pub symbols: &'static [(&'static str, &'static str)],
    /// Commands that neither define nor change a matrix.
    pub harmless: &'static [&'static str],
}

/// What `<-` and `:=` mean. Unlike `=`, it assigns inside a call too.
pub const ARROW: &str = "←";

const PLAIN: Syntax = Syntax {
    line_comments: &["#"],
    block_comments: &[],
    continuation: None,
    exponent_markers: &["e", "E"],
    symbols: &[],
    harmless: &[],
};

const JSON: Syntax = Syntax { line_comments: &["//"], block_comments: &[("/*", "*/")], ..PLAIN };

const SAGE: Syntax = Syntax {
    block_comments: &[("\"\"\"", "\"\"\""), ("'''", "'''")],
    continuation: Some("\\"),
    symbols: &[("**", "^"), ("//", "// (floor division)"), (":=", ARROW)],
    harmless: &[
        "import",
        "from",
        "pass",
        "assert",
        "print",
        "pprint",
        "display",
        "show",
        "set_printoptions",
        "save",
        "savez",
        "savez_compressed",
        "savetxt",
    ],
    ..PLAIN
};

const PYTHON: Syntax = Syntax {
    symbols: &[("**", "^"), ("^", "^ (exclusive or; a power is **)"), ("//", "// (floor division)"), (":=", ARROW)],
    ..SAGE
};

/// `--` is a masked entry, and no pair of signs.
const NUMPY_PRINT: Syntax = Syntax { symbols: &[("--", "--")], ..PLAIN };

/// Its block comments take whole lines, and are left to the lexer.
const MATLAB: Syntax = Syntax {
    line_comments: &["%", "#"],
    continuation: Some("..."),
    exponent_markers: &["e", "E", "d", "D"],
    symbols: &[
        ("**", "^"),
        (".^", "^"),
        (".*", "*"),
        ("./", "/"),
        (".'", ".'"),
        ("%{", "%{ after code, which opens a comment block in Octave but not in MATLAB"),
        ("++", "++"),
        ("--", "--"),
    ],
    harmless: &[
        "clc", "close", "format", "warning", "pkg", "more", "hold", "figure", "tic", "toc", "addpath", "disp",
        "display", "celldisp", "fprintf", "printf", "save", "whos", "echo",
    ],
    ..PLAIN
};

const JULIA: Syntax = Syntax {
    block_comments: &[("#=", "=#"), ("\"\"\"", "\"\"\"")],
    exponent_markers: &["e", "E", "f"],
    symbols: &[(";;;", ";;;"), ("--", "--"), (";;", ";;"), (".^", "^"), (".*", "*"), ("./", "/"), ("//", "//")],
    harmless: &["using", "import", "print", "println", "display", "show"],
    ..PLAIN
};

const R: Syntax = Syntax {
    symbols: &[("%*%", "%*%"), ("%^%", "%^%"), ("%%", "%%"), ("**", "^"), ("<-", ARROW), ("->", "->")],
    harmless: &["library", "require", "options", "print", "cat", "dput", "save", "saveRDS"],
    ..PLAIN
};

const MATHEMATICA: Syntax = Syntax {
    line_comments: &[],
    block_comments: &[("(*", "*)")],
    exponent_markers: &["*^", "e", "E"],
    symbols: &[(":=", ARROW), ("//", "//"), ("++", "++"), ("--", "--")],
    harmless: &["Print"],
    ..PLAIN
};

const MAPLE: Syntax = Syntax {
    block_comments: &[("(*", "*)")],
    symbols: &[(":=", ARROW), ("**", "^"), (":", ";")],
    harmless: &["with", "print"],
    ..PLAIN
};

impl Language {
    /// Where several fail at the same place, the first one's complaint is reported.
    pub const ALL: [Self; 9] = [
        Self::Json,
        Self::Python,
        Self::NumpyPrint,
        Self::Matlab,
        Self::Julia,
        Self::R,
        Self::Mathematica,
        Self::Sage,
        Self::Maple,
    ];

    pub fn syntax(self) -> &'static Syntax {
        match self {
            Self::Json => &JSON,
            Self::Python => &PYTHON,
            Self::NumpyPrint => &NUMPY_PRINT,
            Self::Matlab => &MATLAB,
            Self::Julia => &JULIA,
            Self::R => &R,
            Self::Mathematica => &MATHEMATICA,
            Self::Sage => &SAGE,
            Self::Maple => &MAPLE,
        }
    }

    /// As `--format` spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Python => "python",
            Self::NumpyPrint => "numpy-print",
            Self::Matlab => "matlab",
            Self::Julia => "julia",
            Self::R => "r",
            Self::Mathematica => "mathematica",
            Self::Sage => "sage",
            Self::Maple => "maple",
        }
    }

    pub fn tool(self) -> Tool {
        match self {
            Self::Python | Self::NumpyPrint => Tool::Python,
            Self::Matlab => Tool::Matlab,
            Self::Julia => Tool::Julia,
            Self::R => Tool::R,
            Self::Mathematica => Tool::Mathematica,
            Self::Json | Self::Sage | Self::Maple => Tool::Unknown,
        }
    }

    pub fn is_python(self) -> bool {
        matches!(self, Self::Python | Self::Sage)
    }

    /// Whether `'` after an operand transposes it.
    pub fn has_adjoint(self) -> bool {
        matches!(self, Self::Matlab | Self::Julia)
    }

    /// The languages that a text could be in.
    ///
    /// A language that would take another's block comment for code is ruled out here. Otherwise it would be the only
    /// one left whenever the right one refuses the script.
    pub fn candidates(text: &str) -> Vec<Self> {
        if text.lines().any(|line| line.trim() == "#{") {
            return vec![Self::Matlab];
        }
        let opens_julia_comment = |line: &str| line.contains("#=") && !line.contains("#==") && !line.ends_with("=#");
        if text.lines().any(opens_julia_comment) && text.contains("=#") {
            return vec![Self::Julia];
        }
        // Sage differs from Python in `^`.
        let is_plain_python = ["numpy", "sympy", "np."].iter().any(|mark| text.contains(mark));
        Self::ALL.into_iter().filter(|&language| language != Self::Sage || !is_plain_python).collect()
    }
}
