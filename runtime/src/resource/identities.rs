//! Numbers each distinct pair of type and id.

use std::cell::RefCell;
use std::fmt::{Display, Write};
use std::hash::{BuildHasher, Hasher};
use std::ptr;

use foldhash::SharedSeed;
use foldhash::fast::{FoldHasher, RandomState};

use super::{Descriptor, Handle, Id};
use crate::json::UuidBytes;

/// So many consecutive ids get consecutive slots, which spares a large table most cache misses.
const RUN: u64 = 16;

/// A probe steps over a whole run. Being odd, it comes to every slot.
const STEP: usize = RUN as usize + 1;

/// Gives 0, 1, 2, … to identities as they are first seen. It allocates only when a buffer doubles.
///
/// A compound document spends a third of its time here. With keys that only come, and are mostly
/// integers, linear probing takes half the instructions of a general hash map.
#[derive(Debug, Default)]
pub(crate) struct Identities {
    /// 0, or 1 more than an index of `keys`. Its length is a power of two, and it is at most half full.
    slots: Vec<u32>,
    keys: Vec<KeptKey>,
    /// The text of every id that is neither a number nor a UUID.
    texts: String,
    /// Where an id that needs `Display` is spelt out.
    scratch: RefCell<String>,
    spelling: DisplayOutcome,
    /// Random, so that ids which clients choose cannot be made to collide. It is drawn with the first slots.
    seed: u64,
}

/// How it went with the ids that need `Display`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum DisplayOutcome {
    #[default]
    NoneSoFar,
    Succeeded,
    Failed,
}

#[derive(Clone, Copy, Debug)]
struct KeptKey {
    descriptor: &'static Descriptor,
    id: Kept,
}

/// An id as the table keeps it. Each text has just one of these forms, whatever its Rust type, so that
/// two structs with one `type` and different id types agree.
#[derive(Clone, Copy, Debug)]
enum Kept {
    Number(u64),
    Uuid(UuidBytes),
    /// A range of `texts`.
    Text {
        hash: u32,
        start: usize,
        end: usize,
    },
}

/// Something to look for: an id in one of the forms of [`Kept`].
trait Sought: Copy {
    fn hash(self, descriptor: &Descriptor, table: &Identities) -> u32;
    fn is(self, hash: u32, kept: &Kept, texts: &str) -> bool;
    fn keep(self, hash: u32, table: &mut Identities) -> Kept;
}

impl Sought for u64 {
    #[inline(always)]
    fn hash(self, descriptor: &Descriptor, table: &Identities) -> u32 {
        // Types are few, so the length of the name does enough to keep them apart.
        let word = (self / RUN) ^ table.seed ^ (descriptor.name.len() as u64) << 40;
        let product = u128::from(word) * 0x9E37_79B9_7F4A_7C15;
        let run = (product as u64 ^ (product >> 64) as u64).wrapping_mul(0xD6E8_FEB8_6659_FD93) >> 32;
        (run + self % RUN) as u32
    }

    #[inline(always)]
    fn is(self, _: u32, kept: &Kept, _: &str) -> bool {
        matches!(kept, Kept::Number(number) if *number == self)
    }

    #[inline(always)]
    fn keep(self, _: u32, _: &mut Identities) -> Kept {
        Kept::Number(self)
    }
}

impl Sought for &UuidBytes {
    #[inline(always)]
    fn hash(self, _: &Descriptor, table: &Identities) -> u32 {
        let mut hasher = table.hasher();
        hasher.write_u128(u128::from_ne_bytes(self.0));
        spread(hasher.finish())
    }

    #[inline(always)]
    fn is(self, _: u32, kept: &Kept, _: &str) -> bool {
        matches!(kept, Kept::Uuid(uuid) if uuid == self)
    }

    #[inline(always)]
    fn keep(self, _: u32, _: &mut Identities) -> Kept {
        Kept::Uuid(*self)
    }
}

impl Sought for &str {
    #[inline(always)]
    fn hash(self, _: &Descriptor, table: &Identities) -> u32 {
        let mut hasher = table.hasher();
        hasher.write(self.as_bytes());
        spread(hasher.finish())
    }

    #[inline(always)]
    fn is(self, own_hash: u32, kept: &Kept, texts: &str) -> bool {
        matches!(*kept, Kept::Text { hash, start, end }
            if hash == own_hash && texts.as_bytes().get(start..end) == Some(self.as_bytes()))
    }

    #[inline(always)]
    fn keep(self, hash: u32, table: &mut Identities) -> Kept {
        /// A guess at the length of the other ids goes no higher than this.
        const USUAL_LENGTH: usize = 40;

        let start = table.texts.len();
        if start == 0 {
            table
                .texts
                .reserve(table.keys.capacity() * self.len().min(USUAL_LENGTH));
        }
        table.texts.push_str(self);
        let end = table.texts.len();
        Kept::Text { hash, start, end }
    }
}

/// foldhash's low bits follow those of similar keys, which linear probing would turn into long runs.
#[inline(always)]
fn spread(hash: u64) -> u32 {
    (hash.wrapping_mul(0xD6E8_FEB8_6659_FD93) >> 32) as u32
}

/// The number that `text` spells, if that number is written in just this way.
#[inline(always)]
fn as_number(text: &str) -> Option<u64> {
    let may_be = matches!(text.as_bytes(), [b'0'..=b'9'] | [b'1'..=b'9', .., b'0'..=b'9']) && text.len() <= 20;
    may_be.then(|| text.parse().ok())?
}

impl Identities {
    pub(crate) fn with_capacity(capacity: usize) -> Self {
        let mut identities = Self {
            keys: Vec::with_capacity(capacity),
            ..Self::default()
        };
        identities.resize((capacity * 2).next_power_of_two());
        identities
    }

    /// The identity's number. A new one gets the count of those before it.
    #[inline(always)]
    pub(crate) fn intern(&mut self, handle: &Handle<'_>) -> usize {
        if self.keys.len() * 2 >= self.slots.len() {
            self.resize(self.slots.len() * 2);
        }
        match &handle.id {
            Id::Number(number) => self.insert(handle.descriptor, *number),
            Id::Uuid(uuid) => self.insert(handle.descriptor, uuid),
            Id::Text(text) => self.intern_text(handle.descriptor, text),
            Id::Other(id) => self.intern_displayed(handle.descriptor, *id),
        }
    }

    #[inline(never)]
    fn intern_text(&mut self, descriptor: &'static Descriptor, text: &str) -> usize {
        if let Some(number) = as_number(text) {
            self.insert(descriptor, number)
        } else if let Some(uuid) = UuidBytes::parse(text) {
            self.insert(descriptor, &uuid)
        } else {
            self.insert(descriptor, text)
        }
    }

    #[inline(never)]
    fn intern_displayed(&mut self, descriptor: &'static Descriptor, id: &dyn Display) -> usize {
        let mut text = std::mem::take(self.scratch.get_mut());
        text.clear();
        // A `Display` that fails is reported when the id is written.
        let spelling = write!(text, "{id}").map_or(DisplayOutcome::Failed, |()| DisplayOutcome::Succeeded);
        self.spelling = self.spelling.max(spelling);

        let number = self.intern_text(descriptor, &text);
        *self.scratch.get_mut() = text;
        number
    }

    /// The number of an identity that was interned.
    #[inline(never)]
    pub(crate) fn find(&self, handle: &Handle<'_>) -> Option<usize> {
        match &handle.id {
            _ if self.slots.is_empty() => None,
            Id::Number(number) => self.search(handle.descriptor, *number),
            Id::Uuid(uuid) => self.search(handle.descriptor, uuid),
            Id::Text(text) => self.find_text(handle.descriptor, text),
            Id::Other(id) => self.find_displayed(handle.descriptor, *id),
        }
    }

    #[inline(never)]
    fn find_text(&self, descriptor: &Descriptor, text: &str) -> Option<usize> {
        if let Some(number) = as_number(text) {
            self.search(descriptor, number)
        } else if let Some(uuid) = UuidBytes::parse(text) {
            self.search(descriptor, &uuid)
        } else {
            self.search(descriptor, text)
        }
    }

    #[inline(never)]
    fn find_displayed(&self, descriptor: &Descriptor, id: &dyn Display) -> Option<usize> {
        let mut text = self.scratch.borrow_mut();
        text.clear();
        _ = write!(text, "{id}");
        self.find_text(descriptor, &text)
    }

    /// Like [`find`](Self::find), with no hashing if the id is a number or a UUID and `guess` is right.
    #[inline(always)]
    pub(crate) fn find_near(&self, handle: &Handle<'_>, guess: usize) -> Option<usize> {
        let is_right = self.keys.get(guess).is_some_and(|key| {
            let is_same_id = match (&key.id, &handle.id) {
                (Kept::Number(kept), Id::Number(number)) => kept == number,
                (Kept::Uuid(kept), Id::Uuid(uuid)) => kept == uuid,
                _ => false,
            };
            is_same_id && ptr::eq(key.descriptor, handle.descriptor)
        });
        match handle.id {
            _ if is_right => Some(guess),
            Id::Number(number) if !self.slots.is_empty() => self.search(handle.descriptor, number),
            _ => self.find(handle),
        }
    }

    /// Every identity's id, in a form that needs no `Display`, with its text copied to `texts`. `None` if no
    /// id needed that, or if one's failed.
    pub(crate) fn spelt_out<'t>(&self, texts: &'t mut String) -> Option<impl Iterator<Item = Id<'t>>> {
        if self.spelling != DisplayOutcome::Succeeded {
            return None;
        }
        texts.clone_from(&self.texts);
        let texts = texts.as_str();
        Some(self.keys.iter().map(move |key| match key.id {
            Kept::Number(number) => Id::Number(number),
            Kept::Uuid(uuid) => Id::Uuid(uuid),
            Kept::Text { start, end, .. } => Id::Text(&texts[start..end]),
        }))
    }

    #[inline(always)]
    fn hasher(&self) -> FoldHasher<'static> {
        FoldHasher::with_seed(self.seed, SharedSeed::global_random())
    }

    #[inline(always)]
    fn insert(&mut self, descriptor: &'static Descriptor, id: impl Sought) -> usize {
        let hash = id.hash(descriptor, self);
        match self.probe(descriptor, id, hash) {
            Ok(number) => number,
            Err(free) => {
                let number = self.keys.len();
                self.slots[free] = number as u32 + 1;
                let id = id.keep(hash, self);
                self.keys.push(KeptKey { descriptor, id });
                number
            }
        }
    }

    #[inline(always)]
    fn search(&self, descriptor: &Descriptor, id: impl Sought) -> Option<usize> {
        self.probe(descriptor, id, id.hash(descriptor, self)).ok()
    }

    /// The identity's number, or else the free slot where it belongs.
    #[inline(always)]
    fn probe(&self, descriptor: &Descriptor, id: impl Sought, hash: u32) -> Result<usize, usize> {
        #[inline(never)]
        fn same_type(one: &Descriptor, other: &Descriptor) -> bool {
            one.name == other.name
        }

        let mut slot = hash as usize;
        loop {
            slot &= self.slots.len() - 1;
            let number = self.slots[slot].checked_sub(1).ok_or(slot)? as usize;
            let known = &self.keys[number];
            if id.is(hash, &known.id, &self.texts)
                && (ptr::eq(known.descriptor, descriptor) || same_type(known.descriptor, descriptor))
            {
                return Ok(number);
            }
            slot += STEP;
        }
    }

    #[inline(never)]
    fn resize(&mut self, slots: usize) {
        if self.slots.is_empty() {
            self.seed = RandomState::default().hash_one(0_u8);
        }
        self.slots.clear();
        self.slots.resize(slots.max(16), 0);

        let last = self.slots.len() - 1;
        for (number, key) in self.keys.iter().enumerate() {
            let hash = match &key.id {
                Kept::Number(id) => Sought::hash(*id, key.descriptor, self),
                Kept::Uuid(id) => Sought::hash(id, key.descriptor, self),
                Kept::Text { hash, .. } => *hash,
            };
            let mut slot = hash as usize & last;
            while self.slots[slot] != 0 {
                slot = (slot + STEP) & last;
            }
            self.slots[slot] = number as u32 + 1;
        }
    }
}
