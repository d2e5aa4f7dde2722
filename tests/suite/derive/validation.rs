//! The rules of `validator` and `garde` reach both inputs, and their errors point at wire names.

use std::collections::BTreeMap;

use resourceful::{Api, Document, Error, Format, FromDocument, Input, Lazy, Resource};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

const FORMATS: [Format; 5] = [
    Format::JsonApi,
    Format::Flat,
    Format::Classic,
    Format::JSend,
    Format::Jarspec,
];

#[derive(Resource)]
#[resource(type = "tags")]
struct Tag {
    id: u32,
}

fn pointers(error: &Error) -> Vec<String> {
    assert_eq!(error.status(), 422, "{error}");
    let sources = error.objects().iter().map(|object| object.source.clone().unwrap());
    sources.map(|source| source.pointer.unwrap()).collect()
}

/// The pointers of the faults in these attributes, from inside `attributes`.
fn faults<I: Input + FromDocument>(attributes: Value) -> Vec<String> {
    let body = json!({"data": {"type": "customers", "id": "1", "attributes": attributes}});
    let input: I = Api::new().from_slice_at(1, body.to_string().as_bytes()).unwrap();
    let found = Api::new().validate(&input).err().map(|error| pointers(&error));
    let inside = |pointer: &String| pointer.strip_prefix("/data/attributes/").unwrap().to_owned();
    found.unwrap_or_default().iter().map(inside).collect()
}

fn customer(changes: Value) -> Value {
    let mut attributes = json!({"fullName": "Ada", "phone": "12345", "quantity": 2, "nick-name": "ada"});
    attributes
        .as_object_mut()
        .unwrap()
        .extend(changes.as_object().unwrap().clone());
    attributes
}

/// The same tests for the types of each crate.
macro_rules! behaves {
    () => {
        #[test]
        fn a_valid_create_and_an_empty_patch_pass() {
            assert_eq!(faults::<NewCustomer>(customer(json!({}))), [""; 0]);
            assert_eq!(faults::<CustomerPatch>(json!({})), [""; 0]);
            assert_eq!(faults::<CustomerPatch>(json!({"address": null, "age": null})), [""; 0]);
        }

        #[test]
        fn each_rule_reaches_both_inputs() {
            let cases = [
                (json!({"fullName": ""}), "fullName"),
                (json!({"phone": "1"}), "phone"),
                (json!({"phone": null}), "phone"),
                (json!({"quantity": 0}), "quantity"),
                (json!({"quantity": 3}), "quantity"),
                (json!({"age": 201}), "age"),
                (json!({"ref": "long"}), "ref"),
                (json!({"nick-name": ""}), "nick-name"),
                (json!({"password": "a", "again": "b"}), "password"),
                (json!({"password": "a"}), "password"),
            ];
            for (sent, pointer) in cases {
                assert_eq!(faults::<NewCustomer>(customer(sent.clone())), [pointer]);
                assert_eq!(faults::<CustomerPatch>(sent), [pointer]);
            }
        }

        #[test]
        fn pointers_go_into_nested_values_by_wire_name() {
            let good = json!({"streetName": "High", "town": "Ely", "postcode": "1234"});
            let bad = json!({"streetName": "", "town": "", "postcode": ""});
            let sent = json!({"address": bad, "earlier": [good, bad], "named": {"a": good, "b/c.d": bad}});
            let mut expected = Vec::new();
            for place in ["address", "earlier/1", "named/b~1c.d"] {
                expected.extend(["postcode", "streetName", "town"].map(|name| format!("{place}/{name}")));
            }

            for mut found in [faults::<NewCustomer>(customer(sent.clone())), faults::<CustomerPatch>(sent)] {
                found.sort();
                assert_eq!(found, expected);
            }
        }

        #[test]
        fn pointers_exist_in_the_request_in_every_format() {
            let sent = json!({"fullName": "", "address": {"streetName": "", "town": "Ely", "postcode": "1234"}});
            let body = json!({"data": {"type": "customers", "attributes": customer(sent),
                "relationships": {"tags": {"data": []}}}});
            let new: NewCustomer = resourceful::from_slice(body.to_string().as_bytes()).unwrap();

            for format in FORMATS {
                let api = Api::new().format(format);
                let request = Document::request(&new).api(&api).to_vec().unwrap();
                let request: Value = serde_json::from_slice(&request).unwrap();
                let found = pointers(&api.validate(&new).unwrap_err());
                let values: Vec<_> = found.iter().map(|at| request.pointer(at).unwrap().clone()).collect();
                let tags = if found[2].contains("relationships") { json!({"data": []}) } else { json!([]) };
                assert_eq!(values, [json!(""), json!(""), tags], "{format:?}");
            }
        }

        #[test]
        fn a_hidden_field_is_not_named() {
            let api = Api::new().hide::<Customer>("phone").unwrap();
            let body = json!({"data": {"type": "customers",
                "attributes": {"fullName": "Ada", "quantity": 2, "nick-name": "ada"}}});
            let new: NewCustomer = api.from_slice(body.to_string().as_bytes()).unwrap();
            assert_eq!(
                api.validate(&new).unwrap_err().to_string(),
                "403 Forbidden: Type \"customers\" requires a field that is not open to you."
            );
        }
    };
}

#[derive(Debug, Serialize, Deserialize, validator::Validate, garde::Validate)]
#[serde(rename_all = "camelCase")]
struct Address {
    #[validate(length(min = 1))]
    #[garde(length(min = 1))]
    street_name: String,
    #[serde(default, rename = "flat", skip_serializing_if = "Option::is_none")]
    #[garde(skip)]
    apartment: Option<String>,
    #[serde(rename = "town")]
    #[validate(length(min = 1))]
    #[garde(length(min = 1))]
    city: String,
    #[serde(rename = "postcode")]
    #[validate(length(min = 4, max = 10))]
    #[garde(length(min = 4, max = 10))]
    zip: String,
}

mod with_validator {
    use validator::{Validate, ValidateArgs, ValidationError};

    use super::*;

    fn even(number: i32) -> Result<(), ValidationError> {
        if number % 2 == 0 {
            Ok(())
        } else {
            Err(ValidationError::new("odd"))
        }
    }

    #[derive(Resource)]
    #[resource(group, create = NewProfile, patch = ProfilePatch, validate = validator)]
    struct Profile {
        #[resource(rename = "nick-name")]
        #[validate(length(min = 1))]
        nick: String,
    }

    #[derive(Resource)]
    #[resource(type = "customers", create = NewCustomer, patch = CustomerPatch, validate = validator)]
    struct Customer {
        id: u32,
        #[validate(length(min = 1, message = "must not be empty"))]
        full_name: String,
        #[validate(required, length(min = 5))]
        phone: Option<String>,
        #[validate(range(min = 1), custom(function = even))]
        quantity: i32,
        #[validate(range(max = 150))]
        age: Option<i32>,
        #[validate(length(max = 2))]
        r#ref: Option<String>,
        #[resource(write_only, default)]
        #[validate(must_match(other = again))]
        password: String,
        #[resource(write_only, default)]
        again: String,
        #[validate(nested)]
        address: Option<Address>,
        #[resource(default)]
        #[validate(nested)]
        earlier: Vec<Address>,
        #[resource(default)]
        #[validate(nested)]
        named: BTreeMap<String, Address>,
        #[resource(relationship)]
        #[validate(length(min = 1))]
        tags: Lazy<Vec<Tag>>,
        #[resource(flatten)]
        #[validate(nested)]
        profile: Profile,
    }

    behaves!();

    #[test]
    fn an_error_has_the_code_and_the_message_but_never_the_value() {
        let body = json!({"data": {"type": "customers", "id": "1",
            "attributes": {"fullName": "", "phone": "999", "quantity": -2}}});
        let patch: CustomerPatch = resourceful::from_slice(body.to_string().as_bytes()).unwrap();
        let written: Value = serde_json::from_slice(&Api::new().validate(&patch).unwrap_err().to_vec()).unwrap();

        let object = |code: &str, detail: &str, name: &str| {
            json!({"status": "422", "code": code, "title": "Unprocessable Entity", "detail": detail,
                "source": {"pointer": format!("/data/attributes/{name}")}})
        };
        let expected = [
            object("length", "must not be empty", "fullName"),
            object("length", "must have a length of at least 5", "phone"),
            object("range", "must be at least 1", "quantity"),
        ];
        assert_eq!(written, json!({"errors": expected}));
    }

    #[test]
    fn a_derive_that_is_passed_on_works_beside_a_type_named_option() {
        #[derive(Debug, Serialize, Deserialize)]
        struct Option;

        #[derive(Resource)]
        #[resource(type = "customers", patch = ItemPatch, input(derive(Debug, Validate)))]
        struct Item {
            id: u32,
            option: Option,
            #[resource(input(validate(custom(function = even))))]
            quantity: i32,
        }

        assert_eq!(faults::<ItemPatch>(json!({"quantity": 1})), ["quantity"]);
        assert_eq!(faults::<ItemPatch>(json!({})), [""; 0]);
    }

    #[test]
    fn a_program_runs_rules_that_need_a_context() {
        struct Stock(i32);

        fn in_stock(wanted: i32, stock: &Stock) -> Result<(), ValidationError> {
            if wanted <= stock.0 {
                Ok(())
            } else {
                Err(ValidationError::new("stock"))
            }
        }

        #[derive(Resource, Validate)]
        #[resource(type = "lines", create = NewLine, validate = validator)]
        #[validate(context = Stock)]
        struct Line {
            id: u32,
            #[validate(custom(function = in_stock, use_context))]
            how_many: i32,
        }

        let new = NewLine { how_many: 2 };
        let errors = new.validate_with_args(&Stock(1)).unwrap_err();
        assert_eq!(
            pointers(&Api::new().validator_error(&new, &errors)),
            ["/data/attributes/howMany"]
        );
    }
}

mod with_garde {
    use super::*;

    fn even(number: &i32, (): &()) -> garde::Result {
        if number % 2 == 0 {
            Ok(())
        } else {
            Err(garde::Error::new("is odd"))
        }
    }

    #[derive(Resource)]
    #[resource(group, create = NewProfile, patch = ProfilePatch, validate = garde)]
    struct Profile {
        #[resource(rename = "nick-name")]
        #[garde(length(min = 1))]
        nick: String,
    }

    #[derive(Serialize, Deserialize, Debug, garde::Validate)]
    enum Payment {
        Card {
            #[garde(length(min = 4))]
            number: String,
        },
    }

    #[derive(Resource)]
    #[resource(type = "customers", create = NewCustomer, patch = CustomerPatch, validate = garde)]
    struct Customer {
        id: u32,
        #[garde(length(min = 1))]
        full_name: String,
        #[garde(required, length(min = 5))]
        phone: Option<String>,
        #[garde(range(min = 1), custom(even))]
        quantity: i32,
        #[garde(range(max = 150))]
        age: Option<i32>,
        #[garde(inner(length(max = 2)))]
        r#ref: Option<String>,
        #[resource(write_only, default)]
        #[garde(matches(again))]
        password: String,
        #[resource(write_only, default)]
        again: String,
        #[garde(dive)]
        address: Option<Address>,
        #[resource(default)]
        #[garde(dive, length(max = 5), custom(|_, _| Ok(())))]
        earlier: Vec<Address>,
        #[resource(default)]
        #[garde(dive)]
        named: BTreeMap<String, Address>,
        #[resource(default)]
        #[garde(inner(length(min = 1)))]
        labels: Vec<String>,
        #[garde(dive)]
        payment: Option<Payment>,
        #[resource(relationship)]
        #[garde(length(min = 1))]
        tags: Lazy<Vec<Tag>>,
        #[resource(flatten)]
        #[garde(dive)]
        profile: Profile,
    }

    behaves!();

    #[test]
    fn pointers_go_into_lists_of_scalars_and_enums() {
        let sent = json!({"labels": ["a", ""], "payment": {"Card": {"number": "1"}}});
        assert_eq!(faults::<CustomerPatch>(sent), ["labels/1", "payment/Card/number"]);
    }

    #[test]
    fn a_derive_that_is_passed_on_is_run() {
        use garde::Validate;

        #[derive(Resource)]
        #[resource(type = "customers", patch = ItemPatch, input(derive(Validate), garde(allow_unvalidated)))]
        struct Item {
            id: u32,
            #[resource(input(garde(range(min = 1))))]
            quantity: i32,
        }

        assert_eq!(faults::<ItemPatch>(json!({"quantity": 0})), ["quantity"]);
    }
}

#[test]
fn a_name_that_is_no_field_shows_in_its_pointer_or_is_refused() {
    let api = Api::new();
    assert_eq!(api.pointer::<Tag>("no/me"), "/data/attributes/no~1me");
    assert_eq!(api.clone().format(Format::Classic).pointer::<Tag>("nome"), "/tags/nome");
    assert_eq!(api.pointer::<Tag>(""), "/data");
    assert_eq!(api.try_pointer::<Tag>("nome").unwrap_err().status(), 500);
}

mod groups {
    use resourceful::{Api, Input, Resource};

    #[derive(Resource)]
    #[resource(group, create = NewDoor, patch = DoorPatch, validate = garde)]
    struct Door {
        #[garde(range(min = 1))]
        door_number: i32,
    }

    #[derive(Resource)]
    #[resource(group, create = NewStreet, patch = StreetPatch, validate = validator)]
    struct Street {
        #[validate(length(min = 1))]
        street_name: String,
        #[resource(flatten)]
        door: Door,
    }

    #[derive(Resource)]
    #[resource(type = "depots", create = NewDepot, patch = DepotPatch)]
    struct Depot {
        id: u32,
        #[resource(flatten)]
        r#where: Street,
    }

    #[derive(Resource)]
    #[resource(type = "kiosks", create = NewKiosk, validate = validator)]
    struct Kiosk {
        id: u32,
        #[validate(range(min = 1))]
        size: i32,
        #[resource(flatten)]
        #[validate(skip)]
        street: Street,
    }

    fn pointers(input: &impl Input) -> Vec<String> {
        let error = Api::new().validate(input).unwrap_err();
        let objects = error.objects().iter();
        objects.map(|it| it.source.clone().unwrap().pointer.unwrap()).collect()
    }

    #[test]
    fn a_groups_rules_hold_wherever_it_is_flattened_unless_it_is_skipped() {
        let street = || NewStreet {
            street_name: String::new(),
            door: NewDoor { door_number: 0 },
        };
        assert_eq!(
            pointers(&NewDepot { r#where: street() }),
            ["/data/attributes/streetName", "/data/attributes/doorNumber"]
        );

        let r#where = StreetPatch {
            street_name: None,
            door: DoorPatch { door_number: Some(0) },
        };
        assert_eq!(
            pointers(&DepotPatch { id: 1, r#where }),
            ["/data/attributes/doorNumber"]
        );

        let (size, street) = (0, street());
        assert_eq!(pointers(&NewKiosk { size, street }), ["/data/attributes/size"]);
    }
}

/// The compile-error cases are built with neither crate. Here, Clippy fails if the warning is not given.
#[expect(deprecated, reason = "the derive warns of a rule that its option does not run")]
mod a_rule_of_the_other_crate_gets_a_warning {
    #[derive(resourceful::Resource)]
    #[resource(type = "memos", create = NewMemo, validate = garde)]
    #[allow(dead_code, reason = "it is only compiled")]
    struct Memo {
        id: u64,
        #[validate(length(min = 1))]
        text: String,
    }
}
