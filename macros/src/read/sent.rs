//! Emits the uses of an input that was read or built: writing it, storing it and applying it.

use proc_macro2::TokenStream;
use quote::quote;
use syn::ExprPath;

use super::input::Input;
use crate::expand::column::stored_value;
use crate::expand::object::identifier_meta;
use crate::expand::put::put;
use crate::expand::related::related_type;
use crate::expand::self_type::{own_type, without_self};
use crate::model::{Checker, Field};

impl Input<'_> {
    /// `body`, with `__value` as a reference to the field, if it was sent.
    fn if_sent(&self, field: &Field<'_>, body: &TokenStream, otherwise: &TokenStream) -> TokenStream {
        let ident = &field.ident;
        match self.is_optional(field) {
            true => quote!(match &self.#ident { __rf::Some(__value) => { #body } __rf::None => { #otherwise } }),
            false => quote!({ let __value = &self.#ident; #body }),
        }
    }

    fn object(&self, rule_items: Option<TokenStream>) -> TokenStream {
        let (mut writes, mut related, mut values) = (Vec::new(), Vec::new(), Vec::new());
        for (index, field) in self.fields().filter(|_| !self.item.has_errors) {
            if let Some((ids, target)) = self.keys(field) {
                let linkage = quote!(<#ids as __rf::Keys<#target, _>>::linkage(__value, __linkage));
                let linkage = self.if_sent(field, &linkage, &quote!(false));
                related.push(quote!(#index => #linkage,));
                continue;
            }
            let (ty, key) = (without_self(self.item, field.ty()), field.key());
            // A password's type may refuse `Serialize` on purpose, and a server never writes its inputs.
            let write = if field.write_only && field.serialize_with.is_none() {
                quote!(use __rf::secrets::unnamed::*; (&&__rf::Secret::<#ty>(__value)).put(__members, #index, #key);)
            } else {
                without_self(self.item, put(field, index, &quote!(__value)))
            };
            writes.push(self.if_sent(field, &write, &quote!()));
            let stored = stored_value(field);
            let value = self.if_sent(
                field,
                &quote!(__rf::Probe::<#ty>::NEW.#stored(__value)),
                &quote!(__rf::None),
            );
            values.push(quote!(#index => #value,));
        }
        let mut in_groups = Vec::new();
        for (first, Field { ident, .. }) in self.groups().filter(|_| !self.item.has_errors) {
            writes.push(quote!(__members.group(#first, |__members| __rf::Object::write(&self.#ident, __members));));
            in_groups.insert(
                0,
                quote!(_ if __index >= #first => __rf::Object::value(&self.#ident, __index - (#first)),),
            );
        }
        // Only a relationship that holds ids has the same type in an input.
        let holders = self
            .fields()
            .filter(|(_, field)| !holds_resources(field) && !self.item.has_errors);
        let meta = identifier_meta(holders, |field, append| self.if_sent(field, append, &quote!()));

        let (header, omits) = (self.header(&quote!(Object)), self.omits());
        quote!(#header {
            fn write(&self, __members: &mut __rf::Members<'_>) {
                #(#writes)*
            }

            fn related<'__a>(&'__a self, __index: __rf::usize, __linkage: &mut __rf::Handles<'__a>) -> __rf::bool {
                match __index { #(#related)* _ => false }
            }

            fn value(&self, __index: __rf::usize) -> __rf::Option<__rf::Value<'_>> {
                match __index { #(#values)* #(#in_groups)* _ => __rf::None }
            }

            #omits
            #meta
            #rule_items
        })
    }

    /// `Object::omits`, by which a create that is written obeys `skip_serializing_if`. Storing it does not ask. Where
    /// an input holds an `Option` that says whether to send a field, that alone decides.
    fn omits(&self) -> Option<TokenStream> {
        if self.patch || self.item.has_errors {
            return None;
        }

        let skippable = self.fields().filter(|(_, field)| !self.is_optional(field));
        let mut arms = Vec::from_iter(skippable.filter_map(|(index, field)| {
            let (ident, skip_if) = (&field.ident, field.skip_if.as_ref()?);
            let test = if holds_resources(field) {
                test_of_ids(skip_if)?
            } else {
                without_self(self.item, skip_if)
            };
            Some(quote!(#index => #test(&self.#ident),))
        }));
        for (first, Field { ident, .. }) in Vec::from_iter(self.groups()).into_iter().rev() {
            arms.push(quote!(_ if __index >= #first => __rf::Object::omits(&self.#ident, __index - (#first)),));
        }

        (!arms.is_empty()).then(
            || quote!(fn omits(&self, __index: __rf::usize) -> __rf::bool { match __index { #(#arms)* _ => false } }),
        )
    }

    /// The traits `Object` and `Input`. `rule_items` are the items of `Object` that run its validation rules.
    pub(super) fn sending(&self, rule_items: Option<TokenStream>) -> TokenStream {
        let violations = rule_items.is_some().then(|| {
            quote!(
                fn __violations<__Caller>(&self) -> __rf::Vec<__rf::Violation> {
                    __rf::Object::violations::<__Caller>(self)
                }
            )
        });
        let (object, resource) = (self.object(rule_items), own_type(self.item));
        if self.body.group {
            return object;
        }
        let id = self.id().map_or(quote!(__rf::None), |id| match self.patch {
            true => quote!(__rf::Some(&self.#id)),
            false => quote!(self.#id.as_ref()),
        });
        let (header, purpose) = (self.header(&quote!(Input)), self.purpose());
        let rust_fields = Checker::any_is_enabled().then(|| {
            quote!(
                fn __rust_fields(&self) -> &dyn __rf::RustFields {
                    self
                }
            )
        });
        quote! {
            #object

            #header {
                type Resource = #resource;
                #violations
                #rust_fields

                fn __sent(&self) -> __rf::Sent<'_> {
                    __rf::Sent {
                        descriptor: <#resource as __rf::ResourceType>::descriptor(),
                        purpose: #purpose,
                        id: #id.map(|__id| <#resource as __rf::ResourceType>::handle_to(__id).id),
                        object: self,
                    }
                }
            }
        }
    }

    /// The statements that move what they can from `__patch` to `__target`.
    fn moves(&self) -> TokenStream {
        let stored = self.fields().filter(|(_, field)| field.is_stored());
        let own = stored.map(|(_, field)| {
            let (ident, ty) = (&field.ident, related_type(self.item, field));
            let set = match holds_resources(field) {
                true => quote!(__patch.#ident = (&&&__rf::Assigner::<#ty>::NEW).assign(&mut __target.#ident, __value)),
                false => quote!(__target.#ident = __value),
            };
            quote!(if let __rf::Some(__value) = __patch.#ident.take() { #set; })
        });
        let groups = self.groups().map(
            |(_, Field { ident, .. })| quote!(__rf::PatchGroup::apply(&mut __target.#ident, &mut __patch.#ident);),
        );
        quote!(use __rf::assigners::unnamed::*; #(#own)* #(#groups)*)
    }

    /// A patch's `apply`, and a group's link to its input.
    pub(super) fn applying(&self) -> TokenStream {
        let (item, ident, resource) = (self.item, self.ident, own_type(self.item));
        let moves = (!item.has_errors).then(|| self.moves());
        if self.body.group {
            let ((parameters, arguments, _), name, bounds) =
                (item.generics.split_for_impl(), self.group_trait(), self.bounds());
            let apply = self
                .patch
                .then(|| quote!(fn apply(__target: &mut Self, __patch: &mut Self::Input) { #moves }));
            return quote!(#[automatically_derived] impl #parameters __rf::#name for #resource where #bounds {
                type Input = #ident #arguments;
                #apply
            });
        }
        if !self.patch {
            return TokenStream::new();
        }
        let (header, vis) = (self.header(&TokenStream::new()), item.vis);
        let held = self
            .fields()
            .filter(|(_, field)| holds_resources(field))
            .map(|(_, field)| &field.ident);
        quote!(#header {
            /// Sets each attribute, foreign key and `Ref` that was sent. The id is left alone.
            ///
            /// A relationship that holds whole resources cannot be set from ids, except to empty it.
            /// If one was sent, this returns a patch with only those.
            #[must_use = "the patch may have relationships that only the program can set, by loading them"]
            #vis fn apply(mut self, target: &mut #resource) -> __rf::Option<Self> {
                let (__patch, __target) = (&mut self, target);
                #moves
                if [#(self.#held.is_some()),*].contains(&true) { __rf::Some(self) } else { __rf::None }
            }
        })
    }
}

/// What stands for a `skip_serializing_if` that tests resources, in an input that holds only their ids. A function of
/// the program's own cannot be given those.
fn test_of_ids(skip_if: &ExprPath) -> Option<TokenStream> {
    let mut names = skip_if.path.segments.iter().rev().map(|it| it.ident.to_string());
    match (&*names.next()?, &*names.next()?) {
        ("is_none", "Option") => Some(quote!(__rf::Option::is_none)),
        ("is_empty", "Vec" | "VecDeque" | "BTreeSet" | "HashSet") => Some(quote!(__rf::Vec::is_empty)),
        _ => None,
    }
}

fn holds_resources(field: &Field<'_>) -> bool {
    field
        .relationship()
        .is_some_and(|relationship| relationship.keys_of.is_none())
}
