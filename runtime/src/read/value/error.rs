//! The error that serde gives when a value does not suit its type.

use std::fmt;

use serde_core::de::{self, Expected, Unexpected};

use crate::json::parse::Node;

/// The most characters of a message. serde's messages repeat the value, which may be huge.
const MESSAGE: usize = 300;

/// Why a value does not suit its type.
#[derive(Debug)]
pub struct ValueError(Box<ValueFault>);

#[derive(Debug)]
struct ValueFault {
    message: String,
    /// The index of the node at fault. serde makes an error without one, and the deserializer adds it on the way out.
    node: Option<usize>,
}

impl ValueError {
    /// Notes the innermost node at fault.
    pub(super) fn at(mut self, node: Node<'_>) -> Self {
        self.0.node.get_or_insert(node.index());
        self
    }

    /// Of two attempts at one value, the error of the one that got further. This one wins a tie.
    pub(super) fn or_later(self, other: Self) -> Self {
        match (self.0.node, other.0.node) {
            (Some(ours), Some(theirs)) if theirs > ours => other,
            _ => self,
        }
    }

    /// Forgets the node, for a value that is not on the document's tape.
    pub(in crate::read) fn unplaced(mut self) -> Self {
        self.0.node = None;
        self
    }

    /// The part of `value` that is at fault.
    pub(in crate::read) fn place<'a>(&self, value: Node<'a>) -> Node<'a> {
        self.0.node.map_or(value, |index| value.to(index))
    }
}

impl fmt::Display for ValueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.message.trim_end_matches('.'))
    }
}

impl std::error::Error for ValueError {}

impl de::Error for ValueError {
    #[cold]
    fn custom<T: fmt::Display>(message: T) -> Self {
        let mut message = message.to_string();
        if let Some((end, _)) = message.char_indices().nth(MESSAGE) {
            message = format!("{}…", &message[..end]);
        }
        Self(Box::new(ValueFault { message, node: None }))
    }

    #[cold]
    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let found = match found {
            Unexpected::Unit => Unexpected::Other("null"),
            Unexpected::Seq => Unexpected::Other("an array"),
            Unexpected::Map => Unexpected::Other("an object"),
            other => other,
        };
        Self::custom(format_args!("expected {expected}, found {found}"))
    }

    #[cold]
    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::invalid_type(found, expected)
    }
}
