//! Keeps text as text inside URLs.

use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, PercentEncode, percent_encode, utf8_percent_encode};

use crate::resource::{Handle, Id};

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// What no part of a URI reference may hold as it is. Brackets are legal around an IPv6 host.
const ILLEGAL: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'\\')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// `text` as one path segment, or one name or value of a query. The result needs no escaping in JSON.
pub(crate) fn component(text: &str) -> PercentEncode<'_> {
    // A segment of dots would be resolved as "here" or "up".
    utf8_percent_encode(
        text,
        if matches!(text, "." | "..") {
            NON_ALPHANUMERIC
        } else {
            RESERVED
        },
    )
}

/// A URL or path that is already encoded, with any illegal characters encoded too. The result needs
/// no escaping in JSON or in a header.
pub(crate) fn reference(text: &str) -> String {
    utf8_percent_encode(text, ILLEGAL).collect()
}

/// Whether a URL that ends in this id would reach its resource. Clients resolve a segment of dots even when
/// it is encoded, and the `http` crate takes no URL past 64 KiB.
pub(crate) fn can_hold(id: &str) -> bool {
    !matches!(id, "" | "." | "..") && component(id).map(str::len).sum::<usize>() < 60 << 10
}

/// Appends `BASE/TYPE/ID`. With no base, it is relative to the server's root.
pub(crate) fn resource(out: &mut Vec<u8>, base: Option<&str>, resource: &Handle<'_>) {
    collection(out, base, resource.descriptor.name);
    push_id(out, &resource.id);
}

/// Appends `BASE/TYPE/`.
pub(crate) fn collection(out: &mut Vec<u8>, base: Option<&str>, resource_type: &str) {
    out.extend_from_slice(base.unwrap_or_default().as_bytes());
    push_segment(out, resource_type);
    out.push(b'/');
}

pub(crate) fn push_segment(out: &mut Vec<u8>, text: &str) {
    out.push(b'/');
    push_component(out, text);
}

pub(crate) fn push_id(out: &mut Vec<u8>, id: &Id<'_>) {
    match id {
        Id::Number(number) => out.extend_from_slice(itoa::Buffer::new().format(*number).as_bytes()),
        Id::Uuid(uuid) => uuid.append_text(out),
        Id::Text(text) => push_component(out, text),
        Id::Other(id) => {
            // It is spelt out in place. If it needs encoding, that is appended, and then takes its place.
            let start = out.len();
            _ = std::fmt::write(&mut Appender(out), format_args!("{id}"));
            if !is_own_component(&out[start..]) {
                let (end, is_dots) = (out.len(), matches!(&out[start..], b"." | b".."));
                for at in start..end {
                    let byte = [out[at]];
                    let encoded = percent_encode(&byte, if is_dots { NON_ALPHANUMERIC } else { RESERVED });
                    encoded.for_each(|piece| out.extend_from_slice(piece.as_bytes()));
                }
                out.drain(start..end);
            }
        }
    }
}

fn push_component(out: &mut Vec<u8>, text: &str) {
    if is_own_component(text.as_bytes()) {
        out.extend_from_slice(text.as_bytes());
    } else {
        component(text).for_each(|piece| out.extend_from_slice(piece.as_bytes()));
    }
}

/// A quick test that most names and ids pass: if true, [`component`] would change nothing.
#[inline]
fn is_own_component(bytes: &[u8]) -> bool {
    static STAYS: [bool; 256] = {
        let (mut stays, mut byte) = ([false; 256], 0_u8);
        while byte < 128 {
            stays[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'.' | b'_' | b'~');
            byte += 1;
        }
        stays
    };
    bytes.first() != Some(&b'.') && bytes.iter().fold(true, |all, byte| all & STAYS[usize::from(*byte)])
}

struct Appender<'a>(&'a mut Vec<u8>);

impl std::fmt::Write for Appender<'_> {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        self.0.extend_from_slice(text.as_bytes());
        Ok(())
    }
}
