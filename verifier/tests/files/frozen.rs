//! Each format version stays as it is: each frozen certificate keeps its statement and its hash.

use crate::common::frozen::{names, path, text};
use jsr_verify::Limits;
use serde_json::Value;
use sha2::{Digest, Sha256};

/// RFC 8785 for the values that a certificate has, without the verifier's or the JSON library's writer.
pub fn canonical(value: &Value) -> String {
    let quoted = |text: &str| {
        let letter = |letter: char| match "\"\\\u{8}\u{c}\n\r\t".find(letter) {
            Some(k) => format!("\\{}", &"\"\\bfnrt"[k..=k]),
            None if letter < ' ' => format!("\\u{:04x}", u32::from(letter)),
            None => letter.to_string(),
        };
        format!("\"{}\"", text.chars().map(letter).collect::<String>())
    };
    match value {
        Value::String(text) => quoted(text),
        Value::Array(items) => format!("[{}]", items.iter().map(canonical).collect::<Vec<_>>().join(",")),
        Value::Object(members) => {
            let mut keys: Vec<&String> = members.keys().collect();
            keys.sort_by_key(|key| key.encode_utf16().collect::<Vec<_>>());
            let member = |key: &&String| format!("{}:{}", quoted(key), canonical(&members[*key]));
            format!("{{{}}}", keys.iter().map(member).collect::<Vec<_>>().join(","))
        }
        integer => integer.as_i64().unwrap().to_string(),
    }
}

pub fn digest(value: &Value) -> String {
    Sha256::digest(canonical(value)).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Keys in reverse order, spaces everywhere, and every letter of a string escaped.
fn respelt(value: &Value) -> String {
    let quoted =
        |text: &str| format!("\"{}\"", text.encode_utf16().map(|it| format!("\\u{it:04X}")).collect::<String>());
    match value {
        Value::String(text) => quoted(text),
        Value::Array(items) => format!("[ {} ]", items.iter().map(respelt).collect::<Vec<_>>().join(" ,\t")),
        Value::Object(members) => {
            let members = members.iter().rev().map(|(key, it)| format!("{} : {}", quoted(key), respelt(it)));
            format!("{{\r\n{}\n}}", members.collect::<Vec<_>>().join(",\n"))
        }
        integer => integer.to_string(),
    }
}

#[test]
fn each_has_its_statement_and_its_hash() {
    let statements = std::fs::read_to_string(path("").with_file_name("statements.txt")).unwrap();
    let statements: Vec<_> = statements.split("== ").skip(1).map(|it| it.split_once('\n').unwrap()).collect();
    assert_eq!(statements.iter().map(|(name, _)| *name).collect::<Vec<_>>(), names());
    for (name, statement) in statements {
        let verdict = jsr_verify::verify(text(name).as_bytes(), &Limits::default()).expect(name);
        assert_eq!(verdict.to_string(), statement.trim_end(), "{name}");
    }
}

#[test]
fn digests_are_of_the_canonical_form_whatever_the_spelling() {
    for name in names() {
        let file: Value = serde_json::from_str(&text(&name)).unwrap();
        let verdict = jsr_verify::verify(respelt(&file).as_bytes(), &Limits::default()).expect(&name);
        assert_eq!(verdict.sha256, digest(&file["body"]), "{name}");
        assert_eq!(verdict.family_digest, digest(&file["body"]["family"]), "{name}");
    }
}
