//! The lines of a batch file that belong to this shard.

use crate::cli::Failure;
use crate::cli::arguments::Batch;
use crate::cli::output::{shown, stem};
use flate2::bufread::MultiGzDecoder;
use jsr_prove::input;
use serde_json::Value;
use std::collections::HashSet;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// How soon a signal is noticed while no line arrives.
const POLL: Duration = Duration::from_millis(50);
/// Characters of a name that go into the name of its certificate.
const LONGEST_NAME: usize = 48;

pub struct Line {
    /// Its position among this shard's lines.
    pub turn: usize,
    /// Its number in the file.
    pub number: usize,
    pub name: Option<Value>,
    pub text: io::Result<Vec<u8>>,
    /// Where its certificate goes.
    pub path: PathBuf,
}

/// Hands out the lines in order. A thread of its own reads them, since a silent pipe blocks a read for ever.
pub struct Lines {
    receiver: Mutex<Receiver<Line>>,
    interrupt: Arc<AtomicBool>,
}

impl Lines {
    /// Waits until the file has a line, and reads at most `ahead` lines before they are asked for.
    pub fn start(batch: &Batch, ahead: usize, interrupt: Arc<AtomicBool>) -> Result<Self, Failure> {
        let (tell_opened, opened) = mpsc::channel();
        let (sender, receiver) = mpsc::sync_channel(ahead);
        let path = batch.path.clone();
        let mut shard = Shard::of(batch);
        // The thread is never joined. A send fails only once the run is over.
        std::thread::spawn(move || match filled_lines(&path) {
            Ok(texts) => {
                tell_opened.send(Ok(())).ok();
                let mut own = texts.filter_map(|(number, text)| shard.take(number, text));
                own.try_for_each(|line| sender.send(line)).ok();
            }
            Err(failure) => {
                tell_opened.send(Err(failure)).ok();
            }
        });
        receive(&opened, &interrupt).transpose()?;
        Ok(Self { receiver: Mutex::new(receiver), interrupt })
    }

    /// `None` at the end of the file, or once the run is interrupted.
    pub fn next(&self) -> Option<Line> {
        receive(&*self.receiver.lock().ok()?, &self.interrupt)
    }
}

fn receive<T>(receiver: &Receiver<T>, interrupt: &AtomicBool) -> Option<T> {
    while !interrupt.load(Relaxed) {
        match receiver.recv_timeout(POLL) {
            Err(RecvTimeoutError::Timeout) => {}
            received => return received.ok(),
        }
    }
    None
}

fn open(path: &Path) -> Result<Box<dyn BufRead>, Failure> {
    let source: Box<dyn Read> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(std::fs::File::open(path)?) };
    let mut source: Box<dyn BufRead> = Box::new(BufReader::new(source));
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

/// The lines that are not blank, with their numbers, up to the first that cannot be read.
fn filled_lines(path: &Path) -> Result<impl Iterator<Item = (usize, io::Result<Vec<u8>>)>, Failure> {
    let source = open(path).map_err(|error| format!("{}: cannot be read: {error}", shown(path)))?;
    let mut is_broken = false;
    let readable = source.split(b'\n').take_while(move |text| !std::mem::replace(&mut is_broken, text.is_err()));
    let is_blank = |text: &io::Result<Vec<u8>>| text.as_ref().is_ok_and(|text| text.trim_ascii().is_empty());
    let mut filled = (1..).zip(readable).filter(move |(_, text)| !is_blank(text)).peekable();
    match filled.peek() {
        Some(_) => Ok(filled),
        None => Err(format!("{}: is empty: a batch file has one family on each line", shown(path)).into()),
    }
}

struct Shard {
    index: usize,
    count: usize,
    folder: PathBuf,
    /// With the line number, it names a line that has no name.
    file_stem: String,
    /// The names of certificates so far, in lower case since some file systems ignore case.
    taken: HashSet<String>,
    turns: usize,
}

impl Shard {
    fn of(batch: &Batch) -> Self {
        let (index, count) = batch.shard;
        let file_stem = stem(std::slice::from_ref(&batch.path));
        Self { index, count, folder: batch.out_dir.clone(), file_stem, taken: HashSet::new(), turns: 0 }
    }

    /// Every shard names every line, so that all agree on which certificate is whose.
    fn take(&mut self, number: usize, text: io::Result<Vec<u8>>) -> Option<Line> {
        let object = text.as_ref().ok().filter(|text| text.trim_ascii_start().starts_with(b"{"));
        let name = object.and_then(|text| name_of(&String::from_utf8_lossy(text)));
        let path = self.certificate_path(name.as_ref(), number);
        if number % self.count != self.index % self.count && text.is_ok() {
            return None;
        }
        self.turns += 1;
        Some(Line { turn: self.turns - 1, number, name, text, path })
    }

    fn certificate_path(&mut self, name: Option<&Value>, number: usize) -> PathBuf {
        let wish = match name {
            Some(Value::String(text)) => text.clone(),
            Some(other) => other.to_string(),
            None => format!("{}-{number}", self.file_stem),
        };
        let safe = |(k, symbol): (usize, char)| {
            if symbol.is_alphanumeric() || (k > 0 && "-+.".contains(symbol)) { symbol } else { '_' }
        };
        let mut own: String = wish.chars().take(LONGEST_NAME).enumerate().map(safe).collect();
        while own.is_empty() || !self.taken.insert(own.to_lowercase()) {
            own += &format!("_{number}");
        }
        self.folder.join(own + ".cert.json")
    }
}

/// The `name` of a line, even if the rest of it is broken.
fn name_of(text: &str) -> Option<Value> {
    #[derive(serde::Deserialize)]
    struct Named {
        name: Option<Value>,
    }
    if let Some(Ok(named)) = serde_json::Deserializer::from_str(text).into_iter::<Named>().next() {
        return named.name;
    }
    let value = text.split_once("\"name\"")?.1.trim_start().strip_prefix(':')?;
    serde_json::Deserializer::from_str(value).into_iter().next()?.ok()
}
