//! Compares what the derive says of an entity with what SeaORM does.

use resourceful::sql::sea_query1::Sql;
use resourceful::sql::{Column, Table, ValueKind};
use resourceful::{Error, Result};
use sea_orm::{ActiveModelTrait, ColumnTrait, ColumnType, EntityTrait, IdenStatic, Iterable, PrimaryKeyToColumn};

use crate::ResourceModel;

/// Finds at start-up all that [`Sql::check`] does, and where the resource and the entity disagree about a
/// column: then a filter would miss rows that SeaORM wrote. Call it for each entity. The [crate] has an example.
///
/// # Errors
///
/// A 500 whose cause has a line for each fault, which says what to do.
pub fn check<M: ResourceModel>(sql: &Sql) -> Result<()> {
    sql.check::<M>()?;
    let faults = Table::of::<M>().map_or_else(Vec::new, faults::<M::Entity>);
    if faults.is_empty() {
        return Ok(());
    }
    Err(Error::internal(faults.join("\n")))
}

fn faults<E: EntityTrait>(table: Table) -> Vec<String> {
    let (owner, entity, mut faults) = (table.resource_type(), E::default(), Vec::new());
    if table.name().rsplit('.').next() != Some(entity.table_name()) {
        faults.push(format!(
            "{owner} is not in its entity's table: give it `table = \"{}\"`.",
            entity.table_name()
        ));
    }
    if !E::PrimaryKey::iter()
        .map(|key| key.into_column().as_str())
        .eq([table.id().name()])
    {
        faults.push(format!("{owner}.id is not the whole primary key of its entity."));
    }

    for ours in table.columns().chain([table.id()]) {
        let fault = match E::Column::iter().find(|theirs| theirs.as_str() == ours.name()) {
            Some(theirs) => column_fault::<E>(ours, theirs),
            None => Some(format!(
                "is in \"{}\", which is no column of its entity: correct its `column`",
                ours.name()
            )),
        };
        faults.extend(fault.map(|fault| format!("{owner}.{} {fault}.", ours.field())));
    }
    faults
}

fn column_fault<E: EntityTrait>(ours: Column, theirs: E::Column) -> Option<String> {
    match theirs.def().get_column_type() {
        ColumnType::Array(_) if !ours.is_array() => {
            Some("is an array to SeaORM: name its type, as in `sql_type = \"text[]\"`".to_owned())
        }
        ColumnType::Binary(_) | ColumnType::VarBinary(_) | ColumnType::Blob if ours.kind() == ValueKind::Json => {
            Some("is bytes to SeaORM: give it `sql_type = \"bytea\"`".to_owned())
        }
        _ if ours.kind() == ValueKind::Enum && !ours.is_array() => {
            let unknown = ours.variants().into_iter().find(|name| !stores::<E>(theirs, name))?;
            Some(format!(
                "is written as \"{unknown}\", which SeaORM does not store: rename its variants for serde to match, or \
                 implement `resourceful::query::Scalar` for it with the value that is stored"
            ))
        }
        _ => None,
    }
}

/// Whether one of an `ActiveEnum`'s variants is stored as this text.
fn stores<E: EntityTrait>(column: E::Column, name: &str) -> bool {
    match column.def().get_column_type() {
        ColumnType::Enum { variants, .. } => variants.iter().any(|variant| variant.to_string() == name),
        _ => <E::ActiveModel as ActiveModelTrait>::default()
            .try_set(column, name.into())
            .is_ok(),
    }
}
