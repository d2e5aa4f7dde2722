//! The bounds that the derives infer.

use std::marker::PhantomData;

use resourceful::{FromResource, Resource, from_slice};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::data;

/// It implements nothing, so a needless bound on it fails.
struct Bare;

trait Kind {
    type Key;
    type Size;
    type View<'a>;
}

impl Kind for Bare {
    type Key = u8;
    type Size = u16;
    type View<'a> = &'a str;
}

fn read<T: FromResource>(data: &Value) -> T {
    from_slice(json!({"data": data}).to_string().as_bytes()).unwrap()
}

#[test]
fn parameters_may_have_defaults_and_where_clauses() {
    #[derive(Resource, FromResource)]
    #[resource(type = "boxes", create = NewBox, patch = BoxPatch)]
    struct Carton<T = u8, const N: usize = 2>
    where
        T: Copy,
    {
        id: u8,
        content: (T, Vec<T>),
    }
    let object = json!({"type": "boxes", "id": "1", "attributes": {"content": [2, [3]]}});
    let mut carton: Carton = read(&object);
    assert_eq!(data(&carton), object);
    let patch: BoxPatch = BoxPatch {
        id: 1,
        content: Some((4, vec![])),
    };
    assert!(patch.apply(&mut carton).is_none());
    let new: NewBox = from_slice(br#"{"data":{"type":"boxes","attributes":{"content":[4,[]]}}}"#).unwrap();
    assert_eq!(carton.content, new.content);
}

#[test]
fn an_associated_type_is_bounded_in_place_of_its_parameter() {
    #[derive(Resource, FromResource)]
    #[resource(type = "files", create = NewFile, patch = FilePatch)]
    struct File<K: Kind> {
        id: K::Key,
        #[resource(sort)]
        size: <K as Kind>::Size,
        parts: Vec<K::Size>,
    }
    let object = json!({"type": "files", "id": "1", "attributes": {"size": 2, "parts": [2]}});
    assert_eq!(data(&read::<File<Bare>>(&object)), object);

    #[derive(Resource)]
    #[resource(type = "views")]
    struct View<'a, K: Kind> {
        id: u8,
        text: K::View<'a>,
    }
    assert_eq!(
        data(&View::<Bare> { id: 1, text: "a" }),
        json!({"type": "views", "id": "1", "attributes": {"text": "a"}})
    );
}

#[test]
fn phantom_data_asks_nothing_of_its_parameter() {
    #[derive(Resource, FromResource)]
    #[resource(type = "tokens")]
    struct Token<A, B> {
        id: u8,
        #[resource(skip)]
        skipped: PhantomData<A>,
        written: PhantomData<B>,
    }
    let object = json!({"type": "tokens", "id": "1", "attributes": {"written": null}});
    assert_eq!(data(&read::<Token<Bare, Bare>>(&object)), object);
}

#[test]
fn a_parameter_may_be_unsized_a_resource_or_a_variant() {
    #[derive(Resource)]
    #[resource(type = "tags")]
    struct Tag<'a, T: ?Sized> {
        id: u8,
        name: &'a T,
    }
    #[derive(Resource)]
    enum Either<A, B> {
        Left(A),
        Right(Box<B>),
    }
    #[derive(Resource)]
    #[resource(type = "pins")]
    struct Pin<R> {
        id: u8,
        #[resource(relationship)]
        on: Vec<R>,
    }
    let on = vec![
        Either::Left(Tag { id: 2, name: "a" }),
        Either::Right(Box::new(Tag { id: 3, name: &4 })),
    ];
    let linkage = json!([{"type": "tags", "id": "2"}, {"type": "tags", "id": "3"}]);
    assert_eq!(
        data(&Pin { id: 1, on }),
        json!({"type": "pins", "id": "1", "relationships": {"on": {"data": linkage}}})
    );
}

#[test]
fn serdes_bound_is_left_to_serde_and_ours_replaces_what_is_inferred() {
    #[derive(Resource, Serialize, serde::Deserialize)]
    #[resource(type = "cells")]
    #[serde(bound(serialize = "T: Serialize + Copy", deserialize = "T: serde::Deserialize<'de>"))]
    struct Cell<T> {
        id: u8,
        value: T,
    }
    assert_eq!(
        data(&Cell { id: 1, value: vec![2] }),
        json!({"type": "cells", "id": "1", "attributes": {"value": [2]}})
    );

    fn debug<S: Serializer>(value: &impl std::fmt::Debug, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{value:?}"))
    }
    #[derive(Resource)]
    #[resource(type = "logs", bound = "T: std::fmt::Debug")]
    struct Log<T> {
        id: u8,
        #[serde(serialize_with = "debug")]
        value: T,
    }
    assert_eq!(
        data(&Log { id: 1, value: .. }),
        json!({"type": "logs", "id": "1", "attributes": {"value": ".."}})
    );
}
