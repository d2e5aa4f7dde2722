//! Inserts, updates, replaces and deletes resources.

use std::slice;

use sea_query::{Expr, ExprTrait, InsertStatement};

use super::before::Owner;
use super::join::{Key, TableUse};
use super::linkage::{Linkage, Linking};
use super::operand::bound;
use super::read::distinct;
use super::rules::Assignment;
use super::{Connection, Sql};
use crate::api::Api;
use crate::error::{Error, Result};
use crate::model::Data;
use crate::query::Step;
use crate::resource::{Descriptor, Field, Handle, Id, Input, Purpose, Resource, ResourceType, Sent};
use crate::sql::stored::Stored;
use crate::sql::{sent, sqlx_times};

/// What an input sets. Unlike the input's own view of it, this can be held across an `await`.
struct Changes {
    table: TableUse,
    write: WriteKind,
    id: Option<Key>,
    attributes: Vec<(&'static Field, Expr)>,
    relationships: Vec<Linkage>,
}

/// What an input is used for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum WriteKind {
    Insert,
    Patch,
    /// An update by a create type. That holds a default for each field that was left out, so it cannot
    /// tell those from the ones that were sent empty.
    Put,
}

/// Each write is several statements: give it a transaction, and roll that back on an error.
///
/// Each is a 404 if the resource or a related one does not exist, a 422 for a value that the database
/// cannot store, and a 403 if it would take a row out of its scope, change a hidden field from the
/// other side of a relationship, or leave a related row without a parent that it must have. The
/// connection's errors are passed on.
#[allow(clippy::missing_errors_doc)]
impl Sql {
    /// Creates a resource with its relationships, and reads it back.
    pub async fn insert<T: Resource>(
        &self,
        connection: &(impl Connection<T> + Connection<(i64,)> + Connection<(T::Id,)>),
        new: &impl Input<Resource = T>,
    ) -> Result<T> {
        let changes = self.gather(new.__sent(), WriteKind::Insert)?;
        let (table, descriptor, owner) = (changes.table, changes.table.descriptor, Owner::New(changes.id.as_ref()));
        let mut columns = self.own_columns(owner, &changes)?;
        if let Some(id) = &changes.id {
            let refused = || self.refused(descriptor, "id", "must be a value that the database can store");
            let stored = id
                .stored
                .clone()
                .filter(|_| !id.text.contains('\0'))
                .ok_or_else(refused)?;
            columns.push((descriptor.id_column, bound(stored)));
        }
        let columns = self.rules.inserted(descriptor.table, columns);
        self.check_relationships(connection, owner, &changes).await?;

        let mut insert = InsertStatement::new();
        insert
            .into_table(table.source())
            .returning_col(descriptor.id_column)
            .or_default_values();
        let (names, values): (Vec<_>, Vec<_>) = columns.into_iter().unzip();
        insert.columns(names).values(values).map_err(Error::internal)?;
        let id = match self.fetch::<(T::Id,)>(connection, &insert).await?.pop() {
            Some((id,)) => self.key(&T::handle_to(&id)),
            None => return Err(self.raise(Error::internal("the connection gave no row for an insert"))),
        };

        self.link_relationships(connection, &id, &changes).await?;
        self.read_back(connection, table, &id).await
    }

    /// The same for a body that may hold an array of creates. An error's pointer then has the index of
    /// its create, and none or more than [`Limit::Operations`](crate::Limit::Operations) of them is a 400.
    pub async fn insert_all<T: Resource>(
        &self,
        connection: &(impl Connection<T> + Connection<(i64,)> + Connection<(T::Id,)>),
        data: &Data<impl Input<Resource = T>>,
    ) -> Result<Vec<T>> {
        let api = Api {
            settings: self.settings.clone(),
        };
        api.check_creates(data)?;
        if let Data::One(new) = data {
            return Ok(vec![self.insert(connection, new).await?]);
        }

        let news = data.as_slice();
        let mut rows = Vec::with_capacity(news.len());
        for (index, new) in news.iter().enumerate() {
            rows.push(
                self.insert(connection, new)
                    .await
                    .map_err(|error| error.in_item(index))?,
            );
        }
        Ok(rows)
    }

    /// Sets what an input holds in the resource that has this id, and reads it back.
    ///
    /// For a PATCH, give the patch type. For a PUT, give the create type, which holds the default of
    /// each field that was left out. Read-only and hidden fields keep their values. So does a
    /// [`Lazy`](crate::Lazy) relationship that was left out, and a `write_only` field that is `None` or
    /// links to nothing.
    pub async fn update<T: Resource>(
        &self,
        connection: &(impl Connection<T> + Connection<(i64,)>),
        id: &T::Id,
        input: &impl Input<Resource = T>,
    ) -> Result<T> {
        let id = self.key(&T::handle_to(id));
        let write = match input.__sent().purpose {
            Purpose::Create => WriteKind::Put,
            Purpose::Patch => WriteKind::Patch,
        };
        let mut changes = self.gather(input.__sent(), write)?;
        let (table, owner) = (changes.table, Owner::Stored(&id));

        self.lock(connection, table, &id).await?;
        self.keep_masked(connection, &id, &mut changes).await?;
        self.check_relationships(connection, owner, &changes).await?;

        let (columns, row) = (
            self.own_columns(owner, &changes)?,
            self.has_id(table, slice::from_ref(&id)),
        );
        self.update_rows(connection, table, columns, row).await?;
        self.link_relationships(connection, &id, &changes).await?;
        self.read_back(connection, table, &id).await
    }

    /// Deletes the resources that have these ids. The schema's foreign keys decide what becomes of
    /// the rows that refer to them. With [`soft_delete`](Self::soft_delete), it only marks them.
    pub async fn delete<T: ResourceType>(&self, connection: &impl Connection<(i64,)>, ids: &[T::Id]) -> Result<()> {
        let (table, keys) = (self.table(T::descriptor(), 0)?, distinct(self.keys::<T>(ids)));
        self.require(connection, table, &keys).await?;

        let rows = self.in_scope(table).add(self.has_id(table, &keys));
        self.delete_rows(connection, table.descriptor.table, rows).await
    }

    /// The row that was written. It exists, so if it is not found the write took it out of scope.
    async fn read_back<T: Resource>(&self, connection: &impl Connection<T>, table: TableUse, id: &Key) -> Result<T> {
        let found = self.find_key(connection, id).await?;
        found.ok_or_else(|| self.resource_out_of_scope(table))
    }

    /// What the resource's own row holds: its attributes and foreign keys.
    fn own_columns(&self, owner: Owner<'_>, changes: &Changes) -> Result<Vec<Assignment>> {
        let attributes = changes.attributes.iter();
        let mut columns: Vec<_> = attributes.map(|(field, value)| (field.column, value.clone())).collect();
        for linkage in &changes.relationships {
            columns.extend(self.foreign_key(owner, linkage)?);
        }
        Ok(columns)
    }

    /// Drops the `None` that a PUT holds for an attribute that is masked in this row, and refuses any
    /// other value for one.
    async fn keep_masked(&self, connection: &impl Connection<(i64,)>, id: &Key, changes: &mut Changes) -> Result<()> {
        let table = changes.table;
        for (field, value) in std::mem::take(&mut changes.attributes) {
            let shown = self.shows(table, field);
            let shown = shown.map(|shows| self.has_id(table, slice::from_ref(id)).and(Expr::from(shows)));
            let is_masked = match shown {
                Some(shown) => self.count_where(connection, table, shown).await? == 0,
                None => false,
            };

            if !is_masked {
                changes.attributes.push((field, value));
            } else if changes.write != WriteKind::Put || value != Expr::null() {
                let error = Error::forbidden(format!("\"{}\" cannot be changed.", field.name));
                return Err(self.at(self.raise(error), table.descriptor, field.name));
            }
        }
        Ok(())
    }

    /// Gives the faults of all the relationships in one error.
    async fn check_relationships(
        &self,
        connection: &impl Connection<(i64,)>,
        owner: Owner<'_>,
        changes: &Changes,
    ) -> Result<()> {
        let mut faults = Vec::new();
        for linkage in &changes.relationships {
            match self.check_linkage(connection, owner, linkage).await {
                Ok(()) => {}
                Err(error) if error.status().is_server_error() => return Err(error),
                Err(error) => faults.push(self.at_linkage(error, linkage, changes.write)),
            }
        }
        let all = faults.into_iter().reduce(Error::merge);
        all.map_or(Ok(()), |error| Err(error.capped(&self.settings)))
    }

    /// Stores the relationships that the resource's own row does not hold.
    async fn link_relationships(
        &self,
        connection: &impl Connection<(i64,)>,
        id: &Key,
        changes: &Changes,
    ) -> Result<()> {
        for linkage in &changes.relationships {
            let linked = self.link(connection, id, linkage).await;
            linked.map_err(|error| self.at_linkage(error, linkage, changes.write))?;
        }
        Ok(())
    }

    fn gather(&self, sent: Sent<'_>, write: WriteKind) -> Result<Changes> {
        let Sent {
            descriptor: owner,
            id,
            object,
            ..
        } = sent;
        let mut changes = Changes {
            table: self.table(owner, 0)?,
            write,
            id: id.map(|id: Id<'_>| self.key(&Handle::to(owner, id))),
            attributes: Vec::new(),
            relationships: Vec::new(),
        };
        let change = if write == WriteKind::Insert {
            Linking::Add
        } else {
            Linking::Set
        };

        if let Some(fault) = owner.unstorable_map() {
            return Err(self.unmapped(fault));
        }

        let mut faults = Vec::new();
        for (index, field) in owner.fields().filter(|(_, field)| field.is_field()) {
            // A caller cannot send what is hidden from it, so a create type holds only a default there.
            if write != WriteKind::Insert && self.settings.hides(owner.name, field.name) {
                continue;
            }
            // A client that sends back what it read has never seen a `write_only` value.
            let keeps_if_empty = write == WriteKind::Put && field.write_only;

            if let Some(relationship) = field.relationship() {
                let mut related = Vec::new();
                if object.related(index, &mut related) && !(keeps_if_empty && related.is_empty()) {
                    let step = Step {
                        owner,
                        field,
                        relationship,
                    };
                    changes.relationships.extend(self.linkages(step, change, &related)?);
                }
                continue;
            }

            match sent::attribute(object, index, field, self.dialect).map_err(|error| self.raise(error))? {
                None => {}
                Some(Ok(Stored::Null)) if keeps_if_empty => {}
                Some(Ok(Stored::Moment(ours))) if self.has_sqlx_times => {
                    let theirs = object.value(index).as_ref().and_then(sqlx_times::spelling);
                    changes.attributes.push((field, theirs.unwrap_or(ours).into()));
                }
                Some(Ok(stored)) => changes.attributes.push((field, bound(stored))),
                Some(Err(rule)) => faults.push(self.refused(owner, field.name, &rule)),
            }
        }
        faults.into_iter().reduce(Error::merge).map_or(Ok(changes), Err)
    }

    /// Points a fault at its relationship, or at the whole resource if a PUT may have left that out.
    fn at_linkage(&self, error: Error, linkage: &Linkage, write: WriteKind) -> Error {
        let step = &linkage.step;
        let may_be_unsent = write == WriteKind::Put && linkage.keys.is_empty() && !step.relationship.cardinality.lazy;
        if !may_be_unsent || error.status().is_server_error() {
            return self.at(error, step.owner, step.field.name);
        }
        let id = crate::read::pointer(self.settings.format.dialect(), step.owner, "id");
        error.with_pointer(id.strip_suffix("/id").unwrap_or(&id))
    }

    fn refused(&self, owner: &'static Descriptor, name: &str, rule: &str) -> Error {
        self.at(
            self.raise(Error::unprocessable(format!("\"{name}\" {rule}."))),
            owner,
            name,
        )
    }

    /// Points a client's fault at a field of its request.
    fn at(&self, error: Error, owner: &'static Descriptor, name: &str) -> Error {
        if error.status().is_server_error() {
            return error;
        }
        error.with_pointer(crate::read::pointer(self.settings.format.dialect(), owner, name))
    }
}
