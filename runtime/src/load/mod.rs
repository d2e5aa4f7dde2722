//! Loads included resources in batches, by calling the program at most once for each step of the include tree.

mod batch;
mod calls;
mod fetch;
mod job;
mod loaded;
mod narrow;
mod paths;
mod refusal;
mod related;

use std::fmt;
use std::str::FromStr;

pub use batch::{Batch, Fetched, Wants};
#[cfg(feature = "sea-query1")]
pub(crate) use calls::sort_by_id;
pub use loaded::Loaded;
pub use related::RelatedResources;

use self::fetch::Fetchers;
use self::job::{Job, Rows};
use self::paths::{add_cursor_paths, add_query_paths, add_steps};
use crate::error::Result;
use crate::query::{End, Includes, Parsed, Query, RelatedQuery, Window};
use crate::resource::{Resource, ResourceType};

/// Fetches what a query includes and the rows do not hold, in at most one call for each relationship
/// of the include tree, however many rows there are.
///
/// It works on any executor, and its futures are `Send`.
///
/// ```
/// use resourceful::{Document, Lazy, Loader, Query, Resource};
///
/// #[derive(Resource)]
/// #[resource(type = "ships")]
/// struct Ship {
///     id: u64,
///     #[resource(relationship = Port, rename = "port")]
///     port_id: u64,
/// }
///
/// #[derive(Resource)]
/// #[resource(type = "ports")]
/// struct Port {
///     id: u64,
///     #[resource(relationship)]
///     ships: Lazy<Vec<Ship>>,
/// }
///
/// # tokio::runtime::Runtime::new().unwrap().block_on(async {
/// let loader = Loader::new()
///     .by_ids::<Port, _>(|ids| async move {
///         Ok(ids.into_iter().map(|id| Port { id, ships: Lazy::NotFetched }).collect())
///     })
///     .by_parents::<Port, Ship, _>("ships", |ports| async move {
///         Ok(ports.into_iter().map(|port_id| (port_id, Ship { id: 2, port_id })).collect())
///     });
///
/// let ships = [Ship { id: 1, port_id: 7 }];
/// let query = Query::<Ship>::parse("include=port.ships&fields[ships]=&fields[ports]=")?;
/// let loaded = loader.load(&query, &ships).await?;
/// assert_eq!(
///     Document::many(&ships).side_load(&loaded).query(&query).to_string()?,
///     r#"{"data":[{"type":"ships","id":"1"}],"included":[{"type":"ports","id":"7"},{"type":"ships","id":"2"}]}"#
/// );
/// # Ok::<(), resourceful::Error>(()) }).unwrap();
/// ```
#[derive(Default)]
#[must_use]
pub struct Loader<'a> {
    fetchers: Fetchers<'a>,
}

impl<'a> Loader<'a> {
    /// A loader that can fetch nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Says how to fetch resources of type `T` by their ids. No id is given twice in a call, and the
    /// order of the result is free. One that is not in the result is not included.
    pub fn by_ids<T, F>(mut self, fetch: impl Fn(Vec<T::Id>) -> F + Send + Sync + 'a) -> Self
    where
        T: Resource<Id: FromStr> + Send + Sync + 'static,
        F: Future<Output = Result<Vec<T>>> + Send + 'a,
    {
        self.fetchers.add_by_ids(fetch);
        self
    }

    /// Says how to fetch the relationship of `Parent` that has this wire name, where it is
    /// [not fetched](crate::Lazy). Each related resource comes with its parent's id, in the order
    /// that the linkage is to have. A parent that is not in the result has none.
    pub fn by_parents<Parent, T, F>(
        mut self,
        relationship: &str,
        fetch: impl Fn(Vec<Parent::Id>) -> F + Send + Sync + 'a,
    ) -> Self
    where
        Parent: ResourceType<Id: FromStr>,
        T: Resource + Send + Sync + 'static,
        F: Future<Output = Result<Vec<(Parent::Id, T)>>> + Send + 'a,
    {
        self.fetchers.add_by_parents::<Parent, T, F>(relationship, fetch);
        self
    }

    /// Says how to fetch every relationship that leads to `T`, whatever its owner, except one that
    /// [`by_parents`](Self::by_parents) names. Unlike that, it lets the store do the work: fetch only
    /// ids, count, filter, give the first few of each owner, and stop early when there are too many.
    ///
    /// With a database, hand the batch to `Sql::batch`.
    ///
    /// ```
    /// use resourceful::{Api, Document, Fetched, Lazy, Loader, Resource, Wants};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "ports")]
    /// struct Port {
    ///     id: u64,
    ///     #[resource(relationship)]
    ///     ships: Lazy<Vec<Ship>>,
    /// }
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "ships")]
    /// struct Ship { id: u64 }
    ///
    /// # tokio::runtime::Runtime::new().unwrap().block_on(async {
    /// // A store in which every port has only ship 1, and which takes no query about ships.
    /// let loader = Loader::new().by_batches::<Ship, _>(|batch| async move {
    ///     assert_eq!((batch.owner_type(), batch.relationship()), ("ports", "ships"));
    ///     let ports = 0..batch.owners().len();
    ///     Ok(match batch.wants() {
    ///         Wants::Counts => Fetched::counts(ports.map(|_| 1)),
    ///         _ => Fetched::resources(ports.map(|port| (port, Ship { id: 1 }))),
    ///     })
    /// });
    ///
    /// let ports = [Port { id: 7, ships: Lazy::NotFetched }];
    /// let query = Api::new().extended_queries(true).query::<Port>("withCount=ships")?;
    /// let loaded = loader.load(&query, &ports).await?;
    /// assert_eq!(
    ///     Document::many(&ports).side_load(&loaded).query(&query).to_string()?,
    ///     r#"{"data":[{"type":"ports","id":"7","relationships":{"ships":{"meta":{"count":1}}}}]}"#
    /// );
    /// # Ok::<(), resourceful::Error>(()) }).unwrap();
    /// ```
    pub fn by_batches<T, F>(mut self, fetch: impl Fn(Batch<T>) -> F + Send + Sync + 'a) -> Self
    where
        T: ResourceType,
        F: Future<Output = Result<Fetched>> + Send + 'a,
    {
        self.fetchers.add_by_batches(fetch);
        self
    }

    /// Fetches what a document of `rows` needs for `query`. Side-load the result.
    ///
    /// # Errors
    ///
    /// The first that a fetch returns; a 400 past [`Limit::LoadedResources`](crate::Limit::LoadedResources); a 500 if the loader
    /// was not told how to fetch something that is needed.
    pub async fn load<R: Resource + Sync>(&self, query: &Query<R::Target>, rows: &[R]) -> Result<Vec<Loaded>> {
        let handles: Rows<'_> = &|| rows.iter().map(R::__handle).collect();
        self.load_rows(&query.parsed, handles, rows.len()).await
    }

    /// Fetches what [`Document::relationship`](crate::Document::relationship) needs: the linkage if
    /// `owner` does not have it, and whatever `query` includes.
    ///
    /// # Errors
    ///
    /// Those of [`load`](Self::load).
    pub async fn load_relationship<R: Resource + Sync>(
        &self,
        query: &Query<R::Target>,
        owner: &R,
        name: &str,
    ) -> Result<Vec<Loaded>> {
        let query = &query.parsed;
        let Some((_, field)) = owner.__handle().descriptor.find(name) else {
            return Ok(Vec::new());
        };

        // The document refuses a path that begins elsewhere, so nothing is fetched for it.
        let begins_here = |tree: &&Includes| tree.children(0).map(|it| tree.places[it].name).eq([field.name]);
        let includes = query.includes.as_ref().filter(begins_here);
        let mut tree = includes.cloned().unwrap_or_else(Includes::new);
        let place = tree.insert(0, field.name);

        let needs_values = |related: &RelatedQuery| {
            let is_by_id = related.query.is_sorted_by_id() && !related.query.has_filters();
            self.is_narrowed_in_memory(related, field.name) && !is_by_id
        };
        let linkage_only = includes.is_none() && !query.related_query_at(&tree, place).is_some_and(needs_values);
        if !linkage_only {
            self.add_related_paths(query, &mut tree);
        }

        let job = Job {
            fetchers: &self.fetchers,
            query,
            rows: &|| vec![owner.__handle()],
            row_count: 1,
            tree: &tree,
            is_owner: true,
            linkage_only,
        };
        run(job, includes.iter().flat_map(|_| asked_counts(query)).collect()).await
    }

    async fn load_rows(&self, query: &Parsed, rows: Rows<'_>, row_count: usize) -> Result<Vec<Loaded>> {
        let defaults = || Includes::defaults(query.descriptor, &query.settings);
        let mut tree = query.includes.clone().or_else(defaults).unwrap_or_else(Includes::new);
        self.add_related_paths(query, &mut tree);
        add_cursor_paths(&mut tree, 0, query);

        // A cursor holds the count that its row is sorted by.
        let mut counts: Vec<_> = asked_counts(query).collect();
        let has_cursors = query.window.as_ref().is_some_and(Window::has_cursors);
        for path in query.sort.iter().map(|key| &key.path).filter(|_| has_cursors) {
            if let End::Count(step) = path.end
                && self
                    .fetchers
                    .can_narrow(None, step.field.name, (step.relationship.target)())
            {
                let count = (add_steps(&mut tree, 0, &path.steps), step.field.name);
                counts.extend(Some(count).filter(|count| !counts.contains(count)));
            }
        }

        let job = Job {
            fetchers: &self.fetchers,
            query,
            rows,
            row_count,
            tree: &tree,
            is_owner: false,
            linkage_only: false,
        };
        run(job, counts).await
    }

    /// Adds what the queries of the tree's relationships need to be at hand.
    fn add_related_paths(&self, query: &Parsed, tree: &mut Includes) {
        for place in 1..tree.places.len() {
            match query.related_query_at(tree, place) {
                Some(related) if self.is_narrowed_in_memory(related, tree.places[place].name) => {
                    add_query_paths(tree, place, &related.query);
                }
                Some(related) if related.is_primary => add_cursor_paths(tree, place, &related.query),
                _ => {}
            }
        }
    }

    /// Whether the document itself may have to apply a query that the request asked for.
    fn is_narrowed_in_memory(&self, related: &RelatedQuery, name: &str) -> bool {
        !related.is_default && !self.fetchers.can_narrow(None, name, related.query.descriptor)
    }
}

/// For each path of `withCount`, the place of the owners and the relationship's name.
fn asked_counts(query: &Parsed) -> impl Iterator<Item = (usize, &'static str)> {
    query.counts.iter().map(|counted| (counted.place, counted.name))
}

async fn run(job: Job<'_, '_, '_>, counts: Vec<(usize, &'static str)>) -> Result<Vec<Loaded>> {
    let raise = |error: crate::Error| error.raised_by(&job.query.settings);
    let mut loaded = Vec::new();
    job.load_tree(&mut loaded).await.map_err(raise)?;
    for (place, name) in counts {
        job.load_counts(place, name, &mut loaded).await.map_err(raise)?;
    }
    Ok(loaded)
}

impl fmt::Debug for Loader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loader").finish_non_exhaustive()
    }
}
