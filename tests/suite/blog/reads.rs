//! GET on each kind of URL, with the sample rows.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::server::{Blog, id, ids, included};
use crate::sql::database::{Database, on_both};

on_both! {
    a_resource_is_written_whole_with_its_links,
    collections_are_sorted_filtered_and_included,
    related_and_relationship_urls_take_queries,
    every_link_that_is_written_is_answered,
    cursors_walk_a_sort_by_time_and_by_a_related_attribute,
    no_url_gives_a_server_error,
}

fn a_resource_is_written_whole_with_its_links(database: &Database) {
    let blog = Blog::on(database, &[]);
    let own = format!("{}/articles/1", blog.base);
    let links = |name| json!({"self": format!("{own}/relationships/{name}"), "related": format!("{own}/{name}")});
    let expected = json!({
        "data": {
            "type": "articles", "id": "1",
            "attributes": {
                "title": "Hello", "subtitle": null, "body": "A first article.", "views": 120, "published": true,
                "createdAt": "2024-01-15T09:00:00Z",
            },
            "relationships": {
                "author": {"data": {"type": "people", "id": "1"}, "links": links("author")},
                "comments": {"links": links("comments")},
                "tags": {"data": [{"type": "tags", "id": "1"}], "links": links("tags")},
            },
            "links": {"self": own},
        },
        "links": {"self": own},
    });
    assert_eq!(blog.get("/articles/1"), expected);
}

fn collections_are_sorted_filtered_and_included(database: &Database) {
    let blog = Blog::on(database, &[]);
    assert_eq!(blog.ids("/articles?sort=-createdAt"), [4, 3, 2, 1]);
    assert_eq!(blog.ids("/articles?sort=-author.name,views"), [4, 3, 2, 1]);
    assert_eq!(
        blog.ids("/articles?filter[createdAt][gte]=2024-02-03T15:30:00%2B01:00"),
        [2, 3, 4]
    );
    assert_eq!(
        blog.ids("/articles?filter[tags.name]=json-api,performance&filter[published]=true"),
        [2, 3]
    );
    assert_eq!(blog.ids("/people?filter[articles.comments.author.name]=Grace"), [1]);

    let page = blog.get("/articles?include=comments.author,tags&page[size]=1");
    assert_eq!(
        included(&page),
        ["comments/1", "comments/2", "people/2", "people/3", "tags/1"]
    );
    assert_eq!(page["meta"], json!({"totalPages": 4, "numPerPage": 1, "totalCount": 4}));
    assert_eq!(
        included(&blog.get("/comments/3?include=article.author.articles")),
        ["articles/1", "articles/2", "people/1"]
    );
    blog.expect(400, "GET", "/articles?sort=body", Value::Null);
    blog.expect(400, "GET", "/articles/1?sort=title", Value::Null);
}

fn related_and_relationship_urls_take_queries(database: &Database) {
    let blog = Blog::on(database, &[]);
    let first = blog.get("/people/1/articles?sort=views&include=tags&page[size]=1");
    assert_eq!(
        (ids(&first["data"]), included(&first)),
        (vec![2], vec!["tags/2".into(), "tags/3".into()])
    );
    assert_eq!(first["meta"]["totalCount"], 2);
    assert_eq!(blog.ids(first["links"]["next"].as_str().unwrap()), [1]);
    assert_eq!(blog.ids("/articles/2/tags?filter[name]=performance"), [3]);
    assert!(blog.ids("/articles/4/comments").is_empty());

    let author = blog.get("/articles/3/author?include=articles");
    assert_eq!((id(&author["data"]), included(&author)), (2, vec!["articles/3".into()]));
    assert_eq!(blog.get("/articles/4/author").get("data"), Some(&Value::Null));

    assert_eq!(
        blog.get("/articles/4/relationships/author").get("data"),
        Some(&Value::Null)
    );
    assert_eq!(blog.get("/articles/4/relationships/tags")["data"], json!([]));
    let linkage = blog.get("/articles/1/relationships/comments?include=comments.author");
    assert_eq!(
        linkage["data"],
        json!([{"type": "comments", "id": "1"}, {"type": "comments", "id": "2"}])
    );
    assert_eq!(included(&linkage), ["comments/1", "comments/2", "people/2", "people/3"]);

    for path in [
        "9",
        "9/author",
        "9/tags",
        "9/relationships/tags",
        "1/nothing",
        "1/relationships/title",
    ] {
        blog.expect(404, "GET", &format!("/articles/{path}"), Value::Null);
    }
}

fn every_link_that_is_written_is_answered(database: &Database) {
    fn gather(value: &Value, base: &str, links: &mut Vec<String>) {
        match value {
            Value::String(text) if text.starts_with(base) => links.push(text.clone()),
            Value::Array(items) => items.iter().for_each(|item| gather(item, base, links)),
            Value::Object(members) => members.values().for_each(|member| gather(member, base, links)),
            _ => {}
        }
    }
    let blog = Blog::on(database, &[]);
    let (mut pending, mut seen) = (vec!["/articles?page[size]=2".to_owned()], BTreeSet::new());
    while let Some(link) = pending.pop() {
        if seen.insert(link.clone()) {
            gather(&blog.get(&link), &blog.base, &mut pending);
        }
    }
    assert!(seen.contains(&format!("{}/comments/3/relationships/author", blog.base)));
}

fn cursors_walk_a_sort_by_time_and_by_a_related_attribute(database: &Database) {
    let blog = Blog::on(database, &["--cursors"]);
    for (sort, expected) in [("-createdAt", [4, 3, 2, 1]), ("-author.name", [4, 3, 1, 2])] {
        let (mut next, mut seen) = (Some(format!("/articles?sort={sort}&page[size]=1")), Vec::new());
        while let Some(link) = next {
            let page = blog.get(&link);
            assert_eq!(page.get("included"), None);
            seen.extend(ids(&page["data"]));
            next = page["links"]["next"].as_str().map(str::to_owned);
        }
        assert_eq!(seen, expected, "{sort}");
    }
}

fn no_url_gives_a_server_error(database: &Database) {
    let blog = Blog::on(database, &[]);
    for id in [
        "abc",
        "%00",
        "-1",
        "1.0",
        "01",
        "1,2",
        "9223372036854775807",
        "9223372036854775808",
    ] {
        for (method, rest) in [
            ("GET", ""),
            ("DELETE", ""),
            ("GET", "/tags"),
            ("GET", "/relationships/tags"),
        ] {
            blog.expect(404, method, &format!("/articles/{id}{rest}"), Value::Null);
        }
    }
    let many = |pair: &str, count: usize| (0..count).map(|n| format!("{pair}{n}")).collect::<Vec<_>>().join("&");
    let deep = "filter[author.articles.author.articles.author.articles.author.articles.tags.name][ne]=";
    for (query, status) in [
        ("filter[title]=a%00b".to_owned(), 400),
        ("filter[title][contains]=%00".to_owned(), 400),
        ("filter[title][gt]=%00".to_owned(), 400),
        ("filter[createdAt][gt]=0001-01-01T00:00:00Z".to_owned(), 200),
        ("filter[createdAt][lt]=9999-12-31T23:59:59.999999999Z".to_owned(), 200),
        ("filter[views]=9223372036854775808".to_owned(), 400),
        ("filter[author]=abc".to_owned(), 400),
        ("page[number]=4611686018427387000&page[size]=2".to_owned(), 200),
        ("page[offset]=9223372036854775000".to_owned(), 200),
        (format!("filter[title][contains]={}", "%25".repeat(20_000)), 200),
        (many("filter[id]=", 1000), 200),
        (many("filter[views][gt]=", 1000), 200),
        (many("filter[tags.name][ne]=", 100), 200),
        (many(deep, 10), 200),
        (many(deep, 600), 400),
    ] {
        blog.expect(status, "GET", &format!("/articles?{query}"), Value::Null);
    }
}
