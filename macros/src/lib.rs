//! The derives of `resourceful`, which re-exports and documents them: parse, check, expand.

mod case;
mod check;
mod errors;
mod expand;
mod model;
mod page;
mod parse;
mod read;
mod schema;

use proc_macro::TokenStream;
use quote::quote;
use syn::{DeriveInput, parse_macro_input};

use crate::errors::Errors;
use crate::expand::{descriptor, has_id, object, related};
use crate::model::{Derive, Item};

/// Describes a struct as a resource, and lets it be written.
#[proc_macro_derive(Resource, attributes(resource, serde, validate, garde))]
pub fn derive_resource(input: TokenStream) -> TokenStream {
    derive(&parse_macro_input!(input), Derive::Resource).into()
}

/// Lets a resource be read from a document.
#[proc_macro_derive(FromResource, attributes(resource, serde, validate, garde))]
pub fn derive_from_resource(input: TokenStream) -> TokenStream {
    derive(&parse_macro_input!(input), Derive::FromResource).into()
}

/// Removes the stand-in for an input, once a validation crate's derive has seen it.
#[doc(hidden)]
#[proc_macro_attribute]
pub fn discard(_: TokenStream, _: TokenStream) -> TokenStream {
    TokenStream::new()
}

/// Lets an input keep its validation attributes, though their derive is on its stand-in.
#[doc(hidden)]
#[proc_macro_derive(AllowRules, attributes(validate, garde))]
pub fn derive_allow_rules(_: TokenStream) -> TokenStream {
    TokenStream::new()
}

/// A page of the manual, with its links made for rustdoc. No other build expands it.
#[doc(hidden)]
#[proc_macro]
pub fn page(path: TokenStream) -> TokenStream {
    page::expand(&parse_macro_input!(path)).into()
}

/// A mistake does not stop the expansion: what is left of the model still gives the type its impls,
/// so that the code which uses it reports nothing more.
fn derive(input: &DeriveInput, derive: Derive) -> proc_macro2::TokenStream {
    let mut errors = Errors::default();
    let mut item = parse::item(input, derive, &mut errors);
    check::item(&item, &mut errors);
    read::check(&item, &mut errors);
    item.has_errors = !errors.is_empty();
    let mut output = errors.into_tokens();
    output.extend(generate(&item));
    output
}

fn generate(item: &Item<'_>) -> proc_macro2::TokenStream {
    let mut impls = proc_macro2::TokenStream::new();
    let mut types = proc_macro2::TokenStream::new();
    if item.describes() {
        impls.extend(descriptor::impls(item));
        impls.extend(has_id::impls(item));
        let inputs = read::inputs(item);
        types.extend([related::aliases(item), inputs.types]);
        impls.extend(inputs.impls);
    }
    impls.extend(match item.derive {
        Derive::Resource => object::impls(item),
        Derive::FromResource => read::impls(item),
    });
    let runtime = expand::runtime(item);
    quote! {
        #types

        #[allow(deprecated, unused_imports, unused_qualifications, clippy::int_plus_one)]
        const _: () = {
            use #runtime::__private as __rf;
            use __rf::{DisplayId as _, probes::ProbeFallback as _};
            #impls
        };
    }
}
