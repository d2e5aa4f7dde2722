//! The text of `/openapi.json`.

use resourceful::Api;
use resourceful::openapi::OpenApi;
use serde_json::{Value, json};

use crate::dispatch::{OPERATIONS, OwnRoute, has_operations};
use crate::registry::Registry;

pub(crate) fn text<C: Send + Sync + 'static>(
    api: &Api,
    (title, version): &(String, String),
    registry: &Registry<C>,
    own_routes: &[OwnRoute<C>],
) -> Vec<u8> {
    let types = registry.types.iter();
    let mut description = types.fold(OpenApi::new(api, title, version), |all, served| served.describe(all));
    if has_operations(registry) {
        description = description.operations(OPERATIONS);
    }
    let mut description = description.to_value();

    // A handler that replaces a generated one keeps its description.
    for own in own_routes {
        let operation = &mut description["paths"][&own.path][own.method.as_str().to_ascii_lowercase()];
        if operation.is_null() {
            *operation = undescribed(&own.path);
        }
    }

    let paths = description["paths"].as_object_mut().into_iter().flatten();
    for get in paths.filter_map(|(_, item)| item.get_mut("get")) {
        get["responses"]["304"] = json!({"description": "It is as `If-None-Match` has it."});
    }
    description.to_string().into_bytes()
}

/// All that is known of a program's own route: that it exists.
fn undescribed(path: &str) -> Value {
    let names = path
        .split('/')
        .filter_map(|segment| segment.strip_prefix('{')?.strip_suffix('}'));
    let parameter = |name| json!({"name": name, "in": "path", "required": true, "schema": {"type": "string"}});
    json!({
        "parameters": names.map(parameter).collect::<Value>(),
        "responses": {"default": {"description": "Its answer is not described."}},
    })
}
