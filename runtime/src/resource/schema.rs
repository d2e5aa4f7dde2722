//! What a descriptor carries for OpenAPI.

/// The doc comment and JSON Schema of a type or field.
#[derive(Clone, Copy, Debug)]
pub struct Schema;

impl Schema {
    pub const NONE: Self = Self;
}
