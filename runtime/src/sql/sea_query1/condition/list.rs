//! Whether a list attribute holds some values: a PostgreSQL array, or else JSON.
//!
//! PostgreSQL has operators for that, which a GIN index serves. They are used where they compare as
//! memory does. Anywhere else, the elements become the rows of a subquery and are compared one by one.

use sea_query::{BinOper, Expr, ExprTrait, Func, SelectStatement};

use crate::scalar::{Codec, ScalarKind, Storage, Value};
use crate::sql::Dialect;
use crate::sql::family::{Family, is_single_precision, natural_type};
use crate::sql::sea_query1::Sql;
use crate::sql::sea_query1::operand::{Operand, among, bound};
use crate::sql::stored::{Rank, Stored, array_text};

/// The name of the rows that a list's elements become.
const ELEMENTS: &str = "_elements";

/// How many of a filter's values a list must hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Any,
    All,
}

/// How one element is compared with a filter's values.
struct ElementTest {
    /// The element, in a form in which equal ones are the same.
    key: Expr,
    is_among: Expr,
}

impl Sql {
    /// `column` holds lists that have this codec. The answer may be unknown where it is null.
    pub(super) fn list_holds(&self, column: Expr, list: &Codec, values: &[Value<'_>], wanted: Wanted) -> Expr {
        let element = list.element().unwrap_or(*list);
        let mut distinct = Vec::with_capacity(values.len());
        for value in values {
            if !distinct.contains(value) {
                distinct.push(value.clone());
            }
        }

        let (rows, test) = match self.dialect {
            Dialect::Sqlite => (
                Func::cust("json_each").arg(column.clone()),
                in_sqlite_json(column, &element, &distinct),
            ),
            Dialect::Postgres if list.storage.is_array() => {
                if let Some(array) = as_array(list, &element, &distinct) {
                    let operator = if wanted == Wanted::All { "@>" } else { "&&" };
                    return column.binary(BinOper::Custom(operator), bound(array));
                }
                let operand = Operand::new(Expr::col((ELEMENTS, ELEMENTS)), &element, self.dialect);
                (Func::cust("unnest").arg(column), ElementTest::of(operand, &distinct))
            }
            Dialect::Postgres if is_equal_as_json(element.kind) => {
                return jsonb_contains(column.cast_as("jsonb"), &element, &distinct, wanted);
            }
            Dialect::Postgres => {
                // The function fails on JSON's own null, which a row may hold in place of SQL's.
                let array = Expr::cust_with_expr("nullif(CAST($1 AS jsonb), 'null')", column);
                let rows = Func::cust("jsonb_array_elements_text").arg(array);
                (rows, in_postgres_json(&element, &distinct))
            }
        };

        let mut matches = SelectStatement::new();
        matches.from_function(rows, ELEMENTS).and_where(test.is_among);
        if wanted == Wanted::Any || distinct.len() == 1 {
            Expr::exists(matches.expr(Expr::Constant(1.into())).take())
        } else {
            Expr::from(matches.expr(test.key.count_distinct()).take()).eq(distinct.len() as i64)
        }
    }
}

impl ElementTest {
    fn of(operand: Operand, values: &[Value<'_>]) -> Self {
        Self {
            is_among: operand.is_among(values),
            key: operand.plain,
        }
    }

    /// `key` is text, and `spell` gives the same text for a value.
    fn by_text(key: Expr, values: &[Value<'_>], dialect: Dialect, spell: fn(&Value<'_>) -> String) -> Self {
        let texts = values.iter().map(|value| Stored::Text(spell(value)));
        Self {
            is_among: among(key.clone(), texts.collect(), dialect),
            key,
        }
    }
}

/// The values as an array of the column's own type. `None` if PostgreSQL might refuse one as that type,
/// which would end the transaction, or would compare it in another way than its field does.
fn as_array(list: &Codec, element: &Codec, values: &[Value<'_>]) -> Option<Stored> {
    let (family, sql_type) = (Family::of(element), element.storage.sql_type?);
    let is_of_the_type = |stored: &Stored| match (stored, family) {
        (Stored::Text(_), Family::Text)
        | (Stored::Variant(_), Family::Text | Family::Custom)
        | (Stored::Bool(_), Family::Bool)
        | (Stored::Float(_), Family::Real) => true,
        (Stored::Float(_), Family::Double) => !is_single_precision(element),
        (Stored::Int(number), Family::Integer { min, max }) => (min..=max).contains(number),
        (Stored::Cast(_, name), _) => *name == sql_type.element,
        _ => false,
    };

    let store = |value| Rank::of(value, element, Dialect::Postgres).exact();
    let stored = values.iter().map(|value| store(value).filter(is_of_the_type));
    Some(Stored::array(&stored.collect::<Option<Vec<_>>>()?, list))
}

/// Whether values of this kind are equal exactly when their JSON is. A decimal or a time has many spellings.
fn is_equal_as_json(kind: ScalarKind) -> bool {
    matches!(
        kind,
        ScalarKind::Bool
            | ScalarKind::Int { .. }
            | ScalarKind::Float { single: false }
            | ScalarKind::Text
            | ScalarKind::Unordered(_)
    )
}

/// The JSON array of values of a kind that [`is_equal_as_json`].
fn json_array(element: &Codec, values: &[Value<'_>]) -> String {
    let json = |value: &Value<'_>| match element.kind {
        ScalarKind::Text | ScalarKind::Unordered(_) => serde_json::Value::from(value.to_string()).to_string(),
        _ => value.to_string(),
    };
    format!("[{}]", values.iter().map(json).collect::<Vec<_>>().join(","))
}

fn jsonb_contains(list: Expr, element: &Codec, values: &[Value<'_>], wanted: Wanted) -> Expr {
    let contained = if wanted == Wanted::All || values.len() == 1 {
        bound(Stored::Cast(json_array(element, values), "jsonb"))
    } else {
        let each = values.chunks(1).map(|value| Stored::Text(json_array(element, value)));
        let each = Stored::Cast(array_text(&each.collect::<Vec<_>>()), "jsonb[]");
        Func::cust("ANY").arg(bound(each)).into()
    };
    list.binary(BinOper::Custom("@>"), contained)
}

/// The test of a row of `jsonb_array_elements_text`.
fn in_postgres_json(element: &Codec, values: &[Value<'_>]) -> ElementTest {
    let (text, dialect) = (Expr::col((ELEMENTS, "value")), Dialect::Postgres);

    #[cfg(feature = "uuid1")]
    if element.kind == ScalarKind::Uuid {
        return uuid_test(text, values, dialect);
    }

    #[cfg(any(feature = "chrono04", feature = "jiff1", feature = "time03"))]
    if let ScalarKind::Moment(parts) = element.kind {
        let spell = |value: &Value<'_>| value.to_string().trim_end_matches('Z').to_owned();
        return ElementTest::by_text(postgres_moment(text, parts), values, dialect, spell);
    }

    let number = text.cast_as(natural_type(element.kind));
    ElementTest::of(Operand::new(number, &element.stored(&Storage::PLAIN), dialect), values)
}

/// A time in JSON, spelt as `Value` displays it but for the `Z`. To cast the whole of it would round
/// its fraction to microseconds, and would fail on a year that PostgreSQL spells in another way.
#[cfg(any(feature = "chrono04", feature = "jiff1", feature = "time03"))]
fn postgres_moment(text: Expr, parts: crate::scalar::Parts) -> Expr {
    use crate::scalar::Parts;

    let seconds = match parts {
        Parts::Date => return text,
        Parts::Time => "substr($1, 1, 8)",
        Parts::DateTime => "replace(substr($1, 1, 19), ' ', 'T')",
        Parts::Timestamp => {
            "CASE WHEN $1 ~ '^(?!0000)[0-9]{4}-' THEN to_char(CAST(regexp_replace($1, '[.][0-9]+', '') \
             AS timestamptz) AT TIME ZONE 'UTC', 'YYYY-MM-DD\"T\"HH24:MI:SS') END"
        }
    };
    let fraction = "rtrim(coalesce(substring($1 from '[.][0-9]+'), ''), '.0')";
    Expr::cust_with_expr(format!("{seconds} || {fraction}"), text)
}

/// The test of a row of `json_each` over `list`.
fn in_sqlite_json(list: Expr, element: &Codec, values: &[Value<'_>]) -> ElementTest {
    let (mut value, dialect) = (Expr::col((ELEMENTS, "value")), Dialect::Sqlite);

    #[cfg(feature = "uuid1")]
    if element.kind == ScalarKind::Uuid {
        return uuid_test(value, values, dialect);
    }

    // SQLite reads an integer that is past 64 bits as a float, so then only its digits tell.
    let is_small = |value: &Value<'_>| matches!(value, Value::Int(number) if number.unsigned_abs() < 1 << 63);
    if matches!(element.kind, ScalarKind::Int { .. }) && !values.iter().all(is_small) {
        let digits = list.binary(BinOper::Custom("->"), Expr::col((ELEMENTS, "fullkey")));
        return ElementTest::by_text(digits, values, dialect, |value| value.to_string());
    }

    // Both sides are read from JSON, since SQLite does not always read a float as Rust does.
    if is_equal_as_json(element.kind) {
        let wanted = Expr::cust_with_values("SELECT value FROM json_each(?)", [json_array(element, values)]);
        return ElementTest {
            is_among: value.clone().binary(BinOper::In, wanted),
            key: value,
        };
    }

    if element.kind.is_moment() {
        // The time crate writes an offset with seconds, as in ` +02:00:00`, which SQLite cannot read.
        let without_seconds = "iif(substr(?, -10, 2) IN (' +', ' -'), substr(?, 1, length(?) - 3), ?)";
        value = Expr::cust_with_exprs(without_seconds, vec![value; 4]);
    }
    ElementTest::of(Operand::new(value, &element.stored(&Storage::PLAIN), dialect), values)
}

/// The test of a UUID. In JSON that is text, with or without hyphens, whatever a column of its own would hold.
#[cfg(feature = "uuid1")]
fn uuid_test(text: Expr, values: &[Value<'_>], dialect: Dialect) -> ElementTest {
    let digits = Func::lower(Func::cust("replace").args([text, "-".into(), "".into()]));
    ElementTest::by_text(digits.into(), values, dialect, |value| {
        value.to_string().replace('-', "")
    })
}
