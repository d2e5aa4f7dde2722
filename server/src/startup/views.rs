//! Checks that a view takes the writes that its type offers.

use super::{Catalog, Declared, Report, StartError, quoted, quoted_table};
use crate::database::catalog::StoredTable;

/// Only the database knows which views it can write, so it is asked for the plan of each statement.
pub(super) async fn check<C>(
    catalog: &Catalog<'_, C>,
    declared: &Declared,
    stored: &StoredTable,
    report: &mut Report,
) -> Result<(), StartError> {
    let table = declared.table;
    let written = table.columns().find(|it| it.is_writable()).unwrap_or(table.id());
    if !stored.is_view || stored.column(written.name()).is_none() {
        return Ok(());
    }

    let (view, column) = (quoted_table(table.name()), quoted(written.name()));
    let update = |column: &str| format!("UPDATE {view} SET {column} = {column}");
    let delete = declared
        .soft_delete
        .map_or(format!("DELETE FROM {view}"), |mark| update(&quoted(mark)));
    let trials = [
        (
            declared.creates,
            "create",
            format!("INSERT INTO {view} ({column}) SELECT {column} FROM {view}"),
        ),
        (declared.updates, "update", update(&column)),
        (declared.deletes, "delete", delete),
    ];

    for (_, rule, statement) in trials.into_iter().filter(|(is_offered, ..)| *is_offered) {
        let plan = catalog.rows(format!("EXPLAIN {statement}"), sea_query::Values(Vec::new()));
        if plan.await?.is_none() {
            report.fault(format!(
                "{}: the rules allow `{rule}`, but the view \"{}\" cannot take that. Give the view an `INSTEAD OF` \
                 trigger, or allow only `read`.",
                table.resource_type(),
                stored.name
            ));
        }
    }
    Ok(())
}
