//! Decimals and `f32`s that another program wrote, in whatever spelling it chose.

use bigdecimal::BigDecimal;
use resourceful::Resource;
use resourceful::sql::Dialect;
use sqlx::FromRow;

use super::{walk, walk_in_memory};
use crate::sql::database::{Database, block_on, on_both};
use crate::sql::driver::Driver;

on_both!(
    decimals_are_compared_by_value_in_any_spelling,
    an_f32_is_found_whoever_wrote_it
);

#[derive(Resource, FromRow)]
#[resource(type = "rows")]
struct Amount {
    id: i64,
    #[resource(sort, filter, select_json = "json")]
    #[sqlx(json, rename = "json")]
    value: BigDecimal,
}

/// Few distinct digits, so that equal values and shared prefixes are common.
fn random_decimal(random: &mut fastrand::Rng) -> String {
    let mut digits = || -> String {
        (0..random.u8(1..4))
            .map(|_| random.choice(['0', '0', '1', '9']).unwrap())
            .collect()
    };
    let (whole, fraction) = (digits(), digits());
    let sign = random.choice(["", "", "-", "-", "+"]).unwrap();
    match random.u8(..4) {
        0 => format!("{sign}{whole}"),
        1 => format!("{sign}{whole}.{fraction}E{}", random.i8(-12..12)),
        _ => format!("{sign}{whole}.{fraction}"),
    }
}

fn decimals_are_compared_by_value_in_any_spelling(database: &Database) {
    block_on(async {
        let driver = &Driver::open(database, "").await;
        let column = if driver.dialect == Dialect::Sqlite {
            "TEXT"
        } else {
            "numeric"
        };
        driver
            .run(&format!(
                "CREATE TABLE rows (id bigint PRIMARY KEY, value {column} NOT NULL)"
            ))
            .await;

        let (mut random, mut rows) = (fastrand::Rng::with_seed(7), Vec::new());
        for id in 0..150 {
            let text = random_decimal(&mut random);
            driver.run(&format!("INSERT INTO rows VALUES ({id}, '{text}')")).await;
            let value = text.parse().unwrap();
            rows.push(Amount { id, value });
        }

        let many: Vec<_> = (-60..60).map(|number| number.to_string()).collect();
        let many = format!("filter[value]={}", many.join(","));
        for target in [
            "sort=value",
            "sort=-value",
            "filter[value]=0",
            "filter[value][lte]=-0.9",
            &many,
        ] {
            let expected = walk_in_memory(&rows, target);
            assert!(!expected.is_empty(), "{target}");
            assert_eq!(walk::<Amount>(driver, target).await, expected, "{target}");
        }
    });
}

#[derive(Resource, FromRow)]
#[resource(type = "rows")]
struct Weight {
    id: i64,
    /// sqlx would not read PostgreSQL's `double precision` as an `f32`.
    #[resource(sort, filter, select_json = "json")]
    #[sqlx(json, rename = "json")]
    value: f32,
}

fn an_f32_is_found_whoever_wrote_it(database: &Database) {
    block_on(async {
        let driver = &Driver::open(
            database,
            "CREATE TABLE rows (id bigint PRIMARY KEY, value double precision NOT NULL)",
        )
        .await;
        // Ties, subnormal numbers and the greatest `f32` are where rounding goes wrong.
        let mut numbers = vec![
            f64::from(0.1_f32),
            0.1,
            0.099_999_999_9,
            0.7,
            -0.7,
            0.0,
            1e-40,
            1.000_001e-40,
            3.402_823_4e38,
        ];
        numbers.extend((16_777_216..16_777_224).rev().map(f64::from));
        let mut random = fastrand::Rng::with_seed(7);
        numbers.extend((0..60).map(|_| 0.3 + random.f64() * 2e-7));

        let mut rows = Vec::new();
        for (id, number) in (1..).zip(numbers) {
            driver.run(&format!("INSERT INTO rows VALUES ({id}, {number:e})")).await;
            rows.push(Weight {
                id,
                value: number as f32,
            });
        }

        assert_eq!(walk::<Weight>(driver, "filter[value]=0.1").await, "1 2 3");
        for target in [
            "sort=value",
            "sort=-value",
            "filter[value][gte]=0.7",
            "filter[value]=1e-40,16777220",
        ] {
            assert_eq!(
                walk::<Weight>(driver, target).await,
                walk_in_memory(&rows, target),
                "{target}"
            );
        }
    });
}
