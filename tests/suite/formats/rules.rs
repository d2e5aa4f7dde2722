//! What holds in every format.

use http::StatusCode;
use resourceful::http::Response;
use resourceful::{Document, Error, Format, Resource};
use serde_json::{Value, json};

use super::blog::*;

/// A document about people whose only content is `data`.
fn holding(format: Format, data: Value) -> Value {
    match format {
        Format::Classic => json!({"people": data}),
        Format::JSend => json!({"status": "success", "data": {"people": data}}),
        Format::Jarspec => jarspec("ok", 200, data),
        _ => json!({"data": data}),
    }
}

#[test]
fn an_empty_collection_is_an_empty_array_and_an_empty_resource_is_null() {
    let nobody: [Person; 0] = [];
    for &format in Format::ALL {
        for (document, data) in [
            (Document::many(&nobody), json!([])),
            (Document::optional(nobody.first()), json!(null)),
        ] {
            let response = document.api(&api(format)).to_response().unwrap();
            assert_eq!(
                (response.status().as_u16(), parsed(response.body())),
                (200, holding(format, data))
            );
        }
    }
}

#[test]
fn only_json_api_has_a_media_type_of_its_own() {
    for &format in Format::ALL {
        let expected = if format == Format::JsonApi {
            "application/vnd.api+json"
        } else {
            "application/json"
        };
        let success = Document::one(&ADA).api(&api(format)).to_response().unwrap();
        let failure = api(format).query::<Person>("sort=x").unwrap_err().to_response();
        assert_eq!(
            [&success, &failure].map(|response| &response.headers()["Content-Type"]),
            [expected; 2]
        );
    }
}

#[test]
fn an_error_is_never_a_success_and_a_document_never_a_failure() {
    for &format in Format::ALL {
        assert_eq!(failed(&api(format), status(200)).0, 500);
        assert_eq!(failed(&api(format), status(404)).0, 404);
        let document = Document::one(&ADA).status(StatusCode::NOT_FOUND);
        assert_eq!(document.api(&api(format)).to_response().unwrap_err().status(), 500);
    }
}

#[test]
fn several_errors_have_their_shared_status_or_the_general_one() {
    for &format in Format::ALL {
        for (first, second, expected) in [
            (404, 404, 404),
            (503, 503, 503),
            (502, 503, 500),
            (404, 409, 400),
            (404, 500, 400),
        ] {
            assert_eq!(
                failed(&api(format), status(first).merge(status(second))).0,
                expected,
                "{format}"
            );
        }
    }
}

#[test]
fn a_5xx_never_shows_its_cause() {
    for &format in Format::ALL {
        assert_eq!(
            failed(&api(format), Error::internal("the password is 123")),
            failed(&api(format), status(500))
        );
    }
}

#[test]
fn what_is_created_has_its_own_link_as_location() {
    for &format in Format::ALL {
        let api = api(format).base_url(BASE);
        for document in [Document::one(&ADA), Document::identifier(Some(&9))] {
            let response = document.api(&api).status(StatusCode::CREATED).to_response().unwrap();
            assert_eq!(response.status(), 201);
            assert_eq!(response.headers()["Location"], "https://example.com/people/9");
        }
    }
}

#[test]
fn a_declared_self_link_is_the_location() {
    #[derive(resourceful::Resource)]
    #[resource(type = "files")]
    struct File {
        id: u64,
        #[resource(link, rename = "self")]
        url: Option<String>,
    }

    for &format in Format::ALL {
        let location = |url: Option<&str>| {
            let (file, api) = (
                File {
                    id: 1,
                    url: url.map(Into::into),
                },
                api(format).base_url(BASE),
            );
            let response = Document::one(&file).api(&api).status(StatusCode::CREATED).to_response();
            response.unwrap().headers()["Location"].clone()
        };
        assert_eq!(
            location(Some("https://cdn.example/é\r\n")),
            "https://cdn.example/%C3%A9%0D%0A"
        );
        assert_eq!(location(None), "https://example.com/files/1");
    }
}

#[test]
fn an_answer_with_no_content_has_a_body_only_in_an_envelope() {
    let seen = |it: Response| (it.status().as_u16(), (!it.body().is_empty()).then(|| parsed(it.body())));
    for &format in Format::ALL {
        let body = |code| match format {
            Format::JSend => Some(json!({"status": "success", "data": null})),
            Format::Jarspec => Some(jarspec("ok", code, json!(null))),
            _ => None,
        };
        assert_eq!(
            seen(Response::no_content(&api(format))),
            (body(200).map_or(204, |_| 200), body(200))
        );
        assert_eq!(seen(Response::accepted(&api(format))), (202, body(202)));
    }
}

#[test]
fn a_document_may_have_only_meta() {
    let meta = json!({"meta": {"deleted": 1}});
    let write = |format| written(&api(format), Document::meta_only().meta("deleted", 1));
    assert_eq!(
        [Format::JsonApi, Format::Flat, Format::Classic].map(write),
        [(); 3].map(|()| meta.clone())
    );
    assert_eq!(write(Format::JSend), json!({"status": "success", "data": meta}));
}

#[test]
fn what_is_hidden_skipped_or_write_only_is_as_if_the_struct_lacked_it() {
    #[derive(Resource)]
    #[resource(type = "staff")]
    struct Whole {
        id: u8,
        name: &'static str,
        wage: u8,
        #[resource(skip)]
        _notes: u8,
        #[resource(write_only)]
        #[expect(dead_code, reason = "nothing may write it")]
        password: u8,
        #[resource(meta)]
        score: u8,
        #[resource(relationship, include)]
        doctor: Person,
        #[resource(relationship)]
        deputy: Option<Box<Whole>>,
    }
    #[derive(Resource)]
    #[resource(type = "staff")]
    struct Public {
        id: u8,
        name: &'static str,
        #[resource(relationship)]
        deputy: Option<Box<Public>>,
    }
    let whole = |id, deputy| Whole {
        id,
        name: "Bo",
        wage: 1,
        _notes: 2,
        password: 3,
        score: 4,
        doctor: ADA,
        deputy,
    };
    let public = |id, deputy| Public { id, name: "Bo", deputy };
    let (whole, public) = (
        whole(1, Some(whole(2, None).into())),
        public(1, Some(public(2, None).into())),
    );
    for &format in Format::ALL {
        for (spelt_out, query) in [(false, ""), (false, "include=deputy"), (true, "include=deputy")] {
            let open = api(format)
                .base_url(BASE)
                .relationship_links(true)
                .link_objects(spelt_out);
            let guest = ["wage", "score", "doctor"]
                .into_iter()
                .try_fold(open.clone(), resourceful::Api::hide::<Whole>);
            assert_eq!(
                one(&guest.unwrap(), query, &whole),
                one(&open, query, &public),
                "{format} {query}"
            );
        }
    }
}

#[test]
fn an_include_that_is_not_there_is_a_500() {
    for &format in Format::ALL {
        let query = api(format).query("include=comments").unwrap();
        assert_eq!(
            Document::one(&article(1)).query(&query).to_vec().unwrap_err().status(),
            500
        );
    }
}

#[test]
fn names_that_an_envelope_uses_are_free_in_a_resource() {
    #[derive(Debug, PartialEq, Resource, resourceful::FromResource)]
    #[resource(type = "data", create = New, input(derive(Debug, PartialEq)))]
    struct Awkward {
        id: u8,
        data: u8,
        meta: Vec<u8>,
        status: u8,
        errors: u8,
        attributes: u8,
        ids: Vec<u8>,
    }
    let value = Awkward {
        id: 1,
        data: 2,
        meta: vec![3],
        status: 4,
        errors: 5,
        attributes: 6,
        ids: vec![7],
    };
    let new = New {
        data: 2,
        meta: vec![3],
        status: 4,
        errors: 5,
        attributes: 6,
        ids: vec![7],
    };
    for &format in Format::ALL {
        let api = api(format);
        let response = Document::one(&value).api(&api).to_vec().unwrap();
        assert_eq!(api.from_slice::<Awkward>(&response).unwrap(), value, "{format}");
        let request = Document::request(&new).api(&api).to_vec().unwrap();
        assert_eq!(api.from_slice::<New>(&request).unwrap(), new, "{format}");
    }
}

#[test]
fn a_resource_that_looks_like_a_link_object_reads_back() {
    #[derive(Debug, PartialEq, Resource, resourceful::FromResource)]
    #[resource(type = "batches", create = New, input(derive(Debug, PartialEq)))]
    struct Batch {
        id: u8,
        ids: Vec<u8>,
    }
    let (value, new) = (Batch { id: 1, ids: vec![7, 8] }, New { ids: vec![7, 8] });
    for &format in Format::ALL {
        let api = api(format);
        let response = Document::one(&value).api(&api).to_vec().unwrap();
        assert_eq!(api.from_slice::<Batch>(&response).unwrap(), value, "{format}");
        let request = Document::request(&new).api(&api).to_vec().unwrap();
        assert_eq!(api.from_slice::<New>(&request).unwrap(), new, "{format}");
    }
}
