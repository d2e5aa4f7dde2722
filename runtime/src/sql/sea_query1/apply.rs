//! Applies a query to a select that the program or its ORM has made.

use sea_query::SelectStatement;

use super::Sql;
use crate::error::Result;
use crate::query::Query;
use crate::resource::ResourceType;

impl Sql {
    /// Adds to your own select all that [`select`](Self::select) has but its columns: the scope, the
    /// filters, the order, any cursor, and a limit of the page's size plus one.
    ///
    /// The select must read `T`'s table under that table's own name. It keeps its columns, joins and
    /// conditions. Its order, limit and offset are replaced, since page links rely on the query's.
    ///
    /// ```
    /// use resourceful::sql::{Dialect, sea_query1::Sql};
    /// use resourceful::{Api, Resource};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "ships")]
    /// struct Ship {
    ///     id: i64,
    ///     #[resource(filter)]
    ///     tons: i32,
    /// }
    ///
    /// let api = Api::new();
    /// let sql = Sql::new(&api, Dialect::Sqlite);
    /// let mut select = sea_query::Query::select().column("name").from("ships").take();
    /// sql.apply(&mut select, &api.query::<Ship>("filter[tons]=7")?)?;
    /// assert_eq!(
    ///     sql.build(&select).0,
    ///     r#"SELECT "name" FROM "ships" WHERE "ships"."tons" = ? ORDER BY "ships"."id" ASC LIMIT ?"#
    /// );
    /// # Ok::<(), resourceful::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`select`](Self::select). A 500 if `T` has a [mask](Self::mask), since your columns would not say
    /// which rows it hides.
    pub fn apply<T: ResourceType>(&self, select: &mut SelectStatement, query: &Query<T>) -> Result<()> {
        let query = &query.parsed;
        self.limit_relationships(query)?;
        let table = self.table(query.descriptor, 0)?;
        if let Some((_, field)) = query
            .descriptor
            .fields()
            .find(|(_, field)| self.shows(table, field).is_some())
        {
            let (owner, name) = (query.descriptor.name, field.name);
            return Err(self.unmapped(format!(
                "{owner}.{name} is masked, and a select of the program's own would give it in every row: use `page`"
            )));
        }

        let scope = self.in_scope(table);
        if !scope.is_empty() {
            select.cond_where(scope);
        }
        select.and_where_option(self.filters(table, query)?);
        self.order_and_limit(select.clear_order_by().reset_limit().reset_offset(), table, query)
    }
}
