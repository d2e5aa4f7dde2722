//! Bodies that are not JSON, and the parser against serde_json.

use resourceful::{Api, FromResource, Limit, from_slice};
use serde_json::Value;
use serde_json::value::RawValue;

use super::fleet::{Ship, lines};

#[test]
fn what_is_not_json_gets_a_message_that_names_the_cause() {
    let text = r#"{"data": null}"#;
    let utf16 = |mark: &str, order: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}")
            .encode_utf16()
            .flat_map(order)
            .collect::<Vec<_>>()
    };
    let utf32 = |mark: &str, order: fn(u32) -> [u8; 4]| {
        format!("{mark}{text}")
            .chars()
            .map(u32::from)
            .flat_map(order)
            .collect::<Vec<_>>()
    };
    let mut cases: Vec<(Vec<u8>, &str)> = vec![
        (b"".into(), "The body is empty, and must be a JSON document."),
        (
            b"\xEF\xBB\xBF \r\n".into(),
            "The body is empty, and must be a JSON document.",
        ),
        (
            b"\n<!DOCTYPE html><p>caf\xE9".into(),
            "The body is HTML or XML, not JSON.",
        ),
        (
            b"\x1F\x8B\x08\x00".into(),
            "The body is compressed with gzip, and must be decompressed first.",
        ),
        (
            b"{\n\"caf\xE9\": 1}".into(),
            "The body is not in UTF-8: it has a byte of another encoding, such as Latin-1, at line 2, column 5.",
        ),
        (
            "{\"é\":\n [1, tr".into(),
            "The JSON is cut off: it ends too soon, at line 2, column 8.",
        ),
        (
            "{\"é\" 1}".into(),
            "The body is not valid JSON: expected a colon at line 1, column 6.",
        ),
        (
            b"{\"a\": 1,}".into(),
            "The body is not valid JSON, which has no trailing commas: remove the one at line 1, column 8.",
        ),
        (
            b"[-Infinity]".into(),
            "The body is not valid JSON, which has no NaN or Infinity, at line 1, column 3.",
        ),
        (
            b"{} {}".into(),
            "The body is not valid JSON: expected the end of the document at line 1, column 4.",
        ),
        (
            br#"["\ud83d"]"#.into(),
            "The body is not valid JSON: expected both halves of a surrogate pair at line 1, column 3.",
        ),
    ];
    for mark in ["", "\u{feff}"] {
        let (short, long) = (
            "The body is in UTF-16, and JSON must be in UTF-8.",
            "The body is in UTF-32, and JSON must be in UTF-8.",
        );
        cases.extend([
            (utf16(mark, u16::to_le_bytes), short),
            (utf16(mark, u16::to_be_bytes), short),
        ]);
        cases.extend([
            (utf32(mark, u32::to_le_bytes), long),
            (utf32(mark, u32::to_be_bytes), long),
        ]);
    }
    for (body, message) in cases {
        assert_eq!(lines(from_slice::<Ship>(&body)), [format!("400 -: {message}")]);
    }
}

const SAMPLE: &str = r#"{"a": [1, -0.5e+3, true, false, null, {}, [ ]], "é\n": "x\u00e9\ud83d\ude00\\\"🚢", "long": "0123456789abcdef !#"}"#;

#[test]
fn a_document_that_is_cut_anywhere_says_so() {
    for end in 1..SAMPLE.len() {
        let found = lines(from_slice::<Ship>(&SAMPLE.as_bytes()[..end]));
        assert!(found[0].starts_with("400 -: The JSON is cut off"), "{end}: {found:?}");
    }
}

#[derive(Debug, FromResource)]
#[resource(type = "t", client)]
struct Holder<T> {
    v: T,
}

#[test]
fn the_parser_agrees_with_serde_json_on_damaged_text() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut accepted = 0;
    for _ in 0..20_000 {
        let mut value = SAMPLE.as_bytes().to_vec();
        for _ in 0..random.usize(1..4) {
            let (at, byte) = (
                random.usize(..value.len()),
                *random.choice(b"\"\\/{}[],:01-+.eEud \t\n\x00\x1F\x7F\xC3").unwrap(),
            );
            match random.u8(..3) {
                0 => value[at] = byte,
                1 => value.insert(at, byte),
                _ => _ = value.remove(at),
            }
        }
        let document = [br#"{"data":{"type":"t","attributes":{"v":["#, &value[..], b"]}}}"].concat();
        let theirs = serde_json::from_slice::<Value>(&document)
            .ok()
            .map(|it| it["data"]["attributes"]["v"].clone());
        let ours = from_slice::<Holder<Value>>(&document).ok().map(|it| it.v);
        assert_eq!(ours, theirs, "{}", String::from_utf8_lossy(&value));
        if ours.is_some() {
            let raw = from_slice::<Holder<Box<RawValue>>>(&document).unwrap().v;
            assert_eq!(serde_json::from_str(raw.get()).ok(), ours);
            accepted += 1;
        }
    }
    assert!(accepted > 1_000, "{accepted}");
}

#[test]
fn the_limits_on_size_and_nesting_hold_exactly() {
    let nested = |levels: usize| {
        format!(
            r#"{{"data":{{"type":"t","attributes":{{"v":{}{}}}}}}}"#,
            "[".repeat(levels - 3),
            "]".repeat(levels - 3)
        )
    };
    assert!(
        from_slice::<Holder<Value>>(nested(128).as_bytes())
            .unwrap()
            .v
            .is_array()
    );
    for levels in [129, 1_000_000] {
        assert_eq!(
            lines(from_slice::<Holder<Value>>(nested(levels).as_bytes())),
            [
                "400 -: The JSON is nested too deeply at line 1, column 164. This is past the limit of 128 levels of nesting."
            ]
        );
    }
    let (api, body) = (Api::new().limit(Limit::BodyBytes, 13), br#"{"data":null} "#);
    assert_eq!(api.from_slice::<Option<Ship>>(&body[..13]).unwrap(), None);
    assert_eq!(
        lines(api.from_slice::<Option<Ship>>(body)),
        ["413 -: This is past the limit of 13 bytes in a body."]
    );
}

#[test]
fn a_comment_a_trailing_comma_and_a_markdown_fence_are_named() {
    let comment = "The body is not valid JSON, which has no comments: remove the one at line";
    let comma = "The body is not valid JSON, which has no trailing commas: remove the one at line";
    let fence = "The JSON is inside a Markdown code fence: send only what is between the fences.";
    let escape = "The body is not valid JSON: expected a hexadecimal digit at line 1, column 5.";

    for (body, expected) in [
        ("// ships\n{}", format!("{comment} 1, column 1.")),
        ("{\"a\": 1, /* b */ \"c\": 2}", format!("{comment} 1, column 10.")),
        ("{\"a\": \"\\\"\" # b\n}", format!("{comment} 1, column 12.")),
        ("{}\n// end", format!("{comment} 2, column 1.")),
        ("{\"a\": [1,\n]}", format!("{comma} 1, column 9.")),
        ("{\"a\": 1,}", format!("{comma} 1, column 8.")),
        ("```json\n{}\n```", fence.to_owned()),
        ("Here it is:\n\n~~~\n{}\n~~~", fence.to_owned()),
        ("{}\n```", fence.to_owned()),
        (r#"["\u// a"]"#, escape.to_owned()),
    ] {
        let error = from_slice::<Ship>(body.as_bytes()).err().unwrap();
        assert_eq!(error.objects()[0].detail.as_ref(), Some(&expected), "{body}");
    }
}
