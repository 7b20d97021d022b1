//! Settles the one language or layout that a text is read in.
//!
//! `--format` decides, and so do the marks of JSON, Matrix Market, Octave's files, LaTeX and console sessions.
//! Other text is tried as a table, and in each language that its extension allows. All that fit must agree.

use super::encoding::{plain_characters, plain_line_ends, without_colours};
use super::error::{InputError, Result, ensure, refusal};
use super::matrix::{Contents, are_same};
use super::options::{Format, InputOptions};
use super::script::{self, Language, Misfit, Origin};
use super::{json, latex, market, octave, session, table};
use std::borrow::Cow;

/// Broken JSON longer than this was cut short, not typed loosely, and is not worth a second reading.
const LONGEST_LOOSE_JSON: usize = 16 << 20;

/// The extension is in lower case, and empty if there is none.
pub fn read(text: &str, extension: &str, format: Option<Format>, options: &InputOptions) -> Result<Contents> {
    let text = text.trim_start_matches('\u{feff}');
    ensure!(!text.trim_start().is_empty(), "is empty: the family has no matrices");
    if matches!(format, None | Some(Format::Json)) && text.trim_ascii_start().starts_with(['[', '{']) {
        match json::Document::validate(text) {
            Ok(document) => return json::read(document, options),
            Err(error) if text.len() > LONGEST_LOOSE_JSON && (error.is_eof() || text.contains("\"matrices\"")) => {
                return refusal!("is not valid JSON: {error}");
            }
            Err(_) => {}
        }
    }
    let text = without_colours(text);
    let text = plain_line_ends(&text);
    // Before characters are replaced, since it counts the bytes of its strings.
    if format.map_or_else(|| octave::is_saved_by_octave(&text), |format| format == Format::OctaveText) {
        return octave::read(&text, options);
    }
    let text = plain_characters(&text);
    let text = &*without_fences(&text);
    let prompted = session::language(text).filter(|_| !["csv", "tsv"].contains(&extension));
    let read_output = |output: &str| by_trial(output, "", &InputOptions { variables: Vec::new(), ..options.clone() });
    match (format, prompted) {
        (Some(Format::Table), _) => table::read(text, None, options),
        (Some(Format::MatrixMarket), _) => market::read(text),
        (Some(Format::Latex), _) => latex::read(text, options),
        (None, _) if extension == "mtx" && market::starts_with_sizes(text) => {
            refusal!(
                "has no banner such as %%MatrixMarket matrix coordinate real general; for rows of entries, give --format table"
            )
        }
        (None, _) if market::is_market(text) => market::read(text),
        (_, Some(language)) => session::read(text, language, options, &read_output),
        (None, _) if latex::is_latex(text) => latex::read(text, options),
        _ => match format.and_then(language_of) {
            Some(language) => script::read(text, language, Origin::Named, options).map_err(|misfit| misfit.error),
            None => by_trial(text, extension, options),
        },
    }
}

fn language_of(format: Format) -> Option<Language> {
    Some(match format {
        Format::Json => Language::Json,
        Format::Matlab => Language::Matlab,
        Format::Python => Language::Python,
        Format::NumpyPrint => Language::NumpyPrint,
        Format::Julia => Language::Julia,
        Format::R => Language::R,
        Format::Mathematica => Language::Mathematica,
        Format::Sage => Language::Sage,
        Format::Maple => Language::Maple,
        Format::Table | Format::Latex | Format::MatrixMarket | Format::OctaveText => return None,
    })
}

fn languages_of(extension: &str) -> &'static [Language] {
    match extension {
        // People paste nested lists into these too.
        "m" => &[Language::Matlab, Language::Mathematica, Language::Json],
        "py" => &[Language::Python],
        "jl" => &[Language::Julia],
        "r" => &[Language::R],
        "wl" | "wls" => &[Language::Mathematica],
        "sage" => &[Language::Sage],
        "mpl" => &[Language::Maple],
        _ => &[],
    }
}

fn by_trial(text: &str, extension: &str, options: &InputOptions) -> Result<Contents> {
    let as_table = table::read(text, None, options);
    if !could_be_code(text) {
        return as_table;
    }
    let (origin, languages, code) = match languages_of(extension) {
        [] => (Origin::Pasted, Language::candidates(text), without_opening_remarks(text)),
        named => (Origin::Named, named.to_vec(), text.into()),
    };
    let mut fits = Vec::new();
    let mut misfits = Vec::new();
    for language in languages {
        match script::read(&code, language, origin, options) {
            Ok(contents) => fits.push((language.name(), contents)),
            // Loose JSON takes `A = …` too, but nobody means that as JSON.
            Err(_) if language == Language::Json && !code.trim_start().starts_with(['[', '{', '/']) => {}
            Err(misfit) => misfits.push((language, misfit)),
        }
    }
    match as_table {
        Ok(contents) => fits.push(("table", contents)),
        Err(error) if fits.is_empty() && is_meant_as_table(text, extension) => return Err(error),
        Err(_) => {}
    }
    let mut fits = fits.into_iter();
    let Some((name, contents)) = fits.next() else {
        let mut error = best_complaint(misfits);
        if origin == Origin::Named
            && let Some(name) = other_language(text, &error, options)
        {
            let fault = error.cause.split([':', '(']).next().unwrap_or_default().trim_end();
            error.cause = format!("{fault}; if the text is {name}, despite the file's extension, give --format {name}");
        }
        return Err(error);
    };
    match fits.find(|(_, other)| !are_same(&contents.matrices, &other.matrices)) {
        Some((other, _)) => {
            refusal!("gives other matrices as {name} than as {other}; give --format {name} or --format {other}")
        }
        None => Ok(contents),
    }
}

/// A language that reads a text which its extension's does not. One might take an unknown operator for a comment.
fn other_language(text: &str, complaint: &InputError, options: &InputOptions) -> Option<&'static str> {
    let is_foreign =
        ["unexpected", "has no value", "\"np\"", "\"array\""].iter().any(|sign| complaint.cause.contains(sign));
    let fits = |&language: &Language| script::read(text, language, Origin::Named, options).is_ok();
    Language::candidates(text).into_iter().filter(|_| is_foreign).find(fits).map(Language::name)
}

/// The complaint of the language that understood the most.
fn best_complaint(misfits: Vec<(Language, Misfit)>) -> InputError {
    // Of equals, the last is taken.
    let Some((language, Misfit { error, .. })) = misfits.into_iter().rev().max_by_key(|(_, it)| it.progress) else {
        return InputError::new("is in no known language");
    };
    if !error.cause.starts_with("unexpected") {
        return error;
    }
    InputError {
        cause: format!("{} (read as {}; --format names another language)", error.cause, language.name()),
        ..error
    }
}

/// Every script has a bracket or a call, and most tables have neither.
fn could_be_code(text: &str) -> bool {
    let has_call =
        |line: &str| line.match_indices('(').any(|(at, _)| !line[..at].trim_end().ends_with([',', ';', ')']) && at > 1);
    text.lines().any(|line| {
        !table::is_comment(line) && (line.contains(['[', '{', '<']) || has_call(line) || line.starts_with("(("))
    })
}

/// Only chooses whose complaint is reported when nothing fits.
fn is_meant_as_table(text: &str, extension: &str) -> bool {
    let is_statement = |line: &str| {
        let assigns_list = line.split_once(['=', '<']).is_some_and(|(_, value)| value.contains(['[', '{', '(', '<']));
        let has_builder =
            ["([", "list(", "atrix(", "array(", "bind(", "structure("].iter().any(|mark| line.contains(mark));
        assigns_list || has_builder || line.trim_start().starts_with(['[', '{'])
    };
    let has_statements = text.lines().any(|line| !table::is_comment(line) && is_statement(line));
    languages_of(extension).is_empty() && (table::is_display(text) || table::is_framed(text) || !has_statements)
}

/// Blanks the lines that fence a block of code in Markdown.
fn without_fences(text: &str) -> Cow<'_, str> {
    if !text.contains("```") {
        return text.into();
    }
    let is_fence =
        |line: &str| line.trim().strip_prefix("```").is_some_and(|tag| tag.chars().all(char::is_alphanumeric));
    text.lines().map(|line| if is_fence(line) { "" } else { line }).collect::<Vec<_>>().join("\n").into()
}

/// Blanks the remarks at the top, which people put in any style. One that may open a block stays.
fn without_opening_remarks(text: &str) -> Cow<'_, str> {
    let is_remark = |line: &&str| {
        let opens_block = ["%{", "#{", "#="].iter().any(|mark| line.trim_start().starts_with(mark));
        line.trim().is_empty() || table::is_comment(line) && !opens_block
    };
    let remarks: Vec<&str> = text.split_inclusive('\n').take_while(is_remark).collect();
    let length: usize = remarks.iter().map(|line| line.len()).sum();
    if length == 0 { text.into() } else { Cow::Owned("\n".repeat(remarks.len()) + &text[length..]) }
}
