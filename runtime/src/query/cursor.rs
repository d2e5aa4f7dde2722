//! The text of a cursor.
//!
//! Clients keep cursors, so this format stays readable for good. A new one takes a new version.
//! Version 1 is these bytes, in base64url with no padding:
//!
//! - `01`, the version.
//! - The 32-bit FNV-1a hash, big-endian, of the type and the whole sort: `articles,-title,id`. An
//!   enum has no type, so there the text starts with the comma.
//! - For each sort key, `FE` for null, or else its text in UTF-8 and then `FF`. An id is its text on
//!   the wire, and any other value is as `Value` displays it. With no values at all, the cursor
//!   stands past the last row.

use super::window::Cursor;
use super::{End, SortKey};
use crate::resource::Descriptor;
use crate::scalar::Value;

const VERSION: u8 = 1;
const NULL: u8 = 0xFE;
const END: u8 = 0xFF;
const ALPHABET: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

/// Why a cursor is refused.
#[derive(Clone, Copy, Debug)]
pub(super) enum Refusal {
    Malformed,
    OtherSort,
}

pub(super) fn encode(descriptor: &Descriptor, sort: &[SortKey], values: &[Option<String>]) -> String {
    let mut bytes = vec![VERSION];
    bytes.extend(fingerprint(descriptor, sort));
    for value in values {
        bytes.extend_from_slice(value.as_deref().unwrap_or_default().as_bytes());
        bytes.push(if value.is_some() { END } else { NULL });
    }
    to_base64(&bytes)
}

pub(super) fn decode(descriptor: &Descriptor, sort: &[SortKey], text: &str) -> Result<Cursor, Refusal> {
    let bytes = from_base64(text).ok_or(Refusal::Malformed)?;
    let Some(([VERSION, hash @ ..], rest)) = bytes.split_first_chunk::<5>() else {
        return Err(Refusal::Malformed);
    };
    if *hash != fingerprint(descriptor, sort) {
        return Err(Refusal::OtherSort);
    }
    let values = if rest.is_empty() {
        None
    } else {
        Some(values(sort, rest).ok_or(Refusal::Malformed)?)
    };
    Ok(Cursor {
        text: text.to_owned(),
        values,
    })
}

/// The index of the sort key whose value takes most of this cursor.
pub(super) fn longest_value(text: &str) -> usize {
    let bytes = from_base64(text).unwrap_or_default();
    let values = bytes
        .get(5..)
        .unwrap_or_default()
        .split(|byte| matches!(*byte, NULL | END));
    values
        .enumerate()
        .max_by_key(|(_, value)| value.len())
        .map_or(0, |(key, _)| key)
}

fn values(sort: &[SortKey], bytes: &[u8]) -> Option<Vec<Value<'static>>> {
    let mut pieces = bytes.split_inclusive(|byte| matches!(*byte, NULL | END));
    let mut values = Vec::with_capacity(sort.len());
    for SortKey { path, .. } in sort {
        values.push(match (pieces.next()?, path.end) {
            ([NULL], End::Field(_) | End::Count(_)) => Value::Null,
            // Even a to-one that cannot be empty may lead to a row that is out of scope.
            ([NULL], _) if path.is_nullable() || !path.steps.is_empty() => Value::Null,
            ([text @ .., END], End::Id) => path.codec.parse(str::from_utf8(text).ok()?)?.into_owned(),
            ([text @ .., END], _) => path.codec.restore(str::from_utf8(text).ok()?)?.into_owned(),
            _ => return None,
        });
    }
    pieces.next().is_none().then_some(values)
}

fn fingerprint(descriptor: &Descriptor, sort: &[SortKey]) -> [u8; 4] {
    let mut text = if descriptor.is_enum() {
        String::new()
    } else {
        descriptor.name.to_owned()
    };
    for key in sort {
        text += &format!(",{key}");
    }
    text.bytes()
        .fold(0x811C_9DC5_u32, |hash, byte| {
            (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)
        })
        .to_be_bytes()
}

fn to_base64(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.chunks(3) {
        let bits = chunk.iter().fold(0, |bits, byte| bits << 8 | usize::from(*byte)) << (8 * (3 - chunk.len()));
        text.extend((0..=chunk.len()).map(|nth| char::from(ALPHABET[bits >> (18 - 6 * nth) & 63])));
    }
    text
}

fn from_base64(text: &str) -> Option<Vec<u8>> {
    let (mut bytes, mut bits, mut count) = (Vec::new(), 0_u32, 0);
    for letter in text.bytes() {
        bits = bits << 6 | ALPHABET.iter().position(|known| *known == letter)? as u32;
        count += 6;
        if count >= 8 {
            count -= 8;
            bytes.push((bits >> count) as u8);
            bits &= (1 << count) - 1;
        }
    }
    (count < 6 && bits == 0).then_some(bytes)
}
