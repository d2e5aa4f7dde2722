//! Reads the variants of an enum of resources.

use syn::{DataEnum, DeriveInput, Fields, GenericArgument, PathArguments, Type};

use super::options::{self, Opt};
use super::serde;
use crate::errors::Errors;
use crate::model::{Item, Other, Variant};

/// The variants that hold a resource. One that is marked `other` goes in `item`.
pub(super) fn all<'a>(
    input: &DeriveInput,
    data: &'a DataEnum,
    item: &mut Item<'a>,
    use_serde: bool,
    errors: &mut Errors,
) -> Vec<Variant<'a>> {
    serde::on_enum(input, data, use_serde, errors);

    let is_plain = |variant: &syn::Variant| variant.fields.is_empty();
    if data.variants.len() > 1 && data.variants.iter().all(is_plain) {
        errors.at(
            &input.ident,
            "no variant holds a resource: if this enum is the value of an attribute, derive serde's `Serialize` and \
             `Deserialize` for it instead",
        );
        return Vec::new();
    }

    let (mut variants, mut others) = (Vec::new(), 0);
    for variant in &data.variants {
        if let Some(mark) = other_mark(variant, use_serde, errors) {
            others += 1;
            other(variant, &mark, item, errors);
            continue;
        }

        match &variant.fields {
            Fields::Unnamed(fields) if fields.unnamed.len() == 1 && holds_itself(input, &fields.unnamed[0].ty) => {
                errors.at(
                    &fields.unnamed[0].ty,
                    "an enum of resources cannot hold itself: remove this variant, which adds no type to the others",
                )
            }
            Fields::Unnamed(fields) if fields.unnamed.len() == 1 => {
                variants.push(Variant {
                    ident: &variant.ident,
                    ty: &fields.unnamed[0].ty,
                });
            }
            _ => errors.at(
                &variant.ident,
                format!(
                    "each variant must hold exactly one resource: write `{}(TheResource)`",
                    variant.ident
                ),
            ),
        }
    }

    if data.variants.len() == others {
        errors.at(
            &input.ident,
            "an enum of resources needs a variant, such as `Article(Article)`",
        );
    }
    variants
}

/// Our `other`, or else serde's. It is the only option that a variant takes.
fn other_mark(variant: &syn::Variant, use_serde: bool, errors: &mut Errors) -> Option<Opt> {
    let on_fields = variant
        .fields
        .iter()
        .flat_map(|field| &field.attrs)
        .map(|attr| (attr, false));
    let attrs = on_fields.chain(variant.attrs.iter().map(|attr| (attr, true)));

    let mut mark = None;
    for (attr, is_on_variant) in attrs.filter(|(attr, _)| attr.path().is_ident("resource")) {
        let mut options = options::of(std::slice::from_ref(attr), "resource", &mut Errors::default());
        match options.pop() {
            Some(option) if is_on_variant && options.is_empty() && option.name == "other" => {
                option.flag(errors);
                mark = Some(option);
            }
            _ => errors.at(
                attr,
                "a variant takes no options but `other`: put them on the struct that it holds",
            ),
        }
    }
    mark.or_else(|| serde::other(&variant.attrs, use_serde))
}

fn other<'a>(variant: &'a syn::Variant, mark: &Opt, item: &mut Item<'a>, errors: &mut Errors) {
    let ident = &variant.ident;
    if !item.client && !item.described_elsewhere {
        let message = "a resource of an unknown type cannot be written, so `other` is for an enum that is only read: \
                       derive only `FromResource`, and add `#[resource(client)]`";
        return errors.at(&mark.ident, message);
    }
    if let Some(earlier) = &item.other {
        let message = format!("`{}` already takes the other types: remove one of them", earlier.ident);
        return errors.at(&mark.ident, message);
    }

    let keeps = match &variant.fields {
        Fields::Unit => None,
        Fields::Unnamed(fields) if fields.unnamed.len() == 1 => Some(&fields.unnamed[0].ty),
        fields => {
            let message =
                format!("write `{ident}`, or to keep the type and id, `{ident}(resourceful::model::Identifier)`");
            return errors.at(fields, message);
        }
    };
    item.other = Some(Other { ident, keeps });
}

/// Whether `ty` is the enum behind pointers. An indirect cycle is left to a constant of `ResourceType`.
fn holds_itself(input: &DeriveInput, ty: &Type) -> bool {
    let path = match ty {
        Type::Group(group) => return holds_itself(input, &group.elem),
        Type::Reference(reference) => return holds_itself(input, &reference.elem),
        Type::Path(path) => &path.path,
        _ => return false,
    };
    let Some(last) = path.segments.last() else { return false };
    match &last.arguments {
        PathArguments::AngleBracketed(inside) if ["Box", "Rc", "Arc"].iter().any(|name| last.ident == name) => {
            matches!(inside.args.first(), Some(GenericArgument::Type(ty)) if holds_itself(input, ty))
        }
        _ => path.segments.len() == 1 && (last.ident == input.ident || last.ident == "Self"),
    }
}
