//! Hands a parsed value to any serializer.

use serde_core::ser::{Error, Serialize, SerializeMap, SerializeSeq, Serializer};
use serde_json::value::RawValue;

use super::node::{JsonKind, Node};

/// It recurses, as deeply as the tape's nesting limit allows.
impl Serialize for Node<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.kind() {
            JsonKind::Null => serializer.serialize_unit(),
            JsonKind::Bool => serializer.serialize_bool(self.as_bool() == Some(true)),
            JsonKind::String => serializer.serialize_str(self.text().unwrap_or_default()),
            JsonKind::Number => match (self.raw().parse(), self.raw().parse()) {
                (Ok(unsigned), _) => serializer.serialize_u64(unsigned),
                (_, Ok(negative @ ..0)) => serializer.serialize_i64(negative),
                _ => serde_json::from_str::<&RawValue>(self.raw())
                    .map_err(S::Error::custom)?
                    .serialize(serializer),
            },
            JsonKind::Array => {
                let mut array = serializer.serialize_seq(Some(self.items().count()))?;
                self.items().try_for_each(|item| array.serialize_element(&item))?;
                array.end()
            }
            JsonKind::Object => {
                let mut object = serializer.serialize_map(Some(self.pairs().count()))?;
                self.pairs()
                    .try_for_each(|(name, value)| object.serialize_entry(&name, &value))?;
                object.end()
            }
        }
    }
}
