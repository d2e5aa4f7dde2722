//! Compares a column with values, as memory does.

use sea_query::{BinOper, Expr, ExprTrait};

use super::sqlite;
use crate::scalar::{Codec, ScalarKind, Value};
use crate::sql::Dialect;
use crate::sql::family::{Family, is_bound_as_text, is_single_precision, natural_type};
use crate::sql::stored::{Rank, Stored, array_text};

/// A longer list is bound as one value, since a statement can have only so many.
const LONGEST_LIST: usize = 100;

/// A column, in the forms in which it is compared.
#[derive(Clone)]
pub(super) struct Operand {
    dialect: Dialect,
    codec: Codec,
    pub nullable: bool,
    /// For equality, which in PostgreSQL needs no collation and so can use any index.
    pub plain: Expr,
    pub ordered: Expr,
    /// For text, its characters in the order of their code points, whatever the column's type and collation.
    pub text: Expr,
}

/// Which side of a value, and whether the value itself counts.
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub above: bool,
    pub inclusive: bool,
}

impl Operand {
    pub(super) fn new(column: Expr, codec: &Codec, dialect: Dialect) -> Self {
        let column = out_of_json(column, codec, dialect);
        let [plain, ordered, text] = match (is_bound_as_text(codec), dialect) {
            (true, Dialect::Sqlite) => sqlite_text(column, codec),
            (true, Dialect::Postgres) => postgres_text(column, codec),
            (false, _) => {
                let value = comparable(column, codec, dialect);
                [value.clone(), value.clone(), value]
            }
        };
        Self {
            dialect,
            codec: *codec,
            nullable: codec.nullable,
            plain,
            ordered,
            text,
        }
    }

    /// The same value, reached by a subquery that may find no row.
    pub(super) fn through(self, subquery: impl Fn(Expr) -> Expr) -> Self {
        Self {
            nullable: true,
            plain: subquery(self.plain),
            ordered: subquery(self.ordered),
            text: subquery(self.text),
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
        let stored = values.iter().filter_map(|value| self.place(value).exact());
        let stored: Vec<_> = stored.filter(|it| *it != Stored::Null).collect();
        if stored.iter().any(|value| self.is_no_variant(value)) {
            let texts = stored.iter().filter_map(Stored::text).map(Stored::Text);
            return among(self.text.clone(), texts.collect(), self.dialect);
        }
        among(self.plain.clone(), stored, self.dialect)
    }

    /// Whether it is on that side of a value that is not null. A null is on neither.
    pub(super) fn is_beyond(&self, value: &Value<'_>, Side { above, inclusive }: Side) -> Expr {
        let (operand, rank) = match self.place(value) {
            rank if self.can_order(&rank) => (&self.ordered, rank),
            _ => (&self.text, Rank::among_text(&value.to_string(), self.dialect)),
        };
        let (stored, inclusive) = match rank {
            Rank::At(stored) => (stored, inclusive),
            Rank::JustAbove(stored) => (stored, !above),
            Rank::BelowAll => return if above { self.is_null(false) } else { constant(false) },
            Rank::AboveAll => return if above { constant(false) } else { self.is_null(false) },
            Rank::Nowhere => return constant(false),
        };
        let operator = match (above, inclusive) {
            (true, true) => BinOper::GreaterThanOrEqual,
            (true, false) => BinOper::GreaterThan,
            (false, true) => BinOper::SmallerThanOrEqual,
            (false, false) => BinOper::SmallerThan,
        };
        operand.clone().binary(operator, compared(stored))
    }

    fn place(&self, value: &Value<'_>) -> Rank {
        Rank::of(value, &self.codec, self.dialect)
    }

    /// Whether a value can be compared with `ordered` in the form that the column stores it in. If not,
    /// both are compared as text.
    fn can_order(&self, rank: &Rank) -> bool {
        if self.dialect == Dialect::Sqlite || !is_bound_as_text(&self.codec) {
            return true;
        }
        keeps_own_order(&self.codec) && matches!(rank, Rank::At(stored) if !self.is_no_variant(stored))
    }

    /// Whether the column may be of a PostgreSQL enum type that would refuse the value.
    fn is_no_variant(&self, value: &Stored) -> bool {
        self.dialect == Dialect::Postgres && !self.codec.variants.is_empty() && !matches!(value, Stored::Variant(_))
    }
}

fn collated(text: Expr, collation: &'static str) -> Expr {
    text.binary(BinOper::Custom("COLLATE"), Expr::col(collation))
}

/// The scalar in a column, if its field says that it is stored as JSON. Otherwise the column.
fn out_of_json(column: Expr, codec: &Codec, dialect: Dialect) -> Expr {
    match dialect {
        _ if Family::of(codec) != Family::Json || codec.kind == ScalarKind::List => column,
        Dialect::Sqlite => Expr::cust_with_expr("json_extract(?, '$')", column),
        // The column itself may be of text.
        Dialect::Postgres => Expr::cust_with_expr("($1 #>> '{}')", column.cast_as("jsonb")),
    }
}

/// The one form in which a column that is not text is compared.
fn comparable(column: Expr, codec: &Codec, dialect: Dialect) -> Expr {
    match (dialect, codec.kind) {
        (_, ScalarKind::List) => column,
        (Dialect::Sqlite, ScalarKind::Decimal) => sqlite::decimal(column),
        (Dialect::Sqlite, _) if is_single_precision(codec) => sqlite::single_precision(column),
        (Dialect::Sqlite, kind) => sqlite::moment(column, kind),
        // The cast of a column that is `real` already is dropped by the planner, so its index still serves.
        (Dialect::Postgres, kind) if kind == (ScalarKind::Float { single: true }) || Family::of(codec).is_textual() => {
            column.cast_as(natural_type(kind))
        }
        (Dialect::Postgres, _) => column,
    }
}

/// The `plain`, `ordered` and `text` forms of text in SQLite.
fn sqlite_text(column: Expr, codec: &Codec) -> [Expr; 3] {
    let text = collated(column.clone(), "BINARY");
    let compared = if codec.storage.column_collation {
        column
    } else {
        text.clone()
    };
    [compared.clone(), compared, text]
}

/// The `plain`, `ordered` and `text` forms of text in PostgreSQL, whose column may be of any type.
fn postgres_text(column: Expr, codec: &Codec) -> [Expr; 3] {
    let (family, is_enum) = (Family::of(codec), !codec.variants.is_empty());
    let is_text = matches!(family, Family::Unnamed | Family::Text | Family::Json);
    let as_text = match family {
        // An enum's column may be of an enum type, although its field does not say so.
        _ if is_text && !is_enum => column.clone(),
        // A cast would add `/32` to the address of one host.
        Family::Inet => Expr::cust_with_expr("abbrev($1)", column.clone()),
        _ => column.clone().cast_as("text"),
    };

    // A domain over text loses nothing by the cast to text: the planner drops it, and uses the index.
    let can_bind = is_text || is_enum || family.accepts("", codec).is_some();
    let plain = if can_bind { column } else { as_text.clone() };
    let text = collated(as_text, "C");
    let ordered = match family {
        _ if !keeps_own_order(codec) => text.clone(),
        Family::PaddedText if !codec.storage.column_collation => collated(plain.clone(), "C"),
        _ => plain.clone(),
    };
    [plain, ordered, text]
}

/// Whether text is ordered as its column's own type, and not as `text`. A UUID's order is that of its text
/// anyway, and a `char(n)` is read with trailing spaces that its cast to `text` would not have.
fn keeps_own_order(codec: &Codec) -> bool {
    codec.storage.column_collation || matches!(Family::of(codec), Family::Uuid | Family::PaddedText)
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
        Stored::Text(text) | Stored::Moment(text) | Stored::Decimal(text, _) => text.into(),
        Stored::Blob(bytes) => Expr::val(bytes),
        Stored::Cast(text, kind) => Expr::val(text).cast_as(kind),
        // A cast to a domain over `varchar(n)` cuts text short in silence. Reading an array of the domain
        // refuses such text instead.
        Stored::Unchecked(text, kind) => {
            let array = Expr::val(array_text(&[Stored::Text(text)])).cast_as(format!("{kind}[]"));
            Expr::cust_with_expr("($1)[1]", array)
        }
        // A literal takes the type of the column that it meets, be that text or an enum type. A bound
        // string would not, and to cast the column instead would keep its index from being used.
        Stored::Variant(name) => Expr::Constant(name.into()),
    }
}

/// A value to compare with an [`Operand`].
fn compared(stored: Stored) -> Expr {
    match stored {
        Stored::Moment(text) => text.trim_end_matches('Z').into(),
        Stored::Decimal(_, digits) => sqlite::decimal_key(&digits).into(),
        Stored::Unchecked(text, _) => text.into(),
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
        (Dialect::Sqlite, Stored::Blob(_)) => "SELECT unhex(value) FROM json_each(?)".to_owned(),
        (Dialect::Sqlite, _) => "SELECT value FROM json_each(?)".to_owned(),
        (Dialect::Postgres, Stored::Blob(_)) => {
            "SELECT decode(value, 'hex') FROM json_array_elements_text(CAST($1 AS json))".to_owned()
        }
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

/// [`among`] for ids. PostgreSQL gets a short list as one array, so that one prepared statement and one
/// plan serve lists of any length. A filter's values stay apart, since the planner needs to see those.
pub(super) fn among_ids<'a>(column: Expr, ids: impl Iterator<Item = &'a Stored>, dialect: Dialect) -> Expr {
    let ids: Vec<_> = ids.collect();
    let is_short = dialect == Dialect::Postgres && (2..=LONGEST_LIST).contains(&ids.len());
    let kind = ids
        .iter()
        .map(|id| element_type(id))
        .reduce(|one, other| one.filter(|_| one == other));
    let Some(kind) = kind.flatten().filter(|_| is_short) else {
        return among(column, ids.into_iter().cloned().collect(), dialect);
    };

    // The subquery reads the text once. A bare cast would read it again for each row that is tested.
    let array = format!("CAST((SELECT CAST($1 AS {kind}[])) AS {kind}[])");
    column.binary(
        BinOper::Custom("= ANY"),
        Expr::cust_with_values(array, [array_text(ids)]),
    )
}

/// The PostgreSQL type that an id is compared as, if it is one of those that an array is made of.
fn element_type(id: &Stored) -> Option<&'static str> {
    match id {
        Stored::Int(_) => Some("bigint"),
        Stored::Text(_) | Stored::Unchecked(..) => Some("text"),
        Stored::Cast(_, "uuid") => Some("uuid"),
        _ => None,
    }
}

/// An id as JSON. `None` for the kinds of value that ids do not have.
fn packed(stored: &Stored) -> Option<String> {
    match stored {
        Stored::Int(number) => Some(number.to_string()),
        Stored::Text(text) | Stored::Cast(text, _) | Stored::Unchecked(text, _) => serde_json::to_string(text).ok(),
        Stored::Decimal(_, digits) => Some(format!("\"{}\"", sqlite::decimal_key(digits))),
        Stored::Blob(bytes) => Some(format!("\"{}\"", Value::Bytes(bytes.into()))),
        _ => None,
    }
}
