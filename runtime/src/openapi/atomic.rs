//! The route of atomic operations.

use serde_json::{Value, json};

use super::components::Components;
use super::inputs::RequestBody;
use super::paths::{DescribedOperation, Paths, media_type_of, path_parameters};
use super::schemas::{ObjectSchema, any, any_of, array, of_type, one_of, string, with};
use super::{Mount, Route};
use crate::atomic::URI;
use crate::http::Response;
use crate::resource::Descriptor;
use crate::settings::Limit;

impl Paths {
    pub(super) fn operations(&mut self, components: &mut Components<'_>, path: &str, mounts: &[Mount]) {
        let (mut operations, mut results) = (Vec::new(), vec![of_type("null")]);
        for Mount { descriptor, routes, .. } in mounts {
            for &route in routes {
                operations.extend(components.atomic_operations(descriptor, route));
                if matches!(route, Route::Create | Route::Update) {
                    results.push(components.resource(descriptor));
                }
            }
        }
        // What `data` must be depends on the target, which a schema cannot look up.
        let by_href = operation(&["add", "update", "remove"])
            .required("href", string())
            .optional("data", any());
        operations.push(by_href.finish());

        let operations = array(components.shared("AtomicOperation", any_of(operations)));
        let operations = with(
            with(operations, "minItems", 1),
            "maxItems",
            components.settings.limit(Limit::Operations),
        );
        let result = ObjectSchema::new()
            .optional("data", any_of(results))
            .optional("meta", ObjectSchema::new().open());
        let results = array(components.shared("AtomicResult", result.finish()));
        let operation = DescribedOperation {
            parameters: path_parameters(path, &string()),
            body: Some(ObjectSchema::new().required("atomic:operations", operations).finish()),
            document: Some(components.versioned().required("atomic:results", results).finish()),
            empty: true,
            media_type: Some(media_type_of(&Response::extended(Vec::new(), components.settings, URI))),
            ..DescribedOperation::default()
        };
        let head = json!({"tags": ["operations"], "summary": "Perform operations in order, all or none"});
        self.add(components, (path, "post"), "operations", head, operation);
    }
}

impl Components<'_> {
    /// The operations that do what `route` does.
    fn atomic_operations(&mut self, descriptor: &'static Descriptor, route: Route) -> Vec<Value> {
        let object = match route {
            Route::Create => operation(&["add"]).required("data", self.input(descriptor, RequestBody::AtomicCreate)),
            Route::Update => operation(&["update"])
                .optional("ref", self.local_identifier(descriptor))
                .required("data", self.input(descriptor, RequestBody::AtomicPatch)),
            Route::Delete => operation(&["remove"]).required("ref", self.local_identifier(descriptor)),
            Route::UpdateRelationship | Route::AddToRelationship | Route::RemoveFromRelationship => {
                let ([_, op, _], relationships) = (route.words(), self.relationships(descriptor, route));
                let operations = relationships.into_iter().map(|(field, relationship)| {
                    let name = ObjectSchema::new()
                        .required("relationship", one_of(&[field.name]))
                        .finish();
                    let target = json!({"allOf": [self.local_identifier(descriptor), name]});
                    operation(&[op])
                        .required("ref", target)
                        .required("data", self.sent_linkage(relationship, true))
                        .closed()
                });
                return operations.collect();
            }
            _ => return Vec::new(),
        };
        vec![object.closed()]
    }
}

fn operation(codes: &[&str]) -> ObjectSchema {
    ObjectSchema::new()
        .required("op", one_of(codes))
        .optional("meta", ObjectSchema::new().open())
}
