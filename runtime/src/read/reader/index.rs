//! The resources of a response, by type and id.

use std::any::Any;
use std::borrow::Cow;
use std::hash::{BuildHasher, Hasher};

use foldhash::HashMap;
use foldhash::fast::RandomState;

use super::table::NumberTable;
use crate::json::parse::{JsonKind, Node, same};
use crate::read::dialect::{NodeIndex, Place, ResourceParts};
use crate::resource::Descriptor;
use crate::settings::WireDialect;

/// How many differing repeats of a resource are merged into it. Each is read again with every use.
const REPEATS: usize = 8;

/// Classic states a type once for many resources. Hashing a huge one for each would take quadratic time.
const TYPE_BYTES: usize = 1024;

const UUID_BYTES: usize = 36;

/// The resources that a response has in full. A resource's number is its position in `resources`.
#[derive(Debug, Default)]
pub(in crate::read) struct ResourceIndex<'a> {
    table: NumberTable,
    pub resources: Vec<IndexedResource<'a>>,
    hasher: RandomState,
    pub extent: IndexExtent,
    /// The numbers after those of the primary and the related resource that were opened last. Servers mostly list
    /// resources in the order in which they are first linked to, so trying these first spares most of the hashing.
    pub next_primary: usize,
    pub next_related: usize,
    /// The resources whose ids have capital letters, by type and id in lower case. It is made when it is first needed.
    capitalized: Option<HashMap<(&'a str, String), usize>>,
}

/// Which resources an index has.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::read) enum IndexExtent {
    #[default]
    All,
    /// Only those that an `Rc` or an `Arc` was made of. That is enough until an identifier has to be followed.
    Shared,
}

#[derive(Debug)]
pub(in crate::read) struct IndexedResource<'a> {
    pub kind: &'a str,
    pub id: &'a str,
    pub parts: ResourceParts,
    /// How many times it is being read, in the chain of resources that hold one another.
    pub open: u32,
    /// Whether its faults were reported.
    pub failed: bool,
    rare: Option<Box<RareState>>,
}

/// What most resources lack, kept apart so that the index of a large document stays small.
#[derive(Debug, Default)]
struct RareState {
    repeats: Vec<ResourceParts>,
    shared: Vec<SharedValue>,
}

/// An `Rc` or `Arc` of a resource, and how many levels it holds: dropping it recurses through them all.
type SharedValue = (Box<dyn Any>, usize);

#[inline(always)]
fn hash(hasher: &RandomState, kind: &str, id: &[u8]) -> u32 {
    let mut hasher = hasher.build_hasher();
    hasher.write(&kind.as_bytes()[..kind.len().min(TYPE_BYTES)]);
    hasher.write(id);
    (hasher.finish() >> 32) as u32
}

/// About how many resources an array has, from its first few. Counting them all would miss the cache
/// once for each.
fn estimate(array: Node<'_>) -> usize {
    let (count, bytes) = array
        .items()
        .take(32)
        .fold((0, 0), |(count, bytes), item| (count + 1, bytes + item.span()));
    // Tiny items at the start must not reserve far more than the array's own size.
    if count < 32 {
        count
    } else {
        array.span() / (bytes / count).max(64) / 8 * 9
    }
}

impl<'a> ResourceIndex<'a> {
    pub(in crate::read) fn new(
        dialect: WireDialect,
        data: Place<'a>,
        included: Option<Node<'a>>,
        target: &'static Descriptor,
    ) -> Self {
        let count = estimate(data.node)
            + included.map_or(0, |included| match included.kind() {
                // Classic has a list for each type.
                JsonKind::Object => included.members().map(estimate).sum(),
                _ => estimate(included),
            });
        let mut index = Self {
            table: NumberTable::with_capacity(count),
            resources: Vec::with_capacity(count),
            ..Self::default()
        };

        data.each()
            .for_each(|place| index.add_with_embedded(dialect, place, target));
        if let Some(included) = included {
            dialect.included(included, |place| index.add_included(place.node, dialect.parts(place)));
        }
        index
    }

    /// Adds a resource, and those that are embedded in it. Only the descriptors can tell an embedded resource from an
    /// attribute that is an object. This recurses, no deeper than the JSON is nested.
    fn add_with_embedded(&mut self, dialect: WireDialect, place: Place<'a>, target: &'static Descriptor) {
        let parts = dialect.parts(place);
        if !parts.has_content() {
            return;
        }

        let kind = parts.kind.text(place.node).unwrap_or(target.name);
        if dialect.rules().embeds
            && let Some(descriptor) = target.struct_named(kind)
            && let Some(relationships) = parts.relationships.on(place.node)
        {
            self.add(place.node, kind, parts);
            for (_, field, relationship) in descriptor.relationships() {
                let linkage = relationships.get(field.name).and_then(|value| dialect.linkage(value));
                let Some(linkage) = linkage else { continue };
                linkage
                    .each()
                    .filter(|place| place.node.kind() == JsonKind::Object)
                    .for_each(|place| self.add_with_embedded(dialect, place, (relationship.target)()));
            }
        } else {
            self.add(place.node, kind, parts);
        }
    }

    #[inline]
    fn add_included(&mut self, node: Node<'a>, parts: ResourceParts) {
        let kind = parts.kind.text(node);
        if let Some(number) = kind.and_then(|kind| self.add(node, kind, parts)) {
            self.add_repeat(node, number, parts);
        }
    }

    /// Keeps a second copy of a resource, unless it is the same text as one that is known.
    #[cold]
    fn add_repeat(&mut self, node: Node<'a>, number: usize, parts: ResourceParts) {
        let text = node.raw();
        // Finding the text of a known copy takes time in proportion to its size. Comparing the sizes first keeps many
        // tiny repeats from each paying for one huge copy.
        let equal = |known: NodeIndex| {
            known
                .on(node)
                .is_some_and(|known| known.span() <= 2 * text.len() && known.raw() == text)
        };

        let resource = &mut self.resources[number];
        let repeats = resource.repeats();
        if repeats.len() < REPEATS && !repeats.iter().chain([&resource.parts]).any(|known| equal(known.whole)) {
            resource.rare.get_or_insert_default().repeats.push(parts);
        }
    }

    /// Gives the resource's number if it was already there. One that has no id is left out.
    #[inline(always)]
    fn add(&mut self, node: Node<'a>, kind: &'a str, parts: ResourceParts) -> Option<usize> {
        let id = parts
            .id
            .on(node)?
            .text_or_number()
            .filter(|_| kind.len() <= TYPE_BYTES)?;
        let count = self.resources.len();
        Some(self.find_or_add(kind, id, parts)).filter(|number| *number < count)
    }

    /// The number of a resource, which is added if it is new.
    #[inline(always)]
    pub(in crate::read) fn find_or_add(&mut self, kind: &'a str, id: &'a str, parts: ResourceParts) -> usize {
        let number = self.table.find_or_add(
            hash(&self.hasher, kind, id.as_bytes()),
            #[inline(always)]
            |known| self.resources[known].is(kind, id.as_bytes()),
        );
        if number == self.resources.len() {
            self.resources.push(IndexedResource {
                kind,
                id,
                parts,
                open: 0,
                failed: false,
                rare: None,
            });
        }
        number
    }

    #[inline(always)]
    pub(in crate::read) fn find(&self, kind: &str, id: &[u8]) -> Option<usize> {
        let found = self.table.find(
            hash(&self.hasher, kind, id),
            #[inline(always)]
            |known| self.resources[known].is(kind, id),
        );
        found.ok()
    }

    /// Finds a resource whose id is a UUID, which the document spells in another letter case than `id`.
    #[inline(never)]
    pub(in crate::read) fn find_respelt(&mut self, of: &'static Descriptor, id: &str) -> Option<usize> {
        let written = of.written_id(id);
        if let Cow::Owned(written) = &written
            && let Some(number) = self.find(of.name, written.as_bytes())
        {
            return Some(number);
        }

        let capitalized = self.capitalized.get_or_insert_with(|| {
            // From the last, so that the first of several spellings is the one that stays.
            let numbered = self.resources.iter().enumerate().rev();
            numbered
                .filter(|(_, it)| it.id.len() >= UUID_BYTES && it.id.bytes().any(|byte| byte.is_ascii_uppercase()))
                .map(|(number, it)| ((it.kind, it.id.to_ascii_lowercase()), number))
                .collect()
        });
        if capitalized.is_empty() {
            return None;
        }
        let number = *capitalized.get(&(of.name, id.to_ascii_lowercase()))?;
        (of.written_id(self.resources[number].id) == written).then_some(number)
    }
}

impl IndexedResource<'_> {
    /// Its other copies.
    #[inline]
    pub(in crate::read) fn repeats(&self) -> &[ResourceParts] {
        self.rare.as_ref().map_or(&[], |rare| &rare.repeats)
    }

    /// The latest `P` that was built of it, and the levels that it holds.
    #[inline]
    pub(in crate::read) fn shared<P: 'static>(&self) -> Option<(&P, usize)> {
        self.rare
            .as_ref()?
            .shared
            .iter()
            .rev()
            .find_map(|(value, height)| Some((value.downcast_ref()?, *height)))
    }

    pub(in crate::read) fn share(&mut self, shared: SharedValue) {
        self.rare.get_or_insert_default().shared.push(shared);
    }

    #[inline(always)]
    pub(in crate::read) fn is(&self, kind: &str, id: &[u8]) -> bool {
        same(self.id.as_bytes(), id) && same(self.kind.as_bytes(), kind.as_bytes())
    }
}
