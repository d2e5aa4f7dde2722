//! Fits an error's pointers to the request that it answers.

use super::Error;
use crate::json::parse::{Node, Tape};
use crate::json::pointer::unescape;
use crate::settings::{Format, Limit, Settings};

impl Error {
    /// Cuts each pointer back to the nearest member that `body` has, as the specification asks.
    ///
    /// A handler sees only the input, where a field that was left out looks like one that was sent with
    /// its default. The detail of an object whose pointer is cut begins with the names that were cut off.
    ///
    /// ```
    /// use resourceful::Error;
    ///
    /// let body = br#"{"data": {"type": "people", "attributes": {"name": "Ada"}}}"#;
    /// let error = Error::unprocessable("is required").with_pointer("/data/attributes/phone").pointing_into(body);
    /// assert_eq!(error.to_string(), "422 Unprocessable Entity: phone: is required (at /data/attributes)");
    /// ```
    #[must_use]
    pub fn pointing_into(mut self, body: &[u8]) -> Self {
        let settings = self.settings().unwrap_or(Settings::standard());
        // JSend has no pointers. It keys each message by the field that the whole pointer names.
        if settings.format == Format::JSend {
            return self;
        }
        let Ok(tape) = Tape::parse(body, settings.limit(Limit::Nesting)) else {
            return self;
        };

        for object in self.objects_mut() {
            let Some(pointer) = object.source.as_mut().and_then(|source| source.pointer.as_mut()) else {
                continue;
            };
            let cut = pointer.split_off(existing_length(tape.root(), pointer));
            if let Some(detail) = object.detail.as_mut().filter(|_| !cut.is_empty()) {
                let names: Vec<_> = cut.split('/').skip(1).map(unescape).collect();
                *detail = format!("{}: {detail}", names.join("."));
            }
        }
        self
    }

    /// Moves the pointers into one item of an array of creates: `/TYPE/name` becomes `/TYPE/INDEX/name`.
    #[must_use]
    pub fn in_item(mut self, index: usize) -> Self {
        let sources = self
            .objects_mut()
            .iter_mut()
            .filter_map(|object| object.source.as_mut());
        for pointer in sources.filter_map(|source| source.pointer.as_mut()) {
            let end = pointer.match_indices('/').nth(1).map_or(pointer.len(), |(at, _)| at);
            pointer.insert_str(end, &format!("/{index}"));
        }
        self
    }
}

/// The length of the longest start of `pointer` that leads to a value.
fn existing_length(mut node: Node<'_>, pointer: &str) -> usize {
    if !pointer.starts_with('/') {
        return pointer.len();
    }
    let mut length = 0;
    for segment in pointer.split('/').skip(1) {
        let item = || node.items().nth(segment.parse().ok()?);
        let Some(inside) = node.get(&unescape(segment)).or_else(item) else {
            break;
        };
        (node, length) = (inside, length + 1 + segment.len());
    }
    length
}
