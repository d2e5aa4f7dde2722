//! The rules that span a document: no resource twice, full linkage, and local ids that resolve.

use std::collections::{HashMap, HashSet};

use super::checker::Checker;
use super::identity::{Identity, SeenIdentities};
use super::options::Kind;
use crate::error::{nearest, quoted};

/// How many orphans with one id an identifier's type is compared with, which keeps the work in proportion.
const CANDIDATES: usize = 8;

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

        let is_orphan = |position: &usize| !reached[*position] && first_copies[*position] == Some(*position);
        let orphans: Vec<_> = (0..identities.next()).filter(is_orphan).collect();
        self.mistyped_identifiers(&identities, &orphans);
        for position in orphans {
            let detail = "No chain of relationships leads from the primary data to this included resource, \
                          which only sparse fieldsets can excuse.";
            self.fault(identities.resources[position].0.node, &detail);
        }
    }

    /// Points at each identifier that was probably meant for one of the `orphans`: it leads to no resource, and has
    /// an orphan's id.
    fn mistyped_identifiers(&mut self, identities: &SeenIdentities<'a>, orphans: &[usize]) {
        if orphans.is_empty() {
            return;
        }
        let type_of = |identity: &Identity<'a>| identity.resource_type?.text();
        let id_of = |identity: &Identity<'a>| identity.id.or(identity.lid)?.text_or_number();

        // An orphan that some identifier names was cut off further up, and has no mistyped one.
        let named: HashSet<_> = identities
            .references
            .iter()
            .filter_map(|it| identities.find(it.1))
            .collect();
        let mut types_by_id: HashMap<&str, Vec<&str>> = HashMap::new();
        for position in orphans.iter().filter(|position| !named.contains(position)) {
            let orphan = &identities.resources[*position].0;
            if let (Some(id), Some(resource_type)) = (id_of(orphan), type_of(orphan)) {
                types_by_id.entry(id).or_default().push(resource_type);
            }
        }

        let references = identities.references.iter().map(|reference| &reference.1);
        let suspects: Vec<_> = references
            .filter(|identifier| identities.find(**identifier).is_none())
            .filter_map(|identifier| Some((identifier.resource_type?, type_of(identifier)?, id_of(identifier)?)))
            .filter(|(_, _, id)| types_by_id.contains_key(id))
            .collect();

        // Ids are often small numbers, so an identifier that is simply not included may share one by chance. Unless its
        // type is spelt like the orphan's, it is blamed only if no other is, and no resource has that type.
        let near = |stated, id| nearest(stated, types_by_id[id].iter().copied().take(CANDIDATES));
        let explained: HashSet<_> = suspects
            .iter()
            .filter(|it| near(it.1, it.2).is_some())
            .map(|it| it.2)
            .collect();
        let present: HashSet<_> = identities.resources.iter().filter_map(|it| type_of(&it.0)).collect();

        for (node, stated, id) in suspects {
            let unexplained = || (!explained.contains(id) && !present.contains(stated)).then(|| types_by_id[id][0]);
            if let Some(meant) = near(stated, id).or_else(unexplained) {
                let (stated, id, meant) = (quoted(stated), quoted(id), quoted(meant));
                self.fault(
                    node,
                    &format_args!(
                        "No resource has the type {stated} and id {id}, but one of type {meant} is included \
                         with that id, and nothing links to it. Did you mean {meant}?"
                    ),
                );
            }
        }
    }
}
