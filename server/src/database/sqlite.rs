//! SQLite: its transactions, its error codes and its catalog.

use std::any::Any;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use resourceful::sql::Dialect;
use sea_query_sqlx::SqlxValues;
use sqlx::sqlite::{Sqlite, SqlitePool, SqliteRow};
use sqlx::{AssertSqlSafe, Row as _};
use tokio::sync::{Mutex as Queue, OwnedMutexGuard};

use super::catalog::{Class, Coercion, StoredColumn, StoredTable};
use super::fault::{Culprit, DatabaseFault, Refusal};
use super::{Access, Options, Rows, Session, Store};
use crate::Pending;

super::driver!(Sqlite, SqliteRow, SqliteStore::new);

struct SqliteStore {
    pool: SqlitePool,
    /// SQLite has one writer at a time. Its own way to wait is to sleep and look again, holding a
    /// connection that a reader could use, so this process's writers queue here instead.
    writers: Arc<Queue<()>>,
}

struct SqliteSession {
    transaction: sqlx::Transaction<'static, Sqlite>,
    timeout: Duration,
    /// When the running statement must end. The connection's progress handler watches it.
    deadline: Arc<Mutex<Option<Instant>>>,
    _turn: Option<OwnedMutexGuard<()>>,
}

impl SqliteStore {
    fn new(pool: SqlitePool) -> Self {
        Self {
            pool,
            writers: Arc::default(),
        }
    }

    async fn open(&self, access: Access, options: Options) -> sqlx::Result<SqliteSession> {
        let (turn, mut transaction) = if access == Access::Read {
            (None, self.pool.begin().await?)
        } else {
            let patience = self.pool.options().get_acquire_timeout();
            let turn = tokio::time::timeout(patience, Arc::clone(&self.writers).lock_owned()).await;
            let turn = turn.map_err(|_| sqlx::Error::PoolTimedOut)?;
            (Some(turn), self.pool.begin_with("BEGIN IMMEDIATE").await?)
        };

        // The handler stays on the connection afterwards, but does nothing once the session is gone.
        let deadline = Arc::new(Mutex::new(None::<Instant>));
        let watched = Arc::downgrade(&deadline);
        let may_go_on = move || {
            let deadline = watched.upgrade().and_then(|it| *it.lock().ok()?);
            deadline.is_none_or(|deadline| Instant::now() < deadline)
        };
        transaction.lock_handle().await?.set_progress_handler(10_000, may_go_on);

        Ok(SqliteSession {
            transaction,
            timeout: options.statement_timeout,
            deadline,
            _turn: turn,
        })
    }
}

impl Store for SqliteStore {
    fn dialect(&self) -> Dialect {
        Dialect::Sqlite
    }

    /// `CURRENT_TIMESTAMP` has no `T` and no zone, so it would sort apart from other times.
    fn now(&self) -> sea_query::Expr {
        sea_query::Expr::cust("strftime('%Y-%m-%dT%H:%M:%fZ')")
    }

    fn begin(&self, access: Access, options: Options) -> Pending<'_, sqlx::Result<Box<dyn Session>>> {
        Box::pin(async move { Ok(Box::new(self.open(access, options).await?) as Box<dyn Session>) })
    }

    /// The codes are the extended ones of SQLite's "Result and Error Codes". Their low byte is the family.
    fn fault(&self, error: &dyn sqlx::error::DatabaseError) -> DatabaseFault {
        let code: u32 = error.code().and_then(|code| code.parse().ok()).unwrap_or_default();
        let message = error.message();
        let refusal = match (code, code & 0xff) {
            // Busy, locked.
            (_, 5 | 6) => return DatabaseFault::Conflict,
            (_, 9) => return DatabaseFault::Cancelled,

            (1555 | 2067 | 2579, _) => Refusal::Unique,
            // `ON DELETE RESTRICT` has the code of a trigger.
            (_, 19) if message.starts_with("FOREIGN KEY") => Refusal::ForeignKey,
            (1299, _) => Refusal::NotNull,
            (3091, _) | (_, 20) => Refusal::Malformed,
            (_, 19) => Refusal::Check,
            (_, 18) => Refusal::TooLong,
            (_, 1) if message.contains("too many") || message.contains("too large") => Refusal::TooComplex,
            _ => return DatabaseFault::Other,
        };

        // After the colon come `table.column, …`, or a check's name or its expression.
        let about = message.split_once(": ").map_or("", |(_, about)| about);
        let words = about.split(|it: char| !it.is_alphanumeric() && it != '_');
        let is_qualified = matches!(refusal, Refusal::Unique | Refusal::NotNull);
        let culprit = Culprit {
            table: about.split_once('.').filter(|_| is_qualified).map(|it| it.0.to_owned()),
            constraint: None,
            columns: words.map(str::to_owned).collect(),
        };
        DatabaseFault::Refused(refusal, culprit)
    }
}

impl Session for SqliteSession {
    fn fetch(&mut self, statement: String, values: sea_query::Values) -> Pending<'_, sqlx::Result<Box<dyn Rows>>> {
        Box::pin(async move {
            self.set_deadline(Instant::now().checked_add(self.timeout));
            let query = sqlx::query_with(AssertSqlSafe(statement), SqlxValues(values));
            Ok(Box::new(query.fetch_all(&mut *self.transaction).await?) as Box<dyn Rows>)
        })
    }

    fn table<'a>(&'a mut self, name: &'a str) -> Pending<'a, sqlx::Result<Option<StoredTable>>> {
        Box::pin(self.describe(name))
    }

    fn connection(&mut self) -> &mut (dyn Any + Send) {
        self.set_deadline(Instant::now().checked_add(self.timeout));
        &mut *self.transaction
    }

    fn commit(self: Box<Self>) -> Pending<'static, sqlx::Result<()>> {
        self.set_deadline(None);
        // The whole session moves in, so that the next writer's turn comes only after the commit.
        Box::pin(async move {
            let session = *self;
            session.transaction.commit().await
        })
    }
}

impl SqliteSession {
    fn set_deadline(&self, deadline: Option<Instant>) {
        *self.deadline.lock().unwrap_or_else(PoisonError::into_inner) = deadline;
    }

    async fn describe(&mut self, name: &str) -> sqlx::Result<Option<StoredTable>> {
        let (schema, name) = name.split_once('.').map_or((None, name), |(it, name)| (Some(it), name));
        let mut ask = async |statement: &'static str| {
            let query = sqlx::query(statement).bind(name).bind(schema);
            query.fetch_all(&mut *self.transaction).await
        };

        let Some(relation) = ask(RELATION).await?.pop() else {
            return Ok(None);
        };
        let mut table = StoredTable {
            name: name.to_owned(),
            is_view: relation.try_get(0)?,
            ..StoredTable::default()
        };
        let columns = ask(COLUMNS).await?;
        let keys = columns.iter().filter(|row| row.try_get(4).unwrap_or(false)).count();
        for row in &columns {
            let (name, sql_type): (String, String) = (row.try_get(0)?, row.try_get(1)?);
            let is_key: bool = row.try_get(4)?;
            // That one is the table's own row id, which needs neither a value nor an index.
            let is_row_id = is_key && keys == 1 && sql_type.eq_ignore_ascii_case("integer");
            if is_row_id {
                table.indexes.push(vec![name.clone()]);
            }
            table.columns.push(StoredColumn {
                name,
                coercion: affinity(&sql_type),
                sql_type,
                class: Class::Any,
                is_nullable: !is_key && !row.try_get::<bool, _>(2)?,
                has_default: is_row_id || row.try_get(3)?,
                is_generated: row.try_get(5)?,
                capacity: None,
                is_padded: false,
                labels: Vec::new(),
                sample: None,
            });
        }
        for row in ask(INDEXES).await? {
            table.indexes.push(row.try_get::<sqlx::types::Json<_>, _>(0)?.0);
        }
        Ok(Some(table))
    }
}

/// The rules are those of "Determination Of Column Affinity" in SQLite's manual.
fn affinity(declared: &str) -> Option<Coercion> {
    let declared = declared.to_ascii_uppercase();
    let has_any = |parts: &[&str]| parts.iter().any(|part| declared.contains(part));
    match &*declared {
        _ if has_any(&["INT"]) => Some(Coercion::Number),
        _ if has_any(&["CHAR", "CLOB", "TEXT"]) => Some(Coercion::Text),
        "" | "ANY" => None,
        _ => (!has_any(&["BLOB"])).then_some(Coercion::Number),
    }
}

const RELATION: &str = "SELECT type = 'view' FROM pragma_table_list(?1) WHERE schema = coalesce(?2, schema)";

const COLUMNS: &str =
    r#"SELECT name, type, "notnull", dflt_value IS NOT NULL, pk > 0, hidden > 1 FROM pragma_table_xinfo(?1, ?2)"#;

const INDEXES: &str = "
    SELECT (SELECT json_group_array(coalesce(name, '')) FROM pragma_index_info(list.name, ?2))
    FROM pragma_index_list(?1, ?2) list";
