//! Tries a struct's `FromRow` on a made-up row, since only sqlx knows what it can decode.

use std::collections::BTreeSet;

use super::{Catalog, Declared, Report, StartError, quoted, quoted_table};
use crate::database::catalog::StoredTable;
use crate::served::AnyServed;

pub(super) async fn check<C: Send + Sync + 'static>(
    catalog: &Catalog<'_, C>,
    served: &dyn AnyServed<C>,
    declared: &Declared,
    stored: &StoredTable,
    report: &mut Report,
) -> Result<(), StartError> {
    let Some((select, values)) = &declared.select else {
        return Ok(());
    };
    let (name, bare) = (declared.table.resource_type(), quoted(&stored.name));
    let select = select.replace(&quoted_table(declared.table.name()), &bare);

    // These are reported already, and must not keep the others from being tried.
    let columns = declared
        .table
        .columns()
        .chain([declared.table.id()])
        .map(|it| it.name());
    let missing: BTreeSet<_> = columns.filter(|name| stored.column(name).is_none()).collect();

    // Decoding stops at the first column that fails. A null in its place lets an `Option` get past it.
    let mut nulls: Vec<String> = Vec::new();
    loop {
        let samples = stored.columns.iter().map(|column| {
            let sample = column.sample.as_deref().filter(|_| !nulls.contains(&column.name));
            format!("{} AS {}", sample.unwrap_or(&column.null()), quoted(&column.name))
        });
        let samples = samples.chain(missing.iter().map(|name| format!("NULL AS {}", quoted(name))));
        // For this one statement, the made-up row takes the place of the table.
        let trial = format!(
            "WITH {bare} AS (SELECT {}) {select}",
            samples.collect::<Vec<_>>().join(", ")
        );
        let Some(rows) = catalog.rows(trial, values.clone()).await? else {
            return Ok(());
        };

        match served.try_decoding(&catalog.0.decoders, &*rows) {
            Err(sqlx::Error::ColumnNotFound(column)) => {
                report.fault(format!(
                    "{name}: its `FromRow` reads a column \"{column}\", which no select gives. Mark that field \
                     `#[sqlx(skip)]` if it is not stored in the row, or name its column with `#[sqlx(rename = \"..\")]`."
                ));
                return Ok(());
            }
            Err(sqlx::Error::ColumnDecode { index, source }) => {
                let column = index.trim_matches('"').to_owned();
                // Any other failure may be the made-up value's.
                if source.to_string().starts_with("mismatched types") {
                    report.fault(format!(
                        "{name}: sqlx cannot read the column \"{column}\": {source}. Give the field a type that sqlx \
                         reads from that column, or have it read as JSON with `#[resource(select_json = \"..\")]`."
                    ));
                }
                if nulls.contains(&column) {
                    return Ok(());
                }
                nulls.push(column);
            }
            _ => return Ok(()),
        }
    }
}
