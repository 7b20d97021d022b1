//! Each way in which a file could be taken for other matrices than it holds, and what programs print and save.

mod spelling;

use jsr_prove::input::{Axis, Format, Input, InputError, Reader};
use spelling::spelled;

const ONE: &str = "1 2; 3 4";
const PAIR: &str = "1 2; 3 4 | 0 5; -1 7";

fn open_with(reader: &Reader, extension: &str, bytes: impl AsRef<[u8]>) -> Result<Input, InputError> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(format!("family.{extension}"));
    std::fs::write(&path, bytes).unwrap();
    reader.read(&[path])
}

fn open(extension: &str, bytes: impl AsRef<[u8]>) -> Result<Input, InputError> {
    open_with(&Reader::default(), extension, bytes)
}

/// Each case is an extension, a text, and what the outcome is compared with. Reports every case that fails.
fn assert_each(cases: &[(&str, &str, &str)], fits: impl Fn(&str, &str) -> bool) {
    let outcomes = cases.iter().map(|&(extension, text, wanted)| (text, wanted, spelled(open(extension, text))));
    let wrong: Vec<_> = outcomes.filter(|(_, wanted, outcome)| !fits(outcome, wanted)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

fn assert_reads(cases: &[(&str, &str, &str)]) {
    assert_each(cases, |outcome, family| outcome == family);
}

fn assert_refuses(cases: &[(&str, &str, &str)]) {
    assert_each(cases, |outcome, cause| outcome.starts_with("refused") && outcome.contains(cause));
}

#[test]
fn comments_are_those_of_the_language() {
    assert_reads(&[
        ("m", "M = {[1 2; 3 4]\n%{ \n[9 9; 9 9]\n%}\n[0 5; -1 7]};", PAIR),
        ("m", "A = [1 2; 3 4];\n#{\nA = A/2;\n#}\n", ONE),
        ("m", "A = [1 2; 3 4]; s = 'it''s 100% fine'; B = [0 5; -1 7];", PAIR),
        ("jl", "A = [1 2; 3 4]\n#= B = [9 9; 9 9]\n=#", ONE),
        ("py", "r\"\"\"\nB = np.eye(2)\n\"\"\"\nA = [[1, 2], [3, 4]]", ONE),
    ]);
    assert_refuses(&[
        ("py", "A = np.array([[1, 2], [3, 4]]) % 2", "the operator %"),
        ("txt", "A = [[1, 2],\n     [3, 4]] % 2", "%"),
        ("R", "A <- matrix(1:4, 2)\nB <- A %^% 2", "the operator %^%"),
        ("m", "A = [1 2; 3 4]; %{\nB = [0 5; -1 7];\n%}", "in Octave but not in MATLAB"),
        ("txt", "1 2\n3 4\n%{\n9 9\n9 9\n%}", "no block comments"),
    ]);
}

#[test]
fn operators_and_functions_are_those_of_the_language() {
    assert_reads(&[
        ("py", "A = np.array([np.ones(2)/2, np.zeros(2)])", "0.5 0.5; 0 0"),
        ("sage", "A = matrix(QQ, 2, [2^3, 0, 0, 1])", "8 0; 0 1"),
        ("R", "A <- diag(0.5, 2)", "0.5 0; 0 0.5"),
        ("jl", "A = [[1, 3] [2, 4]]", ONE),
        ("m", "A = [9 9; 9 9];\nclear all\nB = zeros(2);\nB = [1 2; 3 4];", ONE),
    ]);
    assert_refuses(&[
        ("py", "A = [[2^3, 0], [0, 1]]", "exclusive or"),
        ("py", "A = np.eye(2)\nM = [A] * 2", "repeats it"),
        ("py", "A = [['3' * 2]]", "a string"),
        ("py", "A = np.array([[1.5, 2], [3, 4]], dtype=int)", "would change some entries"),
        ("py", "A = np.array([[1, 1], [0, 1]], dtype=bool)\nB = A + A.T", "truth values"),
        ("py", "A = -np.eye(2, dtype=np.uint8)", "unsigned"),
        ("py", "from constants import pi\nA = [[pi]]", "a new meaning"),
        ("m", "A = [int8(3)/2 0; 0 1];", "int8"),
        ("m", "A = [E 0; 0 1];", "has no value"),
        ("jl", "A = [0 5; -1 7] * I", "no size"),
        ("wl", "T = {{0, 1}, {1, 0}};\nM = {T.T}", "the operator ."),
    ]);
}

#[test]
fn a_statement_that_could_change_a_matrix_is_refused() {
    assert_refuses(&[
        ("py", "A = np.eye(2)\nA *= 2", "the assignment \"A *=\""),
        ("py", "A, B = np.eye(2), np.eye(2)", "this assignment"),
        ("py", "A = np.eye(2)\nprint(np.negative(A, out=A))", "may change a matrix"),
        ("py", "A = np.eye(2)\nprint(np.sort(A))\nprint(A.sort())", "line 3: cannot follow \"sort\""),
        ("jl", "A = [1 2; 3 4]\nprintln(rmul!(A, 2))", "may change a matrix"),
        ("R", "A <- diag(2)\nprint(2 * A -> A)", "an assignment inside"),
        ("m", "A = [1 2; 3 4];\nrescale", "line 2"),
    ]);
}

#[test]
fn a_matrix_that_is_named_again_counts_once() {
    assert_reads(&[
        ("m", "A = [1 2; 3 4]; B = [0 5; -1 7];\nA, B", PAIR),
        ("wl", "A = {{1, 2}, {3, 4}};\nMatrixForm[A]", ONE),
        ("py", "A = [[1, 2], [3, 4]]\nB = [[0, 5], [-1, 7]]\nM = {'on': A, 'off': B}", PAIR),
    ]);
}

#[test]
fn what_cannot_change_a_matrix_is_passed_over() {
    assert_reads(&[
        ("m", "Gripenberg's example\nA = [1 2; 3 4];\nwhos", ONE),
        ("py", "'A matrix'\nA = np.array([[1, 2], [3, 4]])\nassert A.shape == (2, 2)", ONE),
        ("txt", "n = 2\n1 2\n3 4", ONE),
        ("txt", "n = 2\n[1 2; 3 4]", ONE),
    ]);
}

#[test]
fn a_program_is_pointed_to_the_bindings() {
    assert_refuses(&[
        ("py", "A = scipy.linalg.expm(np.eye(2))", "the Python package jsr_prove"),
        ("m", "for k = 1:2\nM{k} = rand(2);\nend", "jsrprove.m"),
        ("R", "A <- solve(diag(2))", "dput("),
    ]);
}

#[test]
fn the_format_settles_what_two_languages_read_differently() {
    let read_as = |format| {
        let mut reader = Reader::default();
        reader.format = format;
        spelled(reader.parse("A = [1 2; 3 4] #== doubled in Julia ==# * 2"))
    };
    assert!(read_as(None).contains("give --format matlab or --format julia"));
    assert_refuses(&[("py", "A = [1 2; 3 4]", "give --format matlab")]);
    assert_eq!(read_as(Some(Format::Matlab)), ONE);
    assert_eq!(read_as(Some(Format::Julia)), "2 4; 6 8");
}

#[test]
fn a_skipped_line_is_plain_words() {
    let lines = ["A = 1/2 *", "A = 1/2", "times 10", "Values in thousands", "one half of", "x 2", "Imaginary part"];
    for line in lines {
        assert_refuses(&[("txt", &format!("{line}\n1 2\n3 4"), "might change the entries")]);
    }
    assert_refuses(&[
        ("txt", "1 2\n3 4\n\n½ ½\n¼ ¾", "plain digits"),
        ("txt", "1 2\n...\n3 4", "leaves entries out"),
        ("txt", "alpha beta\nbeta alpha\n\n1 2\n3 4", "a matrix of symbols"),
        ("csv", "1,2\n3,4\n\n#WERT!,1\n#WERT!,1", "line 4"),
        ("csv", "1,2\n3,4\n\n####,1\n####,1", "line 4"),
        ("txt", "A = 1/2\n[1 2; 3 4]", "might be a factor"),
        ("txt", "scale = 2\nA =\n 1 2\n 3 4", "might change the entries"),
        ("txt", "1 2\n3 4\ntransposed", "might change the entries"),
        ("txt", "  x0 ... x3\n0 1 ... 2\n1 3 ... 4\n\n[2 rows x 4 columns]", "leaves entries out"),
        ("yaml", "matrices:\n- [[1, 2], [3, 4]]", "line 2"),
    ]);
}

#[test]
fn a_cell_that_only_looks_like_arithmetic_is_refused() {
    let cells = [
        ("1.5×10−3", "exponent"),
        ("1.5·10−3", "exponent"),
        ("1.5*10-3", "exponent"),
        ("0.2500000-100", "exponent"),
        ("0·5", "a decimal or a product"),
        ("0.9–1.1", "range"),
        ("1/2-3/4", "range"),
        ("1e-3-2e-3", "range"),
        ("1.23(4)", "uncertainty"),
        ("1/2i", "ambiguous"),
    ];
    for (cell, cause) in cells {
        assert_refuses(&[("csv", &format!("{cell},0\n0,1"), cause)]);
    }
    assert_reads(&[("csv", "1.5·10^-3,1-0.25\n2 · 5,1", "0.0015 0.75; 10 1")]);
}

#[test]
fn a_table_that_is_no_matrix_is_refused() {
    assert_refuses(&[
        ("csv", "i,j,value\n1,1,0.5\n1,2,1\n2,2,3", "positions and values"),
        ("csv", "a11,a12,a21,a22\n1,2,3,4\n0,5,-1,7\n1,0,0,1\n0,1,1,0", "a column for each entry"),
        ("csv", ",a,b,Total\na,1,2,3\nb,3,4,7\nTotal,4,6,10", "totals"),
        ("csv", "id,x,y\n3,1,2\n7,3,4\n9,5,6", "is 3×2"),
        ("csv", "state,x,y,z\n0,1,2,\n1,3,4,\n2,5,6,", "is 3×2"),
        ("txt", "[1,2]*[3,4]", "line 1"),
        ("txt", "2×2×2 Array{Int64, 3}:\n[:, :, 1] =\n 1 2\n 3 4", "is not 2×2×2"),
        ("txt", "  x y\n1 1 2\n2 3 4\n# ℹ 1 more row\n# ℹ 1 more variable: z <dbl>", "leaves entries out"),
        ("mtx", "% exported\n2 2 2\n1 2 0.5\n2 1 0.25", "no banner"),
        ("json", r#"{"A_re": [[1]], "A_im": [[2]]}"#, "real and imaginary"),
    ]);
}

#[test]
fn stacking_is_advised_only_where_it_gives_the_family() {
    let would_go_wrong = [
        "0,1\n1,2\n3,4\n0,1\n0,5\n-1,7",
        "0,1,2\n1,3,4\n0,5,6\n1,7,8\n0,5,6\n1,7,8",
        "mode,a,b\n1,1,2\n1,3,4\n2,5,6\n2,7,8\n3,5,6\n3,7,8",
        "2 2\n\n1 2\n3 4\n\n2 2\n\n5 6\n7 8",
    ];
    for text in would_go_wrong {
        assert!(!open("txt", text).unwrap_err().cause.contains("--stacked"), "{text}");
    }
    assert_refuses(&[("txt", "1 2\n3 4\n0 5\n-1 7", "--stacked"), ("txt", "[1 2]\n[3 4]\n[0 5]\n[1 7]", "--stacked")]);
}

#[test]
fn what_python_prints() {
    assert_reads(&[
        ("txt", "[[1 0\n  0 2]\n [0 1\n  3 0]\n [0 4\n  1 0]\n [5 0\n  0 1]]", "1 0 0 2; 0 1 3 0; 0 4 1 0; 5 0 0 1"),
        ("txt", "[[ 1. +0.j    0.5+0.5j ]\n [-0. -1.j    2. -0.25j]]", "1 0.5+0.5i; -1i 2-0.25i"),
        ("txt", "[[np.float64(1.0), np.int64(2)], [np.float32(3.0), np.uint8(4)]]", ONE),
        ("txt", "A: [[1 2]\n [3 4]]\nB: [[ 0  5]\n [-1  7]]", PAIR),
        ("txt", "[[1 2]\n [3 4]] [[ 0  5]\n [-1  7]]", PAIR),
        ("txt", "   S  E  I\nS  1  2  3\nE  4  5  6\nI  7  8  9", "1 2 3; 4 5 6; 7 8 9"),
        ("csv", ",0,1\n\n0,1,2\n1,3,4", ONE),
        ("csv", ",x,y\n2020,1,2\n2021,3,4", ONE),
        ("tsv", "\tstate 1\tstate 2\nstate 1\t1\t2\nstate 2\t3\t4", ONE),
        ("md", "|  0 |  1 |\n|---:|---:|\n|  1 |  2 |\n|  3 |  4 |", ONE),
        ("md", "| a | b |\n| - | - |\n| 1 | 2 |\n| 3 | 4 |", ONE),
    ]);
    assert_refuses(&[
        ("txt", "[[1 2 ...\n  3 4]\n ...\n [5 6 ...\n  7 8]]", "np.savez"),
        ("txt", "[[1 -- 2]\n [3 -- 4]]", "unexpected"),
    ]);
}

#[test]
fn what_other_programs_print_and_save() {
    assert_reads(&[
        ("txt", "A =\n\n Column 1:\n\n 1\n 3\n\n Column 2:\n\n 2\n 4\n", ONE),
        ("txt", "h = 0.1000\nA =\n\n 1 2\n 3 4\n\nn = 2", ONE),
        ("txt", "# A tibble: 2 × 2\n      x     y\n  <dbl> <dbl>\n1     1     2\n2     3     4", ONE),
        ("txt", "A = 2×2\n  1  2\n  3  4", ONE),
        ("mat", "# name: A\n# type: diagonal matrix\n# rows: 2\n# columns: 2\n2\n3\n", "2 0; 0 3"),
        ("txt", ", , 1\n\n  [,1] [,2]\nh  1  2\ni  3  4\n\n, , 2\n\n  [,1] [,2]\nh  0  5\ni  -1  7", PAIR),
        ("R", "list(`mode 1` = structure(c(1, 3, 2, 4), dim = c(2L, \n2L)))", ONE),
        ("txt", "2×2 Diagonal{Int64, Vector{Int64}}:\n 2  ⋅\n ⋅  3", "2 0; 0 3"),
        ("txt", "2-element Vector{Matrix{Int64}}:\n [1 2; 3 4]\n [0 5; -1 7]", PAIR),
        ("txt", "[ 1/2 -1/3]\n[   0   -2]", "0.5 -1/3; 0 -2"),
        ("txt", "%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 0.5\n2 1 3", "0 0.5; 3 0"),
        ("txt", "# MatrixMarket matrix coordinate real general\n2 2 2\n1 2 0.5\n2 1 3", "0 0.5; 3 0"),
    ]);
}

#[test]
fn sessions_give_their_last_values_or_are_refused() {
    let shown = ">>> A\narray([[1, 2],\n       [3, 4]])\n";
    assert_reads(&[
        ("txt", &format!("{shown}>>> print(B)\n[[ 0  5]\n [-1  7]]"), PAIR),
        ("txt", "Out[3]: \narray([[1, 2],\n       [3, 4]])", ONE),
        ("txt", "octave:1> A = [1 2\n> 3 4];", ONE),
    ]);
    assert_refuses(&[
        ("txt", &format!("{shown}>>> A = A / 2\n>>> print(A + B)\n[[0 5]\n [1 7]]"), "line 4"),
        ("txt", "julia> A = [1 2; 3 4];\njulia> B = f(A)\n2×2 Matrix{Int64}:\n 0 5\n 1 7", "not shown"),
    ]);
}

#[test]
fn latex_is_read_only_where_matrices_stand_alone() {
    let a = r"\begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix}";
    let b = r"\left[\begin{array}{rr} 0 & 5 \\[2pt] -1 & 7 \end{array}\right]";
    assert_reads(&[
        ("tex", &format!(r"\section{{Data}} Let \[ \tilde{{A}} = {a}, \quad A(2) = {b}. \]"), PAIR),
        ("tex", &format!(r"\left[ {b}, \ {b} \right]"), "0 5; -1 7 | 0 5; -1 7"),
        ("tex", &format!("A = -\\tfrac12 {a}^T\n% B = {b}"), "-0.5 -1.5; -1 -2"),
    ]);
    for joined in [format!("{a} {b}"), format!("{a}.{b}"), format!("${a}$ x ${b}$"), format!("{a}^{{-1}}")] {
        assert_refuses(&[("tex", &joined, "line 1")]);
    }
    assert_refuses(&[("tex", &format!(r"\frac12 \{{ {a}, {b} \}}"), "line 1")]);
}

#[test]
fn json_notes_unused_numbers_and_follows_the_axis() {
    let notes = open("json", r#"{"matrices": [[[1]]], "scale": "1/2", "source": "a paper"}"#).unwrap().notes;
    assert_eq!(notes, ["keys that hold numbers and are not used: \"scale\""]);
    let mut reader = Reader::default();
    reader.options.axis = Some(Axis::Last);
    assert_eq!(spelled(open_with(&reader, "json", "[[[1, 0], [2, 5]], [[3, -1], [4, 7]]]")), PAIR);
}

#[test]
fn labels_in_another_order_get_a_note() {
    let has_note = |text| open("csv", text).unwrap().notes.concat().contains("another order");
    assert!(has_note(",a,b\nb,3,4\na,1,2"));
    assert!(!has_note(",a,b\na,1,2\nb,3,4"));
}

#[test]
fn declared_sizes_are_checked_before_they_are_allocated() {
    assert_refuses(&[
        ("m", "A = eye(100000);", "12 million"),
        ("R", "A <- matrix(1:4000000000, 2)", "12 million"),
        ("mtx", "%%MatrixMarket matrix array real general\n4000000000 4000000000\n1", "limit"),
        ("mat", "# name: A\n# type: matrix\n# rows: 90000\n# columns: 90000\n 1 2", "fewer entries"),
    ]);
    assert!(open("npy", b"\x93NUMPY\x02\0\xf0\xff\xff\xff{'descr'").unwrap_err().cause.contains("limit of 10000"));
}

#[test]
fn a_deeply_nested_header_is_refused_before_it_is_decoded() {
    let bytes = [&b"\x93NUMPY\x01\0\x28\0"[..], &[b'{'; 0x28]].concat();
    assert!(open("npy", bytes).unwrap_err().cause.contains("nest more than 8 deep"));
}

#[test]
fn a_foreign_file_gets_the_advice_of_its_own_program() {
    assert!(open("rds", b"X\n\0\0\0\x03").unwrap_err().cause.contains("dput("));
    assert!(open("pkl", b"\x80\x04\x95").unwrap_err().cause.contains("np.savez"));
}
