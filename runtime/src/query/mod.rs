//! A request's query string, parsed and checked against a type.
//!
//! [`Query`] is the result. An [`Endpoint`] says what one route takes, [`Query::select`] runs a query
//! in memory, and a [`Builder`] writes one for a client.

mod builder;
mod cursor;
mod echo;
mod endpoint;
mod filter;
mod fold;
mod follow;
mod include;
mod links;
mod own;
mod page;
mod parse;
mod path;
mod predicate;
mod related;
mod select;
mod target;
mod verdict;
mod window;

use std::fmt;
use std::marker::PhantomData;
use std::str::FromStr;
use std::sync::Arc;

pub use builder::{Builder, Spelling};
pub use endpoint::Endpoint;
pub use filter::{Condition, Filter, Operator};
#[cfg(feature = "sea-query1")]
pub(crate) use fold::other_cases;
#[cfg(feature = "sea-query1")]
pub(crate) use follow::id_value;
pub(crate) use include::{Fieldset, IncludeStep, Includes, Scope};
pub(crate) use links::PageLinks;
pub(crate) use page::Neighbours;
pub use page::Page;
#[cfg(feature = "openapi")]
pub(crate) use parse::filter_path;
pub(crate) use parse::{parse, parse_related, parse_relationship};
pub(crate) use path::{End, Step};
pub use path::{Path, SortKey};
pub use predicate::Predicate;
pub(crate) use related::{Counted, RelatedQuery};
pub use select::Selection;
pub(crate) use select::Selector;
pub use window::Window;

use crate::error::{Error, Result, quoted};
use crate::resource::{Descriptor, ResourceType};
pub use crate::scalar::{Scalar, Value};
use crate::settings::Settings;

/// A request's query, checked against `T`. It remembers the [`Api`](crate::Api) that parsed it.
///
/// ```
/// use resourceful::{Query, Resource};
///
/// #[derive(Resource)]
/// #[resource(type = "ships")]
/// struct Ship {
///     id: u64,
///     #[resource(sort, filter)]
///     name: String,
/// }
///
/// let query = Query::<Ship>::parse("filter[name][startsWith]=A&sort=-name&page[size]=10")?;
/// assert_eq!(query.filters()[0].path().to_string(), "name");
/// assert!(query.sort()[0].is_descending());
/// assert_eq!(query.window().map(|window| window.size()), Some(10));
///
/// let error = Query::<Ship>::parse("sort=nmae").unwrap_err();
/// assert_eq!(
///     error.to_string(),
///     r#"400 Bad Request: "nmae" is not a field that ships can be sorted by. Did you mean "name"? (at sort)"#
/// );
/// # Ok::<(), resourceful::Error>(())
/// ```
pub struct Query<T> {
    pub(crate) parsed: Parsed,
    resource: PhantomData<fn() -> T>,
}

/// A query without its Rust type.
#[derive(Clone, Debug)]
pub(crate) struct Parsed {
    pub settings: Arc<Settings>,
    pub descriptor: &'static Descriptor,
    /// `None` if the request has no `include`.
    pub includes: Option<Includes>,
    pub fieldsets: Vec<Fieldset>,
    /// A total order: it ends with the id, unless the request put that earlier.
    pub sort: Vec<SortKey>,
    pub filters: Vec<Filter>,
    /// The filter groups, which must all hold as well.
    pub groups: Vec<Predicate>,
    pub wants_total: bool,
    /// Whether the endpoint takes the extended forms.
    pub is_extended: bool,
    pub counts: Vec<Counted>,
    pub related: Vec<RelatedQuery>,
    /// `None` if the endpoint is not paged.
    pub window: Option<Window>,
    own: Vec<own::OwnParameter>,
    echo: echo::Echo,
    /// The path and query string as they were given.
    target: String,
}

impl Parsed {
    pub(crate) fn includes_path(&self, path: &str) -> bool {
        match &self.includes {
            Some(includes) => includes.contains(path),
            None => Includes::defaults(self.descriptor, &self.settings).is_some_and(|it| it.contains(path)),
        }
    }

    pub(crate) fn has_filters(&self) -> bool {
        !self.filters.is_empty() || !self.groups.is_empty()
    }

    /// Whether the identifiers alone give the order.
    pub(crate) fn is_sorted_by_id(&self) -> bool {
        let mut paths = self.sort.iter().map(|key| &key.path);
        paths.all(|path| path.steps.is_empty() && matches!(path.end, End::Id | End::Type))
    }
}

impl<T: ResourceType> Query<T> {
    /// Parses a query string, or a path with one, by the settings of `Api::new()`.
    ///
    /// # Errors
    ///
    /// A 400 that holds every fault, each with its `source.parameter`.
    pub fn parse(target: &str) -> Result<Self> {
        Self::parse_with(Settings::standard(), &Endpoint::new(), target)
    }

    pub(crate) fn parse_with(settings: &Arc<Settings>, endpoint: &Endpoint, target: &str) -> Result<Self> {
        parse(settings, endpoint, T::descriptor(), target).map(Self::from_parsed)
    }
}

impl<T> Query<T> {
    pub(crate) fn from_parsed(parsed: Parsed) -> Self {
        Self {
            parsed,
            resource: PhantomData,
        }
    }

    /// Whether the document will include the resources at this dotted path, by request or by default.
    pub fn includes(&self, path: &str) -> bool {
        self.parsed.includes_path(path)
    }

    /// The fields that `fields[TYPE]` asks for. `None` if the request does not narrow that type.
    pub fn fields(&self, resource_type: &str) -> Option<&[&str]> {
        let wanted = |fieldset: &&Fieldset| matches!(fieldset.scope, Scope::Type(name) if name == resource_type);
        self.parsed
            .fieldsets
            .iter()
            .find(wanted)
            .map(|fieldset| &*fieldset.names)
    }

    /// The names in `fields[TYPE]` that select entries of a flattened map. [`fields`](Self::fields) has the rest.
    pub fn other_fields(&self, resource_type: &str) -> impl Iterator<Item = &str> {
        let wanted = |fieldset: &&Fieldset| matches!(fieldset.scope, Scope::Type(name) if name == resource_type);
        let fieldset = self.parsed.fieldsets.iter().find(wanted);
        fieldset.into_iter().flat_map(|it| &it.other_names).map(String::as_str)
    }

    /// The whole order: the keys of the request, or else the endpoint's default, and then the id.
    pub fn sort(&self) -> &[SortKey] {
        &self.parsed.sort
    }

    /// The filters that are in no group, all of which must hold. The program's own are among the
    /// [`parameters`](Self::parameters).
    ///
    /// With [extended queries](crate::Api::extended_queries), read [`predicate`](Self::predicate) instead.
    pub fn filters(&self) -> &[Filter] {
        &self.parsed.filters
    }

    /// All the filters, in groups or not, as one tree. [`Predicate`] has an example.
    pub fn predicate(&self) -> Predicate {
        let filters = self.parsed.filters.iter().cloned().map(Predicate::Filter);
        Predicate::joined(
            filters.chain(self.parsed.groups.iter().cloned()).collect(),
            Predicate::All,
        )
    }

    /// Whether the rows of all pages are to be counted: as `page[total]` says, or else as
    /// [`Api::page_totals`](crate::Api::page_totals) does, which has an example.
    pub fn wants_total(&self) -> bool {
        self.parsed.wants_total
    }

    /// The rows that the page covers. `None` if the endpoint is not paged.
    pub fn window(&self) -> Option<&Window> {
        self.parsed.window.as_ref()
    }

    /// The decoded names and values of the parameters and filters that the [`Endpoint`] declares, in
    /// the request's order. A filter is named `filter[NAME]`, also when it was sent bare.
    ///
    /// This counts as reading every one of them. See [`Endpoint::filters`].
    pub fn parameters(&self) -> impl Iterator<Item = (&str, &str)> {
        self.parsed.own.iter().for_each(own::OwnParameter::mark_read);
        self.parsed.own.iter().map(|own| (&*own.name, &*own.value))
    }

    /// The value of one of the [`parameters`](Self::parameters), if it was sent.
    ///
    /// # Errors
    ///
    /// A 400 if it was sent twice, or is not a `V`.
    pub fn parameter<V: FromStr<Err: fmt::Display>>(&self, name: &str) -> Result<Option<V>> {
        let fault = |detail| {
            Error::bad_request(detail)
                .with_parameter(name)
                .raised_by(&self.parsed.settings)
        };
        self.parsed.own.iter().for_each(|own| own.note_asking_for(name));

        let sent = self.parsed.own.iter().filter(|own| own.name == name);
        let mut values = sent.map(|own| &*own.value);
        match (values.next(), values.next()) {
            (None, _) => Ok(None),
            (Some(text), None) => text
                .parse()
                .map(Some)
                .map_err(|error| fault(format!("{} is not valid: {error}.", quoted(text)))),
            _ => Err(fault(parse::REPEATED.to_owned())),
        }
    }
}

impl<T> Clone for Query<T> {
    fn clone(&self) -> Self {
        Self::from_parsed(self.parsed.clone())
    }
}

impl<T> fmt::Debug for Query<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Query")
            .field(&self.parsed.descriptor.name)
            .field(&self.parsed.target)
            .finish()
    }
}
