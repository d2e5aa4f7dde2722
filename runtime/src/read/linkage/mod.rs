//! The third stage: primary data or linkage is fitted to the Rust type that holds it.
//!
//! [`relationship`] finds the linkage of a field, and [`shapes`] takes the wrappers off its type, one at a time, down to
//! a resource or an id. [`lists`] and [`follow`] do the work that those wrappers share. [`with_meta`] reads an
//! identifier's own meta, and [`unknown`] a type that an enum does not list.

mod follow;
mod lists;
mod relationship;
mod shapes;
mod unknown;
mod with_meta;

pub(super) use shapes::Absence;
pub use shapes::{FromResource, Holds, Read};
pub use unknown::FromUnknown;
