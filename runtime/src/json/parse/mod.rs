//! Parses JSON into a tape: a flat list with one entry for each value.
//!
//! JSON:API cannot be read in one pass. A resource's `type` may come after its attributes, and `included` comes before
//! or after the linkage that points into it. A tree such as `serde_json::Value` would allow any order, but it allocates
//! for every string and container. A tape is one allocation, and its strings are borrowed from the text:
//!
//! ```text
//! {"id": "7", "tags": [1, 2], "ok": true}
//!
//! index  0       1      2      3       4       5
//! tag    OBJECT  PLAIN  ARRAY  NUMBER  NUMBER  TRUE
//! name           id     tags                   ok
//! text   {       7      [      1       2       true
//! size   6       1      3      1       1       4
//! ```
//!
//! A container's size counts its entries, so passing over a value of any depth is one addition: the member after `tags`
//! is at 2 + 3. Closing brackets have no entry.
//!
//! [`scan`] checks the whole text as it builds the [`Tape`], so nothing that reads one meets a syntax error. A [`Node`]
//! is an index into it, and is how the rest of the crate sees a value.

pub(crate) mod decimal;
mod duplicates;
mod entry;
mod node;
mod replay;
mod scan;
mod special;
mod stretch;
mod strings;
mod syntax;
mod tape;

pub(crate) use node::{ArrayItems, JsonKind, Node, ObjectMembers, same};
pub(crate) use scan::is_number;
pub(crate) use syntax::Cause;
pub(crate) use tape::Tape;
