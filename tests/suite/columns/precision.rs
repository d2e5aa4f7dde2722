//! A time whose column keeps only some digits of the seconds.

use chrono::{DateTime, Utc};
use resourceful::Resource;
use sqlx::FromRow;

use super::faults;
use crate::sql::database::{Database, block_on, on_both};
use crate::sql::driver::Driver;

on_both!(a_time_that_its_type_would_round_is_refused);

#[derive(Debug, Resource, FromRow)]
#[resource(type = "events", create = NewEvent)]
struct Event {
    id: i64,
    #[resource(sql_type = "timestamp(3) with time zone")]
    at: DateTime<Utc>,
}

fn a_time_that_its_type_would_round_is_refused(database: &Database) {
    block_on(async {
        let schema = "CREATE TABLE events (id BIGSERIAL PRIMARY KEY, at TIMESTAMPTZ(3) NOT NULL)";
        let driver = Driver::open(database, schema).await;
        let (sql, new) = (driver.sql(), |at: &str| NewEvent {
            at: at.parse().unwrap(),
        });

        let exact = new("2024-05-17T09:30:00.123000Z");
        assert_eq!(sql.insert(&driver, &exact).await.unwrap().at, exact.at);
        assert_eq!(
            faults(
                &sql.insert(&driver, &new("2024-05-17T09:30:00.1239Z"))
                    .await
                    .unwrap_err()
            ),
            [r#"422 /data/attributes/at: "at" must have at most 3 digits after the seconds."#]
        );
    });
}
