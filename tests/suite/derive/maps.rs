//! A flattened map gives attributes that are known only at run time.

use std::collections::{BTreeMap, HashMap};
use std::error::Error as _;

use resourceful::openapi::{OpenApi, Route};
use resourceful::sql::{Dialect, sea_query1::Sql};
use resourceful::{Api, Document, Error, Format, FromResource, Resource, Submitted};
use serde_json::{Map, Value, json};

use super::data;

const FORMATS: [Format; 5] = [
    Format::JsonApi,
    Format::Flat,
    Format::Classic,
    Format::JSend,
    Format::Jarspec,
];

#[derive(Clone, Debug, PartialEq, Resource, FromResource)]
#[resource(type = "items", create = NewItem, patch = ItemPatch, input(derive(Debug, PartialEq)))]
struct Item {
    id: u32,
    name: String,
    #[serde(flatten)]
    extra: BTreeMap<String, i32>,
    #[resource(relationship = Item)]
    parent: Option<u32>,
}

fn entries(entries: &[(&str, i32)]) -> BTreeMap<String, i32> {
    entries.iter().map(|(key, value)| ((*key).to_owned(), *value)).collect()
}

fn item(extra: &[(&str, i32)]) -> Item {
    Item {
        id: 1,
        name: "Box".into(),
        extra: entries(extra),
        parent: Some(2),
    }
}

fn create(api: &Api, attributes: Value) -> Result<NewItem, Error> {
    api.from_slice(
        json!({"data": {"type": "items", "attributes": attributes}})
            .to_string()
            .as_bytes(),
    )
}

fn attributes(api: &Api, query: &str) -> Value {
    let (item, query) = (item(&[("a", 1), ("b", 2)]), api.query(query).unwrap());
    json!(Document::one(&item).query(&query))["data"]["attributes"].take()
}

#[test]
fn entries_go_round_in_every_format() {
    let item = item(&[("größe", 1), ("two words", 2)]);
    assert_eq!(
        data(&item)["attributes"],
        json!({"name": "Box", "größe": 1, "two words": 2})
    );

    let new = NewItem {
        name: "Box".into(),
        extra: item.extra.clone(),
        parent: None,
    };
    for format in FORMATS {
        let api = Api::new().format(format).base_url("https://example.com");
        let response = Document::one(&item).api(&api).to_vec().unwrap();
        assert_eq!(api.from_slice::<Item>(&response).unwrap(), item, "{format}");
        let request = Document::request(&new).api(&api).to_vec().unwrap();
        assert_eq!(api.from_slice::<NewItem>(&request).unwrap(), new, "{format}");
    }
}

#[test]
fn any_map_will_do_even_inside_a_group() {
    #[derive(Debug, PartialEq, Resource, FromResource)]
    #[resource(group)]
    struct Years {
        #[resource(flatten)]
        by_year: HashMap<u16, bool>,
    }

    #[derive(Debug, PartialEq, Resource, FromResource)]
    #[resource(type = "a")]
    struct Grouped {
        id: u32,
        #[resource(flatten)]
        years: Years,
    }

    #[derive(Resource)]
    #[resource(type = "b")]
    struct Open {
        id: u32,
        #[serde(flatten)]
        rest: Map<String, Value>,
    }

    let grouped = Grouped {
        id: 1,
        years: Years {
            by_year: [(1999, true)].into(),
        },
    };
    assert_eq!(data(&grouped)["attributes"], json!({"1999": true}));
    let written = Document::one(&grouped).to_vec().unwrap();
    assert_eq!(resourceful::from_slice::<Grouped>(&written).unwrap(), grouped);

    let rest = json!({"deep": {"a": [null]}, "text": "\"\n"});
    assert_eq!(
        data(&Open {
            id: 1,
            rest: rest.as_object().unwrap().clone()
        })["attributes"],
        rest
    );
    assert_eq!(
        data(&Open {
            id: 1,
            rest: Map::new()
        }),
        json!({"type": "b", "id": "1"})
    );
}

#[test]
fn a_fieldset_selects_entries() {
    let api = Api::new();
    assert_eq!(attributes(&api, "fields[items]=b,absent"), json!({"b": 2}));
    assert_eq!(attributes(&api, "fields[items]=name"), json!({"name": "Box"}));
    assert_eq!(api.query::<Item>("fields[items]=a+b%2B").unwrap_err().status(), 400);
    let query = api.query::<Item>("fields[items]=name,b").unwrap();
    assert_eq!(query.other_fields("items").collect::<Vec<_>>(), ["b"]);
}

#[test]
fn a_hidden_entry_is_unknown_everywhere() {
    let api = Api::new().hide::<Item>("a").unwrap();
    assert_eq!(attributes(&api, ""), json!({"name": "Box", "b": 2}));
    assert_eq!(api.query::<Item>("fields[items]=a").unwrap_err().status(), 400);
    assert_eq!(create(&api, json!({"name": "", "a": 1})).unwrap_err().status(), 400);

    let api = Api::new().hide::<Item>("*").unwrap();
    assert_eq!(attributes(&api, ""), json!({"name": "Box"}));
    assert_eq!(api.query::<Item>("fields[items]=b").unwrap_err().status(), 400);
    assert_eq!(create(&api, json!({"name": "", "b": 1})).unwrap_err().status(), 400);
}

#[test]
fn a_hidden_field_does_not_come_in_by_the_map() {
    let api = Api::new().hide::<Item>("parent").unwrap();
    assert_eq!(
        create(&api, json!({"name": "", "parent": 1})).unwrap_err().status(),
        400
    );
    assert_eq!(api.query::<Item>("fields[items]=parent").unwrap_err().status(), 400);
}

#[test]
fn a_key_that_cannot_be_an_attribute_is_never_written() {
    let cases = ["name", "parent", "id", "type", "", "a+b", "-a"].map(|key| (Format::JsonApi, key));
    for (format, key) in cases
        .into_iter()
        .chain([(Format::Flat, "meta"), (Format::Classic, "links")])
    {
        let api = Api::new().format(format);
        let error = Document::one(&item(&[(key, 1)])).api(&api).to_vec().unwrap_err();
        assert_eq!(error.status(), 500);
        assert!(
            error
                .source()
                .unwrap()
                .to_string()
                .contains(&format!("the key \"{key}\""))
        );
    }
}

#[test]
fn each_bad_entry_of_a_request_has_its_pointer() {
    for (key, value, status) in [
        ("a+b", json!(1), 400),
        ("id", json!(1), 400),
        ("parent", json!(1), 400),
        ("a", json!("x"), 422),
    ] {
        let error = create(&Api::new(), json!({"name": "", key: value})).unwrap_err();
        let pointer = error.objects()[0].source.clone().unwrap().pointer.unwrap();
        assert_eq!(
            (error.status().as_u16(), pointer),
            (status, format!("/data/attributes/{key}"))
        );
    }
}

#[test]
fn a_patch_sets_the_entries_that_it_has() {
    let body = br#"{"data": {"type": "items", "id": "1", "attributes": {"b": 3, "c": 4, "@note": 0}}}"#;
    let mut patched = item(&[("a", 1), ("b", 2)]);
    assert_eq!(
        resourceful::from_slice::<ItemPatch>(body).unwrap().apply(&mut patched),
        None
    );
    assert_eq!(patched, item(&[("a", 1), ("b", 3), ("c", 4)]));
}

#[test]
fn a_rule_on_the_entries_points_at_one() {
    #[derive(Debug, serde::Serialize, serde::Deserialize, garde::Validate)]
    struct Size {
        #[garde(range(min = 1))]
        width: u8,
    }

    #[derive(Resource)]
    #[resource(type = "boxes", create = NewCrate, validate = garde)]
    struct Crate {
        id: u32,
        #[serde(flatten)]
        #[garde(dive)]
        sizes: BTreeMap<String, Size>,
    }

    let new = NewCrate {
        sizes: [("inner".to_owned(), Size { width: 0 })].into(),
    };
    assert_eq!(
        Api::new().validate(&new).unwrap_err().to_string(),
        "422 Unprocessable Entity: lower than 1 (at /data/attributes/inner/width)"
    );
}

#[test]
fn openapi_admits_entries_of_the_maps_type() {
    for format in [Format::JsonApi, Format::Flat, Format::Classic] {
        let api = Api::new().format(format);
        let description = OpenApi::new(&api, "Items", "1").routes::<Item>(Route::ALL).to_value();
        let media = description["paths"]["/items"]["post"]["requestBody"]["content"]
            .as_object()
            .unwrap();
        let mut schema = media.values().next().unwrap()["schema"].clone();
        schema["components"] = description["components"].clone();

        let new = NewItem {
            name: "Box".into(),
            extra: entries(&[("a", 12345)]),
            parent: None,
        };
        let good = Document::request(&new).api(&api).to_string().unwrap();
        let is_valid = |text: &str| jsonschema::is_valid(&schema, &serde_json::from_str(text).unwrap());
        assert!(is_valid(&good), "{format}");
        assert!(!is_valid(&good.replace("12345", "\"x\"")), "{format}");

        let parameters = description["paths"]["/items"]["get"]["parameters"].as_array().unwrap();
        let fieldset = parameters.iter().find(|it| it["name"] == "fields[items]").unwrap();
        assert!(
            jsonschema::is_valid(&fieldset["schema"], &json!(["name", "a"])),
            "{format}"
        );
    }
}

#[test]
fn an_entry_counts_as_sent_and_is_no_leftover() {
    let body = br#"{"data": {"type": "items", "id": "1", "attributes": {"name": "", "a": 1, "Name": 2}}}"#;
    let patch: Submitted<ItemPatch> = resourceful::from_slice(body).unwrap();
    assert_eq!(patch.fields().collect::<Vec<_>>(), ["name", "a", "Name"]);
    assert_eq!(patch.pointer("a"), Some("/data/attributes/a"));

    let strict: Item = Api::new().strict_responses(true).from_slice(body).unwrap();
    assert_eq!(strict.extra, entries(&[("Name", 2), ("a", 1)]));
}

#[test]
fn the_name_of_the_whole_map_is_no_attribute() {
    assert_eq!(
        create(&Api::new(), json!({"name": "", "*": 1})).unwrap_err().status(),
        400
    );
    assert_eq!(Api::new().query::<Item>("fields[items]=*").unwrap_err().status(), 400);
}

#[test]
fn a_key_that_a_map_writes_twice_is_refused() {
    #[derive(Eq, Ord, PartialEq, PartialOrd, serde::Serialize)]
    #[serde(untagged)]
    enum Key {
        Number(u8),
        Text(&'static str),
    }

    #[derive(Resource)]
    #[resource(type = "twice")]
    struct Twice {
        id: u32,
        #[serde(flatten)]
        rest: BTreeMap<Key, u8>,
    }

    let rest = [(Key::Number(1), 1), (Key::Text("1"), 2)].into();
    let error = Document::one(&Twice { id: 1, rest }).to_vec().unwrap_err();
    assert!(error.source().unwrap().to_string().ends_with("it is there twice"));
}

#[test]
fn sql_refuses_a_map_that_it_would_have_to_store() {
    let sql = Sql::new(&Api::new(), Dialect::Sqlite);
    let cause = sql.check::<Item>().unwrap_err().source().unwrap().to_string();
    assert!(cause.starts_with("items flattens a map"), "{cause}");
}
