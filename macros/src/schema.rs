//! Emits doc comments and JSON Schemas for OpenAPI, as const expressions of type `__rf::Schema`.

use proc_macro2::TokenStream;

use crate::model::{Field, Item, Struct};

pub(crate) fn of_item(_item: &Item<'_>) -> Option<TokenStream> {
    None
}

pub(crate) fn of_field(_item: &Item<'_>, _body: &Struct<'_>, _field: &Field<'_>) -> Option<TokenStream> {
    None
}
