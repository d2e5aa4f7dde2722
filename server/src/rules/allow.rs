//! What a rule answers, and the row that it is asked about.

use std::sync::Arc;

use resourceful::sql::Table;
use sea_query::{Cond, DynIden, Expr, ExprTrait, IntoIden, IntoTableRef, Query};

use crate::Model;

/// The rows that a rule allows: all, none, or those that meet an SQL condition.
///
/// A rule can return a `bool` or a sea-query condition, and both convert to this. Name it only to
/// join the two. What a `bool` decides never reaches the database.
///
/// ```
/// use resourceful_server::sea_query::ExprTrait;
/// use resourceful_server::{Allow, Row};
///
/// struct User { id: i64, is_admin: bool }
///
/// fn own(user: &User, row: &Row) -> Allow {
///     Allow::from(user.is_admin).or(row.column("owner_id").eq(user.id))
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Allow(pub(crate) Verdict);

#[derive(Clone, Debug)]
pub(crate) enum Verdict {
    All,
    Nothing,
    Where(Expr),
}

impl Allow {
    /// The rows that either allows.
    #[must_use]
    pub fn or(self, other: impl Into<Self>) -> Self {
        Self(match (self.0, other.into().0) {
            (Verdict::All, _) | (_, Verdict::All) => Verdict::All,
            (Verdict::Nothing, other) | (other, Verdict::Nothing) => other,
            (Verdict::Where(one), Verdict::Where(other)) => Verdict::Where(one.or(other)),
        })
    }

    /// The rows that both allow.
    #[must_use]
    pub fn and(self, other: impl Into<Self>) -> Self {
        Self(match (self.0, other.into().0) {
            (Verdict::Nothing, _) | (_, Verdict::Nothing) => Verdict::Nothing,
            (Verdict::All, other) | (other, Verdict::All) => other,
            (Verdict::Where(one), Verdict::Where(other)) => Verdict::Where(one.and(other)),
        })
    }
}

impl From<bool> for Allow {
    fn from(allowed: bool) -> Self {
        Self(if allowed { Verdict::All } else { Verdict::Nothing })
    }
}

impl From<Expr> for Allow {
    fn from(condition: Expr) -> Self {
        Self(Verdict::Where(condition))
    }
}

impl From<Cond> for Allow {
    fn from(condition: Cond) -> Self {
        Expr::from(condition).into()
    }
}

impl Verdict {
    pub(crate) fn into_expr(self) -> Expr {
        match self {
            Self::All => Expr::Constant(true.into()),
            Self::Nothing => Expr::Constant(false.into()),
            Self::Where(condition) => condition,
        }
    }
}

/// The row that a rule is asked about. Its table has another name at each place in a statement, so
/// name its columns through this. [`Allow`] has an example.
#[derive(Clone, Debug)]
pub struct Row {
    alias: DynIden,
    /// How many subqueries of the rule it is inside, so that each can give its table a name of its own.
    depth: usize,
    /// Its table, and the tenant columns of all tables. Only a rule's row has them.
    tenancy: Option<(&'static str, TenantColumns)>,
}

/// Each table that has a `tenant` rule, and that rule's column.
pub(crate) type TenantColumns = Arc<[(&'static str, &'static str)]>;

impl Row {
    pub(crate) fn named(alias: DynIden) -> Self {
        Self {
            alias,
            depth: 0,
            tenancy: None,
        }
    }

    pub(crate) fn with_tenancy(self, table: &'static str, tenants: &TenantColumns) -> Self {
        let tenancy = Some((table, Arc::clone(tenants)));
        Self { tenancy, ..self }
    }

    /// The tenant columns that its table and `other` both have.
    fn tenant_columns_shared_with(&self, other: &'static str) -> impl Iterator<Item = &'static str> {
        self.tenancy.iter().flat_map(move |(own, all)| {
            let shared = all
                .iter()
                .filter(move |(table, column)| table == own && all.contains(&(other, column)));
            shared.map(|(_, column)| *column)
        })
    }

    /// The row of a table that a statement selects from by the table's own name.
    pub(crate) fn of(table: &'static str) -> Self {
        Self::named(table.split_once('.').map_or(table, |(_, name)| name).into_iden())
    }

    /// One of its columns, whether or not the struct has a field for it.
    pub fn column(&self, name: &'static str) -> Expr {
        Expr::col((self.alias.clone(), name))
    }

    /// Asks `rule` about the `T` whose id this row has in `column`. If that gives a `bool`, it is the
    /// answer for every row. `T`'s own rules do not apply, except that if both types have the same `tenant`
    /// column, the row must be of the same tenant.
    ///
    /// ```
    /// use resourceful_server::sea_query::ExprTrait;
    /// use resourceful_server::{Allow, Row};
    /// # #[derive(resourceful::Resource)]
    /// # #[resource(type = "projects")]
    /// # struct Project { id: i64 }
    /// # struct User { id: i64 }
    ///
    /// fn in_own_project(user: &User, task: &Row) -> Allow {
    ///     task.leads_to::<Project, _>("project_id", |project| project.column("owner_id").eq(user.id))
    /// }
    /// ```
    pub fn leads_to<T: Model, A: Into<Allow>>(&self, column: &'static str, rule: impl FnOnce(&Self) -> A) -> Allow {
        let Some(table) = Table::of::<T>() else {
            return false.into();
        };
        let depth = self.depth + 1;
        let other = Self {
            alias: format!("_rule{depth}").into_iden(),
            depth,
            tenancy: self.tenancy.clone().map(|(_, all)| (table.name(), all)),
        };
        let condition = match rule(&other).into().0 {
            Verdict::Where(condition) => condition,
            verdict => return Allow(verdict),
        };

        let source = match table.name().split_once('.') {
            Some((schema, name)) => (schema, name).into_table_ref(),
            None => table.name().into_table_ref(),
        };
        let mut found = Query::select();
        found
            .expr(Expr::Constant(1.into()))
            .from_as(source, other.alias.clone());
        found.and_where(other.column(table.id().name()).eq(self.column(column)));
        // An id may be unique only within its tenant.
        for tenant in self.tenant_columns_shared_with(table.name()) {
            found.and_where(other.column(tenant).eq(self.column(tenant)));
        }
        Expr::exists(found.and_where(condition).take()).into()
    }
}

type Judge<C> = Box<dyn Fn(&C, &Row) -> Allow + Send + Sync>;

/// All that was said about one action. Each part must hold, and with none the action is refused.
pub(crate) struct Rule<C>(Vec<Judge<C>>);

impl<C> Rule<C> {
    pub(crate) fn new() -> Self {
        Self(Vec::new())
    }

    pub(crate) fn add<A: Into<Allow>>(&mut self, judge: impl Fn(&C, &Row) -> A + Send + Sync + 'static) {
        self.0.push(Box::new(move |caller, row| judge(caller, row).into()));
    }

    pub(crate) fn is_given(&self) -> bool {
        !self.0.is_empty()
    }

    pub(crate) fn judge(&self, caller: &C, row: &Row) -> Verdict {
        let parts = self.0.iter().map(|judge| judge(caller, row));
        parts.reduce(Allow::and).map_or(Verdict::Nothing, |allow| allow.0)
    }
}
