//! Create, read, update, delete and fail in each format, and the switches.

use serde_json::{Value, json};

use super::server::{Blog, changed, new, to_many, to_one};

/// What differs between formats. Responses are compared whole, but for links, which the writer's tests cover.
struct Story {
    format: &'static str,
    /// A comment on article 4 by person 3, and a change of its body.
    create: Value,
    patch: Value,
    /// That comment with this body, and its author included.
    read: fn(&str) -> Value,
    /// Tag 1, as the body of a request to a relationship.
    tags: Value,
    /// The status and body where JSON:API has a 204.
    empty: (u16, Value),
    /// The answer when person 99 does not exist, from the error's detail.
    missing: fn(&str) -> Value,
}

const QUERY: &str = "include=author&fields[people]=name";

fn without_links(value: &mut Value, base: &str) {
    let is_link = |value: &Value| {
        [value, &value["href"]]
            .iter()
            .any(|it| it.as_str().is_some_and(|it| it.starts_with(base)))
    };
    if let Value::Object(members) = value {
        members.retain(|name, member| {
            let was_link = is_link(member);
            without_links(member, base);
            !was_link && name != "timestamp" && (name != "links" || *member != json!({}))
        });
    } else if let Value::Array(items) = value {
        items.iter_mut().for_each(|item| without_links(item, base));
    }
}

impl Story {
    fn run(self) {
        let blog = Blog::start(&["--format", self.format]);
        let send = |method, target: &str, body: &Value| {
            let mut answer = blog.send(method, target, body.clone());
            without_links(&mut answer.body, &blog.base);
            (answer.status, answer.body)
        };
        let (url, none) = (&*format!("/comments/4?{QUERY}"), &Value::Null);
        let mut created = (self.read)("First");
        if let Some(code) = created.get_mut("code") {
            *code = 201.into();
        }
        assert_eq!(
            send("POST", &format!("/comments?{QUERY}"), &self.create),
            (201, created)
        );
        assert_eq!(send("GET", url, none), (200, (self.read)("First")));
        assert_eq!(send("PATCH", url, &self.patch), (200, (self.read)("Second")));
        assert_eq!(send("PUT", url, &self.create), (200, (self.read)("First")));

        assert_eq!(send("POST", "/articles/4/relationships/tags", &self.tags), self.empty);
        assert_eq!(send("DELETE", "/articles/4/relationships/tags", &self.tags), self.empty);

        let orphan = serde_json::from_str(&self.create.to_string().replace("\"3\"", "\"99\"")).unwrap();
        let expected = (self.missing)(r#"There is no resource of type people with the id "99"."#);
        assert_eq!(send("POST", "/comments", &orphan), (404, expected));

        assert_eq!(send("DELETE", "/comments/4", none), self.empty);
        assert_eq!(send("GET", url, none).0, 404);
    }
}

fn not_found(detail: &str, pointer: &str) -> Value {
    json!([{"status": "404", "title": "Not Found", "detail": detail, "source": {"pointer": pointer}}])
}

#[test]
fn the_story_in_json_api() {
    let related = json!({"article": to_one("articles", 4), "author": to_one("people", 3)});
    let story = Story {
        format: "jsonapi",
        create: new("comments", json!({"body": "First"}), related),
        patch: changed("comments", 4, json!({"body": "Second"}), json!({})),
        read: |body| {
            let related = json!({"article": to_one("articles", 4), "author": to_one("people", 3)});
            let mut document = changed("comments", 4, json!({"body": body}), related);
            document["included"] = json!([{"type": "people", "id": "3", "attributes": {"name": "Edsger"}}]);
            document
        },
        tags: to_many("tags", [1]),
        empty: (204, Value::Null),
        missing: |detail| json!({"errors": not_found(detail, "/data/relationships/author")}),
    };
    story.run();
}

fn flat_comment(body: &str) -> Value {
    json!({"id": "4", "body": body, "article": {"id": "4"}, "author": {"id": "3", "name": "Edsger"}})
}

fn flat() -> Story {
    Story {
        format: "flat",
        create: json!({"data": {"body": "First", "article": "4", "author": {"id": "3"}}}),
        patch: json!({"data": {"id": "4", "body": "Second"}}),
        read: |body| json!({"data": flat_comment(body)}),
        tags: json!({"data": [{"id": "1"}]}),
        empty: (204, Value::Null),
        missing: |detail| json!({"errors": not_found(detail, "/data/author")}),
    }
}

#[test]
fn the_story_in_flat() {
    flat().run();
}

#[test]
fn the_story_in_jarspec() {
    let story = Story {
        format: "jarspec",
        read: |body| json!({"status": "ok", "code": 200, "data": [flat_comment(body)], "version": "1.0.0"}),
        empty: (
            200,
            json!({"status": "ok", "code": 200, "data": null, "version": "1.0.0"}),
        ),
        missing: |detail| {
            let data = not_found(detail, "/data/author");
            json!({"status": "not-found", "code": 404, "message": detail, "data": data, "version": "1.0.0"})
        },
        ..flat()
    };
    story.run();
}

fn classic_comment(body: &str) -> Value {
    json!({
        "comments": {"id": "4", "body": body, "links": {"article": "4", "author": "3"}},
        "linked": {"people": [{"id": "3", "name": "Edsger"}]},
    })
}

fn classic() -> Story {
    Story {
        format: "classic",
        create: json!({"comments": {"body": "First", "links": {"article": "4", "author": "3"}}}),
        patch: json!({"comments": {"id": "4", "body": "Second"}}),
        read: classic_comment,
        tags: json!({"tags": ["1"]}),
        empty: (204, Value::Null),
        missing: |detail| json!({"errors": [{"status": "404", "title": "Not Found", "detail": detail, "path": "/comments/links/author"}]}),
    }
}

#[test]
fn the_story_in_classic() {
    classic().run();
}

#[test]
fn the_story_in_jsend() {
    let story = Story {
        format: "jsend",
        read: |body| json!({"status": "success", "data": classic_comment(body)}),
        empty: (200, json!({"status": "success", "data": null})),
        missing: |detail| json!({"status": "fail", "data": {"author": detail}}),
        ..classic()
    };
    story.run();
}

#[test]
fn classic_creates_reads_and_deletes_several_at_once() {
    let blog = Blog::start(&["--format", "classic"]);
    let (a, b) = (json!({"id": "4", "name": "a"}), json!({"id": "5", "name": "b"}));
    let answer = blog.send("POST", "/tags", json!({"tags": [{"name": "a"}, {"name": "b"}]}));
    assert_eq!((answer.status, &answer.body["tags"]), (201, &json!([a, b])));
    assert_eq!(answer.headers["Location"], format!("{}/tags/4,5", blog.base));
    assert_eq!(blog.get("/tags/5,4")["tags"], json!([b, a]));

    let refused = blog.expect(422, "POST", "/tags", json!({"tags": [{"name": "c"}, {"name": "\0"}]}));
    assert_eq!(refused["errors"][0]["path"], "/tags/1/name");
    blog.expect(400, "POST", "/tags", json!({"tags": vec![json!({"name": "c"}); 1001]}));
    blog.expect(400, "POST", "/tags", json!({"tags": []}));
    blog.expect(404, "GET", "/tags/4,6", Value::Null);
    blog.expect(404, "DELETE", "/tags/4,6", Value::Null);
    assert_eq!(blog.get("/tags?name=a,b,c")["tags"], json!([a, b]));
    blog.expect(204, "DELETE", "/tags/4,5", Value::Null);
    assert_eq!(blog.get("/tags?name=a,b,c")["tags"], json!([]));
}

#[test]
fn in_flat_a_post_to_a_resource_is_a_patch() {
    let blog = Blog::start(&["--format", "flat"]);
    let tag = json!({"id": "1", "name": "olds"});
    assert_eq!(blog.expect(200, "POST", "/tags/1", json!({"data": tag}))["data"], tag);
}

#[test]
fn each_switch_has_a_flag() {
    let blog = Blog::start(&["--format", "flat", "--bare-filters", "--echo-query", "--numeric-errors"]);
    let page = blog.get("/articles?views=ge:10&views=lt:100&sort=-title&limit=1&fields[articles]=title");
    assert_eq!(page["data"], json!([{"id": "3", "title": "Sparse fieldsets"}]));
    let meta =
        json!({"filter": {"views": {"ge": "10", "lt": "100"}}, "sort": "-title", "total-pages": 2, "total-count": 2});
    assert_eq!(page["meta"], meta);
    assert_eq!(
        blog.expect(400, "GET", "/articles?veiws=1", Value::Null)["errors"][0]["status"],
        400
    );
}
