//! Emits the static description of a type.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{GenericArgument, PathArguments, Type};

use super::object::has_identifier_meta;
use super::related::related_type;
use super::self_type::without_self;
use super::{bounds, column, header};
use crate::model::{Body, Field, Item, Join, Relationship, Role, Source, Struct, json_string, unraw};
use crate::schema;

pub(crate) fn impls(item: &Item<'_>) -> TokenStream {
    let name = unraw(item.ident);
    let schema = schema::of_item(item).unwrap_or_else(|| quote!(__rf::Schema::NONE));
    match &item.body {
        Body::Enum(variants) => {
            let types: Vec<_> = variants.iter().map(|variant| variant.ty).collect();
            let names = variants.iter().map(|variant| variant.ident);
            let variants = quote!(&[#(<#types as __rf::ResourceType>::descriptor),*]);
            // An enum that only says what a relationship can lead to is never built, yet it is not dead code.
            let descriptor = quote!({
                #(let _ = Self::#names;)*
                let () = <Self as __rf::ResourceType>::AN_ENUM_CANNOT_HOLD_ITSELF;
                __rf::Descriptor::one_of(#name, #variants, #schema)
            });
            let acyclic = quote_spanned!(at(item.ident)=>
                const AN_ENUM_CANNOT_HOLD_ITSELF: () = { #(let () = <#types as __rf::ResourceType>::AN_ENUM_CANNOT_HOLD_ITSELF;)* };
            );
            resource_type(
                item,
                &quote!(__rf::TypedId),
                &descriptor,
                &quote!(__id.handle()),
                &acyclic,
            )
        }
        Body::Struct(body) if body.group => flatten(item, body),
        Body::Struct(body) => {
            let name = body.resource_type.as_ref().map_or(name, syn::LitStr::value);
            let opening = format!("{{\"type\":{},\"id\":", json_string(&name));
            let table = body.table.as_ref().map_or(name.clone(), syn::LitStr::value);
            let id_column = body.id().map_or("id".to_owned(), Field::column);
            let id = id_type(item, body);
            let (id_codec, rewrite_id) = (column::id_codec(body.id(), &id), rewrite_id(item, &id));
            let (client_ids, group) = (body.client_ids, group(item, body));
            let descriptor = quote!(__rf::Descriptor {
                name: #name,
                opening: #opening,
                table: #table,
                id_column: #id_column,
                id_codec: #id_codec,
                rewrite_id: #rewrite_id,
                client_ids: #client_ids,
                group: #group,
                variants: &[],
                schema: #schema,
            });
            let get = quote_spanned!(id.span()=> get);
            let handle = quote!(__rf::Handle::to(
                <Self as __rf::ResourceType>::descriptor(),
                __rf::IdOf(__id).#get(),
            ));
            let mut impls = resource_type(item, &id, &descriptor, &handle, &quote!());
            impls.extend(distinct_names(item, body));
            impls.extend(orders_are_of_many(item, body));
            impls
        }
    }
}

/// Picking a parser takes the compiler time, so `ParseId`'s is used, unless that may have bounds of its own.
fn rewrite_id(item: &Item<'_>, id: &TokenStream) -> TokenStream {
    if item.generics.params.is_empty() && item.bound.is_none() {
        return quote!(<Self as __rf::ParseId>::rewrite_id);
    }
    let parse = crate::read::parse_id(id);
    quote!(|__text| __rf::id_text::<Self>(__rf::Result::ok({ #parse })))
}

/// `ResourceType::Id`. A client's struct may have no id, or an optional one.
pub(crate) fn id_type(item: &Item<'_>, body: &Struct<'_>) -> TokenStream {
    match body.id().and_then(Field::ty) {
        Some(ty) => {
            let ty = inside_option(ty).filter(|_| item.client).unwrap_or(ty);
            quote!(#ty)
        }
        None => quote!(__rf::String),
    }
}

/// `T`, if the type is spelt `Option<T>`.
pub(crate) fn inside_option(ty: &Type) -> Option<&Type> {
    let last = match ty {
        Type::Group(group) => return inside_option(&group.elem),
        Type::Path(path) => path.path.segments.last().filter(|last| last.ident == "Option")?,
        _ => return None,
    };
    let PathArguments::AngleBracketed(arguments) = &last.arguments else {
        return None;
    };
    let Some(GenericArgument::Type(inner)) = arguments.args.first() else {
        return None;
    };
    Some(inner)
}

fn resource_type(
    item: &Item<'_>,
    id: &TokenStream,
    descriptor: &TokenStream,
    handle: &TokenStream,
    more: &TokenStream,
) -> TokenStream {
    let bounds = bounds::described(item);
    let (shape, resource_type) = (
        header(item, &quote!(Shape), &bounds),
        header(item, &quote!(ResourceType), &bounds),
    );
    // An id that is less visible than the struct is reported at these tokens.
    let declared_id = quote_spanned!(id.span()=> type Id = #id;);
    quote! {
        #shape {
            type Target = Self;
            type Ids = <Self as __rf::ResourceType>::Id;
        }

        #resource_type {
            #declared_id
            #more

            // Inlined copies would have other addresses, and the writer finds its plans by address.
            #[inline(never)]
            fn descriptor() -> &'static __rf::Descriptor {
                const { &#descriptor }
            }

            #[inline]
            fn handle_to(__id: &<Self as __rf::ResourceType>::Id) -> __rf::Handle<'_> {
                #handle
            }
        }
    }
}

fn flatten(item: &Item<'_>, body: &Struct<'_>) -> TokenStream {
    let bounds = if item.client {
        bounds::described(item)
    } else {
        bounds::written(item)
    };
    let (header, group) = (header(item, &quote!(Flatten), &bounds), group(item, body));
    let object = (!item.client).then(|| {
        quote!(
            #[inline]
            fn object(&self) -> &dyn __rf::Object {
                self
            }
        )
    });
    quote!(#header { const GROUP: __rf::Group = #group; #object })
}

fn group(item: &Item<'_>, body: &Struct<'_>) -> TokenStream {
    let own = body.described().map(|(_, described)| field(item, body, described));
    let flattened = body.flattened().map(|field| {
        let (ty, read_only) = (field.ty(), field.read_only);
        let schema = crate::schema::of_field(item, body, field);
        let as_map = schema.map(|schema| quote!(.or_map(const { &[__rf::Field::MAP.schema(#schema)] })));
        quote!((<#ty as __rf::Flatten>::GROUP #as_map, #read_only))
    });
    let distinct = (!item.generics.params.is_empty() && body.flattened().next().is_some()).then(|| quote!(.distinct()));

    // Each `const` block is one more body for the compiler to check.
    let flattened = match body.flattened().next() {
        Some(_) => quote!(const { &[#(#flattened),*] }),
        None => quote!(&[]),
    };
    quote!(__rf::Group::new(const { &[#(#own),*] }, #flattened) #distinct)
}

/// Checks flattened names in `cargo check` too. A generic type is checked where it is instantiated.
fn distinct_names(item: &Item<'_>, body: &Struct<'_>) -> Option<TokenStream> {
    let last = body
        .flattened()
        .last()
        .filter(|_| item.generics.params.is_empty() && !item.has_errors)?;
    let own = body.described().filter_map(|(_, field)| {
        let name = &field.name;
        let role = match field.role {
            Role::MetaOf(_) | Role::LinkOf(_) => return None,
            Role::Meta => quote!(.meta()),
            Role::Link => quote!(.link()),
            _ => quote!(),
        };
        Some(quote!(__rf::Field::attribute(#name, "") #role))
    });
    let types = body.flattened().map(Field::ty);
    let group =
        quote!(__rf::Group::new(const { &[#(#own),*] }, const { &[#((<#types as __rf::Flatten>::GROUP, false)),*] }));
    Some(quote_spanned!(at(&last.ident)=> const _: __rf::Group = __rf::Group::distinct(#group);))
}

/// Finds `order` on a to-one in `cargo check` too, which evaluates only constants that stand by themselves.
fn orders_are_of_many(item: &Item<'_>, body: &Struct<'_>) -> TokenStream {
    let check = |field: &Field<'_>| {
        let relationship = field.relationship().filter(|it| it.order.is_some())?;
        let described = related(item, field, relationship);
        Some(quote!(const _: __rf::Field = #described;))
    };
    let can_be_checked = item.generics.params.is_empty() && !item.has_errors;
    body.fields
        .iter()
        .filter(|_| can_be_checked)
        .filter_map(check)
        .collect()
}

fn field(item: &Item<'_>, body: &Struct<'_>, field: &Field<'_>) -> TokenStream {
    let (name, column) = (&field.name, field.column());
    let mut tokens = match field.relationship() {
        Some(relationship) => related(item, field, relationship),
        None => quote!(__rf::Field::attribute(#name, #column)),
    };
    match &field.role {
        Role::Meta => tokens.extend(quote!(.meta())),
        Role::Link => tokens.extend(quote!(.link())),
        Role::MetaOf(relationship) | Role::LinkOf(relationship) => {
            let index = body
                .described()
                .find(|(_, other)| other.ident == *relationship)
                .map_or(0, |found| found.0);
            let role = if field.is_link() {
                quote!(link_of)
            } else {
                quote!(meta_of)
            };
            tokens.extend(quote!(.#role(#index)));
        }
        Role::Relationship(_) if has_identifier_meta(field) => tokens.extend(quote!(.giving_meta())),
        _ => {}
    }
    if let Source::Computed { uses, .. } = &field.source {
        let used = |uses: &Vec<_>| {
            let fields = body
                .fields
                .iter()
                .filter(|other| other.is_stored() && uses.contains(&other.ident));
            let fields: Vec<_> = fields.collect();
            // A group's columns are not known here, so using one means using all.
            let columns = fields.iter().map(|field| field.column());
            (!fields.iter().any(|field| matches!(field.role, Role::Flatten))).then(|| quote!(&[#(#columns),*]))
        };
        let columns = option(uses.as_ref().and_then(used));
        tokens.extend(quote!(.computed(#columns)));
    } else if field.read_only {
        tokens.extend(quote!(.read_only()));
    }
    if field.write_only {
        tokens.extend(quote!(.write_only()));
    }
    if (field.sort || field.filter) && !field.faulty {
        let (sort, filter) = (field.sort, field.filter);
        tokens.extend(quote!(.queried(#sort, #filter)));
    }
    if let Some(codec) = column::codec(item, field) {
        tokens.extend(quote!(.codec(#codec)));
    }
    if field.storage.select_json.is_some() {
        tokens.extend(quote!(.select_json()));
    }
    if field.storage.db_default {
        tokens.extend(quote!(.db_default()));
    } else if field.default.is_some() || body.default.is_some() {
        tokens.extend(quote!(.defaulted()));
    }
    if let Some(schema) = schema::of_field(item, body, field) {
        tokens.extend(quote!(.schema(#schema)));
    }
    tokens
}

fn related(item: &Item<'_>, field: &Field<'_>, relationship: &Relationship) -> TokenStream {
    let (name, key, column) = (&field.name, field.key() + "{\"data\":", field.column());
    let (ty, related) = (without_self(item, field.ty()), related_type(item, field));
    let shape = match &relationship.keys_of {
        Some(_) => quote!(<#ty as __rf::Keys<#related, _>>::DESCRIBED),
        None => quote!(<#related as __rf::Shape>::DESCRIBED),
    };
    let join = match &relationship.join {
        None => quote!(Column(#column)),
        Some(Join::ForeignKey(column)) => quote!(ForeignKey(#column)),
        Some(Join::Through { table, from, to, .. }) => quote!(Through { table: #table, from: #from, to: #to }),
    };
    let (include, links) = (relationship.include, option(relationship.links.map(|on| quote!(#on))));
    let field = quote!(__rf::Field::related(#name, #key, #shape, __rf::Join::#join, #include, #links));
    let field = with_type_columns(field, relationship);
    match &relationship.order {
        Some(order) => quote_spanned!(at(order)=> __rf::Field::ordered(#field, #order)),
        None => field,
    }
}

fn with_type_columns(field: TokenStream, relationship: &Relationship) -> TokenStream {
    let (owner, related) = match &relationship.join {
        None => (&None, &relationship.type_column),
        Some(Join::ForeignKey(_)) => (&relationship.type_column, &None),
        Some(Join::Through { from_type, to_type, .. }) => (from_type, to_type),
    };
    let text_ids = relationship.text_ids;
    if owner.is_none() && related.is_none() && !text_ids {
        return field;
    }
    let [owner, related] = [owner, related].map(|column| option(column.as_ref().map(|name| quote!(#name))));
    quote!(__rf::Field::type_columns(#field, #owner, #related, #text_ids))
}

/// A span that errors show at the user's tokens, and that lints still know to be generated.
pub(crate) fn at(tokens: &impl Spanned) -> proc_macro2::Span {
    proc_macro2::Span::call_site().located_at(tokens.span())
}

fn option(value: Option<TokenStream>) -> TokenStream {
    value.map_or_else(|| quote!(__rf::None), |value| quote!(__rf::Some(#value)))
}
