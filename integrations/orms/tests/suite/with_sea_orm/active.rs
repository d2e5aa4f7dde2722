//! Creates and patches as `ActiveModel`s, and `ModelEx` as a resource.

use resourceful::{Api, Document, Format, FromDocument};
use resourceful_sea_orm::ActiveInput;
use sea_orm::ActiveValue::{NotSet, Set, Unchanged};
use sea_orm::prelude::{Decimal, Uuid};
use serde_json::{Value, json};

use super::library::book::{self, Binding, BookPatch, NewBook};
use super::library::{shelf, tag};
use crate::{body, parsed};

fn input<I: FromDocument>(data: Value) -> I {
    resourceful::from_slice(&body(data)).unwrap()
}

#[test]
fn a_create_sets_only_what_was_sent() {
    let attributes = json!({"title": "Tides", "price": "9.50", "binding": "cloth", "cover": null});
    let new: NewBook =
        input(json!({"type": "books", "attributes": attributes, "relationships": {"tags": {"data": []}}}));
    let expected = book::ActiveModel {
        id: NotSet,
        title: Set("Tides".into()),
        price: Set(Decimal::new(950, 2)),
        binding: Set(Binding::Cloth),
        note: NotSet,
        cover: Set(None),
        shelf_code: NotSet,
    };
    assert_eq!(new.active_model(&Api::new()).unwrap(), expected);

    for (id, shelf_code) in [(Some(Uuid::max()), Set(Uuid::max())), (None, NotSet)] {
        let new = shelf::NewShelf {
            id,
            room_name: "Hall".into(),
            door_code: "1".into(),
            books: resourceful::Lazy::NotFetched,
        };
        let expected = shelf::ActiveModel {
            shelf_code,
            room_name: Set("Hall".into()),
        };
        assert_eq!(new.active_model(&Api::new()).unwrap(), expected);
    }
}

#[test]
fn a_patch_tells_null_from_not_sent() {
    let shelf = json!({"shelf": {"data": {"type": "shelves", "id": Uuid::max().to_string()}}});
    let patch: BookPatch =
        input(json!({"type": "books", "id": "7", "attributes": {"note": null}, "relationships": shelf}));
    let expected = book::ActiveModel {
        id: Unchanged(7),
        note: Set(None),
        shelf_code: Set(Some(Uuid::max())),
        ..Default::default()
    };
    assert_eq!(patch.active_model(&Api::new()).unwrap(), expected);
}

#[test]
fn a_to_many_is_refused_unless_the_program_takes_it() {
    let patch = || input::<BookPatch>(json!({"type": "books", "id": "7", "relationships": {"tags": {"data": []}}}));
    for (format, pointer) in [
        (Format::JsonApi, "/data/relationships/tags"),
        (Format::Flat, "/data/tags"),
    ] {
        let error = patch().active_model(&Api::new().format(format)).unwrap_err();
        let source = error.objects()[0].source.as_ref().unwrap();
        assert_eq!(
            (error.status().as_u16(), source.pointer.as_deref()),
            (403, Some(pointer))
        );
    }

    let mut patch = patch();
    assert_eq!(patch.tags.take(), Some(Vec::new()));
    assert_eq!(patch.active_model(&Api::new()).unwrap().id, Unchanged(7));
}

#[test]
fn model_ex_is_written_as_its_model_without_the_rows_that_it_has_loaded() {
    let model = book::Model {
        id: 7,
        title: "Spring tides".into(),
        price: Decimal::TEN,
        binding: Binding::Paper,
        note: None,
        cover: None,
        shelf_code: None,
    };
    let mut extended = book::ModelEx::from(model.clone());
    extended.tags = vec![
        tag::Model {
            id: 1,
            name: "sea".into(),
        }
        .into(),
    ]
    .into();

    let expected = json!({"data": {
        "type": "books",
        "id": "7",
        "attributes": {"title": "Spring tides", "price": "10", "binding": "paper", "note": null, "cover": null, "firstWord": "Spring"},
        "relationships": {"shelf": {"data": null}},
    }});
    assert_eq!(parsed(Document::one(&model).to_string()), expected);
    assert_eq!(parsed(Document::one(&extended).to_string()), expected);
}
