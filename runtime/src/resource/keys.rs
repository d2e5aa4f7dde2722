//! The types that a `#[resource(relationship = Type)]` field can have.

#![allow(missing_docs, reason = "only generated code can name these")]

use std::cell::OnceCell;
use std::collections::{BTreeSet, HashSet, VecDeque};
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::{Arc, OnceLock};

use super::shape::{append, wrappers};
use super::{Cardinality, Descriptor, Handle, Id, Lazy, ResourceType};

/// `T`'s id, or any nesting of wrappers and collections around it.
///
/// The compiler infers `Depth`. Without it the impl for an id would overlap those for the wrappers,
/// since an id could be an `Option`. Only the impls bound `T`, so that a wrong one is reported once.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not hold ids of `{T}`",
    label = "expected the type of the id field of `{T}`, or an `Option` or collection of it",
    note = "`{T}` must have `#[derive(Resource)]`",
    note = "if the field holds the resources themselves, write `#[resource(relationship)]`"
)]
pub trait Keys<T, Depth> {
    const CARDINALITY: Cardinality;
    const TARGET: fn() -> &'static Descriptor;
    const DESCRIBED: (fn() -> &'static Descriptor, Cardinality) = (Self::TARGET, Self::CARDINALITY);

    /// Appends the linkage. Returns false if it was not fetched.
    fn linkage<'a>(&'a self, linkage: &mut Vec<Handle<'a>>) -> bool;
}

#[derive(Debug)]
pub struct Here;

/// A `str` that stands for a `String` id.
#[derive(Debug)]
pub struct Borrowed;

#[derive(Debug)]
pub struct Inside<Depth>(PhantomData<Depth>);

#[diagnostic::do_not_recommend]
impl<I, T: ResourceType<Id = I>> Keys<T, Here> for I {
    const CARDINALITY: Cardinality = Cardinality::ID;
    const TARGET: fn() -> &'static Descriptor = T::descriptor;

    #[inline]
    fn linkage<'a>(&'a self, linkage: &mut Vec<Handle<'a>>) -> bool {
        append(linkage, || T::handle_to(self))
    }
}

#[diagnostic::do_not_recommend]
impl<T: ResourceType<Id = String>> Keys<T, Borrowed> for str {
    const CARDINALITY: Cardinality = Cardinality::ID;
    const TARGET: fn() -> &'static Descriptor = T::descriptor;

    #[inline]
    fn linkage<'a>(&'a self, linkage: &mut Vec<Handle<'a>>) -> bool {
        append(linkage, || Handle::to(T::descriptor(), Id::Text(self)))
    }
}

macro_rules! keys {
    ([$($size:tt)*] [$($generics:tt)*] $outer:ty, [$($effect:tt)*], $ids:ty, |$this:ident, $linkage:ident| $body:expr) => {
        #[diagnostic::do_not_recommend]
        impl<T: ResourceType, D, S: Keys<T, D> + $($size)*, $($generics)*> Keys<T, Inside<D>> for $outer {
            const CARDINALITY: Cardinality = S::CARDINALITY $($effect)*;
            const TARGET: fn() -> &'static Descriptor = T::descriptor;

            #[inline]
            fn linkage<'a>(&'a self, $linkage: &mut Vec<Handle<'a>>) -> bool {
                let $this = self;
                $body
            }
        }
    };
}

wrappers!(keys, S::linkage);
