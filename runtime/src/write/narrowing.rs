//! Applies what a query asks about relationships: their filters, orders, sizes and counts.
//!
//! It runs before the walk that decides what a document holds, and only if the query asks for any of
//! these. Linkage that a store has narrowed already is taken as it is. Any other is narrowed here, in
//! memory, and handed to that walk as one more copy of its owner, which the graph prefers to the rest.

use foldhash::{HashMap, HashSet};

use super::notes::RelationshipNotes;
use super::relationship::own_url;
use crate::error::{Error, Result};
use crate::graph::{Graph, Roots, Source};
use crate::query::{Counted, Includes, Neighbours, PageLinks, Parsed, RelatedQuery, Selector};
use crate::resource::{Handle, Narrowed, Object};
use crate::settings::{Limit, Settings};
use crate::url;

/// The outcome for one document.
#[derive(Default)]
pub(super) struct Narrowing<'a> {
    linkages: Vec<NarrowedLinkage<'a>>,
    pub notes: RelationshipNotes,
    /// The links of linkage that is the primary data, if it is paged.
    pub page: Option<PageLinks>,
}

struct NarrowedLinkage<'a> {
    owner: Handle<'a>,
    index: usize,
    related: Vec<Handle<'a>>,
}

/// Goes down the include tree, level by level.
struct Narrower<'n, 'a> {
    query: &'n Parsed,
    settings: &'n Settings,
    tree: &'n Includes,
    /// All that the tree reaches before anything is narrowed.
    graph: &'n Graph<'a>,
    /// Every value that a filter's or a sort key's path may need.
    values: &'n [Handle<'a>],
    /// The nodes that a store was asked for, and did not give.
    absent: HashSet<usize>,
    /// By node and relationship, the nodes that its linkage leads to. A resource has one linkage
    /// however many paths reach it, so the shortest path decides, and the others follow that.
    decided: HashMap<(usize, &'static str), Vec<usize>>,
    link_bytes: usize,
    outcome: Narrowing<'a>,
}

impl<'a> Narrowing<'a> {
    #[cold]
    pub(super) fn of(
        roots: Roots<'a>,
        side_loaded: &[Handle<'a>],
        query: &Parsed,
        settings: &Settings,
    ) -> Result<Self> {
        // Linkage that is the primary data is narrowed whether or not its resources are included.
        let mut tree = query.includes.clone().unwrap_or_else(Includes::new);
        if let (Roots::Owner(owner), Some(primary)) = (roots, query.related.iter().find(|related| related.is_primary))
            && let Some((_, field)) = owner.descriptor.find(&primary.path)
        {
            tree.insert(0, field.name);
        }

        let graph = Graph::walk(roots, side_loaded, Some(&tree), settings);
        let values = values_of(&graph, side_loaded);
        let absent = side_loaded
            .iter()
            .filter(|handle| handle.object.is_none())
            .filter_map(|handle| graph.find(handle));
        let mut narrower = Narrower {
            query,
            settings,
            tree: &tree,
            graph: &graph,
            values: &values,
            absent: absent.filter(|node| graph.node(*node).object.is_none()).collect(),
            decided: HashMap::default(),
            link_bytes: 0,
            outcome: Self::default(),
        };

        let reached = narrower.narrow_all()?;
        for counted in &query.counts {
            narrower.count(counted, &reached[counted.place])?;
        }
        Ok(narrower.outcome)
    }

    /// The side-loaded values, with the linkage that was narrowed here.
    pub(super) fn side_loaded<'s>(&'s self, given: &[Handle<'s>]) -> Vec<Handle<'s>> {
        let narrowed = self.linkages.iter().map(|linkage| linkage.owner.holding(linkage));
        given.iter().copied().chain(narrowed).collect()
    }
}

impl<'n, 'a> Narrower<'n, 'a> {
    /// Gives, for each place of the tree, the nodes that the narrowed linkage reaches there.
    fn narrow_all(&mut self) -> Result<Vec<Vec<usize>>> {
        let mut reached = vec![Vec::new(); self.tree.places.len()];
        reached[0].extend(self.graph.roots());

        for place in self.tree.by_depth() {
            reached[place] = self.narrow_place(place, &reached[self.tree.places[place].parent])?;
        }
        Ok(reached)
    }

    fn narrow_place(&mut self, place: usize, owners: &[usize]) -> Result<Vec<usize>> {
        let step = self.tree.places[place];
        let related = self.query.related_query_at(self.tree, place);
        let mut asked = related.map(|related| (related, Selector::new(&related.query, &[], self.values)));

        let (mut reached, mut seen) = (Vec::new(), HashSet::default());
        for &owner in owners {
            let is_followed = |source: &Source<'_>| source.field().relationship().is_some_and(|it| step.takes(it));
            let Some(source) = self.source(owner, step.name).filter(is_followed) else {
                continue;
            };

            if !self.decided.contains_key(&(owner, step.name)) {
                let mut linkage = Vec::new();
                // Linkage that was not fetched is left for the document's own walk to report.
                if let (true, Some((related, selector))) =
                    (source.object.related(source.index, &mut linkage), &mut asked)
                {
                    linkage = self.narrow(owner, source, linkage, related, selector)?;
                }
                let nodes = linkage.iter().filter_map(|handle| self.graph.find(handle)).collect();
                self.decided.insert((owner, step.name), nodes);
            }
            reached.extend(
                self.decided[&(owner, step.name)]
                    .iter()
                    .filter(|node| seen.insert(**node)),
            );
        }
        Ok(reached)
    }

    /// Filters, orders and cuts the linkage of one owner, unless a store has.
    fn narrow(
        &mut self,
        owner: usize,
        source: Source<'a>,
        linkage: Vec<Handle<'a>>,
        related: &RelatedQuery,
        selector: &mut Selector<'n, 'a>,
    ) -> Result<Vec<Handle<'a>>> {
        let rows: Vec<_> = linkage.iter().filter_map(|handle| self.with_value(handle)).collect();
        let owner = Handle::to(source.descriptor, self.graph.node(owner).id);

        let by_store = source.object.narrowed(source.index);
        let (rows, total, neighbours) = match (by_store, &related.query.window) {
            (Some(_), None) => return Ok(linkage),
            (Some(Narrowed { more, total, .. }), Some(window)) => {
                let mut neighbours = Neighbours::of(window, more);
                neighbours.edge_values = source.object.edge_values().to_vec();
                (rows, total, neighbours)
            }
            (None, _) => match selector.page(&rows) {
                Ok(page) => {
                    let related: Vec<_> = page.iter().map(|index| rows[*index]).collect();
                    self.outcome.linkages.push(NarrowedLinkage {
                        owner,
                        index: source.index,
                        related: related.clone(),
                    });
                    (related, page.total, page.neighbours)
                }
                // Nobody asked for this order, so linkage whose resources are not at hand stays as it is.
                Err(_) if related.is_default => return Ok(linkage),
                Err(error) => return Err(error),
            },
        };

        if related.is_primary {
            self.outcome.page = related.query.page_links(&rows, self.values, total, Some(&neighbours))?;
        } else if let Some(last) = rows.last().filter(|_| neighbours.has_later()) {
            let gives_cursor = !by_store.is_some_and(|narrowed| narrowed.has_withheld_keys);
            self.link_to_rest(&owner, source.field().name, &related.query, || {
                selector.cursor(last).ok().filter(|_| gives_cursor)
            })?;
        }
        Ok(rows)
    }

    /// Notes the link to the next page of a relationship that was cut.
    fn link_to_rest(
        &mut self,
        owner: &Handle<'a>,
        name: &'static str,
        related: &Parsed,
        cursor: impl FnOnce() -> Option<String>,
    ) -> Result<()> {
        let path = format!(
            "{}/relationships/{}",
            own_url(owner, self.settings),
            url::component(name)
        );
        let link = related.second_page_link(&path, cursor)?;

        // Each link repeats the relationship's filters, so long ones could make a huge document.
        self.link_bytes += link.len();
        let most = self
            .settings
            .limit(Limit::QueryBytes)
            .saturating_mul(self.settings.limit(Limit::Expansion));
        if self.link_bytes > most.saturating_add(self.graph.len() * 1024) {
            let detail = "These filters are too long to be repeated in the next link of each relationship that is cut.";
            return Err(Error::bad_request(detail).with_parameter("filterIncluded"));
        }

        self.outcome.notes.entry(owner, name).next = Some(link);
        Ok(())
    }

    /// Notes the count of each of these nodes' relationship: a store's, or else the length of its whole linkage.
    fn count(&mut self, counted: &Counted, owners: &[usize]) -> Result<()> {
        let mut whole = Selector::new(self.query, &[], self.values);
        for &node in owners {
            let Some(source) = self.source(node, counted.name) else {
                continue;
            };
            let owner = self.graph.node(node);

            // The copy whose linkage the graph chose comes first, since another's may be empty only for want of loading.
            let chosen = Handle::to(source.descriptor, owner.id).holding(source.object);
            let count = whole.count(&chosen, counted.name).ok_or_else(|| {
                Error::internal(format!(
                    "withCount={} needs a relationship of {owner:?} that was neither fetched whole nor counted",
                    counted.path
                ))
            })?;
            self.outcome.notes.entry(owner, counted.name).count = Some(count);
        }
        Ok(())
    }

    /// Where a node's relationship is read from, unless the node lacks it or it is hidden.
    fn source(&self, node: usize, name: &str) -> Option<Source<'a>> {
        self.graph
            .relationship(node, name)
            .filter(|source| !self.settings.hides(source.descriptor.name, name))
    }

    /// The handle with its resource, if that is at hand anywhere. `None` if it is known to have none.
    fn with_value(&self, handle: &Handle<'a>) -> Option<Handle<'a>> {
        match self.graph.find(handle).filter(|_| handle.object.is_none()) {
            Some(node) if self.absent.contains(&node) => None,
            Some(node) => Some(*self.graph.node(node)),
            None => Some(*handle),
        }
    }
}

/// The side-loaded values, and each copy that gives a node any of its fields.
fn values_of<'a>(graph: &Graph<'a>, side_loaded: &[Handle<'a>]) -> Vec<Handle<'a>> {
    let mut values = side_loaded.to_vec();
    for node in 0..graph.len() {
        let first = graph.node(node);
        let others = graph
            .merged(node)
            .unwrap_or_default()
            .iter()
            .filter(|source| source.field().relationship().is_some());
        values.extend(others.map(|source| Handle::to(source.descriptor, first.id).holding(source.object)));
        values.extend(first.object.map(|_| *first));
    }
    values
}

impl Object for NarrowedLinkage<'_> {
    fn related<'a>(&'a self, index: usize, linkage: &mut Vec<Handle<'a>>) -> bool {
        if index == self.index {
            linkage.extend_from_slice(&self.related);
        }
        index == self.index
    }

    fn is_linkage_only(&self) -> bool {
        true
    }

    fn narrowed(&self, index: usize) -> Option<Narrowed> {
        (index == self.index).then(Narrowed::default)
    }
}
