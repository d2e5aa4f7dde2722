//! Shows cheaply that no resource comes twice in a list, as is nearly always so.

use std::hash::{BuildHasher, Hasher};
use std::mem::discriminant;

use foldhash::quality::RandomState;

use crate::resource::{Handle, Id};

/// If true, the handles all have different ids. If false, they still may.
#[inline]
pub(super) fn plainly_distinct(handles: &[Handle<'_>]) -> bool {
    let is_ascending =
        |pair: &[Handle<'_>]| matches!((pair[0].id, pair[1].id), (Id::Number(a), Id::Number(b)) if a < b);
    handles.windows(2).all(is_ascending) || have_distinct_hashes(handles)
}

/// Keeps no ids, only a part of each one's hash.
fn have_distinct_hashes(handles: &[Handle<'_>]) -> bool {
    let (state, mut slots) = (
        RandomState::default(),
        vec![0_u32; (handles.len() * 3).next_power_of_two()],
    );
    let last = slots.len() - 1;

    handles.iter().all(|handle| {
        let mut hasher = state.build_hasher();
        match handle.id {
            // Ids of different forms can have one text, and yet different hashes.
            id if discriminant(&id) != discriminant(&handles[0].id) => return false,
            Id::Number(number) => hasher.write_u64(number),
            Id::Uuid(uuid) => hasher.write_u128(u128::from_ne_bytes(uuid.0)),
            Id::Text(text) => hasher.write(text.as_bytes()),
            Id::Other(_) => return false,
        }

        let hash = hasher.finish();
        let (mut slot, mark) = (hash as usize & last, (hash >> 32) as u32 | 1);
        while slots[slot] != 0 {
            if slots[slot] == mark {
                return false;
            }
            slot = (slot + 1) & last;
        }
        slots[slot] = mark;
        true
    })
}
