//! What Flat and Classic share: a resource whose attributes stand beside its id.

use super::plan::{Part, Plan};
use super::writer::{View, Writer};
use crate::error::{Error, Result};
use crate::json::Out;
use crate::resource::Pointer;
use crate::settings::{Dialect, Format};

impl<'a> Writer<'a> {
    /// `{"id":…`, after the type if it is wanted. With neither, nothing.
    #[inline]
    pub(super) fn open_resource(&mut self, pointer: &Pointer<'_>, typed: bool, has_id: bool) {
        let opening = if typed { pointer.descriptor.opening } else { "{\"id\":" };
        match (typed, has_id) {
            (true, true) => self.out.put(opening),
            (false, true) => self.out.put("{\"id\":"),
            (true, false) => return self.out.put(opening.trim_end_matches(",\"id\":")),
            (false, false) => return,
        }
        self.id(pointer.id);
    }

    /// The resource's meta and its closing brace. It began at `start`.
    #[inline]
    pub(super) fn close_resource(&mut self, view: View<'a>, start: usize) {
        if self.has(view, Part::Meta) {
            self.object(",\"meta\":", |writer| writer.members(view, Part::Meta));
        }
        match self.out.get_mut(start) {
            Some(first) => *first = b'{',
            None => self.out.push(b'{'),
        }
        self.out.push(b'}');
    }
}

impl Plan {
    /// Without an `attributes` object, a field can take the name of a member that the format uses.
    pub(super) fn check_names(&self, format: Format) -> Result<()> {
        let reserved: &[&str] = match format.dialect() {
            Dialect::JsonApi => return Ok(()),
            Dialect::Flat => &[],
            Dialect::Classic => &["href", "links"],
        };
        let has_meta = !self.mask(Part::Meta).is_empty();
        let written = self.mask(Part::Attributes).iter().chain(self.mask(Part::Relationships).iter());
        let mut names = written.map(|index| self.descriptor.field(index).name);
        let Some(name) = names.find(|name| reserved.contains(name) || (has_meta && *name == "meta")) else {
            return Ok(());
        };
        let resource_type = self.descriptor.name;
        let fault =
            format!("The name \"{name}\" is reserved in the {format} format: rename that field of {resource_type}.");
        Err(Error::internal(fault.clone()).with_detail(fault))
    }
}
