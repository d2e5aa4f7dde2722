//! Members that no field takes.
#![allow(dead_code)]

use resourceful::{Api, Format, FromResource, Lazy, Ref};
use serde_json::{Value, json};

use super::{faults, read};

#[derive(FromResource)]
#[resource(type = "posts", client)]
struct Post {
    title: String,
    published_at: String,
    edited_at: Option<String>,
    #[resource(default)]
    view_count: u32,
    #[resource(meta)]
    spam_score: Option<u32>,
    #[resource(relationship)]
    seen_with: Lazy<Vec<Ref<Post>>>,
}

fn posts(members: &Value) -> Value {
    let post = |id: u32| {
        let mut post = members.clone();
        (post["type"], post["id"]) = (json!("posts"), json!(id.to_string()));
        post["attributes"]["title"] = json!("Hello");
        post
    };
    json!({"data": [post(1), post(2), post(3)]})
}

fn advice(pointer: &str, sent: &str, read: &str, rule: &str) -> [String; 1] {
    [format!(
        "/data/0/{pointer}/{sent}: The server sends \"{sent}\", where the struct for type \"posts\" reads \"{read}\". \
         Give that struct `#[resource(rename_all = \"{rule}\")]`, or `rename` the field."
    )]
}

#[test]
fn another_letter_case_is_one_error_that_names_the_rule() {
    for (sent, rule) in [
        ("published_at", "snake_case"),
        ("published-at", "kebab-case"),
        ("PublishedAt", "PascalCase"),
        ("PUBLISHED_AT", "SCREAMING_SNAKE_CASE"),
    ] {
        let body = posts(&json!({"attributes": {sent: "today", "edited_at": "now"}}));
        assert_eq!(
            faults(read::<Vec<Post>>(&body)),
            advice("attributes", sent, "publishedAt", rule)
        );
    }
}

#[test]
fn a_field_that_may_be_absent_is_not_silently_left_empty() {
    for (section, sent, name, value) in [
        ("attributes", "edited_at", "editedAt", json!("now")),
        ("attributes", "view_count", "viewCount", json!(3)),
        ("meta", "spam_score", "spamScore", json!(3)),
        ("relationships", "seen_with", "seenWith", json!({"data": []})),
    ] {
        let mut members = json!({"attributes": {"publishedAt": "today"}});
        members[section][sent] = value;
        assert_eq!(
            faults(read::<Vec<Post>>(&posts(&members))),
            advice(section, sent, name, "snake_case")
        );
    }
}

#[test]
fn a_member_in_both_cases_or_under_an_alias_is_no_fault() {
    let body = posts(&json!({"attributes": {"publishedAt": "today", "published_at": "today", "extra": 1}}));
    assert_eq!(read::<Vec<Post>>(&body).unwrap()[2].published_at, "today");

    #[derive(FromResource)]
    #[resource(type = "posts", client)]
    struct Both {
        #[serde(alias = "published_at")]
        old: String,
        published_at: Option<String>,
    }
    let body = posts(&json!({"attributes": {"published_at": "today"}}));
    assert_eq!(read::<Vec<Both>>(&body).unwrap()[0].published_at, None);
}

#[test]
fn strict_reading_reports_each_member_that_no_field_took_once() {
    let strict = |body: &Value| {
        Api::new()
            .strict_responses(true)
            .from_slice::<Vec<Post>>(body.to_string().as_bytes())
    };
    assert!(strict(&posts(&json!({"attributes": {"publishedAt": "today", "@context": 1}}))).is_ok());

    let body = posts(&json!({
        "attributes": {"publishedAt": "today", "editedOn": "now", "view_count": 1},
        "relationships": {"author": {"data": null}, "seenWith": {"data": [], "links": {"next": "/more"}}},
    }));
    assert_eq!(
        faults(strict(&body)),
        [
            r#"/data/0/attributes/editedOn: No field of type "posts" takes "editedOn". Did you mean "editedAt"?"#,
            "/data/0/relationships/author: No field of type \"posts\" takes \"author\". \
             Valid names are: title, publishedAt, editedAt, viewCount, seenWith.",
            "/data/0/relationships/seenWith/links/next: The relationship \"seenWith\" goes on at this link, \
             which no field of type \"posts\" takes. Add one named `next`, with `link_of`.",
            &advice("attributes", "view_count", "viewCount", "snake_case")[0],
        ]
    );
}

#[test]
fn strict_reading_knows_the_members_of_each_format() {
    let post = json!({"id": "1", "type": "posts", "title": "a", "publishedAt": "b", "meta": {}, "likes": 3});
    let mut classic = post.clone();
    (classic["href"], classic["links"]) = (json!("/posts/1"), json!({"self": "/posts/1", "seenWith": []}));

    for (format, body) in [
        (Format::Flat, json!({"data": post})),
        (Format::Classic, json!({"data": classic})),
    ] {
        let api = Api::new().format(format).strict_responses(true);
        let found = faults(api.from_slice::<Post>(body.to_string().as_bytes()));
        assert!(
            matches!(&found[..], [only] if only.starts_with("/data/likes: ")),
            "{found:?}"
        );
    }
}
