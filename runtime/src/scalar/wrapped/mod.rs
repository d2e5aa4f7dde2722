//! Unit enums and newtypes, which are known only by what their serde impls do.

mod build;
mod extract;
mod trace;

use serde_core::{Deserialize, Serialize};

use super::{Codec, Kind, Value};

/// The codec of what `T` wraps, narrowed to the values that `T` accepts.
pub(super) fn codec<T: Serialize + Deserialize<'static>>() -> Codec {
    let traced = trace::trace::<T>();
    Codec {
        check: traced.can_be_built.then_some(checked::<T>),
        ..traced.codec
    }
}

/// The value inside `wrapper`. `None` if it is not one scalar.
pub(super) fn value<T: Serialize + Deserialize<'static>>(wrapper: &T) -> Option<Value<'static>> {
    let codec = trace::trace::<T>().codec;
    if matches!(codec.kind, Kind::Unsupported(_)) {
        return None;
    }
    of_kind(&codec, wrapper.serialize(extract::ValueExtractor).ok()?)
}

/// Going through `T` applies its aliases and its validation.
fn checked<T: Serialize + Deserialize<'static>>(text: &str) -> Option<Value<'_>> {
    value(&build::<T>(text)?)
}

/// The `T` that wraps the value that `text` spells.
pub(super) fn build<T: Deserialize<'static>>(text: &str) -> Option<T> {
    T::deserialize(build::ValueDeserializer(&trace::trace::<T>().codec.restore(text)?)).ok()
}

/// A UUID or a time reaches a serializer as text, and must not be compared as that.
fn of_kind(codec: &Codec, extracted: Value<'static>) -> Option<Value<'static>> {
    match (&extracted, codec.kind) {
        (Value::Null, _)
        | (Value::Bool(_), Kind::Bool)
        | (Value::Int(_), Kind::Int { .. })
        | (Value::Float(_), Kind::Float)
        | (Value::Text(_), Kind::Text) => Some(extracted),
        (Value::Text(text), _) => codec.restore(text).map(Value::into_owned),
        _ => None,
    }
}
