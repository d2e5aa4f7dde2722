//! Times as sqlx writes them to SQLite, for a table that SeaORM writes and queries too.
//!
//! Our own comparisons take any spelling. SeaORM's compare the text, so they miss a time that is spelt otherwise.

use crate::scalar::Value;

/// `None` for a value that sqlx spells as we do.
pub(super) fn spelling(value: &Value<'_>) -> Option<String> {
    match value {
        #[cfg(feature = "chrono04")]
        Value::Chrono04Timestamp(time) => Some(time.to_rfc3339()),
        #[cfg(feature = "chrono04")]
        Value::Chrono04DateTime(time) => Some(time.to_string()),
        #[cfg(feature = "chrono04")]
        Value::Chrono04Time(time) => Some(time.to_string()),
        #[cfg(feature = "time03")]
        Value::Time03DateTime(_) | Value::Time03Time(_) => {
            let text = value.to_string().replace('T', " ");
            Some(if text.contains('.') { text } else { text + ".0" })
        }
        _ => None,
    }
}
