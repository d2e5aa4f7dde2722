//! Everything that an `Api` can be told.

mod format;
mod limit;

use std::borrow::Cow;
use std::sync::{Arc, LazyLock};
use std::time::SystemTime;

pub use format::Format;
pub(crate) use format::WireDialect;
pub use limit::Limit;
pub(crate) use limit::Limits;

/// How a collection is paged when the request does not say.
///
/// ```
/// use resourceful::{Api, Paging};
///
/// let api = Api::new().paging(Paging::Cursor);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Paging {
    /// `page[number]` and `page[size]`.
    #[default]
    Number,
    /// `page[offset]` and `page[limit]`.
    Offset,
    /// `page[after]` or `page[before]`, and `page[size]`.
    Cursor,
}

/// The settings behind an `Api`, which documents each of them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub format: Format,
    /// With no trailing slash. Empty for links that are relative to the server's root.
    pub base_url: Option<String>,
    pub relationship_links: bool,
    pub jsonapi_member: bool,
    pub bare_filters: bool,
    pub echo_query: bool,
    pub extended_queries: bool,
    pub page_linkage: bool,
    /// Whether a request with no `page[total]` goes without a count of its rows.
    pub skips_totals: bool,
    pub numeric_errors: bool,
    /// Classic: links are objects in each resource, not templates.
    pub link_objects: bool,
    /// Classic: the application and version in the media type.
    pub vendor: Option<Vendor>,
    /// Whether `application/json` and a `charset` pass for the JSON:API media type.
    pub accept_json: bool,
    pub ignore_unknown_fields: bool,
    pub strict_responses: bool,
    /// The URIs of the extensions that the application supports.
    pub extensions: Vec<String>,
    pub paging: Paging,
    pub limits: Limits,
    /// Pairs of type and wire name.
    pub hidden: Vec<(&'static str, Cow<'static, str>)>,
    /// Jarspec: the envelope's `id`.
    pub request_id: Option<String>,
    /// Jarspec: the source of `timestamp`, if it is not the system's clock.
    pub clock: Option<fn() -> SystemTime>,
}

#[derive(Clone, Debug)]
pub(crate) struct Vendor {
    pub application: String,
    pub version: String,
}

impl Settings {
    /// The settings of `Api::new()`.
    pub(crate) fn standard() -> &'static Arc<Self> {
        static STANDARD: LazyLock<Arc<Settings>> = LazyLock::new(Arc::default);
        &STANDARD
    }

    /// The one rule by which a field is neither written nor known.
    #[inline]
    pub(crate) fn hides(&self, resource_type: &str, name: &str) -> bool {
        self.hidden
            .iter()
            .any(|hidden| hidden.0 == resource_type && hidden.1 == name)
    }

    /// A router's path without the base URL's. It may start with that, or with the end of it that a proxy left on.
    pub(crate) fn within_base<'a>(&self, path: &'a str) -> &'a str {
        let base = self.base_url.as_deref().unwrap_or_default();
        let after_scheme = base.split_once("//").map(|(_, rest)| rest);
        let prefix = after_scheme.map_or(base, |rest| rest.find('/').map_or("", |start| &rest[start..]));

        let starts = prefix.match_indices('/').map(|(start, _)| start);
        let mut rests = starts.filter_map(|start| path.strip_prefix(&prefix[start..]));
        let rest = rests.find(|rest| rest.is_empty() || rest.starts_with('/'));
        rest.unwrap_or(path)
    }

    #[inline]
    pub(crate) fn limit(&self, limit: Limit) -> usize {
        self.limits.get(limit)
    }
}
