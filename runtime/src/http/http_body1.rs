//! Gathers a body of the `http-body` crate, which hyper and most frameworks have.

use std::fmt::Display;
use std::pin::pin;

use bytes::Buf;
use http_body::Body;
use http_body_util::BodyExt;

use super::Exchange;
use crate::error::Result;

impl Exchange {
    /// The bytes of a request's body, for [`read`](Self::read). It stops at the first that is past the limit.
    ///
    /// ```
    /// use resourceful::{Api, Limit, http::Exchange};
    ///
    /// # #[tokio::main(flavor = "current_thread")]
    /// # async fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let request = http::Request::post("/tags").header("Content-Type", "application/vnd.api+json");
    /// let (head, body) = request.body(String::from(r#"{"data": null}"#))?.into_parts();
    /// let exchange = Exchange::new(&Api::new().limit(Limit::BodyBytes, 10), &head)?;
    /// assert_eq!(exchange.gather(body).await.unwrap_err().status(), 413);
    /// # Ok(())
    /// # }
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`upload`](Self::upload), a 413 past [`Limit::BodyBytes`](crate::Limit::BodyBytes), and a 400 if the
    /// body breaks off.
    pub async fn gather(&self, body: impl Body<Error: Display>) -> Result<Vec<u8>> {
        let (mut upload, mut body) = (self.upload()?, pin!(body));
        while let Some(frame) = body.frame().await {
            if let Ok(mut data) = frame.map_err(|error| upload.broken(error))?.into_data() {
                upload.push(&data.copy_to_bytes(data.remaining()))?;
            }
        }
        Ok(upload.finish())
    }
}
