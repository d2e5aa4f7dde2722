//! Opens either database, and migrates it.

use std::error::Error;
use std::time::Duration;

use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions};
use sqlx::{PgPool, SqlitePool};

pub const IN_MEMORY: &str = "sqlite::memory:";

/// Migrates. The table `blog` gets its row at the first start, so that the samples are never added later.
macro_rules! prepare {
    ($pool:expr, $migrations:literal, $samples:expr) => {{
        sqlx::migrate!($migrations).run(&$pool).await?;
        let mut tx = $pool.begin().await?;
        let mark = sqlx::raw_sql("INSERT INTO blog (id) VALUES (1) ON CONFLICT DO NOTHING");
        if mark.execute(&mut *tx).await?.rows_affected() == 1 && $samples {
            sqlx::raw_sql(include_str!("samples.sql")).execute(&mut *tx).await?;
        }
        tx.commit().await?;
        Ok($pool)
    }};
}

pub async fn sqlite(url: &str, samples: bool) -> Result<SqlitePool, Box<dyn Error>> {
    let options = url.parse::<SqliteConnectOptions>()?.create_if_missing(true);
    let options = options.journal_mode(SqliteJournalMode::Wal);
    // A database in memory lasts only as long as its one connection.
    let pool = SqlitePoolOptions::new().idle_timeout(None).max_lifetime(None);
    let pool = pool.max_connections(if url == IN_MEMORY { 1 } else { 10 });
    let pool = pool.connect_with(options.busy_timeout(Duration::from_secs(30))).await?;
    prepare!(pool, "blog/migrations/sqlite", samples)
}

pub async fn postgres(url: &str, samples: bool) -> Result<PgPool, Box<dyn Error>> {
    let pool = PgPool::connect(url).await?;
    prepare!(pool, "blog/migrations/postgres", samples)
}
