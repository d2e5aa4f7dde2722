//! A record of the resources and identifiers in a document, for the rules that span it.

use std::collections::HashMap;
use std::fmt;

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
pub(super) struct TypeAndId<'a> {
    value: &'a str,
    resource_type: &'a str,
    local: bool,
}

impl<'a> Identity<'a> {
    /// The keys that it can be found by: its `id`, and then its `lid`.
    pub(super) fn keys(self) -> impl Iterator<Item = TypeAndId<'a>> {
        // A number is already a fault. It still counts here, or it would cause a second one.
        let text = |node: Option<Node<'a>>| node?.text_or_number();
        [(self.id, false), (self.lid, true)]
            .into_iter()
            .filter_map(move |(value, local)| {
                Some(TypeAndId {
                    value: text(value)?,
                    resource_type: text(self.resource_type)?,
                    local,
                })
            })
    }
}

impl fmt::Display for TypeAndId<'_> {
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
pub(super) struct SeenIdentities<'a> {
    /// Each resource, and whether it is primary data.
    pub resources: Vec<(Identity<'a>, bool)>,
    pub positions: HashMap<TypeAndId<'a>, usize>,
    /// Each identifier, after the position of the resource that has it. `None` is the primary data.
    pub references: Vec<(Option<usize>, Identity<'a>)>,
}

impl<'a> SeenIdentities<'a> {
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

    pub(super) fn find(&self, identity: Identity<'a>) -> Option<usize> {
        identity.keys().find_map(|key| self.positions.get(&key).copied())
    }
}
