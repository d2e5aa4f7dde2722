//! Any attribute comes out as serde_json writes it, on seeded random input.

use std::collections::BTreeMap;
use std::fmt;

use fastrand::Rng;
use resourceful::{Document, Resource};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

#[track_caller]
fn assert_as_serde_json<T: Serialize>(value: T) {
    #[derive(Resource)]
    #[resource(type = "t")]
    struct Holder<T> {
        id: u8,
        v: T,
    }
    let expected = serde_json::to_string(&value)
        .map(|json| format!(r#"{{"data":{{"type":"t","id":"1","attributes":{{"v":{json}}}}}}}"#));
    assert_eq!(
        Document::one(&Holder { id: 1, v: value }).to_string().ok(),
        expected.ok()
    );
}

#[test]
fn a_string_of_any_length_comes_out_as_serde_json_writes_it() {
    const SPECIAL: [char; 12] = [
        '"', '\\', '/', '\0', '\n', '\u{8}', '\u{1f}', '\u{7f}', 'é', '\u{2028}', '語', '🚢',
    ];
    let rng = &mut Rng::with_seed(1);
    for length in (0..=130).chain(4090..4100).chain([8191, 8192, 8193, 70_000]) {
        for odds in [1, 3, 40, u32::MAX] {
            let mut next = || {
                if rng.u32(..odds) == 0 {
                    rng.choice(SPECIAL).unwrap()
                } else {
                    rng.alphanumeric()
                }
            };
            assert_as_serde_json((0..length).map(|_| next()).collect::<String>());
        }
    }
    for (length, special) in (0..70).flat_map(|length| SPECIAL.map(|special| (length, special))) {
        assert_as_serde_json(format!("{}{special}", "a".repeat(length)));
        assert_as_serde_json(format!("{special}{}", "a".repeat(length)));
    }
    (0..=255_u8).for_each(|code| assert_as_serde_json(char::from(code).to_string()));
}

#[test]
fn text_that_is_full_of_escapes_comes_out_as_serde_json_writes_it() {
    const SHORT: [char; 7] = ['"', '\\', '\n', '\r', '\t', '\u{8}', '\u{c}'];
    let rng = &mut Rng::with_seed(3);
    for (length, odds) in (16..300).flat_map(|length| [1, 2, 6, 50].map(|odds| (length, odds))) {
        let mut next = || {
            if rng.u32(..odds) == 0 {
                rng.choice(SHORT)
            } else {
                rng.choice(['a', ' ', '!', '#', 'é', '語', '🚢'])
            }
        };
        let mut text: Vec<char> = ['"'].into_iter().chain((0..length).map_while(|_| next())).collect();
        assert_as_serde_json(String::from_iter(&text));
        text[rng.usize(..length)] = '\u{1}';
        assert_as_serde_json(String::from_iter(&text));
    }
}

#[test]
fn any_number_comes_out_as_serde_json_writes_it() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..2000 {
        assert_as_serde_json(f64::from_bits(rng.u64(..)));
        assert_as_serde_json(f32::from_bits(rng.u32(..)));
        assert_as_serde_json(rng.i128(..) >> rng.u32(..128));
        assert_as_serde_json(rng.u64(..) >> rng.u32(..64));
        assert_as_serde_json(rng.i32(..) >> rng.u32(..32));
    }
    [f64::NAN, f64::INFINITY, -0.0, 1.0, 1e21, f64::MIN_POSITIVE]
        .into_iter()
        .for_each(assert_as_serde_json);
}

#[test]
fn every_kind_of_value_comes_out_as_serde_json_writes_it() {
    #[derive(Serialize)]
    enum Kind {
        Unit,
        Newtype(u8),
        Tuple(u8, char),
        Struct { a: Option<()> },
    }
    #[derive(Serialize)]
    struct Newtype(&'static str);
    #[derive(Serialize)]
    struct Unit;
    [
        Kind::Unit,
        Kind::Newtype(1),
        Kind::Tuple(1, '"'),
        Kind::Struct { a: None },
    ]
    .into_iter()
    .for_each(assert_as_serde_json);
    assert_as_serde_json(Some(Newtype("\n")));
    assert_as_serde_json(Unit);
    [true, false].into_iter().for_each(assert_as_serde_json);
    assert_as_serde_json((1, "a", [0.5]));
    assert_as_serde_json(Vec::<u8>::new());
    assert_as_serde_json(BTreeMap::from([(1, json!({"a": [null]}))]));
    assert_as_serde_json(std::ffi::CString::new("ab").unwrap());
    assert_as_serde_json(format_args!("{}\"", 1));
    assert_as_serde_json(serde_json::value::RawValue::from_string("[1, 2]".into()).unwrap());
}

#[test]
fn one_escape_is_found_at_any_place_in_a_string_of_any_length() {
    for length in 1..=270 {
        for (at, special) in (0..length).zip(["\"", "\\", "\u{1f}", "\n", "\0"].into_iter().cycle()) {
            let mut text = "#".repeat(length);
            text.replace_range(at..=at, special);
            assert_as_serde_json(text);
        }
    }
    for (byte, length) in (0..128_u8).flat_map(|byte| [3, 6, 12, 24, 40, 200].map(|length| (byte, length))) {
        assert_as_serde_json(char::from(byte).to_string().repeat(length));
    }
}

#[test]
fn a_value_comes_out_whole_when_the_buffer_is_nearly_full() {
    for filler in (300..1100).chain(3900..4100) {
        let pieces = format_args!("{}-{}", filler, 0.5).to_string();
        assert_as_serde_json((
            "#".repeat(filler),
            "short",
            123_456,
            -2.5,
            "m".repeat(70),
            true,
            Pieces(&pieces, 3),
        ));
    }
}

/// Text that is given to `collect_str` so many characters at a time.
struct Pieces<'a>(&'a str, usize);

impl fmt::Display for Pieces<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let characters: Vec<_> = self.0.chars().collect();
        characters.chunks(self.1).try_for_each(|piece| match piece {
            [one] => fmt::Write::write_char(f, *one),
            _ => f.write_str(&String::from_iter(piece)),
        })
    }
}

impl Serialize for Pieces<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[test]
fn displayed_text_comes_out_as_serde_json_writes_it() {
    let text = "plain words go on for a while here \"é\u{80}\\\u{1}語\n🚢 ".repeat(5);
    (1..200).for_each(|size| assert_as_serde_json(Pieces(&text, size)));
}

#[test]
fn a_key_is_written_or_refused_as_serde_json_does() {
    struct Map<K>(K);
    impl<K: Serialize> Serialize for Map<K> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_map([(&self.0, 1), (&self.0, 2)])
        }
    }
    #[derive(Serialize)]
    enum Key {
        Unit,
        Newtype(u8),
    }

    assert_as_serde_json((
        Map("\""),
        Map('\n'),
        Map(Pieces("a\"", 1)),
        Map(Key::Unit),
        Map(Some(1)),
    ));
    assert_as_serde_json((
        Map(0),
        Map(-7),
        Map(u128::MAX),
        Map(true),
        Map(false),
        Map(-0.5),
        Map(1e300),
    ));
    assert_as_serde_json(Map(f64::NAN));
    assert_as_serde_json(Map(()));
    assert_as_serde_json(Map(None::<u8>));
    assert_as_serde_json(Map([1]));
    assert_as_serde_json(Map(Key::Newtype(1)));
}

#[test]
fn nested_values_come_out_as_serde_json_writes_them() {
    fn random(rng: &mut Rng, depth: u8) -> Value {
        let items = 0..rng.usize(..4);
        match rng.u8(..if depth == 0 { 4 } else { 7 }) {
            0 => json!(rng.bool().then(|| rng.bool())),
            1 => json!(rng.i64(..) >> rng.u32(..64)),
            2 => json!(rng.f64()),
            3 => json!(",\"["[..rng.usize(..4)]),
            4 => items.map(|_| random(rng, depth - 1)).collect(),
            _ => items.map(|nth| (",".repeat(nth), random(rng, depth - 1))).collect(),
        }
    }
    let rng = &mut Rng::with_seed(4);
    (0..2000).for_each(|_| assert_as_serde_json(random(rng, 4)));

    #[derive(Serialize)]
    struct Names {
        #[serde(rename = "")]
        empty: Empty,
        #[serde(rename = "\"é\n")]
        escaped: Variants,
        twenty_eight_letters_exactly: Variants,
        twenty_nine_letters_precisely: Box<serde_json::value::RawValue>,
        #[serde(flatten)]
        rest: Value,
    }
    #[derive(Serialize)]
    struct Direct {
        #[serde(rename = "")]
        empty: (),
        #[serde(rename = "\"é\n")]
        escaped: u8,
        twenty_eight_letters_exactly: u8,
        twenty_nine_letters_precisely: u8,
    }
    #[derive(Serialize)]
    struct Empty {}
    #[derive(Serialize)]
    enum Variants {
        Tuple(),
        Struct {},
    }
    assert_as_serde_json(Names {
        empty: Empty {},
        escaped: Variants::Tuple(),
        twenty_eight_letters_exactly: Variants::Struct {},
        twenty_nine_letters_precisely: serde_json::value::RawValue::from_string(r#""\u0041""#.into()).unwrap(),
        rest: json!({"a": []}),
    });
    assert_as_serde_json(Direct {
        empty: (),
        escaped: 1,
        twenty_eight_letters_exactly: 2,
        twenty_nine_letters_precisely: 3,
    });
}
