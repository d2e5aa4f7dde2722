//! An OpenAPI 3.1 description, from the same annotations as the documents.
//!
//! Attribute schemas come from [`schemars`], and descriptions from doc comments. An attribute whose
//! type has no `JsonSchema` is described as any value.

mod atomic;
mod attributes;
mod components;
mod documents;
mod errors;
mod extended;
mod inferred;
mod inputs;
mod names;
mod parameters;
mod paths;
mod resources;
mod route;
mod schemas;

use serde_json::{Value, json};

pub use route::Route;

use crate::api::Api;
use crate::query::Endpoint;
use crate::resource::{Descriptor, ResourceType};
use crate::settings::Format;

/// Describes an application's routes, in the format of its [`Api`] and without the fields that it hides.
///
/// ```
/// use resourceful::openapi::{OpenApi, Route};
/// use resourceful::{Api, Resource};
///
/// #[derive(Resource)]
/// #[resource(type = "ships")]
/// struct Ship {
///     id: u64,
///     /// As painted on the bow.
///     name: String,
/// }
///
/// let description = OpenApi::new(&Api::new(), "Fleet", "1.0.0").routes::<Ship>(Route::ALL).to_value();
/// assert_eq!(description["paths"]["/ships/{id}"]["patch"]["operationId"], "ships.update");
/// let attributes = &description["components"]["schemas"]["ShipResource"]["properties"]["attributes"];
/// assert_eq!(attributes["properties"]["name"]["description"], "As painted on the bow.");
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct OpenApi {
    api: Api,
    title: String,
    version: String,
    mounts: Vec<Mount>,
    operations: Option<String>,
    depth: usize,
}

/// Routes of one type, under one path.
#[derive(Clone, Debug)]
struct Mount {
    descriptor: &'static Descriptor,
    path: String,
    endpoint: Endpoint,
    routes: Vec<Route>,
}

impl Mount {
    /// What the URL of one resource takes.
    fn single(&self) -> Endpoint {
        self.endpoint.sort(false).filter(false).filters(&[]).page(false)
    }
}

impl OpenApi {
    /// A description with no routes yet. `version` is the application's own.
    pub fn new(api: &Api, title: impl Into<String>, version: impl Into<String>) -> Self {
        let (title, version) = (title.into(), version.into());
        Self {
            api: api.clone(),
            title,
            version,
            mounts: Vec::new(),
            operations: None,
            depth: 2,
        }
    }

    /// Adds these routes of `T`, under `/TYPE`.
    ///
    /// An enum has no type of its own, so its routes go under its name. Use [`routes_at`](Self::routes_at) for it.
    pub fn routes<T: ResourceType>(self, routes: &[Route]) -> Self {
        self.routes_at::<T>(
            &format!("/{}", crate::url::component(T::descriptor().name)),
            &Endpoint::new(),
            routes,
        )
    }

    /// Adds these routes of `T` under the `path` of a collection, whose `{name}`s are parameters.
    ///
    /// `endpoint` is what the collection takes in its query. One resource takes the same, but for sort,
    /// filter and page.
    ///
    /// ```
    /// # use resourceful::openapi::{OpenApi, Route};
    /// # use resourceful::{Api, Resource};
    /// # #[derive(Resource)]
    /// # #[resource(type = "ships")]
    /// # struct Ship { id: u64 }
    /// use resourceful::query::Endpoint;
    ///
    /// const DOCKED: Endpoint = Endpoint::new().page(false).filters(&["search"]);
    /// let fleet = OpenApi::new(&Api::new(), "Fleet", "1.0.0");
    /// let description = fleet.routes_at::<Ship>("/ports/{port}/docked", &DOCKED, &[Route::List]).to_value();
    /// assert_eq!(description["paths"]["/ports/{port}/docked"]["get"]["parameters"][0]["name"], "port");
    /// ```
    pub fn routes_at<T: ResourceType>(mut self, path: &str, endpoint: &Endpoint, routes: &[Route]) -> Self {
        let (descriptor, path) = (T::descriptor(), absolute(path));
        self.mounts.push(Mount {
            descriptor,
            path,
            endpoint: *endpoint,
            routes: routes.to_vec(),
        });
        self
    }

    /// Adds the route of atomic operations, with an operation for each route that writes. The extension
    /// is JSON:API's, so in any other format this adds nothing.
    pub fn operations(mut self, path: &str) -> Self {
        self.operations = Some(absolute(path));
        self
    }

    /// The most names in a path that is listed for `include`, `sort` and `filter`. The default is 2, as
    /// in `comments.author`. The server still takes longer paths, which have no end where types form a cycle.
    pub fn depth(mut self, names: usize) -> Self {
        self.depth = names;
        self
    }

    /// The description, to serve, to add to, or to merge into another.
    pub fn to_value(&self) -> Value {
        let settings = &self.api.settings;
        let mut components = components::Components::new(settings, self.depth);
        components.is_extended = self.mounts.iter().any(|mount| mount.endpoint.is_extended(settings));
        let mut paths = paths::Paths::default();
        for mount in &self.mounts {
            paths.mount(&mut components, mount);
        }
        if let Some(path) = self.operations.as_ref().filter(|_| settings.format == Format::JsonApi) {
            paths.operations(&mut components, path, &self.mounts);
        }
        let mut description = json!({"openapi": "3.1.0", "info": {"title": self.title, "version": self.version}});
        description["paths"] = paths.finish();
        if let Some(url) = settings.base_url.as_ref().filter(|url| !url.is_empty()) {
            description["servers"] = json!([{"url": url}]);
        }
        components.finish(&mut description);
        description
    }
}

fn absolute(path: &str) -> String {
    format!("/{}", path.trim_matches('/'))
}
