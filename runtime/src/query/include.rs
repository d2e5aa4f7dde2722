//! What a document holds: the include tree and the fieldsets.

use crate::resource::{Descriptor, Relationship};
use crate::settings::Settings;

/// The include tree. Place 0 is the primary data, and a place comes after its parent.
#[derive(Clone, Debug)]
pub(crate) struct Includes {
    pub places: Vec<Place>,
}

/// One step of an include path. 0 stands for "none" in `first_child` and `next_sibling`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place {
    /// The wire name of the relationship that leads here.
    pub name: &'static str,
    pub parent: usize,
    pub first_child: usize,
    pub next_sibling: usize,
    /// Whether it is a default include, which only the structs that ask for it follow.
    is_default: bool,
}

impl Place {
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
        places.push(Place::default());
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
        self.places.push(Place {
            name,
            parent,
            ..Place::default()
        });
        match last {
            Some(last) => self.places[last].next_sibling = place,
            None => self.places[parent].first_child = place,
        }
        place
    }

    pub(super) fn contains(&self, path: &str) -> bool {
        let child = |place, name| self.children(place).find(|&child| self.places[child].name == name);
        path.split('.').try_fold(0, child).is_some()
    }

    #[inline]
    pub(crate) fn children(&self, place: usize) -> impl Iterator<Item = usize> + '_ {
        let some = |place| (place != 0).then_some(place);
        std::iter::successors(some(self.places[place].first_child), move |&child| {
            some(self.places[child].next_sibling)
        })
    }

    /// The dotted path that leads to `place`.
    pub(crate) fn path(&self, place: usize) -> String {
        match self.places[place] {
            Place { parent: 0, name, .. } => name.to_owned(),
            Place { parent, name, .. } => format!("{}.{name}", self.path(parent)),
        }
    }
}
