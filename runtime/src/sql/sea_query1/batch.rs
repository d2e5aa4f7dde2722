//! Answers a loader's batch.

use foldhash::HashMap;
use sea_query::SelectStatement;

use super::children::{Children, Columns};
use super::{Connection, Sql};
use crate::error::{Error, Result, quoted};
use crate::load::{Batch, Fetched, Wants};
use crate::query::{Parsed, Window};
use crate::resource::{Descriptor, Join, ResourceType, SideLoad};
use crate::settings::Limit;

impl Sql {
    /// Answers the batch of [`Loader::by_batches`](crate::Loader::by_batches), for any relationship that
    /// leads to `T`. Ids and counts come through `connection`.
    ///
    /// If resources are wanted, `rows` runs their select. It gives each row, in the select's order,
    /// with its text column `_owner`. The loader needs `by_ids` for `T` as well.
    ///
    /// ```
    /// use resourceful::sql::sea_query1::{Connection, Sql};
    /// use resourceful::{Loader, Resource};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "ships")]
    /// struct Ship { id: i64 }
    ///
    /// /// With sqlx, this derives `FromRow`, and `ship` has `#[sqlx(flatten)]`.
    /// struct Owned { _owner: String, ship: Ship }
    ///
    /// fn loader<'a, C>(sql: &'a Sql, db: &'a C) -> Loader<'a>
    /// where
    ///     C: Connection<Ship> + Connection<Owned> + Connection<(String, i64)> + Connection<(i64,)>,
    /// {
    ///     let rows = move |select| async move {
    ///         let rows: Vec<Owned> = sql.fetch(db, &select).await?;
    ///         Ok(rows.into_iter().map(|row| (row._owner, row.ship)).collect())
    ///     };
    ///     Loader::new()
    ///         .by_ids::<Ship, _>(move |ids| async move { sql.fetch(db, &sql.by_ids::<Ship>(&ids)?).await })
    ///         .by_batches::<Ship, _>(move |batch| sql.batch(db, batch, rows))
    /// }
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`select`](Self::select), of the connection, and of `rows`.
    pub async fn batch<T, R, F>(
        &self,
        connection: &(impl Connection<(String, T::Id)> + Connection<(String, i64)> + Connection<(i64,)>),
        batch: Batch<T>,
        rows: impl FnOnce(SelectStatement) -> F,
    ) -> Result<Fetched>
    where
        T: ResourceType,
        R: SideLoad + Send + Sync + 'static,
        F: Future<Output = Result<Vec<(String, R)>>>,
    {
        let step = self.readable_step(batch.question.owner, batch.relationship())?;
        self.refuse_masked(T::descriptor(), &batch.question.compared_in_memory)?;
        let owners: Vec<_> = batch.owners().iter().map(|id| self.key(&id.handle())).collect();
        let query = batch.query().map(|query| &query.parsed);
        let children = Children::new(self, step, T::descriptor(), &owners, query)?;
        let indices = OwnerIndices(children.labels().into_iter().zip(0..).collect());

        if batch.wants() == Wants::Counts {
            let mut counts = vec![0; owners.len()];
            let found = self.fetch::<(String, i64)>(connection, &children.counts()?).await?;
            for (owner, count) in indices.of(found)? {
                counts[owner] = count.unsigned_abs();
            }
            return Ok(Fetched::counts(counts));
        }

        // Each window has one row more than is kept.
        let is_cut = query.is_some_and(|query| query.window.is_some());
        let extra = if is_cut { owners.len() } else { 0 };
        let mut most = batch.limit().map(|limit| limit.saturating_add(extra));

        if batch.wants() == Wants::Resources {
            let found = rows(children.select(Columns::Resource, most.map(one_more))?).await?;
            let Some(exceeded) = most.filter(|most| found.len() > *most) else {
                let fetched = Fetched::resources(indices.of(found)?);
                return self
                    .with_cursor_facts(connection, fetched, query, batch.question.is_primary)
                    .await;
            };
            drop(found);

            // Through a join table, many rows may be a few resources that the owners share. Then the
            // loader gets their ids, and fetches each once.
            let may_be_shared = matches!(step.relationship.join, Join::Through { .. }) && owners.len() > 1;
            let distinct = children.count_distinct(one_more(exceeded))?;
            if !may_be_shared || (!is_cut && self.number(connection, &distinct).await? > exceeded) {
                return Ok(Fetched::too_many());
            }
            most = Some(exceeded.saturating_mul(self.settings.limit(Limit::Expansion)));
        }

        let select = children.select(Columns::Id, most.map(one_more))?;
        let found = self.fetch::<(String, T::Id)>(connection, &select).await?;
        if most.is_some_and(|most| found.len() > most) {
            return Ok(Fetched::too_many());
        }
        let fetched = Fetched::ids::<T>(indices.of(found)?);
        self.with_cursor_facts(connection, fetched, query, batch.question.is_primary)
            .await
    }

    /// Rows hold the stored values of masked attributes, so to compare them in memory would give them away.
    fn refuse_masked(&self, related: &'static Descriptor, names: &[&str]) -> Result<()> {
        if names.is_empty() {
            return Ok(());
        }
        for descriptor in related.reachable() {
            let table = self.table(descriptor, 0)?;
            let mut compared = names.iter().filter_map(|name| descriptor.find(name));
            if let Some((_, field)) = compared.find(|(_, field)| self.shows(table, field).is_some()) {
                let name = quoted(field.name);
                let detail = format!("A relationship that has several types cannot be sorted or filtered by {name}.");
                return Err(self.raise(Error::bad_request(detail)));
            }
        }
        Ok(())
    }

    /// Says where a cursor that is made from a row would not hold what the row was sorted by.
    async fn with_cursor_facts(
        &self,
        connection: &impl Connection<(i64,)>,
        fetched: Fetched,
        query: Option<&Parsed>,
        is_primary: bool,
    ) -> Result<Fetched> {
        let window = query.and_then(|query| query.window.as_ref());
        let Some((query, window)) = query.zip(window.filter(|window| Window::has_cursors(window))) else {
            return Ok(fetched);
        };
        if !is_primary {
            let mut has_withheld_keys = false;
            for key in &query.sort {
                has_withheld_keys |= self.may_be_withheld(&key.path)?;
            }
            return Ok(fetched.with_cursor_facts(Vec::new(), has_withheld_keys));
        }

        let mut page: Vec<_> = fetched.linked().iter().map(|(_, id)| id).collect();
        window.cut(&mut page);
        let edges = page.first().zip(page.last());
        let values = match edges.map(|(first, last)| [first, last].map(|id| self.key(&id.handle()))) {
            Some(edges) => self.edge_values(connection, query, &edges).await?,
            None => Vec::new(),
        };
        Ok(fetched.with_cursor_facts(values, false))
    }
}

/// The limit of a select that shows whether there are more than `most` rows. It fits a `bigint`.
fn one_more(most: usize) -> u64 {
    (most as u64).saturating_add(1).min(i64::MAX.unsigned_abs())
}

/// From what the column `_owner` holds to the owner's index in the batch.
struct OwnerIndices(HashMap<String, usize>);

impl OwnerIndices {
    fn of<V>(&self, rows: Vec<(String, V)>) -> Result<Vec<(usize, V)>> {
        let with_index = |(label, value)| match self.0.get(&label) {
            Some(index) => Ok((*index, value)),
            None => Err(Error::internal(
                "the column `_owner` names none of the owners: if their id is not compared byte by byte, \
                 give it `column_collation` or its `sql_type`",
            )),
        };
        rows.into_iter().map(with_index).collect()
    }
}
