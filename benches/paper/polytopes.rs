//! The paper's tables and our own, on families that polytopes prove.

use crate::families;
use crate::runner::{Bench, Run, cell, header, median, row};
use jsr_verify::Limits;
use rand::Rng;
use std::path::Path;
use std::time::Instant;

const SEEDS: u64 = 7;

pub fn random_pairs(bench: &Bench) {
    header(&["Dimension", "Equal norm", "Equal radius", "Equal radius, δ = 0.99"]);
    for dimension in [2, 4, 8, 12, 16, 20] {
        let column = |(equal_radius, arguments)| {
            cell(
                &(0..SEEDS)
                    .map(|seed| bench.run(&families::normal_pair(dimension, seed, equal_radius), arguments))
                    .collect::<Vec<_>>(),
            )
        };
        row([dimension.to_string()].into_iter().chain(
            [(false, "--time-limit 10"), (true, "--time-limit 10"), (true, "--time-limit 10 --delta 0.99")].map(column),
        ));
    }
}

/// The limit lets a table end; a median below it is not affected by it.
pub fn high_dimensions(bench: &Bench) {
    println!("| Dimension | Equal norm, 20 s at most |\n|---|---|");
    for dimension in [25, 32] {
        let runs: Vec<Run> = (0..SEEDS)
            .map(|seed| bench.run(&families::normal_pair(dimension, seed, false), "--time-limit 20"))
            .collect();
        row([dimension.to_string(), cell(&runs)]);
    }
}

pub fn nonnegative_pairs(bench: &Bench) {
    println!("| Dimension | Dense | 90% zero | 98% zero | 99% zero |\n|---|---|---|---|---|");
    for dimension in [100, 500, 1000] {
        let column = |sparsity| {
            cell(
                &(0..3)
                    .map(|seed| bench.run(&families::nonnegative_pair(dimension, seed, sparsity), ""))
                    .collect::<Vec<_>>(),
            )
        };
        row([dimension.to_string()].into_iter().chain([0.0, 0.9, 0.98, 0.99].map(column)));
    }
}

pub fn large_pairs(bench: &Bench) {
    header(&["Dimension", "Zero entries", "Time and vertices", "Certificate"]);
    for (dimension, sparsity) in [(2000, 0.0), (3000, 0.0), (2000, 0.99), (3000, 0.99)] {
        let run = bench.run(&families::nonnegative_pair(dimension, 0, sparsity), "-o large.json");
        let bytes = std::fs::metadata(bench.path("large.json")).expect("a certificate").len();
        row([
            dimension.to_string(),
            format!("{}%", 100.0 * sparsity),
            cell(&[run]),
            format!("{} MB", bytes / 1_000_000),
        ]);
    }
}

/// How often each search finds the value that was then proved.
pub fn searches(bench: &Bench) {
    const FAMILIES: u64 = 20;
    let methods = ["beam", "modified", "modified --random-search 1", "gripenberg"];
    println!("| Matrices and dimension | Proved | {} |\n|---|---|---|---|---|---|", methods.join(" | "));
    for size in [2, 4, 8] {
        let proved =
            |seed| Some(families::uniform(size, seed)).map(|family| (bench.run(&family, "--time-limit 5"), family));
        let proved: Vec<(Run, String)> = (0..FAMILIES).filter_map(proved).filter(|(run, _)| run.met).collect();
        let column = |method| {
            let runs: Vec<Run> =
                proved.iter().map(|(_, family)| bench.run(family, &format!("estimate --method {method}"))).collect();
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
pub fn ratios(bench: &Bench) {
    println!(
        "| Vertices | Hull | Proving | One thread / two | Same bytes | Verifying / proving | Verifying, µs a vertex |"
    );
    println!("|---|---|---|---|---|---|---|");
    for seed in 0..2 * SEEDS {
        let family = families::normal_pair(20, seed, false);
        let [one, two] =
            [1, 2].map(|threads| bench.run(&family, &format!("--time-limit 20 --threads {threads} -o {threads}.json")));
        let [text, other] = ["1.json", "2.json"].map(|name| std::fs::read(bench.path(name)).expect("a certificate"));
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

pub fn small_pairs(bench: &Bench) {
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
        let run = bench.run(&lines, &format!("batch --time-limit 3 --out-dir class-{k}"));
        let exact = count_exact(&bench.path(&format!("class-{k}")));
        row([name.into(), format!("{exact} of {}", codes.len()), format!("{:.0}", codes.len() as f64 / run.seconds)]);
    }
}

fn count_exact(folder: &Path) -> usize {
    let files = std::fs::read_dir(folder).expect("the batch's folder").map(|entry| std::fs::read(entry?.path()));
    let verdicts = files.filter_map(|text| jsr_verify::verify(&text.ok()?, &Limits::default()).ok());
    verdicts.filter(|verdict| verdict.theorem.status == jsr_verify::format::Status::Exact).count()
}

/// The built-in simplex against HiGHS, in the same loop.
#[cfg(feature = "highs")]
pub fn solvers(bench: &Bench) {
    header(&["Vertices", "Simplex", "HiGHS / simplex"]);
    for seed in 0..3 {
        let family = families::normal_pair(12, seed, false);
        let [simplex, highs] = ["simplex", "highs"].map(|lp| bench.run(&family, &format!("--time-limit 20 --lp {lp}")));
        let ratio = highs.seconds / simplex.seconds;
        row([
            simplex.number("vertices").to_string(),
            format!("{:.3} s", simplex.seconds),
            format!("{}{ratio:.0}", if highs.met { "" } else { "over " }),
        ]);
    }
}
