//! One request's transaction, with its caller's rules.

use std::any::Any;
use std::collections::HashMap;
use std::fmt;
use std::ops::DerefMut;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use resourceful::http::Response;
use resourceful::query::Page;
use resourceful::sql::sea_query1::{Connection, Sql};
use resourceful::{Api, Document, Error, Loaded, Query, Resource, Result, TypedId};
use sea_query::{Expr, QueryStatementBuilder, Values};
use tracing::Instrument;

use crate::database::{Access, Database, Rows, Session};
use crate::registry::Registry;
use crate::served::{RowNote, Served};
use crate::{Model, Pending};

/// A request's transaction, as hooks and a program's own handlers get it. It is cheap to clone.
///
/// Its reads and writes of resources obey the caller's rules, and run the hooks. Statements that go
/// through [`execute`](Self::execute) or [`connection`](Self::connection) do not. It commits when the
/// request succeeds, and never after one of its writes has failed.
///
/// [`Server::route`](crate::Server::route) has an example.
pub struct Transaction<C = ()>(Arc<Open<C>>);

struct Open<C> {
    registry: Arc<Registry<C>>,
    caller: Arc<C>,
    api: Api,
    sql: Sql,
    /// `None` once it has ended.
    session: tokio::sync::Mutex<Option<Box<dyn Session>>>,
    progress: Mutex<Progress>,
}

#[derive(Default)]
struct Progress {
    /// What was read beside each row, and has no place in its struct.
    notes: HashMap<TypedId, RowNote>,
    deferred: Vec<Pending<'static, ()>>,
    /// The first write or statement that failed. A handler may ignore that, but it may be half done.
    failure: Option<Error>,
    has_lent_connection: bool,
}

impl<C: Send + Sync + 'static> Transaction<C> {
    /// Who made the request.
    pub fn caller(&self) -> &C {
        &self.0.caller
    }

    /// The request's `Api`, for [`Api::pointer`] and for documents.
    pub fn api(&self) -> &Api {
        &self.0.api
    }

    /// The resource that has this id.
    ///
    /// # Errors
    ///
    /// A 404 if the caller sees none.
    pub async fn find<T: Model>(&self, id: &T::Id) -> Result<T> {
        self.sql().find(&self.runner(), id).await
    }

    /// The page that `query` asks for, of the rows that the caller sees and that meet `condition`.
    ///
    /// # Errors
    ///
    /// Those of [`Sql::page`].
    pub async fn page<T: Model>(&self, query: &Query<T>, condition: Option<Expr>) -> Result<Page<T>> {
        self.sql().page(&self.runner(), query, condition).await
    }

    /// Creates a resource, as a POST would. Each field of `new` that is not empty counts as sent.
    ///
    /// # Errors
    ///
    /// Those that the POST would get.
    pub async fn create<T: Model>(&self, new: T::Create) -> Result<Arc<T>> {
        self.noting_failure(self.served::<T>()?.create(self, new, None).await)
    }

    /// Changes a resource, as a PATCH would.
    ///
    /// # Errors
    ///
    /// Those that the PATCH would get.
    pub async fn update<T: Model>(&self, id: &T::Id, patch: T::Patch) -> Result<Arc<T>> {
        self.noting_failure(self.served::<T>()?.update(self, id, patch, None).await)
    }

    /// Deletes a resource, as a DELETE would.
    ///
    /// # Errors
    ///
    /// Those that the DELETE would get.
    pub async fn delete<T: Model>(&self, id: &T::Id) -> Result<()> {
        let served = self.served::<T>()?;
        self.noting_failure(served.delete(self, std::slice::from_ref(id), None).await)
    }

    /// The response for one resource that this transaction read or wrote: with what `query` includes,
    /// and without the fields that the caller may not see in each row.
    ///
    /// # Errors
    ///
    /// Those of loading the includes.
    pub async fn respond<T: Model>(&self, query: &Query<T>, resource: &T) -> Result<Response> {
        let loaded = self.load(query, std::slice::from_ref(resource)).await?;
        self.redact(Document::one(resource))
            .side_load(&loaded)
            .query(query)
            .to_response()
    }

    /// As [`respond`](Self::respond), for a page.
    ///
    /// # Errors
    ///
    /// Those of loading the includes.
    pub async fn respond_with_page<T: Model>(&self, query: &Query<T>, page: &Page<T>) -> Result<Response> {
        let loaded = self.load(query, page).await?;
        self.redact(Document::page(page))
            .side_load(&loaded)
            .query(query)
            .to_response()
    }

    /// Fetches what `query` includes from these rows, for a document that the program makes itself.
    ///
    /// # Errors
    ///
    /// Those of [`Loader::load`](resourceful::Loader::load).
    pub async fn load<T: Model, R: Resource<Target = T> + Sync>(
        &self,
        query: &Query<T>,
        rows: &[R],
    ) -> Result<Vec<Loaded>> {
        self.loader().load(query, rows).await
    }

    /// Takes out of a document what the caller may not see in each row that this transaction has read.
    /// A struct holds those values, so a document that the program makes itself must pass through this.
    pub fn redact<'a, T>(&self, document: Document<'a, T>) -> Document<'a, T> {
        let progress = self.progress();
        let withheld = progress
            .notes
            .iter()
            .flat_map(|(id, note)| note.withheld.iter().map(move |name| (id, name)));
        withheld.fold(document, |document, (id, name)| document.withhold(id, name))
    }

    /// Runs a sea-query statement, on either database, and drops any rows. No rule applies to it.
    ///
    /// # Errors
    ///
    /// The database's. Return it, and the server retries a conflict and answers a refusal with its 4xx.
    pub async fn execute(&self, statement: &(impl QueryStatementBuilder + Sync)) -> Result<()> {
        self.fetch(statement).await.map(drop)
    }

    /// The sqlx connection, for a program's own statements. No rule applies to them. Pass their errors on
    /// with `.map_err(Error::internal)`, and the server retries a conflict and answers a refusal with its
    /// 4xx. Drop it before the transaction's other methods are called.
    ///
    /// [`Server::on_begin`](crate::Server::on_begin) has an example.
    ///
    /// # Errors
    ///
    /// A 500 if the server runs on another database, or the transaction has ended.
    pub async fn connection<DB: Database>(&self) -> Result<impl DerefMut<Target = DB::Connection> + Send + '_> {
        self.progress().has_lent_connection = true;
        let session = self.session().await?;
        tokio::sync::MutexGuard::try_map(session, |session| session.as_mut()?.connection().downcast_mut())
            .map_err(|_| Error::internal(format!("there is no open transaction on {}", DB::NAME)))
    }

    /// Runs `task` once this transaction has committed, before the answer is sent, or never if it is
    /// rolled back. It is the place for what cannot be undone.
    pub fn after_commit(&self, task: impl Future<Output = ()> + Send + 'static) {
        self.progress().deferred.push(Box::pin(task));
    }
}

impl<C: Send + Sync + 'static> Transaction<C> {
    pub(crate) async fn begin(registry: &Arc<Registry<C>>, caller: &Arc<C>, api: &Api, access: Access) -> Result<Self> {
        let sql = registry.sql(api, caller)?;
        let session = registry.store(access).begin(access, registry.options).await;
        Ok(Self(Arc::new(Open {
            registry: Arc::clone(registry),
            caller: Arc::clone(caller),
            api: api.clone(),
            sql,
            session: Some(session.map_err(Error::internal)?).into(),
            progress: Mutex::default(),
        })))
    }

    /// Rolls back when it is dropped, even if a hook has kept a clone of the transaction.
    pub(crate) fn closer(&self) -> impl Drop + Send + '_ {
        struct Closer<'a, C>(&'a Open<C>);

        impl<C> Drop for Closer<'_, C> {
            fn drop(&mut self) {
                // A deferred task may hold a clone too, which would keep itself alive.
                let progress = self.0.progress.lock().map(|mut it| std::mem::take(&mut *it));
                drop(progress);
                if let Ok(mut session) = self.0.session.try_lock() {
                    *session = None;
                }
            }
        }
        Closer(&self.0)
    }

    /// Refuses to go on to a commit after an error that a hook or a handler ignored.
    pub(crate) async fn check_sound(&self) -> Result<()> {
        let (failure, has_lent_connection) = {
            let mut progress = self.progress();
            (progress.failure.take(), progress.has_lent_connection)
        };
        // PostgreSQL takes the COMMIT of a failed transaction for a ROLLBACK, and reports no error.
        if failure.is_none() && has_lent_connection {
            self.rows("SELECT 1".to_owned(), Values(Vec::new())).await?;
        }
        failure.map_or(Ok(()), Err)
    }

    pub(crate) async fn commit(&self) -> Result<()> {
        let session = self.session().await?.take().ok_or_else(ended)?;
        session.commit().await.map_err(Error::internal)
    }

    pub(crate) fn take_deferred(&self) -> Vec<Pending<'static, ()>> {
        std::mem::take(&mut self.progress().deferred)
    }

    pub(crate) fn registry(&self) -> &Registry<C> {
        &self.0.registry
    }

    pub(crate) fn shared_caller(&self) -> Arc<C> {
        Arc::clone(&self.0.caller)
    }

    pub(crate) fn sql(&self) -> &Sql {
        &self.0.sql
    }

    pub(crate) fn loader(&self) -> resourceful::Loader<'_> {
        let types = self.registry().types.iter();
        types.fold(resourceful::Loader::new(), |loader, served| served.teach(loader, self))
    }

    pub(crate) fn runner(&self) -> Runner<'_, C> {
        Runner(self)
    }

    pub(crate) fn note(&self, row: &impl Resource) -> RowNote {
        let id = TypedId::of_resource(row);
        self.progress().notes.get(&id).cloned().unwrap_or_default()
    }

    /// The attributes that the caller sees in other rows, and not in this one.
    pub(crate) fn withheld(&self, row: &impl Resource) -> Vec<&'static str> {
        self.note(row).withheld
    }

    pub(crate) fn keep_notes(&self, notes: Vec<(TypedId, RowNote)>) {
        self.progress().notes.extend(notes);
    }

    pub(crate) async fn fetch(&self, statement: &(impl QueryStatementBuilder + Sync)) -> Result<Box<dyn Rows>> {
        let (text, values) = self.sql().build(statement);
        self.rows(text, values).await
    }

    /// Reads rows as `R`. If that is a served type, it also keeps what came beside each row.
    pub(crate) fn decode<R: 'static>(&self, rows: &dyn Rows) -> Result<Vec<R>> {
        let decoded = self.registry().decoders.decode::<R>(rows).map_err(Error::internal)?;
        for served in &self.registry().types {
            served.take_notes(self, &decoded, rows)?;
        }
        Ok(decoded)
    }

    async fn rows(&self, statement: String, values: Values) -> Result<Box<dyn Rows>> {
        // The text has placeholders where the values go, so the span holds nothing of a client's.
        let span = tracing::debug_span!("statement", sql = statement);
        let mut session = self.session().await?;
        let rows = session.as_mut().ok_or_else(ended)?.fetch(statement, values);
        self.noting_failure(rows.instrument(span).await.map_err(Error::internal))
    }

    async fn session(&self) -> Result<tokio::sync::MutexGuard<'_, Option<Box<dyn Session>>>> {
        if let Ok(session) = self.0.session.try_lock() {
            return Ok(session);
        }
        let waited = tokio::time::timeout(self.registry().options.statement_timeout, self.0.session.lock()).await;
        waited.map_err(|_| Error::internal("the transaction is in use: drop its `connection()` before using it"))
    }

    fn served<T: Model>(&self) -> Result<&Served<T, C>> {
        let mut types = self.registry().types.iter();
        let found = types.find_map(|served| (&**served as &dyn Any).downcast_ref());
        found.ok_or_else(|| Error::internal(format!("{} is not registered", std::any::type_name::<T>())))
    }

    fn noting_failure<R>(&self, result: Result<R>) -> Result<R> {
        result.inspect_err(|error| _ = self.progress().failure.get_or_insert_with(|| error.clone()))
    }

    fn progress(&self) -> MutexGuard<'_, Progress> {
        self.0.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn ended() -> Error {
    Error::internal("the transaction has ended")
}

/// The transaction as [`Sql`] uses it. It is a type apart, so that a program cannot run a `Sql` that
/// lacks the rules and take it for one that has them.
pub(crate) struct Runner<'a, C>(&'a Transaction<C>);

impl<C: Send + Sync + 'static, R: 'static> Connection<R> for Runner<'_, C> {
    async fn fetch(&self, statement: String, values: Values) -> Result<Vec<R>> {
        let rows = self.0.rows(statement, values).await?;
        self.0.decode(&*rows)
    }
}

impl<C> Clone for Transaction<C> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<C> fmt::Debug for Transaction<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Transaction").finish_non_exhaustive()
    }
}
