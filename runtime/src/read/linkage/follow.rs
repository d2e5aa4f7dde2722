//! Decides whether to follow an identifier to its resource, and shares a resource that was already built.

use crate::read::dialect::{Place, TypeIndex};
use crate::read::reader::{IndexExtent, Reader};
use crate::resource::Descriptor;
use crate::settings::Limit;

impl<'a> Reader<'a> {
    /// The number in the index of what `place` identifies. A fault is left for the reading to report.
    #[inline(never)]
    fn locate(&mut self, place: Place<'a>, target: &'static Descriptor) -> Option<usize> {
        let usual = self.dialect.usual_id(place, target).and_then(|id| id.id_bytes());
        let found = usual.and_then(|id| self.index.find(target.name, id));
        found.or_else(|| self.locate_by_parts(place, target))
    }

    #[inline(never)]
    fn locate_by_parts(&mut self, place: Place<'a>, target: &'static Descriptor) -> Option<usize> {
        let parts = self.dialect.parts(place);
        let kind = match parts.kind {
            TypeIndex::NONE if self.dialect.rules().implied_types => target.name,
            stated => stated.text(self.root)?,
        };
        let id = self.node(parts.id)?.text_or_number()?;

        if self.index.extent == IndexExtent::Shared {
            let kind = target.struct_named(kind)?.name;
            return parts.has_content().then(|| self.index.find_or_add(kind, id, parts));
        }
        let found = self.index.find(kind, id.as_bytes());
        found.or_else(|| self.index.find_respelt(target.struct_named(kind)?, id))
    }

    /// Whether a `Ref` or a `Lazy` should hold all that `place` identifies: the document has it,
    /// and it does not lead straight back to a resource that is open.
    #[inline]
    pub(super) fn can_load(&mut self, place: Place<'a>, target: &'static Descriptor) -> bool {
        if self.lacks_index() {
            return false;
        }
        let allowed = place.primary || self.budget.optional_depth > 0;
        place.each().all(|place| match self.locate(place, target) {
            Some(number) => allowed && self.index.resources[number].open == 0,
            None => allowed && self.dialect.parts(place).has_content(),
        })
    }

    /// Checks the identifiers of a relationship that is not loaded.
    pub(super) fn pass_over(&mut self, place: Place<'a>, target: &'static Descriptor, many: bool) -> Option<()> {
        let check = |reader: &mut Self, place| reader.key_with(place, target, |_, _| Ok(()));
        if many {
            self.many(place, check).map(drop)
        } else {
            check(self, place)
        }
    }

    /// Loads a `Ref` or a `Lazy`.
    #[inline]
    pub(super) fn optional<T>(&mut self, place: Place<'a>, read: fn(&mut Self, Place<'a>) -> Option<T>) -> Option<T> {
        let before = self.budget.optional_depth;
        self.budget.optional_depth = before.saturating_sub(usize::from(!place.primary));
        self.budget.loaded_optional = true;
        let value = read(self, place);
        self.budget.optional_depth = before;
        value
    }

    /// Reads a resource into an `Rc` or an `Arc` once, and clones that from then on.
    #[inline]
    pub(super) fn shared<P: Clone + 'static>(
        &mut self,
        place: Place<'a>,
        target: &'static Descriptor,
        read: fn(&mut Self, Place<'a>) -> Option<P>,
    ) -> Option<P> {
        let Some(number) = self.locate(place, target) else {
            return read(self, place);
        };

        // A shared value is not read again, but it still counts towards the depth: dropping it recurses through it.
        let budget = &mut self.budget;
        if let Some((value, height)) = self.index.resources[number].shared::<P>() {
            if budget.depth + height > budget.nesting {
                return self.exhaust(place.node, None, Limit::Nesting);
            }
            budget.deepest = budget.deepest.max(budget.depth + height);
            return Some(value.clone());
        }

        self.first_shared(place, number, read)
    }

    #[inline(never)]
    fn first_shared<P: Clone + 'static>(
        &mut self,
        place: Place<'a>,
        number: usize,
        read: fn(&mut Self, Place<'a>) -> Option<P>,
    ) -> Option<P> {
        // Its height is how far below this point its reading goes.
        let outer = std::mem::replace(&mut self.budget.deepest, self.budget.depth);
        let value = read(self, place);
        let budget = &mut self.budget;
        let height = budget.deepest - budget.depth;
        budget.deepest = budget.deepest.max(outer);

        value.inspect(|value| self.index.resources[number].share((Box::new(value.clone()), height)))
    }
}
