//! Inserts, updates, replaces and deletes resources.

use sea_query::{DeleteStatement, Expr, InsertStatement, UpdateStatement};

use super::join::{Key, Table};
use super::linkage::{Linkage, Linking};
use super::operand::bound;
use super::read::distinct;
use super::{Connection, Sql};
use crate::error::{Error, Result};
use crate::json::{Mask, Members};
use crate::model::Data;
use crate::query::Step;
use crate::resource::{Descriptor, Handle, Id, Input, Join, Object, Resource, ResourceType, Sent};
use crate::settings::Limit;
use crate::sql::stored::Stored;

/// What an input sets. Unlike the input's own view of it, this can be held across an `await`.
struct Changes {
    table: Table,
    id: Option<Key>,
    columns: Vec<(&'static str, Expr)>,
    relationships: Vec<Linkage>,
}

/// Each write is several statements: give it a transaction, and roll that back on an error.
///
/// Each is a 404 if the resource or a related one does not exist, a 422 for a value that the database
/// cannot store, and a 403 if it would leave a related row without a parent that it must have. The
/// connection's errors are passed on.
#[allow(clippy::missing_errors_doc)]
impl Sql {
    /// Creates a resource with its relationships, and reads it back.
    pub async fn insert<T: Resource>(
        &self,
        connection: &(impl Connection<T> + Connection<(i64,)> + Connection<(T::Id,)>),
        new: &impl Input<Resource = T>,
    ) -> Result<T> {
        let Changes {
            table,
            id,
            mut columns,
            relationships,
        } = self.changes(new.__sent())?;
        let descriptor = table.descriptor;
        if let Some(id) = id {
            let refused = || self.refused(descriptor, "id", "must be a value that the database can store");
            let stored = id.stored.filter(|_| !id.text.contains('\0')).ok_or_else(refused)?;
            columns.push((descriptor.id_column, bound(stored)));
        }
        for (_, column, value) in self.assigned.iter().filter(|(table, ..)| *table == descriptor.table) {
            columns.retain(|(other, _)| other != column);
            columns.push((column, value.clone()));
        }
        self.require_related(connection, &relationships).await?;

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
        self.link_related(connection, &id, &relationships, Linking::Add).await?;
        self.find_key(connection, &id).await
    }

    /// The same for a body that may hold an array of creates. An error's pointer then has the index of
    /// its create, and none or more than [`Limit::Operations`] of them is a 400.
    pub async fn insert_all<T: Resource>(
        &self,
        connection: &(impl Connection<T> + Connection<(i64,)> + Connection<(T::Id,)>),
        data: &Data<impl Input<Resource = T>>,
    ) -> Result<Vec<T>> {
        let news = match data {
            Data::One(new) => return Ok(vec![self.insert(connection, new).await?]),
            Data::Many(news) if !news.is_empty() => news,
            _ => return Err(self.raise(Error::bad_request("There is no resource to create."))),
        };
        let most = self.settings.limit(Limit::Operations);
        if news.len() > most {
            return Err(self.raise(Error::bad_request(format!(
                "This is past the limit of {most} creates in a request."
            ))));
        }
        let mut rows = Vec::with_capacity(news.len());
        for (index, new) in news.iter().enumerate() {
            rows.push(
                self.insert(connection, new)
                    .await
                    .map_err(|error| in_item(error, index))?,
            );
        }
        Ok(rows)
    }

    /// Sets what an input holds in the resource that has this id, and reads it back.
    ///
    /// For a PATCH, give the patch type. For a PUT, give the create type, which holds the default of
    /// each field that was left out. Read-only and hidden fields keep their values, and so does a
    /// [`Lazy`](crate::Lazy) relationship that was left out.
    pub async fn update<T: Resource>(
        &self,
        connection: &(impl Connection<T> + Connection<(i64,)>),
        id: &T::Id,
        input: &impl Input<Resource = T>,
    ) -> Result<T> {
        let id = self.key(&T::handle_to(id));
        let Changes {
            table,
            columns,
            relationships,
            ..
        } = self.changes_but_hidden(input.__sent())?;
        self.lock(connection, table, &id).await?;
        self.require_related(connection, &relationships).await?;
        self.set_columns(connection, table, &id, columns).await?;
        self.link_related(connection, &id, &relationships, Linking::Set).await?;
        self.find_key(connection, &id).await
    }

    /// Deletes the resources that have these ids. The schema's foreign keys decide what becomes of
    /// the rows that refer to them.
    pub async fn delete<T: ResourceType>(&self, connection: &impl Connection<(i64,)>, ids: &[T::Id]) -> Result<()> {
        let (table, keys) = (self.table(T::descriptor(), 0)?, distinct(self.keys::<T>(ids)));
        self.require(connection, table, &keys).await?;
        let mut delete = DeleteStatement::new();
        delete
            .from_table(table.source())
            .cond_where(self.in_scope(table).add(self.has_id(table, &keys)));
        self.fetch(connection, &delete).await.map(drop)
    }

    pub(super) async fn set_columns(
        &self,
        connection: &impl Connection<(i64,)>,
        table: Table,
        id: &Key,
        columns: Vec<(&'static str, Expr)>,
    ) -> Result<()> {
        if columns.is_empty() {
            return Ok(());
        }
        let row = self.in_scope(table).add(self.has_id(table, std::slice::from_ref(id)));
        self.fetch(
            connection,
            UpdateStatement::new()
                .table(table.source())
                .values(columns)
                .cond_where(row),
        )
        .await?;
        Ok(())
    }

    async fn require_related(&self, connection: &impl Connection<(i64,)>, relationships: &[Linkage]) -> Result<()> {
        for Linkage { step, target, keys } in relationships {
            let found = self.require(connection, *target, keys).await;
            found.map_err(|error| self.at(error, step.owner, step.field.name))?;
        }
        Ok(())
    }

    /// Stores the relationships that the resource's own row does not hold.
    async fn link_related(
        &self,
        connection: &impl Connection<(i64,)>,
        id: &Key,
        relationships: &[Linkage],
        change: Linking,
    ) -> Result<()> {
        for linkage in relationships
            .iter()
            .filter(|it| !matches!(it.step.relationship.join, Join::Column(_)))
        {
            let linked = self.link(connection, id, linkage, change).await;
            linked.map_err(|error| self.at(error, linkage.step.owner, linkage.step.field.name))?;
        }
        Ok(())
    }

    fn changes(&self, sent: Sent<'_>) -> Result<Changes> {
        self.gather(sent, &|_| true)
    }

    /// A caller cannot send what is hidden from it, so a create type holds only a default there.
    fn changes_but_hidden(&self, sent: Sent<'_>) -> Result<Changes> {
        self.gather(sent, &|name| !self.settings.hides(sent.descriptor.name, name))
    }

    fn gather(&self, sent: Sent<'_>, counts: &dyn Fn(&str) -> bool) -> Result<Changes> {
        let Sent {
            descriptor: owner,
            id,
            object,
            ..
        } = sent;
        let id = id.map(|id: Id<'_>| self.key(&Handle::to(owner, id)));
        let mut changes = Changes {
            table: self.table(owner, 0)?,
            id,
            columns: Vec::new(),
            relationships: Vec::new(),
        };
        let mut faults: Option<Error> = None;
        for (index, field) in owner
            .fields()
            .filter(|(_, field)| field.is_field() && counts(field.name))
        {
            let mut related = Vec::new();
            if let Some(relationship) = field.relationship() {
                if object.related(index, &mut related) {
                    let linkage = self.linkage(
                        Step {
                            owner,
                            field,
                            relationship,
                        },
                        &related,
                    )?;
                    if let Join::Column(column) = self.join(&linkage.step)? {
                        changes.columns.push((column, linkage.foreign_key()));
                    }
                    changes.relationships.push(linkage);
                }
                continue;
            }
            let stored = match object.value(index) {
                Some(value) => Some(Stored::to_write(&value, self.dialect)),
                None => json(object, index)?.map(|json| Stored::json(json, self.dialect)),
            };
            match stored {
                None => {}
                Some(Ok(stored)) => changes.columns.push((field.column, bound(stored))),
                Some(Err(rule)) => {
                    faults = faults
                        .into_iter()
                        .chain([self.refused(owner, field.name, rule)])
                        .reduce(Error::merge);
                }
            }
        }
        faults.map_or(Ok(changes), Err)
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

/// An attribute that is not a scalar, if it was sent.
fn json(object: &dyn Object, index: usize) -> Result<Option<String>> {
    let (mut bytes, mask) = (Vec::new(), Mask::only(index));
    let mut members = Members::new(&mut bytes, mask.low, Some(&mask));
    object.write(&mut members);
    members.finish().map_err(|(_, cause)| Error::internal(cause))?;
    Ok(String::from_utf8_lossy(&bytes)
        .split_once("\":")
        .map(|(_, value)| value.to_owned()))
}

/// Turns `/TYPE/name` into `/TYPE/INDEX/name`.
fn in_item(mut error: Error, index: usize) -> Error {
    for pointer in error
        .objects_mut()
        .iter_mut()
        .filter_map(|object| object.source.as_mut()?.pointer.as_mut())
    {
        let end = pointer.match_indices('/').nth(1).map_or(pointer.len(), |(at, _)| at);
        pointer.insert_str(end, &format!("/{index}"));
    }
    error
}
