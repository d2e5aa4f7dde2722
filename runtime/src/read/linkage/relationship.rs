//! What derived code asks for the relationships of one resource.

use super::shapes::{Absence, Holds, Read, ReadKeys};
use crate::error::Error;
use crate::read::dialect::{Place, TypeIndex};
use crate::read::resource::Fields;

impl<'a> Fields<'_, 'a> {
    /// A relationship that holds resources.
    #[inline]
    pub fn related<S: Read>(&mut self, index: usize) -> Option<S> {
        match self.linkage(index) {
            Some(place) => S::read(self.reader, place),
            None => S::absent(self.absence(index, S::HOLDS)?).or_else(|| self.missing(index)),
        }
    }

    /// A relationship that holds ids.
    #[inline]
    pub fn keys<K: ReadKeys<T, Depth>, T, Depth>(&mut self, index: usize) -> Option<K> {
        match self.linkage(index) {
            Some(place) => K::read(self.reader, place),
            None => K::absent(self.absence(index, K::HOLDS)?).or_else(|| self.missing(index)),
        }
    }

    /// The linkage of a relationship, if it has any.
    #[inline(always)]
    fn linkage(&self, index: usize) -> Option<Place<'a>> {
        let Place { node, mut kind, .. } = self.reader.dialect.linkage(self.matched(index)?)?;
        if !self.reader.templates.is_empty() {
            kind = kind.or(self.type_by_template(index));
        }
        Some(Place {
            kind,
            ..Place::linkage(node)
        })
    }

    /// Bare ids of a polymorphic relationship have the type that its template states.
    #[inline(never)]
    fn type_by_template(&self, index: usize) -> TypeIndex {
        let field = self.descriptor.field(index);
        let polymorphic = field.relationship().is_some_and(|it| (it.target)().is_enum());
        let stated = polymorphic.then(|| self.reader.templates.kind(self.descriptor.name, field.name));
        stated.flatten().map_or(TypeIndex::NONE, TypeIndex::of)
    }

    /// Why a relationship has no linkage. `None` means that a fault was reported.
    #[inline(never)]
    fn absence(&mut self, index: usize, holds: Holds) -> Option<Absence> {
        let value = self.matched(index);
        let name = self.descriptor.field(index).name;
        match (value, self.reader.request) {
            // A PUT keeps a `Lazy` that is left out, so it may send back one that the server had not fetched.
            (Some(value), Some(request))
                if holds.lazy && request.url_id.is_some() && self.reader.dialect.is_unfetched(value) =>
            {
                Some(Absence::NotSent)
            }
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
