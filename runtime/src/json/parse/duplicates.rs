//! Finds members that an object has twice.

use foldhash::HashSet;

use super::entry::Entry;
use super::node::Node;

/// Up to this many members, comparing each pair is quicker than hashing.
const FEW: usize = 16;

impl<'a> Node<'a> {
    /// Calls `found` with the name and value of each repeated member, at any depth, while it returns true.
    pub(crate) fn duplicates(self, mut found: impl FnMut(&str, Node<'a>) -> bool) {
        let mut first = Vec::new();
        let inside = (self.index..self.index + self.entry().width()).map(|index| Node::at(self.tape, index));
        for object in inside.filter(|node| node.entry().tag() == Entry::OBJECT && node.entry().size() > 2) {
            let mut rest = HashSet::default();
            first.clear();
            for (name, value) in object.named() {
                if first.contains(&name) || rest.contains(&name) {
                    if !found(name, value) {
                        return;
                    }
                } else if first.len() < FEW {
                    first.push(name);
                } else {
                    rest.insert(name);
                }
            }
        }
    }
}
