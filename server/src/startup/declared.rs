//! What a program declared of one type, without its Rust type, and the checks that need no database.

use std::any::TypeId;
use std::error::Error as _;

use resourceful::openapi::Route;
use resourceful::query::Endpoint;
use resourceful::sql::sea_query1::Sql;
use resourceful::sql::{Dialect, Table};
use resourceful::{Api, Error};

use super::Report;
use crate::{Model, Rules};

pub(crate) struct Declared {
    pub table: Table,
    pub creates: bool,
    pub updates: bool,
    pub deletes: bool,
    /// A hook may set any column.
    pub has_create_hook: bool,
    /// Each column that a rule names, with the rule's own name.
    pub named_columns: Vec<(&'static str, &'static str)>,
    pub tenants: Vec<&'static str>,
    pub set_on_create: Vec<&'static str>,
    /// The Rust type of what a rule gives each column.
    pub value_types: Vec<(&'static str, TypeId)>,
    pub version: Option<&'static str>,
    pub soft_delete: Option<&'static str>,
    /// The select of all its rows, under no rule.
    pub select: Option<(String, sea_query::Values)>,
    faults: Vec<String>,
}

impl Declared {
    pub(crate) fn new<T: Model, C>(
        api: &Api,
        dialect: Dialect,
        table: Table,
        rules: &Rules<T, C>,
        routes: &[Route],
    ) -> Self {
        let (sql, resource_type) = (Sql::new(api, dialect), table.resource_type());
        let mut faults = Vec::new();
        if let Err(error) = sql.check::<T>() {
            faults.extend(cause(&error).lines().map(str::to_owned));
        }
        for (rule, fields) in [("read_field", &rules.read_fields), ("write_field", &rules.write_fields)] {
            let errors = fields.iter().filter_map(|(name, _)| api.clone().hide::<T>(name).err());
            faults.extend(errors.map(|error| {
                let advice = cause(&error).replacen("cannot hide", "it names", 1);
                format!("{resource_type}: `{rule}` takes a field's wire name, but {advice}")
            }));
        }
        faults.extend(computed_leaks(table, rules));
        if !rules.read.is_given()
            && [&rules.create, &rules.update, &rules.delete]
                .iter()
                .any(|it| it.is_given())
        {
            faults.push(format!(
                "{resource_type}: a caller can write only rows that it sees, so add a `read` rule. To offer no GET, \
                 also list the others with `routes`."
            ));
        }

        let tenants: Vec<_> = rules.tenants.iter().map(|it| it.0).collect();
        let mut named_columns: Vec<_> = tenants.iter().map(|column| ("tenant", *column)).collect();
        named_columns.extend(rules.on_create.iter().map(|it| ("on_create", it.0)));
        named_columns.extend(rules.on_update.iter().map(|it| ("on_update", it.0)));
        named_columns.extend(rules.version.map(|column| ("version", column)));
        named_columns.extend(rules.soft_delete.map(|column| ("soft_delete", column)));

        let select = api
            .query_at::<T>(&Endpoint::single(), "")
            .and_then(|query| sql.select(&query));
        Self {
            table,
            creates: routes.contains(&Route::Create),
            updates: routes
                .iter()
                .any(|it| !Route::READ.contains(it) && ![Route::Create, Route::Delete].contains(it)),
            deletes: routes.contains(&Route::Delete),
            has_create_hook: !rules.before_create.is_empty(),
            named_columns,
            set_on_create: rules.on_create.iter().map(|it| it.0).chain(tenants.clone()).collect(),
            tenants,
            value_types: rules.value_types.clone(),
            version: rules.version,
            soft_delete: rules.soft_delete,
            select: select.ok().map(|select| sql.build(&select)),
            faults,
        }
    }

    pub(crate) fn is_written(&self) -> bool {
        self.creates || self.updates
    }
}

/// A computed attribute would show what it is made of. A rule of its own says that the program has thought of that.
fn computed_leaks<T: Model, C>(table: Table, rules: &Rules<T, C>) -> Vec<String> {
    let has_rule = |name: &str| rules.read_fields.iter().any(|it| it.0 == name);
    let mut faults = Vec::new();
    for hidden in table.columns().filter(|it| has_rule(it.field())) {
        faults.extend(hidden.used_by().filter(|name| !has_rule(name)).map(|name| {
            format!(
                "{}.{name}: it is computed from \"{}\", which `read_field` hides. Give it a `read_field` too, which may \
                 return `true`.",
                table.resource_type(),
                hidden.field()
            )
        }));
    }
    faults
}

/// What is wrong with the types taken together, and what each found wrong with itself.
pub(super) fn check_together(all: &[Declared], report: &mut Report) {
    let count = |name| all.iter().filter(|it| it.table.resource_type() == name).count();
    for declared in all {
        let name = declared.table.resource_type();
        declared.faults.iter().for_each(|fault| report.fault(fault.clone()));
        if count(name) > 1 {
            report.fault(format!(
                "{name}: it is registered more than once. Give all its rules in one `resource` call."
            ));
        }
        if name == "operations" && declared.creates {
            report.fault(format!(
                "{name}: its URL is that of atomic operations. Give the type another name."
            ));
        }

        for relation in declared.table.relations() {
            for target in relation.targets().map(Table::resource_type).filter(|it| count(it) == 0) {
                report.fault(format!(
                    "{name}.{}: it leads to {target}, which is not registered. Register that type, since its rules \
                     say who sees those rows.",
                    relation.field()
                ));
            }
        }
    }
}

fn cause(error: &Error) -> String {
    error.source().map_or_else(|| error.to_string(), ToString::to_string)
}
