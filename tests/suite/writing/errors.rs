//! The error type and its document.

use http::StatusCode;
use resourceful::{Api, Error, Limit};
use serde_json::{Value, json};

use super::harbour::Ship;

fn document(error: &Error) -> Value {
    resourceful::validate(&error.to_vec(), resourceful::Kind::Response).unwrap();
    serde_json::from_slice(&error.to_vec()).unwrap()
}

#[test]
fn an_error_is_one_word_and_crosses_threads() {
    fn crosses_threads<T: Send + Sync + 'static>() -> usize {
        size_of::<T>()
    }
    assert_eq!(crosses_threads::<Error>(), size_of::<usize>());
    assert_eq!(crosses_threads::<Result<(), Error>>(), size_of::<usize>());
}

#[test]
fn every_member_of_an_error_object_can_be_set() {
    let error = Error::conflict("It \"exists\".")
        .with_id("7")
        .with_code("taken")
        .with_title("Taken")
        .with_pointer("/data")
        .with_parameter("p")
        .with_header("H")
        .with_about_link("https://example.com/7")
        .with_type_link("https://example.com/taken")
        .with_meta("by", 9);
    assert_eq!(
        document(&error),
        json!({"errors": [{
            "id": "7", "status": "409", "code": "taken", "title": "Taken", "detail": "It \"exists\".",
            "source": {"pointer": "/data", "parameter": "p", "header": "H"},
            "links": {"about": "https://example.com/7", "type": "https://example.com/taken"},
            "meta": {"by": 9},
        }]})
    );
}

#[test]
fn each_constructor_has_its_status() {
    let constructors: [fn(String) -> Error; 7] = [
        Error::bad_request,
        Error::unauthorized,
        Error::forbidden,
        Error::not_found,
        Error::conflict,
        Error::unprocessable,
        Error::internal,
    ];
    assert_eq!(
        constructors.map(|make| make(String::new()).status().as_u16()),
        [400, 401, 403, 404, 409, 422, 500]
    );
}

#[test]
fn an_error_never_has_a_status_of_success() {
    assert_eq!(Error::new(StatusCode::OK).status(), 500);
}

#[test]
fn merged_errors_take_the_most_general_status() {
    let merged = |codes: &[u16]| {
        let errors = codes
            .iter()
            .map(|&code| Error::new(StatusCode::from_u16(code).unwrap()));
        errors.reduce(Error::merge).unwrap().status().as_u16()
    };
    let cases: [&[u16]; 5] = [
        &[422, 422],
        &[404, 422, 422],
        &[502, 503, 503],
        &[503, 404],
        &[503, 404, 503],
    ];
    assert_eq!(cases.map(merged), [422, 400, 500, 400, 400]);
}

#[test]
fn a_cause_reaches_the_log_and_not_the_client() {
    let error = Error::not_found("No.").merge(Error::internal(std::io::Error::other("password=hunter2")));
    assert_eq!(
        document(&error),
        json!({"errors": [{"status": "404", "title": "Not Found", "detail": "No."}, {"status": "500", "title": "Internal Server Error"}]})
    );
    assert_eq!(error.to_string(), "400 Bad Request: No.; Internal Server Error");
    assert!(std::error::Error::source(&error).unwrap().is::<std::io::Error>());
}

#[test]
fn display_is_one_line() {
    assert_eq!(
        Error::bad_request("a\nb").with_parameter("c\rd").to_string(),
        "400 Bad Request: a b (at c d)"
    );
}

#[test]
fn an_answer_holds_at_most_the_limit_of_error_objects() {
    let api = Api::new().limit(Limit::ErrorObjects, 3);
    let details = |query| {
        let error = api.query::<Ship>(query).unwrap_err();
        error
            .objects()
            .iter()
            .map(|object| object.detail.clone().unwrap())
            .collect::<Vec<_>>()
    };
    let (under, past) = (details("include=a,b,c"), details("include=a,b,c,d"));
    assert_eq!((under.len(), past.len()), (3, 3));
    assert_eq!(past[..2], under[..2]);
    assert_eq!(past[2], "There are more faults, past the limit of 3 error objects.");
    assert_ne!(under[2], past[2]);
}
