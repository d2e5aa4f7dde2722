//! What answers each route, and how that is run in a transaction.

use std::sync::Arc;

use http::Method;
use resourceful::http::Response;
use resourceful::openapi::Route;
use resourceful::{Error, Format, Result};

use crate::attempts::Job;
use crate::registry::Registry;
use crate::routing::{Pattern, Router};
use crate::served::{Action, urls};
use crate::{Call, Pending, Transaction};

pub(crate) const OPERATIONS: &str = "/operations";
pub(crate) const DESCRIPTION: &str = "/openapi.json";

type OwnHandler<C> = Box<dyn Fn(Transaction<C>, Call) -> Pending<'static, Result<Response>> + Send + Sync>;

/// What [`Server::route`](crate::Server::route) was given.
pub(crate) struct OwnRoute<C> {
    pub method: Method,
    pub path: String,
    pub handler: OwnHandler<C>,
}

pub(crate) enum Handler<C> {
    /// The type at this index of the registry's.
    Resource(usize, Action),
    Operations,
    Own(OwnHandler<C>),
    /// It needs no caller and no transaction, so the service answers it itself.
    Description,
}

pub(crate) fn router<C>(registry: &Registry<C>, own_routes: Vec<OwnRoute<C>>) -> Router<Handler<C>>
where
    C: Send + Sync + 'static,
{
    let mut router = Router::new();
    for (index, served) in registry.types.iter().enumerate() {
        for (method, path, action) in urls(served.table(), served.routes()) {
            router.insert(method, &path, Handler::Resource(index, action));
        }
    }
    if has_operations(registry) {
        router.insert(Method::POST, OPERATIONS, Handler::Operations);
    }
    router.insert(Method::GET, DESCRIPTION, Handler::Description);
    for own in own_routes {
        router.insert(own.method, &own.path, Handler::Own(own.handler));
    }
    router
}

pub(crate) fn has_operations<C: Send + Sync + 'static>(registry: &Registry<C>) -> bool {
    let mut routes = registry.types.iter().flat_map(|served| served.routes());
    routes.any(|route| !Route::READ.contains(route) && *route != Route::Replace)
}

/// A request that has found its handler.
pub(crate) struct Dispatch<'a, C> {
    pub registry: &'a Arc<Registry<C>>,
    pub pattern: &'a Pattern<Handler<C>>,
    pub handler: &'a Handler<C>,
    pub caller: Arc<C>,
    pub call: Call,
}

impl<C: Send + Sync + 'static> Dispatch<'_, C> {
    pub(crate) async fn run(&self) -> Result<Response> {
        let exchange = self.call.exchange();
        // Operations are JSON:API whatever the other routes speak, and so are their errors' pointers.
        let api = match self.handler {
            Handler::Operations => exchange.api().clone().format(Format::JsonApi),
            _ => exchange.api().clone(),
        };
        let job = Job {
            registry: self.registry,
            caller: &self.caller,
            api: &api,
            writes: self.writes(),
            work: &|tx| Box::pin(self.work(tx)),
        };
        job.run().await
    }

    fn writes(&self) -> bool {
        !self.call.exchange().method().is_safe()
    }

    async fn work(&self, tx: Transaction<C>) -> Result<Response> {
        match self.handler {
            Handler::Resource(index, action) => self.registry.types[*index].serve(&tx, &self.call, *action).await,
            Handler::Operations => self.operations(&tx).await,
            Handler::Own(handler) => self.own(tx, handler).await,
            Handler::Description => Err(self.call.exchange().not_found()),
        }
    }

    async fn operations(&self, tx: &Transaction<C>) -> Result<Response> {
        let mut operations = self.call.exchange().operations(self.call.body())?;
        self.call.preconditions().check(None)?;
        while let Some(operation) = operations.current() {
            let outcome = match self.registry.named(operation.resource_type()) {
                Some(served) => served.perform(tx, operation).await,
                None => Err(Error::not_found("There is no such type of resource.")),
            };
            operations.record(outcome)?;
        }
        operations.to_response()
    }

    /// Runs a program's handler, with the conditional requests that a generated one would have.
    async fn own(&self, tx: Transaction<C>, handler: &OwnHandler<C>) -> Result<Response> {
        let (call, preconditions) = (&self.call, self.call.preconditions());
        let owner = self.pattern.owner().and_then(|name| self.registry.named(name));

        if self.writes() {
            if !preconditions.is_empty() {
                let state = match owner {
                    Some(owner) => Some(owner.state(&tx, call, true).await?),
                    None => None,
                };
                preconditions.check(state.as_ref())?;
            }
            // A document that must not be sent is found out while its write can still be undone.
            let response = call.exchange().finish(Ok(handler(tx, call.clone()).await?));
            return response.error().cloned().map_or(Ok(response), Err);
        }

        let response = handler(tx.clone(), call.clone()).await?;
        let state = match owner.filter(|_| self.pattern.ends_in_id()) {
            // The handler may answer for an id that has no row.
            Some(owner) => owner.state(&tx, call, false).await.ok(),
            None => None,
        };
        preconditions.answer(response, state.as_ref())
    }
}
