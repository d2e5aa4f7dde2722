//! Runs the shop, and talks to it as one of its users.

use resourceful::{Kind, Validation};
use serde_json::{Value, json};

use crate::server::client::{ATOMIC, Answer};
pub use crate::server::client::{document, many, one, operations};
use crate::sql::database::Database;
use crate::support::{self, Running};

pub fn start(database: &Database) -> Running {
    Running::start(support::example("shop").args(["--port", "0", "--empty", "--database", &database.url]))
}

#[derive(Clone, Copy)]
pub struct User<'a> {
    pub shop: &'a Running,
    pub tenant: u8,
    /// The user `admin` is one.
    pub name: &'a str,
    pub if_match: Option<&'a str>,
}

impl<'a> User<'a> {
    pub fn new(shop: &'a Running, tenant: u8, name: &'a str) -> Self {
        let if_match = None;
        Self {
            shop,
            tenant,
            name,
            if_match,
        }
    }

    /// `line` is a method, and a path or a link that this server wrote.
    pub fn try_send(&self, line: &str, body: &Value) -> Result<Answer, ureq::Error> {
        let (method, target) = line.split_once(' ').unwrap();
        let path = target.strip_prefix(&self.shop.base).unwrap_or(target);
        assert!(path.starts_with('/'), "{target} is not this server's");
        let is_atomic = path == "/operations";

        let tenant = format!("00000000-0000-0000-0000-{:012}", self.tenant);
        let headers = [
            Some(("X-Tenant", &*tenant)),
            Some(("X-User", self.name)),
            (self.name == "admin").then_some(("X-Role", "admin")),
            self.if_match.map(|tag| ("If-Match", tag)),
            Some((
                "Content-Type",
                if is_atomic { ATOMIC } else { "application/vnd.api+json" },
            )),
        ];
        let request = http::Request::builder()
            .method(method)
            .uri(format!("{}{path}", self.shop.base));
        let request = headers
            .into_iter()
            .flatten()
            .fold(request, |it, (name, value)| it.header(name, value));
        let response = match body {
            Value::Null => self.shop.agent.run(request.body(()).unwrap()),
            body => self.shop.agent.run(request.body(body.to_string()).unwrap()),
        };

        let (head, mut body) = response?.into_parts();
        let bytes = body.read_to_vec()?;
        let validation = Validation::new(Kind::Response).fieldsets(path.contains("fields"));
        let validation = if is_atomic {
            validation.extension("atomic")
        } else {
            validation
        };
        if let (false, Err(error)) = (bytes.is_empty(), resourceful::validate(&bytes, validation)) {
            panic!("{line}: {error}\n{}", String::from_utf8_lossy(&bytes));
        }
        Ok(Answer {
            status: head.status.as_u16(),
            headers: head.headers,
            body: serde_json::from_slice(&bytes).unwrap_or_default(),
        })
    }

    #[track_caller]
    pub fn send(&self, line: &str, body: Value) -> Answer {
        self.try_send(line, &body).unwrap()
    }

    /// The body of an answer that must have this status.
    #[track_caller]
    pub fn expect(&self, status: u16, line: &str, body: Value) -> Value {
        let answer = self.send(line, body.clone());
        assert_eq!(answer.status, status, "{line} {body} by {}: {}", self.name, answer.body);
        answer.body
    }

    #[track_caller]
    pub fn get(&self, target: &str) -> Value {
        self.expect(200, &format!("GET {target}"), Value::Null)
    }

    /// One attribute of the resource `TYPE/ID`.
    #[track_caller]
    pub fn attribute(&self, name: &str, attribute: &str) -> Value {
        self.get(&format!("/{name}"))["data"]["attributes"][attribute].take()
    }

    /// `TYPE/ID` of each resource in a collection or a to-many.
    #[track_caller]
    pub fn list(&self, target: &str) -> Vec<String> {
        names(&self.get(target)["data"])
    }

    /// Gives `TYPE/ID`.
    #[track_caller]
    pub fn create(&self, resource_type: &str, fields: Value) -> String {
        name(&self.expect(201, &format!("POST /{resource_type}"), document(resource_type, fields))["data"])
    }

    /// The status and pointers of a create of `TYPE`, or of a patch of `TYPE/ID`. As an atomic operation it
    /// must get the same. Only a write that is refused, or changes nothing, can be made twice so.
    #[track_caller]
    pub fn refusal(&self, name: &str, fields: Value) -> String {
        let (method, op) = if name.contains('/') {
            ("PATCH", "update")
        } else {
            ("POST", "add")
        };
        let body = document(name, fields);
        let alone = self.send(&format!("{method} /{name}"), body.clone()).summary();
        let atomic = self.send("POST /operations", operations([(op, body)])).summary();
        assert_eq!(atomic.replace("/atomic:operations/0", "").trim_end(), alone);
        alone
    }
}

pub fn name(resource: &Value) -> String {
    format!(
        "{}/{}",
        resource["type"].as_str().unwrap(),
        resource["id"].as_str().unwrap()
    )
}

pub fn names(resources: &Value) -> Vec<String> {
    resources.as_array().unwrap().iter().map(name).collect()
}

pub fn id(name: &str) -> &str {
    name.split_once('/').unwrap().1
}

/// One resource of each type, as `TYPE/ID`. The customer, the order and the line are `owner`'s.
pub struct Stock {
    pub customer: String,
    pub category: String,
    pub product: String,
    pub order: String,
    pub line: String,
}

impl Stock {
    pub fn new(owner: User<'_>, phone: &str) -> Self {
        let admin = User { name: "admin", ..owner };
        let email = format!("{}@example.com", owner.name);
        let customer = owner.create("customers", json!({"name": owner.name, "email": email, "phone": phone}));
        let category = admin.create("categories", json!({"name": "Fruit"}));
        let product = json!({"name": "apple", "price": "0.40", "stock": 10, "categories": many(&[&category])});
        let product = admin.create("products", product);
        let order = owner.create("orders", json!({"customer": one(&customer)}));
        let line = owner.create("lines", line(&order, &product, 2));
        Self {
            customer,
            category,
            product,
            order,
            line,
        }
    }

    pub fn all(&self) -> [&str; 5] {
        [&self.customer, &self.category, &self.product, &self.order, &self.line]
    }
}

pub fn line(order: &str, product: &str, quantity: i32) -> Value {
    json!({"order": one(order), "product": one(product), "quantity": quantity})
}
