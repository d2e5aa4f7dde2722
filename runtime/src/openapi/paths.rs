//! Paths and their operations.

use std::collections::BTreeSet;

use http::StatusCode;
use http::header::CONTENT_TYPE;
use serde_json::{Map, Value, json};

use super::components::Components;
use super::inputs::RequestBody;
use super::names::free_name;
use super::resources::id;
use super::schemas::{any_of, documented, string, with};
use super::{Mount, Route};
use crate::error::Error;
use crate::http::Response;
use crate::query::Endpoint;
use crate::resource::{Cardinality, Descriptor, Field, Relationship};
use crate::settings::{Format, WireDialect};
use crate::url::component;

const MANY: Cardinality = Cardinality {
    many: true,
    ..Cardinality::ONE
};

#[derive(Default)]
pub(super) struct Paths {
    items: Map<String, Value>,
    operation_ids: BTreeSet<String>,
}

/// What one operation takes and gives.
#[derive(Default)]
pub(super) struct DescribedOperation {
    pub parameters: Vec<Value>,
    pub body: Option<Value>,
    pub document: Option<Value>,
    /// Whether it may answer with no content.
    pub empty: bool,
    pub created: bool,
    pub paged: bool,
    /// That of the body and of the document, if it is not the application's own.
    pub media_type: Option<String>,
}

impl Paths {
    pub(super) fn mount(&mut self, components: &mut Components<'_>, mount: &Mount) {
        let (descriptor, name) = (mount.descriptor, mount.descriptor.name);
        let own = format!("{}/{{id}}", mount.path.trim_end_matches('/'));
        // Another type of the same name must not take the name of one that has routes.
        components.resource(descriptor);
        for &route in &mount.routes {
            let [method, verb, summary] = route.words();
            if let Some(mut operation) = of_resource(components, mount, route) {
                let path = if matches!(route, Route::List | Route::Create) {
                    &mount.path
                } else {
                    &own
                };
                let several = route == Route::Fetch && components.dialect() == WireDialect::Classic;
                let ids = if several {
                    with(string(), "description", "One id, or several with commas.")
                } else {
                    id(descriptor)
                };
                operation.parameters.splice(..0, path_parameters(path, &ids));
                let head = json!({"tags": [name], "summary": format!("{summary} {name}")});
                self.add(components, (path, method), &format!("{name}.{verb}"), head, operation);
            }
            for (field, relationship) in components.relationships(descriptor, route) {
                let middle = if route == Route::FetchRelated {
                    ""
                } else {
                    "/relationships"
                };
                let path = format!("{own}{middle}/{}", component(field.name));
                let mut operation = of_relationship(components, mount, (field, relationship), route);
                operation
                    .parameters
                    .splice(..0, path_parameters(&path, &id(descriptor)));
                let head = json!({"tags": [name], "summary": format!("{summary} {} of one of {name}", field.name)});
                let operation_id = format!("{name}.{}.{verb}", field.name);
                self.add(
                    components,
                    (&path, method),
                    &operation_id,
                    documented(head, field.schema),
                    operation,
                );
            }
        }
    }

    pub(super) fn add(
        &mut self,
        components: &mut Components<'_>,
        (path, method): (&str, &str),
        operation_id: &str,
        mut head: Value,
        operation: DescribedOperation,
    ) {
        let operation_id = free_name(operation_id, |name| !self.operation_ids.contains(name));
        self.operation_ids.insert(operation_id.clone());
        head["operationId"] = operation_id.into();
        let DescribedOperation {
            parameters,
            body,
            document,
            empty,
            created,
            paged,
            media_type,
        } = operation;
        if !parameters.is_empty() {
            head["parameters"] = parameters.into();
        }
        let usual = media_type_of(
            &Error::new(StatusCode::BAD_REQUEST)
                .raised_by(components.settings)
                .to_response(),
        );
        let media_type = media_type.as_ref().unwrap_or(&usual);
        if let Some(body) = body {
            head["requestBody"] = json!({"required": true, "content": {media_type: {"schema": body}}});
        }
        let answer = |description: &str, media_type: &str, schema: Value| json!({"description": description, "content": {media_type: {"schema": schema}}});
        let responses = &mut head["responses"];
        let envelope = empty.then(|| components.no_content()).flatten();
        if empty && envelope.is_none() {
            responses["204"] = json!({"description": "Done, with nothing to add."});
        }
        let documents: Vec<_> = document.into_iter().chain(envelope).collect();
        let header = |description: &str| json!({"description": description, "schema": string()});
        if created {
            responses["201"] = answer("Created.", media_type, any_of(documents));
            responses["201"]["headers"]["Location"] = header("The URL of what was created.");
        } else if !documents.is_empty() {
            responses["200"] = answer("Done.", media_type, any_of(documents));
        }
        if paged && components.settings.format == Format::Jarspec {
            responses["200"]["headers"]["Link"] = header("The first, previous, next and last pages.");
            responses["200"]["headers"]["X-Total-Count"] = header("Resources in all pages.");
        }
        let [refused, failed] = components.error_documents();
        responses["4XX"] = answer("The request was refused.", &usual, refused);
        responses["5XX"] = answer("The server failed.", &usual, failed);
        self.items.entry(path).or_insert(Value::Null)[method] = head;
    }

    pub(super) fn finish(self) -> Value {
        self.items.into()
    }
}

impl Components<'_> {
    /// The relationships that have this route. Where variants share a name, the first one's counts.
    pub(super) fn relationships(
        &self,
        descriptor: &'static Descriptor,
        route: Route,
    ) -> Vec<(&'static Field, &'static Relationship)> {
        let mut found: Vec<(&Field, _)> = Vec::new();
        for owner in descriptor.structs() {
            for (index, field) in self.fields(owner) {
                let Some(relationship) = field.relationship() else {
                    continue;
                };
                let has_route = match route {
                    Route::FetchRelated | Route::FetchRelationship => !field.write_only,
                    Route::UpdateRelationship => !owner.is_read_only(index),
                    Route::AddToRelationship | Route::RemoveFromRelationship => {
                        !owner.is_read_only(index) && relationship.cardinality.many
                    }
                    _ => false,
                };
                if has_route && !found.iter().any(|known| known.0.name == field.name) {
                    found.push((field, relationship));
                }
            }
        }
        found
    }
}

/// `None` if the route is a relationship's.
fn of_resource(components: &mut Components<'_>, mount: &Mount, route: Route) -> Option<DescribedOperation> {
    let descriptor = mount.descriptor;
    let (input, endpoint) = match (route, mount.single()) {
        (Route::Delete, _) => {
            return Some(DescribedOperation {
                empty: true,
                ..DescribedOperation::default()
            });
        }
        (Route::List, _) => (None, mount.endpoint),
        (Route::Fetch, single) => (None, single),
        (Route::Create, single) => (Some(RequestBody::Create), single),
        (Route::Update, single) => (Some(RequestBody::Patch), single),
        (Route::Replace, single) => (Some(RequestBody::Replace), single),
        _ => return None,
    };
    let mut document = components.document(descriptor, if route == Route::List { MANY } else { Cardinality::ONE });
    if matches!(route, Route::Fetch | Route::Create) && components.dialect() == WireDialect::Classic {
        document = any_of(vec![document, components.document(descriptor, MANY)]);
    }
    Some(DescribedOperation {
        parameters: components.parameters(descriptor, &endpoint, None),
        body: input.map(|input| components.input_document(descriptor, input)),
        document: Some(document),
        empty: matches!(route, Route::Update | Route::Replace),
        created: route == Route::Create,
        paged: endpoint.page,
        media_type: None,
    })
}

fn of_relationship(
    components: &mut Components<'_>,
    mount: &Mount,
    (field, relationship): (&Field, &Relationship),
    route: Route,
) -> DescribedOperation {
    let (target, cardinality) = ((relationship.target)(), relationship.cardinality);
    let mut operation = DescribedOperation::default();
    let is_extended = mount.endpoint.is_extended(components.settings);
    let of_related = if cardinality.many {
        Endpoint::new()
    } else {
        Endpoint::single()
    };
    let of_related = of_related.extended_queries(is_extended);

    if route == Route::FetchRelated {
        operation.parameters = components.parameters(target, &of_related, None);
        (operation.document, operation.paged) = (Some(components.document(target, cardinality)), cardinality.many);
        return operation;
    }
    if !field.write_only {
        operation.document = Some(components.linkage_document(mount.descriptor, relationship));
    }
    if route == Route::FetchRelationship {
        operation.parameters = components.parameters(mount.descriptor, &mount.single(), Some(field.name));
        if is_extended && cardinality.many {
            operation
                .parameters
                .extend(components.linkage_parameters(target, &of_related));
            operation.paged = true;
        }
    } else {
        let data = components.sent_linkage(relationship, false);
        (operation.body, operation.empty) = (Some(components.request(target, data)), true);
    }
    operation
}

/// One for each `{name}` in `path`.
pub(super) fn path_parameters(path: &str, id: &Value) -> Vec<Value> {
    let names = path.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0));
    let schema = |name| if name == "id" { id.clone() } else { string() };
    names
        .map(|name| json!({"name": name, "in": "path", "required": true, "schema": schema(name)}))
        .collect()
}

/// Taken from a real response, so that it cannot differ from one.
pub(super) fn media_type_of(response: &Response) -> String {
    let value = response.headers().get(CONTENT_TYPE);
    value.map_or_else(String::new, |value| {
        String::from_utf8_lossy(value.as_bytes()).into_owned()
    })
}
