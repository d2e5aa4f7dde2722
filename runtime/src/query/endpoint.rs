//! What one route takes in its query.

use crate::resource::ResourceType;
use crate::settings::Settings;

/// What one route takes in its query. Anything else is a 400.
///
/// ```
/// use resourceful::query::Endpoint;
/// use resourceful::{Api, Resource};
///
/// #[derive(Resource)]
/// #[resource(type = "ships")]
/// struct Ship {
///     id: u64,
///     #[resource(sort)]
///     name: String,
/// }
///
/// const SEARCH: Endpoint = Endpoint::new().default_sort("name").filters(&["search"]).page(false);
///
/// let query = Api::new().query_at::<Ship>(&SEARCH, "filter[search]=salt")?;
/// assert_eq!(query.parameter("filter[search]")?, Some("salt".to_owned()));
/// assert!(Api::new().query_at::<Ship>(&SEARCH, "page[size]=5").is_err());
/// # Ok::<(), resourceful::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Endpoint {
    pub(crate) includes: Option<&'static [&'static str]>,
    pub(crate) sort: bool,
    pub(crate) filter: bool,
    pub(crate) page: bool,
    pub(crate) default_sort: &'static str,
    pub(crate) parameters: &'static [&'static str],
    pub(crate) filters: &'static [&'static str],
    pub(crate) sub_keys: &'static [(&'static str, &'static [&'static str])],
    /// `None` leaves it to the `Api`.
    pub(crate) extended_queries: Option<bool>,
    pub(crate) included_sizes: &'static [(&'static str, u64)],
}

impl Endpoint {
    /// A collection: it takes all that the type allows.
    pub const fn new() -> Self {
        Self {
            includes: None,
            sort: true,
            filter: true,
            page: true,
            default_sort: "",
            parameters: &[],
            filters: &[],
            sub_keys: &[],
            extended_queries: None,
            included_sizes: &[],
        }
    }

    /// One resource: it takes `include` and `fields`, but no sort, filter or page.
    pub const fn single() -> Self {
        Self::new().sort(false).filter(false).page(false)
    }

    /// Takes only these dotted include paths, and their beginnings: `a.b` allows `a` too. They are
    /// also all that `withCount` may name.
    pub const fn includes(self, paths: &'static [&'static str]) -> Self {
        Self {
            includes: Some(paths),
            ..self
        }
    }

    /// Whether it takes `sort`.
    pub const fn sort(self, on: bool) -> Self {
        Self { sort: on, ..self }
    }

    /// Whether it takes filters on fields. Its own [`filters`](Self::filters) are taken either way.
    pub const fn filter(self, on: bool) -> Self {
        Self { filter: on, ..self }
    }

    /// Whether it is paged. If not, it takes no `page[..]`, and a query gives every row.
    pub const fn page(self, on: bool) -> Self {
        Self { page: on, ..self }
    }

    /// The order when the request gives none, spelt as the `sort` parameter is. A key that is hidden
    /// from the caller is left out, since the order and the cursors would reveal it.
    pub const fn default_sort(self, sort: &'static str) -> Self {
        Self {
            default_sort: sort,
            ..self
        }
    }

    /// Takes as its default sort the default order of `Parent`'s relationship `name`, if that declares
    /// one. It is for the URL of the related resources, such as `/ports/7/ships`.
    ///
    /// ```
    /// use resourceful::query::Endpoint;
    /// use resourceful::{Api, Resource};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "ports")]
    /// struct Port {
    ///     id: u64,
    ///     #[resource(relationship, order = "-id")]
    ///     ships: Vec<Ship>,
    /// }
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "ships")]
    /// struct Ship { id: u64 }
    ///
    /// let query = Api::new().query_at::<Ship>(&Endpoint::new().ordered_as::<Port>("ships"), "/ports/7/ships")?;
    /// assert_eq!(query.sort()[0].to_string(), "-id");
    /// # Ok::<(), resourceful::Error>(())
    /// ```
    pub fn ordered_as<Parent: ResourceType>(self, name: &str) -> Self {
        let mut relationships = Parent::descriptor().structs().flat_map(|owner| owner.relationships());
        let ordered =
            relationships.find(|(_, field, relationship)| field.name == name && !relationship.order.is_empty());
        ordered.map_or(self, |(.., relationship)| self.default_sort(relationship.order))
    }

    /// Whether it takes the extended forms, whatever [`Api::extended_queries`](crate::Api::extended_queries) says.
    pub const fn extended_queries(self, on: bool) -> Self {
        Self {
            extended_queries: Some(on),
            ..self
        }
    }

    /// How many resources of each owner are included by a dotted path, when the request has no
    /// `page[PATH][size]`. On a relationship's own URL, its name gives the size of a page. It applies
    /// only with extended queries, which the link to the rest needs.
    ///
    /// ```
    /// use resourceful::query::Endpoint;
    ///
    /// const ORDERS: Endpoint = Endpoint::new().extended_queries(true).included_sizes(&[("lines", 20)]);
    /// ```
    pub const fn included_sizes(self, sizes: &'static [(&'static str, u64)]) -> Self {
        Self {
            included_sizes: sizes,
            ..self
        }
    }

    /// The program's own parameters. Each name stands for its family: `geoBox` takes `geoBox[north]` too.
    ///
    /// JSON:API keeps names that are all `a` to `z` for itself, so give each a capital letter.
    pub const fn parameters(self, names: &'static [&'static str]) -> Self {
        Self {
            parameters: names,
            ..self
        }
    }

    /// The program's own filters: `search` takes `filter[search]`. The program must apply them.
    ///
    /// Each takes further keys too, as in `filter[search][title]`. Unless [`sub_keys`](Self::sub_keys)
    /// lists those, the program must read each that is sent, or writing the document is a 400.
    pub const fn filters(self, names: &'static [&'static str]) -> Self {
        Self { filters: names, ..self }
    }

    /// The only keys that may follow each of these own [`filters`](Self::filters) or
    /// [`parameters`](Self::parameters). Parsing refuses any other.
    ///
    /// ```
    /// use resourceful::query::Endpoint;
    /// use resourceful::{Api, Resource};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "ships")]
    /// struct Ship { id: u64 }
    ///
    /// const SHIPS: Endpoint = Endpoint::new().filters(&["flags"]).sub_keys(&[("flags", &["any", "all"])]);
    ///
    /// assert!(Api::new().query_at::<Ship>(&SHIPS, "filter[flags][any]=no").is_ok());
    /// assert!(Api::new().query_at::<Ship>(&SHIPS, "filter[flags][few]=no").is_err());
    /// ```
    pub const fn sub_keys(self, keys: &'static [(&'static str, &'static [&'static str])]) -> Self {
        Self { sub_keys: keys, ..self }
    }

    pub(crate) fn sub_keys_of(&self, name: &str) -> Option<&'static [&'static str]> {
        self.sub_keys
            .iter()
            .find(|declared| declared.0 == name)
            .map(|declared| declared.1)
    }

    pub(crate) fn is_extended(&self, settings: &Settings) -> bool {
        self.extended_queries.unwrap_or(settings.extended_queries)
    }
}

impl Default for Endpoint {
    fn default() -> Self {
        Self::new()
    }
}
