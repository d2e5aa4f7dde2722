//! What to write to a column, for an attribute that a request sent.

use super::Dialect;
use super::family::{Family, is_single_precision};
use super::stored::{Rank, Stored};
use crate::error::{Error, Result};
use crate::resource::{Field, Object, field_json};
use crate::scalar::{Codec, Digits, ScalarKind, Value};

/// A value to write, or the rule that it breaks, in words that follow the field's name.
pub(super) type Written = std::result::Result<Stored, String>;

/// Both databases refuse it, so that rows can move from one to the other.
const NUL: &str = "must not hold the character U+0000";

/// The attribute of an input that has this index. `None` if it was not sent, or has no column.
pub(super) fn attribute(input: &dyn Object, index: usize, field: &Field, dialect: Dialect) -> Result<Option<Written>> {
    let codec = &field.stored_codec();
    if codec.storage.is_ignored {
        return Ok(None);
    }
    let family = Family::of(codec);

    match input.value(index) {
        Some(Value::List(elements)) => match array(&elements, codec) {
            // SQLite has no arrays, but holds the elements to the same rules.
            Ok(_) if dialect == Dialect::Sqlite => {}
            written => return Ok(Some(written)),
        },
        Some(value) if family != Family::Json => return Ok(Some(scalar(&value, codec, dialect))),
        _ => {}
    }

    let Some(json) = json_of(input, index)? else {
        return Ok(None);
    };
    // The type has no serde impls to ask, so only the output shows that it is written as a string.
    if codec.kind == ScalarKind::Unknown
        && codec.storage.has_serializer
        && family != Family::Json
        && let Ok(text) = serde_json::from_str::<String>(&json)
    {
        return Ok(Some(scalar(&Value::Text(text.into()), codec, dialect)));
    }
    Ok(Some(document(json, codec, dialect)))
}

fn scalar(value: &Value<'_>, codec: &Codec, dialect: Dialect) -> Written {
    within_named_type(value, codec)?;
    match (value, Rank::of(value, codec, dialect)) {
        (Value::Text(text), _) if text.contains('\0') => Err(NUL.into()),
        (_, Rank::At(Stored::Float(number))) if number.is_infinite() && is_single_precision(codec) => {
            Err("must fit a floating-point number of 32 bits".into())
        }
        (_, Rank::At(stored) | Rank::JustAbove(stored)) => Ok(stored),
        (_, Rank::Nowhere) => Err("must have no more digits than the database can store".into()),
        (Value::Int(_) | Value::Text(_), _) => Err("must fit a signed integer of 64 bits".into()),
        _ => Err("must be in a year that the database can store".into()),
    }
}

/// Holds a value to the type that its field names. PostgreSQL would round it, or refuse it without
/// naming the column, and SQLite would take anything.
fn within_named_type(value: &Value<'_>, codec: &Codec) -> std::result::Result<(), String> {
    let Some(sql_type) = codec.storage.sql_type.filter(|_| *value != Value::Null) else {
        return Ok(());
    };
    match (value, Family::of(codec), sql_type.modifiers) {
        (Value::Text(text), family, _) if family.accepts(text, codec) == Some(false) => {
            Err(format!("must be a valid {}", sql_type.element))
        }
        (Value::Int(number), Family::Integer { min, max }, _)
            if !(i128::from(min)..=i128::from(max)).contains(number) =>
        {
            Err(format!("must be from {min} to {max}"))
        }
        (Value::Text(text), Family::Text | Family::PaddedText, &[most]) if text.chars().count() > most as usize => {
            Err(format!("must have at most {most} characters"))
        }
        (_, Family::Formatted, &[most]) if codec.kind.is_moment() && decimal_places(value) > most as usize => {
            Err(format!("must have at most {most} digits after the seconds"))
        }
        (_, Family::Numeric, &[precision]) => within_digits(value, precision.into(), 0),
        (_, Family::Numeric, &[precision, scale]) => within_digits(value, precision.into(), scale.into()),
        _ => Ok(()),
    }
}

/// Those of a time's seconds, which are written with no trailing zero.
fn decimal_places(time: &Value<'_>) -> usize {
    let text = time.to_string();
    text.split_once('.')
        .map_or(0, |(_, fraction)| fraction.trim_end_matches('Z').len())
}

fn within_digits(value: &Value<'_>, precision: i64, scale: i64) -> std::result::Result<(), String> {
    // A float is rounded to the scale: few have an exact decimal form that a client could have sent.
    let is_exact = !matches!(value, Value::Float(_));
    let fits = Digits::parse(&value.to_string()).is_some_and(|digits| {
        let fraction = digits.significant.len() as i64 - digits.magnitude;
        digits.significant.is_empty() || (digits.magnitude <= precision - scale && (fraction <= scale || !is_exact))
    });
    if fits {
        return Ok(());
    }
    let whole = (precision - scale).max(0);
    Err(format!(
        "must have at most {whole} digits before the point, and {scale} after it"
    ))
}

/// A list, as a PostgreSQL array.
fn array(elements: &[Value<'_>], codec: &Codec) -> Written {
    let element_codec = codec.element().unwrap_or(*codec);
    let stored = elements
        .iter()
        .map(|element| scalar(element, &element_codec, Dialect::Postgres));
    let stored = stored.collect::<std::result::Result<Vec<_>, _>>();
    Ok(Stored::array(
        &stored.map_err(|rule| format!("has an element that {rule}"))?,
        codec,
    ))
}

/// Any value, as JSON.
fn document(json: String, codec: &Codec, dialect: Dialect) -> Written {
    // Only an `Option` is SQL's NULL. A `serde_json::Value` that is null is a document like any other.
    if json == "null" && (codec.nullable || codec.kind == ScalarKind::Unknown) {
        return Ok(Stored::Null);
    }
    if json.split(r"\\").any(|part| part.contains(r"\u0000")) {
        return Err(NUL.into());
    }

    // `jsonb` would reorder the keys, which a column of `json` or of text keeps.
    let keeps_text = Family::of(codec).is_textual() && codec.storage.sql_type.is_some_and(|it| it.name != "jsonb");
    Ok(match dialect {
        Dialect::Sqlite => Stored::Text(json),
        Dialect::Postgres => Stored::Cast(json, if keeps_text { "json" } else { "jsonb" }),
    })
}

/// An attribute as the wire has it, if it was sent.
pub(super) fn json_of(input: &dyn Object, index: usize) -> Result<Option<String>> {
    field_json(input, index).map_err(Error::internal)
}
