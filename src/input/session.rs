//! A session pasted from a console: commands after their prompts, and what each printed.
//!
//! If the commands alone define the matrices, they are read, since they are exact. Otherwise the printed matrices are.

use super::advice;
use super::error::{Locate, Result, ensure, quote};
use super::matrix::Contents;
use super::options::InputOptions;
use super::script::{self, Language, Origin};
use super::variables::{self, Kind, Variable};
use super::words::is_title;

/// `#` stands for a number.
const PROMPTS: [(&str, Language); 8] = [
    (">>>", Language::Python),
    ("In [#]:", Language::Python),
    ("sage:", Language::Sage),
    ("julia>", Language::Julia),
    (">>", Language::Matlab),
    ("octave:#>", Language::Matlab),
    ("In[#]:=", Language::Mathematica),
    (">", Language::R),
];
const OUTPUT_LABELS: [&str; 3] = ["Out[#]:", "Out[#]=", "Out[#]//MatrixForm="];

/// Reads the text that one command printed.
pub type ReadOutput<'a> = &'a dyn Fn(&str) -> Result<Contents>;

#[derive(Default)]
struct Exchange {
    line: usize,
    /// Both have a line end after each line.
    command: String,
    output: String,
}

/// The rest of a line that starts with the pattern and then a space.
fn after<'a>(line: &'a str, pattern: &str) -> Option<&'a str> {
    let (head, tail) = pattern.split_once('#').unwrap_or((pattern, ""));
    let mut rest = line.strip_prefix(head)?;
    if !tail.is_empty() {
        rest = rest.trim_start_matches(|digit: char| digit.is_ascii_digit()).strip_prefix(tail)?;
    }
    if rest.is_empty() { Some(rest) } else { rest.strip_prefix(' ') }
}

/// The language of the first prompt in the text.
pub fn language(text: &str) -> Option<Language> {
    let prompted = |line| PROMPTS.iter().find(|(prompt, _)| after(line, prompt).is_some());
    let is_ipython_output = || text.lines().any(|line| after(line, OUTPUT_LABELS[0]).is_some());
    let by_prompt = text.lines().find_map(prompted).map(|&(_, language)| language);
    by_prompt.or_else(|| is_ipython_output().then_some(Language::Python))
}

fn exchanges(text: &str, language: Language) -> Vec<Exchange> {
    let continuations: &[&str] = if language == Language::R { &["+"] } else { &["...", "...:", "....:", ">"] };
    let mut exchanges = Vec::new();
    let mut current = Exchange { line: 1, ..Exchange::default() };
    let mut open_brackets = 0;
    for (number, line) in (1..).zip(text.lines()) {
        let mut command =
            PROMPTS.iter().filter(|(_, own)| *own == language).find_map(|(prompt, _)| after(line, prompt));
        if command.is_some() {
            exchanges.push(std::mem::replace(&mut current, Exchange { line: number, ..Exchange::default() }));
            open_brackets = 0;
        } else if current.output.is_empty() && !current.command.is_empty() {
            command = continuations.iter().find_map(|prompt| after(line.trim_start(), prompt));
            command = command.or((open_brackets > 0).then_some(line));
        }
        if let Some(command) = command {
            open_brackets += command.matches(['(', '[', '{']).count() as isize;
            open_brackets -= command.matches([')', ']', '}']).count() as isize;
            current.command.extend([command, "\n"]);
        } else {
            current.output.extend([OUTPUT_LABELS.iter().find_map(|label| after(line, label)).unwrap_or(line), "\n"]);
        }
    }
    exchanges.push(current);
    exchanges
}

fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
}

impl Exchange {
    /// The command, with `print(A)` reduced to `A`.
    fn statement(&self) -> &str {
        let command = self.command.trim_end();
        let printed = |function| command.strip_prefix(function)?.strip_prefix('(')?.strip_suffix(')');
        ["print", "println", "display", "disp", "show"].into_iter().find_map(printed).unwrap_or(command)
    }

    /// The variable that the command assigns or shows.
    fn subject(&self) -> Option<&str> {
        let statement = self.statement();
        let target = statement.split_once("<-").or(statement.split_once('=')).map_or(statement, |(target, _)| target);
        Some(target.trim()).filter(|target| is_name(target))
    }

    fn is_silent(&self) -> bool {
        self.output.trim().is_empty() || self.command.is_empty() && self.output.lines().all(is_title)
    }

    fn shown(&self, read_output: ReadOutput) -> Result<Contents> {
        let lines_before = self.line - 1 + self.command.lines().count();
        read_output(&self.output).locate(|place| place.line = Some(lines_before + place.line.unwrap_or(1)))
    }

    fn refuse_as_hidden<T>(&self, language: Language) -> Result<T> {
        let what = format!("{}, whose result is not shown", quote(self.command.trim()));
        advice::program(&what, language.tool()).on_line(self.line)
    }

    /// Whether the output is only the value of the command, and neither an error nor further statements.
    fn only_echoes(&self, read_output: ReadOutput) -> bool {
        let last_word = self.output.split_whitespace().last().unwrap_or_default();
        let is_scalar = self.output.split_whitespace().count() <= 3 && super::entry::number(last_word).is_ok();
        let is_own =
            |name: &String| name.starts_with("ans") || self.command.contains(name.split('{').next().unwrap_or(name));
        let is_echo = |shown: Contents| shown.matrices.iter().filter_map(|matrix| matrix.name.as_ref()).all(is_own);
        self.is_silent() || !self.statement().is_empty() && (is_scalar || self.shown(read_output).is_ok_and(is_echo))
    }
}

pub fn read(text: &str, language: Language, options: &InputOptions, read_output: ReadOutput) -> Result<Contents> {
    let exchanges = exchanges(text, language);
    let mut commands = String::new();
    for exchange in &exchanges {
        // The output leaves empty lines, so that errors have the line numbers of the file.
        commands += exchange.statement();
        let lines = exchange.command.lines().count() + exchange.output.lines().count();
        commands += &"\n".repeat(lines - exchange.statement().matches('\n').count());
    }
    let by_commands = script::read(&commands, language, Origin::Session, options).map_err(|misfit| misfit.error);
    if exchanges.iter().all(Exchange::is_silent)
        || by_commands.is_ok() && exchanges.iter().all(|exchange| exchange.only_echoes(read_output))
    {
        return by_commands;
    }
    printed(&exchanges, language, options, read_output)
}

fn printed(
    exchanges: &[Exchange],
    language: Language,
    options: &InputOptions,
    read_output: ReadOutput,
) -> Result<Contents> {
    let mut found: Vec<Variable> = Vec::new();
    let mut notes = vec!["read the matrices that the session printed, and did not run its commands".into()];
    for (k, exchange) in exchanges.iter().enumerate() {
        if exchange.is_silent() {
            require_no_hidden_matrix(exchange, &exchanges[k + 1..], language)?;
            if exchange.subject().is_some_and(|name| is_among(&found, name)) {
                return exchange.refuse_as_hidden(language);
            }
            continue;
        }
        let shown = exchange.shown(read_output)?;
        let name = exchange.subject().unwrap_or_default();
        let kind = if shown.matrices.len() > 1 { Kind::Collection } else { Kind::Matrix };
        if let Some(earlier) = found.iter().find(|variable| variable.name == name && !name.is_empty()) {
            let is_same =
                earlier.matrices.as_ref().is_ok_and(|earlier| super::matrix::are_same(earlier, &shown.matrices));
            ensure!(is_same, "line {}: {} is shown with two different values; keep one", exchange.line, quote(name));
            continue;
        }
        found.push(Variable::new(name, kind, Ok(shown.matrices)));
    }
    // A matrix that was typed and never shown may belong to the family, unless a list shows what does.
    if found.iter().all(|variable| variable.kind != Kind::Collection) {
        let is_hidden = |exchange: &&Exchange| {
            exchange.subject().is_some_and(|name| !is_among(&found, name))
                && script::read(&exchange.command, language, Origin::Session, &InputOptions::default()).is_ok()
        };
        if let Some(exchange) = exchanges.iter().find(is_hidden) {
            return exchange.refuse_as_hidden(language);
        }
    }
    let mut contents = variables::choose(found, options)?;
    notes.append(&mut contents.notes);
    Ok(Contents { notes, is_printed: true, ..contents })
}

/// A command that prints nothing may only prepare what a later one prints.
fn require_no_hidden_matrix(exchange: &Exchange, later: &[Exchange], language: Language) -> Result<()> {
    let words = |exchange: &'_ Exchange| {
        let words = exchange.command.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        words.map(String::from).collect::<Vec<_>>()
    };
    let is_used = |name: &str| later.iter().any(|later| words(later).iter().any(|word| word == name));
    let is_command =
        |word: &String| language.syntax().harmless.contains(&word.as_str()) || word == "clear" || word == "seed";
    let is_harmless =
        exchange.command.trim().is_empty() || exchange.subject().is_none() && words(exchange).iter().any(is_command);
    if is_harmless || exchange.subject().is_some_and(is_used) {
        return Ok(());
    }
    exchange.refuse_as_hidden(language)
}

fn is_among(variables: &[Variable], name: &str) -> bool {
    variables.iter().any(|variable| variable.name == name)
}
