//! A fresh database of each kind, removed when it is dropped.

use std::sync::atomic::{AtomicUsize, Ordering};

use sqlx::{AssertSqlSafe, Connection, PgConnection};

use crate::support;

pub struct Database {
    pub url: String,
    place: Place,
}

enum Place {
    Folder { _removed_on_drop: tempfile::TempDir },
    Server { url: String, name: String },
}

impl Database {
    pub fn sqlite() -> Option<Self> {
        let folder = tempfile::tempdir().unwrap();
        let url = format!("sqlite:{}", folder.path().join("test.db").display());
        Some(Self {
            url,
            place: Place::Folder {
                _removed_on_drop: folder,
            },
        })
    }

    pub fn postgres() -> Option<Self> {
        static MADE: AtomicUsize = AtomicUsize::new(0);
        let server = support::postgres()?;
        let name = format!(
            "resourceful_{}_{}",
            std::process::id(),
            MADE.fetch_add(1, Ordering::Relaxed)
        );
        administer(&server, &format!("DROP DATABASE IF EXISTS {name}"));
        administer(&server, &format!("CREATE DATABASE {name}"));
        let url = format!("{}/{name}", server.rsplit_once('/').unwrap().0);
        Some(Self {
            url,
            place: Place::Server { url: server, name },
        })
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        if let Place::Server { url, name } = &self.place {
            administer(url, &format!("DROP DATABASE {name} WITH (FORCE)"));
        }
    }
}

/// On a thread of its own, since the caller may be inside a runtime.
pub fn administer(server: &str, command: &str) {
    let run = async {
        let mut connection = PgConnection::connect(server).await.unwrap();
        sqlx::raw_sql(AssertSqlSafe(command))
            .execute(&mut connection)
            .await
            .unwrap();
    };
    std::thread::scope(|scope| _ = scope.spawn(|| block_on(run)));
}

pub fn block_on<T>(future: impl Future<Output = T>) -> T {
    tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .unwrap()
        .block_on(future)
}

/// Makes two tests of each function that takes a `&Database`.
macro_rules! on_both {
    ($($test:ident),* $(,)?) => {
        $crate::sql::database::on_both!(@on sqlite: $($test),*);
        $crate::sql::database::on_both!(@on postgres: $($test),*);
    };
    (@on $kind:ident: $($test:ident),*) => {
        mod $kind {$(
            #[test]
            fn $test() {
                if let Some(database) = $crate::sql::database::Database::$kind() {
                    super::$test(&database);
                }
            }
        )*}
    };
}
pub(crate) use on_both;
