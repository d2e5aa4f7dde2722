//! Writes the count and the next link of a relationship, where each format has a place for them.

use crate::error::{Error, quoted};
use crate::json::Out;
use crate::write::notes::Note;
use crate::write::plan::Part;
use crate::write::view::View;
use crate::write::writer::Writer;

impl<'a> Writer<'a> {
    pub(super) fn note(&self, view: View<'a>, name: &'static str) -> Option<&'a Note> {
        self.plans.notes?.get(view.handle, name)
    }

    /// Appends `,"count":N` to a relationship's meta. A member of that name that the type has itself wins.
    pub(super) fn count_member(&mut self, view: View<'a>, name: &'static str) {
        let Some(count) = self.note(view, name).and_then(|note| note.count) else {
            return;
        };

        let mut own = self.sources(view, Part::RelationshipMeta);
        if !own.any(|source| source.field().name == "count" && source.is_meta_of(name)) {
            self.out.member("count", &count);
        }
    }

    /// Appends `,"NAME":{"count":…,"next":…}` for each relationship that has a note. A format that has
    /// no relationship objects keeps these in the resource's meta.
    pub(super) fn notes_as_meta(&mut self, view: View<'a>) {
        if self.plans.notes.is_none() {
            return;
        }

        for source in self.sources(view, Part::Relationships) {
            let name = source.field().name;
            let Some(note) = self.note(view, name) else { continue };
            if self.is_meta_taken(view, name) {
                self.fail(self.no_place(name, note));
            }

            self.out.key(name);
            let object = self.out.open("");
            if let Some(count) = note.count {
                self.out.member("count", &count);
            }
            if let Some(next) = &note.next {
                self.out.member("next", next);
            }
            self.out.close(object);
        }
    }

    /// Whether the resource has a field named `meta`, or a member of its meta with this name.
    fn is_meta_taken(&self, view: View<'a>, name: &str) -> bool {
        let has = |part, name| self.sources(view, part).any(|source| source.field().name == name);
        has(Part::Meta, name) || has(Part::Attributes, "meta") || has(Part::Relationships, "meta")
    }

    #[cold]
    fn no_place(&self, name: &str, note: &Note) -> Error {
        let (what, parameter) = if note.count.is_some() {
            ("count", "withCount")
        } else {
            ("next link", "page")
        };
        let format = self.settings.format;
        Error::bad_request(format!(
            "The {format} format has no place for the {what} of {}.",
            quoted(name)
        ))
        .with_parameter(parameter)
    }
}
