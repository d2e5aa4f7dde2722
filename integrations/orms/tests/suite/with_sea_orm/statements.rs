//! Queries on a `Select`, and `Sql` on a connection and in a transaction.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use resourceful::query::Page;
use resourceful::{Api, Document, Loader, Paging};
use resourceful_sea_orm::{ActiveInput, LoaderExt, SeaOrm, SelectExt};
use sea_orm::prelude::*;
use sea_orm::sea_query::ExprTrait;
use sea_orm::{QueryOrder, QuerySelect, TransactionTrait};
use serde_json::json;

use super::library::book::{self, BookPatch, NewBook};
use super::library::{create_tables, shelf, tag};
use super::on_both;
use crate::{body, ids, parsed};

/// Two tags, two shelves and four books. SeaORM writes the odd books and `Sql` the even ones, so that each
/// must read and find what the other wrote.
async fn fill(database: &DatabaseConnection) {
    create_tables(database).await;
    let (api, db) = (Api::new(), SeaOrm::new(database));
    let sql = db.sql(&api).unwrap();
    for (number, name) in [(1, "sea"), (2, "sky")] {
        sql.insert(&db, &tag::NewTag { name: name.into() }).await.unwrap();
        let shelf =
            json!({"type": "shelves", "id": Uuid::from_u128(number).to_string(), "attributes": {"roomName": name}});
        sql.insert(&db, &api.from_slice::<shelf::NewShelf>(&body(shelf)).unwrap())
            .await
            .unwrap();
    }

    let books = [
        ("Ebb", "10.25", "paper", 2),
        ("Dawn", "9.5", "cloth", 1),
        ("Calm", "9.5", "cloth", 1),
        ("Bore", "100", "paper", 2),
    ];
    for (index, (title, price, binding, shelf)) in books.into_iter().enumerate() {
        let data = json!({
            "type": "books",
            "attributes": {"title": title, "price": price, "binding": binding, "cover": [index / 2]},
            "relationships": {"shelf": {"data": {"type": "shelves", "id": Uuid::from_u128(shelf).to_string()}}},
        });
        let mut new: NewBook = api.from_slice(&body(data)).unwrap();
        let book = if index % 2 == 0 {
            new.active_model(&api).unwrap().insert(database).await.unwrap()
        } else {
            new.tags = resourceful::Lazy::Fetched(vec![1, 2]);
            sql.insert(&db, &new).await.unwrap()
        };
        assert_eq!(
            (book.price, book.note.as_deref()),
            (price.parse().unwrap(), Some("unread"))
        );
    }
}

#[tokio::test]
async fn a_query_filters_sorts_and_pages_a_select() {
    on_both(async |database| {
        fill(database).await;
        for (target, expected) in [
            ("sort=title", "4 3 2 1"),
            ("sort=-price", "4 1 2 3"),
            ("filter[price]=9.50", "2 3"),
            ("filter[binding]=cloth&sort=-id", "3 2"),
            ("sort=binding,title", "3 2 4 1"),
            ("filter[cover]=00", "1 2"),
            ("filter[shelf.roomName]=sky", "1 4"),
            ("filter[tags.name]=sea", "2 4"),
        ] {
            for paging in [Paging::Cursor, Paging::Number] {
                let api = Api::new().paging(paging);
                let sql = SeaOrm::new(database).sql(&api).unwrap();
                let (mut link, mut found) = (Some(format!("{target}&page[size]=1")), Vec::new());
                while let Some(next) = link {
                    let query = api.query(&next).unwrap();
                    let select = book::Entity::find().order_by_desc(book::Column::Id).offset(2);
                    let rows = select.apply_query(&sql, &query).unwrap().all(&*database).await.unwrap();
                    let document = parsed(
                        Document::page(&Page::from_fetched(&query, rows))
                            .query(&query)
                            .to_string(),
                    );
                    found.push(ids(&document["data"]));
                    link = document["links"]["next"].as_str().map(str::to_owned);
                }
                assert_eq!(found.join(" "), expected, "{target}");
            }
        }
    })
    .await;
}

#[tokio::test]
async fn a_select_keeps_its_own_conditions_and_gets_the_scope() {
    on_both(async |database| {
        fill(database).await;
        let (api, db) = (Api::new(), SeaOrm::new(database));
        let sql = db
            .sql(&api)
            .unwrap()
            .scope::<book::Model>(|books| Expr::col((books, "id")).ne(2));
        let query = api.query("sort=shelf.roomName,-title").unwrap();

        let dear = || book::Entity::find().filter(book::Column::Id.eq(2).or(book::Column::Price.gt(10)));
        let rows = dear().apply_query(&sql, &query).unwrap().all(&*database).await.unwrap();
        assert_eq!(Vec::from_iter(rows.iter().map(|book| book.id)), [1, 4]);

        // The join gives book 4 once for each of its tags.
        let page = db.page(&sql, &query, dear().left_join(tag::Entity)).await.unwrap();
        assert_eq!((&*page, page.total()), (&*rows, Some(2)));
    })
    .await;
}

#[tokio::test]
async fn sql_writes_in_a_transaction() {
    on_both(async |database| {
        fill(database).await;
        let api = Api::new();
        let tags = json!({"tags": {"data": [{"type": "tags", "id": "2"}]}});
        let patch = |title| json!({"type": "books", "id": "1", "attributes": {"title": title}, "relationships": tags});
        let patch = |title| api.from_slice::<BookPatch>(&body(patch(title))).unwrap();

        let transaction = database.begin().await.unwrap();
        let db = SeaOrm::new(&transaction);
        let sql = db.sql(&api).unwrap();
        let book = sql.update(&db, &1, &patch("Neap")).await.unwrap();
        let tags = book.find_related(tag::Entity).all(&transaction).await.unwrap();
        assert_eq!((&*book.title, tags.len(), &*tags[0].name), ("Neap", 1, "sky"));

        sql.delete::<book::Model>(&db, &[4]).await.unwrap();
        assert_eq!(sql.find::<book::Model>(&db, &4).await.unwrap_err().status(), 404);
        assert_eq!(sql.update(&db, &1, &patch("Dawn")).await.unwrap_err().status(), 409);
        transaction.rollback().await.unwrap();

        let book = sql.find::<book::Model>(&SeaOrm::new(database), &1).await.unwrap();
        assert_eq!(book.title, "Ebb");
    })
    .await;
}

#[tokio::test]
async fn includes_take_one_statement_for_each_step() {
    on_both(async |database| {
        fill(database).await;
        let statements = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&statements);
        database.set_metric_callback(move |_| _ = counter.fetch_add(1, Ordering::Relaxed));

        let (api, db) = (Api::new().extended_queries(true), SeaOrm::new(database));
        let sql = db.sql(&api).unwrap();
        let query = api
            .query("include=books.tags&sortIncluded[books]=title&page[total]=false")
            .unwrap();
        let shelves = db.page(&sql, &query, shelf::Entity::find()).await.unwrap();

        let loader = Loader::new()
            .by_model::<book::Model>(&sql, db)
            .by_model::<tag::Model>(&sql, db);
        let loaded = loader.load(&query, &shelves).await.unwrap();
        let document = parsed(Document::page(&shelves).side_load(&loaded).query(&query).to_string());

        let books_on = |shelf: usize| ids(&document["data"][shelf]["relationships"]["books"]["data"]);
        assert_eq!([books_on(0), books_on(1)], ["3 2", "4 1"]);
        assert_eq!(document["included"].as_array().unwrap().len(), 6);
        assert_eq!(statements.load(Ordering::Relaxed), 3);
    })
    .await;
}

#[tokio::test]
async fn a_masked_value_reaches_no_model() {
    on_both(async |database| {
        fill(database).await;
        let (api, db) = (Api::new(), SeaOrm::new(database));
        let masking = |name| {
            let is_first = |books| Expr::col((books, "id")).eq(1);
            db.sql(&api).unwrap().mask::<book::Model>(name, is_first).unwrap()
        };
        let (sql, query) = (masking("note"), api.query("filter[id]=1,2").unwrap());

        let books = db.page(&sql, &query, book::Entity::find()).await.unwrap();
        assert_eq!(
            [books[0].note.as_deref(), books[1].note.as_deref()],
            [Some("unread"), None]
        );

        let of_shelves = api.query("include=books&fields[books]=note").unwrap();
        let shelves = db.page(&sql, &of_shelves, shelf::Entity::find()).await.unwrap();
        let loader = Loader::new().by_model::<book::Model>(&sql, db);
        let loaded = loader.load(&of_shelves, &shelves).await.unwrap();
        let document = Document::page(&shelves).side_load(&loaded).query(&of_shelves);
        assert_eq!(document.to_string().unwrap().matches("unread").count(), 1);

        assert_eq!(
            book::Entity::find().apply_query(&sql, &query).unwrap_err().status(),
            500
        );
        let not_optional = db.page(&masking("title"), &query, book::Entity::find()).await;
        assert_eq!(not_optional.unwrap_err().status(), 500);
    })
    .await;
}

#[tokio::test]
async fn a_key_that_nothing_gave_is_the_clients_fault() {
    on_both(async |database| {
        fill(database).await;
        let (api, db) = (Api::new(), SeaOrm::new(database));
        let body = body(json!({"type": "shelves", "attributes": {"roomName": "attic"}}));
        let new: shelf::NewShelf = api.from_slice(&body).unwrap();
        assert_eq!(db.sql(&api).unwrap().insert(&db, &new).await.unwrap_err().status(), 422);
    })
    .await;
}
