//! Writes and loads, beyond what the blog uses: scopes, other ids and values, and the count of statements.

use resourceful::sql::sea_query1::{Linking, Sql};
use resourceful::{Api, Document, Format, Lazy, Loader, Query, Resource, TypedId};
use sea_query::{Expr, ExprTrait};
use serde_json::{Value, json};
use sqlx::FromRow;
use uuid::Uuid;

use super::database::{Database, block_on, on_both};
use super::driver::Driver;

on_both! {
    each_kind_of_value_is_read_back_as_it_was_written,
    a_scope_bounds_every_write,
    a_replacement_keeps_a_hidden_field,
    statements_do_not_grow_with_rows,
}

const SCHEMA: &str = "
    CREATE TABLE crews (id BIGSERIAL PRIMARY KEY, firm BIGINT, wage BIGINT, boss_id BIGINT REFERENCES crews);
    CREATE TABLE mates (one BIGINT NOT NULL REFERENCES crews, other BIGINT NOT NULL REFERENCES crews);
    CREATE TABLE logs (id UUID PRIMARY KEY, at TIMESTAMPTZ, day DATE, bell TIME, depth FLOAT8, words JSONB, prior_id UUID);
";

#[derive(Debug, PartialEq, Resource, FromRow)]
#[resource(type = "crews", create = NewCrew, patch = CrewPatch)]
struct Crew {
    id: i64,
    wage: Option<i64>,
    #[resource(relationship = Crew, rename = "boss")]
    boss_id: Option<i64>,
    #[resource(relationship, foreign_key = "boss_id")]
    #[sqlx(skip)]
    hands: Lazy<Vec<Crew>>,
    #[resource(relationship = Crew, through(table = "mates", from = "one", to = "other"))]
    #[sqlx(json)]
    mates: Vec<i64>,
}

#[derive(Debug, Resource, FromRow)]
#[resource(type = "logs", create = NewLog, client_ids)]
struct Log {
    id: Uuid,
    #[resource(filter)]
    at: chrono::DateTime<chrono::Utc>,
    day: Option<chrono::NaiveDate>,
    bell: Option<chrono::NaiveTime>,
    depth: f64,
    #[sqlx(json)]
    words: Vec<String>,
    #[resource(relationship = Log, rename = "prior")]
    prior_id: Option<Uuid>,
    #[resource(relationship = Log, foreign_key = "prior_id")]
    #[sqlx(json)]
    later: Vec<Uuid>,
}

fn flat() -> Api {
    Api::new().format(Format::Flat)
}

fn read<T: resourceful::FromDocument>(data: &Value) -> T {
    flat().from_slice(json!({"data": data}).to_string().as_bytes()).unwrap()
}

fn each_kind_of_value_is_read_back_as_it_was_written(database: &Database) {
    block_on(async {
        let driver = &Driver::open(database, SCHEMA).await;
        let sql = Sql::new(&flat(), driver.dialect);
        let (first, second) = (Uuid::from_u128(u128::MAX), Uuid::from_u128(7));
        let mut sent = json!({
            "id": first, "at": "2024-05-17T09:30:00.000120Z", "day": "0044-03-15", "bell": "23:59:59.500", "depth": 0.1,
            "words": ["é", "\\u0000"], "prior": null, "later": [],
        });
        sql.insert(driver, &read::<NewLog>(&sent)).await.unwrap();
        (sent["id"], sent["day"], sent["later"]) = (json!(second), Value::Null, json!([{"id": first}]));
        let log = sql.insert(driver, &read::<NewLog>(&sent)).await.unwrap();
        let written = Document::one(&log).api(&flat()).to_vec().unwrap();
        assert_eq!(
            serde_json::from_slice::<Value>(&written).unwrap(),
            json!({"data": sent})
        );

        let query = Query::<Log>::parse("filter[at]=2024-05-17T10:30:00.00012%2B01:00").unwrap();
        let page = sql
            .page(driver, &query, Some(sql.related_to::<Log>(&first, "prior").unwrap()))
            .await
            .unwrap();
        assert_eq!((page.total(), page[0].id), (Some(1), second));

        sent["words"] = json!(["\\\0"]);
        assert_eq!(
            sql.update(driver, &second, &read::<NewLog>(&sent))
                .await
                .unwrap_err()
                .to_string(),
            r#"422 Unprocessable Entity: "words" must not hold the character U+0000. (at /data/words)"#
        );
    });
}

fn a_scope_bounds_every_write(database: &Database) {
    block_on(async {
        let driver = &Driver::open(database, SCHEMA).await;
        let all = driver.sql();
        let firm = |firm: i64| {
            let scoped = driver
                .sql()
                .scope::<Crew>(move |crews| Expr::col((crews, "firm")).eq(firm));
            scoped.on_insert::<Crew>("firm", firm)
        };
        let (ours, theirs) = (firm(1), firm(2));
        for sql in [&ours, &ours, &theirs] {
            sql.insert(driver, &read::<NewCrew>(&json!({}))).await.unwrap();
        }
        let crew = |ids: &[i64]| ids.iter().map(TypedId::of::<Crew>).collect::<Vec<_>>();
        for name in ["mates", "hands"] {
            all.relate::<Crew>(driver, &1, name, Linking::Set, &crew(&[2, 3]))
                .await
                .unwrap();
        }
        assert_eq!(ours.find::<Crew>(driver, &1).await.unwrap().mates, [2]);

        let refusals = [
            ours.find::<Crew>(driver, &3).await.map(drop),
            ours.delete::<Crew>(driver, &[2, 3]).await,
            ours.update(driver, &3, &read::<CrewPatch>(&json!({"id": "3", "wage": 1})))
                .await
                .map(drop),
            ours.update(driver, &2, &read::<CrewPatch>(&json!({"id": "2", "boss": "3"})))
                .await
                .map(drop),
            ours.insert(driver, &read::<NewCrew>(&json!({"mates": ["1", "2", "3"]})))
                .await
                .map(drop),
            ours.relate::<Crew>(driver, &2, "hands", Linking::Add, &crew(&[3]))
                .await,
            ours.relate::<Crew>(driver, &3, "mates", Linking::Add, &crew(&[1]))
                .await,
        ];
        for refusal in refusals {
            let detail = refusal.unwrap_err().objects()[0].detail.clone();
            assert_eq!(
                detail.unwrap(),
                r#"There is no resource of type crews with the id "3"."#
            );
        }

        for name in ["mates", "hands"] {
            ours.relate::<Crew>(driver, &1, name, Linking::Remove, &crew(&[3]))
                .await
                .unwrap();
            ours.relate::<Crew>(driver, &1, name, Linking::Set, &[]).await.unwrap();
        }
        let row = |id, boss_id, mates: &[i64]| Crew {
            id,
            wage: None,
            boss_id,
            hands: Lazy::NotFetched,
            mates: mates.into(),
        };
        let rows = all
            .page(driver, &Query::<Crew>::parse("").unwrap(), None)
            .await
            .unwrap();
        assert_eq!(*rows, [row(1, None, &[3]), row(2, None, &[]), row(3, Some(1), &[])]);
    });
}

fn a_replacement_keeps_a_hidden_field(database: &Database) {
    block_on(async {
        let driver = &Driver::open(database, SCHEMA).await;
        driver
            .sql()
            .insert(driver, &read::<NewCrew>(&json!({"wage": 90})))
            .await
            .unwrap();
        let (guest, blank) = (Api::new().hide::<Crew>("wage").unwrap(), read::<NewCrew>(&json!({})));
        assert_eq!(
            Sql::new(&guest, driver.dialect)
                .update(driver, &1, &blank)
                .await
                .unwrap()
                .wage,
            Some(90)
        );
        assert_eq!(driver.sql().update(driver, &1, &blank).await.unwrap().wage, None);
    });
}

fn statements_do_not_grow_with_rows(database: &Database) {
    #[derive(FromRow)]
    struct Child {
        _parent: i64,
        #[sqlx(flatten)]
        crew: Crew,
    }
    block_on(async {
        let driver = &Driver::open(database, SCHEMA).await;
        let sql = &driver.sql();
        // Crew N has the boss N + 1000, and is the boss of N - 1000.
        driver
            .run("CREATE INDEX bosses ON crews (boss_id); CREATE INDEX pairs ON mates (one)")
            .await;
        let fill = "WITH RECURSIVE ids (id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM ids WHERE id < 3000)
            INSERT INTO crews (id, boss_id) SELECT id, CASE WHEN id <= 2000 THEN id + 1000 END FROM ids";
        driver.run(fill).await;
        let loader = Loader::new()
            .by_ids::<Crew, _>(|ids| async move { sql.fetch(driver, &sql.by_ids::<Crew>(&ids)?).await })
            .by_parents::<Crew, Crew, _>("hands", |ids| async move {
                let hands: Vec<Child> = sql.fetch(driver, &sql.by_parents::<Crew>("hands", &ids)?).await?;
                Ok(hands.into_iter().map(|hand| (hand._parent, hand.crew)).collect())
            });
        for rows in [10, 1000] {
            let query =
                Query::<Crew>::parse(&format!("filter[id][gt]=1000&include=boss,hands&page[size]={rows}")).unwrap();
            let page = sql.page(driver, &query, None).await.unwrap();
            let loaded = loader.load(&query, &page).await.unwrap();
            let bytes = Document::page(&page).side_load(&loaded).query(&query).to_vec().unwrap();
            assert_eq!(
                serde_json::from_slice::<Value>(&bytes).unwrap()["included"]
                    .as_array()
                    .unwrap()
                    .len(),
                2 * rows
            );
            assert_eq!(driver.statements(), 4);

            let mates: Vec<_> = (1..=rows as i64).map(|id| TypedId::of::<Crew>(&id)).collect();
            sql.relate::<Crew>(driver, &1, "mates", Linking::Set, &mates)
                .await
                .unwrap();
            assert_eq!(driver.statements(), 4);
        }
        for (name, parent, children) in [("mates", 1, 1..=1000), ("boss", 7, 1007..=1007)] {
            let found: Vec<Child> = sql
                .fetch(driver, &sql.by_parents::<Crew>(name, &[parent]).unwrap())
                .await
                .unwrap();
            assert!(
                found
                    .iter()
                    .map(|it| (it._parent, it.crew.id))
                    .eq(children.map(|id| (parent, id))),
                "{name}"
            );
        }
    });
}
