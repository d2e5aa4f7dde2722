//! The third stage: primary data or linkage is fitted to the Rust type that holds it.
//!
//! [`relationship`] finds the linkage of a field, and [`shapes`] takes the wrappers off its type, one at a time, down to
//! a resource or an id. [`lists`] and [`follow`] do the work that those wrappers share.

mod follow;
mod lists;
mod relationship;
mod shapes;

pub(super) use shapes::Absence;
pub use shapes::{FromResource, Read};
