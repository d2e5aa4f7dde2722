//! Keeps a masked value out of a `Model`, which has no field to say that it must not be shown.

use resourceful::sql::Table;
use sea_orm::{DbErr, EntityTrait, IdenStatic, Iterable, QueryResult};

use crate::ResourceModel;

/// Reads a row, with `None` for each attribute that a mask hides in it.
pub(crate) fn masked_model<M: ResourceModel>(row: &QueryResult) -> Result<M, DbErr> {
    let mut model = M::from_query_result(row, "")?;
    for flag in row.column_names() {
        if let Some(name) = flag.strip_prefix("_shows_")
            && row.try_get::<i64>("", &flag)? == 0
        {
            clear(&mut model, name).ok_or_else(|| {
                DbErr::Custom(format!(
                    "the attribute `{name}` is masked, so its field must be an `Option`"
                ))
            })?;
        }
    }
    Ok(model)
}

fn clear<M: ResourceModel>(model: &mut M, name: &str) -> Option<()> {
    let ours = Table::of::<M>()?
        .columns()
        .find(|it| it.field() == name && it.is_nullable())?;
    let theirs = <M::Entity as EntityTrait>::Column::iter().find(|it| it.as_str() == ours.name())?;
    model.try_set(theirs, model.get(theirs).as_null()).ok()
}
