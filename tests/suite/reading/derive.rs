//! What the annotations mean to reading.

use std::collections::BTreeMap;
use std::fmt;

use resourceful::model::Link;
use resourceful::{Api, Document, FromResource, Ref, Resource, from_slice};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::fleet::{faults, lines, read};

mod hex {
    use serde::de::{Deserialize, Deserializer, Error};

    pub fn serialize<S: serde::Serializer>(value: &u32, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{value:x}"))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
        u32::from_str_radix(<&str>::deserialize(deserializer)?, 16).map_err(D::Error::custom)
    }
}

/// Deliberately not `Serialize`.
#[derive(Debug, Default, PartialEq, Deserialize)]
struct Password(String);

#[derive(Debug, PartialEq, Resource, FromResource)]
#[resource(type = "users", create = NewUser, patch = UserPatch, input(derive(Debug, PartialEq)))]
struct User {
    id: u64,
    #[serde(alias = "login")]
    name: String,
    #[serde(with = "hex")]
    colour: u32,
    #[serde(default = "Self::usual_level")]
    level: u8,
    #[serde(skip_deserializing)]
    score: u8,
    #[serde(skip)]
    cache: Vec<u8>,
    #[resource(write_only)]
    password: Password,
    #[resource(relationship, read_only)]
    mentor: Option<Ref<Self>>,
}

impl User {
    fn usual_level() -> u8 {
        3
    }
}

fn user(attributes: Value) -> Value {
    json!({"data": {"type": "users", "id": "1", "attributes": attributes}})
}

#[test]
fn serde_attributes_are_honoured_in_a_response() {
    assert_eq!(
        read::<User>(&user(json!({"login": "ada", "colour": "ff", "score": 9, "cache": [1]}))).unwrap(),
        User {
            id: 1,
            name: "ada".into(),
            colour: 255,
            level: 3,
            score: 0,
            cache: vec![],
            password: Password::default(),
            mentor: None
        }
    );
}

#[test]
fn serde_attributes_are_honoured_in_a_request() {
    let body = user(json!({"login": "ada", "colour": "ff", "score": 9, "password": "sesame"})).to_string();
    let new: NewUser = Api::new().from_slice_at(1, body.as_bytes()).unwrap();
    assert_eq!(
        new,
        NewUser {
            name: "ada".into(),
            colour: 255,
            level: 3,
            password: Password("sesame".into())
        }
    );
    assert_eq!(Document::request(&new).to_vec().unwrap_err().status(), 500);

    let patch: UserPatch = read(&user(json!({"colour": "a"}))).unwrap();
    assert_eq!(
        patch,
        UserPatch {
            id: 1,
            name: None,
            colour: Some(10),
            level: None,
            password: None
        }
    );
    assert_eq!(json!(Document::request(&patch)), user(json!({"colour": "a"})));
    assert_eq!(
        faults::<UserPatch>(&user(json!({"cache": [], "colour": "x", "login": "a", "name": "b"}))),
        [
            r#"400 /data/attributes/cache: Type "users" has no attribute "cache". Valid names are: name, colour, level, password."#,
            r#"400 /data/attributes/name: The field "name" is given twice, under two of its names."#,
            r#"422 /data/attributes/colour: The attribute "colour" is not valid: invalid digit found in string."#,
        ]
    );
    assert_eq!(
        lines(Api::new().linkage::<User>("mentor", b"{}")),
        [r#"403 -: The relationship "mentor" is read-only."#]
    );
}

#[test]
fn a_default_on_the_struct_fills_a_sparse_response() {
    #[derive(Debug, PartialEq, FromResource)]
    #[resource(type = "users", client)]
    #[serde(default)]
    struct Sparse {
        name: String,
        level: u8,
    }
    impl Default for Sparse {
        fn default() -> Self {
            Self {
                name: "nobody".into(),
                level: 3,
            }
        }
    }
    assert_eq!(
        read::<Sparse>(&user(json!({"level": 1}))).unwrap(),
        Sparse {
            name: "nobody".into(),
            level: 1
        }
    );
}

#[test]
fn groups_are_read_and_patched_field_by_field() {
    #[derive(Debug, PartialEq, Resource, FromResource)]
    #[resource(group)]
    struct Stamps {
        created_at: u32,
    }
    #[derive(Debug, PartialEq, Resource, FromResource)]
    #[resource(group, create = NewAddress, patch = AddressPatch, input(derive(Debug, PartialEq)))]
    struct Address {
        #[serde(alias = "town")]
        city: String,
        street: Option<String>,
    }
    #[derive(Debug, PartialEq, Resource, FromResource)]
    #[resource(type = "users", create = NewResident, patch = ResidentPatch, input(derive(Debug, PartialEq)))]
    struct Resident {
        id: u64,
        #[resource(flatten, read_only)]
        stamps: Stamps,
        #[resource(flatten)]
        address: Address,
        name: String,
    }
    let document = user(json!({"town": "Oslo", "createdAt": 5, "name": "Ada"}));
    let mut ada: Resident = read(&document).unwrap();
    assert_eq!(
        (&ada.stamps, &ada.address),
        (
            &Stamps { created_at: 5 },
            &Address {
                city: "Oslo".into(),
                street: None
            }
        )
    );
    let new: NewResident = Api::new().from_slice_at(1, document.to_string().as_bytes()).unwrap();
    assert_eq!(
        new,
        NewResident {
            address: NewAddress {
                city: "Oslo".into(),
                street: None
            },
            name: "Ada".into()
        }
    );

    let patch: ResidentPatch = read(&user(json!({"street": "Quay", "createdAt": 6}))).unwrap();
    assert_eq!(json!(Document::request(&patch)), user(json!({"street": "Quay"})));
    assert_eq!(patch.apply(&mut ada), None);
    assert_eq!(
        (ada.stamps.created_at, ada.address),
        (
            5,
            Address {
                city: "Oslo".into(),
                street: Some("Quay".into())
            }
        )
    );
}

#[test]
fn a_client_reads_meta_links_and_names_that_the_specification_forbids() {
    #[derive(Debug, PartialEq, FromResource)]
    #[resource(type = "routes", client)]
    struct Route {
        id: Option<String>,
        r#type: u8,
        #[resource(meta)]
        rank: u8,
        #[resource(link, rename = "self")]
        url: String,
        #[resource(link)]
        map: Option<Link>,
        #[resource(link)]
        other: Option<String>,
        #[resource(relationship = Route)]
        branches: Option<Vec<String>>,
        #[resource(meta_of = branches)]
        count: u8,
    }
    let document = json!({"data": {
        "type": "routes", "attributes": {"type": 3}, "meta": {"rank": 1}, "relationships": {"branches": {"meta": {"count": 2}}},
        "links": {"self": {"href": "/routes/66"}, "map": "/map", "other": null},
    }});
    assert_eq!(
        read::<Route>(&document).unwrap(),
        Route {
            id: None,
            r#type: 3,
            rank: 1,
            url: "/routes/66".into(),
            map: Some("/map".into()),
            other: None,
            branches: None,
            count: 2
        }
    );
}

#[test]
fn an_id_is_parsed_by_from_str_or_by_deserialize() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Serial(u32);
    impl fmt::Display for Serial {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            self.0.fmt(f)
        }
    }
    #[derive(Debug, PartialEq, Resource, FromResource)]
    #[resource(type = "users", patch = KeyedPatch)]
    struct Keyed<I> {
        #[resource(id)]
        key: I,
    }
    #[derive(Debug, PartialEq, Resource, FromResource)]
    #[resource(type = "users")]
    struct Numbered {
        id: Serial,
    }
    assert_eq!(read::<Numbered>(&user(json!({}))).unwrap().id, Serial(1));
    assert_eq!(read::<KeyedPatch<i8>>(&user(json!({}))).unwrap().id, 1);
    let nil = json!({"data": {"type": "users", "id": uuid::Uuid::nil().to_string()}});
    assert_eq!(read::<Keyed<uuid::Uuid>>(&nil).unwrap().key, uuid::Uuid::nil());
    let simple = json!({"data": {"type": "users", "id": "0".repeat(32)}});
    assert_eq!(read::<Keyed<uuid::Uuid>>(&simple).unwrap_err().status(), 422);
}

#[test]
fn generic_and_recursive_types_are_read() {
    #[derive(Debug, PartialEq, Resource, FromResource)]
    #[resource(type = "users", create = NewNode, patch = NodePatch)]
    struct Node<T, R> {
        id: u64,
        value: T,
        #[resource(relationship)]
        children: Vec<Self>,
        #[resource(relationship)]
        owner: Option<R>,
    }
    let mut document = user(json!({"value": [1]}));
    document["data"]["relationships"] = json!({"children": {"data": []}});
    let mut node: Node<[u8; 1], User> = read(&document).unwrap();
    assert_eq!(
        node,
        Node {
            id: 1,
            value: [1],
            children: vec![],
            owner: None
        }
    );
    assert!(
        read::<NodePatch<_, _>>(&user(json!({"value": [2]})))
            .unwrap()
            .apply(&mut node)
            .is_none()
    );
    assert_eq!(node.value, [2]);
}

#[derive(Debug, FromResource)]
#[resource(type = "users", client)]
struct Holder<T> {
    value: T,
}

fn attribute<T: serde::de::DeserializeOwned>(text: &str) -> resourceful::Result<T> {
    let document = format!(r#"{{"data":{{"type":"users","attributes":{{"value":{text}}}}}}}"#);
    from_slice::<Holder<T>>(document.as_bytes()).map(|holder| holder.value)
}

#[test]
fn any_attribute_is_read_as_serde_json_reads_it() {
    #[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
    enum External {
        Unit,
        New(u8),
        Pair(u8, u8),
        Named { a: () },
    }
    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(tag = "kind")]
    enum Internal {
        A {
            #[serde(flatten)]
            rest: BTreeMap<String, f64>,
        },
    }
    #[track_caller]
    fn same<T: serde::de::DeserializeOwned + PartialEq + fmt::Debug>(texts: &[&str]) {
        for text in texts {
            assert_eq!(
                attribute::<T>(text).ok(),
                serde_json::from_str::<T>(text).ok(),
                "{text}"
            );
        }
    }
    let numbers = [
        "0",
        "-0",
        "-1",
        "1.0",
        "1e2",
        "0.1",
        "256",
        "18446744073709551616",
        "-9223372036854775809",
        "1e999",
        "\"1\"",
        "null",
    ];
    same::<u8>(&numbers);
    same::<i64>(&numbers);
    same::<f64>(&numbers);
    same::<Option<u128>>(&numbers);
    same::<Value>(&numbers);
    same::<External>(&[
        r#""Unit""#,
        r#"{"Unit":null}"#,
        r#"{"New":1}"#,
        r#"{"Pair":[1,2]}"#,
        r#"{"Named":{"a":null}}"#,
        r#""New""#,
        "{}",
        r#"{"New":1,"Unit":null}"#,
    ]);
    same::<Internal>(&[r#"{"x":1.5,"kind":"A"}"#, r#"{"kind":"B"}"#]);
    same::<(char, bool)>(&[r#"["é",true]"#, r#"["é"]"#, r#"["é",true,1]"#]);
    same::<BTreeMap<i128, u8>>(&[
        r#"{"-1":1,"18446744073709551616":2}"#,
        r#"{"01":1}"#,
        r#"{" 1":1}"#,
        r#"{"a":1}"#,
    ]);
    same::<BTreeMap<External, u8>>(&[r#"{"Unit":1}"#]);
    same::<BTreeMap<bool, u8>>(&[r#"{"true":1}"#, r#"{"1":1}"#]);
    assert_eq!(
        attribute::<Box<RawValue>>("[ 1.50, {\"a]\": [ ] } ]").unwrap().get(),
        "[ 1.50, {\"a]\": [ ] } ]"
    );
    assert_eq!(attribute::<BTreeMap<String, u8>>("[]").unwrap(), BTreeMap::new());
}

#[test]
fn a_fault_inside_an_attribute_points_inside_it() {
    assert_eq!(
        lines(attribute::<BTreeMap<String, Vec<u8>>>(r#"{"a~b": [1, 300]}"#)),
        [r#"422 /data/attributes/value/a~0b/1: The attribute "value" is not valid: expected u8, found integer `300`."#]
    );
    assert_eq!(
        lines(attribute::<f32>("1e39")),
        [r#"422 /data/attributes/value: The attribute "value" is not valid: the number is out of range."#]
    );
}

#[deny(warnings, clippy::pedantic)]
#[allow(dead_code)]
mod shadowed {
    struct Option;
    struct Result;
    struct Some;
    struct None;
    struct Ok;
    struct Err;
    struct Default;
    mod core {}

    macro_rules! declare {
        ($name:ident, $ty:ty) => {
            #[derive(resourceful::Resource, resourceful::FromResource)]
            #[resource(type = "things", create = NewThing, patch = ThingPatch)]
            pub struct $name {
                pub id: u64,
                pub r#ref: $ty,
                pub target: $ty,
                #[resource(relationship)]
                pub others: resourceful::Lazy<Vec<$name>>,
            }
        };
    }

    declare!(Thing, std::option::Option<u8>);
}

#[test]
fn generated_code_needs_nothing_from_the_prelude() {
    let new: shadowed::NewThing = read(&json!({"data": {"type": "things", "attributes": {"ref": 1}}})).unwrap();
    assert_eq!((new.r#ref, new.target), (Some(1), None));
}
