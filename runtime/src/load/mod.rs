//! Loads included resources in batches, by calling the program at most once for each step of the include tree.

mod fetch;
mod loaded;

use std::collections::HashSet;
use std::fmt;
use std::str::FromStr;

pub use loaded::Loaded;

use self::fetch::{Fetcher, Wanted};
use crate::error::{Error, Result};
use crate::graph::{Graph, Lack, Roots};
use crate::query::{Includes, Parsed, Query};
use crate::resource::{Handle, Resource, ResourceType, SideLoad};
use crate::settings::Limit;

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
    fetchers: Vec<Fetcher<'a>>,
}

/// The primary data. Handles are not `Send`, so they are made anew between awaits.
type Rows<'r> = &'r (dyn Fn() -> Vec<Handle<'r>> + Sync + 'r);

/// One walk of one tree.
#[derive(Clone, Copy)]
struct Job<'r> {
    query: &'r Parsed,
    rows: Rows<'r>,
    tree: &'r Includes,
    /// Whether the row owns the relationship that is the primary data.
    is_owner: bool,
    /// Whether ids are enough, and no resource is to be fetched for one.
    linkage_only: bool,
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
        self.fetchers.push(Fetcher::by_ids(fetch));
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
        self.fetchers
            .push(Fetcher::by_parents::<Parent, T, F>(relationship, fetch));
        self
    }

    /// Fetches what a document of `rows` needs for `query`. Side-load the result.
    ///
    /// # Errors
    ///
    /// The first that a fetch returns; a 400 past [`Limit::LoadedResources`]; a 500 if the loader
    /// was not told how to fetch something that is needed.
    pub async fn load<R: Resource + Sync>(&self, query: &Query<R::Target>, rows: &[R]) -> Result<Vec<Loaded>> {
        let query = &query.parsed;
        let rows: Rows<'_> = &|| rows.iter().map(R::__handle).collect();
        let defaults = || Includes::defaults(query.descriptor, &query.settings);
        let mut tree = query.includes.clone().or_else(defaults).unwrap_or_else(Includes::new);
        let mut loaded = Vec::new();
        // A cursor holds the values that its row is sorted by, which may be in related resources.
        for path in query.cursor_paths() {
            path.into_iter().fold(0, |parent, name| tree.insert(parent, name));
        }
        self.run(
            Job {
                query,
                rows,
                tree: &tree,
                is_owner: false,
                linkage_only: false,
            },
            &mut loaded,
        )
        .await?;
        Ok(loaded)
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
        let rows: Rows<'_> = &|| vec![owner.__handle()];
        let mut loaded = Vec::new();
        let Some((_, field)) = owner.__handle().descriptor.find(name) else {
            return Ok(loaded);
        };
        let mut itself = Includes::new();
        itself.insert(0, field.name);
        let job = Job {
            query,
            rows,
            tree: &itself,
            is_owner: true,
            linkage_only: true,
        };
        self.run(job, &mut loaded).await?;
        // The document refuses a path that begins elsewhere, so nothing is fetched for it.
        let begins_here = |tree: &&Includes| tree.children(0).all(|place| tree.places[place].name == field.name);
        if let Some(tree) = query.includes.as_ref().filter(begins_here) {
            self.run(
                Job {
                    tree,
                    linkage_only: false,
                    ..job
                },
                &mut loaded,
            )
            .await?;
        }
        Ok(loaded)
    }

    async fn run(&self, job: Job<'_>, loaded: &mut Vec<Loaded>) -> Result<()> {
        let raise = |error: Error| error.raised_by(&job.query.settings);
        let mut asked = Asked::new();
        while let Some(wanted) = job.next(loaded, &mut asked).map_err(raise)? {
            let fetcher = self.fetchers.iter().rfind(|fetcher| fetcher.serves(&wanted));
            let fetcher = fetcher.ok_or_else(|| raise(wanted.unserved(job.tree)))?;
            loaded.extend(fetcher.fetch(wanted).await.map_err(raise)?);
        }
        Ok(())
    }
}

/// A type, its relationship if that is what was lacking, and an id.
type Asked = HashSet<(&'static str, Option<&'static str>, String)>;

impl Job<'_> {
    /// What the first unfinished step lacks, with what other steps lack of the same kind, so that a wide
    /// tree takes no more walks than a deep one. Nothing is asked for twice, even if it was not returned.
    fn next(&self, loaded: &[Loaded], asked: &mut Asked) -> Result<Option<Wanted>> {
        let (rows, settings) = ((self.rows)(), &self.query.settings);
        let roots = match rows.first() {
            Some(owner) if self.is_owner => Roots::Owner(owner),
            _ => Roots::Primary(&rows),
        };
        let side_loaded: Vec<_> = loaded.iter().map(Loaded::__side_loaded).collect();
        let graph = Graph::walk(roots, &side_loaded, Some(self.tree), settings);
        if graph.included().len() > settings.limit(Limit::LoadedResources) && !self.linkage_only {
            return Err(Error::past_limit(settings, Limit::LoadedResources).with_parameter("include"));
        }
        // For each step, linkage before resources, each in the order in which it was met.
        let mut steps = vec![[Vec::new(), Vec::new()]; self.tree.places.len()];
        for gap in graph
            .gaps()
            .iter()
            .filter(|gap| gap.lack == Lack::Linkage || !self.linkage_only)
        {
            steps[gap.place][gap.lack as usize].push(gap);
        }
        let mut wanted: Option<Wanted> = None;
        for gap in steps.as_flattened().concat() {
            let Handle { descriptor, id, .. } = graph.node(gap.node);
            let resource_type = descriptor.name;
            let relationship = (gap.lack == Lack::Linkage).then_some(self.tree.places[gap.place].name);
            let fits = wanted
                .as_ref()
                .is_none_or(|it| (it.resource_type, it.relationship) == (resource_type, relationship));
            if fits && asked.insert((resource_type, relationship, id.to_string())) {
                // Of several structs that share a type, the first that was met may lack the relationship.
                let owner = relationship.and_then(|name| graph.relationship(gap.node, name));
                let descriptor = owner.map_or(*descriptor, |source| source.descriptor);
                let first = Wanted {
                    place: gap.place,
                    resource_type,
                    relationship,
                    resources: Vec::new(),
                };
                wanted.get_or_insert(first).resources.push((descriptor, id.to_string()));
            }
        }
        Ok(wanted)
    }
}

impl fmt::Debug for Loader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loader").finish_non_exhaustive()
    }
}
