//! Relationship values that may not be loaded.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::rc::Rc;
use std::sync::Arc;

use super::ResourceType;

/// A resource whose every value has an id, which [`Ref::id`] needs.
///
/// The derives implement it, except for a `client` type whose id is optional or left out, and an enum with an `other`
/// variant. References, `Box`, `Rc` and `Arc` pass it on.
///
/// ```
/// use resourceful::{HasId, Ref};
///
/// fn ids<T: HasId<Id = u64>>(related: &[Ref<T>]) -> Vec<u64> {
///     related.iter().map(Ref::id).collect()
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "not every `{Self}` has an id",
    label = "its id is optional or left out, or it has an `other` variant",
    note = "match on `Ref::Id` and `Ref::Loaded` instead"
)]
pub trait HasId: ResourceType {
    /// Lends the id. An enum has none stored, and makes one for the call.
    #[doc(hidden)]
    fn __with_id<R>(&self, read: impl FnOnce(&Self::Id) -> R) -> R;
}

macro_rules! pass_on {
    ($($outer:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: HasId> HasId for $outer {
            fn __with_id<R>(&self, read: impl FnOnce(&T::Id) -> R) -> R {
                T::__with_id(self, read)
            }
        }
    )*};
}

pass_on!(&T, Box<T>, Rc<T>, Arc<T>);

/// A related resource, or only its id.
///
/// Both are written as the same linkage. Including an id needs the value to be side-loaded.
/// To serde it is an enum like any other: `{"Id": 2}`, or `{"Loaded": {…}}`.
///
/// ```
/// use resourceful::{Document, Ref, Resource};
///
/// #[derive(Resource)]
/// #[resource(type = "people")]
/// struct Person {
///     id: u64,
///     #[resource(relationship)]
///     mentor: Option<Ref<Person>>,
/// }
///
/// let ada = Person { id: 1, mentor: Some(Ref::Id(2)) };
/// assert_eq!(
///     Document::one(&ada).to_string()?,
///     r#"{"data":{"type":"people","id":"1","relationships":{"mentor":{"data":{"type":"people","id":"2"}}}}}"#
/// );
/// # Ok::<(), resourceful::Error>(())
/// ```
pub enum Ref<T: ResourceType> {
    /// Only the id is known.
    Id(T::Id),
    /// The resource, boxed so that a type can refer to itself.
    Loaded(Box<T>),
}

impl<T: ResourceType> Ref<T> {
    /// Holds `resource`.
    pub fn new(resource: T) -> Self {
        Self::Loaded(Box::new(resource))
    }

    /// The resource, if it is loaded.
    pub fn get(&self) -> Option<&T> {
        match self {
            Self::Id(_) => None,
            Self::Loaded(resource) => Some(resource),
        }
    }

    /// The id, whether or not the resource is loaded.
    ///
    /// ```
    /// use resourceful::{Ref, Resource};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "people")]
    /// struct Person { id: u64 }
    ///
    /// assert_eq!(Ref::<Person>::Id(2).id(), 2);
    /// assert_eq!(Ref::new(Person { id: 2 }).id(), 2);
    /// ```
    pub fn id(&self) -> T::Id
    where
        T: HasId<Id: Clone>,
    {
        match self {
            Self::Id(id) => id.clone(),
            Self::Loaded(resource) => resource.__with_id(Clone::clone),
        }
    }

    /// What is compared. Ids come before loaded resources.
    fn parts(&self) -> (Option<&T>, Option<&T::Id>) {
        (self.get(), if let Self::Id(id) = self { Some(id) } else { None })
    }
}

impl<T: ResourceType<Id: Clone> + Clone> Clone for Ref<T> {
    fn clone(&self) -> Self {
        match self {
            Self::Id(id) => Self::Id(id.clone()),
            Self::Loaded(resource) => Self::Loaded(resource.clone()),
        }
    }
}

impl<T: ResourceType<Id: fmt::Debug> + fmt::Debug> fmt::Debug for Ref<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Id(id) => f.debug_tuple("Id").field(id).finish(),
            Self::Loaded(resource) => f.debug_tuple("Loaded").field(resource).finish(),
        }
    }
}

impl<T: ResourceType<Id: PartialEq> + PartialEq> PartialEq for Ref<T> {
    fn eq(&self, other: &Self) -> bool {
        self.parts() == other.parts()
    }
}

impl<T: ResourceType<Id: Eq> + Eq> Eq for Ref<T> {}

impl<T: ResourceType<Id: PartialOrd> + PartialOrd> PartialOrd for Ref<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.parts().partial_cmp(&other.parts())
    }
}

impl<T: ResourceType<Id: Ord> + Ord> Ord for Ref<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.parts().cmp(&other.parts())
    }
}

impl<T: ResourceType<Id: Hash> + Hash> Hash for Ref<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.parts().hash(state);
    }
}

/// A relationship that may not have been fetched.
///
/// One that was not writes no `data`, so a client cannot mistake it for an empty one. If it has no
/// links or meta either, it is left out. To serde it is an enum like any other: `"NotFetched"`, or
/// `{"Fetched": […]}`.
///
/// ```
/// use resourceful::{Document, Lazy, Resource};
///
/// #[derive(Resource)]
/// #[resource(type = "people")]
/// struct Person {
///     id: u64,
///     #[resource(relationship)]
///     friends: Lazy<Vec<Person>>,
/// }
///
/// let ada = Person { id: 1, friends: Lazy::NotFetched };
/// assert_eq!(Document::one(&ada).to_string()?, r#"{"data":{"type":"people","id":"1"}}"#);
/// # Ok::<(), resourceful::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Lazy<T> {
    /// Nothing is known about it.
    #[default]
    NotFetched,
    /// Its value, which may be empty.
    Fetched(T),
}

impl<T> Lazy<T> {
    /// The value, if it was fetched.
    pub fn get(&self) -> Option<&T> {
        match self {
            Self::NotFetched => None,
            Self::Fetched(value) => Some(value),
        }
    }
}

impl<T> From<T> for Lazy<T> {
    fn from(value: T) -> Self {
        Self::Fetched(value)
    }
}
