//! Checks each type against its table, so that a mismatch stops the start and not a request.

mod columns;
mod declared;
mod decoding;
mod joins;
mod report;
mod types;
mod views;

use std::sync::Arc;

use resourceful::Api;

pub(crate) use self::declared::Declared;
use self::report::Report;
pub use self::report::StartError;
use crate::database::catalog::StoredTable;
use crate::database::{Access, Rows, Session};
use crate::registry::Registry;
use crate::rules::TenantColumns;
use crate::served::Found;

/// Finds the faults and warnings of all types, and tells each type what its table is like.
pub(crate) async fn check<C: Send + Sync + 'static>(
    api: &Api,
    registry: &mut Registry<C>,
) -> Result<Report, StartError> {
    let dialect = registry.primary.dialect();
    let all: Vec<_> = registry.types.iter().map(|it| it.declared(api, dialect)).collect();
    let mut report = Report::default();
    declared::check_together(&all, &mut report);

    let of_type = |it: &Declared| Vec::from_iter(it.tenants.iter().map(|column| (it.table.name(), *column)));
    let tenant_columns: TenantColumns = all.iter().flat_map(of_type).collect();

    for (index, declared) in all.iter().enumerate() {
        let catalog = Catalog(registry);
        let Some(stored) = catalog.table(declared.table.name()).await? else {
            report.fault(format!(
                "{}: there is no table \"{}\". Create it, or name the right one with `#[resource(table = \"..\")]`.",
                declared.table.resource_type(),
                declared.table.name()
            ));
            continue;
        };

        columns::check(&catalog, declared, &stored, &mut report).await?;
        columns::warn(declared, &stored, &all, &mut report);
        views::check(&catalog, declared, &stored, &mut report).await?;
        let tenant_joins = joins::check(&catalog, declared, &mut report).await?;
        decoding::check(&catalog, &*registry.types[index], declared, &stored, &mut report).await?;
        registry.types[index].settle(Found {
            table: stored,
            tenant_joins,
            tenant_columns: Arc::clone(&tenant_columns),
        });
    }
    Ok(report)
}

/// Asks the primary database. Each question has its own transaction, since a failed statement ends one.
struct Catalog<'a, C>(&'a Registry<C>);

impl<C> Catalog<'_, C> {
    async fn session(&self) -> Result<Box<dyn Session>, StartError> {
        let begun = self.0.primary.begin(Access::Read, self.0.options).await;
        begun.map_err(StartError::unreachable)
    }

    async fn table(&self, name: &str) -> Result<Option<StoredTable>, StartError> {
        self.session().await?.table(name).await.map_err(StartError::unreachable)
    }

    /// `None` if the database refuses the statement.
    async fn rows(&self, statement: String, values: sea_query::Values) -> Result<Option<Box<dyn Rows>>, StartError> {
        match self.session().await?.fetch(statement, values).await {
            Ok(rows) => Ok(Some(rows)),
            Err(sqlx::Error::Database(_)) => Ok(None),
            Err(error) => Err(StartError::unreachable(error)),
        }
    }
}

/// A name as SQL quotes it.
fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// A table's name, which may begin with its schema's, as SQL quotes it.
fn quoted_table(name: &str) -> String {
    name.splitn(2, '.').map(quoted).collect::<Vec<_>>().join(".")
}
