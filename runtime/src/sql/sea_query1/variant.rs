//! Filters on the identifier of a resource that can be any variant of an enum.

use sea_query::{Expr, ExprTrait};

use super::Sql;
use super::join::TableUse;
use super::operand::constant;
use crate::error::{Error, Result};
use crate::query::{Condition, End, Path};
use crate::resource::{Handle, Id};
use crate::scalar::Value;

impl Sql {
    /// Whether a row of one variant's table passes. `None` if the path ends at a value that is compared
    /// as any column is.
    pub(super) fn test_of_identifier(
        &self,
        table: TableUse,
        path: &Path,
        condition: &Condition,
    ) -> Result<Option<Expr>> {
        let (descriptor, own) = (table.descriptor, (table.descriptor.id_codec)());
        // Ids that differ in kind among the variants are parsed as the text that they have on the wire.
        let is_wire_text = path.codec.is_text() && !path.codec.is_checked() && (!own.is_text() || own.is_checked());
        let has_any = |values: &[Value<'_>]| {
            let texts = values
                .iter()
                .filter(|value| **value != Value::Null)
                .map(Value::to_string);
            let keys = texts.map(|text| self.key(&Handle::to(descriptor, Id::Text(&text))));
            self.has_id(table, &keys.collect::<Vec<_>>())
        };

        Ok(Some(match (path.end, condition) {
            (End::Type, _) => constant(condition.holds(&Value::Text(descriptor.name.into()))),
            (End::Id, Condition::Null(wanted)) => constant(!wanted),
            (End::Id, Condition::In(values)) if is_wire_text => has_any(values),
            (End::Id, Condition::NotIn(values)) if is_wire_text => has_any(values).not(),
            (End::Id, _) if is_wire_text => {
                let detail =
                    format!("The ids of \"{path}\" are of several kinds, so they take only eq, ne, in and nin.");
                return Err(self.raise(Error::bad_request(detail).with_parameter("filter")));
            }
            _ => return Ok(None),
        }))
    }
}
