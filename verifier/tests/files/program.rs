//! The program: its exit statuses, its output, and what it shows of a stranger's text.

use crate::common::draft::{Draft, scalars};
use crate::common::files::{gzip, run, seal};
use crate::common::frozen::{path, text};
use serde_json::{Value, json};
use std::process::{Command, Output};

/// The exit status, the standard output and the standard error.
fn parts(output: Output) -> (i32, String, String) {
    let [out, error] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, error)
}

fn program(arguments: &[&str]) -> (i32, String, String) {
    parts(Command::new(env!("CARGO_BIN_EXE_jsr-verify")).args(arguments).output().unwrap())
}

fn frozen(name: &str) -> String {
    path(name).to_str().unwrap().into()
}

fn false_claim() -> Vec<u8> {
    seal(Draft::frozen("real").with("claim/upper", "3").0)
}

#[test]
fn a_valid_file_gets_its_theorem() {
    let expected = format!("-: valid\n{}\n", Draft::frozen("real").assert_valid());
    for file in [text("real").into_bytes(), gzip(text("real").as_bytes())] {
        assert_eq!(parts(run(&file, &[])), (0, expected.clone(), String::new()));
    }
}

#[test]
fn an_invalid_file_gets_its_condition() {
    let line = "-: INVALID: condition `claim` fails: the upper bound is less than the proof gives\n";
    assert_eq!(parts(run(&false_claim(), &[])), (1, line.into(), String::new()));
}

#[test]
fn nothing_to_check_is_no_success() {
    let newer = parts(run(text("real").replace("\"version\":1", "\"version\":3").as_bytes(), &[]));
    assert!(newer.2.contains("no verdict: the certificate has format version 3"), "{newer:?}");
    let folder = env!("CARGO_MANIFEST_DIR");
    let others = [&[][..], &["--json"], &[&frozen("absent")], &[folder], &["--completions", "bash", &frozen("real")]];
    for (status, out, error) in others.map(program).into_iter().chain([newer, parts(run(b"", &[]))]) {
        assert!(status == 2 && out.is_empty() && !error.is_empty(), "{status} {out} {error}");
    }
}

#[test]
fn one_bad_file_among_good_ones_sets_the_status() {
    let (good, absent) = (frozen("two-roots"), frozen("absent"));
    let (status, out, _) = parts(run(text("cone").as_bytes(), &[&good]));
    let digest = Draft::frozen("two-roots").assert_valid().family_digest;
    let products = "attained by each of the s.m.p.s A2·A1^2, A2^2·A1";
    let line = &format!("valid, exact: JSR = 121/100 = 1.21; {products}; family {digest} (2 × 2×2)\n");
    assert!(status == 0 && out.lines().count() == 2 && out.ends_with(line), "{out}");
    let (status, out, _) = parts(run(&false_claim(), &[&good, &good]));
    assert_eq!((status, out.matches(": INVALID").count(), out.matches(": valid").count()), (1, 1, 2));
    let (status, out, _) = program(&[&good, &absent, &good]);
    assert!(status == 2 && out.lines().nth(1).unwrap().contains(": no verdict"), "{out}");
    assert_eq!(parts(run(&false_claim(), &[&absent])).0, 1);
}

#[test]
fn json_is_one_object_for_each_file() {
    let (status, out, error) = parts(run(&false_claim(), &["--json", &frozen("capacity"), &frozen("absent")]));
    let objects: Vec<Value> = out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((status, objects.len(), error.lines().count()), (1, 3, 2));
    assert_eq!([&objects[0]["status"], &objects[0]["condition"], &objects[0]["file"]], ["invalid", "claim", "-"]);
    let expected = json!({
        "file": frozen("capacity"), "status": "exact", "vertices": 5, "norms": ["polytope"], "leaves": 0,
        "lower": "1.61803398874989484820458683436", "upper": "1.61803398874989484820458683437",
        "polynomial": ["-1", "-1", "1"], "closed_form": "(1+√5)/2", "products": [[2, 1]], "each_product_attains": true,
        "construction": {"kind": "capacity", "patterns": ["+-"]},
        "capacity": {"lower": "0.6942419136306173017387902668", "upper": "0.694241913630617301738790267"},
        "family": {"dimension": 2, "intervals": false, "matrices": 2,
            "sha256": super::frozen::digest(Draft::frozen("capacity").get("/family"))},
        "sha256": super::frozen::digest(&Draft::frozen("capacity").0),
    });
    assert_eq!(objects[1], expected);
    assert_eq!(objects[2]["status"], "error");
}

#[test]
fn the_family_option_confirms_or_rejects() {
    let with_options = |own: &str, options: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_jsr-verify"));
        let file = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("own-{}.json", std::process::id()));
        std::fs::write(&file, own).unwrap();
        let output = command.arg(frozen("cone")).arg("--family").arg(&file).args(options).output().unwrap();
        std::fs::remove_file(file).unwrap();
        parts(output)
    };
    let with = |own: &str| with_options(own, &[]);
    let record =
        |own| serde_json::from_str::<Value>(&with_options(own, &["--json"]).1).unwrap()["same_family_as"].take();
    assert!(record("[[[0, 0], [1, 1]], [[1, 1], [0, 1]]]").as_str().unwrap().contains("own-"));
    assert!(record("[[[0]]]").is_null());
    let (status, out, _) = with("[[[0, 0], [1, 1]], [[1, 1.0], [0, 1]]]");
    assert!(status == 0 && out.contains("valid, and about your family"), "{out}");
    let (status, out, _) = with("[[[0, 0], [1, 1]], [[1, 1], [0, 2]]]");
    assert!(status == 1 && out.contains("`same-family` fails: the families differ in matrix 2, row 2"), "{out}");
    for own in ["", "[]", "[[[\"x\"]]]"] {
        let (status, out, _) = with(own);
        assert_eq!((status, out.as_str()), (2, ""), "{own}");
    }
}

#[test]
fn text_from_a_file_cannot_drive_the_terminal_or_forge_a_line() {
    let forged = "\u{1b}[2J\r\n-: valid\u{202e}\u{9b}";
    let real = Draft::frozen("real");
    let drafts = [
        real.with("matrices/0/0/0", forged),
        real.with("claim/lower", forged),
        real.with("hull", forged),
        real.with(&format!("claim/{forged}"), 1),
        Draft::frozen("capacity").with("patterns/0", forged),
    ];
    let headers = [json!({"format": forged, "version": 1}), json!({"format": "jsr-certificate", "version": forged})];
    let files = drafts.map(|draft| seal(draft.0)).into_iter().chain(headers.map(|it| it.to_string().into_bytes()));
    for (_, out, error) in files.map(|file| parts(run(&file, &[]))).chain([program(&[forged])]) {
        let shown = out + &error;
        assert!(shown.strip_suffix('\n').unwrap().chars().all(|it| !it.is_control() && it != '\u{202e}'), "{shown:?}");
    }
}

#[test]
fn spaces_in_a_valid_number_are_escaped_and_long_text_is_cut() {
    let shown = Draft::new(scalars(&["1\r\n+\t1"]), json!("column-sums")).assert_valid().to_string();
    assert!(shown.contains(r"A1 = [[1\r\n+\t1]]"), "{shown}");
    let shown = Draft::frozen("subdivision").with("mask/0", "\n1").assert_valid().summary();
    assert!(shown.contains("mask (1, 3"), "{shown}");
    assert_eq!([jsr_verify::escape("a\"b", 3), jsr_verify::escape("abcd", 3)], ["a\"b", "abc…"]);
}

#[test]
fn completions_are_printed() {
    let (status, out, _) = program(&["--completions", "bash"]);
    assert!(status == 0 && out.contains("--max-work"));
}
