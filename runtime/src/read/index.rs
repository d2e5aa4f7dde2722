//! The resources of a response, by type and id.

use std::borrow::Cow;
use std::hash::{BuildHasher, Hasher};

use foldhash::fast::RandomState;
use hashbrown::hash_table::{Entry, HashTable};

use super::dialect::{Mark, Parts, Place};
use super::id;
use crate::json::parse::Node;
use crate::resource::Descriptor;
use crate::settings::Dialect;

/// How many differing repeats of a resource are merged into it. Each is read again with every use.
const REPEATS: usize = 8;

#[derive(Debug, Default)]
pub(super) struct Index<'a> {
    table: HashTable<u32>,
    pub resources: Vec<Resource<'a>>,
    /// Each with the number of the repeat before it.
    repeats: Vec<(Parts, Option<u32>)>,
    hasher: RandomState,
}

#[derive(Debug)]
pub(super) struct Resource<'a> {
    kind: Cow<'a, str>,
    id: Cow<'a, str>,
    pub parts: Parts,
    last_repeat: Option<u32>,
    /// How many times it is being read, in the chain of resources that hold one another.
    pub open: u32,
    /// Whether its faults were reported.
    pub failed: bool,
}

#[inline]
fn hash(hasher: &RandomState, kind: &str, id: &str) -> u64 {
    let mut hasher = hasher.build_hasher();
    hasher.write(kind.as_bytes());
    hasher.write(id.as_bytes());
    hasher.finish()
}

impl<'a> Index<'a> {
    pub(super) fn new(
        dialect: Dialect,
        data: Place<'a>,
        included: Option<Node<'a>>,
        target: &'static Descriptor,
    ) -> Self {
        let count = data.each().count() + included.map_or(0, |included| included.items().count());
        // An array of tiny items must not reserve far more than its own size.
        let count = count.min((data.node.span() + included.map_or(0, Node::span)) / 16);
        let mut index =
            Self { table: HashTable::with_capacity(count), resources: Vec::with_capacity(count), ..Self::default() };
        data.each().for_each(|place| index.add_with_embedded(dialect, place, target));
        if let Some(included) = included {
            dialect.included(included, |place| index.add_included(place.node, dialect.parts(place)));
        }
        index
    }

    /// Only the descriptors tell an embedded resource from an attribute. It recurses as deeply as the JSON does.
    fn add_with_embedded(&mut self, dialect: Dialect, place: Place<'a>, target: &'static Descriptor) {
        let parts = dialect.parts(place);
        if !parts.has_content {
            return;
        }
        let kind = parts.kind.on(place.node).and_then(Node::as_str).unwrap_or(Cow::Borrowed(target.name));
        if dialect != Dialect::JsonApi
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
        let kind = parts.kind.on(node).and_then(Node::as_str);
        if let Some(number) = kind.and_then(|kind| self.add(node, kind, parts)) {
            self.add_repeat(node, number, parts);
        }
    }

    #[cold]
    fn add_repeat(&mut self, node: Node<'a>, number: usize, parts: Parts) {
        let text = node.raw();
        // The spans keep a tiny repeat from costing as much as a huge first copy.
        let same =
            |known: Mark| known.on(node).is_some_and(|known| known.span() <= 2 * text.len() && known.raw() == text);
        let known = || self.repeats(number).chain([&self.resources[number].parts]);
        if known().count() <= REPEATS && !known().any(|known| same(known.whole)) {
            let before = self.resources[number].last_repeat.replace(self.repeats.len() as u32);
            self.repeats.push((parts, before));
        }
    }

    /// Gives the resource's number if it was already there. One that has no id is left out.
    #[inline]
    fn add(&mut self, node: Node<'a>, kind: Cow<'a, str>, parts: Parts) -> Option<usize> {
        let id = id::text(parts.id.on(node)?)?;
        let Self { table, resources, hasher, .. } = self;
        let same = |&known: &u32| resources[known as usize].is(&kind, &id);
        let rehash = |&known: &u32| hash(hasher, &resources[known as usize].kind, &resources[known as usize].id);
        match table.entry(hash(hasher, &kind, &id), same, rehash) {
            Entry::Occupied(known) => Some(*known.get() as usize),
            Entry::Vacant(free) => {
                free.insert(resources.len() as u32);
                resources.push(Resource { kind, id, parts, last_repeat: None, open: 0, failed: false });
                None
            }
        }
    }

    #[inline]
    pub(super) fn find(&self, kind: &str, id: &str) -> Option<usize> {
        let same = |&known: &u32| self.resources[known as usize].is(kind, id);
        self.table.find(hash(&self.hasher, kind, id), same).map(|&number| number as usize)
    }

    /// The other copies of a resource, last first.
    #[inline]
    pub(super) fn repeats(&self, number: usize) -> impl Iterator<Item = &Parts> {
        let at = |repeat: Option<u32>| repeat.map(|repeat| &self.repeats[repeat as usize]);
        std::iter::successors(at(self.resources[number].last_repeat), move |repeat| at(repeat.1))
            .map(|repeat| &repeat.0)
    }
}

impl Resource<'_> {
    #[inline]
    fn is(&self, kind: &str, id: &str) -> bool {
        self.id == id && self.kind == kind
    }
}
