//! Runs a handler in a framework that has no adapter.

use http::Request;

use super::{Exchange, Response};
use crate::api::Api;
use crate::error::Result;

impl Api {
    /// Negotiates a request, gives it and its body to `handler`, and [finishes](Exchange::finish) the result. Any
    /// error becomes a response in this `Api`'s format.
    ///
    /// ```
    /// use resourceful::http::{Exchange, Response};
    /// use resourceful::{Api, Document, Resource, Result};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "tags")]
    /// struct Tag { id: u64 }
    ///
    /// async fn list(exchange: Exchange, _body: ()) -> Result<Response> {
    ///     Document::many(&[Tag { id: 7 }]).query(&exchange.query::<Tag>()?).to_response()
    /// }
    ///
    /// # #[tokio::main(flavor = "current_thread")]
    /// # async fn main() -> http::Result<()> {
    /// let request = http::Request::get("/tags?sort=colour").body(())?;
    /// assert_eq!(Api::new().answer(request, list).await.status(), 400);
    /// # Ok(())
    /// # }
    /// ```
    pub async fn answer<B, F>(&self, request: Request<B>, handler: impl FnOnce(Exchange, B) -> F) -> Response
    where
        F: Future<Output = Result<Response>>,
    {
        let (head, body) = request.into_parts();
        match Exchange::new(self, &head) {
            Ok(exchange) => exchange.finish(handler(exchange.clone(), body).await),
            Err(refusal) => refusal.to_response(),
        }
    }
}
