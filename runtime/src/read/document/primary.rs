//! Reads the primary data, of a request or a response.

use crate::error::Error;
use crate::json::parse::JsonKind;
use crate::read::dialect::{Place, envelope_rules};
use crate::read::linkage::{Absence, Read};
use crate::read::reader::Reader;
use crate::resource::Descriptor;

/// Reads `data` into `T`, or reports that the document has none.
pub(super) fn primary<'a, T: Read>(reader: &mut Reader<'a>, data: Option<Place<'a>>) -> Option<T> {
    let Some(mut place) = data else {
        return no_data(reader, T::target());
    };

    // Some formats put even one resource in an array.
    let one_in_array = reader.dialect.rules().loose_lists || envelope_rules(reader.settings.format).one_in_array;
    if one_in_array && !T::HOLDS.many && place.node.kind() == JsonKind::Array {
        let mut items = place.node.items();
        match (items.next(), items.next()) {
            (Some(only), None) => place.node = only,
            (None, _) => return T::absent(Absence::LeftOut).or_else(|| T::read(reader, place)),
            _ => {}
        }
    }
    T::read(reader, place)
}

#[cold]
pub(super) fn no_data<T>(reader: &mut Reader<'_>, target: &'static Descriptor) -> Option<T> {
    if reader.root.kind() != JsonKind::Object {
        reader.malformed(reader.root, "A document", "an object");
        return None;
    }

    let detail = format!("The member \"{}\" is missing.", reader.dialect.data_name(target));
    reader.fail(reader.root, Error::bad_request(detail))
}
