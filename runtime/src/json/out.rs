//! Appends the punctuation of objects.

use serde_core::Serialize;

use super::{emit, string};

/// An object that is being written. Each member is appended after a comma, and closing the object
/// turns the first comma into its brace, so that nothing has to know whether it is first.
#[derive(Clone, Copy)]
pub(crate) struct Opened {
    label: usize,
    brace: usize,
}

pub(crate) trait Out {
    /// Text that is already JSON.
    fn put(&mut self, json: &str);

    /// `,"name":`
    fn key(&mut self, name: &str);

    /// `,"name":value`, for a value whose `Serialize` cannot fail.
    fn member(&mut self, name: &str, value: &(impl Serialize + ?Sized));

    /// Appends `label`, which is a key or nothing, and starts an object.
    fn open(&mut self, label: &str) -> Opened;

    /// Starts an object whose label, of this length, was just appended.
    fn opened(&self, label: usize) -> Opened;

    fn close(&mut self, opened: Opened);

    /// Closes the object, or takes it and its label back if it has no members.
    fn close_or_drop(&mut self, opened: Opened);

    /// [`close_or_drop`](Self::close_or_drop) and [`open`](Self::open) in one append. `text` is the closing
    /// brace and then the next label.
    fn close_and_open<const N: usize>(&mut self, opened: Opened, text: &[u8; N]) -> Opened;
}

impl Out for Vec<u8> {
    #[inline]
    fn put(&mut self, json: &str) {
        self.extend_from_slice(json.as_bytes());
    }

    fn key(&mut self, name: &str) {
        self.push(b',');
        string(self, name);
        self.push(b':');
    }

    fn member(&mut self, name: &str, value: &(impl Serialize + ?Sized)) {
        let start = self.len();
        self.key(name);
        if emit::value(self, value).is_err() {
            self.truncate(start);
        }
    }

    #[inline]
    fn open(&mut self, label: &str) -> Opened {
        self.put(label);
        self.opened(label.len())
    }

    #[inline]
    fn opened(&self, label: usize) -> Opened {
        Opened {
            label: self.len() - label,
            brace: self.len(),
        }
    }

    #[inline]
    fn close(&mut self, opened: Opened) {
        match self.get_mut(opened.brace) {
            Some(comma) => *comma = b'{',
            None => self.push(b'{'),
        }
        self.push(b'}');
    }

    #[inline]
    fn close_or_drop(&mut self, opened: Opened) {
        if self.len() == opened.brace {
            self.truncate(opened.label)
        } else {
            self.close(opened)
        }
    }

    #[inline(always)]
    fn close_and_open<const N: usize>(&mut self, opened: Opened, text: &[u8; N]) -> Opened {
        if let Some(comma) = self.get_mut(opened.brace) {
            *comma = b'{';
            self.extend_from_slice(text);
        } else {
            self.truncate(opened.label);
            self.extend_from_slice(&text[1..]);
        }
        self.opened(N - 1)
    }
}
