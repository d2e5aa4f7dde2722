//! Declares a create or patch type, and emits its reading.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::Type;

use super::{bounds, fields, id};
use crate::expand::bounds::{on_parameters, related_parameters};
use crate::expand::descriptor::{at, id_type};
use crate::expand::related::related_type;
use crate::expand::self_type::{own_type, without_self};
use crate::expand::{located_at, runtime};
use crate::model::{Field, Item, PassedOn, Role, Source, Struct, unraw};

pub(super) struct Input<'a> {
    pub item: &'a Item<'a>,
    pub body: &'a Struct<'a>,
    pub ident: &'a Ident,
    pub patch: bool,
}

/// A field of an input.
pub(super) struct InputField<'a> {
    /// The resource's field that it stands for.
    pub field: &'a Field<'a>,
    pub ident: Ident,
    /// The type of what is sent.
    pub ty: TokenStream,
    /// Whether the input holds an `Option` of that, which is `None` if nothing was sent.
    pub optional: bool,
}

/// Whether a request can set it.
pub(super) fn is_writable(field: &Field<'_>) -> bool {
    matches!(field.role, Role::Attribute | Role::Relationship(_) | Role::Flatten) && !field.read_only
}

fn is_spelt_lazy(ty: &Type) -> bool {
    match ty {
        Type::Group(group) => is_spelt_lazy(&group.elem),
        Type::Path(path) => path.path.segments.last().is_some_and(|last| last.ident == "Lazy"),
        _ => false,
    }
}

impl<'a> Input<'a> {
    /// A name that is already taken was reported, and declaring it again would only repeat that.
    pub(super) fn all(item: &'a Item<'a>, body: &'a Struct<'a>) -> impl Iterator<Item = Self> {
        let patch = body.patch.as_ref().filter(|name| Some(*name) != body.create.as_ref());
        let named = [(body.create.as_ref(), false), (patch, true)].into_iter();
        let named = named.filter(|_| !body.is_model_ex);
        named.filter_map(move |(ident, patch)| {
            Some(Self {
                item,
                body,
                ident: ident.filter(|it| *it != item.ident)?,
                patch,
            })
        })
    }

    /// Its attributes and relationships, with their indices.
    pub(super) fn fields(&self) -> impl Iterator<Item = (usize, &'a Field<'a>)> {
        self.body.described().filter(|(_, field)| is_writable(field))
    }

    /// Its groups, with their first indices.
    pub(super) fn groups(&self) -> impl Iterator<Item = (TokenStream, &'a Field<'a>)> {
        fields::groups(self.item, self.body)
            .into_iter()
            .filter(|(_, field)| is_writable(field))
    }

    /// The name of its id field, if it has one: `id`, unless another field has that.
    pub(super) fn id(&self) -> Option<Ident> {
        let own = self.body.id().filter(|_| self.patch || self.body.client_ids)?;
        let taken = self
            .body
            .fields
            .iter()
            .any(|field| is_writable(field) && field.ident == "id");
        Some(if taken {
            own.ident.clone()
        } else {
            format_ident!("id", span = own.ident.span())
        })
    }

    /// Whether it holds the field in an `Option`, which is `None` if nothing was sent.
    pub(super) fn is_optional(&self, field: &Field<'_>) -> bool {
        self.patch || field.storage.db_default
    }

    /// The type of a relationship's ids, and the resource that they identify.
    pub(super) fn keys(&self, field: &Field<'_>) -> Option<(TokenStream, TokenStream)> {
        let (ty, runtime) = (related_type(self.item, field), runtime(self.item));
        Some(match &field.relationship()?.keys_of {
            Some(_) => (without_self(self.item, field.ty()), ty),
            None => {
                // A PUT must tell a relationship that was left out from one that was emptied.
                let lazy = !self.is_optional(field) && field.ty().is_some_and(is_spelt_lazy);
                let ids = quote_spanned!(at(&ty)=> <#ty as #runtime::Shape>::Ids);
                (
                    if lazy { quote!(#runtime::Lazy<#ids>) } else { ids },
                    quote!(<#ty as #runtime::Shape>::Target),
                )
            }
        })
    }

    pub(super) fn group_trait(&self) -> TokenStream {
        if self.patch {
            quote!(PatchGroup)
        } else {
            quote!(CreateGroup)
        }
    }

    fn group_type(&self, field: &Field<'_>) -> TokenStream {
        let (ty, runtime, name) = (
            without_self(self.item, field.ty()),
            runtime(self.item),
            self.group_trait(),
        );
        quote_spanned!(at(&ty)=> <#ty as #runtime::__private::#name>::Input)
    }

    /// The struct's own bounds, and those without which the input's fields would have no types.
    pub(super) fn declared_bounds(&self) -> TokenStream {
        let (item, runtime, name) = (self.item, runtime(self.item), self.group_trait());
        let declared = item.generics.where_clause.iter().flat_map(|clause| &clause.predicates);
        let mut bounds = quote!(#(#declared,)*);
        for (field, ty) in self
            .body
            .fields
            .iter()
            .filter(|field| is_writable(field))
            .filter_map(|it| Some((it, it.ty()?)))
        {
            // Without parameters a bound is checked where it stands, and then taken for granted. So a
            // type that fails it is reported at the field, and not at each use of the input.
            let is_concrete = item.generics.params.is_empty();
            match field.relationship() {
                None if matches!(field.role, Role::Flatten) && is_concrete => {
                    bounds.extend(located_at(ty, quote!(#ty: #runtime::__private::#name,)));
                }
                Some(relationship) if relationship.keys_of.is_none() => {
                    let held = related_parameters(item, ty);
                    bounds.extend(quote!(#(#held: #runtime::ResourceType,)*));
                }
                _ if matches!(field.role, Role::Flatten) && !on_parameters(item, ty, &quote!()).is_empty() => {
                    bounds.extend(quote!(#ty: #runtime::__private::#name,));
                }
                _ => {}
            }
        }
        without_self(item, bounds)
    }

    /// `impl<..> TRAIT for Input<..> where ..`, or an inherent impl if `name` is empty.
    pub(super) fn header(&self, name: &TokenStream) -> TokenStream {
        let (ident, (parameters, arguments, _)) = (self.ident, self.item.generics.split_for_impl());
        let name = (!name.is_empty()).then(|| quote!(#[automatically_derived] impl #parameters __rf::#name for));
        let (opening, bounds) = (
            name.unwrap_or_else(|| quote!(#[allow(dead_code, private_bounds)] impl #parameters)),
            self.bounds(),
        );
        quote!(#opening #ident #arguments where #bounds)
    }

    /// One set serves reading and writing, since a server does one and its client the other.
    pub(super) fn bounds(&self) -> TokenStream {
        let (item, name) = (self.item, self.group_trait());
        let mut all: TokenStream = [self.declared_bounds(), bounds::id_parser(item)].into_iter().collect();
        for field in self
            .body
            .fields
            .iter()
            .filter(|field| is_writable(field) && item.bound.is_none())
        {
            let Some(ty) = field.ty() else { continue };
            all.extend(bounds::of_value(item, self.body, field, &quote!(__rf::#name)));
            if let Some(relationship) = field.relationship() {
                let held = related_parameters(item, relationship.keys_of.as_ref().unwrap_or(ty));
                all.extend(quote!(#(#held: __rf::ParseId<Target = #held, Ids = <#held as __rf::ResourceType>::Id>,)*));
            } else if matches!(field.role, Role::Attribute) && field.serialize_with.is_none() {
                all.extend(on_parameters(item, ty, &quote!(__rf::Serialize)));
            }
        }
        without_self(item, all)
    }

    /// The insides of the attributes that are passed on to this input, or to one of its fields.
    pub(super) fn passed_on<'p>(&self, passed_on: &'p PassedOn) -> &'p [TokenStream] {
        if self.patch {
            &passed_on.patch
        } else {
            &passed_on.create
        }
    }

    pub(super) fn declared_fields(&self) -> Vec<InputField<'a>> {
        let item = self.item;
        let id = self.id().zip(self.body.id()).map(|(ident, field)| InputField {
            field,
            ident,
            ty: without_self(item, id_type(item, self.body)),
            optional: !self.patch,
        });

        let writable = self.body.fields.iter().filter(|field| is_writable(field));
        let others = writable.map(|field| {
            let (ty, optional) = match (&field.role, self.keys(field)) {
                (Role::Flatten, _) => (self.group_type(field), false),
                (_, Some((ids, _))) => (ids, self.is_optional(field)),
                (_, None) => (without_self(item, field.ty()), self.is_optional(field)),
            };
            InputField {
                field,
                ident: field.ident.clone(),
                ty,
                optional,
            }
        });
        id.into_iter().chain(others).collect()
    }

    fn field_declaration(
        &self,
        InputField {
            field,
            ident,
            ty,
            optional,
        }: InputField<'_>,
    ) -> Option<TokenStream> {
        let (vis, attrs) = match field.source {
            Source::Stored(stored) => (&stored.vis, &stored.attrs[..]),
            Source::Declared(_) => (self.item.vis, &[][..]),
            Source::Computed { .. } => return None,
        };
        let runtime = runtime(self.item);
        let ty = if optional {
            quote!(#runtime::__private::Option<#ty>)
        } else {
            ty
        };

        let passed_on = self.passed_on(&field.passed_on);
        let docs: Vec<_> = attrs.iter().filter(|attr| attr.path().is_ident("doc")).collect();
        let fallback = docs
            .is_empty()
            .then(|| format!("The resource's `{}`.", unraw(&field.ident)))
            .into_iter();
        Some(quote!(#(#docs)* #(#[doc = #fallback])* #(#[#passed_on])* #vis #ident: #ty,))
    }

    /// The struct. `attributes` replaces those that are passed on to it.
    pub(super) fn declaration(&self, attributes: Option<TokenStream>) -> TokenStream {
        let (item, runtime) = (self.item, runtime(self.item));
        let fields = self.declared_fields().into_iter();
        let mut declared: TokenStream = fields.filter_map(|field| self.field_declaration(field)).collect();

        let doc = match self.patch {
            true => {
                format!(
                    "The changes that a request makes to a `{}`. A field that is `None` was not sent.",
                    item.ident
                )
            }
            false => format!("What a request gives to create or replace a `{}`.", item.ident),
        };
        let (vis, ident, generics) = (item.vis, self.ident, item.generics);
        let passed_on = self.passed_on(&self.body.passed_on);
        let attributes = attributes.unwrap_or_else(|| quote!(#(#[#passed_on])*));
        let bounds = self.declared_bounds();
        // A mistake may be the very reason why a parameter is not used.
        if item.has_errors && !generics.params.is_empty() {
            let own = own_type(item);
            declared.extend(quote!(__unused: #runtime::__private::PhantomData<#own>,));
        }
        quote! {
            #[doc = #doc]
            #attributes
            #[allow(deprecated, private_bounds, clippy::option_option, clippy::struct_excessive_bools, clippy::struct_field_names)]
            #vis struct #ident #generics where #bounds { #declared }
        }
    }

    fn read(&self, index: usize, field: &Field<'_>) -> TokenStream {
        let (read, default) = match self.keys(field) {
            // The default of a relationship that holds resources is not ids.
            Some((ids, target)) if field.relationship().is_some_and(|it| it.keys_of.is_none()) => {
                (quote!(__fields.keys::<#ids, #target, _>(#index)), None)
            }
            _ => (
                fields::read(self.item, field, index),
                fields::default(self.item, self.body, field),
            ),
        };
        match self.is_optional(field) {
            true => fields::or_default(index, quote!(#read.map(__rf::Some)), Some(quote!(__rf::None))),
            false => fields::or_default(index, read, default),
        }
    }

    pub(super) fn reading(&self) -> TokenStream {
        let (item, resource) = (self.item, own_type(self.item));
        let id_method = if self.patch { quote!(id) } else { quote!(optional_id) };
        let mut reads = Vec::from_iter(
            self.id()
                .map(|ident| (ident, quote!(__fields.#id_method::<#resource>()))),
        );
        reads.extend(
            self.fields()
                .map(|(index, field)| (field.ident.clone(), self.read(index, field))),
        );
        let mut groups = Vec::new();
        for (first, field) in self.groups() {
            let ty = self.group_type(field);
            reads.push((field.ident.clone(), quote!(__fields.group::<#ty>(#first))));
            groups.push((first, ty));
        }
        let (alias, construct) = match item.has_errors {
            true => (quote!(loop {}), quote!(loop {})),
            false => (fields::alias(self.body, &groups), fields::construct(&reads)),
        };
        if self.body.group {
            let (header, items) = (self.header(&quote!(ReadGroup)), fields::group_items(&alias, &construct));
            return quote!(#header { #items });
        }
        let readable = self
            .id()
            .filter(|_| !item.has_errors)
            .map(|_| id::readable(item, self.body));
        let opened = fields::opened(&quote!(input), &alias, &construct);
        let (header, items) = (
            self.header(&quote!(Read)),
            fields::read_items(&resource, &quote!(#readable #opened)),
        );
        let purpose = self.purpose();
        quote!(#header { const PURPOSE: __rf::Option<__rf::Purpose> = __rf::Some(#purpose); #items })
    }

    pub(super) fn purpose(&self) -> TokenStream {
        if self.patch {
            quote!(__rf::Purpose::Patch)
        } else {
            quote!(__rf::Purpose::Create)
        }
    }
}
