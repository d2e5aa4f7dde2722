//! What a route's pattern says about a request: whether it is to one resource, and to which.

use percent_encoding::percent_decode_str;

use crate::error::{Error, Result};
use crate::http::Exchange;
use crate::query::Endpoint;

/// Splits a pattern that ends in a parameter into what is before that parameter, and its name.
///
/// A trailing slash or a file extension may follow it. In actix-web it may have a regular expression,
/// which can hold slashes and braces of its own.
fn last_parameter(pattern: &str) -> Option<(&str, &str)> {
    let (open, after) = pattern.trim_end_matches('/').rsplit_once('}')?;
    let is_extension = after.starts_with('.') && !after.contains('/');
    if !(after.is_empty() || after == "*" || is_extension) {
        return None;
    }

    let mut depth = 1;
    let start = open.rfind(|character| {
        depth += i32::from(character == '}') - i32::from(character == '{');
        depth == 0
    })?;
    let name = open[start + 1..].trim_start_matches('*').split(':').next()?;
    Some((&open[..start], name))
}

/// Whether a route's pattern is that of one resource's URL.
pub(super) fn is_resource_route(pattern: &str) -> bool {
    last_parameter(pattern).is_some_and(|(_, name)| name == "id")
}

/// In a request that changes the one resource in its URL, the parameter that the body's id must equal.
///
/// That is `{id}`, or one that is named for its collection, as in `/ships/{ship_id}`. Any other, such as
/// `/ships/{slug}` or `/settings/{user_id}`, need not be the id of what is sent.
pub(super) fn updated_parameter<'a>(method: &str, pattern: Option<&'a str>) -> Option<&'a str> {
    let (before, name) = last_parameter(pattern.filter(|_| matches!(method, "PATCH" | "PUT"))?)?;
    let collection = before.trim_end_matches('/').rsplit('/').next()?;
    (name == "id" || is_id_of(collection, name)).then_some(name)
}

/// Whether `name` is the singular of `collection` followed by "id", in any case style.
fn is_id_of(collection: &str, name: &str) -> bool {
    let letters = |text: &str| text.replace(['_', '-'], "").to_lowercase();
    let (collection, name) = (letters(collection), letters(name));

    // The singular of "categories" ends in a letter that the plural lacks.
    let stem = name.strip_suffix("id").map(|singular| singular.trim_end_matches('y'));
    let ending = stem.and_then(|stem| collection.strip_prefix(stem));
    matches!(ending, Some("" | "s" | "es" | "y" | "ys" | "ies"))
}

/// What the query of a route takes. One resource, or the answer to a write, has no order, filters or pages.
pub(super) fn endpoint(exchange: &Exchange, pattern: Option<&str>) -> Endpoint {
    let is_collection = exchange.method().is_safe() && !pattern.is_some_and(is_resource_route);
    if is_collection {
        Endpoint::new()
    } else {
        Endpoint::single()
    }
}

/// The route's parameter `{id}` as it was sent. A framework hands it over decoded, and by then the comma
/// between two ids looks like the `%2C` inside one.
pub(super) fn id_segment(exchange: &Exchange, decoded: Option<&str>) -> Result<String> {
    let decoded = decoded.ok_or_else(|| Error::internal("to extract an id, name the route's parameter `{id}`"))?;
    let sent = exchange
        .path()
        .rsplit('/')
        .find(|segment| percent_decode_str(segment).decode_utf8_lossy() == decoded);
    Ok(sent.map_or_else(|| decoded.replace('%', "%25"), str::to_owned))
}
