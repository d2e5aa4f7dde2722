//! Hands a parsed value to any serializer.

use std::any::type_name;

use serde_core::ser::{Error, Serialize, SerializeMap, SerializeSeq, Serializer};
use serde_json::value::RawValue;

use super::decimal::{nearest_float, significant_digits};
use super::node::{JsonKind, Node};

/// Any `f64` can be written in this many digits.
const FLOAT_DIGITS: usize = 17;

/// This recurses, as deeply as the tape's nesting limit allows.
impl Serialize for Node<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.kind() {
            JsonKind::Null => serializer.serialize_unit(),
            JsonKind::Bool => serializer.serialize_bool(self.as_bool() == Some(true)),
            JsonKind::String => serializer.serialize_str(self.text().unwrap_or_default()),
            JsonKind::Number => serialize_number(self.raw(), serializer),
            JsonKind::Array => {
                let mut array = serializer.serialize_seq(Some(self.items().count()))?;
                self.items().try_for_each(|item| array.serialize_element(&item))?;
                array.end()
            }
            JsonKind::Object => {
                let mut object = serializer.serialize_map(Some(self.members().count()))?;
                self.named()
                    .try_for_each(|(name, value)| object.serialize_entry(&name, &value))?;
                object.end()
            }
        }
    }
}

fn serialize_number<S: Serializer>(text: &str, serializer: S) -> Result<S::Ok, S::Error> {
    if let Ok(unsigned) = text.parse() {
        return serializer.serialize_u64(unsigned);
    }
    if let Ok(negative @ ..0) = text.parse() {
        return serializer.serialize_i64(negative);
    }

    // serde_json can be given the very text. To any other serializer, a `RawValue` is a struct with a private name.
    // The error's type tells which this is, even through a wrapper.
    if type_name::<S::Error>() == type_name::<serde_json::Error>() {
        let raw: &RawValue = serde_json::from_str(text).map_err(S::Error::custom)?;
        return raw.serialize(serializer);
    }

    if let Ok(unsigned) = text.parse() {
        return serializer.serialize_u128(unsigned);
    }
    if let Ok(negative @ ..0) = text.parse() {
        return serializer.serialize_i128(negative);
    }

    let digits = significant_digits(text);
    match nearest_float(text) {
        Some(float) if digits.len() <= FLOAT_DIGITS && (float != 0.0 || digits.is_empty()) => {
            serializer.serialize_f64(float)
        }
        _ => Err(S::Error::custom(format_args!(
            "the number {text} does not fit a float, and only JSON can hold it exactly"
        ))),
    }
}
