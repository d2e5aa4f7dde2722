//! The Rust types that ids and relationships can have.

use std::collections::{BTreeSet, HashSet, VecDeque};
use std::rc::Rc;
use std::sync::{Arc, OnceLock};

use resourceful::{Document, Lazy, Query, Ref, Resource, TypedId};
use serde_json::json;

use super::harbour::{Cargo, Country, Tank, id, linked};
use super::written;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Resource)]
#[resource(type = "tags")]
struct Tag {
    id: u32,
}

const TAG: Tag = Tag { id: 1 };

/// Asserts the linkage of a relationship of each type, and what including it gives.
macro_rules! shapes {
    ($option:meta, $side:expr; $($ty:ty = $value:expr => $linkage:tt;)*) => {$({
        #[derive(Resource)]
        #[resource(type = "posts")]
        struct Post { id: u8, #[resource($option)] to: $ty }
        let tag = id("tags", 1);
        let (linkage, included) = match stringify!($linkage) {
            "one" => (tag.clone(), json!([tag])),
            "many" => (json!([tag]), json!([tag])),
            "null" => (json!(null), json!([])),
            _ => (json!([]), json!([])),
        };
        let side: &[Tag] = $side;
        assert_eq!(
            written(Document::one(&Post { id: 1, to: $value }).side_load(side).query(&Query::parse("include=to").unwrap())),
            json!({"data": linked("posts", 1, json!({"to": linkage})), "included": included}),
            stringify!($ty)
        );
    })*};
}

type Maybe<T> = std::option::Option<T>;
type Tags = std::vec::Vec<Tag>;

#[test]
fn a_relationship_takes_its_shape_from_its_type() {
    shapes! { relationship, &[];
        Tag = TAG => one;
        &'static Tag = &TAG => one;
        Box<Tag> = Box::new(TAG) => one;
        Maybe<Rc<Tag>> = Some(Rc::new(TAG)) => one;
        Arc<Option<Tag>> = Arc::new(None) => null;
        Ref<Arc<Tag>> = Ref::new(Arc::new(TAG)) => one;
        Tags = vec![TAG] => many;
        &'static [Tag] = &[TAG] => many;
        [&'static Tag; 1] = [&TAG] => many;
        Arc<[Box<Tag>]> = Arc::new([Box::new(TAG)]) => many;
        VecDeque<Tag> = [TAG].into() => many;
        BTreeSet<Tag> = [TAG].into() => many;
        HashSet<Tag> = [TAG].into() => many;
        Vec<Option<Tag>> = vec![None, Some(TAG)] => many;
        Option<Tags> = None => empty;
        Lazy<Vec<Ref<Tag>>> = vec![Ref::new(TAG)].into() => many;
        OnceLock<Tag> = TAG.into() => one;
    }
}

#[test]
fn foreign_keys_take_the_same_shapes() {
    shapes! { relationship = Tag, &[TAG];
        u32 = 1 => one;
        Maybe<u32> = None => null;
        Lazy<Option<u32>> = Some(1).into() => one;
        Vec<u32> = vec![1] => many;
        &'static [u32] = &[] => empty;
        Rc<BTreeSet<u32>> = Rc::new([1].into()) => many;
    }
}

#[test]
fn foreign_keys_can_borrow_their_text_or_point_at_an_enum() {
    #[derive(Resource)]
    #[resource(type = "ships")]
    struct Ship<'a> {
        id: u8,
        #[resource(relationship = Country)]
        flags: Vec<&'a str>,
        #[resource(relationship = Cargo)]
        cargo: TypedId,
    }
    let (ship, tanks) = (
        Ship {
            id: 1,
            flags: vec!["no"],
            cargo: TypedId::of::<Tank>(&2),
        },
        [Tank { id: 2 }],
    );
    assert_eq!(
        written(
            Document::one(&ship)
                .side_load(&tanks)
                .query(&Query::parse("include=cargo").unwrap())
        ),
        json!({
            "data": linked("ships", 1, json!({"flags": [id("countries", "no")], "cargo": id("tanks", 2)})),
            "included": [id("tanks", 2)],
        })
    );
}

#[test]
fn an_id_of_any_display_type_is_written_as_its_text() {
    macro_rules! ids {
        ($($ty:ty = $value:expr),*) => {$({
            #[derive(Resource)]
            #[resource(type = "things")]
            struct Thing { #[resource(id)] key: $ty }
            let key: $ty = $value;
            let expected = json!({"data": id("things", &key)});
            assert_eq!(written(Document::one(&Thing { key })), expected);
        })*};
    }
    ids!(u8 = 0, i64 = i64::MIN, i32 = 7, u128 = u128::MAX, char = '"', &'static str = "", String = "\\\n".repeat(3000));
    ids!(uuid::Uuid = uuid::Uuid::max(), std::net::Ipv4Addr = std::net::Ipv4Addr::LOCALHOST, Arc<str> = "é".into());
    for number in (0..20)
        .flat_map(|power| [10_u64.pow(power) - 1, 10_u64.pow(power)])
        .chain([u64::MAX, 1_234_567])
    {
        ids!(u64 = number);
    }
}

#[test]
fn generic_borrowing_and_recursive_structs_work() {
    #[derive(Resource)]
    #[resource(type = "nodes")]
    struct Node<'a, I, V, R, const N: usize> {
        id: I,
        value: &'a V,
        #[resource(relationship)]
        children: Vec<Node<'a, I, V, R, N>>,
        #[resource(relationship)]
        next: Option<Box<Self>>,
        #[resource(relationship)]
        labels: [R; N],
    }
    let value = String::from("v");
    let node = |id, children| Node {
        id,
        value: &value,
        children,
        next: None,
        labels: [TAG],
    };
    let query = Query::parse("include=children.labels&fields[nodes]=value").unwrap();
    let written_node = |id| json!({"type": "nodes", "id": id, "attributes": {"value": "v"}});
    assert_eq!(
        written(Document::one(&node(1, vec![node(2, vec![])])).query(&query)),
        json!({"data": written_node("1"), "included": [written_node("2"), id("tags", 1)]})
    );
}

#[test]
fn an_enum_can_be_primary_data_and_hold_another_enum() {
    #[derive(Resource)]
    enum Found<T> {
        Cargo(Cargo),
        Other(T),
    }
    let found = [Found::Cargo(Cargo::Tank(Box::new(Tank { id: 1 }))), Found::Other(TAG)];
    let query = Query::parse("include=seal&fields[tags]=").unwrap();
    assert_eq!(
        written(Document::many(&found).query(&query)),
        json!({"data": [id("tanks", 1), id("tags", 1)], "included": []})
    );
}

#[test]
fn ref_and_lazy_go_in_sets_and_through_serde() {
    use std::collections::{BTreeSet, HashSet};

    #[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Resource, serde::Serialize, serde::Deserialize)]
    #[resource(type = "people")]
    struct Person {
        id: u8,
        #[resource(relationship)]
        friends: Lazy<BTreeSet<Ref<Person>>>,
    }
    let friends = [
        Ref::new(Person {
            id: 2,
            friends: Lazy::NotFetched,
        }),
        Ref::Id(3),
        Ref::Id(3),
    ];
    assert_eq!(friends.iter().collect::<HashSet<_>>().len(), 2);
    let ada = Person {
        id: 1,
        friends: Lazy::Fetched(friends.into()),
    };
    let stored = json!({"id": 1, "friends": {"Fetched": [{"Id": 3}, {"Loaded": {"id": 2, "friends": "NotFetched"}}]}});
    assert_eq!(serde_json::to_value(&ada).unwrap(), stored);
    assert_eq!(serde_json::from_value::<Person>(stored).unwrap(), ada);
    assert_eq!(
        serde_json::from_value::<Ref<Person>>(json!({"Key": 3}))
            .unwrap_err()
            .to_string(),
        "unknown variant `Key`, expected `Id` or `Loaded`"
    );
}
