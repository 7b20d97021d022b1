//! `docs/certificate.schema.json` against real certificates, and against the reader.

use crate::common::draft::Draft;
use crate::common::files::seal;
use crate::common::frozen::{names, text};
use serde_json::{Value, json};

fn schema() -> impl Fn(&[u8]) -> Result<(), String> {
    let page = std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/certificate.schema.json")).unwrap();
    let (mut compiler, mut schemas) = (boon::Compiler::new(), boon::Schemas::new());
    compiler.add_resource("urn:certificate", serde_json::from_slice(&page).unwrap()).unwrap();
    let index = compiler.compile("urn:certificate", &mut schemas).unwrap();
    move |text| schemas.validate(&serde_json::from_slice(text).unwrap(), index).map_err(|error| format!("{error:#}"))
}

#[test]
fn it_accepts_every_frozen_certificate() {
    let validate = schema();
    names().iter().for_each(|name| assert_eq!(validate(text(name).as_bytes()), Ok(()), "{name}"));
}

#[test]
fn it_rejects_bad_documents() {
    let (validate, draft) = (schema(), Draft::frozen("real"));
    let faults = [
        ("status", json!("proved")),
        ("hull", json!("ball")),
        ("pivot", json!(0)),
        ("pivot", json!(4_294_967_297u64)),
        ("leaves", json!(63)),
        ("root/product", json!([])),
        ("matrices", json!([])),
        ("strict/0/1", json!("1/3")),
        ("strict/0/1", json!("-0.0")),
        ("strict/0/-", json!("1")),
        ("/proof/transpose", json!("column-sums")),
    ];
    for (place, value) in faults {
        assert!(validate(&seal(draft.with(place, &value).0)).is_err(), "{place}: {value}");
    }
    for (from, to) in [("\"version\":1", "\"version\":2"), ("jsr-certificate", "other"), ("256\":\"", "256\":\"0")] {
        assert!(validate(text("real").replace(from, to).as_bytes()).is_err(), "{to}");
    }
}

#[test]
fn it_agrees_with_the_reader_on_unknown_keys_missing_keys_and_types() {
    let (validate, mut seen) = (schema(), std::collections::BTreeSet::new());
    for draft in names().iter().map(|name| Draft::frozen(name)) {
        for place in draft.places().iter().filter(|place| seen.insert(place.replace(char::is_numeric, ""))) {
            let mut variants = vec![draft.with(place, Value::Null), draft.with(place, 0.5)];
            if draft.get(place).is_object() {
                variants.push(draft.with(&format!("{place}/note"), "trust me"));
            }
            if !place.ends_with(char::is_numeric) {
                variants.push(draft.without(place));
            }
            for variant in variants {
                let readable = serde_json::from_value::<jsr_verify::format::Body>(variant.0.clone()).is_ok()
                    && !matches!(variant.verify(), Err(jsr_verify::Error::Unreadable(_)));
                assert_eq!(validate(&seal(variant.0.clone())).is_ok(), readable, "{place} in {}", variant.0);
            }
        }
    }
}
