//! The rules that span a document: no resource twice, full linkage, and local ids that resolve.

use super::checker::Checker;
use super::identity::Identity;
use super::options::Kind;

impl<'a> Checker<'a> {
    /// Records a resource object, which must be the first with its type and id.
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

    /// Checks that each identifier with only a `lid` names a resource that the request creates.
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

    /// Checks that every included resource can be reached from the primary data.
    pub(super) fn full_linkage(&mut self) {
        let identities = std::mem::take(&mut self.identities);
        let (mut edges, mut pending) = (vec![Vec::new(); identities.next()], Vec::new());

        // Gather the links from each resource. One that is there twice has the linkage of both copies.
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

        // Walk from the primary data. Taking a resource's links as they are followed is what ends a cycle.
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
