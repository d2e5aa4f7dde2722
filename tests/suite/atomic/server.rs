//! A program that performs operations by noting what reached it.

use resourceful::atomic::{Action, Operation, Outcome};
use resourceful::{Api, Document, Error, FromResource, Kind, Resource, Result, Validation};
use serde_json::{Value, json};

#[derive(Debug, PartialEq, Resource, FromResource)]
#[resource(type = "articles", create = NewArticle, patch = ArticlePatch, input(derive(Debug)))]
pub struct Article {
    pub id: u64,
    pub title: String,
    #[resource(relationship = Person, rename = "author")]
    pub author_id: Option<u64>,
    #[resource(relationship = Tag)]
    pub tags: Vec<String>,
}

#[derive(Debug, PartialEq, Resource, FromResource)]
#[resource(type = "people", create = NewPerson, patch = PersonPatch, input(derive(Debug)))]
pub struct Person {
    pub id: u64,
    pub name: String,
    pub wage: Option<u32>,
}

#[derive(Debug, Resource)]
#[resource(type = "tags", client_ids, create = NewTag, input(derive(Debug)))]
pub struct Tag {
    pub id: String,
}

/// What reached the program, a line for each operation, and its answer.
#[derive(Debug)]
pub struct Served {
    pub log: Vec<String>,
    pub answer: Value,
}

/// The resource that operation N creates has the id 100 + N.
pub fn serve_bytes(api: &Api, body: &[u8]) -> Result<Served> {
    let (mut operations, mut log) = (api.operations(body)?, Vec::new());
    while let Some(operation) = operations.current() {
        let outcome = perform(&operation, &mut log);
        operations.record(outcome)?;
    }
    let response = operations.to_response()?;
    assert_eq!(response.status(), 200);
    resourceful::validate(response.body(), Validation::new(Kind::Response).extension("atomic")).unwrap();
    Ok(Served {
        log,
        answer: serde_json::from_slice(response.body()).unwrap(),
    })
}

fn perform(operation: &Operation<'_>, log: &mut Vec<String>) -> Result<Outcome> {
    let id = 100 + log.len() as u64;
    match (operation.resource_type(), operation.action()) {
        ("articles" | "blogPosts", Action::Create) => {
            let NewArticle { title, author_id, tags } = operation.input()?;
            log.push(format!("create article {title:?} by {author_id:?} with {tags:?}"));
            return operation.outcome(Document::one(&Article {
                id,
                title,
                author_id,
                tags,
            }));
        }
        ("people", Action::Create) => {
            let NewPerson { name, .. } = operation.input()?;
            log.push(format!("create person {name:?}"));
            return operation.outcome(Document::one(&Person {
                id,
                name,
                wage: Some(90),
            }));
        }
        ("tags" | "labels", Action::Create) => log.push(format!("create tag {:?}", operation.input::<NewTag>()?.id)),
        ("articles", Action::Update) => {
            let ArticlePatch {
                id,
                title,
                author_id,
                tags,
            } = operation.input()?;
            assert_eq!(operation.id::<Article>()?, id);
            log.push(format!("update article {id}: {title:?} by {author_id:?} with {tags:?}"));
        }
        ("articles", Action::Remove) => log.push(format!("remove article {}", operation.id::<Article>()?)),
        ("tags", Action::Remove) => log.push(format!("remove tag {}", operation.id::<Tag>()?)),
        ("articles", action) => {
            let members = operation.linkage::<Article>()?;
            let members: Vec<_> = members
                .iter()
                .map(|it| format!("{}/{}", it.resource_type(), it.id()))
                .collect();
            log.push(format!(
                "{action:?} of {}: [{}]",
                operation.id::<Article>()?,
                members.join(" ")
            ));
        }
        _ => return Err(Error::forbidden("That operation is not offered.")),
    }
    Ok(Outcome::empty())
}

pub fn body(operations: Value) -> Vec<u8> {
    json!({"atomic:operations": operations}).to_string().into_bytes()
}

#[track_caller]
pub fn serve(operations: Value) -> Served {
    serve_bytes(&Api::new(), &body(operations)).unwrap()
}

#[track_caller]
pub fn refused(operations: Value) -> Vec<String> {
    refused_by(&Api::new(), &body(operations))
}

/// Each fault as `STATUS POINTER: DETAIL`. Every pointer must exist in the request.
#[track_caller]
pub fn refused_by(api: &Api, body: &[u8]) -> Vec<String> {
    let error = serve_bytes(api, body).unwrap_err();
    resourceful::validate(&error.to_vec(), Kind::Response).unwrap();
    let request: Value = serde_json::from_slice(body).unwrap();
    let lines = error.objects().iter().map(|object| {
        let pointer = object.source.as_ref().unwrap().pointer.as_deref().unwrap();
        assert!(request.pointer(pointer).is_some(), "{pointer} is not in the request");
        let short = pointer.strip_prefix("/atomic:operations/").unwrap_or(pointer);
        format!(
            "{} {short}: {}",
            object.status.as_ref().unwrap(),
            object.detail.as_deref().unwrap_or_default()
        )
    });
    lines.collect()
}
