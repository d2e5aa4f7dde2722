//! Emits `FromResource`, and the create and patch types.

mod bounds;
mod check;
mod fields;
mod id;
mod input;
mod response;
mod rules;
mod sea_orm;
mod sent;

use proc_macro2::TokenStream;
use quote::quote;

pub(crate) use bounds::{has_punct, has_word};
pub(crate) use check::item as check;
pub(crate) use id::parse_text as parse_id;
pub(crate) use response::impls;

use self::input::Input;
use self::rules::Validated;
use crate::expand::header;
use crate::model::{Body, Item, Struct};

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
    let Body::Struct(body) = &item.body else { return inputs };

    for input in Input::all(item, body) {
        let validated = Validated::of(&input);
        let moved = validated.as_ref().filter(|it| it.has_stand_in());
        inputs
            .types
            .extend(input.declaration(moved.map(Validated::attributes_left)));
        inputs.types.extend(moved.map(Validated::stand_in));

        let rule_items = rules::violations(&input, validated.as_ref());
        inputs
            .impls
            .extend([input.reading(), input.sending(rule_items), input.applying()]);
        inputs.impls.extend(rules::rust_fields(&input));
    }
    inputs.types.extend(rules::unreached(item, body));
    inputs.impls.extend(names_of_inputs(item, body));
    inputs.impls.extend(sea_orm::impls(item, body));
    inputs
}

/// The trait `Inputs`. A generic struct's inputs need bounds that the struct may not have, so it goes without.
fn names_of_inputs(item: &Item<'_>, body: &Struct<'_>) -> Option<TokenStream> {
    if body.group || !item.generics.params.is_empty() {
        return None;
    }
    let [(has_create, create), (has_patch, patch)] = [false, true].map(|patch| {
        let input = Input::all(item, body).find(|input| input.patch == patch);
        match input.map(|input| input.ident) {
            Some(ident) => (true, quote!(#ident)),
            None => (false, quote!(__rf::NoInput<Self>)),
        }
    });

    // With the inputs' own bounds, a group that lacks an input is not reported again here.
    let bounds = Input::all(item, body).map(|input| input.declared_bounds()).collect();
    let header = header(item, &quote!(Inputs), &bounds);
    let has_create = has_create.then(|| {
        quote!(
            const HAS_CREATE: __rf::bool = true;
        )
    });
    let has_patch = has_patch.then(|| {
        quote!(
            const HAS_PATCH: __rf::bool = true;
        )
    });
    Some(quote!(#header {
        type Create = #create;
        type Patch = #patch;
        #has_create
        #has_patch
    }))
}
