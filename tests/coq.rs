//! Theorems for Coq: it accepts what `report` writes, and refuses each change that makes that false.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::OnceLock;

const PAIR: &str = "{[2 1; -1 2], [2 0; 2 1]}";

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into()
}

/// The script, once it has built the library.
fn script() -> &'static Path {
    static SCRIPT: OnceLock<PathBuf> = OnceLock::new();
    SCRIPT.get_or_init(|| {
        let script = root().join("scripts/check-in-coq");
        let built = Command::new(&script).arg("--build").output().unwrap();
        assert!(built.status.success(), "{}", text(&built.stderr));
        script
    })
}

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn run(&self, program: impl AsRef<Path>, arguments: &[&str]) -> Output {
        Command::new(program.as_ref()).args(arguments).current_dir(self.0.path()).output().unwrap()
    }

    fn report(&self, certificate: &Path) -> Output {
        self.run(env!("CARGO_BIN_EXE_jsr-prove"), &["report", certificate.to_str().unwrap(), "-o", "theorem.v"])
    }

    fn export(&self, certificate: &Path) -> String {
        let output = self.report(certificate);
        assert!(output.status.success(), "{}: {}", certificate.display(), text(&output.stderr));
        fs::read_to_string(self.0.path().join("theorem.v")).unwrap()
    }

    fn theorem_of(&self, family: &str, options: &[&str]) -> String {
        fs::write(self.0.path().join("family.txt"), family).unwrap();
        let proved = self.run(env!("CARGO_BIN_EXE_jsr-prove"), &[&["family.txt", "-o", "cert.json"], options].concat());
        assert!(proved.status.success(), "{family}: {}", text(&proved.stderr));
        self.export(Path::new("cert.json"))
    }

    fn check(&self, theorem: &str) -> Output {
        fs::write(self.0.path().join("checked.v"), theorem).unwrap();
        self.run(script(), &["checked.v"])
    }

    fn assert_refuses(&self, theorem: &str, cause: &str) {
        let output = self.check(theorem);
        assert_eq!((output.status.code(), &text(&output.stdout)[..]), (Some(1), ""), "{theorem}");
        assert!(text(&output.stderr).contains(cause), "{}\n{theorem}", text(&output.stderr));
    }

    /// Whether Coq accepts each theorem. One run serves for all, since most of a short run goes on starting.
    fn verdicts(&self, theorems: &[String]) -> Vec<bool> {
        let library = text(&self.run(script(), &["--build"]).stdout);
        let mut file = String::from("From Jsr Require Import Checker.\n");
        for theorem in theorems {
            let (statement, proof) = theorem.split_once(" :\n").unwrap().1.split_once(".\nProof.\n").unwrap();
            let tactic = proof.strip_suffix(".\nQed.\n").unwrap();
            // `abstract` runs the kernel. The first goal shows that no mere misspelling is taken for a refusal.
            file += &format!("Goal {statement}. {tactic}. Abort.\n");
            file +=
                &format!("Goal {statement}. tryif abstract ({tactic}) then idtac \"yes\" else idtac \"no\". Abort.\n");
        }
        fs::write(self.0.path().join("All.v"), file).unwrap();
        let output = self.run("coqc", &["-q", "-Q", library.trim_end(), "Jsr", "All.v"]);
        assert!(output.status.success(), "{}", text(&output.stderr));
        let verdicts: Vec<bool> = text(&output.stdout).lines().map(|line| line == "yes").collect();
        assert_eq!(verdicts.len(), theorems.len());
        verdicts
    }

    fn assert_verdicts(&self, theorems: &[String], expected: bool) {
        let others = theorems.iter().zip(self.verdicts(theorems)).filter(|(_, verdict)| *verdict != expected);
        let others: String = others.map(|(theorem, _)| &theorem[..]).collect();
        assert!(others.is_empty(), "Coq {}:\n{others}", if expected { "refuses" } else { "accepts" });
    }
}

fn frozen(name: &str) -> PathBuf {
    root().join(format!("verifier/tests/frozen/{name}.json"))
}

fn changed(theorem: &str, old: &str, new: &str) -> String {
    assert!(theorem.contains(old), "no {old} in\n{theorem}");
    theorem.replacen(old, new, 1)
}

/// Replaces what stands between the first `start` and the next `end`.
fn changed_between(theorem: &str, start: &str, end: &str, new: &str) -> String {
    let (before, rest) = theorem.split_once(start).unwrap_or_else(|| panic!("no {start} in\n{theorem}"));
    format!("{before}{start}{new}{end}{}", rest.split_once(end).unwrap().1)
}

/// The last line of a statement, which has its value or its range.
fn claim(theorem: &str) -> &str {
    theorem.split_once("%Q.\nProof.").unwrap().0.lines().last().unwrap().trim()
}

fn range(theorem: &str) -> [f64; 2] {
    let (low, high) = claim(theorem).trim_matches(['(', ')']).split_once(", ").unwrap();
    [low, high].map(|end| end.parse().unwrap())
}

#[test]
fn the_script_prints_the_theorem_and_its_assumptions() {
    let folder = Folder::new();
    let theorem = folder.theorem_of("{[0.2 0.1; -0.1 0.2], [0.2 0; 0.2 2/20]}", &[]);
    let output = folder.check(&format!("\u{feff}{}", theorem.replace('\n', "\r\n")));
    let printed = text(&output.stdout);
    assert!(output.status.success(), "{}", text(&output.stderr));
    for part in ["[[1/5; 1/10];", "[1/5; 1/10]] ]%Q", "1000 * x ^ 4 - 80 * x ^ 2 + 1)", "0.2539584561", "sig_not_dec"] {
        assert!(printed.contains(part), "no {part} in\n{printed}");
    }
    let left = fs::read_dir(folder.0.path()).unwrap().count();
    assert_eq!(left, ["family.txt", "cert.json", "theorem.v", "checked.v"].len());
    folder.assert_refuses(&changed(&theorem, "[[1/5; 1/10]", "[[1/4; 1/10]"), "the evidence does not prove");
}

#[test]
fn the_script_runs_nothing_but_a_statement_and_its_evidence() {
    let folder = Folder::new();
    let theorem = folder.theorem_of(PAIR, &[]);
    let layout = "not one Theorem, Proof and Qed";
    let statement = "not one of the defined forms";
    let proof = "not `by_computation`";
    for (old, new, cause) in [
        ("Theorem", "Axiom anything : False.\nTheorem", layout),
        ("Theorem", "Definition jsr_is_root := True.\nTheorem", layout),
        ("Theorem", "(* a *) Axiom anything : False. (* b *)\nTheorem", layout),
        ("Qed.", "Admitted.", layout),
        ("Qed.", "Qed.\nTheorem other :\nFalse.", layout),
        ("jsr_is_root", "True \\/ jsr_is_root", statement),
        ("%Q.", "%Q \\/ True.", statement),
        ("%Q.", "%Q. Axiom anything : False.", statement),
        ("[[2; 1];", "[[2; 1]; (* 3 *)", statement),
        ("[[2; 1];", "[[2; 1];\n(* a *) [9; 9]; (* b *)", statement),
        ("[[2; 1];", "[[2; 1/0];", statement),
        ("[[2; 1];", "[[2; 0x1];", statement),
        ("[[2; 1];", "[[2; 1\u{1b}[8m];", statement),
        ("by_computation", "admit; by_computation", proof),
        (").\nQed.", "). Unset Guard Checking.\nQed.", proof),
    ] {
        folder.assert_refuses(&changed(&theorem, old, new), cause);
    }
    folder.assert_refuses("", layout);
    assert_eq!(folder.run(script(), &[]).status.code(), Some(2));
    assert_eq!(folder.run(script(), &["missing.v"]).status.code(), Some(2));
}

#[test]
fn coq_accepts_a_certificate_of_each_kind() {
    let exact = "basis blocks capacity components cone ellipsoid-real exact-quadratic multipolytope normal perron real \
                 rescale sparse subdivision subfamily symmetric tie-cone tie-real transpose two-roots";
    let bounds = "approximate-basis column-sums complex daubechies ellipsoid-complex ellipsoid-interval ellipsoid-upper \
                  interval lower-algebraic lower-eigenvalue lower-positive lower-trace quadratic";
    let folder = Folder::new();
    let mut theorems = Vec::new();
    for (names, is_exact) in [(exact, true), (bounds, false)] {
        for name in names.split_whitespace() {
            let theorem = folder.export(&frozen(name));
            assert_eq!(!theorem.contains("is_within"), is_exact, "{name}");
            assert_eq!(theorem.contains("constrained"), ["components", "multipolytope"].contains(&name), "{name}");
            theorems.push(theorem);
        }
    }
    folder.assert_verdicts(&theorems, true);
}

#[test]
fn coq_accepts_the_values_of_unusual_families() {
    let folder = Folder::new();
    let mut theorems = Vec::new();
    let mut theorem_of = |family, options| {
        theorems.push(folder.theorem_of(family, options));
        theorems[theorems.len() - 1].clone()
    };
    assert_eq!(claim(&theorem_of("{[1 1; -1 -1]}", &[])), "(0)");
    assert_eq!(claim(&theorem_of("{[-7/3], [2]}", &[])), "(7/3)");
    assert_eq!(claim(&theorem_of("{[1 0; 5 1/2], [-1 0; -5 -1/2], [0 0; 0 0], [1/3 0; 1 1]}", &[])), "(1)");
    assert!(theorem_of("{[1 2; 3 4]}", &[]).contains("x ^ 2 - 5 * x - 2"));
    assert!(theorem_of("{[1 -4; 1 1]}", &[]).contains("x ^ 2 - 5)"));
    assert!(theorem_of("{[1], [3]}", &["--forbid", "2 2"]).contains("x ^ 2 - 3)"));
    let close = [
        ("{[2 1; -1 0]}", 1.0),
        ("{[sqrt(2) sqrt(2); 0 sqrt(2)], [sqrt(2) 0; sqrt(2) sqrt(2)]}", (3.0 + 5_f64.sqrt()).sqrt()),
        ("{[cos(pi/5), -sin(pi/5); sin(pi/5), cos(pi/5)], [1 0; 0 0]}", 1.0),
        ("{[1 sqrt(2); 0 1], [1 0; sqrt(2) 1]}", (2.0 + 3_f64.sqrt()).sqrt()),
        ("{[2e-30 1e-30; -1e-30 2e-30], [2e-30 0; 2e-30 1e-30]}", 1e-30 * (4.0 + 6_f64.sqrt()).sqrt()),
    ];
    for (family, value) in close {
        let theorem = theorem_of(family, &[]);
        if theorem.contains("jsr_equals") {
            assert_eq!(claim(&theorem), format!("({value})"));
        } else {
            assert!(range(&theorem).iter().all(|end| (end / value - 1.0).abs() < 1e-12), "{theorem}");
        }
    }
    folder.assert_verdicts(&theorems, true);
}

#[test]
fn coq_refuses_a_false_statement() {
    let folder = Folder::new();
    let pair = folder.theorem_of(PAIR, &[]);
    let graph = folder.export(&frozen("multipolytope"));
    let mut theorems = vec![
        changed(&pair, "[[2; 1];", "[[2; 1000000000000000000001/1000000000000000000000];"),
        changed(&pair, "[2; 1]] ]", "[2; 1]]; [[3; 0]; [0; 0]] ]"),
        changed(&pair, "[2; 1]] ]", "[2; 1; 9]] ]"),
        changed(&pair, "+ 10)", "+ 11)"),
        changed(&pair, claim(&pair), "(2.6, 2.7)"),
        // This range has a second root.
        changed(&pair, claim(&pair), "(1, 3)"),
        changed(&graph, "(2)%Q", "(3)%Q"),
        changed(&graph, "(2)%Q", "(1)%Q"),
        changed(&graph, "(2, 1, 1)", "(2, 1, 1); (2, 2, 2)"),
        changed(&graph, "(2, 1, 1)", "(2, 2, 1)"),
        changed(&changed(&graph, "constrained_", ""), "[(1, 1, 1); (1, 2, 2); (2, 1, 1)]%nat", ""),
    ];
    // In each of these the JSR is within 0.1% of both ends.
    for name in ["complex", "daubechies", "ellipsoid-complex", "ellipsoid-interval", "interval"] {
        let theorem = folder.export(&frozen(name));
        let [low, high] = range(&theorem);
        for [low, high] in [[low * 1.001, high * 1.002], [low * 0.998, high * 0.999]] {
            theorems.push(changed(&theorem, claim(&theorem), &format!("({low}, {high})")));
        }
    }
    // A larger first entry, for each reduction and each exact rule.
    for name in
        ["basis", "blocks", "exact-quadratic", "normal", "rescale", "subfamily", "tie-cone", "tie-real", "transpose"]
    {
        theorems.push(changed(&folder.export(&frozen(name)), "[ [[", "[ [[1000 + "));
    }
    folder.assert_verdicts(&theorems, false);
}

#[test]
fn coq_refuses_false_evidence() {
    let folder = Folder::new();
    let mut theorems = Vec::new();
    for (name, start, end, new) in [
        ("real", "Strict [", "]", "1; 1000000000000000000"),
        ("real", "Child ", "]", "1"),
        ("real", "Eigenvector [", "]", "0"),
        ("real", "Interior [", "]", "1; 0; 0; 0"),
        ("cone", "Strict [", "]", "1; 2000000000000000000; 1; -2000000000000000000"),
        ("tie-cone", "Tie [", "]", "2"),
        ("tie-real", "Tie [", "]", "2"),
        ("complex", "Strict [", "]", "1; 0; 1000000000000000000"),
        ("complex", "ExpandedCone [", "]", ""),
        ("exact-quadratic", "TightLeaf [(", ",", "1"),
        ("blocks", "Blocks ", " ", "9"),
        ("subfamily", "Subfamily [", "]", "0"),
        ("multipolytope", "Eigenvector [", "]", "1"),
        ("components", "Cut [", "]", "0"),
    ] {
        theorems.push(changed_between(&folder.export(&frozen(name)), start, end, new));
    }
    theorems.push(changed(&folder.export(&frozen("real")), "RealHull", "ConeHull"));
    theorems.push(changed(&folder.export(&frozen("transpose")), "Transposes", ""));
    theorems.push(changed(&folder.export(&frozen("quadratic")), "Leaf; Leaf", "Leaf"));
    folder.assert_verdicts(&theorems, false);
}

#[test]
fn a_complex_family_gets_no_theorem() {
    let folder = Folder::new();
    let output = folder.report(&frozen("complex-family"));
    assert_eq!(output.status.code(), Some(2));
    assert!(text(&output.stderr).contains("`family`: it is complex"), "{}", text(&output.stderr));
    assert!(!folder.0.path().join("theorem.v").exists());
}

#[test]
fn the_name_of_a_certificate_stays_out_of_its_theorem() {
    let folder = Folder::new();
    let name = folder.0.path().join("x *) Axiom a : False. (*.json");
    fs::copy(frozen("real"), &name).unwrap();
    assert_eq!(folder.export(&name), folder.export(&frozen("real")));
}

/// No theorem about a family uses `Facts.v`, so no list of assumptions would show a gap in it.
#[test]
fn the_library_assumes_nothing() {
    let sources: Vec<_> =
        fs::read_dir(root().join("verifier/coq")).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(sources.iter().any(|path| path.ends_with("Facts.v")));
    for path in sources.iter().filter(|path| path.extension().is_some_and(|it| it == "v")) {
        let source = fs::read_to_string(path).unwrap();
        for word in ["Admitted", "Axiom", "Parameter", "Conjecture", "Unset", "bypass_check"] {
            assert!(!source.contains(word), "{word} in {}", path.display());
        }
    }
}
