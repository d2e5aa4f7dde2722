//! Calling another API.

mod linkage;
mod names;
mod pages;
mod queries;
mod requests;
mod responses;
mod servers;
mod unknown_types;

use serde_json::Value;

fn read<T: resourceful::FromDocument>(document: &Value) -> resourceful::Result<T> {
    resourceful::from_slice(document.to_string().as_bytes())
}

fn written<T: resourceful::ResourceType>(document: resourceful::Document<'_, T>) -> Value {
    serde_json::from_slice(&document.to_vec().unwrap()).unwrap()
}

/// Each fault as `pointer: detail`.
fn faults<T>(result: resourceful::Result<T>) -> Vec<String> {
    let error = result.err().expect("an error");
    let line = |object: &resourceful::model::ErrorObject| {
        let source = object.source.clone().unwrap_or_default();
        let place = source.pointer.or(source.parameter).unwrap_or_default();
        format!("{place}: {}", object.detail.as_deref().unwrap_or_default())
    };
    error.objects().iter().map(line).collect()
}

fn response(status: u16, body: impl ToString) -> http::Response<String> {
    http::Response::builder().status(status).body(body.to_string()).unwrap()
}
