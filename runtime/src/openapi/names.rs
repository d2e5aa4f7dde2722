//! The names of components, and the references to them.

use serde_json::Value;

pub(super) fn each_reference(value: &mut Value, visit: &mut dyn FnMut(&mut String)) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| each_reference(item, visit)),
        Value::Object(members) => members.iter_mut().for_each(|member| match member {
            (name, Value::String(target)) if name == "$ref" => visit(target),
            (_, value) => each_reference(value, visit),
        }),
        _ => {}
    }
}

/// `wanted`, or else the first of `wanted2`, `wanted3` and so on that is free.
pub(super) fn free_name(wanted: &str, is_free: impl Fn(&str) -> bool) -> String {
    let numbered = (2_usize..).map(|number| format!("{wanted}{number}"));
    std::iter::once(wanted.to_owned())
        .chain(numbered)
        .find(|name| is_free(name))
        .unwrap_or_default()
}

/// OpenAPI allows only these characters in a component's name.
pub(super) fn legal_name(name: &str) -> String {
    name.replace(
        |c: char| !c.is_ascii_alphanumeric() && !matches!(c, '.' | '-' | '_'),
        "_",
    )
}
