//! A small service on `Sql`, which answers a request's method, URL and body as a server would.

use std::fmt::Debug;
use std::str::FromStr;

use resourceful::atomic::{Action, Operation, Outcome};
use resourceful::query::Endpoint;
use resourceful::sql::sea_query1::{Linking, Sql};
use resourceful::{Api, Document, FromDocument, Input, Lazy, Loader, Query, Resource, ResourceType, Result};
use sea_query::{DynIden, Expr, ExprTrait, SelectStatement};
use serde_json::{Value, json};
use sqlx::FromRow;
use sqlx::postgres::PgRow;
use sqlx::sqlite::SqliteRow;

use crate::sql::driver::Driver;

/// There are no foreign key constraints, so that a key can name any row, or none.
pub const SCHEMA: &str = "
    CREATE TABLE firms (id BIGINT PRIMARY KEY);
    CREATE TABLE people (
        id BIGINT PRIMARY KEY, firm_id BIGINT, name TEXT, wage BIGINT, phone TEXT, password TEXT, mentor_id BIGINT,
        deleted BIGINT NOT NULL DEFAULT 0, version BIGINT NOT NULL DEFAULT 1
    );
    CREATE TABLE posts (
        id BIGINT PRIMARY KEY, firm_id BIGINT, name TEXT, author_id BIGINT, editor_id BIGINT, critic_id BIGINT,
        version BIGINT NOT NULL DEFAULT 1
    );
    CREATE TABLE tags (id TEXT PRIMARY KEY, firm_id BIGINT, name TEXT, version BIGINT NOT NULL DEFAULT 1);
    CREATE TABLE post_tags (firm_id BIGINT, post_id BIGINT NOT NULL, tag_id TEXT NOT NULL);
    INSERT INTO firms VALUES (1), (2);
";

#[derive(Resource, FromRow)]
#[resource(type = "firms", create = NewFirm, patch = FirmPatch, client_ids)]
pub struct Firm {
    id: i64,
    #[resource(relationship, foreign_key = "firm_id", sort, filter)]
    #[sqlx(skip)]
    posts: Lazy<Vec<Post>>,
}

#[derive(Resource, FromRow)]
#[resource(type = "people", create = NewPerson, patch = PersonPatch, client_ids)]
pub struct Person {
    id: i64,
    #[resource(sort, filter)]
    name: Option<String>,
    #[resource(sort, filter)]
    wage: Option<i64>,
    #[resource(sort, filter)]
    phone: Option<String>,
    #[resource(write_only)]
    #[allow(dead_code, reason = "it is only stored")]
    password: Option<String>,
    #[resource(relationship, column = "mentor_id", sort, filter)]
    #[sqlx(skip)]
    mentor: Lazy<Option<Box<Person>>>,
    #[resource(relationship, foreign_key = "author_id", sort, filter)]
    #[sqlx(skip)]
    posts: Lazy<Vec<Post>>,
    #[resource(relationship = Post, foreign_key = "editor_id", sort, filter)]
    #[sqlx(json)]
    edited: Vec<i64>,
}

#[derive(Resource, FromRow)]
#[resource(type = "posts", create = NewPost, patch = PostPatch, client_ids)]
pub struct Post {
    id: i64,
    #[resource(sort, filter)]
    name: Option<String>,
    #[resource(relationship = Firm, rename = "firm", sort, filter)]
    firm_id: Option<i64>,
    #[resource(relationship = Person, rename = "author", sort, filter)]
    author_id: Option<i64>,
    #[resource(relationship = Person, rename = "editor", sort, filter)]
    editor_id: Option<i64>,
    #[resource(relationship = Person, rename = "critic", write_only)]
    #[allow(dead_code, reason = "it is only stored")]
    critic_id: Option<i64>,
    #[resource(relationship = Tag, through(table = "post_tags", from = "post_id", to = "tag_id"), sort, filter)]
    #[sqlx(json)]
    tags: Vec<String>,
}

#[derive(Resource, FromRow)]
#[resource(type = "tags", create = NewTag, patch = TagPatch, client_ids)]
pub struct Tag {
    id: String,
    #[resource(sort, filter)]
    name: Option<String>,
    #[resource(
        relationship,
        through(table = "post_tags", from = "tag_id", to = "post_id"),
        sort,
        filter
    )]
    #[sqlx(skip)]
    posts: Lazy<Vec<Post>>,
}

/// Calls a generic method with the resource, create and patch types of a type's name.
macro_rules! by_type {
    ($name:expr, $site:ident.$method:ident($($argument:expr),*)) => {
        match $name {
            "firms" => Box::pin($site.$method::<Firm, NewFirm, FirmPatch>($($argument),*)).await,
            "people" => Box::pin($site.$method::<Person, NewPerson, PersonPatch>($($argument),*)).await,
            "posts" => Box::pin($site.$method::<Post, NewPost, PostPatch>($($argument),*)).await,
            "tags" => Box::pin($site.$method::<Tag, NewTag, TagPatch>($($argument),*)).await,
            other => panic!("there is no type {other}"),
        }
    };
}

pub trait Row: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Sync + Unpin {}
impl<T: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Sync + Unpin> Row for T {}

trait Model: Resource<Target = Self, Id: FromStr<Err: Debug> + ToString> + Row + 'static {}
impl<T: Resource<Target = T, Id: FromStr<Err: Debug> + ToString> + Row + 'static> Model for T {}

pub struct Site<'a> {
    pub driver: &'a Driver,
    pub api: Api,
    pub sql: Sql,
    /// Whether the database narrows and counts relationships. If not, the document does, in memory.
    pub uses_batches: bool,
}

pub fn equals(column: &'static str, value: i64) -> impl Fn(DynIden) -> Expr + Copy {
    move |table| Expr::col((table, column)).eq(value)
}

/// What the first firm may reach.
pub fn first_firm(sql: Sql) -> Sql {
    let ours = equals("firm_id", 1);
    let sql = sql.scope::<Person>(ours).on_insert::<Person>("firm_id", 1);
    let sql = sql.scope::<Post>(ours).on_insert::<Post>("firm_id", 1);
    let sql = sql.scope::<Tag>(ours).on_insert::<Tag>("firm_id", 1);
    sql.scope_table("post_tags", ours)
        .on_insert_table("post_tags", "firm_id", 1)
}

/// Linkage to these resources.
pub fn many<I: ToString>(resource_type: &str, ids: impl IntoIterator<Item = I>) -> Value {
    let ids = ids.into_iter();
    json!({"data": ids.map(|id| one(resource_type, id)["data"].take()).collect::<Vec<_>>()})
}

pub fn one(resource_type: &str, id: impl ToString) -> Value {
    json!({"data": {"type": resource_type, "id": id.to_string()}})
}

/// A body with one resource.
pub fn resource(resource_type: &str, id: impl ToString, attributes: Value, relationships: Value) -> Value {
    json!({"data": {"type": resource_type, "id": id.to_string(), "attributes": attributes, "relationships": relationships}})
}

/// The ids of a list of resources or identifiers, with commas between them.
pub fn ids(list: &Value) -> String {
    let ids = list.as_array().unwrap().iter().map(|it| it["id"].as_str().unwrap());
    ids.collect::<Vec<_>>().join(",")
}

impl<'a> Site<'a> {
    pub fn new(driver: &'a Driver, api: Api, rules: impl FnOnce(Sql) -> Sql) -> Self {
        let sql = rules(Sql::new(&api, driver.dialect));
        Self {
            driver,
            api,
            sql,
            uses_batches: false,
        }
    }

    /// Answers a line such as `GET /posts?sort=name`. An error rolls back, and is given as its text.
    pub async fn send(&self, line: &str, body: &Value) -> Result<Value, String> {
        let (method, target) = line.split_once(' ').unwrap();
        let path: Vec<_> = target.split('?').next().unwrap().split('/').skip(1).collect();
        let body = &body.to_string().into_bytes();

        self.driver.run("SAVEPOINT request").await;
        let answer = match path[0] {
            "operations" => self.operations(body).await,
            name => by_type!(name, self.route(method, &path[1..], target, body)),
        };
        if answer.is_err() {
            self.driver.run("ROLLBACK TO request").await;
        }
        self.driver.run("RELEASE request").await;

        match answer {
            Ok(bytes) => Ok(serde_json::from_slice(&bytes).unwrap_or_default()),
            Err(error) if error.status().is_server_error() => panic!("{line}: {error:?}"),
            Err(error) => Err(error.to_string()),
        }
    }

    pub async fn get(&self, target: &str) -> Value {
        self.send(&format!("GET {target}"), &Value::Null).await.unwrap()
    }

    /// The ids of all pages, by their `next` links.
    pub async fn walk(&self, target: &str) -> String {
        let (mut next, mut pages) = (Some(target.to_owned()), Vec::new());
        while let Some(target) = next {
            let page = self.get(&target).await;
            pages.push(ids(&page["data"]));
            assert!(pages.len() < 50, "{target} never ends");
            next = page["links"]["next"].as_str().map(str::to_owned);
        }
        pages.join(",")
    }

    /// The values of these columns in the rows of `from`, whatever the rules are.
    pub async fn dump(&self, columns: &str, from: &str) -> Vec<String> {
        let texts = columns
            .split(' ')
            .map(|it| format!("COALESCE(CAST({it} AS TEXT), '-')"));
        let select = format!("SELECT {} FROM {from}", texts.collect::<Vec<_>>().join(" || ' ' || "));
        let rows = resourceful::sql::sea_query1::Connection::fetch(self.driver, select, sea_query::Values(vec![]));
        let mut rows: Vec<String> = rows.await.unwrap().into_iter().map(|(row,)| row).collect();
        rows.sort();
        rows
    }

    async fn route<T: Model, New, Patch>(
        &self,
        method: &str,
        path: &[&str],
        target: &str,
        body: &[u8],
    ) -> Result<Vec<u8>>
    where
        (T::Id,): Row,
        New: Input<Resource = T> + FromDocument,
        Patch: Input<Resource = T> + FromDocument,
    {
        let Self { driver, api, sql, .. } = self;
        let Some((id, rest)) = path.split_first() else {
            return match method {
                "GET" => self.page::<T, New, Patch>(target, None).await,
                _ => {
                    self.show(target, sql.insert(*driver, &api.from_slice::<New>(body)?).await?)
                        .await
                }
            };
        };
        let (text, id) = (*id, id.parse::<T::Id>().unwrap());

        let row = match (method, rest) {
            ("GET", []) => sql.find::<T>(*driver, &id).await?,
            ("PUT", []) => sql.update(*driver, &id, &api.from_slice_at::<New>(text, body)?).await?,
            ("PATCH", []) => {
                sql.update(*driver, &id, &api.from_slice_at::<Patch>(text, body)?)
                    .await?
            }
            ("DELETE", []) => return sql.delete::<T>(*driver, &[id]).await.map(|()| Vec::new()),
            ("GET", [name]) => {
                let related = Some(sql.related_to::<T>(&id, name)?);
                return by_type!(target_of(name), self.page(target, related));
            }
            ("GET", [_, name]) => {
                let query = api.relationship_query::<T>(&Endpoint::new(), name, target)?;
                let owner = sql.find::<T>(*driver, &id).await?;
                let loaded = self.loader().load_relationship(&query, &owner, name).await?;
                return Document::relationship(&owner, name)
                    .side_load(&loaded)
                    .query(&query)
                    .to_vec();
            }
            (_, [_, name]) => {
                let change = Linking::try_from(&method.parse::<http::Method>().unwrap())?;
                let related = api.linkage::<T>(name, body)?;
                return sql
                    .relate::<T>(*driver, &id, name, change, &related)
                    .await
                    .map(|()| Vec::new());
            }
            _ => panic!("there is no route for {method} {target}"),
        };
        self.show(target, row).await
    }

    #[allow(clippy::extra_unused_type_parameters, reason = "`by_type!` gives all three")]
    async fn page<T: Model, New, Patch>(&self, target: &str, condition: Option<Expr>) -> Result<Vec<u8>> {
        let query: Query<T> = self.api.query(target)?;
        let page = self.sql.page(self.driver, &query, condition).await?;
        let loaded = self.loader().load(&query, &page).await?;
        Document::page(&page).side_load(&loaded).query(&query).to_vec()
    }

    async fn show<T: Model>(&self, target: &str, row: T) -> Result<Vec<u8>> {
        let (query, rows) = (self.api.query_at::<T>(&Endpoint::single(), target)?, [row]);
        let loaded = self.loader().load(&query, &rows).await?;
        Document::one(&rows[0]).side_load(&loaded).query(&query).to_vec()
    }

    async fn operations(&self, body: &[u8]) -> Result<Vec<u8>> {
        let mut operations = self.api.operations(body)?;
        while let Some(operation) = operations.current() {
            let outcome = by_type!(operation.resource_type(), self.perform(&operation));
            operations.record(outcome)?;
        }
        Ok(operations.to_response()?.body().to_vec())
    }

    async fn perform<T: Model, New, Patch>(&self, operation: &Operation<'_>) -> Result<Outcome>
    where
        (T::Id,): Row,
        New: Input<Resource = T> + FromDocument,
        Patch: Input<Resource = T> + FromDocument,
    {
        let (sql, driver, id) = (&self.sql, self.driver, operation.id::<T>());
        let written = |row: T| operation.outcome(Document::one(&row));
        let (name, change) = match operation.action() {
            Action::Create => return written(sql.insert(driver, &operation.input::<New>()?).await?),
            Action::Update => return written(sql.update(driver, &id?, &operation.input::<Patch>()?).await?),
            Action::Replace(name) => (name, Linking::Set),
            Action::AddTo(name) => (name, Linking::Add),
            Action::RemoveFrom(name) => (name, Linking::Remove),
            _ => return sql.delete::<T>(driver, &[id?]).await.map(|()| Outcome::empty()),
        };
        sql.relate::<T>(driver, &id?, name, change, &operation.linkage::<T>()?)
            .await?;
        Ok(Outcome::empty())
    }

    pub fn loader(&self) -> Loader<'_> {
        let loader = Loader::new()
            .by_ids::<Firm, _>(|ids| self.by_ids(ids))
            .by_ids::<Person, _>(|ids| self.by_ids(ids))
            .by_ids::<Post, _>(|ids| self.by_ids(ids))
            .by_ids::<Tag, _>(|ids| self.by_ids(ids));
        if self.uses_batches {
            let (sql, driver) = (&self.sql, self.driver);
            return loader
                .by_batches::<Person, _>(move |batch| sql.batch(driver, batch, |select| self.owned::<Person>(select)))
                .by_batches::<Post, _>(move |batch| sql.batch(driver, batch, |select| self.owned::<Post>(select)))
                .by_batches::<Tag, _>(move |batch| sql.batch(driver, batch, |select| self.owned::<Tag>(select)));
        }
        loader
            .by_parents::<Firm, Post, _>("posts", |ids| self.by_parents::<Firm, _>("posts", ids))
            .by_parents::<Person, Post, _>("posts", |ids| self.by_parents::<Person, _>("posts", ids))
            .by_parents::<Person, Person, _>("mentor", |ids| self.by_parents::<Person, _>("mentor", ids))
            .by_parents::<Tag, Post, _>("posts", |ids| self.by_parents::<Tag, _>("posts", ids))
    }

    async fn by_ids<T: ResourceType + Row>(&self, ids: Vec<T::Id>) -> Result<Vec<T>> {
        self.sql.fetch(self.driver, &self.sql.by_ids::<T>(&ids)?).await
    }

    async fn owned<T>(&self, select: SelectStatement) -> Result<Vec<(String, T)>>
    where
        Owned<T>: Row,
    {
        let rows: Vec<Owned<T>> = self.sql.fetch(self.driver, &select).await?;
        Ok(rows.into_iter().map(|owned| (owned._owner, owned.row)).collect())
    }

    async fn by_parents<Parent: ResourceType, T>(
        &self,
        name: &str,
        ids: Vec<Parent::Id>,
    ) -> Result<Vec<(Parent::Id, T)>>
    where
        Child<Parent::Id, T>: Row,
    {
        let select = self.sql.by_parents::<Parent>(name, &ids)?;
        let children: Vec<Child<Parent::Id, T>> = self.sql.fetch(self.driver, &select).await?;
        Ok(children.into_iter().map(|child| (child._parent, child.row)).collect())
    }
}

#[derive(FromRow)]
pub struct Child<Id, T> {
    _parent: Id,
    #[sqlx(flatten)]
    row: T,
}

#[derive(FromRow)]
struct Owned<T> {
    _owner: String,
    #[sqlx(flatten)]
    row: T,
}

/// The type that a relationship of this name holds.
pub fn target_of(name: &str) -> &'static str {
    match name {
        "firm" => "firms",
        "posts" | "edited" => "posts",
        "tags" => "tags",
        _ => "people",
    }
}
