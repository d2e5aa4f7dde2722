//! The entry points that parse a query.

use super::Api;
use crate::error::Result;
use crate::query::{Endpoint, Query};
use crate::resource::ResourceType;

impl Api {
    /// Parses a query string, or a path with one, and checks it against `T`.
    ///
    /// With a path, the document has a `self` link. The path may leave out the base URL's own path, or
    /// begin with it. Of a whole URL, the scheme and host are not used.
    ///
    /// ```
    /// use resourceful::{Api, Resource};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "ships")]
    /// struct Ship { id: u64, name: String }
    ///
    /// let query = Api::new().query::<Ship>("/ships?fields[ships]=name")?;
    /// assert_eq!(query.fields("ships"), Some(&["name"][..]));
    /// # Ok::<(), resourceful::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A 400 that holds every fault, each with its `source.parameter`.
    pub fn query<T: ResourceType>(&self, target: &str) -> Result<Query<T>> {
        self.query_at(&Endpoint::new(), target)
    }

    /// As [`query`](Self::query), for a route that takes less, or more. [`Endpoint`] has an example.
    ///
    /// # Errors
    ///
    /// A 400 for the request's faults, or a 500 if the endpoint's default sort is not valid for `T`.
    pub fn query_at<T: ResourceType>(&self, endpoint: &Endpoint, target: &str) -> Result<Query<T>> {
        Query::parse_with(&self.settings, endpoint, target)
    }
}
