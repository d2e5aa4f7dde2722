//! What a derived type writes its fields to.

use serde_core::Serialize;

use super::{Mask, emit};

/// Appends `,"name":value` for each selected field. The caller turns the first comma into a brace.
#[derive(Debug)]
pub struct Members<'a> {
    out: &'a mut Vec<u8>,
    /// The selected fields, unless they are all among the first 64.
    selected: Option<&'a Mask<'a>>,
    /// The bits of the selected fields from `base` on, so that a field's test is one instruction.
    window: u64,
    /// The index, in the resource, of the first field of the group being written.
    base: usize,
    /// The first failure and its field. Keeping it here spares the generated code a `?` for each field.
    failure: Option<(usize, serde_json::Error)>,
}

impl<'a> Members<'a> {
    /// Selects the fields whose bits are in `low`, and past the first 64, those in `selected`.
    #[inline]
    pub(crate) fn new(out: &'a mut Vec<u8>, low: u64, selected: Option<&'a Mask<'a>>) -> Self {
        Self {
            out,
            selected,
            window: low,
            base: 0,
            failure: None,
        }
    }

    /// The index of the field whose `Serialize` failed, and why.
    #[inline]
    pub(crate) fn finish(self) -> Result<(), (usize, serde_json::Error)> {
        self.failure.map_or(Ok(()), Err)
    }

    /// Whether the field is selected.
    #[inline]
    pub fn wants(&self, index: usize) -> bool {
        if index < 64 {
            self.window >> index & 1 == 1
        } else {
            self.selected.is_some_and(|all| all.contains(self.base + index))
        }
    }

    /// Writes the field if it is selected. `key` is `,"name":`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put<T: Serialize + ?Sized>(&mut self, index: usize, key: &'static str, value: &T) {
        self.put_by(index, key, |out| emit::value(out, value));
    }

    /// Writes the field, if it is selected, by a `serialize_with` function.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put_with(
        &mut self,
        index: usize,
        key: &'static str,
        serialize: impl FnOnce(emit::Emitter<'_>) -> serde_json::Result<()>,
    ) {
        self.put_by(index, key, |out| serialize(emit::Emitter::new(out)));
    }

    // Inlined, the key is a constant, and is copied without a call.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn put_by(
        &mut self,
        index: usize,
        key: &'static str,
        append: impl FnOnce(&mut Vec<u8>) -> serde_json::Result<()>,
    ) {
        if self.wants(index) {
            self.out.extend_from_slice(key.as_bytes());
            if let Err(cause) = append(self.out) {
                self.fail(index, cause);
            }
        }
    }

    /// Writes a flattened group whose first field has index `first`.
    #[inline]
    pub fn group(&mut self, first: usize, write: impl FnOnce(&mut Self)) {
        let outer = (self.base, self.window);
        self.base += first;
        self.window = match self.selected {
            Some(all) => all.window(self.base),
            None if first < 64 => self.window >> first,
            None => 0,
        };
        write(self);
        (self.base, self.window) = outer;
    }

    #[cold]
    fn fail(&mut self, index: usize, cause: serde_json::Error) {
        self.failure.get_or_insert((self.base + index, cause));
    }
}
