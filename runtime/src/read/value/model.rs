//! Reads a value into the untyped document types.

use serde_core::Deserialize;
use serde_json::Value as Json;

use super::deserializer::NodeDeserializer;
use crate::error::{Error, Result};
use crate::json::parse::Node;
use crate::model::FromValue;

/// Reads one of the document types.
pub(in crate::read) fn read_model<T: FromValue>(node: Node<'_>) -> Result<T> {
    T::from_value(read_json(node)?)
        .map_err(|fault| Error::bad_request(fault.detail).with_pointer(node.pointer() + &fault.pointer))
}

pub(in crate::read) fn read_json(node: Node<'_>) -> Result<Json> {
    NodeDeserializer::read(node, Json::deserialize).map_err(|fault| {
        Error::bad_request(format!("This is not valid: {fault}.")).with_pointer(fault.place(node).pointer())
    })
}
