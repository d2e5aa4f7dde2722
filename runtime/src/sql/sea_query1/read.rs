//! Runs selects: resources by id, and counts.

use foldhash::HashMap;
use sea_query::{Asterisk, Expr, ExprTrait, QueryStatementBuilder};

use super::join::{Key, TableUse};
use super::{Connection, Sql};
use crate::error::{Error, Result};
use crate::resource::Resource;

impl Sql {
    /// The resource that has this id.
    ///
    /// # Errors
    ///
    /// A 404 if there is none.
    pub async fn find<T: Resource>(&self, connection: &impl Connection<T>, id: &T::Id) -> Result<T> {
        let key = self.key(&T::handle_to(id));
        let found = self.find_key(connection, &key).await?;
        found.ok_or_else(|| self.missing(T::descriptor(), &key.text))
    }

    /// The resources that have these ids, in that order, and each once.
    ///
    /// # Errors
    ///
    /// A 404 that names each one that is missing.
    pub async fn find_all<T: Resource>(&self, connection: &impl Connection<T>, ids: &[T::Id]) -> Result<Vec<T>> {
        let (table, keys) = (self.table(T::descriptor(), 0)?, distinct(self.keys::<T>(ids)));
        let rows = self.fetch::<T>(connection, &self.by_keys(table, &keys)?).await?;
        let mut rows: HashMap<_, _> = rows
            .into_iter()
            .map(|row| (row.__handle().id.to_string(), row))
            .collect();

        self.refuse_missing(table, keys.iter().filter(|key| !rows.contains_key(&key.text)))?;
        Ok(keys.iter().filter_map(|key| rows.remove(&key.text)).collect())
    }

    pub(super) async fn find_key<T: Resource>(&self, connection: &impl Connection<T>, key: &Key) -> Result<Option<T>> {
        let select = self.by_keys(self.table(T::descriptor(), 0)?, std::slice::from_ref(key))?;
        Ok(self.fetch(connection, &select).await?.pop())
    }

    /// How many rows are in scope and meet the condition.
    pub(super) async fn count_where(
        &self,
        connection: &impl Connection<(i64,)>,
        table: TableUse,
        condition: Expr,
    ) -> Result<usize> {
        let mut select = self.rows(table);
        select.expr(Expr::col(Asterisk).count()).and_where(condition);
        self.number(connection, &select).await
    }

    pub(super) async fn number(
        &self,
        connection: &impl Connection<(i64,)>,
        select: &impl QueryStatementBuilder,
    ) -> Result<usize> {
        let number = self
            .fetch(connection, select)
            .await?
            .pop()
            .and_then(|(number,)| number.try_into().ok());
        number.ok_or_else(|| self.raise(Error::internal("the connection gave no row for a count")))
    }
}

pub(super) fn distinct(mut keys: Vec<Key>) -> Vec<Key> {
    let mut seen = foldhash::HashSet::default();
    keys.retain(|key| seen.insert(key.text.clone()));
    keys
}
