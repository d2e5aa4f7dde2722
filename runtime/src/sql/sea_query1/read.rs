//! Runs selects: a page, resources by id, and whether rows exist.

use foldhash::HashMap;
use sea_query::{Asterisk, Cond, Expr, ExprTrait, QueryStatementBuilder};

use super::join::{Key, Table};
use super::{Connection, Sql};
use crate::error::{Error, Result};
use crate::query::{Page, Query};
use crate::resource::Resource;

impl Sql {
    /// Runs [`select`](Self::select) and [`count`](Self::count), each with `condition` if there is one.
    ///
    /// # Errors
    ///
    /// Theirs, and the connection's.
    pub async fn page<T: Resource>(
        &self,
        connection: &(impl Connection<T> + Connection<(i64,)>),
        query: &Query<T>,
        condition: Option<Expr>,
    ) -> Result<Page<T>> {
        let total = self
            .number(connection, self.count(query)?.and_where_option(condition.clone()))
            .await?;
        let rows = self
            .fetch::<T>(connection, self.select(query)?.and_where_option(condition))
            .await?;
        let mut page = Page::from_fetched(query, rows);
        page.total = Some(total as u64);
        Ok(page)
    }

    /// The resource that has this id.
    ///
    /// # Errors
    ///
    /// A 404 if there is none.
    pub async fn find<T: Resource>(&self, connection: &impl Connection<T>, id: &T::Id) -> Result<T> {
        let key = self.key(&T::handle_to(id));
        self.find_key(connection, &key).await
    }

    /// The resources that have these ids, in that order, and each once.
    ///
    /// # Errors
    ///
    /// A 404 that names the first that is missing.
    pub async fn find_all<T: Resource>(&self, connection: &impl Connection<T>, ids: &[T::Id]) -> Result<Vec<T>> {
        let keys = distinct(self.keys::<T>(ids));
        let rows = self.fetch::<T>(connection, &self.by_ids::<T>(ids)?).await?;
        let mut rows: HashMap<_, _> = rows
            .into_iter()
            .map(|row| (row.__handle().id.to_string(), row))
            .collect();
        keys.iter()
            .map(|key| {
                rows.remove(&key.text)
                    .ok_or_else(|| self.missing(T::descriptor(), &key.text))
            })
            .collect()
    }

    pub(super) async fn find_key<T: Resource>(&self, connection: &impl Connection<T>, key: &Key) -> Result<T> {
        let select = self.by_keys(self.table(T::descriptor(), 0)?, std::slice::from_ref(key))?;
        self.fetch(connection, &select)
            .await?
            .pop()
            .ok_or_else(|| self.missing(T::descriptor(), &key.text))
    }

    /// A 404 that names the first of these distinct ids that no row has.
    pub(super) async fn require(&self, connection: &impl Connection<(i64,)>, table: Table, keys: &[Key]) -> Result<()> {
        let count = |keys| self.count_where(connection, table, Cond::all().add(self.has_id(table, keys)));
        if keys.is_empty() || count(keys).await? == keys.len() {
            return Ok(());
        }
        // Halving needs only counts, so a driver need not read ids of every type.
        let mut suspects = keys;
        while suspects.len() > 1 {
            let (first, second) = suspects.split_at(suspects.len() / 2);
            suspects = if count(first).await? == first.len() {
                second
            } else {
                first
            };
        }
        Err(self.missing(table.descriptor, &suspects[0].text))
    }

    pub(super) async fn count_where(
        &self,
        connection: &impl Connection<(i64,)>,
        table: Table,
        condition: Cond,
    ) -> Result<usize> {
        self.number(
            connection,
            self.rows(table).expr(Expr::col(Asterisk).count()).cond_where(condition),
        )
        .await
    }

    async fn number(&self, connection: &impl Connection<(i64,)>, select: &impl QueryStatementBuilder) -> Result<usize> {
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
