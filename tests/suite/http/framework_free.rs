//! The layer under the adapters, and the example that uses nothing else.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

use resourceful::http::{Exchange, Response};
use resourceful::{Api, Document, Error, Format, Result};
use serde_json::{Value, json};

use super::client::{JSON, JSON_API, Request};
use crate::support;

fn exchange(api: &Api, request: http::request::Builder) -> Result<Exchange> {
    Exchange::new(api, &request.body(()).unwrap().into_parts().0)
}

#[test]
fn a_response_is_owned_and_send() {
    fn check<T: Send + Sync + 'static>() {}
    check::<Response>();
    check::<Exchange>();
    let response: http::Response<Vec<u8>> = Response::no_content(&Api::new()).into();
    assert_eq!(
        (
            response.status().as_u16(),
            response.headers().len(),
            response.body().len()
        ),
        (204, 1, 0)
    );
}

#[test]
fn a_document_with_status_204_sends_no_content() {
    let response = Document::meta_only()
        .meta("unsent", 1)
        .status(http::StatusCode::NO_CONTENT)
        .to_response()
        .unwrap();
    assert_eq!(
        (
            response.status().as_u16(),
            response.headers().get("content-type"),
            response.body()
        ),
        (204, None, &[][..])
    );
}

#[test]
fn finish_writes_an_error_in_the_requests_format_and_keeps_added_headers() {
    let exchange = exchange(&Api::new().format(Format::JSend), http::Request::get("/")).unwrap();
    let mut built = Error::unauthorized("Who are you?").to_response();
    built
        .headers_mut()
        .insert("www-authenticate", "Bearer".parse().unwrap());
    for (result, headers) in [(Ok(built), 3), (Err(Error::unauthorized("Who are you?")), 2)] {
        let response = exchange.finish(result);
        let document: Value = serde_json::from_slice(response.body()).unwrap();
        assert_eq!(document, json!({"status": "fail", "data": {"request": "Who are you?"}}));
        assert_eq!(
            (
                response.headers()["content-type"].to_str().unwrap(),
                response.headers().len()
            ),
            (JSON, headers)
        );
    }
}

#[test]
fn a_path_cannot_make_a_link_lead_to_another_host() {
    let query = exchange(&Api::new(), http::Request::get("//elsewhere.invalid/ships"))
        .unwrap()
        .query()
        .unwrap();
    let document = Document::optional(None::<&super::app::Ship>)
        .query(&query)
        .to_string()
        .unwrap();
    assert_eq!(
        document.parse::<Value>().unwrap(),
        json!({"data": null, "links": {"self": "/.//elsewhere.invalid/ships"}})
    );
}

#[test]
fn any_media_type_header_is_served_or_refused_by_status() {
    const PIECES: [&[u8]; 16] = [
        b"application/vnd.api+json",
        b"application/json",
        b"*/*",
        b";",
        b",",
        b"=",
        b"\"",
        b"\\",
        b" ",
        b"q",
        b"0",
        b"ext",
        b"profile",
        b"charset",
        b"\xc3\xa9",
        b"\xff",
    ];
    let mut random = fastrand::Rng::with_seed(5);
    let mut statuses = std::collections::BTreeSet::new();
    for api in [
        Api::new(),
        Api::new().accept_json(true),
        Api::new().format(Format::Classic).vendor("api", "0"),
    ] {
        for _ in 0..3000 {
            let mut header = || {
                (0..random.usize(..9))
                    .map(|_| PIECES[random.usize(..16)])
                    .collect::<Vec<_>>()
                    .concat()
            };
            let request = http::Request::post("/")
                .header("accept", header())
                .header("content-type", header());
            let read = exchange(&api, request).and_then(|exchange| exchange.read::<super::app::NewShip>(b""));
            statuses.insert(read.err().unwrap().status().as_u16());
        }
    }
    assert_eq!(Vec::from_iter(statuses), [400, 406, 415]);
}

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

#[test]
fn the_hyper_example_needs_no_adapter() {
    let mut example = Running(
        support::example("hyper")
            .arg("0")
            .stdout(Stdio::piped())
            .spawn()
            .unwrap(),
    );
    let line = BufReader::new(example.0.stdout.take().unwrap())
        .lines()
        .next()
        .unwrap()
        .unwrap();
    let address = line.strip_prefix("listening on http://").unwrap().parse().unwrap();
    let request = |method, target| Request::new(address, method, target);
    let new = |text: &str| json!({"data": {"type": "notes", "attributes": {"text": text}}});
    let note = |id: &str, text| json!({"type": "notes", "id": id, "attributes": {"text": text}, "links": {"self": format!("http://{address}/notes/{id}")}});

    for (id, text) in [("1", "milk"), ("2", "eggs")] {
        let answer = request("POST", "/notes").typed(JSON_API, new(text)).send();
        assert_eq!(
            (answer.status, answer.header("location")),
            (201, format!("http://{address}/notes/{id}"))
        );
    }
    assert_eq!(
        request("GET", "/notes?sort=text").send().json()["data"],
        json!([note("2", "eggs"), note("1", "milk")])
    );
    assert_eq!(request("GET", "/notes/1").send().json()["data"], note("1", "milk"));
    request("GET", "/notes/3").send().is_error(404, "There is no note 3.");
    assert_eq!(request("POST", "/notes").typed(JSON, new("tea")).send().status, 415);
    assert_eq!(
        request("GET", "/notes")
            .header("Accept", "application/vnd.api+json;v=2")
            .send()
            .status,
        406
    );
    let answer = request("DELETE", "/notes").send();
    answer.is_error(405, "DELETE is not allowed at \"/notes\".");
    assert_eq!(answer.header("allow"), "GET, HEAD, POST");

    let (get, head) = (request("GET", "/notes/1").send(), request("HEAD", "/notes/1").send());
    assert_eq!((head.status, head.text.as_str()), (200, ""));
    assert_eq!(head.header("content-length"), get.text.len().to_string());

    let encoded = request("POST", "/notes").header("Content-Encoding", "gzip");
    assert_eq!(encoded.typed(JSON_API, new("tea")).send().status, 415);
}
