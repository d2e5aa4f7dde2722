//! Runs the blog and talks to it.

use resourceful::{Kind, Validation};
use serde_json::{Value, json};

use crate::sql::database::Database;
use crate::support::{self, Running};

const JSON_API: &str = "application/vnd.api+json";
pub const ATOMIC: &str = r#"application/vnd.api+json; ext="https://jsonapi.org/ext/atomic""#;

pub struct Blog {
    running: Running,
    media_type: &'static str,
}

#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    pub headers: http::HeaderMap,
    /// Null if there is none.
    pub body: Value,
}

impl Blog {
    pub fn start(arguments: &[&str]) -> Self {
        let running = Running::start(support::example("blog").args(["--port", "0"]).args(arguments));
        let is_json_api = !arguments.contains(&"--format") || arguments.contains(&"jsonapi");
        Self {
            running,
            media_type: if is_json_api { JSON_API } else { "application/json" },
        }
    }

    pub fn on(database: &Database, arguments: &[&str]) -> Self {
        Self::start(&[&["--database", &database.url], arguments].concat())
    }

    /// `target` is a path, or a link that this server wrote.
    pub fn try_send(&self, method: &str, target: &str, body: &Value) -> Result<Answer, ureq::Error> {
        let path = target.strip_prefix(&self.base).unwrap_or(target);
        assert!(path.starts_with('/'), "{target} is not this server's");
        let is_atomic = path == "/operations";
        let request = http::Request::builder()
            .method(method)
            .uri(format!("{}{path}", self.base));
        let response = if body.is_null() {
            self.agent.run(request.body(()).unwrap())
        } else {
            let request = request.header("Content-Type", if is_atomic { ATOMIC } else { self.media_type });
            self.agent.run(request.body(body.to_string()).unwrap())
        };
        let (head, mut body) = response?.into_parts();
        let bytes = body.with_config().limit(1 << 28).read_to_vec()?;
        if self.media_type == JSON_API && !bytes.is_empty() && path != "/openapi.json" {
            let validation = Validation::new(Kind::Response).fieldsets(path.contains("fields"));
            let validation = if is_atomic {
                validation.extension("atomic")
            } else {
                validation
            };
            if let Err(error) = resourceful::validate(&bytes, validation) {
                panic!("{method} {path}: {error}\n{}", String::from_utf8_lossy(&bytes));
            }
        }
        let body = if bytes.is_empty() {
            Value::Null
        } else {
            serde_json::from_slice(&bytes).unwrap()
        };
        Ok(Answer {
            status: head.status.as_u16(),
            headers: head.headers,
            body,
        })
    }

    #[track_caller]
    pub fn send(&self, method: &str, target: &str, body: Value) -> Answer {
        self.try_send(method, target, &body).unwrap()
    }

    /// The body of an answer that must have this status.
    #[track_caller]
    pub fn expect(&self, status: u16, method: &str, target: &str, body: Value) -> Value {
        let answer = self.send(method, target, body);
        assert_eq!(
            answer.status,
            status,
            "{method} {target:.200}: {:.600}",
            answer.body.to_string()
        );
        answer.body
    }

    #[track_caller]
    pub fn get(&self, target: &str) -> Value {
        self.expect(200, "GET", target, Value::Null)
    }

    /// The ids of a collection or a to-many.
    #[track_caller]
    pub fn ids(&self, target: &str) -> Vec<u64> {
        ids(&self.get(target)["data"])
    }

    /// Every row and every link between rows.
    pub fn everything(&self) -> [Value; 4] {
        ["people?", "articles?include=tags&", "comments?", "tags?"].map(|it| self.get(&format!("/{it}page[size]=1000")))
    }
}

impl std::ops::Deref for Blog {
    type Target = Running;

    fn deref(&self) -> &Running {
        &self.running
    }
}

#[track_caller]
pub fn ids(data: &Value) -> Vec<u64> {
    data.as_array().unwrap().iter().map(id).collect()
}

#[track_caller]
pub fn id(resource: &Value) -> u64 {
    resource["id"].as_str().unwrap().parse().unwrap()
}

/// `TYPE/ID` of each included resource, sorted.
pub fn included(document: &Value) -> Vec<String> {
    let resources = document["included"].as_array().unwrap().iter();
    let mut names: Vec<_> = resources
        .map(|it| format!("{}/{}", it["type"].as_str().unwrap(), id(it)))
        .collect();
    names.sort();
    names
}

pub fn to_one(resource_type: &str, id: impl ToString) -> Value {
    json!({"data": {"type": resource_type, "id": id.to_string()}})
}

pub fn to_many(resource_type: &str, ids: impl IntoIterator<Item: ToString>) -> Value {
    json!({"data": ids.into_iter().map(|id| json!({"type": resource_type, "id": id.to_string()})).collect::<Value>()})
}

pub fn new(resource_type: &str, attributes: Value, relationships: Value) -> Value {
    json!({"data": {"type": resource_type, "attributes": attributes, "relationships": relationships}})
}

pub fn changed(resource_type: &str, id: impl ToString, attributes: Value, relationships: Value) -> Value {
    let mut document = new(resource_type, attributes, relationships);
    document["data"]["id"] = id.to_string().into();
    document
}
