//! JSend.

use resourceful::{Api, Error, Format};
use serde_json::json;

use super::blog::*;

fn jsend() -> Api {
    api(Format::JSend)
}

#[test]
fn a_success_holds_the_classic_document() {
    for spelt_out in [false, true] {
        let write = |format| {
            let api = api(format).base_url(BASE).link_objects(spelt_out);
            parsed(page(&api, "/articles?include=author", 99).body())
        };
        assert_eq!(
            write(Format::JSend),
            json!({"status": "success", "data": write(Format::Classic)})
        );
    }
}

#[test]
fn a_4xx_is_keyed_by_field_or_parameter_or_else_by_request() {
    let at = |pointer| Error::unprocessable("must not be empty").with_pointer(pointer);
    let fail = |key: &str| json!({"status": "fail", "data": {key: "must not be empty"}});
    for (pointer, key) in [
        ("/articles/title", "title"),
        ("/articles/3/title/0", "title"),
        ("/articles/links/author/id", "author"),
        ("/data/attributes/title", "title"),
        ("/data/relationships/author/data", "author"),
        ("/articles/a~1b~0", "a/b~"),
        ("/articles", "request"),
        ("", "request"),
    ] {
        assert_eq!(failed(&jsend(), at(pointer)), (422, fail(key)), "{pointer}");
    }
    let error = || Error::bad_request("must not be empty");
    assert_eq!(
        failed(&jsend(), error().with_parameter("page[size]")),
        (400, fail("page[size]"))
    );
    assert_eq!(failed(&jsend(), error().with_header("Accept")), (400, fail("request")));
    assert_eq!(
        failed(&jsend(), status(404)),
        (404, json!({"status": "fail", "data": {"request": "Not Found"}}))
    );
}

#[test]
fn no_message_is_lost_when_two_share_a_key() {
    let at = |detail| Error::unprocessable(detail).with_pointer("/articles/title");
    let error = at("a").merge(Error::unprocessable("b")).merge(at("c").merge(at("a")));
    assert_eq!(
        failed(&jsend(), error),
        (
            422,
            json!({"status": "fail", "data": {"title": ["a", "c", "a"], "request": "b"}})
        )
    );
}

#[test]
fn a_5xx_has_a_message_a_code_and_data_only_if_there_is_more_to_say() {
    assert_eq!(
        failed(&jsend(), Error::internal("the disk is full")),
        (
            500,
            json!({"status": "error", "message": "Internal Server Error", "code": 500})
        )
    );
    let object = json!({"id": "a", "status": "503", "title": "Service Unavailable", "detail": "Try later."});
    assert_eq!(
        failed(&jsend(), status(503).with_detail("Try later.").with_id("a")),
        (
            503,
            json!({"status": "error", "message": "Try later.", "code": 503, "data": {"errors": [object]}})
        )
    );
}
