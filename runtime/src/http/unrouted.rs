//! The answers to a request that no route takes.

use http::header::ALLOW;
use http::{HeaderValue, Method, StatusCode};

use super::{Exchange, Response};
use crate::error::{Error, quoted};

impl Exchange {
    /// The 404 for a path that no route has.
    ///
    /// ```
    /// use resourceful::{Api, http::Exchange};
    ///
    /// let (head, ()) = http::Request::get("/tugs?sort=name").body(())?.into_parts();
    /// let error = Exchange::new(&Api::new(), &head)?.not_found();
    /// assert_eq!(error.to_string(), r#"404 Not Found: There is nothing at "/tugs"."#);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn not_found(&self) -> Error {
        self.raise(Error::not_found(format!(
            "There is nothing at {}.",
            quoted(self.path())
        )))
    }

    /// The 405 for a route that takes only these methods. `Allow` lists them, and HEAD beside GET.
    ///
    /// ```
    /// use http::Method;
    /// use resourceful::{Api, http::Exchange};
    ///
    /// let (head, ()) = http::Request::delete("/tags").body(())?.into_parts();
    /// let response = Exchange::new(&Api::new(), &head)?.not_allowed(&[Method::GET, Method::POST]);
    /// assert_eq!(response.status(), 405);
    /// assert_eq!(response.headers()["Allow"], "GET, HEAD, POST");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn not_allowed(&self, allowed: &[Method]) -> Response {
        let list = allow_list(allowed.iter().map(Method::as_str));
        let mut response = self.wrong_method().to_response();

        // A method's name is a token, which any header can hold.
        let header = HeaderValue::try_from(list).map(|list| (ALLOW, list));
        response.headers_mut().extend(header);
        response
    }

    pub(crate) fn wrong_method(&self) -> Error {
        let detail = format!("{} is not allowed at {}.", self.method(), quoted(self.path()));
        self.raise(Error::new(StatusCode::METHOD_NOT_ALLOWED).with_detail(detail))
    }
}

/// The value of `Allow` for these methods. Whatever takes GET takes HEAD too.
pub(crate) fn allow_list<'a>(methods: impl IntoIterator<Item = &'a str>) -> String {
    let mut list = Vec::new();
    for method in methods {
        for name in [method].into_iter().chain((method == "GET").then_some("HEAD")) {
            if !list.contains(&name) {
                list.push(name);
            }
        }
    }
    list.join(", ")
}
