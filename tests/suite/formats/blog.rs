//! The resources that these tests write, and ways to look at what is written.

use std::time::{Duration, UNIX_EPOCH};

use resourceful::{Api, Document, Error, Format, Lazy, Ref, Resource};
use serde_json::{Value, json};

#[derive(Resource)]
#[resource(type = "articles", create = NewArticle, patch = ArticlePatch, input(derive(Debug, PartialEq)))]
pub struct Article {
    pub id: u64,
    #[resource(sort, filter)]
    pub title: String,
    #[resource(relationship, filter)]
    pub author: Option<Ref<Person>>,
    #[resource(relationship)]
    pub comments: Lazy<Vec<Ref<Comment>>>,
}

#[derive(Resource)]
#[resource(type = "people")]
pub struct Person {
    pub id: u64,
    pub name: &'static str,
}

#[derive(Resource)]
#[resource(type = "comments")]
pub struct Comment {
    pub id: u64,
}

#[derive(Resource)]
pub enum Subject {
    Person(Person),
    Comment(Comment),
}

#[derive(Resource)]
#[resource(type = "reports")]
pub struct Report {
    pub id: &'static str,
    #[resource(meta)]
    pub rank: u8,
    #[resource(link, rename = "self")]
    pub url: &'static str,
    #[resource(relationship)]
    pub first: Subject,
    #[resource(relationship)]
    pub all: Vec<Subject>,
}

pub const ADA: Person = Person { id: 9, name: "Ada" };
pub const BASE: &str = "https://example.com";

/// By Ada, with comment 5.
pub fn article(id: u64) -> Article {
    Article {
        id,
        title: "Hello".into(),
        author: Some(Ref::new(ADA)),
        comments: vec![Ref::Id(5)].into(),
    }
}

pub fn subjects() -> Vec<Subject> {
    vec![Subject::Person(ADA), Subject::Comment(Comment { id: 9 })]
}

pub fn report() -> Report {
    Report {
        id: "a/b",
        rank: 3,
        url: "/elsewhere",
        first: Subject::Person(ADA),
        all: subjects(),
    }
}

pub fn api(format: Format) -> Api {
    Api::new()
        .format(format)
        .clock(|| UNIX_EPOCH + Duration::from_millis(1_660_148_245_620))
}

pub fn jarspec(status: &str, code: u16, data: Value) -> Value {
    json!({"status": status, "code": code, "data": data, "timestamp": "2022-08-10T16:17:25.620Z", "version": "1.0.0"})
}

/// JSON in which no member comes twice, which `Value` would hide.
#[track_caller]
pub fn parsed(body: &[u8]) -> Value {
    let value: Value = serde_json::from_slice(body).unwrap();
    assert_eq!(value.to_string().len(), body.len(), "{}", String::from_utf8_lossy(body));
    value
}

#[track_caller]
pub fn written<T>(api: &Api, document: Document<'_, T>) -> Value {
    parsed(&document.api(api).to_vec().unwrap())
}

#[track_caller]
pub fn one<T: Resource<Target = T>>(api: &Api, query: &str, resource: &T) -> Value {
    written(api, Document::one(resource).query(&api.query(query).unwrap()))
}

/// Article 1 as the only row of the page that `query` names, among `total`.
#[track_caller]
pub fn page(api: &Api, query: &str, total: u64) -> resourceful::http::Response {
    Document::many(&[article(1)])
        .query(&api.query(query).unwrap())
        .total(total)
        .to_response()
        .unwrap()
}

/// The link to a page of two that keeps `rest`.
pub fn page_link(rest: &str, number: u8) -> String {
    format!("/articles?{rest}&page%5Bnumber%5D={number}&page%5Bsize%5D=2")
}

/// The status and the body with which a handler's error is answered.
#[track_caller]
pub fn failed(api: &Api, error: Error) -> (u16, Value) {
    let head = http::Request::new(()).into_parts().0;
    let response = resourceful::http::Exchange::new(api, &head).unwrap().finish(Err(error));
    (response.status().as_u16(), parsed(response.body()))
}

pub fn status(code: u16) -> Error {
    Error::new(code.try_into().unwrap())
}

/// An error with every member.
pub fn full_error() -> Error {
    let error = Error::unprocessable("must not be empty")
        .with_id("17")
        .with_code("blank")
        .with_meta("most", 80);
    error
        .with_pointer("/articles/title")
        .with_about_link("/errors/17")
        .with_type_link("/errors/blank")
}

pub fn full_error_object() -> Value {
    json!({"id": "17", "status": "422", "code": "blank", "title": "Unprocessable Entity", "detail": "must not be empty",
           "source": {"pointer": "/articles/title"}, "links": {"about": "/errors/17", "type": "/errors/blank"},
           "meta": {"most": 80}})
}
