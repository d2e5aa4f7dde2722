//! What the derive says about a type: its descriptor, and access to its values.

mod checked;
mod descriptor;
mod faults;
mod field;
mod id;
mod identities;
mod input;
mod keys;
mod map;
mod name;
mod reference;
mod reference_serde;
pub(crate) mod rules;
#[cfg(feature = "openapi")]
mod sample;
pub(crate) mod schema;
mod shape;
pub(crate) mod spelling;
mod traits;
mod with_meta;

pub use descriptor::{Descriptor, Group};
#[cfg(feature = "sea-query1")]
pub(crate) use field::IfOmitted;
pub use field::{Cardinality, Field, Join, Relationship, Role};
pub use id::{Id, TypedId};
pub(crate) use identities::Identities;
pub use input::{Input, Purpose, Sent};
pub(crate) use map::each_map;
pub(crate) use name::name_fault;
pub use reference::{HasId, Lazy, Ref};
pub use rules::{RustField, RustFields, Violation};
pub use shape::{Related, Shape};
pub(crate) use traits::field_json;
pub use traits::{EdgeValue, Handle, Narrowed, Object, Resource, ResourceType, SideLoad};
pub(crate) use with_meta::IdentifierMeta;
pub use with_meta::WithMeta;

pub(crate) mod private {
    pub use super::checked::{Checked, Gate, PassThrough, Reported, passes};
    pub use super::id::{DisplayId, IdOf, IdText};
    pub use super::keys::Keys;
    pub use super::rules::{MaybeDebug, NotDebug, rules_out_of_reach};
    #[allow(unused_imports)]
    pub use super::schema::*;
    pub use super::shape::{one, unless};
    pub use super::spelling::id_text;
    pub use super::traits::{Attribute, Flatten, LinkValue};
    pub use super::with_meta::{HoldsMeta, Metas};
    pub use super::{Cardinality, Descriptor, Field, Group, Handle, Id, Join, Object, Purpose, Sent};
    pub use super::{HasId, Input, Lazy, Ref, Related, Resource, ResourceType, Shape, TypedId};
    pub use super::{RustField, RustFields, Violation};

    /// Linkage.
    pub type Handles<'a> = Vec<Handle<'a>>;
}
