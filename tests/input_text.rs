//! Entries and the text formats.

mod spelling;

use jsr_prove::input::{InputOptions, decode, number, parse};
use jsr_verify::format::Number;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use spelling::spelled;

const PAIR: &str = "1 -2; 0.5 3 | 0 1; 1 0";

fn read_with(text: &str, options: &InputOptions) -> String {
    spelled(parse(text, options))
}

fn read(text: &str) -> String {
    read_with(text, &InputOptions::default())
}

/// Reports every case that fails, not only the first.
fn assert_reads(cases: impl IntoIterator<Item = (&'static str, &'static str)>) {
    let wrong: Vec<_> =
        cases.into_iter().map(|(text, meant)| (text, meant, read(text))).filter(|it| it.1 != it.2).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

fn assert_refuses(cases: &[(&str, &str)]) {
    let outcomes = cases.iter().map(|&(text, part)| (text, part, read(text)));
    let wrong: Vec<_> = outcomes.filter(|(_, part, got)| !(got.starts_with("refused") && got.contains(part))).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

const JSON: [&str; 7] = [
    r#"{"matrices": [[[1, -2], [0.5, 3]], [[0, 1], [1, 0]]]}"#,
    r#"[[[1.0, "−2"], ["1/2", 30e-1]], [[-0.0, true], ["2\/2", 0]]]"#,
    r#"{"note": {"a": [1, "]"]}, "matrices": [[[1,-2],[5E-1,3]], {"entries": [[2,1,1],[1,2,"1"]], "size": 2}]}"#,
    r#"{"format": "jsr-certificate", "body": {"claim": {}, "family": {"matrices": [[["1","-2"],["0.5","3"]], [["0","1"],["1","0"]]]}}}"#,
    r#"{"A": [[1, -2], [0.5, 3]], "B": [[0, 1], [1, 0]], "source": "a paper"}"#,
    "// typed\n{\"matrices\": [[[1, -2], [0.5, 3]], // first\n [[0, 1], [1, 0]],],}",
    "```json\n{\"matrices\": [[[1, -2], [0.5, 3]], [[0, 1], [1, 0]]]}\n```\n",
];

const SCRIPTS: [&str; 22] = [
    "{[1 -2; .5 3], [0 1; 1 0]}",
    "M = {[1, -2,\n 1/2, 1 + 2]\n [0 1;1 0]};\nM",
    "clear all, A = [2 -4 % top\n 1 ...\n 6]/2;\n%{\nC = [9 9; 9 9]\n%}\nB = [0 1; 1 0];",
    "M = cell(1,2); M{1} = [1 .5; -2 3]'; M{2} = ones(2) - eye(2);",
    "M(:,:,1) = [1 -2; .5 3];\nM(:,:,2) = [0 1; 1 0];",
    "cat(3, [1 -2; .5 3], [[0 1]; [1 0]])",
    "h = 1/2; A = h*[2 -4; 1 6]; B = [0 -1; -1 0]; M = {A -B};",
    "My two matrices\n[1 -2; 0.5 3]\n[0 1; 1 0]",
    "using LinearAlgebra\nconst M = [Rational{Int}[1 -2; 1//2 3], #= swap =# Int[0 1; 1 0]]",
    "[1 -2; 0.5 3;;; 0 1; 1 0]",
    "A₁ = 0.5[2 -4; 1 6]\nA₂ = [0 1\n 1 0]",
    "import numpy as np\nA = np.array([[1, -2],\n  [2**-1, \\\n 3]], dtype=np.float64)  # A\nB = np.array([[0, 1], [1, 0]]).T\nprint(A)",
    "[array([[ 1. , -2. ],\n       [ 0.5,  3. ]]), array([[0, 1],\n       [1, 0]])]",
    "[[[ 1.  -2. ]\n  [ 0.5  3. ]]\n\n [[ 0.   1. ]\n  [ 1.   0. ]]]",
    "{'matrices': (((1, -2), (Fraction(1, 2), '3')), ((0, 1), (1, 0)))}",
    "(* pair *) {1/2 {{2, -4}, {1, 2 Sqrt[9]}},\n {{0, 1.`20}, {10*^-1, 0}}}",
    "a = {{1, -2}, {Rational[1, 2], 4 -1}};\nb = Transpose[{{0, 1}, {1, 0}}];",
    "list(matrix(c(1, .5, -2, 3), 2), matrix(c(0L, 1L, 1L, 0L), ncol = 2))",
    "A <- matrix(c(1, -2,\n .5, 3), nrow=2, byrow=T)\nB <- rbind(c(0, 1), c(1, 0))",
    "A <- rbind(c(1, -2), c(.5, 3))\narray(c(A, 0, 1, 1, 0), dim = c(2, 2, 2))",
    "list(A = cbind(c(1, .5), c(-2, 3)), B = t(matrix(c(0, 1, 1, 0), 2, 2, TRUE)))",
    "A2 = [0 1; 1 0]\r\nA1 = [1 −2; 0.5 3]\r\n",
];

const TABLES: [&str; 18] = [
    "1 -2\n0.5 3\n\n0 1\n1 0\n",
    "# first\n  1\t -2  # top\n% note\n1/2 3\n# second\n0 1\n1 0",
    "1,-2\r\n0.5,3\r\n,\r\n0,1\r\n1,0\r\n,\r\n",
    "1,-2\r\r\n0.5,3\r\r\n\r\r\n0,1\r\r\n1,0\r\r\n",
    "\t1\t−2\t\n\t0.5\t3\t\n\t\t\n\t0\t1\t\n\t1\t0\t\n",
    "sep=;\n1;-2\n0,5;3\n;\n0;1\n1;0\n",
    "Example 4, from a paper; 2019\n\nMatrix 1\n1 -2\n.5 3\nMatrix 2\n0 1\n1 0",
    "A =\n\n   1.0000  -2.0000\n   0.5000   3.0000\n\nB =\n\n  0  1\n  1  0\n",
    "x,y [m]\n\"1\",\"-2\"\n\"0.5\",\"3\"\n\nx,y\n0, 1\n1, 0",
    "\"\",\"V1\",\"V2\"\n\"1\",1,-2\n\"2\",0.5,3\n\"\",\"V1\",\"V2\"\n\"1\",0,1\n\"2\",1,0\n",
    "\"V1\" \"V2\"\n\"1\" 1 -2\n\"2\" 0.5 3\n\n\"V1\" \"V2\"\n\"1\" 0 1\n\"2\" 1 0\n",
    "[[1]]\n     [,1] [,2]\n[1,]  1.0   -2\n[2,]  0.5    3\n\n[[2]]\n     [,1] [,2]\n[1,]    0    1\n[2,]    1    0\n",
    ",0,1\n0,1.0,-2.0\n1,0.5,3.0\n\n,0,1\n0,0,1\n1,1,0\n",
    ",a,b\na,1,-2\n,,\nb,0.5,3\n\n,a,b\na,0,1\nb,1,0\n",
    "2×2 Matrix{Float64}:\n 1.0  -2.0\n 0.5   3.0\n2×2 Matrix{Int64}:\n 0  1\n 1  0",
    "1,-2\n \n0.5,3\n\n0,1\n1,0",
    "# name: A\n# type: matrix\n 1 -2\n 0.5 3\n\n\n# name: B\n# type: matrix\n 0 1\n 1 0\n",
    "%%MatrixMarket matrix array real general\n%\n2 2\n1\n.5\n-2\n3\n%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n",
];

#[test]
fn json_gives_the_same_numbers() {
    assert_reads(JSON.map(|text| (text, PAIR)));
}

#[test]
fn scripts_give_the_same_numbers() {
    assert_reads(SCRIPTS.map(|text| (text, PAIR)));
}

#[test]
fn tables_give_the_same_numbers() {
    assert_reads(TABLES.map(|text| (text, PAIR)));
}

#[test]
fn entries_have_one_spelling_for_each_rational_and_keep_their_own_otherwise() {
    let cases = [
        ("1.5e-05", "0.000015"),
        ("3/5", "0.6"),
        ("+0.60", "0.6"),
        ("-0e7", "0"),
        ("12e2", "1200"),
        ("2/6", "1/3"),
        ("1//3", "1/3"),
        ("2**-70", "1/2^70"),
        ("1/2^300", "1/2^300"),
        ("0.1e-399", "1e-400"),
        ("100000000000000000000", "1e20"),
        ("0.12345678901234567890123", "0.12345678901234567890123"),
        ("1.5*^-3", "0.0015"),
        ("1d-3", "0.001"),
        ("−１", "-1"),
        ("sqrt(4)", "2"),
        ("1+0j", "1"),
        (" sqrt(2) / 2 ", "sqrt(2) / 2"),
        ("1 + 2i", "1 + 2i"),
        ("[0.90, 1.1]", "[0.90, 1.1]"),
        ("1 ± 0.1", "1 ± 0.1"),
        ("1+/-0.1", "1±0.1"),
        ("[1, Sqrt[2]]", "[1,sqrt(2)]"),
        ("2j", "2i"),
        ("1 - 2im", "1-2i"),
        ("I/3", "1/3*i"),
        ("(1+np.sqrt(5))/2", "(1+sqrt(5))/2"),
        ("1/2 Sqrt[3]", "1/2*sqrt(3)"),
        ("2π/3", "2*pi/3"),
        ("√2", "sqrt(2)"),
        ("E^(I Pi/3)", "exp((i*pi/3))"),
    ];
    for (text, meant) in cases {
        assert_eq!(number(text), Ok(Number::from_text(meant)), "{text}");
    }
    for text in
        ["", "NaN", "-Inf", "1/0", "1,5", "5%", "1 2", "1e", "1E", "0x1F", "1/2pi", "2^3x", "1e999999999", "2.5-"]
    {
        assert!(number(text).is_err(), "{text}");
    }
}

#[test]
fn the_fast_path_for_decimals_agrees_with_exact_arithmetic() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..3000 {
        let digits = random.random::<u64>() >> random.random_range(0..64);
        let text = format!("-{digits}.{}0e{}", random.random_range(0..1000), random.random_range(-70..25));
        let direct = number(&text).unwrap();
        assert_eq!(direct, number(&format!("({text})/1")).unwrap(), "{text}");
        assert!(direct.is_same(&Number::from_text(&text), &jsr_verify::Meter::trusting()).unwrap(), "{text}");
        assert_eq!(Number::from_text(&direct.to_string()), direct, "{text}");
    }
}

#[test]
fn irrational_and_complex_matrices() {
    assert_reads([
        ("s = sqrt(3); [1+s 0; 1 -s]/4", "(1+sqrt(3))/4 0; 0.25 -sqrt(3)/4"),
        ("sqrt(2)*[0 1; 2 0]", "0 sqrt(2); sqrt(2)*2 0"),
        ("[1 2i; 0 1 - 1i]'", "1 0; -2i 1+1i"),
        ("[1 2i; 0 1].'", "1 0; 2i 1"),
        ("1 + 2i   0 - 1i\n3 4", "1 + 2i 0 - 1i; 3 4"),
        ("\"[1,2]\",Sqrt[2]\ni,0", "[1,2] sqrt(2); i 0"),
        (",a,b\n,1,i\n,2,0", "1 i; 2 0"),
        ("{[2], [3]}", "2 | 3"),
        ("%%MatrixMarket matrix coordinate complex hermitian\n2 2 2\n1 1 1 0\n2 1 .5 2", "1 0.5-2i; 0.5+2i 0"),
        ("%%MatrixMarket matrix array integer skew-symmetric\n2 2\n7", "0 -7; 7 0"),
    ]);
}

#[test]
fn faults_are_located() {
    assert_refuses(&[
        ("", "empty"),
        (r#"{"matrices": []}"#, "no matrices"),
        ("[[[1,2],[3,4]], [[1,2],[3]]]", "matrix 2, row 2: has 1 entry, but row 1 has 2"),
        ("[[[1,2,3],[4,5,6]]]", "matrix 1: is 2×3, not square"),
        ("[[[1,2],[3,4]], [[1]]]", "matrix 2 is 1×1, but matrix 1 is 2×2"),
        (r#"[[[1]], [["1/0"]]]"#, "matrix 2, row 1, column 1: \"1/0\" divides by zero"),
        (r#"{"matrices": [[[1,2],[3,NaN]]]}"#, "matrix 1, row 2, column 2: \"NaN\" is not a finite number"),
        (r#"[[[1,null],[3,4]]]"#, "row 1, column 2"),
        (r#"{"matrices": [[[1]]], "matrices": [[[2]]]}"#, "twice"),
        (r#"[{"size": 2, "entries": [[1,1,0],[1,1,2]]}]"#, "row 1, column 1: is given twice"),
        (r#"[{"size": 2, "entries": [[3,1,0]]}]"#, "row 3, column 1: is outside"),
        ("{\"matrices\": [[[1]]]}\n{\"matrices\": [[[2]]]}", "batch"),
        ("[[[1,2],[3,4]]", "ends before"),
        ("A = [1 2; 3 4]\nB = [1 Inf; 3 4]", "line 2, variable B, matrix 2, row 1, column 2"),
        ("A = [1 2; 3 4]\nB = [1 2 3 4]", "variable B, matrix 2: is 1×4"),
        ("A = [1 2\n 3 x]", "line 2: \"x\" has no value"),
        ("1,2\n3,4\n\n#DIV/0!,2\n3,4", "line 4, matrix 2, row 1, column 1"),
        ("1,2\nx,4", "line 2, matrix 1, row 2, column 1"),
        ("x,2\n3,4", "line 1, matrix 1, row 1, column 1"),
        ("1,,3\n4,5,6\n7,8,9", "row 1, column 2: the entry is empty"),
        ("[[\"\\u001b[2J\"]]", "\\u{1b}"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1", "calls for 2"),
    ]);
}

#[test]
fn what_could_be_misread_is_refused() {
    assert_refuses(&[
        ("1,5 2\n3 4", "--decimal-comma"),
        ("1,5\n\n2,5", "--decimal-comma"),
        ("1,200;2\n3;4", "--decimal-comma"),
        ("1.200;2,5\n3;4", "thousands"),
        ("0,1\n1,2\n3,4", "--header"),
        ("1 2\n3 4\n5 6\n7 8", "--stacked"),
        ("\"\",\"V1\",\"V2\"\n\"1\",5,6\n\"2\",7,8\n\"3\",9,0", "is 3×2"),
        ("\"V1\" \"V2\"\n\"1\" 5 6\n\"2\" 7 8\n\"3\" 9 0", "is 3×2"),
        (",a,b\n1,5,\n2,7,", "is 2×1"),
        ("1,(2.5)\n3,4", "negative"),
        ("1,1/2/2024\n3,4", "date"),
        ("1 -2; 3 -4\n1 -1; 2 -1", "line 1"),
        ("1.0e+03 *\n\n1 2\n3 4", "scales"),
        ("# name: A\n# type: sparse matrix\n1 1 1\n2 2 1\n3 3 1", "# nnz"),
        ("A = [1 2; 3 4]; B = A*A;", "a product of matrices"),
        ("A = [1 2; 3 4]; B = A + 1;", "not two matrices"),
        ("A <- diag(c(1, 2)); B <- A %*% A", "%*%"),
        ("A = [1 2; 3 4]; A(1,2) = 7;", "index"),
        ("A = [1 2; 3 4]\nA = [0 1; 1 0]", "replaces the matrix on line 1"),
        ("A = [1 2; 3 4]\nif x\nB = [0 1; 1 0]\nend", "\"if\""),
        ("[2^3^2 0; 0 1]", "parentheses"),
        ("{{1, 2}, {3, 4}} // Transpose", "Transpose"),
        ("{[1 2], [3 4]}", "not square"),
        ("M = {[1 2; 3 4]}; C = eye(2);", "among M, C with --variables"),
        ("matrix(c(1, 2), nrow = 2, ncol = 2)", "do not fill"),
    ]);
}

#[test]
fn flags_settle_ambiguities() {
    let plain = InputOptions::default;
    let commas = InputOptions { decimal_comma: true, ..plain() };
    assert_eq!(read_with("1\t-2\n0,5\t3\n\n0\t1\n1\t0", &commas), PAIR);
    assert_eq!(read_with("1,5\n\n2,5", &commas), "1.5 | 2.5");
    assert_eq!(read_with("\"1,5\",2\n3,4", &commas), "1.5 2; 3 4");
    assert_eq!(read_with("0,1\n1,2\n3,4", &InputOptions { header: true, ..plain() }), "1 2; 3 4");
    assert_eq!(read_with("1 -2\n\n.5 3\n0 1\n1 0", &InputOptions { stacked: true, ..plain() }), PAIR);
    let chosen = InputOptions { variables: vec!["B".into(), "A".into()], ..plain() };
    assert_eq!(read_with("A = [0 1; 1 0]; B = [1 -2; .5 3]; C = eye(3)", &chosen), PAIR);
    assert!(read_with("1", &chosen).contains("no named variables"));
    let rounded = "0.333333333333333 0.10000000000000001\n0.3333 -0.14285714285714285+0.5i";
    assert_eq!(read_with(rounded, &InputOptions { rationalize: true, ..plain() }), "1/3 0.1; 0.3333 -1/7+0.5i");
}

#[test]
fn names_and_notes() {
    let parsed = |text| parse(text, &InputOptions::default()).unwrap();
    assert_eq!(parsed(r#"{"matrices": [[[1]]], "name": "caf\u00e9"}"#).name.as_deref(), Some("café"));
    let titled = parsed("A =\n1\nB:\n2");
    assert_eq!(titled.matrix_names, ["A", "B"]);
    assert_eq!(titled.notes, ["skipped as titles or headers: line 1 \"A =\", line 3 \"B:\""]);
    assert!(parsed(JSON[0]).notes.is_empty());
}

#[test]
fn encodings() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let files = [
        utf16("\u{feff}1 −2", u16::to_le_bytes),
        utf16("\u{feff}1 −2", u16::to_be_bytes),
        utf16("1 −2", u16::to_le_bytes),
    ];
    for bytes in files.into_iter().chain(["\u{feff}1 −2".into()]) {
        assert_eq!(decode(bytes).unwrap(), "1 −2");
    }
    assert_eq!(read(&decode(b"Matrice d'\xe9tat\n7".to_vec()).unwrap()), "7");
    assert!(read(&decode(b"1 \x962\n3 4".to_vec()).unwrap()).contains("row 1, column 2"));
}

#[test]
fn runaway_scripts_are_stopped() {
    assert!(read(&"[(".repeat(50_000)).contains("nest"));
    assert!(read(&format!("a = pi;{}[a]", "a = a*a;".repeat(60))).contains("too long"));
    assert!(read(&format!("a = [1];{}", "a = [a, a];".repeat(60))).contains("too large"));
}

#[test]
fn mangled_text_gives_a_family_or_a_printable_message() {
    const NOISE: &str = "[]{}(),;:'\"\n\t -+*/^.=%#\\0129eij±−\u{1b}";
    let (mut random, noise) = (ChaCha8Rng::seed_from_u64(2), NOISE.chars().collect::<Vec<_>>());
    for sample in JSON.iter().chain(&SCRIPTS).chain(&TABLES) {
        for _ in 0..400 {
            let mut letters: Vec<char> = sample.chars().collect();
            for _ in 0..random.random_range(1..4) {
                let at = random.random_range(0..letters.len());
                let end = (at + random.random_range(0..3)).min(letters.len());
                letters.splice(at..end, noise.get(random.random_range(0..noise.len() + 8)).copied());
            }
            let text = String::from_iter(letters);
            let options = InputOptions {
                header: random.random_ratio(1, 9),
                stacked: random.random_ratio(1, 9),
                ..Default::default()
            };
            let outcome = read_with(&text, &options);
            assert!(!outcome.is_empty() && !outcome.contains(char::is_control), "{text:?} gives {outcome:?}");
        }
    }
}
