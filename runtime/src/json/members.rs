//! What a derived type writes its fields to.

use serde_core::Serialize;

use super::{Mask, emit};

/// Appends `,"name":value` for each selected field. The caller turns the first comma into a brace.
#[derive(Debug)]
pub struct Members<'a> {
    out: &'a mut Vec<u8>,
    selected: &'a Mask,
    /// The index, in the resource, of the first field of the group being written.
    base: usize,
    /// The first failure and its field. Keeping it here spares the generated code a `?` for each field.
    failure: Option<(usize, serde_json::Error)>,
}

impl<'a> Members<'a> {
    #[inline]
    pub(crate) fn new(out: &'a mut Vec<u8>, selected: &'a Mask) -> Self {
        Self { out, selected, base: 0, failure: None }
    }

    /// The index of the field whose `Serialize` failed, and why.
    #[inline]
    pub(crate) fn finish(self) -> Result<(), (usize, serde_json::Error)> {
        self.failure.map_or(Ok(()), Err)
    }

    /// Whether the field is selected.
    #[inline]
    pub fn wants(&self, index: usize) -> bool {
        self.selected.contains(self.base + index)
    }

    /// Writes the field if it is selected. `key` is `,"name":`.
    #[inline]
    pub fn put<T: Serialize + ?Sized>(&mut self, index: usize, key: &'static str, value: &T) {
        self.put_with(index, key, |emitter| value.serialize(emitter));
    }

    /// The same, by a `serialize_with` function.
    #[inline]
    pub fn put_with(
        &mut self,
        index: usize,
        key: &'static str,
        serialize: impl FnOnce(emit::Emitter<'_, '_>) -> serde_json::Result<()>,
    ) {
        if self.wants(index) {
            self.out.extend_from_slice(key.as_bytes());
            if let Err(cause) = emit::with(self.out, serialize) {
                self.fail(index, cause);
            }
        }
    }

    /// Writes a flattened group whose first field has index `first`.
    #[inline]
    pub fn group(&mut self, first: usize, write: impl FnOnce(&mut Self)) {
        self.base += first;
        write(self);
        self.base -= first;
    }

    #[cold]
    fn fail(&mut self, index: usize, cause: serde_json::Error) {
        self.failure.get_or_insert((self.base + index, cause));
    }
}
