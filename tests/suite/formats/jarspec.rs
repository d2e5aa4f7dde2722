//! Jarspec.

use std::cell::Cell;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use resourceful::{Api, Document, Error, Format, JarspecStatus};
use serde_json::json;

use super::blog::*;

fn envelope() -> Api {
    api(Format::Jarspec)
}

#[test]
fn even_one_resource_is_in_an_array() {
    assert_eq!(
        one(&envelope().request_id("req-7"), "include=author", &article(1)),
        json!({"status": "ok", "code": 200,
               "data": [{"id": "1", "title": "Hello", "author": {"id": "9", "name": "Ada"}, "comments": [{"id": "5"}]}],
               "id": "req-7", "timestamp": "2022-08-10T16:17:25.620Z", "version": "1.0.0"})
    );
    assert_eq!(
        written(&envelope(), Document::relationship(&article(1), "author")),
        jarspec("ok", 200, json!([{"type": "people", "id": "9"}]))
    );
}

#[test]
fn ok_has_the_code_of_the_response() {
    for code in [200, 201, 202] {
        let document = Document::one(&Comment { id: 5 }).status(code.try_into().unwrap());
        assert_eq!(
            written(&envelope(), document),
            jarspec("ok", code, json!([{"id": "5"}]))
        );
    }
}

#[test]
fn each_failure_can_be_raised_by_name() {
    use JarspecStatus::*;
    for (raised, name, code) in [
        (InvalidArgument, "invalid-argument", 400),
        (FailedPrecondition, "failed-precondition", 400),
        (OutOfRange, "out-of-range", 400),
        (Unauthenticated, "unauthenticated", 401),
        (PermissionDenied, "permission-denied", 403),
        (NotFound, "not-found", 404),
        (AlreadyExists, "already-exists", 409),
        (Aborted, "aborted", 409),
        (ResourceExhausted, "resource-exhausted", 429),
        (Cancelled, "cancelled", 499),
        (Internal, "internal", 500),
        (Unknown, "unknown", 500),
        (DataLoss, "data-loss", 500),
        (NotImplemented, "not-implemented", 501),
        (Na, "na", 502),
        (Unavailable, "unavailable", 503),
        (DeadlineExceeded, "deadline-exceeded", 504),
    ] {
        let mut expected = jarspec(name, code, json!([{"status": code.to_string(), "title": "No"}]));
        expected["message"] = "No".into();
        assert_eq!(
            failed(&envelope(), Error::from(raised).with_title("No")),
            (code, expected)
        );
    }
}

#[test]
fn an_http_status_alone_gives_the_first_name_that_has_it_or_a_general_one() {
    for code in 400..600 {
        let (name, sent) = match code {
            401 => ("unauthenticated", code),
            403 => ("permission-denied", code),
            404 => ("not-found", code),
            409 => ("already-exists", code),
            429 => ("resource-exhausted", code),
            499 => ("cancelled", code),
            501 => ("not-implemented", code),
            502 => ("na", code),
            503 => ("unavailable", code),
            504 => ("deadline-exceeded", code),
            _ if code < 500 => ("invalid-argument", 400),
            _ => ("internal", 500),
        };
        let (status, body) = failed(&envelope(), status(code));
        assert_eq!(
            (status, &body["status"], &body["code"]),
            (sent, &json!(name), &json!(sent)),
            "{code}"
        );
    }
}

#[test]
fn an_error_has_a_message_and_its_objects_as_data() {
    let second = json!({"status": "404", "title": "Not Found"});
    let mut expected = jarspec("invalid-argument", 400, json!([full_error_object(), second]));
    (expected["message"], expected["id"]) = ("must not be empty; Not Found".into(), "a\"b".into());
    assert_eq!(
        failed(&envelope().request_id("a\"b"), full_error().merge(status(404))),
        (400, expected)
    );
}

#[test]
fn pages_go_in_headers_and_top_level_meta_is_not_written() {
    let link = |number| page_link("fields%5Barticles%5D=", number);
    let response = page(&envelope(), &link(1), 5);
    assert_eq!(parsed(response.body()), jarspec("ok", 200, json!([{"id": "1"}])));
    assert_eq!(response.headers()["X-Total-Count"], "5");
    assert_eq!(
        response.headers()["Link"],
        format!(
            r#"<{}>; rel="first", <{}>; rel="next", <{}>; rel="last""#,
            link(1),
            link(2),
            link(3)
        )
    );
    let document = Document::meta_only().meta("a", 1).link("self", "/a");
    assert_eq!(written(&envelope(), document), jarspec("ok", 200, json!(null)));
}

fn timestamp(time: SystemTime) -> String {
    thread_local!(static NOW: Cell<SystemTime> = const { Cell::new(UNIX_EPOCH) });
    NOW.set(time);
    written(&envelope().clock(|| NOW.get()), Document::meta_only())["timestamp"]
        .as_str()
        .unwrap()
        .to_owned()
}

#[test]
fn timestamps_agree_with_jiff() {
    let mut rng = fastrand::Rng::with_seed(6);
    let random = (0..3000).map(|_| rng.i64(0..jiff::Timestamp::MAX.as_millisecond()));
    let starts = [1972, 1999, 2000, 2001, 2024, 2100, 2400, 9600]
        .into_iter()
        .flat_map(|year| [(year, 1), (year, 3)]);
    let edges = starts.flat_map(|(year, month)| {
        let start: jiff::Timestamp = format!("{year}-0{month}-01T00:00Z").parse().unwrap();
        [start.as_millisecond() - 1, start.as_millisecond()]
    });
    for millis in random.chain(edges).chain([0]) {
        let expected = format!("{:.3}", jiff::Timestamp::from_millisecond(millis).unwrap());
        assert_eq!(
            timestamp(UNIX_EPOCH + Duration::new(0, 999_999) + Duration::from_millis(millis as u64)),
            expected
        );
    }
}

#[test]
fn a_time_out_of_range_is_moved_to_the_nearer_end() {
    assert_eq!(
        timestamp(UNIX_EPOCH - Duration::from_secs(1)),
        "1970-01-01T00:00:00.000Z"
    );
    assert_eq!(
        timestamp(UNIX_EPOCH + Duration::from_millis(300_000_000_000_999)),
        "9999-12-31T23:59:59.999Z"
    );
}

#[test]
fn the_systems_clock_is_the_default() {
    let before = jiff::Timestamp::now().as_millisecond();
    let document = written(&Api::new().format(Format::Jarspec), Document::meta_only());
    let written: jiff::Timestamp = document["timestamp"].as_str().unwrap().parse().unwrap();
    assert!((before..=jiff::Timestamp::now().as_millisecond()).contains(&written.as_millisecond()));
}
