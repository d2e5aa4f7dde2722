//! Tries a struct's `FromRow` on a made-up row, since only sqlx knows what it can decode.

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

    // Decoding stops at the first column that fails. A null in its place lets an `Option` get past it.
    let mut nulls: Vec<String> = Vec::new();
    loop {
        let samples = stored.columns.iter().map(|column| {
            let sample = column.sample.as_deref().filter(|_| !nulls.contains(&column.name));
            format!("{} AS {}", sample.unwrap_or(&column.null()), quoted(&column.name))
        });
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
                        "{name}: sqlx cannot read the column \"{column}\": {source}. Change the field's type, or tell \
                         sqlx how, as with `#[sqlx(json)]` or `#[sqlx(try_from = \"..\")]`."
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
