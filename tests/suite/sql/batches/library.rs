//! A library with each kind of id and join, and the routes that read it.

use std::str::FromStr;

use chrono::NaiveDate;
use fastrand::Rng;
use resourceful::query::Endpoint;
use resourceful::sql::sea_query1::Sql;
use resourceful::{Api, Document, Lazy, Loader, Resource, Result};
use sea_query::{Expr, ExprTrait, InsertStatement};
use serde_json::Value;
use sqlx::FromRow;
use uuid::Uuid;

use crate::sql::driver::Driver;
use crate::sql::fleet::{TEXTS, UUIDS, pick};
use crate::sql::tenants::site::Row;

pub const SCHEMA: &str = "
    CREATE TABLE authors (id UUID PRIMARY KEY, firm BIGINT, name TEXT);
    CREATE TABLE shelves (id TEXT PRIMARY KEY, firm BIGINT);
    CREATE TABLE days (id DATE PRIMARY KEY);
    CREATE TABLE books (
        id BIGINT PRIMARY KEY, firm BIGINT, gone BIGINT, title TEXT NOT NULL, pages BIGINT, price BIGINT,
        author_id UUID, day_id DATE, original_id BIGINT
    );
    CREATE TABLE shelved (shelf_id TEXT NOT NULL, book_id BIGINT NOT NULL, firm BIGINT, PRIMARY KEY (shelf_id, book_id));
";

#[derive(Resource, FromRow)]
#[resource(type = "authors")]
pub struct Author {
    id: Uuid,
    #[resource(sort, filter)]
    name: Option<String>,
    #[resource(relationship, foreign_key = "author_id", order = "-pages", sort, filter)]
    #[sqlx(skip)]
    books: Lazy<Vec<Book>>,
}

#[derive(Resource, FromRow)]
#[resource(type = "shelves")]
pub struct Shelf {
    id: String,
    #[resource(
        relationship,
        through(table = "shelved", from = "shelf_id", to = "book_id"),
        sort,
        filter
    )]
    #[sqlx(skip)]
    books: Lazy<Vec<Book>>,
}

#[derive(Resource, FromRow)]
#[resource(type = "days")]
pub struct Day {
    id: NaiveDate,
    #[resource(relationship = Book, foreign_key = "day_id", order = "title,-id")]
    #[sqlx(json)]
    books: Vec<i64>,
}

#[derive(Resource, FromRow)]
#[resource(type = "books")]
pub struct Book {
    id: i64,
    #[resource(sort, filter)]
    title: String,
    #[resource(sort, filter)]
    pages: Option<i64>,
    #[resource(sort, filter)]
    price: Option<i64>,
    #[resource(relationship = Author, rename = "author", sort, filter)]
    author_id: Option<Uuid>,
    #[resource(relationship, foreign_key = "original_id", sort, filter)]
    #[sqlx(skip)]
    copies: Lazy<Vec<Book>>,
    #[resource(relationship = Shelf, through(table = "shelved", from = "book_id", to = "shelf_id"), sort, filter)]
    #[sqlx(json)]
    shelves: Vec<String>,
}

pub trait Model: Resource<Target = Self, Id: FromStr + Send + Sync + Unpin> + Row + 'static {
    /// Takes out what [`with_mask`] masks.
    fn redact(&mut self) {}
}

impl Model for Author {}
impl Model for Shelf {}
impl Model for Day {}

impl Model for Book {
    fn redact(&mut self) {
        self.price.take_if(|_| self.id % 3 == 0);
    }
}

#[derive(FromRow)]
struct Owned<T> {
    _owner: String,
    #[sqlx(flatten)]
    row: T,
}

#[derive(FromRow)]
struct Child<I> {
    _parent: I,
    #[sqlx(flatten)]
    book: Book,
}

/// One firm's rows, without the books that are gone, and with no price for every third.
pub fn with_rules(sql: Sql) -> Sql {
    let ours = |table| Expr::col((table, "firm")).eq(1);
    let sql = sql.scope::<Author>(ours).scope::<Book>(ours).scope::<Shelf>(ours);
    let sql = sql.soft_delete::<Book>(|books| Expr::col((books, "gone")).eq(0), "gone", 1);
    with_mask(sql.scope_table("shelved", ours))
}

pub fn with_mask(sql: Sql) -> Sql {
    let shows = |books| Expr::col((books, "id")).modulo(3).ne(0);
    sql.mask::<Book>("price", shows).unwrap()
}

async fn insert(driver: &Driver, table: &'static str, columns: &'static str, rows: Vec<Vec<Expr>>) {
    let mut insert = InsertStatement::new();
    insert
        .into_table(table)
        .columns(columns.split(' '))
        .values_from_panic(rows);
    driver.sql().fetch::<(i64,)>(driver, &insert).await.unwrap();
}

/// Random rows, of which the first author and the first shelf are the first firm's.
pub async fn stock(driver: &Driver, random: &mut Rng, books: i64) {
    let authors: Vec<Uuid> = UUIDS.iter().map(|id| id.parse().unwrap()).collect();
    let days: Vec<NaiveDate> = ["0987-01-02", "2024-05-17", "2024-05-18"]
        .map(|it| it.parse().unwrap())
        .into();
    let shelves = ["a", "A", "a/b %", "'?$1\"", "é"];
    let firm = |nth: usize| Expr::val(if nth == 3 { 2 } else { 1 });

    let name = |random: &mut Rng| Expr::val(random.bool().then(|| pick(random, TEXTS)));
    let rows = authors
        .iter()
        .enumerate()
        .map(|(nth, id)| vec![Expr::val(*id), firm(nth), name(random)]);
    insert(driver, "authors", "id firm name", rows.collect()).await;
    insert(
        driver,
        "days",
        "id",
        days.iter().map(|day| vec![Expr::val(*day)]).collect(),
    )
    .await;
    let rows = shelves
        .iter()
        .enumerate()
        .map(|(nth, id)| vec![Expr::val(*id), firm(nth)]);
    insert(driver, "shelves", "id firm", rows.collect()).await;

    let (mut rows, mut pairs) = (Vec::new(), Vec::new());
    for id in 1..=books {
        let mut number = |most: i64| Expr::val((random.u8(..4) > 0).then(|| random.i64(1..=most)));
        let [pages, price, original] = [4, 4, 6].map(&mut number);
        rows.push(vec![
            id.into(),
            firm(random.usize(..6)),
            i64::from(random.u8(..8) == 0).into(),
            pick(random, TEXTS).into(),
            pages,
            price,
            Expr::val((random.u8(..8) > 0).then(|| pick(random, &authors))),
            Expr::val(pick(random, &days)),
            original,
        ]);
        for shelf in shelves {
            pairs.extend((random.bool()).then(|| vec![shelf.into(), id.into(), firm(random.usize(..6))]));
        }
    }
    insert(
        driver,
        "books",
        "id firm gone title pages price author_id day_id original_id",
        rows,
    )
    .await;
    insert(driver, "shelved", "shelf_id book_id firm", pairs).await;
}

pub struct Library<'a> {
    pub driver: &'a Driver,
    pub api: Api,
    pub sql: Sql,
    /// Whether its loader fetches whole relationships, and leaves the rest to the document.
    pub in_memory: bool,
}

impl<'a> Library<'a> {
    pub fn new(driver: &'a Driver, api: Api, rules: fn(Sql) -> Sql) -> Self {
        let api = api.extended_queries(true);
        Self {
            driver,
            sql: rules(Sql::new(&api, driver.dialect)),
            api,
            in_memory: false,
        }
    }

    pub async fn get(&self, target: &str) -> Result<Value> {
        let path: Vec<_> = target.split('?').next().unwrap().split('/').skip(1).collect();
        let bytes = match path[0] {
            "authors" => sent(self.route::<Author>(&path[1..], target)).await,
            "shelves" => sent(self.route::<Shelf>(&path[1..], target)).await,
            "days" => sent(self.route::<Day>(&path[1..], target)).await,
            _ => sent(self.route::<Book>(&path[1..], target)).await,
        };
        Ok(serde_json::from_slice(&bytes?).unwrap())
    }

    async fn route<T: Model>(&self, path: &[&str], target: &str) -> Result<Vec<u8>> {
        let Some((id, rest)) = path.split_first() else {
            return self.page::<T>(target, None).await;
        };
        let id = decoded(id).parse::<T::Id>().ok().unwrap();
        let name = match rest {
            [name] => {
                return self
                    .page::<Book>(target, Some(self.sql.related_to::<T>(&id, name)?))
                    .await;
            }
            _ => rest[1],
        };

        let query = self.api.relationship_query::<T>(&Endpoint::new(), name, target)?;
        let mut owner = self.sql.find::<T>(self.driver, &id).await?;
        owner.redact();
        let loaded = self.loader().load_relationship(&query, &owner, name).await?;
        Document::relationship(&owner, name)
            .side_load(&loaded)
            .query(&query)
            .to_vec()
    }

    async fn page<T: Model>(&self, target: &str, condition: Option<Expr>) -> Result<Vec<u8>> {
        let query = self.api.query::<T>(target)?;
        let mut page = self.sql.page(self.driver, &query, condition).await?;
        page.iter_mut().for_each(T::redact);
        let loaded = self.loader().load(&query, &page).await?;
        Document::page(&page).side_load(&loaded).query(&query).to_vec()
    }

    fn loader(&self) -> Loader<'_> {
        let loader = Loader::new()
            .by_ids::<Author, _>(|ids| self.by_ids(ids))
            .by_ids::<Shelf, _>(|ids| self.by_ids(ids))
            .by_ids::<Book, _>(|ids| self.by_ids(ids));
        if self.in_memory {
            return loader
                .by_parents::<Author, Book, _>("books", |ids| self.by_parents::<Author>("books", ids))
                .by_parents::<Shelf, Book, _>("books", |ids| self.by_parents::<Shelf>("books", ids))
                .by_parents::<Book, Book, _>("copies", |ids| self.by_parents::<Book>("copies", ids));
        }
        loader
            .by_batches::<Book, _>(|batch| self.sql.batch(self.driver, batch, |select| self.owned::<Book>(select)))
            .by_batches::<Shelf, _>(|batch| self.sql.batch(self.driver, batch, |select| self.owned::<Shelf>(select)))
    }

    async fn by_ids<T: Model>(&self, ids: Vec<T::Id>) -> Result<Vec<T>> {
        let mut rows = self.sql.fetch(self.driver, &self.sql.by_ids::<T>(&ids)?).await?;
        rows.iter_mut().for_each(T::redact);
        Ok(rows)
    }

    async fn owned<T: Model>(&self, select: sea_query::SelectStatement) -> Result<Vec<(String, T)>>
    where
        Owned<T>: Row,
    {
        let mut rows: Vec<Owned<T>> = self.sql.fetch(self.driver, &select).await?;
        rows.iter_mut().for_each(|it| it.row.redact());
        Ok(rows.into_iter().map(|it| (it._owner, it.row)).collect())
    }

    async fn by_parents<P: Model>(&self, name: &str, ids: Vec<P::Id>) -> Result<Vec<(P::Id, Book)>>
    where
        Child<P::Id>: Row,
    {
        let mut rows: Vec<Child<_>> = self
            .sql
            .fetch(self.driver, &self.sql.by_parents::<P>(name, &ids)?)
            .await?;
        rows.iter_mut().for_each(|it| it.book.redact());
        Ok(rows.into_iter().map(|it| (it._parent, it.book)).collect())
    }
}

/// A server needs the futures to be `Send`.
fn sent<T>(future: impl Future<Output = T> + Send) -> std::pin::Pin<Box<impl Future<Output = T>>> {
    Box::pin(future)
}

fn decoded(segment: &str) -> String {
    let mut pieces = segment.split('%');
    let mut bytes = pieces.next().unwrap().as_bytes().to_vec();
    for piece in pieces {
        bytes.push(u8::from_str_radix(&piece[..2], 16).unwrap());
        bytes.extend(piece[2..].bytes());
    }
    String::from_utf8(bytes).unwrap()
}
