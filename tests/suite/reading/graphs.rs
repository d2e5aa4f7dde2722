//! Cycles, chains and dense graphs. Tests run on a 2 MiB stack.

use std::fmt::Write;
use std::rc::Rc;

use resourceful::{Api, FromResource, Lazy, Limit, Ref, from_slice};
use serde_json::json;

use super::fleet::{Dock, Port, lines, oslo, read};

macro_rules! node {
    ($($name:ident: $shape:ty,)*) => {$(
        #[derive(Debug, FromResource)]
        #[resource(type = "n", client)]
        struct $name {
            #[resource(relationship)]
            next: $shape,
        }
    )*};
}

node! {
    Owned: Vec<Owned>,
    Shared: Vec<Rc<Shared>>,
    Linked: Vec<Ref<Linked>>,
    Deferred: Lazy<Vec<Deferred>>,
}

/// Nodes `0..count`, of which the first `primary` are the data.
fn graph(count: usize, primary: usize, next: impl Fn(usize) -> Vec<usize>) -> Vec<u8> {
    let list = |ids: std::ops::Range<usize>| {
        let mut text = String::new();
        for id in ids {
            let linkage: Vec<_> = next(id)
                .iter()
                .filter(|to| **to < count)
                .map(|to| format!(r#"{{"type":"n","id":"{to}"}}"#))
                .collect();
            write!(
                text,
                r#"{{"type":"n","id":"{id}","relationships":{{"next":{{"data":[{}]}}}}}},"#,
                linkage.join(",")
            )
            .unwrap();
        }
        text.pop();
        text
    };
    format!(
        r#"{{"data":[{}],"included":[{}]}}"#,
        list(0..primary),
        list(primary..count)
    )
    .into_bytes()
}

#[track_caller]
fn detail<T: std::fmt::Debug>(result: resourceful::Result<T>) -> String {
    let [line] = lines(result).try_into().unwrap();
    line.split_once(": ").unwrap().1.to_owned()
}

fn loaded_depth(node: &Linked) -> usize {
    node.next
        .first()
        .and_then(Ref::get)
        .map_or(0, |next| 1 + loaded_depth(next))
}

const TOO_DEEP: &str = "This is past the limit of 128 levels of nesting. \
    Each of these resources holds the next: read a relationship into a `Ref`, a `Lazy` or its id.";

#[test]
fn the_back_edge_of_a_cycle_stays_an_id() {
    let port = json!({"type": "ports", "id": "osl", "attributes": {"name": "Oslo"}, "relationships": {"docks": {"data": [{"type": "docks", "id": "2"}]}}});
    let dock = json!({"type": "docks", "id": "2", "relationships": {"port": {"data": {"type": "ports", "id": "osl"}}}});
    assert_eq!(
        read::<Port>(&json!({"data": port, "included": [dock]})).unwrap(),
        Port {
            docks: Lazy::Fetched(vec![Dock {
                id: 2,
                port: Ref::Id("osl".into())
            }]),
            ..oslo()
        }
    );
    assert_eq!(
        read::<Dock>(&json!({"data": dock, "included": [port]})).unwrap(),
        Dock {
            id: 2,
            port: Ref::new(oslo())
        }
    );
}

#[test]
fn a_cycle_of_owned_values_is_a_clear_error() {
    for length in [1, 2, 30] {
        let cycle = graph(length, 1, |id| vec![(id + 1) % length; 2]);
        for found in [
            detail(from_slice::<Vec<Owned>>(&cycle)),
            detail(from_slice::<Vec<Shared>>(&cycle)),
        ] {
            let advice = found.split_once(". ").unwrap().1;
            assert_eq!(
                advice,
                "These resources link to one another in a cycle: read one of its relationships into a `Ref`, a `Lazy` or its id."
            );
        }
    }
}

#[test]
fn a_chain_is_read_up_to_the_limit() {
    let chain = |length| graph(length, 1, |id| vec![id + 1]);
    let owned = from_slice::<Vec<Owned>>(&chain(128)).unwrap();
    assert_eq!(
        std::iter::successors(owned.first(), |node| node.next.first()).count(),
        128
    );
    assert_eq!(loaded_depth(&from_slice::<Vec<Linked>>(&chain(128)).unwrap()[0]), 127);
    assert_eq!(detail(from_slice::<Vec<Owned>>(&chain(129))), TOO_DEEP);
    assert!(
        Api::new()
            .limit(Limit::Nesting, 129)
            .from_slice::<Vec<Owned>>(&chain(129))
            .is_ok()
    );
}

#[test]
fn a_chain_of_100_000_overflows_nothing() {
    let chain = graph(100_000, 1, |id| vec![id + 1]);
    assert_eq!(detail(from_slice::<Vec<Owned>>(&chain)), TOO_DEEP);
    assert_eq!(loaded_depth(&from_slice::<Vec<Linked>>(&chain).unwrap()[0]), 16);
}

#[test]
fn a_shared_chain_cannot_grow_too_deep_to_drop() {
    // Each link is already built when the next needs it, so the reading itself never goes deep.
    let backwards = |length| graph(length, length, |id| id.checked_sub(1).into_iter().collect());
    assert_eq!(from_slice::<Vec<Rc<Shared>>>(&backwards(128)).unwrap().len(), 128);
    assert_eq!(detail(from_slice::<Vec<Rc<Shared>>>(&backwards(5_000))), TOO_DEEP);
}

#[test]
fn layers_that_each_link_twice_do_not_blow_up() {
    let layers = graph(40, 1, |id| vec![id + 1; 2]);
    assert_eq!(
        detail(from_slice::<Vec<Owned>>(&layers)),
        "This is past the limit of 100 times a document's size in copies of shared resources. \
         Share the resources with `Rc` or `Arc`, or read a relationship into a `Ref`, a `Lazy` or its id."
    );
    let shared = from_slice::<Vec<Shared>>(&layers).unwrap();
    assert!(Rc::ptr_eq(&shared[0].next[0], &shared[0].next[1]));
    assert_eq!(loaded_depth(&from_slice::<Vec<Linked>>(&layers).unwrap()[0]), 4);
    assert_eq!(
        from_slice::<Vec<Deferred>>(&layers).unwrap()[0]
            .next
            .get()
            .map(Vec::len),
        Some(2)
    );
}

#[test]
fn a_list_whose_members_link_to_one_another_is_loaded_evenly() {
    let dense = graph(1_000, 1_000, |id| (1..3).map(|step| (id + step * 37) % 1_000).collect());
    let depths: Vec<_> = from_slice::<Vec<Linked>>(&dense)
        .unwrap()
        .iter()
        .map(loaded_depth)
        .collect();
    assert_eq!(depths, [4; 1_000]);
}
