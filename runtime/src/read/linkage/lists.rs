//! Reads the items of a to-many relationship, or of primary data that is a list.

use crate::error::Error;
use crate::json::parse::JsonKind;
use crate::read::dialect::Place;
use crate::read::reader::Reader;

impl<'a> Reader<'a> {
    /// Reads each item of an array.
    #[inline]
    pub(in crate::read) fn many<T>(
        &mut self,
        place: Place<'a>,
        read: impl Fn(&mut Self, Place<'a>) -> Option<T>,
    ) -> Option<Vec<T>> {
        if place.node.kind() != JsonKind::Array {
            return self.lone_item(place).then(|| read(self, place))?.map(|item| vec![item]);
        }

        // The room that is reserved is bounded by the size of the text. Otherwise a list of many tiny items, which are
        // about to be refused, could reserve a large struct for each.
        let most = place.node.span().saturating_mul(64) / size_of::<T>().max(1);
        let mut items = Vec::with_capacity(place.node.items().count().min(most));

        let mut whole = true;
        for node in place.node.items() {
            match read(self, Place { node, ..place }) {
                Some(item) => items.push(item),
                None if self.is_stopped() => return None,
                None => whole = false,
            }
        }
        whole.then_some(items)
    }

    /// Whether one resource may stand where a list is wanted. It is reported if not.
    #[cold]
    fn lone_item(&mut self, place: Place<'a>) -> bool {
        let is_input = self.request.is_some_and(|request| request.purpose.is_some());
        let allowed = place.primary && (is_input || self.dialect.rules().loose_lists && !place.node.is_null());
        if !allowed {
            let detail = format!("This must be an array, not {}.", place.node.kind().noun());
            let well_formed = !place.primary && matches!(place.node.kind(), JsonKind::Null | JsonKind::Object);
            self.report(
                place.node,
                if well_formed {
                    Error::unprocessable(detail)
                } else {
                    Error::bad_request(detail)
                },
            );
        }
        allowed
    }
}
