//! What a document says about a relationship beside its linkage: its count, and the link to its next page.

use foldhash::HashMap;

use crate::resource::{Handle, Identities};

#[derive(Default)]
pub(super) struct Note {
    pub count: Option<u64>,
    /// Present if the linkage was cut.
    pub next: Option<String>,
}

/// The notes of one document.
#[derive(Default)]
pub(super) struct RelationshipNotes {
    owners: Identities,
    /// By the owner's identity and the relationship's name.
    notes: HashMap<(usize, &'static str), Note>,
    /// The names of the relationships that have any.
    names: Vec<&'static str>,
}

impl RelationshipNotes {
    pub(super) fn entry(&mut self, owner: &Handle<'_>, name: &'static str) -> &mut Note {
        if !self.names.contains(&name) {
            self.names.push(name);
        }
        self.notes.entry((self.owners.intern(owner), name)).or_default()
    }

    pub(super) fn get(&self, owner: &Handle<'_>, name: &'static str) -> Option<&Note> {
        self.notes.get(&(self.owners.find(owner)?, name))
    }

    pub(super) fn mention(&self, name: &str) -> bool {
        self.names.contains(&name)
    }
}
