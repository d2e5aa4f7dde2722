//! The reader has quick paths for the usual spelling of a document. Any other spelling, at any position, reads the same.

use fastrand::Rng;
use resourceful::{Api, Format, FromResource, Ref};
use serde_json::{Value, json};

use super::fleet::{read, read_by};

#[derive(Debug, FromResource)]
#[resource(type = "notes", client)]
struct Note {
    value: Value,
    texts: Vec<String>,
}

/// The inside of a string, of a length near one at which the scanner changes its way.
fn inside(rng: &mut Rng) -> String {
    const PIECES: [&str; 10] = [
        r#"\""#,
        r"\\",
        r"\/",
        r"\n",
        r"\u0022",
        r"\u005c",
        r"\ud83d\udea2",
        "é",
        ":",
        ",",
    ];
    let length = rng.choice([0, 0, 0, 0, 12, 28, 44, 52, 60, 251, 2_040]).unwrap() + rng.usize(..8);
    let one_in = rng.choice([2, 30, u32::MAX, u32::MAX]).unwrap();
    (0..length)
        .map(|_| {
            if rng.u32(..one_in) == 0 {
                rng.choice(PIECES).unwrap()
            } else {
                "x"
            }
        })
        .collect()
}

fn value(rng: &mut Rng, depth: usize, gaps: &[&str]) -> String {
    let gap = |rng: &mut Rng| *rng.choice(gaps).unwrap();
    let list = |rng: &mut Rng, item: &dyn Fn(&mut Rng) -> String| {
        let items = (0..rng.usize(..6)).map(|_| format!("{}{}{}", gap(rng), item(rng), gap(rng)));
        items.collect::<Vec<_>>().join(",") + gap(rng)
    };
    let member = |rng: &mut Rng| match rng.u8(..4) {
        0 => format!(r#""type":"{}","id":{}"#, inside(rng), value(rng, 0, gaps)),
        _ => format!(
            "\"{}\"{}:{}{}",
            inside(rng),
            gap(rng),
            gap(rng),
            value(rng, depth - 1, gaps)
        ),
    };

    match rng.u8(..if depth == 0 { 3 } else { 8 }) {
        0 => rng
            .choice(["null", "true", "false", "0", "-12", "1.5", "2e3"])
            .unwrap()
            .to_owned(),
        1 | 2 => format!("\"{}\"", inside(rng)),
        3 | 4 => format!("[{}]", list(rng, &|rng| value(rng, depth - 1, gaps))),
        _ => format!("{{{}}}", list(rng, &member)),
    }
}

fn document(value: &str, texts: &str) -> String {
    format!(r#"{{"data":{{"type":"notes","id":"1","attributes":{{"texts":{texts},"value":{value}}}}}}}"#)
}

#[test]
fn any_json_is_read_or_refused_as_serde_json_does() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..1_500 {
        let gaps: &[&str] = if rng.bool() { &[""] } else { &["", "", " ", "\r\n\t"] };
        let texts = format!(r#"["{}","{}"]"#, inside(&mut rng), inside(&mut rng));
        let json = document(&value(&mut rng, 3, gaps), &texts);

        let note: Note = resourceful::from_slice(json.as_bytes()).unwrap();
        let theirs: Value = serde_json::from_str(&json).unwrap();
        assert_eq!(
            json!({"texts": note.texts, "value": note.value}),
            theirs["data"]["attributes"],
            "{json}"
        );

        for _ in 0..4 {
            let mut broken = json.clone().into_bytes();
            let at = rng.usize(..broken.len());
            match rng.u8(..4) {
                0 => broken.truncate(at),
                1 => _ = broken.remove(at),
                _ => broken[at] = rng.choice(*b"\"\\{}[],: \n\0").unwrap(),
            }
            // Any fault but one of syntax has a pointer.
            let is_syntax = resourceful::from_slice::<Note>(&broken).is_err_and(|it| it.objects()[0].source.is_none());
            let theirs = serde_json::from_slice::<Value>(&broken).is_err();
            assert_eq!(is_syntax, theirs, "{}", String::from_utf8_lossy(&broken));
        }
    }
}

#[test]
fn a_value_may_be_any_distance_from_its_name() {
    for gap in [2_047, 65_529, 65_530, 65_531, 65_532, 70_000] {
        let json = document(&format!(r#"{{"a":{}"b"}}"#, " ".repeat(gap)), "[]");
        let note: Note = resourceful::from_slice(json.as_bytes()).unwrap();
        assert_eq!(note.value, json!({"a": "b"}));
    }
}

#[test]
fn an_identifier_that_comes_late_still_finds_a_resource_that_was_embedded_early() {
    #[derive(Debug, PartialEq, FromResource)]
    #[resource(type = "ships", client)]
    struct Ship {
        #[resource(relationship)]
        port: Port,
        #[resource(relationship)]
        home: Option<Ref<Port>>,
    }

    #[derive(Debug, PartialEq, FromResource)]
    #[resource(type = "ports", client)]
    struct Port {
        id: u8,
        name: String,
    }

    let oslo = || Port {
        id: 7,
        name: "Oslo".into(),
    };
    let embedding = json!({"id": "1", "port": {"id": "7", "name": "Oslo"}});
    let api = Api::new().format(Format::Flat);
    for (late, home) in [
        (json!({"id": "2", "port": "7"}), None),
        (
            json!({"id": "2", "port": {"id": "7"}, "home": "7"}),
            Some(Ref::new(oslo())),
        ),
    ] {
        let ships: Vec<Ship> = read_by(&api, &json!({"data": [embedding, late]})).unwrap();
        assert_eq!(
            ships,
            [
                Ship {
                    port: oslo(),
                    home: None
                },
                Ship { port: oslo(), home }
            ]
        );
    }
}

#[test]
fn linkage_finds_a_uuid_in_any_case_and_text_only_in_its_own() {
    #[derive(Debug, FromResource)]
    #[resource(type = "ports", client)]
    struct Port<Id: std::fmt::Display + std::str::FromStr> {
        id: Id,
        name: String,
        #[resource(relationship)]
        twin: Option<Box<Port<Id>>>,
    }

    const LOWER: &str = "0190a6f3-7c1e-7b52-9d3a-5e8f1c2b4a6d";
    let spellings = [LOWER.to_owned(), LOWER.to_uppercase(), LOWER.replace('a', "A")];
    for (linked, included) in spellings
        .iter()
        .flat_map(|one| spellings.iter().map(move |other| (one, other)))
    {
        let document = json!({
            "data": {"type": "ports", "id": LOWER.replace('0', "1"), "attributes": {"name": "Oslo"},
                     "relationships": {"twin": {"data": {"type": "ports", "id": linked}}}},
            "included": [{"type": "ports", "id": included, "attributes": {"name": "Kiel"}}],
        });
        let twin = read::<Port<uuid::Uuid>>(&document).unwrap().twin.unwrap();
        assert_eq!((twin.id.to_string(), twin.name), (LOWER.to_owned(), "Kiel".to_owned()));
        assert_eq!(read::<Port<String>>(&document).is_ok(), linked == included);
    }
}
