//! What the server said, apart from what could not be read.

use resourceful::client::{self, ErrorKind};
use resourceful::{Api, Format, FromResource, Received};
use serde_json::json;

use super::response;

#[derive(Debug, PartialEq, FromResource)]
#[resource(type = "tags", client)]
struct Tag {
    id: u32,
}

fn failure(status: u16, body: impl ToString) -> (ErrorKind, usize, usize, String) {
    let error = client::read::<Tag>(&response(status, body)).unwrap_err();
    assert_eq!(error.status().unwrap(), status);
    (
        error.kind(),
        error.objects().len(),
        error.faults().len(),
        error.to_string(),
    )
}

#[test]
fn a_refusal_has_the_status_of_the_response_and_only_the_servers_words() {
    let refused = |objects, text: &str| (ErrorKind::Refused, objects, 0, format!("the server answered {text}"));
    assert_eq!(failure(404, "<html>Oops</html>"), refused(0, "404 Not Found"));
    assert_eq!(failure(503, ""), refused(0, "503 Service Unavailable"));
    assert_eq!(failure(304, ""), refused(0, "304 Not Modified"));
    assert_eq!(
        failure(429, "Slow\ndown"),
        refused(0, "429 Too Many Requests: Slow down")
    );
    assert_eq!(
        failure(401, r#"{"message":"Who?"}"#),
        refused(0, r#"401 Unauthorized: {"message":"Who?"}"#)
    );
    assert_eq!(
        failure(500, "é".repeat(999)).3.chars().filter(|it| *it == 'é').count(),
        200
    );
    assert_eq!(
        failure(410, json!({"errors": [{"detail": "Sunk"}]})),
        refused(1, "410 Gone: Sunk")
    );
    assert_eq!(
        failure(200, json!({"errors": [{"code": "busy"}]})),
        refused(1, "200 OK: busy")
    );
    for own in [
        r#"{"errors":{"name":["blank"]}}"#,
        r#"{"errors":[{"message":"No."}]}"#,
        r#"{"errors":[{"meta":{"why":"No."}}]}"#,
    ] {
        assert_eq!(failure(400, own), refused(1, &format!("400 Bad Request: {own}")));
    }

    // A body that would read well does not make a failure a success.
    assert_eq!(
        failure(409, json!({"data": {"type": "tags", "id": "1"}})).0,
        ErrorKind::Refused
    );
}

#[test]
fn what_could_not_be_read_has_no_status_of_its_own() {
    let wrong = response(200, json!({"data": {"type": "ships", "id": "1"}}));
    let error = client::read::<Tag>(&wrong).unwrap_err();
    assert_eq!(
        error.to_string(),
        r#"the server answered 200 OK, but its body could not be read: The type must be "tags", not "ships". (at /data/type)"#
    );
    assert_eq!(error.faults()[0].status, None);
    assert!(error.to_reported().is_none());

    for (status, body) in [(200, "<html>"), (200, r#"{"data": {"#), (201, "[]"), (204, "")] {
        let (kind, objects, faults, _) = failure(status, body);
        assert_eq!((kind, objects, faults), (ErrorKind::Unreadable, 0, 1), "{body}");
    }
}

#[test]
fn no_data_is_fine_where_the_type_can_say_so() {
    let only_meta = response(200, json!({"meta": {"job": 7}}));
    for nothing in [&response(204, ""), &response(202, "\n"), &only_meta] {
        client::read::<()>(nothing).unwrap();
        assert_eq!(client::read::<Option<Tag>>(nothing).unwrap(), None);
        assert_eq!(client::read::<Received<Option<Vec<Tag>>>>(nothing).unwrap().data, None);
        assert_eq!(
            client::read::<Vec<Tag>>(nothing).unwrap_err().kind(),
            ErrorKind::Unreadable
        );
    }
    assert_eq!(
        client::read::<Received<Option<Tag>>>(&only_meta).unwrap().meta["job"],
        7
    );

    assert!(client::read::<Option<Tag>>(&response(200, json!({"tag": 1}))).is_err());
    assert!(client::read::<Option<Tag>>(&response(404, "")).is_err());
}

#[test]
fn an_envelope_that_has_no_status_is_not_given_a_wrong_one() {
    for (format, status, body) in [
        (Format::JSend, 404, json!({"status": "fail", "data": {"id": "unknown"}})),
        (Format::JSend, 503, json!({"status": "error", "message": "down"})),
        (Format::Jarspec, 418, json!({"status": "teapot"})),
        (Format::Classic, 410, json!({"errors": [{"detail": "Sunk"}]})),
    ] {
        let error = Api::new()
            .format(format)
            .read_response::<()>(&response(status, body))
            .unwrap_err();
        assert_eq!(error.to_reported().unwrap().status(), status, "{format}");
    }

    let no_envelope = Api::new()
        .format(Format::JSend)
        .read_response::<()>(&response(200, "{}"));
    assert_eq!(no_envelope.unwrap_err().kind(), ErrorKind::Unreadable);
}

#[test]
fn a_handler_does_not_pass_the_other_servers_answer_on_by_accident() {
    let error = client::read::<()>(&response(401, json!({"errors": [{"detail": "Bad key k3y"}]}))).unwrap_err();
    assert_eq!(
        resourceful::Error::from(error).to_vec(),
        br#"{"errors":[{"status":"502","title":"Bad Gateway"}]}"#
    );
}
