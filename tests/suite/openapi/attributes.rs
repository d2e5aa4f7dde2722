//! The schemas of attributes, whatever their types.

use std::collections::BTreeMap;

use resourceful::openapi::{OpenApi, Route};
use resourceful::{Api, Resource, ResourceType};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::fleet::Ship;
use super::names;

fn schemas<T: ResourceType>() -> Value {
    let mut description = OpenApi::new(&Api::new(), "", "").routes::<T>(Route::ALL).to_value();
    serde_json::from_value::<utoipa::openapi::OpenApi>(description.clone()).unwrap();
    description["components"]["schemas"].take()
}

fn attributes(resource: &Value) -> &Value {
    &resource["properties"]["attributes"]["properties"]
}

fn any() -> Value {
    json!({"type": ["string", "number", "boolean", "array", "object", "null"], "additionalProperties": true})
}

fn reference(name: &str) -> Value {
    json!({"$ref": format!("#/components/schemas/{name}")})
}

#[test]
fn doc_comments_are_descriptions() {
    let ship = &schemas::<Ship>()["ShipResource"];
    assert_eq!(ship["description"], "A vessel of the fleet.\n\n  - or a boat");
    assert_eq!(
        attributes(ship)["name"],
        json!({"type": "string", "description": "As painted on the bow."})
    );
    assert_eq!(
        ship["properties"]["relationships"]["properties"]["port"]["description"],
        "Where it is registered."
    );
}

#[test]
fn read_only_is_only_in_responses_and_write_only_only_in_requests() {
    let schemas = schemas::<Ship>();
    assert_eq!(
        names(attributes(&schemas["ShipResource"])),
        ["launched", "motto", "name", "rig", "tonnage"]
    );
    for input in ["ShipCreate", "ShipPatch", "ShipReplace"] {
        assert_eq!(
            names(attributes(&schemas[input])),
            ["motto", "name", "rig", "signalCode", "tonnage"]
        );
    }
}

#[test]
fn a_type_with_no_schema_or_with_its_own_serializer_is_any_value() {
    #[derive(Serialize)]
    struct Opaque;

    fn as_text<S: serde::Serializer>(number: &u8, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(number)
    }

    #[derive(Resource)]
    #[resource(type = "logs")]
    struct Log {
        id: u8,
        opaque: Vec<Opaque>,
        free: Value,
        #[serde(serialize_with = "as_text")]
        page: u8,
    }

    let schemas = schemas::<Log>();
    assert_eq!(
        attributes(&schemas["LogResource"]),
        &json!({"opaque": any(), "free": any(), "page": any()})
    );
    assert_eq!(attributes(&schemas["LogPatch"])["page"]["type"], "integer");
}

#[test]
fn generic_borrowing_flattened_and_computed_fields_are_described() {
    #[derive(Resource)]
    #[resource(group)]
    struct Stamps {
        /// When it was made.
        made: bool,
    }

    #[derive(Resource)]
    #[resource(type = "holds")]
    struct Hold<'a, Free, Known: JsonSchema> {
        id: &'a str,
        label: &'a str,
        free: Free,
        known: Known,
        #[resource(flatten)]
        stamps: Stamps,
    }

    #[derive(Resource)]
    #[resource(type = "flags", computed(initial))]
    struct Flag<'a> {
        id: u8,
        #[resource(skip)]
        name: &'a str,
    }

    impl Flag<'_> {
        fn initial(&self) -> Option<&str> {
            self.name.get(..1)
        }
    }

    let made = json!({"type": "boolean", "description": "When it was made."});
    let expected = json!({"label": {"type": "string"}, "free": any(), "known": {"type": "boolean"}, "made": made});
    assert_eq!(
        attributes(&schemas::<Hold<'_, u8, bool>>()["Holdu8boolResource"]),
        &expected
    );
    assert_eq!(
        attributes(&schemas::<Flag<'_>>()["FlagResource"]),
        &json!({"initial": {"type": ["string", "null"]}})
    );
}

#[test]
fn a_type_that_differs_in_requests_has_a_second_schema_and_so_has_what_holds_it() {
    #[derive(Serialize, Deserialize, JsonSchema)]
    struct Size {
        #[serde(default)]
        beam: bool,
    }

    #[derive(Serialize, Deserialize, JsonSchema)]
    struct Hull {
        size: Size,
    }

    #[derive(Serialize, Deserialize, JsonSchema)]
    #[schemars(rename = "Deck/plan é")]
    struct Deck {
        below: BTreeMap<String, Deck>,
    }

    #[derive(Resource)]
    #[resource(type = "boats")]
    struct Boat {
        id: u8,
        hull: Hull,
        deck: Deck,
    }

    let schemas = schemas::<Boat>();
    let deck = reference("Deck_plan__");
    assert_eq!(
        attributes(&schemas["BoatResource"]),
        &json!({"hull": reference("Hull"), "deck": deck})
    );
    assert_eq!(
        attributes(&schemas["BoatCreate"]),
        &json!({"hull": reference("HullInput"), "deck": deck})
    );
    assert_eq!(schemas["HullInput"]["properties"]["size"], reference("SizeInput"));
    assert_eq!(
        (&schemas["Size"]["required"], &schemas["SizeInput"]["required"]),
        (&json!(["beam"]), &Value::Null)
    );
    assert_eq!(
        schemas["Deck_plan__"]["properties"]["below"]["additionalProperties"],
        deck
    );
}

#[test]
fn types_with_one_name_keep_their_own_schemas() {
    #[derive(Serialize, JsonSchema)]
    struct ErrorObject {
        fatal: bool,
    }

    #[derive(Resource)]
    #[resource(type = "ships")]
    struct Ship {
        id: u64,
        fault: ErrorObject,
        #[resource(relationship)]
        full: super::fleet::Ship,
    }

    let schemas = schemas::<Ship>();
    assert_eq!(
        attributes(&schemas["ShipResource"]),
        &json!({"fault": reference("ErrorObject2")})
    );
    assert_eq!(
        names(attributes(&schemas["ShipResource2"])),
        ["launched", "motto", "name", "rig", "tonnage"]
    );
    assert_eq!(names(&schemas["ErrorObject2"]["properties"]), ["fatal"]);
}

#[test]
fn only_a_plain_id_has_a_pattern() {
    #[derive(Serialize, Deserialize)]
    struct Key(u64);

    impl std::fmt::Display for Key {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            write!(f, "key_{}", self.0)
        }
    }

    #[derive(Resource)]
    #[resource(type = "locks")]
    struct Lock<Id> {
        id: Id,
    }

    let id = |schemas: Value, name: &str| schemas[name]["properties"]["id"].clone();
    assert_eq!(id(schemas::<Lock<Key>>(), "LockKeyResource"), json!({"type": "string"}));
    assert_eq!(
        id(schemas::<Lock<i32>>(), "Locki32Resource"),
        json!({"type": "string", "pattern": "^-?[0-9]+$"})
    );
    assert_eq!(
        id(schemas::<Lock<uuid::Uuid>>(), "LockUuidResource"),
        json!({"type": "string", "format": "uuid"})
    );
}
