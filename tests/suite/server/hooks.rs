//! What runs around a write, and what is undone.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use resourceful::{Api, Error, Resource};
use resourceful_server::{Rules, Server};
use serde_json::{Value, json};
use sqlx::{FromRow, Postgres};
use tokio::sync::Notify;

use super::client::{Client, document, login, many, operations, postgres, start};
use crate::sql::database::{Database, block_on, on_both};

on_both! {
    hooks_run_in_order_by_every_way_in,
    a_refusal_or_a_panic_in_a_hook_undoes_the_write,
    a_client_that_hangs_up_leaves_nothing_half_done,
}

#[derive(Resource, FromRow)]
#[resource(type = "jobs", create = NewJob, patch = JobPatch, validate = garde)]
#[resource(to_many(steps = Job, foreign_key = "parent_id"))]
struct Job {
    id: i64,
    #[garde(length(min = 1))]
    name: String,
    #[resource(read_only)]
    slug: Option<String>,
    #[resource(relationship = Job, rename = "parent")]
    parent_id: Option<i64>,
}

const SCHEMA: &str = "CREATE TABLE jobs (id KEY, name TEXT NOT NULL, slug TEXT, parent_id BIGINT)";

#[derive(Clone, Default)]
struct Diary(Arc<Mutex<Vec<String>>>);

impl Diary {
    fn write(&self, line: String) -> std::future::Ready<()> {
        self.0.lock().unwrap().push(line);
        std::future::ready(())
    }

    fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap())
    }

    fn of_commits(&self, rules: Rules<Job>) -> Rules<Job> {
        let (diary, name) = (self.clone(), |job: Option<&Job>| {
            job.map_or("-".to_owned(), |it| it.name.clone())
        });
        let rules = rules.public();
        rules.after_commit(move |_, it| diary.write(format!("commit {} {}", name(it.before()), name(it.after()))))
    }
}

fn named(resource: &str, name: &str) -> Value {
    document(resource, json!({"name": name}))
}

fn hooks_run_in_order_by_every_way_in(database: &Database) {
    block_on(async {
        let diary = Diary::default();
        let rules = |rules| {
            let [updates, deletes] = [diary.clone(), diary.clone()];
            let rules = diary.of_commits(rules).before_create(async |_, mut new| {
                new.name = new.name.trim().to_owned();
                let slug = new.name.to_lowercase();
                Ok(new.set("slug", slug))
            });
            let rules = rules.before_update(move |_, stored, patch| {
                _ = updates.write(format!("update {} {:?} {:?}", stored.name, patch.name, patch.parent_id));
                async { Ok(patch) }
            });
            rules.before_delete(move |_, stored| {
                _ = deletes.write(format!("delete {}", stored.name));
                async { Ok(()) }
            })
        };
        let started = start!(database, SCHEMA, |pool| Server::new(Api::new(), pool)
            .resource::<Job>(rules));
        let client = Client::new(started.unwrap());

        let created = client.expect(201, "POST /jobs", named("jobs", " A ")).await;
        assert_eq!(created["data"]["attributes"], json!({"name": "A", "slug": "a"}));
        assert_eq!(
            client.refusal("POST /jobs", named("jobs", "")).await,
            "422 /data/attributes/name"
        );
        let batch = operations([("add", named("jobs", "B")), ("update", named("jobs/1", "C"))]);
        client.expect(200, "POST /operations", batch).await;
        assert_eq!(
            diary.take(),
            ["commit - A", r#"update A Some("C") None"#, "commit - B", "commit A C"]
        );

        client
            .expect(204, "POST /jobs/1/relationships/steps", many(&["jobs/2"]))
            .await;
        assert_eq!(
            diary.take(),
            [
                "update C None None",
                "update B None Some(Some(1))",
                "commit B B",
                "commit C C"
            ]
        );

        // A PUT would go round `before_update`.
        client.expect(405, "PUT /jobs/1", named("jobs/1", "D")).await;
        client.expect(204, "DELETE /jobs/2", Value::Null).await;
        assert_eq!(diary.take(), ["delete B", "commit B -"]);
    });
}

fn a_refusal_or_a_panic_in_a_hook_undoes_the_write(database: &Database) {
    block_on(async {
        let diary = Diary::default();
        let rules = |rules| {
            diary
                .of_commits(rules)
                .after_write(async |tx, written| match &*written.after().unwrap().name {
                    "refuse" => Err(Error::conflict("No.")),
                    // The test harness would print a `panic!`.
                    "panic" => std::panic::resume_unwind(Box::new(())),
                    "ignore" => tx.delete::<Job>(&99).await.or(Ok(())),
                    _ => Ok(()),
                })
        };
        let started = start!(database, SCHEMA, |pool| Server::new(Api::new(), pool)
            .resource::<Job>(rules));
        let client = Client::new(started.unwrap());

        for (name, status) in [("refuse", 409), ("panic", 500), ("ignore", 404)] {
            let batch = operations([("add", named("jobs", "fine")), ("add", named("jobs", name))]);
            client.expect(status, "POST /operations", batch).await;
        }
        assert_eq!((client.ids("/jobs").await, diary.take()), (String::new(), vec![]));
    });
}

fn a_client_that_hangs_up_leaves_nothing_half_done(database: &Database) {
    block_on(async {
        let [inserted, hung_up, committed] = [(); 3].map(|()| Arc::new(Notify::new()));
        let rules = |rules: Rules<Job>| {
            let (inserted, hung_up, committed) = (inserted.clone(), hung_up.clone(), committed.clone());
            let rules = rules.public().after_write(move |_, _| {
                let hung_up = hung_up.clone();
                inserted.notify_one();
                async move {
                    hung_up.notified().await;
                    Ok(())
                }
            });
            rules.after_commit(move |_, _| {
                committed.notify_one();
                async {}
            })
        };
        let started = start!(database, SCHEMA, |pool| Server::new(Api::new(), pool)
            .resource::<Job>(rules));
        let client = Client::new(started.unwrap());

        tokio::select! {
            answer = client.send("POST /jobs", named("jobs", "A")) => panic!("{answer:?}"),
            () = inserted.notified() => hung_up.notify_one(),
        }
        committed.notified().await;
        assert_eq!(client.ids("/jobs").await, "1");
    });
}

#[test]
fn a_write_that_runs_again_commits_and_announces_once() {
    let Some(database) = Database::postgres() else { return };
    block_on(async {
        let (diary, is_first) = (Diary::default(), Arc::new(AtomicBool::new(true)));
        let server = Server::new(Api::new(), postgres(&database, SCHEMA).await).resource::<Job>(|rules| {
            diary.of_commits(rules).after_write(move |tx, _| {
                let is_first = is_first.swap(false, Ordering::Relaxed);
                async move {
                    let conflict = sqlx::raw_sql("DO $$ BEGIN RAISE USING ERRCODE = '40001'; END $$");
                    if is_first {
                        let mut connection = tx.connection::<Postgres>().await?;
                        conflict.execute(&mut *connection).await.map_err(Error::internal)?;
                    }
                    Ok(())
                }
            })
        });
        let client = Client::new(server.start().await.unwrap());

        client.expect(201, "POST /jobs", named("jobs", "A")).await;
        assert_eq!(
            (client.ids("/jobs").await, diary.take()),
            ("2".to_owned(), vec!["commit - A".to_owned()])
        );
    });
}

#[test]
fn row_level_security_learns_the_caller_in_every_transaction() {
    let Some(database) = Database::postgres() else { return };
    // The tests' own user would pass by any policy, and this role exists in every cluster.
    let schema = format!(
        "{SCHEMA}; INSERT INTO jobs (name) VALUES ('ada'), ('bob'); GRANT ALL ON jobs, jobs_id_seq TO pg_monitor;
         ALTER TABLE jobs ENABLE ROW LEVEL SECURITY;
         CREATE POLICY own ON jobs USING (name = current_setting('app.name'))"
    );
    block_on(async {
        let server = Server::with_login(Api::new(), postgres(&database, &schema).await, login);
        let server = server.resource::<Job>(Rules::public).on_begin(async |tx| {
            let set = sqlx::query("SELECT set_config('app.name', $1, true), set_config('role', 'pg_monitor', true)");
            let mut connection = tx.connection::<Postgres>().await?;
            let done = set.bind(&tx.caller().name).execute(&mut *connection).await;
            done.map(drop).map_err(Error::internal)
        });
        let client = Client::new(server.start().await.unwrap());

        assert_eq!(client.user("ada").ids("/jobs").await, "1");
        assert_eq!(client.user("bob").ids("/jobs").await, "2");
        client.user("bob").expect(404, "DELETE /jobs/1", Value::Null).await;
        client.user("bob").expect(403, "POST /jobs", named("jobs", "ada")).await;
    });
}
