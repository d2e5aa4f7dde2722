//! A request's query string, parsed and checked against a type.

use std::marker::PhantomData;
use std::sync::Arc;

use crate::resource::Descriptor;
use crate::settings::Settings;

/// A request's query, checked against `T`.
#[derive(Debug)]
pub struct Query<T> {
    pub(crate) parsed: Parsed,
    resource: PhantomData<fn() -> T>,
}

/// A query without its Rust type.
#[derive(Clone, Debug)]
pub(crate) struct Parsed {
    pub settings: Arc<Settings>,
    pub descriptor: &'static Descriptor,
    /// `None` if the request has no `include`.
    pub includes: Option<Includes>,
    pub fieldsets: Vec<Fieldset>,
}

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

/// What a writer says about the page that it writes.
#[derive(Clone, Debug, Default)]
pub(crate) struct PageLinks {
    pub first: String,
    pub prev: Option<String>,
    pub next: Option<String>,
    /// `None` if it is not known.
    pub last: Option<String>,
    pub size: u64,
    /// Rows in all pages, if they were counted.
    pub total: Option<u64>,
    pub total_pages: Option<u64>,
    /// Whether the cursor-pagination profile applies.
    pub cursors: bool,
    pub range_truncated: bool,
}

impl Includes {
    /// The relationships of `descriptor` that are marked `include` and not hidden. `None` if there are none.
    pub(crate) fn defaults(_descriptor: &'static Descriptor, _settings: &Settings) -> Option<Self> {
        unimplemented!()
    }

    #[inline]
    pub(crate) fn children(&self, place: usize) -> impl Iterator<Item = usize> + '_ {
        let some = |place| (place != 0).then_some(place);
        std::iter::successors(some(self.places[place].first_child), move |&child| some(self.places[child].next_sibling))
    }

    /// The dotted path that leads to `place`.
    pub(crate) fn path(&self, place: usize) -> String {
        match self.places[place] {
            Place { parent: 0, name, .. } => name.to_owned(),
            Place { parent, name, .. } => format!("{}.{name}", self.path(parent)),
        }
    }
}
