//! The check that a program runs at start-up, before it builds any statement.

use std::collections::BTreeSet;

use super::Sql;
use crate::error::Result;
use crate::resource::{Descriptor, ResourceType};
use crate::scalar::ScalarKind;
use crate::sql::family::{Family, is_bound_as_text, natural_type};
use crate::sql::polymorphic::relation_fault;
use crate::sql::{Column, Join, Table};

impl Sql {
    /// Finds at start-up what would otherwise be a 500 at some request: all that
    /// [`Api::check`](crate::Api::check) does, a relationship with no join, and an option that does not
    /// suit its field's type. It also finds a slip in the name that [`scope_table`](Self::scope_table) was
    /// given, which would leave the table open. It covers `T` and every type that its relationships lead to, and asks no database.
    ///
    /// ```
    /// use resourceful::sql::{Dialect, sea_query1::Sql};
    /// use resourceful::{Api, Lazy, Resource};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "ships")]
    /// struct Ship {
    ///     id: i64,
    ///     #[resource(relationship, foreign_key = "escort_id")]
    ///     convoy: Lazy<Vec<Ship>>,
    /// }
    ///
    /// Sql::new(&Api::new(), Dialect::Postgres).check::<Ship>()?;
    /// # Ok::<(), resourceful::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A 500 whose cause has a line for each fault, which says what to do.
    pub fn check<T: ResourceType>(&self) -> Result<()> {
        let (root, mut faults) = (T::descriptor(), Vec::new());
        if root.is_enum() {
            faults.push(format!("{} is an enum of resources, which has no table.", root.name));
        }

        for descriptor in root.reachable() {
            let table = Table(descriptor);
            let own_columns = table.columns().filter(|column| !column.is_foreign_key());
            let of_columns = own_columns
                .chain([table.id()])
                .filter_map(|it| Some((it.field(), column_fault(it)?)));
            let of_relations = table
                .relations()
                .filter_map(|it| Some((it.field(), relation_fault(descriptor, it)?)));
            faults.extend(descriptor.comparison_faults());
            faults.extend(descriptor.unstorable_map());
            faults.extend(
                of_columns
                    .chain(of_relations)
                    .map(|(field, fault)| format!("{}.{field} {fault}.", descriptor.name)),
            );
        }

        faults.extend(self.misspelt_tables(root));

        if faults.is_empty() {
            return Ok(());
        }
        Err(self.unmapped(faults.join("\n")))
    }

    fn misspelt_tables(&self, root: &'static Descriptor) -> BTreeSet<String> {
        let mut tables = Vec::new();
        for table in root.reachable().into_iter().map(Table) {
            tables.push(table.name());
            tables.extend(table.relations().filter_map(|relation| match relation.join()? {
                Join::Through { table, .. } => Some(table),
                _ => None,
            }));
        }

        let fault =
            |(name, table)| format!("A rule is for the table \"{name}\", which is not used: write \"{table}\".");
        self.rules.misspelt(&tables).map(fault).collect()
    }
}

fn column_fault(column: Column) -> Option<String> {
    let (codec, storage) = (column.value_codec(), column.codec.storage);
    let (family, named) = (Family::of(&codec), storage.sql_type.map_or("", |it| it.name));

    if column.is_array() && column.codec.kind != ScalarKind::List {
        return Some(format!("has `sql_type = \"{named}\"`, but is not a list of scalars"));
    }
    if column.is_array() && family == Family::Json {
        return Some(format!(
            "has `sql_type = \"{named}\"`: store the whole list as \"jsonb\" instead"
        ));
    }

    let natural = natural_type(codec.kind);
    let is_other_moment = codec.kind.is_moment() && family == Family::Formatted && column.sql_type() != Some(natural);
    if !family.holds(codec.kind) || is_other_moment {
        let brackets = if column.is_array() { "[]" } else { "" };
        return Some(format!(
            "has `sql_type = \"{named}\"`, which cannot hold its values: they need \"{natural}{brackets}\""
        ));
    }

    if storage.column_collation && !is_bound_as_text(&codec) {
        return Some("has `column_collation`, but is not text: remove the option".to_owned());
    }
    if storage.select_json.is_some() && codec.kind == ScalarKind::Bytes && family != Family::Json {
        return Some("has `select_json`, but is bytes, which every driver can decode: remove the option".to_owned());
    }
    None
}
