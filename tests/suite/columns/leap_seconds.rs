//! chrono's leap seconds, which SQLite keeps and PostgreSQL cannot.

use chrono::{DateTime, Utc};
use resourceful::Resource;
use resourceful::sql::Dialect;
use sqlx::FromRow;

use super::{walk, walk_in_memory};
use crate::sql::database::{Database, block_on, on_both};
use crate::sql::driver::Driver;

on_both!(a_leap_second_has_its_place_in_filters_and_cursors);

#[derive(Resource, FromRow)]
#[resource(type = "events", create = NewEvent)]
struct Event {
    id: i64,
    #[resource(sort, filter)]
    at: DateTime<Utc>,
}

fn a_leap_second_has_its_place_in_filters_and_cursors(database: &Database) {
    block_on(async {
        let schema = "CREATE TABLE events (id BIGSERIAL PRIMARY KEY, at TIMESTAMPTZ NOT NULL)";
        let driver = Driver::open(database, schema).await;
        let times = [
            "2016-12-31T23:59:60.5Z",
            "2016-12-31T23:59:60Z",
            "2017-01-01T00:00:00Z",
            "2016-12-31T23:59:59.9Z",
        ];
        let (mut given, mut stored) = (Vec::new(), Vec::new());
        for (id, at) in (1..).zip(times.map(|at| at.parse().unwrap())) {
            given.push(Event { id, at });
            stored.push(driver.sql().insert(&driver, &NewEvent { at }).await.unwrap());
        }

        if driver.dialect == Dialect::Sqlite {
            assert!(given.iter().map(|it| it.at).eq(stored.iter().map(|it| it.at)));
            let from_elsewhere = "UPDATE events SET at = '2017-01-01 00:59:60+01:00' WHERE id = 2";
            driver.run(from_elsewhere).await;
        } else {
            assert_eq!(stored[0].at.to_rfc3339(), "2016-12-31T23:59:59.999999+00:00");
        }

        for (target, expected) in [
            ("sort=at", "4 2 1 3"),
            ("sort=-at", "3 1 2 4"),
            ("filter[at]=2016-12-31T23:59:60Z", "2"),
            ("filter[at][gt]=2017-01-01T00:59:60%2B01:00", "1 3"),
        ] {
            assert_eq!(walk_in_memory(&given, target), expected, "{target}");
            assert_eq!(
                walk::<Event>(&driver, target).await,
                walk_in_memory(&stored, target),
                "{target}"
            );
        }
    });
}
