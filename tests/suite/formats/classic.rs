//! Classic.

use resourceful::{Api, Document, Error, Format, Lazy, Ref, Resource};
use serde_json::json;

use super::blog::*;

fn classic() -> Api {
    api(Format::Classic).base_url(BASE)
}

fn spelt_out() -> Api {
    classic().link_objects(true)
}

#[test]
fn data_is_keyed_by_its_type_beside_linked_and_templates() {
    assert_eq!(
        one(&classic(), "include=author", &article(1)),
        json!({"articles": {"id": "1", "title": "Hello", "links": {"author": "9", "comments": ["5"]}},
        "linked": {"people": [{"id": "9", "name": "Ada"}]},
        "links": {
            "articles.author": {"href": "https://example.com/people/{articles.author}", "type": "people"},
            "articles.comments": {"href": "https://example.com/comments/{articles.comments}", "type": "comments"}
        }})
    );
}

#[test]
fn without_a_base_url_there_are_no_templates() {
    let rows = [Article {
        author: None,
        comments: Vec::new().into(),
        ..article(1)
    }];
    let query = api(Format::Classic).query("include=author").unwrap();
    assert_eq!(
        written(&api(Format::Classic), Document::many(&rows).query(&query)),
        json!({"articles": [{"id": "1", "title": "Hello", "links": {"author": null, "comments": []}}], "linked": {}})
    );
}

#[test]
fn links_can_be_spelt_out_in_each_resource() {
    let article = Article {
        comments: vec![Ref::Id(5), Ref::Id(12)].into(),
        ..article(1)
    };
    assert_eq!(
        one(&spelt_out(), "include=author", &article),
        json!({"articles": {"id": "1", "href": "https://example.com/articles/1", "title": "Hello", "links": {
                   "author": {"href": "https://example.com/people/9", "id": "9", "type": "people"},
                   "comments": {"href": "https://example.com/comments/5,12", "ids": ["5", "12"], "type": "comments"}}},
               "linked": {"people": [{"id": "9", "href": "https://example.com/people/9", "name": "Ada"}]}})
    );
}

#[test]
fn a_comma_in_an_id_does_not_split_the_url_of_several() {
    assert_eq!(
        written(&spelt_out(), Document::<Report>::identifiers(&["a,b", "c/d"])),
        json!({"reports": {"href": "https://example.com/reports/a%2Cb,c%2Fd", "ids": ["a,b", "c/d"], "type": "reports"}})
    );
}

#[test]
fn a_polymorphic_link_always_has_its_type() {
    let (ada, comment) = (
        json!({"type": "people", "id": "9"}),
        json!({"type": "comments", "id": "9"}),
    );
    assert_eq!(
        one(&classic(), "include=all", &report()),
        json!({"reports": {"id": "a/b", "links": {"first": ada, "all": [ada, comment]}, "meta": {"rank": 3}},
               "linked": {"people": [{"id": "9", "name": "Ada"}], "comments": [{"id": "9"}]}})
    );
    let ada = json!({"type": "people", "id": "9", "href": "https://example.com/people/9"});
    let comment = json!({"type": "comments", "id": "9", "href": "https://example.com/comments/9"});
    assert_eq!(
        one(&spelt_out(), "", &report())["reports"]["links"],
        json!({"first": ada, "all": [ada, comment]})
    );
}

#[test]
fn data_whose_type_cannot_be_its_key_is_under_data() {
    #[derive(Resource)]
    #[resource(type = "links")]
    struct Link {
        id: u8,
    }
    assert_eq!(
        written(&classic(), Document::one(&Link { id: 1 })),
        json!({"data": {"type": "links", "id": "1"}})
    );
    assert_eq!(
        written(&classic(), Document::many(&subjects())),
        json!({"data": [{"type": "people", "id": "9", "name": "Ada"}, {"type": "comments", "id": "9"}]})
    );
}

#[test]
fn identifiers_alone_are_ids_or_link_objects() {
    let article = article(1);
    let linkage = |api, name| written(&api, Document::relationship(&article, name));
    assert_eq!(linkage(classic(), "author"), json!({"people": "9"}));
    assert_eq!(linkage(classic(), "comments"), json!({"comments": ["5"]}));
    assert_eq!(
        linkage(spelt_out(), "comments"),
        json!({"comments": {"href": "https://example.com/comments/5", "ids": ["5"], "type": "comments"}})
    );
    assert_eq!(
        written(&classic(), Document::<Person>::identifier(None)),
        json!({"people": null})
    );
    assert_eq!(
        written(&spelt_out(), Document::<Comment>::identifiers(&[])),
        json!({"comments": {"ids": [], "type": "comments"}})
    );
}

#[test]
fn a_relationship_that_was_not_fetched_has_only_a_template_on_its_parents_id() {
    let article = Article {
        comments: Lazy::NotFetched,
        ..article(1)
    };
    let href = "https://example.com/articles/{articles.id}/comments";
    assert_eq!(
        one(&classic(), "fields=comments", &article),
        json!({"articles": {"id": "1"}, "links": {"articles.comments": {"href": href, "type": "comments"}}})
    );
    assert_eq!(
        one(&spelt_out(), "fields=comments", &article)["articles"]["links"],
        json!({"comments": {"href": "https://example.com/articles/1/comments", "type": "comments"}})
    );
}

#[test]
fn page_links_and_page_meta_are_both_in_meta() {
    let link = |number| page_link("fields=id,title&author=9", number);
    assert_eq!(
        parsed(page(&api(Format::Classic), &link(3), 5).body()),
        json!({"articles": [{"id": "1", "title": "Hello"}],
               "meta": {"self": link(3), "first": link(1), "prev": link(2), "next": null, "last": link(3),
                        "totalPages": 3, "numPerPage": 2, "totalCount": 5}})
    );
}

#[test]
fn a_reserved_name_is_an_error_that_says_so() {
    #[derive(Resource)]
    #[resource(type = "notes")]
    struct Note {
        id: u8,
        href: u8,
        links: u8,
    }
    for format in [Format::Classic, Format::JSend] {
        for name in ["href", "links"] {
            let query = api(format).query(&format!("fields={name}")).unwrap();
            let error = Document::one(&Note {
                id: 1,
                href: 2,
                links: 3,
            })
            .query(&query)
            .to_vec()
            .unwrap_err();
            let detail = format!("The name \"{name}\" is reserved in the {format} format: rename that field of notes.");
            assert_eq!(error.to_string(), format!("500 Internal Server Error: {detail}"));
        }
    }
}

#[test]
fn an_error_has_href_and_path() {
    assert_eq!(
        failed(
            &classic(),
            full_error().merge(Error::bad_request("No.").with_parameter("sort"))
        ),
        (
            400,
            json!({"errors": [
                {"id": "17", "href": "/errors/17", "status": "422", "code": "blank", "title": "Unprocessable Entity",
                 "detail": "must not be empty", "links": {"type": "/errors/blank"}, "path": "/articles/title",
                 "meta": {"most": 80}},
                {"status": "400", "title": "Bad Request", "detail": "No.", "path": "sort"},
            ]})
        )
    );
}

#[test]
fn an_application_and_version_give_a_vendor_media_type() {
    let response = Document::one(&ADA)
        .api(&classic().vendor("blog", "2"))
        .to_response()
        .unwrap();
    assert_eq!(
        response.headers()["Content-Type"],
        "application/vnd.blog+json; version=2"
    );
}
