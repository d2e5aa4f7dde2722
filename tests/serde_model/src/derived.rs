//! Ordinary types are written, read and refused as serde_json writes, reads and refuses them.

use std::collections::BTreeMap;
use std::ffi::CString;
use std::fmt::Debug;

use fastrand::Rng;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_bytes::{ByteArray, ByteBuf};
use serde_json::{Number, Value};

use crate::{has_arbitrary_precision, read, text, write};

#[derive(Debug, Deserialize, Serialize)]
struct Unit;

#[derive(Debug, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
struct Newtype(i128);

#[derive(Debug, Deserialize, Serialize)]
struct Pair(f32, Value);

#[derive(Debug, Deserialize, Serialize)]
struct Struct {
    x: Value,
    y: Option<f64>,
}

#[derive(Debug, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
enum External {
    Unit,
    Newtype(u64),
    Tuple(i64, String),
    Struct { x: Option<i64> },
}

#[derive(Debug, Deserialize, Serialize)]
#[serde(tag = "x")]
enum Internal {
    Unit,
    Struct { y: Option<f64> },
}

#[derive(Debug, Deserialize, Serialize)]
#[serde(tag = "x", content = "y")]
enum Adjacent {
    Unit,
    Newtype(Value),
}

#[derive(Debug, Deserialize, Serialize)]
#[serde(untagged)]
enum Untagged {
    Integer(i64),
    Float(f64),
    Text(String),
    List(Vec<Untagged>),
}

#[derive(Debug, Deserialize, Serialize)]
struct Flattened {
    x: Option<u8>,
    #[serde(flatten)]
    rest: BTreeMap<String, f64>,
}

fn agrees<T: Debug + DeserializeOwned + Serialize>(texts: &[String]) {
    let name = std::any::type_name::<T>();
    let mut accepted = 0;

    for json in texts {
        match (serde_json::from_str::<T>(json), read::<T>(json)) {
            (Ok(theirs), Ok(ours)) => {
                assert_eq!(format!("{ours:?}"), format!("{theirs:?}"), "{json} as {name}");
                assert_eq!(
                    write(&ours),
                    serde_json::to_string(&theirs).unwrap(),
                    "{json} as {name}"
                );
                accepted += 1;
            }
            (Ok(_), Err(error)) => panic!("{json} as {name}: {error}"),
            (Err(_), Err(error)) => assert_eq!(error.status(), 422, "{json} as {name}"),
            (Err(error), Ok(_)) => assert!(is_read_leniently(json, name), "{json} as {name}: {error}"),
        }
    }
    assert!(accepted > 0, "no text was a {name}");
}

/// The three ways in which more is read than serde_json reads.
fn is_read_leniently(json: &str, name: &str) -> bool {
    let has_empty_array = json.replace([' ', '\n', '\t'], "").contains("[]");
    let is_buffered = ["Internal", "Untagged", "Flattened"]
        .iter()
        .any(|it| name.ends_with(it));
    let has_escaped_key = name.contains("Map") && json.contains(r"\u");
    has_empty_array || has_escaped_key || (is_buffered && has_arbitrary_precision())
}

#[test]
fn each_kind_of_type_agrees_with_serde_json_in_both_directions() {
    let mut rng = Rng::with_seed(2);
    let mut texts: Vec<_> = (0..3_000).map(|_| text::value(&mut rng, 2)).collect();
    for _ in 0..300 {
        let (a, b) = (text::value(&mut rng, 1), text::value(&mut rng, 0));
        let tag = *rng.choice(&["Unit", "Newtype", "Tuple", "Struct"]).unwrap();
        texts.extend([
            format!(r#"{{"x":{a},"y":{b}}}"#),
            format!(r#"{{"y":{b},"x":"{tag}"}}"#),
            format!(r#"{{"{tag}":{a}}}"#),
            format!(r#"{{"{tag}":[{b},{a}]}}"#),
            format!(r#"{{"{tag}":{{"x":{b}}}}}"#),
        ]);
    }

    macro_rules! each {
        ($($ty:ty),* $(,)?) => { $(agrees::<$ty>(&texts);)* };
    }
    each!(
        bool,
        i8,
        i16,
        i32,
        i64,
        i128,
        u8,
        u16,
        u32,
        u64,
        u128,
        f32,
        f64,
        char,
        String,
        (),
        Unit,
        Newtype
    );
    each!(
        ByteBuf,
        ByteArray<1>,
        CString,
        Option<Option<u8>>,
        Vec<f32>,
        [Value; 2],
        (u64, String),
        Pair,
        Struct
    );
    each!(External, Internal, Adjacent, Untagged, Flattened, Number, Value);
    each!(BTreeMap<i8, Value>, BTreeMap<u128, Value>, BTreeMap<bool, Value>, BTreeMap<char, Value>);
    each!(BTreeMap<Newtype, Value>, BTreeMap<External, Value>, BTreeMap<Option<u64>, Value>);
}

#[test]
fn an_empty_array_is_an_empty_map_beside_bytes_in_a_string() {
    let (bytes, map): (ByteArray<2>, BTreeMap<String, u8>) = read(r#"["ab", []]"#).unwrap();
    assert_eq!((*bytes, map), (*b"ab", BTreeMap::new()));
}

#[test]
fn a_fault_after_an_empty_array_is_the_one_reported() {
    let error = read::<(BTreeMap<String, u8>, u8)>("[[], 300]").unwrap_err();
    let expected = "422 Unprocessable Entity: The attribute \"value\" is not valid: expected u8, found integer `300`. \
                    (at /data/attributes/value/1)";
    assert_eq!(error.to_string(), expected);
}
