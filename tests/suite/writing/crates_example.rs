//! The `crates` example, run as a user runs it.

use serde_json::{Value, json};

use super::harbour::id;
use crate::support::example;

fn run(arguments: &[&str]) -> (Option<i32>, Value) {
    let output = example("crates").args(arguments).output().unwrap();
    (
        output.status.code(),
        serde_json::from_slice(&output.stdout).unwrap_or_else(|_| json!(String::from_utf8_lossy(&output.stderr))),
    )
}

fn saved(bytes: &[u8], query: &str) -> (Option<i32>, Value) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    run(&["--metadata", file.path().to_str().unwrap(), query])
}

fn metadata() -> String {
    let package = |name| json!({"id": format!("x#{name}"), "name": name, "version": "1.0.0", "edition": "2024"});
    json!({
        "packages": (["a", "b", "é"].map(package)),
        "workspace_members": ["x#a", "x#b"],
        "resolve": {"nodes": [{"id": "x#a", "dependencies": ["x#b"]}, {"id": "x#b", "dependencies": ["x#é"]}]},
    })
    .to_string()
}

#[test]
fn the_first_command_prints_the_workspace_as_a_compound_document() {
    let (code, document) = run(&["include=dependencies.dependencies&fields[crates]=name,version,dependencies"]);
    assert_eq!(code, Some(0), "{document}");
    resourceful::validate(document.to_string().as_bytes(), resourceful::Kind::Response).unwrap();
    let names = |member: &str| -> Vec<_> {
        document[member]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["attributes"]["name"].clone())
            .collect()
    };
    assert!(names("data").contains(&json!("resourceful-macros")));
    assert!(names("included").contains(&json!("unicode-ident")));
}

#[test]
fn saved_metadata_is_sorted_filtered_and_paged_in_any_unicode_encoding() {
    let utf16: Vec<u8> = format!("\u{feff}{}", metadata())
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for bytes in [
        metadata().into_bytes(),
        format!("\u{feff}{}", metadata()).into_bytes(),
        utf16,
    ] {
        let (code, page) = saved(&bytes, "sort=-name&page[size]=1&fields[crates]=&include=dependencies");
        assert_eq!(code, Some(0), "{page}");
        assert_eq!(
            (&page["data"], &page["included"]),
            (&json!([id("crates", "b@1.0.0")]), &json!([id("crates", "é@1.0.0")]))
        );
        assert_eq!(page["meta"], json!({"totalPages": 2, "numPerPage": 1, "totalCount": 2}));
        assert_eq!(
            saved(&bytes, "filter[dependencies.name]=b&fields[crates]=").1["data"],
            json!([id("crates", "a@1.0.0")])
        );
    }
}

#[test]
fn a_bad_query_prints_the_error_document_and_fails() {
    let (code, document) = saved(metadata().as_bytes(), "include=dependences");
    assert_eq!(
        (code, &document["errors"][0]["source"]),
        (Some(1), &json!({"parameter": "include"}))
    );
}

#[test]
fn bad_metadata_is_reported_with_its_place() {
    let (code, message) = saved(b"{\n\"packages\": 1}", "");
    assert_eq!(code, Some(2));
    assert!(
        message
            .as_str()
            .unwrap()
            .ends_with("expected a sequence at line 2 column 13\n"),
        "{message}"
    );
}
