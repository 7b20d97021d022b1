//! Which lines are plain words, and so can be skipped. Nothing that could be data, or could change it, is.

use super::entry::normal::short_decimal;

/// Beside a number, these say that the entries are not meant as they stand.
const SCALING: [&str; 12] = [
    "scale",
    "scaled",
    "scaling",
    "factor",
    "prefactor",
    "times",
    "multiply",
    "multiplied",
    "divide",
    "divided",
    "denominator",
    "units",
];

/// These say so on their own.
const AMOUNTS: [&str; 8] = ["percent", "percentages", "thousands", "millions", "halved", "doubled", "negated", "twice"];

const NUMBER_WORDS: [&str; 9] = ["two", "three", "four", "five", "six", "eight", "ten", "hundred", "thousand"];

/// Quantities that describe a family, so that `n = 2` is no factor.
const DESCRIBING: [&str; 13] = ["n", "N", "d", "m", "J", "dim", "dimension", "size", "Ts", "dt", "JSR", "jsr", "rho"];

const PUNCTUATION: &str = "[]\"'`.:!?#«»„“”§。、";

/// Whether it marks the place of entries that a display leaves out.
pub fn is_ellipsis(text: &str) -> bool {
    text.contains("..") || text.contains(['…', '⋮', '⋯', '⋱']) || text.contains("getOption(\"max.print\")")
}

/// Whether it is like `Matrix 1`, `== A ==` or `Example 4.2 (h = 0.1):`, and unlike `A = 1/2` or `times 10`.
pub fn is_title(line: &str) -> bool {
    let line = undecorated(line.trim());
    let is_multiple = line.starts_with(char::is_numeric) && line.ends_with('=');
    let line = line.trim_end_matches([' ', ':', '=']);
    let mut words = Vec::new();
    let mut numbers = Vec::new();
    let mut bare_numbers = 0;
    for (position, clause) in line.split([',', ';', '(', ')']).enumerate() {
        if let Some((name, value)) = parameter(clause).filter(|(name, _)| position > 0 || describes_family(name)) {
            words.push(name.to_lowercase());
            numbers.push(value);
            continue;
        }
        for piece in clause.split_whitespace().map(|piece| piece.trim_matches(|it| PUNCTUATION.contains(it))) {
            if is_word(piece) {
                words.push(piece.to_lowercase());
            } else if is_reference(piece) {
                numbers.push(piece);
                bare_numbers += usize::from(position == 0 && short_decimal(piece).is_some());
            } else if !["", "-", "—", "&"].contains(&piece) {
                return false;
            }
        }
    }
    let is_plain = !words.is_empty() && bare_numbers <= words.len() && !line.ends_with('-') && !is_ellipsis(line);
    is_plain && !is_multiple && !is_instruction(&words, &numbers) && !has_operation(line)
}

/// Whether words that could each name a column say together that the entries are not meant as they stand.
pub fn is_instruction_in_words(line: &str) -> bool {
    let mut words: Vec<String> = line.split_whitespace().map(str::to_lowercase).collect();
    // Among x9 and x11, x10 is no factor.
    if words.iter().filter(|word| word.starts_with('x')).count() > 1 {
        words.retain(|word| !word.starts_with('x'));
    }
    is_instruction(&words, &[]) || has_operation(line)
}

/// Whether two words in a row are like `x 2`, `mod 2`, `half of` or `by two`, or the line is the cross of a product.
fn has_operation(line: &str) -> bool {
    let words: Vec<&str> = line.split([' ', '\t', '(', ')']).filter(|word| !word.is_empty()).collect();
    let is_number = |word: &str| short_decimal(word).is_some();
    let is_operation = |k: usize| match (words[k - 1], words[k]) {
        ("x", factor) => is_number(factor) && (k == 1 || !is_number(words[k - 2])),
        ("over", divisor) => is_number(divisor) && k + 1 == words.len(),
        ("mod" | "modulo", modulus) => is_number(modulus),
        ("half" | "Half" | "third" | "quarter", "of") => true,
        ("inverse" | "transpose" | "negative" | "square" | "exp" | "exponential", "of") => k + 1 == words.len(),
        ("by" | "times" | "factor", amount) => NUMBER_WORDS.contains(&amount) && k + 1 == words.len(),
        _ => false,
    };
    line == "x" || (1..words.len()).any(is_operation)
}

/// Whether the words say that the entries are not meant as they stand.
fn is_instruction(words: &[String], numbers: &[&str]) -> bool {
    let is_power_of_ten = |text: &str| text.len() > 1 && text.trim_end_matches('0') == "1";
    let is_instruction = |word: &String| match word.as_str() {
        // Among other words, "im" is German.
        word if names_imaginary_part(word) => word != "im" || words.len() == 1,
        "plus" | "minus" | "times" | "transposed" | "inverted" if words.len() == 1 => true,
        word if AMOUNTS.contains(&word) => true,
        "x" => matches!(numbers, [only] if is_power_of_ten(only)),
        word => SCALING.contains(&word) && !numbers.is_empty() || word.strip_prefix('x').is_some_and(is_power_of_ten),
    };
    words.iter().any(is_instruction)
}

pub fn describes_family(name: &str) -> bool {
    DESCRIBING.contains(&name)
}

pub fn names_imaginary_part(word: &str) -> bool {
    ["im", "imag", "imaginary"].iter().any(|name| word.eq_ignore_ascii_case(name))
}

/// Without the marks around `** this **`.
fn undecorated(line: &str) -> &str {
    const MARKS: [char; 5] = ['=', '-', '*', '_', '~'];
    let inner = line.trim_start_matches(MARKS);
    if line.len() - inner.len() >= 2 { inner.trim_end_matches(MARKS) } else { line }
}

/// U+FFFD stands for a letter of a legacy code page.
pub fn is_letter(symbol: char) -> bool {
    symbol.is_alphabetic() || symbol == '_' || symbol == char::REPLACEMENT_CHARACTER
}

fn is_word(text: &str) -> bool {
    let is_address = text.contains("://") || text.starts_with("doi:");
    let divides = text.split('/').skip(1).any(|part| !part.starts_with(is_letter));
    text.starts_with(is_letter) && (is_address || !divides && !text.contains(['=', '*', '^', '+', '⋅', '×', '÷', '%']))
}

/// A number that names something: `4`, `4.2b`, `1st`, `2x2`, or a date or a time.
fn is_reference(text: &str) -> bool {
    let figures = text.trim_end_matches(char::is_alphabetic);
    let is_date = figures.matches('/').count() == 2;
    let is_allowed = |symbol: char| symbol.is_ascii_digit() || ".-–:x*×T".contains(symbol) || symbol == '/' && is_date;
    figures.starts_with(|first: char| first.is_ascii_digit())
        && !figures.starts_with("0.")
        && figures.chars().all(is_allowed)
}

/// The name and the value in `h = 0.1`.
pub fn parameter(clause: &str) -> Option<(&str, &str)> {
    let (name, value) = clause.split_once('=').map(|(name, value)| (name.trim(), value.trim()))?;
    (is_word(name) && !name.contains(' ') && short_decimal(value).is_some()).then_some((name, value))
}

#[cfg(test)]
mod tests {
    use super::is_title;

    #[test]
    fn plain_words_are_titles() {
        let titles = [
            "A =",
            "Matrix 1:",
            "d=2, J=2",
            "Example 4.2b, from a paper; 2019",
            "2 matrices of size 2x2",
            "Two 2 x 2 matrices, averaged over 10 runs",
            "=== Mode 1 (h = 0.1) ===",
            "Übergangsmatrix A₁ [m/s]",
            "Exported 2024-01-02 10:30",
            "Gripenberg (1996), p. 43–60, https://example.org/a/1",
        ];
        for title in titles {
            assert!(is_title(title), "{title}");
        }
    }

    #[test]
    fn what_could_be_data_or_change_it_is_no_title() {
        let lines = [
            "½ ½",
            "A = 1/2",
            "A = 1/2 *",
            "A = -",
            "A = 3",
            "A/2",
            "A 0.5",
            "x 1 2",
            "⋅ ⋅",
            "...",
            "and so on …",
            "times 10",
            "A (scale = 2)",
            "Common scale factor is 1000",
            "entries in %",
            "A (x 1000)",
            "2 A =",
            "plus",
            "Imaginary part",
            "A (*10^3)",
            "All entries in percent",
            "divided by two",
            "one half of",
            "Matrix A x 2",
            "mod 2",
            "the inverse of",
            "x",
        ];
        for line in lines {
            assert!(!is_title(line), "{line}");
        }
    }
}
