//! Resources of a type that an enum has no variant for, which its `other` variant takes.

use crate::json::parse::Node;
use crate::model::Identifier;
use crate::read::dialect::Place;
use crate::read::reader::Reader;
use crate::resource::Descriptor;

impl<'a> Reader<'a> {
    /// The type that `place` states, if `target` cannot be that. A malformed one is left for the reading to report.
    pub fn unknown_type(&self, place: Place<'a>, target: &'static Descriptor) -> Option<&'a str> {
        let stated = self.dialect.parts(place).kind.text(self.root)?;
        (!place.node.is_null() && target.structs().all(|it| it.name != stated)).then_some(stated)
    }

    /// The type and id of a resource whose type is `stated`.
    pub fn unknown_resource(&self, place: Place<'a>, stated: &str) -> Identifier {
        let id = self.node(self.dialect.parts(place).id).and_then(Node::text_or_number);
        Identifier {
            id: id.map(Into::into),
            ..Identifier::new(stated, "")
        }
    }

    /// Reads a `Lazy` of an enum that takes any type. It is fetched if the resources of the known types are there.
    pub(super) fn lazily_of_any_type<T>(
        &mut self,
        place: Place<'a>,
        target: &'static Descriptor,
        many: bool,
        read: fn(&mut Self, Place<'a>) -> Option<T>,
    ) -> Option<Option<T>> {
        let is_unknown = |reader: &Self, place| reader.unknown_type(place, target).is_some();
        if place
            .each()
            .all(|place| is_unknown(self, place) || self.can_load(place, target))
        {
            return self.optional(place, read).map(Some);
        }

        let check = |reader: &mut Self, place| {
            if is_unknown(reader, place) {
                Some(())
            } else {
                reader.pass_over(place, target, false)
            }
        };
        let checked = if many {
            self.many(place, check).map(drop)
        } else {
            check(self, place)
        };
        checked.map(|()| None)
    }
}

/// What an `other` variant can hold.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot keep the type and id of an unknown resource",
    label = "not made from an identifier",
    note = "hold a `resourceful::model::Identifier`, or a type that implements `From` for one"
)]
pub trait FromUnknown {
    fn from_unknown(identifier: Identifier) -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: From<Identifier>> FromUnknown for T {
    fn from_unknown(identifier: Identifier) -> Self {
        identifier.into()
    }
}
