//! Writing results: files appear whole or not at all, and a path that cannot work is reported before the search.

use super::Failure;
use super::arguments::Single;
use flate2::write::GzEncoder;
use jsr_verify::escape;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

pub fn print(text: &str) -> Result<(), Failure> {
    match writeln!(io::stdout().lock(), "{text}") {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the result: {error}").into())
        }
        _ => Ok(()),
    }
}

pub fn warn(text: &str) {
    // With standard error gone there is nobody left to tell.
    let _ = writeln!(io::stderr(), "jsr-prove: {text}");
}

pub fn shown(path: &Path) -> String {
    escape(&path.to_string_lossy(), usize::MAX)
}

/// A name for files that come from these inputs.
pub fn stem(paths: &[PathBuf]) -> String {
    let own = |path: &PathBuf| {
        let name = Path::new(path.file_name()?);
        let plain = if name.extension().is_some_and(|it| it == "gz") { Path::new(name.file_stem()?) } else { name };
        Some(plain.file_stem()?.to_string_lossy().into_owned()).filter(|stem| stem != "-")
    };
    let stems: Vec<String> = paths.iter().filter_map(own).collect();
    match &stems[..] {
        [] => "family".into(),
        [first, _, _, .., last] => format!("{first}-{last}"),
        _ => stems.join("-"),
    }
}

/// One spelling for a file that need not exist yet.
fn resolved(path: &Path) -> PathBuf {
    let in_resolved_folder = || {
        let absolute = std::path::absolute(path).ok()?;
        Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?))
    };
    path.canonicalize().ok().or_else(in_resolved_folder).unwrap_or_else(|| path.into())
}

pub struct Destination {
    pub path: PathBuf,
    /// The path with links followed, so that a link stays one.
    target: PathBuf,
}

impl Destination {
    pub fn for_certificate(single: &Single, stem: &str, inputs: &[PathBuf]) -> Result<Self, Failure> {
        let path = single
            .output
            .clone()
            .unwrap_or_else(|| format!("{}.cert.json", stem.chars().take(100).collect::<String>()).into());
        if single.checkpoint.as_deref().is_some_and(|checkpoint| resolved(checkpoint) == resolved(&path)) {
            return Err(format!("{}: the certificate and the checkpoint need different files", shown(&path)).into());
        }
        Self::new(path, &[inputs, single.checkpoint.as_slice()].concat())
    }

    /// Fails if the file is one of the inputs, or if its folder does not take a new file.
    pub fn new(path: PathBuf, inputs: &[PathBuf]) -> Result<Self, Failure> {
        if path == Path::new("-") {
            return Err("the output needs a file name; standard output carries the result".into());
        }
        let destination = Self::unchecked(path);
        if inputs
            .iter()
            .any(|input| input.canonicalize().is_ok_and(|input| input == destination.target && input.is_file()))
        {
            return Err(format!(
                "{}: the output would replace an input; choose another with -o",
                shown(&destination.path)
            )
            .into());
        }
        let probe = match destination.target.metadata() {
            Ok(existing) if existing.is_dir() => Err(io::Error::other("it is a folder")),
            Ok(existing) if !existing.is_file() => Ok(()),
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
            _ if destination.path.to_string_lossy().ends_with('/') => Err(io::Error::other("it names a folder")),
            _ => destination.draft().and_then(|mut file| file.as_file_mut().write_all(b"\n")),
        };
        probe.map_err(|error| destination.failure(&error))?;
        Ok(destination)
    }

    pub fn unchecked(path: PathBuf) -> Self {
        Self { target: path.canonicalize().unwrap_or_else(|_| path.clone()), path }
    }

    fn failure(&self, error: &io::Error) -> Failure {
        // The error of a temporary file names that file, which the user never chose.
        let cause = error.to_string();
        format!("{}: cannot be written: {}", shown(&self.path), cause.split(" at path ").next().unwrap_or_default())
            .into()
    }

    fn draft(&self) -> io::Result<NamedTempFile> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let folder = self.target.parent().filter(|folder| !folder.as_os_str().is_empty());
        builder.prefix(".jsr-prove-").tempfile_in(folder.unwrap_or(Path::new(".")))
    }

    /// Compresses if the name ends in `.gz`.
    pub fn write(&self, contents: impl Fn(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
        let fill = |file: &std::fs::File| {
            let mut out = BufWriter::new(file);
            if self.path.extension().is_some_and(|extension| extension == "gz") {
                let mut packed = GzEncoder::new(&mut out, flate2::Compression::default());
                contents(&mut packed).and_then(|()| packed.try_finish())?;
            } else {
                contents(&mut out)?;
            }
            out.flush()
        };
        let written = if self.target.metadata().is_ok_and(|existing| !existing.is_file()) {
            std::fs::File::create(&self.target).and_then(|device| fill(&device))
        } else {
            self.draft().and_then(|draft| {
                fill(draft.as_file())?;
                // A crash must not leave an empty file in place of an earlier one.
                if self.target.exists() {
                    draft.as_file().sync_data()?;
                }
                draft.persist(&self.target).map(drop).map_err(|failed| failed.error)
            })
        };
        written.map_err(|error| self.failure(&error))
    }
}
