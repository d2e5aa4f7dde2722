//! Hands a parsed value to any serializer.

use serde_core::ser::{Error, Serialize, SerializeMap, SerializeSeq, Serializer};
use serde_json::value::RawValue;

use super::{Kind, Node};

/// It recurses, as deeply as the tape's nesting limit allows.
impl Serialize for Node<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.kind() {
            Kind::Null => serializer.serialize_unit(),
            Kind::Bool => serializer.serialize_bool(self.as_bool() == Some(true)),
            Kind::String => serializer.serialize_str(self.text().unwrap_or_default()),
            Kind::Number => match (self.raw().parse(), self.raw().parse()) {
                (Ok(unsigned), _) => serializer.serialize_u64(unsigned),
                (_, Ok(negative @ ..0)) => serializer.serialize_i64(negative),
                _ => serde_json::from_str::<&RawValue>(self.raw())
                    .map_err(S::Error::custom)?
                    .serialize(serializer),
            },
            Kind::Array => {
                let mut array = serializer.serialize_seq(Some(self.items().count()))?;
                self.items().try_for_each(|item| array.serialize_element(&item))?;
                array.end()
            }
            Kind::Object => {
                let mut object = serializer.serialize_map(Some(self.pairs().count()))?;
                self.pairs()
                    .try_for_each(|(name, value)| object.serialize_entry(&name, &value))?;
                object.end()
            }
        }
    }
}
