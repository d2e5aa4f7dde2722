//! Real responses fit the description, and wrong ones do not.

use http::StatusCode;
use resourceful::http::Response;
use resourceful::{Api, Document, Error, Format, Resource};
use serde_json::{Value, json};

use super::fleet::{Cargo, DESCRIBED, Port, Ship, describe, port, ships};
use super::{operation, validator};

/// Whether `body` fits what is described for this route, and for the status and media type of `response`.
#[track_caller]
pub fn fits(description: &Value, route: &str, response: &Response, body: &Value) -> bool {
    let status = response.status();
    let key = if status.is_success() {
        status.as_str().to_owned()
    } else {
        format!("{}XX", status.as_u16() / 100)
    };
    let media_type = response.headers()["Content-Type"].to_str().unwrap();
    validator(
        description,
        &operation(description, route)["responses"][key]["content"][media_type]["schema"],
    )
    .is_valid(body)
}

#[track_caller]
fn check(description: &Value, route: &str, response: Response) {
    if response.status() == 204 {
        return assert!(operation(description, route)["responses"]["204"].is_object(), "{route}");
    }
    let body = serde_json::from_slice(response.body()).unwrap();
    assert!(fits(description, route, &response, &body), "{route}: {body}");
}

fn list(api: &Api, target: &str) -> Response {
    let (query, ships, ports) = (api.query::<Ship>(target).unwrap(), ships(), [port()]);
    Document::many(&ships)
        .query(&query)
        .side_load(&ports)
        .total(30)
        .meta("note", "x")
        .to_response()
        .unwrap()
}

#[test]
fn collections_fit_in_every_format_with_and_without_fieldsets() {
    for (api, description) in &*DESCRIBED {
        for target in [
            "",
            "/ships?include=port,escort.cargo,cargo&page[number]=2&page[size]=2&sort=-name&filter[tonnage][gt]=1",
            "/ships?include=port,cargo&fields[ships]=name,port&fields[ports]=&fields[tanks]=",
            "fields[ships]=",
        ] {
            check(description, "GET /ships", list(api, target));
        }
    }
}

#[test]
fn the_answer_of_every_other_route_fits_in_every_format() {
    for (api, description) in &*DESCRIBED {
        let ([fram, maud], port) = (ships(), port());
        fn answer<T: Resource>(api: &Api, document: Document<'_, T>) -> Response {
            document.api(api).to_response().unwrap()
        }
        let check = |route, response| check(description, route, response);
        check("GET /ships/{id}", answer(api, Document::one(&fram)));
        check(
            "POST /ships",
            answer(api, Document::one(&fram).status(StatusCode::CREATED)),
        );
        check("PUT /ships/{id}", answer(api, Document::one(&maud)));
        check("GET /ships/{id}/port", answer(api, Document::<Port>::one(&port)));
        check("GET /ships/{id}/escort", answer(api, Document::optional(Some(&maud))));
        check("GET /ships/{id}/escort", answer(api, Document::optional(None::<&Ship>)));
        check(
            "GET /ships/{id}/cargo",
            answer(api, Document::<Cargo>::many(&fram.cargo)),
        );
        check("GET /cargo/{id}", answer(api, Document::<Cargo>::one(&fram.cargo[1])));
        check(
            "GET /ports/{id}/relationships/ships",
            answer(api, Document::<Ship>::identifiers(&[1, 2])),
        );
        for ship in [&fram, &maud] {
            check(
                "GET /ships/{id}/relationships/port",
                answer(api, Document::relationship(ship, "port")),
            );
            check(
                "GET /ships/{id}/relationships/escort",
                answer(api, Document::relationship(ship, "escort")),
            );
            check(
                "POST /ships/{id}/relationships/cargo",
                answer(api, Document::relationship(ship, "cargo")),
            );
        }
        for route in [
            "DELETE /ships/{id}",
            "PATCH /ships/{id}",
            "PATCH /ships/{id}/relationships/port",
        ] {
            check(route, Response::no_content(api));
        }
    }
}

#[test]
fn errors_fit_in_every_format() {
    for (api, description) in &*DESCRIBED {
        let refused = api.query::<Ship>("sort=nme,a&page[size]=5000").unwrap_err();
        let own = Error::conflict("Taken.")
            .with_code("7")
            .with_id("a")
            .with_pointer("/data")
            .with_about_link("/help");
        let failed = api.clone().hide::<Ship>("nothing").unwrap_err();
        for error in [
            refused.clone(),
            refused.merge(own),
            failed.clone(),
            failed.with_code("disk").with_meta("a", 1),
        ] {
            let response = error.to_response();
            assert!(!fits(description, "GET /ships", &response, &json!({"data": []})));
            check(description, "GET /ships", response);
        }
    }
}

#[test]
fn a_wrong_attribute_does_not_fit_in_any_format() {
    for (api, description) in &*DESCRIBED {
        let response = list(api, "include=port,cargo");
        let text = std::str::from_utf8(response.body()).unwrap();
        for (right, wrong) in [
            (r#""name":"Fram""#, r#""name":5"#),
            (r#""name":"Maud""#, r#""name":null"#),
            (r#""tonnage":402"#, r#""tonnage":"402""#),
            (r#""rig":"brig""#, r#""rig":"yawl""#),
            (r#""rank":1"#, r#""rank":256"#),
            (r#""city":"Oslo""#, r#""city":[]"#),
            (r#""litres":0.5"#, r#""litres":"0.5""#),
            (r#""id":"1""#, r#""id":1"#),
        ] {
            let body = serde_json::from_str(&text.replace(right, wrong)).unwrap();
            assert!(!fits(description, "GET /ships", &response, &body), "{wrong} in {text}");
        }
    }
}

#[test]
fn one_format_s_answer_does_not_fit_another_s_description() {
    for format in Format::ALL {
        let api = Api::new().format(*format);
        let (description, response) = (describe(&api), list(&api, ""));
        let fitting = Format::ALL.iter().filter(|other| {
            let other = Document::one(&ships()[0])
                .api(&Api::new().format(**other))
                .to_vec()
                .unwrap();
            fits(
                &description,
                "GET /ships/{id}",
                &response,
                &serde_json::from_slice(&other).unwrap(),
            )
        });
        // Flat's objects are open, and none of their fields is required, so JSON:API's pass for them.
        let also = (*format == Format::Flat).then_some(&Format::JsonApi);
        assert_eq!(
            fitting.collect::<Vec<_>>(),
            also.into_iter().chain([format]).collect::<Vec<_>>()
        );
    }
}
