//! Leads from a resource to its create and patch types, for code that is generic over resources.

use std::convert::Infallible;
use std::fmt;
use std::marker::PhantomData;

use crate::error::Error;
use crate::read::dialect::Place;
use crate::read::document::FromDocument;
use crate::read::linkage::Read;
use crate::read::reader::Reader;
use crate::resource::{Descriptor, Input, Purpose, ResourceType, Sent};

/// Names a resource's create and patch types.
///
/// Only the derives implement it, for each struct that has no generic parameters.
///
/// ```
/// use resourceful::{Inputs, Resource};
///
/// #[derive(Resource)]
/// #[resource(type = "tags", create = NewTag)]
/// struct Tag { id: u32, name: String }
///
/// let body = br#"{"data": {"type": "tags", "attributes": {"name": "sea"}}}"#;
/// let new: <Tag as Inputs>::Create = resourceful::from_slice(body)?;
/// assert_eq!(new.name, "sea");
///
/// assert!(!Tag::HAS_PATCH);
/// assert_eq!(resourceful::from_slice::<<Tag as Inputs>::Patch>(body).unwrap_err().status(), 403);
/// # Ok::<(), resourceful::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "the create and patch types of `{Self}` are not known",
    note = "they are known for a struct that has `#[derive(Resource)]` and no generic parameters"
)]
pub trait Inputs: ResourceType + Sized {
    /// The type that `create = Name` declares, or else [`NoInput`].
    type Create: Input<Resource = Self> + FromDocument + Read;
    /// The type that `patch = Name` declares, or else [`NoInput`].
    type Patch: Input<Resource = Self> + FromDocument + Read;

    /// Whether the resource has a create type.
    const HAS_CREATE: bool = false;
    /// Whether the resource has a patch type.
    const HAS_PATCH: bool = false;
}

/// Stands in [`Inputs`] for a create or patch type that `T` does not have. It has no values, and reading one is a 403.
/// [`Inputs`] has an example.
pub struct NoInput<T>(Infallible, PhantomData<fn() -> T>);

#[diagnostic::do_not_recommend]
impl<T: ResourceType> Input for NoInput<T> {
    type Resource = T;

    fn __sent(&self) -> Sent<'_> {
        match self.0 {}
    }
}

#[diagnostic::do_not_recommend]
impl<T: ResourceType> Read for NoInput<T> {
    // Either purpose would do: it only makes the body be read as a request.
    const PURPOSE: Option<Purpose> = Some(Purpose::Create);

    fn target() -> &'static Descriptor {
        T::descriptor()
    }

    fn read<'a>(reader: &mut Reader<'a>, place: Place<'a>) -> Option<Self> {
        let detail = format!("Type \"{}\" cannot be written in this way.", T::descriptor().name);
        reader.fail(place.node, Error::forbidden(detail))
    }
}

impl<T> fmt::Debug for NoInput<T> {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {}
    }
}
