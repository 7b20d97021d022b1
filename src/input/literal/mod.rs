//! Matrices as typed in MATLAB, Julia, Python, Mathematica and R.
//!
//! One grammar covers all five. Where they give the same text different meanings, it is refused.

mod functions;
mod lists;
mod parser;
mod scalar;
mod statements;
mod token;
mod value;

use super::InputOptions;
use super::error::{Locate, Result, refusal};
use super::matrix::Contents;
use super::variables::{self, Kind, Variable};
use parser::{Binding, Parser, Within};
use token::Lexeme;
use value::Value;

pub fn read(text: &str, options: &InputOptions) -> Result<Contents> {
    let mut parser = Parser::new(token::script(text));
    let titles = parser.script()?;
    let (mut found, mut name) = (Vec::new(), None);
    for binding in parser.bindings {
        let Value::Dictionary(mut members) = binding.value else {
            found.push(variable(&binding));
            continue;
        };
        if let Some((_, Value::Text(text))) =
            members.extract_if(.., |(key, value)| key == "name" && value.depth() == 0).next()
        {
            name = Some(text);
        }
        if let Some((_, list)) = members.iter().find(|(key, _)| key == "matrices") {
            found.push(Variable::new(&binding.name, Kind::Collection, list.matrices()));
        } else {
            found.extend(members.into_iter().map(|(name, value)| variable(&Binding { name, value, ..binding })));
        }
    }
    let mut contents = variables::choose(found, options)?;
    contents.notes.extend(titles.iter().map(|line| format!("skipped line {line} as a title")));
    Ok(Contents { name, ..contents })
}

fn variable(&Binding { ref name, ref value, line, is_used }: &Binding) -> Variable {
    let single = |kind| Variable::single(name, kind, value.matrix().on_line(line));
    let variable = match value {
        Value::List(items) if items.is_empty() => Variable::new(name, Kind::Other, Ok(Vec::new())),
        Value::List(_) if value.depth() > 2 => Variable::new(name, Kind::Collection, value.matrices()),
        Value::List(items) if value.depth() == 1 && (is_used || matches!(items[0], Value::Text(_))) => {
            single(Kind::Other)
        }
        // A vector that nothing uses is more likely a matrix that lacks its semicolons.
        Value::List(_) => single(Kind::Matrix),
        Value::Scalar(_) => single(if name.is_empty() { Kind::Matrix } else { Kind::Other }),
        Value::Text(_) | Value::Dictionary(_) => Variable::other(name),
    };
    Variable { is_ingredient: is_used, ..variable }
}

/// One entry, respelled in the verifier's grammar.
pub fn translate(text: &str) -> Result<String> {
    let tokens = token::entry(text);
    if tokens.iter().any(|token| matches!(token.lexeme, Lexeme::Text(_))) {
        return refusal!("an entry has quotes inside it");
    }
    let mut parser = Parser::new(tokens);
    let spelling = if parser.eat("[") {
        let mut end = |after| {
            let end = parser.expression(Within::Parentheses)?.scalar()?;
            parser.expect(after).map(|()| end.spelling)
        };
        format!("[{},{}]", end(",")?, end("]")?)
    } else {
        parser.expression(Within::Parentheses)?.scalar()?.spelling
    };
    if parser.peek().lexeme == Lexeme::End { Ok(spelling) } else { parser.unexpected() }
}
