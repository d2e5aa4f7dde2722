//! The types that a `#[resource(relationship)]` field can have.

use std::cell::OnceCell;
use std::collections::{BTreeSet, HashSet, VecDeque};
use std::rc::Rc;
use std::sync::{Arc, OnceLock};

use super::{Cardinality, Descriptor, Handle, Lazy, Ref, Resource, ResourceType};

/// A resource, or any nesting of the wrappers and collections that a relationship can hold them in.
///
/// The derives and this crate implement it; a program cannot.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a relationship, because it does not hold resources",
    label = "not a resource, or a collection of them",
    note = "put `#[derive(Resource)]` on the related type",
    note = "if the field holds ids, say whose: `#[resource(relationship = Type)]`"
)]
pub trait Shape {
    /// The resource inside.
    type Target: ResourceType;

    /// The relationship as ids: an id, an `Option` of one, or a `Vec`. Create and patch types hold this.
    type Ids;

    #[doc(hidden)]
    const CARDINALITY: Cardinality = Cardinality::ONE;

    #[doc(hidden)]
    const DESCRIBED: (fn() -> &'static Descriptor, Cardinality) = (Self::Target::descriptor, Self::CARDINALITY);
}

/// A [`Shape`] whose resources can be written.
///
/// The derive and this crate implement it; a program cannot.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not hold resources that can be written",
    label = "not written",
    note = "put `#[derive(Resource)]` on the related type, and take `#[resource(client)]` off it"
)]
pub trait Related: Shape {
    /// Appends the linkage. Returns false if it was not fetched.
    #[doc(hidden)]
    fn __linkage<'a>(&'a self, linkage: &mut Vec<Handle<'a>>) -> bool;
}

/// The linkage of a resource by itself.
#[inline]
pub fn one<'a, T: Resource>(resource: &'a T, linkage: &mut Vec<Handle<'a>>) -> bool {
    append(linkage, || resource.__handle())
}

/// The linkage of a field with `skip_serializing_if`. One that is skipped may still not have been fetched.
#[inline]
pub fn unless<'a>(
    is_skipped: bool,
    linkage: &mut Vec<Handle<'a>>,
    append: impl FnOnce(&mut Vec<Handle<'a>>) -> bool,
) -> bool {
    let start = linkage.len();
    let fetched = append(linkage);
    if is_skipped {
        linkage.truncate(start);
    }
    fetched
}

/// Makes the handle in its place. `push` would make it on the stack and copy it at once, in wider
/// words than it was stored in, which stalls the processor for longer than all the rest takes.
#[inline]
pub(super) fn append<'a>(linkage: &mut Vec<Handle<'a>>, handle: impl FnOnce() -> Handle<'a>) -> bool {
    #[cold]
    #[inline(never)]
    fn grow(linkage: &mut Vec<Handle<'_>>) {
        linkage.reserve(16);
    }

    while linkage.len() == linkage.capacity() {
        grow(linkage);
    }
    linkage.push(handle());
    true
}

/// Appends the linkage of all items. One that was not fetched makes the whole unknown.
#[inline]
pub(super) fn all<'a, T: 'a>(
    items: impl IntoIterator<Item = &'a T>,
    linkage: &mut Vec<Handle<'a>>,
    append: impl Fn(&'a T, &mut Vec<Handle<'a>>) -> bool,
) -> bool {
    let start = linkage.len();
    let mut items = items.into_iter();
    linkage.reserve(items.size_hint().0);
    let fetched = items.all(|item| append(item, linkage));
    if !fetched {
        linkage.truncate(start);
    }
    fetched
}

/// Calls `$implement!` for each wrapper, with its extra generics, its effect on the cardinality,
/// its ids, and how its linkage follows from `$inner`, the linkage of what it wraps.
macro_rules! wrappers {
    ($implement:ident, $inner:expr) => {
        wrappers!(@same $implement, $inner; &S, Box<S>, Rc<S>, Arc<S>);
        wrappers!(@many $implement, $inner;
            [] [S], [const N: usize] [S; N], [] Vec<S>, [] VecDeque<S>, [] BTreeSet<S>, [H] HashSet<S, H>);
        wrappers!(@lazy $implement, $inner; Lazy<S>, OnceCell<S>, OnceLock<S>);
        $implement!([Sized] [] Option<S>, [.nullable()], Option<S::Ids>,
            |this, linkage| this.as_ref().is_none_or(|value| $inner(value, linkage)));
    };
    (@same $implement:ident, $inner:expr; $($outer:ty),*) => {$(
        $implement!([?Sized] [] $outer, [], S::Ids, |this, linkage| $inner(this, linkage));
    )*};
    (@many $implement:ident, $inner:expr; $([$($generics:tt)*] $outer:ty),*) => {$(
        $implement!([Sized] [$($generics)*] $outer, [.many()], Vec<<S::Target as ResourceType>::Id>,
            |this, linkage| super::shape::all(this, linkage, $inner));
    )*};
    (@lazy $implement:ident, $inner:expr; $($outer:ty),*) => {$(
        $implement!([Sized] [] $outer, [.lazy()], S::Ids,
            |this, linkage| this.get().is_some_and(|value| $inner(value, linkage)));
    )*};
}
pub(super) use wrappers;

macro_rules! held {
    ([$($size:tt)*] [$($generics:tt)*] $outer:ty, [$($effect:tt)*], $ids:ty, |$this:ident, $linkage:ident| $body:expr) => {
        #[diagnostic::do_not_recommend]
        impl<S: Shape + $($size)*, $($generics)*> Shape for $outer {
            type Target = S::Target;
            type Ids = $ids;
            const CARDINALITY: Cardinality = S::CARDINALITY $($effect)*;
        }

        #[diagnostic::do_not_recommend]
        impl<S: Related + $($size)*, $($generics)*> Related for $outer {
            #[inline]
            fn __linkage<'a>(&'a self, $linkage: &mut Vec<Handle<'a>>) -> bool {
                let $this = self;
                $body
            }
        }
    };
}

wrappers!(held, S::__linkage);

#[diagnostic::do_not_recommend]
impl<T: ResourceType> Shape for Ref<T> {
    type Target = T::Target;
    type Ids = T::Id;
    const CARDINALITY: Cardinality = Cardinality::ID;
}

#[diagnostic::do_not_recommend]
impl<T: Resource> Related for Ref<T> {
    #[inline]
    fn __linkage<'a>(&'a self, linkage: &mut Vec<Handle<'a>>) -> bool {
        append(linkage, || match self {
            Self::Id(id) => T::handle_to(id),
            Self::Loaded(resource) => resource.__handle(),
        })
    }
}
