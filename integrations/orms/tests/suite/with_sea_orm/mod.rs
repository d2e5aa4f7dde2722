//! SeaORM entities, on SQLite and PostgreSQL.

mod active;
mod check;
mod example;
mod library;
mod statements;
mod times;

use std::sync::atomic::{AtomicUsize, Ordering};

use sea_orm::{ConnectionTrait, Database, DatabaseConnection};

/// Runs a test on a new database of each kind. A PostgreSQL one is left behind only if the test fails.
async fn on_both(test: impl AsyncFn(&mut DatabaseConnection)) {
    test(&mut Database::connect("sqlite::memory:").await.unwrap()).await;

    let Ok(url) = std::env::var("RESOURCEFUL_POSTGRES") else {
        assert!(std::env::var_os("CI").is_none(), "RESOURCEFUL_POSTGRES is not set");
        eprintln!("skipped on PostgreSQL: RESOURCEFUL_POSTGRES is not set");
        return;
    };
    static MADE: AtomicUsize = AtomicUsize::new(0);
    let name = format!(
        "resourceful_orms_{}_{}",
        std::process::id(),
        MADE.fetch_add(1, Ordering::Relaxed)
    );
    let server = Database::connect(&url).await.unwrap();
    server
        .execute_unprepared(&format!("CREATE DATABASE {name}"))
        .await
        .unwrap();

    let mut database = Database::connect(format!("{}/{name}", url.rsplit_once('/').unwrap().0))
        .await
        .unwrap();
    test(&mut database).await;
    database.close().await.unwrap();
    server
        .execute_unprepared(&format!("DROP DATABASE {name} WITH (FORCE)"))
        .await
        .unwrap();
}
