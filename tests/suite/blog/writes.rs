//! Create, update, replace and delete, and the same for relationships.

use serde_json::{Value, json};

use super::server::{Blog, changed, id, included, new, to_many, to_one};
use crate::sql::database::{Database, on_both};

on_both! {
    a_create_sets_defaults_and_relationships,
    patch_keeps_what_is_not_sent_and_put_does_not,
    each_kind_of_relationship_is_set_added_to_and_removed_from,
    deleting_keeps_what_a_person_wrote_and_reuses_no_id,
    a_failed_write_leaves_nothing_behind,
    samples_are_added_only_at_the_first_start,
}

fn a_create_sets_defaults_and_relationships(database: &Database) {
    let blog = Blog::on(database, &[]);
    let attributes = json!({"title": "O'Neil \"50%\"", "body": "é😀", "createdAt": "1999-01-01T00:00:00Z"});
    let related = json!({"author": to_one("people", 3), "tags": to_many("tags", [3, 1, 3]), "comments": to_many("comments", [3])});
    let answer = blog.send(
        "POST",
        "/articles?include=author,tags,comments",
        new("articles", attributes, related),
    );
    assert_eq!(answer.status, 201, "{}", answer.body);
    assert_eq!(answer.headers["Location"], format!("{}/articles/5", blog.base));
    assert_eq!(included(&answer.body), ["comments/3", "people/3", "tags/1", "tags/3"]);

    let written = &answer.body["data"]["attributes"];
    let now = written["createdAt"].as_str().unwrap();
    assert!(
        jiff::Timestamp::now()
            .duration_since(now.parse().unwrap())
            .as_secs()
            .abs()
            < 3600,
        "{now}"
    );
    let expected = json!({
        "title": "O'Neil \"50%\"", "subtitle": null, "body": "é😀", "views": 0, "published": false, "createdAt": now,
    });
    assert_eq!(*written, expected);
    assert_eq!(
        blog.get("/articles/5?include=author,tags,comments")["data"],
        answer.body["data"]
    );
    assert_eq!(blog.ids(&format!("/articles?filter[createdAt]={now}")), [5]);
}

fn patch_keeps_what_is_not_sent_and_put_does_not(database: &Database) {
    let blog = Blog::on(database, &[]);
    let url = "/articles/2?include=tags,comments,author";
    let mut expected = blog.get(url)["data"].take();
    assert_eq!(
        blog.expect(200, "PATCH", url, changed("articles", 2, json!({}), json!({})))["data"],
        expected
    );

    let patch = changed("articles", 2, json!({"subtitle": null, "views": i64::MAX}), json!({}));
    expected["attributes"]["subtitle"] = Value::Null;
    expected["attributes"]["views"] = i64::MAX.into();
    assert_eq!(blog.expect(200, "PATCH", url, patch)["data"], expected);

    let replaced = blog.expect(
        200,
        "PUT",
        url,
        changed("articles", 2, json!({"title": "T", "body": "B"}), json!({})),
    );
    let expected = json!({
        "title": "T", "subtitle": null, "body": "B", "views": 0, "published": false,
        "createdAt": "2024-02-03T14:30:00Z",
    });
    assert_eq!(replaced["data"]["attributes"], expected);
    // The author and the tags are the article's own. The link to a comment is the comment's.
    assert_eq!(included(&replaced), ["comments/3"]);
}

fn each_kind_of_relationship_is_set_added_to_and_removed_from(database: &Database) {
    let blog = Blog::on(database, &[]);
    let author = "/articles/1/relationships/author";
    for linkage in [to_one("people", 2), json!({"data": null})] {
        blog.expect(204, "PATCH", author, linkage.clone());
        assert_eq!(blog.get(author)["data"], linkage["data"]);
    }
    blog.expect(405, "POST", author, to_many("people", [1]));

    let check = |url: &str, related: &str, steps: &[(&str, &[u64], u16, &[u64])]| {
        for &(method, sent, status, expected) in steps {
            blog.expect(status, method, url, to_many(related, sent));
            assert_eq!(blog.ids(url), expected, "{method} {url} {sent:?}");
        }
    };
    let optional: &[(_, &[_], _, &[_])] = &[
        ("PATCH", &[2, 3], 204, &[2, 3]),
        ("POST", &[1, 2, 1], 204, &[1, 2, 3]),
        ("DELETE", &[2], 204, &[1, 3]),
        ("DELETE", &[2, 99], 204, &[1, 3]),
        ("POST", &[2, 99], 404, &[1, 3]),
        ("PATCH", &[], 204, &[]),
    ];
    check("/articles/1/relationships/tags", "tags", optional);
    check("/people/3/relationships/articles", "articles", optional);
    assert_eq!(blog.ids("/articles/2/tags"), [2, 3]);

    // A comment must have an article, so it can move but not be let go.
    let required: &[(_, &[_], _, &[_])] = &[
        ("POST", &[1], 204, &[1, 3]),
        ("DELETE", &[1], 403, &[1, 3]),
        ("DELETE", &[2], 204, &[1, 3]),
        ("PATCH", &[2, 3], 403, &[1, 3]),
        ("PATCH", &[1, 2, 3], 204, &[1, 2, 3]),
    ];
    check("/articles/2/relationships/comments", "comments", required);
}

fn deleting_keeps_what_a_person_wrote_and_reuses_no_id(database: &Database) {
    let blog = Blog::on(database, &[]);
    for url in ["/people/1", "/articles/1", "/tags/3"] {
        assert_eq!(blog.expect(204, "DELETE", url, Value::Null), Value::Null);
        blog.expect(404, "DELETE", url, Value::Null);
    }
    assert_eq!(blog.ids("/articles?filter[author][null]=true"), [2, 4]);
    assert_eq!(blog.ids("/comments"), [3]);
    assert_eq!(blog.ids("/articles/2/tags"), [2]);
    assert_eq!(
        id(&blog.expect(
            201,
            "POST",
            "/tags",
            new("tags", json!({"name": "performance"}), json!({}))
        )["data"]),
        4
    );
}

fn a_failed_write_leaves_nothing_behind(database: &Database) {
    let blog = Blog::on(database, &[]);
    let before = blog.everything();
    let (text, none) = (|| json!({"title": "T", "body": "B"}), || json!({}));
    let article = |related| new("articles", text(), related);
    let tags = "/articles/1/relationships/tags";
    for (status, method, url, body) in [
        (
            404,
            "POST",
            "/articles",
            article(json!({"author": to_one("people", 99)})),
        ),
        (
            404,
            "POST",
            "/articles",
            article(json!({"author": to_one("people", "abc")})),
        ),
        (
            404,
            "POST",
            "/articles",
            article(json!({"tags": to_many("tags", [1, 99])})),
        ),
        (
            404,
            "POST",
            "/articles",
            article(json!({"comments": to_many("comments", [1, u64::MAX])})),
        ),
        (
            404,
            "POST",
            "/articles",
            article(json!({"tags": to_many("tags", 1..70_000)})),
        ),
        (400, "POST", "/articles?include=nothing", article(none())),
        (403, "POST", "/articles", changed("articles", 50, text(), none())),
        (409, "POST", "/tags", article(none())),
        (409, "POST", "/tags", new("tags", json!({"name": "news"}), none())),
        (422, "POST", "/tags", new("tags", json!({"name": "a\0b"}), none())),
        (422, "POST", "/comments", new("comments", json!({"body": "B"}), none())),
        (
            409,
            "PATCH",
            "/tags/2",
            changed("tags", 2, json!({"name": "news"}), none()),
        ),
        (409, "PATCH", "/articles/1", changed("articles", 2, text(), none())),
        (409, "PUT", "/articles/1", changed("articles", 2, text(), none())),
        (404, "PATCH", "/articles/99", changed("articles", 99, none(), none())),
        (404, "PUT", "/articles/99", changed("articles", 99, text(), none())),
        (
            422,
            "PUT",
            "/articles/1",
            changed("articles", 1, json!({"title": "T"}), none()),
        ),
        (
            422,
            "PATCH",
            "/articles/1",
            changed("articles", 1, json!({"views": u64::MAX}), none()),
        ),
        (
            404,
            "PATCH",
            "/articles/1",
            changed("articles", 1, text(), json!({"tags": to_many("tags", [2, 99])})),
        ),
        (
            403,
            "PATCH",
            "/articles/1",
            changed("articles", 1, text(), json!({"comments": to_many("comments", [3])})),
        ),
        (422, "PATCH", "/comments/1/relationships/article", json!({"data": null})),
        (404, "PATCH", tags, to_many("tags", ["2", "\0"])),
        (409, "PATCH", tags, to_many("people", [1])),
        (404, "POST", "/articles/99/relationships/tags", to_many("tags", [1])),
        (204, "DELETE", tags, to_many("tags", 2..70_000)),
    ] {
        blog.expect(status, method, url, body);
    }
    assert_eq!(blog.everything(), before);

    let missing = blog.expect(
        404,
        "POST",
        "/articles",
        article(json!({"tags": to_many("tags", [1, 99])})),
    );
    let expected = json!({"errors": [{
        "status": "404", "title": "Not Found", "detail": "There is no resource of type tags with the id \"99\".",
        "source": {"pointer": "/data/relationships/tags"},
    }]});
    assert_eq!(missing, expected);

    // PostgreSQL cannot index so long a value, and SQLite can.
    let mut random = fastrand::Rng::with_seed(1);
    let name: String = (0..20_000).map(|_| random.alphanumeric()).collect();
    let status = if database.url.starts_with("sqlite") { 201 } else { 422 };
    blog.expect(status, "POST", "/tags", new("tags", json!({"name": name}), none()));
}

fn samples_are_added_only_at_the_first_start(database: &Database) {
    assert!(Blog::on(database, &["--empty"]).ids("/articles").is_empty());
    assert!(Blog::on(database, &[]).ids("/articles").is_empty());
}
