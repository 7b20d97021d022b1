//! The file around the body: its hash, its version, and texts that another reader would take for another problem.

use super::frozen::digest;
use crate::common::draft::Draft;
use crate::common::files::gzip;
use crate::common::frozen::text;
use jsr_verify::format::file::decode;
use jsr_verify::{Condition, Error, Limits, Result};
use serde_json::{Value, json};

fn read(bytes: impl Into<Vec<u8>>) -> Result<String> {
    let limits = Limits::default();
    jsr_verify::verify(&decode(bytes.into(), &limits)?, &limits).map(|verdict| verdict.sha256)
}

fn changed(from: &str, to: &str) -> Result<String> {
    assert!(text("sparse").contains(from), "{from}");
    read(text("sparse").replacen(from, to, 1))
}

#[test]
fn the_hash_covers_every_part_and_every_spelling() {
    let changes = [
        (r#""exact""#, r#""bounds""#),
        (r#"[1,2,"2"]"#, r#"[1,2,"2.0"]"#),
        (r#""stretch":62"#, r#""stretch":61"#),
        (r#""family""#, r#""construction":{"capacity":{"patterns":["+"]}},"family""#),
        (r#""sha256":""#, r#""sha256":"0"#),
    ];
    for (from, to) in changes {
        assert!(matches!(changed(from, to), Err(Error::Invalid { condition: Condition::Hash, .. })), "{to}");
    }
}

#[test]
fn odd_letters_are_hashed_as_the_standard_says() {
    let body = Draft::frozen("real").with("claim/lower", "\"\\/:\u{8}\u{c}\n\r\t\u{1f}\u{7f}±\u{2028}😀 null").0;
    let file = json!({"format": "jsr-certificate", "version": 1, "sha256": digest(&body), "body": body});
    assert!(matches!(read(file.to_string()), Err(Error::Invalid { condition: Condition::Number, .. })));
}

#[test]
fn ambiguous_texts_are_unreadable() {
    let changes = [
        (r#""version":1"#, r#""version":1,"version":1"#),
        (r#""version":1"#, r#""version":1,"note":"checked""#),
        (r#""version":1,"#, ""),
        ("jsr-certificate", "other"),
        (r#""claim":"#, r#""family":{"matrices":[]},"claim":"#),
        (r#""claim":"#, r#""construction":null,"claim":"#),
        (r#""size":2"#, r#""size":2,"size":2"#),
        (r#"[1,2,"2"]"#, "[1,2,2]"),
        (r#"[1,2,"2"]"#, r#"[1,2,"2","9"]"#),
        (r#"{"vertex":2}"#, r#"{"vertex":2,"strict":[]}"#),
        (r#""pivot":2"#, r#""pivot":2e0"#),
        (r#""pivot":2"#, r#""pivot":"2""#),
    ];
    for (from, to) in changes {
        assert!(matches!(changed(from, to), Err(Error::Unreadable(_))), "{from} as {to}");
    }
    let (whole, file) = (text("real"), serde_json::from_str::<Value>(&text("real")).unwrap());
    let listed = json!([file["body"], file["format"], file["sha256"], file["version"]]).to_string();
    for text in [whole.repeat(2), format!("{whole}x"), whole[..whole.len() - 2].into(), listed, "".into(), "{}".into()]
    {
        assert!(matches!(read(text.clone()), Err(Error::Unreadable(_))), "{text}");
    }
}

#[test]
fn nulls_cannot_make_up_for_the_keys_that_a_list_leaves_out() {
    let listed = r#""precision":[112,168],"algebraic":null,"upper":null"#;
    assert!(matches!(changed(r#""precision":{"leaves":112,"roots":168}"#, listed), Err(Error::Unreadable(_))));
}

#[test]
fn a_value_of_another_type_is_named_with_the_right_one() {
    assert!(changed(r#"[1,2,"2"]"#, "[1,2,2]").unwrap_err().to_string().contains("a number written as a string"));
    assert!(changed(r#""matrices":["#, r#""matrices":[1,"#).unwrap_err().to_string().contains("expected a matrix"));
}

#[test]
fn another_version_is_named_whatever_its_shape() {
    for version in ["0", "3", "1.0", "\"1\"", "4294967297"] {
        assert_eq!(changed(r#""version":1"#, &format!(r#""version":{version}"#)), Err(Error::Version(version.into())));
    }
    assert_eq!(read(r#"{"format": "jsr-certificate", "version": 3, "other": []}"#), Err(Error::Version("3".into())));
}

#[test]
fn compression_and_encodings_keep_the_hash() {
    let whole = text("interval");
    let marked = format!("\u{feff}{whole}");
    let wide = |unit: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    let halves = [gzip(&whole.as_bytes()[..100]), gzip(&whole.as_bytes()[100..])].concat();
    let expected = read(whole.clone()).unwrap();
    for bytes in [gzip(whole.as_bytes()), halves, marked.clone().into(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)]
    {
        assert_eq!(read(bytes.clone()).as_ref(), Ok(&expected));
        assert!(matches!(read([&bytes[..], b"x"].concat()), Err(Error::Unreadable(_))));
        assert!(matches!(read(&bytes[..bytes.len() - 4]), Err(Error::Unreadable(_))));
    }
}
