//! Walks the include tree, and fetches what it lacks, until it lacks nothing.

use foldhash::HashSet;

use super::calls::Owners;
use super::fetch::Fetchers;
use super::loaded::Loaded;
use crate::error::Result;
use crate::graph::{Graph, Lack, Roots};
use crate::query::{Includes, Parsed};
use crate::resource::{Handle, SideLoad, TypedId};
use crate::settings::Limit;

/// The primary data. Handles are not `Send`, so they are made anew between awaits.
pub(super) type Rows<'r> = &'r (dyn Fn() -> Vec<Handle<'r>> + Sync + 'r);

/// The loading of one tree.
#[derive(Clone, Copy)]
pub(super) struct Job<'t, 'r, 'a> {
    pub fetchers: &'t Fetchers<'a>,
    pub query: &'t Parsed,
    pub rows: Rows<'r>,
    pub row_count: usize,
    pub tree: &'t Includes,
    /// Whether the row owns the relationship that is the primary data.
    pub is_owner: bool,
    /// Whether ids are enough, and no resource is to be fetched for one.
    pub linkage_only: bool,
}

/// A resource, and its relationship if that is what was lacking.
pub(super) type Asked = HashSet<(TypedId, Option<&'static str>)>;

/// What one call is to fetch.
enum Lacking {
    Linkage(Owners),
    Resources { place: usize, ids: Vec<TypedId> },
}

impl Job<'_, '_, '_> {
    /// Fetches all that the tree lacks. Nothing in `asked` is asked for again, even if it was not returned.
    pub(super) async fn fill(&self, loaded: &mut Vec<Loaded>, asked: &mut Asked) -> Result<()> {
        while let Some(lacking) = self.walk(loaded, |graph| self.lacking(graph, asked))? {
            match lacking {
                Lacking::Resources { place, ids } => loaded.extend(self.fetch_resources(place, ids).await?),
                Lacking::Linkage(owners) => {
                    let (linkages, resources) = self.fetch_linkage(&owners, None).await?;
                    loaded.extend(resources.into_iter().chain(linkages.into_iter().map(Loaded::new)));
                }
            }
        }
        Ok(())
    }

    /// Gives `read` the graph of the rows and of what is loaded so far.
    pub(super) fn walk<T>(&self, loaded: &[Loaded], read: impl FnOnce(&Graph<'_>) -> T) -> T {
        let rows = (self.rows)();
        let roots = match rows.first() {
            Some(owner) if self.is_owner => Roots::Owner(owner),
            _ => Roots::Primary(&rows),
        };
        let side_loaded: Vec<_> = loaded.iter().map(Loaded::__side_loaded).collect();
        read(&Graph::walk(roots, &side_loaded, Some(self.tree), &self.query.settings))
    }

    /// What the first unfinished step lacks, with what other steps lack of the same kind, so that a wide
    /// tree takes no more walks than a deep one.
    fn lacking(&self, graph: &Graph<'_>, asked: &mut Asked) -> Result<Option<Lacking>> {
        if graph.included().len() > self.query.settings.limit(Limit::LoadedResources) && !self.linkage_only {
            return Err(self.too_many(self.largest_to_many(graph)));
        }

        // For each step, linkage before resources, each in the order in which it was met.
        let gaps = graph.gaps().iter();
        let mut gaps: Vec<_> = gaps
            .filter(|gap| gap.lack == Lack::Linkage || !self.linkage_only)
            .collect();
        gaps.sort_by_key(|gap| (gap.place, gap.lack as usize));

        let (mut first, mut groups, mut ids) = (None, Vec::new(), Vec::new());
        for gap in gaps {
            let handle @ Handle { descriptor, id, .. } = graph.node(gap.node);
            let name = (gap.lack == Lack::Linkage).then_some(self.tree.places[gap.place].name);
            let is_alike = first.is_none_or(|(_, kind)| kind == (descriptor.name, name));
            if !is_alike || !asked.insert((TypedId::of_handle(handle), name)) {
                continue;
            }

            first.get_or_insert((gap.place, (descriptor.name, name)));
            // Of several structs that share a type, the first that was met may lack the relationship.
            match name.and_then(|name| graph.relationship(gap.node, name)) {
                Some(source) => Owners::add_to(&mut groups, gap.place, source, *id),
                None => ids.push(TypedId::of_handle(handle)),
            }
        }

        let resources = || first.map(|(place, _)| Lacking::Resources { place, ids });
        Ok(groups.pop().map(Lacking::Linkage).or_else(resources))
    }
}

/// The nodes that the tree reaches at a place. Those of place 0 are the roots.
pub(super) fn reached<'g>(graph: &'g Graph<'_>, place: usize) -> impl Iterator<Item = usize> + 'g {
    let nodes = if place == 0 { graph.roots() } else { 0..graph.len() };
    nodes.filter(move |node| place == 0 || graph.reaches(*node, place))
}
