//! Has the store filter, order and cut relationships, and count them.
//!
//! What one level of the tree leaves out must not be followed at the next. So the tree is loaded level
//! by level, and each level's linkage is narrowed before its resources are fetched.

use foldhash::HashSet;

use super::calls::Owners;
use super::job::{Asked, Job, reached};
use super::loaded::{Loaded, LoadedLinkage};
use super::paths::add_cursor_paths;
use crate::error::Result;
use crate::graph::{Graph, Source};
use crate::query::{RelatedQuery, Window};
use crate::resource::{Narrowed, TypedId};

/// A resource, and a relationship whose linkage is settled. A resource has one linkage however many
/// paths reach it, so the shortest path decides, as it does when the document is written.
type Decided = HashSet<(TypedId, &'static str)>;

impl Job<'_, '_, '_> {
    /// Fetches all that the tree needs.
    pub(super) async fn load_tree(&self, loaded: &mut Vec<Loaded>) -> Result<()> {
        let (mut asked, mut decided) = (Asked::default(), Decided::default());
        if self.query.related.is_empty() {
            return self.fill(loaded, &mut asked).await;
        }

        let mut above = self.tree.down_to(0);
        for depth in 1..=self.tree.depth() {
            let so_far = Job { tree: &above, ..*self };
            let to_narrow = so_far.walk(loaded, |graph| self.narrowed_at(graph, depth, &mut decided));

            for (owners, related) in to_narrow {
                let (linkages, resources) = self.fetch_linkage(&owners, Some(related)).await?;
                loaded.extend(resources);
                if let (true, [linkage]) = (self.linkage_only, &*linkages) {
                    loaded.extend(self.load_edges(linkage, related).await?);
                }
                loaded.extend(linkages.into_iter().map(Loaded::new));
            }

            above = self.tree.down_to(depth);
            Job { tree: &above, ..*self }.fill(loaded, &mut asked).await?;
        }
        Ok(())
    }

    /// Counts the relationship `name` of the resources at a place, unless they hold all its linkage.
    pub(super) async fn load_counts(&self, place: usize, name: &str, loaded: &mut Vec<Loaded>) -> Result<()> {
        let groups = self.walk(loaded, |graph| {
            let mut groups = Vec::new();
            for node in reached(graph, place) {
                let is_whole = |it: &Source<'_>| {
                    it.object.narrowed(it.index).is_none() && it.object.related(it.index, &mut Vec::new())
                };
                if let Some(source) = self.visible(graph, node, name).filter(|it| !is_whole(it)) {
                    Owners::add_to(&mut groups, place, source, graph.node(node).id);
                }
            }
            groups
        });

        for owners in groups {
            loaded.extend(self.fetch_counts(&owners).await?);
        }
        Ok(())
    }

    /// The relationships at this depth that a store is to narrow. `graph` is of the levels above.
    fn narrowed_at(&self, graph: &Graph<'_>, depth: usize, decided: &mut Decided) -> Vec<(Owners, &RelatedQuery)> {
        let mut all = Vec::new();
        for place in (1..self.tree.places.len()).filter(|place| self.tree.depth_of(*place) == depth) {
            let (step, related) = (self.tree.places[place], self.query.related_query_at(self.tree, place));
            let is_followed = |source: &Source<'_>| source.field().relationship().is_some_and(|it| step.takes(it));

            let mut groups = Vec::new();
            for node in reached(graph, step.parent) {
                let Some(source) = self.visible(graph, node, step.name).filter(is_followed) else {
                    continue;
                };
                let handle = graph.node(node);
                let is_new = decided.insert((TypedId::of_handle(handle), step.name));
                if is_new && related.is_some_and(|related| self.is_for_store(source, related)) {
                    Owners::add_to(&mut groups, place, source, handle.id);
                }
            }
            all.extend(groups.into_iter().filter_map(|owners| Some((owners, related?))));
        }
        all
    }

    /// Whether the store is asked for this linkage. What it does not narrow, the document does, in memory.
    fn is_for_store(&self, source: Source<'_>, related: &RelatedQuery) -> bool {
        let holds_values = || {
            let mut linkage = Vec::new();
            source.object.related(source.index, &mut linkage) && linkage.iter().all(|it| it.object.is_some())
        };
        let (owner, name) = (source.descriptor.name, source.field().name);
        let target = related.query.descriptor;
        match related.is_default {
            true => self.fetchers.can_narrow(Some(owner), name, target) && !holds_values(),
            false => self.fetchers.has_batches(owner, name, target),
        }
    }

    fn visible<'g>(&self, graph: &Graph<'g>, node: usize, name: &str) -> Option<Source<'g>> {
        let source = graph.relationship(node, name);
        source.filter(|source| !self.query.settings.hides(source.descriptor.name, name))
    }

    /// A page of linkage holds only ids. If its cursors need more, this fetches its first and last resources.
    async fn load_edges(&self, page: &LoadedLinkage, related: &RelatedQuery) -> Result<Vec<Loaded>> {
        let query = &related.query;
        if !query.window.as_ref().is_some_and(Window::has_cursors) || query.is_sorted_by_id() {
            return Ok(Vec::new());
        }

        let mut edges = LoadedLinkage::new(page.owner.clone(), page.index);
        edges
            .related
            .extend(page.related.first().into_iter().chain(page.related.last()).cloned());
        edges.narrowed = Some(Narrowed::default());

        // The tree of a relationship's URL that includes nothing has only that relationship, at place 1.
        let mut tree = self.tree.clone();
        add_cursor_paths(&mut tree, 1, query);
        let job = Job {
            tree: &tree,
            linkage_only: false,
            ..*self
        };

        let mut loaded = vec![Loaded::new(edges)];
        job.fill(&mut loaded, &mut Asked::default()).await?;
        Ok(loaded.split_off(1))
    }
}
