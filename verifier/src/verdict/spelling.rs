//! Numbers from a certificate, spelt so that a reader takes them for what the verifier took them for.

use crate::format::Number;
use crate::limits::Meter;

/// The spelling, with parentheses wherever conventions differ: `1/(2i)`, `2^(3^2)` and `1±(0.5-0.25)`.
/// The number has been evaluated, so its brackets match.
pub fn unambiguous(number: &Number) -> String {
    let text = number.to_string();
    let tokens = tokens(&text);
    let mut opened = vec![0; tokens.len()];
    let mut closed = vec![0; tokens.len()];
    let token = |k: usize| tokens.get(k).map_or("", |token| token.trim_ascii());
    for k in 0..tokens.len() {
        let group =
            match token(k) {
                "±" => Some((k + 1, end_of_radius(&tokens, k + 1)))
                    .filter(|&(start, end)| is_compound(&tokens[start..end])),
                "^" => Some((k + 1, end_of_power(&tokens, k + 1)))
                    .filter(|&(start, end)| end_of_atom(&tokens, start) < end),
                literal if literal.len() > 1 && is_literal(literal) && literal.ends_with('i') => {
                    let before = (0..k).rev().map(token).find(|&token| token != "-" && token != "+");
                    (matches!(before, Some("/" | "^")) || token(k + 1) == "^").then_some((k, k + 1))
                }
                _ => None,
            };
        if let Some((start, end)) = group {
            opened[start] += 1;
            closed[end - 1] += 1;
        }
    }
    let spelt = |k: usize| {
        let blanks = tokens[k].strip_suffix(token(k)).unwrap_or_default();
        format!("{blanks}{}{}{}", "(".repeat(opened[k]), token(k), ")".repeat(closed[k]))
    };
    (0..tokens.len()).map(spelt).collect::<String>().trim_ascii().into()
}

/// A rational number as a plain decimal or in lowest terms, however long and padded its spelling is.
pub fn plain(number: &Number) -> String {
    match number {
        Number::Text(_) => {
            number.rational(&Meter::trusting()).map_or_else(|_| "?".into(), |it| it.reduced().to_string())
        }
        _ => number.to_string(),
    }
}

fn is_literal(token: &str) -> bool {
    token.starts_with(|first: char| first.is_ascii_digit() || first == '.')
}

/// Literals, names and single symbols, each with the blanks before it.
fn tokens(text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_ascii_end();
    while let Some(first) = rest.trim_ascii_start().chars().next() {
        let own = rest.trim_ascii_start();
        let goes_on = |(k, symbol): &(usize, char)| {
            let signs_an_exponent = is_literal(own) && "+-".contains(*symbol) && own[..*k].ends_with(['e', 'E']);
            symbol.is_ascii_alphanumeric() || *symbol == '.' || signs_an_exponent
        };
        let length = own.char_indices().take_while(goes_on).count().max(first.len_utf8());
        let (token, after) = rest.split_at(rest.len() - own.len() + length);
        tokens.push(token);
        rest = after;
    }
    tokens
}

fn depth_change(token: &str) -> i32 {
    match token.trim_ascii() {
        "(" | "[" => 1,
        ")" | "]" => -1,
        _ => 0,
    }
}

/// The end of a literal, a name or a bracket, with the signs and the function before it.
fn end_of_atom(tokens: &[&str], start: usize) -> usize {
    let mut depth = 0;
    for k in start..tokens.len() {
        depth += depth_change(tokens[k]);
        let is_called = tokens.get(k + 1).is_some_and(|next| next.trim_ascii() == "(");
        if depth == 0 && !is_called && !matches!(tokens[k].trim_ascii(), "+" | "-") {
            return k + 1;
        }
    }
    tokens.len()
}

fn end_of_power(tokens: &[&str], start: usize) -> usize {
    let mut end = end_of_atom(tokens, start);
    while tokens.get(end).is_some_and(|next| next.trim_ascii() == "^") {
        end = end_of_atom(tokens, end + 1);
    }
    end
}

/// A radius reaches to the bracket that closes around it.
fn end_of_radius(tokens: &[&str], start: usize) -> usize {
    let mut depth = 0;
    let closes = |&k: &usize| {
        depth += depth_change(tokens[k]);
        depth < 0
    };
    (start..tokens.len()).find(closes).unwrap_or(tokens.len())
}

fn is_compound(tokens: &[&str]) -> bool {
    end_of_power(tokens, 0) < tokens.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parentheses_go_only_where_conventions_differ() {
        for (text, expected) in [
            ("1/2i+0.5i", "1/(2i)+0.5i"),
            ("1 / -2e-1i", "1 / -(2e-1i)"),
            ("2i^2", "(2i)^2"),
            ("1±0.5-0.5", "1±(0.5-0.5)"),
            ("(1 ± 1/4)*2", "(1 ± (1/4))*2"),
            ("2^3^2+1", "2^(3^2)+1"),
            ("2^-sqrt(4)^2", "2^(-sqrt(4)^2)"),
        ] {
            assert_eq!(unambiguous(&Number::from_text(text)), expected);
        }
        for text in ["-0.25", "3/2^55", "1.5e-07-2i", "3±1e-7", "1±2^-30", "[1/3, sqrt(2)]", "pi/i", "2^(1/2)"] {
            assert_eq!(unambiguous(&Number::from_text(text)), text);
        }
    }
}
