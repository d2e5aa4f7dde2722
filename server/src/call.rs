//! A request, once its caller is known and its body has arrived.

use std::str::FromStr;
use std::sync::Arc;

use percent_encoding::percent_decode_str;
use resourceful::http::{Exchange, Preconditions};
use resourceful::{Error, ResourceType, Result};

/// A request, as a program's own handler gets it. [`Server::route`](crate::Server::route) has an example.
#[derive(Clone, Debug)]
pub struct Call(pub(crate) Arc<Received>);

#[derive(Debug)]
pub(crate) struct Received {
    pub exchange: Exchange,
    pub preconditions: Preconditions,
    /// The name of each parameter of the route, and its segment as it was sent.
    pub parameters: Vec<(String, String)>,
    pub body: Vec<u8>,
}

impl Call {
    /// Reads the query and the body. Its `Api` hides what this caller may not see.
    pub fn exchange(&self) -> &Exchange {
        &self.0.exchange
    }

    /// The body, for [`Exchange::read`]. It is empty for a GET, and if the request has no `Content-Type`.
    pub fn body(&self) -> &[u8] {
        &self.0.body
    }

    /// The route's parameter `{id}`, as the id of a `T`.
    ///
    /// # Errors
    ///
    /// A 404 if no `T` could have that id, and a 500 if the route has no `{id}`.
    pub fn id<T: ResourceType<Id: FromStr>>(&self) -> Result<T::Id> {
        self.exchange().id::<T>(self.segment("id")?)
    }

    /// The decoded text of the route's parameter `{name}`.
    ///
    /// # Errors
    ///
    /// A 404 if it is not UTF-8, and a 500 if the route has no such parameter.
    pub fn parameter(&self, name: &str) -> Result<String> {
        let text = percent_decode_str(self.segment(name)?).decode_utf8();
        text.map(String::from).map_err(|_| self.exchange().not_found())
    }

    pub(crate) fn segment(&self, name: &str) -> Result<&str> {
        let found = self.0.parameters.iter().find(|parameter| parameter.0 == name);
        let found = found.ok_or_else(|| Error::internal(format!("the route has no parameter `{{{name}}}`")))?;
        Ok(&found.1)
    }

    pub(crate) fn preconditions(&self) -> &Preconditions {
        &self.0.preconditions
    }
}
