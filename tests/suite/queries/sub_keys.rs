//! A program's own filter is never silently ignored, whatever keys follow its name.

use resourceful::http::Exchange;
use resourceful::query::Endpoint;
use resourceful::{Api, Document, Query};

use super::fleet::{Ship, faults_of};

const OPEN: Endpoint = Endpoint::new().filters(&["labels"]).parameters(&["geoBox"]);
const DECLARED: Endpoint = OPEN.sub_keys(&[("labels", &["any", "all"]), ("geoBox", &["north"])]);

/// The parameters that writing the document refuses.
fn refused(query: &Query<Ship>) -> Vec<String> {
    let Err(error) = Document::<Ship>::many::<Ship>([]).query(query).to_vec() else {
        return Vec::new();
    };
    assert_eq!(error.status(), 400);
    error
        .objects()
        .iter()
        .map(|object| object.source.clone().unwrap().parameter.unwrap())
        .collect()
}

#[test]
fn a_sub_key_that_the_program_never_read_is_refused_when_the_document_is_written() {
    let target = "filter[labels]=a&filter[labels][bogus]=x&filter[labels][any]=b&filter[labels][]=c";
    let query = Api::new().query_at::<Ship>(&OPEN, target).unwrap();
    assert_eq!(query.parameter("filter[labels]").unwrap(), Some('a'));
    assert_eq!(
        refused(&query),
        ["filter[labels][bogus]", "filter[labels][any]", "filter[labels][]"]
    );

    assert_eq!(query.clone().parameter("filter[labels][any]").unwrap(), Some('b'));
    assert_eq!(refused(&query), ["filter[labels][bogus]", "filter[labels][]"]);

    assert_eq!(query.parameters().count(), 4);
    assert!(refused(&query).is_empty());
}

#[test]
fn a_plain_filter_is_refused_if_the_program_asks_only_for_its_sub_keys() {
    for endpoint in [OPEN, DECLARED] {
        let query = Api::new().query_at::<Ship>(&endpoint, "filter[labels]=a").unwrap();
        assert_eq!(query.parameter::<char>("filter[labels][any]").unwrap(), None);
        assert_eq!(refused(&query), ["filter[labels]"]);

        assert_eq!(query.parameter("filter[labels]").unwrap(), Some('a'));
        assert!(refused(&query).is_empty());
    }
}

#[test]
fn the_same_holds_for_a_bare_filter_and_on_a_relationships_url() {
    let bare = Api::new()
        .bare_filters(true)
        .query_at::<Ship>(&OPEN, "labels[bogus]=x")
        .unwrap();
    assert_eq!(refused(&bare), ["filter[labels][bogus]"]);

    let api = Api::new().extended_queries(true);
    let linkage = api
        .relationship_query::<Ship>(&OPEN, "crew", "filter[labels][bogus]=x")
        .unwrap();
    assert_eq!(refused(&linkage), ["filter[labels][bogus]"]);
}

#[test]
fn declared_sub_keys_are_checked_in_parsing() {
    let query = Api::new().query_at::<Ship>(&DECLARED, "filter[labels][any]=a&filter[labels]=b&geoBox[north]=1");
    assert!(refused(&query.unwrap()).is_empty());

    assert_eq!(
        faults_of(Api::new().query_at::<Ship>(
            &DECLARED,
            "filter[labels][bogus]=x&filter[labels][any][x]=y&geoBox[nort]=1"
        )),
        [
            r#"filter[labels][bogus]: "bogus" is not a key of "labels". Valid names are: any, all."#,
            r#"filter[labels][any][x]: "filter[labels][any]" cannot be followed by "[x]"."#,
            r#"geoBox[nort]: "nort" is not a key of "geoBox". Did you mean "north"?"#,
        ]
    );
}

#[test]
fn a_write_that_has_happened_is_not_refused() {
    let refused_for = |method| {
        let request = http::Request::builder()
            .method(method)
            .uri("/ships?filter[labels][bogus]=x")
            .body(());
        let exchange = Exchange::new(&Api::new(), &request.unwrap().into_parts().0).unwrap();
        refused(&exchange.query_at(&OPEN).unwrap()).len()
    };
    assert_eq!(["GET", "HEAD", "PATCH"].map(refused_for), [1, 1, 0]);
}
