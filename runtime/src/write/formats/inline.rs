//! What Flat and Classic share: a resource whose attributes stand beside its id.

use crate::error::{Error, Result};
use crate::json::Out;
use crate::resource::{Field, Handle};
use crate::settings::{Format, WireDialect};
use crate::write::plan::{Part, Plan, Plans};
use crate::write::view::View;
use crate::write::writer::Writer;

impl<'a> Writer<'a> {
    /// Appends an identifier and a comma.
    #[inline(always)]
    pub(super) fn identifier(&mut self, handle: &Handle<'_>, typed: bool) {
        if typed {
            self.typed_id(handle, b"},");
        } else {
            self.id(b"{\"id\":", &handle.id, b"},");
        }
    }

    /// Appends `{"id":…`, after the type if `typed`. A resource with neither type nor id gets its brace
    /// from [`close_resource`](Self::close_resource).
    #[inline(always)]
    pub(super) fn open_resource(&mut self, handle: &Handle<'_>, typed: bool) {
        match (typed, self.has_ids) {
            (false, true) => self.id(b"{\"id\":", &handle.id, b""),
            (true, true) => self.typed_id(handle, b""),
            (true, false) => self.out.put(handle.descriptor.opening.trim_end_matches(",\"id\":")),
            (false, false) => {}
        }
    }

    /// Appends the meta, the closing brace and a comma of the resource that began at `start`.
    #[inline(always)]
    pub(super) fn close_resource(&mut self, view: View<'a>, start: usize) {
        if view.has(Part::Meta) || view.has(Part::RelationshipMeta) {
            self.meta_with_notes(view);
        }
        if !self.has_ids {
            // With no id, its first byte may be a member's comma, or it may have no bytes yet.
            self.out.resize(self.out.len().max(start + 1), 0);
            self.out[start] = b'{';
        }
        self.out.put("},");
    }

    #[inline(never)]
    fn meta_with_notes(&mut self, view: View<'a>) {
        self.object(",\"meta\":", |writer| {
            if view.has(Part::Meta) {
                writer.members(view, Part::Meta);
            }
            writer.notes_as_meta(view);
        });
    }
}

impl Plans<'_> {
    /// Fails if a written field has the name of a member that the format uses itself, which can happen
    /// where there is no `attributes` object to keep them apart.
    #[inline]
    pub(in crate::write) fn check_names(&self, format: Format) -> Result<()> {
        if format.dialect() == WireDialect::JsonApi {
            return Ok(());
        }
        self.iter().try_for_each(|plan| {
            // The copies of one resource can be different structs.
            let has_meta = self
                .iter()
                .any(|it| it.parts & Part::Meta.bit() != 0 && it.descriptor.name == plan.descriptor.name);
            plan.check_names(format, has_meta)
        })
    }
}

impl Plan {
    fn check_names(&self, format: Format, has_meta: bool) -> Result<()> {
        let is_classic = format.dialect() == WireDialect::Classic;
        if !(has_meta || is_classic && self.descriptor.group.has_reserved_name) {
            return Ok(());
        }

        let is_reserved = |name: &str| match name {
            "href" | "links" => is_classic,
            "meta" => has_meta,
            _ => false,
        };
        let is_written =
            |index| self.mask(Part::Attributes).contains(index) || self.mask(Part::Relationships).contains(index);
        let clash = self
            .descriptor
            .fields()
            .find(|(index, field)| is_reserved(field.name) && is_written(*index));
        let Some((_, Field { name, .. })) = clash else {
            return Ok(());
        };

        let resource_type = self.descriptor.name;
        let fault =
            format!("The name \"{name}\" is reserved in the {format} format: rename that field of {resource_type}.");
        Err(Error::internal(fault.clone()).with_detail(fault))
    }
}
