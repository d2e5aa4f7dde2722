//! Names and directions, where serde's attributes and ours meet.

use resourceful::{Document, FromResource, Query, Resource, from_slice};
use serde::Serialize;
use serde_json::json;

use super::data;

#[test]
fn camel_case_is_serdes_for_awkward_names_too() {
    #[derive(Default, Resource, Serialize)]
    #[resource(type = "names")]
    #[serde(rename_all = "camelCase")]
    #[allow(non_snake_case)]
    struct Names {
        #[resource(id)]
        #[serde(skip)]
        id: u8,
        _leading: u8,
        trailing_: u8,
        two__bars: u8,
        line_1: u8,
        a_1b_c: u8,
        HTTP_code: u8,
        already_camelCase: u8,
        r#ref: u8,
        an_école: u8,
    }
    assert_eq!(
        data(&Names::default())["attributes"],
        serde_json::to_value(Names::default()).unwrap()
    );
}

#[test]
fn a_client_reads_by_the_rule_for_reading_only() {
    #[derive(FromResource)]
    #[resource(client, type = "posts")]
    #[serde(rename_all(serialize = "kebab-case"))]
    struct Post {
        view_count: u8,
    }
    let post: Post = from_slice(br#"{"data":{"type":"posts","id":"1","attributes":{"viewCount":2}}}"#).unwrap();
    assert_eq!(post.view_count, 2);
}

#[test]
fn a_write_only_relationship_is_read_from_requests_and_never_shown() {
    #[derive(Resource, FromResource)]
    #[resource(type = "reports", create = NewReport)]
    struct Report {
        id: u8,
        #[resource(relationship, write_only)]
        follows: Vec<Report>,
        #[resource(relationship = Report, write_only)]
        source: u8,
    }
    let body = json!({"data": {"type": "reports", "relationships": {
        "follows": {"data": [{"type": "reports", "id": "2"}]},
        "source": {"data": {"type": "reports", "id": "3"}},
    }}});
    let new: NewReport = from_slice(body.to_string().as_bytes()).unwrap();
    assert_eq!(serde_json::to_value(Document::request(&new)).unwrap(), body);

    let report = Report {
        id: 1,
        follows: vec![Report {
            id: 2,
            follows: vec![],
            source: 3,
        }],
        source: new.source,
    };
    assert_eq!(data(&report), json!({"type": "reports", "id": "1"}));
    for name in ["follows", "source"] {
        assert_eq!(
            Query::<Report>::parse(&format!("include={name}")).unwrap_err().status(),
            400
        );
        assert_eq!(
            Query::<Report>::parse(&format!("fields[reports]={name}"))
                .unwrap_err()
                .status(),
            400
        );
        assert_eq!(
            Document::relationship(&report, name).to_vec().unwrap_err().status(),
            404
        );
    }
    let read: Report = from_slice(&Document::one(&report).to_vec().unwrap()).unwrap();
    assert_eq!((read.follows.len(), read.source), (0, 0));
}
