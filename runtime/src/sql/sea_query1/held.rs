//! The extra columns for relationships that a value cannot be without, and that no one column of its row gives.

use sea_query::{BinOper, Expr, ExprTrait, Func, SelectExpr};

use super::Sql;
use super::as_json::json_scalar;
use super::hop::{Hop, LinkStore};
use super::join::TableUse;
use super::key_column::id_as_text;
use crate::error::Result;
use crate::query::Step;
use crate::resource::Join;
use crate::sql::Dialect;

impl Sql {
    /// A column for each, under its wire name.
    pub(super) fn held_linkage(&self, table: TableUse) -> Result<Vec<SelectExpr>> {
        let (owner, mut columns) = (table.descriptor, Vec::new());
        for (_, field, relationship) in owner.relationships().filter(|it| !it.2.cardinality.lazy) {
            let step = Step {
                owner,
                field,
                relationship,
            };
            let expr = match relationship.join {
                _ if (relationship.target)().is_enum() => self.ids_by_type(table, &step)?,
                Join::Column(_) => continue,
                _ => self.ids(table, &step)?,
            };
            columns.push(SelectExpr {
                expr,
                alias: Some(field.name.into()),
                window: None,
            });
        }
        Ok(columns)
    }

    /// The related id, or a JSON array of them.
    fn ids(&self, owner: TableUse, step: &Step) -> Result<Expr> {
        let hop = self.hop(step, owner.inner_depth())?;
        if !step.relationship.cardinality.many {
            return Ok(hop.of(owner).expr(hop.table.id()).take().into());
        }
        let id = json_scalar(hop.table.id(), &(hop.table.descriptor.id_codec)(), self.dialect);
        self.id_array(owner, step, &hop, id)
    }

    /// What [`StoredLinkage`](crate::sql::StoredLinkage) reads: a JSON object from types to the texts of their ids.
    fn ids_by_type(&self, owner: TableUse, step: &Step) -> Result<Expr> {
        let mut members = Vec::new();
        for hop in self.hops(step, owner.inner_depth())? {
            let codec = (hop.table.descriptor.id_codec)();
            // The owner's own row says it all, so one variant is enough to learn how its id is stored.
            let type_column = step.relationship.type_columns.related;
            if let (LinkStore::Own(column), Some(type_column)) = (self.links(step, hop.table)?, type_column) {
                let id = owner.column(column.name);
                let id = if column.is_converted {
                    id
                } else {
                    id_as_text(id, &codec, self.dialect)
                };
                return Ok(self.own_id_by_type(
                    step,
                    owner.column(type_column).cast_as("text"),
                    id,
                    owner.column(column.name),
                ));
            }

            let ids = self.id_array(owner, step, &hop, id_as_text(hop.table.id(), &codec, self.dialect))?;
            members.push(Expr::Constant(hop.table.descriptor.name.into()));
            // SQLite forgets that the value of a subquery is JSON.
            members.push(if self.dialect == Dialect::Sqlite {
                Func::cust("json").arg(ids).into()
            } else {
                ids
            });
        }
        Ok(self.json_object(members))
    }

    /// The same object from a row's own type and id. `column` is the id as it is stored.
    fn own_id_by_type(&self, step: &Step, kind: Expr, id: Expr, column: Expr) -> Expr {
        let target = (step.relationship.target)();
        let (array, to_json) = match self.dialect {
            Dialect::Sqlite => ("json_array", "json_quote"),
            Dialect::Postgres => ("jsonb_build_array", "to_jsonb"),
        };
        let is_empty = column.is_null().or(kind.clone().is_null());
        let is_variant = kind
            .clone()
            .is_in(target.structs().map(|it| Expr::Constant(it.name.into())));
        let linkage = self.json_object(vec![kind.clone(), Func::cust(array).arg(id).into()]);

        // sqlx drops the words of a failed conversion, but repeats a string that stands where an object should.
        let words = Expr::Constant(format!(" is no variant of {}", target.name).into());
        let fault = Func::cust(to_json).arg(kind.binary(BinOper::Custom("||"), words));
        Expr::case(is_empty, self.json_object(Vec::new()))
            .case(is_variant, linkage)
            .finally(fault)
            .into()
    }

    fn json_object(&self, names_and_values: Vec<Expr>) -> Expr {
        let function = match self.dialect {
            Dialect::Sqlite => "json_object",
            Dialect::Postgres => "jsonb_build_object",
        };
        Func::cust(function).args(names_and_values).into()
    }

    /// `id` of each related row as a JSON array, in the relationship's order.
    fn id_array(&self, owner: TableUse, step: &Step, hop: &Hop, id: Expr) -> Result<Expr> {
        let (mut parts, mut order) = (vec![id], Vec::new());
        for (operand, descending) in self.default_keys(hop.table, step)? {
            parts.push(operand.ordered);
            let placeholder = match self.dialect {
                Dialect::Sqlite => "?".to_owned(),
                Dialect::Postgres => format!("${}", parts.len()),
            };
            order.push(match (descending, operand.nullable) {
                (false, false) => placeholder,
                (false, true) => placeholder + " NULLS LAST",
                (true, _) => placeholder + " DESC NULLS FIRST",
            });
        }

        let order = order.join(", ");
        let aggregate = match self.dialect {
            Dialect::Sqlite => format!("json_group_array(? ORDER BY {order})"),
            Dialect::Postgres => format!("COALESCE(jsonb_agg($1 ORDER BY {order}), '[]')"),
        };
        Ok(hop
            .of(owner)
            .expr(Expr::cust_with_exprs(aggregate, parts))
            .take()
            .into())
    }
}
