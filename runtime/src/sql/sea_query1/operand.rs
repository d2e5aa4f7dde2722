//! Compares a column with values, as memory does.

use sea_query::{BinOper, Expr, ExprTrait};

use crate::scalar::{Codec, Kind, Value};
use crate::sql::Dialect;
use crate::sql::stored::{Rank, Stored};

/// A longer list is bound as one value, since a statement can have only so many.
const LONGEST_LIST: usize = 100;

/// A column, in the forms in which it is compared.
#[derive(Clone)]
pub(super) struct Operand {
    dialect: Dialect,
    is_integer: bool,
    pub nullable: bool,
    /// For equality, which in PostgreSQL needs no collation and so can use any index.
    pub plain: Expr,
    pub ordered: Expr,
}

/// Which side of a value, and whether the value itself counts.
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub above: bool,
    pub inclusive: bool,
}

impl Operand {
    pub(super) fn new(column: Expr, codec: &Codec, dialect: Dialect) -> Self {
        let collated = |text: Expr, collation| text.binary(BinOper::Custom("COLLATE"), Expr::col(collation));
        let plain = match (dialect, codec.kind) {
            (Dialect::Sqlite, Kind::Text) => collated(column, "BINARY"),
            (Dialect::Sqlite, kind) => sqlite_moment(column, kind),
            // The column may be of an enum type, which is ordered by declaration.
            (Dialect::Postgres, Kind::Text) if !codec.variants.is_empty() => column.cast_as("text"),
            (Dialect::Postgres, _) => column,
        };
        let ordered = match (dialect, codec.kind) {
            (Dialect::Postgres, Kind::Text) => collated(plain.clone(), "C"),
            _ => plain.clone(),
        };
        Self {
            dialect,
            is_integer: matches!(codec.kind, Kind::Int { .. }),
            nullable: codec.nullable,
            plain,
            ordered,
        }
    }

    /// The same value, reached by a subquery that may find no row.
    pub(super) fn through(self, subquery: impl Fn(Expr) -> Expr) -> Self {
        Self {
            nullable: true,
            plain: subquery(self.plain),
            ordered: subquery(self.ordered),
            ..self
        }
    }

    pub(super) fn is_null(&self, wanted: bool) -> Expr {
        if wanted {
            self.plain.clone().is_null()
        } else {
            self.plain.clone().is_not_null()
        }
    }

    pub(super) fn or_null(&self, test: Expr) -> Expr {
        if self.nullable {
            test.or(self.is_null(true))
        } else {
            test
        }
    }

    /// Whether it is one of the values that are not null. Unknown if it is null itself.
    pub(super) fn is_among(&self, values: &[Value<'_>]) -> Expr {
        let stored = values
            .iter()
            .filter_map(|value| self.place(value).exact())
            .filter(|it| *it != Stored::Null);
        among(self.plain.clone(), stored.collect(), self.dialect)
    }

    /// Whether it is on that side of a value that is not null. A null is on neither.
    pub(super) fn is_beyond(&self, value: &Value<'_>, Side { above, inclusive }: Side) -> Expr {
        let (stored, inclusive) = match self.place(value) {
            Rank::At(stored) => (stored, inclusive),
            Rank::JustAbove(stored) => (stored, !above),
            Rank::BelowAll => return if above { self.is_null(false) } else { constant(false) },
            Rank::AboveAll => return if above { constant(false) } else { self.is_null(false) },
        };
        let operator = match (above, inclusive) {
            (true, true) => BinOper::GreaterThanOrEqual,
            (true, false) => BinOper::GreaterThan,
            (false, true) => BinOper::SmallerThanOrEqual,
            (false, false) => BinOper::SmallerThan,
        };
        self.ordered.clone().binary(operator, compared(stored))
    }

    fn place(&self, value: &Value<'_>) -> Rank {
        match value {
            // The upper half of `u128`.
            Value::Text(_) if self.is_integer => Rank::AboveAll,
            _ => Rank::of(value, self.dialect),
        }
    }
}

/// SQLite stores times as text, which drivers spell differently: with `T` or a space, with any
/// offset, and with fractions of any length. This gives one spelling, whose order is that of time.
/// Its own functions would keep only milliseconds.
#[cfg(any(feature = "chrono04", feature = "jiff1", feature = "time03"))]
fn sqlite_moment(column: Expr, kind: Kind) -> Expr {
    use crate::scalar::Parts;

    let (seconds, uses, fraction) = match kind {
        Kind::Moment(Parts::Timestamp | Parts::DateTime) => (
            "strftime('%Y-%m-%dT%H:%M:%S', substr(?, 1, 19) || ltrim(substr(?, 20), '.0123456789'))",
            2,
            20,
        ),
        Kind::Moment(Parts::Time) => ("substr(?, 1, 8)", 1, 9),
        _ => return column,
    };
    let text = format!("{seconds} || rtrim(substr(printf('%.9f', '0' || substr(?, {fraction})), 2), '.0')");
    Expr::cust_with_exprs(text, vec![column; uses + 1])
}

#[cfg(not(any(feature = "chrono04", feature = "jiff1", feature = "time03")))]
fn sqlite_moment(column: Expr, _: Kind) -> Expr {
    column
}

pub(super) fn constant(value: bool) -> Expr {
    Expr::Constant(value.into())
}

/// A value to write.
pub(super) fn bound(stored: Stored) -> Expr {
    match stored {
        // A bound null has a type, which PostgreSQL would hold against the column's.
        Stored::Null => Expr::null(),
        Stored::Bool(value) => value.into(),
        Stored::Int(number) => number.into(),
        Stored::Float(number) => number.into(),
        Stored::Text(text) | Stored::Moment(text) => text.into(),
        #[cfg(feature = "uuid1")]
        Stored::Blob(bytes) => Expr::val(bytes.to_vec()),
        Stored::Cast(text, kind) => Expr::val(text).cast_as(kind),
    }
}

/// A value to compare with an [`Operand`].
fn compared(stored: Stored) -> Expr {
    match stored {
        Stored::Moment(text) => text.trim_end_matches('Z').into(),
        stored => bound(stored),
    }
}

/// `column IN (values)`, for any number of values.
pub(super) fn among(column: Expr, mut values: Vec<Stored>, dialect: Dialect) -> Expr {
    if values.len() < 2 {
        return values.pop().map_or(constant(false), |value| column.eq(compared(value)));
    }
    let packed = (values.len() > LONGEST_LIST).then(|| values.iter().map(packed).collect::<Option<Vec<_>>>());
    let Some(items) = packed.flatten() else {
        return column.is_in(values.into_iter().map(compared));
    };
    let rows = match (dialect, &values[0]) {
        #[cfg(feature = "uuid1")]
        (Dialect::Sqlite, Stored::Blob(_)) => "SELECT unhex(value) FROM json_each(?)".to_owned(),
        (Dialect::Sqlite, _) => "SELECT value FROM json_each(?)".to_owned(),
        (Dialect::Postgres, first) => {
            let kind = match first {
                Stored::Int(_) => "bigint",
                Stored::Cast(_, kind) => kind,
                _ => "text",
            };
            format!("SELECT CAST(value AS {kind}) FROM json_array_elements_text(CAST($1 AS json))")
        }
    };
    column.binary(
        BinOper::In,
        Expr::cust_with_values(rows, [format!("[{}]", items.join(","))]),
    )
}

/// An id as JSON. `None` for the kinds of value that ids do not have.
fn packed(stored: &Stored) -> Option<String> {
    match stored {
        Stored::Int(number) => Some(number.to_string()),
        Stored::Text(text) | Stored::Cast(text, _) => serde_json::to_string(text).ok(),
        #[cfg(feature = "uuid1")]
        Stored::Blob(bytes) => Some(format!("\"{:032x}\"", u128::from_be_bytes(*bytes))),
        _ => None,
    }
}
