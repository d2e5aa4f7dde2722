//! The one exception to "an id is its text": a UUID is the same id in upper case.

use std::borrow::Cow;

use super::{Descriptor, ResourceType};

const UUID_LENGTH: usize = 36;

impl Descriptor {
    /// The text that this type writes for the id that was sent as `text`.
    ///
    /// The id's own type has the say, so a `String` keeps its case whatever it looks like.
    pub(crate) fn written_id<'t>(&self, text: &'t str) -> Cow<'t, str> {
        if text.len() < UUID_LENGTH || !text.bytes().any(|byte| byte.is_ascii_uppercase()) {
            return Cow::Borrowed(text);
        }
        let written = (self.rewrite_id)(text).filter(|written| differs_only_in_uuid_case(written, text));
        written.map_or(Cow::Borrowed(text), Cow::Owned)
    }
}

/// The text of an id, for a descriptor's `rewrite_id`.
pub fn id_text<T: ResourceType>(id: Option<T::Id>) -> Option<String> {
    Some(T::handle_to(&id?).id.to_string())
}

/// Whether two texts are equal, but perhaps for the case of the UUIDs in them. An id such as
/// `usr_UUID` has more than the UUID, and the rest must be the same.
pub(crate) fn differs_only_in_uuid_case(one: &str, other: &str) -> bool {
    let (one, other) = (one.as_bytes(), other.as_bytes());
    if !one.eq_ignore_ascii_case(other) {
        return false;
    }

    let mut at = 0;
    while at < one.len() {
        match one.get(at..at + UUID_LENGTH) {
            Some(part) if is_uuid(part) => at += UUID_LENGTH,
            _ if one[at] == other[at] => at += 1,
            _ => return false,
        }
    }
    true
}

/// Whether it is a UUID with hyphens, in either case.
pub(crate) fn is_uuid(text: &[u8]) -> bool {
    let is_right = |(at, byte): (usize, &u8)| match at {
        8 | 13 | 18 | 23 => *byte == b'-',
        _ => byte.is_ascii_hexdigit(),
    };
    text.len() == UUID_LENGTH && text.iter().enumerate().all(is_right)
}
