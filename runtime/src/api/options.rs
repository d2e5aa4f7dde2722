//! The setters of `Api`.

use std::time::SystemTime;

use super::Api;
use crate::error::{Error, Result, quoted, suggest};
use crate::resource::ResourceType;
use crate::settings::{Format, Limit, Paging, Vendor};

macro_rules! switches {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(self, on: bool) -> Self {
            self.with(|settings| settings.$name = on)
        }
    )*};
}

impl Api {
    /// The format of responses, queries and request bodies.
    #[must_use]
    pub fn format(self, format: Format) -> Self {
        self.with(|settings| settings.format = format)
    }

    /// Where the resources are served, as an absolute URL or a path. With it, each resource has a
    /// `self` link, `BASE/TYPE/ID`.
    #[must_use]
    pub fn base_url(self, url: impl AsRef<str>) -> Self {
        let url = crate::url::reference(url.as_ref().trim_end_matches('/'));
        self.with(|settings| settings.base_url = Some(url))
    }

    switches! {
        /// Whether each relationship has `self` and `related` links, which the server must then
        /// answer. `#[resource(links = false)]` and `#[resource(links)]` decide for one relationship.
        relationship_links,
        /// Whether JSON:API documents have `"jsonapi": {"version": "1.1"}`.
        jsonapi_member,
        /// Whether filters may be written as `?views=ge:10&name=in:a,b`, and the page size as `?limit=10`.
        bare_filters,
        /// Whether `meta` repeats the request's `filter` and `sort`.
        echo_query,
        /// Whether queries take the extended forms: filter groups, operators that ignore case or look
        /// in a list, counts, `page[total]`, and filters, orders and pages of relationships. They are
        /// off by default, because a store that reads only [`Query::filters`](crate::Query::filters)
        /// would ignore them. [`Endpoint::extended_queries`](crate::query::Endpoint::extended_queries)
        /// decides for one route.
        extended_queries,
        /// Whether the URL of a to-many relationship gives a page of its linkage even if the request has
        /// no `page` parameter. It needs extended queries, and leaves included relationships whole.
        page_linkage,
        /// Whether an error's `status`, and its `code` and `id` when they are digits, are numbers.
        /// `code`, `status`, `title` and `source` are then always there.
        numeric_errors,
        /// Whether Classic and JSend spell links out in each resource, instead of by URL templates.
        link_objects,
        /// Whether JSON:API requests may also be `application/json`, and have a `charset`.
        accept_json,
        /// Whether unknown attributes and relationships in a request's body are ignored, not refused.
        ignore_unknown_fields,
        /// Whether a response fails to read if it has an attribute or a relationship that no field takes, or linkage
        /// with a `next` link that none takes. It shows a program's tests what its structs would lose.
        strict_responses,
    }

    /// Makes Classic's media type `application/vnd.APPLICATION+json; version=VERSION`.
    #[must_use]
    pub fn vendor(self, application: impl Into<String>, version: impl Into<String>) -> Self {
        let vendor = Vendor {
            application: application.into(),
            version: version.into(),
        };
        self.with(|settings| settings.vendor = Some(vendor))
    }

    /// Lets content negotiation accept the JSON:API extension that has this URI.
    #[must_use]
    pub fn extension(self, uri: impl Into<String>) -> Self {
        self.with(|settings| settings.extensions.push(uri.into()))
    }

    /// The paging style of a request that names none.
    #[must_use]
    pub fn paging(self, paging: Paging) -> Self {
        self.with(|settings| settings.paging = paging)
    }

    /// Whether the rows of all pages are counted when the request has no `page[total]`. They are by default.
    ///
    /// ```
    /// use resourceful::{Api, Resource};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "ships")]
    /// struct Ship { id: u64 }
    ///
    /// let api = Api::new().extended_queries(true).page_totals(false);
    /// assert!(!api.query::<Ship>("")?.wants_total());
    /// assert!(api.query::<Ship>("page[total]=true")?.wants_total());
    /// # Ok::<(), resourceful::Error>(())
    /// ```
    #[must_use]
    pub fn page_totals(self, on: bool) -> Self {
        self.with(|settings| settings.skips_totals = !on)
    }

    /// Changes one limit.
    #[must_use]
    pub fn limit(self, limit: Limit, value: usize) -> Self {
        self.with(|settings| settings.limits.set(limit, value))
    }

    /// The `id` of Jarspec's envelope. The adapters take it from `X-Request-Id`.
    #[must_use]
    pub fn request_id(self, id: impl Into<String>) -> Self {
        self.with(|settings| settings.request_id = Some(id.into()))
    }

    /// The source of Jarspec's `timestamp`, for tests, and for wasm, which has no system clock.
    #[must_use]
    pub fn clock(self, now: fn() -> SystemTime) -> Self {
        self.with(|settings| settings.clock = Some(now))
    }

    /// Hides an attribute, relationship, meta member or link of `T`, by its wire name.
    ///
    /// It is never written, and counts as unknown in every query parameter and request body. This
    /// holds for every struct that has `T`'s `type`. If `T` flattens a map, the name can be any key, or `*` for all.
    ///
    /// ```
    /// use resourceful::{Api, Document, Resource};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "people")]
    /// struct Person { id: u64, wage: u32 }
    ///
    /// let guest = Api::new().hide::<Person>("wage")?;
    /// let json = Document::one(&Person { id: 1, wage: 90 }).api(&guest).to_string()?;
    /// assert_eq!(json, r#"{"data":{"type":"people","id":"1"}}"#);
    /// assert!(guest.query::<Person>("fields[people]=wage").is_err());
    /// assert!(Api::new().hide::<Person>("wages").is_err());
    /// # Ok::<(), resourceful::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A 500 if `T` has no such name, so that a misspelling cannot leave a field exposed.
    pub fn hide<T: ResourceType>(self, name: &str) -> Result<Self> {
        let descriptor = T::descriptor();
        let names = || {
            descriptor
                .structs()
                .flat_map(|it| it.fields().map(|(_, field)| (it.name, field.name)))
        };
        let fields = names().filter(|found| found.1 == name);
        let with_maps = descriptor
            .structs()
            .filter(|it| it.map().is_some() && it.key_fault(name).is_none());
        let hidden: Vec<_> = fields
            .map(|(kind, name)| (kind, name.into()))
            .chain(with_maps.map(|it| (it.name, name.to_owned().into())))
            .collect();
        if hidden.is_empty() {
            let advice = suggest(name, names().map(|found| found.1));
            let cause = format!(
                "cannot hide {}: {} has no such field. {advice}",
                quoted(name),
                descriptor.name
            );
            return Err(Error::internal(cause).raised_by(&self.settings));
        }
        Ok(self.with(|settings| settings.hidden.extend(hidden)))
    }

    /// Whether `T`'s field of this wire name is [hidden](Self::hide).
    pub fn hides<T: ResourceType>(&self, name: &str) -> bool {
        T::descriptor().structs().any(|it| self.settings.hides(it.name, name))
    }
}
