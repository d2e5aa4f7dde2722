//! Decides which resources a document holds. Every format, and the loader, uses this one walk.
//!
//! A program may hold several values of one resource, loaded to different depths: an author with her
//! articles under one comment, and without them under another. These are its *copies*. A document
//! has each resource once, so the walk goes in up to two passes:
//!
//! 1. `walk` follows the include tree through every copy, and keeps the later ones in `copies`. Most
//!    documents have none, and are done.
//! 2. Otherwise `merge` chooses a `source` for each field, and the walk runs again over the chosen
//!    linkage alone. That way, whatever is included is reachable by what is written.
//!
//! The result is in `nodes`. `marks` is what keeps both passes from doing anything twice. A list with no
//! includes needs no walk at all, if `distinct` shows that it has no copies.

mod copies;
mod distinct;
mod marks;
mod merge;
mod nodes;
mod source;
mod walk;

pub(crate) use nodes::{Graph, Lack};
pub(crate) use source::Source;
pub(crate) use walk::Roots;
