//! What a document holds: the include tree and the fieldsets.

use crate::resource::{Descriptor, Relationship};
use crate::settings::Settings;

/// The include tree. Place 0 is the primary data, and a place comes after its parent.
#[derive(Clone, Debug)]
pub(crate) struct Includes {
    pub places: Vec<IncludeStep>,
}

/// One step of an include path. 0 stands for "none" in `first_child` and `next_sibling`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct IncludeStep {
    /// The wire name of the relationship that leads here.
    pub name: &'static str,
    pub parent: usize,
    pub first_child: usize,
    pub next_sibling: usize,
    /// Whether it is a default include, which only the structs that ask for it follow.
    is_default: bool,
}

impl IncludeStep {
    /// Whether a relationship that has this place's name leads here.
    #[inline]
    pub(crate) fn takes(&self, relationship: &Relationship) -> bool {
        !self.is_default || relationship.default_include
    }
}

/// One `fields[..]` parameter.
#[derive(Clone, Debug)]
pub(crate) struct Fieldset {
    pub scope: Scope,
    pub names: Vec<&'static str>,
    /// The names that are no field's, and so select entries of a flattened map.
    pub other_names: std::collections::BTreeSet<String>,
    /// The names as a bit for each field's index, if they were all found among the first 64 fields of one struct.
    bits: Option<(&'static Descriptor, u64)>,
}

impl Fieldset {
    pub(super) fn new(scope: Scope) -> Self {
        Self {
            scope,
            names: Vec::new(),
            other_names: Default::default(),
            bits: None,
        }
    }

    /// Adds the field that has this index in `owner`.
    pub(super) fn add(&mut self, owner: &'static Descriptor, index: usize) {
        let name = owner.field(index).name;
        if self.names.contains(&name) {
            return;
        }
        let earlier = if self.names.is_empty() {
            Some(0)
        } else {
            self.bits_in(owner)
        };
        self.bits = earlier
            .filter(|_| index < 64)
            .map(|earlier| (owner, earlier | 1 << index));
        self.names.push(name);
    }

    /// Which of the struct's fields it names, if that is known without comparing names.
    #[inline]
    pub(crate) fn bits_in(&self, descriptor: &Descriptor) -> Option<u64> {
        let (owner, bits) = self.bits?;
        std::ptr::eq(owner, descriptor).then_some(bits)
    }
}

/// Which resources a fieldset applies to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    Type(&'static str),
    /// In the Flat dialect: those embedded by a relationship of this name. A type of the name wins.
    Relationship(&'static str),
}

impl Includes {
    /// A tree that includes nothing.
    pub(crate) fn new() -> Self {
        let mut places = Vec::with_capacity(8);
        places.push(IncludeStep::default());
        Self { places }
    }

    /// The relationships of `descriptor` that are marked `include` and not hidden. `None` if there are none.
    pub(crate) fn defaults(descriptor: &'static Descriptor, settings: &Settings) -> Option<Self> {
        let mut includes = None;
        for owner in descriptor.structs() {
            for (_, field, relationship) in owner.relationships() {
                if relationship.default_include && super::path::is_visible(settings, owner, field) {
                    let tree = includes.get_or_insert_with(Self::new);
                    let place = tree.insert(0, field.name);
                    tree.places[place].is_default = true;
                }
            }
        }
        includes
    }

    /// The child of `parent` that has this name, which is added if it is new.
    pub(crate) fn insert(&mut self, parent: usize, name: &'static str) -> usize {
        let mut last = None;
        for child in self.children(parent) {
            if self.places[child].name == name {
                return child;
            }
            last = Some(child);
        }
        let place = self.places.len();
        self.places.push(IncludeStep {
            name,
            parent,
            ..IncludeStep::default()
        });
        match last {
            Some(last) => self.places[last].next_sibling = place,
            None => self.places[parent].first_child = place,
        }
        place
    }

    pub(super) fn contains(&self, path: &str) -> bool {
        self.place(path).is_some()
    }

    /// The place that a dotted path leads to.
    pub(crate) fn place(&self, path: &str) -> Option<usize> {
        let child = |place, name| self.children(place).find(|&child| self.places[child].name == name);
        path.split('.').try_fold(0, child)
    }

    #[inline]
    pub(crate) fn children(&self, place: usize) -> impl Iterator<Item = usize> + '_ {
        let some = |place| (place != 0).then_some(place);
        std::iter::successors(some(self.places[place].first_child), move |&child| {
            some(self.places[child].next_sibling)
        })
    }

    /// The places other than the root, level by level. In one level, the path that was named first comes first.
    pub(crate) fn by_depth(&self) -> Vec<usize> {
        let mut places: Vec<_> = (1..self.places.len()).collect();
        places.sort_by_cached_key(|&place| self.depth_of(place));
        places
    }

    /// How many steps lead to a place.
    pub(crate) fn depth_of(&self, place: usize) -> usize {
        let way_up = std::iter::successors(Some(place), |&at| Some(self.places[at].parent));
        way_up.take_while(|&at| at != 0).count()
    }

    /// The steps of the longest path.
    pub(crate) fn depth(&self) -> usize {
        (0..self.places.len())
            .map(|place| self.depth_of(place))
            .max()
            .unwrap_or(0)
    }

    /// The same places, of which no path goes on past this depth.
    pub(crate) fn down_to(&self, depth: usize) -> Self {
        let mut tree = self.clone();
        for place in (0..self.places.len()).filter(|&place| self.depth_of(place) >= depth) {
            tree.places[place].first_child = 0;
        }
        tree
    }

    /// The dotted path that leads to `place`.
    pub(crate) fn path(&self, place: usize) -> String {
        match self.places[place] {
            IncludeStep { parent: 0, name, .. } => name.to_owned(),
            IncludeStep { parent, name, .. } => format!("{}.{name}", self.path(parent)),
        }
    }
}
