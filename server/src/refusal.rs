//! Words for what the database refused. Its own never reach the client: they name tables and hold values.

use resourceful::sql::FieldValues;
use resourceful::sql::{Column, Table};
use resourceful::{Error, query::Value};

use crate::database::catalog::{Capacity, StoredTable};
use crate::database::fault::{Culprit, Refusal};

/// The answer when no field is known to be at fault.
pub(crate) fn unplaced(refusal: Refusal, writes: bool) -> Error {
    match refusal {
        Refusal::TooComplex => Error::bad_request("The request is more than the database can run."),
        _ if !writes => Error::bad_request("The database cannot compare a value of the request."),
        Refusal::Unique => Error::conflict("Another resource has a value that must be unique."),
        Refusal::Overlap => Error::conflict("This conflicts with another resource."),
        Refusal::ForeignKey => Error::not_found("A related resource does not exist."),
        Refusal::Check => Error::unprocessable("A value is not allowed."),
        Refusal::NotNull => Error::unprocessable("A value is required."),
        Refusal::TooLong => Error::unprocessable("A value is too long."),
        Refusal::TooLongToIndex => Error::unprocessable("A unique value is too long."),
        Refusal::OutOfRange => Error::unprocessable("A value is out of range."),
        Refusal::Malformed => Error::unprocessable("A value is not of the kind that is stored."),
        Refusal::Policy => Error::forbidden("You may not make this change."),
    }
}

pub(crate) fn of_delete(refusal: Refusal) -> Error {
    match refusal {
        // The second is `ON DELETE SET NULL` on a column that cannot be null.
        Refusal::ForeignKey | Refusal::NotNull => Error::conflict("Other resources still refer to this one."),
        other => unplaced(other, true),
    }
}

/// The wire names of the fields whose values were refused, as far as they can be told.
pub(crate) fn fields_at_fault(
    (refusal, culprit): (Refusal, &Culprit),
    (mapping, table): (Table, &StoredTable),
    sent: Option<FieldValues<'_>>,
) -> Vec<&'static str> {
    // A trigger, or a hook's own statement, may have written to another table.
    if culprit
        .table
        .as_ref()
        .is_some_and(|name| !name.eq_ignore_ascii_case(&table.name))
    {
        return Vec::new();
    }
    let constraints = table.constraints.iter();
    let constraints = constraints.filter(|(name, _)| Some(name) == culprit.constraint.as_ref());
    let named: Vec<&String> = constraints.flat_map(|it| &it.1).chain(&culprit.columns).collect();

    let is_at_fault = |field: &Column| {
        let Some(column) = table.column(field.name()) else {
            return false;
        };
        let is_too_large = || {
            let value = sent.and_then(|sent| sent.value(field.field()));
            let is_of_this_refusal = |capacity: &Capacity| {
                refusal
                    == match capacity {
                        Capacity::Characters(_) => Refusal::TooLong,
                        _ => Refusal::OutOfRange,
                    }
            };
            let capacity = column.capacity.filter(is_of_this_refusal);
            value
                .zip(capacity)
                .is_some_and(|(value, capacity)| exceeds(&value, capacity))
        };
        named.contains(&&column.name) || is_too_large()
    };
    let fields = mapping
        .columns()
        .filter(|field| field.is_writable())
        .filter(is_at_fault);
    let mut names: Vec<_> = fields.map(Column::field).collect();
    names.dedup();
    if names.is_empty() && mapping.has_client_ids() && named.iter().any(|name| *name == mapping.id().name()) {
        names.push("id");
    }
    names
}

fn exceeds(value: &Value<'_>, capacity: Capacity) -> bool {
    match (capacity, value) {
        (_, Value::Null) => false,
        (_, Value::List(items)) => items.iter().any(|item| exceeds(item, capacity)),
        // PostgreSQL cuts spaces off the end without complaint.
        (Capacity::Characters(most), value) => value.to_string().trim_end_matches(' ').chars().count() > most as usize,
        (Capacity::Bits(bits), Value::Int(number)) => !(-(1 << (bits - 1))..1 << (bits - 1)).contains(number),
        (Capacity::Bits(_), _) => false,
        // A float is near enough: the database has already said that some value is too large.
        (Capacity::Digits(digits, scale), value) => {
            let rounded_up_from = 10_f64.powi(digits as i32 - scale) - 0.5 * 10_f64.powi(-scale);
            let number = value.to_string().parse::<f64>();
            number.is_ok_and(|number| number.abs() >= rounded_up_from)
        }
    }
}
