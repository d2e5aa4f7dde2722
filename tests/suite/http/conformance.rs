//! Holds docs/conformance.md to the specification's list of statements, and to the tests that exist.

use std::collections::BTreeSet;
use std::process::Command;

use resourceful::{Document, Kind, Resource};
use serde_json::{Value, json};

use crate::support;

const PAGE: &str = include_str!("../../../docs/conformance.md");

/// How a row starts that needs no test.
const EXCUSES: [&str; 3] = ["**Application**", "**Client**", "**Author**"];

/// The first and last cell of each row that names statements.
fn rows() -> impl Iterator<Item = (&'static str, &'static str)> {
    PAGE.lines().filter(|line| line.starts_with("| `")).map(|line| {
        let cells: Vec<_> = line.trim_matches('|').split('|').map(str::trim).collect();
        assert_eq!(cells.len(), 3, "{line}");
        (cells[0], cells[2])
    })
}

fn code(cell: &str) -> impl Iterator<Item = &str> {
    cell.split('`').skip(1).step_by(2)
}

#[test]
fn every_must_is_on_the_page_once() {
    let Some(path) = support::shared("jsonapi/normative-statements-1.1.json") else {
        return;
    };
    let list: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    // Two statements say MUST and are filed under another level.
    let is_must = |statement: &&Value| {
        let attributes = &statement["attributes"];
        attributes["level"] == "MUST" || attributes["description"].as_str().unwrap().contains("MUST")
    };
    let musts = list["included"].as_array().unwrap().iter().filter(is_must);
    let musts: BTreeSet<_> = musts.map(|statement| statement["id"].as_str().unwrap()).collect();

    let mut mapped = BTreeSet::new();
    for id in rows()
        .flat_map(|(ids, _)| code(ids))
        .filter(|id| !id.starts_with("prose-"))
    {
        assert!(mapped.insert(id), "{id} has two rows");
    }
    assert_eq!(Vec::from_iter(musts.difference(&mapped)), [&""; 0], "these have no row");
    assert_eq!(
        Vec::from_iter(mapped.difference(&musts)),
        [&""; 0],
        "these are not MUSTs of the list"
    );
}

#[test]
fn every_row_names_tests_that_exist_or_says_whose_duty_it_is() {
    let list = Command::new(std::env::current_exe().unwrap())
        .arg("--list")
        .output()
        .unwrap();
    let list = String::from_utf8(list.stdout).unwrap();
    let tests: Vec<_> = list.lines().filter_map(|line| line.strip_suffix(": test")).collect();

    assert!(rows().count() > 50, "the tables were not found");
    for (ids, shown) in rows() {
        let is_test = |name: &&str| name.contains("::") && name.starts_with(|first: char| first.is_lowercase());
        let named: Vec<_> = code(shown).filter(is_test).collect();
        assert!(
            !named.is_empty() || EXCUSES.iter().any(|it| shown.starts_with(it)),
            "nothing shows {ids}"
        );
        for name in named {
            assert!(tests.contains(&name), "{ids} names {name}, which is not a test");
        }
    }
}

#[test]
fn an_attribute_may_hold_links_and_relationships() {
    #[derive(Resource)]
    #[resource(type = "pages")]
    struct Page {
        id: u8,
        content: Value,
    }
    let content = json!({"links": [], "relationships": {"links": 1}});
    let written = Document::one(&Page {
        id: 1,
        content: content.clone(),
    })
    .to_vec()
    .unwrap();
    let expected = json!({"data": {"type": "pages", "id": "1", "attributes": {"content": content}}});
    assert_eq!(serde_json::from_slice::<Value>(&written).unwrap(), expected);
    resourceful::validate(&written, Kind::Response).unwrap();
}
