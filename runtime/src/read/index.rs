//! The resources of a response, by type and id.

use std::any::Any;
use std::hash::{BuildHasher, Hasher};

use foldhash::fast::RandomState;
use hashbrown::hash_table::{Entry, HashTable};

use super::dialect::{Mark, Parts, Place};
use super::id;
use crate::json::parse::{Node, same};
use crate::resource::Descriptor;
use crate::settings::WireDialect;

/// How many differing repeats of a resource are merged into it. Each is read again with every use.
const REPEATS: usize = 8;

/// Classic states a type once for many resources. Hashing a huge one for each would take quadratic time.
const TYPE_BYTES: usize = 1024;

#[derive(Debug, Default)]
pub(super) struct Index<'a> {
    table: HashTable<u32>,
    pub resources: Vec<Resource<'a>>,
    hasher: RandomState,
}

#[derive(Debug)]
pub(super) struct Resource<'a> {
    kind: &'a str,
    id: &'a str,
    pub parts: Parts,
    /// How many times it is being read, in the chain of resources that hold one another.
    pub open: u32,
    /// Whether its faults were reported.
    pub failed: bool,
    rare: Option<Box<Rare>>,
}

/// What most resources lack, kept apart so that the index of a large document stays small.
#[derive(Debug, Default)]
struct Rare {
    repeats: Vec<Parts>,
    shared: Vec<Shared>,
}

/// An `Rc` or `Arc` of a resource, and how many levels it holds: dropping it recurses through them all.
type Shared = (Box<dyn Any>, usize);

#[inline(always)]
fn hash(hasher: &RandomState, kind: &str, id: &str) -> u64 {
    let mut hasher = hasher.build_hasher();
    hasher.write(&kind.as_bytes()[..kind.len().min(TYPE_BYTES)]);
    hasher.write(id.as_bytes());
    hasher.finish()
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

impl<'a> Index<'a> {
    pub(super) fn new(
        dialect: WireDialect,
        data: Place<'a>,
        included: Option<Node<'a>>,
        target: &'static Descriptor,
    ) -> Self {
        let count = estimate(data.node) + included.map_or(0, estimate);
        let mut index = Self {
            table: HashTable::with_capacity(count),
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

    /// Only the descriptors tell an embedded resource from an attribute. It recurses as deeply as the JSON does.
    fn add_with_embedded(&mut self, dialect: WireDialect, place: Place<'a>, target: &'static Descriptor) {
        let parts = dialect.parts(place);
        if !parts.has_content {
            return;
        }
        let kind = parts.kind.on(place.node).and_then(Node::text).unwrap_or(target.name);
        if dialect != WireDialect::JsonApi
            && let Some(descriptor) = target.structs().find(|it| it.name == kind)
            && let Some(relationships) = parts.relationships.on(place.node)
        {
            self.add(place.node, kind, parts);
            for (_, field, relationship) in descriptor.relationships() {
                let linkage = relationships.get(field.name).and_then(|value| dialect.linkage(value));
                for place in linkage.into_iter().flat_map(Place::each) {
                    self.add_with_embedded(dialect, place, (relationship.target)());
                }
            }
        } else {
            self.add(place.node, kind, parts);
        }
    }

    #[inline]
    fn add_included(&mut self, node: Node<'a>, parts: Parts) {
        let kind = parts.kind.on(node).and_then(Node::text);
        if let Some(number) = kind.and_then(|kind| self.add(node, kind, parts)) {
            self.add_repeat(node, number, parts);
        }
    }

    #[cold]
    fn add_repeat(&mut self, node: Node<'a>, number: usize, parts: Parts) {
        let text = node.raw();
        // The spans keep a tiny repeat from costing as much as a huge first copy.
        let equal = |known: Mark| {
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
    #[inline]
    fn add(&mut self, node: Node<'a>, kind: &'a str, parts: Parts) -> Option<usize> {
        let id = id::text(parts.id.on(node)?).filter(|_| kind.len() <= TYPE_BYTES)?;
        let Self {
            table,
            resources,
            hasher,
            ..
        } = self;
        let is = |&known: &u32| resources[known as usize].is(kind, id);
        let rehash = |&known: &u32| hash(hasher, resources[known as usize].kind, resources[known as usize].id);
        match table.entry(hash(hasher, kind, id), is, rehash) {
            Entry::Occupied(known) => Some(*known.get() as usize),
            Entry::Vacant(free) => {
                free.insert(resources.len() as u32);
                resources.push(Resource {
                    kind,
                    id,
                    parts,
                    open: 0,
                    failed: false,
                    rare: None,
                });
                None
            }
        }
    }

    #[inline(always)]
    pub(super) fn find(&self, kind: &str, id: &str) -> Option<usize> {
        for &number in self.table.iter_hash(hash(&self.hasher, kind, id)) {
            if self.resources[number as usize].is(kind, id) {
                return Some(number as usize);
            }
        }
        None
    }
}

impl Resource<'_> {
    /// Its other copies.
    #[inline]
    pub(super) fn repeats(&self) -> &[Parts] {
        self.rare.as_ref().map_or(&[], |rare| &rare.repeats)
    }

    /// The latest `P` that was built of it, and the levels that it holds.
    #[inline]
    pub(super) fn shared<P: 'static>(&self) -> Option<(&P, usize)> {
        self.rare
            .as_ref()?
            .shared
            .iter()
            .rev()
            .find_map(|(value, height)| Some((value.downcast_ref()?, *height)))
    }

    pub(super) fn share(&mut self, shared: Shared) {
        self.rare.get_or_insert_default().shared.push(shared);
    }

    #[inline(always)]
    fn is(&self, kind: &str, id: &str) -> bool {
        same(self.id.as_bytes(), id.as_bytes()) && same(self.kind.as_bytes(), kind.as_bytes())
    }
}
