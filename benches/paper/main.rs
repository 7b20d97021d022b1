//! The paper's tables and our own, timed on whole commands: `cargo bench [-- TABLE...]`.

mod families;

use jsr_verify::Limits;
use rand::Rng;
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

const SEEDS: u64 = 7;

struct Bench(tempfile::TempDir);

struct Run {
    seconds: f64,
    result: Value,
    /// Whether it proved what was asked.
    met: bool,
}

impl Run {
    fn number(&self, field: &str) -> f64 {
        let value = &self.result[field];
        value.as_f64().or_else(|| value.as_str()?.parse().ok()).expect("a numeric field")
    }
}

fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Median seconds and vertices, and the runs that fell short.
fn cell(runs: &[Run]) -> String {
    let (seconds, vertices) =
        (median(runs.iter().map(|run| run.seconds)), median(runs.iter().map(|run| run.number("vertices"))));
    let missed = runs.iter().filter(|run| !run.met).count();
    format!("{seconds:.2} s, {vertices}{}", if missed > 0 { format!(" ({missed} short)") } else { String::new() })
}

fn row(cells: impl IntoIterator<Item = String>) {
    println!("| {} |", cells.into_iter().collect::<Vec<_>>().join(" | "));
}

impl Bench {
    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn run(&self, family: &str, arguments: &str) -> Run {
        std::fs::write(self.path("family.json"), family).expect("a scratch file");
        let mut command = Command::new(env!("CARGO_BIN_EXE_jsr-prove"));
        command.current_dir(self.0.path()).args(arguments.split_whitespace()).args(["family.json", "--json"]);
        let start = Instant::now();
        let output = command.output().expect("the prover runs");
        let last = output.stdout.trim_ascii().rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
        Run {
            seconds: start.elapsed().as_secs_f64(),
            result: serde_json::from_slice(last).expect("a result"),
            met: output.status.success(),
        }
    }

    fn random_pairs(&self) {
        println!("| Dimension | Equal norm | Equal radius | Equal radius, δ = 0.99 |\n|---|---|---|---|");
        for dimension in [2, 4, 8, 12, 16, 20] {
            let column = |(equal_radius, arguments)| {
                cell(
                    &(0..SEEDS)
                        .map(|seed| self.run(&families::normal_pair(dimension, seed, equal_radius), arguments))
                        .collect::<Vec<_>>(),
                )
            };
            row([dimension.to_string()].into_iter().chain(
                [(false, "--time-limit 10"), (true, "--time-limit 10"), (true, "--time-limit 10 --delta 0.99")]
                    .map(column),
            ));
        }
    }

    /// The limit lets a table end; a median below it is not affected by it.
    fn high_dimensions(&self) {
        println!("| Dimension | Equal norm, 20 s at most |\n|---|---|");
        for dimension in [25, 32] {
            let runs: Vec<Run> = (0..SEEDS)
                .map(|seed| self.run(&families::normal_pair(dimension, seed, false), "--time-limit 20"))
                .collect();
            row([dimension.to_string(), cell(&runs)]);
        }
    }

    fn nonnegative_pairs(&self) {
        println!("| Dimension | Dense | 90% zero | 98% zero | 99% zero |\n|---|---|---|---|---|");
        for dimension in [100, 500, 1000] {
            let column = |sparsity| {
                cell(
                    &(0..3)
                        .map(|seed| self.run(&families::nonnegative_pair(dimension, seed, sparsity), ""))
                        .collect::<Vec<_>>(),
                )
            };
            row([dimension.to_string()].into_iter().chain([0.0, 0.9, 0.98, 0.99].map(column)));
        }
    }

    /// How often each search finds the value that was then proved.
    fn searches(&self) {
        const FAMILIES: u64 = 20;
        let methods = ["beam", "modified", "modified --random-search 1", "gripenberg"];
        println!("| Matrices and dimension | Proved | {} |\n|---|---|---|---|---|---|", methods.join(" | "));
        for size in [2, 4, 8] {
            let proved =
                |seed| Some(families::uniform(size, seed)).map(|family| (self.run(&family, "--time-limit 5"), family));
            let proved: Vec<(Run, String)> = (0..FAMILIES).filter_map(proved).filter(|(run, _)| run.met).collect();
            let column = |method| {
                let runs: Vec<Run> =
                    proved.iter().map(|(_, family)| self.run(family, &format!("estimate --method {method}"))).collect();
                let found = runs
                    .iter()
                    .zip(&proved)
                    .filter(|(run, (proof, _))| run.number("lower") > proof.number("lower") * (1.0 - 1e-11));
                format!("{}, {:.2} s", found.count(), median(runs.iter().map(|run| run.seconds)))
            };
            row([size.to_string(), format!("{} of {FAMILIES}", proved.len())].into_iter().chain(methods.map(column)));
        }
    }

    /// Two threads against one, the verifier against the prover, and the verifier's growth with the certificate.
    fn ratios(&self) {
        println!(
            "| Vertices | Hull | Proving | One thread / two | Same bytes | Verifying / proving | Verifying, µs a vertex |"
        );
        println!("|---|---|---|---|---|---|---|");
        for seed in 0..2 * SEEDS {
            let family = families::normal_pair(20, seed, false);
            let [one, two] = [1, 2]
                .map(|threads| self.run(&family, &format!("--time-limit 20 --threads {threads} -o {threads}.json")));
            let [text, other] = ["1.json", "2.json"].map(|name| std::fs::read(self.path(name)).expect("a certificate"));
            let start = Instant::now();
            let verdict = jsr_verify::verify(&text, &Limits::default()).expect("a valid certificate");
            let verifying = start.elapsed().as_secs_f64();
            row([
                verdict.vertices.to_string(),
                if verdict.method_line().contains("complex") { "complex" } else { "real" }.into(),
                format!("{:.2} s", two.seconds),
                format!("{:.2}", one.seconds / two.seconds),
                (text == other).to_string(),
                format!("{:.2}", verifying / two.seconds),
                format!("{:.0}", 1e6 * verifying / verdict.vertices as f64),
            ]);
        }
    }

    fn small_pairs(&self) {
        println!("| Pairs | Exact, at 3 s a pair | Pairs a second |\n|---|---|---|");
        let mut random = families::random(3, 0);
        let sample: Vec<usize> = (0..2000).map(|_| random.random_range(0..1 << 18)).collect();
        let classes: [(&str, usize, &[f64], Vec<usize>); 3] = [
            ("2×2 over 0, 1", 2, &[0.0, 1.0], (0..256).collect()),
            ("2×2 over −1, 0, 1", 2, &[-1.0, 0.0, 1.0], (0..6561).collect()),
            ("3×3 over 0, 1, a sample", 3, &[0.0, 1.0], sample),
        ];
        for (k, (name, dimension, values, codes)) in classes.into_iter().enumerate() {
            let lines: String = codes.iter().map(|&code| families::small_pair(dimension, values, code)).collect();
            let run = self.run(&lines, &format!("batch --time-limit 3 --out-dir class-{k}"));
            let exact = count_exact(&self.path(&format!("class-{k}")));
            row([
                name.into(),
                format!("{exact} of {}", codes.len()),
                format!("{:.0}", codes.len() as f64 / run.seconds),
            ]);
        }
    }
}

fn count_exact(folder: &Path) -> usize {
    let files = std::fs::read_dir(folder).expect("the batch's folder").map(|entry| std::fs::read(entry?.path()));
    let verdicts = files.filter_map(|text| jsr_verify::verify(&text.ok()?, &Limits::default()).ok());
    verdicts.filter(|verdict| verdict.theorem.status == jsr_verify::format::Status::Exact).count()
}

type Table = (&'static str, fn(&Bench));

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let bench = Bench(tempfile::tempdir().expect("a scratch folder"));
    let tables: [Table; 6] = [
        ("random", Bench::random_pairs),
        ("nonnegative", Bench::nonnegative_pairs),
        ("searches", Bench::searches),
        ("ratios", Bench::ratios),
        ("small", Bench::small_pairs),
        ("high", Bench::high_dimensions),
    ];
    for (name, table) in tables.into_iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|it| it == name))
    {
        println!("\n## {name}\n");
        table(&bench);
    }
}
