//! The answer to an include that is too large, which says how to ask for less.

use super::job::{Job, reached};
use crate::error::Error;
use crate::graph::Graph;
use crate::settings::Limit;

impl Job<'_, '_, '_> {
    /// `to_many` is the place of the relationship that is most to blame.
    #[cold]
    pub(super) fn too_many(&self, to_many: Option<usize>) -> Error {
        let error = Error::past_limit(&self.query.settings, Limit::LoadedResources).with_parameter("include");
        let is_included = |place: &usize| self.query.includes_path(&self.tree.path(*place)) || self.is_owner;
        // Advice must not name a parameter that would itself be refused.
        let Some(place) = to_many.filter(|place| self.query.is_extended && is_included(place)) else {
            return error;
        };

        let (path, related) = (self.tree.path(place), self.query.related_at(self.tree, place));
        let parameter = match self.is_owner && self.tree.places[place].parent == 0 {
            true => "page[size]".to_owned(),
            false => format!("page[{path}][size]"),
        };
        let advice = match related.is_some_and(|related| related.window.is_some()) {
            true => format!("Use a smaller {parameter}."),
            false => format!("Use {parameter} to include only the first of them."),
        };
        let detail = error.objects().first().and_then(|it| it.detail.clone());
        error.with_detail(format!("{} {advice}", detail.unwrap_or_default()))
    }

    /// The place of the to-many that reaches most resources.
    #[cold]
    pub(super) fn largest_to_many(&self, graph: &Graph<'_>) -> Option<usize> {
        let is_to_many = |place: &usize| {
            let step = self.tree.places[*place];
            let mut sources = reached(graph, step.parent).filter_map(|owner| graph.relationship(owner, step.name));
            sources.any(|source| source.field().relationship().is_some_and(|it| it.cardinality.many))
        };
        let places = (1..self.tree.places.len()).rev().filter(is_to_many);
        places.max_by_key(|place| reached(graph, *place).count())
    }
}
