//! Loads the answer of a related URL, such as `/comments/1/subject`, without naming the related type.

use std::fmt;

use foldhash::HashMap;

use super::Loader;
use super::calls::Owners;
use super::job::{Asked, Job};
use super::loaded::Loaded;
use super::paths::add_query_paths;
use crate::error::{Error, Result, quoted};
use crate::graph::Source;
use crate::query::{Includes, Neighbours, Page, Parsed, Query, RelatedQuery, Selector};
use crate::resource::{Handle, Narrowed, Resource, SideLoad, TypedId};

/// The resources of one relationship, with what they include, for [`Document::related`](crate::Document::related).
///
/// [`Loader::load_related`] has an example.
pub struct RelatedResources {
    pub(crate) query: Parsed,
    pub(crate) is_many: bool,
    /// The primary data, as indices into `loaded`.
    pub(crate) page: Page<usize>,
    pub(crate) loaded: Vec<Loaded>,
}

impl RelatedResources {
    /// The identifiers of the primary data.
    pub fn ids(&self) -> impl Iterator<Item = TypedId> {
        self.page.iter().map(|index| self.loaded[*index].id())
    }

    pub(crate) fn rows(&self) -> Vec<Handle<'_>> {
        self.page
            .iter()
            .map(|index| self.loaded[*index].__side_loaded())
            .collect()
    }
}

impl Loader<'_> {
    /// Fetches the resources in the relationship `name` of `owner`, and what they include. `query` is
    /// from [`Api::related_query`](crate::Api::related_query).
    ///
    /// It names no related type, so it serves generic code, and relationships to an enum.
    ///
    /// ```
    /// use resourceful::query::Endpoint;
    /// use resourceful::{Api, Document, Loader, Resource};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "ships")]
    /// struct Ship {
    ///     id: u64,
    ///     #[resource(relationship = Port)]
    ///     port: u64,
    /// }
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "ports")]
    /// struct Port { id: u64 }
    ///
    /// # tokio::runtime::Runtime::new().unwrap().block_on(async {
    /// let loader = Loader::new().by_ids::<Port, _>(|ids| async { Ok(ids.into_iter().map(|id| Port { id }).collect()) });
    /// let query = Api::new().related_query::<Ship>(&Endpoint::new(), "port", "")?;
    /// let related = loader.load_related(&query, &Ship { id: 1, port: 7 }, "port").await?;
    /// assert_eq!(Document::related(&related).to_string()?, r#"{"data":{"type":"ports","id":"7"}}"#);
    /// # Ok::<(), resourceful::Error>(()) }).unwrap();
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`load`](Self::load), and a 404 if the owner has no such relationship.
    pub async fn load_related<R: Resource + Sync>(
        &self,
        query: &Query<()>,
        owner: &R,
        name: &str,
    ) -> Result<RelatedResources> {
        let query = &query.parsed;
        let loading = async {
            let (owners, held) = relationship_of(&owner.__handle(), name, query)?;
            let mut related = self.fetch_related(query, &owners, held).await?;

            let (rows, count) = (&|| related.rows(), related.page.len());
            let included = self.load_rows(query, rows, count).await?;
            related.loaded.extend(included);
            Ok(related)
        };
        loading.await.map_err(|error: Error| error.raised_by(&query.settings))
    }

    /// The primary data. `held` is the linkage, if the owner has it.
    async fn fetch_related(
        &self,
        query: &Parsed,
        owners: &Owners,
        held: Option<Vec<TypedId>>,
    ) -> Result<RelatedResources> {
        let (is_many, mut tree) = (owners.relationship.cardinality.many, Includes::new());
        tree.insert(0, owners.name);
        let job = Job {
            fetchers: &self.fetchers,
            query,
            rows: &Vec::new,
            row_count: 0,
            tree: &tree,
            is_owner: true,
            linkage_only: false,
        };

        let (owner_type, name) = (owners.descriptor.name, owners.name);
        let is_batched = is_many && self.fetchers.has_batches(owner_type, name, query.descriptor);
        let mut page = Page::whole(Vec::new());
        let (ids, mut loaded) = match held.filter(|_| !is_batched) {
            Some(ids) => (ids, Vec::new()),
            None => {
                let related = is_batched.then(|| RelatedQuery::primary(name, query.clone()));
                let (mut linkages, resources) = job.fetch_linkage(owners, related.as_ref()).await?;
                let linkage = linkages.swap_remove(0);
                if let (Some(Narrowed { more, total, .. }), Some(window)) = (linkage.narrowed, &query.window) {
                    (page.total, page.neighbours) = (total, Neighbours::of(window, more));
                    page.neighbours.edge_values = linkage.edge_values;
                }
                (linkage.related, resources)
            }
        };

        job.fetch_missing(&ids, &mut loaded).await?;
        let found: HashMap<_, _> = with_values(&loaded).collect();
        page.rows = ids.iter().filter_map(|id| found.get(id).copied()).collect();
        let mut related = RelatedResources {
            query: query.clone(),
            is_many,
            page,
            loaded,
        };
        if is_many && !self.fetchers.can_narrow(Some(owner_type), name, query.descriptor) {
            self.select_in_memory(&mut related).await?;
        }
        Ok(related)
    }

    /// Filters, orders and cuts the whole of a relationship.
    async fn select_in_memory(&self, related: &mut RelatedResources) -> Result<()> {
        let (mut tree, mut needed) = (Includes::new(), Vec::new());
        add_query_paths(&mut tree, 0, &related.query);
        let job = Job {
            fetchers: &self.fetchers,
            query: &related.query,
            rows: &|| related.rows(),
            row_count: related.page.len(),
            tree: &tree,
            is_owner: false,
            linkage_only: false,
        };
        job.fill(&mut needed, &mut Asked::default()).await?;

        let (rows, values) = (related.rows(), Vec::from_iter(needed.iter().map(Loaded::__side_loaded)));
        let page = Selector::new(&related.query, &rows, &values).page(&rows)?;
        related.page = page.map(|nth| related.page[nth]);
        Ok(())
    }
}

impl Job<'_, '_, '_> {
    /// Fetches each of these resources that is not loaded yet, in one call for each type.
    async fn fetch_missing(&self, ids: &[TypedId], loaded: &mut Vec<Loaded>) -> Result<()> {
        let found: HashMap<_, _> = with_values(loaded).collect();
        let mut missing: Vec<_> = ids.iter().filter(|id| !found.contains_key(id)).cloned().collect();
        missing.sort();
        missing.dedup();
        if missing.len() > self.most_resources() {
            return Err(self.too_many(None));
        }

        for of_one_type in missing.chunk_by(|a, b| a.resource_type() == b.resource_type()) {
            loaded.extend(self.fetch_resources(1, of_one_type.to_vec()).await?);
        }
        Ok(())
    }
}

/// The id and index of each that is a resource, and not a note that one is absent.
fn with_values(loaded: &[Loaded]) -> impl Iterator<Item = (TypedId, usize)> {
    let resources = loaded
        .iter()
        .enumerate()
        .filter(|(_, it)| it.__side_loaded().object.is_some());
    resources.map(|(index, resource)| (resource.id(), index))
}

/// The owner's relationship, and its linkage if the owner holds that.
fn relationship_of(owner: &Handle<'_>, name: &str, query: &Parsed) -> Result<(Owners, Option<Vec<TypedId>>)> {
    let (owner_type, mut groups, mut linkage) = (owner.descriptor.name, Vec::new(), Vec::new());
    let source = Source::relationship(owner, name).filter(|_| !query.settings.hides(owner_type, name));
    if let Some(source) = source {
        Owners::add_to(&mut groups, 1, source, owner.id);
    }
    let (Some(source), Some(owners)) = (source, groups.pop()) else {
        let detail = format!("{} has no relationship {}.", quoted(owner_type), quoted(name));
        return Err(Error::not_found(detail));
    };

    let (target, queried) = ((owners.relationship.target)().name, query.descriptor.name);
    if target != queried {
        return Err(Error::internal(format!(
            "a query of {queried} cannot be used for {target}"
        )));
    }
    let is_held = source.object.related(source.index, &mut linkage);
    let ids = linkage.iter().map(TypedId::of_handle);
    Ok((owners, is_held.then(|| ids.collect())))
}

impl fmt::Debug for RelatedResources {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("RelatedResources").field(&self.rows()).finish()
    }
}
