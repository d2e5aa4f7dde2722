//! An id is its text, whatever its Rust type.

use std::cell::Cell;
use std::fmt::{self, Display};
use std::time::UNIX_EPOCH;

use fastrand::Rng;
use resourceful::{Api, Document, Format, Resource};
use serde_json::{Value, json};
use uuid::Uuid;

use super::{cause, written};

/// An id that has only `Display`, and writes itself in pieces.
struct Spelt(String);

impl Display for Spelt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| write!(f, "{character}"))
    }
}

/// The same resources for any type of id, with names of lengths on both sides of what fits in a room.
macro_rules! documents {
    ($ty:ty, $texts:expr, $parse:expr) => {{
        #[derive(Resource)]
        #[resource(type = "t")]
        struct Owner {
            id: $ty,
            #[resource(relationship)]
            a: Item,
            #[resource(relationship)]
            fits_in_two_copies: Item,
            #[resource(relationship)]
            longer_than_any_two_copies_of_sixteen: Vec<Long>,
        }
        #[derive(Resource)]
        #[resource(type = "items")]
        struct Item {
            id: $ty,
        }
        #[derive(Resource)]
        #[resource(type = "a type with seventeen letters and more")]
        struct Long {
            id: $ty,
        }

        let (texts, parse): (&[String], fn(&str) -> $ty) = ($texts, $parse);
        let id = |nth: usize| parse(&texts[nth % texts.len()]);
        let owners: Vec<_> = (0..texts.len() + 3)
            .map(|nth| Owner {
                id: id(nth),
                a: Item { id: id(nth / 2) },
                fits_in_two_copies: Item { id: id(nth + 1) },
                longer_than_any_two_copies_of_sixteen: vec![Long { id: id(nth) }, Long { id: id(nth * 7 + 1) }],
            })
            .collect();

        let mut documents = Vec::new();
        for &format in Format::ALL {
            let plain = Api::new().format(format).clock(|| UNIX_EPOCH);
            let linked = plain.clone().base_url("https://example.com").relationship_links(true);
            for api in [plain, linked.clone().link_objects(true), linked] {
                for query in ["", "include=a,fitsInTwoCopies,longerThanAnyTwoCopiesOfSixteen"] {
                    let query = api.query(query).unwrap();
                    documents.push(Document::many(&owners).query(&query).to_string().unwrap());
                }
            }
        }
        documents
    }};
}

#[test]
fn every_type_of_id_gives_the_documents_of_its_text() {
    let rng = &mut Rng::with_seed(1);
    let as_text = |texts| documents!(String, texts, |text| text.to_owned());
    let as_displayed = |texts| documents!(Spelt, texts, |text| Spelt(text.to_owned()));

    let uuids: Vec<_> = (0..100).map(|_| Uuid::from_u128(rng.u128(..)).to_string()).collect();
    assert_eq!(documents!(Uuid, &uuids, |text| text.parse().unwrap()), as_text(&uuids));
    assert_eq!(as_displayed(&uuids), as_text(&uuids));

    let numbers: Vec<_> = (0..100).map(|_| (rng.u64(..) >> rng.u32(..64)).to_string()).collect();
    assert_eq!(
        documents!(u64, &numbers, |text| text.parse().unwrap()),
        as_text(&numbers)
    );
    assert_eq!(as_displayed(&numbers), as_text(&numbers));

    let mut character = || match rng.u8(..30) {
        0 => rng.choice(['"', '/', '%', ' ', 'é', '\n', '.']).unwrap(),
        _ => rng.alphanumeric(),
    };
    let others: Vec<String> = (0..100)
        .map(|nth| (0..nth / 2).map(|_| character()).collect())
        .collect();
    assert_eq!(as_displayed(&others), as_text(&others));
}

#[derive(Resource)]
enum Any {
    ByUuid(ByUuid),
    ByText(ByText),
}

#[derive(Resource)]
#[resource(type = "t")]
struct ByUuid {
    id: Uuid,
}

#[derive(Resource)]
#[resource(type = "t")]
struct ByText {
    id: String,
}

#[test]
fn ids_are_the_same_only_if_their_texts_are() {
    let uuid = Uuid::from_u128(0x0123_4567_89ab_cdef_0123_4567_89ab_cdef);
    let text = uuid.to_string();
    let texts = [
        text.clone(),
        text.to_uppercase(),
        text.replace('f', "g"),
        text.replacen('-', "0", 1),
        uuid.simple().to_string(),
        "7".to_owned(),
        "07".to_owned(),
        "+7".to_owned(),
        u64::MAX.to_string(),
        (u128::from(u64::MAX) + 1).to_string(),
    ];

    let by_text = texts.iter().map(|id| Any::ByText(ByText { id: id.clone() }));
    let mut rows = vec![Any::ByUuid(ByUuid { id: uuid })];
    rows.extend(by_text.clone().chain(by_text));
    let expected = texts.map(|id| json!({"type": "t", "id": id}));
    assert_eq!(written(Document::many(&rows)), json!({"data": expected}));
}

struct Counted<'a>(u8, &'a Cell<usize>);

impl Display for Counted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.1.set(self.1.get() + 1);
        if self.0 == 0 {
            Err(fmt::Error)
        } else {
            write!(f, "no-{}", self.0)
        }
    }
}

#[derive(Resource)]
#[resource(type = "t")]
struct ByDisplay<'a> {
    id: Counted<'a>,
}

#[test]
fn a_resources_display_runs_once_for_its_identity_id_and_link() {
    let calls = Cell::new(0);
    let rows = [1, 2].map(|id| ByDisplay {
        id: Counted(id, &calls),
    });
    let resource = |id: &str| json!({"type": "t", "id": id, "links": {"self": format!("https://example.com/t/{id}")}});
    assert_eq!(
        written(Document::many(&rows).api(&Api::new().base_url("https://example.com"))),
        json!({"data": [resource("no-1"), resource("no-2")]})
    );
    assert_eq!(calls.get(), 2);
}

#[test]
fn a_display_that_fails_is_reported() {
    let calls = Cell::new(0);
    let rows = [1, 0].map(|id| ByDisplay {
        id: Counted(id, &calls),
    });
    let error = Document::many(&rows).to_vec().unwrap_err();
    assert_eq!(cause(error), "the `Display` of an id failed");
}

#[test]
fn a_numeric_id_of_any_length_is_written_whole_beside_names_of_any_length() {
    #[derive(Resource)]
    #[resource(type = "t")]
    struct Short {
        id: u64,
        #[resource(relationship = Short)]
        a: u64,
        #[resource(relationship = Short)]
        fits_in_two_copies_xyz: u64,
        #[resource(relationship = Long)]
        longer_than_any_two_copies_of_sixteen: u64,
    }
    #[derive(Resource)]
    #[resource(type = "seventeen-letters")]
    struct Long {
        id: u64,
    }
    let powers = (0..20).map(|power| 10_u64.pow(power));
    for id in powers
        .flat_map(|power| [power - 1, power, power + 1, power / 7 * 9])
        .chain([u64::MAX])
    {
        let row = Short {
            id,
            a: id,
            fits_in_two_copies_xyz: id,
            longer_than_any_two_copies_of_sixteen: id,
        };
        let (id, classic) = (id.to_string(), Api::new().format(Format::Classic));
        let to = |name: &str| json!({"data": {"type": name, "id": id}});
        let relationships = json!({"a": to("t"), "fitsInTwoCopiesXyz": to("t"), "longerThanAnyTwoCopiesOfSixteen": to("seventeen-letters")});
        assert_eq!(
            written(Document::one(&row)),
            json!({"data": {"type": "t", "id": id, "relationships": relationships}})
        );
        let body = Document::one(&row).api(&classic).to_vec().unwrap();
        let links = json!({"a": id, "fitsInTwoCopiesXyz": id, "longerThanAnyTwoCopiesOfSixteen": id});
        assert_eq!(
            serde_json::from_slice::<Value>(&body).unwrap(),
            json!({"t": {"id": id, "links": links}})
        );
    }
}
