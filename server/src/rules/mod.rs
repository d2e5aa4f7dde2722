//! What a program says about one type: who may do what, and what runs around a write.

mod allow;
mod hooks;

use std::any::TypeId;
use std::fmt;
use std::sync::Arc;

use resourceful::openapi::Route;
use resourceful::query::Endpoint;
use resourceful::{Inputs, Result};
use sea_query::Expr;

pub use self::allow::{Allow, Row};
pub(crate) use self::allow::{Rule, TenantColumns, Verdict};
pub use self::hooks::{Draft, Written};
use crate::Pending;
use crate::transaction::Transaction;

type FromCaller<C> = Box<dyn Fn(&C) -> Expr + Send + Sync>;
type Hook<C, Given, Back> = Box<dyn Fn(Transaction<C>, Given) -> Pending<'static, Result<Back>> + Send + Sync>;
type CreateHook<C, I> = Hook<C, Draft<I>, Draft<I>>;
pub(crate) type UpdateHook<C, T, I> = Hook<C, (Arc<T>, Draft<I>), Draft<I>>;

/// The rules of the type `T`, for callers of type `C`. What no rule allows is refused.
///
/// A rule about rows is a function of the caller and a [`Row`] that returns a `bool`, an SQL
/// condition or an [`Allow`]. If one kind of rule is given twice, both must hold. Hooks of one kind
/// run in the order given.
///
/// ```
/// use resourceful_server::Rules;
/// use resourceful_server::sea_query::ExprTrait;
/// # #[derive(resourceful::Resource)]
/// # #[resource(type = "notes", create = NewNote, patch = NotePatch)]
/// # struct Note { id: i64, text: String, pinned: bool }
///
/// struct User { id: i64, team: i64, is_admin: bool }
///
/// fn notes(rules: Rules<Note, User>) -> Rules<Note, User> {
///     rules
///         .tenant("team_id", |user| user.team)
///         .on_create("author_id", |user| user.id)
///         .read(|_, _| true)
///         .write(|user, note| note.column("author_id").eq(user.id))
///         .write_field("pinned", |user, _| user.is_admin)
/// }
/// ```
#[must_use]
pub struct Rules<T: Inputs, C = ()> {
    pub(crate) read: Rule<C>,
    pub(crate) create: Rule<C>,
    pub(crate) update: Rule<C>,
    pub(crate) delete: Rule<C>,
    pub(crate) read_fields: Vec<(&'static str, Rule<C>)>,
    pub(crate) write_fields: Vec<(&'static str, Rule<C>)>,
    pub(crate) routes: Option<Vec<Route>>,
    pub(crate) endpoint: Endpoint,

    pub(crate) tenants: Vec<(&'static str, FromCaller<C>)>,
    pub(crate) on_create: Vec<(&'static str, FromCaller<C>)>,
    pub(crate) on_update: Vec<(&'static str, FromCaller<C>)>,
    /// The Rust type of the value that each of those three gives its column.
    pub(crate) value_types: Vec<(&'static str, TypeId)>,
    pub(crate) version: Option<&'static str>,
    pub(crate) soft_delete: Option<&'static str>,

    pub(crate) before_create: Vec<CreateHook<C, T::Create>>,
    pub(crate) before_update: Vec<UpdateHook<C, T, T::Patch>>,
    pub(crate) before_replace: Vec<UpdateHook<C, T, T::Create>>,
    pub(crate) before_delete: Vec<Hook<C, Arc<T>, ()>>,
    pub(crate) after_write: Vec<Hook<C, Written<T>, ()>>,
}

/// Who may do what.
impl<T: Inputs + Send + Sync + 'static, C: Send + Sync + 'static> Rules<T, C> {
    pub(crate) fn new() -> Self {
        Self {
            read: Rule::new(),
            create: Rule::new(),
            update: Rule::new(),
            delete: Rule::new(),
            read_fields: Vec::new(),
            write_fields: Vec::new(),
            routes: None,
            endpoint: Endpoint::new(),
            tenants: Vec::new(),
            on_create: Vec::new(),
            on_update: Vec::new(),
            value_types: Vec::new(),
            version: None,
            soft_delete: None,
            before_create: Vec::new(),
            before_update: Vec::new(),
            before_replace: Vec::new(),
            before_delete: Vec::new(),
            after_write: Vec::new(),
        }
    }

    /// Every caller may read, create, update and delete. Other rules can narrow that.
    pub fn public(self) -> Self {
        self.read(|_, _| true).write(|_, _| true)
    }

    /// The rows that a caller sees. To that caller the others do not exist, by any way in, and
    /// cannot be written or linked to.
    pub fn read<A: Into<Allow>>(mut self, rule: impl Fn(&C, &Row) -> A + Send + Sync + 'static) -> Self {
        self.read.add(rule);
        self
    }

    /// The rows that a caller may create. A condition is tested on the row once it is inserted.
    pub fn create<A: Into<Allow>>(mut self, rule: impl Fn(&C, &Row) -> A + Send + Sync + 'static) -> Self {
        self.create.add(rule);
        self
    }

    /// The rows that a caller may change, relationships included. A row must meet a condition both
    /// before and after the change.
    pub fn update<A: Into<Allow>>(mut self, rule: impl Fn(&C, &Row) -> A + Send + Sync + 'static) -> Self {
        self.update.add(rule);
        self
    }

    /// The rows that a caller may delete.
    pub fn delete<A: Into<Allow>>(mut self, rule: impl Fn(&C, &Row) -> A + Send + Sync + 'static) -> Self {
        self.delete.add(rule);
        self
    }

    /// One rule for [`create`](Self::create), [`update`](Self::update) and [`delete`](Self::delete).
    pub fn write<A: Into<Allow>>(self, rule: impl Fn(&C, &Row) -> A + Clone + Send + Sync + 'static) -> Self {
        self.create(rule.clone()).update(rule.clone()).delete(rule)
    }

    /// Where a caller sees the field that has this wire name.
    ///
    /// With `false`, the field is unknown to that caller. With a condition, an attribute is left out
    /// of the rows that fail it, counts there as null in filters and sorts, and cannot be written
    /// there. A relationship is seen in all rows or in none, so for one a condition counts as `false`.
    pub fn read_field<A: Into<Allow>>(
        mut self,
        name: &'static str,
        rule: impl Fn(&C, &Row) -> A + Send + Sync + 'static,
    ) -> Self {
        rule_of(&mut self.read_fields, name).add(rule);
        self
    }

    /// Where a caller may write the field that has this wire name. Elsewhere, sending it is a 403,
    /// unless the value is the one that is stored, and a PUT that leaves it out keeps it.
    pub fn write_field<A: Into<Allow>>(
        mut self,
        name: &'static str,
        rule: impl Fn(&C, &Row) -> A + Send + Sync + 'static,
    ) -> Self {
        rule_of(&mut self.write_fields, name).add(rule);
        self
    }

    /// Offers no other routes than these, as URLs or as atomic operations. A route that no rule
    /// allows is never offered.
    pub fn routes(mut self, routes: &[Route]) -> Self {
        self.routes = Some(routes.to_vec());
        self
    }

    /// What the type's URLs take in their queries, such as its default sort or its only include paths.
    pub fn endpoint(mut self, endpoint: Endpoint) -> Self {
        self.endpoint = endpoint;
        self
    }
}

/// Columns that the server fills.
impl<T: Inputs + Send + Sync + 'static, C: Send + Sync + 'static> Rules<T, C> {
    /// A row exists only for callers who have its value in this column, and a new row gets its
    /// creator's. So it is for the type's join tables that have a column of the same name.
    pub fn tenant<V: Into<Expr> + 'static>(
        mut self,
        column: &'static str,
        of: impl Fn(&C) -> V + Send + Sync + 'static,
    ) -> Self {
        self.tenants.push((column, from_caller(of)));
        self.value_types.push((column, TypeId::of::<V>()));
        self
    }

    /// Sets a column in each new row, whatever the request sent.
    pub fn on_create<V: Into<Expr> + 'static>(
        mut self,
        column: &'static str,
        value: impl Fn(&C) -> V + Send + Sync + 'static,
    ) -> Self {
        self.on_create.push((column, from_caller(value)));
        self.value_types.push((column, TypeId::of::<V>()));
        self
    }

    /// Sets a column in each row that is changed, whatever the request sent.
    pub fn on_update<V: Into<Expr> + 'static>(
        mut self,
        column: &'static str,
        value: impl Fn(&C) -> V + Send + Sync + 'static,
    ) -> Self {
        self.on_update.push((column, from_caller(value)));
        self.value_types.push((column, TypeId::of::<V>()));
        self
    }

    /// An integer column that each change raises by one. It is the state in the resource's `ETag`.
    pub fn version(mut self, column: &'static str) -> Self {
        self.version = Some(column);
        self
    }

    /// A delete only sets this column to the current time. The row then leaves lists, is a 404 and
    /// cannot be linked to, but a to-one that already holds it still includes it.
    pub fn soft_delete(mut self, column: &'static str) -> Self {
        self.soft_delete = Some(column);
        self
    }
}

/// Hooks. All but the last run in the write's transaction, after the rules and validation, and an error
/// from one undoes the whole write. A transaction that meets a conflict runs again, hooks and all, so
/// keep what cannot be undone for [`after_commit`](Self::after_commit).
impl<T: Inputs + Send + Sync + 'static, C: Send + Sync + 'static> Rules<T, C> {
    /// Runs before a create, and can change its input or refuse it.
    ///
    /// ```
    /// # use resourceful_server::Rules;
    /// # #[derive(resourceful::Resource)]
    /// # #[resource(type = "tags", create = NewTag)]
    /// # struct Tag { id: i64, name: String }
    /// fn tags(rules: Rules<Tag>) -> Rules<Tag> {
    ///     rules.public().before_create(|_, mut new| async move {
    ///         new.name = new.name.trim().to_owned();
    ///         let slug = new.name.to_lowercase();
    ///         Ok(new.set("slug", slug))
    ///     })
    /// }
    /// ```
    pub fn before_create<F>(
        mut self,
        hook: impl Fn(Transaction<C>, Draft<T::Create>) -> F + Send + Sync + 'static,
    ) -> Self
    where
        F: Future<Output = Result<Draft<T::Create>>> + Send + 'static,
    {
        self.before_create
            .push(Box::new(move |tx, new| Box::pin(hook(tx, new))));
        self
    }

    /// Runs before a change, with the stored resource, which is locked. A write to a relationship's
    /// URL comes as a patch of that relationship.
    ///
    /// A PUT has no patch. So that none goes round this hook, a type that has it offers PUT only if it
    /// has [`before_replace`](Self::before_replace) too.
    pub fn before_update<F>(
        mut self,
        hook: impl Fn(Transaction<C>, Arc<T>, Draft<T::Patch>) -> F + Send + Sync + 'static,
    ) -> Self
    where
        F: Future<Output = Result<Draft<T::Patch>>> + Send + 'static,
    {
        self.before_update
            .push(Box::new(move |tx, (stored, patch)| Box::pin(hook(tx, stored, patch))));
        self
    }

    /// Runs before a PUT, with the stored resource, which is locked, and what is to replace it.
    pub fn before_replace<F>(
        mut self,
        hook: impl Fn(Transaction<C>, Arc<T>, Draft<T::Create>) -> F + Send + Sync + 'static,
    ) -> Self
    where
        F: Future<Output = Result<Draft<T::Create>>> + Send + 'static,
    {
        self.before_replace
            .push(Box::new(move |tx, (stored, new)| Box::pin(hook(tx, stored, new))));
        self
    }

    /// Runs before a delete, with the stored resource, which is locked.
    pub fn before_delete<F>(mut self, hook: impl Fn(Transaction<C>, Arc<T>) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<()>> + Send + 'static,
    {
        self.before_delete
            .push(Box::new(move |tx, stored| Box::pin(hook(tx, stored))));
        self
    }

    /// Runs after each create, change and delete, before the commit.
    pub fn after_write<F>(mut self, hook: impl Fn(Transaction<C>, Written<T>) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<()>> + Send + 'static,
    {
        self.after_write
            .push(Box::new(move |tx, written| Box::pin(hook(tx, written))));
        self
    }

    /// Runs once for each create, change and delete that was committed, even if the client has hung up.
    ///
    /// ```
    /// # use resourceful_server::Rules;
    /// # #[derive(resourceful::Resource)]
    /// # #[resource(type = "tags", create = NewTag)]
    /// # struct Tag { id: i64, name: String }
    /// fn tags(rules: Rules<Tag>) -> Rules<Tag> {
    ///     rules.public().after_commit(|_caller, written| async move {
    ///         if let (None, Some(tag)) = (written.before(), written.after()) {
    ///             println!("a new tag: {}", tag.name);
    ///         }
    ///     })
    /// }
    /// ```
    pub fn after_commit<F>(self, hook: impl Fn(Arc<C>, Written<T>) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = ()> + Send + 'static,
    {
        let hook = Arc::new(hook);
        self.after_write(move |tx, written| {
            // The hook is called only inside the future, since it may act before its first `await`.
            let (hook, caller) = (Arc::clone(&hook), tx.shared_caller());
            tx.after_commit(async move { hook(caller, written).await });
            std::future::ready(Ok(()))
        })
    }
}

fn rule_of<'a, C>(fields: &'a mut Vec<(&'static str, Rule<C>)>, name: &'static str) -> &'a mut Rule<C> {
    let index = fields.iter().position(|field| field.0 == name).unwrap_or_else(|| {
        fields.push((name, Rule::new()));
        fields.len() - 1
    });
    &mut fields[index].1
}

fn from_caller<C, V: Into<Expr>>(value: impl Fn(&C) -> V + Send + Sync + 'static) -> FromCaller<C> {
    Box::new(move |caller| value(caller).into())
}

impl<T: Inputs, C> fmt::Debug for Rules<T, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rules").finish_non_exhaustive()
    }
}
