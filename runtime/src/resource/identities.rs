//! Numbers each distinct pair of type and id.

use std::fmt::Write;
use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::RandomState;
use hashbrown::hash_table::{Entry, HashTable};

use super::{Id, Pointer};

/// Gives 0, 1, 2, … to identities as they are first seen. It allocates only when a buffer doubles.
#[derive(Debug, Default)]
pub(crate) struct Identities {
    table: HashTable<usize>,
    keys: Vec<Key>,
    /// The text of every id that is not a number.
    texts: String,
    hasher: RandomState,
}

#[derive(Debug)]
struct Key {
    hash: u64,
    resource_type: &'static str,
    id: Stored,
}

#[derive(Debug)]
enum Stored {
    Number(u64),
    Text(Range<usize>),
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
        let resource_type = pointer.descriptor.name;
        let unused = self.texts.len();
        let id = match pointer.id {
            Id::Number(number) => Stored::Number(number),
            other => self.store(other),
        };
        let Self { table, keys, texts, hasher } = self;
        // Types are few, so a cheap digest of the name is enough to keep them apart.
        let digest = resource_type.len() << 8 | usize::from(resource_type.as_bytes().first().copied().unwrap_or(0));
        let hash = match &id {
            Stored::Number(number) => hasher.hash_one((*number, digest)),
            Stored::Text(range) => hasher.hash_one((&texts[range.clone()], digest)),
        };
        let same = |&known: &usize| {
            let known = &keys[known];
            let same_id = match (&known.id, &id) {
                (Stored::Number(a), Stored::Number(b)) => a == b,
                (Stored::Text(a), Stored::Text(b)) => texts[a.clone()] == texts[b.clone()],
                _ => false,
            };
            same_id && (std::ptr::eq(known.resource_type, resource_type) || known.resource_type == resource_type)
        };
        match table.entry(hash, same, |&known| keys[known].hash) {
            Entry::Occupied(known) => {
                let known = *known.get();
                texts.truncate(unused);
                known
            }
            Entry::Vacant(free) => {
                free.insert(keys.len());
                keys.push(Key { hash, resource_type, id });
                keys.len() - 1
            }
        }
    }

    /// Text that spells a number is stored as that number, so that two structs with one `type` and
    /// different id types agree.
    fn store(&mut self, id: Id<'_>) -> Stored {
        let start = self.texts.len();
        match id {
            Id::Text(text) => self.texts.push_str(text),
            // A `Display` that fails is reported when the id is written.
            other => _ = write!(self.texts, "{other}"),
        }
        let text = &self.texts[start..];
        let canonical = matches!(text.as_bytes(), [b'0'] | [b'1'..=b'9', ..]);
        match text.parse() {
            Ok(number) if canonical => {
                self.texts.truncate(start);
                Stored::Number(number)
            }
            _ => Stored::Text(start..self.texts.len()),
        }
    }
}
