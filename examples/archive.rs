//! Proves what `certificates/` lacks, and rewrites its index: `cargo run --release --example archive`.

use flate2::{Compression, write::GzEncoder};
use jsr_prove::input::{self, InputOptions};
use jsr_prove::{Control, Goal, Problem, Rational, Settings, applications};
use jsr_verify::format::v2::Constraint;
use jsr_verify::{Limits, Meter, Verdict};
use std::error::Error;
use std::fmt::Write as _;
use std::fs;
use std::path::Path;
use std::time::Duration;

const EXAMPLES: [&str; 8] =
    ["figure-1", "golden", "nearly-smp", "balancing", "length-119", "long-smp-15", "long-smp-30", "long-smp-60"];
const PATTERNS: &str =
    "xx 0x 0+- 0++ 0xx xxx +-+- +++- ++++ 0+-+ 0++- 0+++ 0++x 0+0+ 0+0x xxxx 0+-+0 0+++0 0++++0 +++++-0";
const TERNARY_MASK: &str = "3 3 4 3 3 4 3 3 4 3 3";
const LAST_WAVELET: usize = 60;

const EXACT_SURFACES: &str = "courant doo-sabin catmull-clark kobbelt-quadrilateral loop butterfly \
                              quincunx-2 quincunx-4 bear-2 bear-3 dragon-2 dragon-4";
/// Each with the gap between its bounds, as one part in so many.
const BOUNDED_SURFACES: [(&str, u32); 2] = [("sqrt3-kobbelt", 1000), ("sqrt3-labsik-greiner", 1_000_000)];

const CONTROLLERS: [&str; 4] = ["kill-zero", "kill-hold", "skip-zero", "skip-hold"];

const HEADING: &str = "\
# Certificates

The families of T. Mejstrik, *Improved invariant polytope algorithm and applications* (ACM TOMS Algorithm 1011),
and others beyond it. [docs/paper.md](../docs/paper.md) sets the values beside the paper's.

```sh
jsr-verify certificates/*.json.gz        # recheck them all
cargo run --release --example archive    # prove those that are missing, and rewrite this page
scripts/check-archive-in-coq             # have Coq check the marked results again
```

The last column says what [Coq](../docs/coq.md) has accepted: the `exact` JSR, or `bounds` on it. A capacity or an exponent is
no part of that theorem. A dash stands for a result that it has not checked.
";

/// The mark that `scripts/check-archive-in-coq` gives a result that Coq has not checked.
const UNMARKED: &str = "–";

struct Archive<'a> {
    folder: &'a Path,
    index: String,
    earlier_index: String,
}

impl Archive<'_> {
    fn section(&mut self, title: &str) {
        self.index += &format!(
            "\n## {title}\n\n| File | Statement | Products | Vertices | SHA-256 | Coq |\n|---|---|---|---|---|---|\n"
        );
    }

    /// The verdict on a file that is there, if it is about this problem and meets the goal.
    fn earlier(&self, file: &str, problem: &Problem, goal: &Goal) -> Option<Verdict> {
        let verdict = jsr_verify::verify_stored(fs::read(self.folder.join(file)).ok()?, &Limits::DEFAULT).ok()?;
        verdict.confirm_same(&problem.family, &Meter::trusting()).ok()?;
        jsr_prove::judge(&verdict, goal).0.then_some(verdict)
    }

    fn prove(&self, file: &str, problem: &Problem, goal: Goal) -> Result<Verdict, Box<dyn Error>> {
        let mut settings = Settings::default();
        settings.goal = goal;
        settings.time_limit = Duration::from_secs(600);
        let outcome = jsr_prove::prove(problem, &settings, &Control::default())?;
        if let Some(shortfall) = outcome.shortfall {
            return Err(format!("{file}: {}", shortfall.cause()).into());
        }
        let mut packed = GzEncoder::new(Vec::new(), Compression::best());
        outcome.certificate.write(&mut packed)?;
        fs::write(self.folder.join(file), packed.finish()?)?;
        Ok(outcome.certificate.verdict().clone())
    }

    fn add(&mut self, name: &str, problem: &Problem, goal: Goal) -> Result<(), Box<dyn Error>> {
        let file = format!("{name}.json.gz");
        let verdict = &self.earlier(&file, problem, &goal).map_or_else(|| self.prove(&file, problem, goal), Ok)?;
        let Verdict { vertices, sha256, .. } = verdict;
        let statement =
            [verdict.value_line()].into_iter().chain(verdict.quantity_line()).collect::<Vec<_>>().join("<br>");
        let products = verdict.products_line().unwrap_or_default().replace("attained by ", "");
        // A mark belongs to one certificate, so a new one starts without.
        let mark =
            self.earlier_index.split_once(&format!("`{sha256}` | ")).and_then(|(_, rest)| rest.split(' ').next());
        let mark = mark.unwrap_or(UNMARKED);
        writeln!(self.index, "| [{name}]({file}) | {statement} | {products} | {vertices} | `{sha256}` | {mark} |")?;
        println!("{name}: {}", verdict.value_line());
        Ok(())
    }
}

fn capacity_name(pattern: &str) -> String {
    format!("capacity-{}", pattern.replace('-', "m").replace('+', "p"))
}

fn main() -> Result<(), Box<dyn Error>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folder = root.join("certificates");
    fs::create_dir_all(&folder)?;
    let earlier_index = fs::read_to_string(folder.join("README.md")).unwrap_or_default();
    let mut archive = Archive { folder: &folder, index: HEADING.into(), earlier_index };

    archive.section("Worked examples");
    for name in EXAMPLES {
        let family = input::read(&[root.join(format!("examples/{name}.json"))], &InputOptions::default())?.family;
        archive.add(name, &family.into(), Goal::Exact)?;
    }
    let mask = TERNARY_MASK.split(' ').map(input::number).collect::<Result<Vec<_>, _>>()?;
    archive.add("subdivision-ternary", &applications::subdivision(&mask, -3, None)?, Goal::Exact)?;

    archive.section("Capacities");
    for pattern in PATTERNS.split(' ') {
        archive.add(&capacity_name(pattern), &applications::capacity(&[pattern])?, Goal::Exact)?;
    }
    let open = "00+0-";
    archive.add(
        &capacity_name(open),
        &applications::capacity(&[open])?,
        Goal::Accuracy(Rational::from((995, 1000))),
    )?;

    archive.section("Daubechies wavelets");
    for n in 2..=LAST_WAVELET {
        archive.add(&format!("daubechies-{n:02}"), &applications::daubechies(n)?, Goal::Exact)?;
    }
    archive.section("[Subdivision surfaces](../docs/subdivision.md)");
    let exact = EXACT_SURFACES.split(' ').map(|name| (name, Goal::Exact));
    let bounded = BOUNDED_SURFACES.map(|(name, parts)| (name, Goal::Accuracy(Rational::from((parts - 1, parts)))));
    for (name, goal) in exact.chain(bounded) {
        let scheme = input::Scheme::read(&root.join(format!("examples/schemes/{name}.json")))?;
        archive.add(&format!("surface-{name}"), &applications::scheme(&scheme)?, goal)?;
    }
    archive.section("[Deadline misses](../docs/constrained.md#a-published-table): at most X in any K steps");
    for name in CONTROLLERS {
        let path = root.join(format!("examples/deadline-misses/{name}.json"));
        let plain = input::read(&[path], &InputOptions::default())?.family;
        for (misses, window) in (1..=4).flat_map(|misses| (misses + 1..=6).map(move |window| (misses, window))) {
            let family = plain.with_constraint(&[Constraint::AnyMiss(misses, window)], &Meter::trusting())?;
            archive.add(&format!("misses-{name}-{misses}-in-{window}"), &family.into(), Goal::Exact)?;
        }
    }
    Ok(fs::write(folder.join("README.md"), archive.index)?)
}
