//! Numbers each distinct pair of type and id.

use std::cell::RefCell;
use std::fmt::Write;
use std::hash::BuildHasher;

use foldhash::fast::RandomState;

use super::{Descriptor, Handle, Id};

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
    keys: Vec<IdentityKey>,
    /// The text of every id that is not a number, and where each ends.
    texts: String,
    ends: Vec<usize>,
    /// Where an id that needs `Display` is spelt out.
    scratch: RefCell<String>,
    /// Random, so that ids which clients choose cannot be made to collide.
    hasher: Option<RandomState>,
    seed: u64,
}

#[derive(Clone, Copy, Debug)]
struct IdentityKey {
    descriptor: &'static Descriptor,
    /// The number, or the hash of the text.
    word: u64,
    /// 0 for a number, or else 1 more than an index of `ends`.
    text: usize,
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
        match handle.id {
            Id::Number(word) => self.insert(
                IdentityKey {
                    descriptor: handle.descriptor,
                    word,
                    text: 0,
                },
                "",
            ),
            _ => self.intern_text(handle),
        }
    }

    /// The number of an identity that was interned.
    #[inline]
    pub(crate) fn find(&self, handle: &Handle<'_>) -> Option<usize> {
        if self.slots.is_empty() {
            return None;
        }
        if let Id::Number(word) = handle.id {
            return self
                .probe(
                    IdentityKey {
                        descriptor: handle.descriptor,
                        word,
                        text: 0,
                    },
                    "",
                )
                .ok();
        }
        let mut scratch = self.scratch.borrow_mut();
        let (key, text) = self.key(handle, &mut scratch);
        self.probe(key, text).ok()
    }

    /// The same, with no hashing if the id is a number and `guess` is right.
    #[inline(always)]
    pub(crate) fn find_near(&self, handle: &Handle<'_>, guess: usize) -> Option<usize> {
        let Id::Number(word) = handle.id else {
            return self.find(&Handle::to(handle.descriptor, handle.id));
        };
        let descriptor = handle.descriptor;
        match self.keys.get(guess) {
            Some(key) if key.word == word && key.text == 0 && std::ptr::eq(key.descriptor, descriptor) => Some(guess),
            _ if self.slots.is_empty() => None,
            _ => self
                .probe(
                    IdentityKey {
                        descriptor,
                        word,
                        text: 0,
                    },
                    "",
                )
                .ok(),
        }
    }

    fn intern_text(&mut self, handle: &Handle<'_>) -> usize {
        let mut scratch = self.scratch.take();
        let (key, text) = self.key(handle, &mut scratch);
        let (count, number) = (self.keys.len(), self.insert(key, text));
        if number == count && key.text != 0 {
            self.texts.push_str(text);
            self.ends.push(self.texts.len());
        }
        self.scratch.replace(scratch);
        number
    }

    /// Text that spells a number is that number, so that two structs with one `type` and different
    /// id types agree.
    fn key<'t>(&self, handle: &Handle<'t>, scratch: &'t mut String) -> (IdentityKey, &'t str) {
        let text = match handle.id {
            Id::Text(text) => text,
            id => {
                scratch.clear();
                // A `Display` that fails is reported when the id is written.
                _ = write!(scratch, "{id}");
                scratch
            }
        };
        let descriptor = handle.descriptor;
        let is_canonical = matches!(text.as_bytes(), [b'0'] | [b'1'..=b'9', ..]);
        match is_canonical.then(|| text.parse().ok()).flatten() {
            Some(word) => (
                IdentityKey {
                    descriptor,
                    word,
                    text: 0,
                },
                "",
            ),
            None => {
                let word = self.hasher.as_ref().map_or(0, |hasher| hasher.hash_one(text));
                (
                    IdentityKey {
                        descriptor,
                        word,
                        text: self.ends.len() + 1,
                    },
                    text,
                )
            }
        }
    }

    #[inline(always)]
    fn insert(&mut self, key: IdentityKey, text: &str) -> usize {
        self.probe(key, text).unwrap_or_else(|free| {
            self.keys.push(key);
            self.slots[free] = self.keys.len() as u32;
            self.keys.len() - 1
        })
    }

    /// The key's number, or else the free slot where it belongs.
    #[inline(always)]
    fn probe(&self, key: IdentityKey, text: &str) -> Result<usize, usize> {
        let mut slot = self.hash(key);
        loop {
            slot &= self.slots.len() - 1;
            let number = self.slots[slot].checked_sub(1).ok_or(slot)? as usize;
            let known = &self.keys[number];
            if known.word == key.word
                && ((std::ptr::eq(known.descriptor, key.descriptor) && known.text | key.text == 0)
                    || self.equal(known, key.descriptor, (key.text != 0).then_some(text)))
            {
                return Ok(number);
            }
            slot += STEP;
        }
    }

    #[inline(never)]
    fn equal(&self, known: &IdentityKey, descriptor: &Descriptor, text: Option<&str>) -> bool {
        let start = |index: usize| index.checked_sub(1).map_or(0, |before| self.ends[before]);
        let known_text = known
            .text
            .checked_sub(1)
            .map(|index| &self.texts[start(index)..self.ends[index]]);
        known_text == text && known.descriptor.name == descriptor.name
    }

    #[inline(always)]
    fn hash(&self, key: IdentityKey) -> usize {
        // Types are few, so the length of the name does enough to keep them apart.
        let word = (key.word / RUN) ^ self.seed ^ (key.descriptor.name.len() as u64) << 40;
        let product = u128::from(word) * 0x9E37_79B9_7F4A_7C15;
        ((product as u64 ^ (product >> 64) as u64).wrapping_mul(0xD6E8_FEB8_6659_FD93) >> 32) as usize
            + (key.word % RUN) as usize
    }

    #[inline(never)]
    fn resize(&mut self, slots: usize) {
        self.seed = self.hasher.get_or_insert_default().hash_one(0_u8);
        self.slots.clear();
        self.slots.resize(slots.max(16), 0);
        let last = self.slots.len() - 1;
        for number in 0..self.keys.len() {
            let mut slot = self.hash(self.keys[number]) & last;
            while self.slots[slot] != 0 {
                slot = (slot + STEP) & last;
            }
            self.slots[slot] = number as u32 + 1;
        }
    }
}
