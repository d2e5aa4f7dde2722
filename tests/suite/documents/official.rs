//! The test documents of the specification's repository.

use std::path::{Path, PathBuf};

use resourceful::Kind;
use resourceful::model::Document;
use serde_json::Value;

use super::{NONE, pointers};
use crate::support;

/// The suite is for version 1.0.
const VALID_IN_1_1: [(&str, &str); 1] = [(
    "response/invalid/links/link_must_be_valid_uri.json",
    "a link is a URI reference, so it may be relative",
)];

/// The invalid documents that cannot list their faults in `meta`.
fn unlisted(name: &str) -> &'static [&'static str] {
    match name.rsplit('/').next().unwrap() {
        "invalid_root.json" | "no_mandatory_top_level_members.json" => &[""],
        "meta_must_be_an_object.json" => &["/meta"],
        "invalid_error_objects.json" => &[
            "/errors/0",
            "/errors/1/id",
            "/errors/2/status",
            "/errors/3/code",
            "/errors/4/title",
            "/errors/5/detail",
            "/errors/6/source/pointer",
            "/errors/7/source/pointer",
            "/errors/8/source/parameter",
            "/errors/9/wrong",
            "/errors/10/links/wrong",
            "/errors/11/source",
            "/errors/12/meta",
        ],
        _ => panic!("{name} lists no faults"),
    }
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] })
        .collect()
}

fn documents() -> Option<Vec<(String, Kind, Value)>> {
    let folder = support::shared("jsonapi/tests")?;
    let documents = files(&folder)
        .into_iter()
        .filter(|path| path.extension().is_some_and(|end| end == "json"));
    let documents = documents.map(|path| {
        let name = path.strip_prefix(&folder).unwrap().to_str().unwrap().replace('\\', "/");
        let kind = match name.split('/').collect::<Vec<_>>()[..] {
            ["response", ..] => Kind::Response,
            ["request", "relationship", ..] => Kind::Relationship,
            ["request", "resource", "create", ..] => Kind::Create,
            ["request", "resource", "update", ..] => Kind::Update,
            _ => panic!("{name} is of no known kind"),
        };
        (
            name,
            kind,
            serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap(),
        )
    });
    let documents: Vec<_> = documents.collect();
    assert_eq!(documents.len(), 94);
    Some(documents)
}

#[test]
fn each_gets_its_verdict_and_its_pointers() {
    for (name, kind, document) in documents().unwrap_or_default() {
        let found = pointers(&document, kind);
        let rule = VALID_IN_1_1
            .iter()
            .find(|exception| exception.0 == name)
            .map(|exception| exception.1);
        if name.contains("/valid/") || rule.is_some() {
            assert_eq!(found, NONE, "{name} {rule:?}");
            continue;
        }
        let listed: Vec<&str> = match document["meta"]["errors-present-in-document"].as_array() {
            // The suite spells the root `/`.
            Some(faults) => faults
                .iter()
                .map(|fault| fault["source"]["pointer"].as_str().unwrap().trim_end_matches('/'))
                .collect(),
            None => unlisted(&name).to_vec(),
        };
        // The suite points at an object where the validator points at its offending member.
        let matches = |found: &str, listed: &str| found == listed || found.rsplit_once('/').unzip().0 == Some(listed);
        assert!(
            listed
                .iter()
                .all(|listed| found.iter().any(|found| matches(found, listed))),
            "{name}: {found:?}"
        );
        assert!(
            found
                .iter()
                .all(|found| listed.iter().any(|listed| matches(found, listed))),
            "{name}: {found:?}"
        );
    }
}

#[test]
fn each_valid_one_survives_a_round_trip() {
    for (name, _, value) in documents()
        .unwrap_or_default()
        .into_iter()
        .filter(|found| found.0.contains("/valid/"))
    {
        let document: Document = serde_json::from_value(value.clone()).unwrap();
        assert_eq!(serde_json::to_value(document).unwrap(), value, "{name}");
    }
}

#[test]
fn the_normative_statements_repeat_six_resources() {
    let Some(path) = support::shared("jsonapi/normative-statements-1.1.json") else {
        return;
    };
    let faults = super::faults(
        &serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap(),
        Kind::Response,
    );
    let repeats = faults
        .iter()
        .filter(|fault| fault.contains(": An earlier resource object has the same type"));
    assert_eq!((repeats.count(), faults.len()), (6, 6), "{faults:#?}");
}
