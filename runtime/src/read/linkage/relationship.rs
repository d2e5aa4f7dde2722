//! What derived code asks for the relationships of one resource.

use super::shapes::{Absence, Read, ReadKeys};
use crate::error::Error;
use crate::json::parse::Node;
use crate::read::dialect::{Place, TypeMark};
use crate::read::resource::Fields;

impl<'a> Fields<'_, 'a> {
    /// A relationship that holds resources.
    #[inline]
    pub fn related<S: Read>(&mut self, index: usize) -> Option<S> {
        match self.linkage(index) {
            Ok(place) => S::read(self.reader, place),
            Err(absence) => S::absent(absence?).or_else(|| self.missing(index)),
        }
    }

    /// A relationship that holds ids.
    #[inline]
    pub fn keys<K: ReadKeys<T, Depth>, T, Depth>(&mut self, index: usize) -> Option<K> {
        match self.linkage(index) {
            Ok(place) => K::read(self.reader, place),
            Err(absence) => K::absent(absence?).or_else(|| self.missing(index)),
        }
    }

    /// The linkage of a relationship, or why it has none. `Err(None)` means that a fault was reported.
    #[inline(always)]
    fn linkage(&mut self, index: usize) -> Result<Place<'a>, Option<Absence>> {
        let value = self.matched(index);
        match value.and_then(|value| self.reader.dialect.linkage(value)) {
            Some(place) if !self.reader.templates.is_empty() => Ok(self.typed_by_template(index, place)),
            Some(place) => Ok(place),
            None => Err(self.absence(index, value)),
        }
    }

    /// Bare ids of a polymorphic relationship have the type that its template states.
    fn typed_by_template(&self, index: usize, place: Place<'a>) -> Place<'a> {
        let field = self.descriptor.field(index);
        let polymorphic = field.relationship().is_some_and(|it| (it.target)().is_enum());
        let stated = polymorphic
            .then(|| self.reader.templates.kind(self.descriptor.name, field.name))
            .flatten();
        Place {
            kind: place.kind.or(stated.map_or(TypeMark::NONE, TypeMark::of)),
            ..place
        }
    }

    #[inline(never)]
    fn absence(&mut self, index: usize, value: Option<Node<'a>>) -> Option<Absence> {
        let name = self.descriptor.field(index).name;
        match (value, self.reader.request) {
            (Some(value), _) if self.needs_linkage(value) => {
                let wanted = self.reader.dialect.rules().relationship_is;
                let detail = format!("The relationship \"{name}\" must be {wanted}.");
                self.reader.fail(value, Error::bad_request(detail))
            }
            (_, Some(_)) => Some(Absence::NotSent),
            (Some(_), None) => Some(Absence::NotFetched),
            (None, None) => (!self.is_misnamed(index)).then_some(Absence::LeftOut),
        }
    }
}
