//! The types that primary data and linkage can be read into.

use std::cell::OnceCell;
use std::collections::{BTreeSet, HashSet, VecDeque};
use std::hash::{BuildHasher, Hash};
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::{Arc, OnceLock};

use crate::error::Error;
use crate::json::parse::JsonKind;
use crate::model::Data;
use crate::read::dialect::Place;
use crate::read::reader::Reader;
use crate::read::value::ParseId;
use crate::resource::{Descriptor, Lazy, Purpose, Ref};

/// A resource that can be read from a response.
///
/// Only [`#[derive(FromResource)]`](derive@crate::FromResource) implements it. `Box`, `Rc` and `Arc` pass it on.
///
/// ```
/// use resourceful::FromResource;
///
/// fn first<T: FromResource>(body: &[u8]) -> resourceful::Result<Option<T>> {
///     Ok(resourceful::from_slice::<Vec<T>>(body)?.into_iter().next())
/// }
///
/// #[derive(FromResource)]
/// #[resource(type = "tags", client)]
/// struct Tag { id: u32 }
///
/// assert_eq!(first::<Tag>(br#"{"data": [{"type": "tags", "id": "7"}]}"#)?.map(|tag| tag.id), Some(7));
/// # Ok::<(), resourceful::Error>(())
/// ```
#[diagnostic::on_unimplemented(message = "`{Self}` cannot be read", note = "put `#[derive(FromResource)]` on it")]
pub trait FromResource: Read + ParseId {}

impl<T: FromResource> FromResource for Box<T> {}
impl<T: FromResource + 'static> FromResource for Rc<T> {}
impl<T: FromResource + 'static> FromResource for Arc<T> {}

/// Why a relationship has no linkage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Absence {
    /// A request does not have it.
    NotSent,
    /// A response does not have it.
    LeftOut,
    /// A response has only its links or meta.
    NotFetched,
}

/// What a shape holds, as far as its wrappers need to know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Holds {
    pub(in crate::read) many: bool,
    /// Whether an identifier is enough.
    by_id: bool,
    /// Whether it is the resource itself, and so can be shared.
    direct: bool,
    /// Whether it is an enum that takes any type.
    any_type: bool,
    /// Whether it can say that it was not fetched, or not sent.
    pub(super) lazy: bool,
}

impl Holds {
    const RESOURCE: Self = Self {
        many: false,
        by_id: false,
        direct: true,
        any_type: false,
        lazy: false,
    };
    /// An enum with an `other` variant.
    pub const ANY_TYPE: Self = Self {
        any_type: true,
        ..Self::RESOURCE
    };
    const ID: Self = Self {
        many: false,
        by_id: true,
        direct: false,
        any_type: false,
        lazy: false,
    };

    const fn same(self) -> Self {
        self
    }

    pub(super) const fn wrapped(self) -> Self {
        Self {
            direct: false,
            lazy: false,
            ..self
        }
    }

    const fn deferred(self) -> Self {
        Self {
            lazy: true,
            ..self.wrapped()
        }
    }

    const fn listed(self) -> Self {
        Self {
            many: true,
            ..self.wrapped()
        }
    }
}

/// A resource or an input, or any nesting of owning wrappers around one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read from a document",
    label = "does not own resources that can be read",
    note = "put `#[derive(FromResource)]` on the resource, and hold it by value, not by reference",
    note = "if the field holds ids, say whose: `#[resource(relationship = Type)]`"
)]
#[doc(hidden)]
pub trait Read: Sized {
    const HOLDS: Holds = Holds::RESOURCE;
    /// `None` for what is read from a response.
    const PURPOSE: Option<Purpose> = None;

    fn target() -> &'static Descriptor;

    fn read<'a>(reader: &mut Reader<'a>, place: Place<'a>) -> Option<Self>;

    /// The value that says that there was no linkage, if the type has one.
    fn absent(_: Absence) -> Option<Self> {
        None
    }
}

/// `T`'s id, or any nesting of owning wrappers around it.
///
/// An id could itself be an `Option` or a `Box`, so the impl for the id would overlap with those for the wrappers.
/// `Depth` counts the wrappers, which keeps the impls apart. The compiler infers it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read as ids of `{T}`",
    label = "expected the type of the id field of `{T}`, or an `Option` or collection of it, with no references"
)]
pub trait ReadKeys<T, Depth>: Sized {
    const HOLDS: Holds;

    fn target() -> &'static Descriptor;

    fn read<'a>(reader: &mut Reader<'a>, place: Place<'a>) -> Option<Self>;

    fn absent(_: Absence) -> Option<Self> {
        None
    }
}

/// The depth of an id with no wrapper.
#[derive(Debug)]
pub struct BareId;

/// The depth of an id with one more wrapper than `Depth`.
#[derive(Debug)]
pub struct WrappedId<Depth>(PhantomData<Depth>);

#[diagnostic::do_not_recommend]
impl<I, T: ParseId<Id = I>> ReadKeys<T, BareId> for I {
    const HOLDS: Holds = Holds::ID;

    fn target() -> &'static Descriptor {
        T::descriptor()
    }

    #[inline]
    fn read<'a>(reader: &mut Reader<'a>, place: Place<'a>) -> Option<Self> {
        reader.key::<T>(place)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Read + ParseId> Read for Ref<T> {
    const HOLDS: Holds = Holds::ID;

    fn target() -> &'static Descriptor {
        T::descriptor()
    }

    #[inline]
    fn read<'a>(reader: &mut Reader<'a>, place: Place<'a>) -> Option<Self> {
        if T::HOLDS.any_type && reader.unknown_type(place, T::descriptor()).is_some() {
            // An id must be of a type that the enum lists, so only its `other` variant can hold this.
            T::read(reader, place).map(Self::new)
        } else if reader.can_load(place, T::descriptor()) {
            reader.optional(place, T::read).map(Self::new)
        } else {
            reader.key::<T>(place).map(Self::Id)
        }
    }
}

#[diagnostic::do_not_recommend]
impl<S: Read> Read for Data<S> {
    const HOLDS: Holds = S::HOLDS.listed();
    const PURPOSE: Option<Purpose> = S::PURPOSE;

    fn target() -> &'static Descriptor {
        S::target()
    }

    fn read<'a>(reader: &mut Reader<'a>, place: Place<'a>) -> Option<Self> {
        match place.node.kind() {
            JsonKind::Array => reader.many(place, S::read).map(Self::Many),
            JsonKind::Null if S::PURPOSE.is_none() => Some(Self::Null),
            _ => S::read(reader, place).map(Self::One),
        }
    }
}

/// Implements [`Read`] and [`ReadKeys`] for a wrapper around `S`. It takes the bounds on `S`, any other generics, the
/// wrapper, the method of [`Holds`] that describes it, and the bodies of `read` and `absent`.
macro_rules! wrapper {
    ([$($bounds:tt)*] [$($generics:tt)*] $outer:ty, $effect:ident,
        |$reader:ident, $place:ident| $read:expr, |$absence:ident| $absent:expr) => {
        #[diagnostic::do_not_recommend]
        impl<S: Read + $($bounds)*, $($generics)*> Read for $outer {
            const PURPOSE: Option<Purpose> = S::PURPOSE;
            wrapper!(@items $effect, |$reader, $place| $read, |$absence| $absent);
        }

        #[diagnostic::do_not_recommend]
        impl<T, D, S: ReadKeys<T, D> + $($bounds)*, $($generics)*> ReadKeys<T, WrappedId<D>> for $outer {
            wrapper!(@items $effect, |$reader, $place| $read, |$absence| $absent);
        }
    };
    (@items $effect:ident, |$reader:ident, $place:ident| $read:expr, |$absence:ident| $absent:expr) => {
        const HOLDS: Holds = S::HOLDS.$effect();

        fn target() -> &'static Descriptor {
            S::target()
        }

        #[inline]
        fn read<'a>($reader: &mut Reader<'a>, $place: Place<'a>) -> Option<Self> {
            $read
        }

        fn absent($absence: Absence) -> Option<Self> {
            $absent
        }
    };
}

wrapper!([] [] Box<S>, same, |reader, place| S::read(reader, place).map(Box::new), |absence| S::absent(absence).map(Box::new));

// `None` for a to-one says that it is empty, which is not known of one that was not fetched.
wrapper!([] [] Option<S>, wrapped,
|reader, place| if place.node.is_null() { Some(None) } else { S::read(reader, place).map(Some) },
|absence| match S::absent(absence) {
    Some(inner) if absence != Absence::NotSent => Some(Some(inner)),
    _ => (absence != Absence::NotFetched || S::HOLDS.many).then_some(None),
});

wrapper!([] [const N: usize] [S; N], listed,
    |reader, place| reader.many(place, S::read)?.try_into().ok().or_else(|| {
        reader.fail(place.node, Error::unprocessable(format!("This must be an array of exactly {N}.")))
    }),
    |_absence| None);

macro_rules! shared {
    ($($outer:ty),*) => {$(
        wrapper!(['static] [] $outer, same,
            |reader, place| {
                let read = |reader: &mut Reader<'a>, place| S::read(reader, place).map(Self::new);
                if S::HOLDS.direct { reader.shared(place, S::target(), read) } else { read(reader, place) }
            },
            |absence| S::absent(absence).map(Self::new));
    )*};
}

shared!(Rc<S>, Arc<S>);

macro_rules! collections {
    ($([$($bounds:tt)*] [$($generics:tt)*] $outer:ty),*) => {$(
        wrapper!([$($bounds)*] [$($generics)*] $outer, listed,
            |reader, place| reader.many(place, S::read).map(Self::from_iter),
            |absence| (absence == Absence::NotSent).then(|| Self::from_iter([])));
    )*};
}

collections!([] [] VecDeque<S>, [] [] Box<[S]>, [] [] Rc<[S]>, [] [] Arc<[S]>, [Ord] [] BTreeSet<S>,
    [Eq + Hash] [H: BuildHasher + Default] HashSet<S, H>);

wrapper!([] [] Vec<S>, listed, |reader, place| reader.many(place, S::read), |absence| (absence == Absence::NotSent).then(Vec::new));

macro_rules! lazy {
    ($($outer:ty),*) => {$(
        wrapper!([] [] $outer, deferred,
            |reader, place| if S::HOLDS.by_id {
                S::read(reader, place).map(Self::from)
            } else if S::HOLDS.any_type {
                reader.lazily_of_any_type(place, S::target(), S::HOLDS.many, S::read)
                    .map(|loaded| loaded.map_or_else(Self::default, Self::from))
            } else if reader.can_load(place, S::target()) {
                reader.optional(place, S::read).map(Self::from)
            } else {
                reader.pass_over(place, S::target(), S::HOLDS.many).map(|()| Self::default())
            },
            |_absence| Some(Self::default()));
    )*};
}

lazy!(Lazy<S>, OnceCell<S>, OnceLock<S>);
