//! Flat.

use resourceful::{Api, Document, Format, Lazy, Resource};
use serde_json::json;

use super::blog::*;

fn flat() -> Api {
    api(Format::Flat)
}

#[test]
fn an_included_resource_is_embedded_and_any_other_is_its_id() {
    assert_eq!(
        one(&flat(), "include=author", &article(1)),
        json!({"data": {"id": "1", "title": "Hello", "author": {"id": "9", "name": "Ada"}, "comments": [{"id": "5"}]}})
    );
}

#[test]
fn an_empty_relationship_is_not_one_that_was_not_fetched() {
    let rows = [
        Article {
            author: None,
            comments: Vec::new().into(),
            ..article(1)
        },
        Article {
            comments: Lazy::NotFetched,
            ..article(2)
        },
    ];
    assert_eq!(
        written(&flat(), Document::many(&rows)),
        json!({"data": [{"id": "1", "title": "Hello", "author": null, "comments": []},
                        {"id": "2", "title": "Hello", "author": {"id": "9"}}]})
    );
}

#[test]
fn a_polymorphic_resource_has_its_type_and_meta_but_no_links() {
    assert_eq!(
        one(
            &flat().base_url(BASE).relationship_links(true),
            "include=all",
            &report()
        ),
        json!({"data": {"id": "a/b", "meta": {"rank": 3}, "first": {"type": "people", "id": "9"},
                        "all": [{"type": "people", "id": "9", "name": "Ada"}, {"type": "comments", "id": "9"}]}})
    );
    assert_eq!(
        written(&flat(), Document::many(&subjects())),
        json!({"data": [{"type": "people", "id": "9", "name": "Ada"}, {"type": "comments", "id": "9"}]})
    );
}

#[test]
fn an_answer_that_is_only_an_identifier_has_its_type() {
    let (ada, comment) = (
        json!({"type": "people", "id": "9"}),
        json!({"type": "comments", "id": "5"}),
    );
    assert_eq!(
        written(&flat(), Document::<Person>::identifier(Some(&9))),
        json!({"data": ada})
    );
    assert_eq!(
        written(&flat(), Document::<Comment>::identifiers(&[5])),
        json!({"data": [comment]})
    );
    assert_eq!(
        written(&flat(), Document::relationship(&article(1), "author")),
        json!({"data": ada})
    );
}

#[test]
fn a_relationships_document_embeds_what_it_includes() {
    let query = flat().query("include=author").unwrap();
    assert_eq!(
        written(&flat(), Document::relationship(&article(1), "author").query(&query)),
        json!({"data": {"type": "people", "id": "9", "name": "Ada"}})
    );
}

#[test]
fn a_fieldset_is_named_by_a_type_or_by_a_relationship() {
    let first = |query: &str| one(&flat(), &format!("include=first,all&{query}"), &report())["data"].take();
    let (bare, named) = (
        json!({"type": "people", "id": "9"}),
        json!({"type": "people", "id": "9", "name": "Ada"}),
    );
    for (query, expected) in [
        ("fields[people]=", [&bare, &bare]),
        ("fields[first]=", [&bare, &named]),
        ("fields[people]=&fields[first]=name", [&named, &bare]),
    ] {
        let data = first(query);
        assert_eq!([&data["first"], &data["all"][0]], expected, "{query}");
    }
    assert_eq!(
        one(
            &flat(),
            "include=author&fields[author]=name&fields[articles]=author",
            &article(1)
        ),
        json!({"data": {"id": "1", "author": {"id": "9", "name": "Ada"}}})
    );
}

#[test]
fn a_page_has_links_and_meta() {
    let link = |number| page_link("fields%5Barticles%5D=", number);
    assert_eq!(
        parsed(page(&flat(), &link(1), 5).body()),
        json!({"data": [{"id": "1"}],
               "links": {"self": link(1), "first": link(1), "prev": null, "next": link(2), "last": link(3)},
               "meta": {"total-pages": 3, "total-count": 5}})
    );
}

#[test]
fn errors_are_as_in_json_api() {
    assert_eq!(
        failed(&flat(), full_error()),
        (422, json!({"errors": [full_error_object()]}))
    );
}

#[test]
fn a_field_named_meta_cannot_stand_beside_the_resources_meta() {
    #[derive(Resource)]
    #[resource(type = "notes")]
    struct Note {
        id: u8,
        meta: u8,
        #[resource(meta)]
        rank: u8,
    }
    assert_eq!(
        Document::one(&Note {
            id: 1,
            meta: 2,
            rank: 3
        })
        .api(&flat())
        .to_vec()
        .unwrap_err()
        .to_string(),
        r#"500 Internal Server Error: The name "meta" is reserved in the flat format: rename that field of notes."#
    );
}
