//! Following links. No request is sent: a closure stands for the server.

use std::convert::Infallible;

use resourceful::client::{Error, ErrorKind, Pager};
use resourceful::{Api, Format, FromResource};
use serde_json::{Value, json};

use super::response;

#[derive(Debug, PartialEq, FromResource)]
#[resource(type = "tags", client)]
struct Tag {
    id: usize,
}

const START: &str = "https://api.test/v1/tags?sort=name";

/// Goes through pages that have these `next` links, and gives the URLs that were asked for.
fn walk(pager: Pager, links: &[Value]) -> (Vec<String>, Result<Vec<Tag>, Error>) {
    let mut asked = Vec::new();
    let tags = pager.all(|url| {
        let page = json!({"data": [{"type": "tags", "id": asked.len()}], "links": {"next": links[asked.len()]}});
        asked.push(url.to_owned());
        Ok::<_, Infallible>(response(200, page))
    });
    (asked, tags)
}

fn pager() -> Pager {
    Pager::new(START).unwrap()
}

#[test]
fn each_link_is_resolved_against_its_own_page() {
    let links = [
        json!("?page[number]=2"),
        json!({"href": "../v2/tags"}),
        json!("more#top"),
        json!(null),
    ];
    let (asked, tags) = walk(pager(), &links);
    assert_eq!(
        asked,
        [
            START,
            "https://api.test/v1/tags?page[number]=2",
            "https://api.test/v2/tags",
            "https://api.test/v2/more"
        ]
    );
    assert_eq!(tags.unwrap(), [0, 1, 2, 3].map(|id| Tag { id }));
}

#[test]
fn a_loop_or_an_endless_list_ends_in_an_error() {
    for back in [START, "HTTPS://API.test:443/v1/./tags?sort=name#x", "?page=2"] {
        let (asked, tags) = walk(pager(), &[json!("?page=2"), json!(back)]);
        assert_eq!((asked.len(), tags.unwrap_err().kind()), (2, ErrorKind::Link));
    }

    let endless = Vec::from_iter((0..9).map(|page| json!(format!("?page={page}"))));
    let (asked, tags) = walk(pager().most_pages(3), &endless);
    assert_eq!((asked.len(), tags.unwrap_err().kind()), (3, ErrorKind::Link));
}

#[test]
fn another_origin_is_never_asked_unless_it_is_allowed() {
    for link in [
        "https://other.test/tags",
        "//other.test/tags",
        "http://api.test/tags",
        "https://api.test:8443/tags",
        "https://api.test.other.test/",
        "https://api.test@other.test/",
        "https://a@api.test@other.test/",
        "https:other.test",
        "https:///other.test",
        "file:///tags",
    ] {
        let (asked, tags) = walk(pager(), &[json!(link)]);
        assert_eq!((asked.len(), tags.unwrap_err().kind()), (1, ErrorKind::Link), "{link}");
    }

    let allowed = pager().allow_origin("https://other.test").unwrap();
    let (asked, tags) = walk(allowed, &[json!("//other.test/tags"), json!("")]);
    assert_eq!((&*asked[1], tags.unwrap().len()), ("https://other.test/tags", 2));
}

#[test]
fn a_login_in_the_url_stays_with_its_origin_and_out_of_messages() {
    let pager = Pager::new("https://ada:secret@api.test/tags")
        .unwrap()
        .allow_origin("https://cdn.test")
        .unwrap();
    let follow = |link| pager.clone().follow(link);
    assert_eq!(
        follow("https://api.test/2").unwrap().url(),
        "https://ada:secret@api.test/2"
    );
    assert_eq!(follow("https://cdn.test/2").unwrap().url(), "https://cdn.test/2");
    assert!(!format!("{pager:?} {:?}", follow("/tags").unwrap_err()).contains("secret"));
}

/// The `url` crate parses as browsers and reqwest do.
#[test]
fn whatever_is_followed_stays_on_the_origin_for_another_parser_too() {
    let pieces = [
        "/",
        "//",
        "\\",
        "@",
        ":",
        "?",
        "#",
        ".",
        "..",
        "%2e",
        "\t",
        " ",
        "https:",
        "api.test",
        "other.test",
        "443",
        "é",
        "[",
        "]",
    ];
    let (mut random, base) = (fastrand::Rng::with_seed(3), url::Url::parse(START).unwrap());
    let mut followed = 0;
    for _ in 0..20_000 {
        let link = String::from_iter((0..random.usize(1..7)).map(|_| pieces[random.usize(..pieces.len())]));
        let Ok(next) = pager().follow(&link) else { continue };
        followed += 1;

        let parsed = url::Url::parse(next.url()).unwrap();
        assert_eq!(parsed.origin(), base.origin(), "{link:?}");
        if !link.contains(['\\', '\t', ' ', '%', '@']) {
            let mut theirs = base.join(&link).unwrap();
            theirs.set_fragment(None);
            assert_eq!(parsed, theirs, "{link:?}");
        }
    }
    assert!(followed > 10_000);
}

#[test]
fn a_failure_on_a_later_page_is_the_result() {
    let (_, tags) = walk(pager(), &[json!(2)]);
    assert_eq!(tags.unwrap_err().to_string(), r#""2" is not an http or https URL"#);

    let error = pager().all::<Tag, String, _>(|_| Err("no route")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Transport);
    assert_eq!(std::error::Error::source(&error).unwrap().to_string(), "no route");
    assert!(Pager::new("/tags").is_err());
}

#[tokio::test]
async fn pages_of_another_format_are_read_from_a_spawned_task() {
    let get = |url: String| async move {
        let page = match url.ends_with("page=2") {
            false => json!({"tags": [{"id": "1"}], "meta": {"next": "?page=2"}}),
            true => json!({"tags": [{"id": "2"}]}),
        };
        Ok::<_, Infallible>(response(200, page))
    };
    let pager = pager().api(&Api::new().format(Format::Classic));
    let tags: Vec<Tag> = tokio::spawn(pager.all_async(get)).await.unwrap().unwrap();
    assert_eq!(tags, [Tag { id: 1 }, Tag { id: 2 }]);
}
