//! The state of one reading, which every stage shares.

mod budget;
mod identify;
mod index;
mod sent;
mod state;
mod table;

pub(super) use identify::Identified;
pub(super) use index::{IndexExtent, ResourceIndex};
pub(super) use sent::SentField;
pub(crate) use state::Lids;
pub use state::Reader;
pub(super) use state::{Leftover, RequestContext};
