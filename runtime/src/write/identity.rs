//! Writes what names a resource: its id, its type and its URL.

use std::fmt::Display;

use super::view::View;
use super::writer::Writer;
use crate::error::Error;
use crate::json::Out;
use crate::resource::{Handle, Id};
use crate::{json, url};

impl Writer<'_> {
    /// An id as a JSON string, between two short texts that are JSON already.
    #[inline(always)]
    pub(super) fn id<const B: usize, const A: usize>(&mut self, before: &[u8; B], id: &Id<'_>, after: &[u8; A]) {
        match id {
            Id::Number(number) => json::id(&mut self.out, before, *number, after),
            Id::Uuid(uuid) => json::id(&mut self.out, before, uuid, after),
            Id::Text(text) => json::id(&mut self.out, before, *text, after),
            Id::Other(id) => self.displayed_id(before, *id, after),
        }
    }

    /// `{"type":…,"id":…`, and then `after`.
    #[inline(always)]
    pub(super) fn typed_id<const A: usize>(&mut self, handle: &Handle<'_>, after: &[u8; A]) {
        let opening = handle.descriptor.opening;
        match &handle.id {
            Id::Number(number) => json::typed_id(&mut self.out, opening, *number, after),
            Id::Uuid(uuid) => json::typed_id(&mut self.out, opening, uuid, after),
            Id::Text(text) => json::typed_id(&mut self.out, opening, *text, after),
            Id::Other(id) => self.displayed_id(opening.as_bytes(), *id, after),
        }
    }

    #[inline(never)]
    fn displayed_id<const A: usize>(&mut self, before: &[u8], id: &dyn Display, after: &[u8; A]) {
        self.out.extend_from_slice(before);
        if json::display(&mut self.out, id).is_err() {
            self.fail(Error::internal("the `Display` of an id failed"));
        }
        self.out.extend_from_slice(after);
    }

    /// A resource's URL as a JSON string, followed by each of `segments`.
    pub(super) fn url(&mut self, resource: &Handle<'_>, segments: &[&str]) {
        self.out.push(b'"');
        url::resource(&mut self.out, self.settings.base_url.as_deref(), resource);
        for segment in segments {
            url::push_segment(&mut self.out, segment);
        }
        self.out.push(b'"');
    }

    /// The URL of a resource that is being written, with no quotes. Its plan keeps all that comes before the id.
    #[inline]
    pub(super) fn own_url(&mut self, view: View<'_>) {
        let collection = view.plan.collection_url.get_or_init(|| {
            let (base, name) = (self.settings.base_url.as_deref(), view.handle.descriptor.name);
            let mut text = Vec::with_capacity(base.map_or(0, str::len) + name.len() + 2);
            url::collection(&mut text, base, name);
            text
        });
        self.out.extend_from_slice(collection);
        url::push_id(&mut self.out, &view.handle.id);
    }

    /// `,"self":…,"related":…` for one of the resource's relationships.
    pub(super) fn relationship_urls(&mut self, view: View<'_>, name: &str) {
        self.out.put(",\"self\":\"");
        let start = self.out.len();
        self.own_url(view);
        let owner = start..self.out.len();

        self.out.put("/relationships");
        let start = self.out.len();
        url::push_segment(&mut self.out, name);
        self.out.push(b'"');
        let ending = start..self.out.len();

        self.out.put(",\"related\":\"");
        self.out.extend_from_within(owner);
        self.out.extend_from_within(ending);
    }
}
