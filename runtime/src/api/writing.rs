//! The entry points that write a document.

use super::Api;
use crate::write::Document;

impl<'a, T> Document<'a, T> {
    /// Writes by this `Api`'s settings. A document with a query already has those of the `Api` that
    /// parsed it; if both are given, what either hides stays hidden.
    pub fn api(self, api: &'a Api) -> Self {
        self.settings(&api.settings)
    }
}
