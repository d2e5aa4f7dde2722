//! Reads an identifier's own `meta`.

use super::shapes::{Holds, Read, ReadKeys, WrappedId};
use crate::error::Error;
use crate::read::dialect::Place;
use crate::read::reader::Reader;
use crate::read::value::{NodeDeserializer, ReadAttribute};
use crate::resource::{Descriptor, WithMeta};

#[diagnostic::do_not_recommend]
impl<S: Read, M: ReadAttribute> Read for WithMeta<S, M> {
    const HOLDS: Holds = S::HOLDS.wrapped();

    fn target() -> &'static Descriptor {
        S::target()
    }

    fn read<'a>(reader: &mut Reader<'a>, place: Place<'a>) -> Option<Self> {
        let value = S::read(reader, place)?;
        Some(Self::new(value, reader.identifier_meta(place)?))
    }
}

#[diagnostic::do_not_recommend]
impl<T, D, S: ReadKeys<T, D>, M: ReadAttribute> ReadKeys<T, WrappedId<D>> for WithMeta<S, M> {
    const HOLDS: Holds = S::HOLDS.wrapped();

    fn target() -> &'static Descriptor {
        S::target()
    }

    fn read<'a>(reader: &mut Reader<'a>, place: Place<'a>) -> Option<Self> {
        let value = S::read(reader, place)?;
        Some(Self::new(value, reader.identifier_meta(place)?))
    }
}

impl<'a> Reader<'a> {
    fn identifier_meta<M: ReadAttribute>(&mut self, identifier: Place<'a>) -> Option<M> {
        // Where a relationship embeds a resource, a `meta` in it is the resource's.
        let has_own_meta = self.dialect.rules().relationship_meta;
        let Some(meta) = identifier.node.get("meta").filter(|_| has_own_meta) else {
            let missing = || Error::unprocessable("This identifier must have a \"meta\".");
            return M::from_nothing().or_else(|| self.fail(identifier.node, missing()));
        };

        match NodeDeserializer::read(meta, M::from_value) {
            Ok(meta) => Some(meta),
            Err(mismatch) => {
                let detail = format!("The meta of this identifier is not valid: {mismatch}.");
                self.fail(mismatch.place(meta), Error::unprocessable(detail))
            }
        }
    }
}
