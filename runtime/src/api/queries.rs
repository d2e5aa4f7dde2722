//! The entry points that parse a query.

use super::Api;
use crate::error::Result;
use crate::query::{Endpoint, Query, parse_related, parse_relationship};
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

    /// Parses the query of a relationship's URL, such as `/ports/7/relationships/ships`, for
    /// [`Document::relationship`](crate::Document::relationship).
    ///
    /// `include` and `fields` start at the owner, `T`. With [extended queries](Self::extended_queries),
    /// a to-many also takes the `sort`, `filter` and `page` that `endpoint` allows, of the related
    /// type. [`Query::related`] has them under `name`. The linkage is whole unless `page` is sent,
    /// or [`page_linkage`](Self::page_linkage) is on.
    ///
    /// ```
    /// use resourceful::query::Endpoint;
    /// use resourceful::{Api, Document, Resource};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "ports")]
    /// struct Port {
    ///     id: u64,
    ///     #[resource(relationship = Ship)]
    ///     ships: Vec<u64>,
    /// }
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "ships")]
    /// struct Ship { id: u64 }
    ///
    /// let api = Api::new().extended_queries(true);
    /// let query = api.relationship_query::<Port>(&Endpoint::new(), "ships", "sort=-id&filter[id][lt]=3")?;
    /// assert_eq!(
    ///     Document::relationship(&Port { id: 7, ships: vec![1, 2, 3] }, "ships").query(&query).to_string()?,
    ///     r#"{"data":[{"type":"ships","id":"2"},{"type":"ships","id":"1"}]}"#
    /// );
    /// # Ok::<(), resourceful::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`query_at`](Self::query_at), and a 404 if the relationship is unknown or hidden.
    pub fn relationship_query<T: ResourceType>(
        &self,
        endpoint: &Endpoint,
        name: &str,
        target: &str,
    ) -> Result<Query<T>> {
        parse_relationship(&self.settings, endpoint, T::descriptor(), name, target).map(Query::from_parsed)
    }

    /// Parses the query of a related URL, such as `/ports/7/ships`, against the type that `T`'s
    /// relationship `name` leads to, for [`Loader::load_related`](crate::Loader::load_related), which has an example.
    ///
    /// A to-many takes what `endpoint` allows, and has the relationship's `order` as its default. A
    /// to-one takes no `sort`, `filter` or `page`.
    ///
    /// # Errors
    ///
    /// Those of [`query_at`](Self::query_at), and a 404 if the relationship is unknown or hidden.
    pub fn related_query<T: ResourceType>(&self, endpoint: &Endpoint, name: &str, target: &str) -> Result<Query<()>> {
        parse_related(&self.settings, endpoint, T::descriptor(), name, target).map(Query::from_parsed)
    }
}
