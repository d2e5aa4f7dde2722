//! PostgreSQL: its transactions, its error codes and its catalog.

use std::any::Any;
use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem;

use resourceful::sql::Dialect;
use sea_query_sqlx::SqlxValues;
use sqlx::postgres::{PgDatabaseError, PgPool, PgRow, Postgres};
use sqlx::{AssertSqlSafe, Row as _};

use super::catalog::{Capacity, Class, StoredColumn, StoredTable};
use super::fault::{Culprit, DatabaseFault, Refusal};
use super::{Access, Options, Rows, Session, Store};
use crate::Pending;

super::driver!(Postgres, PgRow, PostgresStore);

struct PostgresStore(PgPool);

struct PostgresSession {
    transaction: sqlx::Transaction<'static, Postgres>,
    names_statements: bool,
}

impl Store for PostgresStore {
    fn dialect(&self) -> Dialect {
        Dialect::Postgres
    }

    fn now(&self) -> sea_query::Expr {
        sea_query::Expr::current_timestamp()
    }

    fn begin(&self, access: Access, options: Options) -> Pending<'_, sqlx::Result<Box<dyn Session>>> {
        Box::pin(async move {
            let session = PostgresSession {
                transaction: self.0.begin_with(AssertSqlSafe(opening(access, options))).await?,
                names_statements: !options.unnamed_statements,
            };
            Ok(Box::new(session) as Box<dyn Session>)
        })
    }

    /// The codes are those of the appendix "PostgreSQL Error Codes" in its manual.
    fn fault(&self, error: &dyn sqlx::error::DatabaseError) -> DatabaseFault {
        let Some(error) = error.try_downcast_ref::<PgDatabaseError>() else {
            return DatabaseFault::Other;
        };
        let refusal = match (error.code(), error.routine()) {
            // A serialization failure, a deadlock, a lock timeout.
            ("40001" | "40P01" | "55P03", _) => return DatabaseFault::Conflict,
            // A migration changed a table under a prepared statement, which sqlx has now dropped.
            ("0A000", Some("RevalidateCachedQuery")) => return DatabaseFault::Conflict,
            ("57014", _) => return DatabaseFault::Cancelled,
            ("53300", _) => return DatabaseFault::Exhausted,
            ("57P01" | "57P02" | "57P03", _) => return DatabaseFault::Disconnected,
            (code, _) if code.starts_with("08") => return DatabaseFault::Disconnected,

            ("23505", _) => Refusal::Unique,
            ("23P01", _) => Refusal::Overlap,
            ("23503" | "23001", _) => Refusal::ForeignKey,
            // The second is a trigger's `RAISE EXCEPTION`.
            ("23514" | "P0001", _) => Refusal::Check,
            ("23502", _) => Refusal::NotNull,
            ("22001", _) => Refusal::TooLong,
            ("22003" | "22008", _) => Refusal::OutOfRange,
            ("54000", _) => Refusal::TooLongToIndex,
            ("54001" | "54011", _) => Refusal::TooComplex,
            // Without that routine, the code is a missing `GRANT`, which is no fault of the client's.
            ("42501", Some("ExecWithCheckOptions")) => Refusal::Policy,
            (code, _) if code.starts_with("22") => Refusal::Malformed,
            _ => return DatabaseFault::Other,
        };
        let culprit = Culprit {
            table: error.table().map(str::to_owned),
            constraint: error.constraint().map(str::to_owned),
            columns: error.column().map(str::to_owned).into_iter().collect(),
        };
        DatabaseFault::Refused(refusal, culprit)
    }
}

/// Begins a transaction in one round trip. Every setting is `LOCAL`, so none outlives it on a
/// connection that the program or a pooler shares.
fn opening(access: Access, options: Options) -> String {
    let timeout = options.statement_timeout.as_millis().clamp(1, i32::MAX as u128);
    // Compiling a statement that has many filters can take a hundred times as long as running it.
    let settings = format!("SET LOCAL jit = off; SET LOCAL statement_timeout = {timeout}");
    let Access::Write { attempt } = access else {
        return format!("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; {settings}");
    };

    // PostgreSQL looks for a deadlock only after a second. Giving up a lock sooner ends most of them
    // early, and since each attempt waits twice as long, the writer that has tried most often wins.
    let patience = fastrand::u32(40..80) << attempt.min(12);
    let isolation = if options.serializable {
        "SERIALIZABLE"
    } else {
        "READ COMMITTED"
    };
    format!("BEGIN ISOLATION LEVEL {isolation}; {settings}; SET LOCAL lock_timeout = {patience}")
}

impl Session for PostgresSession {
    fn fetch(&mut self, statement: String, values: sea_query::Values) -> Pending<'_, sqlx::Result<Box<dyn Rows>>> {
        Box::pin(async move { Ok(Box::new(self.rows(statement, values).await?) as Box<dyn Rows>) })
    }

    fn table<'a>(&'a mut self, name: &'a str) -> Pending<'a, sqlx::Result<Option<StoredTable>>> {
        Box::pin(self.describe(name))
    }

    fn connection(&mut self) -> &mut (dyn Any + Send) {
        &mut *self.transaction
    }

    fn commit(self: Box<Self>) -> Pending<'static, sqlx::Result<()>> {
        Box::pin(self.transaction.commit())
    }
}

impl PostgresSession {
    async fn rows(&mut self, mut statement: String, values: sea_query::Values) -> sqlx::Result<Vec<PgRow>> {
        // sqlx finds a prepared statement by its text alone, and would send it values of other types: a rule's
        // `i32` where it was prepared for our `i64`. So the text also says which types these are.
        let mut types = DefaultHasher::new();
        values
            .iter()
            .for_each(|value| mem::discriminant(value).hash(&mut types));
        _ = write!(statement, " /* {:x} */", types.finish());

        sqlx::query_with(AssertSqlSafe(statement), SqlxValues(values))
            .persistent(self.names_statements)
            .fetch_all(&mut *self.transaction)
            .await
    }

    async fn describe(&mut self, name: &str) -> sqlx::Result<Option<StoredTable>> {
        let quote = |part: &str| format!("\"{}\"", part.replace('"', "\"\""));
        let quoted = name.splitn(2, '.').map(quote).collect::<Vec<_>>().join(".");
        let mut ask = async |statement: &str| {
            let values = sea_query::Values(vec![quoted.clone().into()]);
            self.rows(statement.to_owned(), values).await
        };

        let Some(relation) = ask(RELATION).await?.pop() else {
            return Ok(None);
        };
        let mut table = StoredTable {
            name: relation.try_get(0)?,
            is_view: relation.try_get(1)?,
            has_triggers: relation.try_get(2)?,
            columns: ask(COLUMNS).await?.iter().map(column).collect::<sqlx::Result<_>>()?,
            ..StoredTable::default()
        };
        for row in ask(CONSTRAINTS).await? {
            table.constraints.push((row.try_get(0)?, row.try_get(1)?));
        }
        for row in ask(INDEXES).await? {
            table.indexes.push(row.try_get(1)?);
            table.constraints.push((row.try_get(0)?, row.try_get(2)?));
        }
        Ok(Some(table))
    }
}

const RELATION: &str = "
    SELECT relname::text, relkind IN ('v', 'm', 'f'),
        EXISTS(SELECT FROM pg_trigger WHERE tgrelid = pg_class.oid AND NOT tgisinternal)
    FROM pg_class WHERE oid = to_regclass($1)";

/// A domain is described by the type under it.
const COLUMNS: &str = "
    SELECT a.attname::text, format_type(a.atttypid, a.atttypmod), base.typname::text, base.typcategory::text,
        CASE own.typtype WHEN 'd' THEN own.typtypmod ELSE a.atttypmod END,
        NOT (a.attnotnull OR own.typnotnull),
        a.atthasdef OR a.attidentity <> '' OR own.typdefault IS NOT NULL,
        a.attgenerated <> '' OR a.attidentity = 'a',
        ARRAY(SELECT enumlabel::text FROM pg_enum WHERE enumtypid = base.oid ORDER BY enumsortorder),
        format_type(base.oid, NULL)
    FROM pg_attribute a
    JOIN pg_type own ON own.oid = a.atttypid
    JOIN pg_type base ON base.oid = CASE own.typtype WHEN 'd' THEN own.typbasetype ELSE own.oid END
    WHERE a.attrelid = to_regclass($1) AND a.attnum > 0 AND NOT a.attisdropped
    ORDER BY a.attnum";

const CONSTRAINTS: &str = "
    SELECT conname::text,
        ARRAY(SELECT attname::text FROM pg_attribute WHERE attrelid = conrelid AND attnum = ANY(conkey))
    FROM pg_constraint WHERE conrelid = to_regclass($1)";

/// Each index's keys in order, where an expression has no name, and then all the columns that it
/// reads, so that a unique index on `lower(email)` is known to be about `email`.
const INDEXES: &str = "
    SELECT (SELECT relname::text FROM pg_class WHERE oid = indexrelid),
        ARRAY(SELECT coalesce(attname::text, '') FROM unnest(indkey::int2[]) WITH ORDINALITY k(number, place)
            LEFT JOIN pg_attribute ON attrelid = indrelid AND attnum = number ORDER BY place),
        ARRAY(SELECT attname::text FROM pg_attribute WHERE attrelid = indrelid AND (attnum = ANY(indkey::int2[])
            OR attname::text = ANY(regexp_split_to_array(pg_get_expr(indexprs, indrelid), '\\W+'))))
    FROM pg_index WHERE indrelid = to_regclass($1)";

fn column(row: &PgRow) -> sqlx::Result<StoredColumn> {
    let (base, category): (&str, &str) = (row.try_get(2)?, row.try_get(3)?);
    let (labels, spelt): (Vec<String>, &str) = (row.try_get(8)?, row.try_get(9)?);
    // A type's modifier is stored 4 greater than it is, and as -1 if there is none.
    let modifier = u32::try_from(row.try_get::<i32, _>(4)? - 4).ok();

    let (class, sample) = match (base, category) {
        ("int2" | "int4" | "int8", _) => (Class::Integer, Some("0")),
        ("float4" | "float8", _) => (Class::Float, Some("0")),
        ("numeric", _) => (Class::Decimal, Some("0")),
        ("bool", _) => (Class::Boolean, Some("false")),
        ("uuid", _) => (Class::Uuid, Some("00000000-0000-0000-0000-000000000000")),
        ("bytea", _) => (Class::Bytes, Some("")),
        ("json" | "jsonb", _) => (Class::Json, Some("{}")),
        (_, "S") => (Class::Text, Some("")),
        (_, "D") => (Class::Time, Some("2000-01-01 00:00:00")),
        (_, "E") => (Class::Enum, labels.first().map(String::as_str)),
        (_, "A") => (Class::Array, Some("{}")),
        (_, "I") => (Class::Other, Some("127.0.0.1")),
        _ => (Class::Other, None),
    };
    let capacity = match base {
        "int2" => Some(Capacity::Bits(16)),
        "int4" => Some(Capacity::Bits(32)),
        "varchar" | "bpchar" => modifier.map(Capacity::Characters),
        // The scale is a signed number of 11 bits.
        "numeric" => modifier.map(|it| Capacity::Digits(it >> 16, (((it & 0x7ff) ^ 0x400) as i32) - 0x400)),
        _ => None,
    };
    Ok(StoredColumn {
        name: row.try_get(0)?,
        sql_type: row.try_get(1)?,
        class,
        is_nullable: row.try_get(5)?,
        has_default: row.try_get(6)?,
        is_generated: row.try_get(7)?,
        capacity,
        is_padded: base == "bpchar",
        coercion: None,
        sample: sample.map(|text| format!("CAST('{}' AS {spelt})", text.replace('\'', "''"))),
        labels,
    })
}
