//! Many families: one to a core, with results in the order of the lines.

use super::arguments::Batch;
use super::output::{Destination, print, shown, stem, warn};
use super::single::{exit_status, result_object};
use super::{BAD_INPUT, BOUNDS_ONLY, Failure, NOT_BELOW, PROVED};
use flate2::bufread::MultiGzDecoder;
use jsr_prove::{Control, Outcome, Settings, Shortfall, input};
use jsr_verify::format::{Status, file};
use jsr_verify::{Family, Limits, Meter, Verdict, escape};
use serde_json::{Value, json};
use std::collections::{BTreeMap, HashSet};
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, mpsc};

/// One line of this shard.
struct Line {
    /// Its position among this shard's lines, and its number in the file.
    turn: usize,
    number: usize,
    name: Option<Value>,
    text: io::Result<Vec<u8>>,
    path: PathBuf,
}

struct Finished {
    result: Value,
    summary: String,
    status: u8,
    skipped: bool,
}

fn open(path: &Path) -> Result<Box<dyn BufRead + Send>, Failure> {
    let source: Box<dyn Read + Send> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(std::fs::File::open(path)?) };
    let mut source: Box<dyn BufRead + Send> = Box::new(BufReader::new(source));
    if source.fill_buf()?.starts_with(&[0x1f, 0x8b]) {
        source = Box::new(BufReader::new(MultiGzDecoder::new(source)));
    }
    let start = source.fill_buf()?;
    if start.starts_with("\u{feff}".as_bytes()) {
        source.consume(3);
    } else if start.iter().take(2).any(|byte| matches!(byte, 0 | 0xfe | 0xff))
        || (start.contains(&b'\r') && !start.contains(&b'\n'))
    {
        // UTF-16 and bare carriage returns cannot be split as they stream.
        let mut bytes = Vec::new();
        source.read_to_end(&mut bytes)?;
        source = Box::new(io::Cursor::new(input::decode(bytes)?.replace("\r\n", "\n").replace('\r', "\n")));
    }
    Ok(source)
}

/// Every shard names every line, so that all agree on which certificate is whose.
fn lines(batch: &Batch, source: Box<dyn BufRead + Send>) -> impl Iterator<Item = Line> + Send {
    #[derive(serde::Deserialize)]
    struct Named {
        name: Option<Value>,
    }
    let (mut taken, mut broken, (index, count)) = (HashSet::new(), false, batch.shard);
    let unnamed = stem(std::slice::from_ref(&batch.path));
    let until_broken = source.split(b'\n').take_while(move |text| !std::mem::replace(&mut broken, text.is_err()));
    let present =
        (1..).zip(until_broken).filter(|(_, text)| !text.as_ref().is_ok_and(|text| text.trim_ascii().is_empty()));
    let named = present.map(move |(number, text)| {
        let object = text.as_ref().ok().filter(|text| text.trim_ascii_start().starts_with(b"{"));
        let name = object.and_then(|text| {
            serde_json::Deserializer::from_str(&String::from_utf8_lossy(text)).into_iter::<Named>().next()?.ok()?.name
        });
        let wish = name
            .as_ref()
            .map_or(format!("{unnamed}-{number}"), |name| name.as_str().map_or(name.to_string(), String::from));
        let safe = |(k, symbol): (usize, char)| {
            if symbol.is_alphanumeric() || (k > 0 && "-+.".contains(symbol)) { symbol } else { '_' }
        };
        let mut own: String = wish.chars().take(48).enumerate().map(safe).collect();
        while own.is_empty() || !taken.insert(own.to_lowercase()) {
            own += &format!("_{number}");
        }
        Line { turn: 0, number, name, text, path: batch.out_dir.join(own + ".cert.json") }
    });
    named
        .filter(move |line| line.number % count == index % count || line.text.is_err())
        .enumerate()
        .map(|(turn, line)| Line { turn, ..line })
}

/// The verdict on a certificate that an earlier run left for this family.
fn earlier(path: &Path, family: &Family) -> Option<Verdict> {
    let verdict = jsr_verify::verify(&file::read(path, &Limits::DEFAULT).ok()?, &Limits::DEFAULT).ok()?;
    verdict.confirm_family(family.tables(), &Meter::trusting()).ok().map(|()| verdict)
}

/// None if the run was interrupted before the line was finished.
fn solve(line: &Line, batch: &Batch, settings: &Settings, control: &Control) -> Result<Option<Finished>, Failure> {
    let text = line.text.as_ref().map_err(|error| format!("cannot be read: {error}"))?;
    let start: Vec<u8> = text.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).take(3).collect();
    if !start.starts_with(b"{") && start != b"[[[" {
        return Err("not a family: a batch file has one whole JSON object on each line".into());
    }
    let family = input::parse(&input::decode(text.clone())?, &batch.options)?.family;
    let finish = |verdict: &Verdict, stopped: Option<(Shortfall, &str)>, skipped| {
        let (reached, below) = jsr_prove::judge(verdict, &settings.goal);
        let answer = below.map_or("", |below| if below { "; below" } else { "; not below" });
        let result = result_object(verdict, &line.path, stopped, below);
        Ok(Some(Finished { result, summary: verdict.summary() + answer, status: exit_status(reached, below), skipped }))
    };
    let earlier = earlier(&line.path, &family);
    if let Some(verdict) = earlier.as_ref().filter(|verdict| jsr_prove::judge(verdict, &settings.goal).0) {
        return finish(verdict, None, true);
    }
    let _span = tracing::info_span!("family", line = line.number).entered();
    let Outcome { certificate, shortfall, advice, .. } = jsr_prove::prove(&family.into(), settings, control)?;
    let stopped = shortfall.zip(advice.as_deref());
    let width = |verdict: &Verdict| &verdict.theorem.upper - &verdict.theorem.lower;
    match earlier {
        _ if shortfall == Some(Shortfall::Interrupted) => Ok(None),
        Some(verdict)
            if shortfall.is_some()
                && (verdict.theorem.status == Status::Exact || width(&verdict) <= width(certificate.verdict())) =>
        {
            finish(&verdict, stopped, false)
        }
        _ => {
            Destination::unchecked(line.path.clone()).write(|out| certificate.write(out))?;
            finish(certificate.verdict(), stopped, false)
        }
    }
}

/// The line to print.
fn told(line: &Line, batch: &Batch, finished: Result<Finished, Failure>) -> (String, u8, bool) {
    let Finished { mut result, summary, status, skipped } = finished.unwrap_or_else(|failure| Finished {
        result: json!({"status": "error", "reason": format!("line {}: {}", line.number, failure.to_string().replacen("line 1: ", "", 1))}),
        summary: format!("error: {failure}"),
        status: BAD_INPUT,
        skipped: false,
    });
    (result["line"], result["skipped"]) = (line.number.into(), skipped.into());
    let mut label = format!("line {}", line.number);
    if let Some(name) = &line.name {
        label += &format!(" {}", escape(&name.to_string(), 80));
        result["name"] = name.clone();
    }
    (if batch.proving.json { result.to_string() } else { format!("{label}: {summary}") }, status, skipped)
}

pub fn run(batch: &Batch) -> Result<u8, Failure> {
    super::log::start(batch.proving.verbose);
    let source = open(&batch.path).map_err(|error| format!("{}: cannot be read: {error}", shown(&batch.path)))?;
    std::fs::create_dir_all(&batch.out_dir)
        .map_err(|error| format!("{}: cannot be created: {error}", shown(&batch.out_dir)))?;
    Destination::new(batch.out_dir.join("*.cert.json"), &[])?;
    let (settings, mut control, lines) =
        (batch.proving.settings(), Control::default(), Mutex::new(lines(batch, source)));
    control.interrupt = super::interrupt_flag()?;
    let threads =
        batch.proving.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from);
    // A pool for each worker, so that one family's time is never spent on another's work.
    let pools =
        (0..threads).map(|_| rayon::ThreadPoolBuilder::new().num_threads(1).build()).collect::<Result<Vec<_>, _>>()?;
    let (sender, results) = mpsc::channel();
    let work = |sender: mpsc::Sender<_>| {
        while let Some(line) =
            lines.lock().ok().filter(|_| !control.interrupt.load(Relaxed)).and_then(|mut lines| lines.next())
        {
            let finished = solve(&line, batch, &settings, &control).transpose();
            if sender.send((line.turn, finished.map(|finished| told(&line, batch, finished)))).is_err() {
                break;
            }
        }
    };
    let (mut counts, mut skipped) = ([0usize; 4], 0);
    std::thread::scope(|scope| {
        for (pool, sender) in pools.iter().zip(vec![sender; threads]) {
            scope.spawn(move || pool.install(|| work(sender)));
        }
        let (mut waiting, mut next) = (BTreeMap::new(), 0);
        for (turn, told) in results {
            waiting.insert(turn, told);
            while let Some(told) = waiting.remove(&next) {
                next += 1;
                let Some((text, status, was_skipped)) = told else { continue };
                print(&text)?;
                counts[usize::from(status)] += 1;
                skipped += usize::from(was_skipped);
            }
        }
        Ok::<(), Failure>(())
    })?;
    let [proved, refuted, errors, bounds] = counts;
    let interrupted = control.interrupt.load(Relaxed);
    let rest = if interrupted { "; interrupted, so run it again for the rest" } else { "" };
    warn(&format!(
        "{} proved ({skipped} of them earlier), {bounds} with bounds only, {errors} failed{rest}",
        proved + refuted
    ));
    let worst = [(errors > 0, BAD_INPUT), (bounds > 0 || interrupted, BOUNDS_ONLY), (refuted > 0, NOT_BELOW)];
    Ok(worst.into_iter().find(|(happened, _)| *happened).map_or(PROVED, |(_, status)| status))
}
