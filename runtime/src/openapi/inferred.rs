//! The schemas of types that have no `JsonSchema`, or whose JSON a `with` module changes, from what
//! their serde impls do.

use serde_json::Value;

use super::schemas::{any, array, of_type, one_of, or_null, string, with};
use crate::resource::schema::Observed;
use crate::scalar::{Codec, ScalarKind};

pub(super) fn schema(observed: &Observed) -> Value {
    let Observed { codec, sample, .. } = observed;
    of_codec(observed, codec, sample.as_ref()).unwrap_or_else(any)
}

/// `None` if nothing can be said. `sample` is one value as it is written.
fn of_codec(observed: &Observed, codec: &Codec, sample: Option<&Value>) -> Option<Value> {
    let schema = match (codec.element(), sample) {
        // A module such as base64 writes a list of bytes as one string.
        (Some(element), Some(Value::String(_))) if is_byte(&element) => string(),
        (Some(element), Some(Value::Array(items))) => array(of_codec(observed, &element, items.first())?),
        (Some(element), None) => array(of_codec(observed, &element, None)?),
        (Some(_), Some(_)) => return None,
        (None, Some(sample)) if has_many_spellings(codec.kind) => of_sample(sample, codec.kind)?,
        (None, Some(Value::Number(_))) if is_byte(codec) => of_kind(codec, "")?,
        // A function may write any other type in a way of its own for each value.
        (None, _) if observed.by_function => return None,
        (None, _) => of_kind(codec, observed.rust_type).filter(|schema| sample.is_none_or(|it| is_of(it, schema)))?,
    };
    Some(if codec.nullable { or_null(schema) } else { schema })
}

fn is_byte(codec: &Codec) -> bool {
    codec.kind == ScalarKind::Int { min: 0, max: 255 }
}

/// Whether only a sample shows how it is written, and one sample stands for all.
fn has_many_spellings(kind: ScalarKind) -> bool {
    match kind {
        ScalarKind::Decimal | ScalarKind::Bytes => true,
        #[cfg(feature = "uuid1")]
        ScalarKind::Uuid => true,
        ScalarKind::Unordered(name) => {
            is_decimal(kind)
                || ["chrono::", "jiff::", "time::", "uuid::"]
                    .iter()
                    .any(|it| name.starts_with(it))
        }
        _ => kind.is_moment(),
    }
}

fn is_decimal(kind: ScalarKind) -> bool {
    match kind {
        ScalarKind::Unordered(name) => name.starts_with("rust_decimal::") || name.starts_with("bigdecimal::"),
        _ => kind == ScalarKind::Decimal,
    }
}

fn of_sample(sample: &Value, kind: ScalarKind) -> Option<Value> {
    Some(match sample {
        Value::String(_) if is_decimal(kind) => decimal(string()),
        Value::String(text) => format_of(text).map_or_else(string, |format| with(string(), "format", format)),
        Value::Number(number) if is_decimal(kind) || number.is_f64() => of_type("number"),
        Value::Number(_) => with(of_type("integer"), "format", "int64"),
        Value::Array(_) if kind == ScalarKind::Bytes => bytes(),
        Value::Array(items) if items.iter().all(Value::is_i64) => array(of_type("integer")),
        _ => return None,
    })
}

/// The format that a sample's text has. Those for times with no offset are the names that schemars uses.
fn format_of(text: &str) -> Option<&'static str> {
    let shape = text.replace(|c: char| c.is_ascii_digit(), "0").replace(".0", "");
    Some(match &*shape {
        "0000-00-00T00:00:00Z" | "0000-00-00T00:00:00+00:00" => "date-time",
        "0000-00-00T00:00:00" => "partial-date-time",
        "0000-00-00" => "date",
        "00:00:00" => "partial-time",
        _ if text.starts_with("PT") => "duration",
        _ if text.split('-').map(str::len).eq([8, 4, 4, 4, 12]) => "uuid",
        _ => return None,
    })
}

/// The schema of what a type asks to be read from.
fn of_kind(codec: &Codec, rust_type: &str) -> Option<Value> {
    Some(match codec.kind {
        _ if !codec.variants.is_empty() => one_of(&codec.written_variants()),
        ScalarKind::Bool => of_type("boolean"),
        ScalarKind::Int { min, max } => integer(min, max),
        ScalarKind::Float { single } => with(of_type("number"), "format", if single { "float" } else { "double" }),
        ScalarKind::Bytes => bytes(),
        ScalarKind::Text if rust_type.contains("url::Url") => with(string(), "format", "uri"),
        ScalarKind::Text | ScalarKind::Unordered(_) => string(),
        _ => return None,
    })
}

/// A type may be read from one kind of value and written as another.
fn is_of(sample: &Value, schema: &Value) -> bool {
    match sample {
        Value::String(_) => schema["type"] == "string",
        Value::Number(_) => schema["type"] == "number" || (schema["type"] == "integer" && !sample.is_f64()),
        Value::Bool(_) => schema["type"] == "boolean",
        _ => false,
    }
}

/// Many tools read a bound as a float, which would round a larger one than these.
pub(super) fn integer(min: i64, max: u64) -> Value {
    let mut schema = of_type("integer");
    if i32::try_from(min).is_ok() {
        schema["minimum"] = min.into();
    }
    if u32::try_from(max).is_ok() {
        schema["maximum"] = max.into();
    }
    schema
}

/// JSON has no bytes, so serde writes them as numbers.
fn bytes() -> Value {
    array(integer(0, 255))
}

/// Adds the format of a decimal. A `BigDecimal` that is very small or large is written with an exponent.
pub(super) fn decimal(schema: Value) -> Value {
    let schema = with(schema, "pattern", r"^-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?$");
    with(schema, "format", "decimal")
}
