//! Notes and tags on three types whose ids differ in kind, and routes that name no related type.

use std::fmt;
use std::str::FromStr;

use resourceful::query::Endpoint;
use resourceful::sql::StoredLinkage;
use resourceful::sql::sea_query1::{Linking, Sql};
use resourceful::{Api, Document, FromDocument, Input, Lazy, Loader, Ref, Resource, Result};
use sea_query::{Expr, ExprTrait};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sqlx::FromRow;
use uuid::Uuid;

use crate::sql::database::Database;
use crate::sql::driver::Driver;
use crate::sql::tenants::site::Row;

pub const VIDEO: &str = "0190a6f3-7c1e-7b52-9d3a-5e8f1c2b4a6d";

/// Post 1 and order 1 share their stored id. Post 3 is another firm's, and post 4 is deleted.
const SCHEMA: &str = "
    CREATE TABLE posts (id BIGINT PRIMARY KEY, firm BIGINT, gone BIGINT, title TEXT);
    CREATE TABLE videos (id UUID PRIMARY KEY, firm BIGINT, title TEXT, seconds BIGINT);
    CREATE TABLE orders (id BIGINT PRIMARY KEY, firm BIGINT);
    CREATE TABLE notes (id BIGINT PRIMARY KEY, subject_type TEXT, subject_id TEXT, source_type TEXT, source_id BIGINT);
    CREATE TABLE tags (id BIGINT PRIMARY KEY);
    CREATE TABLE tagged (tag_id BIGINT, item_type TEXT, item_id TEXT);
    INSERT INTO posts VALUES (1, 1, 0, 'a'), (2, 1, 0, NULL), (3, 2, 0, 'a'), (4, 1, 1, 'b');
    INSERT INTO videos VALUES (VIDEO_ID, 1, 'a', 90);
    INSERT INTO orders VALUES (1, 1);
    INSERT INTO notes VALUES
        (1, 'posts', '1', 'notes', 2), (2, 'orders', '1', 'posts', 2), (3, 'videos', 'VIDEO_TEXT', NULL, NULL),
        (4, 'posts', '3', 'posts', 3), (5, NULL, NULL, NULL, NULL), (6, 'posts', '1', NULL, NULL),
        (7, 'posts', '4', NULL, NULL);
    INSERT INTO tags VALUES (1), (2);
    INSERT INTO tagged VALUES
        (1, 'posts', '1'), (1, 'posts', '2'), (1, 'posts', '3'), (1, 'posts', '4'), (1, 'videos', 'VIDEO_TEXT'),
        (2, 'orders', '1');
";

#[derive(Resource)]
pub enum Subject {
    Post(Post),
    Video(Video),
    Order(Order),
}

/// Its variants' ids are all integers, and so is its column.
#[derive(Resource)]
pub enum Source {
    Post(Post),
    Note(Note),
}

#[derive(Resource, FromRow)]
#[resource(type = "notes", create = NewNote, patch = NotePatch, client_ids)]
pub struct Note {
    id: i64,
    #[resource(relationship, type_column = "subject_type", filter)]
    #[sqlx(json, try_from = "StoredLinkage")]
    subject: Option<Ref<Subject>>,
    #[resource(relationship, type_column = "source_type", filter)]
    #[sqlx(skip)]
    source: Lazy<Option<Box<Source>>>,
}

#[derive(Resource, FromRow)]
#[resource(type = "posts", create = NewPost, patch = PostPatch, client_ids)]
pub struct Post {
    id: i64,
    #[resource(sort, filter)]
    title: Option<String>,
    #[resource(relationship, foreign_key = "subject_id", type_column = "subject_type", sort, filter)]
    #[sqlx(skip)]
    notes: Lazy<Vec<Note>>,
    #[resource(relationship = Tag, filter)]
    #[resource(through(table = "tagged", from = "item_id", from_type = "item_type", to = "tag_id"))]
    #[sqlx(json)]
    tags: Vec<i64>,
}

#[derive(Resource, FromRow)]
#[resource(type = "videos", create = NewVideo, patch = VideoPatch, client_ids)]
pub struct Video {
    id: Uuid,
    #[resource(sort, filter)]
    title: Option<String>,
    #[resource(filter)]
    seconds: Option<i64>,
    #[resource(relationship = Note, foreign_key = "subject_id", type_column = "subject_type", filter)]
    #[sqlx(json)]
    notes: Vec<i64>,
}

#[derive(Resource, FromRow)]
#[resource(type = "orders")]
pub struct Order {
    id: OrderId,
}

#[derive(Resource, FromRow)]
#[resource(type = "tags", create = NewTag, patch = TagPatch, client_ids)]
pub struct Tag {
    id: i64,
    #[resource(relationship, sort, filter)]
    #[resource(through(table = "tagged", from = "tag_id", to = "item_id", to_type = "item_type"))]
    #[sqlx(json, try_from = "StoredLinkage")]
    items: Vec<Ref<Subject>>,
    #[resource(relationship, read_only)]
    #[resource(through(table = "tagged", from = "tag_id", to = "item_id", to_type = "item_type"))]
    #[sqlx(skip)]
    lazy_items: Lazy<Vec<Subject>>,
}

/// Stored as `1`, and written `ord_1`.
#[derive(Serialize, Deserialize, sqlx::Type)]
#[sqlx(transparent)]
pub struct OrderId(i64);

impl fmt::Display for OrderId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ord_{}", self.0)
    }
}

impl FromStr for OrderId {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.strip_prefix("ord_").unwrap_or_default().parse().map(Self)
    }
}

trait Model: Resource<Target = Self, Id: FromStr + Send + Sync> + Row + 'static {}
impl<T: Resource<Target = T, Id: FromStr + Send + Sync> + Row + 'static> Model for T {}

#[derive(FromRow)]
struct Owned<T> {
    _owner: String,
    #[sqlx(flatten)]
    row: T,
}

/// What the first firm sees.
pub struct Board {
    pub driver: Driver,
    api: Api,
    pub sql: Sql,
}

impl Board {
    pub async fn open(database: &Database, api: Api) -> Self {
        let id = match database.url.starts_with("sqlite:") {
            true => format!("X'{}'", VIDEO.replace('-', "")),
            false => format!("'{VIDEO}'"),
        };
        let driver = Driver::open(database, &SCHEMA.replace("VIDEO_ID", &id).replace("VIDEO_TEXT", VIDEO)).await;

        let (api, ours) = (api.extended_queries(true), |table| Expr::col((table, "firm")).eq(1));
        let sql = Sql::new(&api, driver.dialect).scope::<Subject>(ours);
        let sql = sql.soft_delete::<Post>(|posts| Expr::col((posts, "gone")).eq(0), "gone", 1);
        Self { driver, api, sql }
    }

    /// Answers a line such as `GET /notes`. An error rolls back, and is given as its text.
    pub async fn send(&self, line: &str, body: Value) -> Result<Value, String> {
        let (method, target) = line.split_once(' ').unwrap();
        let path: Vec<_> = target.split('?').next().unwrap().split('/').skip(1).collect();
        let request = (method, &path[1..], target, &*body.to_string().into_bytes());

        self.driver.run("SAVEPOINT request").await;
        let answer = match path[0] {
            "notes" => sent(self.route::<Note, NewNote, NotePatch>(request)).await,
            "posts" => sent(self.route::<Post, NewPost, PostPatch>(request)).await,
            "videos" => sent(self.route::<Video, NewVideo, VideoPatch>(request)).await,
            _ => sent(self.route::<Tag, NewTag, TagPatch>(request)).await,
        };
        match answer {
            Ok(bytes) => Ok(serde_json::from_slice(&bytes).unwrap_or_default()),
            Err(error) if error.status().is_server_error() => panic!("{line}: {error:?}"),
            Err(error) => {
                self.driver.run("ROLLBACK TO request").await;
                Err(error.to_string())
            }
        }
    }

    pub async fn get(&self, target: &str) -> Value {
        let answer = self.send(&format!("GET {target}"), Value::Null).await;
        answer.unwrap_or_else(|error| panic!("{target}: {error}"))
    }

    async fn route<T: Model, New, Patch>(&self, request: (&str, &[&str], &str, &[u8])) -> Result<Vec<u8>>
    where
        (T::Id,): Row,
        New: Input<Resource = T> + FromDocument,
        Patch: Input<Resource = T> + FromDocument,
    {
        let ((method, path, target, body), Self { driver, api, sql }) = (request, self);
        let (loader, endpoint) = (self.loader(), &Endpoint::new());
        let id = || path[0].parse::<T::Id>().ok().unwrap();

        match (method, path) {
            ("GET", []) => {
                let query = api.query::<T>(target)?;
                let page = sql.page(driver, &query, None).await?;
                let loaded = loader.load(&query, &page).await?;
                Document::page(&page).side_load(&loaded).query(&query).to_vec()
            }
            ("GET", [_, name]) => {
                let query = api.related_query::<T>(endpoint, name, target)?;
                let owner = sql.find::<T>(driver, &id()).await?;
                let related = loader.load_related(&query, &owner, name).await?;
                Document::related(&related).to_vec()
            }
            ("GET", [_, _, name]) => {
                let query = api.relationship_query::<T>(endpoint, name, target)?;
                let owner = sql.find::<T>(driver, &id()).await?;
                let loaded = loader.load_relationship(&query, &owner, name).await?;
                Document::relationship(&owner, name)
                    .side_load(&loaded)
                    .query(&query)
                    .to_vec()
            }
            ("POST", []) => {
                let row = sql.insert(driver, &api.from_slice::<New>(body)?).await?;
                Document::one(&row).to_vec()
            }
            ("PATCH", [text]) => {
                let row = sql
                    .update(driver, &id(), &api.from_slice_at::<Patch>(text, body)?)
                    .await?;
                Document::one(&row).to_vec()
            }
            _ => {
                let change = Linking::try_from(&method.parse::<http::Method>().unwrap())?;
                let related = api.linkage::<T>(path[2], body)?;
                sql.relate::<T>(driver, &id(), path[2], change, &related)
                    .await
                    .map(|()| Vec::new())
            }
        }
    }

    fn loader(&self) -> Loader<'_> {
        let loader = self.teach::<Post>(self.teach::<Video>(self.teach::<Order>(Loader::new())));
        self.teach::<Note>(self.teach::<Tag>(loader))
    }

    fn teach<'a, T: Model>(&'a self, loader: Loader<'a>) -> Loader<'a>
    where
        (String, T::Id): Row,
        Owned<T>: Row,
    {
        let Self { driver, sql, .. } = self;
        let rows = move |select| async move {
            let rows: Vec<Owned<T>> = sql.fetch(driver, &select).await?;
            Ok(rows.into_iter().map(|it| (it._owner, it.row)).collect())
        };
        loader
            .by_ids::<T, _>(move |ids| async move { sql.fetch(driver, &sql.by_ids::<T>(&ids)?).await })
            .by_batches::<T, _>(move |batch| sql.batch(driver, batch, rows))
    }
}

/// A server needs the futures to be `Send`.
fn sent<T>(future: impl Future<Output = T> + Send) -> std::pin::Pin<Box<impl Future<Output = T>>> {
    Box::pin(future)
}

/// Resources or identifiers as `posts/1 videos/V`, and null as `-`.
pub fn short(data: &Value) -> String {
    match data {
        Value::Null => "-".to_owned(),
        Value::Array(items) => items.iter().map(short).collect::<Vec<_>>().join(" "),
        one => format!(
            "{}/{}",
            one["type"].as_str().unwrap(),
            one["id"].as_str().unwrap().replace(VIDEO, "V")
        ),
    }
}

/// The linkage of one identifier, as [`short`] writes it.
pub fn one(text: &str) -> Value {
    let identifier = text
        .split_once('/')
        .map(|(kind, id)| json!({"type": kind, "id": id.replace('V', VIDEO)}));
    json!({"data": identifier})
}

pub fn many(text: &str) -> Value {
    json!({"data": text.split_whitespace().map(|it| one(it)["data"].take()).collect::<Vec<_>>()})
}
