//! The tables of systems that oscillate or are too large for a polytope.

use crate::runner::{Bench, Run, header, median, row};
use crate::{families, loops};

pub fn engineering(bench: &Bench) {
    const FAMILIES: u64 = 9;
    header(&["Kind", "Exact, at 5 s", "Median time", "Widest gap"]);
    for kind in loops::KINDS {
        let runs: Vec<Run> =
            (0..FAMILIES).map(|seed| bench.run(&loops::family(kind, seed), "--time-limit 5")).collect();
        row([
            kind.0.into(),
            format!("{} of {FAMILIES}", runs.iter().filter(|run| run.met).count()),
            format!("{:.2} s", median(runs.iter().map(|run| run.seconds))),
            format!("{:.3}%", 100.0 * runs.iter().map(Run::gap).fold(0.0, f64::max)),
        ]);
    }
}

/// The gap and the time taken at each limit.
pub fn limits(bench: &Bench) {
    header(&["Dimension", "Limit 1 s", "Limit 3 s", "Limit 10 s"]);
    for dimension in [50, 100, 200, 400, 1000] {
        let family = families::gaussian_pair(dimension, 0);
        let cell = |limit| {
            let run = bench.run(&family, &format!("--time-limit {limit}"));
            format!("{:.1}%, {:.2} s", 100.0 * run.gap(), run.seconds)
        };
        row([dimension.to_string()].into_iter().chain([1, 3, 10].map(cell)));
    }
}
