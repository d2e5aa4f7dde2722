//! The builder: what a program says before the server starts.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;
use std::time::Duration;

use http::request::Parts;
use http::{HeaderValue, Method};
use resourceful::http::Response;
use resourceful::sql::Table;
use resourceful::{Api, Result, atomic};

use crate::database::{Database, Options};
use crate::dispatch::{self, OwnRoute};
use crate::registry::{Decoders, Registry};
use crate::served::Served;
use crate::service::{Adapt, App, Login, Service};
use crate::{Call, Rules, StartError, Stored, Transaction, description, log, startup};

/// Builds a [`Service`] from resources, their rules and a pool of the database `DB`. `C` is the
/// program's own type for who is calling.
///
/// The [crate's documentation](crate) has whole programs.
#[must_use = "a server does nothing until it is started"]
pub struct Server<DB, C = ()> {
    api: Api,
    registry: Registry<C>,
    login: Login<C>,
    is_private: bool,
    adapt: Option<Adapt>,
    own_routes: Vec<OwnRoute<C>>,
    challenge: HeaderValue,
    title: (String, String),
    database: PhantomData<fn() -> DB>,
}

impl<DB: Database> Server<DB> {
    /// A server that does not ask who is calling.
    ///
    /// It turns on `api`'s [extended queries](Api::extended_queries) and atomic operations. The
    /// [crate's page](crate) has an example.
    pub fn new(api: Api, pool: sqlx::Pool<DB>) -> Self {
        Self {
            is_private: false,
            ..Self::with_login(api, pool, async |_| Ok(()))
        }
    }
}

impl<DB: Database, C: Send + Sync + 'static> Server<DB, C> {
    /// A server whose rules depend on who is calling. `login` turns the head of each request into the
    /// caller, or refuses it. Only `/openapi.json` is served without it.
    ///
    /// ```
    /// # use resourceful::{Api, Error, Result};
    /// # use resourceful_server::Server;
    /// #[derive(Clone)]
    /// struct User { id: i64 }
    ///
    /// /// Takes the user that the framework's own authentication found.
    /// async fn login(head: http::request::Parts) -> Result<User> {
    ///     head.extensions.get().cloned().ok_or_else(|| Error::unauthorized("Log in first."))
    /// }
    ///
    /// # fn build(pool: sqlx::PgPool) {
    /// let server = Server::with_login(Api::new(), pool, login);
    /// # }
    /// ```
    pub fn with_login<F>(api: Api, pool: sqlx::Pool<DB>, login: impl Fn(Parts) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<C>> + Send + 'static,
    {
        let mut decoders = Decoders::default();
        DB::add_counts(&mut decoders);
        let registry = Registry {
            types: Vec::new(),
            decoders,
            primary: DB::store(pool),
            replica: None,
            options: Options {
                statement_timeout: Duration::from_secs(30),
                unnamed_statements: false,
                serializable: false,
            },
            on_begin: Vec::new(),
            retries: tokio::sync::Mutex::default(),
        };
        Self {
            api: api.extended_queries(true).extension(atomic::URI),
            registry,
            login: Box::new(move |head| Box::pin(login(head))),
            is_private: true,
            adapt: None,
            own_routes: Vec::new(),
            challenge: HeaderValue::from_static("Bearer"),
            title: ("API".to_owned(), "1.0.0".to_owned()),
            database: PhantomData,
        }
    }

    /// Serves the type `T` under these rules: its URLs, its includes, its atomic operations and its
    /// part of `/openapi.json`. [`Rules`] has an example.
    pub fn resource<T: Stored<DB>>(mut self, rules: impl FnOnce(Rules<T, C>) -> Rules<T, C>) -> Self {
        T::add_decoders(&mut self.registry.decoders);
        // Only an enum has no table, and an enum is no `Model`.
        if let Some(table) = Table::of::<T>() {
            self.registry
                .types
                .push(Box::new(Served::new(table, rules(Rules::new()))));
        }
        self
    }

    /// Answers a method at a path with a handler of the program's own, in place of any that a type has
    /// there. `{name}` in the path is a parameter.
    ///
    /// The caller has logged in. A GET gets one snapshot, and any other method a transaction that commits
    /// if the handler succeeds. The handler is called again if that meets a conflict. Under
    /// `/TYPE/{id}`, a write's `If-Match` is checked against that resource first.
    ///
    /// ```
    /// # use resourceful::{Api, Resource, query::Endpoint};
    /// # use resourceful_server::{Rules, Server};
    /// #[derive(Resource, sqlx::FromRow)]
    /// #[resource(type = "notes", patch = NotePatch)]
    /// struct Note { id: i64, pinned: bool }
    ///
    /// # fn build(pool: sqlx::PgPool) {
    /// let server = Server::new(Api::new(), pool).resource::<Note>(Rules::public).route(
    ///     http::Method::POST,
    ///     "/notes/{id}/pin",
    ///     async |tx, call| {
    ///         let (id, query) = (call.id::<Note>()?, call.exchange().query_at(&Endpoint::single())?);
    ///         let note = tx.update::<Note>(&id, NotePatch { id, pinned: Some(true) }).await?;
    ///         tx.respond(&query, &*note).await
    ///     },
    /// );
    /// # }
    /// ```
    pub fn route<F>(
        mut self,
        method: Method,
        path: &str,
        handler: impl Fn(Transaction<C>, Call) -> F + Send + Sync + 'static,
    ) -> Self
    where
        F: Future<Output = Result<Response>> + Send + 'static,
    {
        self.own_routes.push(OwnRoute {
            method,
            path: format!("/{}", path.trim_matches('/')),
            handler: Box::new(move |tx, call| Box::pin(handler(tx, call))),
        });
        self
    }

    /// Runs at the start of every transaction, reads too: the place to tell row-level security who is calling.
    ///
    /// ```
    /// # use resourceful::{Api, Error};
    /// # use resourceful_server::Server;
    /// # struct User { tenant: String }
    /// # fn build(server: Server<sqlx::Postgres, User>) {
    /// let server = server.on_begin(async |tx| {
    ///     let set_local = sqlx::query("SELECT set_config('app.tenant', $1, true)").bind(&tx.caller().tenant);
    ///     let mut connection = tx.connection::<sqlx::Postgres>().await?;
    ///     set_local.execute(&mut *connection).await.map_err(Error::internal)?;
    ///     Ok(())
    /// });
    /// # }
    /// ```
    pub fn on_begin<F>(mut self, hook: impl Fn(Transaction<C>) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<()>> + Send + 'static,
    {
        self.registry.on_begin.push(Box::new(move |tx| Box::pin(hook(tx))));
        self
    }

    /// Changes the `Api` for each request, before anything else: to choose its format, or its base URL
    /// under a prefix that has a parameter.
    pub fn adapt(mut self, change: impl Fn(Api, &Parts) -> Api + Send + Sync + 'static) -> Self {
        self.adapt = Some(Box::new(change));
        self
    }

    /// Sends each GET to this pool. A write and its answer still use the primary.
    pub fn replica(mut self, pool: sqlx::Pool<DB>) -> Self {
        self.registry.replica = Some(DB::store(pool));
        self
    }

    /// How long one statement may run before the request is a 503. It is 30 seconds by default.
    pub fn statement_timeout(mut self, timeout: Duration) -> Self {
        self.registry.options.statement_timeout = timeout;
        self
    }

    /// Prepares no named statement in PostgreSQL, for a PgBouncer in transaction mode that cannot take them.
    pub fn unnamed_statements(mut self, on: bool) -> Self {
        self.registry.options.unnamed_statements = on;
        self
    }

    /// Runs writes in PostgreSQL as `SERIALIZABLE`, for hooks that decide by rows which they do not lock.
    /// By default they are `READ COMMITTED`, and lock the rows that they change.
    pub fn serializable(mut self, on: bool) -> Self {
        self.registry.options.serializable = on;
        self
    }

    /// The `WWW-Authenticate` of a 401. It is `Bearer` by default.
    pub fn challenge(mut self, value: HeaderValue) -> Self {
        self.challenge = value;
        self
    }

    /// The title and version in `/openapi.json`.
    pub fn title(mut self, title: impl Into<String>, version: impl Into<String>) -> Self {
        self.title = (title.into(), version.into());
        self
    }

    /// Checks each type against its table, and logs what would be slow.
    ///
    /// # Errors
    ///
    /// Every mismatch, each with what to change, or why the database could not be asked.
    pub async fn start(mut self) -> Result<Service<C>, StartError> {
        let mut report = startup::check(&self.api, &mut self.registry).await?;
        let description = description::text(&self.api, &self.title, &self.registry, &self.own_routes);
        let router = dispatch::router(&self.registry, self.own_routes);
        if let Some((one, other)) = router.clash() {
            report.fault(format!(
                "The routes {one} and {other} differ only in a parameter's name: use the same."
            ));
        }

        let warnings = report.finish()?;
        warnings.iter().for_each(|warning| log::warning(warning));
        Ok(Service::new(App {
            api: self.api,
            registry: Arc::new(self.registry),
            router,
            login: self.login,
            adapt: self.adapt,
            is_private: self.is_private,
            challenge: self.challenge,
            description,
            warnings,
        }))
    }
}

impl<DB, C> fmt::Debug for Server<DB, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Server").field("api", &self.api).finish_non_exhaustive()
    }
}
