//! What Rocket's routes say about a path. Rocket itself tells only which route took a request, once one has.

use rocket::http::Method;
use rocket::{Request, Route};

/// Rocket routes as if a path had no empty segments.
pub(super) fn segments(path: &str) -> impl Iterator<Item = &str> {
    path.split('/').filter(|segment| !segment.is_empty())
}

/// The name in a segment of a route that is a parameter. `<_>` is the one that `Id` takes.
fn parameter_name(segment: &str) -> Option<&str> {
    let name = segment.strip_prefix('<')?.strip_suffix('>')?;
    Some(if name == "_" { "id" } else { name })
}

/// Whether the route takes all the rest of a path.
fn is_open_ended(route: &Route) -> bool {
    route.uri.path().ends_with("..>")
}

/// A route's whole pattern, spelt as the other frameworks do: `/ships/{id}`.
pub(super) fn pattern(route: &Route) -> String {
    let spell = |segment| parameter_name(segment).map_or_else(|| format!("/{segment}"), |name| format!("/{{{name}}}"));
    segments(route.uri.path()).map(spell).collect()
}

/// The last of the matched route's parameters that has this name, as it was sent.
pub(super) fn parameter<'r>(request: &'r Request<'_>, wanted: &str) -> Option<&'r str> {
    let pairs = segments(request.route()?.uri.path()).zip(segments(request.uri().path().as_str()));
    let named = pairs.filter(|(own, _)| parameter_name(own) == Some(wanted));
    named.last().map(|(_, sent)| sent)
}

/// The routes of any method whose path is the request's.
pub(super) fn at_path<'r>(request: &'r Request<'_>) -> impl Iterator<Item = &'r Route> {
    request.rocket().routes().filter(|route| {
        let mut sent = request.uri().path().segments();
        let fits = segments(route.uri.path()).all(|own| match parameter_name(own) {
            Some(name) => name.ends_with("..") || sent.next().is_some(),
            None => sent.next() == Some(own),
        });
        fits && (is_open_ended(route) || sent.next().is_none())
    })
}

/// The methods that the request's path has routes for. One that takes any path, as a file server does, says nothing of it.
pub(super) fn methods(request: &Request<'_>) -> Vec<Method> {
    use Method::{Delete, Get, Head, Options, Patch, Post, Put};

    let routes = Vec::from_iter(at_path(request).filter(|route| !is_open_ended(route)));
    let all = [Get, Head, Post, Put, Patch, Delete, Options].into_iter();
    all.filter(|method| routes.iter().any(|route| route.method == *method))
        .collect()
}
