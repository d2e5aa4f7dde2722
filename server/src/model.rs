//! What the server needs of a struct.

use std::str::FromStr;

use resourceful::{Inputs, Resource};
use sqlx::FromRow;

use crate::database::{Database, decoder};
use crate::registry::Decoders;

/// A struct that can be served: one with `#[derive(Resource)]`, no generic parameters, and an id that
/// implements `FromStr`. Each such struct implements this.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be served",
    note = "it must be a struct with `#[derive(Resource)]` and no generic parameters, and be `Send` and `Sync`",
    note = "its id must implement `FromStr`"
)]
pub trait Model:
    Resource<Target = Self, Id: FromStr + Send + Sync + 'static>
    + Inputs<Create: Send + Sync + 'static, Patch: Send + Sync + 'static>
    + Send
    + Sync
    + 'static
{
}

impl<T> Model for T where
    T: Resource<Target = T, Id: FromStr + Send + Sync + 'static>
        + Inputs<Create: Send + Sync + 'static, Patch: Send + Sync + 'static>
        + Send
        + Sync
        + 'static
{
}

/// A [`Model`] that can be read from the rows of the database `DB`: one that also derives `sqlx::FromRow`.
///
/// Name it only in a function that is generic over the database.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be served from `{DB}`",
    note = "it must be a struct with `#[derive(Resource, sqlx::FromRow)]` and no generic parameters",
    note = "sqlx must be able to decode each field and the id, which may need one of its features"
)]
pub trait Stored<DB: Database>: Model + Decodes<DB> {}

impl<DB: Database, T: Model + Decodes<DB>> Stored<DB> for T {}

/// Seals [`Stored`], and carries its bounds.
pub trait Decodes<DB> {
    fn add_decoders(decoders: &mut Decoders);
}

impl<DB: Database, T> Decodes<DB> for T
where
    T: Model + for<'r> FromRow<'r, DB::Row>,
    T::Id: for<'r> sqlx::Decode<'r, DB> + sqlx::Type<DB>,
{
    fn add_decoders(decoders: &mut Decoders) {
        decoders.insert(decoder::<DB, T>(|row| T::from_row(row)));
        decoders.insert(decoder::<DB, (T::Id,)>(DB::first));
        decoders.insert(decoder::<DB, (String, T::Id)>(DB::link));
    }
}
