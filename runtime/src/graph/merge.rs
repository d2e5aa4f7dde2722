//! Makes one resource of its copies, field by field.

use std::ptr;

use super::copies::Copies;
use super::nodes::Graph;
use super::source::Source;
use crate::resource::{Handle, Role};

/// How much a copy knows about a relationship. An empty list may only mean that it was not loaded.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Knowledge {
    NotFetched,
    Empty,
    Full,
    /// It is filtered, ordered and cut as the request asks, so it is written even if another copy has more.
    Narrowed,
}

/// Takes each field from the first copy that knows most about it.
pub(super) fn all<'a>(nodes: &[Handle<'a>], copies: &Copies<'a>, graph: &mut Graph<'a>) {
    let (mut order, mut chosen, mut linkage) = (Vec::new(), Vec::new(), Vec::new());
    graph.merged = vec![None; nodes.len()];
    for (node, first) in nodes.iter().enumerate() {
        order.clear();
        order.extend(copies.of(node).map(|(_, copy)| copy));
        if order.is_empty() || first.object.is_none() {
            continue;
        }

        chosen.clear();
        offer(first, &mut chosen, &mut linkage);
        let mut changed = false;
        for copy in order.iter().rev() {
            changed |= offer(copy, &mut chosen, &mut linkage);
        }

        if changed {
            let start = graph.sources.len();
            graph.sources.extend(chosen.iter().map(|choice| choice.0));
            graph.merged[node] = Some(start..graph.sources.len());
        }
    }
}

/// Takes what `copy` knows better than the copies before it, and says whether it took anything.
fn offer<'a>(copy: &Handle<'a>, chosen: &mut Vec<(Source<'a>, Knowledge)>, linkage: &mut Vec<Handle<'a>>) -> bool {
    let Some(object) = copy.object else { return false };
    let mut changed = false;
    let is_first = chosen.is_empty();
    for (index, field) in copy.descriptor.fields().filter(|(_, field)| !field.write_only) {
        let source = Source {
            descriptor: copy.descriptor,
            object,
            index,
        };
        let same = |choice: &(Source<'a>, Knowledge)| same_member(&choice.0, &source);
        // Copies are mostly of one struct, so the same index is tried first.
        let earlier = match chosen.get(index) {
            _ if is_first => None,
            Some(choice) if same(choice) => Some(index),
            _ => chosen.iter().position(same),
        };

        let best = earlier.map(|earlier| chosen[earlier].1);
        let is_narrowed = field.relationship().is_some() && object.narrowed(index).is_some();
        if (best >= Some(Knowledge::Full) && !is_narrowed)
            || (object.is_linkage_only() && field.relationship().is_none())
        {
            continue;
        }

        linkage.clear();
        let knowledge = match field.relationship() {
            Some(_) if is_narrowed => Knowledge::Narrowed,
            Some(_) if !object.related(index, linkage) => Knowledge::NotFetched,
            Some(_) if linkage.is_empty() => Knowledge::Empty,
            _ => Knowledge::Full,
        };
        match earlier {
            Some(_) if best >= Some(knowledge) => continue,
            Some(earlier) => chosen[earlier] = (source, knowledge),
            None => chosen.push((source, knowledge)),
        }
        changed = true;
    }
    changed
}

/// Whether two fields would be the same member of the same object on the wire.
fn same_member(a: &Source<'_>, b: &Source<'_>) -> bool {
    if ptr::eq(a.descriptor, b.descriptor) {
        return a.index == b.index;
    }
    let (ours, theirs) = (a.descriptor.field(a.index), b.descriptor.field(b.index));
    match (ours.role, theirs.role) {
        (Role::RelationshipMeta(i), Role::RelationshipMeta(j))
        | (Role::RelationshipLink(i), Role::RelationshipLink(j)) => {
            ours.name == theirs.name && a.descriptor.field(i).name == b.descriptor.field(j).name
        }
        _ => ours.collides_with(theirs),
    }
}
