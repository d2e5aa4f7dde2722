//! The rules that span a document: no resource twice, full linkage, and local ids that resolve.

use std::collections::HashMap;
use std::fmt;

use super::Kind;
use super::checker::Checker;
use crate::error::quoted;
use crate::json::parse::Node;

/// An object, and the members that identify it.
#[derive(Clone, Copy)]
pub(super) struct Identity<'a> {
    pub node: Node<'a>,
    pub resource_type: Option<Node<'a>>,
    pub id: Option<Node<'a>>,
    pub lid: Option<Node<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key<'a> {
    value: &'a str,
    resource_type: &'a str,
    local: bool,
}

impl<'a> Identity<'a> {
    /// By `id`, and then by `lid`.
    fn keys(self) -> impl Iterator<Item = Key<'a>> {
        // A number is already a fault. It still counts here, or it would cause a second one.
        let text = |node: Option<Node<'a>>| node?.text().or_else(|| node?.as_number());
        [(self.id, false), (self.lid, true)]
            .into_iter()
            .filter_map(move |(value, local)| {
                Some(Key {
                    value: text(value)?,
                    resource_type: text(self.resource_type)?,
                    local,
                })
            })
    }
}

impl fmt::Display for Key<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let member = if self.local { "lid" } else { "id" };
        write!(
            f,
            "type {} and {member} {}",
            quoted(self.resource_type),
            quoted(self.value)
        )
    }
}

/// The resource objects seen so far, and the identifiers that refer to them.
#[derive(Default)]
pub(super) struct Identities<'a> {
    /// Each resource, and whether it is primary data.
    resources: Vec<(Identity<'a>, bool)>,
    positions: HashMap<Key<'a>, usize>,
    /// Each identifier, after the position of the resource that has it. `None` is the primary data.
    references: Vec<(Option<usize>, Identity<'a>)>,
}

impl<'a> Identities<'a> {
    /// The position of the next resource to be added.
    pub(super) fn next(&self) -> usize {
        self.resources.len()
    }

    pub(super) fn refer(&mut self, identity: Identity<'a>, owner: Option<usize>) {
        self.references.push((owner, identity));
    }

    /// Ends an atomic operation. Only its local ids live on.
    pub(super) fn forget_references(&mut self) {
        self.references.clear();
    }

    fn find(&self, identity: Identity<'a>) -> Option<usize> {
        identity.keys().find_map(|key| self.positions.get(&key).copied())
    }
}

impl<'a> Checker<'a> {
    pub(super) fn add_resource(&mut self, identity: Identity<'a>, primary: bool) {
        let position = self.identities.next();
        for key in identity.keys() {
            if *self.identities.positions.entry(key).or_insert(position) != position {
                self.fault(
                    identity.node,
                    &format_args!("An earlier resource object has the same {key}."),
                );
            }
        }
        self.identities.resources.push((identity, primary));
    }

    pub(super) fn local_ids_resolve(&mut self) {
        // In a response, an identifier with no id is a fault already.
        if self.options.kind == Kind::Response {
            return;
        }
        let identities = std::mem::take(&mut self.identities);
        for (_, identity) in &identities.references {
            if let (None, Some(lid), Some(key)) = (identity.id, identity.lid, identity.keys().next())
                && !identities.positions.contains_key(&key)
            {
                self.fault(lid, &format_args!("No new resource has the {key}."));
            }
        }
        self.identities = identities;
    }

    pub(super) fn full_linkage(&mut self) {
        let identities = std::mem::take(&mut self.identities);
        let (mut edges, mut pending) = (vec![Vec::new(); identities.next()], Vec::new());
        // A resource that is there twice has the linkage of both copies.
        let first_copies: Vec<_> = identities
            .resources
            .iter()
            .map(|resource| identities.find(resource.0))
            .collect();
        for &(owner, identity) in &identities.references {
            let owner = owner.map(|owner| first_copies[owner].unwrap_or(owner));
            owner
                .map_or(&mut pending, |owner| &mut edges[owner])
                .extend(identities.find(identity));
        }
        pending.extend((0..identities.next()).filter(|&position| identities.resources[position].1));
        let mut reached = vec![false; identities.next()];
        while let Some(position) = pending.pop() {
            reached[position] = true;
            pending.append(&mut edges[position]);
        }
        for (position, &(identity, _)) in identities.resources.iter().enumerate() {
            if !reached[position] && first_copies[position] == Some(position) {
                let detail = "No chain of relationships leads from the primary data to this included resource, \
                              which only sparse fieldsets can excuse.";
                self.fault(identity.node, &detail);
            }
        }
    }
}
