//! A verified certificate, written up for a paper or a web page.

use jsr_verify::Verdict;
use jsr_verify::format::Proof;
use std::path::Path;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Latex,
    Svg,
    Html,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "tex" => Some(Self::Latex),
            "svg" => Some(Self::Svg),
            "html" | "htm" => Some(Self::Html),
            _ => None,
        }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct ReportError(String);

/// `name` is the certificate's file name.
pub fn write(_format: Format, _verdict: &Verdict, _proof: &Proof, _name: &str) -> Result<String, ReportError> {
    Err(ReportError("reports are not available in this build".into()))
}

/// A path as one word of a shell command.
pub fn shell_word(path: &str) -> String {
    let path = if path.starts_with('-') { format!("./{path}") } else { path.into() };
    let plain = path.chars().all(|symbol| symbol.is_alphanumeric() || "_-+./".contains(symbol));
    if plain { path } else { format!("'{}'", path.replace('\'', r"'\''")) }
}
