//! What Flat and Classic share: a resource whose attributes stand beside its id.

use super::plan::{Part, Plan, Plans};
use super::view::View;
use super::writer::Writer;
use crate::error::{Error, Result};
use crate::json::Out;
use crate::resource::{Field, Handle};
use crate::settings::{Format, WireDialect};

impl<'a> Writer<'a> {
    /// An identifier and a comma.
    #[inline(always)]
    pub(super) fn identifier(&mut self, handle: &Handle<'_>, typed: bool) {
        if typed {
            self.typed_id(handle, b"},");
        } else {
            self.id(b"{\"id\":", handle.id, b"},");
        }
    }

    /// `{"id":…`, after the type if it is wanted. With neither type nor id, nothing.
    #[inline(always)]
    pub(super) fn open_resource(&mut self, handle: &Handle<'_>, typed: bool) {
        match (typed, self.has_ids) {
            (false, true) => self.id(b"{\"id\":", handle.id, b""),
            (true, true) => self.typed_id(handle, b""),
            (true, false) => self.out.put(handle.descriptor.opening.trim_end_matches(",\"id\":")),
            (false, false) => {}
        }
    }

    /// The resource's meta, its closing brace and a comma. It began at `start`.
    #[inline(always)]
    pub(super) fn close_resource(&mut self, view: View<'a>, start: usize) {
        if view.has(Part::Meta) {
            self.meta(view);
        }
        if !self.has_ids {
            // It may have begun with a member's comma, or not at all.
            self.out.resize(self.out.len().max(start + 1), 0);
            self.out[start] = b'{';
        }
        self.out.put("},");
    }
}

impl Plans<'_> {
    /// Without an `attributes` object, a field can take the name of a member that the format uses.
    #[inline]
    pub(super) fn check_names(&self, format: Format) -> Result<()> {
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
        if !(is_classic || has_meta) {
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
