//! Starts a server on either database, and talks to it with no socket.

use http::request::Parts;
use resourceful::{Error, Result};
use resourceful_server::Service;
use serde_json::{Value, json};
use sqlx::{AssertSqlSafe, PgPool, SqlitePool};

use crate::sql::database::Database;

pub const ATOMIC: &str = r#"application/vnd.api+json; ext="https://jsonapi.org/ext/atomic""#;

/// Starts the server that an expression builds from `$pool`, on whichever database this is.
macro_rules! start {
    ($database:expr, $schema:expr, |$pool:ident| $server:expr) => {
        if $database.url.starts_with("sqlite") {
            let $pool = $crate::server::client::sqlite($database, $schema).await;
            $server.start().await
        } else {
            let $pool = $crate::server::client::postgres($database, $schema).await;
            $server.start().await
        }
    };
}
pub(super) use start;

/// In a schema, `id KEY` stands for an integer key that the database gives.
pub async fn sqlite(database: &Database, schema: &str) -> SqlitePool {
    let pool = SqlitePool::connect(&format!("{}?mode=rwc", database.url))
        .await
        .unwrap();
    let schema = schema.replace("id KEY,", "id INTEGER PRIMARY KEY,");
    sqlx::raw_sql(AssertSqlSafe(schema)).execute(&pool).await.unwrap();
    pool
}

pub async fn postgres(database: &Database, schema: &str) -> PgPool {
    let pool = PgPool::connect(&database.url).await.unwrap();
    let schema = schema.replace("id KEY,", "id BIGSERIAL PRIMARY KEY,");
    sqlx::raw_sql(AssertSqlSafe(schema)).execute(&pool).await.unwrap();
    pool
}

/// The header `X-User`. A name that ends in `root` is an admin's, and those whose name begins with `x` are of team 2.
pub struct User {
    pub name: String,
    pub team: i64,
    pub is_admin: bool,
}

pub async fn login(head: Parts) -> Result<User> {
    let name = head
        .headers
        .get("x-user")
        .ok_or_else(|| Error::unauthorized("Log in."))?;
    let name = name.to_str().unwrap().to_owned();
    Ok(User {
        team: if name.starts_with('x') { 2 } else { 1 },
        is_admin: name.ends_with("root"),
        name,
    })
}

pub struct Client<C = ()> {
    pub service: Service<C>,
    headers: Vec<(&'static str, String)>,
}

#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    pub headers: http::HeaderMap,
    pub body: Value,
}

impl<C: Send + Sync + 'static> Client<C> {
    pub fn new(service: Service<C>) -> Self {
        let headers = Vec::new();
        Self { service, headers }
    }

    pub fn with(&self, name: &'static str, value: &str) -> Self {
        let others = self.headers.iter().filter(|header| header.0 != name).cloned();
        Self {
            service: self.service.clone(),
            headers: others.chain([(name, value.to_owned())]).collect(),
        }
    }

    pub fn user(&self, name: &str) -> Self {
        self.with("x-user", name)
    }

    /// `line` is a method and a target.
    pub async fn send(&self, line: &str, body: Value) -> Answer {
        let (method, target) = line.split_once(' ').unwrap();
        let mut request = http::Request::builder().method(method).uri(target);
        for (name, value) in &self.headers {
            request = request.header(*name, value);
        }
        if !body.is_null() && self.headers.iter().all(|header| header.0 != "content-type") {
            let is_atomic = target.ends_with("/operations");
            request = request.header(
                "content-type",
                if is_atomic { ATOMIC } else { "application/vnd.api+json" },
            );
        }
        let body = if body.is_null() {
            String::new()
        } else {
            body.to_string()
        };

        let (head, body) = self.service.respond(request.body(body).unwrap()).await.into_parts();
        Answer {
            status: head.status.as_u16(),
            headers: head.headers,
            body: body
                .into_inner()
                .map_or(Value::Null, |bytes| serde_json::from_slice(&bytes).unwrap()),
        }
    }

    /// The body of an answer that must have this status.
    pub async fn expect(&self, status: u16, line: &str, body: Value) -> Value {
        let answer = self.send(line, body.clone()).await;
        assert_eq!(
            answer.status, status,
            "{line} {body} by {:?}: {}",
            self.headers, answer.body
        );
        answer.body
    }

    pub async fn get(&self, target: &str) -> Value {
        self.expect(200, &format!("GET {target}"), Value::Null).await
    }

    /// The ids of a collection or a to-many, with commas.
    pub async fn ids(&self, target: &str) -> String {
        let document = self.get(target).await;
        let ids = document["data"].as_array().unwrap().iter();
        ids.map(|it| it["id"].as_str().unwrap()).collect::<Vec<_>>().join(",")
    }

    /// The status and the pointers of a write.
    pub async fn refusal(&self, line: &str, body: Value) -> String {
        self.send(line, body).await.summary()
    }
}

impl Answer {
    /// Its status, and the pointers of its errors.
    pub fn summary(&self) -> String {
        let errors = self.body["errors"].as_array().into_iter().flatten();
        let pointers = errors.filter_map(|error| error["source"]["pointer"].as_str());
        pointers.fold(self.status.to_string(), |all, pointer| format!("{all} {pointer}"))
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }
}

/// A request's document. `name` is `TYPE` or `TYPE/ID`. A field whose value has `data` is a relationship.
pub fn document(name: &str, fields: Value) -> Value {
    let mut data = match name.split_once('/') {
        Some((resource_type, id)) => json!({"type": resource_type, "id": id}),
        None => json!({"type": name}),
    };
    for (field, value) in fields.as_object().unwrap() {
        let member = if value.get("data").is_some() {
            "relationships"
        } else {
            "attributes"
        };
        data[member][field] = value.clone();
    }
    json!({"data": data})
}

/// The linkage to `TYPE/ID`.
pub fn one(name: &str) -> Value {
    document(name, json!({}))
}

pub fn many(names: &[&str]) -> Value {
    json!({"data": names.iter().map(|name| one(name)["data"].take()).collect::<Value>()})
}

pub fn operations(all: impl IntoIterator<Item = (&'static str, Value)>) -> Value {
    let operation = |(op, mut rest): (&str, Value)| {
        rest["op"] = op.into();
        rest
    };
    json!({"atomic:operations": all.into_iter().map(operation).collect::<Value>()})
}
