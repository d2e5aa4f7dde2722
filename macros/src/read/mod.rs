//! Emits `FromResource`, and the create and patch types.

mod bounds;
mod check;
mod fields;
mod id;
mod input;
mod response;
mod sent;

use proc_macro2::TokenStream;

pub(crate) use check::item as check;
pub(crate) use response::impls;

use crate::model::{Body, Item};

/// The input types, which stand beside the struct, and their impls, which go in the anonymous const.
#[derive(Default)]
pub(crate) struct Inputs {
    pub types: TokenStream,
    pub impls: TokenStream,
}

/// What goes with the descriptor: the inputs, and the parser of the id, which other types' inputs need.
pub(crate) fn inputs(item: &Item<'_>) -> Inputs {
    let mut inputs = Inputs {
        impls: id::parser(item),
        ..Inputs::default()
    };
    if let Body::Struct(body) = &item.body {
        for input in input::Input::all(item, body) {
            inputs.types.extend(input.declaration());
            inputs
                .impls
                .extend([input.reading(), input.sending(), input.applying()]);
        }
    }
    inputs
}
