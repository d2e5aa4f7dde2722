//! The traits that the derive implements.

use std::borrow::Cow;
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

use serde_core::Serialize;

use super::{Descriptor, Group, Id, IdentifierMeta, Related, Shape, Violation};
use crate::json::{Mask, Members};
use crate::scalar::Value;

/// A type that is described by `#[resource(..)]`, whether it is written, read or both.
///
/// Only the derives implement it. References, `Box`, `Rc` and `Arc` pass it on.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a resource",
    label = "not a resource",
    note = "put `#[derive(Resource)]` on it",
    note = "if it is only read, keep `#[derive(FromResource)]` and add `#[resource(client)]`"
)]
pub trait ResourceType: Shape {
    /// The type of the id field. For an enum, [`TypedId`](crate::TypedId).
    type Id;

    /// An enum's is made of its variants'. So enums that hold each other, whose variants could be
    /// searched for ever, are a cycle to the compiler, and its message shows this name.
    ///
    /// ```compile_fail,E0391
    /// #[derive(resourceful::Resource)]
    /// enum Subject { Object(Box<Object>) }
    ///
    /// #[derive(resourceful::Resource)]
    /// enum Object { Subject(Subject) }
    /// ```
    #[doc(hidden)]
    const AN_ENUM_CANNOT_HOLD_ITSELF: () = ();

    #[doc(hidden)]
    fn descriptor() -> &'static Descriptor;

    #[doc(hidden)]
    fn handle_to(id: &Self::Id) -> Handle<'_>;
}

/// A type that can be written as a resource object.
///
/// Only [`#[derive(Resource)]`](derive@crate::Resource) implements it. References, `Box`, `Rc` and
/// `Arc` pass it on.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a resource",
    label = "not a resource",
    note = "put `#[derive(Resource)]` on it"
)]
pub trait Resource: ResourceType + Related {
    /// This value's identifier, in a handle that also holds the value.
    #[doc(hidden)]
    fn __handle(&self) -> Handle<'_>;
}

macro_rules! pass_on {
    ($($outer:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: ResourceType> ResourceType for $outer {
            type Id = T::Id;
            const AN_ENUM_CANNOT_HOLD_ITSELF: () = T::AN_ENUM_CANNOT_HOLD_ITSELF;

            fn descriptor() -> &'static Descriptor {
                T::descriptor()
            }

            #[inline]
            fn handle_to(id: &T::Id) -> Handle<'_> {
                T::handle_to(id)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T: Resource> Resource for $outer {
            #[inline]
            fn __handle(&self) -> Handle<'_> {
                T::__handle(self)
            }
        }
    )*};
}

pass_on!(&T, Box<T>, Rc<T>, Arc<T>);

/// What can be side-loaded: any [`Resource`], and the items that a [`Loader`](crate::Loader) gives.
///
/// Only this crate implements it.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a resource", note = "put `#[derive(Resource)]` on it")]
pub trait SideLoad {
    #[doc(hidden)]
    fn __side_loaded(&self) -> Handle<'_>;
}

#[diagnostic::do_not_recommend]
impl<T: Resource> SideLoad for T {
    fn __side_loaded(&self) -> Handle<'_> {
        self.__handle()
    }
}

/// A struct's values, by the indices of its descriptor.
pub trait Object {
    /// Writes the selected fields that are not relationships.
    fn write(&self, _members: &mut Members<'_>) {}

    /// Appends a relationship's linkage. Returns false, and appends nothing, if it was not fetched.
    fn related<'a>(&'a self, _index: usize, _linkage: &mut Vec<Handle<'a>>) -> bool {
        false
    }

    /// Whether `skip_serializing_if` leaves a relationship out, whose linkage is then empty. A create type also
    /// answers for its attributes, and keeps its linkage.
    fn omits(&self, _index: usize) -> bool {
        false
    }

    /// The value of a field that is marked `sort` or `filter`.
    fn value(&self, _index: usize) -> Option<Value<'_>> {
        None
    }

    /// Whether this only adds linkage, fetched by a loader, to a resource that is held elsewhere.
    fn is_linkage_only(&self) -> bool {
        false
    }

    /// `Some` if the relationship's linkage is already filtered, ordered and cut as the request asks.
    /// Such linkage is written in place of any other, and says nothing about the whole relationship.
    fn narrowed(&self, _index: usize) -> Option<Narrowed> {
        None
    }

    /// If it holds a narrowed page of linkage, what the store knows of that page's cursors.
    fn edge_values(&self) -> &[EdgeValue] {
        &[]
    }

    /// How many resources the whole relationship has, if they were counted apart from its linkage.
    fn count(&self, _index: usize) -> Option<u64> {
        None
    }

    /// Appends the meta of each identifier of a relationship, if its type has a [`WithMeta`](crate::WithMeta).
    fn identifier_meta<'a>(&'a self, _index: usize, _metas: &mut Vec<&'a dyn IdentifierMeta>) {}

    /// Runs the validation rules of a resource's or a group's input. `Input::__violations` says why it is generic.
    fn violations<Caller>(&self) -> Vec<Violation>
    where
        Self: Sized,
    {
        Vec::new()
    }
}

/// What is known about the resources that narrowed linkage leaves out.
#[derive(Clone, Copy, Debug, Default)]
pub struct Narrowed {
    /// Whether the size left out any that pass the filters.
    pub(crate) more: bool,
    /// How many pass the filters, if they were counted.
    pub(crate) total: Option<u64>,
    /// Whether a row may have been sorted by other values than it holds, so that it cannot give a cursor.
    pub(crate) has_withheld_keys: bool,
}

/// The value that a store sorted the first or last row of a page by, for one sort key.
#[derive(Clone, Debug)]
pub struct EdgeValue {
    /// 0 for the first row, and 1 for the last.
    pub(crate) edge: usize,
    pub(crate) key: usize,
    /// As a cursor holds it. `None` is null.
    pub(crate) text: Option<String>,
}

/// One field that is not a relationship, as the wire has it. `None` if the object leaves it out.
pub(crate) fn field_json(object: &dyn Object, index: usize) -> serde_json::Result<Option<String>> {
    let (mut bytes, mask) = (Vec::new(), Mask::only(index));
    let mut members = Members::new(&mut bytes, mask.low, Some(&mask));
    object.write(&mut members);
    members.finish().map_err(|(_, cause)| cause)?;

    // What was written is `,"NAME":VALUE`.
    let member = String::from_utf8_lossy(&bytes);
    Ok(member.split_once("\":").map(|(_, value)| value.to_owned()))
}

/// A resource identifier, with the resource itself if it is at hand.
///
/// It erases the resource's Rust type, so that the walk and the writer are compiled once for all types.
#[derive(Clone, Copy)]
#[allow(missing_docs, reason = "only generated code can name it")]
pub struct Handle<'a> {
    /// Always a struct's, never an enum's.
    pub descriptor: &'static Descriptor,
    pub id: Id<'a>,
    pub object: Option<&'a dyn Object>,
}

#[allow(missing_docs, reason = "only generated code can name it")]
impl<'a> Handle<'a> {
    #[inline]
    pub fn to(descriptor: &'static Descriptor, id: Id<'a>) -> Self {
        Self {
            descriptor,
            id,
            object: None,
        }
    }

    #[inline]
    pub fn holding(self, object: &'a dyn Object) -> Self {
        Self {
            object: Some(object),
            ..self
        }
    }
}

impl fmt::Debug for Handle<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} \"{}\"", self.descriptor.name, self.id)
    }
}

/// A group of attributes that resources can flatten.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be flattened into a resource",
    label = "its fields are not known",
    note = "put `#[derive(Resource)]` and `#[resource(group)]` on it, so that fieldsets can name its fields",
    note = "for attributes that are known only at run time, flatten a `HashMap`, a `BTreeMap` or a `serde_json::Map`"
)]
#[allow(missing_docs, reason = "only generated code can name it")]
pub trait Flatten {
    const GROUP: Group;

    /// The group's values. A group that is only read has none.
    fn object(&self) -> &dyn Object {
        &()
    }
}

impl Object for () {}

/// `Serialize`, under a name whose absence is reported in our words.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be an attribute, because it does not implement `Serialize`",
    label = "not `Serialize`",
    note = "derive `serde::Serialize` for it, or leave the field out with `#[resource(skip)]`",
    note = "if it holds other resources, mark the field `#[resource(relationship)]`"
)]
#[allow(missing_docs, reason = "only generated code can name it")]
pub trait Attribute {
    fn put(&self, members: &mut Members<'_>, index: usize, key: &'static str);
}

#[diagnostic::do_not_recommend]
impl<T: Serialize + ?Sized> Attribute for T {
    #[inline]
    fn put(&self, members: &mut Members<'_>, index: usize, key: &'static str) {
        members.put(index, key, self);
    }
}

/// What can stand in a `links` object.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a link",
    label = "not a link",
    note = "a link is a `String`, a `&str`, a `resourceful::model::Link`, or an `Option` of one"
)]
#[allow(missing_docs, reason = "only generated code can name it")]
pub trait LinkValue: Serialize {
    #[inline]
    fn put(&self, members: &mut Members<'_>, index: usize, key: &'static str) {
        members.put(index, key, self);
    }
}

impl LinkValue for str {}
impl LinkValue for String {}
impl LinkValue for Cow<'_, str> {}
impl<T: LinkValue + ?Sized> LinkValue for &T {}
impl<T: LinkValue> LinkValue for Option<T> {}
