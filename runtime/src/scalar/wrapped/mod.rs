//! Unit enums, newtypes, lists, bytes and string-like types, which are known only by what their serde impls do.

mod build;
mod extract;
mod stop;
mod trace;

use serde_core::{Deserialize, Serialize};

use self::extract::ValueExtractor;
use self::trace::{Variants, trace};
use super::{Codec, ScalarKind, Value};

/// The codec of what `T` wraps, narrowed to the values that `T` accepts.
pub(crate) fn codec<T: Serialize + Deserialize<'static>>() -> Codec {
    let traced = trace::<T>(Variants::Visited);
    Codec {
        check: traced.can_be_built.then_some(checked::<T>),
        ..traced.codec
    }
}

/// The value inside `wrapper`, for a type whose [`codec`] is known to be comparable.
pub(super) fn value<T: Serialize + Deserialize<'static>>(wrapper: &T) -> Option<Value<'static>> {
    extract(&trace::<T>(Variants::Trusted).codec, wrapper)
}

/// The value inside `wrapper`, if every value of its type is one scalar. Any other is stored as JSON.
pub(super) fn scalar<T: Serialize + Deserialize<'static>>(wrapper: &T) -> Option<Value<'static>> {
    let codec = trace::<T>(Variants::Visited).codec;
    if codec.kind == ScalarKind::List {
        return None;
    }
    extract(&codec, wrapper)
}

/// The bytes inside `wrapper`, which may write them as a list of numbers.
pub(super) fn bytes<T: Serialize + ?Sized>(wrapper: &T) -> Option<Value<'static>> {
    let extracted = wrapper.serialize(ValueExtractor::Bytes).ok()?;
    matches!(extracted, Value::Bytes(_) | Value::Null).then_some(extracted)
}

fn extract(codec: &Codec, wrapper: &impl Serialize) -> Option<Value<'static>> {
    let extractor = match codec.kind {
        ScalarKind::Unsupported(_) => return None,
        ScalarKind::List => ValueExtractor::List,
        _ => ValueExtractor::Scalar,
    };
    of_kind(codec, wrapper.serialize(extractor).ok()?)
}

/// Going through `T` applies its aliases and its validation. For a list, `text` is one element.
fn checked<T: Serialize + Deserialize<'static>>(text: &str) -> Option<Value<'_>> {
    match value(&build::<T>(text)?)? {
        Value::List(mut elements) => elements.pop(),
        value => Some(value),
    }
}

/// The `T` that wraps the value that `text` spells, or the list of just that value.
pub(super) fn build<T: Deserialize<'static>>(text: &str) -> Option<T> {
    let value = (trace::<T>(Variants::Trusted).codec.read)(text)?;
    T::deserialize(build::ValueDeserializer(&value)).ok()
}

/// A UUID, a time or a decimal reaches a serializer as text, and must not be compared as that.
fn of_kind(codec: &Codec, extracted: Value<'static>) -> Option<Value<'static>> {
    match (extracted, codec.kind) {
        (Value::List(elements), _) => {
            let codec = codec.element()?;
            let elements = elements.into_iter().map(|element| of_kind(&codec, element));
            elements.collect::<Option<_>>().map(Value::List)
        }
        (value @ Value::Null, _)
        | (value @ Value::Bool(_), ScalarKind::Bool)
        | (value @ Value::Int(_), ScalarKind::Int { .. })
        | (value @ Value::Float(_), ScalarKind::Float { .. })
        | (value @ Value::Bytes(_), ScalarKind::Bytes)
        | (value @ Value::Text(_), ScalarKind::Text | ScalarKind::Unordered(_)) => Some(value),
        (_, ScalarKind::Bytes) => None,
        (Value::Text(text), _) => codec.restore(&text).map(Value::into_owned),
        // A feature of rust_decimal has it write itself as a float.
        (Value::Float(number), ScalarKind::Decimal) => codec.restore(&number.to_string()).map(Value::into_owned),
        _ => None,
    }
}
