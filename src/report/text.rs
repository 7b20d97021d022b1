//! Text from outside, made safe to show.

use super::shell_word;

/// Escapes for XML and HTML, in content and in attributes.
pub fn markup(text: &str) -> String {
    let escaped = |symbol| match symbol {
        '&' | '<' | '>' | '"' | '\'' => format!("&#{};", u32::from(symbol)),
        _ => String::from(symbol),
    };
    text.chars().map(escaped).collect()
}

/// Excludes controls, which XML forbids, and the invisible marks that reorder a line.
pub fn is_visible(symbol: char) -> bool {
    is_visible_ascii(symbol) || symbol.is_alphanumeric()
}

pub fn is_visible_ascii(symbol: char) -> bool {
    matches!(symbol, ' '..='~')
}

/// A file name as one word of a shell command. What cannot be shown is spelt in bytes, as in `$'caf\303\251'`.
pub fn file_word(name: &str, can_show: fn(char) -> bool) -> String {
    if name.chars().all(can_show) {
        return shell_word(name);
    }
    let spelt = |symbol: char| match symbol {
        '\\' | '\'' => format!("\\{symbol}"),
        _ if can_show(symbol) => symbol.into(),
        _ => symbol.to_string().bytes().map(|byte| format!("\\{byte:03o}")).collect(),
    };
    format!("$'{}{}'", if name.starts_with('-') { "./" } else { "" }, name.chars().map(spelt).collect::<String>())
}
