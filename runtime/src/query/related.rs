//! What a query asks about relationships: their counts, and their own filters, order and size.

use super::{Includes, Parsed, Query};
use crate::error::{Error, Result};
use crate::resource::ResourceType;

/// A query of the resources in one to-many relationship, which applies to each owner by itself.
#[derive(Clone, Debug)]
pub(crate) struct RelatedQuery {
    /// The dotted include path.
    pub path: String,
    pub query: Parsed,
    /// Whether it holds no more than the relationship's default order.
    pub is_default: bool,
    /// Whether the relationship's linkage is the primary data.
    pub is_primary: bool,
}

impl RelatedQuery {
    /// That of a relationship whose resources are the primary data.
    pub(crate) fn primary(name: &str, query: Parsed) -> Self {
        Self {
            path: name.to_owned(),
            query,
            is_default: false,
            is_primary: true,
        }
    }
}

/// One path of `withCount`.
#[derive(Clone, Debug)]
pub(crate) struct Counted {
    pub path: String,
    /// The place of the relationship's owners in the include tree.
    pub place: usize,
    pub name: &'static str,
}

impl Parsed {
    /// The query of the relationship that leads to this place of an include tree.
    pub(crate) fn related_at(&self, tree: &Includes, place: usize) -> Option<&Parsed> {
        self.related_query_at(tree, place).map(|related| &related.query)
    }

    pub(crate) fn related_query_at(&self, tree: &Includes, place: usize) -> Option<&RelatedQuery> {
        if self.related.is_empty() {
            return None;
        }
        let path = tree.path(place);
        self.related.iter().find(|related| related.path == path)
    }

    /// A query of the related type that has only the relationship's default order, if it declares one.
    pub(crate) fn default_order(
        settings: &std::sync::Arc<crate::settings::Settings>,
        relationship: &crate::resource::Relationship,
    ) -> Result<Option<Self>> {
        if relationship.order.is_empty() {
            return Ok(None);
        }
        let endpoint = super::Endpoint::single().default_sort(relationship.order);
        super::parse(settings, &endpoint, (relationship.target)(), "").map(Some)
    }
}

impl<T> Query<T> {
    /// The dotted paths of the relationships that `withCount` asks about. What comes before a path's
    /// last dot is [included](Self::includes).
    pub fn counts(&self) -> impl Iterator<Item = &str> {
        self.parsed.counts.iter().map(|counted| &*counted.path)
    }

    /// The dotted paths for which [`related`](Self::related) has a query.
    pub fn related_paths(&self) -> impl Iterator<Item = &str> {
        self.parsed.related.iter().map(|related| &*related.path)
    }

    /// Which resources of the to-many relationship at this dotted path are wanted, for each owner,
    /// and in what order. `None` if all are, in no stated order.
    ///
    /// It is made of `filterIncluded[PATH]`, `sortIncluded[PATH]` and `page[PATH][size]`, or on a
    /// [relationship's URL](crate::Api::relationship_query) of `filter`, `sort` and `page`. It has a
    /// [`window`](Self::window) only if the linkage is to be cut. [`typed`](Query::typed) gives it its
    /// Rust type, where one is needed.
    ///
    /// ```
    /// use resourceful::{Api, Resource};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "ports")]
    /// struct Port {
    ///     id: u64,
    ///     #[resource(relationship)]
    ///     ships: Vec<Ship>,
    /// }
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "ships")]
    /// struct Ship { id: u64 }
    ///
    /// let api = Api::new().extended_queries(true);
    /// let query = api.query::<Port>("include=ships&page[ships][size]=3&sortIncluded[ships]=-id")?;
    /// let ships = query.related("ships").unwrap().typed::<Ship>()?;
    /// assert_eq!(ships.sort()[0].to_string(), "-id");
    /// assert_eq!(ships.window().map(|window| window.size()), Some(3));
    /// # Ok::<(), resourceful::Error>(())
    /// ```
    pub fn related(&self, path: &str) -> Option<Query<()>> {
        let related = self.parsed.related.iter().find(|related| related.path == path)?;
        Some(Query::from_parsed(related.query.clone()))
    }
}

impl Query<()> {
    /// The same query, as one of `U`. [`Query::related`] has an example.
    ///
    /// # Errors
    ///
    /// A 500 if it is a query of another type.
    pub fn typed<U: ResourceType>(self) -> Result<Query<U>> {
        let (found, asked) = (self.parsed.descriptor.name, U::descriptor().name);
        if found != asked {
            let cause = format!("a query of {found} cannot be used for {asked}");
            return Err(Error::internal(cause).raised_by(&self.parsed.settings));
        }
        Ok(Query::from_parsed(self.parsed))
    }
}
