//! Entity tags, and the requests that are conditional on them (RFC 9110, sections 8.8.3 and 13).

use http::header::{CONTENT_TYPE, ETAG, IF_MATCH, IF_NONE_MATCH};
use http::{HeaderMap, HeaderName, HeaderValue, StatusCode};
use twox_hash::XxHash3_128;

use super::Response;
use crate::api::Api;
use crate::error::{Error, Result};
use crate::query::Endpoint;
use crate::resource::Resource;
use crate::settings::Settings;
use crate::write::Document;

/// The state of one resource: the first part of its `ETag`. [`Preconditions`] has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Revision(String);

impl Revision {
    /// The state of a resource whose version each change raises.
    pub fn version(version: i64) -> Self {
        Self(format!("v{version}"))
    }

    /// The state of a resource that has no version: a hash of all that `api` shows of it.
    ///
    /// # Errors
    ///
    /// Those of [`Document::to_vec`].
    pub fn of<R: Resource>(api: &Api, resource: &R) -> Result<Self> {
        // Neither the format nor the links are the resource's state.
        let settings = Settings {
            hidden: api.settings.hidden.clone(),
            ..Settings::default()
        };
        let api = Api {
            settings: settings.into(),
        };
        let query = api.query_at(&Endpoint::single(), "include=")?;
        let json = Document::one(resource).query(&query).to_vec()?;

        // A `HashMap` is written in another order each time that it is read from a database.
        let ordered = serde_json::from_slice(&json).and_then(|mut value: serde_json::Value| {
            value.sort_all_objects();
            serde_json::to_vec(&value)
        });
        Ok(Self(format!("h{}", hash(&ordered.unwrap_or(json)))))
    }
}

/// A request's `If-Match` and `If-None-Match`.
///
/// The tag of one resource is `"STATE.HASH"`, where the hash is the body's. A GET's `If-None-Match`
/// compares the whole tag. `If-Match` compares only the state, so a tag from a GET with any `fields` or
/// `include` serves a write. In that it departs from RFC 9110, which compares whole tags.
///
/// ```
/// use resourceful::http::{Preconditions, Revision};
/// use resourceful::{Document, Resource};
///
/// #[derive(Resource)]
/// #[resource(type = "tags")]
/// struct Tag { id: u64, name: String }
///
/// // A GET.
/// let response = Document::one(&Tag { id: 7, name: "rust".into() }).to_response()?;
/// let response = Preconditions::new(&http::HeaderMap::new()).answer(response, Some(&Revision::version(3)))?;
///
/// // A PATCH with that tag, checked in its transaction once the row is locked.
/// let request = http::Request::patch("/tags/7").header("If-Match", &response.headers()["ETag"]).body(())?;
/// let preconditions = Preconditions::new(request.headers());
/// assert!(preconditions.check(Some(&Revision::version(3))).is_ok());
/// assert_eq!(preconditions.check(Some(&Revision::version(4))).unwrap_err().status(), 412);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Preconditions {
    if_match: Option<TagList>,
    if_none_match: Option<TagList>,
}

#[derive(Clone, Debug)]
enum TagList {
    /// `*`
    Any,
    These(Vec<SentTag>),
}

#[derive(Clone, Debug)]
struct SentTag {
    is_weak: bool,
    /// Without its quotes.
    text: String,
}

impl Preconditions {
    /// Reads the two headers. What is not a tag in them matches nothing.
    pub fn new(headers: &HeaderMap) -> Self {
        Self {
            if_match: TagList::read(headers, &IF_MATCH),
            if_none_match: TagList::read(headers, &IF_NONE_MATCH),
        }
    }

    /// Whether the request has neither header, so that a write need not work out a state.
    pub fn is_empty(&self) -> bool {
        self.if_match.is_none() && self.if_none_match.is_none()
    }

    /// Whether a write may go ahead. Give the state of the resource that it changes, or `None` if its
    /// target is not one resource: no tag matches then.
    ///
    /// # Errors
    ///
    /// A 412 that names the header.
    pub fn check(&self, state: Option<&Revision>) -> Result<()> {
        let has_state = |tag: &SentTag| state.is_some_and(|state| tag.has_state(state));
        self.check_if_match(has_state)?;
        if self.if_none_match.as_ref().is_some_and(|tags| tags.any(has_state)) {
            return Err(failed(
                "The resource is in a state that this rules out.",
                "If-None-Match",
            ));
        }
        Ok(())
    }

    /// The answer to a GET: `response` with its `ETag`, or a 304 if the client has that already. Give
    /// the state if it is the answer for one resource.
    ///
    /// # Errors
    ///
    /// A 412 if `If-Match` does not hold.
    pub fn answer(&self, response: Response, state: Option<&Revision>) -> Result<Response> {
        if response.status() != StatusCode::OK {
            return Ok(response);
        }
        let current = tag_of(&response, state);
        self.check_if_match(|tag| state.map_or(tag.text == current, |state| tag.has_state(state)))?;

        let is_known = |tags: &TagList| tags.any(|tag| tag.text == current);
        let mut response = with_tag(response, &current);
        if self.if_none_match.as_ref().is_some_and(is_known) {
            response.headers_mut().remove(CONTENT_TYPE);
            response.empty_as(StatusCode::NOT_MODIFIED);
        }
        Ok(response)
    }

    fn check_if_match(&self, matches: impl Fn(&SentTag) -> bool) -> Result<()> {
        match &self.if_match {
            Some(tags) if !tags.any(|tag| !tag.is_weak && matches(tag)) => Err(failed(
                "This is not the tag of the resource as it is now. Fetch it again.",
                "If-Match",
            )),
            _ => Ok(()),
        }
    }
}

impl Response {
    /// Gives the answer to a POST or a PATCH the `ETag` of the resource that it holds, so that a
    /// client can write again without fetching. RFC 9110 allows none in the answer to a PUT.
    #[must_use]
    pub fn tagged(self, state: &Revision) -> Self {
        let tag = tag_of(&self, Some(state));
        with_tag(self, &tag)
    }
}

impl TagList {
    fn read(headers: &HeaderMap, name: &HeaderName) -> Option<Self> {
        let mut tags = Vec::new();
        for line in headers.get_all(name) {
            // A tag may hold a comma, but none of ours does, so its pieces need only fail to match.
            for item in String::from_utf8_lossy(line.as_bytes()).split(',').map(str::trim) {
                if item == "*" {
                    return Some(Self::Any);
                }
                let quoted = item.strip_prefix("W/").unwrap_or(item);
                let text = quoted.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
                tags.extend(text.map(|text| SentTag {
                    is_weak: quoted.len() < item.len(),
                    text: text.to_owned(),
                }));
            }
        }
        headers.contains_key(name).then_some(Self::These(tags))
    }

    fn any(&self, matches: impl Fn(&SentTag) -> bool) -> bool {
        match self {
            Self::Any => true,
            Self::These(tags) => tags.iter().any(matches),
        }
    }
}

impl SentTag {
    fn has_state(&self, state: &Revision) -> bool {
        self.text.split_once('.').is_some_and(|(sent, _)| sent == state.0)
    }
}

fn tag_of(response: &Response, state: Option<&Revision>) -> String {
    match state {
        Some(Revision(state)) => format!("{state}.{}", hash(response.body())),
        None => hash(response.body()),
    }
}

fn with_tag(mut response: Response, tag: &str) -> Response {
    let value = HeaderValue::try_from(format!("\"{tag}\""));
    response.headers_mut().extend(value.map(|value| (ETAG, value)));
    response
}

/// XXH3 is specified, so every copy of a server gives one body the same tag, whatever its build.
fn hash(bytes: &[u8]) -> String {
    format!("{:032x}", XxHash3_128::oneshot(bytes))
}

fn failed(detail: &str, header: &str) -> Error {
    Error::new(StatusCode::PRECONDITION_FAILED)
        .with_detail(detail)
        .with_header(header)
}
