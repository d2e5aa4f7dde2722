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

#[test]
fn decimals_bytes_times_and_types_known_only_by_serde_have_their_type_and_format() {
    #[derive(Serialize, Deserialize)]
    enum Size {
        #[serde(alias = "S")]
        Small,
        Large,
    }

    #[derive(Serialize, Deserialize)]
    struct Due(#[serde(with = "time::serde::rfc3339")] time::OffsetDateTime);

    #[derive(Serialize, Deserialize)]
    struct Price(rust_decimal::Decimal);

    #[derive(Serialize, Deserialize, JsonSchema)]
    struct Total {
        sum: bigdecimal::BigDecimal,
    }

    /// It is read from text, and written as an object.
    #[derive(Serialize, Deserialize)]
    #[serde(from = "String")]
    struct Lopsided {
        text: String,
    }

    impl From<String> for Lopsided {
        fn from(text: String) -> Self {
            Self { text }
        }
    }

    #[derive(Resource)]
    #[resource(type = "rows", create = NewRow, rename_all = "snake_case")]
    struct Row {
        id: u8,
        decimal: rust_decimal::Decimal,
        price: Option<Price>,
        total: Total,
        buffer: serde_bytes::ByteBuf,
        #[serde(with = "serde_bytes")]
        bytes: Vec<u8>,
        instant: jiff::Timestamp,
        local: jiff::civil::DateTime,
        days: Vec<jiff::civil::Date>,
        hour: Option<jiff::civil::Time>,
        span: jiff::Span,
        day: time::Date,
        plain: time::OffsetDateTime,
        #[serde(with = "time::serde::rfc3339::option")]
        seen: Option<time::OffsetDateTime>,
        #[serde(with = "time::serde::timestamp")]
        seconds: time::OffsetDateTime,
        #[serde(with = "chrono::serde::ts_milliseconds")]
        millis: chrono::DateTime<chrono::Utc>,
        due: Due,
        sizes: Vec<Size>,
        url: url::Url,
        lopsided: Lopsided,
    }

    let text = |format: &str| json!({"type": "string", "format": format});
    let list = |items: Value| json!({"type": "array", "items": items});
    let nullable = |schema: Value| json!({"anyOf": [schema, {"type": "null"}]});
    let pattern = r"^-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?$";
    let decimal = json!({"type": "string", "format": "decimal", "pattern": pattern});
    let (byte, count) = (
        json!({"type": "integer", "minimum": 0, "maximum": 255}),
        json!({"type": "integer", "format": "int64"}),
    );
    // A feature of the time crate decides how its types are written.
    let (day, plain) = match json!(time::Date::MIN).is_string() {
        true => (text("date"), json!({"type": "string"})),
        false => (list(json!({"type": "integer"})), list(json!({"type": "integer"}))),
    };
    let epoch = time::OffsetDateTime::UNIX_EPOCH;
    let expected = json!({
        "decimal": decimal, "price": nullable(decimal.clone()), "total": reference("Total"),
        "buffer": list(byte.clone()), "bytes": list(byte),
        "instant": text("date-time"), "local": text("partial-date-time"), "days": list(text("date")),
        "hour": nullable(text("partial-time")), "span": text("duration"), "day": day, "plain": plain,
        "seen": nullable(text("date-time")), "seconds": count, "millis": count, "due": text("date-time"),
        "sizes": list(json!({"type": "string", "enum": ["Small", "Large"]})), "url": text("uri"), "lopsided": any(),
    });
    let description = OpenApi::new(&Api::new(), "", "").routes::<Row>(Route::ALL).to_value();
    let schemas = schemas::<Row>();
    assert_eq!(attributes(&schemas["RowResource"]), &expected);
    assert_eq!(schemas["Total"]["properties"]["sum"], decimal);
    assert_eq!(attributes(&schemas["RowCreate"])["seen"], expected["seen"]);

    // What is really read and written meets them.
    let sent = json!({"type": "rows", "attributes": {
        "decimal": "9.50", "price": null, "total": {"sum": "1E-20"}, "buffer": [0, 255], "bytes": [1],
        "instant": "2030-01-02T03:04:05.5Z", "local": "2030-01-02T03:04:05", "days": ["2030-01-02"], "hour": "03:04:05",
        "span": "P2D", "day": epoch.date(), "plain": epoch, "seen": "2030-01-02T03:04:05+01:00",
        "seconds": 7, "millis": 7, "due": "2030-01-02T03:04:05Z", "sizes": ["Small"], "url": "mailto:ada", "lopsided": "a",
    }});
    let new: NewRow = resourceful::from_slice(json!({"data": sent}).to_string().as_bytes()).unwrap();
    let written: Value = serde_json::from_slice(&resourceful::Document::request(&new).to_vec().unwrap()).unwrap();
    for resource in [&sent, &written["data"]] {
        super::validator(&description, &schemas["RowCreate"])
            .validate(resource)
            .unwrap();
    }
}
