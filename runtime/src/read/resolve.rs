//! Follows linkage to the resources of a response, within the limits.

use super::dialect::Place;
use super::fields::Fields;
use super::id;
use super::members::Alias;
use super::reader::{Identifier, Reader};
use crate::error::{Error, quoted};
use crate::json::parse::{Kind, Node};
use crate::resource::Descriptor;
use crate::settings::{Limit, Settings, WireDialect};

/// The stack that each level of nesting may take on average: 1 MiB in all by default. A debug build
/// of a very wide struct takes more, and must stop sooner.
const FRAME_BYTES: usize = 8 << 10;

/// What the resources built so far have cost.
pub(super) struct Graph {
    /// Resources that are open, each holding the next.
    depth: usize,
    /// The greatest depth reached within the shared value being built.
    deepest: usize,
    nesting: usize,
    stack_top: usize,
    /// Bytes of resources that may still be read.
    pub budget: usize,
    /// How many more `Ref`s and `Lazy`s may be loaded, one inside another.
    pub optional_depth: usize,
    pub loaded_optional: bool,
    exhausted: bool,
}

#[inline]
fn stack_position() -> usize {
    let local = 0_u8;
    (&raw const local).addr()
}

impl Graph {
    pub(super) fn new(settings: &Settings, bytes: usize) -> Self {
        Self {
            depth: 0,
            deepest: 0,
            nesting: settings.limit(Limit::Nesting),
            stack_top: stack_position(),
            budget: bytes.saturating_mul(settings.limit(Limit::Expansion).max(1)),
            optional_depth: usize::MAX,
            loaded_optional: false,
            exhausted: false,
        }
    }

    /// Ends the reading, after a fault that every later resource would repeat.
    pub(super) fn stop(&mut self) {
        self.exhausted = true;
    }

    /// Whether a limit was passed, or the reading was stopped.
    #[inline]
    pub(super) fn is_exhausted(&self) -> bool {
        self.exhausted
    }
}

impl<'a> Reader<'a> {
    /// Opens the resource that `place` is or identifies.
    pub fn resource(&mut self, place: Place<'a>, target: &'static Descriptor, alias: Alias) -> Option<Fields<'_, 'a>> {
        if self.graph.exhausted {
            return None;
        }
        let usual = self
            .dialect
            .usual_id(place, target)
            .and_then(|id| Some((id, self.index.find(target.name, id)?)));
        let (Identifier { descriptor, id, parts }, number) = match usual {
            Some((id, number)) => (
                Identifier {
                    descriptor: target,
                    id: Some(id),
                    parts: self.index.resources[number].parts,
                },
                Some(number),
            ),
            None => self.search(place, target)?,
        };
        let known = number.map(|number| &self.index.resources[number]);
        if known.is_some_and(|known| known.failed) {
            return None;
        }
        let merged = number
            .filter(|_| known.is_some_and(|known| !known.repeats().is_empty() && known.parts.whole == parts.whole));
        let node = self.node(parts.whole)?;
        let base = self.open(place, number, node)?;
        self.slots.resize(base + descriptor.group.len, Default::default());
        let mut fields = Fields::new(
            self,
            descriptor,
            alias,
            (node, parts),
            id.map(Into::into),
            (base, number),
        );
        if let Some(number) = merged {
            fields.gather_repeats(number);
        }
        fields.gather(&parts);
        Some(fields)
    }

    /// The copy of the resource to read, and its number in the index.
    #[inline(never)]
    fn search(&mut self, place: Place<'a>, target: &'static Descriptor) -> Option<(Identifier<'a>, Option<usize>)> {
        let mut found = self.identify(place, target)?;
        let number = found.id.and_then(|id| self.index.find(found.descriptor.name, id));
        let is_embedded = found.parts.has_content && (place.primary || self.dialect != WireDialect::JsonApi);
        match number {
            Some(number) if !is_embedded => found.parts = self.index.resources[number].parts,
            _ if found.parts.has_content || stands_alone(place, found.descriptor) => {}
            _ => return self.not_included(place, found.descriptor, found.id),
        }
        Some((found, number))
    }

    #[cold]
    fn not_included<T>(&mut self, place: Place<'a>, descriptor: &Descriptor, id: Option<&str>) -> Option<T> {
        let id = id.map(Into::into).or_else(|| self.local_id(place.node, descriptor))?;
        let detail = format!(
            "The document does not include the resource of type \"{}\" with id {}. Ask for it with `include`, \
             or read the relationship into a `Ref`, a `Lazy` or its id.",
            descriptor.name,
            quoted(&id)
        );
        self.fail(place.node, Error::unprocessable(detail))
    }

    /// Counts one more open resource, and gives the start of its slots.
    #[inline]
    fn open(&mut self, place: Place<'a>, number: Option<usize>, node: Node<'a>) -> Option<usize> {
        let graph = &mut self.graph;
        let stack = graph.stack_top.abs_diff(stack_position());
        if graph.depth >= graph.nesting || stack / FRAME_BYTES > graph.nesting.max(128) {
            return self.exhaust(place.node, number, Limit::Nesting);
        }
        let Some(budget) = graph.budget.checked_sub(node.span()) else {
            return self.exhaust(place.node, number, Limit::Expansion);
        };
        graph.budget = budget;
        graph.depth += 1;
        graph.deepest = graph.deepest.max(graph.depth);
        if let Some(number) = number {
            self.index.resources[number].open += 1;
        }
        Some(self.slots.len())
    }

    #[inline]
    pub(super) fn close(&mut self, base: usize, number: Option<usize>, failed: bool) {
        self.slots.truncate(base);
        if self.request.is_none() {
            self.graph.depth -= 1;
        }
        if let Some(number) = number {
            let resource = &mut self.index.resources[number];
            resource.open -= 1;
            resource.failed |= failed;
        }
    }

    #[cold]
    pub(super) fn exhaust<T>(&mut self, at: Node<'a>, number: Option<usize>, limit: Limit) -> Option<T> {
        let error = Error::past_limit(self.settings, limit);
        let advice = match limit {
            _ if number.is_some_and(|number| self.index.resources[number].open > 1) => {
                "These resources link to one another in a cycle: read one of its relationships into a `Ref`, a `Lazy` or its id."
            }
            Limit::Nesting => {
                "Each of these resources holds the next: read a relationship into a `Ref`, a `Lazy` or its id."
            }
            _ => "Share the resources with `Rc` or `Arc`, or read a relationship into a `Ref`, a `Lazy` or its id.",
        };
        let detail = format!("{} {advice}", error.objects()[0].detail.as_deref().unwrap_or_default());
        self.report(at, error.with_detail(detail));
        self.graph.stop();
        None
    }

    /// The number in the index of what `place` identifies. A fault is left for the reading to report.
    fn locate(&self, place: Place<'a>, target: &Descriptor) -> Option<usize> {
        match self.dialect.usual_id(place, target) {
            Some(id) => self.index.find(target.name, id),
            None => self.locate_by_parts(place, target),
        }
    }

    #[inline(never)]
    fn locate_by_parts(&self, place: Place<'a>, target: &Descriptor) -> Option<usize> {
        let parts = self.dialect.parts(place);
        let kind = match self.node(parts.kind) {
            None if self.dialect != WireDialect::JsonApi => target.name,
            stated => stated?.text()?,
        };
        self.index.find(kind, id::text(self.node(parts.id)?)?)
    }

    /// Whether a `Ref` or a `Lazy` should hold all that `place` identifies: the document has it,
    /// and it does not lead straight back to a resource that is open.
    #[inline]
    pub(super) fn can_load(&mut self, place: Place<'a>, target: &'static Descriptor) -> bool {
        let allowed = place.primary || self.graph.optional_depth > 0;
        place.each().all(|place| match self.locate(place, target) {
            Some(number) => allowed && self.index.resources[number].open == 0,
            None => allowed && self.dialect.parts(place).has_content,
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
        let before = self.graph.optional_depth;
        self.graph.optional_depth = before.saturating_sub(usize::from(!place.primary));
        self.graph.loaded_optional = true;
        let value = read(self, place);
        self.graph.optional_depth = before;
        value
    }

    /// Reads a resource into an `Rc` or an `Arc` once, and clones that from then on.
    pub(super) fn shared<P: Clone + 'static>(
        &mut self,
        place: Place<'a>,
        target: &'static Descriptor,
        read: fn(&mut Self, Place<'a>) -> Option<P>,
    ) -> Option<P> {
        let Some(number) = self.locate(place, target) else {
            return read(self, place);
        };
        let graph = &mut self.graph;
        if let Some((value, height)) = self.index.resources[number].shared::<P>() {
            if graph.depth + height > graph.nesting {
                return self.exhaust(place.node, None, Limit::Nesting);
            }
            graph.deepest = graph.deepest.max(graph.depth + height);
            return Some(value.clone());
        }
        let outer = std::mem::replace(&mut graph.deepest, graph.depth);
        let value = read(self, place);
        let graph = &mut self.graph;
        let height = graph.deepest - graph.depth;
        graph.deepest = graph.deepest.max(outer);
        value.inspect(|value| self.index.resources[number].share((Box::new(value.clone()), height)))
    }
}

/// Whether an identifier is all there is to read: it is the primary data, or its type has nothing more to write.
fn stands_alone(place: Place<'_>, descriptor: &Descriptor) -> bool {
    let unwritten = |field: &crate::resource::Field| {
        field.write_only || !field.is_field() || field.relationship().is_some_and(|it| it.cardinality.lazy)
    };
    place.primary && place.node.kind() == Kind::Object || descriptor.fields().all(|(_, field)| unwritten(field))
}
