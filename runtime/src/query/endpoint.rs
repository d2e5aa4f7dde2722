//! What one route takes in its query.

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
        }
    }

    /// One resource: it takes `include` and `fields`, but no sort, filter or page.
    pub const fn single() -> Self {
        Self::new().sort(false).filter(false).page(false)
    }

    /// Takes only these dotted include paths, and their beginnings: `a.b` allows `a` too.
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
    pub const fn filters(self, names: &'static [&'static str]) -> Self {
        Self { filters: names, ..self }
    }
}

impl Default for Endpoint {
    fn default() -> Self {
        Self::new()
    }
}
