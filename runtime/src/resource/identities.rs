//! Numbers each distinct pair of type and id.

use std::cell::RefCell;
use std::fmt::Write;
use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::{Id, Pointer};

/// Gives 0, 1, 2, … to identities as they are first seen. It allocates only when a buffer doubles.
#[derive(Debug, Default)]
pub(crate) struct Identities {
    table: HashTable<usize>,
    keys: Vec<Key>,
    /// The text of every id that is not a number.
    texts: String,
    /// Where an id that needs `Display` is spelt out.
    scratch: RefCell<String>,
    hasher: RandomState,
}

#[derive(Debug)]
struct Key {
    resource_type: &'static str,
    id: Stored,
}

#[derive(Debug)]
enum Stored {
    Number(u64),
    Text(Range<usize>),
}

/// Text that spells a number is that number, so that two structs with one `type` and different id
/// types agree.
#[derive(Clone, Copy, PartialEq)]
enum Canonical<'a> {
    Number(u64),
    Text(&'a str),
}

impl<'a> Canonical<'a> {
    #[inline]
    fn of(id: Id<'a>, scratch: &'a mut String) -> Self {
        let text = match id {
            Id::Number(number) => return Self::Number(number),
            Id::Text(text) => text,
            Id::Other(id) => {
                scratch.clear();
                // A `Display` that fails is reported when the id is written.
                _ = write!(scratch, "{id}");
                scratch
            }
        };
        match text.as_bytes() {
            [b'0'] | [b'1'..=b'9', ..] => text.parse().map_or(Self::Text(text), Self::Number),
            _ => Self::Text(text),
        }
    }

    #[inline]
    fn hash(self, resource_type: &str, hasher: &RandomState) -> u64 {
        // Types are few, so a cheap digest of the name is enough to keep them apart.
        let digest = resource_type.len() << 8 | usize::from(resource_type.bytes().next().unwrap_or(0));
        match self {
            Self::Number(number) => hasher.hash_one((number, digest)),
            Self::Text(text) => hasher.hash_one((text, digest)),
        }
    }
}

impl Key {
    #[inline]
    fn id<'a>(&self, texts: &'a str) -> Canonical<'a> {
        match &self.id {
            Stored::Number(number) => Canonical::Number(*number),
            Stored::Text(range) => Canonical::Text(&texts[range.clone()]),
        }
    }

    #[inline]
    fn is(&self, resource_type: &str, id: Canonical<'_>, texts: &str) -> bool {
        self.id(texts) == id && (std::ptr::eq(self.resource_type, resource_type) || self.resource_type == resource_type)
    }
}

impl Identities {
    pub(crate) fn with_capacity(capacity: usize) -> Self {
        Self { table: HashTable::with_capacity(capacity), keys: Vec::with_capacity(capacity), ..Self::default() }
    }

    pub(crate) fn len(&self) -> usize {
        self.keys.len()
    }

    /// The identity's number. It is new if it equals [`len`](Self::len) before the call.
    #[inline]
    pub(crate) fn intern(&mut self, pointer: &Pointer<'_>) -> usize {
        let Self { table, keys, texts, scratch, hasher } = self;
        let (resource_type, id) = (pointer.descriptor.name, Canonical::of(pointer.id, scratch.get_mut()));
        let hash = id.hash(resource_type, hasher);
        if let Some(&known) = table.find(hash, |&known| keys[known].is(resource_type, id, texts)) {
            return known;
        }
        table.insert_unique(hash, keys.len(), |&known| keys[known].id(texts).hash(keys[known].resource_type, hasher));
        let id = match id {
            Canonical::Number(number) => Stored::Number(number),
            Canonical::Text(text) => {
                texts.push_str(text);
                Stored::Text(texts.len() - text.len()..texts.len())
            }
        };
        keys.push(Key { resource_type, id });
        keys.len() - 1
    }

    /// The number of an identity that was interned.
    #[inline]
    pub(crate) fn find(&self, pointer: &Pointer<'_>) -> Option<usize> {
        let mut scratch = self.scratch.borrow_mut();
        let (resource_type, id) = (pointer.descriptor.name, Canonical::of(pointer.id, &mut scratch));
        let is_it = |&known: &usize| self.keys[known].is(resource_type, id, &self.texts);
        self.table.find(id.hash(resource_type, &self.hasher), is_it).copied()
    }
}
