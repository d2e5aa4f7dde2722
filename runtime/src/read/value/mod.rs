//! The last stage: one value on the tape becomes an attribute or an id.

mod attribute;
mod deserializer;
mod error;
mod id;
mod model;
mod number;
mod timestamps;

pub use attribute::{ReadAttribute, Unread};
pub use deserializer::NodeDeserializer;
pub use error::ValueError;
pub use id::{IdFault, IdParser, ParseId, id_parsers};
pub(super) use model::{read_json, read_model};
pub use timestamps::{NoReadShortcut, ReadShortcut};
