//! Gathers the filters that are inside `or`, `and`, `not`, `some` and `none`, which may come in any order.

use super::{Parser, count};
use crate::error::{Error, Result};
use crate::query::{Filter, Path, Predicate};
use crate::settings::Limit;

/// The keys of a filter's name that open a group.
#[derive(PartialEq)]
pub(super) enum Opening {
    Or(u32),
    And(u32),
    Not,
    Some(Path),
    None(Path),
}

/// An index into the parser's groups. `None` is the top level, outside all of them.
pub(super) type GroupIndex = Option<usize>;

/// Filters that must all hold, together with the groups that name this one as their `outer`.
pub(super) struct FilterGroup {
    outer: GroupIndex,
    opening: Opening,
    filters: Vec<Filter>,
}

impl Parser<'_> {
    /// The group that `opening` names inside `outer`, which is added if it is new. `None` if the
    /// limit on groups was passed, and has been reported already.
    pub(super) fn open_group(&mut self, outer: GroupIndex, opening: Opening) -> Result<Option<usize>> {
        if let Some(known) = self
            .groups
            .iter()
            .position(|group| group.outer == outer && group.opening == opening)
        {
            return Ok(Some(known));
        }

        let depth = std::iter::successors(outer, |&group| self.groups[group].outer).count();
        if depth >= self.settings.limit(Limit::FilterDepth) {
            return Err(Error::past_limit(self.settings, Limit::FilterDepth));
        }
        if !count(self.settings, &mut self.totals.filter_groups, Limit::FilterGroups)? {
            return Ok(None);
        }

        self.groups.push(FilterGroup {
            outer,
            opening,
            filters: Vec::new(),
        });
        Ok(Some(self.groups.len() - 1))
    }

    pub(super) fn filters_of(&mut self, group: GroupIndex) -> &mut Vec<Filter> {
        match group {
            Some(group) => &mut self.groups[group].filters,
            None => &mut self.parsed.filters,
        }
    }

    pub(super) fn finish_groups(&mut self) {
        if !self.groups.is_empty() {
            self.parsed.groups = predicates_inside(&self.groups, None);
        }
    }
}

/// The groups that are directly inside `outer`, all of which must hold. Its numbered `or` groups make one.
fn predicates_inside(groups: &[FilterGroup], outer: GroupIndex) -> Vec<Predicate> {
    let (mut all, mut alternatives) = (Vec::new(), Vec::new());
    for (index, group) in groups.iter().enumerate().filter(|(_, group)| group.outer == outer) {
        let filters = group.filters.iter().cloned().map(Predicate::Filter);
        let members = filters.chain(predicates_inside(groups, Some(index))).collect();
        let inner = Predicate::joined(members, Predicate::All);

        match &group.opening {
            Opening::Or(_) => alternatives.push(inner),
            Opening::And(_) => all.push(inner),
            Opening::Not => all.push(Predicate::Not(Box::new(inner))),
            Opening::Some(path) => all.push(Predicate::Related(path.clone(), Box::new(inner))),
            Opening::None(path) => {
                all.push(Predicate::Not(Box::new(Predicate::Related(
                    path.clone(),
                    Box::new(inner),
                ))));
            }
        }
    }

    if !alternatives.is_empty() {
        all.push(Predicate::joined(alternatives, Predicate::Any));
    }
    all
}
