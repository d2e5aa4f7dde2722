//! A resource's id, in the cheapest form that its type allows.
#![allow(missing_docs, reason = "only generated code names what has none")]

use std::borrow::Cow;
use std::fmt::{self, Display};
use std::rc::Rc;
use std::sync::Arc;

use super::{Descriptor, Handle, ResourceType};
use crate::json::UuidBytes;

/// An id. On the wire it is always its text, so `Number(1)` and `Text("1")` are one id.
#[derive(Clone, Copy)]
pub enum Id<'a> {
    Number(u64),
    Uuid(UuidBytes),
    Text(&'a str),
    Other(&'a dyn Display),
}

impl Display for Id<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => Display::fmt(number, f),
            Self::Uuid(uuid) => Display::fmt(uuid, f),
            Self::Text(text) => f.write_str(text),
            Self::Other(id) => id.fmt(f),
        }
    }
}

impl fmt::Debug for Id<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Id({self})")
    }
}

/// `IdOf(&id).get()` takes the inherent method for integers, UUIDs and strings, and [`DisplayId`] for the rest.
#[derive(Debug)]
pub struct IdOf<'a, T>(pub &'a T);

impl<'a, T: Direct> IdOf<'a, T> {
    #[inline]
    pub fn get(self) -> Id<'a> {
        self.0.id()
    }
}

pub trait DisplayId<'a, T> {
    fn get(self) -> Id<'a>
    where
        T: IdText;
}

impl<'a, T> DisplayId<'a, T> for IdOf<'a, T> {
    #[inline]
    fn get(self) -> Id<'a>
    where
        T: IdText,
    {
        Id::Other(self.0.text())
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be an id, because it does not implement `Display`",
    label = "an id is written as a string",
    note = "implement `Display` for it, or mark another field with `#[resource(id)]`",
    note = "an id is never an `Option`: `#[resource(create = Name)]` gives a type for a resource that has none yet"
)]
pub trait IdText {
    fn text(&self) -> &dyn Display;
}

#[diagnostic::do_not_recommend]
impl<T: Display> IdText for T {
    fn text(&self) -> &dyn Display {
        self
    }
}

/// Ids that need no `fmt`.
pub trait Direct {
    fn id(&self) -> Id<'_>;
}

macro_rules! direct {
    ($($ty:ty),* => |$id:ident| $body:expr) => {$(
        impl Direct for $ty {
            #[inline]
            fn id(&self) -> Id<'_> {
                let $id = self;
                $body
            }
        }
    )*};
}

direct!(u8, u16, u32 => |id| Id::Number(u64::from(*id)));
direct!(u64 => |id| Id::Number(*id));
direct!(usize, u128, i8, i16, i32, i64, i128, isize => |id| u64::try_from(*id).map_or(Id::Other(id), Id::Number));
direct!(String, &str, Cow<'_, str>, Box<str>, Rc<str>, Arc<str> => |id| Id::Text(id));
#[cfg(feature = "uuid1")]
direct!(uuid::Uuid => |id| Id::Uuid(UuidBytes(*id.as_bytes())));

/// The id of an enum of resources: which type it is, and its id there.
///
/// ```
/// use resourceful::{Resource, TypedId};
///
/// #[derive(Resource)]
/// #[resource(type = "tanks")]
/// struct Tank { id: u64 }
///
/// let id = TypedId::of::<Tank>(&7);
/// assert_eq!((id.resource_type(), id.id()), ("tanks", "7"));
/// ```
#[derive(Clone)]
pub struct TypedId {
    descriptor: &'static Descriptor,
    id: String,
}

impl TypedId {
    /// Identifies the `T` that has this id.
    pub fn of<T: ResourceType>(id: &T::Id) -> Self {
        Self::of_handle(&T::handle_to(id))
    }

    /// Identifies this resource.
    pub fn of_resource(resource: &impl super::Resource) -> Self {
        Self::of_handle(&resource.__handle())
    }

    pub(crate) fn of_handle(handle: &Handle<'_>) -> Self {
        Self::new(handle.descriptor, handle.id.to_string())
    }

    pub(crate) fn new(descriptor: &'static Descriptor, id: String) -> Self {
        Self { descriptor, id }
    }

    /// The `type` member.
    pub fn resource_type(&self) -> &'static str {
        self.descriptor.name
    }

    /// The `id` member.
    pub fn id(&self) -> &str {
        &self.id
    }

    #[doc(hidden)]
    pub fn handle(&self) -> Handle<'_> {
        Handle::to(self.descriptor, Id::Text(&self.id))
    }

    fn key(&self) -> (&str, &str) {
        (self.descriptor.name, &self.id)
    }
}

impl fmt::Debug for TypedId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("TypedId")
            .field(&self.descriptor.name)
            .field(&self.id)
            .finish()
    }
}

impl PartialEq for TypedId {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for TypedId {}

impl PartialOrd for TypedId {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for TypedId {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.key().cmp(&other.key())
    }
}

impl std::hash::Hash for TypedId {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}
