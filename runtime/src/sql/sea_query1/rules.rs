//! What a program tells `Sql` about its tables: which rows exist, and what writes set by themselves.

use std::sync::Arc;

use sea_query::{Cond, DynIden, Expr};

use super::Sql;
use crate::error::{Error, Result, is_slip_of, quoted, suggest};
use crate::resource::{Field, ResourceType};
use crate::sql::Dialect;

/// A condition on a table's rows. It is given the name that the table has at its place in a statement.
type RowCondition = Arc<dyn Fn(DynIden) -> Expr + Send + Sync>;

/// A column and the value that a write gives it.
pub(super) type Assignment = (&'static str, Expr);

/// The rules of all tables. They are kept by table and not by type, so that they hold for every
/// struct that is declared on a table, and where that table joins two others.
#[derive(Clone)]
pub(super) struct Rules {
    dialect: Dialect,
    all: Vec<(&'static str, Rule)>,
    /// The tables that the program named in text, and so may have misspelt.
    named: Vec<&'static str>,
}

#[derive(Clone)]
enum Rule {
    Scope(RowCondition),
    SoftDelete { is_live: RowCondition, mark: Assignment },
    Mask { column: &'static str, shows: RowCondition },
    OnInsert(Assignment),
    OnUpdate(Assignment),
}

/// Whether a use of a table finds the rows that [`Sql::soft_delete`] has marked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    Live,
    DeletedToo,
}

impl Sql {
    /// Adds a condition to every use of `T`'s table: as the primary data, on the path of a filter or a
    /// sort, in an include, in a write, and as a join table. A row that fails it does not exist, and a
    /// write that would make a row fail it is a 403.
    ///
    /// `condition` is given the name that the table has at that place. [`Sql`] has an example.
    pub fn scope<T: ResourceType>(self, condition: impl Fn(DynIden) -> Expr + Send + Sync + 'static) -> Self {
        self.with_type_rule::<T>(Rule::Scope(Arc::new(condition)))
    }

    /// A [`scope`](Self::scope) for a table that has no resource, such as the join table of a `through`.
    /// Spell its name as that option does. [`check`](Self::check) finds a slip.
    ///
    /// ```
    /// use resourceful::Api;
    /// use resourceful::sql::{Dialect, sea_query1::Sql};
    /// use sea_query::{Expr, ExprTrait};
    ///
    /// let sql = Sql::new(&Api::new(), Dialect::Postgres)
    ///     .scope_table("post_tags", |pairs| Expr::col((pairs, "tenant")).eq(7))
    ///     .on_insert_table("post_tags", "tenant", 7);
    /// ```
    pub fn scope_table(self, table: &'static str, condition: impl Fn(DynIden) -> Expr + Send + Sync + 'static) -> Self {
        self.with_named_rule(table, Rule::Scope(Arc::new(condition)))
    }

    /// Sets a column in every row that is inserted into `T`'s table, whatever the request sent: the
    /// tenant of a [`scope`](Self::scope), or the value of a read-only field.
    pub fn on_insert<T: ResourceType>(self, column: &'static str, value: impl Into<Expr>) -> Self {
        self.with_type_rule::<T>(Rule::OnInsert((column, value.into())))
    }

    /// An [`on_insert`](Self::on_insert) for a table that has no resource.
    /// [`scope_table`](Self::scope_table) has an example.
    pub fn on_insert_table(self, table: &'static str, column: &'static str, value: impl Into<Expr>) -> Self {
        self.with_named_rule(table, Rule::OnInsert((column, value.into())))
    }

    /// Sets a column in every row of `T`'s table that a write changes, whatever the request sent.
    ///
    /// That is the row that [`update`](Self::update) or [`relate`](Self::relate) is given, even if only
    /// its relationships change. It is also a row whose foreign key is changed from the other side, or
    /// whose own `through` relationship is.
    ///
    /// ```
    /// # use resourceful::sql::{Dialect, sea_query1::Sql};
    /// # use resourceful::{Api, Resource};
    /// use sea_query::{Expr, ExprTrait};
    ///
    /// # #[derive(Resource)]
    /// # #[resource(type = "orders")]
    /// # struct Order { id: i64 }
    /// let sql = Sql::new(&Api::new(), Dialect::Postgres)
    ///     .on_update::<Order>("version", Expr::col("version").add(1))
    ///     .on_update::<Order>("updated_at", Expr::current_timestamp());
    /// ```
    pub fn on_update<T: ResourceType>(self, column: &'static str, value: impl Into<Expr>) -> Self {
        self.with_type_rule::<T>(Rule::OnUpdate((column, value.into())))
    }

    /// Makes [`delete`](Self::delete) set `column` to `mark`, and keep the row.
    ///
    /// A row that fails `is_live` is out of scope: it is in no list or to-many, and cannot be found,
    /// written or linked to. But a foreign key that already names it still leads there, in includes,
    /// filters and sorts.
    ///
    /// ```
    /// # use resourceful::sql::{Dialect, sea_query1::Sql};
    /// # use resourceful::{Api, Resource};
    /// use sea_query::{Expr, ExprTrait};
    ///
    /// # #[derive(Resource)]
    /// # #[resource(type = "products")]
    /// # struct Product { id: i64 }
    /// let sql = Sql::new(&Api::new(), Dialect::Postgres).soft_delete::<Product>(
    ///     |products| Expr::col((products, "deleted_at")).is_null(),
    ///     "deleted_at",
    ///     Expr::current_timestamp(),
    /// );
    /// ```
    pub fn soft_delete<T: ResourceType>(
        self,
        is_live: impl Fn(DynIden) -> Expr + Send + Sync + 'static,
        column: &'static str,
        mark: impl Into<Expr>,
    ) -> Self {
        self.with_type_rule::<T>(Rule::SoftDelete {
            is_live: Arc::new(is_live),
            mark: (column, mark.into()),
        })
    }

    /// Makes the attribute that has this wire name count as null in the rows that fail `shows`: in
    /// filters and sorts by any path, and in the cursors of [`page`](Self::page). In those rows a PUT
    /// that holds `None` keeps the value, and any other update of it is a 403.
    ///
    /// Selects still give the stored value, beside a `bigint` column `_shows_NAME` that is 1 or 0. The
    /// program must leave the attribute out of a row that has 0, as
    /// [`Document::withhold`](crate::Document::withhold) does.
    ///
    /// ```
    /// # use resourceful::sql::{Dialect, sea_query1::Sql};
    /// # use resourceful::{Api, Resource};
    /// use sea_query::{Expr, ExprTrait};
    ///
    /// # #[derive(Resource)]
    /// # #[resource(type = "customers")]
    /// # struct Customer { id: i64, phone: Option<String> }
    /// let sql = Sql::new(&Api::new(), Dialect::Postgres)
    ///     .mask::<Customer>("phone", |customers| Expr::col((customers, "user_id")).eq("ada"))?;
    /// # Ok::<(), resourceful::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A 500 if `T` stores no such attribute, so that a misspelling cannot leave a field exposed.
    pub fn mask<T: ResourceType>(
        mut self,
        name: &str,
        shows: impl Fn(DynIden) -> Expr + Send + Sync + 'static,
    ) -> Result<Self> {
        let stored = || {
            T::descriptor().structs().flat_map(|owner| {
                let fields = owner.fields().filter(|(_, field)| has_own_column(field));
                fields.map(|(_, field)| (owner.table, field))
            })
        };
        if !stored().any(|(_, field)| field.name == name) {
            let advice = suggest(name, stored().map(|(_, field)| field.name));
            let (name, owner) = (quoted(name), T::descriptor().name);
            let cause = format!("cannot mask {name}: {owner} stores no such attribute. {advice}");
            return Err(self.raise(Error::internal(cause)));
        }

        let shows: RowCondition = Arc::new(shows);
        for (table, field) in stored().filter(|(_, field)| field.name == name) {
            let (column, shows) = (field.column, Arc::clone(&shows));
            self = self.with_rule(table, Rule::Mask { column, shows });
        }
        Ok(self)
    }

    fn with_type_rule<T: ResourceType>(self, rule: Rule) -> Self {
        let tables = T::descriptor().structs().map(|descriptor| descriptor.table);
        tables.fold(self, |sql, table| sql.with_rule(table, rule.clone()))
    }

    fn with_named_rule(mut self, table: &'static str, rule: Rule) -> Self {
        Arc::make_mut(&mut self.rules).named.push(table);
        self.with_rule(table, rule)
    }

    fn with_rule(mut self, table: &'static str, rule: Rule) -> Self {
        Arc::make_mut(&mut self.rules).all.push((table, rule));
        self
    }
}

impl Rules {
    pub(super) fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            all: Vec::new(),
            named: Vec::new(),
        }
    }

    /// Each table that a rule names which is none of `tables`, with the one of those that it nearly is.
    /// Any other unknown name passes, since it may be a table of some unrelated type.
    pub(super) fn misspelt(&self, tables: &[&'static str]) -> impl Iterator<Item = (&'static str, &'static str)> {
        let unknown = (self.named.iter()).filter(|name| !tables.iter().any(|table| self.is_same(table, name)));
        unknown.filter_map(|name| Some((*name, *tables.iter().find(|it| is_slip_of(bare(name), bare(it)))?)))
    }

    /// SQLite ignores the case of a name, even in quotes.
    fn is_same(&self, one: &str, other: &str) -> bool {
        match self.dialect {
            Dialect::Sqlite => bare(one).eq_ignore_ascii_case(bare(other)),
            Dialect::Postgres => is_same_table(one, other),
        }
    }

    fn of(&self, table: &'static str) -> impl Iterator<Item = &Rule> {
        let rules = self.all.iter().filter(move |(other, _)| self.is_same(table, other));
        rules.map(|(_, rule)| rule)
    }

    fn conditions(&self, table: &'static str, reach: Reach) -> impl Iterator<Item = &RowCondition> {
        self.of(table).filter_map(move |rule| match rule {
            Rule::Scope(condition) => Some(condition),
            Rule::SoftDelete { is_live, .. } if reach == Reach::Live => Some(is_live),
            _ => None,
        })
    }

    /// Whether some of the table's rows may be out of scope.
    pub(super) fn is_scoped(&self, table: &'static str, reach: Reach) -> bool {
        self.conditions(table, reach).next().is_some()
    }

    /// What the rows of `table`, which a statement calls `alias`, must meet.
    pub(super) fn scope(&self, table: &'static str, alias: &DynIden, reach: Reach) -> Cond {
        let conditions = self.conditions(table, reach);
        conditions.fold(Cond::all(), |all, condition| all.add(condition(alias.clone())))
    }

    /// In which rows the field's value is shown. `None` if it is not masked.
    pub(super) fn shows(&self, table: &'static str, alias: &DynIden, field: &Field) -> Option<Cond> {
        let conditions = self.of(table).filter_map(|rule| match rule {
            Rule::Mask { column, shows } if *column == field.column && has_own_column(field) => Some(shows),
            _ => None,
        });
        conditions.fold(None, |all, shows| {
            Some(all.unwrap_or_else(Cond::all).add(shows(alias.clone())))
        })
    }

    /// `columns`, and in place of any of them what an insert into the table always sets.
    pub(super) fn inserted(&self, table: &'static str, columns: Vec<Assignment>) -> Vec<Assignment> {
        self.of(table).fold(columns, |columns, rule| match rule {
            Rule::OnInsert(assignment) => overridden(columns, assignment),
            _ => columns,
        })
    }

    /// `columns`, and in place of any of them what an update of the table always sets.
    pub(super) fn updated(&self, table: &'static str, columns: Vec<Assignment>) -> Vec<Assignment> {
        self.of(table).fold(columns, |columns, rule| match rule {
            Rule::OnUpdate(assignment) => overridden(columns, assignment),
            _ => columns,
        })
    }

    /// What marks a row of the table as deleted. It is empty if rows are really deleted.
    pub(super) fn deletion_marks(&self, table: &'static str) -> Vec<Assignment> {
        self.of(table).fold(Vec::new(), |columns, rule| match rule {
            Rule::SoftDelete { mark, .. } => overridden(columns, mark),
            _ => columns,
        })
    }
}

fn overridden(mut columns: Vec<Assignment>, assignment: &Assignment) -> Vec<Assignment> {
    columns.retain(|(column, _)| *column != assignment.0);
    columns.push(assignment.clone());
    columns
}

fn has_own_column(field: &Field) -> bool {
    field.relationship().is_none() && !field.computed
}

pub(in crate::sql) fn is_same_table(one: &str, other: &str) -> bool {
    bare(one) == bare(other)
}

/// A name in the database's default schema may be spelt with that schema or without it.
fn bare(name: &str) -> &str {
    let stripped = name.strip_prefix("public.").or_else(|| name.strip_prefix("main."));
    stripped.unwrap_or(name)
}
