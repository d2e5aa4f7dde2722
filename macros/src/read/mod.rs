//! Emits `FromResource`, and the create and patch types.

use proc_macro2::TokenStream;

use crate::errors::Errors;
use crate::model::{Item, Struct};

/// The input types, which stand beside the struct, and their impls, which go in the anonymous const.
#[derive(Default)]
pub(crate) struct Inputs {
    pub types: TokenStream,
    pub impls: TokenStream,
}

pub(crate) fn check(_item: &Item<'_>, _errors: &mut Errors) {}

pub(crate) fn inputs(_item: &Item<'_>, _body: &Struct<'_>) -> Inputs {
    Inputs::default()
}

pub(crate) fn impls(_item: &Item<'_>) -> TokenStream {
    TokenStream::new()
}
